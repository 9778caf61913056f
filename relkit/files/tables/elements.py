"""A table with one row for each link: its element, its two nodes, and its data."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import Any

from relkit.errors import RelkitError, some
from relkit.files import aliases, values
from relkit.files.choices import Choices
from relkit.files.model import Model
from relkit.files.tables import path_matrix
from relkit.files.tables.sheets import Row, Sheet, element_names
from relkit.files.units import folded
from relkit.files.values import NO, QUANTITIES, YES, Heading, heading
from relkit.messages import say
from relkit.structure.networks import assemble
from relkit.structure.shapes import Link
from relkit.structure.system import inside

_NEEDED = ("element", "from", "to")
_NOTHING = re.compile(r"[-–—]*|[(\[].*[)\]]")  # in place of a node, in a row that is no link
_UNITS = {"", "unit", "units", "jednostka", "jednostki", "jm"}

Columns = Mapping[str, int]  # where each known column is


class Likeness(IntEnum):
    """What a sheet looks like, the surest last."""

    NOTHING = 0
    PART_OF_A_HEADER = 1
    MATRIX = 2
    TABLE = 3


def _known(row: Row) -> set[str]:
    return {found.column for found in map(heading, row.cells[:200]) if found}


def likeness(sheet: Sheet) -> Likeness:
    known = [_known(row) for row in sheet.rows[:50]]
    if any(each >= set(_NEEDED) for each in known):
        return Likeness.TABLE
    if any(len(each) > 1 for each in known):
        return Likeness.PART_OF_A_HEADER
    return Likeness.NOTHING if path_matrix.header_at(sheet) is None else Likeness.MATRIX


def read(sheet: Sheet, choices: Choices, notes: list[str]) -> Model:
    notes += sheet.notes
    kind = likeness(sheet)
    if kind == Likeness.MATRIX:
        return path_matrix.read(sheet, notes)
    if kind == Likeness.NOTHING:
        raise RelkitError(
            say(
                "No header is found. It should be element,from,to,reliability, or else the "
                "elements' names above a matrix of zeros and ones."
            )
        )
    header = max(sheet.rows[:50], key=lambda row: len(_known(row) & set(_NEEDED)))
    if missing := [column for column in _NEEDED if column not in _known(header)]:
        raise RelkitError(
            say(
                "Row {number}: the header has no column {titles}.",
                number=header.number,
                titles=some(repr(say(column)) for column in missing),
            )
        )
    if header is not sheet.rows[0]:
        notes.append(
            say("Skipped what stands above the header in row {number}.", number=header.number)
        )
    columns, units = _columns(header, notes)
    structure = {at: say(column) for column, at in columns.items() if column not in QUANTITIES}
    sheet.check_calculated(header, structure)
    rows = [row for row in sheet.below(header) if not _repeats(row, header, columns)]
    if rows and _holds_units(rows[0], columns):
        row = rows.pop(0)
        for quantity, unit in units.items():
            units[quantity] = values.one_unit([unit, row.cell(columns[quantity])], quantity)
        notes.append(say("Read row {number} as the units of the columns.", number=row.number))
    rows = _without_remarks(rows, columns, notes)
    if not rows:
        raise RelkitError(
            say("Row {number}: there is nothing under the header.", number=header.number)
        )
    untitled = [i for i, text in enumerate(header.cells) if not text]
    width = len(header.cells)
    beyond = [row.number for row in rows if len(row.cells) > width or any(map(row.cell, untitled))]
    if beyond:
        notes.append(say("Ignored cells that have no header, in rows {rows}.", rows=some(beyond)))
    for row in rows:
        _check_row(row, header, columns, sheet.delimiter)

    nodes = _nodes(rows, columns)
    links = _links(rows, columns, nodes, notes)
    names = [name for name, _ in links]
    notes += _shared(names, rows)
    given = {}
    for quantity in units:
        at = columns[quantity]
        cells = [row.datum(at, name) for name, row in zip(names, rows, strict=True)]
        if filled := {cell.element for cell in cells if cell.text}:
            # A shared element needs its data in only one of its rows.
            given[quantity] = [cell for cell in cells if cell.text or cell.element not in filled]
        else:
            notes.append(
                say(
                    "The column {title!r} is empty, or holds formulas never calculated.",
                    title=say(quantity),
                )
            )
    data = values.in_table(given, units, "," if sheet.delimiter == ";" else ".")
    choices.offer_ends(str(end) for _, link in links for end in (link.tail, link.head))
    system = assemble(links, (), _end(choices.source, nodes), _end(choices.sink, nodes))
    notes += _loose_ends(inside(system).shape)
    return Model(*aliases.restored(system, data, sheet.exact_names), notes)


def _repeats(row: Row, header: Row, columns: Columns) -> bool:
    """Whether this is the header again, as at the top of a new page."""
    if not all(heading(row.cell(columns[column])) for column in _NEEDED):
        return False
    if list(map(heading, row.cells)) == list(map(heading, header.cells)):
        return True
    # A link may well go from "start" to "end", so only the header's own words give one away.
    titles = {folded(header.cell(columns[column])) for column in _NEEDED}
    if titles <= set(map(folded, row.cells)):
        raise RelkitError(
            say("Row {number}: a second table begins here, with other columns.", number=row.number)
        )
    return False


def _joins_nothing(row: Row, columns: Columns) -> bool:
    ends = [row.cell(columns[column]) for column in ("from", "to")]
    return ends[0] == ends[1] or all(_NOTHING.fullmatch(x) or values.is_total(x) for x in ends)


def _holds_units(row: Row, columns: Columns) -> bool:
    name, tail = (row.cell(columns[column]) for column in ("element", "from"))
    units = [row.cell(columns[quantity]) for quantity in QUANTITIES if quantity in columns]
    has_numbers = any(re.fullmatch(r"(?!1$)[\d.,]+ ?%?", unit) for unit in units)
    if has_numbers or not _joins_nothing(row, columns):
        return False
    if folded(name) in _UNITS or _NOTHING.fullmatch(name):
        return any(units) or bool(name and _NOTHING.fullmatch(tail))
    return bool(tail) and any(re.search(r"^[^\d]|/", unit) for unit in units)  # name, node, node, h


def _without_remarks(rows: list[Row], columns: Columns, notes: list[str]) -> list[Row]:
    """Without totals, comments and footnotes. A row that could be a link is never one of them."""
    kept, skipped = list[Row](), []
    for row in reversed(rows):
        name, tail, head = (row.cell(columns[column]) for column in _NEEDED)
        first = next(filter(None, row.cells))
        is_foot = not kept and not (tail or head) and (not name or (" " in name and ":" in name))
        labels = [name] if name else row.cells
        is_total = _joins_nothing(row, columns) and any(map(values.is_total, labels))
        if is_foot or is_total or (first.startswith("# ") and not (tail and head)):
            skipped.append(row.number)
        else:
            kept.append(row)
    if skipped:
        notes.append(
            say("Skipped the rows {rows} as totals or remarks.", rows=some(reversed(skipped)))
        )
    return kept[::-1]


def _nodes(rows: list[Row], columns: Columns) -> dict[str, str]:
    """How each number that stands for a node is shown, where it is shown in one way only."""
    forms: dict[str, set[str]] = {}
    for row in rows:
        for at in (columns["from"], columns["to"]):
            if row.name(at) != row.cell(at):
                forms.setdefault(row.cell(at), set()).add(row.name(at))
    return {
        number: max(names, key=len)
        for number, names in forms.items()
        if len(names) == 1 or all(map(str.isdigit, names))
    }


def _end(end: Any, nodes: Mapping[str, str]) -> Any:
    """A source or a sink may be given by the number behind a name such as 007."""
    if isinstance(end, list | tuple | set | frozenset):
        return [_end(each, nodes) for each in end]
    return nodes.get(str(end), end)


def _links(
    rows: list[Row], columns: Columns, nodes: Mapping[str, str], notes: list[str]
) -> list[tuple[str, Link]]:
    links, spellings = list[tuple[str, Link]](), dict[str, str]()

    def node(row: Row, column: str) -> str:
        at = columns[column]
        name = re.sub(r"^([0-9]+)\.0$", r"\1", row.name(at))
        if name.isdigit() and (padded := nodes.get(row.cell(at), "")).isdigit():
            name = padded  # zeros that come from the format alone make no new node
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            raise RelkitError(
                say(
                    "Row {number}: is the node {name!r} the same as {other!r}?",
                    number=row.number,
                    name=name,
                    other=other,
                )
            )
        return name

    at = columns["element"]
    for row, name in zip(rows, element_names([(row, at) for row in rows]), strict=True):
        one_way = "one way" in columns and _is_one_way(row, columns)
        links.append((name, Link(node(row, "from"), node(row, "to"), one_way)))

    if odd := [name for name in dict(links) if name.startswith("#") or values.is_total(name)]:
        notes.append(
            say("Read {names} as elements, since they join two nodes.", names=some(map(repr, odd)))
        )
    if loops := [name for name, link in links if link.tail == link.head]:
        notes.append(
            say("Both ends of {names} are at one node. Is that a slip?", names=some(loops))
        )
    alike = dict[str, str]()
    for name in spellings.values():
        bare = re.sub(r"[\s_]|(?<![0-9.,])0+(?=[0-9])|[.,]0+$", "", name.casefold())
        if (other := alike.setdefault(bare, name)) != name:
            notes.append(
                say(
                    "Read {other!r} and {name!r} as two nodes. Is that a slip?",
                    other=other,
                    name=name,
                )
            )
    return links


def _shared(names: list[str], rows: list[Row]) -> Iterable[str]:
    """Notes on the elements that stand in several rows, or were perhaps meant to."""
    numbers: dict[str, list[int]] = {}
    for name, row in zip(names, rows, strict=True):
        numbers.setdefault(name, []).append(row.number)
    shared = [
        say("{name} (rows {rows})", name=name, rows=some(at))
        for name, at in numbers.items()
        if len(at) > 1
    ]
    if shared:
        yield say(
            "Read the rows with the same name as one element, which fails in all its places at "
            "once: {names}.",
            names=some(shared),
        )
    alike = dict[str, str]()
    for name in numbers:
        bare = re.sub(r"[\s_]|\.$", "", unicodedata.normalize("NFKC", name).casefold())
        if (other := alike.setdefault(bare, name)) != name:
            yield say(
                "Read {other!r} and {name!r} as two elements. Is that a slip?",
                other=other,
                name=name,
            )


def _columns(header: Row, notes: list[str]) -> tuple[Columns, dict[str, str]]:
    """The columns and the quantities' units. Of two, such as "id" and "element", the surer wins."""
    candidates = [
        (found.rank, at, found) for at, found in enumerate(map(heading, header.cells)) if found
    ]
    columns, headings = {}, dict[str, Heading]()
    for rank, at, found in sorted(candidates):
        if found.column not in columns:
            columns[found.column] = at
            headings[found.column] = found
        elif headings[found.column].rank == rank:
            raise RelkitError(
                say(
                    "Row {number}: there are two columns for {title!r}.",
                    number=header.number,
                    title=say(found.column),
                )
            )
    used = set(columns.values())
    if ignored := [repr(text) for i, text in enumerate(header.cells) if text and i not in used]:
        notes.append(say("Ignored the columns {titles}.", titles=some(ignored)))
    return columns, {name: headings[name].unit for name in QUANTITIES if name in columns}


