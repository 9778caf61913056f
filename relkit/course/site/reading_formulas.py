"""A page's typeset formulas, made light and fit for a narrow screen."""

import re

from relkit.show.font import LEAST_PIXELS

_FORMULA = re.compile(r'<svg role="img" [^>]*?style="width:([\d.]+)em.*?</svg>', re.S)
_GLYPH = re.compile(r'<symbol id="([^"]+)".*?</symbol>', re.S)
_WIDE = 12  # ems: a longer formula may not fit in a phone's line
_DEEP = 0.6  # of a formula's size: the script of a script is smaller than this


def fitted(html: str) -> str:
    """Each formula comes with the outlines of all its glyphs. A page needs them only once."""
    glyphs = {found[1]: found[0] for found in _GLYPH.finditer(html)}
    html = _FORMULA.sub(_fitted, _GLYPH.sub("", html))
    return f'{html}<svg class="glyphs" aria-hidden="true">{"".join(glyphs.values())}</svg>'


def _fitted(formula: re.Match[str]) -> str:
    svg = formula[0].replace(' fill="black"', "").replace(' xmlns="http://www.w3.org/2000/svg"', "")
    heights = [float(height) for height in re.findall(r'<use [^>]*height="([\d.]+)"', svg)]
    if heights and (smallest := min(heights) / max(heights)) < _DEEP:
        size = LEAST_PIXELS / smallest / 1.1  # a formula is a tenth larger than its text
        svg = svg.replace('style="', f'style="font-size:max(1em,{size:.1f}px);', 1)
    return f'<span class="wide"><span>{svg}</span></span>' if float(formula[1]) > _WIDE else svg
