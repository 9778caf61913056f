"""Events as tables over all the states of the elements, so that any claim can be worked out."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from relkit.engine.diagram import Array
from relkit.errors import limits
from relkit.messages import say
from relkit.structure import shapes
from relkit.structure.states import working
from relkit.structure.system import System, inside
from relkit.working.text import by_name


class Case(NamedTuple):
    """Elements that are known to be up, and those known to be down."""

    up: frozenset[str] = frozenset()
    down: frozenset[str] = frozenset()

    @property
    def pivots(self) -> frozenset[str]:
        return self.up | self.down

    def within(self, other: "Case") -> bool:
        return other.up <= self.up and other.down <= self.down

    def joined(self, other: "Case") -> "Case":
        return Case(self.up | other.up, self.down | other.down)

    def turned(self, names: Collection[str]) -> "Case":
        return Case(self.up ^ frozenset(names), self.down ^ frozenset(names))

    def __str__(self) -> str:
        return ", ".join(
            say("{name} up", name=name) if name in self.up else say("{name} down", name=name)
            for name in sorted(self.pivots, key=by_name)
        )


class States:
    """In state number s, element i is up if bit i of s is set."""

    def __init__(self, system: System, p: Mapping[str, Array]) -> None:
        self.system, self.elements, self.p = system, system.elements, p
        limits.check(
            "working_elements",
            len(self.elements),
            say("The system has too many elements for its working to be checked"),
            say("Check a part of it."),
        )
        self._numbers = np.arange(2 ** len(self.elements), dtype=np.int32)
        self._bit = {name: 1 << i for i, name in enumerate(self.elements)}
        self.up = {name: self._numbers & bit > 0 for name, bit in self._bit.items()}
        self.works = self.table(inside(system).shape)
        self.is_fault_tree = bool(shapes.gate_name(inside(system).shape))

    def table(self, shape: shapes.Shape) -> Array:
        return working(shape, self.up, len(self._numbers))

    @cached_property
    def gates(self) -> dict[str, Array]:
        """Where each named gate has not failed, inputs first."""
        parts = shapes.walk(inside(self.system).shape)
        return {name: self.table(part) for part in parts if (name := shapes.gate_name(part))}

    def of(self, case: Case) -> Array:
        return self._numbers & self._bits(case.pivots) == self._bits(case.up)

    def given(self, table: Array, case: Case) -> Array:
        """The same event, with the case's elements held as they are in it."""
        return table[self._numbers & ~self._bits(case.down) | self._bits(case.up)]

    def chance(self, table: Array, p: Mapping[str, Any] | None = None) -> Array:
        """A state's weight is that of its low half times that of its high half."""
        low, high = self._weights if p is None else self._halves(p)
        return ((table.reshape(len(high), len(low)) @ low) * high).sum(axis=0)

    @cached_property
    def _weights(self) -> tuple[Array, Array]:
        return self._halves(self.p)

    def _halves(self, p: Mapping[str, Any]) -> tuple[Array, Array]:
        def weights(names: Collection[str]) -> Array:
            found = np.ones((1, max(map(np.size, p.values()), default=1)))
            for name in names:
                found = np.concatenate([found * (1 - p[name]), found * p[name]])
            return found

        middle = len(self.elements) // 2
        return weights(self.elements[:middle]), weights(self.elements[middle:])

    def _bits(self, names: Collection[str]) -> int:
        return sum(self._bit[name] for name in names)
