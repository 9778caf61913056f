"""Quantiles and moments of a lifetime from the logarithms of R and F, at any time scale."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import quad

from relkit.engine.diagram import Array
from relkit.errors import RelkitError

Logs = Callable[[Array], tuple[Array, Array]]  # times -> (ln R, ln F)
_REACH = 690.0  # times from e^-690 to e^690 are searched


def log_complement(log: Array) -> Array:
    """ln(1 − x) from ln x, with all its digits at both ends."""
    with np.errstate(all="ignore"):
        return np.where(log > -0.7, np.log(-np.expm1(log)), np.log1p(-np.exp(log)))


def times_at(logs: Logs, log_odds: Array) -> Array:
    """The first times at which ln(F/R) reaches these values, by bisection on ln t."""
    low, high = np.full((2, len(log_odds)), [[-_REACH], [_REACH]])
    for _ in range(62):
        middle = (low + high) / 2
        log_r, log_f = logs(np.exp(middle))
        reached = log_f - log_r >= log_odds
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return np.where(high == _REACH, np.inf, np.where(low == -_REACH, 0, np.exp(high)))


def moments(logs: Logs) -> tuple[Callable[[], float], Callable[[], float]]:
    """Functions for the mean and the standard deviation.

    The integrals run over ln t, in stretches between quantiles, so neither the time scale nor a
    narrow or a heavy-tailed law troubles them. They are taken about the median m, as N − M² would
    lose the digits of a narrow law:  E(T − m)^k = ∫ k·(t − m)^(k−1)·(R after m, −F before it) dt.
    """
    steps = np.array([0.7, 1.5, 3, 5, 8, 12, 18, 27, 40, 60, 90, 140, 220, 380, 600])
    edges = times_at(logs, np.concatenate([-steps[8::-1], [0], steps]))
    median = edges[9]
    if median in (0, np.inf):
        return (lambda: float(median)), (lambda: float(median))
    edges = np.unique(np.log(np.clip(edges, median * 1e-30, np.exp(_REACH))) - np.log(median))
    edges = np.unique([*edges, *(x for x in 2.0 ** np.arange(10) if x < edges[-1])])
    starts, widths = edges[:-1], np.diff(edges)

    def about_median(k: int) -> float:
        def integrand(u: Array) -> Array:
            log_r, log_f = logs(np.exp(u + np.log(median)))
            with np.errstate(all="ignore"):
                log_gap = np.maximum(u, 0) + log_complement(-np.abs(u)) if k > 1 else 0
                size = k * np.exp(u + log_gap + np.where(u > 0, log_r, log_f))
            return size * np.sign(u) ** k

        beyond = _remainder(integrand, edges[-1])
        if beyond == np.inf:
            return np.inf
        parts = (lambda s: integrand(starts + s * widths) @ widths, 0, 1)
        area, doubt, *_ = quad(
            *parts, epsabs=1e-13 * (k == 1), epsrel=1e-10, limit=400, full_output=1
        )
        if doubt > 1e-8 * max(abs(area), k == 1) + 1e-22:
            raise RelkitError("This R(t) is too ragged to integrate to eight digits.")
        return float(area + beyond)

    def deviation() -> float:
        second = about_median(2)
        return second if second == np.inf else median * max(second - about_median(1) ** 2, 0) ** 0.5

    return (lambda: float(median * (1 + about_median(1)))), (lambda: float(deviation()))


def _remainder(integrand: Callable[[Array], Array], end: float) -> float:
    """The integral past the last time that floats can follow, where only a power of t is left."""
    values = integrand(end * np.array([0.8, 0.9, 1]))
    if values[2] < 1e-15:
        return 0
    if np.inf in values or values[2] > values[1] * (1 - 1e-9):
        return np.inf
    early, late = -np.diff(np.log(values)) / (0.1 * end)
    if abs(early - late) > 1e-6 * late and values[2] > 1e-10 * late:
        raise RelkitError(
            "R(t) falls so slowly that it is not clear whether its integral is finite."
        )
    return float(values[2] / late)
