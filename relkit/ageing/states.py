"""Multi-state elements and systems, after Kołowrocki's definitions 4.1 to 4.3."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from relkit.ageing.law import Law
from relkit.ageing.laws import as_lifetime
from relkit.ageing.lifetime import Lifetime, law_of, span
from relkit.ageing.limits import StateLimits, state_limits
from relkit.ageing.order import Order
from relkit.ageing.systems import SystemLaw
from relkit.errors import RelkitError, whole
from relkit.messages import phrase, say
from relkit.structure import data
from relkit.structure.system import System, as_system
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import cite, letter, symbol, with_letter
from relkit.working.table import Table
from relkit.working.terms import named
from relkit.working.text import number
from relkit.working.typeset import t
from relkit.working.values import Value

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class MultiState:
    """Something that declines from state z to state 0, given by the laws of T(1) … T(z).

    T(u) is the time spent in the states u and better, and indexing by u gives that Lifetime.

    >>> element = rk.MultiState([rk.exponential(1), rk.exponential(2)])
    >>> element.z, element[2].mean(), element.reliability()
    (2, 1/2, (1, exp(-t), exp(-2*t)))
    """

    def __init__(self, laws: Sequence[Any]) -> None:
        if not isinstance(laws, list | tuple) or not laws:
            raise RelkitError(say("MultiState needs a list of laws, one for each of T(1) … T(z)."))
        self._lives = [
            as_lifetime(law, say("The law of state {u}", u=u)) for u, law in enumerate(laws, 1)
        ]
        self._order = Order([law_of(life) for life in self._lives])

    @property
    def z(self) -> int:
        """The best state."""
        return len(self._lives)

    def __getitem__(self, u: int) -> Lifetime:
        self._order.check(say("This element"))
        if whole("u", u, 1) > self.z:
            raise RelkitError(say("There is no state {u}: the best is z = {z}.", u=u, z=self.z))
        return self._lives[int(u) - 1]

    def __iter__(self) -> Iterator[Lifetime]:
        return (self[u] for u in range(1, self.z + 1))

    def reliability(self, t: Any = t) -> tuple[Value, ...]:
        """R(t, 0) … R(t, z), the probabilities of being in each state or a better one (4.9).

        >>> element = rk.MultiState([rk.exponential(1), rk.exponential(2)])
        >>> element.reliability(1)
        (1, exp(-1), exp(-2))
        """
        values = [life.reliability(t) for life in self]
        return data.like(1, values[0]), *values

    def probabilities(self, t: Any = t) -> tuple[Value, ...]:
        """p(t, 0) … p(t, z), the probabilities of being in exactly each state (4.11), (4.12).

        >>> element = rk.MultiState([rk.exponential(1), rk.exponential(2)])
        >>> [round(p, 3) for p in element.probabilities(1.0)]
        [0.632, 0.233, 0.135]
        """
        r, f = self.reliability(t)[1:], [life.unreliability(t) for life in self]
        between = [wider - better for wider, better in pairwise(r)]
        if isinstance(r[0], float | np.ndarray) and isinstance(r[-1], float | np.ndarray):
            # Early on the F's are the smaller pair, and so their difference keeps its digits.
            for u, (wider, better) in enumerate(pairwise(f)):
                chance = np.where(better < 0.5, better - wider, between[u])
                between[u] = data.like(np.maximum(chance, 0), r[0])
        return f[0], *between, r[-1]

    def mean_in_state(self, u: int) -> Value:
        """The mean time spent in exactly state u (4.17).

        >>> element = rk.MultiState([rk.exponential(1), rk.exponential(2)])
        >>> element.mean_in_state(1)
        1/2
        """
        mean, better = self[u].mean(), self[u + 1].mean() if u < self.z else 0
        if better == np.inf:
            raise RelkitError(
                say(
                    "{mean}({u}) and {mean}({v}) are both infinite, so their difference{source} "
                    "has no value.",
                    mean=symbol("mean_life"),
                    u=u,
                    v=u + 1,
                    source=cite("Kołowrocki", "4.17"),
                )
            )
        return mean - better

    def risk(self, t: Any, critical: int) -> Value:
        """The probability of being below the critical state at time t (4.18).

        >>> element = rk.MultiState([rk.exponential(1), rk.exponential(2)])
        >>> element.risk(1, critical=2)
        1 - exp(-2)
        """
        return self[critical].unreliability(t)

    def risk_time(self, level: Any, critical: int) -> Value:
        """τ, the time at which the risk reaches the permitted level δ (4.19).

        >>> element = rk.MultiState([rk.exponential(1), rk.exponential(2)])
        >>> round(element.risk_time(0.05, critical=2), 4)  # −ln(0.95)/2
        0.0256
        """
        return self[critical].time_to(level)

    def summary(self, level: Any = None) -> Table:
        """M(u), σ(u) and the mean time in each state; given δ, also τ with each as critical."""
        header: list[Any] = [
            "u",
            named(symbol("mean_life"), of="u"),
            named("sigma", of="u"),
            say("Mean time in state u"),
        ]
        rows = [
            [u, life.mean(), life.std(), self.mean_in_state(u)] for u, life in enumerate(self, 1)
        ]
        if level is not None:
            header.append(say("τ if r = u"))
            rows = [[*row, self.risk_time(level, row[0])] for row in rows]
        return Table(header, rows, aliases={"M(u)": 1})

    def limit(self, grow: str | None = None) -> StateLimits:
        """For a system from `rk.large`, each state's limit reliability function (4.40).

        `limit()[u]` is that of state u. `Lifetime.limit` explains it, and `grow`.
        """
        return state_limits([life.limit(grow) for life in self])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The curves R(t, u)."""
        return chart_of(self, span(list(self))).plot(ax)

    def plot_probabilities(self, ax: "Axes | None" = None) -> "Axes":
        """The probabilities p(t, u), stacked with the best state at the bottom."""
        return probabilities_chart(self).plot(ax)

    def plot_risk(self, level: float, critical: int, ax: "Axes | None" = None) -> "Axes":
        """The risk against time, with δ and τ marked."""
        times, tau = span([self[critical]]), float(self.risk_time(level, critical))
        curve = Curve(
            say("risk for r = {critical}", critical=critical), times, self.risk(times, critical)
        )
        label = say("δ = {level} at τ = {time}", level=number(float(level)), time=number(tau, 4))
        mark = (tau, float(level), label)
        return Chart(say("Time t"), say("Risk"), [curve], [mark], (0, 1)).plot(ax)

    def __repr__(self) -> str:
        return str(self._table())

    def _repr_markdown_(self) -> str:
        return self._table().to_markdown()

    def _table(self) -> Table:
        shown = [law_of(life).shown() for life in self]
        rows = [(u, say("no formula") if f is None else f) for u, f in enumerate(shown, 1)]
        return Table(["u", named(letter("reliability"), of="t, u")], rows)


