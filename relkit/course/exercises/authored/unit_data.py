"""The keys of [data] on standby and capacity.

They are common words, so each has this meaning only in a file that asks a question that needs it.
"""

from collections.abc import Callable
from math import isclose
from typing import Any

from relkit.course.exercises.authored import keys
from relkit.course.exercises.authored.numbers import INSIDE, SIZE, reader
from relkit.errors import RelkitError, whole
from relkit.messages import say
from relkit.structure import data

_MOST = 10  # spares, units or levels: more are no work for the hand
_size, _inside = reader(SIZE), reader(INSIDE)


def _spares(value: Any) -> int:
    if (count := whole("spares", _size(value), 1)) > _MOST:
        raise RelkitError(say("At most {most} are allowed here.", most=_MOST))
    return count


def _row(read: Callable[[Any], Any], values: Any) -> list[Any]:
    if len(values := keys.several(values)) > _MOST:
        raise RelkitError(say("At most {most} are allowed here.", most=_MOST))
    return list(map(read, values))


def _levels(values: Any) -> list[float]:
    if len(set(levels := _row(_size, values))) < len(levels):
        raise RelkitError(say("A level is given twice."))
    return levels


def _shares(values: Any) -> list[float]:
    if not isclose(sum(shares := _row(reader(data.PROBABILITY), values)), 1):
        raise RelkitError(say("The probabilities of the levels must add up to 1."))
    return shares


_ROWS = {
    "capacities": lambda values: _row(_size, values),
    "demand_levels": _levels,
    "demand_shares": _shares,
}
READERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(["idle_rate", "survivor_rate", "demand"], _size),
    "spares": _spares,
    "switch": reader(data.PROBABILITY),
    "available": reader(data.ANY),
    "unit_availability": lambda x: _row(_inside, x) if isinstance(x, list) else _inside(x),
    **_ROWS,
}


def read(key: str, value: Any) -> list[Any]:
    """What the datum is picked from. A plain list of capacities, levels or shares is one choice."""
    if isinstance(value, dict):
        raise RelkitError(
            say("This is one value for the whole system, and not one for each element.")
        )
    options = keys.several(value)
    if key in _ROWS and not isinstance(options[0], list):
        options = [options]
    return list(map(READERS[key], options))
