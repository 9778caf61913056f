"""The cells of a table, from delimited text or from a workbook."""

import csv
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO, StringIO
from typing import Any, NamedTuple
from xml.etree.ElementTree import iterparse
from zipfile import ZipFile

from relkit.errors import RelkitError, TooLarge, limits, some
from relkit.files import aliases
from relkit.files.decoding import check_size
from relkit.files.tables.number_formats import Shown, shown
from relkit.files.values import Cell
from relkit.messages import say

DATE = "\0date"  # stands in a cell that the spreadsheet has turned into a date
_ERROR = re.compile(r"#(N/[AD]!?|[A-Z][A-Z_/0]+[!?]|#{2,})|Err:[0-9]{3}")


class Row(NamedTuple):
    number: int
    cells: list[str]
    numbers: Mapping[int, Shown] = {}  # the cells that a workbook holds as numbers

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def name(self, column: int) -> str:
        """The cell as it reads on the screen, with the zeros and letters that its format adds."""
        return self.numbers[column].name if column in self.numbers else self.cell(column)

    def datum(self, column: int, element: str) -> Cell:
        number = self.numbers.get(column)
        unit = number.unit if number else ""
        return Cell(
            element, self.cell(column), say("Row {number}", number=self.number), not number, unit
        )

    def check(self, column: int, title: str) -> None:
        """Refuse what the spreadsheet has put in place of what was typed."""
        if (text := self.cell(column)) == DATE:
            raise RelkitError(
                say(
                    "Row {number}: the spreadsheet has made a date of the {title!r} cell.",
                    number=self.number,
                    title=title,
                )
            )
        if _ERROR.fullmatch(text):
            raise RelkitError(
                say(
                    "Row {number}: the {title!r} cell holds the error {text}.",
                    number=self.number,
                    title=title,
                    text=text,
                )
            )


class Sheet(NamedTuple):
    rows: list[Row]  # without the empty ones
    delimiter: str = ""  # none in a workbook
    notes: Sequence[str] = ()
    uncalculated: Sequence[tuple[int, int]] = ()  # rows and columns of formulas with no value
    merged: Sequence[tuple[int, int, int, int]] = ()  # left, top, right and bottom, from 1
    exact_names: Mapping[str, str] = {}  # by their stand-ins

    def below(self, header: Row) -> list[Row]:
        """The rows under a header. A merged cell counts in each of its rows."""
        rows = {
            row.number: row._replace(cells=[*row.cells])
            for row in self.rows
            if row.number > header.number
        }
        last = max(rows, default=0)
        for left, top, right, bottom in self.merged:
            if top not in rows or not (text := rows[top].cell(left - 1)):
                continue
            # Sideways, only a matrix's 1 is meant for each column; other text is a caption.
            columns = range(left - 1, min(right, len(header.cells)) if text == "1" else left)
            number = rows[top].numbers.get(left - 1)
            for row in filter(None, map(rows.get, range(top, min(bottom, last) + 1))):
                row.cells.extend([""] * (columns.stop - len(row.cells)))
                row.cells[columns.start : columns.stop] = [text] * len(columns)
                if number:
                    rows[row.number] = row._replace(numbers={**row.numbers, left - 1: number})
        return list(rows.values())

    def check_calculated(self, header: Row, titles: Mapping[int, str]) -> None:
        for number, column in self.uncalculated:
            if number > header.number and column in titles:
                raise RelkitError(
                    say(
                        "Row {number}: the formula in the {title!r} cell was never calculated. "
                        "Open the workbook in a spreadsheet, and save it.",
                        number=number,
                        title=titles[column],
                    )
                )


def _rows(numbered: Iterator[tuple[int, list[str]]]) -> Sheet:
    rows, exact = [], dict[str, str]()
    for number, cells in numbered:
        cells = [" ".join(cell.split()) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) == 1 and cells[0].startswith("#") and not _ERROR.fullmatch(cells[0]):
            exact |= aliases.in_comment(cells[0])
        elif cells:
            rows.append(Row(number, cells))
            limits.check(
                "rows", len(rows), say("The table has too many rows"), say("Load a part of it.")
            )
    return Sheet(rows, exact_names=exact)


