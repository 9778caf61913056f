"""A list of students, as a dean's office or Moodle saves it.

Each row is a student or is named in a note. A doubt that could change a variant is a warning.
"""

import re
import unicodedata
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

from relkit.course.files import class_words as words
from relkit.course.files.class_columns import Found, Student, by_content, by_header
from relkit.course.files.class_words import NO_NUMBER, USUAL_NUMBER, is_date, kinds, text_of
from relkit.errors import RelkitError, some, warn
from relkit.files import decoding
from relkit.files.decoding import decode, is_workbook, read_bytes, reading, without_hint
from relkit.files.tables import opening, sheets
from relkit.files.tables.sheets import DATE, Row, Sheet
from relkit.files.units import folded
from relkit.messages import phrase, say, say_count

_FORMATTED = re.compile(r"'?(\d{2,3}[ .,']\d{3}|\d{1,3}(?:[ .,']\d{3}){2}|\d+)(?:[.,]00?)?")
_OTHER_SHEET = phrase("The sheet {sheet!r} was not read. If it lists students, save it by itself.")
_ODD = phrase(
    "Row {number}, {text!r}, is unlike the others, but was read as a student. If it is not one, "
    "delete the row."
)
_COUNT = phrase("Row {number} says {text!r}, but the number of students read is {count}.")
_ENCODING = phrase(
    "It was read as {encoding}, which gives {name!r}. Confirm that, or choose another, with "
    "encoding= (--encoding): cp1250 is Central European, and cp1252 Western."
)


class ClassList(NamedTuple):
    students: list[Student]
    column: str  # the heading or the number of what picks the variants
    passed_over: list[Row]

    def account(self) -> list[str]:
        """What was read, for the lecturer to check."""
        read = say_count(
            "Read {count:,} student from column {column}: {first}.",
            "Read {count:,} students from column {column}. The first is {first}, and the last "
            "{last}.",
            len(self.students),
            column=self.column,
            first=self.students[0],
            last=self.students[-1],
        )
        return [read] + [
            say("Passed over row {number}: {text!r}.", number=row.number, text=text_of(row)[:80])
            for row in self.passed_over
        ]


def read_class(
    path: str | Path, column: str | int | None = None, encoding: str | None = None
) -> list[Student]:
    """The students in a .csv, .xlsx or .txt file, in its order."""
    return class_in(path, column, encoding).students


def class_in(path: str | Path, column: str | int | None, encoding: str | None) -> ClassList:
    """`column` picks the variants. It is a heading, or a number from 1."""
    raw, doubts = read_bytes(path), list[str]()
    with reading(path, raw):
        is_sure = True
        if not encoding and not is_workbook(raw):
            encoding, is_sure = decoding.guess_encoding(raw)
        rows = _tidied(_rows(raw, encoding or "", doubts))
        header, chosen = _header(rows), None
        if column is not None:
            header, chosen = _named(column, header, rows)
        found, title = (
            by_header(header, rows, chosen, doubts) if header else by_content(rows, chosen, doubts)
        )
        students = _checked(found)
    read = {row.number for row, _ in found}
    left = [
        row for row in rows if row.number not in read and row.cells != (header and header.cells)
    ]
    doubts += _odd_rows(found) + _wrong_total(left, len(students))
    if not is_sure and (accented := [str(x) for x in students if not str(x).isascii()]):
        doubts.append(say(_ENCODING, encoding=encoding, name=some(accented, 3)))
    for doubt in doubts:
        warn(f"{path}: {doubt}")
    return ClassList(students, title, left)


def _rows(raw: bytes, encoding: str, doubts: list[str]) -> list[Row]:
    if is_workbook(raw):
        book = sheets.workbook(raw)
        if_several = phrase("It has lists on the sheets {sheets}. Save one by itself.")
        chosen = opening.choose_sheet(book, _likeness, if_several)
        for name in (name for name in book if name != chosen):
            if any(USUAL_NUMBER.fullmatch(cell) for row in book[name].rows for cell in row.cells):
                doubts.append(say(_OTHER_SHEET, sheet=name))
        return book[chosen].rows
    text = without_hint(decode(raw, encoding))
    mark = opening.guess_delimiter(text)
    rows = sheets.split(text, mark).rows
    if mark != ",":
        return rows
    if header := _header(rows):
        is_one_column = len(header.cells) == 1
    else:  # "Kowalski, Jan" on each line
        with_commas = [line for line in opening.first_lines(text) if "," in line]
        is_one_column = '"' not in text and all(
            ", " in line and line.rstrip(", ").count(",") < 2 for line in with_commas
        )
    return sheets.split(re.sub("(?m),+$", "", text), "\t").rows if is_one_column else rows


