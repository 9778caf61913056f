"""The lab's matrix: the elements' names over a row of zeros and ones for each path."""

import re
from collections import Counter
from itertools import pairwise

from relkit.errors import RelkitError, some
from relkit.files import aliases, values
from relkit.files.model import Model
from relkit.files.tables.sheets import Row, Sheet, element_names
from relkit.files.units import folded, is_time, plain_unit
from relkit.files.values import Heading
from relkit.messages import say
from relkit.structure.blocks import from_cuts, from_paths
from relkit.structure.system import System, inside

_CUT = re.compile(r"(min(imal\w*?)?)?(cuts?(sets?)?|przekroje?|mpn)(no|nr|minimaln.)?[0-9]*")
_PATH = re.compile(r"(min(imal\w*?)?)?(paths?(sets?)?|drog[ai]|sciezk[ai]|mds)(no|nr)?[0-9]*")
_LABELS = {"", "path", "paths", "droga", "drogi", "sciezka", "cut", "cuts", "przekroj", "przekroje"}
_SHORT_LABELS = {"no", "nr", "lp", "mds", "mpn"}  # which an element may be called too


def _bit(text: str) -> bool | None:
    if found := re.fullmatch(r"'?\+?([01])(?:[.,]0*)?(?:[eE][+-]?0+)?", text):
        return found[1] == "1"
    return values.TRUTH_VALUES.get(folded(text))