def _order_of(states: MultiState) -> Order:
    return states._order  # noqa: SLF001


def of_system(laws: Iterable[Law]) -> MultiState:
    """A monotone system of orderly elements is orderly, so its states need no check."""
    states = MultiState([Lifetime(law) for law in laws])
    _order_of(states).disorder = None
    return states


def chart_of(states: MultiState, times: Any) -> Chart:
    curves = [
        Curve(with_letter(f"R(t, {u})"), times, life.reliability(times))
        for u, life in enumerate(states, 1)
    ]
    return Chart(say("Time t"), say("Reliability"), curves, y_range=(0, 1))


def probabilities_chart(states: MultiState) -> Chart:
    times = span(list(states))
    edges = pairwise([*states.reliability(times), 0 * times])
    curves = [
        Curve(say("state {u}", u=u), times, top, floor) for u, (top, floor) in enumerate(edges)
    ]
    return Chart(say("Time t"), say("Probability"), curves, y_range=(0, 1))


def orderly(
    elements: dict[Any, Any], what: str = phrase("The element {name!r}")
) -> list[dict[Any, Law]]:
    """For each state from 1 to z, the law of every element."""
    # Elements that share one list of laws share one check of it.
    made = {
        id(given): given if isinstance(given, MultiState) else MultiState(given)
        for given in elements.values()
    }
    states = {name: made[id(element)] for name, element in elements.items()}
    first, z = next(((name, element.z) for name, element in states.items()), ("", 1))
    for name, element in states.items():
        _order_of(element).check(say(what, name=name))
        if element.z != z:
            raise RelkitError(
                say(
                    "{what} has the best state z = {z}, but {first!r} has z = {first_z}. All must "
                    "have the same states.",
                    what=say(what, name=name),
                    z=element.z,
                    first=first,
                    first_z=z,
                )
            )
    return [{name: law_of(element[u]) for name, element in states.items()} for u in range(1, z + 1)]


def multistate(system: System, elements: Any) -> MultiState:
    """The system is in state u or better while the elements that are would make it work.

    >>> element = rk.MultiState([rk.exponential(1), rk.exponential(2)])
    >>> rk.multistate(rk.parse("A | B"), element).mean_in_state(1)
    3/4
    """
    given = data.each(elements, as_system(system).elements, "elements", lambda value, _: value)
    return of_system(SystemLaw(system, laws) for laws in orderly(given))
