import json

import networkx as nx
import pytest
from listing import sets

import relkit as rk
from relkit.course.files.material import MATERIAL
from relkit.files.loading import from_bytes

SAMPLES = MATERIAL / "notebooks/samples"
GRAPHML, VILLAGE = ((SAMPLES / name).read_text() for name in ("bridge.graphml", "village.inp"))


def read(name, text, *ends, **options):
    return from_bytes(name, text.encode(), *ends, **options)


def test_the_notation_with_data():
    assert rk.load(SAMPLES / "station.txt").reliability() == pytest.approx(0.99 * 0.99)
    model = read("n.txt", "3 of (\n A: 2,\n B: 1\n)\nup time:\n* = 9\ndown time:\nA: 1\nB = 2,25")
    assert model.reliability() == pytest.approx(0.9 * 0.8)


@pytest.mark.parametrize("write", ["write_gml", "write_graphml", "links", "edges"])
def test_what_networkx_writes(write, tmp_path):
    graph, path = nx.MultiDiGraph(), tmp_path / f"g.{write[6:] or 'json'}"
    graph.add_edges_from([(1, 2), (1, 2), (2, 3), (3, 1)], unreliability=1e-06)
    if write.startswith("write"):
        getattr(nx, write)(graph, path)
    else:
        path.write_text(json.dumps(nx.node_link_data(graph, edges=write)))
    for ends in ((1, 3), ("1", "3")):
        assert rk.load(path, *ends).unreliability() == pytest.approx(1e-6 + 1e-12, rel=1e-9)


def test_graphs_as_others_write_them():
    links = [{"source": "1", "target": 2.0}, {"source": 1, "target": "2"}]
    parallel = json.dumps({"nodes": [{"id": 1}, {"id": "2"}], "links": links})
    assert read("g.json", parallel, 1, 2).system.count_paths() == 2
    gml = 'graph [ node [ id 4 label "Łódź" ] node [ id 7 label "t" ] {0} {0} ]'
    gml = gml.format("edge [ source 4 target 7 unreliability 1e-3 ]")
    assert (
        read("g.gml", gml, 4).unreliability() == read("g.gml", gml, "Łódź").unreliability() == 1e-6
    )
    default = GRAPHML.replace('"double"/>', '"double"><default>0,5</default></key>')
    assert read("g.graphml", default.replace('<data key="r">0.5</data>', "")).p["E"] == 0.5
    ring = nx.cycle_graph("sabtdc")
    nx.set_node_attributes(ring, 0.9, "reliability")
    model = read("g.json", json.dumps(nx.node_link_data(ring, edges="edges")))
    assert set(model.system.minimal_cuts()) == sets("ac ad bc bd")


def tree(formula, rest=""):
    events = "".join(
        f'<define-basic-event name="{name}"><float value="0.{i}"/></define-basic-event>'
        for i, name in enumerate("ABC", 1)
    )
    gate = f'<define-gate name="top"><label>x</label>{formula}</define-gate>'
    body = f"<define-fault-tree name='T'>{gate}{rest}</define-fault-tree>{events}"
    return f"<opsa-mef>\n{body}</opsa-mef>"


A, B, C = (f'<basic-event name="{name}"/>' for name in "ABC")
HOUSE = '<define-house-event name="H"><constant value="{}"/></define-house-event>'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (tree(f"<or>{A}<and>{B}{C}</and></or>"), 0.1 + 0.9 * 0.06),
        (tree(f'<atleast min="2">{A}{B}{C}</atleast>'), 0.02 + 0.03 + 0.06 - 2 * 0.006),
        (tree('<event name="T.g"/>', f'<define-gate name="g">{B}</define-gate>'), 0.2),
        (tree(f'<and>{A}<house-event name="H"/></and>', HOUSE.format("true")), 0.1),
        (tree(f'<and>{A}<house-event name="H"/></and>', HOUSE.format("false")), 0),
        (tree('<house-event name="H"/>', HOUSE.format("true")), 1),
    ],
)
def test_fault_trees(text, expected):
    assert read("t.xml", text).unreliability() == pytest.approx(expected)


def test_a_deep_chain_of_gates():
    gates = "".join(
        f'<define-gate name="g{i}"><{kind}>{A}<gate name="g{i + 1}"/></{kind}></define-gate>'
        for i, kind in enumerate(["and", "or"] * 1500)
    )
    text = tree('<gate name="g0"/>', f'{gates}<define-gate name="g3000">{B}</define-gate>')
    assert read("t.xml", text).unreliability() == pytest.approx(0.1)


def test_epanet():
    model = rk.load(SAMPLES / "village.inp", sink=3)
    assert set(model.system.minimal_paths()) == sets("P2 43 P13 412")
    assert rk.load(SAMPLES / "village.inp", "Tower", "Lake").system.reliability() == 0


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("n.txt", "A & B\nA = 0.9", "No reliability is given for B"),
        ("n.txt", "Pump\nPmup = 0.9", "Line 2.*Did you mean 'Pump'"),
        ("n.txt", "# x\nA &\n& B", "line 3, column 1"),
        ("n.txt", "A\nfailure rate:\nA = 1,500", "thousands"),
        ("t.xml", tree(f"<not>{A}</not>"), "Line 2: <not> is a non-coherent"),
        (
            "t.xml",
            tree(A).replace('<float value="0.1"/>', "<exponential/>"),
            "<exponential> has 0 arguments",
        ),
        ("t.xml", tree(A, "<define-CCF-group/>"), "group has no <members>"),
        ("t.xml", tree('<gate name="top"/>'), "cycle"),
        ("t.xml", tree('<gate name="tip"/>'), "'tip' is not defined"),
        ("t.xml", tree(A, f'<define-gate name="g">{B}</define-gate>'), "several top gates: g, top"),
        ("t.xml", tree(f'<atleast min="3">{A}{B}</atleast>'), "2 inputs"),
        ("t.xml", '<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]>' + tree("&e;"), "entity 'e'"),
        ("t.xml", tree("<or>" * 500 + A + "</or>" * 500), "nests too deeply"),
        ("g.json", "[" * 5000, "nests too deeply"),
        ("g.json", '{"nodes": ["s"], "links": [{"source": "s", "target": "t"}]}', "Link 1"),
        ("g.graphml", GRAPHML.replace('<node id="a"/>', ""), "Line 7: there is no node 'a'"),
        ("g.graphml", GRAPHML.replace(">B<", ">A<"), "two values"),
        ("w.inp", VILLAGE, "Name the junction"),
        ("w.inp", VILLAGE.replace("Tower  2", "Towr 2"), "Line 15.*Did you mean 'Tower'"),
    ],
)
def test_refusals(name, text, message):
    with pytest.raises(rk.RelkitError, match=f"^{name}: .*{message}"):
        read(name, text)
