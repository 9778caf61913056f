"""Marking handed-in worksheets afresh."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from relkit.course.exercises.dice import PLACEHOLDER, unspaced
from relkit.course.exercises.finding import by_name, find_exercise
from relkit.course.exercises.judges import BLANK, RIGHT, UNREAD
from relkit.course.exercises.marks import CARRIED, NOT_RUN, Mark, marks
from relkit.course.exercises.records import Answers, answers_in
from relkit.course.exercises.variants import Exercise
from relkit.course.files.notebooks import cells_in
from relkit.course.files.work import Work, is_backup, work_in
from relkit.course.marking.hand_ins import HandIn, Sender, hand_ins
from relkit.course.marking.moodle import Result, read_sheet
from relkit.course.marking.slips import Slip, first_slips
from relkit.errors import RelkitError, some
from relkit.files.saving import save
from relkit.messages import english, phrase, say
from relkit.progress import progress
from relkit.structure import data
from relkit.working.symbols import written_in
from relkit.working.table import Table

_SENDER = "handed in by"
_ABOUT = ["student", _SENDER, "file", "exercise", "status", "score", "out of"]
# Translators: the titles of the table that `relkit grade` prints, with a row for each question.
_SUMMARY = (
    phrase("exercise"),
    phrase("question"),
    phrase("right"),
    phrase("carried"),
    phrase("blank"),
    phrase("out of"),
    phrase("commonest mistakes"),
)
_COMPLETE = phrase("complete")
_CREDIT = data.PROBABILITY._replace(
    words=phrase("{what} must be a credit from 0 to 1, not {value}.")
)
_RESULT, _KIND = "", " "  # a row's own Result and its file's kind, under keys that no column has
_PAGE, _BACKUP, _FORM = "page", "backup", "form's notebook"


@dataclass(frozen=True, repr=False)
class Marks(Table):
    """A row for each hand-in. `summary` has a row for each question.

    Programs read both, so their words are English. `remarks` has each status that is not simply
    "complete", with its file's name, and then the files that have no row, in the user's language.
    """

    summary: Table = field(kw_only=True)
    remarks: Sequence[str] = field(kw_only=True, default=())
    _results: Mapping[Sender, Result | None] = field(kw_only=True, default_factory=dict)

    def to_moodle(
        self, sheet: str | Path, path: str | Path, *, overwrite: bool = False
    ) -> list[str]:
        """Save a copy of Moodle's grading sheet, with the grades and the feedback filled in.

        Returns notes on who was not matched, or was left without a grade.
        """
        content, notes = read_sheet(sheet).filled(self._results)
        save(path, content, overwrite)
        return notes

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n\n{self.summary!r}"

    def _repr_markdown_(self) -> str:
        return f"{super()._repr_markdown_()}\n\n{self.summary.to_markdown()}"


def grade(folder: str | Path, carry: float = 0.0, *, exercise: str | Path | None = None) -> Marks:
    """Mark each form's page and each notebook in the folder and below it, or in a ZIP.

    A right answer scores 1, and one that follows from the student's own slip scores `carry`.
    `exercise` is the lecturer's own file. The copy in a hand-in is never marked against.

    Returns a table of marks. Its `summary` has a row for each question, and its
    `to_moodle(sheet, path, overwrite=False)` fills in a copy of Moodle's grading sheet.
    """
    carry = data.numeric({"": data.checked(carry, "carry", _CREDIT)}, "carry")[""] or 0
    chosen = None if exercise is None else find_exercise(exercise)
    rows = []
    with hand_ins(Path(folder).expanduser()) as (files, passed_over):
        for each in progress(files, "Marking"):
            rows.append({"file": each.file, _SENDER: each.sender, **_row(each, chosen, carry)})
    extra = _beside_pages(rows)
    passed_over += [row["file"] for i, row in enumerate(rows) if i in extra]
    rows = [row for i, row in enumerate(rows) if i not in extra]

    by_variant, by_sender = defaultdict(list), defaultdict(list)
    for row in rows:
        if _RESULT in row:
            by_variant[row["exercise"], row["student"]].append(row)
        if row[_SENDER]:
            by_sender[row[_SENDER]].append(row.get(_RESULT))
            row[_SENDER] = str(row[_SENDER])
    for same in by_variant.values():
        _flag_duplicates(same)
    remarks = []
    for row in rows:
        if row["status"] != [say(_COMPLETE)]:
            remarks.append(row["file"] + ": " + "; ".join(row["status"]))
        row["status"] = "; ".join(map(english, row["status"]))
    if passed_over:
        remarks.append(say("Passed over: {files}.", files=", ".join(passed_over)))

    # Of a student who handed in twice, the grade and the class's figures count the better one.
    best = [max(group, key=lambda row: row["score"]) for group in by_variant.values()]
    results = {
        sender: max(filter(None, own), key=lambda result: result.share, default=None)
        for sender, own in by_sender.items()
    }
    keys = dict.fromkeys(key for row in rows for key in row if key not in [*_ABOUT, _RESULT, _KIND])
    about = [title for title in _ABOUT if title != _SENDER or results]
    header = [*about, *sorted(keys, key=lambda key: (key.endswith(" note"), " " in key))]
    cells = [[row.get(key) for key in header] for row in rows]
    return Marks(header, cells, summary=_summary(best), remarks=remarks, _results=results)


def _beside_pages(rows: list[dict[str, Any]]) -> set[int]:
    """The backups and the forms' notebooks that came along with their student's page."""

    def origin(row: dict[str, Any]) -> object:
        return row[_SENDER] or str(PurePosixPath(row["file"]).parent)

    pages = defaultdict(list)
    for row in rows:
        if row.get(_KIND) == _PAGE and _RESULT in row:
            pages[origin(row)].append(row)

    def is_extra(row: dict[str, Any]) -> bool:
        beside = pages[origin(row)]
        if "student" not in row:  # it is told whose it is only by where it lies
            is_own_folder = origin(row) != "." and len({x["student"] for x in beside}) == 1
            return bool(beside and row[_SENDER]) or is_own_folder
        own = [x for x in beside if x["student"] == row["student"]]
        if _RESULT not in row:
            return bool(own)
        scores = [x["score"] for x in own if x["exercise"] == row["exercise"]]
        return bool(scores) and (row[_KIND] == _BACKUP or row["score"] <= max(scores))

    return {i for i, row in enumerate(rows) if row.get(_KIND) in (_BACKUP, _FORM) and is_extra(row)}


def _flag_duplicates(same: list[dict[str, Any]]) -> None:
    for row in same:
        others = [other for other in same if other is not row]
        senders = dict.fromkeys(
            x[_SENDER] for x in others if x[_SENDER] not in (None, row[_SENDER])
        )
        if senders:
            row["status"].insert(
                0, say("the same variant was handed in by {senders}", senders=some(senders))
            )
        if others:
            row["status"].insert(
                0, say("duplicate of {files}", files=some(x["file"] for x in others))
            )


def _summary(rows: list[dict[str, Any]]) -> Table:
    by_question = defaultdict[tuple[str, str], list[Mark]](list)
    for row in rows:
        for question, mark in row[_RESULT].marks.items():
            by_question[row["exercise"], question].append(mark)
    lines = []
    for about, given in by_question.items():
        count = Counter(mark.status for mark in given)
        notes = Counter(x.note for x in given if x.note and x.status not in (RIGHT, CARRIED))
        commonest = ", ".join(f"{name} ({times})" for name, times in notes.most_common(3))
        lines.append([*about, count[RIGHT], count[CARRIED], count[BLANK], len(given), commonest])
    return Table(list(_SUMMARY), lines)


def _row(hand_in: HandIn, chosen: Exercise | None, carry: float) -> dict[str, Any]:
    """Its status is a list of remarks, still in the user's language."""
    if not hand_in.read:
        return {"status": [say("no notebook")]}
    try:
        if hand_in.is_page:
            work = work_in(hand_in.read())
            kind = _BACKUP if is_backup(hand_in.file) else _PAGE
            return _judged(Answers.of(work), chosen, carry, work) | {_KIND: kind}
        answers = answers_in(cells_in(hand_in.read()))
    except RelkitError as error:
        return _damaged(error)
    if not answers.form:
        return _judged(answers, chosen, carry)
    if not (answers.given and answers.student):
        remark = say("not marked: a form's notebook; ask for the file {file}", file=answers.form)
        about = {"student": answers.student} if answers.student else {}
        return about | {"status": [remark], _KIND: _FORM}
    row = _judged(answers, chosen, carry)
    row["status"].append(
        say("a form's notebook, so only its code counts; the work is in {file}", file=answers.form)
    )
    return row | {_KIND: _FORM}


