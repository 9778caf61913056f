"""Harmless HTML in pieces that each fit a slide."""

import re
from math import ceil

_ROWS, _LETTERS, _PICTURE = 10, 92, 7


def pieces(html: str) -> list[tuple[str, float]]:
    """Each piece with its height in lines. A long table is continued under its header."""
    parts = _continued(html) if html.count("<table") == 1 else [html]
    return [(part, height) for part in parts if (height := _height(part))]


def _continued(html: str) -> list[str]:
    start = html.rfind("</thead>") + 1
    rows = list(re.compile(r"(?s)<tr\b.*?</tr>").finditer(html, start))
    if rows and not start and "<td" not in rows[0][0]:
        del rows[0]  # the header
    if len(rows) <= _ROWS or "rowspan" in html[start:]:
        return [html]
    size = ceil(len(rows) / ceil(len(rows) / _ROWS))
    before, after = html[: rows[0].start()], html[rows[-1].end() :]
    return [
        before + "".join(row[0] for row in rows[i : i + size]) + after
        for i in range(0, len(rows), size)
    ]


def _height(html: str) -> float:
    outside = re.sub(r"(?s)<table.*</table>", "", html)
    lines = (re.sub("<[^>]*>", "", x).strip() for x in re.split(r"</(?:p|li|div)>|<br>", outside))
    words = sum(1.2 + len(line) // _LETTERS for line in lines if line)
    drawn = _PICTURE * ("<img" in html) + outside.count("<svg") / 2
    return words + drawn + 1.1 * html.count("<tr") + 0.7 * ("<table" in html)
