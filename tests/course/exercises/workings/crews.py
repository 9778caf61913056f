"""Three equal elements in parallel, with two crews."""

from course.exercises.workings import works_out

FAIL, MEND = 1 / 20, 1 / 10
DATA = {"up_time": 20, "down_time": 10, "crews": 2}


def long_run(crews):
    """The availability and the frequency of outages, by the numbers of failed elements."""
    weights = [1]
    for down in (1, 2, 3):
        weights.append(weights[-1] * (4 - down) * FAIL / (min(down, crews) * MEND))
    return sum(weights[:3]) / sum(weights), weights[2] * FAIL / sum(weights)


K, W = long_run(2)
OWN_K, OWN_W = long_run(3)


@works_out("availability", '"A | B | C"', **DATA)
def availability(task):
    return {
        "right": K,
        "own-crews": OWN_K,
        "complement": 1 - K,
        "one-element": 2 / 3,
        "one-crew": long_run(1)[0],
    }


@works_out("frequency", '"A | B | C"', **DATA)
def frequency(task):
    return {"right": W, "per-up-time": W / K, "own-crews": OWN_W}


@works_out("down-time", '"A | B | C"', **DATA)
def down_time(task):
    return {
        "right": (1 - K) / W,
        "whole-cycle": 1 / W,
        "other-time": K / W,
        "one-element": 10,
        "own-crews": (1 - OWN_K) / OWN_W,
    }
