"""Orders of a graph's nodes that keep the frontier narrow: quick ones, and a search."""

import heapq
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate

import numpy as np

Neighbours = Mapping[int, Collection[int]]

_GROWTH = 4.0  # each node on the frontier multiplies the states by about this
_AHEAD = 30  # a search expects a frontier to keep its width for this many nodes


def quick_orders(neighbours: Neighbours, terminals: Sequence[int]) -> list[list[int]]:
    """Two ways across the graph, each from the terminals and from its far ends."""
    far = breadth_first(neighbours, terminals[0])[-1]
    starts = dict.fromkeys([*terminals[:2], far, breadth_first(neighbours, far)[-1]])
    return [way(neighbours, start) for way in (breadth_first, _greedy) for start in starts]


def breadth_first(neighbours: Neighbours, start: int) -> list[int]:
    order, seen = [start], {start}
    for node in order:
        fresh = [other for other in neighbours[node] if other not in seen]
        order += sorted(fresh, key=lambda other: len(neighbours[other]))
        seen.update(fresh)
    return order


def _greedy(neighbours: Neighbours, start: int) -> list[int]:
    """Always take the node that widens the frontier least; of equals, the one met first."""
    open_links = {node: len(others) for node, others in neighbours.items()}
    frees: Counter[int] = Counter()  # how many frontier nodes wait for this node alone
    met, order = {start: 0}, dict[int, None]()
    queue = [(0, 0, start)]
    while queue:
        node = heapq.heappop(queue)[-1]
        if node in order:
            continue
        order[node] = None
        changed = list(neighbours[node])
        for other in neighbours[node]:
            open_links[other] -= 1
        for placed in (node, *neighbours[node]):
            if placed in order and open_links[placed] == 1:
                changed.append(next(other for other in neighbours[placed] if other not in order))
                frees[changed[-1]] += 1
        for other in changed:
            if other not in order:
                growth = (open_links[other] > 0) - frees[other]
                heapq.heappush(queue, (growth, met.setdefault(other, len(met)), other))
    return list(order)


def cost(neighbours: Neighbours, order: Sequence[int], burden: Mapping[int, float]) -> float:
    """A rough measure of the states that this order of nodes would bring.

    A node's `burden` adds to the frontier's width from the node's turn to the end.
    """
    rank = {node: i for i, node in enumerate(order)}
    change = [burden.get(node, 0) for node in order]
    for node, i in rank.items():
        change[i] += 1
        change[max(i, *(rank[other] for other in neighbours[node]))] -= 1
    return sum(_GROWTH ** min(width, 100) for width in accumulate(change))


def beam_search(
    neighbours: Neighbours, burden: Mapping[int, float], beam: int, widest: int
) -> list[int] | None:
    """Grow many orders a node at a time, and keep the `beam` best. None if all get too wide.

    In the tables, a row is an order so far and a column is a node.
    """
    nodes = list(neighbours)
    column = {node: i for i, node in enumerate(nodes)}
    columns = np.arange(len(nodes), dtype=np.int16)
    linked = np.zeros((len(nodes), len(nodes)), np.int8)
    for node, others in neighbours.items():
        linked[column[node], [column[other] for other in others]] = 1
    degree = linked.sum(axis=1, dtype=np.int16)
    burdens = np.array([burden.get(node, 0) for node in nodes])
    tags = np.random.default_rng(beam).integers(2**48, size=len(nodes), dtype=np.int64)

    placed = np.zeros((1, len(nodes)), bool)
    open_links = degree[None]
    width, carried, spent = np.zeros((3, 1))
    tag = np.zeros(1, np.int64)  # the same for orders that have placed the same nodes
    history = []
    for step in range(len(nodes)):
        touched = (open_links < degree) | (step == 0)
        row, new = np.divmod(np.flatnonzero(touched & ~placed), len(nodes))
        # A placed node with one open link leaves the frontier when that neighbour is placed.
        frees = np.zeros(placed.shape, np.int8)
        rows, waiting = np.divmod(np.flatnonzero(placed & (open_links == 1)), len(nodes))
        np.add.at(frees, (rows, (linked[waiting] > placed[rows]).argmax(axis=1)), 1)

        width = width[row] + (open_links[row, new] > 0) - frees[row, new]
        carried = carried[row] + burdens[new]
        states = _GROWTH ** (width + carried)
        spent, tag = spent[row] + states, tag[row] + tags[new]
        ranked = np.argsort(spent + _AHEAD * states, kind="stable")
        ranked = ranked[width[ranked] < widest]
        _, firsts = np.unique(tag[ranked], return_index=True)
        kept = ranked[np.sort(firsts)[:beam]]
        if not len(kept):
            return None

        row, new = row[kept], new[kept]
        width, carried, spent, tag = width[kept], carried[kept], spent[kept], tag[kept]
        placed = placed[row] | (columns == new[:, None])
        open_links = open_links[row] - linked[new]
        history.append((row, new))

    order, best = [], 0
    for row, new in reversed(history):
        order.append(nodes[new[best]])
        best = row[best]
    return order[::-1]
