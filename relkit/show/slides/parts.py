"""The HTML of a slide's block, read back as paragraphs, equations, tables and figures."""

import json
import re
from base64 import b64decode
from collections.abc import Iterator
from html import unescape
from io import BytesIO
from itertools import product
from typing import Any, NamedTuple

from lxml.html import fragment_fromstring
from PIL import Image

from relkit.messages import say

_STYLES: dict[str, dict[str, Any]] = {
    **{tag: {"bold": True} for tag in "b strong th h1 h2 h3 h4 h5 h6".split()},
    **{tag: {"italic": True} for tag in ("i", "em", "blockquote")},
    **{tag: {"code": True} for tag in ("code", "pre", "kbd")},
    **{tag: {"struck": True} for tag in ("s", "del")},
    "u": {"underlined": True},
    "sub": {"level": -1},
    "sup": {"level": 1},
}
_BLOCKS = set("p div li ul ol pre blockquote center hr h1 h2 h3 h4 h5 h6".split())
_UNPRINTABLE = "\x1b\\[[0-9;]*m|[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff\u2060]"
_EM = 14.5  # a typeset formula's units to the size of the text, with a little to spare


class Equation(NamedTuple):
    latex: str
    drawing: str  # SVG elements, with the baseline at 0
    width: float  # these three in ems
    above: float
    below: float

    def svg(self) -> str:
        box = (0, -self.above, self.width, self.above + self.below)
        sides = " ".join(f"{side * _EM:.2f}" for side in box)
        return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{sides}">{self.drawing}</svg>'


class Run(NamedTuple):
    text: str = ""
    bold: bool = False
    italic: bool = False
    code: bool = False
    struck: bool = False
    underlined: bool = False
    level: int = 0  # -1 for a subscript, 1 for a superscript
    link: str = ""
    equation: Equation | None = None


class Paragraph(NamedTuple):
    runs: list[Run]
    depth: int = 0  # in lists
    mark: int | None = None  # an item's number, or 0 for a bullet
    start: int = 1  # of its list's numbers
    is_tight: bool = False  # a further line of code


class Grid(NamedTuple):
    rows: list[list[list[Run]]]


class Figure(NamedTuple):
    image: bytes | str  # or SVG
    width: float
    height: float
    label: float  # the size of its smallest letters, in the same units
    description: str


Part = Paragraph | Equation | Grid | Figure


def printable(text: str) -> str:
    return re.sub(_UNPRINTABLE, "", text)


def parts_of(html: str) -> list[Part]:
    reader = _Reader()
    html = re.sub(r'(?s)<svg role="img" data-latex="(.*?)"(.*?)>(.*?)</svg>', reader.keep, html)
    return reader.parts(fragment_fromstring(printable(html), create_parent="div"), Run())


def runs_of(parts: list[Part]) -> list[Run]:
    """Where there is room only for words: in a title or a table's cell."""
    lines = [
        [Run(equation=x)] if isinstance(x, Equation) else getattr(x, "runs", []) for x in parts
    ]
    return [run for line in lines for run in (Run("\n"), *line)][1:]


