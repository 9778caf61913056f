"""Which values in a column of flags mean that a unit failed."""

import re
from typing import Any

from relkit.decisions.fit_file_columns import Column, code
from relkit.errors import RelkitError, some
from relkit.files import values
from relkit.files.units import folded
from relkit.messages import say

_FAILED = re.compile(
    r"f|fail(ed|ure)?|broken|dead|died|event|uszkodz\w+|awaria|nie(zdatn|sprawn)[yae]"
)
_RUNNING = re.compile(
    r"[scr]|(still)?(running|working|alive)|ok|susp\w*|(right)?censored|survived|inservice"
    r"|no(tfailed|failure)|(zdatn|sprawn|uciet|nieuszkodzon|o?cenzurowan)[yae]|pracuje|dziala"
)
_YES, _NO = values.YES | {"t"}, values.NO
# In a remark, these hint that the unit had not failed.
_HINTS = re.compile(
    r"\b(run|still|work|surviv|censor|susp|remov|withdr|stopp|alive|intact|unfail|not? fail|ok\b"
    r"|in service|nadal|pracuj|dzia[lł]a|sprawn|zdatn|uci[eę]t|wycofan|przerwan|bez (usz|awar))"
)
# Titles under which 1 is a failure for some people, and a running unit for others.
_EITHER_WAY = re.compile(r"cens(or(ing)?)?(flag|indicator|code|status)?|cenzur(a|owanie)")


def state_of(text: str) -> bool | None:
    """Whether a word such as F or running says that a unit failed; None if it says neither."""
    word = folded(text)
    return True if _FAILED.fullmatch(word) else False if _RUNNING.fullmatch(word) else None


def is_flag(word: str) -> bool:
    return word in _YES | _NO or state_of(word) is not None


def hints_at_running(column: Column) -> bool:
    return any(_HINTS.search(cell.lower()) for cell in set(column.cells))


def meanings(column: Column, failed: Any, doubts: list[str]) -> dict[str, bool]:
    """Whether the unit failed, by the code of its flag. A code that does not tell is left out."""
    if failed is not None:
        return _as_given(column, failed, doubts)
    found = _legend(column.title)
    yes_fails = found.get("1", not found["0"] if "0" in found else column.kind != "running")
    guessed = []
    for word in sorted(column.codes - set(found)):
        state = None if word == "f" and "t" in column.codes else state_of(word)  # T and F
        if state is None and is_flag(word):
            state = (word in _YES) == yes_fails
            guessed.append(word)
        if state is not None:
            found[word] = state
    title = folded(re.sub(r"[(\[].*", "", column.title))
    is_plain = column.kind in ("failed", "running") or title.endswith("status")
    if guessed and not _legend(column.title) and (not is_plain or _EITHER_WAY.fullmatch(title)):
        doubts.append(
            say(
                "Under {title!r}, {yes} was read as a failure and {no} as a running unit. It may "
                "be the other way round: give the value that means a failure with failed.",
                title=column.title,
                yes=_codes(column, found, True),
                no=_codes(column, found, False),
            )
        )
    if column.kind in ("failed", "running") and "" in column.cells:
        # An empty cell is a "no", unless other cells spell that out.
        if (not yes_fails) in found.values():
            doubts.append(
                say(
                    "The empty cells under {title!r} were read as no. Fill them in.",
                    title=column.title,
                )
            )
        found[""] = not yes_fails
    return found


def described(column: Column, found: dict[str, bool]) -> str:
    yes, no = _codes(column, found, True), _codes(column, found, False)
    return say("failed: {yes}; running: {no}", yes=yes, no=no)


def _codes(column: Column, found: dict[str, bool], state: bool) -> str:
    """The flags that mean this state, as the file spells them."""
    cells = [cell for cell in dict.fromkeys(column.cells) if found.get(code(cell)) == state]
    return some((cell[:20] or say("empty") for cell in cells), 4) or "–"


def _legend(title: str) -> dict[str, bool]:
    """What a title such as "Status (0 = failed)" says of its codes."""
    pairs = re.findall(r"(\w+) ?[=:–-] ?(\w+)", title[:200])
    both_ways = [*pairs, *(pair[::-1] for pair in pairs)]
    states = {code(key): state_of(word) for key, word in both_ways if len(key) < len(word)}
    return {key: state for key, state in states.items() if state is not None}


def _as_given(column: Column, failed: Any, doubts: list[str]) -> dict[str, bool]:
    given = failed if isinstance(failed, list | tuple | set) else [failed]
    wanted = {code(str(each)) for each in given}
    present = column.codes | ({""} & set(column.cells))
    if not wanted & present:  # failed=True suits 1 and yes
        wanted = next((alike for alike in (_YES, _NO - {""}) if wanted & alike), wanted)
    if not wanted & present:
        raise RelkitError(
            say(
                "No row has {failed!r} under {title!r}. It has: {codes}.",
                failed=failed,
                title=column.title,
                codes=some(sorted(column.codes)),
            )
        )
    others = present - wanted
    if len(others) > 1:
        present -= {""} - wanted  # beside a code for running, an empty cell is a gap
        if alike := sorted(word for word in others if state_of(word)):
            doubts.append(
                say(
                    "Under {title!r}, {codes} was read as running. If it is a failure, list it "
                    "in failed.",
                    title=column.title,
                    codes=some(alike),
                )
            )
    return {word: word in wanted for word in sorted(present)}
