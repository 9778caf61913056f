"""A saved lesson as one HTML deck, cut by Jupyter's slide metadata or else by its headings."""

from dataclasses import dataclass, field
from html import escape
from pathlib import Path

from relkit.course.files.notebooks import Cell, read_cells
from relkit.course.publishing import pages
from relkit.course.publishing.slide_blocks import Block, Cutter, Group
from relkit.messages import say
from relkit.progress import waiting
from relkit.show.deck_controls import controls

_FULL, _NEARLY_EMPTY = 15, 3.5  # lines of text
_FILES = ("deck.css", "deck.js")


@dataclass
class _Slide:
    heading: str
    blocks: list[Block] = field(default_factory=list)
    notes: str = ""
    is_wanted: bool = False  # even if it has a heading alone

    def html(self, number: int, count: int) -> str:
        """Each block that waits begins a step, which also holds all that follows it."""
        content = "".join(
            '</div><div class="step">' * (block.waits and i > 0) + block.html
            for i, block in enumerate(self.blocks)
        )
        notes = f"<aside>{self.notes}</aside>" if self.notes else ""
        return (
            f'<section><h2>{self.heading}</h2><div class="content"><div>{content}</div></div>'
            f"<footer>{number} / {count}</footer>{notes}</section>"
        )


@waiting("Slides")
def slides(
    notebook: str | Path, path: str | Path | None = None, *, overwrite: bool = False
) -> pages.Written:
    """Write a saved notebook as a deck. The result lists the outputs that are `missing`.

    The deck is one HTML file, and the result's `path` says where. By default, `lesson.ipynb` gives
    `lesson-slides.html` beside it. A file that is there already is replaced only with `overwrite`.
    A widget becomes a few of its states, and `step_through` becomes its steps.
    """
    cells = read_cells(notebook := Path(notebook))
    by_id = {cell.id: cell for cell in cells}
    cells = [cell for cell in cells if cell.kind != "code" or ".slides(" not in cell.source]
    title = pages.title_of(cells, notebook.stem)
    deck = [_Slide(escape(title))]
    for cell in cells:
        _add_cell(deck, Cutter(cell, notebook.parent, by_id))
    deck = [slide for slide in deck if slide.blocks or slide.is_wanted] or deck[:1]
    body = "\n".join(slide.html(n, len(deck)) for n, slide in enumerate(deck, 1))
    style, script = (Path(__file__).with_name(x).read_text("utf-8") for x in _FILES)
    usual = notebook.with_name(f"{notebook.stem}-slides.html")
    written = pages.write(
        pages.document(title, style, body + controls(), script), path, usual, overwrite
    )
    shown = [cell for cell in cells if _role(cell) not in ("skip", "notes")]
    return pages.Written(written, pages.unfinished_cells(shown))


def _role(cell: Cell) -> object:
    return cell.slideshow.get("slide_type")


def _add_cell(deck: list[_Slide], cutter: Cutter) -> None:
    cell, role = cutter.cell, _role(cutter.cell)
    if role == "skip":
        return
    if role in ("slide", "subslide"):
        deck.append(_Slide(deck[-1].heading))
    first = len(deck) - 1
    for i, group in enumerate(filter(None, [] if role == "notes" else cutter.groups())):
        if group[0].kind == "heading":
            if deck[-1].blocks or deck[-1].is_wanted:
                deck.append(_Slide(""))
                first += i == 0
            deck[-1].heading, deck[-1].is_wanted = group[0].html, role in ("slide", "subslide")
        else:
            waits = group[0].waits or (role == "fragment" and i == 0)
            _place(deck, [group[0]._replace(waits=waits), *group[1:]])
    if cell.kind == "code":
        deck[first].notes += pages.code_html(cell) if role == "notes" else ""
    elif role == "notes" or "text" in cell.slideshow:
        deck[first].notes += cutter.html(pages.unfolded(cell.source))


def _place(deck: list[_Slide], group: Group) -> None:
    """On the last slide if there is room. A group too long for any slide repeats its caption."""
    placed = deck[-1].blocks
    has_room = _height(placed) < _NEARLY_EMPTY or _height(placed + group) <= _FULL
    is_second_figure = group[0].waits and _figures(placed) and _figures(group)
    if placed and (group[0].starts or is_second_figure or not has_room):
        deck.append(_Slide(deck[-1].heading))
    caption: list[Block] = []
    for i, block in enumerate(group):
        placed = deck[-1].blocks
        is_bound = i == 0 or "text" in (group[i - 1].kind, block.kind)
        if not is_bound and _height(placed) >= _NEARLY_EMPTY and _height([*placed, block]) > _FULL:
            deck.append(_Slide(deck[-1].heading, [*caption]))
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
