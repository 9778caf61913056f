"""Where each part of a slide stands, in points. PowerPoint lays nothing out for us."""

import re
from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from relkit.show.font import text_width
from relkit.show.slides.equations import linear
from relkit.show.slides.parts import Equation, Figure, Grid, Paragraph, Part, Run

WIDTH, HEIGHT = 960, 540
SIZES = (24, 22, 20, 18, 16)
CODE, INDENT, GAP, PADDING = 0.8, 1.6, 0.45, 0.4  # as parts of the text's size
_LINE = 1.22
_NARROWER = 0.86  # Calibri is about 0.8 as wide as the font whose widths we know
_LABEL, _LARGEST_LABEL, _LEAST_FIGURE = 12, 22, 130


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


TITLE, BODY = Box(42, 16, 876, 56), Box(42, 82, 876, 428)


class Page(NamedTuple):
    size: int  # of its text
    boxes: list[Box]
    label: float  # the size of the smallest letters in its figures


def _words(runs: list[Run]) -> Iterator[tuple[float, float]]:
    """Each word's width and height in ems. A line break is as wide as no line."""
    width, height = 0.0, _LINE
    for run in runs:
        if drawn := run.equation:
            text = "".join(piece[0] for piece in linear(drawn.latex))
            width += max(drawn.width, text_width(text, _NARROWER))
            height = max(height, drawn.above + drawn.below + 0.2)
        for word in re.findall(r"\n|[^ \n]* |[^ \n]+", run.text):
            plain = text_width(word.strip("\n"), _NARROWER + 0.03 * run.bold)
            width += 0.61 * CODE * len(word) if run.code else plain
            if word[-1] in " \n":
                yield from [(width, height), *[(-1, 0)] * (word == "\n")]
                width, height = 0.0, _LINE
    yield width, height


def text_height(runs: list[Run], size: float, room: float) -> float:
    lines, used = [_LINE], 0.0
    for width, height in _words(runs):
        if width < 0 or (used and used + width * size > room):
            lines.append(_LINE)
            used = 0
        used += max(width, 0) * size
        lines[-1] = max(lines[-1], height)
        while used > room + 0.01:
            lines.append(height)
            used -= room
    return sum(lines) * size * (CODE if runs and all(run.code for run in runs) else 1)


def columns(grid: Grid, size: float, room: float) -> list[float]:
    """Each is as wide as its text; or else as its longest word, and a share of what is left."""
    cells = [
        [[x for x, _ in _words(cell)] for cell in column] for column in zip(*grid.rows, strict=True)
    ]
    least = [(max(map(max, column)) + 2 * PADDING + 0.1) * size for column in cells]
    most = [(max(sum(x for x in cell if x > 0) for cell in each) + 1.2) * size for each in cells]
    if sum(most) <= room:
        return most
    share = max(0, room - sum(least)) / (sum(most) - sum(least))
    return [a + share * (b - a) for a, b in zip(least, most, strict=True)]


def table_size(grid: Grid, size: float, room: float) -> float:
    """A little less than the text's, and less again if its words would not fit across."""
    return min(size - 2, size * room / sum(columns(grid, size, room)))


def rows(grid: Grid, size: float, room: float) -> list[float]:
    widths = [width - 2 * PADDING * size for width in columns(grid, size, room)]
    return [
        max(text_height(cell, size, width) for cell, width in zip(row, widths, strict=True))
        + PADDING * size
        for row in grid.rows
    ]


def equation_size(equation: Equation, size: float, room: float) -> float:
    return min(
        size, room / equation.width, 0.9 * BODY.height / (equation.above + equation.below + 1)
    )


def _extent(part: Part, size: float, room: float) -> tuple[float, float]:
    if isinstance(part, Paragraph):
        return room, text_height(part.runs, size, room - min(part.depth, 5) * INDENT * size)
    if isinstance(part, Equation):
        # Office spaces the lines of an equation more widely than we draw them.
        height = part.above + part.below + 0.5 + 0.15 * part.latex.count(r"\\")
        return room, height * equation_size(part, size, room)
    if isinstance(part, Grid):
        size = table_size(part, size, room)
        return sum(columns(part, size, room)), sum(rows(part, size, room))
    return 0, 0


