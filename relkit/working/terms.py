"""Arithmetic that remembers how it was written, so that a value and its working cannot disagree.

>>> (1 - product([1 - term(0.9)] * 2)).text
'1 − (1 − 0.9)²'
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import sympy

from relkit.messages import cache_by_language, say
from relkit.working import typeset
from relkit.working.symbols import letter, with_letter
from relkit.working.text import in_math, number, superscript
from relkit.working.values import Value, add, multiply, ratio

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_MOST_TERMS = 300  # a longer sum is of no use to a reader, and slow to typeset
LINE = 72  # characters of plain text


class Piece(NamedTuple):
    """A stretch of a formula within which a line may not break."""

    latex: str
    text: str

    def after(self, latex: str, text: str) -> "Piece":
        return Piece(latex + self.latex, text + self.text)


def joined(pieces: Iterable[Piece]) -> Piece:
    pieces = list(pieces)
    return Piece("".join([p.latex for p in pieces]), "".join([p.text for p in pieces]))


@dataclass(frozen=True, eq=False)
class Term:
    value: Value
    pieces: tuple[Piece, ...]
    binding: int = _ATOM

    @property
    def latex(self) -> str:
        return "".join([piece.latex for piece in self.pieces])

    @property
    def text(self) -> str:
        return "".join([piece.text for piece in self.pieces])

    @property
    def key(self) -> object:
        """The same for terms that both look and are alike."""
        return self.text, self.value.tobytes() if isinstance(self.value, np.ndarray) else self.value

    def bound(self, binding: int) -> "Term":
        """This term, in brackets if it would otherwise come apart."""
        if self.binding >= binding:
            return self
        left, right = "[]" if "(" in self.text and "[" not in self.text else "()"
        if len(self.text) <= LINE - 12:
            whole = Piece(rf"\left{left}{self.latex}\right{right}", left + self.text + right)
            return Term(self.value, (whole,))
        return Term(self.value, led(left, left, (*self.pieces, Piece(right, right))))

    def __add__(self, other: Any) -> "Term":
        return total([self, other])

    def __sub__(self, other: Any) -> "Term":
        return total([self, other], [1, -1])

    def __rsub__(self, other: Any) -> "Term":
        return total([other, self], [1, -1])

    def __mul__(self, other: Any) -> "Term":
        return product([self, other])

    def __truediv__(self, other: Any) -> "Term":
        other = term(other)
        below = other.bound(_ATOM if "/" in other.text else _POWER)  # sympy's 1/x is a power
        above = self.bound(_ATOM if "/" in self.text else _PRODUCT)
        text = f"{above.text}/{below.text}"
        piece = Piece(rf"\frac{{{self.latex}}}{{{other.latex}}}", text)
        return Term(ratio(self.value, other.value), (piece,), _PRODUCT)

    def __pow__(self, other: Any) -> "Term":
        base, power = self.bound(_ATOM), term(other)
        if power.text == "1" or _is_one(self):
            return self
        raised = "^" + power.bound(_ATOM).text
        raised = superscript(power.text) if power.text.isdigit() else typeset.clear_powers(raised)
        last = joined([base.pieces[-1], Piece(f"^{{{power.latex}}}", raised)])
        return Term(self.value**power.value, (*base.pieces[:-1], last), _POWER)


def led(latex: str, text: str, pieces: tuple[Piece, ...]) -> tuple[Piece, ...]:
    return (pieces[0].after(latex, text), *pieces[1:])


def term(value: Value, digits: int = 6) -> Term:
    """A value, written as itself. A fraction too long to read is written as a decimal."""
    if isinstance(value, Term):
        return value
    if isinstance(value, np.ndarray) and value.size != 1:
        ends = f"[{number(value.flat[0])} … {number(value.flat[-1])}]" if value.size else "[]"
        return Term(value, (Piece(in_math(ends), ends),))
    if isinstance(value, sympy.Basic) and not (value.is_Rational and value.q > 10**5):
        return _expression(value)
    plain = value if isinstance(value, int | float) else np.asarray(value, float).item()
    return Term(value, *_number(plain, digits))


@cache_by_language(4096)
def _number(value: float, digits: int) -> tuple[tuple[Piece], int]:
    text = str(value) if isinstance(value, int) else number(float(value), digits)
    binding = _SUM if text[0] in "−-" else _PRODUCT if "·" in text else _ATOM
    return (Piece(typeset.latex_number(text), text),), binding


@cache_by_language(4096)
def _expression(value: Any) -> Term:
    if value.is_Add and len(value.args) > _MOST_TERMS:
        rest = say("… ({count:,} terms in all)", count=len(value.args))
        return replace(total([*value.args[:4], written(in_math(rest), rest)]), value=value)
    if value.is_Add:
        parts = typeset.rising(value)
        signs = [-1 if part.could_extract_minus_sign() else 1 for part in parts]
        sizes = [_expression(part * sign) for part, sign in zip(parts, signs, strict=True)]
        return Term(value, _sum_pieces(sizes, signs), _SUM)
    if value.could_extract_minus_sign():
        binding = _SUM
    elif value.is_Mul or (value.is_Rational and not value.is_Integer):
        binding = _PRODUCT
    else:
        binding = _ATOM if value.is_Atom else _POWER
    return Term(value, (Piece(typeset.latex(value), typeset.plain(value)),), binding)


def named(name: str, value: Value = 0, of: object = None) -> Term:
    """A value written as a name, such as `R_s`, or with `of` as a function, such as K(S1)."""
    symbol = _expression(sympy.Symbol(name))
    if of is None:
        return replace(symbol, value=value)
    argument = Piece(in_math(of), of) if isinstance(of, str) else joined(term(of).pieces)
    tall = r"\frac" in argument.latex
    bracketed = rf"\left({argument.latex}\right)" if tall else f"({argument.latex})"
    return written(symbol.latex + bracketed, f"{symbol.text}({argument.text})", value)


def written(latex: str, text: str, value: Value = 0) -> Term:
    """A term in LaTeX of our own. Never pass it a user's text."""
    return Term(value, (Piece(latex, text),))


