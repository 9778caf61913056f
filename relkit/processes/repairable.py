"""A system under repair as a Markov process, whose states are the sets of failed elements."""

# A process hands its work to its lumped twin, which is of the same class.
# ruff: noqa: SLF001

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cache, cached_property
from itertools import combinations
from typing import Any

from relkit.errors import RelkitError, TooLarge, limits, whole
from relkit.messages import say
from relkit.processes import lumping
from relkit.processes.balance import LongRun
from relkit.processes.markov import MarkovProcess
from relkit.processes.substitution import MOST_LINES, beyond_floats, plain, unknown
from relkit.structure import data
from relkit.structure.system import Names, System, as_system
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import Formula, equation
from relkit.working.pictures import Graph, picture_of
from relkit.working.symbols import symbol
from relkit.working.terms import Term, named, term, total
from relkit.working.values import Value, is_symbolic

State = frozenset[str]


class RepairProcess(MarkovProcess):
    """`down_states` are those in which the system has failed, and `frozenset()` is all up."""

    down_states: tuple[Any, ...]

    def availability(self) -> Value:
        """K, the share of the time that the system is up."""
        return self._like(self._share(up=True))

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
        chain = self._until_failure
        return chain.mean_time_to(list(chain.down_states), chain.states[0])

    def explain_steady_state(self) -> Derivation:
        """The balance equations, solved step by step. Its `value` is `steady_state()`.

        Equal elements are lumped into a birth–death chain, wherever that is valid. If only that
        chain is small enough to solve, the `value` is by the number of failed elements.
        """
        chain = self._lumped
        shares = chain.steady_state()
        steps = [*chain._opening(), *chain._steady_steps(shares)]
        if chain is not self:
            try:
                shares = self.steady_state()
            except TooLarge:
                steps.append(
                    Step(say("The full graph is too large, so the value is by count too."))
                )
        return Derivation(say("The steady state"), tuple(steps), shares)

    def explain_availability(self) -> Derivation:
        """The working of `availability()`: the steady state, and the sum of the working states."""
        return Derivation(say("The availability"), self._share_steps(True), self.availability())

    def explain_up_time(self) -> Derivation:
        """The working of `up_time()`: the availability over the frequency of outages."""
        return self._explain_spell(say("The mean up time"), True, self.up_time())

    def explain_down_time(self) -> Derivation:
        """The working of `down_time()`: the unavailability over the frequency of outages."""
        return self._explain_spell(say("The mean down time"), False, self.down_time())

    def explain_mean_time_to_failure(self) -> Derivation:
        """The working of `mean_time_to_failure()`, with equal elements lumped if that is valid."""
        chain, time = self._until_failure, self.mean_time_to_failure()
        start = chain.states[0]
        steps = (
            Step(say("Only the way to the first outage counts, so ignore the arrows out of one.")),
            *chain._opening(),
            *chain._passage_steps(set(chain.down_states), start, time),
            Step(
                say("The goal is any outage, and at the start every element is up."),
                equation(symbol("mean_life"), unknown("m", start), time),
            ),
        )
        return Derivation(say("The mean time to the first outage"), steps, time)

    def _share_steps(self, up: bool) -> tuple[Step, ...]:
        """Up to the share of the time that the system is up, or down."""
        chain = self._lumped
        shares = chain.steady_state()
        parts = [(s, 1) for s in chain.states if (s not in chain.down_states) == up]
        text = (
            say("Add the states in which the system works.")
            if up
            else say("Add the states in which the system is down.")
        )
        added = _summed(_share_name(up), parts, shares, self._shown(self._share(up)))
        return (*chain._opening(), *chain._steady_steps(shares), Step(text, added))

    def _explain_spell(self, heading: str, up: bool, time: Value) -> Derivation:
        chain, (run, working, failed, failing) = self._lumped, self._spells()
        down = set(chain.down_states)
        parts = [(u, x) for (u, v), x in chain._rates.items() if v in down and u not in down]
        # A frequency is 1 over the mean time from one outage's start to the next.
        frequency = self._shown(1 / run.ratio(working + failed, failing, time=True))
        share = term(self._shown(self._share(up)))
        numbers = [] if is_symbolic(time) or not frequency else [share / frequency]
        name = named(symbol("up_time" if up else "down_time"), of="S")
        steps = (
            *self._share_steps(up),
            Step(
                say(
                    "For each arrow from a working state to a failed one, multiply the working "
                    "state's probability by the rate. Add these up."
                ),
                _summed(named("w"), parts, chain.steady_state(), frequency),
            ),
            Step(
                say("That is the frequency of outages. Divide the share of the time by it."),
                equation(name, _share_name(up) / named("w"), *numbers, time),
            ),
        )
        return Derivation(heading, steps, time)

    def _opening(self) -> list[Step]:
        """The states that a working goes on to use."""
        if len(self.states) > 8:
            return []
        return [
            Step(say("Draw the states, with the rates of failure and repair."), picture_of(self))
        ]

    @cached_property
    def _lumped(self) -> "RepairProcess":
        """The birth–death chain that behaves as this process does, or else the process itself."""
        return self._counting(self._rates)

    @cached_property
    def _until_failure(self) -> "RepairProcess":
        """The same up to the first outage, which lumps more often: what follows does not matter."""
        down = set(self.down_states)
        return self._counting({(u, v): x for (u, v), x in self._rates.items() if u not in down})

    def _counting(self, rates: Mapping[Any, Value]) -> "RepairProcess":
        states = dict.fromkeys(state for move in rates for state in move)
        if not all(isinstance(state, frozenset) for state in states):
            return self
        levels = lumping.levels_of(states, rates, set(self.down_states))
        return CountedRepairProcess(levels) if levels and len(levels) < len(self.states) else self

    def _share(self, up: bool) -> Value:
        run, working, failed, _ = self._spells()
        return run.ratio(working if up else failed, working + failed)

    def _shown(self, value: Value) -> Value:
        return beyond_floats(value) or self._like(value)

    def _spells(self) -> tuple[LongRun, Any, Any, Any]:
        """The long run, and its weights of being up, of being down and of failing."""
        run, down = self._lumped._long_run(), set(self._lumped.down_states)
        failing = [(u, x) for (u, v), x in run.rates.items() if v in down and u not in down]
        return (
            run,
            run.total(weight for state, weight in run.weights.items() if state not in down),
            run.total(weight for state, weight in run.weights.items() if state in down),
            run.total(run.weights[u] * rate for u, rate in failing),
        )

    def _picture(self) -> Graph:
        return replace(super()._picture(), looks=dict.fromkeys(self.down_states, "failed"))


