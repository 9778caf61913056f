"""The top event's probability from its minimal cuts: their sum, and the min-cut upper bound."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from relkit.messages import say, say_as
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import subscripted, symbol
from relkit.working.table import Table
from relkit.working.terms import gathered, named, product, term
from relkit.working.text import braces, by_name, number
from relkit.working.typeset import Q
from relkit.working.values import Value, if_number, if_simpler, is_symbolic, tidy


@dataclass(frozen=True, repr=False, eq=False)
class RareEvent(Derivation):
    upper: Value
    exact: Value


@waiting("Working")
def rare_event(system: System, q: Any = Q) -> RareEvent:
    """The sum over the minimal cuts, beside the min-cut upper bound and the exact value.

    >>> result = rk.rare_event(rk.parse("A & (B | C)"))
    >>> result.value, result.exact
    (Q**2 + Q, -Q**3 + Q**2 + Q)
    """
    q = data.probabilities(q, as_system(system).elements, "q")
    cuts = inside(system).to_work_on("cuts")
    chances = [product(q[name] for name in sorted(cut, key=by_name)) for cut in cuts]
    values = [data.like(chance.value, q) for chance in chances]
    added = gathered(values)
    bound = 1 - product(1 - term(each) for each in values)
    value, upper = data.like(tidy(added.value), q), data.like(bound.value, q)
    if isinstance(upper, float | np.ndarray):
        # Taking a product from 1 would lose the digits of a small probability.
        with np.errstate(divide="ignore"):
            upper = data.like(0 - np.expm1(sum(np.log1p(-each) for each in values)), q)
    exact = system.unreliability(q)

    table = Table(
        [say("Minimal cut"), say("Probability")], [*zip(map(braces, cuts), chances, strict=True)]
    )
    if not is_symbolic(value):
        rows = [(*row, each) for row, each in zip(table.rows, values, strict=True)]
        table = Table([say("Minimal cut"), say("Product"), say("Probability")], rows)
    results = {say("Sum over the cuts"): value, say("Min-cut upper bound"): upper}
    steps = (
        Step(say("A cut occurs when all its events do, so multiply their probabilities."), table),
        Step(
            say(
                "Add up the cuts. A state in which several occur is counted several times, so "
                "this can only be too high."
            ),
            equation(_sum(), added, *if_simpler(value)),
        ),
        Step(
            say(
                "Treat the cuts as independent. This min-cut upper bound is exact if they share "
                "no event, and is never above the sum."
            ),
            equation(
                subscripted("unreliability", say_as("subscript", "upper")), bound, *if_number(upper)
            ),
        ),
        _compared(results, exact),
    )
    return RareEvent(say("The rare-event approximation"), steps, value, upper, exact)


def _sum() -> str:
    return subscripted("unreliability", say_as("subscript", "sum"))


def _compared(results: dict[str, Value], exact: Value) -> Step:
    text = say("Compare both with the exact probability of the top event.")
    if is_symbolic(exact, *results.values()):
        # Expanded, the bound would have a degree as high as all the cuts' sizes together.
        excess = tidy(next(iter(results.values())) - exact)
        text = say("The exact probability of the top event shows by how much the sum is too high.")
        return Step(
            text,
            equation(symbol("unreliability"), exact),
            equation(named(_sum()) - named(symbol("unreliability")), excess),
        )
    rows = [(name, each, _excess(each, exact)) for name, each in results.items()]
    table = Table(
        [say("Method"), say("Probability"), say("Too high by")],
        [*rows, (say_as("method", "Exact"), exact, "")],
    )
    if any(np.any(np.asarray(each, float) > 1) for each in results.values()):
        text += " " + say("A sum above 1 is no probability: these events are not rare.")
    return Step(text, table)


def _excess(value: Value, exact: Value) -> str:
    """The error as a share of the exact value; for arrays, the largest."""
    high, right = np.asarray(value, float), np.asarray(exact, float)
    shares = np.divide(high - right, right, out=np.zeros(right.shape), where=right > 0)
    worst = float(shares.max(initial=0))
    percent = number(100 * worst if worst > 1e-13 else 0, 3)  # less is only rounding
    return say("up to {percent}%", percent=percent) if right.size > 1 else f"{percent}%"
