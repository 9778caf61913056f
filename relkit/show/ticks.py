"""Round numbers along an axis."""

from collections.abc import Callable
from math import ceil, floor, isfinite, log10

from relkit.working.pictures import Paper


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


def log_ticks(low: float, high: float) -> list[float]:
    """Round numbers from `low` to `high`, for a logarithmic axis."""
    powers = range(floor(log10(low)), floor(log10(high)) + 1)
    factors = (1, 2, 5, 3) if len(powers) < 6 else (1,)
    wanted = [float(f"{factor}e{power}") for factor in factors for power in powers]
    return _spaced(wanted, low, high, log10, most=8)


def paper_ticks(low: float, high: float, paper: Paper) -> list[float]:
    """The per cents from `low` to `high` at which to rule probability paper."""
    small = [10.0**-power for power in range(1, 16)]
    wanted = [paper.landmark, 0, 10, 90, 1, 99, *small, *(100 - x for x in small[:10])]
    wanted += [50, 30, 5, 20, 2, 80, 95, 70, 40, 98, *(k * x for k in (5, 2) for x in small)]
    return _spaced(wanted, low, high, paper.height, most=16)


def _spaced(
    wanted: list[float], low: float, high: float, place: Callable, most: int
) -> list[float]:
    """Each wanted tick in turn, if there is room for it. A short stretch gets even steps."""
    gap = (place(high) - place(low)) / most

    def with_room(values: list[float]) -> list[float]:
        kept: list[float] = []
        for value in (x for x in values if low <= x <= high):
            if all(abs(place(value) - place(other)) > gap for other in kept):
                kept.append(value)
        return sorted(kept)

    found = with_room(wanted)
    return found if len(found) > 2 else max(found, with_room(ticks(low, high, 6)), key=len)


def _widened(low: float, high: float) -> tuple[float, float]:
    """Even a level curve needs an axis of some length."""
    size = max(abs(low), abs(high))
    if not isfinite(high - low) or size < 1e-288:
        return -1e-13, 1e-13
    if high - low <= 1e-14 * size:
        return low - 1e-13 * size, high + 1e-13 * size
    return low, high
