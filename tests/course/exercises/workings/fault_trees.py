"""The top event, exactly and approximately, and a common cause."""

from math import prod

from listing import subsets

from . import works_out
from .by_hand import CUTS, NETWORK, P, any_of, chances, exact, from_list, listed, opposite

TREE = '{ tree = { Top = "G1 and G2", G1 = "A or B or C", G2 = "2 of (A, C, D)" } }'
Q, BETA = {"A": 0.1, "B": 0.2, "C": 0.3, "D": 0.25}, 0.2
LINK_Q = opposite(P)


def occurs(events):
    return bool(events & set("ABC")) and len(events & set("ACD")) >= 2


def probability(holds, q):
    """That the set of events which have occurred passes a test."""
    return sum(prod(q[x] if x in on else 1 - q[x] for x in q) for on in subsets(q) if holds(on))


@works_out("rare-event", NETWORK, q=LINK_Q)
def rare_event(task):
    return from_list("cut", lambda cuts: sum(chances(cuts, LINK_Q))) | {
        "exact-value": 1 - exact(P),
        "min-cut-bound": any_of(chances(CUTS, LINK_Q)),
    }


@works_out("min-cut-bound", NETWORK, q=LINK_Q)
def min_cut_bound(task):
    return from_list("cut", lambda cuts: any_of(chances(cuts, LINK_Q))) | {
        "exact-value": 1 - exact(P),
        "cuts-added-up": sum(chances(CUTS, LINK_Q)),
        "complement": prod(1 - chance for chance in chances(CUTS, LINK_Q)),
    }


@works_out("top-event", TREE, q=Q)
def top_event(task):
    cuts = listed(Q, lambda up: not occurs(set(Q) - up)).cuts()
    first, second = any_of(Q[x] for x in "ABC"), probability(lambda on: len(on - {"B"}) >= 2, Q)
    return {
        "right": probability(occurs, Q),
        "gate-by-gate": first * second,
        "cuts-added-up": sum(chances(cuts, Q)),
        "min-cut-bound": any_of(chances(cuts, Q)),
        "complement": probability(lambda on: not occurs(on), Q),
    }


@works_out("common-cause", TREE, q=Q, beta=BETA, pivot="C")
def common_cause(task):
    def pair_fails(on):
        return "shared" in on or {"C1", "C2"} <= on

    def with_pair(alone, shared, holds=None):
        q = {name: Q[name] for name in "ABD"} | {"C1": alone, "C2": alone, "shared": shared}
        return probability(holds or (lambda on: occurs(on | {"C"} if pair_fails(on) else on)), q)

    alone, shared = (1 - BETA) * Q["C"], BETA * Q["C"]
    return {
        "right": with_pair(alone, shared),
        "independent": with_pair(Q["C"], 0),
        "only-common": with_pair(0, shared),
        "pair-alone": with_pair(alone, shared, pair_fails),
        "whole-q-alone": with_pair(Q["C"], shared),
    }
