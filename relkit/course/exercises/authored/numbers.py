"""Reading one number of [data], within its range."""

from collections.abc import Callable
from math import isfinite
from typing import Any

from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.structure import data

INSIDE = data.Range(
    phrase("{what} must be between 0 and 1, not {value}."), lambda x: 0 < x < 1, lambda x: False
)
# Past these, products of a few data leave the range of floats.
SIZE = data.Range(
    phrase("{what} must be from 10⁻¹² to 10¹², not {value}."),
    lambda x: 1e-12 <= x <= 1e12,
    lambda x: False,
)


def reader(within: data.Range) -> Callable[[Any], Any]:
    def read(value: Any) -> Any:
        if isinstance(value, bool) or not isinstance(value, int | float) or not isfinite(value):
            raise RelkitError(
                say("A number, without quotes, is needed here, not {value!r}.", value=value)
            )
        if not within.holds(value):
            raise RelkitError(say(within.words, what=say("The value"), value=value))
        return float(value) if within is data.PROBABILITY else value

    return read
