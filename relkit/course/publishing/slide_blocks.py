"""A notebook's cells as the blocks of slides, in groups that belong on one slide."""

import json
import re
from base64 import b64decode
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import NamedTuple

from relkit.course.files.notebooks import Cell, Output
from relkit.course.publishing import pages
from relkit.messages import in_every_language, phrase
from relkit.show.html_pieces import pieces
from relkit.show.markdown import cleaned, normalised
from relkit.show.slides.blocks import Block, Group, Source, printed, sized, starting, waiting

_NEXT = phrase("Next")  # with a colon, it opens a lesson's link to the next one


class Cutter(NamedTuple):
    """Cuts one cell. `others` are the notebook's cells by their ids and tags."""

    cell: Cell
    folder: Path
    others: Mapping[str, Cell]

    def groups(self) -> list[Group]:
        cell, text = self.cell, self.cell.slideshow.get("text")
        if cell.kind != "code":
            return self._prose(normalised(text if isinstance(text, str) else cell.source))
        lead = list(self.source.blocks(text)) if isinstance(text, str) else []
        if not isinstance(text, str) and pages.needs_code(cell):
            lead = printed(cell.source, '<pre class="code">')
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
        for block in self.source.blocks(question):
            last = groups[-1][-1] if groups else block._replace(kind="heading")
            # Words stay with the formula, table or picture that they lead to.
            is_led = block.kind != "text" or answers or last.html.endswith(":</p>\n")
            if is_led and "heading" not in (last.kind, block.kind):
                groups[-1].append(block)
            else:
                groups.append([block])
        if answers and groups:
            groups[-1] = waiting(groups[-1])
            groups[-1] += [x for each in answers for x in waiting(list(self.source.blocks(each)))]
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
                numbered.append([title + (starting if is_taken else waiting)(first)])
                title = []
            elif following and following.metadata.get("step") and not numbered:
                title = [] if self.cell.slideshow else first
            elif numbered and in_working:
                numbered[-1][-1] += first
            else:
                numbered += [[first], *([starting(each)] for each in rest)]
                continue
            for each in rest:
                numbered[-1].append(starting(each))
        if isinstance(chosen := self.cell.slideshow.get("show"), list):
            kept = (groups for n, groups in enumerate(numbered, 1) if n in chosen)
            return [list(map(_unnumbered, group)) for groups in kept for group in groups]
        return [group for groups in numbered for group in groups]

    def slides(self, output: Output) -> list[Group]:
        plain = output.data.get("text/plain", "")
        if slides := _lists(output.metadata.get("slides")):
            about = "" if plain.startswith("<Figure") or len(slides) > 1 else plain
            blocks = self.source.blocks
            return [[x for part in slide for x in blocks(str(part), about)] for slide in slides]
        if "image/png" in output.data:
            return [[_photo(output, pages.output_html(output, self.cell, self.folder))]]
        if text := output.data.get("text/markdown") or output.data.get("text/latex"):
            return [list(self.source.blocks(re.sub(r"^\$(\\displaystyle .*)\$$", r"$$\1$$", text)))]
        if shown := pieces(cleaned(output.data.get("text/html", ""), self.source.find)):
            return [[Block(*piece, "shown") for piece in shown]]
        html = pages.output_html(output, self.cell, self.folder)
        if html.startswith("<pre>"):
            return [printed(plain)] if output.data else []
        return [[Block(html, 9, "figure" if html.startswith("<img") else "shown")]]

    @property
    def source(self) -> Source:
        return Source(lambda url: pages.picture(url, self.cell, self.folder), self.picture_of)

    def picture_of(self, name: str) -> Group:
        # Without the other cells, so that no picture can lead back to itself.
        cutter = self._replace(others={})
        outputs = self.others[name].outputs if name in self.others else []
        shown = (slide for output in outputs for slide in cutter.slides(output))
        return [block for slide in shown for block in slide if "figure" in block.kind][:1]

    def lost_pictures(self) -> list[str]:
        """The cells whose pictures this one asks for in vain."""
        text = self.cell.slideshow.get("text", self.cell.source * (self.cell.kind != "code"))
        names = re.findall(r"(?m)^!\[.*\]\(cell:(.+)\)", normalised(str(text)))
        return [name for name in names if not self.picture_of(name)]


def _unnumbered(block: Block) -> Block:
    return block._replace(html=re.sub(r"^<p><strong>\d+\.</strong> ", "<p>", block.html))


def _lists(value: object) -> list[list[object]]:
    return [each for each in value if isinstance(each, list)] if isinstance(value, list) else []


def _unfolded(output: Output) -> list[Output]:
    """A widget that steps through a working is shown as those steps."""
    if isinstance(steps := output.metadata.get("steps"), list):  # as the first release saved it
        return [Output({"text/markdown": str(step)}, {"step": True}) for step in steps]
    if output.metadata.get("working"):
        steps = _lists(output.metadata.get("slides"))
        return [Output({}, {"step": True, "slides": [step]}) for step in steps]
    return [output]


def _photo(output: Output, html: str) -> Block:
    """A picture whose labels are unknown is taken to have them 13 pixels high in the notebook."""
    try:
        header = b64decode(output.data["image/png"][:32])
        width, height = int.from_bytes(header[16:20]), int.from_bytes(header[20:24])
        label = 13 * width / output.metadata.get("image/png", {}).get("width", width)
        size = escape(json.dumps({"width": width, "height": height, "label": label}))
        html = html.replace("<img ", f'<img class="figure" data-size="{size}" ', 1)
        return sized(html, width, height, label)
    except (ValueError, TypeError, AttributeError, ZeroDivisionError):
        return Block(html, 9, "figure")
