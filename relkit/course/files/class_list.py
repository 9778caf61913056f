"""A list of students, as a dean's office or Moodle saves it."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from relkit.errors import RelkitError
from relkit.files.decoding import decode, is_workbook, read_bytes, reading, without_hint
from relkit.files.tables import opening, sheets
from relkit.files.tables.sheets import DATE, Row, Sheet
from relkit.files.units import folded
from relkit.messages import phrase, say

# Headings without case, accents or spaces. Of two that fit, the earlier kind wins.
_HEADINGS = {
    "number": "idnumber|(student|matriculation|index|album|registration)(id|no|nr|number)"
    "|(nr|numer)(albumu?|indeksu?|id|identyfikacyjny|studenta)|album|indeks",
    "some number": "id|number|numer|index",
    "first": "(first|given|fore)names?|imie|imiona|imie1|pierwszeimie",
    "last": "surname|(last|family)name|nazwisko",
    "name": "(full|student)?name|imi(e|ona)i?nazwisko"
    "|nazwiskoi?imi(e|ona)|firstname(and)?(last|sur)name|(last|sur)name(and)?(first)?name"
    "|name(and)?surname",
    "student": "students?|studen(tka|ci)",  # numbers or names
    "ordinal": "lp|no|nr",
    "other": "(adres)?email(address)?|groups?|grup[ay]|podpis|signature|ocena|grade",
}
_NUMBER = re.compile(r"[^\W\d_]{0,4}[-/]?\d[\w/-]*")  # 012345, s12345, WE-123/24
_USUAL_NUMBER = re.compile(r"[a-zA-Z]?\d{5,8}")
_FORMATTED = re.compile(r"(\d{2,3}[ .,']\d{3}|\d{1,3}(?:[ .,']\d{3}){2}|\d+)(?:[.,]00?)?")
_NO_NUMBER = re.compile(r"(?i)[\W_]+|#\D.*|n/?a|nan|inf|null|none|brak|\d[.,]?\d*e\+\d+")
_TOTAL = re.compile(r"(?i)(total|razem|ogółem|łącznie):?")
_ORDINAL = re.compile(r"\d{1,4}[.)]?")


class Student(NamedTuple):
    id: str  # picks the variant: the student's number if there is one, or else the name
    name: str


def read_class(path: str | Path) -> list[Student]:
    """The students in a .csv, .xlsx or .txt file, in its order."""
    raw = read_bytes(path)
    with reading(path, raw):
        rows = _tidied(_rows(raw))
        header = _header(rows)
        return _checked(_by_header(header, rows) if header else _by_content(rows))


def _rows(raw: bytes) -> list[Row]:
    if is_workbook(raw):
        book = sheets.workbook(raw)
        if_several = phrase("It has lists on the sheets {sheets}. Save one by itself.")
        return book[opening.choose_sheet(book, _likeness, if_several)].rows
    text = without_hint(decode(raw))
    mark = opening.guess_delimiter(text)
    rows = sheets.split(text, mark).rows
    if mark != ",":
        return rows
    if header := _header(rows):
        is_one_column = len(header.cells) == 1
    else:  # "Kowalski, Jan" on each line
        with_commas = [line for line in opening.first_lines(text) if "," in line]
        is_one_column = all(", " in line for line in with_commas) and '"' not in text
    return sheets.split(text, "\t").rows if is_one_column else rows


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
        return re.sub(r"\D", "", found[1]) if found else unicodedata.normalize("NFC", cell)

    return [Row(row.number, [plain(cell) for cell in row.cells]) for row in rows]


def _columns(row: Row) -> dict[str, int]:
    found = dict[str, int]()
    for column, cell in enumerate(row.cells[:200]):
        word = folded(cell)
        kinds = (kind for kind, words in _HEADINGS.items() if re.fullmatch(words, word))
        if kind := next(kinds, None):
            found.setdefault(kind, column)
    return found


def _header(rows: list[Row]) -> Row | None:
    headers = [
        row
        for row in rows[:50]
        if _columns(row).keys() - {"ordinal", "other"}
        and not any(cell.isdigit() and len(cell) > 4 for cell in row.cells)
    ]
    return max(headers, key=lambda row: len(_columns(row)), default=None)


def _counts_rows(cells: list[str]) -> bool:
    """Whether a column goes 1, 2, 3 …, perhaps with gaps where students were struck off."""
    most = 2 * len(cells) + 9
    return all(_ORDINAL.fullmatch(cell) and int(cell.rstrip(".)")) <= most for cell in cells)


def _by_header(header: Row, rows: list[Row]) -> list[tuple[Row, Student]]:
    columns = _columns(header)
    body = [
        row
        for row in rows
        if row.number > header.number
        and row.cells != header.cells
        and not _is_remark(row, header, columns)
    ]
    names = _name_columns(columns)
    number = _number_column(header, body, names)
    found = []
    for row in body:
        name = " ".join(filter(None, (row.cell(column) for column in names if column != number)))
        found.append((row, Student(name if number is None else row.cell(number), name)))
    return found


def _name_columns(columns: dict[str, int]) -> list[int]:
    """The first name before the last. A column "Name" stands for whichever is missing."""
    names = [columns[kind] for kind in ("first", "last") if kind in columns]
    if "name" in columns and len(names) < 2:
        return [columns["name"], *names] if "last" in columns else [*names, columns["name"]]
    if not names and "student" in columns:
        return [columns["student"]]
    return names


def _number_column(header: Row, body: list[Row], names: list[int]) -> int | None:
    columns = _columns(header)
    kinds = ("number", "student", "some number", "name", "ordinal")
    numbers = [columns[kind] for kind in kinds if kind in columns]
    unknown = [i for i in range(min(len(header.cells), 200)) if i not in columns.values()]

    def holds_numbers(column: int) -> bool:
        cells = [row.cell(column) for row in body if row.cell(column)]
        if column == columns.get("number"):
            return bool(cells)
        if names and column not in names and _counts_rows(cells):
            return False
        return bool(cells) and all(map(_NUMBER.fullmatch, cells))

    # Under a heading that we do not know, only digits that look like a student's number count.
    if "number" not in columns:
        for column in unknown:
            cells = {row.cell(column) for row in body}
            if len(cells) == len(body) and all(map(_USUAL_NUMBER.fullmatch, cells)):
                numbers.append(column)
    return next(filter(holds_numbers, numbers), None if names else numbers[0])


def _is_remark(row: Row, header: Row, columns: dict[str, int]) -> bool:
    """A spare numbered line of a form, or a line under the table such as "Total: 24"."""
    words = [cell for cell in row.cells if cell and not cell.isdigit()]
    if len(words) == 1 and _TOTAL.fullmatch(words[0]):
        return True
    if len(header.cells) == 1 or len(row.cells) > 1:
        return False
    return columns.get("ordinal") == 0 or ":" in row.cells[0]


def _by_content(rows: list[Row]) -> list[tuple[Row, Student]]:
    """Without a header: what has digits is the number, and the words are the name."""
    if rows and len(rows[-1].cells) > 1:  # single cells above a wider table are its title
        rows = list(dropwhile(lambda row: len(row.cells) == 1 and " " in row.cells[0], rows))
    lines = [re.findall(r"[^\s,]+,?|,", " ".join(row.cells)) for row in rows]
    if len(lines) == 1 and all(re.fullmatch(r"[a-zA-Z]?\d{4,},?", word) for word in lines[0]):
        return [(rows[0], Student(word.strip(","), "")) for word in lines[0]]
    if all(len(line) > 1 for line in lines) and _counts_rows([line[0] for line in lines]):
        lines = [line[1:] for line in lines]
    numbers = [[word for word in line if _NUMBER.fullmatch(word.strip(","))] for line in lines]
    found, any_numbers = [], any(numbers)
    for row, line, own in zip(rows, lines, numbers, strict=True):
        name = " ".join(word for word in line if word not in own and "@" not in word).strip(", ")
        number = max(own, key=len, default="").strip(",")
        found.append((row, Student(number if any_numbers else name or " ".join(line), name)))
    return found


def _checked(found: Iterable[tuple[Row, Student]]) -> list[Student]:
    students, seen = [], dict[str, int]()
    for row, student in found:
        if DATE in student.id + student.name:
            raise RelkitError(
                say("Row {number}: a date stands where a student should.", number=row.number)
            )
        if student.id != student.name and _NO_NUMBER.fullmatch(student.id):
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
                    text=" ".join(row.cells).replace(DATE, "").strip()[:80],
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
