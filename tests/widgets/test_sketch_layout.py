"""The sketch's k-of-n blocks, its tidying, and the room that its parts get in a browser."""

import json
import random
import re
import shutil
from itertools import count
from math import prod
from pathlib import Path

import networkx as nx
import pytest
from listing import subsets

import relkit as rk
from relkit.show.layouts import scene_of
from relkit.widgets import sketches
from relkit.widgets.view import asset
from relkit.working.pictures import Drawing

P = {"A": 0.9, "B": 0.8, "it's": 0.7, "D": 0.6}
RELEASED = Path(__file__).parents[1] / "released/sketches"


def wired(pairs, **options):
    return rk.network({f"E{i}": tuple(ends) for i, ends in enumerate(pairs.split())}, **options)


def drawn(system):
    return sketches.drawing_of(system, {})


def places(drawing):
    return {node["name"]: (node["x"], node["y"]) for node in drawing["nodes"]}


def with_a_block(k, one_way=False):
    """k of A, B and it's, in series with D and A in parallel."""
    drawing = sketches.blank()
    drawing["nodes"].append({"name": "a", "x": 10, "y": 0, "p": 0.9})
    members = [{"name": name, "p": P[name]} for name in ("A", "B", "it's")]
    block = {"name": None, "p": 0.9, "tail": "s", "head": "a", "oneWay": one_way}
    drawing["links"] = [block | {"k": k, "members": members}]
    for name in "DA":
        link = {"name": name, "p": P[name], "tail": "a", "head": "t", "oneWay": False}
        drawing["links"].append(link)
    return drawing


@pytest.mark.parametrize("suffix", [".json", ".graphml"])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_block_is_solved_rebuilt_drawn_and_saved(k, suffix, tmp_path):
    sketch = rk.widgets.sketch(path=(path := tmp_path / f"a{suffix}"))
    sketch.drawing = drawing = with_a_block(k, one_way=k == 2)
    working = [up for up in map(set, subsets(P)) if len(up - {"D"}) >= k and up & {"D", "A"}]
    exact = sum(prod(P[x] if x in up else 1 - P[x] for x in P) for up in working)
    exec(sketch.code, names := {"rk": rk})
    assert sketch.p == names["p"] == rk.load(path).p == P
    for system in (sketch.system, names["system"], rk.load(path).system):
        assert [up for up in map(set, subsets(P)) if system.works(up)] == working
        assert system.reliability(P) == pytest.approx(exact)
    texts = [getattr(item, "text", "") for item in scene_of(Drawing(sketch.system)).items]
    assert any("it's" in text for text in texts)
    assert rk.widgets.sketch(path=path).drawing == drawing


def test_a_block_is_kept_beside_nodes_that_fail(tmp_path):
    sketch = rk.widgets.sketch(path=tmp_path / "a.json")
    sketch.drawing = drawing = with_a_block(2) | {"failing": "both"}
    assert rk.widgets.sketch(path=tmp_path / "a.json").drawing == drawing


def test_a_vote_starts_as_a_block():
    (block,) = rk.widgets.sketch(rk.k_of_n(2, *"ABC"), p=0.8).drawing["links"]
    assert (block["k"], block["members"]) == (2, [{"name": name, "p": 0.8} for name in "ABC"])
    with pytest.raises(rk.RelkitError, match="too many boxes"):
        rk.widgets.sketch(rk.k_of_n(2, [f"E{i}" for i in range(300)]))


@pytest.mark.parametrize("change", [{"need": 1}, {"need": None}, {"target": "t"}, {"block": None}])
def test_a_block_at_odds_with_itself_is_refused(change, tmp_path):
    saved = json.loads((RELEASED / "block.json").read_text("utf-8"))
    saved["edges"][1] |= change
    (path := tmp_path / "a.json").write_text(json.dumps(saved))
    with pytest.raises(rk.RelkitError, match='one "block"'):
        rk.load(path)


@pytest.mark.parametrize("name", ["block.json", "block.graphml"])
def test_a_released_block_opens_whole(name, tmp_path):
    assert rk.widgets.sketch(path=shutil.copy(RELEASED / name, tmp_path)).drawing == with_a_block(2)


def blocks(dice, names, depth=4):
    if not depth or dice.random() < 0.25:
        return rk.series(next(names))
    if dice.random() < 0.12:
        return rk.k_of_n(2, [next(names) for _ in range(dice.randint(3, 4))])
    parts = [blocks(dice, names, depth - 1) for _ in range(dice.randint(2, 3))]
    return dice.choice([rk.series, rk.parallel])(parts)


def nested(seed):
    dice = random.Random(seed)
    return blocks(dice, (f"{dice.choice(['E'] * 5 + ['Feed pump '])}{i}" for i in count()))


