"""The minimal paths of a diagram, as a diagram of sets: counted cheaply, listed on request.

In a diagram of sets each route from the root to node 1 is one set: the variables at which it took
the high branch. Minimal cuts are the minimal paths of the dual.
"""

from collections.abc import Callable, Iterator

import numpy as np

from relkit.engine.builder import Builder, Nodes
from relkit.engine.diagram import FAILED, WORKS, Diagram
from relkit.engine.passes import fold, objects

_NO_SET, _EMPTY_SET = 0, 1


class _Families(Nodes):
    """Families of sets as nodes of one store, each with the number of its sets."""

    def __init__(self) -> None:
        super().__init__()
        self.count = [0, 1]
        self._without: dict[int, int] = {}

    def family(self, variable: int, low: int, high: int) -> int:
        """The sets of `low`, and those of `high` with the variable added."""
        if high == _NO_SET:
            return low
        node = self.node(variable, low, high)
        if node == len(self.count):
            self.count.append(self.count[low] + self.count[high])
        return node

    def without(self, first: int, second: int) -> int:
        """The sets of the first family that are not in the second."""
        variable, low, high, done = self.variable, self.low, self.high, self._without
        results: list[int] = []
        todo = [(first, second)]
        while todo:
            f, g = todo.pop()
            if f < 0:  # both halves are ready: ~f is their variable and g the pair's key
                up = results.pop()
                done[g] = results[-1] = self.family(~f, results[-1], up)
                if not len(done) & 0xFFFF:
                    self.check(len(done))
                continue
            while variable[g] < variable[f]:
                g = low[g]
            if f in (_NO_SET, g) or g == _NO_SET:
                results.append(_NO_SET if f == g else f)
            elif (key := f << 30 | g) in done:
                results.append(done[key])
            elif variable[f] == variable[g]:
                todo += (~variable[f], key), (high[f], high[g]), (low[f], low[g])
            else:
                todo += (~variable[f], key), (high[f], _NO_SET), (low[f], g)
        return results[0]


def minimal_sets(
    diagram: Diagram, max_size: int | None = None, watch: Callable[[int], None] | None = None
) -> Diagram:
    """The minimal sets of variables that make the diagram work.

    A node's minimal sets are those of its low child, and with its variable added, those of its
    high child that the low child lacks. No node has more than the root, so `watch`, which sees
    each node's count, can give up early.
    """
    depth = len(diagram.variables)
    level = np.repeat(np.arange(depth, -1, -1), np.diff([0, *diagram.starts]))
    smallest = np.zeros(len(diagram), np.int32)
    smallest[0] = depth + 1
    for _, nodes in diagram.levels():
        low, high = smallest[diagram.low[nodes]], smallest[diagram.high[nodes]]
        smallest[nodes] = np.minimum(low, high + 1)

    store = _Families()
    spent = int(max_size is not None)
    start = (diagram.root, depth if max_size is None else min(max_size, depth))
    found: dict[tuple[int, int], int] = {}
    todo = [start]
    while todo:
        node, room = task = todo.pop()
        if task in found:
            continue
        if smallest.item(node) > room or node < 2:
            found[task] = _EMPTY_SET if smallest.item(node) <= room else _NO_SET
            continue
        down, up = (diagram.low.item(node), room), (diagram.high.item(node), room - spent)
        if down not in found or up not in found:
            todo += task, down, up
            continue
        needs_it = store.without(found[up], found[down])
        found[task] = store.family(level.item(node), found[down], needs_it)
        if watch:
            watch(store.count[found[task]])
    return store.diagram(found[start]).renamed(diagram.variables[::-1])


def count(sets: Diagram) -> int:
    return int(fold(sets, objects(0, 1), lambda _, low, high: low + high))


def listed(sets: Diagram) -> Iterator[tuple[int, ...]]:
    variable = np.repeat([0, *sets.variables], np.diff([0, *sets.starts])).tolist()
    low, high = sets.low.tolist(), sets.high.tolist()
    todo: list[tuple[int, tuple[int, ...]]] = [(sets.root, ())]
    while todo:
        node, chosen = todo.pop()
        if node == _EMPTY_SET:
            yield chosen
        elif node != _NO_SET:
            todo += (low[node], chosen), (high[node], (*chosen, variable[node]))


def unions(sets: Diagram, variables: int) -> Iterator[Diagram]:
    """For each variable, the diagram of "some set that holds it has all its variables up"."""
    builder, order = Builder(), sets.variables[::-1]
    lows, highs = sets.low.tolist(), sets.high.tolist()
    levels = [
        (v, builder.element(order.index(v)), range(len(sets))[nodes]) for v, nodes in sets.levels()
    ]

    def either(low: int, element: int, high: int) -> int:
        return builder.join([low, builder.join([element, high], FAILED)], WORKS)

    any_set = [FAILED, WORKS]
    for _, element, nodes in levels:
        any_set += [either(any_set[lows[n]], element, any_set[highs[n]]) for n in nodes]
    for wanted in range(variables):
        holding = [FAILED, FAILED]
        for variable, element, nodes in levels:
            above = any_set if variable == wanted else holding
            holding += [either(holding[lows[n]], element, above[highs[n]]) for n in nodes]
        yield builder.diagram(holding[sets.root]).renamed(order)
