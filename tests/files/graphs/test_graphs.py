"""GraphML, GML and JSON: a right system, or an error that names the cause."""

import json
import re
from itertools import product
from math import prod

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relkit as rk
from relkit.files.loading import from_bytes
from relkit.structure.system import inside

KEYS = """<key id="r" for="edge" attr.name="reliability"/><key id="w" attr.name="one way"/>
<key id="n" attr.name="name"/><key id="g" for="edge" yfiles.type="edgegraphics"/>
<key id="h" for="node" yfiles.type="nodegraphics"/>"""
ENDS = '<node id="s"/><node id="t"/>'
EDGE = '<edge source="s" target="t"/>'
GML_ENDS = 'node [ id 0 label "s" ] node [ id 1 label "t" ]'


def read(text, *ends):
    text = text if isinstance(text, str) else json.dumps(text)
    suffix = {"<": "graphml", "{": "json", "[": "json"}.get(text[:1], "gml")
    return from_bytes(f"g.{suffix}", text.encode(), *ends)


def graphml(body, default="undirected", keys=KEYS):
    spaces = 'xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/y"'
    return f'<graphml {spaces}>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def yed_node(name, label, inside=""):
    shape = f"<y:ShapeNode><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode>"
    inner = f'<graph edgedefault="directed">{inside}</graph>' * bool(inside)
    return f'<node id="{name}"><data key="h">{shape}</data>{inner}</node>'


def yed_edge(tail, head, label="", arrows=("none", "none"), data=""):
    drawn = (
        f'<y:Arrows source="{arrows[0]}" target="{arrows[1]}"/><y:EdgeLabel>{label}</y:EdgeLabel>'
    )
    data += f'<data key="g"><y:PolyLineEdge>{drawn}</y:PolyLineEdge></data>'
    return f'<edge source="{tail}" target="{head}">{data}</edge>'


def back(top=(), **attributes):
    """One link, from t to s."""
    return {
        "nodes": ["s", "t"],
        "links": [{"source": "t", "target": "s", **attributes}],
        **dict(top),
    }


def yed_gml(graphics):
    edge = f'edge [ source 1 target 0 label "A" graphics [ {graphics} ] ]'
    return f'Creator "yFiles" graph [ directed 1 {GML_ENDS} {edge} ]'


GEPHI = {"nodes": [{"key": "t"}, {"key": "s"}], "edges": [{"source": "t", "target": "s"}]}
NAMED = {"nodes": [{"name": "s"}, {"name": "t"}]}
STREET = [{"source": u, "target": v, "oneway": False} for u, v in ("st", "ts")]
CYTOSCAPE = [
    {"data": {"id": "box"}},
    {"data": {"id": "7", "name": "s", "parent": "box"}},
    {"data": {"id": "8", "name": "t"}},
    *[{"data": {"source": "8", "target": "7", "name": "t (pp) s", "interaction": "pp"}}] * 2,
]


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        (graphml(ENDS + yed_edge("t", "s"), "directed"), 0.9, "no arrow or with two"),
        (graphml(ENDS + yed_edge("s", "t", "", ("delta", "none")), "directed"), 0, "their arrows"),
        (graphml(ENDS + yed_edge("t", "s", "", ("none", "delta"))), 0.9, "declared undirected"),
        (graphml(ENDS + yed_edge("s", "t", "pipe") * 2), 0.99, "neither as names.*pipe"),
        (graphml(ENDS + yed_edge("s", "t", "0.5")), 0.9, "nor as data: '0.5'"),
        (graphml(ENDS + '<edge source="t" target="s" directed="true"/>'), 0, ""),
        (graphml(ENDS + '<edge source="t" target="s" directed="0"/>', "directed"), 0.9, ""),
        (graphml('<node id="s"><port name="a"/></node><node id="t"/>' + EDGE), 0.9, "Ports"),
        (graphml(ENDS + EDGE + "<link/>"), 0.9, "<link>"),
        (graphml(ENDS + EDGE + '<data key="r">0.5</data>'), 0.9, "attributes 'reliability'"),
        (graphml(ENDS + EDGE).replace(' edgedefault="undirected"', ""), 0.9, "no edgedefault"),
        (yed_gml('fill "#000000"'), 0.9, "no arrow"),
        (yed_gml('targetArrow "standard"'), 0, ""),
        (yed_gml('sourceArrow "standard"'), 0.9, "their arrows"),
        (yed_gml('arrow "both"'), 0.9, "with two"),
        (f"graph [ {GML_ENDS} edge [ source 1 target 0 directed 1 ] ]", 0, "marked one-way"),
        (f"# graph [\ngraph [ {GML_ENDS} edge [ source 1 target 0 km 2 ] ]", 0.9, "'km'"),
        (back(**{"one way": "yes"}), 0, "marked one-way"),
        (back({"directed": True}, **{"One way": "nie"}), 0.9, ""),
        (back(attributes={"Type": "Directed"}), 0, "marked one-way"),
        (back({"directed": "yes"}), 0, ""),
        (back({"graph": {"directed": True, "sink": "s"}}), 0, "'sink'"),
        (back({"directed": True, "links": STREET}), 0.9, "once each way"),
        (back({"links": [{"source": "s", "target": "t", "name": "A"}] * 2}), 0.9, "fail as one"),
        (GEPHI | {"options": {"type": "directed"}}, 0, ""),
        (GEPHI | {"options": {"type": "mixed"}}, 0, ""),
        (GEPHI, 0.9, "does not say"),
        (NAMED | {"links": [{"source": 0, "target": 1}]}, 0.9, ""),
        (NAMED | {"links": [{"source": "s", "target": "t"}]}, 0.9, ""),
        (back({"links": [{"source": 0, "target": 1}]}), 0.9, "places in the list"),
        (back(source={"id": "t", "x": 1}), 0.9, ""),
        ({"elements": CYTOSCAPE}, 0.99, "groups 'box'"),
        (CYTOSCAPE, 0.99, "does not say"),
    ],
)
def test_structure_and_notes(text, expected, note):
    model = read(text, "s")
    assert model.system.reliability(0.9) == pytest.approx(expected)
    assert re.search(note, " ".join(model.notes)) if note else not model.notes


