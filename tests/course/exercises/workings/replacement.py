"""Replacing a part with a uniform life, and testing for hidden failures."""

from math import exp

from scipy.integrate import quad
from scipy.optimize import brentq

from . import works_out

LONGEST, PLANNED, FAILURE, AGE = 1200, 150, 800, 350
PART = {"longest_life": LONGEST, "planned_cost": PLANNED, "failure_cost": FAILURE}
ALARM = '"(A | B) & (A | C) & (B | C | D)"'  # two cuts of two, and one of three
RATE, INTERVAL, RISK = 0.002, 120, 0.005
TESTS = {"rate": RATE, "test_interval": INTERVAL}


def survives(age):
    return 1 - age / LONGEST


def length(age):
    return quad(survives, 0, age)[0]


def cost(age, failure=FAILURE):
    return PLANNED * survives(age) + failure * (1 - survives(age))


@works_out("run-to-failure", ALARM, **PART)
def run_to_failure(task):
    return {
        "right": FAILURE / length(LONGEST),
        "longest-life": FAILURE / LONGEST,
        "planned-cost": PLANNED / length(LONGEST),
        "both-costs": (PLANNED + FAILURE) / length(LONGEST),
    }


@works_out("cost-rate", ALARM, **PART, time=AGE)
def cost_rate(task):
    return {
        "right": cost(AGE) / length(AGE),
        "whole-age": cost(AGE) / AGE,
        "mean-life": cost(AGE) / length(LONGEST),
        "planned-always": cost(AGE, FAILURE + PLANNED) / length(AGE),
    }


def cheapest_age(at_stake):
    """Where the cost per unit of time has stopped falling."""

    def slope(age):
        return at_stake / LONGEST * length(age) - cost(age, PLANNED + at_stake) * survives(age)

    return brentq(slope, 1, LONGEST)


@works_out("best-age", ALARM, **PART)
def best_age(task):
    return {
        "right": cheapest_age(FAILURE - PLANNED),
        "whole-cost": cheapest_age(FAILURE),
        "mean-life": length(LONGEST),
        "share": cheapest_age(FAILURE - PLANNED) / LONGEST,
    }


def down(time):
    """With A down, it takes B or C; with A up, all the others."""
    q = 1 - exp(-RATE * time)
    return q * (2 * q - q**2) + (1 - q) * q**3


def roughly_down(time):
    return 2 * (RATE * time) ** 2 + (RATE * time) ** 3


def average(curve, interval=INTERVAL):
    return quad(curve, 0, interval)[0] / interval


@works_out("leading-term", ALARM, **TESTS)
def leading_term(task):
    return {
        "right": average(roughly_down),
        "peak": roughly_down(INTERVAL),
        "exact-value": average(down),
        "means-multiplied": roughly_down(average(lambda time: time)),
    }


@works_out("mean-unavailability", ALARM, **TESTS)
def mean_unavailability(task):
    return {
        "right": average(down),
        "leading-term": average(lambda time: 2 * (RATE * time) ** 2),
        "peak": down(INTERVAL),
        "midway": down(INTERVAL / 2),
        "complement": average(lambda time: 1 - down(time)),
    }


@works_out("longest-interval", ALARM, **TESTS, level=RISK)
def longest_interval(task):
    def reaching(unavailability):
        return brentq(lambda interval: unavailability(interval) - RISK, 1, 1000)

    return {
        "right": reaching(lambda interval: average(roughly_down, interval)),
        "peak": reaching(roughly_down),
        "in-proportion": reaching(lambda interval: average(roughly_down) * interval / INTERVAL),
    }
