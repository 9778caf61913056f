"""Right answers by listing every state, and random systems to hold against them.

A case pairs a relkit system with its structure function written apart from relkit.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import prod

import networkx as nx
from hypothesis import strategies as st

import relkit as rk

NAMES = "ABCDEFG"


def subsets(names):
    return [frozenset(c) for size in range(len(names) + 1) for c in combinations(names, size)]


@dataclass
class Case:
    system: rk.System
    works: Callable

    def __repr__(self):
        return f"{self.system} with paths {self.paths()}"

    @property
    def names(self):
        return frozenset(self.system.elements)

    def states(self):
        return subsets(self.system.elements)

    def chance(self, up, p):
        return prod(p[name] if name in up else 1 - p[name] for name in self.names)

    def reliability(self, p):
        return sum(self.chance(up, p) for up in self.states() if self.works(up))

    def paths(self):
        working = [up for up in self.states() if self.works(up)]
        return {up for up in working if not any(self.works(up - {name}) for name in up)}

    def cuts(self):
        failing = [down for down in self.states() if not self.works(self.names - down)]
        return {d for d in failing if all(self.works(self.names - d | {name}) for name in d)}

    def p(self):
        """Different fractions, so that no mix-up of elements can go unseen."""
        return {name: Fraction(i + 2, 2 * i + 5) for i, name in enumerate(sorted(self.names))}


elements = st.sampled_from(NAMES).map(lambda n: Case(rk.series(n), lambda up: n in up))


@st.composite
def networks(draw):
    kind = draw(st.sampled_from(["plain", "directed", "mixed", "sources", "terminals"]))
    failing = draw(st.sampled_from(["links", "links", "nodes", "both"]))
    size = draw(st.integers(3, 5))
    graph = nx.MultiDiGraph() if kind == "directed" else nx.MultiGraph()
    graph.add_nodes_from(range(size))
    node = st.integers(0, size - 1)
    names = draw(st.lists(st.sampled_from(NAMES), max_size=2)) + list(NAMES[: size + 1])
    for name in names:
        graph.add_edge(draw(node), draw(node), name=name)
    one_way = draw(st.sets(st.sampled_from(names))) if kind == "mixed" else set()
    sources = [0, 2] if kind == "sources" else [0]
    sinks = [1, 2] if kind == "terminals" else [1]
    ends = {"terminals": [0, 1, 2]} if kind == "terminals" else {"source": sources, "sink": 1}

    def works(up):
        alive = {n for n in graph if failing == "links" or n in sources + sinks or str(n) in up}
        left = nx.DiGraph()
        left.add_nodes_from(alive)
        for u, v, name in graph.edges(data="name"):
            if (failing == "nodes" or name in up) and {u, v} <= alive:
                left.add_edge(u, v)
                if kind != "directed" and name not in one_way:
                    left.add_edge(v, u)
        return all(any(nx.has_path(left, s, sink) for s in sources) for sink in sinks)

    return Case(rk.network(graph, failing=failing, one_way=one_way, **ends), works)


@st.composite
def from_sets(draw):
    names = st.frozensets(st.sampled_from(NAMES), min_size=1, max_size=4)
    sets = draw(st.lists(names, min_size=1, max_size=5))
    if draw(st.booleans()):
        return Case(rk.from_paths(sets), lambda up: any(path <= up for path in sets))
    return Case(rk.from_cuts(sets), lambda up: all(cut & up for cut in sets))


@st.composite
def _joined(draw, inner):
    parts = draw(st.lists(inner, min_size=2, max_size=4))
    systems = [part.system for part in parts]
    kind = draw(st.sampled_from(["series", "parallel", "vote", "weighted", "bridge"]))
    weights = [1] * len(parts)
    if kind == "bridge":
        a, b = parts[:2]
        links = {a.system: "sa", b.system: "bt", "E": "ab", "F": "sb", "G": "at"}
        system = rk.network({part: tuple(ends) for part, ends in links.items()})

        def crosses(up):
            left, right = a.works(up), b.works(up)
            across = "E" in up and ((left and right) or {"F", "G"} <= up)
            return (left and "G" in up) or ("F" in up and right) or across

        return Case(system, crosses)
    if kind == "weighted":
        weights = [Fraction(draw(st.integers(1, 6)), 2) for _ in parts]
        need = Fraction(draw(st.integers(1, int(3 * sum(weights)))), 3)
        system = rk.weighted(dict(zip(systems, weights, strict=True)), need)
    elif kind == "vote":
        system = rk.k_of_n(need := draw(st.integers(1, len(parts))), *systems)
    else:
        system, need = getattr(rk, kind)(*systems), len(parts) if kind == "series" else 1
    pairs = list(zip(parts, weights, strict=True))
    return Case(system, lambda up: sum(w for part, w in pairs if part.works(up)) >= need)


blocks = _joined(st.recursive(elements, _joined, max_leaves=4))
cases = st.one_of(blocks, networks(), from_sets(), _joined(st.one_of(networks(), elements)))
small_cases = cases.filter(lambda case: len(case.names) <= 8)


def sets(text):
    """ "AB CD" as {{A, B}, {C, D}}."""
    return {frozenset(word) for word in text.split()}
