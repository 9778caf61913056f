"""K by decomposition, by the cut-off table of states, and by the minimal cuts."""

from math import prod

from listing import subsets

from . import coinciding, works_out
from .by_hand import (
    CUTS,
    LINKS,
    NETWORK,
    PATHS,
    alike,
    exact,
    from_list,
    from_reliability,
    lower,
    network,
    upper,
)

TP, TN = 17, 6
K = TP / (TP + TN)
TIMES = {"up_time": TP, "down_time": TN}
WHOLE, UP, DOWN = (exact(alike(K) | fixed) for fixed in ({}, {"E": 1}, {"E": 0}))


@works_out("pivot", NETWORK)
def pivot(task):
    through = {name: sum(name in path for path in PATHS) for name in LINKS}
    most = max(through.values())
    return {
        "right": [name for name in LINKS if through[name] == most],
        "not-busiest": [name for name in LINKS if through[name] < most],
    }


def case(pivot, is_up):
    value = network(**{pivot: is_up}).reliability
    return from_reliability(lambda reliability: reliability(alike(K)), **{pivot: is_up}) | {
        "other-case": network(**{pivot: not is_up}).reliability(alike(K)),
        "weighted": value(alike(K)) * (K if is_up else 1 - K),
        "complement": 1 - value(alike(K)),
        "whole-system": WHOLE,
        "wrong-ratio": value(alike(1 - TN / TP)),
    }


@works_out("up", NETWORK, **TIMES, pivot="B")
def up_near_the_source(task):
    return coinciding(case("B", is_up=True), "two-way")


@works_out("up", NETWORK, **TIMES, pivot="E")
def up_near_the_sink(task):
    return coinciding(case("E", is_up=True), "one-way")


@works_out("down", NETWORK, **TIMES, pivot="B")
def down(task):
    return case("B", is_up=False)


@works_out("availability", NETWORK, **TIMES, pivot="E")
def availability(task):
    return from_reliability(lambda reliability: reliability(alike(K))) | {
        "weights-swapped": (1 - K) * UP + K * DOWN,
        "unweighted": UP + DOWN,
        "averaged": 0.5 * UP + 0.5 * DOWN,
        "complement": 1 - WHOLE,
        "one-element": K,
        "upper-bound": upper(alike(K)),
    }


def row(failed):
    return prod(1 - K if name in failed else K for name in LINKS)


def table(*failures, counts=lambda state: 1):
    """The sum over the states with so many failures. `counts` gets each element's 0 or 1."""
    rows = [failed for failed in subsets(LINKS) if len(failed) in failures]
    return sum(row(x) * counts({name: int(name not in x) for name in LINKS}) for x in rows)


def working(*failures):
    return table(*failures, counts=lambda x: network().works(frozenset(filter(x.get, x))))


KEPT, LEFT_OUT = working(0, 1, 2), table(3, 4, 5, 6, 7)


@works_out("cut-off", NETWORK, **TIMES)
def cut_off(task):
    answers = from_reliability(lambda works: table(0, 1, 2, counts=works), in_lists_only=True)
    # A wrong list only changes how many states are counted, and most change that by a few.
    few = ["path-missing", "path-added", "cut-missing", "cuts-missing", "cut-added"]
    return coinciding(answers, *few, "one-way", "two-way") | {
        "exact-value": WHOLE,
        "failed-states-counted": table(0, 1, 2),
        "one-failure": working(0, 1),
        "exactly-two": working(2),
        "all-up-forgotten": working(1, 2),
        "upper-end": KEPT + LEFT_OUT,
        "states-miscounted": [KEPT + n * row(x) for n in (-2, -1, 1, 3) for x in ("A", "AB")],
    }


@works_out("epsilon", NETWORK, **TIMES)
def epsilon(task):
    return {
        "right": LEFT_OUT,
        "true-error": working(3, 4, 5, 6, 7),
        "failed-states-counted": LEFT_OUT + table(0, 1, 2) - KEPT,
        "one-failure": LEFT_OUT + table(2),
        "exactly-three": table(3),
        "complement": table(0, 1, 2),
    }


@works_out("verdict", NETWORK, **TIMES, required=KEPT + LEFT_OUT / 2)
def verdict_between_the_ends(task):
    return {"right": "undecided", "said-met": "met", "said-not-met": "not met"}


@works_out("verdict", NETWORK, **TIMES, required=KEPT - 0.01)
def verdict_below_both_ends(task):
    return {"right": "met", "said-undecided": "undecided", "said-not-met": "not met"}


def by_cuts(cuts, rate=lambda size: (TN / TP) ** size * size / TN):
    """Each cut closes at its rate, and opens at its first repair."""
    rates = [rate(len(cut)) for cut in cuts]
    up_time = 1 / sum(rates)
    down_time = sum(x * TN / len(cut) for x, cut in zip(rates, cuts, strict=True)) / sum(rates)
    return up_time / (up_time + down_time)


@works_out("mmpn", NETWORK, **TIMES)
def mmpn(task):
    def exact_rate(size):
        """How often the cut closes, for each unit of the time that it is open."""
        last_one_up = size * K * (1 - K) ** (size - 1)
        return last_one_up / TP / (1 - (1 - K) ** size)

    return from_list("cut", by_cuts) | {
        "exact-value": WHOLE,
        "complement": 1 - by_cuts(CUTS),
        "wrong-ratio": by_cuts(CUTS, lambda size: (1 - K) ** size * size / TN),
        "exact-cuts": by_cuts(CUTS, exact_rate),
        "lower-bound": lower(alike(K)),
    }
