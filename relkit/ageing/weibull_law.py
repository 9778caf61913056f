"""The Weibull law, R = exp(−(rate·t)^shape), which with shape 1 is the exponential."""

from functools import cached_property
from typing import Any

import numpy as np
import sympy

from relkit.ageing.law import Law
from relkit.ageing.numerics import FIRST, LAST, log_complement
from relkit.ageing.tails import ZERO, Tail
from relkit.ageing.writing import unvalued
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.structure import data
from relkit.working.terms import Term, term, written
from relkit.working.typeset import t
from relkit.working.values import Value


def exponential_law(rate: Any) -> Law:
    return Weibull(sympy.S.One, _parameter(rate, say("The rate")))


def weibull_law(shape: Any, scale: Any) -> Law:
    return Weibull(_parameter(shape, say("The shape")), 1 / _parameter(scale, say("The scale")))


def _parameter(value: Any, what: str) -> Value:
    value = data.checked(value, what, data.POSITIVE)
    if isinstance(value, np.ndarray) or (isinstance(value, sympy.Basic) and value.has(t)):
        raise RelkitError(
            say("{what} must be one number or symbol, which does not change with time.", what=what)
        )
    return sympy.Float(value) if isinstance(value, float) else value


def _as_float(moment: Value) -> float:
    if (value := float(moment)) == np.inf:
        raise RelkitError(
            say("This moment is finite, but above 10³⁰⁸, which is more than a float holds.")
        )
    return value


class Weibull(Law):
    def __init__(self, shape: Value, rate: Value) -> None:
        self._shape, self._rate = shape, rate
        self.parameters = frozenset(shape.free_symbols | rate.free_symbols)
        self.exact = not (shape.has(sympy.Float) or rate.has(sympy.Float))

    @cached_property
    def formula(self) -> Value:
        return sympy.exp(-((self._rate * t) ** self._shape))

    def written_at(self, time: Value) -> list[Term]:
        """With the scale in sight, which sympy multiplies out of the power."""
        if self._shape == 1 or self._rate == 1:
            return super().written_at(time)
        power = (unvalued(term(time)) / term(1 / self._rate)) ** unvalued(term(self._shape))
        return [written(f"e^{{-{power.latex}}}", f"exp(−{power.text})")]

    def written_mean(self) -> list[Term]:
        if self._shape == 1:
            return []
        order = term(1) + term(1) / term(self._shape)
        gamma = written(rf"\Gamma\left({order.latex}\right)", f"Γ({order.text})")
        return [term(1 / self._rate) * gamma]

    def mean(self) -> Value:
        mean = sympy.gamma(1 + 1 / self._shape) / self._rate
        return mean if self.exact or self.parameters else _as_float(mean)

    def std(self) -> Value:
        if self.exact or self.parameters:
            return super().std()
        x = 1 / sympy.Float(self._shape, 80)  # the two terms all but cancel for a great shape
        return _as_float(sympy.sqrt(sympy.gamma(1 + 2 * x) - sympy.gamma(1 + x) ** 2) / self._rate)

    def as_weibull(self) -> tuple[Value, Value]:
        return self._rate**self._shape, self._shape

    @cached_property
    def _numbers(self) -> tuple[float, float]:
        return float(self._shape), float(self._rate)

    @np.errstate(all="ignore")
    def log_rates(self, times: Array, log_step: float = -np.inf) -> tuple[Array, Array, Array]:
        shape, rate = self._numbers
        x = rate * times
        held = (x > FIRST) & (x < LAST)
        log_x = np.where(held, np.log(x), np.log(rate) + np.maximum(np.log(times), log_step))
        log_r = -np.where(held, x**shape, np.exp(shape * log_x))
        log_f = np.where(log_r > -FIRST, shape * log_x, log_complement(log_r))
        growth = (shape - 1) * log_x if shape != 1 else np.zeros_like(x)
        return log_r, log_f, np.log(shape * rate) + growth

    def _hazard_numbers(self, times: Array) -> Array:
        shape, rate = self._numbers  # a constant rate comes back to the last digit
        return np.full(len(times), rate) if shape == 1 else super()._hazard_numbers(times)

    def tail(self, upper: bool) -> Tail:
        rate, shape = self.as_weibull()
        return Tail(sympy.oo, sympy.S.One, ZERO, rate, shape) if upper else Tail(ZERO, rate, -shape)

    def end(self) -> float:
        return np.inf
