"""The integral of a density or a hazard up to any time and from it on, where no formula gives it.

Over u = ln t, the integrand is cut into panels on which a polynomial fits it to twelve digits.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import mpmath
import numpy as np
from numpy.polynomial import legendre

from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say

_NODES = legendre.leggauss(20)[0]
_FIT = np.linalg.inv(legendre.legvander(_NODES, 19))
_EDGES = [*range(-690, -30, 20), *range(-30, 30, 2), *range(30, 691, 20)]
_MOST_PANELS = 4000


class Areas:
    """`function` takes and gives mpmath's numbers. The panels stop once the area is `enough`."""

    def __init__(self, function: Callable, kinks: Sequence[float], enough: float) -> None:
        edges = np.unique([*_EDGES, *np.log(kinks)]).astype(float).tolist()
        waiting = list(pairwise(edges))[::-1]
        panels, fits, total = [], [], 0.0
        for _ in range(_MOST_PANELS):
            if not waiting or total > enough:
                break
            start, end = waiting.pop()
            if (fit := _fitted(function, start, end, total)) is None:
                waiting += [((start + end) / 2, end), (start, (start + end) / 2)]
            else:
                panels.append((start, end))
                fits.append(legendre.legint(fit, lbnd=-1) * (end - start) / 2)
                total += fits[-1].sum()
        else:
            raise RelkitError(say("This formula is too steep or too ragged to integrate."))
        self._starts, self._ends = np.array(panels).T
        self._fits = np.array(fits)
        self._own = self._fits.sum(axis=1)
        self._before = np.append(0, np.cumsum(self._own))
        self._after = np.append(np.cumsum(self._own[::-1])[::-1], 0)
        self.total = np.inf if total > enough else total

    def around(self, times: Array) -> tuple[Array, Array]:
        """The areas before and after these times."""
        u = np.clip(np.log(times), self._starts[0], self._ends[-1])
        i = np.searchsorted(self._starts, u, side="right") - 1
        x = 2 * (u - self._starts[i]) / (self._ends[i] - self._starts[i]) - 1
        part = np.clip(legendre.legval(x, self._fits[i].T, tensor=False), 0, self._own[i])
        part = np.where(x == -1, 0, part)
        before = np.where(u < self._ends[-1], self._before[i] + part, self.total)
        return before, self._after[i + 1] + (self._own[i] - part)


@np.errstate(all="ignore")
def _fitted(function: Callable, start: float, end: float, so_far: float) -> Array | None:
    """Legendre's coefficients of t·function(t), or None if the panel must be halved."""
    with mpmath.workdps(30):
        half = (mpmath.mpf(end) - start) / 2
        times = [mpmath.exp(start + half + half * x) for x in _NODES]
        exact = [x * function(x) for x in times]
    values = np.clip(np.array(exact, float), 0, 1e300)
    fit, top = _FIT @ values, values.max()
    if end - start < 1e-14 * max(1, abs(start)):
        return np.append(values.mean(), np.zeros(19))
    if top < 1e-290:  # a narrow peak between the nodes shows only in the steepness of its sides
        powers = [int(mpmath.mag(x)) for x in exact if 0 < x < 1]
        hidden = abs(start) < 30 and powers and 2 * max(powers) - min(powers) > 0
        return None if hidden and end - start > 1e-6 else fit
    negligible = end - start < 1e-6 and top * (end - start) < 1e-16 * so_far
    settled = np.abs(fit[-3:]).max() < 1e-12 * top and (
        values.min() > 1e-4 * top or end - start < 1e-3
    )
    return fit if negligible or settled else None
