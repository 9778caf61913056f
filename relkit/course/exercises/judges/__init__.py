"""Judging an answer. A wrong one gets a diagnosis, and never the solution."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from relkit.course.exercises.reading import Reading
from relkit.messages import say
from relkit.working.pictures import Picture

# Programs read these, so they are the same in every language.
RIGHT, WRONG, BLANK = "right", "wrong", "no answer"
ROUGH, UNREAD = "too few digits", "not understood"
# The near misses that an answer's digits must rule out, as they must the usual mistakes.
OVERSIGHTS = ("two-way", "path-missing", "cut-missing")
T = TypeVar("T")


class Mistake(NamedTuple):
    """A wrong way to work: its stable name, what to say of it, and the answer that it gives."""

    name: str
    message: str
    value: Any


class OnDemand(Generic[T]):
    """Mistakes or judges, worked out only as they are read. A right answer needs next to none."""

    def __init__(self, find: Callable[[], Iterable[T]]) -> None:
        self._find = find

    def __iter__(self) -> Iterator[T]:
        return iter(self._find())


class Verdict(NamedTuple):
    status: str
    message: str
    mistake: str | None = None
    picture: Picture | None = None


def correct() -> Verdict:
    return Verdict(RIGHT, say("Correct."))


def named(mistake: Mistake) -> Verdict:
    return Verdict(WRONG, mistake.message, mistake.name)


class Judge(Protocol):
    @property
    def key(self) -> str:
        """The right answer, as a student might type it in English."""

    @property
    def advice(self) -> str:
        """What to type."""

    @property
    def mistakes(self) -> Sequence[Mistake]:
        """The usual mistakes, with those that happen to give the right answer here."""

    def read(self, text: str) -> Reading:
        """The answer as it is best understood. Raises RelkitError where it cannot be."""

    def verdict(self, answer: Reading) -> Verdict: ...

    def agrees(self, answer: Reading, value: Any, slack: float) -> bool:
        """Whether a wrong answer is this value, which comes from numbers rounded by `slack`."""

    def is_right(self, value: Any) -> bool:
        """Whether a mistake's value is the right one after all."""


def best(readings: Sequence[Reading], judge: Judge) -> Reading:
    """The reading that serves the student best; of those that serve alike, the likeliest."""

    def demerit(reading: Reading) -> int:
        verdict = judge.verdict(reading)
        return {RIGHT: 0, ROUGH: 1}.get(verdict.status, 2 if verdict.mistake else 3)

    return min(readings, key=demerit) if len(readings) > 1 else readings[0]