def split(text: str, delimiter: str) -> Sheet:
    reader = csv.reader(StringIO(text), delimiter=delimiter, skipinitialspace=True)

    def numbered() -> Iterator[tuple[int, list[str]]]:
        for number, cells in enumerate(reader, 1):
            # A quote left open swallows the rows below it, without any complaint from csv.
            if any(line.count(delimiter) >= 2 for c in cells for line in c.split("\n")[1:]):
                raise RelkitError(
                    say("Row {number}: a quotation mark is never closed.", number=number)
                )
            yield number, cells

    try:
        return _rows(numbered())._replace(delimiter=delimiter)
    except csv.Error as error:
        raise RelkitError(
            say("Row {number}: {error}.", number=reader.line_num, error=error)
        ) from None


def workbook(raw: bytes) -> dict[str, Sheet]:
    import openpyxl

    try:
        check_size(sum(entry.file_size for entry in ZipFile(BytesIO(raw)).infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(BytesIO(raw), read_only=True, data_only=True)
            return {page.title: _sheet(page) for page in book.worksheets}
    except TooLarge:
        raise
    except Exception:  # openpyxl passes on whatever a damaged archive makes its parts raise
        raise RelkitError(
            say("It cannot be opened as a workbook; save it again as .xlsx.")
        ) from None


def element_names(places: list[tuple[Row, int]]) -> list[str]:
    """A number names an element by its value, unless only formats tell two apart, as P1 and V1."""
    plain = [row.cell(column) for row, column in places]
    formatted = [row.name(column) for row, column in places]
    return plain if len(set(plain)) == len(set(zip(plain, formatted, strict=True))) else formatted


def _sheet(page: Any) -> Sheet:
    numbers, struck = dict[int, dict[int, Shown]](), dict[int, None]()

    def text(cell: Any) -> str:
        if (value := cell.value) is None:
            return ""
        if cell.font.strike:
            struck[cell.row] = None
        if hasattr(value, "isoformat") or hasattr(value, "total_seconds"):
            return DATE
        if isinstance(value, bool) or not isinstance(value, int | float):
            return str(value)
        found = shown(value, cell.number_format)
        numbers.setdefault(cell.row, {})[cell.column - 1] = found
        return found.value

    page.reset_dimensions()  # some programs record a size that is too small
    cells = _rows(enumerate(([text(cell) for cell in row] for row in page.iter_rows()), 1))
    rows = [row._replace(numbers=numbers.get(row.number, {})) for row in cells.rows]
    sheet = _with_layout(rows, page)
    notes = [*sheet.notes]
    if struck:
        notes.append(
            say(
                "Read the rows {rows}, though they have text that is struck out.", rows=some(struck)
            )
        )
    if scaled := [n for n in numbers if any(each.is_scaled for each in numbers[n].values())]:
        notes.append(
            say(
                "Read in full the numbers that the rows {rows} show in thousands.",
                rows=some(scaled),
            )
        )
    return sheet._replace(notes=notes, exact_names=cells.exact_names)


def _with_layout(rows: list[Row], page: Any) -> Sheet:
    """Adds what openpyxl does not tell when it reads row by row."""
    from openpyxl.utils import coordinate_to_tuple, get_column_letter, range_boundaries

    hidden_rows, hidden_columns, uncalculated, merged = [], list[str](), [], []
    filled, width = {row.number for row in rows}, max((len(row.cells) for row in rows), default=0)
    number, column = 0, 0
    with page._get_source() as source:  # noqa: SLF001 (the quick reader has no other way)
        for event, node in iterparse(source, ("start", "end")):
            tag, hidden = node.tag.rpartition("}")[2], node.get("hidden") in ("1", "true")
            if event == "start":
                if tag == "row":
                    number, column = int(float(node.get("r", number + 1))), 0
            elif tag == "c":
                column = coordinate_to_tuple(node.get("r"))[1] if node.get("r") else column + 1
                has_value = node.findtext("{*}v") or node.get("t") in ("str", "inlineStr")
                if not has_value and node.find("{*}f") is not None:
                    uncalculated.append((number, column - 1))
            elif tag == "row":
                if hidden and number in filled:
                    hidden_rows.append(number)
                node.clear()
            elif tag == "col" and hidden:
                span = range(int(node.get("min")), min(int(node.get("max")), width) + 1)
                hidden_columns += map(get_column_letter, span)
            elif tag == "mergeCell":
                merged.append(range_boundaries(node.get("ref")))
    notes = []
    if hidden_rows:
        notes.append(say("Read the hidden rows {rows} like the others.", rows=some(hidden_rows)))
    if hidden_columns:
        notes.append(
            say("Read the hidden columns {columns} like the others.", columns=some(hidden_columns))
        )
    return Sheet(rows, "", notes, uncalculated, [span for span in merged if all(span)])
