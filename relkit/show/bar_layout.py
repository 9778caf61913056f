"""Networks with right-angled wires, as a textbook draws the bridge.

Each node is an upright bar in a column. A link between columns runs along a row of its own, and a
link within a column runs upright between neighbouring bars. Where that cannot be done without a
crossing, there is no layout, and the caller falls back on straight wires.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from itertools import count, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

Ends = tuple[Hashable, Hashable]
_TRIES = 4000


class Bars(NamedTuple):
    column: dict[Hashable, int]
    row: dict[int, float]  # of each link that runs between columns


class _Passing(NamedTuple):
    """A long link's place in a column that it only passes through."""

    link: int


def arrange(links: Sequence[Ends], sources: Sequence[Hashable], sink: Hashable) -> Bars | None:
    for column in _columns(frozenset(links), tuple(sources), sink):
        if row := _rows(links, column):
            return Bars(dict(column), row)
    return None


@lru_cache(maxsize=256)  # a class shares a few wirings, with the elements named in other orders
def _columns(links: frozenset[Ends], sources: tuple[Hashable, ...], sink: Hashable) -> list[dict]:
    """The ways of putting the nodes in columns, the best first."""
    graph = nx.Graph(sorted(links, key=repr))  # a set's own order changes from run to run
    if not all(node in graph for node in (*sources, sink)) or not nx.is_connected(graph):
        return []
    options = [_by_distance(graph, sources, sink), _by_potential(graph, sources, sink)]
    if _is_series_parallel(graph, {*sources, sink}):
        options.reverse()
    return [column for column in options if len(column) == len(graph)]


def _by_distance(graph: nx.Graph, sources: Sequence[Hashable], sink: Hashable) -> dict:
    layers = list(nx.bfs_layers(nx.restricted_view(graph, [sink], []), list(sources)))
    return {node: i for i, layer in enumerate([*layers, [sink]]) for node in layer}


def _by_potential(graph: nx.Graph, sources: Sequence[Hashable], sink: Hashable) -> dict:
    """Columns in the direction that a current from the sources to the sink would take."""
    nodes = list(graph)
    joined = nx.to_numpy_array(graph)
    laplacian = np.diag(joined.sum(axis=1)) - joined
    for node in (*sources, sink):
        laplacian[nodes.index(node)] = [other == node for other in nodes]
    solved = np.linalg.solve(laplacian, [float(node == sink) for node in nodes]).round(9)
    potential = dict(zip(nodes, solved, strict=True))
    column: dict[Hashable, int] = {}
    for node in sorted(nodes, key=potential.__getitem__):
        before = [column[other] + 1 for other in graph[node] if potential[other] < potential[node]]
        column[node] = max(before, default=0)
    return column


def _is_series_parallel(graph: nx.Graph, ends: set[Hashable]) -> bool:
    graph = graph.copy()
    while thin := [node for node in graph if node not in ends and len(graph[node]) <= 2]:
        nx.add_path(graph, list(graph[thin[0]]))
        graph.remove_node(thin[0])
    return len(graph) == len(ends)


def _rows(links: Sequence[Ends], column: Mapping[Hashable, int]) -> dict[int, float] | None:
    # For each column, what stands in it and what each such item is joined to on its left.
    left: list[dict[Hashable, list[tuple[Hashable, int]]]]
    left = [{} for _ in range(max(column.values()) + 1)]
    upright, carried = nx.MultiGraph(), defaultdict(list)
    for i, ends in enumerate(links):
        u, v = sorted(ends, key=column.__getitem__)
        left[column[u]].setdefault(u, [])
        left[column[v]].setdefault(v, [])
        if column[u] == column[v]:
            if upright.add_edge(u, v):
                return None
            continue
        route = [u, *[_Passing(i)] * (column[v] - column[u] - 1), v]
        for at, (before, item) in enumerate(pairwise(route), column[u] + 1):
            left[at].setdefault(item, []).append((before, i))
        for item in set(route):
            carried[item].append(i)
    if not all(carried[node] for node in column):
        return None
    if not (order := next(_orders(left, upright, [], count()), None)):
        return None

    track = nx.utils.UnionFind()  # links in a plain chain keep to one row
    for joins in left:
        for item, incoming in joins.items():
            if len(incoming) == 1 and len(carried[item]) == 2:
                track.union(*carried[item])
    gaps: dict[tuple[int, int], float] = {}
    for earlier, items, joins in zip([list[Hashable](), *order], order, left, strict=False):
        crossing = [(earlier.index(b), n, i) for n, it in enumerate(items) for b, i in joins[it]]
        for pair in pairwise(track[i] for *_, i in sorted(crossing)):
            gaps.setdefault(pair, 1)
        for upper, lower in pairwise(items):
            gap = 2 if upright.has_edge(upper, lower) else 1
            for pair in ((track[a], track[b]) for a in carried[upper] for b in carried[lower]):
                gaps[pair] = max(gap, gaps.get(pair, 0))
    level = {i for each in carried.values() for i in each}
    try:
        # Packed upwards and packed downwards; halfway between the two is centred.
        high = _packed({track[i] for i in level}, gaps)
        low = _packed(set(high), {(b, a): gap for (a, b), gap in gaps.items()})
    except CycleError:
        return None
    return {i: (high[track[i]] - low[track[i]]) / 2 for i in level}


def _orders(
    left: list, upright: nx.Graph, done: list[list], tries: Iterator[int]
) -> Iterator[list]:
    """Orders from top to bottom, column after column, in which no links cross."""
    if len(done) == len(left):
        yield done
        return
    items = left[len(done)]
    spans = {item: [done[-1].index(before) for before, _ in items[item]] for item in items}

    def extend(placed: list) -> Iterator[list]:
        if len(placed) == len(items):
            yield from _orders(left, upright, [*done, placed], tries)
        rest = [item for item in items if item not in placed]
        owed = (
            [other for other in upright.adj.get(placed[-1], ()) if other in rest] if placed else []
        )
        for item in (owed or rest) if len(owed) < 2 else []:
            others = [at for other in rest if other != item for at in spans[other]]
            if next(tries) < _TRIES and max(spans[item], default=0) <= min(others, default=np.inf):
                yield from extend([*placed, item])

    yield from extend([])


def _packed(links: set[int], gaps: Mapping[tuple[int, int], float]) -> dict[int, float]:
    above: dict[int, list[int]] = {link: [] for link in links}
    for upper, lower in gaps:
        above[lower].append(upper)
    row: dict[int, float] = {}
    for link in TopologicalSorter(above).static_order():
        row[link] = max((row[upper] + gaps[upper, link] for upper in above[link]), default=0)
    return row
