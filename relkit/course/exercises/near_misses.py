"""Near misses of a structure: what the answer would be after one slip, whatever is asked.

A student works from a list of minimal paths or of minimal cuts, by inclusion–exclusion. A slip is
in the list or in the sum, and either way it changes some terms of the sum.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from relkit.course.exercises import slipped_lists, slipped_sums
from relkit.course.exercises.judges import OVERSIGHTS, Mistake, OnDemand
from relkit.course.exercises.slipped_lists import Listed
from relkit.course.exercises.slipped_sums import Product, Terms
from relkit.messages import phrase, say
from relkit.structure.inside import Sets
from relkit.structure.system import System
from relkit.working.text import by_name

_MOST_SETS = 10  # nobody sums over a longer list by hand
_SAY = {
    "two-way": phrase(
        "That would be right if a one-way link could be crossed both ways. Mind the arrow."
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
_RANK = {name: rank for rank, name in enumerate(_SAY)}  # the likeliest first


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
    sets: Listed = ()  # the wrong list, if the slip is in the list

    def giving(self, value: Any) -> Mistake:
        return Mistake(self.name, self.message, value)


def _slip(name: str, kind: str, sets: Listed = (), **fields: int) -> Slip:
    return Slip(name, say(_SAY[name], **fields), kind, sets)


class _Changes:
    """Slips with their changes to the sum, laid out so that each product is found once."""

    def __init__(self, found: Iterable[tuple[Slip, Terms]]) -> None:
        different: dict[object, tuple[Slip, Terms]] = {}
        for slip, change in found:
            if change:
                different.setdefault((slip.kind, frozenset(change.items())), (slip, change))
        self.slips = [slip for slip, _ in different.values()]

        self._products: dict[str, dict[Product, int]] = {"path": {}, "cut": {}}
        self._ends, columns, times = [0], list[int](), list[int]()
        for slip, change in different.values():
            known = self._products[slip.kind]
            columns += [known.setdefault(product, len(known)) for product in change]
            times += change.values()
            self._ends.append(len(times))
        self._columns, self._times = np.array(columns, int), np.array(times, float)

    def shifts(self, p: np.ndarray) -> Iterator[Any]:
        """How far each slip moves the reliability. `p` has a row for each element."""
        values = {
            "path": slipped_sums.values([*self._products["path"]], p),
            "cut": -slipped_sums.values([*self._products["cut"]], 1 - p),
        }
        for slip, (start, end) in zip(self.slips, pairwise(self._ends), strict=True):
            yield self._times[start:end].dot(values[slip.kind].take(self._columns[start:end], 0))


class NearMisses:
    def __init__(self, system: System, wanted: bool = True) -> None:
        self.system = system
        self.sets: dict[str, Sets] = {}
        if wanted and system.count_paths() <= _MOST_SETS:
            self.sets["path"] = system.minimal_paths()
        if wanted and system.count_cuts() <= _MOST_SETS:
            self.sets["cut"] = system.minimal_cuts()
        self._names = sorted(system.elements)
        self._factor = {name: slipped_sums.factor(i) for i, name in enumerate(self._names)}

    def of(self, measure: Measure, in_lists_only: bool = False) -> Iterable[Mistake]:
        """The measure after each slip, the likeliest first."""

        def find() -> Iterator[Mistake]:
            yield from self._after(self._in_lists, measure)
            if not in_lists_only:
                yield from self._after(self._in_sums, measure)

        return OnDemand(find)

    def oversights(self, measure: Measure) -> Iterable[Mistake]:
        """The first few of those, which decide how many digits an answer needs."""
        return OnDemand(lambda: self._after(self._in_oversights, measure))

    def of_list(self, kind: str, work: Callable[[Any], Any]) -> Iterable[Mistake]:
        """What is worked straight from the list, so that even a set with one to spare tells."""

        def find() -> Iterator[Mistake]:
            sets = self.sets.get(kind, Sets())
            larger = {each | {name} for each in sets for name in self.system.elements}
            slips = [slip for slip in self.lists if slip.kind == kind]
            slips += self._by_way_of_paths if kind == "cut" else []
            for each in Sets(larger.difference(sets)):
                slips.append(_slip(f"{kind}-added", kind, [*sets, each], size=len(each)))
            # In one order, so that a list gives the same float however it was come by.
            different: dict[tuple, Slip] = {}
            for slip in slips:
                different.setdefault(tuple(sorted(slip.sets, key=_by_size)), slip)
            return (slip.giving(work(wrong)) for wrong, slip in different.items() if wrong)

        return OnDemand(find)

    def as_lists(self, kind: str) -> Iterable[Mistake]:
        """The wrong lists that have a cause beyond the list itself."""

        def find() -> list[Mistake]:
            slips = [x for x in self.lists if x.kind == kind and x.name.endswith("-way")]
            slips += self._by_way_of_paths if kind == "cut" else []
            return [slip.giving(Sets(slip.sets)) for slip in slips]

        return OnDemand(find)

    def bulk(self, measure: Measure) -> float:
        """The sum of the terms by paths, signs aside."""
        if "path" not in self.sets:
            return 10 * abs(float(measure.of(self.system)))
        terms = self._right["path"]
        chances = slipped_sums.values([*terms], self._by_element(measure))
        pairs = zip(terms.values(), chances, strict=True)
        return float(sum(abs(times * measure.finish(chance)) for times, chance in pairs))

    @cached_property
    def lists(self) -> list[Slip]:
        slips = []
        for kind, sets in self.sets.items():
            for name, wrong, fields in slipped_lists.miscopied(kind, sets):
                slips.append(_slip(name, kind, wrong, **fields))
        for name, by_kind in slipped_lists.rewired(self.system) if self.sets else ():
            slips += [_slip(name, kind, by_kind[kind]) for kind in self.sets]
        return sorted((slip for slip in slips if slip.sets and all(slip.sets)), key=_rank)

    @cached_property
    def _by_way_of_paths(self) -> list[Slip]:
        """The cuts that come rightly from a list with one path missing."""
        return [
            slip._replace(kind="cut", sets=slipped_lists.cuts_of(slip.sets))
            for slip in self.lists
            if slip.name == "path-missing"
        ]

    def _after(self, changes: _Changes, measure: Measure) -> Iterator[Mistake]:
        exact = self.system.reliability(measure.p)
        pairs = zip(changes.slips, changes.shifts(self._by_element(measure)), strict=True)
        return (slip.giving(measure.finish(exact + shift)) for slip, shift in pairs)

    def _by_element(self, measure: Measure) -> np.ndarray:
        return np.array(np.broadcast_arrays(*(measure.p[name] for name in self._names)), float)

    def _products(self, sets: Listed) -> list[Product]:
        return [sum(map(self._factor.__getitem__, each)) for each in sets]

    @cached_property
    def _right(self) -> dict[str, Terms]:
        return {kind: slipped_sums.union(self._products(x)) for kind, x in self.sets.items()}

    def _change(self, slip: Slip) -> tuple[Slip, Terms]:
        wrong = slipped_sums.union(self._products(slip.sets))
        return slip, slipped_sums.minus(wrong, self._right[slip.kind])

    @cached_property
    def _in_oversights(self) -> _Changes:
        return _Changes(self._change(slip) for slip in self.lists if slip.name in OVERSIGHTS)

    @cached_property
    def _in_lists(self) -> _Changes:
        return _Changes(map(self._change, self.lists))

    @cached_property
    def _in_sums(self) -> _Changes:
        found = []
        for kind, sets in self.sets.items():
            products, factors = self._products(sets), list(self._factor.values())
            parts = slipped_sums.parts(products)
            changes = {
                "shared-twice": slipped_sums.shared_twice(products, factors),
                "term-dropped": [slipped_sums.scaled(-1, part) for part in parts],
                "term-sign": [slipped_sums.scaled(-2, part) for part in parts],
            }
            for name, each in changes.items():
                slip = _slip(name, kind)
                found += [(slip, change) for change in each]
        return _Changes(sorted(found, key=lambda pair: _rank(pair[0])))


@lru_cache(4096)
def _by_size(names: frozenset[str]) -> tuple:
    return len(names), sorted(map(by_name, names))


def _rank(slip: Slip) -> int:
    return _RANK[slip.name]
