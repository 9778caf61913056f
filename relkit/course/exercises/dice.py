"""From a student's number to the choices that make their variant."""

import hashlib
import unicodedata
from collections.abc import Sequence
from itertools import count
from typing import TypeVar

from relkit.errors import RelkitError
from relkit.messages import say

T = TypeVar("T")
PLACEHOLDER = "your number"  # what a fresh worksheet says in place of the student


def identity(student: object) -> str:
    """A student's number or name, in which case and spacing make no difference."""
    if isinstance(student, bool) or not isinstance(student, str | int) or not str(student).strip():
        raise RelkitError(say('Give the student\'s number or name, such as student="123456".'))
    name = " ".join(unicodedata.normalize("NFC", str(student)).casefold().split())
    if PLACEHOLDER in name and name != PLACEHOLDER:
        raise RelkitError(
            say(
                'Delete the words "{placeholder}", and leave only the number itself.',
                placeholder=PLACEHOLDER,
            )
        )
    return name


class Dice:
    """Choices that come from a hash alone, and so are the same on every machine, for ever.

    A released exercise must keep making the same choices in the same order.
    """

    def __init__(self, exercise: str, student: str) -> None:
        self._seed, self._throws = f"{exercise}\n{student}\n", count()

    def pick(self, options: Sequence[T]) -> T:
        digest = hashlib.sha256(
            f"{self._seed}{next(self._throws)}".encode(errors="replace")
        ).digest()
        return options[int.from_bytes(digest) % len(options)]

    def part(self, label: str) -> "Dice":
        """Dice of their own, whatever has been thrown with these."""
        return Dice(self._seed, label)

    def shuffled(self, items: Sequence[T]) -> list[T]:
        left = list(items)
        return [left.pop(self.pick(range(len(left)))) for _ in items]
