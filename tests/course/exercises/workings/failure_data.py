"""Estimates from the student's own bench test and field log."""

from math import exp, inf
from statistics import mean

from . import works_out

PAIR, TIME = '"A | B"', 300
GIVEN = {"true_mean": 700, "time": TIME}


@works_out("empirical-reliability", PAIR, **GIVEN)
def empirical_reliability(task):
    lives = task.data["records"].bench
    return {
        "right": mean(life > TIME for life in lives),
        "complement": mean(life <= TIME for life in lives),
        "fitted": exp(-TIME / mean(lives)),
    }


@works_out("empirical-rate", PAIR, **GIVEN)
def empirical_rate(task):
    lives = task.data["records"].bench
    failed = sum(TIME < life <= 2 * TIME for life in lives)
    working = [sum(life > time for life in lives) for time in (TIME, 2 * TIME)]
    return {
        "right": failed / (working[0] * TIME),
        "density": failed / (len(lives) * TIME),
        "no-width": failed / working[0],
        "whole-time": failed / (working[0] * 2 * TIME),
        "mean-survivors": failed / (mean(working) * TIME),
    }


def survival(failures, running):
    """Kaplan–Meier at 2t, as the units leave one by one. Of equals, a failure leaves first."""
    units = sorted([(age, False) for age in failures] + [(age, True) for age in running])
    share = 1
    for gone, (age, is_running) in enumerate(units):
        if age <= 2 * TIME and not is_running:
            share *= 1 - 1 / (len(units) - gone)
    return share


@works_out("kaplan-meier", PAIR, **GIVEN)
def kaplan_meier(task):
    _, failures, running = task.data["records"]
    return {
        "right": survival(failures, running),
        "running-as-failed": survival([*failures, *running], []),
        "running-left-out": survival(failures, []),
        "running-for-ever": survival(failures, [inf] * len(running)),
        "complement": 1 - survival(failures, running),
    }


def mean_lives(task):
    _, failures, running = task.data["records"]
    return {
        "right": sum([*failures, *running]) / len(failures),
        "running-left-out": mean(failures),
        "running-as-failed": mean([*failures, *running]),
    }


@works_out("fitted-rate", PAIR, **GIVEN)
def fitted_rate(task):
    lives = mean_lives(task)
    return {name: 1 / life for name, life in lives.items()} | {"mean-life": lives["right"]}


@works_out("fitted-system", PAIR, **GIVEN)
def fitted_system(task):
    one = {name: exp(-TIME / life) for name, life in mean_lives(task).items()}
    pair = {name: 2 * r - r**2 for name, r in one.items()}
    return pair | {"one-element": one["right"], "complement": (1 - one["right"]) ** 2}
