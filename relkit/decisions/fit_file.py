"""Failure data from a spreadsheet, with an account of every column. See docs/failure-data.md."""

from collections.abc import Iterable
from typing import Any

from relkit.decisions.fit_file_columns import Column
from relkit.decisions.fit_file_doubts import doubt_columns, doubt_rows
from relkit.decisions.fit_file_flags import described, meanings
from relkit.decisions.fit_file_roles import Roles, assign
from relkit.decisions.fit_file_table import records
from relkit.decisions.fit_file_units import Flags, counts_survivors, life_data
from relkit.decisions.life_data import LifeData
from relkit.errors import RelkitError, warn
from relkit.files.decoding import read_bytes, reading
from relkit.files.tables.sheets import DATE
from relkit.messages import phrase, say
from relkit.working.derivation import Step
from relkit.working.table import Table

_ROLES = {
    "column": phrase("times"),
    "status": phrase("whether the unit failed"),
    "count": phrase("number of units"),
    "entry": phrase("age at entry"),
    "start": phrase("start of the interval"),
    "running_ages": phrase("ages of running units"),
    "running_count": phrase("number last seen running then"),
}
_FIRST_ROWS = 3
_MOST_WARNINGS = 12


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
    """The data, and the steps that say how they were read. Each doubt is also a warning.

    `start` titles the starts of intervals that end under `column`. `running_ages` titles the ages
    of running units, and `running_count` a life table's numbers of them.
    """
    titles = (column, status, count, entry, start, running_ages, running_count)
    named = {role: _title(x) for role, x in zip(_ROLES, titles, strict=True) if x is not None}
    is_list = isinstance(ignore, Iterable) and not isinstance(ignore, str)
    ignored = [_title(x) for x in (ignore if is_list else [ignore]) if x is not None]
    raw, doubts = read_bytes(path), list[str]()
    with reading(path, raw):
        table = records(raw, sheet, encoding, list(named.values()), doubts)
        roles = assign(table.columns, named, ignored, failed is not None, doubts)
        flagged = filter(None, [roles.taken.get("status"), *roles.echoes])
        flags = {each: meanings(each, failed, doubts) for each in flagged}
        only_last = counts_survivors(roles)
        data = life_data(table, roles, flags, only_last)
        doubtful = doubt_columns(roles)
        doubt_rows(table.rows, roles)
    doubts = list(dict.fromkeys(doubts))[:_MOST_WARNINGS]
    for doubt in doubts:
        warn(f"{path}: {doubt}")
    summary = say(
        "This is how the file was read. Failed: {failed:,}. Still running: {running:,}.",
        failed=data.failed,
        running=data.running,
    )
    account = _account(roles, flags, doubtful, only_last)
    return data, [Step(" ".join([summary, *table.notes, *doubts]), account)]


def _title(given: Any) -> str:
    if not isinstance(given, str):
        raise RelkitError(say("Name a column by its title, not by {value!r:.40}.", value=given))
    return given


def _account(roles: Roles, flags: Flags, doubtful: list[Column], only_last: bool) -> Table:
    said = {column: say(_ROLES[role]) for role, column in roles.taken.items()}
    said |= dict.fromkeys(flags, say(_ROLES["status"]))
    said |= dict.fromkeys(roles.ignored, say("ignored, as asked"))
    said |= dict.fromkeys(doubtful, say("not read, but may matter"))
    if "start" in roles.taken:
        said[roles.taken["column"]] = say("end of the interval")
    if "running_count" in roles.taken:
        said[roles.taken["count"]] = say("number failed")
    if only_last:
        said[roles.taken["running_count"]] = say("number left; only the last row counts")
    rows = [
        [
            each.title,
            said.get(each, say("not needed")),
            described(each, flags[each]) if each in flags else "",
            "; ".join(_shown(cell) for cell in each.cells[:_FIRST_ROWS]),
        ]
        for each in roles.columns
        if each.is_titled or each.codes
    ]
    return Table([say("Column"), say("Read as"), say("Flags"), say("First rows")], rows)


def _shown(cell: str) -> str:
    if cell == DATE:
        return say("a date")
    return cell[:19] + "…" if len(cell) > 20 else cell or "–"
