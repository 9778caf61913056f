"""One student's variant of an exercise."""

import hashlib
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple, TypeVar

from relkit.course.judging import Fault, Judge
from relkit.course.typed import LONGEST, as_text
from relkit.errors import RelkitError, check_choice, whole
from relkit.working.derivation import Derivation, Step, publish

T = TypeVar("T")
PLACEHOLDER = "your number"  # what a fresh worksheet says in place of the student
RECORD_FORMAT = 1


def identity(student: object) -> str:
    """A student's number or name, in which case and spacing make no difference."""
    if isinstance(student, bool) or not isinstance(student, str | int) or not str(student).strip():
        raise RelkitError('Give the student\'s number or name, such as student="123456".')
    name = " ".join(unicodedata.normalize("NFC", str(student)).casefold().split())
    if PLACEHOLDER in name and name != PLACEHOLDER:
        raise RelkitError(f'Delete the words "{PLACEHOLDER}", and leave only the number itself.')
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

    def shuffled(self, items: Sequence[T]) -> list[T]:
        left = list(items)
        return [left.pop(self.pick(range(len(left)))) for _ in items]


class Question(NamedTuple):
    prompt: str
    hints: Sequence[str]
    judge: Callable[[], Judge]
    solve: Callable[[], Derivation]


class Variant(NamedTuple):
    system: Any
    data: Mapping[str, Any]
    statement: Step
    questions: Mapping[str, Question]


@dataclass(frozen=True, repr=False)
class Feedback:
    """The verdict on an answer. Its display also records the answer in the notebook."""

    correct: bool
    message: str
    _step: Step
    _record: Mapping[str, Any]

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message

    def _ipython_display_(self) -> None:
        publish("", self._step, relkit=self._record)


class Task:
    """`system` and `data` are the student's own, and `questions` maps names to what is asked."""

    def __init__(self, name: str, student: str, variant: Variant) -> None:
        self.name, self.student, self._variant = name, student, variant
        self.system, self.data = variant.system, variant.data
        self.questions = {key: question.prompt for key, question in variant.questions.items()}

    def check(self, question: str, answer: Any, *more: Any) -> Feedback:
        """Judge an answer, given as text, a number, sets or a sympy formula."""
        asked, text = self._question(question), as_text(answer, *more)
        try:
            if len(text) > LONGEST:
                raise RelkitError(f"An answer may have at most {LONGEST:,} characters.")
            fault = asked.judge().fault(text) if text else Fault("No answer yet.")
        except RelkitError as error:
            fault = Fault(str(error))
        message, text = fault.message if fault else "Correct.", text[: LONGEST + 1]
        lead = f"{'✗' if fault else '✓'} Your answer: {text}. " if text else ""
        step = Step(lead + message, *[fault.picture] if fault and fault.picture else [])
        return Feedback(not fault, message, step, self._record(question=question, answer=text))

    def hint(self, question: str = "", stage: int = 1) -> Derivation:
        """The hints up to this stage. Each stage gives more away."""
        hints = self._question(question).hints
        shown = hints[: whole("stage", stage, 1)]
        more = f"stage={len(shown) + 1} gives more" if len(shown) < len(hints) else "the last"
        return Derivation(
            f"Hint {len(shown)} of {len(hints)} ({more})", tuple(map(Step, shown)), shown[-1]
        )

    def solution(self, question: str = "") -> Derivation:
        """The full working for this variant. Its `.value` is the answer."""
        return self._question(question).solve()

    def _question(self, name: str) -> Question:
        check_choice("question", name, self.questions)
        return self._variant.questions[name]

    def _record(self, **more: str) -> dict[str, Any]:
        return {"format": RECORD_FORMAT, "exercise": self.name, "student": self.student, **more}

    def _heading(self) -> str:
        if self.student == PLACEHOLDER:
            return "This is only a sample: put your own number in the cell above."
        return f"The variant of {self.student}."

    def __repr__(self) -> str:
        asked = (f"{name}: {prompt}" for name, prompt in self.questions.items())
        return "\n".join([self._heading(), str(self._variant.statement), *asked])

    def _ipython_display_(self) -> None:
        publish(self._heading(), self._variant.statement, relkit=self._record())


def concluding(title: str, value: Any, *parts: Derivation | Step) -> Derivation:
    """A solution made of other workings and steps."""
    steps = (
        step for part in parts for step in (part.steps if isinstance(part, Derivation) else [part])
    )
    return Derivation(title, tuple(steps), value)
