"""Moodle's offline grading sheet, filled in with every other cell kept as it was."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from typing import NamedTuple

from relkit.course.exercises.marks import Mark
from relkit.course.marking.hand_ins import Sender
from relkit.course.marking.moodle_text import as_html, escaped, for_upload, in_path
from relkit.course.marking.slips import Slip
from relkit.errors import RelkitError, limits, some
from relkit.files.decoding import OLD_EXCEL, ZIP, decode, read_bytes, reading, without_hint
from relkit.files.saving import csv_bytes
from relkit.files.tables.opening import guess_delimiter
from relkit.files.tables.sheets import Sheet
from relkit.files.values import NO_IN_ANY_LANGUAGE
from relkit.messages import ENGLISH, language, local_digits, phrase, say

_IDENTIFIER = re.compile(r"(\D*?)\s*(\d+)\s*")
_NUMBER = re.compile(r"\d{1,9}([.,]\d{1,9})?")
_MOMENT = re.compile(r"-|[^<]{0,50}\d{4}[^<]{0,9}\d[:.]\d\d[^<]{0,9}")
_GROUP = ("group", "grup", "groep", "skupin", "груп")
_MARKER = ("marker", "allocated marker", "ocenia")
_STALE = phrase(
    'When you upload, tick "Allow updating records that have been modified more recently in Moodle '
    'than in the spreadsheet". Moodle reads only English dates, and would otherwise skip: {who}.'
)


class Result(NamedTuple):
    """The marks for one notebook."""

    marks: Mapping[str, Mark]
    answers: Mapping[str, str]
    carry: float
    slips: Mapping[str, Slip]

    @property
    def score(self) -> float:
        return round(sum(mark.points(self.carry) or 0 for mark in self.marks.values()), 9)

    @property
    def share(self) -> float:
        return self.score / len(self.marks)

    def feedback(self) -> str:
        """As HTML, which is how Moodle takes a comment."""
        lines = [say("Score: {score:g} out of {count}.", score=self.score, count=len(self.marks))]
        for place, (name, mark) in enumerate(self.marks.items(), 1):
            # Names are English, so another language counts the questions.
            called = name if language() == ENGLISH else say("Question {number}", number=place)
            if answer := self.answers.get(name, "")[:200]:
                points = local_digits(f"{mark.points(self.carry) or 0:g}")
                given = say("Your answer: {answer}.", answer=answer)
                lines.append(f"{called} ({points}/1). {given} {mark.message}")
            else:
                lines.append(f"{called} (0/1). " + say("No answer."))
            if name in self.slips:
                lines.append(self.slips[name].feedback)
        return "".join(f"<p>{as_html(line)}</p>" for line in lines)


@dataclass(frozen=True)
class GradingSheet:
    """The headers are in the teacher's language, so columns are also told by their order."""

    header: list[str]
    rows: list[list[str]]
    delimiter: str
    identifier: int
    grade: int  # Maximum grade comes next
    modified: int | None  # Last modified (grade)
    feedback: int | None

    def filled(self, results: Mapping[Sender, Result | None]) -> tuple[bytes, list[str]]:
        """The copy to upload, and notes on what was not simply filled in."""
        rows = [list(row) for row in self.rows]
        strangers, unmarked, locked, replaced, stale = (list[str]() for _ in range(5))
        matched = set[int]()
        for sender, result in results.items():
            if not (places := self._rows_of(sender)):
                strangers.append(str(sender))
            for place in places:
                matched.add(place)
                row = rows[place]
                if result is None:
                    unmarked.append(self._who(row))
                elif self._is_locked(row):
                    locked.append(self._who(row))
                else:
                    if self._is_graded(row):
                        replaced.append(self._who(row))
                    if self._seems_stale(row):
                        stale.append(self._who(row))
                    self._fill(row, result)
        if not matched:
            raise RelkitError(
                say(
                    "No hand-in belongs to anyone on the grading sheet. Download the sheet and "
                    "the ZIP from the same assignment, and keep the names that Moodle gave the "
                    "files."
                )
            )
        absent = [self._who(row) for place, row in enumerate(rows) if place not in matched]
        notes = [
            say(sentence, who=some(who, most=40))
            for sentence, who in [
                (phrase("Not on the grading sheet: {who}."), strangers),
                (phrase("No grade, as nothing was handed in: {who}."), absent),
                (phrase("No grade, as the hand-in could not be marked: {who}."), unmarked),
                (phrase("Left alone, as the grade cannot be changed: {who}."), locked),
                (phrase("An earlier grade or comment is replaced in the copy: {who}."), replaced),
                (_STALE, stale),
            ]
            if who
        ]
        if self.feedback is None:
            notes.append(
                say("The sheet has no column for feedback comments, so it has grades only.")
            )
        cells = [list(map(for_upload, row)) for row in rows]
        return csv_bytes([self.header, *cells], self.delimiter), notes

    def _rows_of(self, sender: Sender) -> list[int]:
        """A group's ID is no participant's, though it may equal one: a group goes by its name."""
        name, numbered, named = in_path(sender.name), [], []
        for place, row in enumerate(self.rows):
            word, number = _identified(row[self.identifier])
            if number == sender.id:
                numbered.append(place)
                if in_path(word) in name or in_path(row[self.identifier + 1]) in name:
                    named.append(place)
        # Group stands before Grade, or before Marker if there is one.
        beside = range(max(self.identifier + 2, self.grade - 2), self.grade)
        titles = {column: self.header[column].strip().casefold() for column in beside}
        if groups := [column for column in beside if titles[column].startswith(_GROUP)]:
            return self._members(name, groups) or named
        # An unknown title may be either, and a marker may have handed in too.
        unknown = [column for column in beside if not titles[column].startswith(_MARKER)]
        own = [place for place in named if in_path(self.rows[place][self.identifier + 1]) == name]
        return own or self._members(name, unknown) or numbered

    def _members(self, name: str, columns: list[int]) -> list[int]:
        cells = [(place, row[column]) for place, row in enumerate(self.rows) for column in columns]
        for spelt in (escaped, str):  # older versions of Moodle do not escape
            members = {place: x for place, x in cells if name and in_path(spelt(x)) == name}
            if len(groups := sorted(set(members.values()))) > 1:
                raise RelkitError(
                    say(
                        "The groups {groups} have the same name in Moodle's ZIP. Rename one, and "
                        "download the sheet and the ZIP again.",
                        groups=some(groups),
                    )
                )
            if members:
                return list(members)
        return []

    def _who(self, row: list[str]) -> str:
        name = row[self.identifier + 1]
        is_blind = self.header[self.identifier + 1].casefold() in ("status", "stan")
        return row[self.identifier] if is_blind else f"{name} ({row[self.identifier]})"

    def _is_graded(self, row: list[str]) -> bool:
        return bool(row[self.grade].strip() or (self.feedback and row[self.feedback].strip()))

    def _seems_stale(self, row: list[str]) -> bool:
        """Moodle takes a date that it cannot read for one before the last change of the grade."""
        if self.modified is None:
            return self._is_graded(row)
        is_english = self.header[self.modified].strip().casefold() == "last modified (grade)"
        return not is_english and (self._is_graded(row) or row[self.modified].strip() != "-")

    def _is_locked(self, row: list[str]) -> bool:
        """Grade can be changed follows Maximum grade, or else the marking workflow's state."""
        cells = row[self.grade + 2 : self.grade + 4]
        return any(cell.strip().casefold() in NO_IN_ANY_LANGUAGE for cell in cells)

    def _fill(self, row: list[str], result: Result) -> None:
        most = row[self.grade + 1].strip()
        grade = f"{result.share * float(most.replace(',', '.')):.2f}"
        row[self.grade] = grade.replace(".", ",") if "," in most else grade
        if self.feedback is not None:
            row[self.feedback] = result.feedback()


