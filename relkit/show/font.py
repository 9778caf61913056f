"""How wide a label is, from a table of the font's widths.

A line of widths.txt has a character's code in hexadecimal, and then the advance widths of that
character and the next ones, in 2048ths of the font's size. `9*3` stands for `9 9 9`.
"""

from functools import cache, lru_cache
from pathlib import Path

FONT, SIZE = "DejaVu Sans", 11.0
LEAST_PIXELS, LEAST_POINTS = 11, 7  # no lettering is smaller on a screen, or on paper
_EM = 2048  # also the width of a character that the font lacks, as most of those are square


def text_width(text: str, size: float = SIZE) -> float:
    return _ems(text) * size


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    return sum(_widths().get(ord(character), _EM) for character in text) / _EM


@cache
def _widths() -> dict[int, int]:
    table: dict[int, int] = {}
    for line in Path(__file__).with_name("widths.txt").read_text("ascii").splitlines():
        first, *runs = line.split()
        widths = []
        for run in runs:
            width, _, count = run.partition("*")
            widths += [int(width)] * int(count or 1)
        table.update(enumerate(widths, int(first, 16)))
    return table
