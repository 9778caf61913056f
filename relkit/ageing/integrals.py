"""Integrals from a first course's table. sympy's own search may never end, so it is not asked."""

from collections.abc import Iterator
from functools import lru_cache

import sympy

from relkit.ageing import closed_forms
from relkit.ageing.closed_forms import as_positive
from relkit.ageing.pieces import Stretch, simplest, stretches
from relkit.working.typeset import t
from relkit.working.values import Value

_LONGEST = 400  # operations in a formula
_HIGHEST = 30  # power of t that is integrated by parts


def primitive(piece: Stretch) -> Value | None:
    """An antiderivative on this stretch, if the table has one."""
    if sympy.count_ops(piece.formula) > _LONGEST:
        return None
    return as_positive(_primitive, piece.formula, piece.inside)


def _primitive(formula: Value, inside: Value) -> Value | None:
    if not formula.has(t):
        return formula * t
    if formula.is_Add:
        parts = []
        for term in formula.args:
            if (part := _primitive(term, inside)) is None:
                return None
            parts.append(part)
        return sympy.Add(*parts)
    for rule in (_by_substitution, _power_times_decay, _multiplied_out, _shifted):
        if (found := rule(formula, inside)) is not None:
            return found
    return None


def _by_substitution(term: Value, inside: Value) -> Value | None:
    """∫ c·g(u)·u′ dt = c·G(u)."""
    forms = term, closed_forms.merged(term), sympy.expand_power_exp(term)
    for factor in dict.fromkeys(x for form in forms for x in sympy.Mul.make_args(form)):
        rest = sympy.powsimp(term / factor)
        for u, outer in _readings(factor, inside) if factor.has(t) else ():
            c = sympy.powsimp(sympy.factor_terms(rest) / sympy.factor_terms(u.diff(t)))
            if not c.has(t):
                return c * outer
    return None


def _readings(factor: Value, inside: Value) -> Iterator[tuple[Value, Value]]:
    """Each way to read a factor as g(u), given as u and G(u)."""
    base, power = factor.as_base_exp()
    if not base.has(t):
        yield power, factor / sympy.log(base)
        c, square = (sympy.log(base) * power).as_independent(t, as_Add=False)
        if c.is_negative and square.is_Pow and square.exp == 2:  # the normal law's bell
            u = sympy.sqrt(-c) * square.base
            yield u, -sympy.sqrt(sympy.pi) * sympy.erfc(u) / 2
    elif isinstance(factor, sympy.sin | sympy.cos):
        yield factor.args[0], -factor.fdiff()
    elif (power + 1).is_zero:
        yield base, sympy.log(-base if base.subs(t, inside).is_negative else base)
    elif not power.has(t):
        yield base, base ** (power + 1) / (power + 1)


def _power_times_decay(term: Value, inside: Value) -> Value | None:
    """∫ c·t^m·exp(−a·t^β) dt, an incomplete gamma function."""
    if not (parts := closed_forms.split(sympy.expand_power_exp(term))):
        return None
    c, m, a, shape = parts
    order = (m + 1) / shape
    order = simplest(order) if order.is_Float and simplest(order).q <= 2 else order
    if not (order.is_Rational and order.q <= 2 and order <= _HIGHEST):
        return None
    return sympy.expand_mul(-c * sympy.uppergamma(order, a * t**shape) / (shape * a**order))


def _multiplied_out(term: Value, inside: Value) -> Value | None:
    """Sums above the line are multiplied out, and those below it are left whole."""
    factors = sympy.Mul.make_args(term)
    sums = [x for x in factors if x.is_Add or (x.is_Pow and x.base.is_Add and x.exp.is_Integer)]
    sums = [x for x in sums if x.has(t) and (x.is_Add or x.exp > 0)]
    if not sums or not closed_forms.is_short(above := sympy.Mul(*sums)):
        return None
    terms = sympy.Add.make_args(sympy.expand(above, power_exp=False))
    if not 1 < len(terms) <= _LONGEST:
        return None
    rest = sympy.Mul(*(x for x in factors if x not in sums))
    return _primitive(sympy.Add(*(closed_forms.merged(x * rest) for x in terms)), inside)


def _shifted(term: Value, inside: Value) -> Value | None:
    """∫ c·t^m·(a + b·t)^p dt, by parts until the power of t is gone."""
    c, rest = term.as_independent(t, as_Add=False)
    factors = dict(x.as_base_exp() for x in sympy.Mul.make_args(rest))
    m = factors.pop(t, sympy.S.Zero)
    if len(factors) != 1 or not (m.is_Integer and 0 < m <= _HIGHEST):
        return None
    [(base, power)] = factors.items()
    if (slope := base.diff(t)).has(t) or not slope or power.has(t):
        return None
    a = base.subs(t, 0)  # t is (base − a)/slope, so the binomial theorem applies
    parts = (
        sympy.binomial(m, k) * (-a) ** (m - k) * _primitive(base ** (power + k), inside)
        for k in range(m + 1)
    )
    return sympy.Add(*(c * part / slope**m for part in parts))


def value_at(formula: Value, time: Value) -> Value | None:
    """A formula's value at an end of its stretch, perhaps infinite. None if it is not plain."""

    def of_term(term: Value, time: Value) -> Value:
        value = term.xreplace({sympy.log(t): -sympy.oo} if time == 0 else {}).subs(t, time)
        decays = (x.exp for x in sympy.Mul.make_args(term) if isinstance(x, sympy.exp))
        if value is sympy.nan and sympy.Add(*decays).subs(t, time) is -sympy.oo:
            return sympy.S.Zero  # an exponential outruns a power
        return value

    def of_sum(formula: Value, time: Value) -> Value:
        return sympy.Add(*(of_term(term, time) for term in sympy.Add.make_args(formula)))

    value = as_positive(of_sum, formula, time)
    if value.has(sympy.nan, sympy.AccumBounds):
        return None
    if value.has(sympy.zoo, sympy.oo, -sympy.oo):
        plainly = value.is_number or as_positive(lambda x: x.is_infinite, value)
        return sympy.oo if plainly else None
    return value


def area(piece: Stretch) -> Value | None:
    """The integral of a formula that is nowhere negative, over its stretch."""
    if (found := primitive(piece)) is None:
        return None
    first, last = value_at(found, piece.start), value_at(found, piece.end)
    if first is None or last is None:
        return None
    return sympy.oo if sympy.oo in (first, last) else last - first


@lru_cache(128, typed=True)
def shares(reliability: Value, k: int) -> list[tuple[Stretch, Value]] | None:
    """Each piece of R(t) with its share of the mean of T^k, if all have closed forms."""
    if sympy.count_ops(reliability) > _LONGEST or not (pieces := stretches(reliability)):
        return None
    found = []
    for piece in pieces:
        if (share := area(piece._replace(formula=k * t ** (k - 1) * piece.formula))) is None:
            return None
        found.append((piece, share))
    return found
