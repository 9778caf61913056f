"""Names and numbers as text, and users' text made safe for Markdown and LaTeX."""

import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from relkit.messages import decimal_sign, local_digits
from relkit.working.prose import Prose

_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_ORDINARY = {raised: plain for plain, raised in _SUPERSCRIPTS.items()}

# Signs that LaTeX's text mode lacks or owns. These spellings also suit MathJax and ziamath.
_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{"\\": r"\backslash", "^": r"\wedge", "~": r"\sim", "|": r"\vert", "<": "<", ">": ">"},
    **{"−": "-", "·": r"\cdot", "×": r"\times", "≤": r"\le", "≥": r"\ge", "≈": r"\approx"},
    **{"→": r"\to", "∞": r"\infty", "∂": r"\partial", "±": r"\pm", "✓": r"\surd"},
    **{"ε": r"\varepsilon", "λ": r"\lambda", "μ": r"\mu", "σ": r"\sigma", "τ": r"\tau"},
    **{"δ": r"\delta", "α": r"\alpha", "β": r"\beta", "π": r"\pi", "ρ": r"\rho"},
    **{"Φ": r"\Phi", "Σ": r"\Sigma", "Π": r"\Pi", "η": r"\eta", "χ": r"\chi"},
}
_SIGN = re.compile("([" + re.escape("".join(_SIGNS)) + "]|[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)")
_SPACE = re.compile(r"[^\S\xa0]")  # the no-break space holds a number's thousands together


@lru_cache(4096)
def by_name(name: str) -> tuple[tuple[str | int, ...], str]:
    """A sort key under which A2 comes before A10."""
    parts = re.split("([0-9]{1,100})", name)
    return tuple(int(part) if i % 2 else part for i, part in enumerate(parts)), name


def listing(names: Iterable[str]) -> str:
    return ", ".join(sorted(names, key=by_name))


def braces(names: Iterable[str]) -> str:
    return "{" + listing(names) + "}"


def superscript(power: object) -> str:
    return str(power).translate(_SUPERSCRIPTS)


def lowered(text: str, write: Callable[[str], str]) -> str:
    """Text with each run of superscripts replaced by `write(its plain digits)`."""
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: write(run[0].translate(_ORDINARY)), text)


def number(value: float, digits: int = 6) -> str:
    """A number to so many significant digits, and more near 1: 0.99999999 is never shown as 1.

    >>> number(0.97848), number(0.99999999), number(1e-18)
    ('0.97848', '0.99999999', '1·10⁻¹⁸')
    """
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    # Within a few roundings of 1, the gap is the arithmetic's and not the system's.
    if 1e-15 < 1 - value < 0.01:
        digits = min(15, max(digits, 3 - math.ceil(math.log10(1 - value))))
    elif 1 <= abs(value) < 1e12:
        digits = max(digits, len(str(round(abs(value)))))
    mantissa, _, power = f"{value + 0.0:.{digits}g}".partition("e")
    return local_digits(mantissa).replace("-", "−") + (
        f"·10{superscript(int(power))}" if power else ""
    )


def list_sign() -> str:
    """What parts written numbers: a semicolon where the comma is the decimal sign."""
    return "; " if decimal_sign() == "," else ", "


def in_a_row(written: Iterable[str]) -> str:
    return list_sign().join(written)


def _sign(sign: str) -> str:
    if sign in _SIGNS:
        return "{" + _SIGNS[sign] + "}"
    return "{}^{" + sign.translate(_ORDINARY) + "}"


def in_math(text: str) -> str:
    """Text for use inside a formula."""
    parts = _SIGN.split(_SPACE.sub(" ", text))
    return "".join(_sign(p) if i % 2 else rf"\text{{{p}}}" for i, p in enumerate(parts) if p)


def typed_math(latex: str) -> str:
    """A formula of some Prose, in the spelling that LaTeX, MathJax and ziamath all take."""

    def spelt(found: re.Match[str]) -> str:
        sign = found[0]
        if found["words"] is not None:
            return "{" + in_math(re.sub(r"\\(\W)", r"\1", found["words"])) + "}"
        if sign == ",":
            return "{,}" if decimal_sign() == "," else sign
        if sign in "<>]":  # Markdown finds no tag or link here
            return sign + " "
        return _sign(sign) if sign == "%" or (not sign.isascii() and _SIGN.match(sign)) else sign

    words = r"\\text(?:rm|it|bf)?\{(?P<words>(?:\\\W|[^{}\\])*)\}"
    return re.sub(rf"{words}|\\.|(?<=\d),(?=\d)|\](?=\()|{_SIGN.pattern}", spelt, latex).strip()


def in_latex(text: str) -> str:
    """Text for a LaTeX paragraph or table cell."""
    if isinstance(text, Prose):
        return text.written(in_latex, _between_dollars, r"\leavevmode\newline ")
    parts = _SIGN.split(_SPACE.sub(" ", text))
    escaped = "".join(f"${_sign(p)}$" if i % 2 else p for i, p in enumerate(parts))
    return re.sub(r"[\[\]*]|-(?=-)", r"{\g<0>}", escaped)


def _between_dollars(latex: str, is_apart: bool) -> str:
    dollars = "$$" if is_apart else "$"
    return dollars + typed_math(latex) + dollars


def in_markdown(text: str) -> str:
    """Text for a Markdown paragraph or table cell."""
    if isinstance(text, Prose):
        return text.written(in_markdown, _between_dollars, "<br>")
    text = _SPACE.sub(" ", text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    text = re.sub(r"[\\`*_\[\]|~#$]|^[-+](?= )", r"\\\g<0>", text)
    # MathJax reads the page after Markdown has, and pairs delimiters only within one element.
    return re.sub(r"\\[\\$]", r"<span>\g<0></span>", text)
