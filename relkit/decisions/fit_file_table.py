"""Finding the titles and the rows of failure data, in a file as its keeper saved it."""

import re
from typing import NamedTuple

from relkit.decisions.fit_file_columns import NUMERIC, SPAN, Column, is_unit, kind_of
from relkit.decisions.fit_file_flags import state_of
from relkit.errors import RelkitError, some
from relkit.files import values
from relkit.files.decoding import decode, is_workbook, without_hint
from relkit.files.tables import opening, sheets
from relkit.files.tables.sheets import Row, Sheet
from relkit.files.units import plain_unit
from relkit.messages import phrase, say

_MOST_COLUMNS = 200
_NO_HEADER = Row(0, [])


class Records(NamedTuple):
    sheet: Sheet
    header: Row
    rows: list[Row]
    columns: list[Column]
    notes: list[str]


def records(
    raw: bytes, page: str | None, encoding: str | None, named: list[str], doubts: list[str]
) -> Records:
    """The table in a file. `named` are titles that the user says it has."""
    if is_workbook(raw):
        book = sheets.workbook(raw)
        if_several = phrase("It has numbers on the sheets {sheets}. Choose one with sheet.")
        sheet = book[opening.choose_sheet(book, _has_numbers, if_several, page)]
    else:
        sheet = _delimited(without_hint(decode(raw, encoding)), doubts)
    sheet = _upright(sheet, doubts)
    header, notes = _header(sheet.rows, named), [*sheet.notes]
    rows = _data_rows(sheet, header, notes)
    width = max(len(row.cells) for row in [header, *rows])
    if width > _MOST_COLUMNS:
        raise RelkitError(
            say("It has over {most} columns. Give each unit a row.", most=_MOST_COLUMNS)
        )
    return Records(sheet, header, rows, [_column(at, header, rows) for at in range(width)], notes)


def _column(at: int, header: Row, rows: list[Row]) -> Column:
    title = header.cell(at)
    shown = title or say("Column {number}", number=at + 1)
    return Column(at, shown, kind_of(title), [row.cell(at) for row in rows], bool(title))


def _has_number(row: Row) -> bool:
    return any(map(NUMERIC.fullmatch, row.cells))


def _has_numbers(sheet: Sheet) -> bool:
    return any(map(_has_number, sheet.rows))


def _is_unit(text: str) -> bool:
    return text in ("-", "[-]") or is_unit(text)


def _delimited(text: str, doubts: list[str]) -> Sheet:
    for number, line in enumerate(text.split("\n"), 1):
        # Alone in its row, a spreadsheet's error would pass for a comment.
        Row(number, [line.strip(",;\t ")]).check(0, say("time"))
    mark, lines = opening.guess_delimiter(text), opening.first_lines(text)
    if mark != "," and any(mark in line for line in lines):
        return sheets.split(text, mark)
    if _is_split_by_spaces(lines):
        return sheets.split(text, " ")
    by_commas = sheets.split(text, ",")
    header = _header(by_commas.rows, [])
    is_table = len(header.cells) > 1 and not _is_title_and_unit(header, by_commas, lines)
    if is_table or _is_one_line(by_commas, header):
        return by_commas
    if any(len(row.cells) > 1 for row in by_commas.rows) or '"' in text:
        whole_lines = sheets.split(text, "\t")
        if _has_numbers(whole_lines):
            _doubt_commas(by_commas.below(header), header, lines, doubts)
            return whole_lines
    _doubt_spaces(by_commas.below(header), doubts)
    return by_commas


def _is_split_by_spaces(lines: list[str]) -> bool:
    """Whether each line has as many words, and the spaces are not those of 1 300 or of 1, 2."""
    lines = [line.strip() for line in lines if not line.startswith("#")]
    widths = {len(line.split()) for line in lines}
    if len(widths) != 1 or widths == {1} or any(re.search(r",(\D|$)|\D,", x) for x in lines):
        return False
    one_number = r"[<>]? ?\d{1,3}( \d{3})*([.,]\d+)? ?\+?"
    return len(lines) == 1 or not all(re.fullmatch(one_number, line) for line in lines[1:])


def _is_title_and_unit(header: Row, table: Sheet, lines: list[str]) -> bool:
    """Whether the header is one title, as "time, h" is, and not two, as "id,days" is."""
    if len(header.cells) != 2:
        return False
    title, unit = header.cells
    first = _column(0, header, table.below(header))
    if first.kind in ("", "unit", "label", "count") or not _is_unit(unit):
        return False
    spaced = [line for line in lines if ", " in line]
    if any(NUMERIC.fullmatch(line.strip()) for line in spaced):  # "1, 20" is two numbers
        return False
    if any(f"{title}, {unit}" in line for line in spaced):
        return True
    if plain_unit(unit) == "week":  # more often the number of a week, in a column of its own
        return False
    if first.kind in ("failed", "running"):
        return not first.is_binary and not first.is_serial
    return first.kind in ("time", "duration", "age", "running ages")