def _check_row(row: Row, header: Row, columns: Columns, delimiter: str) -> None:
    used = set(columns.values())
    for column, at in columns.items():
        row.check(at, say(column))
        if column in _NEEDED and not row.cell(at):
            raise RelkitError(
                say(
                    "Row {number}: the {title!r} cell is empty.",
                    number=row.number,
                    title=say(column),
                )
            )
        whole, after = row.cell(at), row.cell(at + 1)
        spilt = len(row.cells) > len(header.cells) or (whole == "0" and at + 1 not in used)
        like_decimal = whole.isdigit() and after[:1].isdigit()
        if delimiter == "," and column in QUANTITIES and spilt and like_decimal:
            raise RelkitError(
                say(
                    "Row {number}: {whole},{after} looks like a decimal comma in a file that is "
                    "split at commas. Write {whole}.{after}, or separate the cells with "
                    "semicolons.",
                    number=row.number,
                    whole=whole,
                    after=after,
                )
            )


def _is_one_way(row: Row, columns: Columns) -> bool:
    text = row.cell(columns["one way"])
    answer = folded(re.sub(r"[.,]0+$", "", text)) or text.strip("-–—")
    if answer not in YES | NO:
        raise RelkitError(
            say(
                "Row {number}: 'one way' must be yes or no, not {text!r}.",
                number=row.number,
                text=text,
            )
        )
    return answer in YES


def _loose_ends(network: Any) -> Iterable[str]:
    """A node with a single link is often a mistyped one."""
    links = Counter(node for link in network.links for node in (link.tail, link.head))
    terminals = {*network.sources, *network.sinks}
    if ends := [node for node, count in links.items() if count == 1 and node not in terminals]:
        yield say("Only one link reaches {nodes}. Is that a slip?", nodes=some(ends))
