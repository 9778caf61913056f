"""A decision diagram, stored so that numpy can work on a whole level at a time.

A node asks whether one variable is up, and leads to its `high` child if so and to its `low` child
if not. Nodes 0 and 1 are the answers "failed" and "works". The others are numbered from the bottom
up, level by level, so a level is a slice of the arrays and children come before their parents.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relkit.errors import limits
from relkit.messages import phrase, say

Array = NDArray[Any]
FAILED, WORKS = 0, 1
_SINGLE = np.array([FAILED, WORKS, FAILED]), np.array([FAILED, WORKS, WORKS])
SIMULATE = phrase(
    "Estimate its reliability with rk.simulate(system, p, samples), or, if its paths and cuts are "
    "few, bracket it with rk.bounds."
)


@dataclass(frozen=True, eq=False)
class Diagram:
    variables: Sequence[int]  # of each level, from the bottom up
    starts: Sequence[int]  # level i holds the nodes starts[i] to starts[i + 1] - 1
    low: Array
    high: Array
    root: int

    @classmethod
    def stack(cls, levels: Sequence[tuple[int, Array, Array]], root: int) -> "Diagram":
        """Join levels given from the bottom up as (variable, low, high)."""
        levels = [level for level in levels if len(level[1])]
        answers = np.array([FAILED, WORKS], np.int32)
        return cls(
            [variable for variable, _, _ in levels],
            np.cumsum([2] + [len(low) for _, low, _ in levels]).tolist(),
            np.concatenate([answers] + [low for _, low, _ in levels], dtype=np.int32),
            np.concatenate([answers] + [high for _, _, high in levels], dtype=np.int32),
            root,
        )

    def __len__(self) -> int:
        return len(self.low)

    def levels(self) -> Iterator[tuple[int, slice]]:
        """Each level's variable and nodes, from the bottom up."""
        for i, variable in enumerate(self.variables):
            yield variable, slice(self.starts[i], self.starts[i + 1])

    def renamed(self, variables: Sequence[int] | Mapping[int, int]) -> "Diagram":
        return replace(self, variables=[variables[old] for old in self.variables])

    @cached_property
    def dual(self) -> "Diagram":
        """The diagram with up and down exchanged, in the variables and in the answer."""

        def swap(nodes: Array) -> Array:
            swapped = nodes ^ (nodes < 2)
            swapped[:2] = FAILED, WORKS
            return swapped

        root = self.root ^ (self.root < 2)
        return replace(self, low=swap(self.high), high=swap(self.low), root=root)

    def given(self, fixed: Mapping[int, bool]) -> "Diagram":
        """The diagram with some variables fixed as up or down."""
        low, high = self.low.copy(), self.high.copy()
        for variable, nodes in self.levels():
            if variable in fixed:
                low[nodes] = high[nodes] = (high if fixed[variable] else low)[nodes]
        return replace(self, low=low, high=high).reduced

    def expanded(self, modules: Mapping[int, "Diagram"]) -> "Diagram":
        """The diagram with some variables replaced by diagrams over variables of their own.

        Each node of such a variable becomes a copy of the module, which ends in its two children.
        """
        new = np.arange(len(self), dtype=np.int32)
        levels, count = [], 2
        for variable, nodes in self.levels():
            module = modules.get(variable) or Diagram([variable], [2, 3], _SINGLE[0], _SINGLE[1], 2)
            copies = nodes.stop - nodes.start
            size = (len(module) - 2) * copies
            limits.check(
                "nodes", count + size, say("This system's diagram is too big"), say(SIMULATE)
            )
            # Row i says where each copy has the module's node i.
            own = np.arange(count, count + size, dtype=np.int32).reshape(-1, copies)
            place = np.concatenate([[new[self.low[nodes]], new[self.high[nodes]]], own])
            for inner, rows in module.levels():
                levels.append(
                    (inner, place[module.low[rows]].ravel(), place[module.high[rows]].ravel())
                )
            new[nodes], count = place[module.root], count + size
        return Diagram.stack(levels, int(new[self.root]))

    @cached_property
    def reduced(self) -> "Diagram":
        """The same function with no unreachable node, no idle question and no node twice."""
        reached = np.zeros(len(self), bool)
        reached[self.root] = True
        for _, nodes in reversed(list(self.levels())):
            for children in (self.low, self.high):
                reached[children[nodes][reached[nodes]]] = True

        new = np.arange(len(self), dtype=np.int64)  # room for two nodes in one number
        levels, count = [], 2
        for variable, nodes in self.levels():
            low, high = new[self.low[nodes]], new[self.high[nodes]]
            asks = reached[nodes] & (low != high)
            pairs, which = np.unique(low[asks] << 32 | high[asks], return_inverse=True)
            low[asks] = count + which
            new[nodes] = low
            levels.append((variable, pairs >> 32, pairs & 0xFFFFFFFF))
            count += len(pairs)
        return Diagram.stack(levels, int(new[self.root]))

    @cached_property
    def window(self) -> int:
        """How many nodes' values a pass from the bottom up must hold at once."""
        if not self.variables:
            return 1
        # Read without a sign, the two answers come out as huge, and so are never the oldest.
        inner = ((child - 2).view(np.uint32) for child in (self.low, self.high))
        oldest = np.minimum(*(np.minimum.reduceat(x, self.starts[:-1]) for x in inner))
        oldest = oldest.astype(np.int64) + 2
        return int((self.starts[1:] - np.minimum(oldest, self.starts[:-1])).max())
