"""One student's marks, given as a fair marker would: with all their answers in view."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from relkit.course.exercises import format_1
from relkit.course.exercises.judges import BLANK, RIGHT, ROUGH, UNREAD, WRONG
from relkit.course.exercises.questions import Question
from relkit.course.exercises.reading import Reading
from relkit.course.exercises.task import judged
from relkit.course.exercises.variants import Variant
from relkit.messages import say
from relkit.working.symbols import written_in

CARRIED = "carried"
NOT_RUN = "not run"  # a note


class Mark(NamedTuple):
    status: str
    note: str | None = None  # the mistake's name, or what else a marker should know; in English
    message: str = ""

    def points(self, carry: float) -> float | None:
        """None where nothing could be judged."""
        if self.status in (BLANK, UNREAD):
            return None
        return {RIGHT: 1, CARRIED: carry}.get(self.status, 0)


def marks(
    variant: Variant,
    answers: Mapping[str, str],
    old: Collection[str] = (),
    not_run: Collection[str] = (),
) -> dict[str, Mark]:
    """`old` names the answers recorded in format 1, and `not_run` those that are only code."""
    found = {}
    slips: dict[str, tuple[str, Reading]] = {}
    for name, entry in variant.exercise.asks.items():
        question, text = variant.question(name), answers.get(name, "")
        with written_in(variant.exercise.notation):
            (status, message, mistake, _), reading = judged(question.judge, text)
        if status not in (RIGHT, BLANK) and name in old and format_1.passes(question.judge, text):
            found[name] = Mark(RIGHT, "right by the rule of format 1", say("Correct."))
        elif status == WRONG and reading and (source := _carried(question, reading, slips)):
            numbers = [str(i) for i, x in enumerate(variant.exercise.asks, 1) if x in source]
            message = say(
                "This follows rightly from your own answer to question {number}.",
                number=", ".join(numbers),
            )
            found[name] = Mark(CARRIED, f"carried from {', '.join(source)}", message)
        elif status != RIGHT and name in not_run:
            message = say(
                "This answer is computed, and no value was saved. Run its cell, and save."
            )
            found[name] = Mark(BLANK, NOT_RUN, message)
            continue
        else:
            found[name] = Mark(status, status if status in (ROUGH, UNREAD) else mistake, message)
        if status == WRONG and reading:
            slips[entry.name] = name, reading
    return found


def _carried(
    question: Question, answer: Reading, slips: Mapping[str, tuple[str, Reading]]
) -> list[str]:
    """The earlier wrong answers from which this one follows, if it does."""
    for earlier, rule in question.follows:
        if own := {entry: slips[entry] for entry in earlier if entry in slips}:
            value = rule({entry: reading.value for entry, (_, reading) in own.items()})
            slack = sum(reading.step for _, reading in own.values()) / 2
            if question.judge.agrees(answer, value, slack):
                return [name for name, _ in own.values()]
    return []
