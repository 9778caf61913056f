"""Writing files whole, without overwriting any, and with users' text kept as text."""

import csv
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from io import BytesIO, StringIO
from itertools import count
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from relkit.engine.temporary import cut_short, using_temporary_folder
from relkit.errors import RelkitError
from relkit.files.drafts import File, exists_already, put_in_place
from relkit.libraries import IN_BROWSER
from relkit.messages import say
from relkit.working.table import Table

TABLES, PAGES = (".csv", ".xlsx"), (".html", ".htm")
_held: ContextVar[dict[Path, File]] = ContextVar("files to be saved together")


def target(given: str | Path | None, usual: Path, overwrite: bool, companion: str = "") -> Path:
    """The path given; or else the usual one, as name-2, name-3 … if it or its companion exists."""
    if given or overwrite:
        return Path(given or usual)
    path, numbers = usual, count(2)
    while path.exists() or (companion and beside(path, companion).exists()):
        path = beside(usual, str(next(numbers)))
    return path


def beside(path: Path, ending: str) -> Path:
    return path.parent / f"{path.stem}-{ending}{path.suffix}"


def checked(path: str | Path, overwrite: bool, *suffixes: str) -> Path:
    """The path, if it can be written. Call this before long work, so as to refuse at once."""
    path = Path(path).expanduser()
    if suffixes and path.suffix.lower() not in suffixes:
        *others, last = suffixes
        wanted = say("{others} or {last}", others=", ".join(others), last=last) if others else last
        raise RelkitError(
            say("{path}: the name must end in {suffixes}.", path=path, suffixes=wanted)
        )
    if IN_BROWSER and "%" in str(path):  # JupyterLite takes it for an escape, and Python dies
        raise RelkitError(
            say("{path}: in a browser, a file's name cannot have % in it.", path=path)
        )
    # Where the browser denies the lab its storage, Python starts in a home that a reload wipes.
    if IN_BROWSER and not os.path.isdir("/drive") and path.absolute().is_relative_to(Path.home()):
        raise RelkitError(say("This browser keeps no files for the lab."))
    if os.path.isdir(path):
        raise RelkitError(say("{path} is a folder. Give the name of a file.", path=path))
    if os.path.lexists(path) and not overwrite:
        raise exists_already(path)
    if not os.path.isdir(path.parent):
        raise RelkitError(
            say(
                "{path} cannot be written: there is no folder {folder}.",
                path=path,
                folder=path.parent,
            )
        )
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise RelkitError(say("{path} cannot be written: permission is denied.", path=path))
    return path


def save(path: str | Path, content: bytes, overwrite: bool, *suffixes: str) -> Path:
    """The one way to write a file. It appears whole, or else the place stays as it was."""
    path = checked(path, overwrite, *suffixes)
    with together():
        _held.get()[path] = File(content, overwrite)
    return path


@contextmanager
def together() -> Iterator[None]:
    """The files saved within this block appear at its end: all of them, or none."""
    if _held.get(None) is not None:
        yield
        return
    files: dict[Path, File] = {}
    token = _held.set(files)
    try:
        yield
    finally:
        _held.reset(token)
    put_in_place(files)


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
            texts = [str(cell.value) for cell in (top, *rest[:200]) if cell.data_type == "s"]
            longest = max(map(len, texts), default=0)
            narrowest = 14 if any(cell.data_type == "f" for cell in rest[:2]) else 5
            sheet.column_dimensions[top.column_letter].width = min(max(longest + 3, narrowest), 45)
        sheet.freeze_panes = "A2"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    with using_temporary_folder():  # openpyxl writes each sheet there first
        return _packed(book)


def _packed(book: Any) -> bytes:
    """Where lxml is installed, a sheet that finds no room raises no OSError, or nothing at all."""
    try:
        book.save(out := BytesIO())
    except Exception as error:
        if type(error).__name__ == "SerialisationError":
            raise cut_short(str(error).removeprefix("IO_")) from None
        raise
    with ZipFile(out) as archive:
        if not all(archive.read(x.path[1:]).endswith(b"</worksheet>") for x in book.worksheets):
            raise cut_short()
    return out.getvalue()


def csv_bytes(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> bytes:
    """With the mark by which Excel knows UTF-8."""
    out = StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue().encode("utf-8-sig")


def no_formula(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    # Polish Excel splits a line at semicolons, so what follows one may start a cell too.
    return re.sub(r"(^|;)(?=[\s\"]*[=+@-])", r"\1'", _printable(value))


def save_table(table: Table, path: str | Path, overwrite: bool) -> Path:
    """Write a table of text and numbers as .csv or .xlsx."""
    rows = [table.header, *table.rows]
    if Path(path).suffix.lower() == ".xlsx":
        from openpyxl import Workbook

        book = Workbook()
        append(book.active, rows)
        content = workbook_bytes(book)
    else:
        content = csv_bytes([no_formula(value) for value in row] for row in rows)
    return save(path, content, overwrite, *TABLES)