def _stacked(parts: list[Part], size: int, room: Box) -> Page | None:
    """One under another. Figures share the height that the rest leaves."""
    extents = [_extent(part, size, room.width) for part in parts]
    gaps = [GAP * size * (i > 0 and not getattr(x, "is_tight", False)) for i, x in enumerate(parts)]
    spare = room.height - sum(gaps) - sum(height for _, height in extents)
    figures = {i: part for i, part in enumerate(parts) if isinstance(part, Figure)}
    tall = sum(figure.height / figure.label for figure in figures.values())
    if spare < min(_LEAST_FIGURE * len(figures), _LABEL * tall, room.height / 2):
        return None
    labels = [float(_LARGEST_LABEL)]
    for i, figure in figures.items():
        labels.append(min(labels[0], spare / tall, room.width * figure.label / figure.width))
        extents[i] = (
            figure.width * labels[-1] / figure.label,
            figure.height * labels[-1] / figure.label,
        )
    boxes, top = [], room.top
    for gap, (width, height) in zip(gaps, extents, strict=True):
        boxes.append(Box(room.left + (room.width - width) / 2, top + gap, width, height))
        top += gap + height
    return Page(size, boxes, min(labels))


def _beside(parts: list[Part], size: int) -> Page | None:
    """One figure on the left, and the rest on the right."""
    figures = [(i, part) for i, part in enumerate(parts) if isinstance(part, Figure)]
    if len(figures) != 1:
        return None
    ((at, figure),) = figures
    drawn = _stacked([figure], size, BODY._replace(width=0.58 * BODY.width))
    if drawn is None:
        return None
    picture, rest = drawn.boxes[0]._replace(left=BODY.left), parts[:at] + parts[at + 1 :]
    taken = picture.width + 24
    room = BODY._replace(left=BODY.left + taken, width=BODY.width - taken)
    is_squeezed = any(
        (isinstance(part, Equation) and part.width * SIZES[-1] > room.width)
        or (isinstance(part, Grid) and table_size(part, size, room.width) < size - 2)
        for part in rest
    )
    if is_squeezed or not (page := _stacked(rest, size, room)):
        return None
    return Page(size, [*page.boxes[:at], picture, *page.boxes[at:]], drawn.label)


def fitted(parts: list[Part]) -> Page | None:
    """The largest text that leaves the figures legible; or None, if no size fits."""
    pages = []
    for size in SIZES:
        both = [x for x in (_stacked(parts, size, BODY), _beside(parts, size)) if x]
        pages += sorted(both, key=lambda page: -min(page.label, _LABEL + 2))[:1]
        if pages and pages[-1].label >= _LABEL:
            return pages[-1]
    return max(pages, key=lambda page: round(page.label), default=None)


def _is_too_wide(grid: Grid) -> bool:
    return table_size(grid, SIZES[-1], BODY.width) < _LABEL


def pieces(part: Part) -> list[Part]:
    """A paragraph or a table that no slide can hold, halved until one can.

    Each half of a table keeps its header and its first column.
    """
    if isinstance(part, Grid) and (count := len(part.rows[0])) > 2 and _is_too_wide(part):
        middle = ceil(count / 2)
        left = Grid([row[:middle] for row in part.rows])
        return pieces(left) + pieces(Grid([row[:1] + row[middle:] for row in part.rows]))
    if fitted([part]):
        return [part]
    if isinstance(part, Grid) and len(part.rows) > 2:
        middle = ceil(len(part.rows) / 2)
        return pieces(Grid(part.rows[:middle])) + pieces(Grid(part.rows[:1] + part.rows[middle:]))
    if isinstance(part, Grid):  # a single row is too tall, so its cells become paragraphs
        cells = (cell for column in zip(*part.rows, strict=True) for cell in column)
        return [piece for cell in cells for piece in pieces(Paragraph(cell))]
    if isinstance(part, Paragraph):
        words = [
            run._replace(text=word)
            for run in part.runs
            for word in re.findall(r"\S{1,80}\s?|\s", run.text) or [""]
        ]
        if middle := len(words) // 2:
            first, second = part._replace(runs=words[:middle]), part._replace(runs=words[middle:])
            return pieces(first) + pieces(second._replace(mark=None))
        return [Paragraph([Run(run.equation.latex if run.equation else run.text)]) for run in words]
    return [part]
