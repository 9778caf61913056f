"""A notebook's title table, set right after whatever typing has done to its bars."""

import re

from relkit.messages import in_every_language, phrase

NUMBER = phrase("Number")  # of the exercise; not every title table has this row
ROWS = (
    phrase("Exercise"),
    NUMBER,
    phrase("Authors"),
    phrase("Date performed"),
    phrase("Date handed in"),
)
_BAR = re.compile(r"(?<!\\)\|")
_RULE = re.compile(r"[\s|:=–—-]*")


def mended(source: str) -> str:
    """Markdown with its title table, if it has one, in two columns. No typed text is dropped."""
    names = "|".join(re.escape(name) for row in ROWS for name in in_every_language(row))
    label = re.compile(rf"[*_]*({names})\b[*_:]*\s*(.*)")
    lines = source.split("\n")
    titled = {i: row for i, line in enumerate(lines) if (row := _titled(line, label))}
    if len(titled) < 2:
        return source
    start, end = min(titled), max(titled) + 1
    for i in reversed(range(start)):  # up to the head, even if a blank line has parted it
        if "|" in lines[i] and (i == start - 1 or _RULE.fullmatch(lines[i])):
            start = i
        elif lines[i].strip():
            break
    while end < len(lines) and lines[end].strip() and not lines[end].startswith("#"):
        end += 1
    rows: list[list[str]] = []
    for i in range(start, end):
        if _RULE.fullmatch(lines[i]):
            continue
        if (
            i in titled
            or not rows
            or (lines[i].lstrip().startswith("|") and lines[i].count("|") > 2)
        ):
            rows.append(titled.get(i) or _cells(lines[i]))
        else:  # Enter was pressed within a cell
            rows[-1] += _cells(lines[i])
    table = [f"| {title} | {' '.join(rest)} |" for title, *rest in rows]
    return "\n".join([*lines[:start], "", "| | |", "|:--|:--|", *table, "", *lines[end:]])


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in _BAR.split(line) if cell.strip()]


def _titled(line: str, label: re.Pattern[str]) -> list[str] | None:
    """A row's title and then all else on its line, wherever that was typed."""
    cells = _cells(line) if "|" in line else []
    for i, cell in enumerate(cells[:2]):
        if (found := label.fullmatch(cell)) and (not found[2] or len(cells) == 1):
            return [found[1], *filter(None, [*cells[:i], found[2], *cells[i + 1 :]])]
    return None
