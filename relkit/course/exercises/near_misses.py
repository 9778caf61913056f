"""Near misses of a structure: what the answer would be after one slip, whatever is asked.

A student works from a list of minimal paths or of minimal cuts, by inclusion–exclusion. A slip is
in the list or in the sum, and either way it changes some terms of the sum.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

import networkx as nx

from relkit.course.exercises.judges import Mistake
from relkit.messages import phrase, say
from relkit.repair.plant import Plant
from relkit.structure.blocks import from_paths
from relkit.structure.inside import Sets
from relkit.structure.shapes import Link, Network
from relkit.structure.system import System, inside

_MOST_SETS = 10  # nobody sums over a longer list by hand
Group = tuple[frozenset[str], ...]
Product = tuple[Any, ...]  # of elements, in order
Terms = dict[Product, int]  # each product, and its coefficient

_SAY = {
    "two-way": phrase(
        "That would be right if every link could be crossed both ways. Mind the arrow."
    ),
    "path-missing": phrase(
        "Your algebra is right for a list with one path of size {size} missing. Go back to the "
        "paths."
    ),
    "cut-missing": phrase(
        "Your algebra is right for a list with one cut of size {size} missing. Go back to the cuts."
    ),
    "one-way": phrase(
        "That would be right if one of the links led one way only. A link without an arrow can be "
        "crossed both ways."
    ),
    "paths-missing": phrase(
        "Your algebra is right for a list with {count} paths missing. Go back to the paths."
    ),
    "cuts-missing": phrase(
        "Your algebra is right for a list with {count} cuts missing. Go back to the cuts."
    ),
    "path-added": phrase(
        "Your algebra is right for a list with a set of size {size} that is no minimal path. Go "
        "back to the paths."
    ),
    "cut-added": phrase(
        "Your algebra is right for a list with a set of size {size} that is no minimal cut. Go "
        "back to the cuts."
    ),
    "shared-twice": phrase(
        "You have multiplied a shared element in twice. It is one element, so it counts once in a "
        "product."
    ),
    "term-dropped": phrase(
        "Your sum is right but for a term or terms left out. Count the terms, and check each "
        "coefficient."
    ),
    "term-sign": phrase(
        "Your sum is right but for a part that has the wrong sign. The signs alternate."
    ),
}
_LIKELIEST_FIRST = list(_SAY)


class Measure(NamedTuple):
    """A question's answer, as `finish` of the system's reliability at the data `p`."""

    p: Mapping[str, Any]
    finish: Callable[[Any], Any] = lambda value: value

    def of(self, system: System) -> Any:
        return self.finish(system.reliability(self.p))


class Slip(NamedTuple):
    name: str
    message: str
    kind: str  # whether it is in the work by "path" or by "cut"
    sets: Sets | None = None  # the wrong list, if the slip is in the list

    def giving(self, value: Any) -> Mistake:
        return Mistake(self.name, self.message, value)


def _slip(
    name: str, kind: str, sets: Iterable[frozenset[str]] | None = None, **fields: int
) -> Slip:
    return Slip(name, say(_SAY[name], **fields), kind, None if sets is None else Sets(sets))


class NearMisses:
    def __init__(self, system: System, wanted: bool = True) -> None:
        self.system = system
        self.sets: dict[str, Sets] = {}
        if wanted and system.count_paths() <= _MOST_SETS:
            self.sets["path"] = system.minimal_paths()
        if wanted and system.count_cuts() <= _MOST_SETS:
            self.sets["cut"] = system.minimal_cuts()

    def of(self, measure: Measure, in_lists_only: bool = False) -> list[Mistake]:
        """The measure after each slip, the likeliest first."""
        exact = self.system.reliability(measure.p)

        @cache
        def chance(kind: str, names: Product) -> Any:
            if kind == "path":
                return prod(measure.p[name] for name in names)
            return -prod(1 - measure.p[name] for name in names)

        found = []
        for slip, change in self._changes:
            if slip.sets or not in_lists_only:
                shift = sum([times * chance(slip.kind, names) for names, times in change.items()])
                found.append(slip.giving(measure.finish(exact + shift)))
        return found

    def of_list(self, kind: str, work: Callable[[Sets], Any]) -> list[Mistake]:
        """What is worked straight from the list, so that even a set with one to spare tells."""
        sets = self.sets.get(kind, Sets())
        larger = {each | {name} for each in sets for name in self.system.elements}
        slips = [slip for slip in self.lists if slip.kind == kind]
        slips += self._by_way_of_paths if kind == "cut" else []
        for each in Sets(larger.difference(sets)):
            slips.append(_slip(f"{kind}-added", kind, [*sets, each], size=len(each)))
        return [slip.giving(work(slip.sets)) for slip in slips if slip.sets]

    def as_lists(self, kind: str) -> list[Mistake]:
        """The wrong lists that have a cause beyond the list itself."""
        slips = [x for x in self.lists if x.kind == kind and x.name.endswith("-way")]
        slips += self._by_way_of_paths if kind == "cut" else []
        return [slip.giving(slip.sets) for slip in slips]

    def bulk(self, measure: Measure) -> float:
        """The sum of the terms by paths, signs aside."""
        if "path" not in self.sets:
            return 10 * abs(float(measure.of(self.system)))
        terms = _union(self.sets["path"]).items()
        chances = ((times, prod(measure.p[name] for name in names)) for names, times in terms)
        return float(sum(abs(times * measure.finish(chance)) for times, chance in chances))

    @cached_property
    def lists(self) -> list[Slip]:
        slips = [slip for kind, sets in self.sets.items() for slip in _wrong_lists(kind, sets)]
        for name, other in _rewired(self.system):
            listed = {"path": other.minimal_paths, "cut": other.minimal_cuts}
            slips += [_slip(name, kind, listed[kind]()) for kind in self.sets]
        return sorted((slip for slip in slips if slip.sets and all(slip.sets)), key=_rank)

    @cached_property
    def _by_way_of_paths(self) -> list[Slip]:
        """The cuts that come rightly from a list with one path missing."""
        return [
            slip._replace(kind="cut", sets=from_paths(slip.sets or ()).minimal_cuts())
            for slip in self.lists
            if slip.name == "path-missing"
        ]

    @cached_property
    def _changes(self) -> list[tuple[Slip, Terms]]:
        right = {kind: _union(sets) for kind, sets in self.sets.items()}
        found = [(x, _minus(_union(x.sets or ()), right[x.kind])) for x in self.lists]
        for kind, sets in self.sets.items():
            twice, dropped, turned = (
                _slip(name, kind) for name in ("shared-twice", "term-dropped", "term-sign")
            )
            parts = _parts(sets)
            found += [(twice, change) for change in _shared_twice(sets)]
            found += [(dropped, _times(-1, part)) for part in parts]
            found += [(turned, _times(-2, part)) for part in parts]
        different: dict[object, tuple[Slip, Terms]] = {}
        for slip, change in sorted(found, key=lambda pair: _rank(pair[0])):
            different.setdefault((slip.kind, frozenset(change.items())), (slip, change))
        return [pair for pair in different.values() if pair[1]]


def _rank(slip: Slip) -> int:
    return _LIKELIEST_FIRST.index(slip.name)


def _wrong_lists(kind: str, sets: Sets) -> Iterator[Slip]:
    for each in sets[::-1]:
        yield _slip(f"{kind}-missing", kind, set(sets) - {each}, size=len(each))
    # All the large sets, all that hold one element, or any two.
    groups = [{x for x in sets if len(x) >= size} for size in sorted({len(x) for x in sets})]
    groups += [{x for x in sets if name in x} for name in sorted(frozenset().union(*sets))]
    for group in [*groups, *map(set, combinations(sets[::-1], 2))]:
        if len(group) > 1:
            yield _slip(f"{kind}s-missing", kind, set(sets) - group, count=len(group))
    for short in Sets({each - {name} for each in sets for name in each if len(each) > 1}):
        kept = [each for each in sets if not short < each]
        yield _slip(f"{kind}-added", kind, [*kept, short], size=len(short))
        yield _slip(f"{kind}-added", kind, [*sets, short], size=len(short))


def _rewired(system: System) -> Iterator[tuple[str, System]]:
    """The network with one link's direction mistaken."""
    network = inside(system).shape
    if not isinstance(network, Network) or len(network.sinks) > 1:
        return
    for i, link in enumerate(network.links):
        if link.one_way:
            ways = [("two-way", Link(link.tail, link.head))]
        elif {link.tail, link.head}.isdisjoint([*network.sources, *network.sinks]):
            ends = [(link.tail, link.head), (link.head, link.tail)]
            ways = [("one-way", Link(tail, head, True)) for tail, head in ends]
        else:
            continue
        for name, other in ways:
            links = (*network.links[:i], other, *network.links[i + 1 :])
            yield name, System(replace(network, links=links), system.elements)


