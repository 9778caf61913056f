"""The lifetime of a system, from those of its elements."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from relkit.ageing import closed_forms, tails
from relkit.ageing.law import Law
from relkit.ageing.laws import as_law
from relkit.ageing.lifetime import Lifetime
from relkit.ageing.numerics import from_smaller, log_complement
from relkit.ageing.tails import NoLimit, Tail
from relkit.ageing.writing import function, put_in, readable
from relkit.engine import passes
from relkit.engine.diagram import Array
from relkit.errors import TooLarge
from relkit.messages import say
from relkit.structure import arithmetic, data
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Shown, Step
from relkit.working.formula import equation
from relkit.working.symbols import letter, subscripted, symbol
from relkit.working.table import Table
from relkit.working.terms import term
from relkit.working.typeset import indexed, t
from relkit.working.values import Value


def lifetime(system: System, laws: Any) -> Lifetime:
    """The system's life when its elements fail independently and are not repaired.

    >>> import sympy
    >>> rk.lifetime(rk.examples.bridge(), rk.exponential(sympy.Symbol("lambda"))).mean()
    49/(60*lambda)
    """
    given = data.each(laws, as_system(system).elements, say("The law"), as_law)
    return Lifetime(SystemLaw(system, given))


def _total(own: Array, low: Array, high: Array) -> Array:
    """Total probability, for ln R and ln F at once."""
    return np.logaddexp(own[0] + high, own[1] + low)


def _with_hazard(own: Array, low: Array, high: Array) -> Array:
    """A node's hazard is its children's, weighted, and the element's as far as it is critical."""
    p, q, rate = own  # all in logarithms
    r0, f0, rate0 = low.swapaxes(0, 1)  # if the element has failed
    r1, f1, rate1 = high.swapaxes(0, 1)  # if it works
    up, down = p + r1, q + r0
    critical = np.where(  # 1 − R(low)/R(high), from whichever pair has the digits
        f0 < r0,
        f0 + log_complement(np.fmin(f1 - f0, 0)) - r1,
        log_complement(np.fmin(r0 - r1, 0)),
    )
    if_up = np.logaddexp(rate1, rate + critical) - np.logaddexp(0, down - up)
    if_down = rate0 - np.logaddexp(0, up - down)
    # What has failed has no say, but an element that is just starting to fail has.
    if_up = np.where(up > -np.inf, if_up, up)
    if_down = np.where(r0 > -np.inf, if_down, r0)
    r, f = from_smaller(np.logaddexp(up, down), np.logaddexp(p + f1, q + f0))
    return np.stack([r, f, np.where(r > -np.inf, np.logaddexp(if_up, if_down), np.inf)], axis=1)