def test_yed_groups_and_labels():
    inner = yed_node("n1::n0", "a") + yed_node("n1::n1", "t") + yed_edge("n1::n1", "n1::n0", "Pump")
    body = yed_node("n0", "s") + yed_node("n1", "Hall", inner) + yed_edge("n0", "n1::n0", "Valve")
    model = read(graphml(body, "directed"))
    assert model.system.reliability({"Pump": 0.9, "Valve": 0.8}) == pytest.approx(0.72)
    assert "'Hall'" in model.notes[0]
    assert list(read(yed_gml("")).system.elements) == ["A"]
    hall = 'node [ id 2 label "Hall" isGroup 1 ] node [ id 3 label "a" gid 2 reliability 0.7 ]'
    links = "edge [ source 0 target 3 ] edge [ source 3 target 1 ]"
    assert read(f"graph [ {GML_ENDS} {hall} {links} ]").p == {"a": 0.7}


def test_a_default_for_all_reaches_nodes_and_links():
    key = '<key id="r" attr.name="reliability"><default>0.9</default></key>'
    body = '<node id="a"/><edge source="s" target="a"/><edge source="a" target="t">{}</edge>'
    model = read(graphml(ENDS + body.format('<data key="r">0.5</data>'), keys=key))
    assert model.p == {"a": 0.9, "s-a": 0.9, "t-a": 0.5}


def test_two_nodes_with_one_label():
    nodes = " ".join(f'node [ id {i} label "{label}" ]' for i, label in enumerate("sXX"))
    text = f"graph [ {nodes} edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]"
    with pytest.raises(rk.RelkitError, match=r"'X' \(id 1\), 'X' \(id 2\)"):
        read(text, None, "X")
    assert read(text, None, 1).system.reliability(0.9) == pytest.approx(0.9)
    assert read(text, None, 2).system.reliability(0.9) == pytest.approx(0.81)
    assert "and not" in read(text.replace('"X"', '"2"', 1), None, 2).notes[0]


