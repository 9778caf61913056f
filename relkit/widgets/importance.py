"""The widget of the lesson on importance."""

from itertools import combinations_with_replacement
from math import comb
from typing import Any

import numpy as np

from relkit.errors import limits, whole
from relkit.messages import say
from relkit.methods.importance import bars, importance
from relkit.show.layouts import scene_of
from relkit.show.scene import stacked
from relkit.structure import data
from relkit.structure.system import System, as_system
from relkit.widgets.view import Frame, State, View, button
from relkit.working.pictures import Drawing
from relkit.working.text import listing, number


def spend_budget(system: System, p: Any, budget: int = 4) -> View:
    """Spend a budget on elements: each coin halves one element's probability of failure.

    `p` is the elements' reliability at the start, and `budget` the number of coins.
    """
    p = data.numeric(data.probabilities(p, as_system(system).elements), say("This widget"))
    ways = comb(len(p) + whole("budget", budget, 1) - 1, budget)
    limits.check("rows", ways, say("There are too many ways to spend it"), say("Lower the budget."))

    def upgraded(coins: Any) -> dict[str, Any]:
        return {name: 1 - (1 - p[name]) / 2.0 ** (coins == name).sum(axis=-1) for name in p}

    choices = np.array([*combinations_with_replacement(p, budget)])
    results = system.reliability(upgraded(choices))
    best = results.max()
    spent: list[str] = []

    def spend(name: str) -> None:
        if len(spent) < budget:
            spent.append(name)

    def render() -> Frame:
        now = upgraded(np.array(spent, object))
        reached = system.reliability(now)
        lines = [
            say(
                "Reliability {reached}, from {start}.",
                reached=number(reached),
                start=number(system.reliability(p)),
            )
        ]
        if len(spent) < budget:
            hint = say("Click an element to spend a coin on it.")
            lines.append(
                say("{left} of {budget} coins left.", left=budget - len(spent), budget=budget)
            )
        else:
            hint = say("Every coin is spent. Start again to try another choice.")
            verdict = (
                say("No choice does better.")
                if reached > best - 1e-12
                else say("The best is {best}.", best=number(best))
            )
            lines.append(say("Improved: {names}. {verdict}", names=listing(spent), verdict=verdict))
        pictures = (
            Drawing(system, highlight=tuple(spent)),
            bars(importance(system, now, "improvement")),
        )
        return Frame(stacked(map(scene_of, pictures), 16), lines, hint=hint, on_slide=pictures[:1])

    states = [
        State(say("Each coin halves one element's probability of failure.")),
        State(
            say("Every coin on the least reliable element."), clicks=[min(p, key=p.get)] * budget
        ),
        State(say("The best of all choices."), clicks=choices[results.argmax()].tolist()),
    ]
    reset = button(say("Start again"), spent.clear)
    return View(
        say("Spend the budget"), render, spend, states=states, restart=spent.clear, reset=reset
    )
