"""A plant's connections: their order, their loops, and what lies upstream of what."""

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from operator import or_
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from relkit.engine import frontier, passes
from relkit.engine.diagram import Array
from relkit.errors import RelkitError, TooLarge, limits, some
from relkit.messages import say
from relkit.structure import data
from relkit.working.text import by_name
from relkit.working.values import Value, add, multiply


class Loop(NamedTuple):
    members: tuple[str, ...]
    to_open: tuple[tuple[str, str], ...]  # connections whose removal opens it, with none to spare


class Wiring:
    """Units in an order in which every connection runs forwards. A unit is an element or a loop."""

    def __init__(self, connections: Any, elements: Iterable[Any], merge_loops: bool) -> None:
        graph = _graph(connections, elements)
        self.loops = _loops(graph)
        if self.loops and not merge_loops:
            members, to_open = self.loops[0]
            raise RelkitError(
                say(
                    "A feedback loop joins {members}, so their failures cannot be told apart. "
                    "Open it by removing {connections}, or treat each loop as one unit with "
                    "merge_loops=True.",
                    members=some(members),
                    connections=some(f"{u}→{v}" for u, v in to_open),
                )
            )
        unit = {name: "+".join(loop.members) for loop in self.loops for name in loop.members}
        if clash := {name for old, name in unit.items() if name != old} & set(graph):
            raise RelkitError(
                say("The loop {name!r} has the name of another element.", name=min(clash))
            )
        self.members: dict[str, tuple[str, ...]] = {
            name: (name,) for name in graph if name not in unit
        }
        self.members |= {unit[loop.members[0]]: loop.members for loop in self.loops}
        self.graph = nx.relabel_nodes(graph, unit) if unit else graph
        self.graph.remove_edges_from(list(nx.selfloop_edges(self.graph)))
        self.names = tuple(nx.lexicographical_topological_sort(self.graph, key=by_name))
        self.index = {name: i for i, name in enumerate(self.names)}
        self.inputs = [[self.index[u] for u in self.graph.pred[name]] for name in self.names]

    def check_cells(self, rows: int) -> None:
        """Refuse a table of so many rows, with a column for each unit, if it is too big."""
        instead = say("count_failure_states(), risk() and entropy() need no table.")
        limits.check("cells", rows * len(self.names), say("This plant's table is too big"), instead)

    def blank_matrix(self) -> Array:
        self.check_cells(len(self.names))
        return np.zeros((len(self.names),) * 2, bool)

    @cached_property
    def upstream(self) -> Array:
        """Row i is true for the units whose failure would hide that of unit i."""
        above = self.blank_matrix()
        for i, inputs in enumerate(self.inputs):
            above[i] = above[inputs].any(axis=0)
            above[i, inputs] = True
        return above

    def inheritance(self) -> Iterator[tuple[int | None, list[int]]]:
        """For each unit, its input with the most units upstream, and all else upstream of it.

        A product over all that is upstream can then start from that input's, and needs no matrix.
        """
        spoilers: list[int] = []  # of each unit's output: itself and all upstream, as bits
        for i, inputs in enumerate(self.inputs):
            above = reduce(or_, (spoilers[j] for j in inputs), 0)
            spoilers.append(above | 1 << i)
            fullest = max(inputs, key=lambda j: spoilers[j].bit_count(), default=None)
            rest = 0 if fullest is None else above ^ spoilers[fullest]
            yield fullest, _places_of_ones(rest)

    def chances(self, q: Any, what: str = "q") -> dict[str, Value]:
        """Each unit's probability of failure. A loop fails if any of its members does."""
        return {
            name: members[0] if len(members) == 1 else 1 - multiply(1 - each for each in members)
            for name, members in self._parts(q, what, data.PROBABILITY).items()
        }

    def costs(self, cost: Any, what: str) -> dict[str, Value]:
        """Each unit's cost. A loop is renewed whole, as the failed member cannot be found."""
        return {name: add(each) for name, each in self._parts(cost, what, data.AMOUNT).items()}

    def _parts(self, given: Any, what: str, within: data.Range) -> dict[str, list[Value]]:
        own = set(map(str, given)) if hasattr(given, "items") else set()
        parts = {name: (name,) if name in own else self.members[name] for name in self.names}
        values = data.values(given, [m for each in parts.values() for m in each], what, within)
        if own:  # a plant has no parts that would share its data, so a stranger is a mistake
            data.chosen(own, [*self.names, *(m for each in self.members.values() for m in each)])
        return {name: [values[member] for member in each] for name, each in parts.items()}

    def count_states(self) -> int:
        """The sets of units with no member upstream of another, the empty one included."""
        total = 1
        for band in nx.weakly_connected_components(self.graph):
            part = self.graph.subgraph(sorted(band, key=by_name)).copy()
            try:
                total *= _count_sets(part)
            except TooLarge:  # a plant that fans in is narrow when read backwards
                total *= _count_sets(part.reverse())
        return total


