"""Answers as students type them. A formula is worked out by our own parser, and never run."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from relkit.errors import RelkitError
from relkit.working.text import braces, lowered

LONGEST = 1000
_TOKEN = re.compile(r"[0-9]*\.?[0-9]+(?:e[+-]?[0-9]+(?![0-9.t]))?|exp|ln|log|sqrt|\S")
_FUNCTIONS = {"exp": np.exp, "ln": np.log, "log": np.log, "sqrt": np.sqrt}
_SPELLINGS = str.maketrans("−–·×⋅[]{},:", "--***()()./")


def as_text(answer: Any, *more: Any) -> str:
    """Any answer as the text that is recorded for it. Without quotes, 0,978 comes in two parts."""
    if more:
        return ",".join(map(as_text, (answer, *more)))
    if answer is None or answer is Ellipsis:
        return ""
    if isinstance(answer, str) or not isinstance(answer, Iterable):
        return str(answer).strip()
    groups = [x if isinstance(x, Iterable) and not isinstance(x, str) else [x] for x in answer]
    texts = [braces(map(str, group)) for group in groups]
    return ", ".join(sorted(texts) if isinstance(answer, set | frozenset) else texts)


def read_sets(text: str) -> list[frozenset[str]]:
    """Sets of one-character names: "AB, CD", "{A, B}, {C, D}", "a b; c d" or "AB CD"."""
    labels = r"\w+\s*[=:]|\b\d+[.)]\s*(?=[A-Z{])|\b(?:AND|ORAZ)\b"  # P1 = …, 1. … and …
    text = re.sub(labels, ",", re.sub(r"\s*[-–&*·→]\s*", "", text.upper()))
    groups = [part for part in re.split(r"[][(){};|+\n]", text) if re.search(r"\w", part)]
    if len(groups) == 1 and any(len(re.findall(r"\w", part)) > 1 for part in text.split(",")):
        groups = text.split(",")
    sets: list[frozenset[str]] = []
    for words in filter(None, (re.findall(r"\w+", group) for group in groups)):
        sets += map(frozenset, words) if max(map(len, words)) > 1 else [frozenset(words)]
    return sets


def read_formula(text: str, variables: Mapping[str, Any]) -> Any:
    """The value of a formula such as "2R^2 + 2R³" or "0,978", for the variables' values."""
    text = lowered(text.rpartition("=")[2], lambda power: f"^({power})").lower()
    reader = _Reader(_TOKEN.findall(text.replace("**", "^").translate(_SPELLINGS)), variables)
    with np.errstate(all="ignore"):
        value = reader.sum(0)
    if reader.tokens:
        reader.fail()
    return value


class _Reader:
    def __init__(self, tokens: list[str], variables: Mapping[str, Any]) -> None:
        self.tokens, self.names = tokens[::-1], {"e": np.float64(np.e), **variables}

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else ""

    def fail(self) -> Any:
        found = f"{self.tokens[-1]!r} is out of place" if self.tokens else "it ends too soon"
        letters = ", ".join(
            name.replace("r", "R").replace("q", "Q") for name in self.names if name != "e"
        )
        example = (
            f"a formula in {letters}, with ^ for powers" if letters else "a number, such as 0.978"
        )
        raise RelkitError(f"I cannot read that: {found}. Write {example}.")

    def sum(self, depth: int) -> Any:
        value = self.product(depth)
        while sign := self.take("+", "-"):
            value = value + self.product(depth) * (1 if sign == "+" else -1)
        return value

    def product(self, depth: int) -> Any:
        value = self.adjoining(depth)
        while sign := self.take("*", "/"):
            value = value * self.adjoining(depth) if sign == "*" else value / self.adjoining(depth)
        return value

    def adjoining(self, depth: int) -> Any:
        """Factors side by side, as in 2R(1 − R)."""
        value = self.power(depth)
        while self.tokens and self.tokens[-1] in ("(", *self.names, *_FUNCTIONS):
            value = value * self.power(depth)
        return value

    def power(self, depth: int) -> Any:
        if depth > 40:
            raise RelkitError("I cannot read that: it is nested too deeply.")
        if sign := self.take("+", "-"):
            return self.power(depth + 1) * (1 if sign == "+" else -1)
        is_e = self.tokens[-1:] == ["e"]
        value = self.atom(depth + 1)
        if not self.take("^"):
            return value
        # Whoever types e^-0.05t means the t to be in the exponent.
        loose = is_e and self.tokens[-1:] != ["("]
        return value ** (self.adjoining if loose else self.power)(depth + 1)

    def atom(self, depth: int) -> Any:
        if self.take("("):
            value = self.sum(depth)
            return value if self.take(")") else self.fail()
        if name := self.take(*self.names, *_FUNCTIONS):
            return (
                self.names[name] if name in self.names else _FUNCTIONS[name](self.atom(depth + 1))
            )
        if self.tokens and self.tokens[-1][-1] in "0123456789":
            return np.float64(self.tokens.pop()) / (100 if self.take("%") else 1)
        return self.fail()
