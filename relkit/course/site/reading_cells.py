"""A saved lesson's cells as HTML to read: text, folded answers, code, pictures and stills."""

import re
from base64 import b64decode
from collections.abc import Callable
from hashlib import sha256
from html import escape, unescape
from math import ceil
from typing import NamedTuple

from relkit.course.files.notebooks import Cell, Output
from relkit.course.publishing.pages import picture
from relkit.course.site.reading_contents import Contents, Notebook
from relkit.course.site.reading_formulas import breakable
from relkit.messages import say
from relkit.show import markdown
from relkit.show.font import LEAST_PIXELS

Live = Callable[[str], str]  # from a file's place to the address that opens it in the lab
_FOLDED = re.compile(r"<details><summary>(.*?)</summary>(.*?)</details>", re.S)
_KEYS = re.compile(r"\n\n[^\n]*Shift\+Enter[^\n]*")  # a paragraph on how to run cells


class _Size(NamedTuple):
    """In pixels. Below its `least` width, a picture's lettering is too small."""

    width: int
    height: int
    least: int


def _size_of(svg: str) -> _Size:
    width, height = map(float, re.findall(r'viewBox="([^"]*)"', svg)[0].split()[2:])
    letters = map(float, re.findall(r'font(?:-size)?(?:="|: )([\d.]+)', svg))
    least = ceil(width * LEAST_PIXELS / min(letters, default=LEAST_PIXELS))
    shown = max(least, round(width * 96 / 72))
    return _Size(shown, round(shown * height / width), least)


def _svg_in(part: str) -> str:
    found = re.match(r'(?:<div class="scroller">)?(<svg.*</svg>)', part, re.S)
    return found[1] if found else ""


def link(address: str, html: str, kind: str = "") -> str:
    return f'<a href="{escape(address)}"' + f' class="{kind}"' * bool(kind) + f">{html}</a>"


def inline(source: str) -> str:
    """One line of Markdown, without links and without a paragraph around it."""
    source = re.sub(r"^(\d+)\.", r"\1\\.", source)  # a number here starts no list
    return re.sub(r"</?[pa]\b[^>]*>", "", markdown.to_html(source, tags=False)).strip()


