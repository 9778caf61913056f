"""The widgets of the repair-risk paper."""

from dataclasses import replace
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np

from relkit.errors import RelkitError
from relkit.messages import phrase, say, say_count
from relkit.repair.outcomes import WORDS, outcomes_from_data
from relkit.repair.plant import Plant, wiring_of
from relkit.show.layouts import scene_of
from relkit.show.scene import Hotspot, Label, Scene, stacked
from relkit.widgets.view import Frame, State, View, button, slider
from relkit.working.pictures import Graph, picture_of
from relkit.working.text import number

_SIGNS = {
    "good": phrase("good output"),
    "bad": phrase("bad output"),
    "failed": phrase("failed"),
    "hidden": phrase("hidden"),
}
# Translators: these tell how an element's output was found, as in "Outputs tested: A good, B bad."
_RESULTS = {"good": phrase("{name} good"), "bad": phrase("{name} bad")}


def _as_plant(plant: object) -> Plant:
    if not isinstance(plant, Plant):
        raise RelkitError(
            say("This widget needs an rk.Plant, not {name}.", name=type(plant).__name__)
        )
    return plant


def rewire(plant: Plant) -> View:
    """Add and remove connections, move q and the costs, and watch the risk."""
    names = _as_plant(plant).elements
    now = plant
    held: list[str] = []

    def click(name: str) -> None:
        nonlocal now
        if not held:
            held.append(name)
        elif (tail := held.pop()) != name:
            try:
                now = Plant(sorted(set(now.connections) ^ {(tail, name)}), names)
            except RelkitError:
                raise RelkitError(
                    say("{tail}→{name} would close a feedback loop.", tail=tail, name=name)
                ) from None

    def render(q: float, cost: int, downtime_cost: int) -> Frame:
        risk, worth = now.risk(q, cost), now.service_worth(q, cost, downtime_cost)
        lines = [
            say_count(
                "{count:,} failure state. Risk R = {risk}, worth W = {worth}. Unconnected, R "
                "would be {unconnected}.",
                "{count:,} failure states. Risk R = {risk}, worth W = {worth}. Unconnected, R "
                "would be {unconnected}.",
                now.count_failure_states(),
                risk=number(risk, 4),
                worth=number(worth, 4),
                unconnected=number(len(names) * q * cost),
            ),
        ]
        hint = (
            say("Now click the element that {name} is to feed, or to stop feeding.", name=held[0])
            if held
            else say("Click one element and then another, to add or remove that connection.")
        )
        return Frame(picture_of(now, highlight=frozenset(held)), lines, hint=hint)

    def restart() -> None:
        nonlocal now
        now = plant

    states = [State(say("The plant as given, with q = 0.2, k = 100 and l = 1000."))]
    order = [name for layer in plant.layers() for name in layer]
    # An arrow that follows the layers closes no loop, and one that no route doubles adds something.
    for tail, head in combinations(order, 2):
        if not nx.has_path(wiring_of(plant).graph, tail, head):
            states.append(
                State(say("With {tail}→{head} added.", tail=tail, head=head), clicks=[tail, head])
            )
            break
    for tail, head in sorted(plant.connections)[:1]:
        states.append(
            State(
                say("The plant as given, but without {tail}→{head}.", tail=tail, head=head),
                clicks=[tail, head],
            )
        )
    states.append(State(say("The plant as given, but with q = 0.5."), {"q": 0.5}))

    return View(
        say("Rewire the plant"),
        render,
        click,
        states=states,
        restart=restart,
        q=slider("q", 0.2, 0, 1, 0.01),
        cost=slider(say("Repair cost k"), 100, 0, 500, 10),
        downtime_cost=slider(say("Downtime cost l"), 1000, 0, 5000, 100),
    )


def hunt_fault(plant: Plant, q: Any, seed: int | None = None) -> View:
    """Find a hidden fault by clicking outputs to test, in as few tests as the plan takes.

    `q` is the elements' probability of failure, and the same `seed` hides the same fault. The plan
    is that of `plant.plan_tests(q)`.
    """
    plan = _as_plant(plant).plan_tests(q)
    found = outcomes_from_data(wiring_of(plant), q, None, "cases")
    chances = np.array(found.chances, float)
    random = np.random.default_rng(seed)
    truth = 0  # the row of the hidden state
    tested: list[int] = []

    def hide() -> None:
        nonlocal truth
        truth = random.choice(len(chances), p=chances / chances.sum())
        tested.clear()

    def fits() -> Any:
        return (found.outputs[:, tested] == found.outputs[truth, tested]).all(axis=1)

    def test(name: str) -> None:
        if (column := plant.elements.index(name)) not in tested and fits().sum() > 1:
            tested.append(column)

    def render() -> Frame:
        left = fits()
        state = found.states[truth]
        done = len(tested)
        looks = {plant.elements[i]: WORDS[found.outputs[truth, i]] for i in tested}
        results = ", ".join(say(_RESULTS[word], name=name) for name, word in looks.items())
        if left.sum() == 1:
            route = ", ".join(name for (name,) in plan.tests[state])
            lines = [
                say_count(
                    "Found in {count} test: {state}.",
                    "Found in {count} tests: {state}.",
                    done,
                    state=state,
                ),
                say("The plan takes {count}: {route}.", count=len(plan.tests[state]), route=route),
            ]
            looks = {**picture_of(plant, state.failed).looks, **looks}
            looks |= dict.fromkeys(state.failed, "failed")
            hint = say("Hide a new fault to play again.")
        else:
            best = int(np.argmax(chances * left))
            lines = [
                say_count(
                    "After {count} test, {left} states are possible.",
                    "After {count} tests, {left} states are possible.",
                    done,
                    left=left.sum(),
                ),
                say(
                    "The likeliest is {state}, at {chance}.",
                    state=found.states[best],
                    chance=number(chances[best] / (chances @ left), 2),
                ),
            ]
            hint = say("Click an element to test its output.")
        if tested:
            lines.append(say("Outputs tested: {results}.", results=results))
        graph = replace(picture_of(plant), looks=looks)
        signs = stacked(map(_sign, _SIGNS), 16, across=True)
        return Frame(stacked([scene_of(graph), signs], 16), lines, hint=hint)

    # Slides follow the plan to the likeliest fault, and so do not give away the hidden one.
    truth = max(range(len(chances)), key=lambda i: (i > 0 and chances[i] > 0, chances[i]))
    route = [name for (name,) in plan.tests[found.states[truth]]]
    states = [State(say("Before any test."))]
    for count in sorted({1, (len(route) + 1) // 2, len(route)}) if route else ():
        states.append(
            State(
                say("The plan's test {number} is at {name}.", number=count, name=route[count - 1]),
                clicks=route[:count],
            )
        )
    again = button(say("Hide a new fault"), hide)
    view = View(
        say("Hunt the fault"), render, test, states=states, restart=tested.clear, again=again
    )
    hide()
    return view


def _sign(look: str) -> Scene:
    """An entry of the legend: a blank box with this look, and what it means."""
    box = scene_of(Graph([[" "]], [], {" ": look}))
    drawn = [item for item in box.items if not isinstance(item, Hotspot)]
    return Scene([*drawn, Label((26, 0), say(_SIGNS[look]), 10, 0)])
