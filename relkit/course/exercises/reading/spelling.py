"""One spelling for each sign, whatever keyboard, editor or LaTeX the text came from."""

import re
import unicodedata

from relkit.working.text import lowered

# In plain quotes Python takes the start of \frac or \times for a control character.
_SWALLOWED = {
    "\f": r"\\f",
    "\t(?=imes|ext|frac|au)": r"\\t",
    "\r(?=ight)": r"\\r",
    "\x08": r"\\b",
    "\a": r"\\a",
}
_LOOK_ALIKES = ("<wide>", "<narrow>", "<small>", "<font>", "<noBreak>")
_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_SPELLINGS = {
    r"\*\*": "^",
    r"\\(?:cdot|times)": "*",
    r"\\(?:left|right|[,;! ])|\$": " ",
    r"\{,\}": ",",
    r"_\{(\w+)\}": r"_\1",
    r"\\?lambda": "λ",
    r"\\mu|µ": "μ",
    r"\\tau": "τ",
    r"\\(?=exp|ln|log|sqrt|%)": "",
    r"log_?2(?=\s*\()": "log₂",
    r"log_?10(?=\s*\()": "log₁₀",
    "√": "sqrt",
}


def with_backslashes(text: str) -> str:
    for control, meant in _SWALLOWED.items():
        text = re.sub(control, meant, text)
    return text


def ordinary(text: str) -> str:
    """Without invisible characters, and with ordinary ones for those that only look the same."""
    return text if text.isascii() else "".join(map(_ordinary, text))


def _ordinary(sign: str) -> str:
    if unicodedata.category(sign) == "Cf":
        return ""
    is_look_alike = unicodedata.decomposition(sign).startswith(_LOOK_ALIKES)
    return unicodedata.normalize("NFKC", sign) if is_look_alike or sign.isspace() else sign


def respelled(text: str) -> str:
    """Powers, fractions and LaTeX as they are typed on one line. Capitals stay capitals."""
    text = lowered(ordinary(text), lambda power: f"^({power})")
    fractions = 1
    while fractions:
        text, fractions = re.subn(rf"\\[dt]?frac\s*{_GROUP}\s*{_GROUP}", r"((\1)/(\2))", text)
    for spelling, sign in _SPELLINGS.items():
        text = re.sub(spelling, sign, text, flags=re.I)
    return text
