"""Combining diagrams that may share variables, in plain Python. Hard cases go to `hard.py`."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
import numpy.ma  # np.unique would load it during the first answer

from relkit.engine.diagram import FAILED, SIMULATE, WORKS, Array, Diagram
from relkit.errors import limits
from relkit.messages import say

T = TypeVar("T")
Function = Any  # whatever a builder knows a function by; equal functions compare equal
BOTTOM = sys.maxsize  # the variable of FAILED and WORKS, which lie below every question
EASY = 2_000  # steps; more would take longer than starting oxidd does
_DEEPEST = 200  # calls within calls, well short of Python's limit


class OverBudget(Exception):
    """The work has stopped, and a builder with more room can take it up."""


def check_growth(size: float) -> None:
    if size > limits.combined_nodes:  # this runs for every node, so nothing is said until then
        what = say("This system's decision diagram keeps growing")
        limits.check("combined_nodes", size, what, say(SIMULATE))


def in_levels(variable: Array, low: Array, high: Array, root: int) -> Diagram:
    """The diagram of nodes that are given in any order, after FAILED and WORKS."""
    order = np.argsort(-variable, kind="stable")
    new = np.empty(len(order), np.int32)
    new[order] = np.arange(len(order))
    starts = (np.flatnonzero(np.diff(variable[order])) + 1).tolist()
    variables = variable[order[starts]].tolist()
    bounds = [*starts, len(order)]
    return Diagram(variables, bounds, new[low[order]], new[high[order]], int(new[root]))


class Nodes:
    """A growing store of nodes, none of them twice. Variable 0 is at the top."""

    def __init__(self) -> None:
        self.variable = [BOTTOM, BOTTOM]
        self.low = [FAILED, WORKS]
        self.high = [FAILED, WORKS]
        self._known: dict[tuple[int, int, int], int] = {}

    def node(self, variable: int, low: int, high: int) -> int:
        node = self._known.setdefault((variable, low, high), len(self.low))
        if node == len(self.low):
            self.variable.append(variable)
            self.low.append(low)
            self.high.append(high)
        return node

    def diagram(self, root: int) -> Diagram:
        """The nodes under `root`, sorted into levels."""
        variable, low, high = (np.array(each) for each in (self.variable, self.low, self.high))
        reached = np.zeros(len(low), bool)
        fresh = np.array([FAILED, WORKS, root])
        while len(fresh):
            reached[fresh] = True
            children = np.concatenate([low[fresh], high[fresh]])
            fresh = np.unique(children[~reached[children]])
        new = np.cumsum(reached) - 1
        return in_levels(variable[reached], new[low[reached]], new[high[reached]], new[root])


class Builder(ABC):
    """Monotone functions of numbered variables, of which 0 is asked first."""

    failed: Function
    works: Function

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of nodes made so far."""

    @abstractmethod
    def element(self, variable: int) -> Function: ...

    @abstractmethod
    def top(self, function: Function) -> int:
        """The first variable that the function asks about."""

    @abstractmethod
    def both(self, first: Function, second: Function) -> Function: ...

    @abstractmethod
    def either(self, first: Function, second: Function) -> Function: ...

    @abstractmethod
    def choice(self, part: Function, low: Function, high: Function) -> Function:
        """`high` if the part works and `low` if not, where `low` implies `high`."""

    @abstractmethod
    def diagram(self, function: Function) -> Diagram: ...

    def run(self, work: Callable[[], T]) -> T:
        """Do work that joins this builder's functions."""
        return work()

    def join(self, parts: Iterable[Function], in_series: bool) -> Function:
        """Parts in series, or else in parallel."""
        pair = self.both if in_series else self.either
        result = self.works if in_series else self.failed
        # From the bottom up, so that a part that shares nothing is walked only once.
        for part in sorted(parts, key=self.top, reverse=True):
            result = pair(part, result)
        return result

    def compose(self, outer: Diagram, parts: Sequence[Function]) -> Function:
        """The function `outer` with its variable i replaced by the function `parts[i]`."""
        check_growth(len(outer))
        new = [self.failed, self.works]
        for variable, nodes in outer.levels():
            for low, high in zip(
                outer.low[nodes].tolist(), outer.high[nodes].tolist(), strict=True
            ):
                new.append(self.choice(parts[variable], new[low], new[high]))
        return new[outer.root]


class PlainBuilder(Builder):
    """The textbook's recursion. A function is a node. Past classroom size it raises OverBudget."""

    failed, works = FAILED, WORKS

    def __init__(self) -> None:
        self._nodes = Nodes()
        self._joined: dict[tuple[int, int, int], int] = {}

    @property
    def size(self) -> int:
        return len(self._nodes.low)

    def element(self, variable: int) -> int:
        return self._nodes.node(variable, FAILED, WORKS)

    def top(self, function: int) -> int:
        return self._nodes.variable[function]

    def both(self, first: int, second: int) -> int:
        return self._pair(first, second, decisive=FAILED)

    def either(self, first: int, second: int) -> int:
        return self._pair(first, second, decisive=WORKS)

    def choice(self, part: int, low: int, high: int) -> int:
        return self.either(low, self.both(part, high))

    def diagram(self, function: int) -> Diagram:
        return self._nodes.diagram(function)

    def _pair(self, first: int, second: int, decisive: int, depth: int = 0) -> int:
        """Decompose both functions on their top variable, and join the halves."""
        first, second = sorted((first, second))
        if first == decisive:
            return first
        if first in (FAILED, WORKS, second):
            return second
        key = first, second, decisive
        if key not in self._joined:
            self._check(len(self._joined), depth)
            top = min(self.top(first), self.top(second))
            first_low, first_high = self._halves(first, top)
            second_low, second_high = self._halves(second, top)
            low = self._pair(first_low, second_low, decisive, depth + 1)
            high = self._pair(first_high, second_high, decisive, depth + 1)
            self._joined[key] = low if low == high else self._nodes.node(top, low, high)
        return self._joined[key]

    def _check(self, steps: int, depth: int) -> None:
        check_growth(steps)
        if steps > EASY or depth > _DEEPEST:
            raise OverBudget

    def _halves(self, function: int, variable: int) -> tuple[int, int]:
        """The function with the variable down, and with it up."""
        if self.top(function) != variable:
            return function, function
        return self._nodes.low[function], self._nodes.high[function]
