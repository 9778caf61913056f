"""The risk (2), the service's worth (3) and the entropy: sums over elements, not over states."""

from collections.abc import Mapping

import numpy as np
import sympy

from relkit.progress import waiting
from relkit.repair.wiring import Wiring
from relkit.structure.data import like
from relkit.working.values import Value, add, multiply, tidy


def in_view(wiring: Wiring, q: Mapping[str, Value]) -> dict[str, Value]:
    """For each element, the probability that everything upstream of it works."""
    p = [1 - q[name] for name in wiring.names]
    seen: list[Value] = []
    for fullest, others in wiring.inheritance():
        inherited = like(1, q) if fullest is None else seen[fullest] * p[fullest]
        seen.append(multiply([inherited, *(p[j] for j in others)]))
    return dict(zip(wiring.names, seen, strict=True))


@waiting("Risk")
def shares(wiring: Wiring, q: Mapping[str, Value], price: Mapping[str, Value]) -> dict[str, Value]:
    return {name: q[name] * price[name] * seen for name, seen in in_view(wiring, q).items()}


def call_out(q: Mapping[str, Value]) -> Value:
    if isinstance(next(iter(q.values())), sympy.Basic):
        return tidy(1 - multiply(1 - value for value in q.values()))
    with np.errstate(divide="ignore"):
        log_all_work = np.log1p(-np.array(list(q.values()))).sum(axis=0)
    result = 0 - np.expm1(log_all_work)  # keeps the digits of a small chance, and is never −0
    return result if result.ndim else float(result)


def entropy(wiring: Wiring, q: Mapping[str, Value]) -> Value:
    """An element adds its own uncertainty whenever it is in view, and none when it is hidden."""
    return add(seen * own_bits(q[name]) for name, seen in in_view(wiring, q).items())


def bits(r: Value) -> Value:
    """An outcome's term of the entropy, −r·log2(r)."""
    if isinstance(r, sympy.Basic):
        return sympy.S.Zero if r.is_zero else -r * sympy.log(r, 2)
    with np.errstate(all="ignore"):
        result = np.nan_to_num(-r * np.log2(r))
    return result if np.ndim(result) else float(result)


def own_bits(q: Value) -> Value:
    """The entropy of one element on its own."""
    if isinstance(q, sympy.Basic):
        return sympy.Add(*(-x * sympy.log(x, 2) for x in (q, 1 - q) if not x.is_zero))
    with np.errstate(all="ignore"):
        result = np.nan_to_num(-(q * np.log(q) + (1 - q) * np.log1p(-q)) / np.log(2))
    return result if np.ndim(result) else float(result)
