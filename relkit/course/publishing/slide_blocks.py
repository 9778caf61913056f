"""A notebook's cells as the blocks of slides, in groups that belong on one slide."""

import json
import re
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from html import escape
from math import ceil
from pathlib import Path
from typing import NamedTuple

from relkit.course.files.notebooks import Cell, Output
from relkit.course.publishing import pages
from relkit.messages import in_every_language, phrase

# Heights are estimated in lines of text. The deck's script then fits each slide exactly.
_LINE, _LETTERS, _ROWS, _FORMULA_LINES = 35, 92, 10, 7
_LABEL, _HALF = 17, 640  # pixels: the smallest label, and a figure that leaves room beside it
_ALIGNED = r"(?s)\$+(?:\\displaystyle )?\\begin\{aligned\}(.*?)&(.*)\\end\{aligned\}\$+"
_NEXT = phrase("Next")  # with a colon, it opens a lesson's link to the next one


class Block(NamedTuple):
    html: str
    height: float
    kind: str = "text"  # or "shown", "figure", "narrow figure", "heading"
    waits: bool = False  # appears only at the next key press
    starts: bool = False  # begins a slide


Group = list[Block]


class Cutter(NamedTuple):
    """Cuts one cell. `others` are the notebook's cells by their ids."""

    cell: Cell
    folder: Path
    others: Mapping[str, Cell]

    def groups(self) -> list[Group]:
        cell, text = self.cell, self.cell.slideshow.get("text")
        if cell.kind != "code":
            return self._prose(text if isinstance(text, str) else cell.source)
        lead = list(self.blocks(text)) if isinstance(text, str) else []
        if not isinstance(text, str) and pages.needs_code(cell):
            lead = [Block(pages.code_html(cell), 0.8 * cell.source.count("\n") + 1.6, "shown")]
        headings = [[block] for block in lead if block.kind == "heading"]
        first, *rest = self._outputs() or [[]]
        if lead:
            first = [block._replace(starts=False, waits=False) for block in first]
        return [*headings, [x for x in lead if x.kind != "heading"] + first, *rest]

    def _prose(self, source: str) -> list[Group]:
        question, *answers = re.split(
            r"<details>\s*<summary>.*?</summary>", source.replace("</details>", "")
        )
        if any(question.startswith(f"{word}: ") for word in in_every_language(_NEXT)):
            return []
        groups: list[Group] = []
        for block in self.blocks(question):
            last = groups[-1][-1] if groups else block._replace(kind="heading")
            # Words stay with the formula, table or picture that they lead to.
            is_led = block.kind != "text" or answers or last.html.endswith(":</p>\n")
            if is_led and "heading" not in (last.kind, block.kind):
                groups[-1].append(block)
            else:
                groups.append([block])
        if answers and groups:
            groups[-1] = _waiting(groups[-1])
            groups[-1] += [x for each in answers for x in _waiting(list(self.blocks(each)))]
        return groups

    def _outputs(self) -> list[Group]:
        """A group for each step of a working, each state of a widget, and each other output."""
        numbered: list[list[Group]] = []
        title: Group = []
        outputs = [each for output in self.cell.outputs for each in _unfolded(output)]
        for output, following in zip(outputs, [*outputs[1:], None], strict=False):
            first, *rest = self.slides(output) or [[]]
            in_working = any(each.metadata.get("step") for each in outputs)
            if output.metadata.get("step"):
                # A step does not stand under another step's picture.
                is_taken = numbered and any("figure" in x.kind for x in numbered[-1][-1])
                numbered.append([title + (_starting if is_taken else _waiting)(first)])
                title = []
            elif following and following.metadata.get("step") and not numbered:
                title = [] if self.cell.slideshow else first
            elif numbered and in_working:
                numbered[-1][-1] += first
            else:
                numbered += [[first], *([_starting(each)] for each in rest)]
                continue
            for each in rest:
                numbered[-1].append(_starting(each))
        if isinstance(chosen := self.cell.slideshow.get("show"), list):
            kept = (groups for n, groups in enumerate(numbered, 1) if n in chosen)
            return [list(map(_unnumbered, group)) for groups in kept for group in groups]
        return [group for groups in numbered for group in groups]

    def slides(self, output: Output) -> list[Group]:
        if slides := _lists(output.metadata.get("slides")):
            return [[x for part in slide for x in self.blocks(str(part))] for slide in slides]
        if "image/png" in output.data:
            return [[_photo(output, pages.output_html(output, self.cell, self.folder))]]
        if text := output.data.get("text/markdown") or output.data.get("text/latex"):
            return [list(self.blocks(re.sub(r"^\$(\\displaystyle .*)\$$", r"$$\1$$", text)))]
        height = 0.8 * output.data.get("text/plain", "").count("\n") + 1.4
        html = pages.output_html(output, self.cell, self.folder)
        return [[Block(html, height, "shown")]] if output.data else []

    def blocks(self, source: str) -> Iterator[Block]:
        if source.startswith("<svg") and (figure := _figure(source)):
            yield figure
            return
        source = re.sub(r"(?m)^(#{1,3} .*)$", r"\n\1\n", source) if "```" not in source else source
        for part in re.findall(r"(?s)```.*?```|\S.*?(?=\n\s*\n|\Z)", source):
            yield from self._paragraph(part.strip())

    def _paragraph(self, part: str) -> Iterator[Block]:
        lines = part.split("\n")
        if heading := re.fullmatch(r"#{1,3} (.*)", part):
            html = self.html("# " + heading[1]).strip()
            yield Block(html.removeprefix("<h1>").removesuffix("</h1>"), 0, "heading")
        elif (again := re.fullmatch(r"!\[.*\]\(cell:(.+)\)", part)) and again[1] in self.others:
            # Without the other cells, so that no picture can lead back to itself.
            cutter = self._replace(others={})
            shown = (x for out in self.others[again[1]].outputs for x in cutter.slides(out))
            yield from [block for slide in shown for block in slide if "figure" in block.kind][:1]
        elif part.startswith("|") and len(lines) > 2:
            for rows in _evenly(lines[2:], _ROWS):
                yield Block(self.html("\n".join(lines[:2] + rows)), 1.1 * len(rows) + 1.8, "shown")
        elif part.startswith("$$"):
            tall = 2.3 if re.search(r"\\(d?frac|sum|prod|int|begin\{cases)", part) else 1.4
            for piece in _formula_pieces(part):
                yield Block(self.html(piece), tall * (piece.count(r"\\") + 1) + 0.4, "shown")
        elif part.startswith("!["):
            yield Block(self.html(part), 9, "figure")
        else:
            letters = (len(re.sub(r"\\\w+|\]\(.*?\)|[$*]", "", line)) for line in lines)
            yield Block(self.html(part), sum(1 + n // _LETTERS for n in letters) + 0.4)

    def html(self, source: str) -> str:
        html = pages.text_html(source, self.cell, self.folder)
        # A short set is not broken across lines.
        return re.sub(
            r"<[^>]*>|(\{[^{}<]{1,30}\})",
            lambda found: f'<span class="set">{found[1]}</span>' if found[1] else found[0],
            html,
        )


def _unnumbered(block: Block) -> Block:
    return block._replace(html=re.sub(r"^<p><strong>\d+\.</strong> ", "<p>", block.html))


def _waiting(group: Group) -> Group:
    return [block._replace(waits=i == 0 or block.waits) for i, block in enumerate(group)]


def _starting(group: Group) -> Group:
    return [block._replace(starts=i == 0) for i, block in enumerate(group)]


def _lists(value: object) -> list[list[object]]:
    return [each for each in value if isinstance(each, list)] if isinstance(value, list) else []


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


def _unfolded(output: Output) -> list[Output]:
    """A widget that steps through a working is shown as those steps."""
    if isinstance(steps := output.metadata.get("steps"), list):  # as the first release saved it
        return [Output({"text/markdown": str(step)}, {"step": True}) for step in steps]
    if output.metadata.get("working"):
        steps = _lists(output.metadata.get("slides"))
        return [Output({}, {"step": True, "slides": [step]}) for step in steps]
    return [output]


def _figure(svg: str) -> Block | None:
    """As an image, in which nothing can run, whoever wrote the notebook."""
    number = r"(\d{1,6}(?:\.\d+)?)"
    if not (box := re.search(rf'viewBox="\S+ \S+ {number} {number}"', svg)):
        return None
    sizes = re.findall(rf'<text[^>]*?font(?:-size)?(?:="|: ){number}', svg)
    width, height = (float(each) or 1 for each in box.groups())
    label = min(filter(None, map(float, sizes)), default=9)
    size = escape(json.dumps({"width": width, "height": height, "label": label}))
    words = escape(" ".join(re.findall(r">([^<]+)</text>", svg))[:200])
    source = "data:image/svg+xml;base64," + b64encode(svg.encode(errors="replace")).decode()
    html = f'<img class="figure" data-size="{size}" alt="{words}" src="{source}">'
    return _sized(html, width * _LABEL / label, height * _LABEL / label)


def _photo(output: Output, html: str) -> Block:
    """A picture whose labels are unknown is taken to have them 13 pixels high in the notebook."""
    try:
        header = b64decode(output.data["image/png"][:32])
        width, height = int.from_bytes(header[16:20]), int.from_bytes(header[20:24])
        label = 13 * width / output.metadata.get("image/png", {}).get("width", width)
        size = escape(json.dumps({"width": width, "height": height, "label": label}))
        html = html.replace("<img ", f'<img class="figure" data-size="{size}" ', 1)
        return _sized(html, width * _LABEL / label, height * _LABEL / label)
    except (ValueError, TypeError, AttributeError, ZeroDivisionError):
        return Block(html, 9, "figure")


def _sized(html: str, width: float, height: float) -> Block:
    return Block(html, min(height / _LINE, 14), "narrow figure" if width <= _HALF else "figure")
