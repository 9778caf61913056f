"""The handbooks' sum for periodic tests, and the interval at which a risk reaches its target."""

from collections.abc import Callable, Mapping
from math import inf, prod, sqrt
from typing import Any

from relkit.messages import phrase, say, say_as
from relkit.structure.system import System
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import symbol
from relkit.working.terms import gathered, product, total
from relkit.working.values import Value

EACH_CUT = phrase(
    "For each minimal cut, with k elements, multiply their λτ and divide by k + 1. Add these terms."
)


def letter(subscript: str = "") -> str:
    """The symbol of the mean unavailability, or of an estimate of it."""
    whole = symbol("unavailability")
    return f"{whole.partition('_')[0]}_{subscript}" if subscript else whole


def by_size(system: System, spent: Mapping[str, Value]) -> dict[int, list[list[Value]]]:
    """The values of λτ in each minimal cut, by the cut's size."""
    found: dict[int, list[list[Value]]] = {}
    for cut in system.minimal_cuts():
        found.setdefault(len(cut), []).append([spent[name] for name in sorted(cut)])
    return found


def sums(system: System, spent: Mapping[str, Value]) -> dict[int, Any]:
    """What the cuts of each size add."""
    return {k: sum(map(prod, cuts)) / (k + 1) for k, cuts in by_size(system, spent).items()}


def added(system: System, spent: Mapping[str, Value], value: Value) -> Step:
    terms = [gathered(map(product, cuts)) / (k + 1) for k, cuts in by_size(system, spent).items()]
    return Step(say(EACH_CUT), equation(letter(say_as("subscript", "cuts")), total(terms), value))


def reaching(risk: Callable[[float], float], level: float, start: float) -> float:
    """The longest interval whose risk is within the level. The risk rises with the interval."""
    low = high = start
    while risk(low) > level:
        if (low := low / 16) < 1e-30 * start:
            return 0.0
    while risk(high) <= level:
        if (high := high * 16) > 1e30 * start:
            return inf
    for _ in range(50):
        middle = sqrt(low) * sqrt(high)
        low, high = (middle, high) if risk(middle) <= level else (low, middle)
    return low
