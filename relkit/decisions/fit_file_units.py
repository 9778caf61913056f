"""The units that each row of failure data stands for, once the columns have their roles."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import inf

import numpy as np

from relkit.decisions.fit_file_columns import SPAN, Column, code
from relkit.decisions.fit_file_roles import Roles, choices
from relkit.decisions.fit_file_table import Records
from relkit.decisions.life_data import LifeData
from relkit.errors import RelkitError, whole
from relkit.files import values
from relkit.files.tables.sheets import Row
from relkit.files.units import folded
from relkit.messages import phrase, say

Flags = dict[Column, dict[str, bool]]
Units = tuple[float, float, int]  # low, high and count, as in LifeData

_AGES = ("column", "start", "entry", "running_ages")
_MOST_UNITS = 10**12
_ZERO = re.compile(r"[-−+']?0+([.,]0*)?([eE][-+]?\d+)?")
_NO_END = re.compile(r"|[-–∞]|\+?inf(inity)?|n/?a|nan", re.I)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def life_data(table: Records, roles: Roles, flags: Flags, only_last: bool) -> LifeData:
    """`only_last` tells that the running units of each row are those of the next row too."""
    read = [*roles.taken.values(), *roles.echoes]
    table.sheet.check_calculated(table.header, {each.at: each.title for each in read})
    reader = _Reader(roles, flags, _decimal_mark(table, roles))
    found = list[tuple[float, float, int, float]]()
    for row in table.rows:
        for column in read:
            row.check(column.at, column.title)
        if not any(row.cell(column.at) for column in read):
            continue
        entry = reader.age(row, "entry")
        for low, high, count in reader.units(row, not only_last or row is table.rows[-1]):
            if count and entry > (high if low == 0 else low):
                raise RelkitError(
                    say("Row {number}: the age at entry is after the time.", number=row.number)
                )
            if count:
                found.append((max(low, entry), high, count, entry))
    if sum(each[2] for each in found) > _MOST_UNITS:
        raise RelkitError(say("It has too many units: over {most:,}.", most=_MOST_UNITS))
    lows, highs, counts, entries = np.array(found, float).reshape(-1, 4).T
    return LifeData(lows, highs, counts.astype(np.int64), entries)


def counts_survivors(roles: Roles) -> bool:
    """Whether a life table's running units are all that are left, and not those that leave."""
    running = roles.taken.get("running_count")
    if not running or "running_count" in roles.named or len(running.cells) < 2:
        return False
    if re.search("cens|cenz|susp|withdr|remov|uci|wycof", folded(running.title)):
        return False
    drops = [before - after for before, after in pairwise(running.sizes)]
    is_exact = drops == roles.taken["count"].sizes[1:]
    if not is_exact and min(drops) >= 0:
        roles.guess("running_count", running)
    return is_exact


def _decimal_mark(table: Records, roles: Roles) -> str:
    """The decimal mark of the ages, once their units agree."""
    ages = [roles.taken[role] for role in _AGES if role in roles.taken]
    cells = [row.datum(each.at, "") for row in table.rows for each in ages]
    units = [unit for x in ages for unit in re.findall(r"[(\[](.*)[)\]]", x.title[:100])[:1]]
    values.one_unit([*units, *(cell.unit for cell in cells)], phrase("time"))
    texts = [cell.text.strip("<>+ ") for cell in cells if cell.is_typed]
    # In a lone column nothing tells 1,234 from 1.234, unless another number does.
    delimiter = table.sheet.delimiter
    usual = {";": ",", ",": "."}.get(delimiter, "" if any("," in x for x in texts) else ".")
    unclear = next(filter(None, map(_THOUSANDS.fullmatch, texts)), None)
    if usual and unclear and values.decimal_mark(texts, "?") == "?":
        # Beside 850, a 1.200 that is read as a decimal is more likely to be 1200.
        has_hundreds = any(re.fullmatch(r"\d{3}", text) for text in texts)
        if has_hundreds if unclear[1] == usual else (delimiter == ";" or not has_hundreds):
            roles.doubts.append(_mark_doubt(unclear[0], ages[0]))
    return values.decimal_mark(texts, usual)


