"""A lecturer's words in format 2, with a student's data in place of each {name}."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from relkit.errors import RelkitError, suggestion
from relkit.messages import say, say_as
from relkit.working.prose import PIECE, Prose
from relkit.working.text import in_math, number
from relkit.working.typeset import latex_number

_NAME = r"[^\W\d]\w*"
# In a formula, the braces after these hold a label, and those after the others may be LaTeX's.
_LABEL = r"(?:_|\\(?:text\w*|math\w+|operatorname|begin|end|hat|bar|tilde|overline))\s*$"
_ARGUMENT = r"(?:[}\]^]|\\(?!cdot|times|approx|[lg]eq?\b)[A-Za-z]+)\s*$"


def filled(text: str, data: Mapping[str, Any]) -> Prose:
    """Only the files that come with relkit have translations. Any other text stays as it is."""

    def shown(name: str, is_maths: bool) -> str:
        if name not in data:
            unknown = say(
                "{name!r} is in braces, but it is not a datum. To show braces, double them.",
                name=name,
            )
            raise RelkitError(f"{unknown} {suggestion(name, data)}")
        if isinstance(value := data[name], str):
            return in_math(value) if is_maths else value.replace("$", r"\$")
        return latex_number(number(value, 12)) if is_maths else number(value, 12)

    return Prose(_replaced(say_as("exercise file", text), data, shown))


def names_shown(text: str, known: Mapping[str, Any]) -> set[str]:
    """The names in braces, known or not."""
    found: list[str] = []

    def note(name: str, _: bool) -> str:
        found.append(name)
        return ""

    _replaced(text, known, note)
    return set(found)


def _replaced(text: str, known: Mapping[str, Any], shown: Callable[[str, bool], str]) -> str:
    def in_words(found: re.Match[str]) -> str:
        return found[1] or shown(found[2], False)

    def in_maths(found: re.Match[str]) -> str:
        name, before = found[1], found.string[max(0, found.start() - 20) : found.start()]
        may_be_latex = re.search(_ARGUMENT, before)
        is_letter = len(name) == 1 and (may_be_latex or name not in known)
        if is_letter or re.search(_LABEL, before) or (may_be_latex and name not in known):
            return found[0]
        return "{" + shown(name, True) + "}"

    parts, reached = [], 0
    for start, end in [*(x.span() for x in PIECE.finditer(text)), (len(text), len(text))]:
        parts.append(
            re.sub(rf"\{{(\{{[^{{}}]*\}})\}}|\{{({_NAME})\}}", in_words, text[reached:start])
        )
        parts.append(re.sub(rf"(?<!\\)\{{({_NAME})\}}", in_maths, text[start:end]))
        reached = end
    return "".join(parts)
