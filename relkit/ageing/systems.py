"""The lifetime of a system, from those of its elements."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy

from relkit.ageing import closed_forms, tails
from relkit.ageing.laws import as_law
from relkit.ageing.lifetime import Lifetime
from relkit.ageing.numerics import log_complement
from relkit.ageing.tails import NoLimit, Tail
from relkit.engine import passes
from relkit.engine.diagram import Array
from relkit.structure import arithmetic, data
from relkit.structure.system import System, as_system
from relkit.working.values import Value


def lifetime(system: System, laws: Any) -> Lifetime:
    """The system's life when its elements fail independently and are not repaired.

    >>> import sympy
    >>> rk.lifetime(rk.examples.bridge(), rk.exponential(sympy.Symbol("lambda"))).mean()
    49/(60*lambda)
    """
    return SystemLifetime(system, data.each(laws, as_system(system).elements, "The law", as_law))


class SystemLifetime(Lifetime):
    def __init__(self, system: System, laws: Mapping[str, Lifetime]) -> None:
        self._system, self._laws = system, list(laws.values())
        self._parameters = frozenset().union(*(law._parameters for law in self._laws))
        self._exact = all(law._exact for law in self._laws)
        self._modest = all(law._modest for law in self._laws)

    def _build_formula(self) -> Value:
        formula = arithmetic.probability(self._system._diagram, [x._formula for x in self._laws])
        return sympy.Add(*map(closed_forms.merged, sympy.Add.make_args(formula)))

    def _each(self, method: str, times: Array) -> Array:
        """A method's result for every element, worked out once for each different law."""
        results = {law: getattr(law, method)(times) for law in set(self._laws)}
        return np.array([results[law] for law in self._laws])

    def _logs(self, times: Array) -> tuple[Array, Array]:
        diagram = self._system._diagram
        with np.errstate(all="ignore"):
            if not self._laws:
                log_r = np.log(np.full(len(times), float(diagram.root)))
                return log_r, log_complement(log_r)
            p, q = map(list, np.exp(self._each("_logs", times)).swapaxes(0, 1))
            r, f = passes.probability(diagram, p, q), passes.probability(diagram.dual, q, p)
            return np.where(f < r, np.log1p(-f), np.log(r)), np.where(
                f < r, np.log(f), np.log1p(-r)
            )

    def _log_density(self, times: Array) -> Array:
        if not self._laws:
            return np.full(len(times), -np.inf)
        p, q = map(list, np.exp(self._each("_logs", times)).swapaxes(0, 1))
        slopes = np.array(arithmetic.slopes(self._system._diagram, p, q))
        return np.log((slopes * np.exp(self._each("_log_density", times))).sum(axis=0))

    def _hazard(self, times: Array) -> Array:
        rates = super()._hazard(times)
        if self._laws and (far := self._logs(times)[0] < -600).any():
            # R is below what a float holds, so take the slope of ln R, found wholly in logarithms.
            step = 1e-6 * times[far]
            logs = self._each("_logs", np.concatenate([times[far] - step, times[far] + step]))
            before, after = passes.fold(
                self._system._diagram,
                np.repeat([[-np.inf], [0]], logs.shape[2], axis=1),
                lambda v, low, high: np.logaddexp(logs[v, 0] + high, logs[v, 1] + low),
            ).reshape(2, -1)
            rates[far] = (before - after) / (2 * step)
        return rates

    def _tail(self, upper: bool) -> Tail:
        """Near the end of life only single minimal paths count, and near its start single cuts."""
        laws = dict(zip(self._system.elements, self._laws, strict=True))
        sets = self._system._to_work_on("paths" if upper else "cuts")
        if not any(sets):
            raise NoLimit("the block never changes its state")
        tail_of = {law: law._tail(upper) for law in set(self._laws)}
        if len({tail.end for tail in tail_of.values()}) > 1:
            raise NoLimit("the lives of the block's elements do not all end at the same time")
        factors = ([(1, tail_of[laws[name]], float) for name in each] for each in sets)
        return tails.summed([(1, tails.multiplied(each, upper)) for each in factors], upper)

    def _end(self) -> float:
        ends = [law._end() for law in self._laws]
        return float(
            passes.fold(
                self._system._diagram,
                np.array([0, np.inf]),
                lambda v, low, high: np.maximum(low, np.minimum(high, ends[v])),
            )
        )