def _judged(
    answers: Answers, chosen: Exercise | None, carry: float, work: Work | None = None
) -> dict[str, Any]:
    if not answers.exercise:
        return {"status": [say("not a worksheet")]}
    if answers.student.strip() in ("", PLACEHOLDER):
        return {"exercise": answers.exercise, "status": [say("unfinished: no student number")]}
    about = {"student": answers.student, "exercise": answers.exercise}
    # A hand-in may only name an exercise that comes with relkit: never a path, or a text to read.
    if not (exercise := chosen or by_name(answers.exercise)):
        return {**about, "status": [say("not marked: give this exercise's file with --exercise")]}
    if _is_another(answers, exercise):
        remark = say("not marked: a worksheet of another exercise than {name}", name=exercise.name)
        return {**about, "status": [remark]}
    try:
        with written_in(exercise.notation):
            return _marked(answers, exercise, carry, work)
    except RelkitError as error:
        return about | _damaged(error)


def _damaged(error: RelkitError) -> dict[str, Any]:
    return {"status": [say("damaged: {reason}", reason=error.args[0])]}


def _is_another(answers: Answers, exercise: Exercise) -> bool:
    """Whether the hand-in is plainly of another exercise, and not an altered copy of this one."""
    if answers.exercise == exercise.name:
        return False
    if not exercise.digest:
        return True
    return not answers.are_of(exercise) and by_name(answers.exercise) is not None


