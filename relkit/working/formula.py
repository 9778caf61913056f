"""Equations, broken into lines that fit a page."""

from dataclasses import dataclass
from typing import Any

import sympy

from relkit.working.terms import LINE, Piece, Term, joined, led, named, term

_RELATIONS = {"": "", "=": "=", "≈": r"\approx", "≤": r"\le", "→": r"\to"}


@dataclass(frozen=True)
class Formula:
    """An equation broken into lines. All but the first are set in, under the first sign."""

    left: Piece
    lines: tuple[Piece, ...]

    @property
    def latex(self) -> str:
        if len(self.lines) == 1:
            return self.left.latex + self.lines[0].latex
        body = r" \\ ".join("&" + line.latex for line in self.lines)
        return rf"\begin{{aligned}}{self.left.latex} {body}\end{{aligned}}"

    def __str__(self) -> str:
        return self.left.text + ("\n" + " " * len(self.left.text)).join(x.text for x in self.lines)


def equation(left: str | Term, *sides: Any, relation: str = "=", digits: int = 6) -> Formula:
    """left = side = side …, without repeats. An exact number at the end gets its decimal too."""
    head = named(left) if isinstance(left, str) else left
    terms = [(relation, term(side, digits)) for side in sides]
    last = sides[-1]
    if isinstance(last, sympy.Expr) and last.is_number and last.is_finite and not last.is_Integer:
        decimal = term(float(last), digits)
        exact = last.is_Float or float(f"{float(last):.{digits}g}") == float(last)
        terms += [("=" if exact else "≈", decimal)] if relation == "=" else []

    lines: list[list[Piece]] = [[]]
    shown, room, broken = head.text, LINE - min(len(head.text), 24), False
    for sign, each in terms:
        same = each.text.replace("·", "") == shown.replace("·", "")
        if same and sign in "=≈" and lines[0]:
            continue
        if lines[-1] and (broken or len(joined(lines[-1]).text + each.text) + 3 > room):
            lines.append([])
        shown, broken = each.text, False
        for piece in led(f" {_RELATIONS[sign]} ", f" {sign} ", each.pieces):
            if len(so_far := joined(lines[-1]).text) > 12 and len(so_far + piece.text) > room:
                lines.append([Piece(r"\quad {}", "  ")])
                broken = True
            lines[-1].append(piece)
    return Formula(joined(head.pieces), tuple(joined(line) for line in lines))