def near_plants(plant: Plant) -> Iterator[tuple[str, str, Plant]]:
    """The plant with one connection mistaken: the slip's name, what to say, and that plant."""
    missing = say("That would be right with one connection less. Look at the diagram again.")
    turned = say("That would be right with one connection turned round. Mind the arrows.")
    for tail, head in plant.connections:
        others = [each for each in plant.connections if each != (tail, head)]
        yield "connection-missing", missing, Plant(others, plant.elements)
        if nx.is_directed_acyclic_graph(nx.DiGraph([*others, (head, tail)])):
            yield "connection-reversed", turned, Plant([*others, (head, tail)], plant.elements)


def _written_out(sets: Sets, most: int) -> Iterator[tuple[Group, Product, int]]:
    """The terms of inclusion–exclusion over up to `most` sets: the sets, their union, its sign."""
    for order in range(1, most + 1):
        for group in combinations(sets, order):
            yield group, _product(frozenset().union(*group)), (-1) ** (order + 1)


def _parts(sets: Sets) -> list[Terms]:
    """What may be dropped as one: a term, those of one order or from it on, those of one power."""
    parts: dict[object, Terms] = defaultdict(lambda: defaultdict(int))
    for group, names, sign in _written_out(sets, len(sets)):
        parts["term", names, sign][names] = sign
        for key in [("alike", names), ("power", len(names)), ("order", len(group))]:
            parts[key][names] += sign
        for order in range(2, len(group) + 1):
            parts["from", order][names] += sign
    return list(parts.values())


