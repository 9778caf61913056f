"""A plant: elements that pass signals on, so that a failed one hides all downstream of it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
import sympy

from relkit.errors import RelkitError, whole
from relkit.messages import say, say_count
from relkit.progress import waiting
from relkit.repair import diagnosis, explain, plans, risk
from relkit.repair.outcomes import outcomes, outcomes_from_data
from relkit.repair.wiring import Loop, Wiring, read_matrix
from relkit.structure import data
from relkit.structure.inside import Sets
from relkit.working.derivation import Derivation
from relkit.working.pictures import Arrow, Chart, Curve, Graph, Pictured
from relkit.working.table import Table
from relkit.working.text import braces, by_name
from relkit.working.typeset import indexed
from relkit.working.values import Value, add, is_symbolic, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Plant(Pictured):
    """Give its connections as pairs or as a networkx DiGraph, and any unconnected `elements`.

    With `merge_loops`, each feedback loop is one unit, named like "2+3", which is renewed whole.
    Otherwise a loop is an error. A merged unit fails if any member does, and costs their sum.
    In the methods, `q` (the probability of failure) and the costs are one value, or given by name.

    >>> chain = rk.Plant([("1", "2"), ("2", "3")])
    >>> chain.risk(q=0.5, cost=8)
    7.0
    """

    def __init__(
        self, connections: Any = (), elements: Iterable[str] = (), *, merge_loops: bool = False
    ) -> None:
        self._wiring = Wiring(connections, elements, merge_loops)

    @classmethod
    def from_matrix(
        cls, matrix: Any, elements: Iterable[str] = (), *, merge_loops: bool = False
    ) -> "Plant":
        """From the transition matrix P. The elements are "1", "2" … unless they are named.

        >>> rk.Plant.from_matrix([[0, 1], [0, 0]]).connections
        (('1', '2'),)
        """
        pairs, names = read_matrix(matrix, elements)
        return cls(pairs, names, merge_loops=merge_loops)

    @property
    def elements(self) -> tuple[str, ...]:
        """The names, each after all that are upstream of it.

        This order makes the reachability matrix D upper triangular.
        """
        return self._wiring.names

    @property
    def connections(self) -> tuple[tuple[str, str], ...]:
        """The pairs (from, to), in which the first element feeds the second.

        >>> rk.Plant([("1", "2")]).connections
        (('1', '2'),)
        """
        inputs = zip(self.elements, self._wiring.inputs, strict=True)
        return tuple((self.elements[i], name) for name, each in inputs for i in sorted(each))

    def symbols(self, letter: str = "q") -> dict[str, sympy.Symbol]:
        """A symbol for each element, by name: pass them as q or as a cost for the general formula.

        >>> rk.Plant([("1", "2")]).symbols("c")
        {'1': c_1, '2': c_2}
        """
        return {name: indexed(letter, name) for name in self.elements}

    @waiting("Matrix")
    def transition_matrix(self) -> explain.Matrix:
        """P: which element feeds which.

        It is a labelled table, which `numpy.array` takes.
        """
        return explain.matrix("P", self.elements, explain.transitions(self._wiring))

    @waiting("Matrix")
    def reachability_matrix(self) -> explain.Matrix:
        """D: which element's failure spoils which outputs.

        It is a labelled table, which `numpy.array` takes.
        """
        return explain.matrix("D", self.elements, self._wiring.upstream.T, "X")

    def closure(self, element: str) -> frozenset[str]:
        """The transitive closure F(e): the element and all downstream of it, its row of D.

        >>> chain = rk.Plant([("1", "2"), ("2", "3")])
        >>> sorted(chain.closure("2"))
        ['2', '3']
        """
        (name,) = data.chosen([element], self.elements)
        return frozenset({name, *nx.descendants(self._wiring.graph, name)})

    def anticlosure(self, element: str) -> frozenset[str]:
        """The antitransitive closure F′(e): the element and all upstream of it, its column of D.

        >>> chain = rk.Plant([("1", "2"), ("2", "3")])
        >>> sorted(chain.anticlosure("2"))
        ['1', '2']
        """
        (name,) = data.chosen([element], self.elements)
        return frozenset({name, *nx.ancestors(self._wiring.graph, name)})

    def closures(self) -> Table:
        """F(e) and F′(e) for every element."""
        self._wiring.check_cells(len(self.elements))
        rows = [[e, braces(self.closure(e)), braces(self.anticlosure(e))] for e in self.elements]
        return Table(
            [say("Element e"), say("F(e): e and downstream"), say("F′(e): e and upstream")], rows
        )

    def layers(self) -> tuple[tuple[str, ...], ...]:
        """The elements by the length of the longest route that leads to them.

        >>> rk.Plant([("1", "3"), ("2", "3")]).layers()
        (('1', '2'), ('3',))
        """
        found = nx.topological_generations(self._wiring.graph)
        return tuple(tuple(sorted(layer, key=by_name)) for layer in found)

    def bands(self) -> Sets:
        """The parts with no connection between them.

        >>> rk.Plant([("1", "2"), ("3", "4")]).bands()
        {1, 2}, {3, 4}
        """
        return Sets(nx.weakly_connected_components(self._wiring.graph))

    def loops(self) -> tuple[Loop, ...]:
        """The feedback loops that were merged, each with connections whose removal opens it.

        A loop has its `members`, and those connections as `to_open`.
        """
        return self._wiring.loops

    @waiting("Failure states")
    def failure_states(self, q: Any) -> dict[frozenset[str], Value]:
        """The probability of each set of failed elements that can be told from the outputs.

        >>> rk.Plant([("1", "2")]).failure_states(q=0.5)
        {frozenset({'1'}): 0.5, frozenset({'2'}): 0.25}
        """
        found = outcomes(self._wiring, self._wiring.chances(q))
        pairs = zip(found.states, found.chances, strict=True)
        return {state.failed: tidy(chance) for state, chance in pairs if state.failed}

    @waiting("Failure states")
    def count_failure_states(self) -> int:
        """The number of states in `failure_states`, which leaves out "no failure".

        In a chain, a failure hides all that is downstream of it, so each element gives one state.

        >>> rk.Plant([("1", "2"), ("2", "3")]).count_failure_states()
        3
        """
        return self._wiring.count_states() - 1

    def call_out_probability(self, q: Any) -> Value:
        """The probability that anything has failed: 1 − Πp.

        >>> round(rk.Plant([("1", "2")]).call_out_probability(q=0.1), 6)
        0.19
        """
        return risk.call_out(self._wiring.chances(q))

    @waiting("Entropy")
    def entropy(self, q: Any) -> Value:
        """The uncertainty about the outcome, "no failure" included, in bits.

        >>> round(rk.Plant([("1", "2")]).entropy(q=0.5), 6)
        1.5
        """
        return risk.entropy(self._wiring, self._wiring.chances(q))

    @waiting("Risk")
    def risk(self, q: Any, cost: Any) -> Value:
        """The expected cost of the repairs that can be seen to be needed (2).

        An element's `cost` counts when it has failed and nothing upstream of it has.

        >>> rk.Plant([("1", "2")]).risk(q=0.5, cost={"1": 8, "2": 4})
        5.0
        """
        return tidy(add(self.risk_shares(q, cost).values()))

    def risk_shares(self, q: Any, cost: Any) -> dict[str, Value]:
        """Each element's term of the risk (2), by name.

        It is the element's `cost`, times the probability that it has failed and nothing upstream
        has.

        >>> rk.Plant([("1", "2")]).risk_shares(q=0.5, cost=8)
        {'1': 4.0, '2': 2.0}
        """
        return risk.shares(self._wiring, *self._data(q, cost=cost))

    @waiting("Risk")
    def service_worth(self, q: Any, cost: Any, downtime_cost: Any) -> Value:
        """The expected saving from repairing, as against standing idle (3).

        Each repair that can be seen to be needed saves its `downtime_cost` less its `cost`.

        >>> rk.Plant([("1", "2")]).service_worth(q=0.5, cost=8, downtime_cost=24)
        12.0
        """
        return tidy(add(self.worth_shares(q, cost, downtime_cost).values()))

    def worth_shares(self, q: Any, cost: Any, downtime_cost: Any) -> dict[str, Value]:
        """Each element's term of the service's worth (3), by name.

        It is the element's share of the risk, with `downtime_cost` less `cost` in place of the
        cost.

        >>> rk.Plant([("1", "2")]).worth_shares(q=0.5, cost=8, downtime_cost=24)
        {'1': 8.0, '2': 4.0}
        """
        q, cost, downtime = self._data(q, cost=cost, downtime_cost=downtime_cost)
        return risk.shares(self._wiring, q, {name: downtime[name] - cost[name] for name in cost})

    @waiting("Working")
    def explain_reachability(self) -> Derivation:
        """D from P by equation (1), power by power."""
        return explain.reachability(self._wiring)

    @waiting("Working")
    def explain_states(self, q: Any) -> Derivation:
        """The failure states with their 0/X/1 patterns."""
        return explain.states(self._wiring, self._wiring.chances(q))

    def explain_call_out(self, q: Any) -> Derivation:
        """The working of `call_out_probability`."""
        return explain.call_out(self._wiring.chances(q))

    @waiting("Working")
    def explain_entropy(self, q: Any) -> Derivation:
        """The entropy as a sum over the outcomes, and as the shorter one over the elements."""
        return explain.entropy(self._wiring, self._wiring.chances(q))

    @waiting("Working")
    def explain_risk(self, q: Any, cost: Any, downtime_cost: Any = None) -> Derivation:
        """The sum over states collapsing to (2); with a downtime cost, also the worth (3)."""
        if downtime_cost is None:
            q, cost = self._data(q, cost=cost)
            return explain.risk_and_worth(self._wiring, q, cost, {})
        q, cost, downtime = self._data(q, cost=cost, downtime_cost=downtime_cost)
        return explain.risk_and_worth(self._wiring, q, cost, downtime)

    @waiting("Working")
    def disturb(self, q: Any, cost: Any, factors: Any) -> Derivation:
        """The risk once the failure rates of the elements in `factors` are multiplied by them.

        A factor raises the element's p to that power. Returns the working, whose `value` is the new
        risk.

        >>> rk.Plant([("1", "2")]).disturb(q=0.5, cost=8, factors={"1": 2}).value
        7.0
        """
        disturbed = list(factors) if hasattr(factors, "items") else self.elements
        names = data.chosen(disturbed, self.elements)
        scaled = data.values(factors, sorted(names), say("The factor"), data.POSITIVE)
        return explain.disturbance(self._wiring, *data.together(*self._data(q, cost=cost), scaled))

    @waiting("Diagnosis")
    def diagnose(
        self, q: Any, results: Any, test_error: Any = 0, degraded: Any = None
    ) -> diagnosis.Diagnosis:
        """The states left by `results`, such as {"4": "bad"}, or a list of such pairs.

        A test errs with probability `test_error`. `degraded` is the probability that an element
        works but is out of tune, and makes "degraded" a third result.

        The result has the states with their probabilities, the `best` and its `credibility`. A
        state has the sets `failed` and `degraded`.
        """
        readings = diagnosis.readings(results, self.elements, degraded)
        error = data.checked(test_error, "test_error", data.PROBABILITY)
        found = outcomes_from_data(self._wiring, q, degraded, "rows")
        if isinstance(found.chances[0], np.ndarray) or isinstance(error, np.ndarray):
            raise RelkitError(say("A diagnosis needs numbers or symbols, not arrays."))
        if isinstance(found.chances[0], float) and not is_symbolic(error):
            error = float(error)
        return diagnosis.diagnose(found, self._wiring.index, readings, error)

    @waiting("Test plan")
    def plan_tests(self, q: Any, testers: int = 1, degraded: Any = None) -> plans.Plan:
        """A conditional plan that tells every state apart, for so many testers at once.

        Its `value` is the mean number of tests, and it has `entropy`, `rounds` and `tests`.
        `degraded` and the states are as in `diagnose`.
        """
        found = outcomes_from_data(self._wiring, q, degraded, "cases")
        data.numeric(dict(enumerate(found.chances)), say("A test plan"))
        return plans.plan(found, self.elements, whole("testers", testers, 1))

    def plot_risk(self, cost: Any = 1, ax: "Axes | None" = None, label: str = "risk") -> "Axes":
        """The risk against a common probability of failure q."""
        return risk_chart(self, cost, say("risk") if label == "risk" else label).plot(ax)

    def __repr__(self) -> str:
        elements = say_count("{count:,} element", "{count:,} elements", len(self.elements))
        connections = say_count(
            "{count:,} connection", "{count:,} connections", len(self.connections)
        )
        return say(
            "<Plant of {elements} with {connections}>", elements=elements, connections=connections
        )

    def _picture(
        self, down: frozenset[str] = frozenset(), highlight: frozenset[str] = frozenset()
    ) -> Graph:
        looks = dict.fromkeys(highlight, "picked") | dict.fromkeys(down, "failed")
        for name in down:
            looks |= dict.fromkeys(nx.descendants(self._wiring.graph, name), "hidden")
        return Graph(self.layers(), [Arrow(*pair) for pair in self.connections], looks)

    def _data(self, q: Any, **costs: Any) -> list[dict[str, Value]]:
        prices = (self._wiring.costs(cost, what) for what, cost in costs.items())
        return data.together(self._wiring.chances(q), *prices)


def wiring_of(plant: Plant) -> Wiring:
    return plant._wiring  # noqa: SLF001


def risk_chart(plant: Plant, cost: Any, label: str) -> Chart:
    q = np.linspace(0, 1, 101)
    curve = Curve(label, q, plant.risk(q, cost))
    return Chart(say("Probability of failure q"), say("Risk R"), [curve])
