"""A plant's failure states, its risk and its entropy."""

from collections import Counter
from math import log, log2, log10, prod

from listing import subsets

from . import Slips, coinciding, works_out

WIRES = ["AB", "BC", "AD", "ED"]  # C is the last element
PLANT = f"{{ connections = {[list(wire) for wire in WIRES]} }}"
Q = {"A": 0.11, "B": 0.23, "C": 0.17, "D": 0.31, "E": 0.07}
COST, DOWNTIME = {"A": 130, "B": 70, "C": 290, "D": 410, "E": 190}, 1000
NOTHING = frozenset()


def upstream(name, wires):
    nearest = {tail for tail, head in wires if head == name}
    return nearest.union(*(upstream(each, wires) for each in nearest))


def outcomes(wires=WIRES, hiding=upstream):
    """The probability of each set of failures that may be seen, from all that may happen."""
    seen = Counter()
    for failed in subsets(Q):
        visible = frozenset(name for name in failed if not hiding(name, wires) & failed)
        seen[visible] += prod(Q[name] if name in failed else 1 - Q[name] for name in Q)
    return seen


def without(lost):
    return {state: chance for state, chance in outcomes().items() if state != lost}


def miswired(work):
    turned = [[x[::-1] if x == wire else x for x in WIRES] for wire in WIRES]
    fewer = [[x for x in WIRES if x != wire] for wire in WIRES]
    return {
        "connection-missing": Slips(work(outcomes(wires)) for wires in fewer),
        "connection-reversed": Slips(work(outcomes(wires)) for wires in turned),
    }


def state_missing(work):
    return {"state-missing": Slips(work(without(state)) for state in outcomes() if state)}


@works_out("states", PLANT, q=Q)
def states(task):
    right = set(without(NOTHING))
    return miswired(lambda seen: set(seen) - {NOTHING}) | {
        "right": right,
        "state-missing": [right - {state} for state in right],
        "state-hidden": right | {frozenset("AC")},
    }


@works_out("last-alone", PLANT, q=Q)
def last_alone(task):
    # The last element hides nothing, with a connection less or not.
    return coinciding(miswired(lambda seen: seen[frozenset("C")]), "connection-missing") | {
        "right": outcomes()[frozenset("C")],
        "q-alone": Q["C"],
        "upstream-only": Q["C"] * (1 - Q["A"]) * (1 - Q["B"]),
    }


@works_out("call-out", PLANT, q=Q)
def call_out(task):
    def called(seen):
        return sum(seen[state] for state in seen if state)

    return state_missing(called) | {
        "right": called(outcomes()),
        "complement": outcomes()[NOTHING],
        "q-added-up": sum(Q.values()),
        "all-failed": prod(Q.values()),
    }


def expected(seen, price):
    return sum(seen[state] * price[name] for state in seen for name in state)


def priced(price):
    def work(seen):
        return expected(seen, price)

    return {
        "right": work(outcomes()),
        "connections-ignored": work(outcomes([])),
        "nearest-only": work(outcomes(WIRES, lambda x, wires: {u for u, v in wires if v == x})),
        "downstream": work(outcomes([wire[::-1] for wire in WIRES])),
        "term-dropped": Slips(expected(outcomes(), price | {name: 0}) for name in Q),
        **miswired(work),
        **state_missing(work),
    }


@works_out("repair-risk", PLANT, q=Q, cost=COST)
def risk(task):
    return priced(COST)


@works_out("worth", PLANT, q=Q, cost=COST, downtime_cost=DOWNTIME)
def worth(task):
    saved = expected(outcomes(), dict.fromkeys(Q, DOWNTIME))
    return priced({name: DOWNTIME - COST[name] for name in Q}) | {"costs-forgotten": saved}


@works_out("entropy", PLANT, q=Q)
def entropy(task):
    def work(seen, logarithm=log2):
        return -sum(chance * logarithm(chance) for chance in seen.values())

    return {
        "right": work(outcomes()),
        "wrong-logarithm": [work(outcomes(), log), work(outcomes(), log10)],
        "outcome-forgotten": work(without(NOTHING)),
        **miswired(work),
        **state_missing(work),
    }
