"""The sketch's kernel side. The canvas itself is tested in a browser."""

import copy
import json

import networkx as nx
import pytest
from listing import subsets

import relkit as rk
from relkit.show.layouts import scene_of
from relkit.working.pictures import Drawing

BRIDGE = rk.examples.bridge()
RING = nx.cycle_graph(5)
STARTS = {
    "bridge": BRIDGE,
    "blocks": rk.parse("(A | B & C) & (D | E | F) & G"),
    "one element": rk.series("it's <b>"),
    "a repeated element": rk.parse("A & B | A & C"),
    "a vote": rk.parse("V & 2 of (A, B, C)"),
    "a repeated member of a vote": rk.parse("2 of (A, B, C) & (A | D)"),
    "a network as a part": BRIDGE | "F",
    "blocks as a link": rk.network({rk.parse("A & (B | C)"): ("s", "t")}),
    "wires": BRIDGE.given(up="E", down="A"),
    "a dual": BRIDGE.dual(),
    "one-way": rk.network({"A": ("s", "a"), "B": ("t", "a"), "C": ("s", "t")}, one_way="B"),
    "two sources": rk.network(RING, [0, 1], 3),
    "terminals": rk.network(RING, terminals=[0, 2, 3]),
    "nodes": rk.network(RING, 0, 2, "nodes"),
    "both": rk.network(RING, 0, 2, "both"),
    "grid": rk.examples.grid(3, 3),
}


def edited(sketch, *links):
    drawing = copy.deepcopy(sketch.drawing)
    for name, tail, head in links:
        drawing["links"].append(
            {"name": name, "tail": tail, "head": head, "oneWay": False, "p": 0.5}
        )
        if head not in [node["name"] for node in drawing["nodes"]]:
            drawing["nodes"].append({"name": head, "x": 5, "y": 3 * len(drawing["nodes"]), "p": 1})
    sketch.drawing = drawing
    return sketch.answer


@pytest.mark.parametrize("suffix", [".json", ".graphml"])
@pytest.mark.parametrize("name", STARTS)
def test_any_system_can_be_sketched_rebuilt_and_saved(name, suffix, tmp_path):
    system = STARTS[name]
    sketch = rk.widgets.sketch(system, path := tmp_path / f"a{suffix}", p=0.7)
    assert sketch.system.equivalent(system)
    n, working = len(system.elements), filter(system.works, subsets(system.elements))
    exact = sum(0.7 ** len(up) * 0.3 ** (n - len(up)) for up in working)
    assert float(sketch.answer["value"]) == pytest.approx(exact, 1e-5)
    exec(sketch.code, names := {"rk": rk})
    assert names["system"].equivalent(system) and names["p"] == sketch.p

    first = sketch.drawing["nodes"][0]
    sketch.drawing = sketch.drawing | {"nodes": [first | {"x": -9}, *sketch.drawing["nodes"][1:]]}
    again = rk.widgets.sketch(path=path)
    assert again.system.equivalent(system) and again.p == sketch.p
    assert places(again) == places(sketch)


def places(sketch):
    return {node["name"]: (node["x"], node["y"]) for node in sketch.drawing["nodes"]}


def test_the_answer_follows_each_edit():
    sketch = rk.widgets.sketch()
    assert "Nothing joins s to t" in edited(sketch, ("A", "s", "a"))["notes"][0]
    answer = edited(sketch, ("B", "a", "t"), ("A", "s", "t"), ("C", "t", "b"))
    assert (answer["polynomial"], answer["value"], answer["idle"]) == ("R", "0.5", ["B", "C"])
    assert answer["paths"] == answer["cuts"] == [["A"]]


def test_draw_keeps_the_layout():
    sketch = rk.widgets.sketch()
    edited(sketch, ("A", "s", "a"), ("B", "a", "t"))  # a is at (5, 6), between (0, 0) and (20, 0)
    at = {x.text: x.at for x in scene_of(Drawing(sketch.system)).items if hasattr(x, "text")}
    assert at["A"][1] == pytest.approx(at["B"][1]) and at["A"][1] < at["s"][1]
    assert at["B"][0] - at["A"][0] == pytest.approx(10 / 3 * -at["A"][1])


def test_too_large_a_sketch_says_so_and_can_be_edited():
    sketch = rk.widgets.sketch(rk.examples.grid(11, 11))
    assert "too large" in sketch.answer["notes"][0]
    assert rk.limits == type(rk.limits)()
    sketch.drawing = sketch.drawing | {"links": []}
    assert "Nothing joins" in sketch.answer["notes"][0]


def test_no_file_is_overwritten_that_was_not_loaded(tmp_path):
    first, second = (rk.widgets.sketch(path=tmp_path / "a.json") for _ in range(2))
    assert edited(first, ("A", "s", "t"))["saved"] == "Saved to a.json."
    assert edited(second, ("B", "s", "t"))["saved"].startswith("Not saved")
    assert rk.load(tmp_path / "a.json").p == {"A": 0.5}

    link = {"source": "s", "target": "t", "diameter": 300}
    richer = json.dumps({"nodes": [{"id": "s"}, {"id": "t"}], "links": [link]})
    for content, reason in ((richer, "would lose"), ("my notes", "JSON")):
        (path := tmp_path / "b.json").write_text(content)
        with pytest.raises(rk.RelkitError, match=reason):
            rk.widgets.sketch(BRIDGE, path)
        assert path.read_text() == content
    assert sorted(each.name for each in tmp_path.iterdir()) == ["a.json", "b.json"]


def asked(sketch, **request):
    """Python's reply to the canvas."""
    replies = []
    sketch.send = replies.append
    sketch._handle_custom_msg({"id": "1", **request}, [])
    return replies[0]


def test_a_drawing_that_is_no_system_is_not_saved_and_has_no_result(tmp_path):
    sketch = rk.widgets.sketch(path=(path := tmp_path / "a.json"))
    edited(sketch, ("A", "s", "t"))
    answer = asked(sketch, do="edit", drawing=sketch.drawing | {"sinks": ["s"]})["answer"]
    assert answer["failed"] and answer["saved"].startswith("Not saved to a.json")
    assert answer["notes"] and "value" not in answer and not answer["mark"]
    assert rk.load(path).p == {"A": 0.5}


def test_a_sketch_is_put_in_a_file_from_its_canvas(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (taken := tmp_path / "sketch.json").write_text("my notes")
    sketch = rk.widgets.sketch(BRIDGE)
    assert sketch.answer["freeName"] == "sketch-2.json"
    for name in ("sketch", "", "..", "a.xlsx", "nowhere/a", "a\0", "a" * 300):
        reply = asked(sketch, do="save", name=name)
        assert reply["error"] and not reply["answer"]["saved"]
    assert [*tmp_path.iterdir()] == [taken] and taken.read_text() == "my notes"

    assert asked(sketch, do="save", name="mine")["answer"]["saved"] == "Saved to mine.json."
    edited(sketch, ("F", "s", "t"))
    assert rk.load("mine.json").system.equivalent(BRIDGE | "F")
