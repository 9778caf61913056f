"""Moments in closed form, term by term, for sums of c·t^m·exp(−a·t^β)."""

from collections.abc import Callable
from functools import lru_cache
from math import comb, prod
from typing import Any

import sympy

from relkit.errors import RelkitError
from relkit.messages import say
from relkit.working.typeset import plain, rising, t
from relkit.working.values import Value, factored

_MOST_TERMS = 3000
KINKS = sympy.Piecewise, sympy.Max, sympy.Min, sympy.Abs, sympy.Heaviside


def as_positive(function: Callable[..., Value], *values: Value) -> Value:
    """Apply a function as if every symbol were positive, as rates, scales and counts are."""
    symbols = set().union(*(value.free_symbols for value in values)) - {t}
    there = {s: sympy.Dummy(s.name, positive=True) for s in symbols if not s.is_positive}
    result = function(*(value.xreplace(there) for value in values))
    back = {dummy: symbol for symbol, dummy in there.items()}
    return result.xreplace(back) if isinstance(result, sympy.Basic) else result


def in_pieces(formula: Value) -> Value:
    """A formula with kinks as one Piecewise, whose pieces are smooth."""
    return sympy.piecewise_fold(formula.rewrite(KINKS[1:], sympy.Piecewise))


def just_after(formula: Value, time: Value) -> Value:
    """The limit from the right."""
    try:
        value = as_positive(lambda f: sympy.limit(f, t, time), formula)
    except (NotImplementedError, ValueError, TypeError, sympy.PoleError):
        value = sympy.nan
    if value.has(sympy.nan, sympy.zoo, sympy.Limit):
        raise RelkitError(
            say("The value at t = {time} needs numbers in place of the symbols.", time=plain(time))
        )
    return value


def terms_of(formula: Value) -> list[Value] | None:
    """R(t) multiplied out, unless that would be too long."""
    return list(_multiplied_out(formula)) if is_short(formula) else None


@lru_cache(128, typed=True)
def _multiplied_out(formula: Value) -> list[Value]:
    # sympy would multiply a divisor such as a − b into the exponentials, so it is hidden.
    hidden = {x: sympy.Dummy() for x in _divisors(formula)}
    expanded = as_positive(lambda f: sympy.expand(f, power_exp=False), formula.xreplace(hidden))
    terms = sympy.Add(*map(merged, sympy.Add.make_args(expanded)))
    return rising(terms.xreplace({dummy: x for x, dummy in hidden.items()}))


def _divisors(formula: Value) -> list[Value]:
    """Factors such as 1/(a − b), which a standby of unequal rates has. Those in powers stay."""
    if formula.is_Pow and formula.base.is_Add and formula.exp.is_negative and not formula.has(t):
        return [formula]
    if formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
        return [x for part in formula.args for x in _divisors(part)]
    return []


def merged(product: Value) -> Value:
    """A product with its exponentials gathered into one."""
    factors = sympy.Mul.make_args(product)
    power = sympy.Add(*(factor.exp for factor in factors if isinstance(factor, sympy.exp)))
    rest = sympy.Mul(*(factor for factor in factors if not isinstance(factor, sympy.exp)))
    return rest * sympy.exp(sympy.factor_terms(power))


def is_short(formula: Value) -> bool:
    """Whether it can be multiplied out."""
    return _length(formula) <= _MOST_TERMS


def _length(formula: Any) -> int:
    if formula.is_Add or formula.is_Mul:
        return (sum if formula.is_Add else prod)(map(_length, formula.args))
    if formula.is_Pow and formula.exp.is_Integer and (base := _length(formula.base)) > 1:
        power = abs(int(formula.exp))
        return comb(power + base - 1, base - 1) if power <= 60 else _MOST_TERMS + 1
    return 1


def split(term: Value) -> tuple[Value, Value, Value, Value] | None:
    """(c, m, a, β) if the term is c·t^m·exp(−a·t^β)."""
    factors = sympy.Mul.make_args(term)
    decay = sympy.Add(*(-f.exp for f in factors if isinstance(f, sympy.exp) and f.has(t)))
    rest = sympy.Mul(*(f for f in factors if not (isinstance(f, sympy.exp) and f.has(t))))
    c, m = rest.as_coeff_exponent(t)
    # Expanding splits t^(m + 1) in two, so it is joined again.
    powers = sympy.Add.make_args(sympy.expand(decay))
    parts = [sympy.powsimp(part, combine="exp").as_coeff_exponent(t) for part in powers]
    a, shapes = sympy.Add(*(rate for rate, _ in parts)), {shape for _, shape in parts}
    if len(shapes) != 1 or c.has(t) or a.has(t) or a.is_nonpositive or m.is_negative:
        return None
    [shape] = shapes
    return None if shape.is_nonpositive else (c, m, a, shape)


@lru_cache(1024, typed=True)  # a working asks for each term several times
def integral(term: Value, k: int) -> Value | None:
    """∫ k·t^(k−1)·term dt from 0 to ∞, a gamma function."""

    def solve(term: Value) -> Value | None:
        if not term:
            return term
        if not term.has(t):
            return sympy.oo if term.is_positive else None
        if not (parts := split(term)):
            return None
        c, m, a, shape = parts
        order = (m + k) / shape
        return k * c * sympy.gamma(1 + order) / (m + k) / sympy.factor_terms(a) ** order

    return as_positive(solve, term)


@lru_cache(128, typed=True)
def moment(formula: Value, k: int) -> Value | None:
    """The mean of T^k, or None where some term has no closed form."""
    if (terms := terms_of(formula)) is None:
        return None
    parts = [integral(term, k) for term in terms]
    if None in parts:
        return None
    whole = sympy.Add(*parts)
    # Over one line a − b cancels, and the answer holds for equal rates too.
    if _divisors(formula) and whole.is_rational_function() and sympy.count_ops(whole) < 80:
        return sympy.factor(whole)
    return whole


def deviation(first: Value, second: Value) -> Value:
    if second is sympy.oo:
        return second
    spread = second - first**2
    simple = len(spread.free_symbols) == 1 and sympy.count_ops(spread) < 60
    return as_positive(lambda x: sympy.sqrt(factored(x) if simple else x), spread)
