"""Why an allocation is the best: its rivals, listed if they are few, and else bounded."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from relkit.decisions.spares_search import SAME, Design
from relkit.messages import say, say_count
from relkit.structure.system import System
from relkit.working.derivation import Step
from relkit.working.table import Table
from relkit.working.text import by_name, number

_MOST_LISTED, _MOST_SHOWN = 5_000, 10


def listed(
    system: System,
    q: Mapping[str, float],
    cost: Mapping[str, float],
    best: Design,
    budget: float | None,
    most: float,
) -> Step | None:
    """The step that tries every rival worth trying, unless there are too many.

    For a target, the rivals are the allocations that cost less than the best.
    """
    base, prices = sum(cost.values()), np.array([cost[name] for name in q])
    money = (best.cost / SAME if budget is None else budget * SAME) - base
    if money < 0:
        return Step(say("Nothing is cheaper than one of each element."))
    spares = _full_purchases(prices, money, most - 1)
    if spares is None:
        return None
    risks = system.unreliability({x: q[x] ** (1 + spares[:, i]) for i, x in enumerate(q)})
    rivals = [
        Design(
            dict(zip(q, map(int, 1 + spares[i]), strict=True)), base + spares[i] @ prices, risks[i]
        )
        for i in np.argsort(risks, kind="stable")[:_MOST_SHOWN]
    ]
    if budget is None:
        text = say(
            "Why is it the best? A spare never harms, so try each way to spend less than {cost} in "
            "all to which no spare can be added. None reaches the target.",
            cost=number(best.cost),
        )
    else:
        text = say(
            "Why is it the best? A spare never harms, so try each way to spend the budget to "
            "which no spare can be added. None does better."
        )
    note = ""
    if left := len(spares) - len(rivals):
        note = say_count(
            "{count} more way does no better.", "{count} more ways do no better.", left
        )
    rows = [_row(best, best), *(_row(x, best) for x in rivals if x.copies != best.copies)]
    return Step(
        text, Table([say("Spares"), say("Cost in all"), say("Reliability")], rows, note=note)
    )


def bounded(set_aside: list[Design], best: Design, allowed: float | None) -> Step:
    """The step that shows how the search ruled out the rest. Risks differ in earlier digits."""
    if max(best.copies.values()) == 1:
        return Step(say("No spare adds anything to the reliability."))
    text = say(
        "Why is it the best? The rivals are too many to list. In a series or parallel group, drop "
        "each choice that costs more than another and is no safer. Then fix the copies group by "
        "group, and bound what the money left could add. A family whose bound falls short "
        "cannot win."
    )
    rows = [
        (
            ", ".join(f"{x.copies[name]} × {name}" for name in sorted(x.copies, key=by_name)),
            x.cost,
            x.risk,
        )
        for x in set_aside
    ]
    header = [say("Copies fixed"), say("Cost so far"), say("Unreliability at least")]
    if allowed is None:
        note = say(
            "These are some of the families ruled out. The best has {risk}.", risk=number(best.risk)
        )
    else:
        note = say(
            "These are some of the families ruled out. Unless they cost more than the best, "
            "they miss the {risk} that the target allows.",
            risk=number(allowed),
        )
    return Step(text, *([Table(header, rows, note=note)] if rows else []))


def _full_purchases(prices: Any, money: float, most: float) -> Any:
    """A row of spares for each way to spend the money that leaves room for no other spare."""
    spares = np.zeros((1, len(prices)))
    *dearer, cheapest = np.argsort(-prices, kind="stable")

    def room(i: int) -> Any:
        return np.clip((money - spares @ prices) // prices[i], 0, most)

    for i in dearer:
        if (ways := room(i) + 1).sum() > _MOST_LISTED:
            return None
        spares = np.repeat(spares, ways.astype(int), axis=0)
        spares[:, i] = np.concatenate([np.arange(n) for n in ways])
    spares[:, cheapest] = room(cheapest)
    can_add = (prices <= (money - spares @ prices)[:, None]) & (spares < most)
    return spares[~can_add.any(axis=1)]


def _row(design: Design, best: Design) -> tuple[str, float, float]:
    bought = ", ".join(f"{n - 1} × {name}" for name, n in design.copies.items() if n > 1) or "–"
    label = say("{spares} (best)", spares=bought) if design is best else bought
    return label, float(design.cost), float(1 - design.risk)
