"""The lists of paths or cuts that come of one slip: a set missed or made up, or a link misread."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from relkit.structure.inside import Sets
from relkit.structure.shapes import Link, Network
from relkit.structure.system import System, inside

Listed = Sequence[frozenset[str]]


def miscopied(kind: str, sets: Sets) -> Iterator[tuple[str, Listed, dict[str, int]]]:
    """Each slip's name, the wrong list, and the fields of what is said about it."""
    for each in sets[::-1]:
        yield f"{kind}-missing", [x for x in sets if x != each], {"size": len(each)}

    large = [[x for x in sets if len(x) >= size] for size in sorted({len(x) for x in sets})]
    through = [[x for x in sets if name in x] for name in sorted(frozenset().union(*sets))]
    for group in [*large, *through, *combinations(sets[::-1], 2)]:
        if len(group) > 1:
            yield f"{kind}s-missing", [x for x in sets if x not in group], {"count": len(group)}

    for short in Sets({each - {name} for each in sets for name in each if len(each) > 1}):
        kept = [each for each in sets if not short < each]
        yield f"{kind}-added", [*kept, short], {"size": len(short)}
        yield f"{kind}-added", [*sets, short], {"size": len(short)}


def rewired(system: System) -> Iterator[tuple[str, dict[str, Listed]]]:
    """With one link's direction mistaken: the slip's name, and the lists by "path" and "cut"."""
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
            paths = _paths(replace(network, links=links), system.elements)
            yield name, {"path": paths, "cut": cuts_of(paths)}


def cuts_of(paths: Iterable[frozenset[str]]) -> Listed:
    """The least sets that meet every path. For lists this short, a diagram takes longer."""
    cuts: list[frozenset[str]] = [frozenset()]
    for path in paths:
        meeting = [cut for cut in cuts if cut & path]
        grown = [cut | {name} for cut in cuts if not cut & path for name in sorted(path)]
        cuts = meeting + [cut for cut in grown if not any(map(cut.issuperset, meeting))]
    return cuts


def _paths(network: Network, elements: Sequence[str]) -> Listed:
    """Where each link is an element of its own, the minimal paths are just the routes."""
    is_plain = len(network.links) == len(network.parts) == len({*network.parts} & {*elements})
    if not is_plain or network.is_dual:
        return System(network, elements).minimal_paths()

    def routes(node: Any, seen: set[Any]) -> Iterator[frozenset[Any]]:
        if node in network.sinks:
            yield frozenset()
            return
        for name, link in zip(network.parts, network.links, strict=True):
            ahead = link.head if link.tail == node else link.tail
            leaves = link.tail == node or (link.head == node and not link.one_way)
            if leaves and ahead not in seen:
                yield from (rest | {name} for rest in routes(ahead, seen | {ahead}))

    return [route for source in network.sources for route in routes(source, {*network.sources})]
