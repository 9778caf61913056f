"""Open-PSA's expressions, common-cause groups and models in several files."""

import shutil
import subprocess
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
        ("large.xml", "file_bytes"),
    ],
)
def test_xinclude_has_bounds(href, message, tmp_path, monkeypatch):
    monkeypatch.setattr(rk.limits, "file_bytes", 2000)
    (tmp_path / "data.xml").write_text(DATA)
    (folder := tmp_path / "model").mkdir()
    (folder / "link.xml").symlink_to(tmp_path / "data.xml")
    (folder / "large.xml").write_text(DATA.ljust(1950))
    (folder / "m.xml").write_text(tree(TOP, f'<xi:include href="{href}"/>'))
    with pytest.raises(rk.RelkitError, match=message):
        rk.load(folder / "m.xml")


def test_gates_keep_their_names_and_labels():
    labelled = read(tree(TOP.replace("<or>", "<label>No flow</label><or>"))).system
    gate = ElementTree.fromstring(as_bytes(labelled, ".xml")).find(".//define-gate")
    assert (gate.get("name"), gate.findtext("label")) == ("top", "No flow")
    built = rk.fault_tree({"No water": "Pumps", "Pumps": "A and B"})
    again = as_bytes(from_bytes("t.xml", as_bytes(built, ".xml")).system, ".xml")
    assert b"&quot;No water&quot;" in again
    assert b'<define-gate name="Pumps">' in again
