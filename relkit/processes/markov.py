"""Markov processes, in continuous time, and Markov chains, in steps."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from sys import float_info
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from relkit.errors import RelkitError, limits, whole
from relkit.messages import say
from relkit.processes import kolmogorov, stepping
from relkit.processes.balance import Rates
from relkit.processes.laplace import Transforms
from relkit.processes.states import StateModel, check_rows, title, transitions
from relkit.progress import progress, waiting
from relkit.structure import data
from relkit.working.derivation import Derivation
from relkit.working.pictures import Chart, Curve
from relkit.working.values import Value, add, is_symbolic

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class MarkovProcess(StateModel):
    """Given by the rate of each transition: `{("up", "down"): lam, ("down", "up"): mu}`.

    In floats, only non-negative numbers are added, multiplied and divided, so small probabilities
    keep their digits. The long run and the mean times come from the elimination of Grassmann,
    Taksar and Heyman, and probabilities over time from squaring the matrix of a very short step.

    >>> rk.MarkovProcess({("up", "down"): 1, ("down", "up"): 9}).steady_state()
    {'up': 9/10, 'down': 1/10}
    """

    def __init__(self, rates: Mapping[tuple[Any, Any], Any]) -> None:
        checked = transitions(rates, data.AMOUNT)
        if loops := [u for u, v in checked if u == v]:
            raise RelkitError(
                say(
                    "Leave out the rate from {state} to itself: it means nothing.",
                    state=title(loops[0]),
                )
            )
        super().__init__(checked, checked)

    def probabilities(self, t: Any, start: Hashable) -> dict[Any, Value]:
        """The probability of each state at time t: a number, an array or a formula.

        A symbol in the rates or in t gives formulas, for processes without cycles and for others of
        up to eight states. Poles are exact up to square roots. Those of a cubic or worse are
        decimals, or with symbolic rates a `sympy.RootSum`, which `.subs(…).evalf()` turns into a
        number.

        >>> rk.MarkovProcess({("up", "down"): 2}).probabilities(rk.t, start="up")["up"]
        exp(-2*t)
        """
        start = self._known(start)
        time = data.checked(
            np.array(t) if isinstance(t, list | range) else t, say("The time t"), data.AMOUNT
        )
        if is_symbolic(time, *self._rates.values()):
            if isinstance(time, np.ndarray):
                raise RelkitError(say("For an array of times, give the rates as numbers."))
            return Transforms(self._graph, self._rates, start).inverted(time)
        times, rates = np.asarray(time, float), self._numbered(self._rates)
        if np.isinf(times).any():
            raise RelkitError(say("The time t is too large for a float. Use steady_state()."))
        found = stepping.at_times(len(self.states), rates, self.states.index(start), times.ravel())
        columns = (
            column.reshape(times.shape) if times.ndim else float(column[0]) for column in found.T
        )
        return dict(zip(self.states, columns, strict=True))

    def explain_probabilities(self, start: Hashable) -> Derivation:
        """The probabilities as formulas in `rk.t`, worked by Laplace transform."""
        limits.check(
            "boxes",
            len(self.states),
            say("There are too many equations"),
            say("Use probabilities()."),
        )
        with waiting("the working"):
            return kolmogorov.working(self._graph, self._rates, self._known(start))

    def plot(self, until: float, start: Hashable, ax: "Axes | None" = None) -> "Axes":
        """The states' probabilities from time 0 until this time."""
        data.numeric(self._rates, say("A plot"))
        if np.ndim(until):
            raise RelkitError(say("Give one number, the time at which the plot is to end."))
        times = np.linspace(0, float(data.checked(until, "until", data.POSITIVE)), 121)
        curves = [Curve(title(s), times, y) for s, y in self.probabilities(times, start).items()]
        return Chart(say("Time t"), say("Probability"), curves, y_range=(0, 1)).plot(ax)


class MarkovChain(StateModel):
    """Given by the probability of each step. Whatever a state does not give away, it keeps.

    Times are counted in steps.

    `probabilities` is `{(from, to): probability}`. What a state keeps is taken from the decimals as
    written, and is 0 if it is only a rounding error. Floats keep their digits as in MarkovProcess.

    >>> chain = rk.MarkovChain({("up", "down"): 0.5, ("down", "up"): 0.25})
    >>> round(chain.probabilities(2, start="up")["up"], 6)
    0.375
    """

    def __init__(self, probabilities: Mapping[tuple[Any, Any], Any]) -> None:
        checked = transitions(probabilities, data.PROBABILITY)
        check_rows(checked, complete={u for u, v in checked if u == v})
        super().__init__(checked, checked)

    def probabilities(self, steps: int, start: Hashable) -> dict[Any, Value]:
        """The probability of each state after so many steps.

        Returns them by state, for a chain that begins in `start`.

        >>> rk.MarkovChain({("up", "down"): 0.5}).probabilities(3, start="up")
        {'up': 0.125, 'down': 0.875}
        """
        row, steps = self.states.index(self._known(start)), whole("steps", steps)
        size, chances = len(self.states), self._numbered(self._rates | self._stays())
        if isinstance(self._sample, float):
            found = stepping.after_steps(size, chances, row, [steps])[0]
            return dict(zip(self.states, found.tolist(), strict=True))
        symbolic = is_symbolic(*chances.values())
        work = steps * (size if symbolic else 1)
        limits.check(
            "exact_states", work, say("That is too many exact steps"), say("Give decimals.")
        )
        now = [sympy.Integer(i == row) for i in range(size)]
        for _ in progress(range(steps), "the steps"):
            arriving: list[list[Value]] = [[] for _ in now]
            for (u, v), chance in chances.items():
                arriving[v].append(now[u] * chance)
            now = [sympy.expand(add(flows)) for flows in arriving]
        whole_sum = 1 if symbolic else add(now)  # a row may be a rounding error over 1
        return {state: x / whole_sum for state, x in zip(self.states, now, strict=True)}

    def _first_step(self) -> tuple[Rates, Mapping[Any, Value], str]:
        why = say(
            "Let m be the mean number of steps still to go from a state: it is 0 at the goal. It "
            "is one step, plus the m of the next state, weighted by its chance. The chance of "
            "staying goes to the left side, which leaves there the chance of moving."
        )
        return *super()._first_step()[:2], why

    def _stays(self) -> dict[Any, Value]:
        """What each state keeps. A float that was given has more digits than a remainder."""
        stays = {}
        for u in self.states:
            away = [self._rates[u, v] for v in self._graph[u]]
            if isinstance(self._sample, float):
                # As the decimals were written. Thirds and the like leave only a rounding error.
                rest = float(1 - sum(Fraction(str(chance)) for chance in away))
                rest = rest if rest > (len(away) - 1) * float_info.epsilon else 0.0
                stays[u, u] = self._labels.get((u, u), rest)
            else:
                rest = 1 - add(away)
                stays[u, u] = rest if is_symbolic(rest) else max(rest, 0)
        return stays
