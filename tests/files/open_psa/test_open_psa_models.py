"""Open-PSA's expressions, common-cause groups and models in several files."""

import shutil
import subprocess
from itertools import product
from math import exp
from xml.etree import ElementTree

import pytest

import relkit as rk
from relkit import solving
from relkit.files.loading import from_bytes
from relkit.files.writing import as_bytes

TIME = "<system-mission-time/>"
TOP = '<define-gate name="top"><or><event name="A"/><event name="B"/></or></define-gate>'


def op(tag, *arguments):
    inner = (x if isinstance(x, str) else f'<float value="{x}"/>' for x in arguments)
    return f"<{tag}>{''.join(inner)}</{tag.split()[0]}>"


def tree(*content):
    return op("opsa-mef", op('define-fault-tree name="F"', *content))


def event(name, value):
    return op(f'define-basic-event name="{name}"', value)


def with_a(value, *more):
    return tree(TOP, event("A", value), event("B", 0.01), *more)


def with_group(model, factors, total=0.1):
    members = [f'<basic-event name="{x}"/>' for x in "ABCD"]
    levels = op("factors", *(op(f'factor level="{k}"', x) for k, x in factors.items()))
    group = (op("members", *members), op("distribution", total), levels)
    top = op('define-gate name="top"', op('atleast min="2"', *members[:3]))
    return tree(top, op(f'define-CCF-group name="G" model="{model}"', *group))


def read(text):
    return from_bytes("t.xml", text.encode())


X = '<parameter name="x"/>'
LAW = op("exponential", 1e-3, TIME)
MODELS = [
    with_a(op("exponential", X, TIME), op('define-parameter name="x"', op("div", 1, 40, 50))),
    with_a(op("Weibull", 900, 2.5, 100, TIME)),
    with_a(op("GLM", 0.02, 1e-3, 2e-3, TIME)),
    with_a(op("periodic-test", 1e-3, 200, 50, TIME)),
    with_a(op("periodic-test", 1e-3, 200, 100, TIME)),
    with_a(op("mean", op("uniform-deviate", 0.1, 0.3), op("beta-deviate", 2, 7))),
    with_a(op("add", op("lognormal-deviate", -6, 0.5), op("gamma-deviate", 2, 0.01))),
    with_a(op("lognormal-deviate", 0.01, 3, 0.95)),
    with_a(op("histogram", 0, op("bin", 0.1, 3), op("bin", 0.4, 1))),
    with_a(op("ite", op("lt", TIME, 5), 0.5, op("pow", 0.5, op("mod", 7.5, 4)))),
    with_a(op("switch", op("case", op("gt", 1, 2), 0.5), op("case", op("eq", 1, 1), 0.3), 0.1)),
    with_group("beta-factor", {4: 0.2}, LAW),
    with_group("MGL", {2: 0.2, 3: 0.3, 4: 0.4}),
    with_group("MGL", {2: 0.2, 3: 0.3}),
    with_group("alpha-factor", {1: 0.8, 2: 0.1, 3: 0.06, 4: 0.04}, LAW),
]


@pytest.mark.skipif(not shutil.which("scram"), reason="needs SCRAM")
@pytest.mark.parametrize("text", MODELS, ids=range(len(MODELS)))
def test_against_scram(text, tmp_path):
    (path := tmp_path / "m.xml").write_text(text)
    command = ["scram", "--probability", "true", "--ccf", "true", "--mission-time", "700", path]
    report = ElementTree.fromstring(subprocess.check_output(command))
    expected = float(report.find(".//sum-of-products").get("probability"))
    assert rk.load(path).unreliability(700) == pytest.approx(expected, rel=1e-5)


def test_times():
    model = read(with_a(LAW))
    assert model.reliability([0, 700]) == pytest.approx([0.99, 0.99 * exp(-0.7)])
    assert dict(solving.facts(model, 700))["reliability"] == pytest.approx(0.99 * exp(-0.7))
    assert solving.working(model, "decompose", 700).value == pytest.approx(0.99 * exp(-0.7))
    with pytest.raises(rk.RelkitError, match="Give the mission time"):
        model.unreliability()
    rates = read(tree(TOP, event("A", LAW), event("B", LAW)))
    assert float(rates.lifetime().mean()) == pytest.approx(500)


