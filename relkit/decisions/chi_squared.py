"""Quantiles of the chi-squared law."""

from functools import lru_cache
from math import exp, lgamma, log, sqrt
from statistics import NormalDist

_MANY = 400_000  # degrees of freedom, from which Wilson and Hilferty's cube has seven digits


@lru_cache(256)
def chi_squared(level: float, freedom: float) -> float:
    """The value below which the variable lies with probability `level`, which is not 0 or 1."""
    if freedom >= _MANY:
        variance = 2 / (9 * freedom)
        return freedom * (1 - variance + NormalDist().inv_cdf(level) * sqrt(variance)) ** 3
    low, high = -700.0, log(freedom + 15 * sqrt(freedom) + 100)
    for _ in range(62):  # by halving, in ln x
        middle = (low + high) / 2
        a, x = freedom / 2, exp(middle) / 2
        # Each tail is found by itself, since 1 less the other would lose a small one's digits.
        is_short = _below(a, x) < level if x < a + 1 else _above(a, x) > 1 - level
        low, high = (middle, high) if is_short else (low, middle)
    return exp(high)


def _below(a: float, x: float) -> float:
    """The gamma law's lower tail, by its series."""
    term = total = exp(a * log(x) - x - lgamma(a + 1))
    while term > 1e-17 * total:
        a += 1
        term *= x / a
        total += term
    return total


def _above(a: float, x: float) -> float:
    """Its upper tail past a + 1, by Legendre's continued fraction, from the bottom up."""
    rest = 0.0
    for i in range(100 + int(2 * sqrt(a)), 0, -1):
        rest = i * (a - i) / (x - a + 2 * i + 1 + rest)
    return exp(a * log(x) - x - lgamma(a)) / (x - a + 1 + rest)
