"""Values that know how far rounding may have moved them."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from relkit.course.exercises.reading.formulas import applied
from relkit.course.exercises.reading.parsing import Node

_FLOAT = 1e-15


class Value(NamedTuple):
    """0.81 may be rounded, for all that can be known; yet 0.81·0.95 is still just 0.7695.

    So a set-up is allowed the `loose` doubt, and a step of arithmetic only the `tight` one.
    """

    at: Any
    tight: Any = 0.0
    loose: Any = 0.0

    def scaled(self, by: float) -> "Value":
        return Value(*(by * each for each in self))


def last_place(number: Decimal) -> tuple[float, int]:
    """The place of the last digit, and the number of significant digits."""
    _, figures, exponent = number.as_tuple()
    return 10.0 ** max(-300, min(int(exponent), 300)), len(figures)


def in_a_formula(digits: str, known: Sequence[Value]) -> Value:
    """A datum or an earlier result is as good as it was; any other number may be rounded."""
    value, (place, figures) = float(digits), last_place(Decimal(digits))
    if figures < 2 or (digits.isdigit() and figures < 3):
        return Value(value)
    near = [abs(value - x.at) + x.loose for x in known if abs(value - x.at) <= 0.501 * place]
    if near:
        return Value(value, max(near), max(near))
    return Value(value, place / 2 * (figures > 2 and not digits.isdigit()), place / 2)


def as_a_result(number: Decimal, is_rough: bool) -> Value:
    """As in an answer, a fifth of the last place is allowed on top of the rounding."""
    value, (place, figures) = float(number), last_place(number)
    is_rounded = figures > 1 or (value != 0 and (is_rough or abs(value) < 0.1))
    return Value(value, 0.7 * place * is_rounded, 0.7 * place * is_rounded)


def worked_out(
    tree: Node,
    names: Mapping[str, Value],
    known: Sequence[Value],
    mend: Callable[[Node, Value], Value] = lambda _, value: value,
) -> Value:
    """`mend` may put another value in the place of any part."""
    if tree.kind == "name":
        return names[tree.text]
    if tree.kind == "number":
        return mend(tree, in_a_formula(tree.text, known))
    parts = [worked_out(part, names, known, mend) for part in tree.parts]
    values = [np.float64(part.at) for part in parts]
    at = applied(tree, values)
    if tree.kind == "+":
        noise = _FLOAT * sum(map(abs, values))
        tight, loose = (noise + sum(part[i] for part in parts) for i in (1, 2))
        return mend(tree, Value(at, tight, loose))

    def doubt(which: int) -> Any:
        total = 0.0
        for i, part in enumerate(parts):
            if np.any(part[which]):
                moved = (
                    [*values[:i], values[i] + s * part[which], *values[i + 1 :]] for s in (1, -1)
                )
                total += np.fmax(*(abs(applied(tree, each) - at) for each in moved))
        return total

    return mend(tree, Value(at, doubt(1), doubt(2)))


def agreeing(first: Any, second: Any, doubt: Any, spans: Sequence[slice]) -> set[int]:
    """The worlds throughout which the two are the same."""
    gap = abs(first - second)
    is_close = np.isfinite(gap) & (gap <= 1.001 * doubt + 1e-9 * abs(second) + 1e-200)
    if np.ndim(is_close) == 0:
        return set(range(len(spans))) if is_close else set()
    return {i for i, span in enumerate(spans) if is_close[span].all()}
