"""Finding the table in a file: which mark splits its cells, or which sheet holds it.

What the columns mean is each reader's own business. It tells us only how much a sheet looks like
its kind of table, as a score that is 0 for not at all.
"""

import re
from collections.abc import Callable, Mapping

from relkit.errors import RelkitError, TooLarge, check_choice, some
from relkit.files.tables.sheets import Sheet, split
from relkit.messages import say

Score = Callable[[Sheet], int]

DELIMITERS = ";\t|,"  # of two that are as likely, the earlier wins


def first_lines(text: str) -> list[str]:
    """As much of a text as is looked at to tell its layout, without the blank lines."""
    lines = re.split("[\r\n]+", text[:50_000])
    return [line for line in lines if line.strip()][:200]


def guess_delimiter(text: str, score: Score | None = None, among: str = DELIMITERS) -> str:
    """The mark whose split scores best; and of those, the one on the most lines."""
    lines = first_lines(text)

    def merit(mark: str) -> tuple[int, int]:
        # A comma may belong to a number or a name, so another mark wins on half as many lines.
        weight = 1 if mark == "," else 2
        likeness = score(preview(text, mark)) if score else 0
        return likeness, weight * sum(mark in line for line in lines)

    return max(among, key=merit)


def preview(text: str, delimiter: str) -> Sheet:
    """The first rows, to judge a text by."""
    head = "\n".join(first_lines(text))
    try:
        return split(head, delimiter)
    except TooLarge:
        raise
    except RelkitError:  # a stray quote: judge without them, and report it when reading
        return split(head.replace('"', ""), delimiter)


def choose_sheet(
    book: Mapping[str, Sheet], score: Score, if_several: str, wanted: str | None = None
) -> str:
    """The name of the sheet that is wanted, or else of the one that scores best.

    A tie is refused with the phrase `if_several`, which has the field {sheets}.
    """
    if wanted is not None:
        check_choice("Unknown sheet {value!r}.", wanted, book)
        return wanted
    if not book:
        raise RelkitError(say("It is empty."))
    scores = {name: score(sheet) for name, sheet in book.items()}
    top = max(scores.values())
    best = [name for name in book if scores[name] == top]
    if top and len(best) > 1:
        raise RelkitError(say(if_several, sheets=some(best)))
    return best[0]
