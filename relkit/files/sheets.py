"""The cells of a table, from delimited text or from a workbook."""

import csv
import warnings
from collections.abc import Iterator
from decimal import Decimal
from io import BytesIO, StringIO
from typing import Any, NamedTuple
from zipfile import ZipFile

from relkit.errors import RelkitError, TooLarge, limits
from relkit.files.decoding import check_size

DATE = "\0date"  # stands in a cell that the spreadsheet has turned into a date


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    rows: list[Row]  # without the empty ones
    delimiter: str = ""  # none in a workbook


def _rows(numbered: Iterator[tuple[int, list[str]]]) -> list[Row]:
    rows = []
    for number, cells in numbered:
        cells = [" ".join(cell.split()) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not (cells[0].startswith("#") and len(cells) == 1):
            rows.append(Row(number, cells))
            limits.check("rows", len(rows), "The table has too many rows", "Load a part of it.")
    return rows


def split(text: str, delimiter: str) -> Sheet:
    reader = csv.reader(StringIO(text), delimiter=delimiter, skipinitialspace=True)

    def numbered() -> Iterator[tuple[int, list[str]]]:
        for number, cells in enumerate(reader, 1):
            # A quote left open swallows the rows below it, without any complaint from csv.
            if any(line.count(delimiter) >= 2 for c in cells for line in c.split("\n")[1:]):
                raise RelkitError(f"Row {number}: a quotation mark is never closed.")
            yield number, cells

    try:
        return Sheet(_rows(numbered()), delimiter)
    except csv.Error as error:
        raise RelkitError(f"Row {reader.line_num}: {error}.") from None


def workbook(raw: bytes) -> dict[str, Sheet]:
    import openpyxl

    try:
        check_size(sum(entry.file_size for entry in ZipFile(BytesIO(raw)).infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(BytesIO(raw), read_only=True, data_only=True)
            sheets = {}
            for page in book.worksheets:
                page.reset_dimensions()  # some programs record a size that is too small
                cells = ([_text(cell) for cell in row] for row in page.iter_rows())
                sheets[page.title] = Sheet(_rows(enumerate(cells, 1)))
            return sheets
    except TooLarge:
        raise
    except Exception:  # openpyxl passes on whatever a damaged archive makes its parts raise
        raise RelkitError("It cannot be opened as a workbook; save it again as .xlsx.") from None


def _text(cell: Any) -> str:
    value = cell.value
    if hasattr(value, "isoformat") or hasattr(value, "total_seconds"):
        return DATE
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in cell.number_format:
            return f"{Decimal(repr(value)) * 100}%"
        return str(int(value)) if value == int(value) else repr(value)
    return "" if value is None else str(value)
