"""A system in the simpler terms that a format has: one plain network, or gates alone."""

from collections.abc import Hashable, Iterator
from itertools import count, pairwise

from relkit.errors import RelkitError, limits
from relkit.messages import say, say_count
from relkit.structure.shapes import (
    ALWAYS,
    NEVER,
    Gate,
    Link,
    Network,
    Shape,
    fold,
    gate,
    names_in,
    vote,
)
from relkit.structure.system import System, inside
from relkit.working.text import by_name


def is_block(part: Shape, is_placed: bool) -> bool:
    """Whether it is k of n single elements. 1 of n and n of n count only where they were drawn."""
    if not isinstance(part, Gate) or not part.is_vote or len(part.parts) < 2:
        return False
    is_plain = part.is_series or part.is_parallel
    return all(isinstance(each, str) for each in part.parts) and (is_placed or not is_plain)


def plain_network(system: System, blocks: bool = False) -> Network:
    """An equivalent network of all the elements, whose links are single elements or wires.

    With `blocks`, a link may also be k of n single elements.
    """
    shape, names = inside(system).shape, inside(system).names
    if not isinstance(shape, Network) or shape.is_dual:
        shape = Network((shape,), (Link("s", "t"),), (), ("s",), ("t",))
    taken = {*names, *map(str, shape.nodes), *map(str, shape.positions)}
    fresh = (node for number in count(1) if (node := f"n{number}") not in taken)

    on_nodes = dict(zip(shape.failing, shape.parts[len(shape.links) :], strict=True))
    if any(part not in (str(node), ALWAYS, NEVER) for node, part in on_nodes.items()):
        raise RelkitError(say("A node that fails must be one element, with the node's name."))
    failing = tuple(node for node, part in on_nodes.items() if isinstance(part, str))
    lost = {node for node, part in on_nodes.items() if part is NEVER}

    parts, links = list[Shape](), list[Link]()
    waiting = list(zip(shape.parts, shape.links, strict=False))[::-1]
    placed = set(shape.parts if shape.positions else ())
    while waiting:
        part, link = waiting.pop()
        if part is NEVER or lost & {link.tail, link.head}:
            continue
        if isinstance(part, str) or part is ALWAYS or (blocks and is_block(part, part in placed)):
            parts.append(part)
            links.append(link)
            limits.check("rows", len(links), say("It has too many links"), say("Save it as .xml."))
        else:
            waiting += _opened(part, link, fresh)[::-1]
    # An element that is on no link is kept on a loop, where it changes nothing.
    used = {name for part in parts for name in names_in(part)}
    for name in sorted(names - {*used, *map(str, failing)}):
        parts.append(name)
        links.append(Link(shape.sources[0], shape.sources[0]))
    parts += map(str, failing)
    return Network(tuple(parts), tuple(links), failing, shape.sources, shape.sinks, shape.positions)


def _opened(part: Gate | Network, link: Link, fresh: Iterator[str]) -> list[tuple[Shape, Link]]:
    """The parts of a part, each on a link of its own."""
    if isinstance(part, Network):
        if part.is_dual or part.failing or len(part.sinks) > 1 or link.one_way:
            raise RelkitError(say("It has a part that cannot be drawn as links between two nodes."))
        at: dict[Hashable, Hashable] = dict.fromkeys(part.sources, link.tail)
        at[part.sinks[0]] = link.head
        at |= {node: next(fresh) for node in part.nodes if node not in at}
        links = [Link(at[each.tail], at[each.head], each.one_way) for each in part.links]
    elif part.is_parallel:
        links = [link] * len(part.parts)
    elif part.is_series:
        stops = [link.tail, *(next(fresh) for _ in part.parts[1:]), link.head]
        links = [Link(tail, head, link.one_way) for tail, head in pairwise(stops)]
    else:
        raise RelkitError(say("It has a vote, which is no network."))
    return list(zip(part.parts, links, strict=True))


def gates_alone(system: System, capacities: bool) -> Shape:
    """An equivalent shape of all the elements, without networks, and perhaps without capacities."""

    def rule(part: Shape, parts: list[Shape]) -> Shape:
        if isinstance(part, str) or part in (ALWAYS, NEVER):
            return part
        if isinstance(part, Gate) and (capacities or part.is_vote):
            return gate(parts, part.weights, part.need, False, part.name, part.label)
        kind, sets = minimal_sets(System(part), shortest=True)
        if kind == "path":
            return vote(1, [vote(len(path), path) for path in sets])
        return vote(len(sets), [vote(1, cut) for cut in sets])

    shape = fold(inside(system).shape, rule)
    if inside(system).names.issubset(names_in(shape)):
        return shape
    # To keep the elements that do not matter, add a branch of all, which changes nothing.
    everything = vote(len(system.elements), system.elements)
    return Gate((shape, everything), (1, 1), 2 if shape is NEVER else 1)


def minimal_sets(system: System, shortest: bool = False) -> tuple[str, list[list[str]]]:
    """The paths; or the cuts, where they are fewer and paths are too many or `shortest` is set."""
    paths = cuts = system.count_paths()
    if shortest or paths > limits.worked_sets:
        cuts = system.count_cuts()
    fewest = min(paths, cuts)
    what = say_count(
        "It would take a list of {count:,} minimal set",
        "It would take a list of {count:,} minimal sets",
        fewest,
    )
    limits.check("worked_sets", fewest, what, say("Choose a format that keeps the structure."))
    sets = system.minimal_cuts() if cuts < paths else system.minimal_paths()
    return "cut" if cuts < paths else "path", [sorted(each, key=by_name) for each in sets]
