"""What all the processes share: states, the rates between them, and their long run."""

import sys
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from math import inf
from typing import Any

import networkx as nx
import numpy as np
import sympy

from relkit.errors import RelkitError, limits, some, suggestion
from relkit.messages import local_digits, phrase, say, say_count
from relkit.processes import passage, steady
from relkit.processes.balance import LongRun, Rates
from relkit.processes.substitution import title as title
from relkit.processes.substitution import unknown
from relkit.progress import progress
from relkit.structure import data
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Arrow, Graph, Pictured
from relkit.working.terms import term
from relkit.working.values import Value, is_symbolic

_RESTART = object()
_RATE = phrase("The rate from {start} to {end}")
_PROBABILITY = phrase("The probability from {start} to {end}")


def transitions(given: Any, within: data.Range) -> dict[Any, Value]:
    """The rates, or the probabilities if that is their range."""
    if (
        not isinstance(given, Mapping)
        or not given
        or not all(isinstance(k, tuple) and len(k) == 2 for k in given)
    ):
        raise RelkitError(
            say('Give each transition by its two states, as in {("up", "down"): 0.1}.')
        )
    what = _PROBABILITY if within is data.PROBABILITY else _RATE
    checked = {
        (u, v): data.checked(value, say(what, start=title(u), end=title(v)), within)
        for (u, v), value in given.items()
    }
    if any(isinstance(value, np.ndarray) for value in checked.values()):
        raise RelkitError(say("Each transition must have one number or symbol, not an array."))
    return data.together(checked)[0]