def _identified(cell: str) -> tuple[str, str]:
    found = _IDENTIFIER.fullmatch(cell[:200])
    return (found[1], found[2]) if found else ("", "")


def read_sheet(path: str | Path) -> GradingSheet:
    raw = read_bytes(path)
    with reading(path, raw):
        if raw.startswith((ZIP, OLD_EXCEL)):
            raise RelkitError(say("Give the grading sheet as the .csv that Moodle saved."))
        try:
            text = raw.decode("utf-8-sig")  # not tidied, so that each cell goes back as it came
        except UnicodeDecodeError:
            text = decode(raw)
        return _sheet(without_hint(text))


def _sheet(text: str) -> GradingSheet:
    delimiter = guess_delimiter(text, _header_width)
    header, *rows = _untidied_rows(text, delimiter)
    titles = [title.strip().casefold() for title in header]
    columns = [[cell.strip() for cell in column] for column in zip(*rows, strict=True)]
    identifier = _identifier_column(columns)
    maximum = _maximum_column(titles, columns, identifier)
    later = range(maximum + 1, len(titles))
    moments = [i for i in later if all(map(_MOMENT.fullmatch, columns[i]))]
    feedback = _feedback_column(titles, later, moments)
    modified = max((i for i in moments if i != feedback), default=None)
    return GradingSheet(header, rows, delimiter, identifier, maximum - 1, modified, feedback)


