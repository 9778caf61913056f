"""From a student's number to the choices that make their variant."""

import hashlib
import re
import unicodedata
from collections.abc import Sequence
from itertools import count
from typing import TypeVar

from relkit.errors import RelkitError, warn
from relkit.messages import say

T = TypeVar("T")
PLACEHOLDER = "your number"  # what a fresh worksheet says in place of the student
_LONGEST_NUMBER = 100


def identity(student: object) -> str:
    """A student's number or name, without case, and with single spaces between its words."""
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


def unspaced(student: object) -> str | None:
    """A number that was typed with spaces in it, without them. The two have different variants."""
    who = identity(student)
    is_spaced = " " in who and re.fullmatch(r"[a-z]{0,3}[\d /-]*\d", who)
    return who.replace(" ", "") if is_spaced else None


def typed_number(student: object) -> str:
    """A number as a form takes it: spaces within it, and invisible marks, do not count."""
    if isinstance(student, str):
        student = "".join(x for x in student if x.isprintable() or x.isspace())
    if student is None or not any(map(str.isalnum, str(student))):
        raise RelkitError(say("Type your student number in the form first."))
    who = unspaced(student) or identity(student)
    if who == PLACEHOLDER:
        raise RelkitError(say("Type your student number in the form first."))
    if len(who) > _LONGEST_NUMBER:
        raise RelkitError(
            say("A student number may have at most {most} characters.", most=_LONGEST_NUMBER)
        )
    return who


def warn_of_spaces(student: object) -> None:
    if plain := unspaced(student):
        warn(
            say(
                '"{student}" has another variant than "{plain}". If that is the number, write '
                'student="{plain}".',
                student=identity(student),
                plain=plain,
            )
        )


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
