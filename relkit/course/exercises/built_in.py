"""The exercises that go with the four sources. Never change their choices, or the order of them."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import Any

from relkit.course.exercises.authored.families import BRIDGE, extended, split
from relkit.course.exercises.catalogue import CATALOGUE
from relkit.course.exercises.dice import Dice
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.variants import Exercise
from relkit.messages import phrase
from relkit.structure.networks import network
from relkit.structure.notation import parse
from relkit.structure.system import System

_SHAPES = [
    "{} & {} & ({} | {})",
    "{} & ({} | {} & {})",
    "{} & {} | {} & {}",
    "{} | {} & {} & {}",
    "{} & 2 of ({}, {}, {})",
    "{} & ({} | {} | {})",
    "{} | {} & ({} | {})",
]


def _paths_and_cuts(dice: Dice) -> Problem:
    system, _ = _bridged(dice)
    p = {name: dice.pick([0.6, 0.7, 0.75, 0.8, 0.85, 0.9]) for name in system.elements}
    mean, share = dice.pick([50, 100, 200, 250, 500]), dice.pick([2, 3, 4, 5])
    return Problem(system, {"p": p, "rate": 1 / mean, "time": mean * share // 10}, "days")


def _decomposition(dice: Dice) -> Problem:
    system, pivot = _bridged(dice)
    up_time, down_time = dice.pick([(3, 1), (4, 1), (7, 3), (17, 3), (9, 1), (8, 2), (18, 2)])
    # From the exact fraction, so that no machine's rounding can move it.
    percent = int(100 * system.reliability(Fraction(up_time, up_time + down_time)))
    required = min(percent + dice.pick([-20, -8, -3, 1, 3]), 99) / 100
    data = {"up_time": up_time, "down_time": down_time, "required": required, "pivot": pivot}
    return Problem(system, data, "days", is_released=True)


def _multi_state(dice: Dice) -> Problem:
    system = parse(dice.pick(_SHAPES).format(*dice.shuffled("ABCD")))
    elements = {
        name: _three_states(dice.pick([1, 2, 3, 4]), dice.pick([1, 2, 3]))
        for name in system.elements
    }
    time, level = float(dice.pick([5, 8, 10, 12, 15])), dice.pick([0.01, 0.02, 0.05, 0.1])
    n = dice.pick([50, 100, 200, 500, 1000])
    return Problem(system, {"elements": elements, "time": time, "n": n, "level": level})


@cache  # there are only twelve, and each has the order of its states checked
def _three_states(rate: int, rise: int) -> Any:
    """The rates are in hundredths."""
    from relkit.ageing.laws import exponential
    from relkit.ageing.states import MultiState

    return MultiState([exponential(Fraction(each, 100)) for each in (rate, rate + rise)])


def _repair_risk(dice: Dice) -> Problem:
    from relkit.repair.plant import Plant

    names = list("12345")
    while True:
        plant = Plant(dice.shuffled(list(combinations(names, 2)))[: dice.pick([4, 5])], names)
        if 8 <= plant.count_failure_states() <= 11 and len(plant.layers()) >= 3:
            break
    q = {name: dice.pick([0.05, 0.1, 0.15, 0.2, 0.25]) for name in names}
    cost = {name: dice.pick([100, 150, 200, 300, 400]) for name in names}
    downtime = dice.pick([1000, 1500, 2000, 3000])
    return Problem(plant, {"q": q, "cost": cost, "downtime_cost": downtime})


def _bridged(dice: Dice) -> tuple[System, str]:
    """A network with 10 to 12 minimal paths and cuts in all, and the element that crosses it."""
    while True:
        links = BRIDGE
        for fresh in "cd":
            i = dice.pick(range(1, len(links)))
            split_or_joined = [split(links, i, fresh), [*links, links[i]], [*links, ("s", "t")]]
            links = dice.pick([*split_or_joined, *(extended(links, end, fresh) for end in "st")])
        names = dice.shuffled("ABCDEFG")
        one_way = names[: dice.pick([0, 0, 1])]
        system = network(dict(zip(names, links, strict=True)), "s", "t", one_way=one_way)
        counts = len(system.minimal_paths()), len(system.minimal_cuts())
        if 10 <= sum(counts) <= 12 and min(counts) <= 5:
            return system, names[0]


def _exercise(name: str, title: str, draw: Callable[[Dice], Problem], ask: str) -> Exercise:
    """`ask` has each question's name; as "mean=state-mean" where the catalogue's is another."""
    asks = {word.partition("=")[0]: CATALOGUE[word.rpartition("=")[2]] for word in ask.split()}
    return Exercise(name, title, asks, draw, seed=name)


_EXERCISES = [
    _exercise(
        "paths-and-cuts",
        phrase("Minimal paths and cuts"),
        _paths_and_cuts,
        "paths cuts polynomial reliability lower upper lifetime mean",
    ),
    _exercise(
        "decomposition",
        phrase("Decomposition and its rivals"),
        _decomposition,
        "pivot up down availability cut-off epsilon verdict mmpn",
    ),
    _exercise(
        "multi-state",
        phrase("Multi-state and large systems"),
        _multi_state,
        "formula=state-formula probability=state-probability mean=state-mean time-in-state "
        "risk=state-risk tau limit",
    ),
    _exercise(
        "repair-risk",
        phrase("The risk of repairing a plant"),
        _repair_risk,
        "states probability=last-alone call-out risk=repair-risk worth entropy",
    ),
]
BUILT_IN = {each.name: each for each in _EXERCISES}