def _doubt_commas(rows: list[Row], header: Row, lines: list[str], doubts: list[str]) -> None:
    """The commas were read as parts of numbers, but each row splits at them."""
    if not rows or any(len(row.cells) < 2 for row in rows):
        return
    if not header.cells and all(re.fullmatch(r"[\d.]+,[01]", line.strip()) for line in lines):
        raise RelkitError(
            say("A comma here may be a decimal mark or a separator. Title the columns.")
        )
    has_one_title = len(header.cells) == 1 or any(", ".join(header.cells) in x for x in lines)
    is_numbered = len(header.cells) > 1 and _column(0, header, rows).is_serial
    is_list = all(len(row.cells) > 2 for row in rows)
    if not header.cells or not has_one_title or is_numbered or is_list:
        doubts.append(_one_number(",".join(rows[0].cells)))


def _doubt_spaces(rows: list[Row], doubts: list[str]) -> None:
    parts = [Row(row.number, row.cell(0).split()) for row in rows]
    if parts and all(len(row.cells) > 1 for row in parts):
        is_list = all(len(row.cells) > 2 for row in parts)
        if is_list or _column(0, _NO_HEADER, parts).is_serial:
            doubts.append(_one_number(rows[0].cell(0)))


def _one_number(text: str) -> str:
    return say(
        "Read {text!r} as one number, but it may be several. Give each column a plain title, "
        "and put semicolons between the columns.",
        text=text[:40],
    )


def _is_one_line(sheet: Sheet, header: Row) -> bool:
    """Whether all the data are one line of three or more numbers, under at most one title."""
    rows = [row for row in sheet.rows if row.number > header.number]
    if len(rows) != 1 or len(header.cells) > 1:
        return False
    return len(rows[0].cells) > 2 and all(map(NUMERIC.fullmatch, rows[0].cells[1:]))


def _upright(sheet: Sheet, doubts: list[str]) -> Sheet:
    """Times on one line, turned into a column."""
    header = _header(sheet.rows, [])
    if not _is_one_line(sheet, header):
        return sheet
    line = sheet.rows[-1]
    if Column(0, "", "", line.cells[1:]).codes & {"0", "1"}:  # perhaps one unit and its flag
        doubts.append(say("Read each number on the one line as a time. Give each unit a row."))
    rows = [
        Row(at + 1, [cell], {0: line.numbers[at]} if at in line.numbers else {})
        for at, cell in enumerate(line.cells)
        if cell
    ]
    return Sheet(rows, sheet.delimiter, sheet.notes)


def _header(rows: list[Row], named: list[str]) -> Row:
    """The row of titles, or else an empty row 0."""
    candidates, has_data = list[Row](), False
    for row in rows[:50]:
        if NUMERIC.fullmatch(row.cells[0]) or (candidates and SPAN.fullmatch(row.cells[0])):
            break
        if _has_number(row):
            has_data = True
        elif set(named) & set(row.cells):
            return row
        elif not has_data or any(kind_of(x) and state_of(x) is None for x in row.cells):
            candidates.append(row)

    def likeness(row: Row) -> tuple[bool, int, int]:
        words = [x for x in row.cells if x and (kind_of(x) not in ("", "use") or not _is_unit(x))]
        words = words and list(filter(None, row.cells))  # a row of units alone has no titles
        return len(words) > 1, sum(map(bool, map(kind_of, words))), row.number * bool(words)

    return max(candidates, key=likeness, default=_NO_HEADER)


def _data_rows(sheet: Sheet, header: Row, notes: list[str]) -> list[Row]:
    rows = list[Row]()
    skipped = [row.number for row in sheet.rows if row.number < header.number]
    for row in sheet.below(header):
        first = next(filter(None, row.cells))
        is_units = not rows and not _has_number(row) and any(map(_is_unit, row.cells))
        if is_units or row.cells == header.cells or values.is_total(first):
            skipped.append(row.number)
        else:
            rows.append(row)
    filled = {row.number for row in sheet.rows}
    if gaps := sorted(set(range(header.number + 1, max(filled, default=0))) - filled):
        notes.append(say("Found nothing to read in the rows {rows}.", rows=some(gaps)))
    if skipped:
        notes.append(say("Skipped units, titles or totals in the rows {rows}.", rows=some(skipped)))
    return rows
