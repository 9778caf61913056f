"""Semi-Markov processes: a Markov chain of jumps, with any law for the stay in each state."""

from collections.abc import Hashable, Mapping
from math import inf
from sys import float_info
from typing import Any

from relkit.errors import RelkitError, some
from relkit.messages import say
from relkit.processes import steady
from relkit.processes.balance import Rates
from relkit.processes.states import StateModel, check_rows, title, transitions
from relkit.processes.substitution import unknown
from relkit.structure import data
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.table import Table
from relkit.working.terms import term, total
from relkit.working.values import Value, factored


class SemiMarkovProcess(StateModel):
    """Given by the embedded chain's `jumps`, and each state's holding time: a mean, or a law.

    The long-run shares and the mean times depend on the holding times only through their means.
    So they are those of the Markov process with the rates P_ij / m_i.

    >>> jumps = {("up", "down"): 1, ("down", "up"): 1}
    >>> rk.SemiMarkovProcess(jumps, {"up": 9, "down": 1}).steady_state()
    {'up': 9/10, 'down': 1/10}
    """

    def __init__(self, jumps: Mapping[tuple[Any, Any], Any], holding_times: Any) -> None:
        chain = transitions(jumps, data.PROBABILITY)
        leaving = dict.fromkeys(u for u, _ in chain)
        check_rows(chain, complete=set(leaving))
        times = (
            holding_times
            if isinstance(holding_times, Mapping)
            else dict.fromkeys(leaving, holding_times)
        )
        if missing := [title(state) for state in leaving if state not in times]:
            raise RelkitError(say("There is no holding time for {states}.", states=some(missing)))
        means = {
            u: data.checked(
                times[u].mean() if hasattr(times[u], "mean") else times[u],
                say("The mean holding time of {state}", state=title(u)),
                data.POSITIVE,
            )
            for u in leaving
        }
        chain, means = data.together(chain, means)
        rates = {(u, v): chance / means[u] for (u, v), chance in chain.items()}
        for (u, v), rate in rates.items():
            if isinstance(rate, float) and chain[u, v] and not float_info.min <= rate < inf:
                raise RelkitError(
                    say(
                        "The rate of jumps from {start} to {end} is beyond a float's range. Use "
                        "another unit of time.",
                        start=title(u),
                        end=title(v),
                    )
                )
        super().__init__(rates, chain)
        self._jumps, self._means = {move: chain[move] for move in self._rates}, means

    def _balanced(self, lasting: list[Hashable], shares: Mapping[Any, Value]) -> list[Step]:
        visits = StateModel(self._jumps, self._jumps).steady_state()
        times = {state: term(visits[state]) * self._means[state] for state in lasting}
        cycle = total(times.values())
        rows = [
            (unknown("pi", state), factored(x.value), shares[state]) for state, x in times.items()
        ]
        return [
            Step(say("First find v, each state's share of the jumps, from the embedded chain.")),
            *steady.solved(lasting, self._jumps, visits, "v"),
            Step(
                say("Weight each v by the mean stay τ in its state, and add up."),
                equation("tau", cycle, factored(cycle.value)),
            ),
            Step(
                say("A state's share of the time is its own v·τ, divided by that sum."),
                Table([say("Unknown"), "v·τ", say("Probability")], rows),
            ),
        ]

    def _first_step(self) -> tuple[Rates, Mapping[Any, Value], str]:
        why = say(
            "Let m be the mean time still to go from a state: it is 0 at the goal. It is the mean "
            "stay there, plus the m of the next state, weighted by its chance. The chance of "
            "jumping back to the same state goes to the left side."
        )
        return self._jumps, self._means, why
