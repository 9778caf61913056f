"""The area under a monotone curve, up to each of many times at once."""

from collections.abc import Callable

import numpy as np

from relkit.engine.diagram import Array

Function = Callable[[Array], Array]

# Newton and Cotes's rule of seven points. It includes the ends, so no sudden fall hides beside one.
_NODES, _WEIGHTS = np.linspace(0, 1, 7), np.array([41, 216, 27, 272, 27, 216, 41]) / 140 / 6
_MOST_STRETCHES = 20_000  # past this, what is left of the error is the curve's own rounding


def area(curve: Function, starts: Array, ends: Array) -> Array:
    """The area over each of these short stretches."""
    times = starts[:, None] + (ends - starts)[:, None] * _NODES
    return curve(times.ravel()).reshape(times.shape) @ _WEIGHTS * (ends - starts)


def areas_up_to(curve: Function, times: Array) -> tuple[Array, Array]:
    """These rising times, with more where the curve bends, and the area from 0 up to each.

    The first time must be so early that the area before it hardly counts.
    """
    starts, ends = np.append(0, times[:-1]), times
    areas, rough = area(curve, starts, ends), starts > 0
    rectangle = curve(times[-1:])[0] * times[-1]
    while rough.any() and len(ends) < _MOST_STRETCHES:
        at = np.flatnonzero(rough)
        middles = np.clip(np.sqrt(starts[at]) * np.sqrt(ends[at]), starts[at], ends[at])
        left, right = area(curve, starts[at], middles), area(curve, middles, ends[at])
        error, areas[at] = abs(left + right - areas[at]), left + right
        rough[at] = error > 1e-13 * np.maximum(np.cumsum(areas)[at], rectangle) + 1e-320
        rough[at] &= (starts[at] < middles) & (middles < ends[at])
        areas[at] = right
        areas, rough = np.insert(areas, at, left), np.insert(rough, at, rough[at])
        starts, ends = np.insert(starts, at + 1, middles), np.insert(ends, at, middles)
    return ends, np.cumsum(areas)