def test_text_in_gml_stays_as_typed():
    name = "id &#321; multigraph 1 # R&D &amp; [x"
    model = read(f'graph [ {GML_ENDS} edge [ source 0 target 1 name "{name}" reliability 0,9 ] ]')
    assert model.p == {"id Ł multigraph 1 # R&D & [x": 0.9}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml(ENDS + "<hyperedge/>"), "Line 3: a <hyperedge>"),
        (graphml(ENDS + "<locator/>"), "another file"),
        (graphml(f"{ENDS}<edges>{EDGE}</edges>"), "directly in a <graph>"),
        (graphml(ENDS + EDGE, "mixed"), "edgedefault must be"),
        (graphml(ENDS + '<edge source="s" target="t" directed="maybe"/>'), "yes or no"),
        (graphml(ENDS + yed_edge("s", "t"), keys=""), "key 'g' is not declared"),
        (graphml(ENDS, keys=KEYS + '<key id="w" attr.name="km"/>'), "declared twice"),
        (graphml(ENDS + yed_node("s", "other")), "two different nodes"),
        (graphml(yed_node("g", "Hall", ENDS) + yed_edge("s", "g")), "the group 'Hall'"),
        (graphml(yed_node("a", "t") + yed_node("b", "t") + '<node id="s"/>'), "id a.*id b"),
        (f"graph [ {GML_ENDS} ] edge [ source 0 target 1 ]", "outside the graph"),
        (f"graph [ {GML_ENDS}\nedge [ source 0 target 1", "Line 2.*never finished"),
        (f"graph [ {GML_ENDS} edge [ source 0 source 1 target 1 ] ]", "'source' is given twice"),
        (f"graph [ {GML_ENDS} edge [ source 0 target 1 edge [ ] ] ]", "check the brackets"),
        ('{"links": [], "links": [{"source": "s", "target": "t"}]}', "one list of links"),
        (back({"hyperedges": [["s", "t"]]}), "hyperedges"),
        (back({"directed": False, "options": {"type": "directed"}}), "both"),
        (back(oneway=-1), "yes or no"),
        (back(oneway=True, directed=False), "both one-way and two-way"),
        (back(reliability=0.9, availability=0.8), "two values"),
        (back(**{"MTTF [days]": 9, "MTTR [h]": 1}), "same unit"),
        (back(MTTF="1,500", MTTR=1), "thousands"),
        ({"nodes": [1, 2, 3], "links": [{"source": 0, "target": 2}]}, "no node '0'"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(rk.RelkitError, match=message):
        read(text)


# Each writer takes links as (name, tail, head, one-way, reliability), and the graph's default.
def plain_graphml(links, directed):
    edges = "".join(
        f'<edge source="{u}" target="{v}"{f" directed={str(one).lower()!r}" * (one != directed)}>'
        f'<data key="n">{name}</data><data key="r">{p}</data></edge>'
        for name, u, v, one, p in links
    )
    nodes = "".join(f'<node id="{node}"/>' for node in "sabt")
    return graphml(edges + nodes, "directed" if directed else "undirected")


def drawn_graphml(links, backwards):
    nodes = yed_node("ns", "s") + yed_node("g", "G", "".join(yed_node(f"n{x}", x) for x in "abt"))
    for name, u, v, one, p in links:
        step = -1 if backwards else 1
        arrows = ("none" if one else "standard", "standard")[::step]
        nodes += yed_edge(*(f"n{u}", f"n{v}")[::step], name, arrows, f'<data key="r">{p}</data>')
    return graphml(nodes, "directed")


def plain_gml(links, directed):
    nodes = "\n".join(f'node [ id {ord(x)} label "{x}" ]' for x in "sabt")
    edges = "\n".join(
        f'edge [ source {ord(u)} target {ord(v)} name "{name}" one_way {one:d} reliability {p} ]'
        for name, u, v, one, p in links
    )
    return f"graph [ {nodes} {edges} ]"


def graphology(links, _):
    edges = [
        {"source": u, "target": v, "attributes": {"name": name, "reliability": p}}
        | ({} if one else {"undirected": True})
        for name, u, v, one, p in links
    ]
    nodes = [{"key": x} for x in "sabt"]
    return json.dumps({"options": {"type": "mixed"}, "nodes": nodes, "edges": edges})


def cytoscape(links, directed):
    edges = [
        {"data": {"source": u, "target": v, "name": name, "directed": one, "reliability": p}}
        for name, u, v, one, p in links
    ]
    return json.dumps(
        {"elements": {"nodes": [{"data": {"id": x}} for x in "sabt"], "edges": edges}}
    )


@st.composite
def files(draw):
    node = st.sampled_from("sabt")
    link = st.tuples(node, node, st.booleans(), st.sampled_from([0.5, 0.9, 0.25, 1e-06, 1]))
    links = [(f"L{i}", *x) for i, x in enumerate(draw(st.lists(link, min_size=1, max_size=6)))]
    write = draw(st.sampled_from([plain_graphml, drawn_graphml, plain_gml, graphology, cytoscape]))
    return links, write(links, draw(st.booleans()))


def listed(links):
    """The reliability, by a search in every state."""
    total = 0
    for state in product([True, False], repeat=len(links)):
        graph = nx.empty_graph("st", nx.DiGraph)
        for (_, u, v, one_way, _), up in zip(links, state, strict=True):
            graph.add_edges_from([(u, v), (v, u)][: up * (2 - one_way)])
        chance = prod(x[4] if up else 1 - x[4] for x, up in zip(links, state, strict=True))
        total += chance * nx.has_path(graph, "s", "t")
    return total


@settings(max_examples=100, derandomize=True, deadline=None)
@given(files())
def test_any_network_in_any_dialect(case):
    links, text = case
    model = read(text)
    assert model.p == {name: p for name, *_, p in links}
    assert model.reliability() == pytest.approx(listed(links), rel=1e-9)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(files(), st.data())
def test_a_spoilt_file_is_read_whole_or_refused(case, data):
    links, text = case
    words = re.findall(r'"[^"]*"|[\w.]+|\s+|.', text)
    others = ["", "null", "[]", "{}", '""', "1", "[ ]", "true", *words]
    words[data.draw(st.integers(1, len(words) - 1))] = data.draw(st.sampled_from(others))
    try:
        model = read("".join(words))
    except rk.RelkitError as error:
        assert re.match(r"g\.\w+: \S", str(error))
    else:
        assert len(inside(model.system).shape.links) == len(links) or model.notes