def _shared_twice(sets: Sets) -> list[Terms]:
    """How the terms change when a shared element is multiplied in twice."""
    changes: dict[object, Terms] = defaultdict(lambda: defaultdict(int))
    # Longer terms are many, and too small to tell apart.
    for group, names, sign in _written_out(sets, 3):
        every = [name for each in group for name in each]
        doubled: dict[str | None, list[str]] = {None: every}  # all that are shared, or just one
        doubled |= {name: [*names, name] for name in names if every.count(name) > 1}
        for which, factors in doubled.items():
            for where in (group, len(group)):  # in this term alone, or in all of its order
                changes[which, where][_product(factors)] += sign
                changes[which, where][names] -= sign
    right = _union(sets)
    for name in sorted(frozenset().union(*sets)):
        # Each set takes the element for one of its own.
        copies = [{(x, i if x == name else 0) for x in each} for i, each in enumerate(sets)]
        wrong: Terms = defaultdict(int)
        for apart, times in _union(map(frozenset, copies)).items():
            wrong[tuple(x for x, _ in apart)] += times
        changes[name] = _minus(wrong, right)
    return [_times(1, change) for change in changes.values()]


def _product(names: Iterable[Any]) -> Product:
    return tuple(sorted(names))


def _union(sets: Iterable[frozenset[Any]]) -> Terms:
    """Inclusion–exclusion, a set at a time: P(U ∪ S) = P(U) + P(S) − P(U ∩ S)."""
    terms: dict[frozenset[Any], int] = defaultdict(int)
    for each in sets:
        for names, times in list(terms.items()):
            terms[names | each] -= times
        terms[each] += 1
    return {_product(names): times for names, times in terms.items() if times}


def _times(factor: int, terms: Terms) -> Terms:
    return {names: factor * times for names, times in terms.items() if times}


def _minus(first: Terms, second: Terms) -> Terms:
    change = dict(first)
    for names, times in second.items():
        change[names] = change.get(names, 0) - times
    return _times(1, change)
