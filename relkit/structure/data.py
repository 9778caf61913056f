"""The one way in for element data: a value for all elements, or a mapping by name."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeVar

import numpy as np
import sympy

from relkit.errors import RelkitError, some, suggestion
from relkit.messages import english, phrase, say
from relkit.working.values import Value

T = TypeVar("T")


class Range(NamedTuple):
    words: str  # the message for a value outside it, with the fields `what` and `value`
    holds: Callable[[Any], Any]
    breaks: Callable[[Any], Any]  # for a symbol, only what sympy can prove


PROBABILITY = Range(
    # Translators: `what` is an argument's name or a label. Put it before a colon if need be.
    phrase("{what} must be a probability, from 0 to 1, not {value}."),
    lambda x: (x >= 0) & (x <= 1),
    lambda x: x.is_negative or (x - 1).is_positive,
)
POSITIVE = Range(
    phrase("{what} must be a positive number, not {value}."),
    lambda x: (x > 0) & (x < np.inf),
    lambda x: x.is_nonpositive,
)
AMOUNT = Range(
    phrase("{what} must be zero or more, not {value}."),
    lambda x: (x >= 0) & (x < np.inf),
    lambda x: x.is_negative,
)
ANY = Range(phrase("{what} must be a number, not {value}."), lambda x: x == x, lambda x: False)


def name_of(name: object) -> str:
    """An element's name. Whole numbers will do, and become text."""
    if isinstance(name, bool) or not isinstance(name, str | Integral) or not str(name).strip():
        raise RelkitError(
            say('An element is named by text, such as "A", not by {name!r}.', name=name)
        )
    return str(name)


def chosen(names: Any, elements: Collection[str]) -> frozenset[str]:
    """One name or a collection of names, all of which must be among the elements."""
    many = isinstance(names, Iterable) and not isinstance(names, str)
    if isinstance(names, Mapping):
        raise RelkitError(
            say('List the elements by name, such as ["A", "B"], and not as a mapping.')
        )
    picked = frozenset(map(name_of, names if many else [names]))
    for name in sorted(picked.difference(elements)):
        unknown = say("There is no element {name!r}.", name=name)
        raise RelkitError(f"{unknown} {suggestion(name, elements)}")
    return picked


def checked(value: Any, what: str, within: Range) -> Value:
    """One value as a float, a float array or a sympy expression.

    `what` names it in a message: an argument's name, or a label that has been said.
    """
    if type(value) is float and within.holds(value):  # as most are
        return value
    if isinstance(value, Integral | Fraction) and not isinstance(value, sympy.Basic):
        value = sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, sympy.Expr):
        if value.free_symbols:
            fits = not within.breaks(value)
        else:
            exact = value.is_Rational
            fits = value.is_extended_real and within.holds(value if exact else float(value))
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        value = value.astype(float)
        if not (fits := (good := within.holds(value)).all()):
            value = value[~good].flat[0]
    elif isinstance(value, Real | Decimal):
        fits = within.holds(value := float(value))
    else:
        hint = say("Are the arguments in the right order, or does this one need its name?")
        if isinstance(value, str) and value[:1].isdigit():
            hint = say("Write it without quotes, and with a decimal point.")
        if isinstance(value, list | tuple):
            hint = say('Give values by name, as {"A": …, "B": …}, or a numpy array to try many.')
        raise RelkitError(say(within.words, what=what, value=repr(value)) + " " + hint)
    if not fits:
        raise RelkitError(say(within.words, what=what, value=value))
    return value


def each(
    data: Any, elements: Sequence[str], what: str, convert: Callable[[Any, str], T]
) -> dict[str, T]:
    """Every element's datum, through `convert(datum, description)`.

    A mapping may name more elements than there are, so that one set of data serves a system
    and all of its parts.
    """
    if not hasattr(data, "items"):
        return dict.fromkeys(elements, convert(data, what))
    given = {name_of(name): value for name, value in data.items()}
    if missing := [name for name in elements if name not in given]:
        message = say("{what} has no value for {names}.", what=what, names=some(map(repr, missing)))
        if strangers := sorted(given.keys() - set(elements)):
            guesses = [(name, suggestion(name, missing)) for name in strangers[:50]]
            name, guess = min(guesses, key=lambda pair: not english(pair[1]).startswith("Did"))
            stranger = say("It has one for {name!r}, which is no element here.", name=name)
            message += f" {stranger} {guess}"
        raise RelkitError(message)
    return {
        name: convert(given[name], say("{what} of {name!r}", what=what, name=name))
        for name in elements
    }


def values(data: Any, elements: Sequence[str], what: str, within: Range) -> dict[str, Value]:
    """Every element's value, all of one kind."""
    return together(each(data, elements, what, lambda v, about: checked(v, about, within)))[0]


def probabilities(data: Any, elements: Sequence[str], what: str = "p") -> dict[str, Value]:
    return values(data, elements, what, PROBABILITY)


def times(up_time: Any, down_time: Any, elements: Sequence[str]) -> list[dict[str, Value]]:
    """Every element's mean up time and mean down time."""
    up = values(up_time, elements, "up_time", POSITIVE)
    return together(up, values(down_time, elements, "down_time", POSITIVE))


def together(*tables: dict[Any, Value]) -> list[dict[Any, Value]]:
    """Bring values to one kind: a symbol makes all symbolic, and otherwise a float all floats."""
    every = [value for table in tables for value in table.values()]
    arrays = {value.shape for value in every if isinstance(value, np.ndarray)}
    convert: Callable[[Any], Value]
    if any(isinstance(value, sympy.Expr) and value.free_symbols for value in every):
        if arrays:
            raise RelkitError(
                say("Arrays and symbols do not mix: give numbers in place of either.")
            )
        convert = _symbolic
    elif arrays:
        try:
            shape = np.broadcast_shapes(*arrays)
        except ValueError:
            raise RelkitError(
                say("The arrays differ in shape: {shapes}.", shapes=some(sorted(arrays)))
            ) from None

        def convert(value: Any) -> Value:
            return np.broadcast_to(np.asarray(value, float), shape)
    else:
        convert = float if any(isinstance(value, float) for value in every) else _symbolic
    return [{name: convert(value) for name, value in table.items()} for table in tables]


def _symbolic(value: Value) -> Value:
    if not isinstance(value, float):
        return value
    return sympy.Integer(value) if value in (0, 1) else sympy.Float(value)


def like(value: Value, data: Any) -> Value:
    """A result in the kind of its data, even where it came out as a bare 0 or 1."""
    sample = next(iter(data.values()), sympy.S.One) if hasattr(data, "values") else data
    if isinstance(sample, np.ndarray):
        return np.asarray(value, float) + np.zeros(sample.shape)
    if isinstance(sample, float):
        return float(value)
    return sympy.Integer(value) if isinstance(value, int) else value


def numeric(data: Mapping[Any, Value], purpose: str) -> dict[Any, float]:
    """Plain floats, for what cannot be done with symbols or arrays. `purpose` is a said label."""
    try:
        return {name: float(value) for name, value in data.items()}
    except TypeError:
        raise RelkitError(
            say("{purpose} needs plain numbers, not symbols or arrays.", purpose=purpose)
        ) from None
