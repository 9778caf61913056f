"""The widgets of the repair-risk paper."""

from dataclasses import replace
from typing import Any

import numpy as np

from relkit.errors import RelkitError
from relkit.repair.outcomes import WORDS
from relkit.repair.plant import Plant
from relkit.widgets.view import Frame, View, button, slider
from relkit.working.text import counted, number


def _as_plant(plant: object) -> Plant:
    if not isinstance(plant, Plant):
        raise RelkitError(f"This widget needs an rk.Plant, not {type(plant).__name__}.")
    return plant


def rewire(plant: Plant) -> View:
    """Add and remove connections, move q and the costs, and watch the risk."""
    names, current, held = _as_plant(plant).elements, [plant], list[str]()

    def click(name: str) -> None:
        if not held:
            held.append(name)
        elif (tail := held.pop()) != name:
            try:
                current[0] = Plant(sorted(set(current[0].connections) ^ {(tail, name)}), names)
            except RelkitError:
                raise RelkitError(f"{tail}→{name} would close a feedback loop.") from None

    def render(q: float, cost: int, downtime_cost: int) -> Frame:
        now = current[0]
        risk, worth = now.risk(q, cost), now.service_worth(q, cost, downtime_cost)
        lines = [
            f"{counted(now.count_failure_states(), 'failure state')}. Risk R = {number(risk, 4)}, "
            f"worth W = {number(worth, 4)}. "
            f"Unconnected, R would be {number(len(names) * q * cost)}.",
            f"Now click the element that {held[0]} is to feed, or to stop feeding."
            if held
            else "Click one element and then another, to add or remove that connection.",
        ]
        return Frame(now._picture(highlight=frozenset(held)), lines)

    return View(
        "Rewire the plant",
        render,
        click,
        q=slider("q", 0.2, 0, 1, 0.01),
        cost=slider("Repair cost k", 100, 0, 500, 10),
        downtime_cost=slider("Downtime cost l", 1000, 0, 5000, 100),
    )


def hunt_fault(plant: Plant, q: Any, seed: int | None = None) -> View:
    """Find a hidden fault by clicking outputs to test, in as few tests as the plan takes."""
    plan, found = _as_plant(plant).plan_tests(q), plant._outcomes(q, None, "cases")
    chances, random = np.array(found.chances, float), np.random.default_rng(seed)
    truth, tested = [0], list[int]()

    def hide() -> None:
        truth[0] = random.choice(len(chances), p=chances / chances.sum())
        tested.clear()

    def fits() -> Any:
        return (found.outputs[:, tested] == found.outputs[truth[0], tested]).all(axis=1)

    def test(name: str) -> None:
        if (column := plant.elements.index(name)) not in tested and fits().sum() > 1:
            tested.append(column)

    def render() -> Frame:
        left, state, done = fits(), found.states[truth[0]], counted(len(tested), "test")
        if left.sum() == 1:
            route = ", ".join(name for (name,) in plan.tests[state])
            lines = [
                f"Found in {done}: {state}.",
                f"The plan takes {len(plan.tests[state])}: {route}.",
            ]
            return Frame(plant._picture(state.failed), lines)
        best = int(np.argmax(chances * left))
        looks: dict[Any, str] = {
            plant.elements[i]: WORDS[found.outputs[truth[0], i]] for i in tested
        }
        lines = [
            f"After {done}, {left.sum()} states are possible. Click an element to test its output.",
            f"The likeliest is {found.states[best]}, "
            f"at {number(chances[best] / (chances @ left), 2)}.",
        ]
        return Frame(replace(plant._picture(), looks=looks), lines)

    hide()
    return View("Hunt the fault", render, test, again=button("Hide a new fault", hide))
