"""What relkit raises, and the limits past which it refuses to work."""

import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral

from relkit.messages import phrase, say

_OUR_FRAMES = ("relkit.", "contextlib")


class RelkitError(ValueError):
    """Bad input. The message says what is wrong, where, and what to do.

    It is a ValueError. A notebook shows its message without a traceback.

    >>> try:
    ...     rk.parse("A & B").reliability(1.5)
    ... except rk.RelkitError:
    ...     print("refused")
    refused
    """

    def _render_traceback_(self) -> list[str]:
        # IPython's hook: a student needs the message, not a tour of our call stack.
        return [f"{type(self).__name__}: {self}"]


class TooLarge(RelkitError):
    """The work is past one of `rk.limits`. The message names a call that copes.

    It also names the limit, to which you may assign a higher value. To catch RelkitError is to
    catch this too.

    >>> issubclass(rk.TooLarge, rk.RelkitError)
    True
    """


class RelkitWarning(UserWarning):
    """A doubt that could change a result, but does not stop the work.

    The message names the argument that settles it. To make every such doubt an error, call
    `warnings.simplefilter("error", rk.RelkitWarning)`.
    """


def warn(message: str) -> None:
    """Warn from the user's own line, however deep in relkit the doubt arose."""
    frame, level = sys._getframe(), 1  # noqa: SLF001
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OUR_FRAMES):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RelkitWarning, stacklevel=level)


@dataclass(slots=True)
class Limits:
    """The sizes past which work is refused. Assign to a field of `rk.limits` to raise it."""

    nodes: int = 60_000_000
    combined_nodes: int = 4_000_000
    polynomial_bytes: int = 1_500_000_000
    sets: int = 100_000
    worked_sets: int = 2_000
    terms: int = 20_000
    rows: int = 70_000
    cases: int = 4_096
    pivots: int = 400
    boxes: int = 250
    plant_elements: int = 20_000
    cells: int = 100_000_000
    file_bytes: int = 20_000_000
    states: int = 1_024
    exact_states: int = 200
    laplace_states: int = 8
    draws: int = 10_000_000_000
    spares: int = 1_000
    allocations: int = 5_000_000
    depth: int = 100
    archive_files: int = 10_000
    archive_bytes: int = 1_000_000_000
    exercise_elements: int = 20
    exercise_sets: int = 500
    exercise_bytes: int = 300_000
    working_lines: int = 200
    working_characters: int = 20_000
    working_elements: int = 20

    def check(self, limit: str, size: float, what: str, instead: str) -> None:
        """Refuse work past the named limit. `what` is a sentence without its full stop."""
        if size > (most := getattr(self, limit)):
            text = say(
                "{what}; the limit is {most:,} (rk.limits.{limit}).",
                what=what,
                most=most,
                limit=limit,
            )
            raise TooLarge(f"{text} {instead}")


limits = Limits()


def suggestion(name: object, known: Iterable[object]) -> str:
    """A sentence that offers the known name nearest to a mistyped one, or else lists them."""
    names = [str(each) for each in known]
    folded = {each.casefold(): each for each in names}
    if near := get_close_matches(str(name).casefold(), folded, n=1):
        return say("Did you mean {name!r}?", name=folded[near[0]])
    if not names:
        return say("There are none to choose from.")
    return say("Choose from: {names}.", names=some(names))


def some(names: Iterable[object], most: int = 12) -> str:
    """The first few names of a list that may be long."""
    every = [str(name) for name in names]
    first = ", ".join(every[:most])
    if len(every) <= most:
        return first
    return say("{names} and {count:,} more", names=first, count=len(every) - most)


def check_choice(unknown: str, value: object, choices: Iterable[object]) -> None:
    """Insist that `value` is one of `choices`. `unknown` is a message with the field `value`."""
    if value not in (known := list(choices)):
        raise RelkitError(f"{say(unknown, value=value)} {suggestion(value, known)}")


def whole(name: str, value: object, least: int = 0) -> int:
    """The argument of this name as a whole number of at least `least`."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        text = phrase("{name} must be a whole number of at least {least}, not {value!r}.")
        raise RelkitError(say(text, name=name, least=least, value=value))
    return int(value)
