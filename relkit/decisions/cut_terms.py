"""The handbooks' sum for periodic tests, and the interval at which a risk reaches its target."""

from collections.abc import Callable, Mapping
from math import inf, prod, sqrt
from typing import Any

import sympy

from relkit.messages import phrase, say, say_as
from relkit.structure.system import System
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import symbol
from relkit.working.terms import Term, gathered, named, product, term, total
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


def smallest(system: System, values: Mapping[str, Value]) -> tuple[int, Term] | None:
    """The size of the smallest cuts that can fail, and the sum of their values' products."""
    for k, cuts in by_size(system, values).items():
        if live := [cut for cut in cuts if 0 not in cut]:
            return k, gathered(map(product, live))
    return None


def solved(system: System, rates: Mapping[str, float], level: float) -> list[Step]:
    """The interval at which the leading term reaches the level, if it ever does."""
    k, products = smallest(system, rates) or (0, term(0))
    if not products.value:
        return []
    root, delta = sympy.Rational(1, k), named("delta")
    rule = (term(k + 1) * delta / named("a", 1)) ** root
    interval = (term(k + 1) * level / products.value) ** root
    text = say(
        "The smallest cuts have the size k = {k}. Let a be the sum of the products of their rates. "
        "Set the leading term equal to the permitted level δ, and solve for τ.",
        k=k,
    )
    return [
        Step(
            text,
            equation("a", products, products.value),
            equation(named("a") * named("tau") ** k / (k + 1), delta, level),
            equation("tau", rule, interval, float(interval.value)),
        )
    ]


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
