"""Block diagrams: series from left to right, parallel from top to bottom."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from relkit.messages import local_digits, say
from relkit.show.scene import BOX_HEIGHT, GREY, Label, Line, Point, Scene, box_width, text_width
from relkit.structure.shapes import ALWAYS, Gate, Network, Shape, fold
from relkit.structure.writing import amount

Boxer = Callable[[Scene, Point, str], None]
_LEAD, _GAP = 13.0, 12.0
_LONGEST_ROW = 520  # ten short names, which a page and a notebook both have room for


class Block(NamedTuple):
    """A drawn part, entered at (0, 0) and left at (width, drop)."""

    scene: Scene
    width: float
    above: float
    below: float
    drop: float = 0


def lay_out(shape: Shape, box: Boxer, network: Callable[[Network], Block]) -> Scene:
    def rule(part: Shape, inner: list[Block]) -> Block:
        if isinstance(part, str):
            box(scene := Scene(), (box_width(part) / 2, 0), part)
            return Block(scene, box_width(part), BOX_HEIGHT / 2, BOX_HEIGHT / 2)
        if isinstance(part, Network):
            return network(part)
        if not part.parts:
            pieces = [[(0, 0), (40, 0)]] if part is ALWAYS else [[(0, 0), (8, 0), (30, -11)]]
            return Block(Scene([Line(points) for points in pieces]), 40, 11, 0)
        return _series(inner) if part.is_series else _parallel(inner, part)

    whole = fold(shape, rule)
    start, end = (-1.5 * _LEAD, 0), (whole.width + 1.5 * _LEAD, whole.drop)
    scene = Scene([Line([start, (0, 0)]), Line([(whole.width, whole.drop), end])])
    scene.place(whole.scene, 0, 0)
    for terminal in (start, end):
        scene.dot(terminal, 3, fill="#ffffff")
    return scene


def _series(blocks: list[Block]) -> Block:
    rows = rows_of([block.width + 1.5 * _LEAD for block in blocks], _LONGEST_ROW + 1.5 * _LEAD)
    return wrapped([_row(blocks[row.start : row.stop]) for row in rows])


def _row(blocks: list[Block]) -> Block:
    scene, x, y, above, below = Scene(), -1.5 * _LEAD, 0.0, 0.0, 0.0
    for block in blocks:
        if x > 0:
            scene.items.insert(0, Line([(x, y), (x + 1.5 * _LEAD, y)]))
        scene.place(block.scene, x + 1.5 * _LEAD, y)
        above, below = max(above, block.above - y), max(below, block.below + y)
        x, y = x + block.width + 1.5 * _LEAD, y + block.drop
    return Block(scene, x, above, below, y)


def rows_of(widths: Sequence[float], room: float = _LONGEST_ROW) -> list[range]:
    """Which parts of a chain stand in each row: the fewest rows, as even as they can be."""

    def filled(most: float) -> list[range]:
        starts, used = [0], 0.0
        for i, width in enumerate(widths):
            if used and used + width > most:
                starts, used = [*starts, i], 0
            used += width
        return [range(*ends) for ends in pairwise([*starts, len(widths)])]

    # A part that is too wide by itself sets the width, and short ones may stand beside it.
    room = max(room, max(widths) + room / 4)
    fewest = len(filled(room))
    tried = (filled(most) for most in range(ceil(sum(widths) / fewest), ceil(room), 4))
    return next((rows for rows in tried if len(rows) == fewest), filled(room))


def wrapped(rows: list[Block], is_last: bool = False) -> Block:
    """Rows that all read from left to right. A wire with an arrow returns between them.

    Unless nothing follows it, the last row's wire runs on past the others.
    """
    if len(rows) == 1:
        return rows[0]
    scene, y = Scene([Line([(0, 0), (_LEAD, 0)])]), 0.0
    for row, following in pairwise(rows):
        scene.place(row.scene, _LEAD, y)
        out, back, turn = y + row.drop, y + row.below + _GAP, row.width + 2 * _LEAD
        y = back + _GAP + following.above
        wire = [(turn - _LEAD, out), (turn, out), (turn, back), (0, back), (0, y), (_LEAD, y)]
        scene.items.insert(0, Line(wire))
        scene.arrowhead((turn, back), (turn / 2 - 3, back))
    last, width = rows[-1], max(row.width + 2 * _LEAD for row in rows[:-1])
    end, out = last.width + _LEAD, y + last.drop
    if not is_last:
        scene.items.insert(0, Line([(end, out), (max(end, width), out)]))
    scene.place(last.scene, _LEAD, y)
    return Block(scene, max(end, width), rows[0].above, y + last.below, out)


def _parallel(blocks: list[Block], gate: Gate) -> Block:
    """Branches between two bars. Unless any one will do, a voter says how many must."""
    notes = ["" if gate.is_vote else local_digits(amount(weight)) for weight in gate.weights]
    room = max(text_width(note, 9) for note in notes)
    inner = max(block.width for block in blocks)
    width = inner + 2 * _LEAD + room
    rows = [0.0]
    for upper, lower in pairwise(blocks):
        rows.append(rows[-1] + upper.below + _GAP + lower.above)
    rows = [row - rows[-1] / 2 for row in rows]

    outs = [row + block.drop for row, block in zip(rows, blocks, strict=True)]
    drop = max(0, outs[0])

    scene = Scene([Line([(x, ys[0]), (x, ys[-1])]) for x, ys in ((0, rows), (width, outs))])
    for block, y, out, note in zip(blocks, rows, outs, notes, strict=True):
        x = _LEAD + (inner - block.width) / 2
        scene.add(Line([(0, y), (x, y)]), Line([(x + block.width, out), (width, out)]))
        scene.place(block.scene, x, y)
        if note:
            scene.add(Label((width - 4, out - 7), note, 9, 1, GREY))
    if not gate.is_parallel:
        need = local_digits(amount(gate.need))
        text = say("{k} of {n}", k=need, n=len(blocks)) if gate.is_vote else f"≥ {need}"
        left, right = _LEAD, _LEAD + text_width(text, 9) + 22
        corners = [(left + 8, -11), (right - 8, -11), (right, 0), (right - 8, 11), (left + 8, 11)]
        voter = Scene([Line([(0, 0), (left, 0)]), Line([(left, 0), *corners], fill="#f2f2f2")])
        voter.add(Label(((left + right) / 2, 0), text, 9))
        scene.place(voter, width, drop)
        width += right
    return Block(scene, width, blocks[0].above - rows[0], blocks[-1].below + rows[-1], drop)
