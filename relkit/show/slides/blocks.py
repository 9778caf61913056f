"""Markdown and pictures as the blocks of slides."""

import json
import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from html import escape, unescape
from math import ceil
from textwrap import shorten
from typing import NamedTuple

from relkit.messages import say
from relkit.show import html_pieces, markdown

# Heights are estimated in lines of text. Each kind of deck then fits its slides exactly.
_LINE, _LETTERS, _ROWS, _FORMULA_LINES, _PRINTED = 35, 92, 10, 7, 13
_LABEL, _HALF = 17, 640  # pixels: the smallest label, and a figure that leaves room beside it
_ALIGNED = r"(?s)\$+(?:\\displaystyle )?\\begin\{aligned\}(.*?)&(.*)\\end\{aligned\}\$+"


class Block(NamedTuple):
    html: str
    height: float
    kind: str = "text"  # or "shown", "figure", "narrow figure", "heading"
    waits: bool = False  # appears only at the next key press
    starts: bool = False  # begins a slide


Group = list[Block]


class Source(NamedTuple):
    """Where Markdown comes from, and so where its pictures are."""

    find: markdown.Finder = lambda _: {}
    again: Callable[[str], Group] = lambda _: []  # the picture of a notebook's cell

    def blocks(self, source: str, about: str = "") -> Iterator[Block]:
        """The source is Markdown, or else a picture in SVG, which `about` describes."""
        drawn = re.match(r'(?s)(?:<div class="scroller">)?(<svg.*</svg>)', source)
        if drawn and (figure := _figure(drawn[1], about)):
            yield figure
            return
        source = markdown.normalised(source)
        source = re.sub(r"(?m)^(#{1,3} .*)$", r"\n\1\n", source) if "```" not in source else source
        box = r"<div\b(?:(?!\n#).)*?</div>|<center>(?:(?!\n#).)*?</center>"
        for part in re.findall(rf"(?s)```.*?```|{box}|\S.*?(?=\n\s*\n|\Z)", source):
            yield from self._paragraph(part.strip())

    def _paragraph(self, part: str) -> Iterator[Block]:
        lines = part.split("\n")
        if heading := re.fullmatch(r"#{1,3} (.*)", part):
            html = self.html("# " + heading[1]).strip()
            yield Block(html.removeprefix("<h1>").removesuffix("</h1>"), 0, "heading")
        elif again := re.fullmatch(r"!\[.*\]\(cell:(.+)\)", part):
            yield from self.again(again[1]) or [Block(self.html(part), 1.4)]
        elif part.startswith("```") and len(lines) > _PRINTED + 2:
            yield from printed("\n".join(lines[1:]).removesuffix("```"))
        elif part.startswith("|") and len(lines) > 2:
            for rows in _evenly(lines[2:], _ROWS):
                yield Block(self.html("\n".join(lines[:2] + rows)), 1.1 * len(rows) + 1.8, "shown")
        elif part.startswith("$$"):
            tall = 2.3 if re.search(r"\\(d?frac|sum|prod|int|begin\{cases)", part) else 1.4
            for piece in _formula_pieces(part):
                yield Block(self.html(piece), tall * (piece.count(r"\\") + 1) + 0.4, "shown")
        elif re.match(r"</?(table|div|center|img|iframe)\b", part):
            yield from (Block(*piece, "shown") for piece in html_pieces.pieces(self.html(part)))
        elif part.startswith(("![", "<img ")):
            yield Block(self.html(part), 9, "figure")
        else:
            letters = (len(re.sub(r"\\\w+|\]\(.*?\)|[$*]", "", line)) for line in lines)
            yield Block(self.html(part), sum(1 + n // _LETTERS for n in letters) + 0.4)

    def html(self, source: str) -> str:
        html = markdown.to_html(source, self.find)
        # A short set is not broken across lines.
        return re.sub(
            r"<[^>]*>|(\{[^{}<]{1,30}\})",
            lambda found: f'<span class="set">{found[1]}</span>' if found[1] else found[0],
            html,
        )


def printed(text: str, opening: str = "<pre>") -> Group:
    """Code or what it printed, in pieces that each fit a slide."""
    lines = text.rstrip("\n").split("\n")
    rows = sum(1 + len(line) // _LETTERS for line in lines) / len(lines)
    return [
        Block(opening + escape("\n".join(piece)) + "</pre>", 0.8 * rows * len(piece) + 0.6, "shown")
        for piece in _evenly(lines, max(1, int(_PRINTED / rows)))
    ]


def waiting(group: Group) -> Group:
    return [block._replace(waits=i == 0 or block.waits) for i, block in enumerate(group)]


def starting(group: Group) -> Group:
    return [block._replace(starts=i == 0) for i, block in enumerate(group)]


def _evenly(lines: list[str], most: int) -> list[list[str]]:
    size = ceil(len(lines) / ceil(len(lines) / most))
    return [lines[start : start + size] for start in range(0, len(lines), size)]


def _formula_pieces(source: str) -> list[str]:
    if not (aligned := re.fullmatch(_ALIGNED, source)):
        return [source]
    pieces = (r" \\ &".join(x) for x in _evenly(aligned[2].split(r" \\ &"), _FORMULA_LINES))
    lefts = [aligned[1], r"\cdots "]
    return [
        rf"$$\begin{{aligned}}{lefts[i > 0]}&{piece}\end{{aligned}}$$"
        for i, piece in enumerate(pieces)
    ]


def _figure(svg: str, about: str) -> Block | None:
    """As an image, in which nothing can run, whoever wrote the notebook."""
    number = r"(\d{1,6}(?:\.\d+)?)"
    if not (box := re.search(rf'viewBox="\S+ \S+ {number} {number}"', svg)):
        return None
    sizes = re.findall(rf'<text[^>]*?font(?:-size)?(?:="|: ){number}', svg)
    width, height = (float(each) or 1 for each in box.groups())
    label = min(filter(None, map(float, sizes)), default=9)
    size = escape(json.dumps({"width": width, "height": height, "label": label}))
    words = escape(_description(svg, about))
    svg = re.sub(r' style="min-width:\d+px"', "", svg, count=1)  # it would crop the image
    source = "data:image/svg+xml;base64," + b64encode(svg.encode(errors="replace")).decode()
    html = f'<img class="figure" data-size="{size}" alt="{words}" src="{source}">'
    return sized(html, width, height, label)


def _description(svg: str, about: str) -> str:
    texts = re.findall(r"(?s)<text[^>]*>(.*?)</text>", svg)
    labels = dict.fromkeys(unescape(re.sub(r"\s*<[^>]*>\s*", "", text)) for text in texts)
    listed = shorten("; ".join(filter(None, labels)), 400, placeholder=" …")
    said = (
        say("A diagram with these labels: {labels}.", labels=listed) if listed else say("Diagram")
    )
    return f"{said} {shorten(about, 300, placeholder=' …')}".strip()


def sized(html: str, width: float, height: float, label: float) -> Block:
    width, height = width * _LABEL / label, height * _LABEL / label
    return Block(html, min(height / _LINE, 14), "narrow figure" if width <= _HALF else "figure")
