"""Quantiles and moments of a lifetime from the logarithms of R and F, at any time scale."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say

Logs = Callable[[Array], tuple[Array, Array]]  # times -> (ln R, ln F)
FIRST, LAST = 1e-300, 1e300  # the times that are searched

# Lobatto's rule on [0, 1]. It includes the ends, so no sudden fall hides beside one.
_P = legendre.Legendre.basis(8)
_NODES = (np.array([-1, *_P.deriv().roots().real, 1]) + 1) / 2  # newer numpy gives complex roots
_WEIGHTS = 1 / (72 * _P(2 * _NODES - 1) ** 2)


def log_complement(log: Array) -> Array:
    """ln(1 − x) from ln x, with all its digits at both ends."""
    with np.errstate(all="ignore"):
        return np.where(log > -0.7, np.log(-np.expm1(log)), np.log1p(-np.exp(log)))


def from_smaller(log_r: Array, log_f: Array) -> tuple[Array, Array]:
    """ln R and ln F, both from the smaller of them, which has the digits."""
    early, other = log_f < log_r, log_complement(np.minimum(log_r, log_f))
    return np.where(early, other, log_r), np.where(early, log_f, other)


def odds_at(logs: Logs, times: Array) -> Array:
    """ln(F/R)."""
    with np.errstate(all="ignore"):
        log_r, log_f = logs(times.ravel())
        return (log_f - log_r).reshape(times.shape)


def times_at(logs: Logs, log_odds: Array) -> Array:
    """The first times at which ln(F/R) reaches these values."""
    first, last = np.full(len(log_odds), FIRST), np.full(len(log_odds), LAST)
    before, times = turning_times(lambda tried: odds_at(logs, tried) >= log_odds, first, last)
    never, at_once = times == LAST, before == FIRST
    return np.select([never, at_once], [np.inf, 0], times)


def turning_times(is_reached: Callable[[Array], Array], early: Array, late: Array) -> Array:
    """Narrow each stretch of time to the two neighbouring floats where `is_reached` turns true.

    It is asked about a table of times, with a column for each stretch. Many times are tried at
    once, since a big system takes hardly longer for many than for one.
    """
    # Positive floats are in the order of their bits, so the search is among whole numbers.
    low, high = early.view(np.int64), late.view(np.int64)
    parts = max(2, 64 // max(len(low), 1))
    while (high - low > 1).any():
        stride = (high - low - 1) // parts + 1  # rounded up, so that it is never 0
        tried = np.minimum(low + np.outer(range(1, parts), stride), high)
        reached = is_reached(tried.view(float))
        # The stretch now ends at the first time that was reached, and starts at the one before.
        high = np.where(reached, tried, high).min(axis=0)
        low = np.where(tried < high, tried, low).max(axis=0)
    return np.array([low, high]).view(float)


def limit_of(logs: Array) -> Array:
    """Where a sum of powers of s is heading, from its logarithms at s, s² and s³ for a tiny s."""
    early, late = np.diff(logs, axis=0)
    a, b, c = np.exp(logs)
    slowing = np.maximum(c - (b - c) * ((b - c) / (a - 2 * b + c)), 0)  # Aitken's extrapolation
    cases = [late > 1e-9, ~(late < -1e-9), late < early + 1e-9]
    return np.select(cases, [np.inf, c, 0], np.nan_to_num(slowing))


class Moments:
    """The mean and the standard deviation, as integrals over u = ln(t/m), with m the median.

    They are taken about m, as N − M² would lose the digits of a narrow law:
    E(T − m)^k = ∫ k·(t − m)^(k−1)·(R after m, −F before it) dt.
    """

    def __init__(self, logs: Logs) -> None:
        self._logs = logs
        median, end = times_at(logs, np.array([0, 650.0]))
        self._median = median if 0 < median < np.inf else 1.0
        self._end = np.log(np.clip(end, self._median, LAST)) - np.log(self._median)
        self._end = min(self._end + 1e-13, 700)

        # Stretches widen away from the median, from the width of the law itself.
        near = 4.0 ** np.arange(-24, 2)
        odds = odds_at(logs, self._median * np.exp([-near, near]))
        near = near[np.ptp(np.clip(odds, -9, 9), axis=0) > 0.1]
        edges = np.concatenate([-near, near, np.arange(-48, 700, 16), [self._end]])
        self._edges = np.unique(edges[edges <= self._end])

    def mean(self) -> float:
        scale, area = self._about_median(1)
        return self._in_time(np.logaddexp(0, scale + np.log(area)) if scale else np.log1p(area))

    def std(self) -> float:
        scale, area = self._about_median(2)
        if area in (0, np.inf):
            return float(area)
        first_scale, first = self._about_median(1)
        spread = area - (first * np.exp(first_scale - scale / 2)) ** 2
        return self._in_time((scale + np.log(spread)) / 2) if spread > 0 else 0.0

    def _in_time(self, log: float) -> float:
        return float(self._median * np.exp(log))

    def _log_integrand(self, k: int, u: Array) -> Array:
        log_r, log_f = self._logs(self._median * np.exp(u.ravel()))
        log = u + np.where(u > 0, log_r.reshape(u.shape), log_f.reshape(u.shape))
        return log if k == 1 else log + np.log(2 * np.abs(np.expm1(u)))

    @np.errstate(all="ignore")
    def _about_median(self, k: int) -> tuple[float, float]:
        """E(T/m − 1)^k as (ln of a scale, its multiple), for it may be more than a float holds."""
        logs = self._log_integrand(k, self._edges)
        scale = float(logs.max()) if logs.max() > 300 else 0.0
        beyond, unsure = _remainder(self._log_integrand(k, self._end * _FAR) - scale, self._end)
        if beyond == np.inf:
            return 0.0, np.inf

        def areas(starts: Array, widths: Array) -> Array:
            u = starts[..., None] + widths[..., None] * _NODES
            side = np.where(starts < 0, -1, 1)
            u = np.where(u == 0, side[..., None] * 1e-300, u)
            return np.exp(self._log_integrand(k, u) - scale) @ _WEIGHTS * widths * side**k

        starts, widths = self._edges[:-1], np.diff(self._edges)
        whole, total, doubt = areas(starts, widths), beyond, 0.0
        while 0 < len(starts) < 2000:
            widths = np.tile(widths / 4, (4, 1))
            starts = starts + widths * np.arange(4)[:, None]
            parts = areas(starts, widths)
            size = max(abs(total + parts.sum()), (k == 1) * np.exp(-scale))
            errors = np.abs(parts.sum(axis=0) - whole)
            again = (errors > 1e-12 * size) & (widths[0] > 1e-15)
            total, doubt = total + parts[:, ~again].sum(), doubt + errors[~again].sum()
            starts, widths, whole = (x[:, again].ravel() for x in (starts, widths, parts))
            if len(starts) >= 2000:
                total, doubt = total + whole.sum(), doubt + errors[again].sum()
        size = max(abs(total), (k == 1) * np.exp(-scale))
        if not unsure <= 1e-9 * size:
            raise RelkitError(
                say("R(t) falls so slowly that it is not clear whether its integral is finite.")
            )
        if not doubt <= 1e-8 * size + 1e-29:
            raise RelkitError(
                say("This R(t) is too steep or too ragged to integrate to eight digits.")
            )
        return scale, total


_FAR = np.array([0.7, 0.8, 0.9, 1])


def _remainder(logs: Array, end: float) -> tuple[float, float]:
    """The integral past the last time followed, where a power of t is left, and its error."""
    if logs[-1] == -np.inf or end < 1e-3:
        return 0, 0
    first, early, late = -np.diff(logs) / (0.1 * end)
    if late < 1e-11:  # it has yet to fall, and never will unless it is bending down
        bend = late - early
        straightens = bend < 1e-11 or (bend < 0.99 * (early - first) and late + 100 * bend < 0)
        return (np.inf, 0) if straightens else (0, np.inf)
    rest = np.exp(logs[-1]) / late
    return rest, rest * min(abs(early - late) / late, 1)
