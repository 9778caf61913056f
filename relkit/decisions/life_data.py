"""What is known of the units of a life test, in rows that each stand for some of them."""

from dataclasses import dataclass

import numpy as np

from relkit.engine.diagram import Array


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
