"""Probability papers: the height at which each per cent is ruled, and the way back."""

from math import erfc
from statistics import NormalDist

import numpy as np

from relkit.engine.diagram import Array
from relkit.working.pictures import Paper


def _share(per_cent: Array) -> Array:
    """0 and 100 lie off the paper, and an axis may ask about them."""
    return np.clip(np.asarray(per_cent, float) / 100, 1e-300, 1 - 1e-16)


def _exponential_height(per_cent: Array) -> Array:
    return -np.log1p(-np.minimum(np.asarray(per_cent, float) / 100, 1 - 1e-16))


def _exponential_per_cent(height: Array) -> Array:
    return -100 * np.expm1(-np.asarray(height, float))


def _weibull_height(per_cent: Array) -> Array:
    return np.log(-np.log1p(-_share(per_cent)))


def _weibull_per_cent(height: Array) -> Array:
    return _exponential_per_cent(np.exp(np.minimum(height, 5)))


@np.errstate(invalid="ignore")
def _normal_height(per_cent: Array) -> Array:
    return np.vectorize(NormalDist().inv_cdf, otypes=[float])(_share(per_cent))


def _normal_per_cent(height: Array) -> Array:
    return 50 * np.vectorize(erfc, otypes=[float])(-np.asarray(height) / 2**0.5)


EXPONENTIAL = Paper(_exponential_height, _exponential_per_cent, 63.2)
WEIBULL = Paper(_weibull_height, _weibull_per_cent, 63.2)
NORMAL = Paper(_normal_height, _normal_per_cent, 50)
