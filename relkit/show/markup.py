"""Pictures, formulas and steps as HTML that needs no script and no network."""

import re
from collections.abc import Callable
from functools import lru_cache
from html import escape
from math import ceil, inf

from relkit.errors import TooLarge
from relkit.messages import say
from relkit.show.font import FONT, LEAST_PIXELS
from relkit.show.layouts import MARGIN, least_width, scene_of, screen_width
from relkit.show.scene import Hotspot, Item, Line
from relkit.working.derivation import Shown, Step
from relkit.working.formula import Formula
from relkit.working.pictures import Picture
from relkit.working.prose import Prose, readable
from relkit.working.table import Table, cells_of
from relkit.working.terms import Piece, Term
from relkit.working.text import typed_math

STYLE = """
.relkit { color: #222; background: #fff; line-height: 1.45 }
.relkit p { margin: .45em 0 }
.relkit svg.picture { display: block; max-width: 100%; height: auto; margin: .4em 0 }
.relkit .scroller { max-width: 100%; overflow: auto }
.relkit .formula { margin: .6em 0; display: grid; grid-template-columns: auto auto;
  justify-content: start; align-items: baseline; gap: .35em .3em }
.relkit .apart { display: block; margin: .5em 0 .5em 1.5em }
.relkit table { border-collapse: collapse; margin: .5em 0; font-variant-numeric: tabular-nums }
.relkit th, .relkit td { padding: .15em .7em; text-align: left; border-bottom: 1px solid #e2e2e2 }
.relkit th { border-bottom: 1.5px solid #222 }
"""
_EM = 14.5  # the text's size, in the units of a formula that is drawn at 16
_LEAST_EM = LEAST_PIXELS / 0.7 * _EM / 16  # a subscript has 0.7 of a formula's size
STYLE += f"@media screen {{ .relkit svg[role=img] {{ font-size: max(1em, {_LEAST_EM:.1f}px) }} }}\n"


def svg(picture: Picture, on_white: bool = False, millimetres: float = 0) -> str:
    """It shrinks to its place only while its labels stay legible. For print, give its width."""
    scene = scene_of(picture)
    left, top, width, height = scene.extent(MARGIN)
    pixels, style = screen_width(scene, inf), f"min-width:{least_width(scene)}px"
    if millimetres:
        style = f"width:{millimetres:.1f}mm"
    elif on_white:  # a file of its own, which a least width would crop
        pixels, style = screen_width(scene), "background:#fff"
    return (
        f'<svg class="picture" xmlns="http://www.w3.org/2000/svg" width="{pixels}" '
        f'height="{ceil(pixels * height / width)}" '
        f'viewBox="{left:.1f} {top:.1f} {width:.1f} {height:.1f}" '
        f'font-family="{FONT}, Verdana, sans-serif" stroke-linejoin="round" style="{style}">'
        + "".join(map(_item, scene.items))
        + "</svg>"
    )


def _item(item: Item) -> str:
    if isinstance(item, Line):
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in item.points)
        dashes = " ".join(map(str, item.dashes))
        ends = f'stroke-dasharray="{dashes}"' if dashes else 'stroke-linecap="square"'
        return (
            f'<{"polygon" if item.fill else "polyline"} points="{points}" {ends} '
            f'fill="{item.fill or "none"}" stroke="{item.colour}" stroke-width="{item.width}"/>'
        )
    if isinstance(item, Hotspot):
        (x0, y0), (x1, y1) = item.points
        return (
            f'<rect x="{x0:.1f}" y="{y0:.1f}" width="{x1 - x0:.1f}" height="{y1 - y0:.1f}" '
            f'fill="transparent" data-key="{escape(item.key)}" aria-label="{escape(item.key)}"/>'
        )
    (x, y), anchor = item.at, ("start", "middle", "end")[round(2 * item.anchor)]
    turn = f' transform="rotate(-90 {x:.1f} {y:.1f})"' if item.turned else ""
    return (
        f'<text x="{x:.1f}" y="{y + 0.36 * item.size:.1f}" font-size="{item.size:.1f}"{turn} '
        f'text-anchor="{anchor}" fill="{item.colour}">{escape(item.text)}</text>'
    )


@lru_cache(maxsize=2048)
def math(latex: str, text: str, inline: bool = False) -> str:
    """A formula as an SVG that sits on the text's baseline and scales with the text."""
    import ziamath  # slow to load, and pictures do without it

    drawn = ziamath.Latex(latex, size=16, inline=inline).svg()
    _, top, width, height = map(float, re.findall(r'viewBox="([^"]*)"', drawn)[0].split())
    style = f"width:{width / _EM:.2f}em;height:{height / _EM:.2f}em;"
    style += f"vertical-align:{-(top + height) / _EM:.2f}em"
    source = escape(latex.removeprefix("{}"))  # from which PowerPoint's equations are made
    opening = f'<svg role="img" data-latex="{source}" aria-label="{escape(text)}" style="{style}" '
    return drawn.replace("<svg ", opening, 1)


def words(text: str, plain: Callable[[str], str] = escape) -> str:
    """Any text as HTML. Only Prose has line breaks and formulas."""
    return text.written(plain, _typed, "<br>") if isinstance(text, Prose) else plain(text)


def _typed(latex: str, is_apart: bool) -> str:
    try:
        drawn = math(typed_math(latex), readable(latex), inline=not is_apart)
    except Exception:  # ziamath has no one error for a formula that it cannot draw
        drawn = escape(f"${latex}$")
    return f'<span class="apart">{drawn}</span>' if is_apart else drawn


def table_html(table: Table, text: Callable[[str], str], formula: Callable[[Term], str]) -> str:
    header, *rows = cells_of(table, text, formula)
    lines = ["<tr><th>" + "</th><th>".join(header) + "</th></tr>"]
    lines += ["<tr><td>" + "</td><td>".join(row) + "</td></tr>" for row in rows]
    return f"<table>{''.join(lines)}</table>" + f"<p>{text(table.note)}</p>" * bool(table.note)


def light_math(formula: Piece | Term, text: Callable[[str], str] = escape) -> str:
    """A formula from its plain text, with subscripts: far quicker and smaller than `math`."""
    if "_" not in formula.latex.replace(r"\_", ""):
        return text(formula.text)
    # Only the LaTeX tells where a name with spaces in it ends.
    names = sorted(re.findall(r"_\{\\text\{([^{}]+)\}\}", formula.latex), key=len, reverse=True)
    below = "|".join([*map(re.escape, names), r"[^\W⁰¹²³⁴⁵⁶⁷⁸⁹]+"])
    parts = map(text, re.split(f"_({below})", formula.text))
    return "".join(f"<sub>{part}</sub>" if i % 2 else part for i, part in enumerate(parts))


def html(shown: Shown) -> str:
    if isinstance(shown, Table):
        return table_html(shown, escape, lambda term: math(term.latex, term.text, inline=True))
    if isinstance(shown, Formula):
        lines = [f"<div>{math('{}' + line.latex, line.text)}</div>" for line in shown.lines]
        left = f"<div>{math(*shown.left)}</div>"
        return f'<div class="formula">{left}{"<div></div>".join(lines)}</div>'
    try:
        return f'<div class="scroller">{svg(shown)}</div>'
    except TooLarge:
        return paragraph(say("(Too big to draw.)"))


def paragraph(text: str) -> str:
    return f"<p>{words(text)}</p>"


def step_html(label: str, step: Step) -> str:
    return f"<p><b>{label}</b> {words(step.text)}</p>" + "".join(map(html, step.shown))