def _is_bits(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return sum(_bit(cell) is not None for cell in filled) >= max(1, len(filled) / 2)


def _quantity(row: Row) -> Heading | None:
    """What a row of data holds, by the label in it."""
    return next(filter(None, map(values.quantity_in, row.cells)), None)


def _says_no_units(row: Row) -> bool:
    """A row of dashes under the names, perhaps with a label."""
    cells = [cell for cell in row.cells[1:] if cell]
    only_dashes = bool(cells) and all(cell.strip("()[]") in "-–—" for cell in cells)
    return only_dashes and _bit(row.cell(0)) is None


def header_at(sheet: Sheet) -> int | None:
    # Rows of data or of units may stand between the header and the first path.
    rows = [
        (i, row)
        for i, row in enumerate(sheet.rows[:50])
        if not (i and _quantity(row) and sum(x[:1].isalpha() for x in row.cells) < 2)
        and not _says_no_units(row)
    ]
    for (i, row), (_, below) in pairwise(rows):
        names = [cell for cell in row.cells if cell]
        if len(names) > 1 and any(_bit(name) is None for name in names) and _is_bits(below):
            return i
    return None


def read(sheet: Sheet, notes: list[str]) -> Model:
    above = sheet.rows[: header_at(sheet)]
    header = sheet.rows[len(above)]
    if above:
        notes.append(
            say("Skipped what stands above the header in row {number}.", number=header.number)
        )
    below = [row for row in sheet.below(header) if row.cells != header.cells]
    rows = [row for row in below if not _quantity(row)]
    if totals := [row.number for row in rows if _is_remark(row)]:
        notes.append(say("Skipped the rows {rows} as totals or remarks.", rows=some(totals)))
        rows = [row for row in rows if not _is_remark(row)]
    if marked := [row.number for row in rows if row.cell(0).startswith("#")]:
        notes.append(say("Read the rows {rows}, though they begin with #.", rows=some(marked)))
    columns = _columns(header, rows, notes)
    if not rows or not columns:
        raise RelkitError(
            say("Row {number}: there are no paths under the header.", number=header.number)
        )
    sheet.check_calculated(header, columns)

    labels = [
        folded(text)
        for row in (header, *rows)
        for i, text in enumerate(row.cells)
        if i not in columns
    ]
    of_cuts, of_paths = (any(map(kind.fullmatch, labels)) for kind in (_CUT, _PATH))
    if of_cuts and of_paths:
        raise RelkitError(say("The labels speak of both paths and cuts. Keep one kind in a table."))
    title = " ".join(text for row in above for text in row.cells)
    if not of_cuts and not of_paths and any(_CUT.fullmatch(folded(x)) for x in title.split()):
        notes.append(say("Read the rows as paths. If they are cuts, head a first column with cut."))
    system = (from_cuts if of_cuts else from_paths)(_sets(rows, columns))

    given, units = {}, {}
    for row in below:
        if found := _quantity(row):
            if found.column in given:
                raise RelkitError(
                    say(
                        "Row {number}: the {quantity} is given twice.",
                        number=row.number,
                        quantity=say(found.column),
                    )
                )
            for i, name in columns.items():
                row.check(i, name)
            given[found.column] = [row.datum(i, name) for i, name in columns.items()]
            beside = [x for i, x in enumerate(row.cells) if i not in columns and _is_unit(x)]
            units[found.column] = values.one_unit([found.unit, *beside], found.column)
    data = values.in_table(given, units, "" if sheet.delimiter else ".")
    system = System(inside(system).shape, columns.values())
    return Model(*aliases.restored(system, data, sheet.exact_names), notes)


def _is_unit(text: str) -> bool:
    unit = plain_unit(text).removeprefix("1/")
    return unit == "%" or is_time(unit)


def _is_remark(row: Row) -> bool:
    first = next(filter(None, row.cells))
    is_comment = first.startswith("# ") and not _is_bits(row)
    return is_comment or values.is_total(first) or _says_no_units(row)


def _columns(header: Row, rows: list[Row], notes: list[str]) -> dict[int, str]:
    """The elements' names by column, without labels, remarks and totals."""
    columns, ignored = dict[int, str](), []
    width = max(len(row.cells) for row in (header, *rows))
    from_zero = [str(place) for place in range(len(rows))]
    from_one = [str(place + 1) for place in range(len(rows))]
    for i, name in enumerate(element_names([(header, i) for i in range(width)])):
        cells = [row.cell(i) for row in rows]
        counting = len(rows) > 1 and (cells == from_one or (not name and cells == from_zero))
        if not name and not counting and any(_bit(cell) is not None for cell in cells):
            raise RelkitError(
                say(
                    "Row {number}: column {column} has no element's name.",
                    number=header.number,
                    column=i + 1,
                )
            )
        words = any(cells) and not any(
            _bit(x) is not None or re.fullmatch(r"[\d.,]+", x) for x in cells
        )
        if words and {cell.lower() for cell in cells if cell} <= values.TICKS:
            mark = max(cells)
            raise RelkitError(
                say(
                    "Row {number}: under {name!r}, write 1 in place of {mark}.",
                    number=header.number,
                    name=name,
                    mark=mark,
                )
            )
        like_element = all(not x or _bit(x) is not None for x in cells) and len(rows) > 1
        is_label = i == 0 and (
            folded(name) in _LABELS or (folded(name) in _SHORT_LABELS and not like_element)
        )
        is_sum = values.is_total(name) and all(
            row.cell(i) == str(sum(bool(_bit(row.cell(k))) for k in columns)) for row in rows
        )
        if counting or words or not name or is_label or is_sum:
            if folded(name) not in _LABELS | _SHORT_LABELS:
                ignored.append(repr(name))
        else:
            header.check(i, say("column {number}", number=i + 1))
            columns[i] = name
    if ignored:
        notes.append(say("Ignored the columns {titles}.", titles=some(ignored)))
    if twice := [name for name, times in Counter(columns.values()).items() if times > 1]:
        raise RelkitError(
            say("Row {number}: {name!r} is there twice.", number=header.number, name=twice[0])
        )
    return columns


def _sets(rows: list[Row], columns: dict[int, str]) -> list[list[str]]:
    sets = []
    # A blank cell is a zero only in a matrix that writes no zeros.
    zeros = any(_bit(row.cell(i)) is False for row in rows for i in columns)
    for row in rows:
        for i, name in columns.items():
            if (zeros or row.cell(i)) and _bit(row.cell(i)) is None:
                row.check(i, name)
                raise RelkitError(
                    say(
                        "Row {number}: under {name!r} is {text!r}, not 0 or 1.",
                        number=row.number,
                        name=name,
                        text=row.cell(i),
                    )
                )
        sets.append([name for i, name in columns.items() if _bit(row.cell(i))])
        if not sets[-1]:
            raise RelkitError(say("Row {number}: it has no element in it.", number=row.number))
    return sets