def _places_of_ones(bits: int) -> list[int]:
    raw = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(raw, bitorder="little")).tolist()


def _count_sets(graph: nx.DiGraph) -> int:
    """Frontier search in which the state is the set of later units that are already hidden."""
    order = list(nx.dfs_postorder_nodes(graph))  # decided from the last to the first
    bit = {name: 1 << i for i, name in enumerate(order)}
    hides: dict[str, int] = {}
    for name in order:
        hides[name] = 0
        for other in graph[name]:
            hides[name] |= bit[other] | hides[other]

    def decide(step: int, hidden: Array, fails: bool) -> frontier.Outcome:
        limits.check(
            "combined_nodes",
            len(hidden) * max(len(order), 100),
            say("This plant is too tangled for its states to be counted"),
            say("plant.risk() and plant.entropy() need no count."),
        )
        name = order[-1 - step]
        refused = (hidden & bit[name] != 0) & fails
        undecided = bit[name] - 1
        after = (hidden | hides[name] if fails else hidden) & undecided
        return frontier.Outcome(after, ~refused & (step + 1 == len(order)), refused)

    return passes.count(frontier.search(range(len(order)), np.array([0], object), decide))


def _graph(connections: Any, elements: Iterable[Any]) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from(map(data.name_of, [elements] if isinstance(elements, str) else elements))
    if isinstance(connections, nx.Graph):
        if not connections.is_directed():
            raise RelkitError(say("Signals in a plant have a direction: give a networkx DiGraph."))
        graph.add_nodes_from(map(str, connections))
        connections = [(str(u), str(v)) for u, v in connections.edges()]
    for pair in connections if isinstance(connections, Iterable) else [connections]:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise RelkitError(
                say(
                    'A connection is a pair such as ("1", "2"), not {pair!r}. For a matrix P, use '
                    "rk.Plant.from_matrix.",
                    pair=pair,
                )
            )
        graph.add_edge(*map(data.name_of, pair))
    if not graph:
        raise RelkitError(say("A plant needs at least one element."))
    limits.check(
        "plant_elements", len(graph), say("The plant is too big"), say("Take it band by band.")
    )
    return graph


def _loops(graph: nx.DiGraph) -> tuple[Loop, ...]:
    loops = []
    for group in nx.strongly_connected_components(graph):
        members = sorted(group, key=by_name)
        if len(group) == 1 and not graph.has_edge(members[0], members[0]):
            continue
        inner = sorted((u, v) for u in members for v in graph[u] if v in group)
        entry = next((name for name in members if set(graph.pred[name]) - group), members[0])
        # Followed from where the signal enters, the connections that lead back close the loop.
        done = {name: i for i, name in enumerate(nx.dfs_postorder_nodes(nx.DiGraph(inner), entry))}
        loops.append(Loop(tuple(members), tuple((u, v) for u, v in inner if done[u] <= done[v])))
    return tuple(sorted(loops, key=lambda loop: by_name(loop.members[0])))


def read_matrix(matrix: Any, elements: Iterable[str]) -> tuple[list[tuple[str, str]], list[str]]:
    """The connections and the names that a transition matrix gives."""
    ones = np.array(matrix, object)
    if ones.ndim != 2 or len(ones) != len(ones.T) or not all(x in (0, 1) for x in ones.flat):
        raise RelkitError(say("P must be a square matrix of zeros and ones."))
    names = [data.name_of(name) for name in list(elements) or range(1, len(ones) + 1)]
    if not len(set(names)) == len(names) == len(ones):
        raise RelkitError(
            say("P has {count} rows, so it needs as many different names.", count=len(ones))
        )
    pairs = [(names[i], names[j]) for i, j in np.argwhere(ones == 1)]
    return pairs, names
