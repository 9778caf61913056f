"""Sums of c·t^m·exp(−a·t), which stay such sums when one life follows another."""

from collections import defaultdict
from collections.abc import Iterable
from math import factorial

import sympy

from relkit.ageing import closed_forms
from relkit.working.typeset import t
from relkit.working.values import Value, factored

Terms = dict[tuple[Value, int], Value]  # (a, m) -> c


def as_fractions(value: Value) -> Value:
    """Decimals as the fractions that were typed, so that nearly equal rates keep their gap."""
    return value.xreplace({x: sympy.Rational(f"{float(x)!r}") for x in value.atoms(sympy.Float)})


def collected(parts: Iterable[tuple[Value, int, Value]]) -> Terms:
    """From triples (a, m, c)."""
    alike = defaultdict(list)
    for a, m, c in parts:
        alike[sympy.expand(a), m].append(c)
    return {key: c for key, each in alike.items() if (c := factored(sympy.Add(*each))) != 0}


def mixed(parts: Iterable[tuple[Value, Terms]]) -> Terms:
    """Σ weight·terms."""
    return collected((a, m, weight * c) for weight, terms in parts for (a, m), c in terms.items())


def fall(terms: Terms) -> Terms:
    """Minus the derivative: the density, from R."""
    decay = [(a, m, a * c) for (a, m), c in terms.items()]
    return collected(decay + [(a, m - 1, -m * c) for (a, m), c in terms.items() if m])


def convolved(first: Terms, second: Terms) -> Terms:
    """∫ first(u)·second(t − u) du from 0 to t, by partial fractions."""
    parts = []
    for (a, m), c in first.items():
        for (b, n), d in second.items():
            size = c * d * factorial(m) * factorial(n)
            if a == b:
                parts.append((a, m + n + 1, size / factorial(m + n + 1)))
                continue
            for rate, own, gap, other in (a, m, b - a, n), (b, n, a - b, m):
                for j in range(own + 1):
                    share = (-1) ** j * sympy.binomial(other + j, j) / gap ** (other + j + 1)
                    parts.append((rate, own - j, size * share / factorial(own - j)))
    return collected(parts)


def read(formula: Value | None) -> Terms | None:
    """A formula's terms, if it is such a sum."""
    if formula is None or (terms := closed_forms.terms_of(as_fractions(formula))) is None:
        return None
    parts = []
    for each in terms:
        found = closed_forms.as_positive(lambda f: sympy.Tuple(*closed_forms.split(f) or ()), each)
        if not found or found[3] != 1 or not found[1].is_Integer:
            return None
        parts.append((found[2], int(found[1]), found[0]))
    return collected(parts)


def as_formula(terms: Terms, exact: bool) -> Value:
    """In decimals, it has as many more digits as its terms will cancel."""
    sizes = [abs(c / a**m / factorial(m)) for (a, m), c in terms.items()]
    digits = 15 + max((len(str(int(x))) - 1 for x in sizes if x.is_Rational), default=0)

    def shown(value: Value) -> Value:
        if exact:
            return value
        fractions = (x for x in value.atoms(sympy.Rational) if not x.is_Integer)
        return value.xreplace({x: sympy.Float(x, digits) for x in fractions})

    return sympy.Add(*(shown(c) * t**m * sympy.exp(-t * shown(a)) for (a, m), c in terms.items()))
