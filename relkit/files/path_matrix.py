"""The lab's matrix: the elements' names over a row of zeros and ones for each path."""

import re
from collections import Counter
from itertools import pairwise

from relkit.errors import RelkitError, some
from relkit.files import values
from relkit.files.model import Model
from relkit.files.sheets import DATE, Row, Sheet
from relkit.files.values import QUANTITIES, Cell, Heading, folded, heading
from relkit.structure.blocks import from_cuts, from_paths
from relkit.structure.system import System

_CUTS = {"cut", "cuts", "przekroj", "przekroje", "mpn"}
_LABELS = {"", "path", "paths", "droga", "drogi", "sciezka", "mds", "no", "nr", "lp", *_CUTS}


def _bit(text: str) -> bool | None:
    if found := re.fullmatch(r"'?\+?([01])(?:[.,]0*)?(?:[eE][+-]?0+)?", text):
        return found[1] == "1"
    return {"true": True, "prawda": True, "false": False, "falsz": False}.get(folded(text))


def _is_bits(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return sum(_bit(cell) is not None for cell in filled) >= max(1, len(filled) / 2)


def _quantity(row: Row) -> Heading | None:
    """What a row of data holds, by the label in it."""
    return next((h for h in map(heading, row.cells) if h and h.column in QUANTITIES), None)


def header_at(sheet: Sheet) -> int | None:
    for i, (row, below) in enumerate(pairwise(sheet.rows[:50])):
        names = [cell for cell in row.cells if cell]
        if len(names) > 1 and any(_bit(name) is None for name in names) and _is_bits(below):
            return i
    return None


def read(sheet: Sheet, notes: list[str]) -> Model:
    header, *below = sheet.rows[header_at(sheet) :]
    if header is not sheet.rows[0]:
        notes.append(f"Skipped what stands above the header in row {header.number}.")
    data_rows = [(row, found) for row in below if (found := _quantity(row))]
    rows = [row for row in below if not _quantity(row)]

    columns, ignored = {}, []
    for i in range(max(len(row.cells) for row in (header, *below))):
        name, cells = header.cell(i), [row.cell(i) for row in rows]
        counting = len(rows) > 1 and cells == [str(n + 1) for n in range(len(rows))]
        if not name and not counting and any(_bit(cell) is not None for cell in cells):
            raise RelkitError(f"Row {header.number}: column {i + 1} has no element's name.")
        words = any(cells) and not any(
            _bit(x) is not None or re.fullmatch(r"[\d.,]+", x) for x in cells
        )
        if words and {cell.lower() for cell in cells} <= {"", "x"}:
            raise RelkitError(f"Row {header.number}: under {name!r}, write 1 in place of x.")
        if counting or words or not name or (i == 0 and folded(name) in _LABELS):
            ignored += [repr(name)] * (folded(name) not in _LABELS)
        else:
            columns[i] = name
    if ignored:
        notes.append(f"Ignored the columns {some(ignored)}.")
    if DATE in columns.values() or (
        twice := [n for n, k in Counter(columns.values()).items() if k > 1]
    ):
        problem = (
            "a name has become a date"
            if DATE in columns.values()
            else f"{twice[0]!r} is there twice"
        )
        raise RelkitError(f"Row {header.number}: {problem}.")

    if not rows or not columns:
        raise RelkitError(f"Row {header.number}: there are no paths under the header.")
    sets = []
    # A blank cell is a zero only in a matrix that writes no zeros.
    zeros = any(_bit(row.cell(i)) is False for row in rows for i in columns)
    for row in rows:
        for i, name in columns.items():
            if (zeros or row.cell(i)) and _bit(row.cell(i)) is None:
                raise RelkitError(
                    f"Row {row.number}: under {name!r} is {row.cell(i)!r}, not 0 or 1."
                )
        sets.append([name for i, name in columns.items() if _bit(row.cell(i))])
        if not sets[-1]:
            raise RelkitError(f"Row {row.number}: it has no element in it.")
    system = (
        from_cuts
        if any(folded(x) in _CUTS and x not in columns.values() for x in header.cells)
        else from_paths
    )(sets)

    data = {}
    for row, found in data_rows:
        given = [Cell(name, row.cell(i), f"Row {row.number}") for i, name in columns.items()]
        mark = values.decimal_mark([cell.text for cell in given], "") if sheet.delimiter else "."
        if found.column in data:
            raise RelkitError(f"Row {row.number}: the {found.column} is given twice.")
        data[found.column] = values.numbers(given, found.column, found.unit, mark)
    return Model(System(system._shape, columns.values()), data, notes)
