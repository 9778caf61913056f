"""Answers as students type them. They are read by our own parsers, and never run."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from relkit.course.exercises.reading.spelling import with_backslashes
from relkit.working.terms import Piece, Term
from relkit.working.text import braces, in_math

LONGEST = 1000


class Reading(NamedTuple):
    """One way to understand an answer: its value, and that value typeset."""

    value: Any
    shown: Term
    step: float = 0  # the place of a number's last digit; 0 where it was not rounded
    digits: int = 99
    scale: float = 1  # what its unit was multiplied by
    slips: Callable[[], Iterable[Any]] = tuple  # its values with one sign turned


def in_words(*parts: str) -> Term:
    """Plain text as a term, in which a line may break between the parts."""
    return Term(0, tuple(Piece(in_math(part), part) for part in parts))


def as_text(answer: Any, *more: Any) -> str:
    """Any answer as the text that is recorded for it. Without quotes, 0,978 comes in two parts."""
    if more:
        return ",".join(map(as_text, (answer, *more)))
    if answer is None or answer is Ellipsis:
        return ""
    has_parts = isinstance(answer, Iterable) and getattr(answer, "ndim", 1) > 0
    if isinstance(answer, str) or not has_parts:
        return with_backslashes(str(answer)).strip()
    groups = [x if isinstance(x, Iterable) and not isinstance(x, str) else [x] for x in answer]
    texts = [braces(map(str, group)) for group in groups]
    return ", ".join(sorted(texts) if isinstance(answer, set | frozenset) else texts)