def _mark_doubt(text: str, column: Column) -> str:
    return say(
        "Under {title!r}, {text} may be a decimal or have its thousands marked. Write it without "
        "the mark, or with a fourth decimal.",
        title=column.title,
        text=text,
    )


@dataclass
class _Reader:
    roles: Roles
    flags: Flags
    mark: str

    def units(self, row: Row, with_running: bool) -> Iterator[Units]:
        taken = self.roles.taken
        if "running_ages" in taken:
            if row.cell(taken["running_ages"].at):
                yield self.age(row, "running_ages"), inf, 1
            if not row.cell(taken["column"].at):
                return
        low, high = self._span(row)
        last_seen = low if high == inf else high
        states = {self._has_failed(row, column) for column in self.flags}
        if len(states) > 1 or (high == inf and True in states):
            raise RelkitError(
                say("Row {number}: the unit is both failed and running.", number=row.number)
            )
        count = self._count(row, "count") if "count" in taken else 1
        yield (last_seen, inf, count) if False in states else (low, high, count)
        if "running_count" in taken and with_running:
            yield last_seen, inf, self._count(row, "running_count")

    def age(self, row: Row, role: str) -> float:
        """An empty cell, or no such column, is the age 0."""
        column = self.roles.taken.get(role)
        if not column or not (text := row.cell(column.at)):
            return 0.0
        return self._number(row, column, text.strip(">+ ") if role == "running_ages" else text)

    def _span(self, row: Row) -> tuple[float, float]:
        """The ages between which the time's cell, and the start beside it, put the failure."""
        time, start = self.roles.taken["column"], self.roles.taken.get("start")
        text = row.cell(time.at)
        if start and row.cell(start.at) and _NO_END.fullmatch(text):
            return self.age(row, "start"), inf
        if not text:
            raise RelkitError(say("Row {number}: the time is missing.", number=row.number))
        if text[0] == ">" or text[-1] == "+":
            return self._number(row, time, text.lstrip("> ").rstrip("+ ")), inf
        if span := SPAN.fullmatch(text):
            low, high = (self._number(row, time, end) for end in span.groups())
        else:
            high = self._number(row, time, text.lstrip("< "))
            low = self.age(row, "start") if start or text[0] == "<" else high
        if low > high:
            raise RelkitError(
                say("Row {number}: the interval ends before it starts.", number=row.number)
            )
        return low, high

    def _has_failed(self, row: Row, column: Column) -> bool:
        state = self.flags[column].get(code(row.cell(column.at)))
        if state is None:
            raise RelkitError(
                say(
                    "Row {number}: {text!r} under {title!r} does not say whether the unit failed. "
                    "Write failed or running, give the value that means a failure with failed, or "
                    "leave the column out with {argument}.",
                    number=row.number,
                    text=row.cell(column.at)[:40],
                    title=column.title,
                    argument=choices(column, "ignore"),
                )
            )
        return state

    def _count(self, row: Row, role: str) -> int:
        column = self.roles.taken[role]
        text = row.cell(column.at)
        if text in ("", "-", "–") and (
            column.kind != "count" or "running_count" in self.roles.taken
        ):
            return 0
        grouped = _THOUSANDS.fullmatch(text) if column.at not in row.numbers else None
        if grouped and not text.endswith("000"):  # as a decimal it would not be whole
            text = text.replace(grouped[1], "")
        elif grouped and grouped[1] == self.mark:
            self.roles.doubts.append(_mark_doubt(text, column))
        name = say("Row {number}: the count under {title!r}", number=row.number, title=column.title)
        return whole(name, self._number(row, column, text))

    def _number(self, row: Row, column: Column, text: str) -> float:
        if _ZERO.fullmatch(text):
            return 0.0
        cell = row.datum(column.at, column.title)._replace(text=text)
        if "%" in text:
            raise RelkitError(
                say(
                    "{where}: {text!r} is a percentage, not a time.",
                    where=cell.where,
                    text=text[:40],
                )
            )
        return float(values.numbers([cell], phrase("value"), mark=self.mark)[cell.element])