class StateModel(Pictured):
    """What depends only on the rates between states, and so serves every kind of process."""

    def __init__(self, rates: Mapping[Any, Value], labels: Mapping[Any, Value]) -> None:
        self.states = tuple(dict.fromkeys(state for pair in rates for state in pair))
        limits.check(
            "states", len(self.states), say("There are too many states"), say("Merge equal ones.")
        )
        self._sample, self._labels = next(iter(rates.values())), labels
        self._rates = {(u, v): rate for (u, v), rate in rates.items() if rate and u != v}
        self._graph = nx.DiGraph()
        self._graph.add_nodes_from(self.states)
        self._graph.add_edges_from(self._rates)

    def steady_state(self) -> dict[Any, Value]:
        """The share of the time spent in each state in the long run.

        >>> rk.MarkovProcess({("up", "down"): 1, ("down", "up"): 3}).steady_state()
        {'up': 3/4, 'down': 1/4}
        """
        run = self._long_run()
        whole, found = run.total(run.weights.values()), dict.fromkeys(self.states, 0)
        for state in progress(run.weights, "the shares"):
            found[state] = run.ratio(run.weights[state], whole)
        return {state: self._like(share) for state, share in found.items()}

    def _long_run(self) -> LongRun:
        return LongRun(self._lasting(), self._rates)

    def _lasting(self) -> list[Hashable]:
        """The states that the process keeps coming back to."""
        traps = [
            [s for s in self.states if s in trap] for trap in nx.attracting_components(self._graph)
        ]
        if len(traps) > 1:
            groups = some(sorted("{" + some(map(title, trap), 4) + "}" for trap in traps), 4)
            raise RelkitError(
                say(
                    "There is no single steady state: the process can never leave any of "
                    "{groups}, so the long run depends on where it starts and on chance.",
                    groups=groups,
                )
            )
        return traps[0]

    def mean_time_to(self, states: Any, start: Hashable) -> Value:
        """The mean time from `start` until one of these states; infinite if that may never come.

        >>> process = rk.MarkovProcess({("new", "worn"): 1, ("worn", "down"): 2})
        >>> process.mean_time_to(["down"], start="new")
        3/2
        """
        targets, start = self._chosen(states), self._known(start)
        if start in targets:
            return self._like(0)
        # Let every arrival restart the process, at any rate. The time is a share over a flow.
        restart = next(iter(self._rates.values()), self._like(1))
        rates: dict[Any, Value] = defaultdict(int, {(_RESTART, start): restart})
        for (u, v), rate in self._rates.items():
            if u not in targets:
                rates[u, _RESTART if v in targets else v] += rate
        graph = nx.DiGraph(list(rates))
        reached = nx.descendants(graph, _RESTART)
        if reached - nx.ancestors(graph, _RESTART):
            return self._like(sympy.oo)
        run = LongRun([_RESTART, *(s for s in self.states if s in reached)], rates)
        waiting, *others = run.weights.values()
        flow = waiting * run.rates[_RESTART, start]
        return self._mean_time(run.ratio(run.total(others), flow, time=True))

    def explain_steady_state(self) -> Derivation:
        """The balance equations, solved step by step. Its `value` is `steady_state()`.

        A birth–death chain gets the product form, and any other model substitution. Past eight
        states, or five with symbols, the substitution is left out.
        """
        shares = self.steady_state()
        return Derivation(say("The steady state"), tuple(self._steady_steps(shares)), shares)

    def explain_mean_time_to(self, states: Any, start: Hashable) -> Derivation:
        """The working of `mean_time_to`: an equation for each state on the way, and substitution.

        >>> process = rk.MarkovProcess({("new", "worn"): 1, ("worn", "down"): 2})
        >>> print(process.explain_mean_time_to("down", start="new").steps[-1].shown[0])
        m(new) = 3/2 = 1.5
        """
        targets, start = self._chosen(states), self._known(start)
        time = self.mean_time_to(list(targets), start)
        heading = say(
            "The mean time from “{start}” until “{states}”",
            start=title(start),
            states=some((title(state) for state in self.states if state in targets), 4),
        )
        return Derivation(heading, tuple(self._passage_steps(targets, start, time)), time)

    def _steady_steps(self, shares: Mapping[Any, Value]) -> list[Step]:
        lasting, steps = self._lasting(), []
        if passing := [state for state in self.states if state not in lasting]:
            text = say(
                "Sooner or later the process leaves these states for good, so their shares are 0: "
                "{states}.",
                states=some(f"“{title(state)}”" for state in passing),
            )
            steps.append(Step(text))
        if len(lasting) == 1:
            text = say("One state is never left, so it takes all the time.")
            return [*steps, Step(text, equation(unknown("pi", lasting[0]), 1))]
        return steps + self._balanced(lasting, shares)

    def _balanced(self, lasting: list[Hashable], shares: Mapping[Any, Value]) -> list[Step]:
        return steady.solved(lasting, self._rates, shares)

    def _passage_steps(self, targets: set[Hashable], start: Hashable, time: Value) -> list[Step]:
        answer = equation(unknown("m", start), time)
        if start in targets:
            return [Step(say("The process starts there, so it takes no time."), answer)]
        if time == sympy.oo or time == inf:
            text = say("The process may never get there, so the mean time is infinite.")
            return [Step(text, answer)]
        on_the_way = self._graph.subgraph(set(self.states) - targets)
        reached = nx.descendants(on_the_way, start)
        states = [start, *(state for state in self.states if state in reached)]
        return passage.solved(states, *self._first_step(), time)

    def _first_step(self) -> tuple[Rates, Mapping[Any, Value], str]:
        """The rates and the free terms of the mean times' equations, and the reason for them."""
        why = say(
            "Let m be the mean time still to go from a state: it is 0 at the goal. A stay lasts "
            "1/Σ rate on average, and then each arrow is taken with the chance rate/Σ rate. So "
            "(Σ rate)·m = 1 + Σ rate·m of the next state."
        )
        return self._rates, dict.fromkeys(self.states, self._like(1)), why

    def __repr__(self) -> str:
        kind, count = type(self).__name__, len(self.states)
        return say_count(
            "<{kind} of {count:,} state>", "<{kind} of {count:,} states>", count, kind=kind
        )

    def _picture(self) -> Graph:
        either_way, layers = self._graph.to_undirected(), list[list[Hashable]]()
        for part in nx.connected_components(either_way):
            layers += nx.bfs_layers(either_way, [next(s for s in self.states if s in part)])
        arrows = [Arrow(u, v, term(self._labels[u, v], 3).text) for u, v in self._rates]
        return Graph(layers, arrows, titles={state: title(state) for state in self.states})

    def _like(self, value: Value) -> Value:
        return data.like(value, self._sample)

    def _mean_time(self, time: Value) -> Value:
        if isinstance(self._sample, float) and sys.float_info.max < time < sympy.oo:
            raise RelkitError(
                say(
                    "The mean time is about {time}, which is too large for a float. Use a "
                    "longer unit of time, or give the rates as fractions.",
                    time=local_digits(f"{time:.3e}"),
                )
            )
        return self._like(time)

    def _known(self, state: Any) -> Hashable:
        state = frozenset(state) if isinstance(state, set) else state
        if state not in self.states:
            raise RelkitError(
                say(
                    "There is no state {state!r}. {suggestion}",
                    state=state,
                    suggestion=suggestion(state, map(repr, self.states)),
                )
            )
        return state

    def _chosen(self, states: Any) -> set[Hashable]:
        one = (
            isinstance(states, str)
            or not isinstance(states, Iterable)
            or (states and states in self.states)
        )
        return {self._known(state) for state in ([states] if one else states)}

    def _numbered(self, values: Mapping[Any, Value]) -> dict[tuple[int, int], Value]:
        index = {state: i for i, state in enumerate(self.states)}
        return {(index[u], index[v]): value for (u, v), value in values.items()}


def rates_from(model: StateModel, state: Hashable) -> dict[Any, Value]:
    """The rate from this state to each that it can move to."""
    return {v: rate for (u, v), rate in model._rates.items() if u == state}  # noqa: SLF001


def check_rows(probabilities: Mapping[Any, Value], complete: set[Hashable]) -> None:
    sums: dict[Hashable, Value] = defaultdict(int)
    for (u, _), value in probabilities.items():
        sums[u] += value
    for state, value in sums.items():
        if is_symbolic(value):
            continue
        if value > 1 + 1e-9 or (state in complete and value < 1 - 1e-9):
            raise RelkitError(
                say(
                    "The probabilities of leaving {state} sum to {value:g}, not 1.",
                    state=title(state),
                    value=float(value),
                )
            )
