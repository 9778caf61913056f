"""The likelihood of life data, and its peak.

Each law is a standard one in z = (y − location)/spread, where y is t or ln t. So one search
serves them all.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relkit.ageing.normal_law import log_density, upper_tail
from relkit.ageing.numerics import FIRST, LAST, log_complement, turning_times
from relkit.decisions.life_data import LifeData
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say

Curved = tuple[Array, Array, Array]  # values, and their first and second derivatives
_NARROW = 1e-6  # of the spread: so short an interval's probability is its width times the density


class Standard(NamedTuple):
    log_density: Callable[[Array], Curved]
    log_r: Callable[[Array], Curved]
    log_f: Callable[[Array], Array]


def _extreme_log_r(z: Array) -> Curved:
    log_r = -np.exp(np.minimum(z, 200))
    return log_r, log_r, log_r


def _extreme_log_density(z: Array) -> Curved:
    log_r = _extreme_log_r(z)[0]
    return np.minimum(z, 200) + log_r, 1 + log_r, log_r


def _normal_log_r(z: Array) -> Curved:
    log_r, hazard = upper_tail(z)
    return log_r, -hazard, hazard * (z - hazard)


EXTREME = Standard(
    _extreme_log_density,
    _extreme_log_r,
    lambda z: np.where(z < -40, z, log_complement(-np.exp(z))),
)
NORMAL = Standard(
    lambda z: (log_density(z), -z, -np.ones_like(z)), _normal_log_r, lambda z: upper_tail(-z)[0]
)


class Peak(NamedTuple):
    location: float
    spread: float
    errors: Array  # the standard errors of the location and of ln spread
    log_likelihood: float


@np.errstate(all="ignore")
def peak(law: Standard, in_logs: bool, data: LifeData) -> Peak:
    """By Newton's method. Each step turns z into (1 + b)·z − a.

    Without ages at entry ln L is concave in a and b, so its one peak is found from any start.
    """
    low, high = (np.log(x) if in_logs else x for x in (data.low, data.high))
    entry = np.where(data.entry > 0, np.log(data.entry) if in_logs else data.entry, -np.inf)
    origin = high.min()
    ages = np.array([low, high, entry]) - origin
    known = np.append(ages[0, low > -np.inf], 0)
    location, spread = known.max(), np.ptp(known)

    def at(location: float, spread: float) -> tuple[float, Array, Array]:
        return _log_likelihood(law, (ages - location) / spread, data.count, spread)

    here = at(location, spread)
    for _ in range(500):
        value, slope, curvature = here
        if not (np.isfinite(curvature).all() and np.isfinite(value)):
            break
        sharpness, axes = np.linalg.eigh(-curvature)
        step = axes @ (slope @ axes / abs(sharpness))  # uphill, even where ln L curves upwards
        if not np.isfinite(step).all():
            break
        while True:
            a, b = step
            moved = location + spread * a / (1 + b), spread / (1 + b)
            # So near the peak, rounding hides the rise.
            if b > -0.9 and ((here := at(*moved))[0] >= value or abs(step).max() < 1e-5):
                break
            step = step / 2
        location, spread = moved
        if abs(slope @ axes / sharpness).max() < 1e-7:
            if sharpness[0] < 1e-12 * sharpness[1]:
                break
            errors = np.sqrt(np.diag(np.linalg.inv(-here[2]))) * [spread, 1]
            exact = data.low == data.high
            value = here[0] - (data.count[exact] @ low[exact] if in_logs else 0)
            return Peak(float(origin + location), float(spread), errors, float(value))
    raise RelkitError(
        say(
            "These data do not settle both parameters of this law: the likelihood has no peak. "
            'Add data, or try another law, such as law="exponential".'
        )
    )


def _log_likelihood(
    law: Standard, ages: Array, count: Array, spread: float
) -> tuple[float, Array, Array]:
    """ln L, with its slopes and curvature in a and b. `ages` are low, high and entry, as z."""
    low, high, entry = ages
    width = high - low
    sharp, late = width < _NARROW, entry > -np.inf
    running = (high == np.inf) & (low > -np.inf)
    wide = ~sharp & (high < np.inf)

    r = count[sharp].sum()
    widths = count[sharp] @ np.log(np.where(width > 0, width, 1 / spread)[sharp])
    parts = [
        (widths, np.array([0, r]), np.diag([0, -r])),
        _summed(law.log_density, (low + high)[sharp] / 2, count[sharp]),
        _summed(law.log_r, low[running], count[running]),
        _summed(law.log_r, entry[late], -count[late]),
        _between(law, low[wide], high[wide], count[wide]),
    ]
    value, slope, curvature = (np.sum(each, axis=0) for each in zip(*parts, strict=True))
    return value, slope, curvature


def _moves(z: Array) -> Array:
    """How z changes with a and with b."""
    return np.array([-np.ones_like(z), z])


def _summed(terms: Callable[[Array], Curved], z: Array, count: Array) -> Curved:
    (value, first, second), moves = terms(z), _moves(z)
    return count @ value, moves @ (count * first), (moves * count * second) @ moves.T


def _between(law: Standard, low: Array, high: Array, count: Array) -> Curved:
    """The sum of ln[R(low) − R(high)], taken as a difference of F where F is the smaller."""
    larger = np.where(high < 0, law.log_f(high), law.log_r(low)[0])
    smaller = np.where(high < 0, law.log_f(low), law.log_r(high)[0])
    value = larger + log_complement(smaller - larger)
    slopes, curvature = np.zeros((2, len(low))), np.zeros((2, 2))
    for sign, z in ((-1, low), (1, high)):
        log_density, first, _ = law.log_density(z)
        share = sign * np.exp(log_density - value)
        moves, first = _moves(np.where(share, z, 0)), np.where(share, first, 0)
        slopes += moves * share
        curvature += (moves * count * share * first) @ moves.T
    return count @ value, slopes @ count, curvature - (slopes * count) @ slopes.T


@np.errstate(all="ignore")
def rate_peak(data: LifeData) -> tuple[float, float, float]:
    """The likeliest constant rate, the standard error of its logarithm, and ln L."""
    wide, total = data.inspected, data.time_worked
    r = data.count[data.low == data.high].sum()
    count, widths = data.count[wide], (data.high - data.low)[wide]

    def is_past(rates: Array) -> Array:
        x = np.clip(rates * widths, FIRST, LAST)
        return rates * total >= r + (x / np.expm1(x)) @ count[:, None]

    rate = turning_times(is_past, np.array([FIRST]), np.array([LAST]))[1, 0]
    x = rate * widths
    information = r + count @ (x / 2 / np.sinh(x / 2)) ** 2
    value = r * np.log(rate) - rate * total + count @ log_complement(-x)
    return float(rate), float(information**-0.5), float(value)
