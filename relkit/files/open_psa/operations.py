"""What the operations of Open-PSA calculate. Arguments out of range give NaN."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from relkit.messages import phrase


class Operation(NamedTuple):
    calculate: Callable[..., Any]
    counts: tuple[int, ...] = ()  # how many arguments it may have, if not just any
    takes: str = ""


def _only(allowed: Any, value: Any) -> Any:
    return np.where(allowed, value, np.nan)


def _exponential(rate: Any, time: Any) -> Any:
    return _only((rate >= 0) & (time >= 0), -np.expm1(-rate * time))


def _weibull(scale: Any, shape: Any, shift: Any, time: Any) -> Any:
    worn = (np.maximum(time - shift, 0) / scale) ** shape
    return _only((scale > 0) & (shape > 0) & (shift >= 0) & (time >= 0), -np.expm1(-worn))


def _glm(on_demand: Any, rate: Any, repair: Any, time: Any) -> Any:
    both = rate + repair
    limit = np.where(both > 0, rate / both, 0)
    allowed = (on_demand >= 0) & (on_demand <= 1) & (rate >= 0) & (repair >= 0)
    return _only(allowed, on_demand * np.exp(-both * time) + limit * _exponential(both, time))


def _periodic_test(rate: Any, interval: Any, first: Any, time: Any) -> Any:
    since = np.mod(time - first, interval)
    since = np.where(since == 0, interval, since)  # at a test, the moment before it counts
    unseen = np.where(time <= first, time, since)
    return _only((interval > 0) & (first >= 0), _exponential(rate, unseen))


def _lognormal(first: Any, spread: Any, level: Any = None) -> Any:
    if level is None:
        return _only(spread > 0, np.exp(first + spread**2 / 2))
    return _only((first > 0) & (spread >= 1) & (level > 0) & (level < 1), first)


def _histogram(start: Any, *bins: Any) -> Any:
    ends, weights = bins[::2], bins[1::2]
    total = sum(
        _only((low < high) & (weight >= 0), weight * (low + high) / 2)
        for low, high, weight in zip((start, *ends), ends, weights, strict=False)
    )
    return np.divide(total, sum(weights))


def _switch(*cases: Any) -> Any:
    """Pairs of a condition and a value, and then the default. Values not taken may be NaN."""
    value = cases[-1]
    for condition, then in reversed(list(zip(cases[::2], cases[1::2], strict=False))):
        value = _only(~np.isnan(condition), np.where(condition != 0, then, value))
    return value


def _chained(step: Callable[[Any, Any], Any]) -> Operation:
    return Operation(lambda *values: reduce(step, values))


CHOICES = {"ite": Operation(_switch, (3,)), "switch": Operation(_switch)}
DEVIATES = {  # each as its mean
    "uniform-deviate": Operation(lambda a, b: _only(a <= b, (a + b) / 2), (2,), "min ≤ max"),
    "normal-deviate": Operation(lambda mean, sigma: _only(sigma >= 0, mean), (2,), "μ, σ ≥ 0"),
    "lognormal-deviate": Operation(
        _lognormal, (2, 3), phrase("μ, σ > 0; mean > 0, EF ≥ 1, 0 < level < 1")
    ),
    "gamma-deviate": Operation(lambda k, s: _only((k > 0) & (s > 0), k * s), (2,), "k > 0, θ > 0"),
    "beta-deviate": Operation(
        lambda a, b: _only((a > 0) & (b > 0), a / (a + b)), (2,), "α > 0, β > 0"
    ),
    "histogram": Operation(_histogram),
}
_OF_ONE = {"neg": np.negative, "not": np.logical_not, "abs": np.abs, "log": np.log}
_OF_ONE |= {"acos": np.arccos, "asin": np.arcsin, "atan": np.arctan, "log10": np.log10}
_OF_ONE |= {"cos": np.cos, "sin": np.sin, "tan": np.tan, "exp": np.exp, "sqrt": np.sqrt}
_OF_ONE |= {"cosh": np.cosh, "sinh": np.sinh, "tanh": np.tanh, "ceil": np.ceil, "floor": np.floor}
_OF_TWO = {"pow": np.power, "eq": np.equal, "df": np.not_equal, "lt": np.less, "gt": np.greater}
_OF_TWO |= {"leq": np.less_equal, "geq": np.greater_equal}
OPERATIONS = {
    **CHOICES,
    **DEVIATES,
    **{tag: Operation(function, (1,)) for tag, function in _OF_ONE.items()},
    **{tag: Operation(function, (2,)) for tag, function in _OF_TWO.items()},
    "pi": Operation(lambda: np.pi, (0,)),
    "mod": Operation(lambda a, b: np.fmod(np.trunc(a), np.trunc(b)), (2,)),
    "add": _chained(np.add),
    "sub": _chained(np.subtract),
    "mul": _chained(np.multiply),
    "div": _chained(np.divide),
    "min": _chained(np.minimum),
    "max": _chained(np.maximum),
    "and": _chained(np.logical_and),
    "or": _chained(np.logical_or),
    "mean": Operation(lambda *values: sum(values) / len(values)),
    "exponential": Operation(_exponential, (2,), "λ ≥ 0, t ≥ 0"),
    "weibull": Operation(_weibull, (4,), phrase("scale > 0, shape > 0, t₀ ≥ 0, t ≥ 0")),
    "glm": Operation(_glm, (4,), "0 ≤ γ ≤ 1, λ ≥ 0, μ ≥ 0, t ≥ 0"),
    "periodic-test": Operation(_periodic_test, (4,), "λ ≥ 0, τ > 0, θ ≥ 0, t ≥ 0"),
}
