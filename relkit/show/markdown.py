"""Markdown as HTML that needs no network and in which nothing can run, and the page around it."""

import re
from base64 import b64encode
from collections.abc import Callable
from hashlib import sha256
from html import escape, unescape
from typing import Any
from urllib.parse import unquote

import mistune

from relkit.messages import language, say
from relkit.show import markup
from relkit.show.harmless import Attributes, harmless
from relkit.show.layouts import COLUMN
from relkit.working.formula import Formula
from relkit.working.prose import readable
from relkit.working.terms import Piece

Finder = Callable[[str], dict[str, str]]  # from a picture's address to its data by media type

_OVERLAP, _WIDEST = 90, 16000  # pixels
IMAGES = ("image/png", "image/jpeg", "image/gif", "image/svg+xml")
MATH = re.compile(r"(`+).*?\1|\\.|\$\$(.+?)\$\$|\$(?!\s)((?:\\.|[^$\n\\])+?)(?<!\s)\$(?!\d)", re.S)
_ENVIRONMENT = r"(?:equation|align|gather|eqnarray|multline|displaymath)\*?"
_DIALECTS = re.compile(
    r"""(?P<kept>^[ ]*(?P<fence>```+|~~~+).*?(?:^[ ]*(?P=fence)|\Z)
      | (?P<ticks>`+)(?:(?!\n\n).)*?(?P=ticks)
      | \$(?![$])(?!\s)(?:\\.|[^$\n\\])+?(?<!\s)\$(?!\d))
    | (?:\A|(?<=\n\n))(?P<indented>(?:(?:[ ]{4}|\t)[^\n]*\n?)+)
    | \$\$(?P<dollars>.+?)\$\$
    | (?P<table><table\b.*?</table>) | <(?P<unseen>style|script)\b.*?</(?P=unseen)>
    | (?P<folded><details\b[^>]*>)(?:\s*<summary\b[^>]*>(?P<summary>.*?)</summary>)?
    | ^(?:<center>\s*)?<h(?P<level>[123])\b[^>]*>(?P<heading>[^\n]*?)</h\d>(?:\s*</center>)?
    | ^[ ]*<!--(?:(?!-->).)*-->[ ]*\n | <!--.*?-->
    | (?P<round>\\\\?)\((?P<inline>(?:(?!\n\n|\\\().)+?)(?P=round)\)
    | (?P<square>\\\\?)\[(?P<display>(?:(?!\n\n|(?<!\\)\\\[).)+?)(?P=square)\]
    | (?P<whole>\\begin\{(?P<name>"""
    + _ENVIRONMENT
    + r""")\}.*?\\end\{(?P=name)\})
    | (?P<escaped>\\.)""",
    re.S | re.M | re.X,
)
_STYLE = """
body { margin: 0; font-family: "Segoe UI", "Helvetica Neue", "Liberation Sans", Arial, sans-serif }
h1, h2, h3 { color: #005a8d; line-height: 1.2; break-after: avoid }
img { max-width: 100%; height: auto; display: block; margin: .4em 0 }
.strip { overflow: hidden; border-bottom: 1px dashed #999 }
pre { white-space: pre-wrap; overflow-wrap: anywhere; margin: .4em 0; font-size: .8em }
pre.code { background: #f4f4f4; padding: .4em .7em }
blockquote { margin: .5em 0; padding-left: .8em; border-left: 3px solid #e69f00 }
.math { display: block; margin: .5em 0 .5em 1.5em }
center img, [align=center] img, center table { margin-inline: auto }
.alert { padding: .3em .8em; margin: .4em 0; border-left: 5px solid #0072b2; background: #e5f1f8 }
.alert.success { border-color: #009e73; background: #e5f5f1 }
.alert.warning { border-color: #e69f00; background: #fff8e6 }
.alert.danger { border-color: #d55e00; background: #fdeee3 }
@media print { svg[role=img] { max-width: 100% } }
"""


