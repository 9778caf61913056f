"""The times of a life test, from a spreadsheet as its keeper saved it."""

import re
from typing import Any, NamedTuple

import numpy as np

from relkit.decisions.life_data import LifeData
from relkit.errors import RelkitError, check_choice, limits, some, whole
from relkit.files import values
from relkit.files.decoding import decode, is_workbook, read_bytes, reading, without_hint
from relkit.files.tables import opening, sheets
from relkit.files.tables.sheets import Row, Sheet
from relkit.files.units import folded, is_time, plain_unit
from relkit.messages import english, phrase, say
from relkit.working.derivation import Step

# Titles without case, accents, spaces or units. The first kind that fits wins.
_TITLES = {
    "failed": r"fail(ed|ures?)|events?|observed|uszkodz\w+|awari[ae]",
    "running": r"(still)?running|(is|right)?censor\w*|cens|susp\w*|surviv(ed|ors)|cenzur\w+"
    "|uciet[yae]",
    "status": r"status|state|stan|fs|outcome|result|wynik",
    "count": r"count|frequency|freq|quantity|qty|number(ofunits|instate)|liczba(sztuk)?|ilosc",
    "running time": r"(censor|susp)\w*(times?|ages?)",
    "label": r"lp|no|nr|id|(unit|item|serial)(id|no|number)?|(date|data)\w*",
    "time": r"t|ttf|ages?|li(fe|ves)|\w*(time|hours|cycles|days|czas|godzin|trwalosc)\w*|wiek",
}
_FAILED = re.compile(r"f|fail(ed|ure)?|broken|uszkodz\w+|awaria|nie(zdatn|sprawn)[yae]")
_RUNNING = re.compile(
    r"[scr]|running|working|ok|susp\w*|censored|survived|(zdatn|sprawn|uciet)[yae]|pracuje"
)
_NUMERIC = re.compile(r"[-−+'>]? ?[.,]?\d[\d.,'’ ]*([eE][-+]?\d+)? ?\+?")
_ZERO = re.compile(r"[-−+']?0+([.,]0*)?([eE][-+]?\d+)?")
_UNITS_OF_USE = {"km", "cycles"}  # a life may be measured in these too


class Times(NamedTuple):
    failures: list[float]
    running: list[float]
    notes: list[str]


def read_times(path: Any, column: str | None, sheet: str | None) -> Times:
    raw = read_bytes(path)
    with reading(path, raw):
        table = _page(raw, sheet) if is_workbook(raw) else _delimited(without_hint(decode(raw)))
        header = _header(table.rows, column)
        return _read(table, header, column)


def read(
    path: Any,
    *,
    column: str | None = None,
    sheet: str | None = None,
    status: str | None = None,
    failed: Any = None,
    count: str | None = None,
    entry: str | None = None,
    ignore: Any = (),
    encoding: str | None = None,
    start: str | None = None,
    running_ages: str | None = None,
    running_count: str | None = None,
) -> tuple[LifeData, list[Step]]:
    """The data, and the steps that say how they were read.

    `start` titles the starts of intervals that end under `column`. `running_ages` titles the ages
    of running units, and `running_count` a life table's numbers of them.
    """
    found = read_times(path, column, sheet)
    low = np.array([*found.failures, *found.running])
    high = np.array([*found.failures, *[np.inf] * len(found.running)])
    return LifeData(low, high, np.ones(len(low), int), 0 * low), [Step(" ".join(found.notes))]


def _kind(title: str) -> str:
    word = folded(re.sub(r"[(\[].*", "", title[:100]))
    return next((kind for kind, words in _TITLES.items() if re.fullmatch(words, word)), "")


def _has_number(row: Row) -> bool:
    return any(map(_NUMERIC.fullmatch, row.cells))


def _is_unit(text: str) -> bool:
    unit = plain_unit(text)
    return text in ("-", "[-]") or is_time(unit) or unit in _UNITS_OF_USE


def _has_numbers(sheet: Sheet) -> bool:
    return any(map(_has_number, sheet.rows))


def _page(raw: bytes, name: str | None) -> Sheet:
    book = sheets.workbook(raw)
    if_several = phrase("It has numbers on the sheets {sheets}. Choose one with sheet.")
    return book[opening.choose_sheet(book, _has_numbers, if_several, name)]


def _delimited(text: str) -> Sheet:
    for number, line in enumerate(text.split("\n"), 1):
        # Alone in its row, a spreadsheet's error would pass for a comment.
        Row(number, [line.strip(",;\t ")]).check(0, say("time"))
    mark = opening.guess_delimiter(text)
    if mark != "," and any(mark in line for line in opening.first_lines(text)):
        return sheets.split(text, mark)
    return _by_commas_or_lines(text)


