"""A formula in t as smooth pieces, each with its stretch of time."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import sympy

from relkit.ageing import numerics
from relkit.ageing.closed_forms import KINKS, as_positive
from relkit.ageing.tails import NoLimit, sign
from relkit.working.typeset import t
from relkit.working.values import Value


class Stretch(NamedTuple):
    start: Value
    end: Value
    formula: Value  # NaN where a Piecewise says nothing

    @property
    def inside(self) -> Value:
        return 2 * self.start + 1 if self.end is sympy.oo else (self.start + self.end) / 2


@lru_cache(128, typed=True)
def stretches(formula: Value) -> list[Stretch] | None:
    """The pieces from 0 to ∞, or None if it is not clear where they meet."""
    if formula.has(sympy.floor, sympy.ceiling, sympy.Mod, sympy.sign):
        return None
    if not formula.has(*KINKS):
        return [Stretch(sympy.S.Zero, sympy.oo, formula)]
    formula = formula.rewrite(KINKS[1:], sympy.Piecewise)
    found: list[Stretch] = []
    try:
        kinks = {x for each in formula.atoms(sympy.Rel) for x in _roots(each.lhs - each.rhs)}
        times = sorted((x for x in kinks if sign(x, sympy.S.Zero) > 0), key=cmp_to_key(sign))
        for start, end in pairwise([sympy.S.Zero, *times, sympy.oo]):
            if end is not sympy.oo and not sign(start, end):
                continue
            piece = _chosen(formula, Stretch(start, end, formula).inside)
            if found and found[-1].formula == piece:
                start = found.pop().start
            found.append(Stretch(start, end, piece))
    except (NoLimit, TypeError, NameError):  # the order of symbols, or an unknown function
        return None
    return found


def _roots(gap: Value) -> list[Value]:
    if not gap.has(t):
        return []
    if not (slope := gap.diff(t)).has(t):
        return [-gap.subs(t, 0) / slope]
    if gap.free_symbols != {t}:
        return _roots_of_power(gap)
    function, times = sympy.lambdify(t, gap, "numpy"), np.geomspace(1e-15, 1e15, 3001)
    with np.errstate(all="ignore"):
        above = function(times) > 0
        [at] = np.nonzero(above[1:] != above[:-1])
        if len(at) > 20:
            raise TypeError
        turned = numerics.turning_times(
            lambda x: (function(x) > 0) != above[at], times[at], times[at + 1]
        )
    return [simplest(sympy.Float(x)) for x in turned[1]]


def _roots_of_power(gap: Value) -> list[Value]:
    constant, rest = gap.as_independent(t, as_Add=True)
    factor, power = rest.as_coeff_exponent(t)
    if factor.has(t):
        raise TypeError
    return [as_positive(lambda x, p: x ** (1 / p), -constant / factor, power)]


def _chosen(formula: Value, time: Value) -> Value:
    def holds(condition: Value) -> bool:
        gaps = {
            x: x.func(sign(x.lhs.subs(t, time), x.rhs.subs(t, time)), 0)
            for x in condition.atoms(sympy.Rel)
        }
        return bool(condition.xreplace(gaps))

    def first(*cases: Value) -> Value:
        return next((value for value, condition in cases if holds(condition)), sympy.nan)

    return formula.replace(sympy.Piecewise, first)


def joined(pieces: Iterable[Stretch]) -> Value:
    """One formula again. At a kink it has the value just afterwards."""
    return sympy.Piecewise(*((x.formula, x.end is sympy.oo or t < x.end) for x in pieces))


def by_piece(rule: Callable[[Value], Value], formula: Value) -> Value | None:
    pieces = stretches(formula)
    return pieces and joined(x._replace(formula=rule(x.formula)) for x in pieces)


def simplest(x: sympy.Float) -> Value:
    """The fraction that a decimal stands for: 1/3 for 0.3333333333333333."""
    if not 1e-300 < abs(x) < 1e300:
        return sympy.Rational(str(x))
    value = float(x)
    simple = Fraction(value).limit_denominator(10**6)
    is_simple = abs(simple - value) < 1e-15 * abs(value)
    return sympy.Rational(simple if is_simple else Fraction(f"{value:.15g}"))


def in_fractions(formula: Value) -> Value:
    """Without decimals, so that like terms cancel. Odd powers keep theirs: roots are slow."""
    powers = {x.exp for x in formula.atoms(sympy.Pow) if x.exp.is_Float and simplest(x.exp).q > 2}
    return formula.xreplace({x: simplest(x) for x in formula.atoms(sympy.Float) - powers})


def in_decimals(formula: Value) -> Value:
    """With decimals for all but whole numbers."""
    if formula.is_Integer or not isinstance(formula, sympy.Basic):
        return formula
    if isinstance(formula, sympy.Expr) and formula.is_number:
        value = formula.evalf()
        return sympy.S.One if value.is_Float and abs(value - 1) < 1e-15 else value
    if isinstance(formula, sympy.exp):  # sympy would take a decimal out of the power, as a factor
        return sympy.exp(in_decimals(formula.exp), evaluate=False)
    return formula.func(*map(in_decimals, formula.args)) if formula.args else formula
