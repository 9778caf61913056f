"""Combining diagrams that may share variables, one node at a time and without recursion."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import numpy.ma  # np.unique would load it during the first answer

from relkit.engine.diagram import FAILED, SIMULATE, WORKS, Diagram
from relkit.errors import limits

_BOTTOM = 1 << 30


class OverBudget(Exception):
    pass


class Nodes:
    """A growing store of nodes, none of them twice. Variable 0 is at the top."""

    def __init__(self) -> None:
        self.variable = [_BOTTOM, _BOTTOM]
        self.low = [FAILED, WORKS]
        self.high = [FAILED, WORKS]
        self._known: dict[int, int] = {}

    def node(self, variable: int, low: int, high: int) -> int:
        key = (variable << 30 | low) << 30 | high
        node = self._known.setdefault(key, fresh := len(self.low))
        if node == fresh:
            self.variable.append(variable)
            self.low.append(low)
            self.high.append(high)
        return node

    def check(self, size: int) -> None:
        limits.check(
            "combined_nodes",
            size,
            "This system's decision diagram keeps growing",
            SIMULATE,
        )

    def diagram(self, root: int) -> Diagram:
        """The nodes under `root`, sorted into levels."""
        variable, low, high = (np.array(each) for each in (self.variable, self.low, self.high))
        reached = np.zeros(len(low), bool)
        fresh = np.array([FAILED, WORKS, root])
        while len(fresh):
            reached[fresh] = True
            children = np.concatenate([low[fresh], high[fresh]])
            fresh = np.unique(children[~reached[children]])
        kept = np.flatnonzero(reached)
        kept = kept[np.argsort(-variable[kept], kind="stable")]
        new = np.zeros(len(low), np.int32)
        new[kept] = np.arange(len(kept))
        starts = (np.flatnonzero(np.diff(variable[kept])) + 1).tolist()
        variables = variable[kept[starts]].tolist()
        bounds = [*starts, len(kept)]
        return Diagram(variables, bounds, new[low[kept]], new[high[kept]], int(new[root]))


class Builder(Nodes):
    """Monotone functions as nodes of one store. Equal functions are the same node."""

    def __init__(self) -> None:
        super().__init__()
        self.budget = math.inf  # of pairs joined; with a larger one, work resumes where it stopped
        self._joined: list[dict[int, int]] = [{}, {}]  # in series, and in parallel

    def element(self, variable: int) -> int:
        return self.node(variable, FAILED, WORKS)

    def join(self, parts: Iterable[int], decisive: int) -> int:
        """Parts in series (one FAILED part is `decisive`) or in parallel (one that WORKS is)."""
        result = 1 - decisive
        # From the bottom up, so that a part that shares nothing is walked only once.
        for part in sorted(parts, key=self.variable.__getitem__, reverse=True):
            result = self._pair(part, result, decisive)
        return result

    def compose(self, outer: Diagram, parts: Sequence[int]) -> int:
        """The function `outer` with its variable i replaced by the function `parts[i]`."""
        self.check(len(outer))
        new, lows, highs = [FAILED, WORKS], outer.low.tolist(), outer.high.tolist()
        for variable, nodes in outer.levels():
            part = parts[variable]
            top, plain = self.variable[part], (self.low[part], self.high[part]) == (FAILED, WORKS)
            for old_low, old_high in zip(lows[nodes], highs[nodes], strict=True):
                low, high = new[old_low], new[old_high]
                if plain and low != high and top < min(self.variable[low], self.variable[high]):
                    new.append(self.node(top, low, high))
                else:  # monotone, so low implies high and no negation is needed
                    new.append(self._pair(self._pair(part, high, FAILED), low, WORKS))
        return new[outer.root]

    def _pair(self, f: int, g: int, decisive: int) -> int:
        """Decompose both functions on their top variable, and join the halves.

        This is a recursion with a stack of its own. An entry is a pair's key and top variable,
        with the high halves that wait their turn, or else the low half's result and -1.
        """
        variable, low, high, node = self.variable, self.low, self.high, self.node
        done = self._joined[decisive]
        stack: list[tuple[int, int, int, int]] = []
        while True:
            if f > g:
                f, g = g, f
            if f < 2 or f == g:
                result = f if f == decisive else g
            elif (result := done.get(key := f << 30 | g, -1)) < 0:
                if variable[f] == variable[g]:
                    stack.append((key, variable[f], high[f], high[g]))
                    f, g = low[f], low[g]
                elif variable[f] < variable[g]:
                    stack.append((key, variable[f], high[f], g))
                    f = low[f]
                else:
                    stack.append((key, variable[g], f, high[g]))
                    g = low[g]
                continue
            while stack:
                key, top, f, g = stack.pop()
                if g >= 0:
                    stack.append((key, top, result, -1))
                    break
                result = done[key] = result if f == result else node(top, f, result)
                if not len(done) & 0xFFF:
                    self._check_work()
            else:
                return result

    def _check_work(self) -> None:
        self.check(work := sum(map(len, self._joined)))
        if work > self.budget:
            raise OverBudget
