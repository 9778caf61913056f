"""A notebook's text and outputs as HTML that needs no network, and in which text stays text."""

import mimetypes
import re
from base64 import b64encode
from contextlib import suppress
from hashlib import sha256
from html import escape, unescape
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import mistune

from relkit.course.exercises.records import is_stale
from relkit.course.files.notebooks import Cell, Output
from relkit.files import saving
from relkit.files.decoding import read_bytes
from relkit.messages import language, languages, say
from relkit.show import markup
from relkit.working.formula import Formula
from relkit.working.terms import Piece

_IMAGES = ("image/png", "image/jpeg", "image/gif", "image/svg+xml")
_MATH = re.compile(r"(`+).*?\1|\\.|\$\$(.+?)\$\$|\$(?!\s)((?:\\.|[^$\n\\])+?)(?<!\s)\$(?!\d)", re.S)
_SET_LANGUAGE = re.compile(
    r"""^[^#\n]*\bset_language\((?:language ?=)?\s*["']([a-z]+)""", re.M | re.I
)
_STYLE = """
body { margin: 0; font-family: "Segoe UI", "Helvetica Neue", "Liberation Sans", Arial, sans-serif }
h1, h2, h3 { color: #005a8d; line-height: 1.2; break-after: avoid }
img { max-width: 100%; height: auto; display: block; margin: .4em 0 }
pre { white-space: pre-wrap; overflow-wrap: anywhere; margin: .4em 0; font-size: .8em }
pre.code { background: #f4f4f4; padding: .4em .7em }
blockquote { margin: .5em 0; padding-left: .8em; border-left: 3px solid #e69f00 }
.math { display: block; margin: .5em 0 .5em 1.5em }
svg[role=img] { max-width: 100% }
"""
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


def document(title: str, style: str, body: str, script: str = "", data: str = "") -> str:
    """`data` comes first, since a file is told by how it begins."""
    digest = b64encode(sha256(script.encode()).digest()).decode()
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    policy += f"script-src 'sha256-{digest}'"
    if script:
        body += f"<script>{script}</script>"
    return (
        f'<!DOCTYPE html>\n<html lang="{language()}"><head><meta charset="utf-8">{data}'
        f"<title>{escape(title)}</title>"
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"<style>{markup.STYLE}{_STYLE}{style}</style></head>\n"
        f'<body class="relkit">{body}</body></html>\n'
    )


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
    text = "\n".join(cell.source for cell in cells if cell.kind == "markdown")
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


def _formula(latex: str, display: bool) -> str:
    try:
        aligned = re.fullmatch(
            r"\s*(?:\\displaystyle )?\\begin\{aligned\}(.*?) ?&(.*)\\end\{aligned\}\s*", latex, re.S
        )
        lines = aligned[2].split(r" \\ &") if aligned else []
        if aligned and not any(re.search(r"\\\\.*&", x, re.S) and "begin" not in x for x in lines):
            # One of our own equations, with a single left side.
            pieces = tuple(Piece(line, line) for line in lines)
            return markup.html(Formula(Piece(aligned[1], aligned[1]), pieces))
        latex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", latex)
        drawn = markup.math(latex, latex, inline=not display)
    except Exception:  # the typesetter has no one error for TeX that it cannot read
        drawn = f"<code>{escape(latex)}</code>"
    return f'<span class="math">{drawn}</span>' if display else drawn


class _Renderer(mistune.HTMLRenderer):
    def __init__(self, cell: Cell, folder: Path) -> None:
        super().__init__(escape=True)
        self.cell, self.folder = cell, folder.resolve()

    def text(self, text: str) -> str:
        return escape(unescape(text))  # Markdown may spell a sign as an entity

    def image(self, text: str, url: str, title: str | None = None) -> str:
        """Only a picture that can be put into the file: attached, or in the notebook's folder."""
        bundle = self.cell.attachments.get(unquote(url).removeprefix("attachment:"), {})
        kind = str(mimetypes.guess_type(url)[0])
        if url.startswith("data:"):
            bundle = {kind: url.partition(",")[2]}
        elif not bundle and kind in _IMAGES:
            with suppress(OSError, ValueError):
                if (file := (self.folder / unquote(url)).resolve()).is_relative_to(self.folder):
                    raw = read_bytes(file)
                    bundle = {kind: raw.decode() if "svg" in kind else b64encode(raw).decode()}
        return _image(bundle) or say("[picture not included: {name}]", name=text or escape(url))


def _image(data: dict[str, str], width: Any = None) -> str:
    if not (kind := next((kind for kind in _IMAGES if kind in data), None)):
        return ""
    encoded = b64encode(data[kind].encode()).decode() if "svg" in kind else data[kind]
    size = f' style="width:{width / 15:.1f}em"' if isinstance(width, int) else ""
    alt = escape(data.get("text/plain", "")[:200])
    return f'<img src="data:{kind};base64,{escape("".join(encoded.split()))}" alt="{alt}"{size}>'


def text_html(source: str, cell: Cell, folder: Path) -> str:
    """Markdown with its formulas typeset. Any HTML in it is shown as it was typed."""
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if not (latex := found[2] or found[3]):
            return found[0]
        formulas.append(_formula(latex, display=bool(found[2])))
        return f"\ue000{len(formulas) - 1}\ue001"

    source = re.sub(r"<span>(\\[\\$])</span>", r"\1", re.sub("[\ue000\ue001]", "", source))
    convert = mistune.create_markdown(renderer=_Renderer(cell, folder), plugins=["table"])
    html = str(convert(_MATH.sub(set_aside, source)))
    # Within a tag, such as a link's title, a formula has no place.
    return re.sub(
        r"<[^>]*>|\ue000(\d+)\ue001",
        lambda found: formulas[int(found[1])] if found[1] else found[0],
        html,
    )


def output_html(output: Output, cell: Cell, folder: Path) -> str:
    size = output.metadata.get("image/png")
    if image := _image(output.data, size.get("width") if isinstance(size, dict) else None):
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