class SystemLaw(Law):
    def __init__(self, system: System, laws: Mapping[str, Law]) -> None:
        self._system, self._laws = system, list(laws.values())
        self.parameters = frozenset().union(*(law.parameters for law in self._laws))
        self.exact = all(law.exact for law in self._laws)
        self.modest = all(law.modest for law in self._laws)

    @cached_property
    def formula(self) -> Value:
        formula = arithmetic.probability(
            inside(self._system).diagram, [law.formula for law in self._laws]
        )
        return sympy.Add(*map(closed_forms.merged, sympy.Add.make_args(formula)))

    @property
    def _names(self) -> list[str]:
        """R for each element if all have one law, and otherwise such as R_A."""
        alike = len({law.shown() or law for law in self._laws}) == 1
        return [subscripted("reliability", "i" if alike else x) for x in self._system.elements]

    @property
    def _structure(self) -> Value | None:
        """The system's reliability in its elements', unless that is too long to read."""
        if len(self._laws) > 60 or len(set(self._names)) > 16:
            return None
        symbols = [indexed(*name.split("_", 1)) for name in self._names]
        try:
            structure = arithmetic.probability(inside(self._system).diagram, symbols)
        except TooLarge:
            return None
        return structure if sympy.count_ops(structure) <= 300 else None

    def outline(self) -> list[Step]:
        if self._structure is None:
            return []
        laws = dict(zip(self._names, self._laws, strict=True))
        known = [
            equation(function(x), *law.written_at(t), law.formula)
            for x, law in laws.items()
            if law.shown()
        ]
        text = say(
            "The elements fail independently, so at any one time the system's reliability "
            "follows from theirs."
        )
        steps = [Step(text, equation(symbol("reliability"), self._structure))]
        if self.shown() is not None:
            whole = equation(function(letter("reliability")), self.formula)
            steps.append(Step(say("Put in each element's law."), *known, whole))
        return steps

    def steps_at(self, time: Value) -> list[Step]:
        laws = dict(zip(self._names, self._laws, strict=True))
        values = {name: readable(law.reliability(time)) for name, law in laws.items()}
        text = say("Find each element's reliability at t = {time}.", time=term(time).text)
        own: list[Shown]
        if len(laws) > 16:
            own = [Table([say("Element"), say("Reliability")], [*map(list, values.items())])]
        else:
            own = [
                equation(function(name, time), *law.written_at(time), values[name])
                for name, law in laws.items()
            ]
        name, result = function(letter("reliability"), time), self.reliability(time)
        if self._structure is None:
            then = say("The system's formula is too long to write, but it gives this.")
            return [Step(text, *own), Step(then, equation(name, result))]
        symbols = {indexed(*name.split("_", 1)): value for name, value in values.items()}
        whole = equation(name, put_in(self._structure, symbols), result)
        return [Step(text, *own), Step(say("Put these into the system's formula."), whole)]

    @np.errstate(all="ignore")
    def _fold(self, times: Array, of_law: Callable, answers: list, rule: Callable) -> Array:
        """A pass over the diagram in logarithms, for as many times at once as memory allows."""
        diagram, laws = inside(self._system).diagram, set(self._laws)

        def part(chunk: Array) -> Array:
            own = {law: np.array(of_law(law, chunk)) for law in laws}
            ends = np.repeat(np.array(answers)[:, :, None], len(chunk), axis=2)
            return passes.fold(
                diagram, ends, lambda v, low, high: rule(own[self._laws[v]], low, high)
            )

        chunks = 1 + len(times) * (diagram.window + len(laws)) // 2_000_000
        return np.hstack([part(chunk) for chunk in np.array_split(times, chunks)])

    def logs(self, times: Array) -> tuple[Array, Array]:
        answers = [[-np.inf, 0], [0, -np.inf]]
        return from_smaller(*self._fold(times, lambda law, x: law.logs(x), answers, _total))

    def log_rates(self, times: Array, log_step: float = -np.inf) -> tuple[Array, Array, Array]:
        answers = [[-np.inf, 0, np.inf], [0, -np.inf, -np.inf]]
        log_r, log_f, rate = self._fold(
            times, lambda law, x: law.log_rates(x, log_step), answers, _with_hazard
        )
        return *from_smaller(log_r, log_f), rate

    def tail(self, upper: bool) -> Tail:
        """Near the end of life only single minimal paths count, and near its start single cuts."""
        laws = dict(zip(self._system.elements, self._laws, strict=True))
        sets = inside(self._system).to_work_on("paths" if upper else "cuts")
        if not any(sets):
            raise NoLimit(say("the block never changes its state"))
        tail_of = {law: law.tail(upper) for law in set(self._laws)}
        if len({tail.end for tail in tail_of.values()}) > 1:
            raise NoLimit(say("the lives of the block's elements do not all end at the same time"))
        factors = ([(1, tail_of[laws[name]], float) for name in each] for each in sets)
        return tails.summed([(1, tails.multiplied(each, upper)) for each in factors], upper)

    def end(self) -> float:
        ends = [law.end() for law in self._laws]

        def last_moment(element: int, low: Array, high: Array) -> Array:
            return np.maximum(low, np.minimum(high, ends[element]))

        return float(passes.fold(inside(self._system).diagram, np.array([0, np.inf]), last_moment))
