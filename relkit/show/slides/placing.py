"""Groups of blocks, placed on as many slides as they need."""

from dataclasses import dataclass, field

from relkit.messages import say
from relkit.show.slides.blocks import Block, Group

_FULL, _NEARLY_EMPTY = 15, 3.5  # lines of text


@dataclass
class Slide:
    heading: str
    blocks: list[Block] = field(default_factory=list)
    notes: str = ""
    is_wanted: bool = False  # even if it has a heading alone


def place(deck: list[Slide], group: Group) -> None:
    """On the last slide if there is room. A group too long for any slide repeats its caption."""
    placed = deck[-1].blocks
    has_room = _height(placed) < _NEARLY_EMPTY or _height(placed + group) <= _FULL
    is_second_figure = group[0].waits and _figures(placed) and _figures(group)
    if placed and (group[0].starts or is_second_figure or not has_room):
        deck.append(Slide(deck[-1].heading))
    caption: list[Block] = []
    for i, block in enumerate(group):
        placed = deck[-1].blocks
        is_bound = i == 0 or "text" in (group[i - 1].kind, block.kind)
        if not is_bound and _height(placed) >= _NEARLY_EMPTY and _height([*placed, block]) > _FULL:
            deck.append(Slide(deck[-1].heading, [*caption]))
        deck[-1].blocks.append(block)
        if block.kind == "text":
            words, again = block.html.strip().removesuffix("</p>"), say("(continued)")
            caption = [Block(f'{words} <span class="continued">{again}</span></p>', block.height)]


def _figures(blocks: list[Block]) -> list[Block]:
    return [block for block in blocks if "figure" in block.kind]


def _height(blocks: list[Block]) -> float:
    """Stacked; or less, if words alone can stand beside a narrow figure."""
    whole = sum(block.height for block in blocks)
    others = [block for block in blocks if block.kind != "text"]
    if [block.kind for block in others] == ["narrow figure"]:
        return min(whole, max(others[0].height, 2 * (whole - others[0].height)))
    return whole
