"""Available capacity against a demand, by listing every state of the units."""

from itertools import product
from math import prod

from . import works_out

SIZES, P = [30, 30, 60, 80], [0.9, 0.8, 0.85, 0.7]
UNITS = {"capacities": SIZES, "unit_availability": [P]}
LEVELS = {60: 0.5, 100: 0.3, 150: 0.2}
VARYING = {**UNITS, "demand_levels": [*LEVELS], "demand_shares": [*LEVELS.values()]}
MEAN_DEMAND = 90


def average(of, sizes=SIZES, p=P):
    """The mean of a function of the available capacity."""
    return sum(
        of(sum(size for size, up in zip(sizes, ups, strict=True) if up))
        * prod(x if up else 1 - x for x, up in zip(p, ups, strict=True))
        for ups in product([True, False], repeat=len(sizes))
    )


def lost(demand):
    return average(lambda c: c < demand)


def lacking(demand):
    return average(lambda c: max(demand - c, 0))


def over_levels(of):
    return sum(share * of(level) for level, share in LEVELS.items())


@works_out("capacity-row", "", available=140, **UNITS)
def row(task):
    return {
        "right": average(lambda c: c == 140),
        "at-least": average(lambda c: c >= 140),
        "at-most": average(lambda c: c <= 140),
        "capacity-out": average(lambda c: sum(SIZES) - c == 140),
    }


@works_out("loss-of-load", "", demand=110, **UNITS)
def loss(task):
    return {
        "right": lost(110),
        "complement": average(lambda c: c >= 110),
        "one-row": average(lambda c: c == 90),
        "equal-is-short": average(lambda c: c <= 110),
    }


@works_out("shortage", "", demand=100, **UNITS)
def shortage(task):
    return {
        "right": lacking(100),
        "whole-demand": average(lambda c: 100 * (c < 100)),
        "given-loss": lacking(100) / lost(100),
        "surplus": average(lambda c: 100 - c),
    }


@works_out("levels-loss-of-load", "", **VARYING)
def loss_by_levels(task):
    return {
        "right": over_levels(lost),
        "mean-demand": lost(MEAN_DEMAND),
        "peak": lost(150),
        "unweighted": (lost(60) + lost(100) + lost(150)) / 3,
        "complement": over_levels(lambda d: average(lambda c: c >= d)),
        "equal-is-short": over_levels(lambda d: average(lambda c: c <= d)),
    }


@works_out("levels-shortage", "", **VARYING)
def shortage_by_levels(task):
    return {
        "right": over_levels(lacking),
        "mean-demand": lacking(MEAN_DEMAND),
        "peak": lacking(150),
        "unweighted": (lacking(60) + lacking(100) + lacking(150)) / 3,
        "surplus": over_levels(lambda d: average(lambda c: d - c)),
    }
