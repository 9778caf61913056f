"""Building systems from blocks, capacities, paths and cuts."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from relkit.errors import RelkitError, whole
from relkit.messages import ENGLISH, phrase, say, speaking
from relkit.structure import data, shapes
from relkit.structure.shapes import Weight
from relkit.structure.system import System, as_part, inside, joined
from relkit.working.text import by_name

Part = System | str


def series(*parts: Part | Iterable[Part]) -> System:
    """Works while all of its parts do.

    A part is a name or a system, and parts may come in a list. Returns a System, as does `a & b`.

    >>> rk.series("A", rk.parallel("B", "C"))
    <System A & (B | C)>
    """
    members = _members(parts, "series")
    return joined(len(members), members)


def parallel(*parts: Part | Iterable[Part]) -> System:
    """Works while any of its parts does.

    A part is a name or a system, and parts may come in a list. Returns a System, as does `a | b`.

    >>> rk.parallel("A", "B").unreliability()
    Q**2
    """
    return joined(1, _members(parts, "parallel"))


def k_of_n(k: int, *parts: Part | Iterable[Part]) -> System:
    """Works while at least k of its parts work.

    A part is a name or a system, and parts may come in a list. Returns a System.

    >>> rk.k_of_n(2, "A", "B", "C").reliability()
    -2*R**3 + 3*R**2
    """
    members = _members(parts, "k_of_n")
    if whole("k", k, 1) > len(members):
        raise RelkitError(
            say("k = {k} parts must work, but there are only n = {count}.", k=k, count=len(members))
        )
    return joined(int(k), members)


def weighted(capacities: Mapping[Any, float], demand: float) -> System:
    """Works while the capacities of its working parts add up to the demand.

    >>> rk.weighted({"P1": 60, "P2": 40, "P3": 40}, demand=80).minimal_paths()
    {P1, P2}, {P1, P3}, {P2, P3}
    """
    if not isinstance(capacities, Mapping) or not capacities:
        raise RelkitError(say('Give the capacities by name, such as {"P1": 60, "P2": 40}.'))
    return supplying(list(capacities.items()), demand)


def supplying(capacities: list[tuple[Any, Any]], demand: Any) -> System:
    parts = [as_part(part) for part, _ in capacities]
    weights = [
        _exact(c, say("The capacity of {part}", part=part), data.AMOUNT) for part, c in capacities
    ]
    need = _exact(demand, say("The demand"), data.POSITIVE)
    if need > sum(weights):
        raise RelkitError(
            say(
                "The demand of {demand} is more than the whole capacity, {capacity:g}.",
                demand=demand,
                capacity=float(sum(weights)),
            )
        )
    if all(weight == 1 for weight in weights):
        need = -(-need // 1)
    names = [name for part in parts for name in part.elements]
    return System(shapes.gate([inside(part).shape for part in parts], weights, need), names)


def from_paths(paths: Iterable[Iterable[str]]) -> System:
    """Works while all the elements of some path do. The paths need not be minimal.

    Each path is a collection of names. Returns a System.

    >>> rk.from_paths([{"A", "B"}, {"A", "C"}]).minimal_cuts()
    {A}, {B, C}
    """
    sets = _sets(paths, phrase('A path is a set of names, such as {{"A", "C"}}, not {value!r}.'))
    return joined(1, [joined(len(path), path) for path in sets])


def from_cuts(cuts: Iterable[Iterable[str]]) -> System:
    """Fails when all the elements of some cut have. The cuts need not be minimal.

    Each cut is a collection of names. Returns a System.

    >>> rk.from_cuts([{"A"}, {"B", "C"}]).minimal_paths()
    {A, B}, {A, C}
    """
    sets = _sets(cuts, phrase('A cut is a set of names, such as {{"A", "C"}}, not {value!r}.'))
    return joined(len(sets), [joined(1, cut) for cut in sets])


def _exact(value: Any, what: str, within: data.Range) -> Weight:
    """The number as it was typed, so that 0.1 + 0.7 does reach 0.8."""
    value = data.checked(value, what, within)
    data.numeric({what: value}, what)
    exact = Fraction(str(value if getattr(value, "is_Rational", False) else float(value)))
    return exact.numerator if exact.denominator == 1 else exact


def _members(parts: tuple[Any, ...], builder: str) -> list[Any]:
    listed = len(parts) == 1 and isinstance(parts[0], Iterable) and not isinstance(parts[0], str)
    members = list(parts[0] if listed else parts)
    if not members:
        raise RelkitError(say('{builder} needs at least one part, such as "A".', builder=builder))
    if listed and isinstance(parts[0], set | frozenset):
        with speaking(ENGLISH):  # a network is described in words
            members.sort(key=lambda part: by_name(str(part)))
    return members


def _sets(sets: Any, not_a_set: str) -> list[list[str]]:
    result = []
    for each in sets if isinstance(sets, Iterable) and not isinstance(sets, str) else [sets]:
        if not isinstance(each, Iterable) or (isinstance(each, str) and len(each) > 1):
            raise RelkitError(say(not_a_set, value=each))
        result.append(sorted(set(map(data.name_of, each)), key=by_name))
    return result
