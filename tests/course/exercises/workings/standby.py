"""Spares that wait, and a shared load, each as a chain of states that is solved numerically."""

from math import exp

import numpy as np
from scipy.integrate import quad
from scipy.linalg import expm

from . import Coinciding, works_out
from .by_hand import any_of

RATE, TIME, SWITCH, IDLE, ALONE = 0.002, 400, 0.85, 0.0005, 0.007
ONE = exp(-RATE * TIME)
GIVEN = {"rate": RATE, "time": TIME}


def chain(rates, switch):
    """The state is the number of failures so far. Each but the last needs the switch."""
    return np.diag(-np.array(rates)) + np.diag(switch * np.array(rates[:-1]), 1)


def in_states(*rates, switch=1, time=TIME):
    return expm(chain(rates, switch) * time)[0]


def lasts(*rates, **how):
    return in_states(*rates, **how).sum()


def mean(*rates, switch=1):
    return np.linalg.solve(-chain(rates, switch), np.ones(len(rates)))[0]


@works_out("cold-spare-formula", "", rate=RATE)
def cold_formula(task):
    return {
        "right": "exp(-0.002t) + 0.002t exp(-0.002t)",
        "parallel": "2exp(-0.002t) - exp(-0.004t)",
        "no-spare": "exp(-0.002t)",
        "mean-doubled": "exp(-t/1000)",
    }


@works_out("cold-spare", "", **GIVEN)
def cold(task):
    return {
        "right": lasts(RATE, RATE),
        "parallel": any_of([ONE, ONE]),
        "no-spare": ONE,
        "mean-doubled": exp(-TIME / mean(RATE, RATE)),
        "spare-only": in_states(RATE, RATE)[1],
    }


@works_out("cold-spare-mean", "", rate=RATE)
def cold_mean(task):
    return {
        "right": mean(RATE, RATE),
        "parallel": mean(2 * RATE, RATE),
        "no-spare": mean(RATE),
        "rates-added": mean(RATE + RATE),
    }


@works_out("cold-spares", "", spares=2, **GIVEN)
def several_cold(task):
    return {
        "right": lasts(RATE, RATE, RATE),
        "one-short": lasts(RATE, RATE),
        "parallel": any_of([ONE] * 3),
        "last-term": in_states(RATE, RATE, RATE)[2],
        "no-factorial": ONE * (1 + 0.8 + 0.8**2),
    }


@works_out("imperfect-switch", "", switch=SWITCH, **GIVEN)
def switched(task):
    return {
        "right": lasts(RATE, RATE, switch=SWITCH),
        "perfect-switch": lasts(RATE, RATE),
        "switch-in-series": SWITCH * lasts(RATE, RATE),
        "no-spare": ONE,
    }


@works_out("imperfect-switch-mean", "", switch=SWITCH, rate=RATE)
def switched_mean(task):
    return {
        "right": mean(RATE, RATE, switch=SWITCH),
        "perfect-switch": mean(RATE, RATE),
        "switch-in-series": SWITCH * mean(RATE, RATE),
        "no-spare": mean(RATE),
    }


@works_out("warm-spare", "", idle_rate=IDLE, **GIVEN)
def warm(task):
    def taking_over(waits):
        """The first unit fails at u, and the spare has outlived its wait and runs for the rest."""
        return quad(lambda u: RATE * exp(-RATE * u - IDLE * waits(u) - RATE * (TIME - u)), 0, TIME)[
            0
        ]

    return {
        "right": ONE + taking_over(lambda u: u),
        "cold": ONE + taking_over(lambda u: 0),
        "parallel": any_of([ONE, ONE]),
        "waits-throughout": ONE + taking_over(lambda u: TIME),
    }


@works_out("warm-spare-mean", "", idle_rate=IDLE, rate=RATE)
def warm_mean(task):
    return {
        "right": mean(RATE + IDLE, RATE),
        "cold": mean(RATE, RATE),
        "parallel": mean(2 * RATE, RATE),
        "first-stage": mean(RATE + IDLE),
    }


def shared_by(alone):
    return {
        "right": lasts(2 * RATE, alone),
        "parallel": any_of([ONE, ONE]),
        "one-at-risk": lasts(RATE, alone),
        "overloaded": any_of([exp(-alone * TIME)] * 2),
    }


@works_out("load-sharing", "", survivor_rate=ALONE, **GIVEN)
def shared(task):
    return shared_by(ALONE)


@works_out("load-sharing", "", survivor_rate=2 * RATE, **GIVEN)
def shared_in_equal_stages(task):
    answers = shared_by(2 * RATE)
    return answers | {"one-at-risk": Coinciding([answers["one-at-risk"]])}


@works_out("load-sharing-mean", "", survivor_rate=ALONE, rate=RATE)
def shared_mean(task):
    return {
        "right": mean(2 * RATE, ALONE),
        "parallel": mean(2 * RATE, RATE),
        "one-at-risk": mean(RATE, ALONE),
        "overloaded": mean(2 * ALONE, ALONE),
        "first-stage": mean(2 * RATE),
    }
