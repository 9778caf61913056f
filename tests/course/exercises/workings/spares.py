"""Doubling, and spending a budget on spares."""

from fractions import Fraction
from itertools import product

from . import works_out
from .by_hand import any_of, listed

SYSTEM = '"A & B & (C | D)"'
CASE = listed("ABCD", lambda up: {"A", "B"} <= up and bool(up & {"C", "D"}))
P = {"A": 0.6, "B": 0.7, "C": 0.5, "D": 0.8}
COST, BUDGET = {"A": 5, "B": 3, "C": 4, "D": 6}, 5
GIVEN = {"p": P, "copy_cost": COST, "spares_budget": BUDGET}


def with_spares(spares, p=P):
    """`spares` has an element's name once for each of its spares."""
    return CASE.reliability({x: any_of([p[x]] * (1 + spares.count(x))) for x in p})


def price(spares):
    return sum(COST[name] for name in spares)


ONE = with_spares("")


@works_out("doubled-system", SYSTEM, p=P)
def doubled_system(task):
    return {
        "right": any_of([ONE, ONE]),
        "elements": with_spares("ABCD"),
        "no-spares": ONE,
        "in-series": ONE * ONE,
    }


@works_out("doubled-elements", SYSTEM, p=P)
def doubled_elements(task):
    return {
        "right": with_spares("ABCD"),
        "system": any_of([ONE, ONE]),
        "no-spares": ONE,
        "complement": 1 - with_spares("ABCD"),
    }


def first_spare(p, cost):
    p = {name: Fraction(str(p[name])) for name in p}
    gain = {name: with_spares(name, p) - with_spares("", p) for name in p}
    best = max(p, key=lambda name: gain[name] / cost[name])
    return {
        "right": best,
        "cost-ignored": [x for x in p if x != best and gain[x] == max(gain.values())],
        "gains-less": [x for x in p if x != best and gain[x] < max(gain.values())],
    }


@works_out("first-spare", SYSTEM, p=P, copy_cost=COST)
def one_gains_most(task):
    return first_spare(P, COST)


TIED = {"A": 0.7, "B": 0.7, "C": 0.5, "D": 0.9}  # in floats, the gains of A and B differ


@works_out("first-spare", SYSTEM, p=TIED, copy_cost=COST)
def two_gain_most(task):
    return first_spare(TIED, COST)


def greedily(bought=""):
    def worth(name):
        return (with_spares(bought + name) - with_spares(bought)) / COST[name]

    affordable = [name for name in P if price(bought + name) <= BUDGET]
    return greedily(bought + max(affordable, key=worth)) if affordable else with_spares(bought)


def at_best():
    purchases = map("".join, product(["", *P], repeat=BUDGET // min(COST.values())))
    return max(with_spares(each) for each in purchases if price(each) <= BUDGET)


@works_out("greedy-spares", SYSTEM, **GIVEN)
def greedy(task):
    value = greedily()
    return {"right": value, "no-spares": ONE, "complement": 1 - value, "optimum": at_best()}


@works_out("best-spares", SYSTEM, **GIVEN)
def best(task):
    value = at_best()
    return {"right": value, "no-spares": ONE, "complement": 1 - value, "greedy": greedily()}
