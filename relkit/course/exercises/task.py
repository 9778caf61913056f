"""One student's variant of an exercise."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from relkit.course.exercises import recorder
from relkit.course.exercises.dice import PLACEHOLDER, warn_of_spaces
from relkit.course.exercises.finding import find_exercise
from relkit.course.exercises.judges import BLANK, RIGHT, UNREAD, WRONG, Judge, Verdict
from relkit.course.exercises.reading import LONGEST, Reading, as_text, in_words
from relkit.course.exercises.variants import Variant
from relkit.errors import RelkitError, whole
from relkit.messages import say
from relkit.working.derivation import Derivation, Shown, Step, publish
from relkit.working.formula import equation
from relkit.working.symbols import written_in
from relkit.working.table import Table

if TYPE_CHECKING:
    from relkit.course.exercises.tutor.verdicts import Checked

RECORD_FORMAT = 2
_SIGNS = {RIGHT: "✓", WRONG: "✗"}


class Judged(NamedTuple):
    verdict: Verdict
    reading: Reading | None = None


def judged(judge: Judge, text: str) -> Judged:
    if not text:
        return Judged(Verdict(BLANK, say("No answer yet.")))
    try:
        if len(text) > LONGEST:
            raise RelkitError(
                say("An answer may have at most {longest:,} characters.", longest=LONGEST)
            )
        reading = judge.read(text)
    except RelkitError as error:
        sentences = say("This was not understood."), str(error), judge.advice
        return Judged(Verdict(UNREAD, " ".join(sentences)))
    return Judged(judge.verdict(reading), reading)


@dataclass(frozen=True, repr=False)
class Feedback:
    """The verdict on an answer. Displayed or not, the answer is recorded in the notebook.

    `status` is "right", "wrong", "too few digits", "not understood" or "no answer".
    `working` is the verdict on the working, if one was given.
    """

    correct: bool
    message: str
    status: str
    read_as: str | None
    mistake: str | None
    _step: Step
    _record: Mapping[str, Any]
    working: "Checked | None" = None

    def __bool__(self) -> bool:
        return self.correct

    def __str__(self) -> str:
        return self.message

    def __repr__(self) -> str:
        read = [say("Read as:") + " " + self.read_as] if self.read_as else []
        return "\n".join([self.message, *read, *([repr(self.working)] if self.working else [])])

    def _ipython_display_(self) -> None:
        publish("", self._step, relkit=self._record)
        recorder.displayed(self._record)
        if self.working:
            self.working._ipython_display_()


class Task:
    """`system` and `data` are the student's own, and `questions` maps names to what is asked."""

    def __init__(self, variant: Variant) -> None:
        self.name, self.student = variant.exercise.name, variant.student
        self.system, self.data = variant.problem.system, variant.problem.data
        self._variant = variant

    @property
    def questions(self) -> dict[str, str]:
        return {name: question.prompt for name, question in self._variant.questions.items()}

    def check(self, question: str, answer: Any, *more: Any, working: str = "") -> Feedback:
        """Judge an answer, given as text, a number, sets or a sympy formula.

        A `working` is checked line by line, as by `rk.check_working`. It changes no mark.
        """
        asked = self._variant.question(question)
        text = as_text(answer, *more)[: LONGEST + 1]
        with written_in(self._variant.exercise.notation):
            (status, message, mistake, picture), reading = judged(asked.judge, text)
        shown: list[Shown] = [picture] if picture else []
        if reading:
            shown.insert(0, equation(in_words(say("Read as:") + " "), reading.shown, relation=""))
        if status == BLANK:
            lead = f"{message} {asked.judge.advice}"
        else:
            echo = say("Your answer: {text}.", text=text)
            lead = f"{_SIGNS.get(status, '?')} {echo} " + message  # which may be a lecturer's Prose
        read_as = reading.shown.text if reading else None
        record = self._record(question=question, answer=text)
        recorder.checked(record)
        step, lines = Step(lead, *shown), None
        if working:
            from relkit.course.exercises.tutor.of_questions import checked_for

            lines = checked_for(self._variant, question, working, text)
        return Feedback(status == RIGHT, message, status, read_as, mistake, step, record, lines)

    def hint(self, question: str = "", stage: int = 1) -> Derivation:
        """The hints up to this stage. Each stage gives more away."""
        hints = self._variant.question(question).hints
        shown = hints[: whole("stage", stage, 1)]
        stage, count = len(shown), len(hints)
        if stage < count:
            title = say(
                "Hint {stage} of {count} (stage={next} gives more)",
                stage=stage,
                count=count,
                next=stage + 1,
            )
        else:
            title = say("Hint {stage} of {count} (the last)", stage=stage, count=count)
        return Derivation(title, tuple(map(Step, shown)), shown[-1])

    def solution(self, question: str = "") -> Derivation:
        """The full working for this variant. Its `.value` is the answer."""
        return self._variant.question(question).solve()

    def _record(self, **more: str) -> dict[str, Any]:
        if digest := self._variant.exercise.digest:
            more["digest"] = digest
        return {"format": RECORD_FORMAT, "exercise": self.name, "student": self.student, **more}

    def _heading(self) -> str:
        if self.student == PLACEHOLDER:
            return say("This is only a sample: put your own number in the cell above.")
        return say("The variant of {student}.", student=self.student)

    def _statement(self) -> Step:
        from relkit.course.exercises.statement import statement  # checking has no need of it

        with written_in(self._variant.exercise.notation):
            given = statement(self._variant.problem)
        if self._variant.exercise.tell and (text := self._variant.text):  # it holds the data
            return Step(text + "\n\n" + given.text if given.text else text, *given.shown)
        return given

    def __repr__(self) -> str:
        asked = (f"{name}: {prompt}" for name, prompt in self.questions.items())
        return "\n".join([self._heading(), str(self._statement()), *asked])

    def _ipython_display_(self) -> None:
        given = self._statement()
        asked = enumerate(self._variant.questions.items(), 1)
        rows = [[i, name, question.judge.advice] for i, (name, question) in asked]
        forms = Table(["", say("Question"), say("How to answer")], rows)
        publish(self._heading(), Step(given.text, *given.shown, forms), relkit=self._record())
        if self._variant.exercise.tell:  # a prompt may hold data too
            for name, question in self._variant.questions.items():
                publish(f"{name}:", Step(question.asks))


def exercise(name: str | Path, student: str | int, *, secret: str = "") -> Task:
    """A student's own variant of an exercise. It is the same on every machine.

    `name` is a built-in exercise's, or an exercise file's path or text. `secret` is an exam's.

    The task has `name`, `student`, `system`, `data` and `questions`. `check(question, answer)`
    gives `correct`, a `message`, a `status`, the answer as it was `read_as`, and the name of the
    `mistake` if one is recognised. `hint(question, stage=1)` and `solution(question)` give
    Derivations.

    >>> rk.exercise("paths-and-cuts", student="123456").check("cuts", "ABCDEFG").correct
    False
    """
    variant = find_exercise(name).variant(student, secret)
    warn_of_spaces(student)
    return Task(variant)
