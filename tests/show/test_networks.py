"""Drawings of networks, judged by the geometry of the scene alone."""

import random
from itertools import combinations, pairwise

import networkx as nx
import pytest
from scipy.spatial import Delaunay

import relkit as rk
from relkit.show.layouts import scene_of
from relkit.show.placing import natural_places
from relkit.show.scene import GREY, Hotspot, Label, Line
from relkit.working.pictures import Drawing

ATLAS = [g for g in nx.graph_atlas_g()[2:209] if nx.is_connected(g)]


def cross(first, second):
    def astride(a, b, *ends):
        p, q = ((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]) for x, y in ends)
        return min(p, q) < -1e-6 and max(p, q) > 1e-6

    return astride(*first, *second) and astride(*second, *first)


def bounds(item):
    xs, ys = zip(*item.points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def enters(wire, box):
    left, top, right, bottom = box
    diagonals = [((left, top), (right, bottom)), ((left, bottom), (right, top))]
    return overlap(bounds(wire), box) and (
        any(overlap((*p, *p), box) for p in wire.points)
        or any(cross(piece, line) for piece in pairwise(wire.points) for line in diagonals)
    )


def faults(system):
    items = scene_of(Drawing(system)).items
    wires = [item for item in items if isinstance(item, Line) and not item.fill]
    boxes = [item for item in items if isinstance(item, Hotspot)]
    dots = [bounds(i) for i in items if isinstance(i, Line) and i.fill and len(i.points) > 4]
    names = [bounds(item) for item in items if isinstance(item, Label) and item.colour == GREY]
    solid = [*map(bounds, boxes), *names]
    pieces = [piece for wire in wires for piece in pairwise(wire.points)]

    def on_another_wire(box):
        left, top, right, bottom = bounds(box)
        centre = pytest.approx(((left + right) / 2, (top + bottom) / 2))
        under = [wire for wire in wires if enters(wire, bounds(box))]
        is_node = all(centre in (wire.points[0], wire.points[-1]) for wire in under)
        return len(under) > 1 and not is_node

    found = {
        "crossing": any(cross(*pair) for pair in combinations(pieces, 2)),
        "overlap": any(overlap(*pair) for pair in combinations(solid, 2)),
        "covered node": any(overlap(dot, each) for dot in dots for each in solid),
        "box on a wire": any(map(on_another_wire, boxes)),
        "missing box": sorted(box.key for box in boxes) != sorted(system.elements),
    }
    return {fault for fault, present in found.items() if present}


def check(graph, *ends, **options):
    allowed = set() if nx.is_planar(graph) else {"crossing"}
    assert faults(rk.network(graph, *ends, **options)) <= allowed, (graph.edges, ends, options)


def random_planar(count, seed, kept=0.8):
    dice = random.Random(seed)
    triangles = Delaunay([(dice.random(), dice.random()) for _ in range(count)]).simplices.tolist()
    graph = nx.Graph(pair for triangle in triangles for pair in combinations(triangle, 2))
    for edge in list(graph.edges):
        if dice.random() > kept and edge not in nx.bridges(graph):
            graph.remove_edge(*edge)
    return graph


def with_loops_and_parallel_links(graph, seed):
    dice, graph = random.Random(seed), nx.MultiGraph(graph)
    graph.add_edges_from(dice.choices(list(graph.edges()), k=3))
    graph.add_edges_from((node, node) for node in dice.choices(list(graph), k=2))
    return graph


def test_every_graph_of_up_to_six_nodes_with_all_terminals():
    assert len(ATLAS) == 1 + 2 + 6 + 21 + 112
    for graph in ATLAS:
        check(graph, terminals=graph)


def test_every_graph_of_up_to_six_nodes_with_two_terminals():
    dice = random.Random(0)
    for graph in ATLAS:
        check(graph, *dice.sample(list(graph), 2))


@pytest.mark.parametrize("failing", ["links", "nodes", "both"])
def test_loops_parallel_links_and_failing_nodes(failing):
    for seed, graph in enumerate(ATLAS[3::12]):
        check(with_loops_and_parallel_links(graph, seed), 0, 1, failing)


@pytest.mark.parametrize("count", [9, 14, 22, 40])
def test_larger_planar_graphs(count):
    check(random_planar(count, count), 0, 1)


@pytest.mark.parametrize(
    "graph", [nx.petersen_graph(), nx.complete_graph(8), nx.complete_bipartite_graph(4, 4)]
)
def test_graphs_that_must_cross(graph):
    assert faults(rk.network(graph, 0, 1)) == {"crossing"}


def test_long_names_of_nodes():
    for graph in ATLAS[::6]:
        graph = nx.relabel_nodes(graph, "Pumping station {}".format)
        nx.set_edge_attributes(
            graph, dict(zip(graph.edges, "ABCDEFGHIJKLMNO", strict=False)), "name"
        )
        check(graph, *list(graph)[:2])


@pytest.mark.parametrize("places", [[(0, 0), (1, 0), (2, 0)], [(0, 0), (0, 0), (1, 1)]])
def test_positions_that_leave_no_room_give_way(places):
    graph = nx.cycle_graph(3)
    nx.set_node_attributes(graph, dict(enumerate(places)), "pos")
    check(graph, 0, 2)


@pytest.mark.parametrize("failing", ["links", "both"])
def test_a_network_inside_a_block_diagram_is_reached_by_clear_wires(failing):
    for graph in ATLAS[5::6]:
        found = faults(rk.series("X", rk.network(graph, 0, 3, failing)))
        can_be_reached = nx.is_planar(nx.Graph([*graph.edges, (0, 3)]))
        assert found <= (set() if can_be_reached else {"crossing"}), graph.edges


def test_a_grid_keeps_its_rows_and_columns():
    grid = rk.examples.grid(3, 4)
    boxes = [bounds(item) for item in scene_of(Drawing(grid)).items if isinstance(item, Hotspot)]
    assert len({round(box[1]) for box in boxes}) == 3 + 2
    assert len({round(box[0] + box[2]) for box in boxes}) == 4 + 3
    assert not faults(grid)


def test_a_drawing_is_the_same_every_time():
    drawing = Drawing(rk.network(nx.petersen_graph(), 0, 7))
    first = scene_of(drawing)
    natural_places.cache_clear()
    assert scene_of(drawing) == first
