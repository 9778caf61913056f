"""Any graph with straight wires, spread out until no two boxes overlap."""

from cmath import phase
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from relkit.show.scene import BOX_HEIGHT, Point


class Spread(NamedTuple):
    nodes: dict[Hashable, complex]
    wires: list[list[complex]]
    boxes: list[complex]


def point(at: complex) -> Point:
    return float(at.real), float(at.imag)


def widest_gap(at: complex, wires: Sequence[Sequence[complex]]) -> complex:
    """The direction from a node that is furthest from its wires: the place for its name."""
    leaving = [way for wire in wires for way in (wire, wire[::-1]) if way[0] == at]
    angles = np.sort([phase((way[1] if way[1] != at else way[2]) - at) for way in leaving] or [0])
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi).round(6)
    return complex(np.exp(1j * (angles[gaps.argmax()] + gaps.max() / 2)))


def natural_places(
    nodes: Sequence[Hashable], links: Sequence[tuple[Hashable, Hashable]], last: Hashable
) -> dict[Hashable, complex]:
    """Distances on the page that follow those in the graph, from the first node to `last`."""
    graph = nx.Graph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(links)
    hops = dict(nx.shortest_path_length(graph))
    far = 1 + max(max(row.values()) for row in hops.values())
    # Nodes with the same neighbours would otherwise be free to coincide.
    apart = {u: {v: hops[u].get(v, far) ** 0.85 for v in graph} for u in graph}
    start = {node: (hops[nodes[0]].get(node, far), np.sin(3 * i)) for i, node in enumerate(nodes)}
    found = nx.kamada_kawai_layout(graph, apart, start)
    places = {node: complex(*at) for node, at in found.items()}
    turn = places[last] - places[nodes[0]] or 1
    return {node: at / turn for node, at in places.items()}


def spread(
    places: Mapping[Hashable, complex],
    links: Sequence[tuple[Hashable, Hashable]],
    node_widths: Mapping[Hashable, float],
    link_widths: Sequence[float],
) -> Spread:
    """Scale the places up until each link's box, if it has one, finds room along its wire."""
    lengths = [abs(places[u] - places[v]) for u, v in links if places[u] != places[v]]
    scale = 64 / float(np.median(lengths or [1]))
    for _ in range(14):
        nodes = {node: at * scale for node, at in places.items()}
        wires = _wires(nodes, links, link_widths)
        boxes, clear = _boxes(nodes, wires, node_widths, link_widths)
        if clear:
            break
        scale *= 1.13
    return Spread(nodes, wires, boxes)


def _wires(
    nodes: Mapping[Hashable, complex],
    links: Sequence[tuple[Hashable, Hashable]],
    widths: Sequence[float],
) -> list[list[complex]]:
    bundles = defaultdict(list)
    for i, ends in enumerate(links):
        bundles[frozenset(ends)].append(i)
    wires = []
    for i, (u, v) in enumerate(links):
        a, b, bundle = nodes[u], nodes[v], bundles[frozenset((u, v))]
        if a == b:
            rise = -34j * (bundle.index(i) + 1)
            wires.append([a, a + rise - widths[i] / 2 - 8, a + rise + widths[i] / 2 + 8, b])
            continue
        side = (nodes[links[bundle[0]][1]] - nodes[links[bundle[0]][0]]) * 1j / abs(b - a)
        pitch = abs(side.real) * max(widths[j] for j in bundle) + abs(side.imag) * BOX_HEIGHT + 9
        aside = side * pitch * (bundle.index(i) - (len(bundle) - 1) / 2)
        bends = [a + (b - a) * share + aside for share in (0.15, 0.85)] if aside else [a, b]
        wires.append([a, *bends, b])
    return wires


def _boxes(
    nodes: Mapping[Hashable, complex],
    wires: Sequence[Sequence[complex]],
    node_widths: Mapping[Hashable, float],
    link_widths: Sequence[float],
) -> tuple[list[complex], bool]:
    centres, widths = list[complex](), list[float]()

    def overlaps(at: complex, width: float) -> bool:
        apart = np.array(centres) - at
        near = np.abs(apart.real) < (np.array(widths) + width) / 2 + 6
        return bool((near & (np.abs(apart.imag) < BOX_HEIGHT + 6)).any())

    clear = True
    for node, at in nodes.items():
        clear &= not overlaps(at, node_widths[node])
        centres.append(at)
        widths.append(node_widths[node])

    traces = np.array([np.linspace(wire[1], wire[2], 40) for wire in wires])
    boxes = []
    for i, (wire, width) in enumerate(zip(wires, link_widths, strict=True)):

        def cost(at: complex, i: int = i, width: float = width) -> tuple[bool, int]:
            apart = np.delete(traces, i, axis=0) - at
            under = (np.abs(apart.real) < width / 2 + 2) & (np.abs(apart.imag) < BOX_HEIGHT / 2 + 2)
            return overlaps(at, width), int(under.any(axis=1).sum())

        shares = (0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78) if width else (0.5,)
        boxes.append(min((wire[1] + (wire[2] - wire[1]) * share for share in shares), key=cost))
        if width:
            hit, covered = cost(boxes[-1])
            clear &= not hit and (not covered or len(wires) > 12)
            centres.append(boxes[-1])
            widths.append(width)
    return boxes, clear