def document(
    title: str, style: str, body: str, script: str = "", data: str = "", pictures: str = "data:"
) -> str:
    """`data` comes first, since a file is told by how it begins. `pictures` has their sources."""
    digest = b64encode(sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src {pictures}; style-src 'unsafe-inline'; "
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


def normalised(source: str) -> str:
    """Without comments, and with one way to write mathematics, headings and folded answers."""
    return _DIALECTS.sub(_normal, source)


def _normal(found: re.Match[str]) -> str:
    if found["kept"] or found["escaped"]:
        return found[0]
    if found["indented"]:  # code, unless it goes on with a list's item or with HTML
        before = re.findall(r"(?m)^\S.*", found.string[: found.start()]) or [""]
        text = found[0].lstrip()
        goes_on = re.match(r"[-*+] |\d+[.)] |<", before[-1])
        return found[0].removesuffix(text) + normalised(text) if goes_on else found[0]
    if found["folded"]:
        return f"<details><summary>{' '.join((found['summary'] or '').split())}</summary>"
    if found["level"]:
        return f"{'#' * int(found['level'])} {normalised(found['heading'].strip())}\n"
    if found["table"]:  # a blank line would part it
        return "<table" + normalised(re.sub(r"\n\s*", "\n", found["table"][len("<table") :]))
    if found["inline"]:
        # A digit straight after a dollar would make it a price.
        gap = "\u2060" * found.string[found.end() : found.end() + 1].isdigit()
        return f"${' '.join(found['inline'].split())}${gap}"
    if found["square"] == "\\" and not re.search(r"[=^]|_\{|\\[a-zA-Z]|^\s", found["display"]):
        return found[0]  # Markdown's own way to write brackets, as in \[1\]
    if found["dollars"] and not re.search(rf"\n|\\label|\\begin\{{{_ENVIRONMENT}", found[0]):
        return found[0]
    return _displayed(found["display"] or found["dollars"] or found["whole"] or "")


def _displayed(latex: str) -> str:
    """On one line, and with `aligned` for every way to set several lines."""
    latex = re.sub(r"(?<!\\)%.*|\\label\{.*?\}|\\no(?:number|tag)\b", "", latex)
    latex = re.sub(r"\\(?:begin|end)\{(?:equation|displaymath)\*?\}", "", latex)
    latex = re.sub(r"\\tag\{(.*?)\}", r"\\qquad \\text{(\1)}", latex)
    latex = re.sub(r"&\s*(=|\\approx)\s*&", r"&\1", latex) if "{eqnarray" in latex else latex
    latex = re.sub(
        rf"\\(begin|end)\{{(?:{_ENVIRONMENT}|split|gathered)\}}", r"\\\1{aligned}", latex
    )
    latex = re.sub(r"\\\\ ?(?=\\end)", "", " ".join(latex.split()))
    if centred := re.fullmatch(r"\\begin\{aligned\}((?:(?!&|\\begin).)*)\\end\{aligned\}", latex):
        return " ".join(map(_displayed, centred[1].split(r"\\")))
    return latex and f"$${latex}$$"


def _spoken(latex: str) -> str:
    """For a screen reader. A command that has no sign is left as its name."""
    return " ".join(readable(latex).replace("\\", " ").split())


def _formula(latex: str, display: bool) -> str:
    try:
        aligned = re.fullmatch(
            r"\s*(?:\\displaystyle )?\\begin\{aligned\}(.*?) ?&(.*)\\end\{aligned\}\s*", latex, re.S
        )
        lines = aligned[2].split(r" \\ &") if aligned else []
        if aligned and not any(re.search(r"\\\\.*&", x, re.S) and "begin" not in x for x in lines):
            # One of our own equations, with a single left side.
            pieces = tuple(Piece(line, _spoken(line)) for line in lines)
            return markup.html(Formula(Piece(aligned[1], _spoken(aligned[1])), pieces))
        latex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", latex)
        drawn = markup.math(latex, _spoken(latex), inline=not display)
    except Exception:  # the typesetter has no one error for TeX that it cannot read
        drawn = f"<code>{escape(latex)}</code>"
    return f'<span class="math">{drawn}</span>' if display else drawn


class _Renderer(mistune.HTMLRenderer):
    def text(self, text: str) -> str:
        return escape(unescape(text))  # Markdown may spell a sign as an entity

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f'<img src="{escape(url)}" alt="{re.sub("<[^>]*>", "", text)}">'


def cleaned(html: str, find: Finder = lambda _: {}) -> str:
    """What is harmless in somebody's HTML, with its pictures put into it."""

    def included(tag: Attributes) -> str:
        url, alt = tag.get("src", ""), re.sub("\ue000\\d+\ue001", "", tag.get("alt", ""))
        if inline := re.fullmatch(r"data:([\w/+]+);base64,([\w\s+/=]*)", unquote(url)):
            if inline[1] in IMAGES:
                return f'<img src="{inline[0]}" alt="{escape(alt)}"{_width(tag)}>'
        elif found := image(find(url) | {"text/plain": alt}):
            return found.removesuffix(">") + _width(tag) + ">"
        return escape(say("[picture not included: {name}]", name=alt or url[:200]))

    return harmless(html, included)


def _width(tag: Attributes) -> str:
    styled = re.search(r"(?<!-)width:([^;]*)", tag.get("style", ""))
    given = styled[1] if styled else tag.get("width", "")
    if not (width := re.fullmatch(r"(\d{1,4})(px|%)?", given.strip())):
        return ""
    size = width[0] if width[2] == "%" else f"{int(width[1]) / 15:.1f}em"
    return f' style="width:{size}"'


def image(data: dict[str, str], width: Any = None) -> str:
    if not (kind := next((kind for kind in IMAGES if kind in data), None)):
        return ""
    encoded = b64encode(data[kind].encode()).decode() if "svg" in kind else data[kind]
    size = f' style="width:{width / 15:.1f}em"' if isinstance(width, int) else ""
    alt = escape(data.get("text/plain", "")[:200])
    return f'<img src="data:{kind};base64,{escape("".join(encoded.split()))}" alt="{alt}"{size}>'


def wide_image(data: dict[str, str], width: Any) -> str:
    """A diagram that may not shrink below `width` pixels, in strips that overlap a little."""
    step = COLUMN - _OVERLAP
    if width <= COLUMN or not (whole := image(data)):
        return image(data, width)
    strips = []
    for start in range(0, min(width, _WIDEST) - _OVERLAP, step):
        place = f"max-width:none;width:{width / COLUMN:.2%};margin-left:{-start / COLUMN:.2%}"
        strips.append(whole.replace("<img ", f'<img style="{place}" ', 1))
    return "".join(f'<div class="strip">{strip}</div>' for strip in strips)


def to_html(source: str, find: Finder = lambda _: {}, tags: bool = True) -> str:
    """Markdown with its formulas typeset. Without `tags`, HTML in it is shown as it was typed."""
    formulas: dict[str, str] = {}

    def set_aside(found: re.Match[str]) -> str:
        if not (latex := found[2] or found[3]):
            return found[0]
        mark = f"\ue000{len(formulas)}\ue001"
        formulas[mark] = _formula(latex, display=bool(found[2]))
        return mark

    source = re.sub(r"<span>(\\[\\$])</span>", r"\1", re.sub("[\ue000\ue001]", "", source))
    plugins = ["table", "strikethrough", "task_lists", "url"]
    convert = mistune.create_markdown(renderer=_Renderer(escape=not tags), plugins=plugins)
    html = cleaned(str(convert(MATH.sub(set_aside, source))), find)
    # Within a tag, such as a link's title, a formula has no place.
    return re.sub(
        r"<[^>]*>|\ue000\d+\ue001",
        lambda found: formulas.get(found[0], found[0]),
        html,
    )
