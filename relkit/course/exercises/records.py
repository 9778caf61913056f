"""The variant and the answers that a saved worksheet holds."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from relkit.course.exercises import format_1
from relkit.course.exercises.calls import Call, Code, statements
from relkit.course.exercises.dice import typed_number
from relkit.course.exercises.finding import by_name
from relkit.course.exercises.reading import as_text
from relkit.course.exercises.task import RECORD_FORMAT
from relkit.course.exercises.variants import Exercise
from relkit.course.files.notebooks import Cell
from relkit.course.files.work import Work, file_name
from relkit.errors import RelkitError, limits

Record = dict[str, str]


class Answers(NamedTuple):
    exercise: str
    student: str
    given: dict[str, str]
    other_students: list[str]
    in_format_1: set[str]
    digest: str  # of the worksheet's copy of an exercise file; none for a built-in exercise
    not_run: set[str]  # the questions whose answer is code that left no value
    worked_out: set[str]  # those whose cell was not run, but whose code gives a value
    form: str = ""  # if the notebook only opens a form, the name of the file that has the work

    @classmethod
    def of(cls, work: Work) -> "Answers":
        return cls(work.exercise, work.student, work.given, [], set(), work.digest, set(), set())

    def are_of(self, exercise: Exercise) -> bool:
        """Whether the worksheet holds this very exercise, its title and text aside."""
        if not self.digest and (named := by_name(self.exercise)):
            return (named.name, named.digest) == (exercise.name, exercise.digest)
        if not exercise.copy:
            return False
        from relkit.course.exercises.authored.exercise_file import early_digests

        return self.digest in {exercise.digest, *early_digests(exercise.copy, self.exercise)}


class _Answer(NamedTuple):
    text: str
    cell: Cell
    not_run: bool = False
    worked_out: bool = False


def answers_in(cells: list[Cell]) -> Answers:
    """The first variant named, and the last answer to each question."""
    variants: list[Record] = []
    found: dict[str, list[_Answer]] = {}
    code, made = Code(), list[Call]()
    for cell in cells:
        if copy := copy_in(cell):
            calls, code.names["EXERCISE"] = code.calls(cell), f"\n{copy}"
        else:
            calls = code.calls(cell)
        made += calls
        if variant := _variant_in(_settings(cell, calls), is_first=not variants):
            variants.append(variant)
        for question, answer in _answers(cell, calls).items():
            found.setdefault(question, []).append(answer)

    first = variants[0] if variants else {"exercise": "", "student": ""}
    others = sorted({other["student"] for other in variants} - {first["student"]})
    digest, was_old = first.get("digest", ""), _is_in_format_1(cells)
    given, old, not_run, worked_out = {}, set(), set(), set()
    for question, answers in found.items():
        answer = max(reversed(answers), key=lambda each: _standing(each, first["student"]))
        given[question] = answer.text
        if answer.not_run:
            not_run.add(question)
        if answer.worked_out:
            worked_out.add(question)
        # An answer that was last checked by today's rule is marked by it.
        checked_in = _format_of(answer.cell, question, answer.text)
        if not digest and (checked_in == "1" if checked_in else was_old):  # files came later
            old.add(question)
    form = _form_file(made, first, bool(given))
    return Answers(
        first["exercise"], first["student"], given, others, old, digest, not_run, worked_out, form
    )


def _form_file(calls: list[Call], variant: Record, has_answers: bool) -> str:
    """A worksheet of cells stays one, even if a form is opened in it too."""
    opened = [call.first for call in calls if call.function == "worksheet"]
    if not opened or (has_answers and any(call.function == "exercise" for call in calls)):
        return ""
    name = _identified({"exercise": opened[0] or ""})["exercise"]
    if not name or name.lower().endswith(".toml"):  # only the file knows its title
        return "…-….html"
    exercise = by_name(name)
    return file_name(exercise.name if exercise else name, variant["student"])


def _standing(answer: _Answer, student: str) -> tuple[bool, ...]:
    """A lower cell does not count if it is only text, unrun code, or a check of another variant."""
    whose = {x.get("student") for x in recorded(answer.cell) if x.get("answer") == answer.text}
    is_own = not whose or " ".join(student.casefold().split()) in whose
    return not answer.not_run, is_own, answer.cell.kind == "code"


def _settings(cell: Cell, calls: list[Call]) -> list[Record]:
    """What names a variant, from the weakest: a worked-out name, a record, and what is typed."""
    named = [
        (call.is_plain, {"exercise": call.first, "student": _student(call)})
        for call in calls
        if call.function in ("exercise", "student") and call.first and call.values
    ]
    if not (records := list(recorded(cell))):
        return [entry for _, entry in named]
    return [*records, *(entry for is_plain, entry in named if is_plain)]


def _student(call: Call) -> str:
    text = as_text(*call.values or ())
    if call.function == "exercise":
        return text
    with suppress(RelkitError):
        return typed_number(text)
    return ""


def _answers(cell: Cell, calls: list[Call]) -> dict[str, _Answer]:
    """Of a cell's last check of each question: what is typed, or recorded, or else worked out."""
    checks = [call for call in calls if call.function == "check"]
    saved = {
        x["question"]: x["answer"] for x in recorded(cell) if x.get("answer") and "question" in x
    }
    found = {question: _Answer(text, cell) for question, text in saved.items()}
    if not checks:
        return _unreadable(cell) | found
    for question in {call.first for call in checks if call.first}:
        own = [x for x in checks if x.first in (question, None) and not _is_blank(x)]
        if not own:
            found.pop(question, None)  # rubbed out since the cell was run
        elif (last := own[-1]).first and last.is_plain and last.values:
            found[question] = _Answer(as_text(*last.values), cell)
        elif question not in saved and (known := [x for x in own if x.first and x.values]):
            text = as_text(*known[-1].values or ())
            has_names = bool(re.search(r"\b[^\W\d]", known[-1].source))
            found[question] = _Answer(text, cell, worked_out=has_names and not cell.ran_well)
        elif question not in saved and last.first:
            found[question] = _Answer(last.source, cell, not_run=True)
    return found


