"""sympy expressions as LaTeX and as plain text, with polynomials in rising powers."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from relkit.messages import decimal_sign, say_as
from relkit.working.text import in_math, list_sign, lowered, number, superscript

R, Q = sympy.symbols("R Q")
t = sympy.Symbol("t", nonnegative=True)
_ = R + Q  # sympy loads more of itself at its first sum; let that be now, not in the first answer

_GREEK = {"lambda": "λ", "mu": "μ", "sigma": "σ", "tau": "τ", "delta": "δ", "epsilon": "ε"}
_GREEK |= {"alpha": "α", "beta": "β", "rho": "ρ", "pi": "π", "Phi": "Φ", "Sigma": "Σ"}
# Plain text is tidied by replacing these signs, which inside a name must stay.
_KEPT, _STAND_INS = "*-,^", "\ue000\ue001\ue002\ue003"
_HIDE, _REVEAL = str.maketrans(_KEPT, _STAND_INS), str.maketrans(_STAND_INS, _KEPT)


class _Named(sympy.Symbol):
    """A symbol whose subscript sympy's own LaTeX printer would take for markup."""

    def _latex(self, printer: Any) -> str:
        return _symbol(self.name)


def indexed(letter: str, name: object, **assumptions: bool) -> sympy.Symbol:
    """The symbol that is written as `letter` with an element's name below it."""
    kind = sympy.Symbol if re.fullmatch("[A-Za-z0-9]+", str(name)) else _Named
    return kind(f"{letter}_{name}", **assumptions)


def _symbol(name: str) -> str:
    letter, _, below = name.partition("_")
    if re.fullmatch("[α-ωΑ-Ω]", letter):  # pdfLaTeX knows these only by name
        name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
        letter = name.lower() if letter.islower() else name.title()
    is_math = re.fullmatch(r"[^\WÀ-ž]+", letter)  # LaTeX has accented letters only in text
    head = sympy.latex(sympy.Symbol(letter)) if is_math else in_math(letter)
    if len(letter) > 1 and letter.isalpha() and (head == letter or letter.isupper()):
        head = in_math(letter)  # in italics, MTTF would be a product
    head = r"\varepsilon" if letter == "epsilon" else head
    if not below:
        return head
    return f"{head}_{{{below if re.fullmatch('[A-Za-z]?[0-9]*', below) else in_math(below)}}}"


def _degree(term: Any) -> float:
    if term.is_Symbol:
        return 1
    if term.is_Pow and term.exp.is_Number:
        return _degree(term.base) * float(term.exp)
    if isinstance(term, sympy.exp):
        return sum(abs(float(part.as_coeff_Mul()[0])) for part in sympy.Add.make_args(term.exp))
    degrees = [_degree(part) for part in term.args]
    return sum(degrees) if term.is_Mul else max(degrees, default=0)


def rising(expression: Any) -> list[Any]:
    """The terms of a sum, lowest power first; but a − b rather than −b + a."""
    terms = sorted(expression.as_ordered_terms(), key=_degree)
    return sorted(terms, key=lambda term: len(terms) == 2 and term.could_extract_minus_sign())


def latex_number(text: str) -> str:
    """The LaTeX for what `number` wrote."""
    signs = str.maketrans({"−": "-", "∞": r"\infty", "·": r" \cdot ", ",": "{,}"})
    return lowered(text.translate(signs), lambda power: f"^{{{power}}}")


def clear_powers(text: str) -> str:
    """Plain text with t^(1,5) for t^1,5, which would read as two things."""
    return re.sub(r"\^(\d+,\d+)", r"^(\1)", text)


def _ends_in_t(condition: Any) -> bool:
    """sympy turns t < a round, into a > t."""
    return bool(condition.is_Relational and condition.rhs == t)


def _cases(expr: Any, write: Callable[[Any], str]) -> list[tuple[str, str, str]]:
    """A Piecewise's values, each with a word and its condition."""
    # Translators: "for" stands between a formula and its condition, as in "1 for x < 0".
    when, otherwise = say_as("formula", "for"), say_as("formula", "otherwise")
    return [
        (write(value), otherwise, "")
        if holds is sympy.true
        else (write(value), when, write(holds.reversed if _ends_in_t(holds) else holds))
        for value, holds in expr.args
    ]


class _Latex(LatexPrinter):
    def _as_ordered_terms(self, expr: Any, order: Any = None) -> list[Any]:
        return rising(expr)

    def _print_Symbol(self, expr: Any, style: str = "plain") -> str:
        return _symbol(expr.name)

    def _print_Float(self, expr: Any) -> str:
        return latex_number(number(float(expr)))

    def _print_ExpBase(self, expr: Any, exp: str | None = None) -> str:
        # A fraction within an exponent is too small to read.
        top, bottom = sympy.fraction(expr.args[0])
        flat = bottom.is_Atom and bottom != 1 and not top.is_Add
        power = f"{self._print(top)}/{self._print(bottom)}" if flat else self._print(expr.args[0])
        return self._do_exponent(f"e^{{{power}}}", exp)

    def _print_Piecewise(self, expr: Any) -> str:
        rows = (
            f"{value} & {in_math(word)}" + rf"\: {condition}" * bool(condition)
            for value, word, condition in _cases(expr, self._print)
        )
        return r"\begin{cases} " + r" \\".join(rows) + r" \end{cases}"


class _Plain(StrPrinter):
    def _as_ordered_terms(self, expr: Any, order: Any = None) -> list[Any]:
        return rising(expr)

    def _print_Symbol(self, expr: Any) -> str:
        letter, bar, below = expr.name.partition("_")
        return str(_GREEK.get(letter, letter) + bar + below).translate(_HIDE)

    def _print_Float(self, expr: Any) -> str:
        return number(float(expr)).replace("−", "-")

    def _print_Infinity(self, expr: Any) -> str:
        return "∞"

    def _print_Relational(self, expr: Any) -> str:
        return str(super()._print_Relational(expr)).replace("<=", "≤").replace(">=", "≥")

    def _print_Piecewise(self, expr: Any) -> str:
        return "{" + "; ".join(" ".join(case).strip() for case in _cases(expr, self._print)) + "}"


def latex(expression: Any) -> str:
    text = str(_Latex({"ln_notation": True}).doprint(expression))
    if decimal_sign() != ",":
        return text
    # Semicolons then part a function's arguments. Names, decimals and thin spaces stay.
    return re.sub(r"(\\text\{[^{}]*\}|\{,\}|\\,)|,", lambda found: found[1] or ";", text)


def plain(expression: Any) -> str:
    """
    >>> plain(2 * R**5 - 5 * R**4 + 2 * R**3 + 2 * R**2)
    '2R² + 2R³ − 5R⁴ + 2R⁵'
    """
    text = str(_Plain().doprint(expression))
    text = re.sub(r"\*\*(\d+)(?![\d.]|,\d)", lambda power: superscript(power[1]), text)
    text = clear_powers(text.replace("**", "^")).replace(", ", list_sign())
    text = re.sub(r"(?<![\w.])([\d.]+(?:,\d+)?)\*(?=[^\W\d]\b|[RQ]|\()", r"\1", text)
    return text.replace("*", "·").replace("-", "−").replace("log(", "ln(").translate(_REVEAL)
