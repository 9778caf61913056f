"""The order in which frontier search meets a network's links and nodes.

The number of states grows exponentially with the frontier's width, so the order comes from the
graph's shape: several sweeps are tried and the narrowest is kept.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from relkit.engine.diagram import SIMULATE
from relkit.errors import TooLarge

WIDEST = 14  # a state is sixteen 4-bit fields, and two of a field's values are reserved

Neighbours = Mapping[int, Collection[int]]


@dataclass(frozen=True)
class Move:
    """One decision: on a link between two nodes, or on a node alone."""

    variable: int
    nodes: tuple[int, ...]
    entering: tuple[int, ...]  # nodes that join the frontier before the decision
    leaving: tuple[int, ...]  # nodes that are done with after it


@dataclass(frozen=True)
class Sweep:
    moves: list[Move]
    slot: dict[int, int]  # a node's place in the state, reused once it has left
    width: int


def plan(
    links: Sequence[tuple[int, int]], failing: Mapping[int, int], terminals: Sequence[int]
) -> Sweep | None:
    """A sweep over the links that can matter, or None if nothing could join the terminals.

    Link i is variable i, and `failing` gives the variables of the nodes that can fail.
    """
    neighbours = _useful_part(links, terminals)
    if not all(terminal in neighbours for terminal in terminals):
        return None
    far = _breadth_first(neighbours, terminals[0])[-1]
    starts = dict.fromkeys([*terminals[:2], far, _breadth_first(neighbours, far)[-1]])
    orders = [way(neighbours, start) for way in (_breadth_first, _greedy) for start in starts]
    order = min(orders, key=lambda order: _cost(neighbours, order))

    rank = {node: i for i, node in enumerate(order)}
    last = {node: max(rank[other] for other in neighbours[node]) for node in order}

    def turn(i: int) -> tuple[int, ...]:
        # A new node's links go first to the nodes that can then leave.
        early, late = sorted(links[i], key=rank.__getitem__)
        return rank[late], last[early] > rank[late], rank[early]

    useful = [i for i, (u, v) in enumerate(links) if u != v and u in rank and v in rank]
    decisions: list[tuple[int, tuple[int, ...]]] = []
    waiting = dict(failing)
    for i in sorted(useful, key=turn):
        decisions += [(waiting.pop(node), (node,)) for node in links[i] if node in waiting]
        decisions.append((i, links[i]))
    return _with_slots(decisions)


def _with_slots(decisions: list[tuple[int, tuple[int, ...]]]) -> Sweep:
    left = Counter(node for _, nodes in decisions for node in nodes)
    slot: dict[int, int] = {}
    free, moves = list(range(WIDEST)), []
    for variable, nodes in decisions:
        entering = tuple(node for node in nodes if node not in slot)
        if len(entering) > len(free):
            raise TooLarge(
                f"This network is too wide: a sweep across it must keep more than {WIDEST} nodes "
                f"in view at once. {SIMULATE}"
            )
        slot.update((node, heapq.heappop(free)) for node in entering)
        left.subtract(nodes)
        leaving = tuple(node for node in nodes if not left[node])
        for node in leaving:
            heapq.heappush(free, slot[node])
        moves.append(Move(variable, nodes, entering, leaving))
    return Sweep(moves, slot, max(slot.values()) + 1)


def _useful_part(links: Iterable[tuple[int, int]], terminals: Sequence[int]) -> Neighbours:
    """The first terminal's part of the graph, without its dead ends."""
    neighbours: dict[int, dict[int, None]] = defaultdict(dict)
    for u, v in links:
        if u != v:
            neighbours[u][v] = neighbours[v][u] = None
    kept, ends = set(terminals), list(neighbours)
    while ends:
        if len(neighbours[end := ends.pop()]) == 1 and end not in kept:
            other, _ = neighbours[end].popitem()
            del neighbours[other][end]
            ends.append(other)
    return {node: neighbours[node] for node in _breadth_first(neighbours, terminals[0])}


def _breadth_first(neighbours: Neighbours, start: int) -> list[int]:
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


def _cost(neighbours: Neighbours, order: Sequence[int]) -> int:
    """A rough count of the states that this order of nodes would bring."""
    rank = {node: i for i, node in enumerate(order)}
    change = [0] * len(order)
    for node, i in rank.items():
        change[i] += 1
        change[max(i, *(rank[other] for other in neighbours[node]))] -= 1
    return sum(4 ** min(width, 2 * WIDEST) for width in accumulate(change))
