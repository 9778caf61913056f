"""A lifetime given by a frozen scipy distribution."""

from dataclasses import replace
from typing import Any

import numpy as np
import sympy

from relkit.ageing.lifetime import Lifetime
from relkit.ageing.numerics import log_complement
from relkit.ageing.tails import ZERO, NoLimit, Tail
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.working.text import number
from relkit.working.values import Value

_ONE, _OO = sympy.S.One, sympy.oo


class ScipyLaw(Lifetime):
    def __init__(self, frozen: Any, what: str) -> None:
        self._frozen = frozen
        if np.ndim(early := frozen.cdf(0)) or np.isnan(early):
            raise RelkitError(f"{what} has parameters that scipy does not accept.")
        if early > 1e-9:
            raise RelkitError(
                f"{what} gives a negative life with probability {number(early)}. "
                "Truncate it at 0, or choose a law of positive times."
            )

    def __repr__(self) -> str:
        return f"<Lifetime: scipy's {self._frozen.dist.name}>"

    def _build_formula(self) -> Value:
        raise RelkitError("A scipy law has no formula: give the time t as a number or an array.")

    def _logs(self, times: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            log_r, log_f = self._frozen.logsf(times), self._frozen.logcdf(times)
            if (far := ~(log_r > -20)).any() and self._end() == np.inf:
                log_r[far] = self._far_out(times[far], log_r[far])
        early = log_f < log_r
        return np.where(early, log_complement(log_f), log_r), np.where(
            early, log_f, log_complement(log_r)
        )

    def _far_out(self, times: Array, log_r: Array) -> Array:
        """Some laws take R as 1 − F and lose their tail. The density, as a power of t, has it."""
        logs = self._frozen.logpdf(np.outer(np.exp([0, 1e-3, 1, 1.001]), times))
        power, later = (logs[::2] - logs[1::2]) * 1e3
        estimate = logs[0] + np.log(times / (power - 1))
        better = (np.abs(power - later) < 1e-7 * power) | ~np.isfinite(log_r)
        return np.nan_to_num(
            np.where(better & (power > 1), estimate, log_r), nan=-np.inf, neginf=-np.inf
        )

    def _log_density(self, times: Array) -> Array:
        return self._frozen.logpdf(times)

    def _end(self) -> float:
        return float(self._frozen.support()[1])

    def _tail(self, upper: bool) -> Tail:
        dist = self._frozen.dist
        names = [*(dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {"loc": 0, "scale": 1, **dict(zip(names, self._frozen.args, strict=False))}
        given |= self._frozen.kwds
        *shapes, shift, scale = (sympy.Rational(repr(float(given[name]))) for name in names)
        tail = _standard_tails(dist.name, *shapes)[upper]

        # In place of the standard variable stands (t − shift)/scale.
        stretch = 1 / scale if tail.end is _OO else scale
        c = None if tail.c is None else tail.c * stretch**tail.power
        rate, power = tail.rate * stretch**tail.shape, tail.power
        if not tail.is_power and tail.shape == 0:
            power -= 2 * rate * sympy.log(stretch)
        if tail.end is _OO and shift and c is not None and tail.shape >= 1:
            c = c * sympy.exp(rate * shift) if tail.shape == 1 else None
        return replace(tail, end=shift + scale * tail.end, c=c, rate=rate, power=power)


def _standard_tails(family: str, k: Value = _ONE, m: Value = _ONE, *_: Value) -> tuple[Tail, Tail]:
    """The lower and the upper tail of a family with shapes k and m, at loc 0 and scale 1."""
    match family:
        case "expon" | "weibull_min":
            return Tail(ZERO, _ONE, -k), Tail(_OO, _ONE, ZERO, _ONE, k)
        case "rayleigh":
            return Tail(ZERO, _ONE / 2, -2 * _ONE), Tail(_OO, _ONE, ZERO, _ONE / 2, 2 * _ONE)
        case "gamma" | "erlang":
            upper = Tail(_OO, 1 / sympy.gamma(k), k - 1, _ONE, _ONE)
            return Tail(ZERO, 1 / sympy.gamma(k + 1), -k), upper
        case "uniform" | "beta":
            c = sympy.gamma(k + m) / sympy.gamma(k) / sympy.gamma(m)
            return Tail(ZERO, c / k, -k), Tail(_ONE, c / m, -m)
        case "pareto" | "lomax":
            return Tail(_ONE if family == "pareto" else ZERO, k, -_ONE), Tail(_OO, _ONE, -k)
        case "fisk":
            return Tail(ZERO, _ONE, -k), Tail(_OO, _ONE, -k)
        case "invweibull":
            return Tail(ZERO, _ONE, ZERO, _ONE, k), Tail(_OO, _ONE, -k)
        case "lognorm":
            return Tail(ZERO, None, rate=1 / (2 * k**2)), Tail(_OO, None, rate=1 / (2 * k**2))
    raise NoLimit(f"the tails of scipy's {family} are not known here; give its R(t) as a formula")
