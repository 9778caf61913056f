"""Markov processes, in continuous time, and Markov chains, in steps."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy
from scipy.linalg import expm

from relkit.errors import RelkitError, limits, whole
from relkit.processes.states import StateModel, check_rows, title, transitions
from relkit.structure import data
from relkit.working.pictures import Chart, Curve
from relkit.working.values import Value, add, factored, is_symbolic

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class MarkovProcess(StateModel):
    """Given by the rate of each transition: `{("up", "down"): lam, ("down", "up"): mu}`.

    >>> rk.MarkovProcess({("up", "down"): 1, ("down", "up"): 9}).steady_state()
    {'up': 9/10, 'down': 1/10}
    """

    def __init__(self, rates: Mapping[tuple[Any, Any], Any]) -> None:
        checked = transitions(rates, "rate", data.AMOUNT)
        if loops := [u for u, v in checked if u == v]:
            raise RelkitError(
                f"Leave out the rate from {title(loops[0])} to itself: it means nothing."
            )
        super().__init__(checked, checked)

    def probabilities(self, t: Any, start: Hashable) -> dict[Any, Value]:
        """The probability of each state at time t. With symbols, this is for two states only."""
        row = self.states.index(self._known(start))
        time = data.checked(
            np.array(t) if isinstance(t, list | range) else t, "The time t", data.AMOUNT
        )
        if is_symbolic(time, *self._rates.values()):
            if len(self.states) > 2 or isinstance(time, np.ndarray):
                raise RelkitError("With more than two states, give the rates and t as numbers.")
            fade, steady = sympy.exp(-(add(self._rates.values()) * time)), self.steady_state()
            return {
                s: x + factored(int(i == row) - x) * fade for i, (s, x) in enumerate(steady.items())
            }
        times, generator = np.asarray(time, float), self._generator().astype(float)
        found = np.array([_stochastic(generator, x)[row] for x in times.ravel()])
        columns = (
            column.reshape(times.shape) if times.ndim else float(column[0]) for column in found.T
        )
        return dict(zip(self.states, columns, strict=True))

    def plot(self, until: float, start: Hashable, ax: "Axes | None" = None) -> "Axes":
        """The states' probabilities from time 0 until this time."""
        data.numeric(self._rates, "A plot")
        if np.ndim(until):
            raise RelkitError("Give one number, the time at which the plot is to end.")
        times = np.linspace(0, float(data.checked(until, "until", data.POSITIVE)), 121)
        curves = [Curve(title(s), times, y) for s, y in self.probabilities(times, start).items()]
        return Chart("Time t", "Probability", curves, y_range=(0, 1)).plot(ax)


def _stochastic(generator: np.ndarray, time: float) -> np.ndarray:
    """exp(generator·t) by doubling a short time. Rescaling the rows keeps rounding in check."""
    doublings = int(np.log2(1 + time * np.abs(generator).max()))
    step = np.maximum(expm(generator * (time / 2.0**doublings)), 0)
    for _ in range(doublings):
        step = step @ step
        step /= step.sum(axis=1, keepdims=True)
    return step


class MarkovChain(StateModel):
    """Given by the probability of each step. Whatever a state does not give away, it keeps.

    Times are counted in steps.
    """

    def __init__(self, probabilities: Mapping[tuple[Any, Any], Any]) -> None:
        checked = transitions(probabilities, "probability", data.PROBABILITY)
        check_rows(checked, complete={u for u, v in checked if u == v})
        super().__init__(checked, checked)

    def probabilities(self, steps: int, start: Hashable) -> dict[Any, Value]:
        """The probability of each state after so many steps."""
        row, steps = self.states.index(self._known(start)), whole("steps", steps)
        step = self._generator() + np.eye(len(self.states), dtype=int)
        if step.dtype == object:
            work = steps * (len(self.states) if is_symbolic(*self._rates.values()) else 1)
            limits.check("exact_states", work, "That is too many exact steps", "Give decimals.")
        found = np.linalg.matrix_power(step, steps)[row].tolist()
        return {
            s: self._like(sympy.expand(x) if is_symbolic(x) else x)
            for s, x in zip(self.states, found, strict=True)
        }