def _marked(
    answers: Answers, exercise: Exercise, carry: float, work: Work | None
) -> dict[str, Any]:
    variant = exercise.variant(answers.student)
    old = () if exercise.digest else answers.in_format_1
    found = marks(variant, answers.given, old, answers.not_run)
    solutions = work.solutions if work else []
    slips = first_slips(variant, work.workings, answers.given) if work else {}
    result = Result(found, answers.given, carry, slips)
    remarks = []
    if not_run := [key for key, mark in found.items() if mark.note == NOT_RUN]:
        remarks.append(say("not run: {questions}", questions=some(not_run)))
    if worked := [key for key in found if key in answers.worked_out]:
        remarks.append(
            say("not run, so worked out from the code: {questions}", questions=some(worked))
        )
    if blank := [key for key, mark in found.items() if mark.status == BLANK and not mark.note]:
        remarks.append(say("unfinished: no answer to {questions}", questions=some(blank)))
    if unread := [key for key, mark in found.items() if mark.status == UNREAD]:
        remarks.append(say("not understood: {questions}", questions=some(unread)))
    if not remarks:
        remarks.append(say(_COMPLETE))
    if answers.other_students:
        students = some(answers.other_students)
        remarks.append(say("also has the variant of {students}", students=students))
    if plain := unspaced(variant.student):
        remarks.append(
            say("the number has spaces, so its variant is not that of {plain}", plain=plain)
        )
    if not answers.are_of(exercise):
        remarks.append(say("its copy of the exercise differs"))
    return {
        **{key: mark.points(carry) for key, mark in found.items()},
        **{f"{key} answer": answers.given.get(key) for key in found},
        **{f"{key} note": _note(found[key], slips.get(key), key in solutions) for key in found},
        "student": variant.student,
        "exercise": exercise.name,
        "status": remarks,
        "score": result.score,
        "out of": len(found),
        _RESULT: result,
    }


def _note(mark: Mark, slip: Slip | None, has_seen_solution: bool) -> str | None:
    notes = [mark.note, slip.note if slip else "", "solution opened" * has_seen_solution]
    return "; ".join(filter(None, notes)) or None
