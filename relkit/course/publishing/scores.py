"""A report's score and answers, judged afresh: a notebook's saved verdicts are never believed."""

from html import escape
from typing import NamedTuple

from relkit.course.exercises.dice import PLACEHOLDER
from relkit.course.exercises.finding import by_name, find_exercise
from relkit.course.exercises.judges import BLANK, RIGHT, ROUGH, UNREAD, WRONG, Judge
from relkit.course.exercises.marks import CARRIED, NOT_RUN, Mark, marks
from relkit.course.exercises.reading import LONGEST
from relkit.course.exercises.records import Answers, answers_in, copy_in
from relkit.course.exercises.task import judged
from relkit.course.exercises.variants import Exercise
from relkit.course.files.notebooks import Cell
from relkit.course.publishing.pages import header_row
from relkit.errors import RelkitError
from relkit.messages import ENGLISH, language, phrase, say
from relkit.show import markup

_WORDS = {
    RIGHT: phrase("✓ Right"),
    WRONG: phrase("✗ Wrong"),
    CARRIED: phrase("✗ Carried slip"),
    ROUGH: phrase("? Too few digits"),
    UNREAD: phrase("? Not understood"),
    BLANK: phrase("– No answer"),
}
_OWN_COPY = phrase(
    "This was judged against the notebook's own copy of the exercise file, which can be edited. "
    "To confirm it, use relkit grade with --exercise and the original file."
)
_DIFFERS = phrase(
    "The notebook's copy of the exercise differs from the one that it was judged against."
)
_LONGEST_TYPESET = 400  # characters; a longer formula is slow to draw, and too small to read


class Score(NamedTuple):
    """Its title, and as HTML, the box for the first page and the answer to each question."""

    title: str
    summary: str
    answers: dict[str, str]


def score_of(cells: list[Cell]) -> Score:
    answers = answers_in(cells)
    if not answers.exercise:
        return Score("", "", {})
    try:
        if answers.student.strip() in ("", PLACEHOLDER):
            raise RelkitError(say("The student's number is missing."))
        exercise, caveat = _exercise(answers, cells)
        variant = exercise.variant(answers.student)
        old = () if exercise.digest else answers.in_format_1
        found = marks(variant, answers.given, old, answers.not_run)
    except RelkitError as error:
        notes = [
            str(error),
            say("Any verdicts below are as the notebook saved them, and unchecked."),
        ]
        return Score(say("Not marked"), _box(say("Not marked"), notes), {})
    right = sum(mark.status == RIGHT for mark in found.values())
    notes = [
        say("The variant of {student}, judged afresh for this report.", student=variant.student),
        caveat,
    ]
    shown = {
        name: _answer(mark, answers.given.get(name, ""), variant.question(name).judge)
        for name, mark in found.items()
    }
    title = say("Score: {right} out of {count}", right=right, count=len(found))
    return Score(title, _box(title, notes, _table(found)), shown)


def _exercise(answers: Answers, cells: list[Cell]) -> tuple[Exercise, str]:
    """What to judge against, and what a marker should know about it."""
    if exercise := by_name(answers.exercise):
        return exercise, "" if answers.are_of(exercise) else say(_DIFFERS)
    for copy in filter(None, map(copy_in, cells)):
        exercise = find_exercise(f"\n{copy}")  # with a line break it is never taken for a path
        if answers.are_of(exercise):
            return exercise, say(_OWN_COPY)
    raise RelkitError(
        say("The notebook has no copy of its exercise. Use relkit grade with --exercise.")
    )


def _box(title: str, notes: list[str], table: str = "") -> str:
    said = "".join(markup.paragraph(note) for note in notes if note)
    return f'<div class="score"><h2>{title}</h2>{said}{table}</div>'


def called(name: str, place: int) -> str:
    """A question's name is English, so in another language it goes by its number alone."""
    return f"{place}. {name}" if language() == ENGLISH else say("Question {number}", number=place)


def look(mark: Mark) -> str:
    return "right" if mark.status == RIGHT else "lost"


def verdict(mark: Mark) -> str:
    return "<b>" + say(_WORDS[mark.status]) + "</b>"


def _table(found: dict[str, Mark]) -> str:
    rows = "".join(
        f'<tr class="{look(mark)}"><td>{escape(called(name, i))}</td>'
        f"<td>{verdict(mark)}</td><td>{_remark(mark)}</td></tr>"
        for i, (name, mark) in enumerate(found.items(), 1)
    )
    header = header_row(say("Question"), say("Verdict"), say("Remark"))
    return f"<table>{header}{rows}</table>"


def _remark(mark: Mark) -> str:
    is_plain = mark.status in (RIGHT, BLANK) and mark.note != NOT_RUN
    return "" if is_plain else markup.words(mark.message)


def _answer(mark: Mark, text: str, judge: Judge) -> str:
    lines = [f"{verdict(mark)} &ensp;<code>{escape(text[:LONGEST])}</code>"]
    if mark.note != NOT_RUN and (reading := judged(judge, text).reading):
        latex, plain = reading.shown.latex, reading.shown.text
        if ("^" in latex or r"\frac" in latex) and len(plain) <= _LONGEST_TYPESET:
            lines.append(say("Read as: {reading}", reading=markup.math(latex, plain, inline=True)))
        elif plain != text:
            lines.append(say("Read as: {reading}", reading=escape(plain)))
    paragraphs = "".join(f"<p>{line}</p>" for line in [*lines, _remark(mark)] if line)
    return f'<div class="answer {look(mark)}">{paragraphs}</div>'
