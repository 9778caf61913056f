"""The role of each column: the user names it, or its title and its values agree on it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from relkit.decisions import fit_file_flags as flags
from relkit.decisions.fit_file_columns import Column
from relkit.errors import RelkitError, check_choice, some
from relkit.files.units import folded
from relkit.messages import english, say

SURE_SERIAL = 5  # in fewer rows, 1, 2, 3 may be data by chance
_OF_FAILURE = re.compile("fail|ttf|uszkodz|awari")
_PLURAL = re.compile("failures|fails|failed|events|deaths|died|dead|uszkodz(enia|one)|awarie")


@dataclass
class Roles:
    """Columns by the argument of `fit` that would name their role."""

    columns: list[Column]
    doubts: list[str]
    taken: dict[str, Column] = field(default_factory=dict)
    named: set[str] = field(default_factory=set)
    ignored: list[Column] = field(default_factory=list)
    echoes: list[Column] = field(default_factory=list)  # more flags, which must agree with status

    def free(self, *kinds: str) -> list[Column]:
        """The columns that have values but no role yet, of these kinds if any are given."""
        used = [*self.taken.values(), *self.ignored, *self.echoes]
        left = [each for each in self.columns if each.codes and each not in used]
        return [each for each in left if not kinds or each.kind in kinds]

    def take(self, role: str, candidates: list[Column]) -> Column | None:
        """Give a role that is still open to its one candidate."""
        if role in self.taken or not candidates:
            return None
        if len(candidates) > 1:
            titles = some(repr(each.title) for each in candidates)
            raise RelkitError(
                say("The times may be in any of {choices}. Choose one with column.", choices=titles)
                if role == "column"
                else say(
                    "The columns {choices} seem to have the same role. Choose one with {argument}.",
                    choices=titles,
                    argument=role,
                )
            )
        self.taken[role] = candidates[0]
        return candidates[0]

    def guess(self, role: str, column: Column, *rivals: str) -> None:
        """Give a role that is likely, but not sure."""
        self.taken[role] = column
        self.doubts.append(
            say(
                "The column {title!r} was read as if you had given {argument}, which is a guess. "
                "Settle it with one of: {choices}.",
                title=column.title,
                argument=choices(column, role),
                choices=choices(column, role, *rivals, "ignore"),
            )
        )


def choices(column: Column, *roles: str) -> str:
    """The arguments that would give a column these roles."""
    title = english(column.title)
    return ", ".join(f"{x}={[title] if x == 'ignore' else title!r}" for x in roles)


def assign(
    columns: list[Column],
    named: Mapping[str, str],
    ignore: list[str],
    has_code: bool,
    doubts: list[str],
) -> Roles:
    """`has_code` tells that the user gave the flag of a failure, so there must be a status."""
    roles = Roles(columns, doubts, named=set(named))
    roles.ignored = [column for title in ignore for column in _titled(columns, title)]
    for role, title in named.items():
        found = _titled(columns, title)
        if any(each in [*roles.taken.values(), *roles.ignored] for each in found):
            raise RelkitError(say("The column {title!r} is given two roles.", title=title))
        roles.take(role, found)
    _times(roles)
    if has_code:
        _coded_status(roles)
    _counts(roles)
    _running_ages(roles)
    _status(roles)
    _starts(roles)
    _check_together(roles)
    return roles


def _titled(columns: list[Column], title: str) -> list[Column]:
    found = [each for each in columns if title in (each.title, english(each.title))]
    if not found:
        check_choice("Unknown column {value!r}.", title, [each.title for each in columns])
    return found


def _times(roles: Roles) -> None:
    if "column" in roles.taken:
        return
    numeric = [each for each in roles.free() if each.has_numbers]
    if not numeric:
        raise RelkitError(say("It has no column of numbers."))
    varied = [each for each in numeric if not each.is_binary]

    def of(kind: str) -> list[Column]:
        among = numeric if kind in ("time", "duration", "age") else varied
        return [each for each in among if each.kind == kind]

    # "Failures" before "Week" has ages, and after it the numbers that failed in that week.
    ages = [x for x in of("failed") if not x.is_whole or all(x.at < y.at for y in of("period"))]
    unknown = [each for each in of("") if not each.is_serial] or of("")
    if ages and ages[0].is_serial:  # the number of the failure
        ages = [] if unknown else ages
    ranked = [
        *map(of, ("time", "end", "duration", "age", "use", "repair")),
        ages,
        of("period"),
        unknown,
    ]
    if roles.take("column", next(filter(None, ranked), [])):
        return
    last = [each for each in varied if each.kind not in ("unit", "label")] or varied or numeric
    time = roles.take("column", last)
    if not time or time.kind == "measure":
        return
    if roles.free() or time.is_serial or time.kind.startswith("running"):
        roles.guess("column", time)


def _coded_status(roles: Roles) -> None:
    titled = roles.free("status", "failed", "running")
    roles.take("status", titled or [each for each in roles.free("") if len(each.codes) <= 2])
    if "status" not in roles.taken:
        raise RelkitError(say("No column seems to say which units failed. Name it with status."))


def _counts(roles: Roles) -> None:
    """A number of units in each row; in a life table, one of failed and one of running units."""
    time = roles.taken["column"]

    def whole(*kinds: str) -> list[Column]:
        found = [each for each in roles.free(*kinds) if each.is_whole]
        return [each for each in found if not (each.is_serial and each.at < time.at)]

    running = whole("withdrawals", "running")
    plain = [x for x in roles.free("count") if x.has_numbers and not _may_number_rows(x, time)]
    found = roles.take("count", whole("failures") or plain)
    # Under these titles there may be the units' own numbers.
    title = folded(found.title) if found else ""
    if found and (title == "units" or (title == "n" and found.is_serial)):
        roles.guess("count", found)
    if "status" in roles.taken or roles.free("status"):
        return
    # Beside a count of running units, even 0 and 1 under "Failed" are counts.
    is_table = bool(running) or "running_count" in roles.taken
    failed = [x for x in whole("failed") if is_table or not x.is_binary]
    failed = [x for x in failed if _PLURAL.fullmatch(folded(x.title)) or not _are_codes(x)]
    if len(running) == len(failed) == 1 and _are_opposite(failed[0], running[0]):
        return
    bare = roles.take("count", failed)
    if not (count := roles.taken.get("count")):
        return
    is_of_failures = count.kind in ("failed", "failures")
    running = [x for x in running if is_of_failures or x.kind == "withdrawals" or not _are_codes(x)]
    roles.take("running_count", running)
    if "count" in roles.named or not is_of_failures or "running_count" in roles.taken:
        return
    if time.kind == "end" or "start" in roles.taken:
        return
    may_be_flags = _are_codes(count) and (bare or "0" in count.codes)
    # Failures beside a unit's name may be those of one unit that was repaired.
    if may_be_flags or roles.free("unit") or time.kind == "period":
        roles.guess("count", count, "status", "column")


def _are_codes(column: Column) -> bool:
    return column.codes <= {"0", "1", "2"}


def _are_opposite(first: Column, second: Column) -> bool:
    return all({a, b} == {0, 1} for a, b in zip(first.sizes, second.sizes, strict=True))


def _may_number_rows(column: Column, time: Column) -> bool:
    """Whether a title such as n stands over 1, 2, 3 as a row's number would."""
    is_early = column.at < time.at or len(column.cells) >= SURE_SERIAL
    return column.is_serial and is_early and folded(column.title) in ("n", "units")