def _by_commas_or_lines(text: str) -> Sheet:
    """The commas may split the cells, or be the decimal marks of a lone column."""
    lines = opening.first_lines(text)
    by_commas = sheets.split(text, ",")
    header = _header(by_commas.rows, None)
    if len(header.cells) > 1 and not _is_title_and_unit(header, by_commas, lines):
        return by_commas
    like_time_and_flag = [re.fullmatch(r"[\d.]+,[01]", line.strip()) for line in lines]
    if not header.cells and lines and all(like_time_and_flag):
        raise RelkitError(
            say("A comma here may be a decimal mark or a separator. Title the columns.")
        )
    if any(len(row.cells) > 1 for row in by_commas.rows) or '"' in text:
        whole_lines = sheets.split(text, "\t")
        if _has_numbers(whole_lines):
            return whole_lines
    return by_commas


def _is_title_and_unit(header: Row, table: Sheet, lines: list[str]) -> bool:
    """Whether the header is one title, as "time, h" is, and not two, as "id,days" is."""
    if len(header.cells) != 2:
        return False
    title, unit = header.cells
    kind = _kind(title)
    if not kind or not _is_unit(unit):
        return False
    spaced = [line for line in lines if ", " in line]
    if any(_NUMERIC.fullmatch(line.strip()) for line in spaced):  # "1, 20" is two numbers
        return False
    if any(f"{title}, {unit}" in line for line in spaced):
        return True
    if plain_unit(unit) == "week":  # more often the number of a week, in a column of its own
        return False
    if kind in ("failed", "running"):
        return _holds_ages(table.below(header), 0)
    return kind.endswith("time")


def _header(rows: list[Row], column: str | None) -> Row:
    """The row of titles, or else an empty row 0."""
    candidates, has_data = [], False
    for row in rows[:50]:
        if _NUMERIC.fullmatch(row.cells[0]):
            break
        if column in row.cells and not _has_number(row):
            return row
        if _has_number(row):
            has_data = True
        elif not has_data or any(map(_kind, row.cells)):
            candidates.append(row)

    def likeness(row: Row) -> tuple[bool, int, int]:
        words = [cell for cell in row.cells if cell and (_kind(cell) or not _is_unit(cell))]
        return len(words) > 1, sum(map(bool, map(_kind, words))), row.number * bool(words)

    return max(candidates, key=likeness, default=Row(0, []))


def _time_column(titles: list[str], rows: list[Row], column: str | None) -> int:
    if column is not None:
        if column in map(english, titles):  # an untitled column goes by its English name too
            titles = list(map(english, titles))
        check_choice("Unknown column {value!r}.", column, titles)
        found = [at for at, title in enumerate(titles) if title == column]
    else:
        numeric = [
            i for i in range(len(titles)) if any(_NUMERIC.fullmatch(r.cell(i)) for r in rows)
        ]
        if not numeric:
            raise RelkitError(say("It has no column of numbers."))
        by_kind = ([i for i in numeric if _kind(titles[i]) == x] for x in ("time", "failed", ""))
        found = next(filter(None, by_kind), numeric)
    if len(found) > 1:
        choices = some(repr(titles[at]) for at in found)
        raise RelkitError(
            say("The times may be in any of {choices}. Choose one with column.", choices=choices)
        )
    return found[0]


def _has_failed(row: Row, at: int, title: str) -> bool:
    text = re.sub(r"[.,]0+$", "", row.cell(at))
    word, kind = folded(text) if text[:1] not in "-−" else text, _kind(title)
    if _FAILED.fullmatch(word) or _RUNNING.fullmatch(word):
        return bool(_FAILED.fullmatch(word))
    if word in values.YES | values.NO and (word or kind != "status"):
        return (word in values.YES) != (kind == "running")
    raise RelkitError(
        say(
            "Row {number}: {text!r} under {title!r} does not say whether the unit failed. Write "
            "failed or running.",
            number=row.number,
            text=text[:40],
            title=title,
        )
    )


def _are_states(words: set[str]) -> bool:
    return all(_FAILED.fullmatch(word) or _RUNNING.fullmatch(word) for word in words)


def _data_rows(table: Sheet, header: Row, notes: list[str]) -> list[Row]:
    rows, skipped = list[Row](), []
    for row in table.below(header):
        first = next(filter(None, row.cells))
        is_units = not rows and not _has_number(row) and any(map(_is_unit, row.cells))
        if is_units or row.cells == header.cells or values.is_total(first):
            skipped.append(row.number)
        else:
            rows.append(row)
    filled = {row.number for row in table.rows}
    if gaps := sorted(set(range(header.number + 1, max(filled, default=0))) - filled):
        notes.append(say("Found nothing to read in the rows {rows}.", rows=some(gaps)))
    if skipped:
        notes.append(say("Skipped units, titles or totals in the rows {rows}.", rows=some(skipped)))
    return rows