class CountedRepairProcess(RepairProcess):
    """A state is the number of failed elements."""

    def __init__(self, levels: lumping.Levels) -> None:
        super().__init__(lumping.rates_between(levels))
        self._levels = levels
        self.down_states = tuple(j for j, level in levels.items() if not level.works)

    def _known(self, state: Any) -> Hashable:
        return super()._known(0 if isinstance(state, set | frozenset) and not state else state)

    def _opening(self) -> list[Step]:
        text = say(
            "The elements are alike, and it does not matter which of them are down. So let a state "
            "be their number, and add up the rates of those that run, and of those under repair. "
            "The system is down from state {first} on.",
            first=self.down_states[0],
        )
        return [Step(text, lumping.table_of(self._levels)), *super()._opening()]


def _share_name(up: bool) -> Term:
    return named(symbol("availability" if up else "unavailability"))


def _summed(
    name: Term, parts: list[tuple[Any, Value]], shares: Mapping[Any, Value], result: Value
) -> Formula:
    """A sum of states' shares, each times a factor: in letters, in numbers, and its result."""
    sides = [total(term(plain(x)) * unknown("pi", state) for state, x in parts)]
    if len(parts) <= MOST_LINES and not is_symbolic(result) and not isinstance(result, Term):
        sides.append(total(term(plain(x)) * shares[state] for state, x in parts))
    return equation(name, *sides, result)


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
    `down_time()` and `mean_time_to_failure()`, each with its working, as `explain_availability()`.

    If k of n equal elements have more sets than `rk.limits.states`, a state is the number of failed
    elements instead.

    >>> rk.repair_process(rk.parse("A | B"), 1, 9, crews=1).availability()
    99/101
    """
    names = as_system(system).elements
    everything = frozenset(names)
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

    if len(names) < limits.states < 2 ** len(names) and (
        levels := lumping.levels_of_vote(system, fail, mend, crews, spares)
    ):
        return CountedRepairProcess(levels)
    limits.check(
        "states",
        2 ** len(names),
        say("It has 2^{count} states", count=len(names)),
        say("rk.mean_times needs none."),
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
