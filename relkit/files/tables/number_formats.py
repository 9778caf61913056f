"""What a spreadsheet's number format adds to the meaning of a number."""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[+-][0#]+|.', re.I | re.S)
_CONDITION = re.compile(r"\[([<>=]+) ?(-?[0-9]+\.?[0-9]*(?:e[+-]?[0-9]{1,3})?)\]", re.I)
_SIGNS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_DIGITS = ("0", "#", "?", "general")


class Shown(NamedTuple):
    value: str  # in full, and with % if it is a percentage
    name: str  # as it reads if it names something: 007, P1
    unit: str = ""
    is_scaled: bool = False  # shown in thousands or millions


def shown(number: float, number_format: str) -> Shown:
    plain = str(int(number)) if number == int(number) else repr(number)
    value = Decimal(plain)
    tokens = _section(value, number_format)
    if "%" in tokens:  # only a bare % multiplies what is shown by 100
        return Shown(f"{value * 100}%", plain)
    if not (digits := [i for i, token in enumerate(tokens) if token.lower() in _DIGITS]):
        return Shown(plain, plain)
    after = tokens[digits[-1] + 1 :]
    commas = re.search(r"[0#?](,*)(?:\.[0#?]*(,*))?$", "".join(t for t in tokens if t in "0#?.,"))
    thousands = len(commas[1] + (commas[2] or "")) if commas else 0
    literal = "".join(map(_literal, tokens))
    if "%" in literal.replace("％", "%"):
        return Shown(f"{value / 1000**thousands:f}%", plain)
    if thousands:
        return Shown(plain, plain, is_scaled=True)
    name = _filled(plain, tokens, digits) if plain.isdigit() and "." not in tokens else plain
    return Shown(plain, name, "‰" if "‰" in literal else "".join(map(_literal, after)).strip())


@lru_cache(256)
def _sections(number_format: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections[:3]  # a fourth is for text


def _section(value: Decimal, number_format: str) -> list[str]:
    """The first section whose condition holds: by default positive, negative, and then the rest."""
    sections = _sections(number_format)
    usual = [value > 0 or (value == 0 and len(sections) < 3), value < 0 or len(sections) < 3, True]
    for tokens, holds in zip(sections, usual, strict=False):
        if condition := next(filter(None, map(_CONDITION.fullmatch, tokens)), None):
            holds = any(_SIGNS[sign](value, Decimal(condition[2])) for sign in condition[1])
        if holds or (len(sections) == 1 and not condition):
            return tokens
    return []


def _literal(token: str) -> str:
    """The text that a token shows as it stands."""
    if token[0] in '"\\':
        return token[1:].removesuffix('"') if token[0] == '"' else token[1:]
    if token.startswith("[$"):  # a currency sign, which may be any text
        return token[2:-1].partition("-")[0]
    return "" if len(token) > 1 or token in "0#?.,@" else token


def _filled(whole: str, tokens: list[str], digits: list[int]) -> str:
    """A whole number's digits in their places, from the right."""
    if any(token[:2].lower() in ("e+", "e-", "/") for token in tokens):
        return whole
    parts = list(map(_literal, tokens))
    for at in reversed(digits):
        taken = whole if at == digits[0] else whole[-1:]  # the first place takes all that is left
        whole = whole.removesuffix(taken)
        parts[at] = taken or ("0" if tokens[at] == "0" else "")
    return " ".join("".join(parts).split())
