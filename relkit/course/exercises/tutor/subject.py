"""What a working is about: a system, its data, and the points at which formulas are compared.

A student may write with their own numbers, in R for equal elements, or in t. Each of those is a
world, with points of its own. Every value is an array over the points of all the worlds, NaN
where it has no meaning, and a line holds if it does so throughout one world.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
import sympy

from relkit.course.exercises.judges import Judge
from relkit.course.exercises.judges.formulas import R_POINTS
from relkit.course.exercises.tutor.states import States
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.structure import data
from relkit.structure.system import System
from relkit.working.symbols import symbol
from relkit.working.typeset import R, plain, t

STEP = 0.05  # of ln t, between the points of the world in t
Survival = Callable[[Any], Mapping[str, Any]]  # each element's R at a time


class World(NamedTuple):
    p: Mapping[str, Any]
    names: Mapping[str, Any]
    is_stand_in: bool = False

    @property
    def size(self) -> int:
        return max(map(np.size, [0, *self.p.values(), *self.names.values()]))


@dataclass
class Subject:
    """The first world is the one that is asked about.

    Where `is_strict` is off, the question is about something else than this system as it stands,
    so a name such as R may be the student's own. `judge` knows the answer, where one is asked.
    """

    system: System | None
    worlds: Sequence[World]
    constants: Mapping[str, float] = field(default_factory=dict)
    survival: Survival | None = None
    is_strict: bool = True
    is_beyond: bool = False  # whether more is asked than the system's reliability
    judge: Judge | None = None
    answer: Any = None  # its values in the first world
    unit: str = ""
    hints: Sequence[str] = ()
    steps: Mapping[str, Any] = field(default_factory=dict)  # the lecturer's, in the first world
    stages: Sequence[tuple[Any, str, set[int]]] = ()  # their values and hints, and what each covers

    @property
    def sought(self) -> str:
        """Which quantity the system's chance of working is."""
        is_repaired = any(name.startswith("up_time") for name in self.constants)
        return "availability" if is_repaired and not self.survival else "reliability"

    @property
    def result(self) -> str:
        """As advice writes the system's result: A_s, where A is an element."""
        name = symbol(self.sought)
        return f"{name}_s" if name in self.p else name

    @cached_property
    def spans(self) -> list[slice]:
        ends = accumulate((world.size for world in self.worlds), initial=0)
        return [slice(*each) for each in pairwise(ends)]

    def spread(self, by_world: Sequence[Any]) -> Array:
        pairs = zip(by_world, self.worlds, strict=True)
        return np.concatenate([np.broadcast_to(np.asarray(x, float), w.size) for x, w in pairs])

    def only_first(self, values: Any) -> Array:
        return self.spread([values, *[np.nan] * (len(self.worlds) - 1)])

    @cached_property
    def p(self) -> dict[str, Array]:
        names = self.system.elements if self.system else ()
        return {name: self.spread([world.p[name] for world in self.worlds]) for name in names}

    @cached_property
    def states(self) -> States | None:
        return States(self.system, self.p) if self.system else None

    @cached_property
    def data(self) -> dict[str, Any]:
        names = {name for world in self.worlds for name in world.names}
        varying = {x: self.spread([w.names.get(x, np.nan) for w in self.worlds]) for x in names}
        return {**self.constants, **varying}

    @cached_property
    def sums_of_rates(self) -> set[float]:
        """What may stand in an exponent without being rounded, unless there are too many."""
        sums = {0.0}
        for rate in filter(None, (self.constants.get(f"λ_{name}") for name in self.p)):
            sums |= {float(f"{each + rate:.12g}") for each in sums if len(sums) < 200}
        return sums - {0}

    @cached_property
    def alike(self) -> Array:
        """An element's reliability, in the worlds where all have the same."""
        rows = np.array(list(self.p.values()) or [self.only_first(np.nan)])
        return self.spread([_if_alike(rows[:, span]) for span in self.spans])

    @cached_property
    def in_time(self) -> slice | None:
        """The world whose points are the whole of time."""
        worlds = zip(self.spans, self.worlds, strict=True)
        return next((span for span, w in worlds if np.size(w.names.get("t", 0)) > 100), None)

    def area(self, curve: Any) -> tuple[float, float]:
        """The integral over all time, by the trapezoid rule in ln t, and how far out it may be."""
        times = self.data["t"][self.in_time]
        terms = STEP * times * np.broadcast_to(curve, self.data["t"].shape)[self.in_time]
        terms[np.abs(terms / times) < 1e-16] = 0  # what rounding has left of a far tail
        return float(terms.sum()), abs(float(terms.sum() - 2 * terms[::2].sum()))