class _Reader:
    def __init__(self) -> None:
        self.equations: list[Equation] = []

    def keep(self, found: re.Match[str]) -> str:
        """A typeset formula is set aside, as HTML's parser would spoil its SVG."""
        box = re.findall(r'viewBox="([^"]*)"', found[2])[0]
        left, top, width, height = (float(side) / _EM for side in box.split())
        drawing = _moved(found[3], -left, 0)
        latex = printable(unescape(found[1]))
        self.equations.append(Equation(latex, drawing, max(width, 0.1), -top, top + height))
        return f'<var data-equation="{len(self.equations) - 1}"></var>'

    def parts(self, node: Any, style: Run) -> list[Part]:
        parts: list[Part] = []
        runs: list[Run] = []
        for each in [*self._content(node, style), None]:
            if isinstance(each, Run):
                runs.append(each)
                continue
            if any(run.text.strip() or run.equation for run in runs):
                runs[0] = runs[0]._replace(text=runs[0].text.lstrip(" "))
                parts.append(Paragraph(runs))
            runs = []
            parts += [each] if each else []
        return parts

    def _content(self, node: Any, style: Run) -> Iterator[Run | Part | None]:
        """None ends a paragraph."""
        style = style._replace(**_STYLES.get(node.tag, {}))
        if node.get("href", "").startswith(("http://", "https://", "mailto:")):
            style = style._replace(link=node.get("href"))
        for each in [node.text, *(x for child in node for x in (child, child.tail))]:
            if isinstance(each, str):
                yield style._replace(text=re.sub(r"[ \t\n]+", " ", each))
            elif each is not None:
                yield from self._element(each, style)

    def _element(self, node: Any, style: Run) -> Iterator[Run | Part | None]:
        kept = [self.equations[int(n)] for n in node.xpath("descendant-or-self::*/@data-equation")]
        if node.get("class") in ("math", "formula") and kept:
            yield _aligned(*kept) if len(kept) > 1 else kept[0]
        elif node.get("data-equation"):
            yield style._replace(equation=kept[0])
        elif node.tag == "br":
            yield Run("\n")
        elif node.tag == "img":
            yield _figure(node)
        elif node.tag == "pre":
            for i, line in enumerate(node.text_content().rstrip().expandtabs().split("\n")):
                yield Paragraph([Run(line or " ", code=True)], is_tight=i > 0)
        elif node.tag == "table":
            rows = self._rows(node, style)
            yield from (x for title in node.iter("caption") for x in self.parts(title, style))
            if most := max(map(len, rows), default=0):
                yield Grid([row + [[]] * (most - len(row)) for row in rows])
        elif node.tag in ("ul", "ol"):
            yield from self._items(node, style)
        elif node.tag in _BLOCKS:
            yield from [None, *self._content(node, style), None]
        else:
            yield from self._content(node, style)

    def _rows(self, table: Any, style: Run) -> list[list[list[Run]]]:
        """A cell that spans others stands in the first of them, so that the columns stay true."""
        rows: list[list[list[Run]]] = []
        spanned: set[tuple[int, int]] = set()
        for i, row in enumerate(table.xpath("tr | */tr")):
            cells: list[list[Run]] = []
            rows.append(cells)
            for cell in row:
                while (i, len(cells)) in spanned:
                    cells.append([])
                spans = (cell.get(name, "") for name in ("rowspan", "colspan"))
                down, across = (min(int(n), 100) if n.isdecimal() else 1 for n in spans)
                spanned |= set(product(range(i, i + down), range(len(cells), len(cells) + across)))
                cells.append(runs_of(self.parts(cell, style)))
        return rows

    def _items(self, node: Any, style: Run) -> Iterator[Part]:
        start = int(node.get("start")) if node.get("start", "").isdecimal() else 1
        for number, item in enumerate(node, start):
            for i, part in enumerate(self.parts(item, style)):
                if isinstance(part, Paragraph):
                    part = part._replace(depth=part.depth + 1)
                    if i == 0:
                        part = part._replace(mark=number * (node.tag == "ol"), start=start)
                yield part


def _moved(drawing: str, right: float, down: float) -> str:
    return f'<g transform="translate({right * _EM:.2f} {down * _EM:.2f})">{drawing}</g>'


def _aligned(left: Equation, *lines: Equation) -> Equation:
    """The HTML has an equation's left side and each of its lines apart."""
    drawing, indent = left.drawing + _moved(lines[0].drawing, left.width + 0.2, 0), left.width + 0.2
    bottom = max(left.below, lines[0].below)
    for line in lines[1:]:
        baseline = bottom + 0.4 + line.above
        drawing += _moved(line.drawing, indent, baseline)
        bottom = baseline + line.below
    body = r" \\ &".join(line.latex for line in lines)
    latex = rf"\begin{{aligned}}{left.latex} &{body}\end{{aligned}}"
    width = indent + max(line.width for line in lines)
    return Equation(latex, drawing, width, max(left.above, lines[0].above), bottom)


def _figure(node: Any) -> Figure | Run:
    kind, _, encoded = node.get("src", "").partition(",")
    about = node.get("alt") or say("Diagram")
    size = json.loads(node.get("data-size", "{}"))
    try:
        image = b64decode(encoded)
        if "svg" in kind and size:
            return Figure(image.decode(), size["width"], size["height"], size["label"], about)
        image = png_of(image.decode(), 2000) if "svg" in kind else image
        width, height = Image.open(BytesIO(image)).size
    except (ValueError, OSError, Image.DecompressionBombError):
        return Run(say("[picture not included: {name}]", name=about))
    return Figure(image, width, height, size.get("label", max(13, height / 18)), about)


def png_of(svg: str, width: int) -> bytes:
    from matplotlib import get_data_path
    from resvg_py import svg_to_bytes

    # A picture from a notebook may not draw on the files of this computer.
    svg = re.sub(
        r"""href\s*=\s*(["'])(?!#|data:image/(?:png|jpeg);).*?\1""", 'href="#"', svg, flags=re.S
    )
    fonts = {"font_family": "DejaVu Sans", "sans_serif_family": "DejaVu Sans"}
    folders = [f"{get_data_path()}/fonts/ttf"]
    # Only text needs fonts, and finding the system's takes time.
    more: dict[str, Any] = {"font_dirs": folders, **fonts} if "<text" in svg else {}
    is_latin = max(svg) < "\u2e80"
    return bytes(svg_to_bytes(svg, width=width, dpi=96, skip_system_fonts=is_latin, **more))
