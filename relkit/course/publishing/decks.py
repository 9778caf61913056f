"""A saved lesson as an HTML or a PowerPoint deck, cut by its slide metadata or its headings."""

from html import escape
from pathlib import Path

from relkit.course.files.notebooks import Cell, read_cells
from relkit.course.publishing import pages
from relkit.course.publishing.slide_blocks import Cutter
from relkit.files import saving
from relkit.messages import say
from relkit.progress import waiting
from relkit.show.deck_controls import controls
from relkit.show.markdown import normalised
from relkit.show.slides.placing import Slide, place
from relkit.show.slides.workings import powerpoint_writer

_FILES = ("deck.css", "deck.js")


@waiting("Slides")
def slides(
    notebook: str | Path, path: str | Path | None = None, *, overwrite: bool = False
) -> pages.Written:
    """Write a saved notebook as a deck. The result lists the outputs that are `missing`.

    The deck is one HTML file, or PowerPoint's if the `path` ends in .pptx. By default,
    `lesson.ipynb` gives `lesson-slides.html` beside it, and the result's `path` says where.
    A file that is there already is replaced only with `overwrite`.
    A widget becomes a few of its states, and `step_through` becomes its steps.
    """
    cells = read_cells(notebook := Path(notebook))
    usual = notebook.with_name(f"{notebook.stem}-slides.html")
    path = saving.checked(saving.target(path, usual, overwrite), overwrite, *saving.PAGES, ".pptx")
    write = powerpoint_writer() if path.suffix.lower() == ".pptx" else _html
    # A tag outlasts the tools that renumber cells.
    named = {str(tag): cell for cell in cells for tag in cell.tags} | {x.id: x for x in cells}
    cells = [cell for cell in cells if cell.kind != "code" or ".slides(" not in cell.source]
    cells = list(map(_as_prose, cells))
    title = pages.title_of(cells, notebook.stem)
    deck = [Slide(escape(title))]
    cutters = [Cutter(cell, notebook.parent, named) for cell in cells]
    for cutter in cutters:
        _add_cell(deck, cutter)
    deck = [slide for slide in deck if slide.blocks or slide.is_wanted] or deck[:1]
    shown = [cutter for cutter in cutters if _role(cutter.cell) not in ("skip", "notes")]
    missing = pages.unfinished_cells([cutter.cell for cutter in shown]) + [
        say("the picture `cell:{name}`: give the cell that draws it the tag {name}", name=name)
        for name in dict.fromkeys(name for cutter in shown for name in cutter.lost_pictures())
    ]
    return pages.Written(saving.save(path, write(title, deck), overwrite), missing)


def _as_prose(cell: Cell) -> Cell:
    """A closing question's cell is cut as if its saved text were a Markdown cell.

    A slide's `text` with no folded answer of its own only leads in to that.
    """
    saved = (x.data.get("text/markdown") for x in cell.outputs if "question" in x.metadata)
    if not (source := next(saved, None)):
        return cell
    slideshow = dict(cell.slideshow)
    if "<details" not in str(slideshow.get("text")):
        source = f"{slideshow.pop('text', '')}\n\n{source}"
    return cell._replace(kind="markdown", source=source, outputs=[], slideshow=slideshow)


def _html(title: str, deck: list[Slide]) -> bytes:
    body = "\n".join(_section(slide, n, len(deck)) for n, slide in enumerate(deck, 1))
    style, script = (Path(__file__).with_name(x).read_text("utf-8") for x in _FILES)
    return pages.document(title, style, body + controls(), script).encode(errors="replace")


def _section(slide: Slide, number: int, count: int) -> str:
    """Each block that waits begins a step, which also holds all that follows it."""
    content = "".join(
        '</div><div class="step">' * (block.waits and i > 0) + block.html
        for i, block in enumerate(slide.blocks)
    )
    notes = f"<aside>{slide.notes}</aside>" if slide.notes else ""
    return (
        f'<section><h2>{slide.heading}</h2><div class="content"><div>{content}</div></div>'
        f"<footer>{number} / {count}</footer>{notes}</section>"
    )


def _role(cell: Cell) -> object:
    return cell.slideshow.get("slide_type")


def _add_cell(deck: list[Slide], cutter: Cutter) -> None:
    cell, role = cutter.cell, _role(cutter.cell)
    if role == "skip":
        return
    if role in ("slide", "subslide"):
        deck.append(Slide(deck[-1].heading))
    first = len(deck) - 1
    for i, group in enumerate(filter(None, [] if role == "notes" else cutter.groups())):
        if group[0].kind == "heading":
            if deck[-1].blocks or deck[-1].is_wanted:
                deck.append(Slide(""))
                first += i == 0
            deck[-1].heading, deck[-1].is_wanted = group[0].html, role in ("slide", "subslide")
        else:
            waits = group[0].waits or (role == "fragment" and i == 0)
            place(deck, [group[0]._replace(waits=waits), *group[1:]])
    if cell.kind == "code":
        deck[first].notes += pages.code_html(cell) if role == "notes" else ""
    elif role == "notes" or "text" in cell.slideshow:
        deck[first].notes += cutter.source.html(pages.unfolded(normalised(cell.source)))
