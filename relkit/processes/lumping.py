"""When elements are alike, a state need only count the failed ones: a birth–death chain."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from relkit.messages import say
from relkit.processes.balance import Rates
from relkit.structure.system import System, joined
from relkit.working.table import Table
from relkit.working.terms import gathered
from relkit.working.values import Value


class Level(NamedTuple):
    """With so many elements down: the rates of those that can fail, and of those under repair."""

    failing: Counter[Value]
    mending: Counter[Value]
    works: bool


Levels = dict[int, Level]


def levels_of(states: Collection[Any], rates: Rates, down: Collection[Any]) -> Levels | None:
    """By the number failed, if the rates are equal and all states with that number behave alike.

    That is checked state by state, so it holds whatever the structure, crews and spares.
    """
    moves: dict[Any, Counter[Value]] = defaultdict(Counter)
    for (u, v), rate in rates.items():
        moves[u, u < v][rate] += 1  # type: ignore[operator]
    levels: Levels = {}
    for state in states:
        level = Level(moves[state, True], moves[state, False], state not in down)
        if levels.setdefault(len(state), level) != level:
            return None
    failing = {rate for level in levels.values() for rate in level.failing}
    mending = {rate for level in levels.values() for rate in level.mending}
    return levels if len(failing) == 1 and len(mending) <= 1 else None


def levels_of_vote(
    system: System,
    fail: Mapping[str, Value],
    mend: Mapping[str, Value],
    crews: int,
    spares: Collection[str],
) -> Levels | None:
    """The same without listing any states, if the system is k of n equal elements."""
    names, n = system.elements, len(system.elements)
    lam, mu = fail[names[0]], mend[names[0]]
    if np.ndim(lam) or any((fail[name], mend[name]) != (lam, mu) for name in names):
        return None
    k = bisect_left(range(n + 1), True, key=lambda count: system.works(names[:count]))
    # Otherwise the number that run depends on whether it is the spares that have failed.
    if spares and len(spares) < (n - 1 if k == 1 else n):
        return None
    if not (system.works(names[-k:]) and system.equivalent(joined(k, names))):
        return None
    levels = {}
    for j in range(n - k + 2 if spares else n + 1):
        works = n - j >= k
        running = k * works if spares else n - j
        mending = min(j, crews) if mu else 0
        levels[j] = Level(Counter([lam] * running), Counter([mu] * mending), works)
    return levels


def rates_between(levels: Levels) -> dict[tuple[int, int], Value]:
    return {
        (j, after): sum(rate * count for rate, count in rates.items())
        for j, level in levels.items()
        for after, rates in ((j + 1, level.failing), (j - 1, level.mending))
        if rates
    }


def table_of(levels: Levels) -> Table:
    """Each total rate as so many times an element's."""
    header = [say("Elements down"), say("Total failure rate"), say("Total repair rate")]
    rows = [
        (j, gathered(level.failing.elements()), gathered(level.mending.elements()))
        for j, level in levels.items()
    ]
    return Table(header, rows)
