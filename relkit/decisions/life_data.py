"""What is known of the units of a life test, in rows that each stand for some of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relkit.engine.diagram import Array
from relkit.messages import phrase
from relkit.structure.data import Range

ROUNDING = 1e-13  # ages as near as this, in proportion, differ only by rounding
INSIDE = Range(
    phrase("{what} must be above 0 and below 1, as 0.9 is for 90%, not {value}."),
    lambda x: (x > 1e-300) & (x < 1 - 2e-16),  # any nearer, and a tail is lost in rounding
    lambda x: x.is_nonpositive or (x - 1).is_nonnegative,
)


@dataclass(frozen=True, eq=False)
class LifeData:
    """Four equally long arrays. `count` units, watched from the age `entry`, lived past `low`.

    A failure has low == high, and a running unit has high == inf. Otherwise the units were found
    working at `low` and failed at `high`.
    """

    low: Array
    high: Array
    count: Array
    entry: Array

    @property
    def failed(self) -> int:
        return int(self.count[self.high < np.inf].sum())

    @property
    def running(self) -> int:
        return int(self.count[self.high == np.inf].sum())

    @property
    def inspected(self) -> Array:
        """Which rows are failures between inspections."""
        return (self.low < self.high) & (self.high < np.inf)

    @property
    def time_worked(self) -> float:
        """The total time for which the units are known to have worked while watched."""
        return float(self.count @ (self.low - self.entry))


def gathered(
    failures: Sequence[float] | Array = (),
    running: Sequence[float] | Array = (),
    rows: Sequence[Sequence[float]] | Array = (),
) -> LifeData:
    """Single units and rows of (low, high, count, entry), in order and with like rows joined."""
    single = [(age, age, 1, 0) for age in failures] + [(age, np.inf, 1, 0) for age in running]
    table = np.array([*single, *rows], float).reshape(-1, 4)
    table = table[table[:, 2] > 0]
    ages, places = np.unique(table[:, [0, 1, 3]], axis=0, return_inverse=True)
    low, high, entry = ages.T
    return LifeData(low, high, np.bincount(places.ravel(), table[:, 2]), entry)
