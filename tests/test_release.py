"""What a release promises: its names and signatures, its variants, and its files.

Add to tests/released/ when relkit gains something; never change or remove what is there.
"""

import inspect
import json
import re
import shutil
from pathlib import Path

import pytest
from listing import sets, subsets

import relkit as rk
from relkit import cli

RELEASED = Path(__file__).parent / "released"
HAND_INS = RELEASED / "hand-ins"  # in format 2
SAVED_P = {"Pump 1": 0.9, "Zawór ż": 0.8, "=C1": 0.7, "D": 0.6, "E": 0.55}
SKETCHED_BRIDGES = sorted(x for x in (RELEASED / "sketches").iterdir() if x.stem != "block")


def results():
    """One of each kind of object that a public call returns."""
    bridge, plant = rk.examples.bridge(), rk.Plant([(1, 2), (2, 1)], merge_loops=True)
    task, law = rk.exercise("paths-and-cuts", 1), rk.exponential(1)
    decomposition, diagnosis = rk.decompose(bridge), plant.diagnose(0.1, {})
    return [
        *(method(bridge) for method in (rk.structure_function, rk.bounds, rk.state_table)),
        *(method(bridge, 9, 1) for method in (rk.mean_times, rk.cut_set_times, rk.compare_methods)),
        *(decomposition, decomposition.cases[0], decomposition.steps[0]),
        *(products := rk.disjoint_products(bridge), products.terms[0]),
        *(rk.simulate(bridge, 0.9, 1), rk.importance(bridge), rk.repair_process(bridge, 1, 9)),
        *(rk.large.series(9, x).limit() for x in (law, rk.MultiState([law]))),
        *(plant.loops()[0], plant.plan_tests(0.1), diagnosis, diagnosis.best),
        *(task, task.check("cuts", ""), rk.load(RELEASED / "files/bridge.csv"), rk.limits),
        *(rk.worksheet("paths-and-cuts"), rk.signature(bridge), rk.mtbf(100, 1)),
        *(rk.capacity_table([1, 2], 0.9, 2), rk.check_working(bridge, "R = 1")),
        rk.practice("standby"),
        *(rk.Table([], []), rk.MarkovChain({(1, 2): 1}), rk.grade(HAND_INS / "built-in")),
    ]


def parameters(thing):
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    bare = (each.replace(annotation=inspect.Parameter.empty) for each in found)
    return ["*" * (x.kind is x.KEYWORD_ONLY) + str(x) for x in bare if not x.name.startswith("_")]


def interface():
    """Every public name, with its parameters if it can be called."""
    found = {}

    def members(prefix, owner):
        inherited = {*dir(ValueError), *dir(dict), *dir(tuple)}
        for name in dir(owner):
            if not name.startswith("_") and name not in inherited:
                member = inspect.getattr_static(owner, name)
                member = getattr(member, "__func__", member)
                found[f"{prefix}.{name}"] = parameters(member) if inspect.isfunction(member) else []

    for module, prefix in [
        (rk, "rk"),
        *((getattr(rk, m), f"rk.{m}") for m in ("examples", "large", "widgets")),
    ]:
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{prefix}.{name}"] = parameters(thing) if inspect.isfunction(thing) else []
            if inspect.isclass(thing):
                members(f"rk.{name}", thing)
                if name not in ("System", "Lifetime", "Derivation") and not issubclass(
                    thing, Exception
                ):
                    found[f"rk.{name}"] = parameters(thing)
    for result in results():
        members(type(result).__name__, result)
    for command, parser in cli._parser()._subparsers._group_actions[0].choices.items():
        for action in parser._actions:
            found |= {
                f"relkit {command} {flag}": [] for flag in action.option_strings or [action.dest]
            }
    return found


def test_the_public_interface_is_kept():
    now = interface()
    released = {}
    pinned = "".join(path.read_text("utf-8") for path in sorted(RELEASED.glob("interface*.txt")))
    for line in pinned.splitlines():
        name, *listed = line.split("\t")
        released[name] = listed
        assert name in now, f"{name} is gone"
        keywords = [each for each in listed if each.startswith("*") and "=" in each]
        positional = [each for each in listed if each not in keywords]
        assert now[name][: len(positional)] == positional, name
        assert set(keywords) <= set(now[name]), name
        assert all("=" in each for each in now[name] if each not in listed), name
    assert sorted(now.keys() - released.keys()) == [], "add these to released/interface-3.txt"


def test_the_reference_names_every_public_call():
    reference = (RELEASED.parents[1] / "docs/reference.md").read_text("utf-8")
    code = " ".join(re.findall(r"(?s)```.*?```|`[^`]+`", reference))
    # What is in `rk` itself must be written as rk.name.
    words, dotted = set(re.findall(r"\w+", code)), set(re.findall(r"\brk\.\w+", code))

    def is_named(name):
        return name in dotted if name.count(".") == 1 else name.rpartition(".")[2] in words

    assert [name for name in interface() if name.startswith("rk.") and not is_named(name)] == []


