"""A system: which sets of working elements keep it working."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy

from relkit.engine.diagram import Diagram
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.structure import arithmetic, data, shapes
from relkit.structure.compiling import same_function
from relkit.structure.inside import Inside, Sets
from relkit.structure.shapes import ALWAYS, NEVER, Shape
from relkit.structure.states import working
from relkit.structure.writing import describe
from relkit.working.pictures import Drawing, FaultTree, Pictured
from relkit.working.text import braces
from relkit.working.typeset import Q, R, indexed
from relkit.working.values import Value

Names = str | Iterable[str]


class System(Pictured):
    """An immutable monotone function of named elements. Probabilities are not part of it.

    Make one with `series`, `parallel`, `k_of_n`, `weighted`, `parse`, `from_paths`, `from_cuts`,
    `network` or `fault_tree`. The same name twice is the same element.

    >>> system = rk.parse("(A & B) | (A & C)")
    >>> system.minimal_cuts()
    {A}, {B, C}
    >>> system.reliability()
    -R**3 + 2*R**2
    """

    def __init__(self, shape: Shape, elements: Iterable[str] = ()) -> None:
        self._inside = Inside(shape, elements)

    @property
    def elements(self) -> tuple[str, ...]:
        """The names, with A2 before A10.

        >>> rk.parse("A10 & (A2 | A10)").elements
        ('A2', 'A10')
        """
        return self._inside.elements

    def works(self, up: Names) -> bool:
        """Whether the system works when exactly these elements do.

        >>> rk.parse("A & (B | C)").works({"A", "C"})
        True
        """
        alive = data.chosen(up, self.elements)
        states = {name: np.array([name in alive]) for name in self.elements}
        return bool(working(self._inside.shape, states, 1)[0])

    def given(self, up: Names = (), down: Names = ()) -> "System":
        """The system of the other elements, once these are known to work or to have failed.

        >>> rk.parse("A & (B | C)").given(down="B").minimal_paths()
        {A, C}
        """
        good, bad = data.chosen(up, self.elements), data.chosen(down, self.elements)
        if both := good & bad:
            raise RelkitError(say("{names} cannot be both up and down.", names=braces(both)))
        fixed = dict.fromkeys(good, ALWAYS) | dict.fromkeys(bad, NEVER)
        return System(shapes.substitute(self._inside.shape, fixed), self._inside.names - good - bad)

    def dual(self) -> "System":
        """The system whose paths are this one's cuts.

        >>> rk.parse("A & B").dual().minimal_paths()
        {A}, {B}
        """
        return System(shapes.dual(self._inside.shape), self._inside.names)

    def equivalent(self, other: "System") -> bool:
        """Whether both have the same structure function, however they were built.

        >>> rk.parse("A & (B | C)").equivalent(rk.parse("(A & B) | (A & C)"))
        True
        """
        other = as_system(other)
        return same_function(
            self._inside.diagram, self.elements, inside(other).diagram, other.elements
        )

    def minimal_paths(self, max_size: int | None = None) -> Sets:
        """The sets whose working keeps the system working, with no element to spare.

        They are frozensets of at most `max_size` elements, by size and then by name.

        >>> rk.parse("A & (B | C)").minimal_paths()
        {A, B}, {A, C}
        """
        return self._inside.listed("paths", max_size)

    def minimal_cuts(self, max_size: int | None = None) -> Sets:
        """The sets whose failure fails the system, with no element to spare.

        They are frozensets of at most `max_size` elements, by size and then by name.

        >>> rk.examples.bridge().minimal_cuts(max_size=2)
        {A, B}, {C, D}
        """
        return self._inside.listed("cuts", max_size)

    def count_paths(self) -> int:
        """The number of minimal paths, found without listing them.

        >>> rk.k_of_n(2, *"ABCDE").count_paths()  # any two of five
        10
        """
        return self._inside.count("paths")

    def count_cuts(self) -> int:
        """The number of minimal cuts, found without listing them.

        >>> rk.k_of_n(2, *"ABCDE").count_cuts()  # any four of five
        5
        """
        return self._inside.count("cuts")

    def reliability(self, p: Any = R) -> Value:
        """The probability that the system works, when its elements work with probability p.

        `p` is one value or a mapping by name. Floats give a float, arrays an array, and whole
        numbers, fractions and symbols an exact result.

        >>> round(rk.parse("A | B").reliability({"A": 0.9, "B": 0.8}), 6)
        0.98
        """
        return self._probability(self._inside.diagram, p, "p")

    def unreliability(self, q: Any = Q) -> Value:
        """The probability that it has failed, when they have with probability q.

        `q` is given like p in `reliability`. The result keeps its digits when it is tiny.

        >>> f"{rk.parse('A | B').unreliability(1e-12):.3g}"
        '1e-24'
        """
        return self._probability(self._inside.diagram.dual, q, "q")

    def symbols(self, letter: str = "R") -> dict[str, sympy.Symbol]:
        """A symbol for each element: pass them as p for the general formula.

        >>> system = rk.parse("A & B")
        >>> system.reliability(system.symbols())
        R_A*R_B
        """
        return {name: indexed(letter, name) for name in self.elements}

    def __and__(self, other: "System | str") -> "System":
        return joined(2, [self, other])

    def __or__(self, other: "System | str") -> "System":
        return joined(1, [self, other])

    def __rand__(self, other: str) -> "System":
        return joined(2, [other, self])

    def __ror__(self, other: str) -> "System":
        return joined(1, [other, self])

    def __str__(self) -> str:
        return describe(shapes.unnamed(self._inside.shape))

    def __repr__(self) -> str:
        return f"<System {self}>"

    def _picture(
        self, down: frozenset[str] = frozenset(), highlight: frozenset[str] = frozenset()
    ) -> Drawing | FaultTree:
        kind = FaultTree if shapes.gate_name(self._inside.shape) else Drawing
        return kind(self, down, highlight)

    def _probability(self, diagram: Diagram, given: Any, what: str) -> Value:
        if not self.elements and not hasattr(given, "items"):
            return data.like(diagram.root, data.checked(given, what, data.PROBABILITY))
        values = data.probabilities(given, self.elements, what)
        return arithmetic.probability(diagram, list(values.values()))


def inside(system: System) -> Inside:
    """The package's way in to a system's shape and diagrams."""
    return as_system(system)._inside  # noqa: SLF001


def as_system(system: object) -> System:
    """Insist on a System, for a clear message where a method is handed something else."""
    if not isinstance(system, System):
        wrong = say("A System is needed here, not {kind}.", kind=type(system).__name__)
        hint = say("It comes first.")
        if isinstance(system, str):
            hint = say("rk.parse(text) makes one from the notation.")
        raise RelkitError(f"{wrong} {hint}")
    return system


def as_part(part: object) -> System:
    """A system, or a name as the system of that one element."""
    return part if isinstance(part, System) else System(data.name_of(part))


def joined(need: int, parts: Iterable[object]) -> System:
    """The system that works when at least `need` of the parts do."""
    systems = [as_part(part) for part in parts]
    names = frozenset().union(*(inside(system).names for system in systems))
    return System(shapes.vote(need, [inside(system).shape for system in systems]), names)
