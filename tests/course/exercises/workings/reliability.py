"""Paths, cuts, bounds, and the reliability as a formula, a number and a mean life."""

from math import exp

from . import Slips, coinciding, works_out
from .by_hand import (
    CUTS,
    LINKS,
    NETWORK,
    PATHS,
    P,
    R,
    alike,
    any_of,
    area,
    chances,
    cuts_of,
    exact,
    from_list,
    from_reliability,
    lower,
    opposite,
    upper,
    wrong_lists,
)

RATE, TIME = 0.004, 90


def listing(kind, sets, others):
    wrong = wrong_lists(kind)
    return {
        "right": set(sets),
        "swapped": set(others),
        f"{kind}-missing": [set(sets[1:]), set(sets[:-2])],
        f"{kind}-added": {*sets, sets[0] - {min(sets[0])}},
        f"{kind}-not-minimal": {*sets, frozenset(LINKS)},
        "two-way": set(wrong["two-way"][0]),
        "one-way": Slips(map(set, wrong["one-way"])),
    }


@works_out("paths", NETWORK)
def paths(task):
    return coinciding(listing("path", PATHS, CUTS), "one-way")  # an arrow only takes paths away


@works_out("cuts", NETWORK)
def cuts(task):
    fewer = wrong_lists("path")["path-missing"]
    return listing("cut", CUTS, PATHS) | {"path-missing": Slips(set(cuts_of(x)) for x in fewer)}


@works_out("mocus", NETWORK)
def mocus(task):
    return cuts(task)


def at(p):
    return from_reliability(lambda reliability: reliability(p)) | {
        "upper-bound": upper(p),
        "lower-bound": lower(p),
        "complement": 1 - exact(p),
        "paths-added-up": sum(chances(PATHS, p)),
    }


@works_out("polynomial", NETWORK)
def polynomial(task):
    return at(alike(R))


@works_out("reliability", NETWORK, p=P)
def reliability(task):
    return at(P) | {"percent-sign": 100 * exact(P)}


@works_out("lower", NETWORK, p=P)
def lower_bound(task):
    return from_list("cut", lambda cuts: lower(P, cuts)) | {
        "upper-bound": upper(P),
        "exact-value": exact(P),
        "complement": any_of(chances(CUTS, opposite(P))),
        "cuts-added-up": 1 - sum(chances(CUTS, opposite(P))),
    }


@works_out("upper", NETWORK, p=P)
def upper_bound(task):
    return from_list("path", lambda paths: upper(P, paths)) | {
        "lower-bound": lower(P),
        "exact-value": exact(P),
        "complement": 1 - upper(P),
    }


@works_out("lifetime", NETWORK, rate=RATE, time=TIME)
def lifetime(task):
    survives = exp(-RATE * TIME)
    return at(alike(survives)) | {
        "one-element": survives,
        "failure-for-survival": exact(alike(1 - survives)),
        "linearised": exact(alike(1 - RATE * TIME)),
    }


@works_out("mean", NETWORK, rate=RATE)
def mean(task):
    p = alike(R)
    return from_reliability(lambda reliability: area(reliability(p), RATE)) | {
        "one-element": area(R, RATE),
        "rate-forgotten": area(exact(p), 1),
        "all-in-series": area(R ** len(LINKS), RATE),
        "upper-bound": area(upper(p), RATE),
        "lower-bound": area(lower(p), RATE),
        "unit": f"{area(exact(p), RATE):.6f} days",  # the data are in hours
    }
