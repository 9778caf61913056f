"""Round numbers along an axis."""

from math import ceil, floor, isfinite, log10


def ticks(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, from at or below `low` to at or above `high`.

    The step is the shortest that spans the range in `most` steps. With `whole` it is at least 1,
    if that leaves two ticks in the range.
    """
    low, high = _widened(*sorted((float(low), float(high))))
    least = (high - low) / most
    power = 10.0 ** floor(log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
    if whole and floor(high) > ceil(low):
        step = max(step, 1)
    slack = 1e-10 + 1e-15 * abs(high) / step  # of a step, so that a rounding error adds no tick
    return [i * step for i in range(floor(low / step + slack), ceil(high / step - slack) + 1)]


def _widened(low: float, high: float) -> tuple[float, float]:
    """Even a level curve needs an axis of some length."""
    size = max(abs(low), abs(high))
    if not isfinite(high - low) or size < 1e-288:
        return -1e-13, 1e-13
    if high - low <= 1e-14 * size:
        return low - 1e-13 * size, high + 1e-13 * size
    return low, high