def _header_width(sheet: Sheet) -> int:
    """Only the header tells the delimiter: below it, students' texts may be full of any mark."""
    return len(sheet.rows[0].cells) if sheet.rows else 0


def _untidied_rows(text: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(StringIO(text, newline=""), delimiter=delimiter, strict=True)
    usual = csv.field_size_limit(limits.file_bytes)  # a cell may hold a long online text
    try:
        lines = [(number, row) for number, row in enumerate(reader, 1) if "".join(row).strip()]
    except csv.Error as error:
        raise RelkitError(str(error)) from None
    finally:
        csv.field_size_limit(usual)
    limits.check(
        "rows", len(lines), say("The table has too many rows"), say("Mark one group at a time.")
    )
    if len(lines) < 2:
        raise RelkitError(say("It lists no participants."))
    _, header = lines[0]
    if uneven := [number for number, row in lines if len(row) != len(header)]:
        raise RelkitError(
            say(
                "Row {row} has more or fewer cells than the header. Give the sheet as Moodle "
                "saved it.",
                row=uneven[0],
            )
        )
    return [row for _, row in lines]


def _identifier_column(columns: list[list[str]]) -> int:
    identifiers = (i for i, cells in enumerate(columns) if all(_identified(x)[0] for x in cells))
    if (identifier := next(identifiers, None)) is None:
        raise RelkitError(
            say(
                'It is not a grading sheet: no column has identifiers such as "Participant 123". '
                'In the assignment, choose "Download grading worksheet", and give that file '
                "unedited."
            )
        )
    return identifier


def _maximum_column(titles: list[str], columns: list[list[str]], identifier: int) -> int:
    """Maximum grade is one number all the way down, and follows a column of grades or blanks."""

    def fits(at: int) -> bool:
        is_one_number = len(set(columns[at])) == 1 and _NUMBER.fullmatch(columns[at][0])
        grades = filter(None, columns[at - 1])
        return bool(is_one_number) and all(map(_NUMBER.fullmatch, grades))

    maxima = list(filter(fits, range(identifier + 2, len(titles))))
    maxima = [i for i in maxima if titles[i].startswith(("max", "maks"))] or maxima
    if not maxima:
        raise RelkitError(
            say(
                "It has no Grade followed by Maximum grade. Set the assignment to be graded in "
                "points, not on a scale, and give the sheet as Moodle saved it."
            )
        )
    return maxima[-1]


def _feedback_column(titles: list[str], later: range, moments: list[int]) -> int | None:
    if titled := [i for i in later if re.search("[ck]omm?ent|feedback|zwrotn", titles[i])]:
        return titled[-1]
    # Else the last column is the comments' if it follows Last modified (grade).
    if moments[-1:] == [len(titles) - 2] and "(" not in titles[-1]:
        return later[-1]
    return None
