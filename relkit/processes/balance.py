"""The steady state of a Markov process, by taking its states out one at a time.

This is the elimination of Grassmann, Taksar and Heyman. It never subtracts, so tiny probabilities
keep their digits, and it serves floats, fractions and symbols alike.
"""

import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from decimal import Context, Decimal, localcontext
from functools import reduce
from typing import Any

import numpy as np
import sympy

from relkit.errors import limits
from relkit.messages import say
from relkit.progress import progress, waiting
from relkit.working.values import Value, factored

Rates = Mapping[tuple[Hashable, Hashable], Value]


class LongRun:
    """The steady state of states that all reach each other, as `weights` that need not sum to 1.

    Weights and `rates` are of a kind that is quick to add, and neither underflows nor overflows.
    `ratio` turns their sums into answers.
    """

    def __init__(self, states: Sequence[Hashable], rates: Rates) -> None:
        self._index = {state: i for i, state in enumerate(states)}
        self.rates = {(u, v): rate for (u, v), rate in rates.items() if u in self._index}
        values, self._has_unit = list(self.rates.values()), False
        if values and isinstance(values[0], float):
            self._field = sympy.RR
            found = [self._field(x) for x in self._in_floats(values)]
        else:
            _check_exact(len(states), values)
            self._field, values = exactly(values)
            # Only the ratios of rates matter, so one symbol can be the unit. It saves most work.
            self._has_unit = self._field.is_FractionField and all(map(_is_rate, values))
            if self._has_unit:
                unit = self._field.gens[-1].numer
                values = [x.new(x.numer.subs(unit, 1), x.denom.subs(unit, 1)) for x in values]
            self.rates = dict(zip(self.rates, values, strict=True))
            with waiting("the exact solution"):
                matrix, one = self._matrix(values, self._field.zero), self._field.one
                found = _pairwise_balance(matrix, one) or _eliminated(matrix, one)
                found = _without_denominators(self._field, found)
        self.weights = dict(zip(states, found, strict=True))

    def total(self, weights: Iterable[Any]) -> Any:
        return sum(weights, self._field.zero)

    def ratio(self, top: Any, bottom: Any, time: bool = False) -> Value:
        """A weight over a weight, or for a `time`, over a flow: a weight times a rate."""
        if not bottom:
            return sympy.oo
        with waiting("the exact solution") if self._field.is_FractionField else nullcontext():
            value = top / bottom
            if self._has_unit:
                degree = max(*map(sum, value.numer), *(sum(x) - time for x in value.denom))
                parts = _with_unit(value.numer, degree), _with_unit(value.denom, degree + time)
                value = value.raw_new(*parts)
            return readable(self._field, value)

    def _in_floats(self, values: list[float]) -> list[Any]:
        try:
            with np.errstate(all="ignore"):
                return _eliminated(self._matrix(values, 0.0), 1.0)
        except FloatingPointError:  # decimals are slower, but have the range
            with localcontext(Context()):
                matrix = self._matrix(map(Decimal, values), Decimal(0))
                return [str(weight) for weight in _eliminated(matrix, Decimal(1))]

    def _matrix(self, entries: Iterable[Any], zero: Any) -> np.ndarray:
        kind = float if isinstance(zero, float) else object
        matrix = np.full((len(self._index),) * 2, zero, kind)
        for (u, v), entry in zip(self.rates, entries, strict=True):
            matrix[self._index[u], self._index[v]] = entry
        return matrix


def exactly(values: list[Value]) -> tuple[Any, list[Any]]:
    """A field in which sympy calculates quickly, and the values in it."""
    exact = [sympy.nsimplify(value, rational=True) for value in values]
    return sympy.construct_domain(exact, field=True, composite=True)


def readable(field: Any, value: Any) -> Value:
    """An element of the field as a formula. A long one is slow to factor, and no clearer for it."""
    if not field.is_FractionField:
        return field.to_sympy(value)
    top, bottom = (
        factored(part.as_expr()) if len(part) <= 12 else part.as_expr()
        for part in (value.numer, value.denom)
    )
    return top / bottom


def _check_exact(states: int, rates: list[Value]) -> None:
    symbols = set().union(*(rate.free_symbols for rate in rates))
    size = states * (1 + len(symbols)) ** 1.5
    limits.check(
        "exact_states",
        size,
        say(
            "{states} states with {symbols} symbols are too many to solve exactly: that counts as "
            "{size:.0f}",
            states=states,
            symbols=len(symbols),
            size=size,
        ),
        say("Give the rates as decimals, such as 2.0."),
    )


def _is_rate(value: Any) -> bool:
    """Whether it doubles when every symbol does."""
    return {sum(a) - sum(b) for a in value.numer for b in value.denom} == {1}


def _with_unit(poly: Any, degree: int) -> Any:
    return poly.ring({(*powers[:-1], degree - sum(powers)): c for powers, c in poly.items()})


def _without_denominators(field: Any, weights: list[Any]) -> list[Any]:
    """Polynomials add without a search for common factors."""
    if not field.is_FractionField:
        return weights
    common = reduce(lambda a, b: a.lcm(b), {weight.denom for weight in weights})
    return [field(weight.numer * common.exquo(weight.denom)) for weight in weights]


def _pairwise_balance(matrix: np.ndarray, one: Any) -> list[Any] | None:
    """A short cut for exact work, if every flow equals the one straight back, as it often does."""
    found, order = {0: one}, [0]
    for u in order:
        for v in np.flatnonzero(matrix[u]).tolist():
            if not matrix[v, u]:
                return None
            if v not in found:
                found[v] = found[u] * matrix[u, v] / matrix[v, u]
                order.append(v)
            elif found[u] * matrix[u, v] != found[v] * matrix[v, u]:
                return None
    return [found[i] for i in range(len(matrix))]


def _eliminated(matrix: np.ndarray, one: Any) -> list[Any]:
    for k in progress(range(len(matrix) - 1, 0, -1), "the balance equations"):
        # Whatever enters state k goes straight on, in the proportions in which it would leave.
        into, onto = np.flatnonzero(matrix[:k, k]), np.flatnonzero(matrix[k, :k])
        matrix[into, k] = _in_range(matrix[into, k] / matrix[k, onto].sum(keepdims=True))
        matrix[np.ix_(into, onto)] += _in_range(np.outer(matrix[into, k], matrix[k, onto]))
    found = np.full(len(matrix), one, matrix.dtype)
    for k in range(1, len(matrix)):
        flows = found[:k] * matrix[:k, k]
        _in_range(flows[np.flatnonzero(matrix[:k, k])])
        found[k] = flows.sum()
    return _in_range(found).tolist()


def _in_range(values: np.ndarray) -> np.ndarray:
    """Positive values, if floats hold them in full. A browser's numpy notices no underflow."""
    if values.dtype == float and not ((values >= sys.float_info.min) & (values < np.inf)).all():
        raise FloatingPointError
    return values