def variants(folder):
    paths = sorted(folder.glob("variants*.json"))
    return [pinned for path in paths for pinned in json.loads(path.read_text("utf-8"))]


@pytest.mark.parametrize("pinned", variants(RELEASED) + variants(RELEASED / "exercises"))
def test_a_student_keeps_their_variant(pinned):
    """The numbers in variants-2.json have just the digits that were asked for."""
    exercise = pinned.get("exercise") or RELEASED / "exercises" / pinned["file"]
    task = rk.exercise(exercise, pinned["student"], secret=pinned.get("secret", ""))
    assert list(task.questions) == list(pinned["answers"])
    for question, answer in pinned["answers"].items():
        assert task.check(question, answer).correct, question


def test_a_filled_in_worksheet_is_still_read(tmp_path):
    shutil.copy(RELEASED / "worksheet.ipynb", tmp_path)
    marks = rk.grade(tmp_path)
    assert (marks["student"], marks["score"], marks["upper"]) == (["123456"], [7], [0])
    assert rk.report(RELEASED / "worksheet.ipynb", tmp_path / "report.html").missing == []


def test_a_hand_in_in_format_2_keeps_its_marks(tmp_path):
    # Two cuts are left out, and carried into the lower bound. The upper has too few digits.
    # The reliability was computed, so only its cell's output holds it.
    expected = {"paths": 1, "cuts": 0, "polynomial": 1, "reliability": 1, "lower": 0.5}
    expected |= {"upper": 0, "lifetime": None, "mean": 1, "student": "271828", "score": 4.5}
    marks = rk.grade(HAND_INS / "built-in", carry=0.5)
    assert {column: marks[column][0] for column in expected} == expected
    report = rk.report(HAND_INS / "built-in/271828.ipynb", tmp_path / "report.html")
    assert report.missing == ["the answers to lifetime"]


def test_a_hand_in_of_an_exercise_file_keeps_its_marks(tmp_path):
    # The reliability is wrong, and the twin is computed rightly from it.
    expected = dict.fromkeys(["paths", "cuts", "polynomial", "lifetime", "mean"], 1)
    expected |= {"reliability": 0, "twin": 0.5, "student": "314159", "status": "complete"}
    folder = HAND_INS / "exercise-file"
    marks = rk.grade(folder, carry=0.5, exercise=RELEASED / "exercises/pumps.toml")
    assert {column: marks[column][0] for column in expected} == expected
    assert rk.report(folder / "314159.ipynb", tmp_path / "report.html").missing == []


def assert_has_paths(system, paths):
    """In `paths`, A, B and C stand for the three awkward names."""
    letters = {"Pump 1": "A", "Zawór ż": "B", "=C1": "C"}
    for up in subsets(system.elements):
        working = {letters.get(name, name) for name in up}
        assert system.works(up) == any(path <= working for path in sets(paths)), up


@pytest.mark.parametrize("path", sorted((RELEASED / "saved").iterdir()), ids=lambda path: path.name)
def test_a_saved_system_opens_whole(path):
    # A bridge whose middle leads one way; and A & 2 of (B, C, D | E).
    paths = {"network": "AC BD AED", "vote": "ABC ABD ABE ACD ACE"}
    model = rk.load(path)
    assert set(model.system.elements) == set(SAVED_P)
    assert model.p == pytest.approx(SAVED_P)
    assert_has_paths(model.system, paths[path.stem])


@pytest.mark.parametrize("path", SKETCHED_BRIDGES, ids=lambda x: x.name)
def test_a_saved_sketch_opens_whole(path, tmp_path):
    p, paths = SAVED_P, "AC BD AED"
    if path.stem == "both":  # the nodes fail too, and D is a perfect wire
        p = {name: p[name] for name in p if name != "D"} | {"a": 0.95, "b": 0.85}
        paths = "AaC Bb AaEb"
    sketch = rk.widgets.sketch(path=shutil.copy(path, tmp_path))
    assert sketch.p == p
    assert_has_paths(sketch.system, paths)
    places = {node["name"]: (node["x"], node["y"]) for node in sketch.drawing["nodes"]}
    assert places == {"s": (0, 0), "t": (20, 0), "a": (10, 6), "b": (9, -5)}


@pytest.mark.parametrize("path", sorted((RELEASED / "files").iterdir()), ids=lambda path: path.name)
def test_a_file_of_each_format_is_still_read(path):
    def bridge(a, b, c, d, e):
        return e * (a + b - a * b) * (c + d - c * d) + (1 - e) * (a * c + b * d - a * b * c * d)

    expected = {
        "bridge": 0.835,
        "cooling": 0.999 * 0.972,
        "station": 0.99 * 0.99,
        "ujecie": bridge(120 / 122.5, 60 / 61.5, 400 / 404, 300 / 304, 900 / 900.5),
        "village": 0.97848,
    }
    model = rk.load(path, sink="3" if path.suffix == ".inp" else None)
    assert model.system.reliability(model.p or 0.9) == pytest.approx(
        expected[path.stem.split("-")[0]]
    )
