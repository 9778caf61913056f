"""The widget of the lesson on spares."""

from typing import Any

from relkit.decisions.spares import allocate
from relkit.messages import say
from relkit.structure import data
from relkit.structure.system import System, as_system
from relkit.widgets.view import Frame, State, View, button
from relkit.working.pictures import Drawing
from relkit.working.text import in_a_row, number


def buy_spares(system: System, p: Any, cost: Any, budget: float) -> View:
    """Buy spares within a budget, and try to match the best allocation.

    `p` and `cost` are one value or given by name. As in `rk.allocate`, which finds the best, the
    `budget` includes the originals.
    """
    best, names = allocate(system, p, cost, budget), as_system(system).elements
    p = data.numeric(data.probabilities(p, names), say("This widget"))
    cost = data.numeric(data.values(cost, names, "cost", data.POSITIVE), say("This widget"))
    bought: list[str] = []

    def spent() -> float:
        return sum(cost[name] for name in [*names, *bought])

    def affordable() -> list[str]:
        return [name for name in names if spent() + cost[name] <= budget * (1 + 1e-12)]

    def buy(name: str) -> None:
        if name in affordable():
            bought.append(name)

    def render() -> Frame:
        copies = {name: 1 + bought.count(name) for name in names}
        reached = system.reliability({x: 1 - (1 - p[x]) ** copies[x] for x in names})
        if reached > best.reliability - 1e-14:
            verdict = say("No allocation does better.")
        elif affordable():
            verdict = say("There is money for a spare of: {names}.", names=", ".join(affordable()))
        else:
            verdict = say(
                "No other spare is affordable. The best is {reliability}.",
                reliability=number(best.reliability),
            )
        lines = [
            ", ".join(f"{copies[name]} × {name}" for name in names),
            say(
                "Cost {spent} of {budget}. Reliability {reached}. {verdict}",
                spent=number(spent()),
                budget=number(float(budget)),
                reached=number(reached),
                verdict=verdict,
            ),
        ]
        prices = in_a_row(f"{name} {number(cost[name])}" for name in names)
        hint = say("Click an element to buy it a spare. The prices are: {prices}.", prices=prices)
        if not affordable():
            hint = (
                say("The money left buys no spare. Undo, or start again.")
                if bought
                else say("The budget leaves no money for a spare.")
            )
        return Frame(Drawing(system, highlight=tuple(bought)), lines, hint=hint)

    def clicks(copies: dict[str, int]) -> list[str]:
        return [name for name in names for _ in range(copies[name] - 1)]

    states = [
        State(say("The greedy steps."), clicks=clicks(best.greedy)),
        State(say("The best of all allocations."), clicks=clicks(best.value)),
    ]
    undo = button(say("Undo"), lambda: bought and bought.pop())
    reset = button(say("Start again"), bought.clear)
    return View(
        say("Buying spares"),
        render,
        buy,
        states=states,
        restart=bought.clear,
        undo=undo,
        reset=reset,
    )
