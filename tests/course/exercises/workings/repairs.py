"""Repair as a process, solved on the graph of every set of failures."""

from math import exp

import numpy as np
from listing import subsets
from scipy.linalg import expm

from . import works_out

TP, TN, TIME = 9, 2, 3
TIMES = {"up_time": TP, "down_time": TN}
NAMES = "ABCD"
STATES = subsets(NAMES)  # of the elements that are down, with none first
# It survives two failures, so a second crew puts off even its first outage.
VOTE = '"2 of (A, B, C, D)"'
GOOD = np.array([len(down) <= 2 for down in STATES])


def flow(crews):
    rates = np.zeros((len(STATES), len(STATES)))
    for i, down in enumerate(STATES):
        for name in set(NAMES) - down:
            rates[i, STATES.index(down | {name})] = 1 / TP
        for name in sorted(down)[:crews]:
            rates[i, STATES.index(down - {name})] = 1 / TN
    return rates - np.diag(rates.sum(axis=1))


def long_run(crews):
    """Each state's share of the time, the availability, and the frequency of outages."""
    share = expm(flow(crews) * 1000)[0]
    return share, share[GOOD].sum(), (share[GOOD] @ flow(crews)[GOOD][:, ~GOOD]).sum()


def to_outage(crews):
    return np.linalg.solve(-flow(crews)[GOOD][:, GOOD], np.ones(GOOD.sum()))[0]


SHARE, K, W = long_run(crews=4)


@works_out("element-availability", VOTE, **TIMES, time=TIME)
def element(task):
    after = expm(TIME * np.array([[-1 / TP, 1 / TP], [1 / TN, -1 / TN]]))
    steady = TP / (TP + TN)
    return {
        "right": after[0, 0],
        "steady-state": steady,
        "no-repair": exp(-TIME / TP),
        "complement": after[0, 1],
        "started-down": after[1, 0],
        "one-rate": steady + (1 - steady) * exp(-TIME / TN),
    }


@works_out("frequency", VOTE, **TIMES)
def frequency(task):
    shares = list(zip(STATES, SHARE, strict=True))
    critical = [sum(x for down, x in shares if len(down - {name}) == 2) for name in NAMES]
    return {
        "right": W,
        "per-up-time": W / K,
        "k-forgotten": sum(chance / TP for chance in critical),
        "every-failure": len(NAMES) / (TP + TN),
    }


@works_out("up-time", VOTE, **TIMES)
def up_time(task):
    return {
        "right": K / W,
        "whole-cycle": 1 / W,
        "other-time": (1 - K) / W,
        "no-repair": to_outage(crews=0),
    }


@works_out("down-time", VOTE, **TIMES)
def down_time(task):
    return {"right": (1 - K) / W, "whole-cycle": 1 / W, "other-time": K / W, "one-element": TN}


@works_out("one-crew", VOTE, **TIMES)
def one_crew(task):
    _, k, _ = long_run(crews=1)
    return {"right": k, "own-crews": K, "complement": 1 - k, "one-element": TP / (TP + TN)}


@works_out("first-outage", VOTE, **TIMES)
def first_outage(task):
    _, k, w = long_run(crews=1)
    return {
        "right": to_outage(crews=1),
        "no-repair": to_outage(crews=0),
        "up-time": k / w,
        "first-failure": -1 / flow(crews=1)[0, 0],
        "own-crews": to_outage(crews=4),
    }
