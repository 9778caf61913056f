"""The steady state of a Markov process, by taking its states out one at a time.

This is the elimination of Grassmann, Taksar and Heyman. It never subtracts, so tiny probabilities
keep their digits, and it serves floats, fractions and symbols alike.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy

from relkit.errors import limits
from relkit.working.values import Value, factored

Rates = Mapping[tuple[Hashable, Hashable], Value]


def shares(states: Sequence[Hashable], rates: Rates) -> list[Any]:
    """The steady probabilities. Every state must reach every other."""
    index, values = {state: i for i, state in enumerate(states)}, list(rates.values())
    if isinstance(values[0], float):
        matrix, one, lower = np.zeros((len(states),) * 2), 1.0, float
    else:
        symbols = set().union(*(value.free_symbols for value in values))
        limits.check(
            "exact_states",
            size := len(states) * (1 + len(symbols)) ** 1.5,
            f"{len(states)} states with {len(symbols)} symbols are too many to solve exactly: "
            f"that counts as {size:.0f}",
            "Give the rates as decimals, such as 2.0.",
        )
        field, values = sympy.construct_domain(
            [sympy.nsimplify(v, rational=True) for v in values], field=True
        )
        matrix, one, lower = (
            np.full((len(states),) * 2, field.zero, object),
            field.one,
            field.to_sympy,
        )
    for (u, v), rate in zip(rates, values, strict=True):
        if u in index and v in index:
            matrix[index[u], index[v]] = rate

    found = _pairwise_balance(matrix, one) if matrix.dtype == object else None
    found = _eliminated(matrix, one) if found is None else found
    return [factored(lower(share)) for share in found / found.sum(keepdims=True)]


def _pairwise_balance(matrix: np.ndarray, one: Any) -> np.ndarray | None:
    """A short cut for exact work, if every flow equals the one straight back, as it often does."""
    found = {0: one}
    for u in (order := [0]):
        for v in np.flatnonzero(matrix[u]).tolist():
            if not matrix[v, u]:
                return None
            if v not in found:
                found[v] = found[u] * matrix[u, v] / matrix[v, u]
                order.append(v)
            elif found[u] * matrix[u, v] != found[v] * matrix[v, u]:
                return None
    return np.fromiter((found[i] for i in range(len(matrix))), object)


def _eliminated(matrix: np.ndarray, one: Any) -> np.ndarray:
    for k in range(len(matrix) - 1, 0, -1):
        # Whatever enters state k goes straight on, in the proportions in which it would leave.
        into, onto = np.flatnonzero(matrix[:k, k]), np.flatnonzero(matrix[k, :k])
        matrix[into, k] /= matrix[k, onto].sum(keepdims=True)
        matrix[np.ix_(into, onto)] += np.outer(matrix[into, k], matrix[k, onto])
    found = np.full(len(matrix), one, matrix.dtype)
    for k in range(1, len(matrix)):
        found[k] = (found[:k] * matrix[:k, k]).sum()
        if matrix.dtype == float and found[k] > 1e100:
            found[: k + 1] /= found[k]
    return found