BRIDGE = "sa sb ab at bt"
BOOKS = {
    "bridge": wired(BRIDGE),
    "ladder": wired("sa sb ab ac bd cd ct dt"),
    "eight elements": rk.examples.eight_elements(),
    "grid": rk.network(nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3)), 0, 8),
    "a vote and a pair": rk.parse("2 of (A, B, C) & (P1 | P2)"),
    "30 in series": rk.series([f"E{i}" for i in range(30)]),
    "S4": rk.examples.paper_structures()["S4"],
    "nodes fail too": wired(BRIDGE, failing="both"),
    "only nodes fail": wired(BRIDGE, failing="nodes"),
}


@pytest.mark.parametrize("system", [*BOOKS.values(), nested(3)], ids=[*BOOKS, "nested"])
def test_a_sketch_starts_tidy_and_comes_back_so(system, tmp_path):
    sketch = rk.widgets.sketch(system)
    assert sketches.tidied(sketch.drawing) == sketch.drawing
    path = rk.save(sketch.system, tmp_path / "a.json", sketch.p)
    assert rk.widgets.sketch(path=path).drawing == sketch.drawing


def test_a_long_chain_wraps_and_a_scrambled_grid_is_a_grid_again():
    chain = places(drawn(BOOKS["30 in series"])).values()
    assert max(x for x, _ in chain) <= 40 and len({y for _, y in chain}) == 5
    grid, dice = drawn(rk.examples.grid(3, 3)), random.Random(1)
    for node in grid["nodes"]:
        node |= {"x": dice.randrange(30), "y": dice.randrange(30)}
    xs, ys = zip(*places(sketches.tidied(grid)).values(), strict=True)
    assert len(set(xs)) == len(set(ys)) == 3


@pytest.fixture(scope="module")
def page(browser):
    names = ["drawing", "shapes", "routes", "layout", "picture"]
    script = asset(*(f"widgets/{name}.js" for name in names))
    script += Path(__file__).with_name("sketch_check.js").read_text("utf-8")
    page = browser.new_page()
    page.add_style_tag(content=asset("widgets/canvas.css"))
    page.add_script_tag(content=re.sub(r"(?m)^export ", "", script))
    yield page
    page.close()


LOOK = "drawing => ({ pushed: Math.max(...settle(drawing)), ...faults(drawing) })"


@pytest.mark.long
def test_a_tidy_sketch_has_right_angles_and_no_crossing(page):
    for name, system in (BOOKS | {seed: nested(seed) for seed in range(25)}).items():
        seen = page.evaluate(LOOK, drawn(system))
        assert seen == {"pushed": 0, "faults": [], "isSquare": True, "crosses": False}, name


@pytest.mark.long
def test_a_cramped_sketch_is_seen_to_be_so_and_gets_room(page):
    cramped = drawn(BOOKS["ladder"])
    for node in cramped["nodes"]:
        node |= {"x": node["x"] // 4, "y": node["y"] // 2}
    assert page.evaluate("drawing => faults(drawing)", cramped)["faults"]
    assert not page.evaluate(LOOK, cramped)["faults"]


@pytest.mark.long
def test_a_bypass_and_crossing_diagonals_need_no_node_to_move(page):
    at = {"s": (0, 0), "a": (6, 4), "b": (6, -4), "c": (16, 4), "d": (16, -4), "t": (22, 0)}
    diagonals = wired("sa sb ac bd ad bc ct dt", positions=at)
    bypass = wired("sa at st", positions={"s": (0, 0), "a": (10, 0), "t": (20, 0)})
    for system in (diagonals, bypass):
        seen = page.evaluate(LOOK, drawn(system))
        assert (seen["pushed"], seen["faults"], seen["isSquare"]) == (0, [], system is bypass)
    seen = page.evaluate(LOOK, sketches.tidied(drawn(diagonals)))
    assert not seen["faults"] and not seen["isSquare"]  # it stays an X


@pytest.mark.long
def test_only_a_repeated_name_has_two_outlines(page):
    outlines = """drawing => show(drawing).filter((group) => group.querySelector("rect.box"))
        .map((group) => group.owner.name + group.querySelectorAll("rect:not(.grip)").length)"""
    assert sorted(page.evaluate(outlines, with_a_block(2))) == ["A2", "A2", "B1", "D1", "it's1"]


@pytest.mark.long
@pytest.mark.parametrize("start", ["blank", *BOOKS])
def test_nothing_is_covered_after_any_edit(page, start):
    drawing = drawn(BOOKS[start]) if start in BOOKS else sketches.blank()
    for seed in (1_000_003, 77_000_231):
        edited = page.evaluate("given => editAtRandom(...given)", [drawing, seed, 12])
        assert all(step["isKept"] and not step["faults"] for step in edited["steps"]), edited
