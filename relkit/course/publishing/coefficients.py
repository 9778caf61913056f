"""A row of whole numbers as Moodle's short answers, which take it however it is spaced.

Moodle matches to the letter, but for *, which stands for any text, and the first match counts. A *
between the numbers would let further digits and signs through, so those are refused first.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations

_MINUSES = "-−–"


def patterns(numbers: Sequence[str]) -> Iterator[tuple[str, bool]]:
    """In order, each with whether it is right. A last 0 may be added, for a cancelled power."""
    row = ", ".join(numbers)
    yield row, True  # which Moodle shows as the right answer
    for digit in "123456789":
        yield _among(digit * (row.count(digit) + 1)), False
    yield _among("0" * (row.count("0") + 2)), False
    for minus in _MINUSES:
        yield _among(minus * (row.count("-") + 1)), False
    for mixed in permutations(_MINUSES, 2):
        yield _among(mixed), False
    sizes = [each.lstrip("-") for each in numbers]
    for i, following in enumerate([*sizes[1:], "0"]):  # two numbers run together
        yield _among([*sizes[:i], sizes[i] + following, *sizes[i + 2 :]]), False
    yield from _spellings([*numbers, "0"])
    yield _among("0" * (row.count("0") + 1)), False
    yield from _spellings(numbers)


def _spellings(numbers: Sequence[str]) -> Iterator[tuple[str, bool]]:
    for each in dict.fromkeys(_among(numbers).replace("-", minus) for minus in _MINUSES):
        yield each, True


def _among(parts: Sequence[str]) -> str:
    """These in their order, with anything round them."""
    return f"*{'*'.join(parts)}*"
