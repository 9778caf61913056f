"""Writing files without overwriting any, and with users' text kept as text."""

import csv
import re
from collections.abc import Iterable, Sequence
from io import BytesIO, StringIO
from itertools import count
from pathlib import Path
from typing import Any

from relkit.errors import RelkitError
from relkit.working.table import Table


def target(given: str | Path | None, usual: Path, overwrite: bool) -> Path:
    """The path given; or else the usual one, as name-2, name-3 … if that is taken."""
    if given or overwrite or not usual.exists():
        return Path(given or usual)
    others = (usual.with_stem(f"{usual.stem}-{n}") for n in count(2))
    return next(other for other in others if not other.exists())


def save(path: str | Path, content: bytes, overwrite: bool) -> Path:
    try:
        with (path := Path(path).expanduser()).open("wb" if overwrite else "xb") as file:
            file.write(content)
    except FileExistsError:
        raise RelkitError(
            f"{path} exists already. Choose another name, or replace it with overwrite=True "
            "(--overwrite in a terminal)."
        ) from None
    except OSError as error:
        raise RelkitError(f"{path} cannot be written: {error.strerror}.") from None
    return path


class Live(str):
    """A spreadsheet formula of our own. Any other text stays text."""


def append(sheet: Any, rows: Iterable[Sequence[Any]]) -> None:
    """Add rows to an openpyxl sheet."""
    from openpyxl.cell import Cell

    def cell(value: Any) -> Any:
        if not isinstance(value, str) or isinstance(value, Live):
            return value
        made = Cell(sheet, value=_printable(value))
        made.data_type, made.quotePrefix = "s", value.startswith(tuple("=+-@"))
        return made

    for row in rows:
        sheet.append([cell(value) for value in row])


def _printable(text: str) -> str:
    return re.sub("[\0-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def workbook_bytes(book: Any) -> bytes:
    from openpyxl.styles import Font

    for sheet in book:
        for top, *rest in sheet.columns:
            top.font = Font(bold=True)
            texts = (str(c.value) for c in (top, *rest[:200]) if c.data_type == "s")
            longest = max(map(len, texts), default=0)
            live = any(cell.data_type == "f" for cell in rest[:2])
            sheet.column_dimensions[top.column_letter].width = min(
                max(longest + 3, 14 * live, 5), 45
            )
        sheet.freeze_panes = "A2"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    book.save(out := BytesIO())
    return out.getvalue()


def save_table(table: Table, path: str | Path, overwrite: bool) -> Path:
    """Write a table of text and numbers as .csv or .xlsx."""
    rows, suffix = [table.header, *table.rows], Path(path).suffix.lower()
    if suffix == ".xlsx":
        from openpyxl import Workbook

        append((book := Workbook()).active, rows)
        return save(path, workbook_bytes(book), overwrite)
    if suffix != ".csv":
        raise RelkitError(f"{path}: a table is saved as .csv or .xlsx.")

    def cell(value: Any) -> Any:
        # Polish Excel splits a line at semicolons, so what follows one may start a cell too.
        return (
            re.sub(r"(^|;)(?=[\s\"]*[=+@-])", r"\1'", _printable(value))
            if isinstance(value, str)
            else value
        )

    csv.writer(out := StringIO()).writerows([cell(value) for value in row] for row in rows)
    return save(path, out.getvalue().encode("utf-8-sig"), overwrite)