def _likeness(sheet: Sheet) -> int:
    """Anything may be a list, but one with headings is likelier."""
    if _header(sheet.rows):
        return 2
    return 1 if sheet.rows else 0


def _tidied(rows: list[Row]) -> list[Row]:
    """With numbers as plain digits, where a spreadsheet has written 123 456 or 123456.0."""
    is_numbered = bool(rows) and rows[0].cells[0].startswith("1 ")  # then "10 234" is two numbers

    def plain(cell: str) -> str:
        found = None if is_numbered else _FORMATTED.fullmatch(cell)
        if not found:
            return unicodedata.normalize("NFC", cell)
        return unicodedata.normalize("NFKC", re.sub(r"\D", "", found[1]))

    def shown(row: Row, column: int) -> str:
        """With the zeros that a workbook's format puts before a number."""
        return row.name(column) if row.name(column).isdigit() else row.cell(column)

    return [Row(row.number, [plain(shown(row, i)) for i in range(len(row.cells))]) for row in rows]


def _header(rows: list[Row]) -> Row | None:
    headers = [
        row
        for row in rows[:50]
        if set(kinds(row).values()) - {"ordinal", "other"}
        and not any(cell.isdigit() and len(cell) > 4 for cell in row.cells)
    ]
    return max(headers, key=lambda row: len(set(kinds(row).values())), default=None)


def _named(column: str | int, header: Row | None, rows: list[Row]) -> tuple[Row | None, int]:
    """The header, and the index of the column that the user has named."""
    wanted = folded(str(column))
    if re.fullmatch("[0-9]{1,3}", str(column)):
        if 1 <= int(column) <= max((len(row.cells) for row in rows), default=0):
            return header, int(column) - 1
    elif wanted and not wanted.isdigit():
        for row in [header, *rows[:50]]:
            if row and (titles := list(map(folded, row.cells))).count(wanted) == 1:
                return row, titles.index(wanted)
    raise RelkitError(
        say(
            "No one column is {column!r}. Give a heading, or a column's number from 1. The list "
            "begins with: {cells}.",
            column=column,
            cells=some((header or rows[0]).cells if rows else []).replace(DATE, ""),
        )
    )


def _odd_rows(found: Found) -> list[str]:
    """Doubts about a word among numbers, a number of another length, or one word among names."""
    ids = [student.id for _, student in found]
    if 2 * sum(map(words.is_number, ids)) >= len(ids):
        usual = median_low(map(len, ids))
        is_odd = [not words.is_number(x) or abs(len(x) - usual) > 2 for x in ids]
    else:
        are_full = 2 * sum(" " in x for x in ids) > len(ids)
        is_odd = [are_full and (" " not in x or any(map(str.isdigit, x))) for x in ids]
    odd = [row for (row, _), flag in zip(found, is_odd, strict=True) if flag]
    return [say(_ODD, number=row.number, text=text_of(row)[:80]) for row in odd]


def _wrong_total(left: list[Row], count: int) -> list[str]:
    """A doubt if the list's totals, whether of the class or of its groups, give another count."""
    totals = [(row, x[1] or x[3]) for row in left if (x := words.TOTAL.fullmatch(text_of(row)))]
    stated = [int(number[:9]) for _, number in totals if number]
    if not stated or count in (sum(stated), stated[-1]):
        return []
    return [say(_COUNT, number=totals[-1][0].number, text=text_of(totals[-1][0]), count=count)]


def _checked(found: Found) -> list[Student]:
    students, seen = [], dict[str, int]()
    for row, student in found:
        if DATE in student.id + student.name or is_date(student.id):
            raise RelkitError(
                say("Row {number}: a date stands where a student should.", number=row.number)
            )
        if student.id != student.name and NO_NUMBER.fullmatch(student.id):
            raise RelkitError(
                say(
                    "Row {number}: {id!r} is not a student's number. Type the number in full, or "
                    "delete the row.",
                    number=row.number,
                    id=student.id,
                )
            )
        if not student.id:
            raise RelkitError(
                say(
                    "Row {number}: the student's number or name is missing from {text!r}. Fill it "
                    "in, or delete the row.",
                    number=row.number,
                    text=text_of(row)[:80],
                )
            )
        if first := seen.get(student.id.casefold()):
            raise RelkitError(
                say(
                    "Row {number}: {id!r} is in row {first} already. Each student needs a number "
                    "or a name of their own.",
                    number=row.number,
                    id=student.id,
                    first=first,
                )
            )
        seen[student.id.casefold()] = row.number
        students.append(student)
    if not students:
        raise RelkitError(say("It lists no students."))
    return students
