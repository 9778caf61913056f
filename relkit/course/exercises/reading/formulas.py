"""A typed formula as a Term, which has both its value and its typeset form.

sum       = product { ("+" | "-") product }
product   = adjoining { ("*" | "/") adjoining }
adjoining = power { power }
power     = [ "+" | "-" ] atom [ "^" power ]
atom      = number [ "%" ] | name | function atom | "(" sum ")"
"""

import re
from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np

from relkit.errors import RelkitError
from relkit.messages import local_digits, say
from relkit.working.terms import Term, product, total, written
from relkit.working.text import in_math, lowered
from relkit.working.typeset import latex_number

_NUMBER = r"[0-9]*\.?[0-9]+(?:e[+-]?[0-9]+(?![0-9.t]))?"
_FUNCTIONS = {
    "exp": np.exp,
    "ln": np.log,
    "log": np.log,
    "log₂": np.log2,
    "log₁₀": np.log10,
    "sqrt": np.sqrt,
}
_SIGNS = str.maketrans("−–—‐‑·×⋅∙•∗[]{},:÷⁄", "-----******()().///")
_SPELLINGS = {
    r"\*\*": "^",
    r"\\(?:cdot|times)": "*",
    r"\\(?:left|right|[,;! ])|\$": " ",
    r"\{,\}": ",",
    r"\\?lambda": "λ",
    r"\\(?=exp|ln|log|sqrt|%)": "",
    r"log_?2(?=\s*\()": "log₂",
    r"log_?10(?=\s*\()": "log₁₀",
    "√": "sqrt",
}
_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_DEEPEST = 40


class Unreadable(RelkitError):
    """What stopped the reading. `word` is the unknown name, if that was the cause."""

    def __init__(self, message: str, word: str = "") -> None:
        super().__init__(message)
        self.word = word


def respelled(text: str) -> str:
    """Lower case, with one spelling for each sign."""
    text = lowered(text, lambda power: f"^({power})").lower()
    text = re.sub(rf"\\[dt]?frac\s*{_GROUP}\s*{_GROUP}", r"((\1)/(\2))", text)
    for spelling, sign in _SPELLINGS.items():
        text = re.sub(spelling, sign, text)
    return text


def read_formula(text: str, variables: Mapping[str, Any]) -> Term:
    """A formula such as "2R^2 + 2R³" or "1 - 0,02", at these values of its variables."""
    parser = _Parser(respelled(text).translate(_SIGNS), variables)
    with np.errstate(all="ignore"):
        whole = parser.sum(0)
    if parser.tokens:
        parser.fail()
    return whole


def literal(digits: str) -> Term:
    """A number with all the digits that were typed."""
    mantissa, _, power = digits.partition("e")
    text = local_digits(mantissa)
    shown = written(latex_number(text), text, np.float64(digits))
    if not power:
        return shown
    both = shown * written("10", "10") ** written(power, power)
    return Term(shown.value, both.pieces, both.binding)


class _Parser:
    def __init__(self, text: str, variables: Mapping[str, Any]) -> None:
        self.names = {"e": written("e", "e", np.float64(np.e))}
        for name, value in variables.items():
            shown = name if len(name) == 1 and name.isascii() else in_math(name)
            self.names[respelled(name)] = written(shown, name, np.asarray(value, float)[()])
        words = sorted([*self.names, *_FUNCTIONS], key=len, reverse=True)
        token = "|".join([_NUMBER, *map(re.escape, words), r"\S"])
        self.text, self.tokens = text, list(re.finditer(token, text))[::-1]

    @property
    def next(self) -> str:
        return self.tokens[-1][0] if self.tokens else ""

    def take(self, *wanted: str) -> str:
        return self.tokens.pop()[0] if self.next in wanted else ""

    def fail(self) -> NoReturn:
        if not self.tokens:
            raise Unreadable(say("It ends too soon, or a bracket is not closed."))
        at = self.tokens[-1].start()
        for word in re.finditer(r"[^\W\d]\w*", self.text):
            if word.start() <= at < word.end():
                raise Unreadable(say('"{word}" has no meaning here.', word=word[0]), word[0])
        raise Unreadable(say('"{sign}" is out of place.', sign=self.next))

    def sum(self, depth: int) -> Term:
        terms, signs = [self.product(depth)], [1]
        while sign := self.take("+", "-"):
            terms.append(self.product(depth))
            signs.append(1 if sign == "+" else -1)
        return total(terms, signs)

    def product(self, depth: int) -> Term:
        value = self.adjoining(depth)
        while sign := self.take("*", "x", "/"):
            value = value / self.adjoining(depth) if sign == "/" else value * self.adjoining(depth)
        return value

    def adjoining(self, depth: int) -> Term:
        """Factors side by side, as in 2R(1 − R)."""
        factors = [self.power(depth)]
        while self.next in ("(", *self.names, *_FUNCTIONS):
            factors.append(self.power(depth))
        return product(factors)

    def power(self, depth: int) -> Term:
        if depth > _DEEPEST:
            raise Unreadable(say("It is nested too deeply."))
        if sign := self.take("+", "-"):
            return total([self.power(depth + 1)], [1 if sign == "+" else -1])
        is_e = self.next == "e"
        base = self.atom(depth + 1)
        if not self.take("^"):
            return base
        # Whoever types e^-0.05t means the t to be in the exponent.
        loose = is_e and self.next != "("
        return base ** (self.adjoining if loose else self.power)(depth + 1)

    def atom(self, depth: int) -> Term:
        if self.take("("):
            inner = self.sum(depth)
            return inner if self.take(")") else self.fail()
        if name := self.take(*self.names):
            return self.names[name]
        if name := self.take(*_FUNCTIONS):
            inner = self.atom(depth + 1)
            text = "ln" if name == "log" else name
            head = in_math(text).replace("₂}", "}_2").replace("₁₀}", "}_{10}")
            latex = rf"{head}\left({inner.latex}\right)"
            return written(latex, f"{text}({inner.text})", _FUNCTIONS[name](inner.value))
        if re.fullmatch(_NUMBER, self.next):
            number = literal(self.tokens.pop()[0])
            if self.take("%"):
                return written(number.latex + r"\%", number.text + "%", number.value / 100)
            return number
        self.fail()