def _holds_ages(rows: list[Row], at: int) -> bool:
    cells = filter(_NUMERIC.fullmatch, (row.cell(at) for row in rows))
    return not all(re.fullmatch(r"[01]([.,]0+)?", cell) for cell in cells)


def _read(table: Sheet, header: Row, column: str | None) -> Times:
    found = Times([], [], [*table.notes])
    rows = _data_rows(table, header, found.notes)
    width = min(max((len(row.cells) for row in [header, *rows]), default=0), 200)
    titles = [header.cell(at) or say("Column {number}", number=at + 1) for at in range(width)]
    time = _time_column(titles, rows, column)
    found.notes.append(say("Read the times under {title!r}.", title=titles[time]))

    roles = {time: "time"}
    for at, title in enumerate(titles):
        words = {folded(row.cell(at)) for row in rows} - {""}
        kind = _kind(title)
        if at == time or not words:
            continue
        if kind == "running" and "fail" in folded(titles[time]) and _holds_ages(rows, at):
            kind = "running time"
        if kind in ("failed", "running", "status") or _are_states(words):
            roles[at] = "status"
            found.notes.append(say("Read under {title!r} whether each unit failed.", title=title))
        elif kind in ("count", "running time"):
            roles[at] = kind
            found.notes.append(
                say("Read under {title!r} the number of units in each row.", title=title)
                if kind == "count"
                else say("Read under {title!r} the ages of running units.", title=title)
            )
    if ignored := [repr(x) for at, x in enumerate(header.cells) if x and at not in roles]:
        found.notes.append(say("Ignored the columns {columns}.", columns=some(ignored)))
    table.check_calculated(header, {at: titles[at] for at in roles})
    _collect(rows, titles, roles, table.delimiter, found)
    return found


def _collect(
    rows: list[Row], titles: list[str], roles: dict[int, str], delimiter: str, found: Times
) -> None:
    times = [at for at, role in roles.items() if role in ("time", "running time")]
    flags = [at for at, role in roles.items() if role == "status"]
    counts = [at for at, role in roles.items() if role == "count"]
    if len(counts) > 1 or (len(times) > 1 and flags + counts):
        raise RelkitError(say("Keep one column of times, with at most one of counts beside it."))
    cells = [row.datum(at, "") for row in rows for at in times]
    units = [unit for at in times for unit in re.findall(r"[(\[](.*)[)\]]", titles[at][:100])[:1]]
    values.one_unit([*units, *(cell.unit for cell in cells)], phrase("time"))
    # In a lone column nothing tells 1,234 from 1.234, unless another number does.
    usual = {";": ",", ",": "."}.get(delimiter, "" if any("," in x.text for x in cells) else ".")
    mark = values.decimal_mark([x.text for x in cells if x.is_typed], usual)
    for row in rows:
        for at in roles:
            row.check(at, titles[at])
        if not any(map(row.cell, times)) and any(map(row.cell, flags + counts)):
            raise RelkitError(say("Row {number}: the time is missing.", number=row.number))
        for at in filter(row.cell, times):
            cell = row.datum(at, titles[at])
            time = _number(cell._replace(text=cell.text.lstrip("> ").rstrip("+ ")), mark)
            states = {_has_failed(row, flag, titles[flag]) for flag in flags}
            if roles[at] == "running time" or cell.text.endswith("+") or cell.text[0] == ">":
                states.add(False)
            if len(states) > 1:
                raise RelkitError(
                    say("Row {number}: the unit is both failed and running.", number=row.number)
                )
            count = _number(row.datum(counts[0], titles[counts[0]]), mark) if counts else 1
            count = whole(say("Row {number}: the number of units", number=row.number), count)
            total = len(found.failures) + len(found.running) + count
            limits.check("rows", total, say("It has too many units"), say("Fit a sample."))
            (found.running if False in states else found.failures).extend([time] * count)


def _number(cell: values.Cell, mark: str) -> float:
    if _ZERO.fullmatch(cell.text):
        return 0.0
    if "%" in cell.text:
        raise RelkitError(
            say(
                "{where}: {text!r} is a percentage, not a time.",
                where=cell.where,
                text=cell.text[:40],
            )
        )
    return float(values.numbers([cell], phrase("value"), mark=mark)[cell.element])
