"""Whether a column or a row that was not read could have changed the result."""

import re

from relkit.decisions import fit_file_flags as flags
from relkit.decisions.fit_file_columns import NUMERIC, SPAN, TIME_KINDS, Column, is_unit
from relkit.decisions.fit_file_roles import SURE_SERIAL, Roles, choices
from relkit.errors import some
from relkit.files import values
from relkit.files.tables.sheets import Row
from relkit.files.units import folded
from relkit.messages import phrase, say

_ABOUT_FAILURE = re.compile("fail|cause|mode$|reason|remov|uszkodz|awari|przyczyn")
_INSPECTED = re.compile("inspect|interval|przedzial|przeglad|kontrol")
_NEEDED = ("time", "status", "failed", "failures", "count", "entry", "start", "end")
_NOTHING = {"", "-", "–", "none", "na", "n/a", "brak"}


def doubt_columns(roles: Roles) -> list[Column]:
    """The columns without a role that may matter. Each gets a doubt."""
    found = []
    for column in roles.columns:
        if not column.codes and column.kind in _NEEDED and column not in roles.ignored:
            found.append(column)
            roles.doubts.append(
                say(
                    "The column {title!r} is empty. Fill it in, or leave it out with {argument}.",
                    title=column.title,
                    argument=choices(column, "ignore"),
                )
            )
    for column in roles.free():
        if all(map(is_unit, column.codes)) and column.codes - {"a", "d", "s", "y"}:  # not codes
            values.one_unit(column.codes, phrase("time"))
        elif possible := _possible_roles(column, roles):
            found.append(column)
            roles.doubts.append(
                say(
                    "The column {title!r} was not read, but it may change the result. Settle it "
                    "with one of: {choices}.",
                    title=column.title,
                    choices=choices(column, *possible, "ignore"),
                )
            )
    return found


def _possible_roles(column: Column, roles: Roles) -> list[str]:
    is_numeric = 2 * sum(map(bool, map(NUMERIC.fullmatch, column.codes))) >= len(column.codes)
    if is_numeric:
        return [] if _is_harmless(column, roles) else _roles_of_numbers(column, roles)
    if column.kind not in ("unit", "label") and all(map(SPAN.fullmatch, column.cells)):
        return ["column"]
    if column.kind in ("count", "failures", "entry", "running ages"):
        return [{"failures": "count", "running ages": "running_ages"}.get(column.kind, column.kind)]
    if column.kind in TIME_KINDS[:3] and roles.taken["column"].kind not in TIME_KINDS:
        return [] if "column" in roles.named else ["column"]
    return ["status"] if _may_be_flags(column, roles) else []


def _may_be_flags(column: Column, roles: Roles) -> bool:
    if {"status", "running_count", "running_ages"} & set(roles.taken):
        return False
    if column.kind == "failed" or flags.hints_at_running(column):
        return True
    if all(map(flags.is_flag, column.codes)):
        return True
    has_gaps = any(cell.lower() in _NOTHING for cell in column.cells)
    if has_gaps and _ABOUT_FAILURE.search(folded(column.title)):
        return True
    if column.kind in ("unit", "label"):
        return any(len(word) > 1 and flags.state_of(word) for word in column.codes)
    is_names = len(column.codes) == len(column.cells) and column.at == 0
    is_few = 2 <= len(column.codes) + ("" in column.cells) <= 3 and not is_names
    return is_few or column.kind == "running" or any(map(flags.state_of, column.codes))


def _is_harmless(column: Column, roles: Roles) -> bool:
    """Whether these numbers only name the rows, or measure something else."""
    time = roles.taken["column"]
    is_time_sure = "column" in roles.named or time.kind in (*TIME_KINDS[:4], "end")
    if column.kind == "unit":  # but "Test" may have flags, and "No." a number of units
        if column.codes == {"0", "1"} and len(column.cells) > 2:
            return False
        return folded(column.title) != "no" or column.at < time.at or column.is_serial
    if column.kind in ("label", "measure", "repair"):
        return column.kind == "label" or is_time_sure
    if column.is_serial and (is_time_sure or not time.kind) and column.kind not in TIME_KINDS:
        is_first = column.at == 0 and not column.kind and len(column.cells) > 2
        return is_first or len(column.cells) >= SURE_SERIAL
    return _is_number_at_risk(column, roles)


def _is_number_at_risk(column: Column, roles: Roles) -> bool:
    """Whether a life table's column only adds up the units in the rows from there on."""
    counts = [roles.taken[x].sizes for x in ("count", "running_count") if x in roles.taken]
    leaving = [sum(row) for row in zip(*counts, strict=True)]
    after = [*column.sizes[1:], 0]
    return len(leaving) > 1 and [a - b for a, b in zip(column.sizes, after, strict=True)] == leaving


def _roles_of_numbers(column: Column, roles: Roles) -> list[str]:
    taken, time = roles.taken, roles.taken["column"]
    is_earlier = column.share_within(time) == 1
    is_titled_time = column.kind in (*TIME_KINDS, "start", "end")
    is_other_time = is_titled_time and column.kind not in ("age", "start")
    may_count = column.is_whole and not is_titled_time
    knows_running = bool({"status", "running_count", "running_ages"} & set(taken))
    fits = {
        "status": len(column.codes) <= 3 and may_count and not knows_running,
        "count": may_count and ("count" not in taken or column.kind in ("failed", "failures")),
        "running_count": may_count and "count" in taken and not knows_running,
        "entry": (is_earlier or column.kind == "entry") and not is_other_time,
        "start": column.kind == "start",
        "column": "column" not in roles.named and not column.is_binary,
        "running_ages": column.kind == "running",
    }
    return [x for x in fits if fits[x] and (x in ("column", "count") or x not in taken)]


def doubt_rows(rows: list[Row], roles: Roles) -> None:
    """Rows with no time, a possible total or interval, and a first row taken for the titles."""
    time, read = roles.taken["column"], [each.at for each in roles.taken.values()]
    unread = [row.number for row in rows if not any(map(row.cell, read))]
    if unread and "column" not in roles.named:
        roles.doubts.append(
            say(
                "The rows {rows} have no time, and were left out. Fill them in, or confirm it "
                "with {argument}.",
                rows=some(unread),
                argument=choices(time, "column"),
            )
        )
    if len(rows) > 2 and "running_ages" not in roles.taken:
        last, before = rows[-1], rows[-2]
        is_bare = sum(map(bool, last.cells)) < sum(map(bool, before.cells))
        is_sum = abs(sum(time.sizes[:-1]) - time.sizes[-1]) < 1e-9 * time.sizes[-1]
        if is_sum and (is_bare or last.number > before.number + 1):
            roles.doubts.append(
                say(
                    "Row {number} was read as a unit, but it is the sum of the rows above. If it "
                    "is a total, delete it.",
                    number=last.number,
                )
            )
    is_point = "start" not in roles.taken and not any(map(SPAN.fullmatch, time.cells))
    is_counted = "count" in roles.taken and "column" not in roles.named
    if is_point and is_counted and (time.kind == "end" or _INSPECTED.search(folded(time.title))):
        roles.doubts.append(
            say(
                "The failures were read as happening at the times under {title!r}. If they fell "
                "between inspections, add a column From. If not, confirm it with {argument}.",
                title=time.title,
                argument=choices(time, "column"),
            )
        )
    if re.match(r"[<>~]?\d", time.title) and not time.kind and "column" not in roles.named:
        roles.guess("column", time)