def in_time(latex: str, text: str) -> Term:
    """As `written`, for a formula with R(t) in it, which takes the reliability's letter."""
    return written(with_letter(latex, named(letter("reliability")).latex), with_letter(text))


def _sum_pieces(terms: list[Term], signs: list[int]) -> tuple[Piece, ...]:
    pieces: list[Piece] = []
    for each, sign in zip(terms, signs, strict=True):
        if sign < 0 or (pieces and each.text[0] in "−-"):
            each = each.bound(_PRODUCT)
        if pieces:
            lead = (" + ", " + ") if sign > 0 else (" - ", " − ")
        else:
            lead = ("", "") if sign > 0 else ("-", "−")
        pieces += led(*lead, each.pieces)
    return tuple(pieces)


def total(values: Iterable[Any], signs: Iterable[int] | None = None) -> Term:
    """A sum, each term with its sign."""
    terms = [term(value) for value in values] or [term(0)]
    signs = list(signs or ()) or [1] * len(terms)
    if signs == [1]:
        return terms[0]
    value = add(each.value * sign for each, sign in zip(terms, signs, strict=True))
    return Term(value, _sum_pieces(terms, signs), _SUM)


def product(values: Iterable[Any]) -> Term:
    """A product, with equal factors gathered into powers."""
    factors = [group[0] ** len(group) for group in equal_groups(values)]
    factors = [factor for factor in factors if not _is_one(factor)] or [term(1)]
    if len(factors) == 1:
        return factors[0]
    bound = [factor.bound(_PRODUCT) for factor in factors]
    pieces = list(bound[0].pieces)
    for before, factor in pairwise(bound):
        if factor.text[0].isdigit() or (before.text[0].isdigit() and not before.text.isdigit()):
            pieces += led(r" \cdot ", "·", factor.pieces)
        else:
            close = factor.text[0] in "([" or (before is bound[0] and before.text.isdigit())
            pieces += led(" ", "" if close else "·", factor.pieces)
    whole = joined(pieces)
    value = multiply(factor.value for factor in factors)
    return Term(value, (whole,) if len(whole.text) < 40 else tuple(pieces), _PRODUCT)


def _is_one(factor: Term) -> bool:
    return factor.text == "1" and isinstance(factor.value, int | sympy.Integer)


def gathered(values: Iterable[Any]) -> Term:
    """A sum, with equal terms gathered into multiples."""
    return total(product([len(g), g[0]]) if len(g) > 1 else g[0] for g in equal_groups(values))


def equal_groups(values: Iterable[Any]) -> list[list[Term]]:
    groups: dict[object, list[Term]] = {}
    for each in map(term, values):
        groups.setdefault(each.key, []).append(each)
    return list(groups.values())


def complement(p: Value) -> Term:
    """1 − p, written as Q for the symbol R, and as p for the symbol q."""
    if isinstance(p, sympy.Symbol) and (
        other := {"R": "Q", "q": "p"}.get(p.name.partition("_")[0])
    ):
        return named(other + p.name[1:], 1 - p)
    return term(1 - p)
