"""A system under repair as a Markov process, whose states are the sets of failed elements."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import Any

from relkit.errors import RelkitError, limits, whole
from relkit.messages import say
from relkit.processes.balance import LongRun
from relkit.processes.markov import MarkovProcess
from relkit.structure import data
from relkit.structure.system import Names, System, as_system
from relkit.working.pictures import Graph
from relkit.working.values import Value

State = frozenset[str]


class RepairProcess(MarkovProcess):
    """`down_states` are those in which the system has failed, and `frozenset()` is all up."""

    down_states: tuple[State, ...]

    def availability(self) -> Value:
        """K, the share of the time that the system is up."""
        run, up, down, _ = self._spells()
        return self._like(run.ratio(up, up + down))

    def up_time(self) -> Value:
        """The mean time from one outage to the next."""
        run, up, _, frequency = self._spells()
        if not up:
            raise RelkitError(
                say(
                    "In the long run the system is down for good, so it has no mean up time. Ask "
                    "for mean_time_to_failure()."
                )
            )
        return self._mean_time(run.ratio(up, frequency, time=True))

    def down_time(self) -> Value:
        """The mean length of an outage."""
        run, _, down, frequency = self._spells()
        if not down:
            raise RelkitError(say("In the long run the system has no outages to take the mean of."))
        return self._mean_time(run.ratio(down, frequency, time=True))

    def mean_time_to_failure(self) -> Value:
        """The mean time from all up to the first outage."""
        return self.mean_time_to(list(self.down_states), frozenset())

    def _spells(self) -> tuple[LongRun, Any, Any, Any]:
        """The long run, and its weights of being up, of being down and of failing."""
        run, down = self._long_run(), set(self.down_states)
        failing = [(u, x) for (u, v), x in run.rates.items() if v in down and u not in down]
        return (
            run,
            run.total(weight for state, weight in run.weights.items() if state not in down),
            run.total(weight for state, weight in run.weights.items() if state in down),
            run.total(run.weights[u] * rate for u, rate in failing),
        )

    def _picture(self) -> Graph:
        return replace(super()._picture(), looks=dict.fromkeys(self.down_states, "failed"))


def repair_process(
    system: System,
    failure_rate: Any,
    repair_rate: Any,
    crews: int | None = None,
    standby: Names = (),
) -> RepairProcess:
    """The process of a small system's failures and repairs.

    With fewer `crews` than failures, the elements that come first by name are repaired first.
    An element in cold `standby` runs, and so can fail, only while the system works thanks to it.

    A crew leaves a repair unfinished to keep that order. The result is a Markov process whose
    states are frozensets of failed elements. It adds `down_states`, `availability()`, `up_time()`,
    `down_time()` and `mean_time_to_failure()`.

    >>> rk.repair_process(rk.parse("A | B"), 1, 9, crews=1).availability()
    99/101
    """
    names = as_system(system).elements
    everything = frozenset(names)
    limits.check(
        "states",
        2 ** len(names),
        say("It has 2^{count} states", count=len(names)),
        say("rk.mean_times needs none."),
    )
    fail, mend = data.together(
        data.values(failure_rate, names, "failure_rate", data.POSITIVE),
        data.values(repair_rate, names, "repair_rate", data.AMOUNT),
    )
    crews = len(names) if crews is None else whole("crews", crews)
    spares, works = data.chosen(standby, names), cache(system.works)
    if works(frozenset()) or not works(everything):
        raise RelkitError(
            say("This system never changes its state, so there is nothing to repair.")
        )

    def running(down: State) -> frozenset[str]:
        base = everything - down - spares
        ready = [name for name in names if name in spares - down]
        options = (
            base.union(started)
            for size in range(len(ready) + 1)
            for started in combinations(ready, size)
        )
        return next(filter(works, options), base)

    states, rates = [State()], dict[tuple[State, State], Value]()
    for down in states:
        active = running(down)
        repaired = [name for name in names if name in down][:crews]
        moves = {down | {name}: fail[name] for name in names if name in active}
        moves |= {down - {name}: mend[name] for name in repaired}
        rates |= {(down, after): rate for after, rate in moves.items()}
        states += [after for after in moves if after not in states]
    process = RepairProcess(rates)
    process.down_states = tuple(down for down in states if not works(everything - down))
    return process
