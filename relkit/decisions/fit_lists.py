"""Life data given as lists: checked, and gathered into rows."""

import os
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from relkit.decisions.life_data import ROUNDING, LifeData, gathered
from relkit.errors import RelkitError, limits, warn, whole
from relkit.messages import say
from relkit.working.text import number

_MOST_UNITS = 10**15  # a float counts exactly up to here


def from_lists(failures: Any, running: Any, between: Any, read: LifeData | None) -> LifeData:
    """The units of the three lists, and those that were `read` from a file."""
    failed, working = _times(failures, "failures"), _times(running, "running")
    if _is_list(between) and np.iterable(between):
        rows = [_row(row, place) for place, row in enumerate(_items(between, "between"), 1)]
    else:
        rows = [] if between is None else [_row(between, 1)]
    if read:
        rows += np.array([read.low, read.high, read.count, read.entry]).T.tolist()
        times = np.concatenate([read.low, read.high[read.high < np.inf], read.entry])
        if ((times > 1e100) | ((times > 0) & (times < 1e-100))).any():
            raise RelkitError(say("A time is outside 10⁻¹⁰⁰ to 10¹⁰⁰. Change the unit."))
    if sum(row[2] for row in rows) > _MOST_UNITS:
        raise RelkitError(say("There are more than 10¹⁵ units. Check the counts for a slip."))
    for argument, values, ages in (("running", working, failed), ("failures", failed, working)):
        if _are_flags(values, ages) or (argument == "running" and _are_counts(values, ages)):
            warn(
                say(
                    "The numbers in {argument} look like flags or counts, one for each time, but "
                    "were taken as the ages of {count:,} more units. Give the ages of failed "
                    "units as failures, and those of the others as running. For counts, or if "
                    "these are ages, use between: (5, 5, 3) is three failures at 5, and "
                    "(5, math.inf, 3) is three units running at 5.",
                    argument=argument,
                    count=len(values),
                )
            )
            break
    return gathered(failed, working, rows)


def _are_flags(values: list[float], ages: list[float]) -> bool:
    if not len(values) == len(ages) > 1 or (len(set(values)) == 1 and values[0] >= max(ages)):
        return False  # the second is a test that was stopped at 1 or 2
    return set(values) <= {0, 1} or set(values) <= {1, 2}


def _are_counts(values: list[float], ages: list[float]) -> bool:
    is_small = len(values) == len(ages) > 1 and 10 * max(values) <= min(ages)
    return is_small and all(value.is_integer() for value in values)


def _is_list(given: Any) -> bool:
    return not (isinstance(given, dict | str | bytes | os.PathLike) or np.ma.is_masked(given))


def _items(given: Any, argument: str) -> list[Any]:
    """Never more than one item past the limit is taken, since there may be no end to them."""
    items = []
    for item in given:
        items.append(item)
        if len(items) > limits.rows:
            break
    what = say("There are too many times in {argument}", argument=argument)
    limits.check("rows", len(items), what, say("Fit a sample."))
    return items


def _row(given: Any, place: int) -> list[float]:
    cells = list(islice(given, 4)) if _is_list(given) and np.iterable(given) else []
    if len(cells) != 3:
        raise RelkitError(
            say(
                "Item {place} of between must be (from, to, count), as in "
                "between=[(0, 100, 6)], not {value!r:.40}.",
                place=place,
                value=given,
            )
        )
    start, end, count = cells
    low = _time(start, place, "between")
    high = np.inf if isinstance(end, Real) and end == np.inf else _time(end, place, "between")
    if high < low * (1 - ROUNDING):
        raise RelkitError(
            say(
                "Item {place} of between ends at {high}, before it starts at {low}.",
                place=place,
                high=number(high),
                low=number(low),
            )
        )
    count = whole(say("The count in item {place} of between", place=place), count)
    return [low, low if high <= low * (1 + ROUNDING) else high, count, 0]


def _times(given: Any, argument: str) -> list[float]:
    if not _is_list(given):
        raise RelkitError(
            say("Give {argument} as a list of times, such as [120, 340, 560].", argument=argument)
        )
    if hasattr(given, "columns"):
        raise RelkitError(
            say(
                "Give {argument} as one column of the table, not the whole of it.",
                argument=argument,
            )
        )
    values = _items(given, argument) if np.iterable(given) else [] if given is None else [given]
    return [_time(value, place, argument) for place, value in enumerate(values, 1)]


def _time(value: Any, place: int, argument: str) -> float:
    try:
        is_other = isinstance(value, str | bool | np.bool_ | np.timedelta64 | np.datetime64)
        time = np.nan if is_other or np.iterable(value) else float(value)
    except (TypeError, ValueError, OverflowError):
        time = np.nan
    if not np.isfinite(time):
        raise RelkitError(
            say(
                "Item {place} of {argument} must be a finite number, not {value!r:.40}.",
                place=place,
                argument=argument,
                value=value,
            )
        )
    if time < 0:
        raise RelkitError(
            say(
                "Item {place} of {argument} is {time}: a time cannot be negative.",
                place=place,
                argument=argument,
                time=number(time),
            )
        )
    if time and not 1e-100 <= time <= 1e100:
        raise RelkitError(
            say(
                "Item {place} of {argument} is outside 10⁻¹⁰⁰ to 10¹⁰⁰. Change the unit.",
                place=place,
                argument=argument,
            )
        )
    return time
