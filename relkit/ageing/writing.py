"""How the workings of a lifetime write functions, integrals and formulas with numbers put in."""

from collections.abc import Mapping

import sympy

from relkit.ageing.pieces import Stretch, stretches
from relkit.messages import say
from relkit.working.terms import Term, named, product, term, total, written
from relkit.working.typeset import plain, rising, t
from relkit.working.values import Value

LONGEST = 150  # operations in a formula that is still worth working through for a reader


def function(name: str, at: Value = t) -> Term:
    """Such as f(t) or R(20)."""
    return named(name, of=named(at) if isinstance(at, str) else at)


def integral(of: Term, variable: str, start: Value, end: Value) -> Term:
    low, high = term(start), term(end)
    of = of.bound(1)  # a sum goes in brackets
    text = say(
        "integral of {formula} from {start} to {end}",
        formula=of.text,
        start=low.text,
        end=high.text,
    )
    return written(rf"\int_{{{low.latex}}}^{{{high.latex}}} {of.latex}\,d{variable}", text)


def between(primitive: Value, start: Value, end: Value) -> Term:
    """An antiderivative in square brackets, with its limits."""
    inner, low, high = term(primitive), term(start), term(end)
    text = say(
        "[{formula}] from {start} to {end}", formula=inner.text, start=low.text, end=high.text
    )
    return written(rf"\left[{inner.latex}\right]_{{{low.latex}}}^{{{high.latex}}}", text)


def span_of(piece: Stretch) -> str:
    start, end = (plain(x if x.is_Integer else x.evalf()) for x in piece[:2])
    return f"t ≥ {start}" if piece.end is sympy.oo else f"{start} ≤ t < {end}"


def readable(value: Value) -> Value:
    """A number that is to go into a formula: a fraction stays, and exp(−1/5) becomes a decimal."""
    is_long = isinstance(value, sympy.Expr) and value.is_number and not value.is_Rational
    return float(value) if is_long else value


def put_time(formula: Value | None, time: Value) -> list[Term]:
    """The piece that holds at this time with the time written in it, as a side of an equation."""
    if formula is None or sympy.count_ops(formula) > LONGEST:
        return []
    for piece in stretches(formula) or ():
        if sympy.And(piece.start <= time, time < piece.end) is sympy.true:
            return [put_in(piece.formula, {t: time})]
    return []


def put_in(formula: Value, values: Mapping[Value, Value]) -> Term:
    """A formula as it is written with these values in place of its symbols, not yet worked out."""
    if formula in values:
        return term(values[formula])
    if not formula.has(*values):
        return term(formula)
    if formula.is_Add or formula.could_extract_minus_sign():
        parts = rising(formula)
        signs = [-1 if part.could_extract_minus_sign() else 1 for part in parts]
        return total([put_in(x * s, values) for x, s in zip(parts, signs, strict=True)], signs)
    top, bottom = sympy.fraction(formula, exact=True)
    if bottom != 1 and not formula.has(sympy.exp):
        return put_in(top, values) / put_in(bottom, values)
    if formula.is_Mul:
        return product(put_in(factor, values) for factor in formula.as_ordered_factors())
    if formula.is_Pow:
        return unvalued(put_in(formula.base, values)) ** unvalued(put_in(formula.exp, values))
    if isinstance(formula, sympy.exp):
        power = put_in(formula.exp, values)
        return written(f"e^{{{power.latex}}}", f"exp({power.text})", sympy.Dummy())
    if isinstance(formula, sympy.Function) and len(formula.args) == 1:
        name = "ln" if isinstance(formula, sympy.log) else type(formula).__name__
        return unvalued(named(name, of=put_in(formula.args[0], values)))
    return term(formula.xreplace({x: sympy.sympify(term(v).value) for x, v in values.items()}))


def unvalued(shown: Term) -> Term:
    """Only the writing is wanted, and a power's value might overflow."""
    return Term(sympy.Dummy(), shown.pieces, shown.binding)
