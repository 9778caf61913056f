"""A page's typeset formulas, made light and fit for a narrow screen."""

import re

from relkit.show import markup
from relkit.show.font import LEAST_PIXELS
from relkit.show.markdown import MATH

_FORMULA = re.compile(
    r'(?P<before>\(?)(?P<svg><svg role="img" [^>]*?style="width:(?P<ems>[\d.]+)em.*?</svg>)'
    r"(?P<after>[.,:;?)]*)"
)
_GLYPH = re.compile(r'<symbol id="([^"]+)"[^>]*?(?:/>|>.*?</symbol>)')
_NEEDLESS = re.compile(r' (?:fill="black"|xmlns="[^"]*")|(?<=\.\d\d)\d(?=")')
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\?.")
_OPENING = {"{", "(", "[", r"\{", r"\left", r"\begin"}
_CLOSING = {"}", ")", "]", r"\}", r"\right", r"\end"}
_LONG = 24  # characters of LaTeX
_WIDE = 12  # ems: a longer formula may not fit in a phone's line


def breakable(source: str) -> str:
    """Markdown in which a long formula within a sentence may go on to the next line at an =."""

    def parted(found: re.Match[str]) -> str:
        if len(found[3] or "") < _LONG:
            return found[0]
        depth, parts = 0, [""]
        for token in _TOKEN.findall(found[3]):
            depth += (token in _OPENING) - (token in _CLOSING)
            if token in ("=", r"\approx") and not depth and len(parts[-1]) > _LONG / 3:
                parts.append("{}")
            parts[-1] += token
        return "\u200b".join(f"${part.strip()}$" for part in parts)

    return MATH.sub(parted, source)


def fitted(html: str) -> str:
    """Each formula comes with the outlines of all its glyphs. A page needs them only once."""
    glyphs = {found[1]: found[0] for found in _GLYPH.finditer(html)}
    html = _FORMULA.sub(_fitted, _GLYPH.sub("", html))
    return f'{html}<svg class="glyphs" aria-hidden="true">{"".join(glyphs.values())}</svg>'


def _fitted(formula: re.Match[str]) -> str:
    svg = _NEEDLESS.sub("", formula["svg"])
    smallest = _least_glyph(svg) / _least_glyph(markup.math("x", "x"))
    if 0 < smallest < 0.65:  # the script of a script
        size = LEAST_PIXELS / smallest / 1.1  # a formula is a tenth larger than its text
        svg = svg.replace('style="', f'style="font-size:max(1em,{size:.1f}px);', 1)
    html = formula["before"] + svg + formula["after"]
    if float(formula["ems"]) > _WIDE:
        return f'<span class="wide"><span>{html}</span></span>'
    return html if html == svg else f'<span class="joined">{html}</span>'


def _least_glyph(svg: str) -> float:
    return min(map(float, re.findall(r'<use [^>]*height="([\d.]+)"', svg)), default=0)
