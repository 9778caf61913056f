"""The functions that take their arguments in brackets. Outside its domain, each gives NaN."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

_MOST_DEGREES, _MOST_TRIALS = 10_000, 10**9


def _normal(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


def _normal_quantile(p: float) -> float:
    from statistics import NormalDist

    return NormalDist().inv_cdf(p)


def _chi2(p: float, degrees: float) -> float:
    """The value below which a chi-square variable lies with probability p."""
    from relkit.decisions.chi_squared import chi_squared

    if not (1e-12 <= p <= 1 - 1e-9 and 0.1 <= degrees <= _MOST_DEGREES):
        return math.nan
    return chi_squared(p, degrees)


def _binomial(n: float, k: float) -> float:
    if n % 1 or k % 1 or not 0 <= n <= _MOST_TRIALS or min(k, n - k) > 520:  # past any float
        return math.nan
    return float(math.comb(int(n), int(k))) if k >= 0 else 0.0


def _rounding(to_whole: Callable[[float], int]) -> Callable[[float], float]:
    """0.07·100 is 7, though its float lies just above."""
    return lambda x: round(x) if math.isclose(x, round(x), rel_tol=1e-13) else to_whole(x)


@dataclass(frozen=True)
class Function:
    """`takes` is the number of arguments, or 0 for two or more. `spelt` is a pattern."""

    of_floats: Callable[..., float]
    takes: int
    spelt: str
    latex: str  # with a # for each argument, or one # for them all

    def __call__(self, *arguments: Any) -> Any:
        return np.vectorize(self._or_nan, otypes=[float])(*arguments)[()]

    def _or_nan(self, *arguments: float) -> float:
        try:
            is_defined = not any(map(math.isnan, arguments))
            return float(self.of_floats(*map(float, arguments))) if is_defined else math.nan
        except (ValueError, OverflowError):
            return math.nan

    def suits(self, count: int) -> bool:
        return count == self.takes if self.takes else count > 1


_OF = r"\left(#\right)"
BRACKETED = {
    "Phi_inv": Function(
        _normal_quantile, 1, r"(?:\\?phi|Φ)(?:_?inv|\^\(-1\)|\^-1)", r"\Phi^{-1}" + _OF
    ),
    "Phi": Function(_normal, 1, r"\\?phi|Φ", r"\Phi" + _OF),
    "chi2": Function(_chi2, 2, r"(?:\\?chi|χ)(?:\^?2|\^\(2\))", r"\chi^{2}" + _OF),
    "gamma": Function(math.gamma, 1, r"\\?gamma|(?-i:Γ)", r"\Gamma" + _OF),
    "binomial": Function(_binomial, 2, "binom(?:ial)?", r"\binom{#}{#}"),
    "ceil": Function(_rounding(math.ceil), 1, "ceil", r"\left\lceil #\right\rceil "),
    "floor": Function(_rounding(math.floor), 1, "floor", r"\left\lfloor #\right\rfloor "),
    "min": Function(min, 0, r"\\?min", r"\min" + _OF),
    "max": Function(max, 0, r"\\?max", r"\max" + _OF),
}