def _running_ages(roles: Roles) -> None:
    roles.take("running_ages", [x for x in roles.free("running ages") if x.has_numbers])
    ages = [each for each in roles.free("running") if each.has_numbers and not each.is_binary]
    if ages and not {"status", "count"} & set(roles.taken):
        if _OF_FAILURE.search(folded(roles.taken["column"].title)) and not _are_codes(ages[0]):
            roles.take("running_ages", ages)
        elif not _are_codes(ages[0]) and roles.take("running_ages", ages):
            roles.guess("running_ages", ages[0], "status")


def _status(roles: Roles) -> None:
    if "status" in roles.taken:
        return
    titled = [
        each
        for each in roles.free("status", "failed", "running")
        if each.kind == "status" or each.is_whole or any(map(flags.is_flag, each.codes))
        if not (each.kind == "failed" and each.is_serial and each.at == 0)
    ]
    worded = [
        each
        for each in roles.free()
        if all(flags.state_of(word) is not None for word in each.codes)
    ]
    # Whole words speak for themselves, but C and F may be two production lines.
    plain = [x for x in worded if max(map(len, x.codes)) > 1]
    untitled = [x for x in worded if not x.is_titled and x.codes <= {"f", "s"}]
    if found := titled or plain or untitled:
        roles.taken["status"], *roles.echoes = found
    elif letters := [x for x in worded if x.kind not in ("unit", "label") or x.codes == {"f", "s"}]:
        roles.guess("status", letters[0])


def _starts(roles: Roles) -> None:
    """Ages that come before the time: at entry, or at the start of an interval."""
    time = roles.taken["column"]
    entries = [x for x in roles.free("entry") if x.has_numbers and not x.is_serial]
    roles.take("entry", [each for each in entries if each.share_within(time) > 0.5])
    starts = [each for each in roles.free("start") if each.has_numbers and time.kind == "end"]
    if not (start := roles.take("start", starts)):
        return
    # "Start" and "stop" are also how ages at entry are titled, and readings of a clock.
    if re.search("start|begin|poczatek$", folded(start.title)):
        if "status" in roles.taken and "entry" not in roles.taken:
            roles.guess("entry", roles.taken.pop("start"), "start")
        elif "count" not in roles.taken:
            roles.guess("start", start, "entry")


def _check_together(roles: Roles) -> None:
    taken = roles.taken
    clashes = [("running_ages", x) for x in taken if x not in ("column", "running_ages")]
    for first, second in (*clashes, ("running_count", "status")):
        if first in taken and second in taken:
            raise RelkitError(
                say(
                    "These cannot be read together: {first} and {second}. Leave one out with "
                    "ignore.",
                    first=choices(taken[first], first),
                    second=choices(taken[second], second),
                )
            )
    if "running_count" in taken and "count" not in taken:
        raise RelkitError(say("A life table needs the numbers that failed. Name them with count."))
