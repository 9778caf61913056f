"""A table with one row for each element: its two nodes, and its data."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from relkit.errors import RelkitError, some
from relkit.files import path_matrix, values
from relkit.files.model import Model
from relkit.files.sheets import DATE, Row, Sheet
from relkit.files.values import QUANTITIES, Cell, Heading, folded, heading
from relkit.structure.networks import assemble
from relkit.structure.shapes import Link

_NEEDED = ("element", "from", "to")
_YES, _NO = (
    {"yes", "y", "true", "1", "x", "tak", "prawda"},
    {"", "no", "n", "false", "0", "nie", "falsz"},
)


def _known(row: Row) -> set[str]:
    return {found.column for found in map(heading, row.cells[:200]) if found}


def likeness(sheet: Sheet) -> int:
    """3 for a table of elements, 2 for a path matrix, 1 for a header that lacks a column, or 0."""
    known = [_known(row) for row in sheet.rows[:50]]
    if any(each >= set(_NEEDED) for each in known):
        return 3
    if any(len(each) > 1 for each in known):
        return 1
    return 2 * (path_matrix.header_at(sheet) is not None)


def read(sheet: Sheet, source: Any, sink: Any, notes: list[str]) -> Model:
    if (kind := likeness(sheet)) == 2:
        return path_matrix.read(sheet, notes)
    if not kind:
        raise RelkitError(
            "No header is found. It should be element,from,to,reliability, or else the "
            "elements' names above a matrix of zeros and ones."
        )
    header = max(sheet.rows[:50], key=lambda row: len(_known(row) & set(_NEEDED)))
    if missing := [column for column in _NEEDED if column not in _known(header)]:
        raise RelkitError(
            f"Row {header.number}: the header has no column {some(map(repr, missing))}."
        )
    if header is not sheet.rows[0]:
        notes.append(f"Skipped what stands above the header in row {header.number}.")
    columns = _columns(header, notes)
    rows = [r for r in sheet.rows if r.number > header.number and r.cells != header.cells]
    if not rows:
        raise RelkitError(f"Row {header.number}: there is nothing under the header.")

    if beyond := [row.number for row in rows if len(row.cells) > len(header.cells)]:
        notes.append(f"Ignored cells that have no header, in rows {some(beyond)}.")

    links, seen, spellings = [], dict[str, int](), dict[str, str]()
    for row in rows:
        _check_row(row, header, columns, sheet.delimiter)
        name, tail, head = (row.cell(columns[column][0]) for column in _NEEDED)
        if seen.setdefault(name, row.number) != row.number:
            raise RelkitError(
                f"Row {row.number}: the element {name!r} is also in row {seen[name]}."
            )
        tail, head = (
            node.removesuffix(".0") if node[:-2].isdigit() else node for node in (tail, head)
        )
        for node in (tail, head):
            if (other := spellings.setdefault(node.casefold(), node)) != node:
                raise RelkitError(f"Row {row.number}: is the node {node!r} the same as {other!r}?")
        links.append((name, Link(tail, head, "one way" in columns and _is_one_way(row, columns))))

    given = {quantity: columns[quantity] for quantity in QUANTITIES if quantity in columns}
    for quantity, (at, _) in list(given.items()):
        if not any(row.cell(at) for row in rows):
            notes.append(f"The column {quantity!r} is empty, or holds formulas never calculated.")
            del given[quantity]
    if len({given[x][1].unit for x in ("up time", "down time") if x in given} - {""}) > 1:
        raise RelkitError(f"Row {header.number}: the up and down times must be in the same unit.")
    typed = [row.cell(at) for at, _ in given.values() for row in rows]
    usual = "," if sheet.delimiter == ";" else "."
    mark = values.decimal_mark(typed, usual) if sheet.delimiter else "."
    data = {
        quantity: values.numbers(
            [
                Cell(name, row.cell(at), f"Row {row.number}")
                for name, row in zip(seen, rows, strict=True)
            ],
            quantity,
            found.unit,
            mark,
        )
        for quantity, (at, found) in given.items()
    }
    system = assemble(links, (), source, sink)
    return Model(system, data, [*notes, *_loose_ends(system._shape)])


def _columns(header: Row, notes: list[str]) -> dict[str, tuple[int, Heading]]:
    """Where each known column is. Of two candidates, such as "id" and "element", the surer wins."""
    candidates = [
        (found.rank, i, found) for i, found in enumerate(map(heading, header.cells)) if found
    ]
    columns: dict[str, tuple[int, Heading]] = {}
    for rank, i, found in sorted(candidates):
        at, best = columns.setdefault(found.column, (i, found))
        if at != i and best.rank == rank:
            raise RelkitError(f"Row {header.number}: there are two columns for {found.column!r}.")
    used = {at for at, _ in columns.values()}
    if ignored := [repr(text) for i, text in enumerate(header.cells) if text and i not in used]:
        notes.append(f"Ignored the columns {some(ignored)}.")
    return columns


def _check_row(
    row: Row, header: Row, columns: Mapping[str, tuple[int, Heading]], delimiter: str
) -> None:
    used = {at: column for column, (at, _) in columns.items()}
    for at, column in used.items():
        if row.cell(at) == DATE:
            raise RelkitError(
                f"Row {row.number}: the spreadsheet has made a date of the {column!r} cell."
            )
        if column in _NEEDED and not row.cell(at):
            raise RelkitError(f"Row {row.number}: the {column!r} cell is empty.")
        whole, after = row.cell(at), row.cell(at + 1)
        spilt = len(row.cells) > len(header.cells) or (whole == "0" and at + 1 not in used)
        if (
            delimiter == ","
            and column in QUANTITIES
            and spilt
            and whole.isdigit()
            and after[:1].isdigit()
        ):
            raise RelkitError(
                f"Row {row.number}: {whole},{after} looks like a decimal comma in a file that is "
                f"split at commas. Write {whole}.{after}, or separate the cells with semicolons."
            )


def _is_one_way(row: Row, columns: Mapping[str, tuple[int, Heading]]) -> bool:
    if (answer := folded(text := row.cell(columns["one way"][0]))) not in _YES | _NO:
        raise RelkitError(f"Row {row.number}: 'one way' must be yes or no, not {text!r}.")
    return answer in _YES


def _loose_ends(network: Any) -> Iterable[str]:
    """A node with a single link is often a mistyped one."""
    links = Counter(node for link in network.links for node in (link.tail, link.head))
    if ends := [n for n in links if links[n] == 1 and n not in (*network.sources, *network.sinks)]:
        yield f"Only one link reaches {some(ends)}. Is that a slip?"
