"""The normal and the lognormal lifetime, with all their digits in both tails."""

import math
from functools import cached_property

import numpy as np
import sympy

from relkit.ageing.law import Law
from relkit.ageing.numerics import from_smaller, log_complement
from relkit.ageing.tails import ZERO, NoLimit, Tail
from relkit.engine.diagram import Array
from relkit.messages import say
from relkit.working.typeset import t
from relkit.working.values import Value

_erfc = np.vectorize(math.erfc, otypes=[float])
_FAR = 6  # from here on, twenty terms of the continued fraction give every digit


def log_density(z: Array) -> Array:
    """ln φ(z)."""
    return -(z**2 + np.log(2 * np.pi)) / 2


def upper_tail(z: Array) -> tuple[Array, Array]:
    """ln(1 − Φ(z)), and the hazard there."""
    far = fraction = np.maximum(z, _FAR)
    for k in range(20, 0, -1):  # Laplace's continued fraction for the hazard
        fraction = far + k / fraction
    near = np.minimum(z, _FAR)
    smaller = _erfc(abs(near) / np.sqrt(2)) / 2
    log_r = np.log1p(-smaller)
    np.log(smaller, out=log_r, where=near > 0)
    hazard = np.where(z < _FAR, np.exp(log_density(near) - log_r), fraction)
    return np.where(z < _FAR, log_r, log_density(far) - np.log(fraction)), hazard


class NormalLaw(Law):
    """Normal in t, or `in_logs` in ln t. A law that is `cut` has lost its part below t = 0."""

    def __init__(self, mu: float, sigma: float, in_logs: bool = False, cut: bool = False) -> None:
        self._mu, self._sigma, self._in_logs, self._cut = mu, sigma, in_logs, cut

    @cached_property
    def formula(self) -> Value:
        y = sympy.log(t) if self._in_logs else t
        width = self._sigma * math.sqrt(2)
        whole = math.erfc(-self._mu / width) if self._cut else 2
        return sympy.erfc((y - self._mu) / width) / whole

    @np.errstate(all="ignore")
    def log_rates(self, times: Array, log_step: float = -np.inf) -> tuple[Array, Array, Array]:
        y = np.logaddexp(np.log(times), log_step) if self._in_logs else times
        z = (y - self._mu) / self._sigma
        (log_r, hazard), (log_f, _) = upper_tail(z), upper_tail(-z)
        rates = np.where(z > 0, np.log(hazard), log_density(z) - log_r) - np.log(self._sigma)
        if self._in_logs:
            rates = np.where(y > -np.inf, rates - y, -np.inf)
        if self._cut:
            start = -self._mu / self._sigma
            at_start = upper_tail(np.array([start]))[0]
            log_r = np.minimum(log_r - at_start, 0)
            # Just after 0 that difference has no digits, so integrate the density instead.
            log_width = np.logaddexp(np.log(times), log_step) - np.log(self._sigma)
            width = np.exp(log_width)
            middle = start + width / 2
            early = log_density(middle) + log_width + np.log1p((middle**2 - 1) * width**2 / 24)
            is_early = width * (1 + abs(start)) < 1e-3
            log_f = np.where(is_early, early - at_start, log_complement(log_r))
        return *from_smaller(log_r, log_f), rates

    def end(self) -> float:
        return np.inf

    def tail(self, upper: bool) -> Tail:
        if not self._in_logs:
            raise NoLimit(say("the tails of a fitted normal law are not known here"))
        rate = 1 / (2 * sympy.Rational(repr(self._sigma)) ** 2)
        power = 2 * rate * sympy.Rational(repr(self._mu))
        return Tail(sympy.oo, None, power, rate) if upper else Tail(ZERO, None, -power, rate)
