"""Slides as a PowerPoint file. What waits for a key press comes on a further slide."""

from collections.abc import Iterator
from copy import deepcopy
from datetime import UTC, datetime
from functools import lru_cache
from io import BytesIO
from itertools import groupby
from typing import Any

from pptx import Presentation
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls

from relkit.messages import language, say
from relkit.show.slides import fitting, shapes
from relkit.show.slides.equations import linear
from relkit.show.slides.fitting import BODY, HEIGHT, TITLE, WIDTH, Box, Page
from relkit.show.slides.parts import (
    Equation,
    Figure,
    Grid,
    Paragraph,
    Part,
    Run,
    parts_of,
    png_of,
    printable,
    runs_of,
)
from relkit.show.slides.placing import Slide
from relkit.show.slides.shapes import Pen, either, emu, text_box

_COVER, _WITH_TEXT, _TITLE_ONLY = 0, 1, 5  # among the template's layouts
_COVER_BOXES = (Box(72, 110, 816, 130), Box(72, 262, 816, 230))
_TITLE_SIZE, _PIXELS = 30, 3  # to the point: sharp on a screen 2,880 pixels across


def presentation(title: str, deck: list[Slide]) -> bytes:
    file = _template()
    about = file.core_properties
    about.title, about.language = printable(title)[:255], language()
    about.author = about.last_modified_by = about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    for slide in deck:
        heading, notes = runs_of(parts_of(slide.heading)), parts_of(slide.notes)
        for parts, page, stops in _pages(slide):
            is_cover = slide is deck[0] and not file.slides and len(stops) == 1 and len(deck) > 1
            for stop in stops:
                added = _add(file, heading, parts[:stop], page, is_cover and _suit_a_cover(parts))
                _add_notes(added, notes)
    _png.cache_clear()
    file.save(out := BytesIO())
    return out.getvalue()


def _elements(xml: str) -> list[Any]:
    return list(parse_xml(f"<p:spTree {nsdecls('a', 'p', 'r')}>{xml}</p:spTree>"))