def test_a_deviate_is_noted():
    model = read(with_a(op("uniform-deviate", 0.1, 0.3)))
    assert model.q["A"] == pytest.approx(0.2)
    assert "as their means" in " ".join(model.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_a(X), "parameter 'x' is not defined"),
        (with_a(X, op('define-parameter name="x"', op("neg", X))), "x form a cycle"),
        (with_a(op("min", 0.1, op("div", 1, 0))), "<div> has no finite value"),
        (with_a(op("exponential", -1, TIME)), "λ ≥ 0"),
        (with_a(op("mul", 0.1, TIME)), "from 0 to 1, not 70"),
        (with_a(op("Weibull", 1, TIME)), "has 2 arguments"),
        (with_group("MGL", {2: 0.2, 4: 0.3}), "each level"),
        (with_group("phi-factor", {1: 1}), "'phi-factor' is not read"),
        ('<opsa-mef><define-event-tree name="E"/></opsa-mef>', "event trees"),
        (tree(op('define-gate name="g"', op("not", "<true/>", "<true/>"))), "has 2 arguments"),
        (tree(op('define-gate name="g"', op("cardinality", "<true/>"))), "min and max"),
        (tree('<xi:include href="data.xml"/>'), "followed only by"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(rk.RelkitError, match=message):
        read(text).unreliability(700)


DATA = op("opsa-mef", op("model-data", event("A", 0.1), event("B", 0.2)))


def test_a_list_of_files(tmp_path):
    paths = [tmp_path / "tree.xml", tmp_path / "data.xml"]
    paths[0].write_text(tree(TOP))
    paths[1].write_text(DATA)
    assert rk.load(paths).unreliability() == pytest.approx(0.28)
    paths[1].write_text(DATA.replace("0.2", "x"))
    with pytest.raises(rk.RelkitError, match=r"data\.xml, line 1"):
        rk.load(paths)


@pytest.mark.parametrize("pointer", ["", 'xpointer="element(/1/1)"', 'xpointer="xpointer(/*/*)"'])
def test_xinclude(pointer, tmp_path):
    (tmp_path / "data.xml").write_text(DATA)
    (tmp_path / "m.xml").write_text(tree(TOP, f'<xi:include href="data.xml" {pointer}/>'))
    assert rk.load(tmp_path / "m.xml").unreliability() == pytest.approx(0.28)


@pytest.mark.parametrize(
    ("href", "message"),
    [
        ("../data.xml", "own folder"),
        ("%2e%2e/data.xml", "own folder"),
        ("link.xml", "own folder"),
        ("file:data.xml", "own folder"),
        ("m.xml", "cycle"),
        ("none.xml", "no file"),
        ("", "name the file"),
        ("large.xml", "file_bytes"),
    ],
)
@pytest.mark.parametrize("include", ["xi:include href", "include file"])
def test_xinclude_has_bounds(include, href, message, tmp_path, monkeypatch):
    monkeypatch.setattr(rk.limits, "file_bytes", 2000)
    (tmp_path / "data.xml").write_text(DATA)
    (folder := tmp_path / "model").mkdir()
    (folder / "link.xml").symlink_to(tmp_path / "data.xml")
    (folder / "large.xml").write_text(DATA.ljust(1950))
    (folder / "m.xml").write_text(tree(TOP, f'<{include}="{href}"/>'))
    if include == "include file" and "%" in href:  # a file's name is no URL
        message = "no file"
    with pytest.raises(rk.RelkitError, match=message):
        rk.load(folder / "m.xml")


def test_xftas_dialect(tmp_path):
    law = op("exponential", 1e-3, "<mission-time/>")
    data, gates = tmp_path / "data.xml", tmp_path / "gates.xml"
    data.write_text("<!DOCTYPE open-psa>" + op("open-psa", event("A", law), event("B", law)))
    gates.write_text(op("open-psa", TOP))
    (tmp_path / "m.xml").write_text(op("open-psa", TOP, '<include file="data.xml"/>'))
    for model in (rk.load(tmp_path / "m.xml"), rk.load([gates, data])):
        assert model.reliability(700) == pytest.approx(exp(-1.4))
        assert float(model.lifetime().mean()) == pytest.approx(500)


CONNECTIVES = {
    "not": (1, lambda a: not a),
    "nand": (2, lambda a, b: not (a and b)),
    "nor": (2, lambda a, b: not (a or b)),
    "xor": (3, lambda a, b, c: a ^ b ^ c),
    "iff": (2, lambda a, b: a == b),
    "imply": (2, lambda a, b: b or not a),
    'cardinality min="1" max="2"': (3, lambda *x: 1 <= sum(x) <= 2),
    'cardinality min="2" max="3"': (3, lambda *x: sum(x) >= 2),
}


@pytest.mark.parametrize("tag", CONNECTIVES)
def test_a_negating_gate_is_read_where_house_events_leave_it_coherent(tag):
    count, occurs = CONNECTIVES[tag]
    houses = [op('define-house-event name="on"', "<true/>")]
    houses += [op('define-house-event name="off"', '<constant value="false"/>')]
    values = {"on": [True], "off": [False]}
    for inputs in product(*(["on", "off", name] for name in "ABC"[:count])):
        gate = op(tag, *(f'<event name="{x}"/>' for x in inputs))
        top = op("or", op("and", gate, '<event name="Y"/>'), '<event name="Z"/>')
        text = tree(op('define-gate name="top"', top), *houses)
        table = {x: occurs(*x) for x in product(*(values.get(x, [False, True]) for x in inputs))}
        worse = [(x, y) for x in table for y in table if all(map(bool.__le__, x, y))]
        if all(table[x] <= table[y] for x, y in worse):
            chance = sum(table.values()) / len(table)
            assert read(text).system.unreliability(0.5) == pytest.approx(0.5 + chance / 4)
        else:
            with pytest.raises(rk.RelkitError, match="non-coherent"):
                read(text)


def test_gates_keep_their_names_and_labels():
    labelled = read(tree(TOP.replace("<or>", "<label>No flow</label><or>"))).system
    gate = ElementTree.fromstring(as_bytes(labelled, ".xml")).find(".//define-gate")
    assert (gate.get("name"), gate.findtext("label")) == ("top", "No flow")
    built = rk.fault_tree({"No water": "Pumps", "Pumps": "A and B"})
    again = as_bytes(from_bytes("t.xml", as_bytes(built, ".xml")).system, ".xml")
    assert b"&quot;No water&quot;" in again
    assert b'<define-gate name="Pumps">' in again
