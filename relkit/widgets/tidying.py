"""Places for a sketch's nodes, from which layout.js draws a textbook's diagram.

A place is a complex number of cells, with y upwards. All the links between two nodes are a bundle.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from math import ceil
from typing import Any

import networkx as nx

from relkit.show import bar_layout, free_layout, placing
from relkit.show.font import text_width

Places = dict[str, complex]
CELL = 16  # points, as in drawing.js
_ROW = 3  # from a box to the one below it
_NARROWEST, _WIDEST = 20, 38  # a longer chain wraps


@dataclass(frozen=True)
class _Block:
    """A bundle, or `parts` in parallel, or `parts` in series with the `stops` between them."""

    width: int
    above: float
    below: float
    rank: int  # of its first link
    parts: tuple["_Block", ...] = ()
    stops: tuple[str, ...] = ()

    def backwards(self) -> "_Block":
        parts = tuple(part.backwards() for part in self.parts)
        return replace(self, parts=parts[::-1] if self.stops else parts, stops=self.stops[::-1])


Bundles = dict[tuple[str, str], _Block]


def tidy_places(drawing: Mapping[str, Any]) -> Places:
    now, bundles = _places_in(drawing), _bundles(drawing)
    sources, sinks = drawing["sources"], drawing["sinks"]
    if not bundles:
        return {node: complex(_NARROWEST * i) for i, node in enumerate(now)}
    graph = nx.Graph(list(bundles))
    graph.add_nodes_from(now)
    found = None
    if len(sources) == len(sinks) == 1:
        found = _as_blocks(bundles, now, sources[0], sinks[0])
    found = found or _as_lattice(graph, bundles, now) or _as_lattice(graph, bundles, None)
    if not found and len(sinks) == 1 and nx.is_connected(graph):
        found = _in_bars(bundles, sources, sinks[0]) or _in_layers(graph, bundles, drawing)
    return _from_source(found, drawing) if found else spread_places(drawing, keep_shape=False)


def spread_places(drawing: Mapping[str, Any], keep_shape: bool) -> Places:
    """As `rk.draw` spreads a network for straight wires, in its present shape if that can be."""
    now, bundles = _places_in(drawing), _bundles(drawing)
    graph = nx.Graph(list(bundles))
    graph.add_nodes_from(now)
    if keep_shape and (found := _as_lattice(graph, bundles, now)):
        return _from_source(found, drawing)
    number = {node: i for i, node in enumerate(now)}
    pairs = tuple((number[u], number[v]) for u, v in bundles)
    sinks = drawing["sinks"]
    ends = (number[drawing["sources"][0]], number[sinks[0]]) if len(sinks) == 1 else ()
    sizes = free_layout.Sizes(
        [complex(max(_node_width(drawing, node), 24), 24) / 2 for node in now],
        [0] * len(now),
        [complex(x.width - 2, x.above + x.below) * CELL / 2 for x in bundles.values()],
    )
    given = [at.conjugate() for at in now.values()]
    spread = free_layout.spread(given, pairs, sizes, (), 12) if keep_shape else None
    if not spread:
        natural = placing.natural_places(len(now), pairs, ends, False)
        spread = free_layout.spread(natural, pairs, sizes, (), 1e9)
    assert spread
    return _from_source(dict(zip(now, spread.nodes.conj() / CELL, strict=True)), drawing)


def _places_in(drawing: Mapping[str, Any]) -> Places:
    return {node["name"]: complex(node["x"], node["y"]) for node in drawing["nodes"]}


def _from_source(places: Places, drawing: Mapping[str, Any]) -> Places:
    start = places[drawing["sources"][0]]
    return {node: at - start for node, at in places.items()}


def _box_width(element: Mapping[str, Any]) -> float:
    """With the value below it, as in shapes.js."""
    return max(44, text_width(element["name"] or "") + 17, text_width(str(element["p"])) + 1)


def _node_width(drawing: Mapping[str, Any], node: str) -> float:
    is_safe = drawing["failing"] == "links" or node in (*drawing["sources"], *drawing["sinks"])
    return max(0, text_width(node) - 22) if is_safe else _box_width({"name": node, "p": ""})


def _bundles(drawing: Mapping[str, Any]) -> Bundles:
    between: dict[tuple[str, str], list[Any]] = defaultdict(list)
    for link in drawing["links"]:
        pair = link["tail"], link["head"]
        if link["tail"] != link["head"]:
            between[pair[::-1] if pair[::-1] in between else pair].append(link)
    bundles = {}
    for rank, (pair, links) in enumerate(between.items()):
        rows = [row for link in links for row in link.get("members", [link])]
        width = max(_box_width(row) if row["name"] else CELL for row in rows)
        width += max(52 * ("members" in link) + 24 * link["oneWay"] for link in links)
        width += sum(_node_width(drawing, node) for node in pair) / 2
        half = _ROW * len(rows) / 2
        bundles[pair] = _Block(3 + ceil(width / CELL), half, half, rank)
    return bundles


def _as_blocks(bundles: Bundles, now: Places, source: str, sink: str) -> Places | None:
    """Nested blocks, if joining in series and in parallel leaves just one."""
    leaving: dict[str, dict[str, _Block]] = {node: {} for node in now}

    def join(u: str, v: str, block: _Block) -> None:
        if v in leaving[u]:
            block = _in_parallel([leaving[u][v], block], now)
        leaving[u][v], leaving[v][u] = block, block.backwards()

    for pair, bundle in bundles.items():
        join(*pair, bundle)
    inner = [node for node in now if node not in (source, sink)]
    while node := next((node for node in inner if len(leaving[node]) == 2), None):
        inner.remove(node)
        (u, _), (v, onwards) = leaving[node].items()
        del leaving[v][node]
        join(u, v, _in_series(leaving[u].pop(node), node, onwards))
    if inner or sink not in leaving[source]:
        return None
    whole, places = leaving[source][sink], {source: 0j}
    if whole.stops and whole.width > _WIDEST:
        return places | _wrapped(whole, sink)
    width = max(whole.width, _NARROWEST)
    return places | {sink: complex(width)} | _within(whole, 0j, width)


def _in_series(first: _Block, stop: str, second: _Block) -> _Block:
    parts = [part for each in (first, second) for part in (each.parts if each.stops else [each])]
    return _Block(
        first.width + second.width,
        max(first.above, second.above),
        max(first.below, second.below),
        min(first.rank, second.rank),
        tuple(parts),
        (*first.stops, stop, *second.stops),
    )


def _in_parallel(blocks: Iterable[_Block], now: Places) -> _Block:
    """The chains keep the order in which they stand now, and the bundle its rank among them."""
    found = [part for x in blocks for part in (x.parts if x.parts and not x.stops else [x])]
    parts = [part for part in found if part.stops]
    parts.sort(key=lambda x: (-sum(now[stop].imag for stop in x.stops) / len(x.stops), x.rank))
    for bundle in (part for part in found if not part.stops):
        parts.insert(sum(part.rank < bundle.rank for part in parts), bundle)
    lanes = _lanes(parts)
    above, below = lanes[0] + parts[0].above, parts[-1].below - lanes[-1]
    width, rank = max(part.width for part in parts), min(part.rank for part in parts)
    return _Block(width, above, below, rank, tuple(parts))


def _lanes(parts: Iterable[_Block]) -> list[int]:
    """How high each branch runs: about the middle, and with no jog of a single cell."""

    def slack(part: _Block) -> float:  # an even bundle's middle lies between the grid's lines
        return 0.5 * (not part.parts and part.above % _ROW == 0)

    gaps = [ceil(a.below + slack(a) + slack(b) + b.above) for a, b in pairwise(parts)]
    gaps[len(gaps) // 2] += sum(gaps) % 2
    lanes = [sum(gaps) // 2 - depth for depth in (0, *accumulate(gaps))]
    jog = next((lane for lane in lanes if abs(lane) == 1), 0)
    return [lane - jog for lane in lanes]


def _within(block: _Block, start: complex, width: int) -> Places:
    """The places of a block's own nodes, when it is stretched to `width`."""
    places: Places = {}
    if block.stops:
        reached = accumulate(part.width for part in block.parts)
        xs = [0, *(length * width // block.width for length in reached)]
        places = {stop: start + x for stop, x in zip(block.stops, xs[1:], strict=False)}
        for part, (left, right) in zip(block.parts, pairwise(xs), strict=True):
            places |= _within(part, start + left, right - left)
    elif block.parts:
        for part, lane in zip(block.parts, _lanes(block.parts), strict=True):
            places |= _within(part, start + 1j * lane, width)
    return places


def _wrapped(chain: _Block, sink: str) -> Places:
    """Rows of like length. Each starts with a bundle, whose wire comes back from the row above."""
    fair = chain.width / ceil(chain.width / _WIDEST)
    rows: list[list[tuple[_Block, str]]] = [[]]
    for part, stop in zip(chain.parts, (*chain.stops, sink), strict=True):
        length = sum(each.width for each, _ in rows[-1])
        is_full = length >= fair or length + part.width > _WIDEST
        if is_full and len(rows[-1]) > 1 and not part.parts and length >= part.width + 4:
            rows.append([])
        rows[-1].append((part, stop))
    places, floor = Places(), 0.0
    for row in rows:
        at = 1j * -ceil(floor + 2 + max(part.above for part, _ in row)) if places else 0j
        floor = max(part.below for part, _ in row) - at.imag
        for part, stop in row:
            places |= _within(part, at, part.width) | {stop: at + part.width}
            at += part.width
    return places


def _pitch(bundles: Bundles) -> complex:
    """From a column to the next and from a row to the next, with room for any of the bundles."""
    tallest = max(each.above + each.below for each in bundles.values())
    return complex(max(each.width for each in bundles.values()) + 2, 2 * ceil(tallest / 2))


def _as_lattice(graph: nx.Graph, bundles: Bundles, rough: Places | None) -> Places | None:
    """Each link one step along a row or a column: as it roughly is, or as it naturally lies."""
    if not bundles or not nx.is_connected(graph) or not nx.is_bipartite(graph):
        return None
    nodes = list(graph)
    if max(len(graph[node]) for node in nodes) > 4:
        return None
    if rough is None:
        pairs = tuple((nodes.index(u), nodes.index(v)) for u, v in bundles)
        rough = dict(zip(nodes, placing.natural_places(len(nodes), pairs, (), False), strict=True))
    steps = {nodes[0]: 0j}
    for u, v, *_ in nx.edge_bfs(graph, nodes[0]):
        way = rough[v] - rough[u]
        step = min((1, 1j, -1, -1j), key=lambda step: abs(way - step))
        if abs(way - step * abs(way)) >= 0.4 * abs(way):
            return None
        if steps.setdefault(v, steps[u] + step) != steps[u] + step:
            return None
    if len(set(steps.values())) < len(steps):
        return None
    pitch = _pitch(bundles)
    across, up = pitch.real + pitch.imag - 4, pitch.imag + 2
    return {node: complex(at.real * across, at.imag * up) for node, at in steps.items()}


def _in_bars(bundles: Bundles, sources: list[str], sink: str) -> Places | None:
    if not (bars := bar_layout.arrange(list(bundles), sources, sink)):
        return None
    rows = defaultdict(list)
    for i, pair in enumerate(bundles):
        for node in pair if i in bars.row else ():
            rows[node].append(bars.row[i])
    pitch = _pitch(bundles)
    return {
        node: complex(bars.column[node] * pitch.real, -(min(own) + max(own)) / 2 * pitch.imag)
        for node, own in rows.items()
    }


def _in_layers(graph: nx.Graph, bundles: Bundles, drawing: Mapping[str, Any]) -> Places | None:
    """Columns from the sources to the sink, if links only join neighbouring ones. Some cross."""
    layers = list(nx.bfs_layers(graph, drawing["sources"]))
    if layers[-1] != drawing["sinks"] or not nx.is_bipartite(graph):
        return None
    now, pitch = _places_in(drawing), _pitch(bundles)
    return {
        node: complex(i * (pitch.real + 2), (len(layer) - 1 - 2 * j) * (pitch.imag + 1))
        for i, layer in enumerate(layers)
        for j, node in enumerate(sorted(layer, key=lambda node: -now[node].imag))
    }