def _move(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = map(emu, box)


def _template() -> Any:
    """python-pptx's own, widened to 16:9. The look is the master's, so that a theme changes it."""
    file: Any = Presentation()
    wider = emu(WIDTH) / file.slide_width
    file.slide_width, file.slide_height = emu(WIDTH), emu(HEIGHT)
    file.element.sldSz.attrib.pop("type", None)
    master = file.slide_master
    for page in [master, *file.slide_layouts]:
        for side, key in (("off", "x"), ("ext", "cx")):
            for each in page.element.xpath(f".//p:spPr/a:xfrm/a:{side}"):
                each.set(key, str(round(int(each.get(key)) * wider)))
    title, body, *footers = master.placeholders
    for shape, box in [(title, TITLE), (body, BODY)]:
        _move(shape, box)
        text = shape.text_frame
        text.margin_left = text.margin_right = text.margin_top = text.margin_bottom = 0
    for shape in footers:
        _move(shape, Box(shape.left / emu(1), HEIGHT - 26, shape.width / emu(1), 22))
    for shape, box in zip(file.slide_layouts[_COVER].placeholders, _COVER_BOXES, strict=False):
        _move(shape, box)
    (style,) = master.element.xpath(".//p:titleStyle/a:lvl1pPr")
    style.set("algn", "l")
    style.find("{*}defRPr").attrib.update({"sz": f"{_TITLE_SIZE}00", "b": "1"})
    style.find(".//{*}schemeClr").set("val", "tx2")
    for level in master.element.xpath(".//p:bodyStyle//a:defRPr"):
        level.set("sz", f"{fitting.SIZES[0]}00")
    cover = file.slide_layouts[_COVER].element.xpath(".//a:lvl1pPr")[0]
    cover.set("algn", "l")
    cover.find(".//{*}schemeClr").clear()
    cover.find(".//{*}schemeClr").set("val", "tx1")
    return file


def _pages(slide: Slide) -> Iterator[tuple[list[Part], Page, list[int]]]:
    """The parts that fit a page, their places, and how many of them each key press shows."""
    parts: list[Part] = []
    waits = set()
    for block in slide.blocks:
        waits |= {len(parts)} if block.waits else set()
        parts += [piece for part in parts_of(block.html) for piece in fitting.pieces(part)]
    start = 0
    while True:
        end = len(parts)
        if not (page := fitting.fitted(parts[start:])):
            end = start + 1
            while (fuller := fitting.fitted(parts[start : end + 1])) and fuller.size >= 20:
                end += 1
            page = fitting.fitted(parts[start:end]) or Page(fitting.SIZES[-1], [BODY], 0)
        stops = [at - start for at in sorted(waits) if start < at < end]
        yield parts[start:end], page, [*stops, end - start]
        if (start := end) >= len(parts):
            return


def _suit_a_cover(parts: list[Part]) -> bool:
    room, size = _COVER_BOXES[1], fitting.SIZES[0]
    words = [x.runs for x in parts if isinstance(x, Paragraph) and not x.depth]
    height = sum(fitting.text_height(runs, size, room.width) + size for runs in words)
    return len(words) == len(parts) and height <= room.height


def _pen(slide: Any, size: float, is_native: bool = False) -> Pen:
    kind = RELATIONSHIP_TYPE.HYPERLINK
    return Pen(size, is_native, lambda url: slide.part.relate_to(url, kind, is_external=True))


def _fill(shape: Any, paragraphs: str) -> None:
    body = shape.text_frame._txBody  # noqa: SLF001
    body.clear_content()
    body.extend(_elements(paragraphs))


def _add(file: Any, heading: list[Run], parts: list[Part], page: Page, is_cover: bool) -> Any:
    has_text = any(isinstance(part, Paragraph) for part in parts)
    layout = file.slide_layouts[_COVER if is_cover else _WITH_TEXT if has_text else _TITLE_ONLY]
    slide = file.slides.add_slide(layout)
    tree = slide.shapes.element
    for unused in list(slide.placeholders)[1:]:
        tree.remove(unused.element)
    room, size = (_COVER_BOXES[0], 44) if is_cover else (TITLE, _TITLE_SIZE)
    bold = [run._replace(bold=True) for run in heading]
    while size > 8 and fitting.text_height(bold, size, room.width) > room.height:
        size -= 2
    _fill(
        slide.shapes.title, f"<a:p>{_pen(slide, size * (size != _TITLE_SIZE)).runs(heading)}</a:p>"
    )

    placed = list(
        zip(parts, [_COVER_BOXES[1]] * len(parts) if is_cover else page.boxes, strict=False)
    )
    is_body = True
    for is_text, group in groupby(placed, lambda each: isinstance(each[0], Paragraph)):
        if is_text:
            _add_text(slide, list(group), page.size, is_body)
            is_body = False
        else:
            for part, box in group:
                _add_shown(slide, part, box, page.size)
    if is_cover:
        for placeholder in tree.xpath('.//p:ph[@idx="1"]'):
            placeholder.set("type", "subTitle")
    else:
        number = deepcopy(list(layout.placeholders)[-1].element)
        number.xpath(".//p:cNvPr")[0].set("id", str(tree.max_shape_id + 1))
        number.xpath(".//a:t")[0].text = str(len(file.slides))
        tree.append(number)
    return slide


def _add_text(slide: Any, placed: list[tuple[Any, Box]], size: int, is_body: bool) -> None:
    tree, first, last = slide.shapes.element, placed[0][1], placed[-1][1]
    box = first._replace(height=last.top + last.height - first.top)
    paragraphs = [paragraph for paragraph, _ in placed]
    # A list that goes on from another box or slide keeps its numbers.
    if (opening := paragraphs[0]).mark:
        same = (opening.depth, opening.start)
        paragraphs = [
            x._replace(start=opening.mark) if (x.depth, x.start) == same else x for x in paragraphs
        ]
    texts = (
        "".join(_pen(slide, size, is_native).paragraph(x, i == 0) for i, x in enumerate(paragraphs))
        for is_native in (True, False)
    )
    both = (text_box(tree.max_shape_id + 1, say("Text"), box, text, is_body) for text in texts)
    tree.extend(_elements(either(*both)))


def _add_shown(slide: Any, part: Part, box: Box, size: float) -> None:
    tree = slide.shapes.element
    number = tree.max_shape_id + 1
    if isinstance(part, Grid):
        pens = (_pen(slide, size, is_native) for is_native in (True, False))
        tree.extend(_elements(either(*(x.table(number, say("Table"), box, part) for x in pens))))
    elif isinstance(part, Figure):
        try:
            _add_picture(slide, part.image, box, part.description)
        except ValueError:  # a damaged picture, or one of a kind that PowerPoint lacks
            lost = Run(say("[picture not included: {name}]", name=part.description[:40]))
            _add_text(slide, [(Paragraph([lost]), box)], 12, is_body=False)
    elif isinstance(part, Equation):
        size = fitting.equation_size(part, size, box.width)
        # The drawing has room to spare, which the stand-in does not need.
        width, height = 0.92 * size * part.width, 0.92 * size * (part.above + part.below)
        left, top = box.left + (box.width - width) / 2, box.top + (box.height - height) / 2
        picture = _add_picture(slide, part.svg(), Box(left, top, width, height), _spelled(part))
        native = text_box(number, say("Equation"), box, shapes.displayed(part.latex, size))
        tree.extend(_elements(either(native, "")))
        tree[-1][-1].append(picture)


def _spelled(equation: Equation) -> str:
    levels = groupby(linear(equation.latex), lambda piece: piece[1])
    forms = {0: "{}", 1: "^({})", -1: "_({})"}
    return "".join(forms[at].format("".join(x[0] for x in pieces)) for at, pieces in levels)


_png = lru_cache(maxsize=16)(png_of)  # a picture stays while the steps under it appear


def _add_picture(slide: Any, image: bytes | str, box: Box, description: str) -> Any:
    if isinstance(image, str):
        image = _png(image, max(1, round(_PIXELS * box.width)))
    picture = slide.shapes.add_picture(BytesIO(image), *map(emu, box)).element
    picture.xpath(".//p:cNvPr")[0].set("descr", description)
    return picture


def _add_notes(slide: Any, notes: list[Part]) -> None:
    paragraphs: list[Paragraph] = []
    for part in notes:
        if isinstance(part, Grid):
            rows = ([run for cell in row for run in (*cell, Run("\t"))] for row in part.rows)
            paragraphs += map(Paragraph, rows)
        elif not isinstance(part, Figure):
            paragraphs.append(part if isinstance(part, Paragraph) else Paragraph(runs_of([part])))
    if paragraphs:
        pen = _pen(slide.notes_slide, 0)
        _fill(slide.notes_slide.notes_placeholder, "".join(map(pen.paragraph, paragraphs)))