def _if_alike(rows: Array) -> Any:
    return rows[0] if (rows == rows[0]).all() else np.nan


def in_r(system: System) -> World:
    return World(dict.fromkeys(system.elements, R_POINTS[1:]), {}, is_stand_in=True)


def over_time(survival: Survival) -> World:
    """From long before any element is likely to fail, until all surely have."""
    trial = np.exp(np.arange(-60.0, 90.0))
    with np.errstate(all="ignore"):
        curves = np.array(np.broadcast_arrays(trial, *survival(trial).values())[1:])
    first = np.argmax((curves < 0.9).any(axis=0)) - 30
    last = len(trial) - np.argmax((curves[:, ::-1] > 1e-30).any(axis=0))
    times = np.exp(np.arange(first - 60, last - 60, STEP))
    return World(survival(times), {"t": times})


def of_system(system: System, p: Any) -> Subject:
    """`p` is as for `reliability`, or else the elements' lifetimes."""
    given = list(p.values()) if isinstance(p, Mapping) else [p]
    if any(hasattr(x, "reliability") or hasattr(x, "sf") or _has_time(x) for x in given):
        return _of_lifetimes(system, p)
    values = data.probabilities(p, system.elements)
    if any(isinstance(each, np.ndarray) for each in values.values()):
        raise RelkitError(say("A working is checked for numbers or symbols, and not for arrays."))
    points = _points(values.values(), len(R_POINTS) - 1)
    p = {name: _at(value, points) for name, value in values.items()}
    world = World(p, {plain(symbol): each for symbol, each in points.items()})
    return Subject(system, [world] if set(values.values()) == {R} else [world, in_r(system)])


def _has_time(value: Any) -> bool:
    return isinstance(value, sympy.Basic) and value.has(t)


def _points(values: Any, count: int) -> dict[Any, Array]:
    """Each symbol has values of its own, so that one cannot stand in for another."""
    symbols = {s for value in values for s in getattr(value, "free_symbols", ())} - {t}
    random = np.random.default_rng(1)
    return {symbol: random.uniform(0.15, 0.95, count) for symbol in sorted(symbols, key=str)}


def _at(value: Any, points: Mapping[Any, Array]) -> Any:
    if not getattr(value, "free_symbols", None):
        return float(value)
    rows = zip(*points.values(), strict=True)
    return np.array([float(value.xreplace(dict(zip(points, row, strict=True)))) for row in rows])


def _of_lifetimes(system: System, given: Any) -> Subject:
    from relkit.ageing.laws import as_law

    laws = data.each(given, system.elements, say("The law"), as_law)
    points = _points([sympy.Tuple(*law.parameters) for law in laws.values()], 1)
    chosen = {symbol: float(each[0]) for symbol, each in points.items()}
    numeric = {
        law: as_law(law.formula.subs(chosen), "") if law.parameters else law
        for law in set(laws.values())
    }
    constants = {plain(symbol): value for symbol, value in chosen.items()}
    forms = {name: numeric[law].as_weibull() for name, law in laws.items()}
    rates = {name: float(form[0]) for name, form in forms.items() if form and float(form[1]) == 1}
    if len(rates) == len(laws):
        constants = by_element("λ", rates) | constants

    def survival(time: Any) -> dict[str, Any]:
        values = {law: each.reliability(time) for law, each in numeric.items()}
        return {name: np.asarray(values[law], float) for name, law in laws.items()}

    return Subject(system, [over_time(survival), in_r(system)], constants, survival)


def by_element(letter: str, values: Mapping[str, Any]) -> dict[str, float]:
    """λ_A and λA for each element, and λ itself if all have the same."""
    named = {f"{letter}{bar}{name}": float(x) for name, x in values.items() for bar in ("_", "")}
    different = set(named.values())
    return named | ({letter: different.pop()} if len(different) == 1 else {})