class Reader:
    """It renders one notebook, and gathers the `files` that its pictures need, by address."""

    def __init__(self, book: Notebook, contents: Contents, live: Live) -> None:
        self.book, self.contents, self.live = book, contents, live
        self.files: dict[str, bytes] = {}

    def cell(self, cell: Cell) -> str:
        if cell.id == "questions":  # under its heading, it tells how to run their hidden code
            wake = self._wake(say("Have your answers checked in the live lesson"), cell)
            return self.text(cell.source.partition("\n")[0], cell) + f'<p class="wake">{wake}</p>'
        if cell.kind == "markdown":
            return self.text(_KEYS.sub("", cell.source), cell)
        if cell.kind != "code" or not cell.source.strip():
            return ""
        outputs = "".join(self._output(output, cell) for output in cell.outputs)
        if any("question" in output.metadata for output in cell.outputs):
            return outputs
        code = f'<pre class="code"><code>{escape(cell.source)}</code></pre>'
        return f'<div class="cell">{code}{outputs}</div>\n'

    def text(self, source: str, cell: Cell) -> str:
        before, *rest = _FOLDED.split(markdown.normalised(source))
        html = self._prose(before, cell)
        for summary, folded, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            html += f"<details><summary>{inline(summary)}</summary>"
            html += f"{self._prose(folded, cell)}</details>{self._prose(after, cell)}"
        return html

    def _prose(self, source: str, cell: Cell) -> str:
        beside = (self.contents.folder / self.book.place).parent
        html = markdown.to_html(breakable(source), lambda url: picture(url, cell, beside))
        html = re.sub(
            r"<table\b.*?</table>", r'<div class="scroller">\g<0></div>', html, flags=re.S
        )
        html = re.sub(r"<h([23])>([^<]*)", _with_anchor, html)
        return re.sub(r'<a href="([^"]*)"[^>]*>(.*?)</a>', self._link, html, flags=re.S)

    def _link(self, found: re.Match[str]) -> str:
        url, html = unescape(found[1]), found[2]
        if re.match(r"#|\w+:", url):
            return found[0]
        place = self.book.place_of(url)
        if lesson := self.contents.lesson_at(place):
            return link(lesson.page + "".join(url.partition("#")[1:]), html)
        return link(self.live(place), html) if self.contents.has(place) else html

    def _output(self, output: Output, cell: Cell) -> str:
        plain = output.data.get("text/plain", "")
        slides = output.metadata.get("slides", [])
        if text := output.data.get("text/markdown") or output.data.get("text/latex"):
            return self.text(text, cell)
        if plain.startswith(before := say("Widget: {title}", title="")):
            return self._still(plain.removeprefix(before), slides, cell)
        drawn = output.data.get("image/svg+xml") or (_svg_in(slides[0][0]) if slides else "")
        width = output.metadata.get("image/png", {}).get("width")
        if "image/png" in output.data and (width or not drawn):
            return self._png(b64decode(output.data["image/png"]), width, drawn, _described(plain))
        if drawn:
            return self._svg(drawn, _described(plain, drawn))
        return f'<pre class="output">{escape(plain)}</pre>' if plain.strip() else ""

    def _still(self, title: str, states: list[list[str]], cell: Cell) -> str:
        """From the states kept for slides, since the saved picture speaks of the lab's menu."""
        shown = [
            "".join(
                self._svg(svg, _described(title, svg))
                if (svg := _svg_in(part))
                else self.text(part, cell)
                for part in state
            )
            for state in states
        ]
        more = ""
        if shown[1:]:
            summary = escape(say("Show how it goes on"))
            more = f'<details class="more"><summary>{summary}</summary>'
            more += "<hr>".join(shown[1:]) + "</details>"
        wake = self._wake(say("Try it in the live lesson"), cell)
        caption = f"<figcaption><b>{escape(title)}</b> {wake}</figcaption>"
        return f'<figure class="still">{caption}{"".join(shown[:1])}{more}</figure>'

    def _wake(self, words: str, cell: Cell) -> str:
        return link(f"{self.live(self.book.place)}#at={cell.id}", escape(words))

    def _svg(self, svg: str, alt: str) -> str:
        whole = re.sub(r' style="min-width:\d+px"', "", svg, count=1)  # which would crop a file
        return self._image(whole.encode(), "svg", _size_of(svg), alt)

    def _png(self, png: bytes, width: int | None, drawn: str, alt: str) -> str:
        """It may shrink only if the same picture as SVG tells how small its lettering is."""
        across, down = int.from_bytes(png[16:20]), int.from_bytes(png[20:24])
        least = width = width or across
        if drawn and abs((same := _size_of(drawn)).width - width) < 0.02 * width:
            least = min(width, ceil(same.least * width / same.width))
        return self._image(png, "png", _Size(width, round(width * down / across), least), alt)

    def _image(self, content: bytes, ending: str, size: _Size, alt: str) -> str:
        address = f"pictures/{sha256(content).hexdigest()[:12]}.{ending}"
        self.files[address] = content
        return (
            f'<div class="scroller"><img src="{address}" alt="{escape(alt)}" width="{size.width}" '
            f'height="{size.height}" style="min-width:{size.least}px"></div>'
        )


def _with_anchor(heading: re.Match[str]) -> str:
    """The same as Jupyter's."""
    return f'<h{heading[1]} id="{heading[2].strip().replace(" ", "-")}">{heading[2]}'


def _described(plain: str, svg: str = "") -> str:
    """A picture in words: what its object prints, and the labels that are more than numbers."""
    labels = (unescape(label) for label in re.findall(r">([^<>]+)</text>", svg))
    words = ", ".join(dict.fromkeys(x for x in labels if re.search(r"[^\W\d]", x)))
    named = "" if plain.startswith("<Figure") else " ".join(plain.strip("<>").split())
    return ": ".join(filter(None, [named, words]))[:300] or say("Diagram")