def _is_blank(call: Call) -> bool:
    return bool(call.values) and not as_text(*call.values or ())


def _unreadable(cell: Cell) -> dict[str, _Answer]:
    """What stands in a check that Python cannot read, such as an answer without its quotes."""
    if "instructions" in cell.tags or statements(cell):
        return {}
    lines = re.findall(r"""(?m)^(?:print\()?\w+\.check\(["']([\w-]+)["'],(.*)\)""", cell.source)
    texts = {question: rest.strip(" \"'“”„") for question, rest in lines}
    return {
        question: _Answer(text[:-1].strip("\"'“”") if _has_spare_bracket(text) else text, cell)
        for question, text in texts.items()
        if text
    }


def _has_spare_bracket(text: str) -> bool:
    return text.endswith(")") and text.count(")") > text.count("(")


def _is_in_format_1(cells: list[Cell]) -> bool:
    formats = {record["format"] for cell in cells for record in recorded(cell)}
    return formats == {"1"} or any(format_1.INSTRUCTION in cell.source for cell in cells)


def _format_of(cell: Cell, question: str, answer: str) -> str | None:
    """The format in which the cell last recorded this answer, if it did."""
    for record in reversed(list(recorded(cell))):
        if (record.get("question"), record.get("answer")) == (question, answer):
            return record["format"]
    return None


def _variant_in(entries: list[Record], is_first: bool) -> Record | None:
    """The variant that a cell sets. Until one is set, that of a checked answer will do."""
    setting = [entry for entry in entries if "question" not in entry]
    if is_first and not setting:
        setting = entries
    named = [_identified(entry) for entry in setting if "exercise" in entry]
    if not named:
        return None
    variant = {"student": ""} | named[-1]
    # Where the call names a file, only the record knows what was in it.
    if variant["exercise"].lower().endswith(".toml") and "digest" in named[0]:
        variant |= {key: named[0][key] for key in ("exercise", "digest")}
    return variant


def _identified(entry: Record) -> Record:
    """With the text of an exercise file replaced by its title and its digest."""
    if "\n" not in entry["exercise"]:
        return entry
    from relkit.course.exercises.authored.exercise_file import identify

    try:
        title, digest = identify(entry["exercise"])
    except RelkitError:
        title, digest = "", "unreadable"
    return entry | {"exercise": title or "?", "digest": digest}


def copy_in(cell: Cell) -> str:
    """The text that a cell gives the name EXERCISE."""
    if "EXERCISE" in cell.source:
        for statement in statements(cell, 2 * limits.exercise_bytes):
            match statement:
                case ast.Assign([ast.Name("EXERCISE")], ast.Constant(str(text))):
                    return text
    return ""


def questions_in(cell: Cell) -> list[str]:
    """The questions that a cell checks, whether they have an answer or not."""
    named = [call.first for call in Code().calls(cell) if call.function == "check"]
    saved = [record.get("question") for record in recorded(cell)]
    return list(dict.fromkeys(filter(None, [*named, *_unreadable(cell), *saved])))


def is_stale(cell: Cell) -> bool:
    """Whether a code cell failed, or has not been run since its answer was typed."""
    checks = [call for call in Code().calls(cell) if call.function == "check"]
    typed = [as_text(*call.values) for call in checks if call.is_plain and call.values]
    shown = [record.get("answer") for record in recorded(cell)]
    if not cell.ran_well or not typed:
        return not cell.ran_well
    # A verdict that was only printed may have no record.
    return checks[-1].is_plain and typed[-1] not in shown and bool(shown or not cell.outputs)


def recorded(cell: Cell) -> Iterator[Record]:
    for output in cell.outputs:
        record = output.metadata.get("relkit")
        if isinstance(record, dict) and record.get("format") in (1, RECORD_FORMAT):
            yield {key: str(value) for key, value in record.items()}
