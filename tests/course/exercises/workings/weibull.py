"""Two Weibull elements in parallel."""

from math import exp, gamma

from course.exercises.workings import Coinciding, works_out

SHAPE, SCALE, TIME = 2.5, 100, 60


def pair(r):
    return 2 * r - r**2


@works_out("lifetime", '"A | B"', shape=SHAPE, scale=SCALE, time=TIME)
def lifetime(task):
    r = exp(-((TIME / SCALE) ** SHAPE))
    return {
        "right": pair(r),
        "one-element": r,
        "upper-bound": Coinciding([pair(r)]),
        "lower-bound": Coinciding([pair(r)]),
        "complement": (1 - r) ** 2,
        "paths-added-up": 2 * r,
        "failure-for-survival": pair(1 - r),
        "shape-forgotten": pair(exp(-TIME / SCALE)),
        "shape-as-factor": pair(exp(-TIME / SCALE * SHAPE)),
        "path-missing": Coinciding([r]),
        "cut-added": Coinciding([r]),
        "term-dropped": Coinciding([2 * r]),
        "term-sign": [2 * r + r**2],
    }


@works_out("mean", '"A | B"', shape=SHAPE, scale=SCALE)
def mean(task):
    scales, factor = 2 * SCALE - SCALE / 2 ** (1 / SHAPE), gamma(1 + 1 / SHAPE)
    return {
        "right": scales * factor,
        "one-element": SCALE * factor,
        "upper-bound": Coinciding([scales * factor]),
        "lower-bound": Coinciding([scales * factor]),
        "gamma-forgotten": scales,
        "gamma-argument": scales * gamma(1 / SHAPE),
        "shape-forgotten": 1.5 * SCALE,
        "path-missing": Coinciding([SCALE * factor]),
        "cut-added": Coinciding([SCALE * factor]),
        "term-dropped": [2 * SCALE * factor],
        "term-sign": [(2 * SCALE + SCALE / 2 ** (1 / SHAPE)) * factor],
    }
