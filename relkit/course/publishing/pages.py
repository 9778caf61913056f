"""A notebook's text and outputs as HTML that needs no network, and in which text stays text."""

import mimetypes
import re
from base64 import b64encode
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from relkit.course.exercises.records import is_stale
from relkit.course.files.notebooks import Cell, Output
from relkit.files import saving
from relkit.files.decoding import read_bytes
from relkit.messages import languages, say
from relkit.show import markdown
from relkit.show.markdown import document as document

_SET_LANGUAGE = re.compile(
    r"""^[^#\n]*\bset_language\((?:language ?=)?\s*["']([a-z]+)""", re.M | re.I
)
PAPER = """
@page { size: A4; margin: 20mm;
  @bottom-center { content: counter(page) " / " counter(pages); font: 9pt sans-serif } }
body { max-width: 46em; margin: 2em auto; padding: 0 1em; font-size: 11pt; overflow-wrap: anywhere;
  print-color-adjust: exact }
@media print { body { margin: 0; padding: 0 } }
img { max-height: 22em; object-fit: contain; object-position: left }
tr, img, .formula, .math, .empty, .together { break-inside: avoid }
.empty { border: 2px solid #d55e00; padding: .2em 1em }
.score { border: 2px solid #005a8d; padding: .2em 1em .5em; margin: 1em 0 }
.score h2 { margin: .4em 0 }
.score td { vertical-align: baseline }
.score td:not(:last-child) { white-space: nowrap }
.answer { border-left: 5px solid #bbb; padding: .1em .8em; margin: .3em 0 .9em }
.answer.right { border-color: #009e73 }
.answer.lost { border: 2px solid #d55e00; border-left-width: 5px }
.lost { background: #fdeee3 }
.right b { color: #006b4e }
.lost b { color: #a33f00 }
"""


class Written(NamedTuple):
    """A file that was written, and what is still `missing` from it."""

    path: Path
    missing: list[str]

    def __repr__(self) -> str:
        empty = [say("Still empty: {part}.", part=part) for part in self.missing]
        return "\n".join([say("Wrote {path}.", path=self.path), *empty])


def write(html: str, path: str | Path | None, usual: Path, overwrite: bool) -> Path:
    path = saving.target(path, usual, overwrite)
    return saving.save(path, html.encode(errors="replace"), overwrite, *saving.PAGES)


def unfinished_cells(cells: list[Cell]) -> list[str]:
    """The code cells that failed, or have not been run as they now stand."""
    return [
        say(
            "the output of `{source}`: mend it, run it and save",
            source=cell.source.strip().splitlines()[-1][:50],
        )
        for cell in cells
        if cell.kind == "code" and cell.source.strip() and is_stale(cell)
    ]


def title_of(cells: list[Cell], otherwise: str) -> str:
    text = "\n".join(markdown.normalised(cell.source) for cell in cells if cell.kind == "markdown")
    heading = re.search("^# (.+)", text, re.M)
    return heading[1] if heading else otherwise


def language_of(cells: list[Cell]) -> str | None:
    """The first known language that a notebook sets with `rk.set_language`."""
    code = "\n".join(cell.source for cell in cells if cell.kind == "code")
    chosen = map(str.lower, _SET_LANGUAGE.findall(code))
    return next((each for each in chosen if each in languages()), None)


def header_row(*titles: str) -> str:
    return "<tr>" + "".join(f"<th>{escape(title)}</th>" for title in titles) + "</tr>"


def unfolded(source: str) -> str:
    """Markdown with its folded answers opened."""
    return re.sub(r"</?details>|<summary>.*?</summary>", "", source)


def picture(url: str, cell: Cell, folder: Path) -> dict[str, str]:
    """Only a picture that can be put into the file: attached, or in the notebook's folder."""
    if attached := cell.attachments.get(unquote(url).removeprefix("attachment:")):
        return attached
    if (kind := str(mimetypes.guess_type(url)[0])) in markdown.IMAGES:
        with suppress(OSError, ValueError):
            if (file := (folder / unquote(url)).resolve()).is_relative_to(folder.resolve()):
                raw = read_bytes(file)
                return {kind: raw.decode() if "svg" in kind else b64encode(raw).decode()}
    return {}


def text_html(source: str, cell: Cell, folder: Path) -> str:
    return markdown.to_html(source, lambda url: picture(url, cell, folder), tags=False)


def output_html(output: Output, cell: Cell, folder: Path) -> str:
    size = output.metadata.get("image/png")
    size = size if isinstance(size, dict) else {}
    is_diagram = "slides" in output.metadata and isinstance(size.get("width"), int)
    draw = markdown.wide_image if is_diagram else markdown.image
    if image := draw(output.data, size.get("width")):
        return image
    if text := output.data.get("text/markdown") or output.data.get("text/latex"):
        return text_html(text, cell, folder)
    return f"<pre>{escape(output.data.get('text/plain', ''))}</pre>"


def code_html(cell: Cell) -> str:
    return f'<pre class="code">{escape(cell.source)}</pre>'


def needs_code(cell: Cell) -> bool:
    """A picture or a working speaks for itself; a bare value needs the code that gave it."""
    speaks = any({"image/png", "text/markdown"} & set(output.data) for output in cell.outputs)
    return bool(
        cell.source.strip() and not speaks and (cell.outputs or "import " not in cell.source)
    )
