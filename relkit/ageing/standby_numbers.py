"""One life after another, in numbers: a law as a table, and the convolution of two tables.

All is in logarithms, of time too, so that any scale and both tails keep their digits.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev, legendre

from relkit.ageing.numerics import from_smaller, log_complement
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say

Rates = tuple[Array, Array, Array]  # ln R, ln F and ln of the hazard

_POINTS = chebyshev.chebpts2(13)  # with both ends, so that no kink hides beside one
_FIT = np.linalg.inv(chebyshev.chebvander(_POINTS, len(_POINTS) - 1))
_SLOPES = chebyshev.chebval(_POINTS, chebyshev.chebder(_FIT))  # values -> slopes
_NODES, _WEIGHTS = legendre.leggauss(8)
_SPAN = 660.0  # of ln t, either way. Beyond it, a law goes on as a power of t
_LEVELS = np.array([-30, -12, -4, 0, 2, 3.5])  # of ln(−ln R), between which a life is spread


def _too_ragged() -> RelkitError:
    return RelkitError(
        say("A unit's R(t) jumps, or is too ragged, so the lives cannot be added to eight digits.")
    )


class Tabulated:
    """ln(−ln R) and ln of the hazard, as polynomials in ln t on stretches halved until they fit."""

    @np.errstate(all="ignore")
    def __init__(self, rates: Callable[[Array], Rates], middle: float) -> None:
        reach = np.array([1, 3, 9, 27, 81, 243, 2000])
        edges = np.unique(np.clip(middle + np.r_[-reach, 0, reach], -_SPAN, _SPAN))
        starts, widths, kept = edges[:-1], np.diff(edges), []
        while len(starts):
            if len(starts) > 1000:
                raise _too_ragged()
            u = starts[:, None] + widths[:, None] * (_POINTS + 1) / 2
            log_r, log_f, log_h = rates(np.exp(u.ravel()))
            values = np.array([np.where(log_f < -40, log_f, np.log(-log_r)), log_h])
            falls = np.ptp(np.exp(log_r).reshape(u.shape), axis=1)
            if (falls[widths < 1e-11] > 1e-7).any():
                raise _too_ragged()
            fits, good = self._fitted(values.reshape(2, *u.shape), u, widths)
            kept.append((starts[good], widths[good], fits[:, good]))
            starts, widths = starts[~good], widths[~good] / 2
            starts, widths = np.r_[starts, starts + widths], np.r_[widths, widths]
        starts, widths, fits = (np.hstack(column) for column in zip(*kept, strict=True))
        order = np.argsort(starts)
        self._starts, self._widths = starts[order], widths[order]
        self._fits = np.ascontiguousarray(fits[:, order].transpose(2, 0, 1))
        self.marks = self._marks()

    @staticmethod
    def _fitted(values: Array, u: Array, widths: Array) -> tuple[Array, Array]:
        """Each stretch's coefficients, and whether they will do."""
        # A hazard that is not known is the slope of −ln R.
        slopes = values[0] @ _SLOPES * 2 / widths[:, None]
        unknown = np.isnan(values[1])
        values[1] = np.where(unknown, values[0] + np.log(slopes) - u, values[1])
        values[1][np.isnan(values[1]) | (values[0] == np.inf)] = np.inf
        finite = np.asarray(np.isfinite(values).all(axis=2))
        fits = np.where(finite[..., None], values, 0) @ _FIT.T
        fits[..., 0] = np.where(finite, fits[..., 0], values[..., len(_POINTS) // 2])
        rounding = 1e-14 * np.abs(fits[..., 1]) * (1 + np.abs(u).max(axis=1)) / widths
        depth = np.exp(values[0].min(axis=1))  # where R is far below any float, less will do
        allowed = 1e-10 + np.minimum(1e-14 * depth, 1e-6) + rounding + 1e-13 * np.abs(fits[..., 0])
        allowed[1] *= np.where(unknown.any(axis=1), 300, 3)
        smooth = np.abs(fits[..., -3:]).max(axis=2) <= allowed
        good = np.where(finite, smooth, (values == values[..., :1]).all(axis=2))
        nothing = ~good & (values.max(axis=2) < -1500)  # far below any float, so not worth a fit
        fits[nothing] = [-np.inf] + [0] * (len(_POINTS) - 1)
        good = (good | nothing).all(axis=0)
        beyond = (values[0] > 30).all(axis=1) | (values[0] < -700).all(axis=1)
        return fits, good | (beyond & ~finite.all(axis=0) & (widths < 30)) | (widths < 1e-11)

    def _marks(self) -> Array:
        """The ln t at which an integral is to be split: the kinks, and a few quantiles."""
        low, high = np.full(len(_LEVELS), -_SPAN), np.full(len(_LEVELS), _SPAN)
        for _ in range(55):
            middle = (low + high) / 2
            reached = self._columns(middle)[0] >= _LEVELS
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        around = np.r_[np.inf, self._widths, np.inf]
        finest = (self._widths < 1e-3) & (self._widths < around[:-2]) & (self._widths <= around[2:])
        kinks = self._starts[finest] + self._widths[finest]
        return np.r_[high, kinks]

    def _columns(self, u: Array) -> Array:
        inside = np.clip(u, -_SPAN, _SPAN)
        place = np.searchsorted(self._starts, inside, side="right") - 1
        x = 4 * (inside - self._starts[place]) / self._widths[place] - 2
        last = before = np.zeros((2, len(u)))
        for fit in self._fits[:0:-1]:  # Clenshaw's recurrence
            last, before = fit.take(place, axis=1) + x * last - before, last
        values = self._fits[0].take(place, axis=1) + x / 2 * last - before
        if (out := u != inside).any():
            slope = 2 * self._fits[1][:, place[out]] / self._widths[place[out]]
            values[:, out] += np.where(np.abs(slope) < 1e-11, 0, slope * (u - inside)[out])
        return values

    @np.errstate(all="ignore")
    def at(self, u: Array) -> Rates:
        """At the times exp(u)."""
        gathered, log_h = self._columns(u)
        log_r = -np.exp(gathered)
        return log_r, np.where(gathered < -40, gathered, log_complement(log_r)), log_h


def _density(log_r: Array, log_h: Array) -> Array:
    return np.where((log_r > -np.inf) & (log_h < np.inf), log_r + log_h, -np.inf)


@np.errstate(all="ignore")
def followed(first: Tabulated, rest: Tabulated, switch: float, times: Array) -> Rates:
    """The first life and then, with probability `switch`, the rest."""
    log_t = np.log(times)
    own_r, own_f, own_h = first.at(log_t)
    on, off = np.log(switch), np.log1p(-switch)
    alone = np.array([own_r, off + own_f, off + _density(own_r, own_h)])
    log_r, log_f, density = _integrals(first, rest, log_t, alone, on)
    if not (np.abs(np.logaddexp(log_r, log_f)) < 1e-7).all():
        raise _too_ragged()
    hazard = np.where(log_r > -1e3, density - log_r, np.nan)  # further out, it has no digits
    return *from_smaller(log_r, log_f), hazard


def _stretches(first: Tabulated, rest: Tabulated, log_t: Array) -> tuple[Array, ...]:
    """Each half of (0, t), in v = ln(the distance to its own end / t), split at the laws' marks."""
    half, fixed = -np.log(2), -np.array([0, 2.0, 6, 16, 40, 150, 600, 3000])
    edges = []
    for near, far in (first, rest), (rest, first):
        across = log_complement(np.minimum(far.marks - log_t[:, None], 0))
        every = np.hstack([near.marks - log_t[:, None], across, np.tile(fixed, (len(log_t), 1))])
        edges.append(np.sort(np.clip(every, fixed[-1], half), axis=1))
    widths = np.diff(edges, axis=2)
    side, owner, _ = places = np.nonzero(widths > 0)
    return side, owner, np.array(edges)[places], widths[places]


def _integrals(first: Tabulated, rest: Tabulated, log_t: Array, alone: Array, on: float) -> Array:
    """`alone` plus the integrals of f₁(u) times the rest's R, F and f at t − u."""

    def areas(side: Array, owner: Array, starts: Array, widths: Array) -> Array:
        v = starts[:, None] + widths[:, None] * (_NODES + 1) / 2
        near, far = log_t[owner, None] + v, log_t[owner, None] + log_complement(v)
        r1, _, h1 = first.at(np.where(side[:, None], far, near).ravel())
        r2, f2, h2 = rest.at(np.where(side[:, None], near, far).ravel())
        weight = on + _density(r1, h1) + (near + np.log(widths[:, None] * _WEIGHTS / 2)).ravel()
        logs = (weight + np.array([r2, f2, _density(r2, h2)])).reshape(3, *v.shape)
        top = np.maximum(logs.max(axis=2), -1.7e308)
        return top + np.log(np.exp(logs - top[..., None]).sum(axis=2))

    def added(sums: Array, owner: Array, parts: Array) -> Array:
        sums = sums.copy()
        for row, part in zip(sums, parts, strict=True):
            np.logaddexp.at(row, owner, part)
        return sums

    side, owner, starts, widths = _stretches(first, rest, log_t)
    whole, done = areas(side, owner, starts, widths), alone
    for _ in range(45):
        side, owner, widths = np.tile(side, 2), np.tile(owner, 2), np.tile(widths / 2, 2)
        starts = np.r_[starts, starts + widths[: len(starts)]]
        parts = areas(side, owner, starts, widths)
        size = added(done, owner, parts)[:, owner[: whole.shape[1]]]
        finer = np.logaddexp(*np.split(parts, 2, axis=1))
        allowed = 1e-11 + 1e-14 * np.abs(size)
        # Far into a tail the logarithm itself is all that is left to get right.
        moved = np.abs(finer - whole) > 1e-11 + 1e-11 * np.abs(size) * (size < -1e4)
        error = np.abs(np.exp(finer - size) - np.exp(whole - size))
        again = np.tile((moved & (error > np.minimum(allowed, 0.01))).any(axis=0), 2)
        again &= np.bincount(owner[again], minlength=len(log_t))[owner] < 120  # else it is noise
        done = added(done, owner[~again], parts[:, ~again])
        side, owner, starts, widths = (x[again] for x in (side, owner, starts, widths))
        if not (whole := parts[:, again]).size:
            break
    return added(done, owner, whole)
