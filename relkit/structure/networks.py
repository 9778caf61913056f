"""Building systems from networks."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from relkit.errors import RelkitError, check_choice, suggestion
from relkit.messages import phrase, say
from relkit.structure import data
from relkit.structure.shapes import ALWAYS, Link, Network, Shape
from relkit.structure.system import Names, System, as_part, inside

_UNNAMED = {
    "source": phrase("No node is called source or s: say which is the source."),
    "sink": phrase("No node is called sink or t: say which is the sink."),
}
_ABSENT = {
    "source": phrase("The source {node!r} is not in the graph."),
    "sink": phrase("The sink {node!r} is not in the graph."),
    "terminal": phrase("The terminal {node!r} is not in the graph."),
}
_NEEDED = {
    "source": phrase("At least one source is needed."),
    "sink": phrase("At least one sink is needed."),
    "terminal": phrase("At least one terminal is needed."),
}


def network(
    links: Any,
    source: Any = None,
    sink: Any = None,
    failing: str = "links",
    *,
    terminals: Iterable[Hashable] | None = None,
    one_way: Names = (),
    positions: Mapping[Hashable, Any] | None = None,
) -> System:
    """Works while a source is joined to the sink, or while all the `terminals` are joined.

    `links` maps each element to its two nodes, or is a networkx graph. `source` may be a list, of
    which any one will do. What fails is "links", "nodes" or "both", but never a source, sink or
    terminal. Links are two-way, except in a directed graph and where named in `one_way`.

    `links` may also list (element, node, node), with True after them for a one-way link: then an
    element can stand on several links, and None is a perfect wire. `positions` places each node.

    The ends default to "s" and "t". In a mapping, a whole system may stand in place of an element.
    A graph's link is called by its `name` attribute or else "u-v", and its `pos` attributes place
    the drawing, as `positions={node: (x, y)}` does.

    >>> rk.network({"A": ("s", "a"), "B": ("a", "t"), "C": ("s", "t")}, "s", "t").minimal_paths()
    {C}, {A, B}
    """
    check_choice("Unknown value of failing {value!r}.", failing, ["links", "nodes", "both"])
    named: Sequence[tuple[Any, Link]]
    placed, nodes = {}, []
    if hasattr(links, "is_multigraph"):
        named, nodes = named_links(links), list(links)
        placed = {node: at for node, at in links.nodes(data="pos") if _is_point(at)}
    elif isinstance(links, Mapping) and links:
        named = [(part, _link(part, ends)) for part, ends in links.items()]
    elif isinstance(links, list) and (links or positions) and all(map(_is_row, links)):
        named = [(System(ALWAYS) if part is None else part, Link(*ends)) for part, *ends in links]
    else:
        raise RelkitError(say('Give the links as {"A": ("s", "a"), …} or as a networkx graph.'))
    if positions is not None:
        if not isinstance(positions, Mapping) or not all(map(_is_point, positions.values())):
            raise RelkitError(say('Give the positions by node, as {"s": (0, 0), …}.'))
        placed, nodes = dict(positions), [*nodes, *positions]
        for end in (end for _, link in named for end in (link.tail, link.head)):
            if end not in placed:
                raise RelkitError(say("The node {node!r} has no position.", node=end))
    directed = data.chosen(one_way, [str(part) for part, _ in named])
    named = [(p, Link(k.tail, k.head, k.one_way or str(p) in directed)) for p, k in named]
    return assemble(named, nodes, source, sink, failing, terminals, placed)


def assemble(
    named: Sequence[tuple[Any, Link]],
    nodes: Iterable[Hashable],
    source: Any,
    sink: Any,
    failing: str = "links",
    terminals: Iterable[Hashable] | None = None,
    positions: Mapping[Hashable, Any] | None = None,
) -> System:
    """A network from (element, link) pairs, in which an element may stand on several links."""
    links = tuple(link for _, link in named)
    known = dict.fromkeys([*nodes, *(end for link in links for end in (link.tail, link.head))])
    if terminals is None:
        sources, sinks = _ends(source, "source", known), _ends(sink, "sink", known)
        if len(sinks) > 1:
            raise RelkitError(
                say("There is one sink. For several nodes to stay joined, use terminals=.")
            )
        if sinks[0] in sources:
            raise RelkitError(
                say("{node!r} is both a source and the sink; they must differ.", node=sinks[0])
            )
    else:
        if source is not None or sink is not None:
            raise RelkitError(say("Give either terminals, or a source and a sink, but not both."))
        every = _ends(list(terminals), "terminal", known)
        if len(every) < 2 or any(link.one_way for link in links):
            raise RelkitError(say("terminals needs two or more nodes, and links that are two-way."))
        sources, sinks = every[:1], every[1:]

    systems = [] if failing == "nodes" else [as_part(part) for part, _ in named]
    names = {name for system in systems for name in inside(system).names}
    safe = {*sources, *sinks}
    weak = () if failing == "links" else tuple(node for node in known if node not in safe)
    for node in weak:
        if str(node) in names:
            raise RelkitError(
                say("The node {node!r} has the name of a link or of another node.", node=node)
            )
        names.add(data.name_of(str(node)))
    parts: list[Shape] = [inside(system).shape for system in systems] or [ALWAYS] * len(links)
    parts += map(str, weak)
    placed = positions if positions and len(positions) == len(known) else {}
    return System(Network(tuple(parts), links, weak, sources, sinks, placed), names)


def named_links(graph: Any) -> list[tuple[str, Link]]:
    """A graph's links, each by its `name`, or else as u-v, and then u-v#2 and so on."""
    edges = list(graph.edges(data="name"))
    taken = Counter(str(name) for _, _, name in edges if name is not None)
    named = []
    for u, v, name in edges:
        if name is None:
            taken[name := f"{u}-{v}"] += 1
            name += f"#{taken[name]}" if taken[name] > 1 else ""
        named.append((str(name), Link(u, v, graph.is_directed())))
    return named


def _link(part: object, ends: Any) -> Link:
    pair = isinstance(ends, tuple | list) and len(ends) == 2
    if not pair or not all(isinstance(end, Hashable) for end in ends):
        raise RelkitError(
            say(
                'The link {part!r} needs two nodes, such as ("s", "a"), not {ends!r}.',
                part=part,
                ends=ends,
            )
        )
    return Link(*ends)


def _is_row(row: Any) -> bool:
    is_long_enough = isinstance(row, tuple | list) and len(row) in (3, 4)
    has_ends = is_long_enough and all(isinstance(end, Hashable) for end in row[1:3])
    return has_ends and all(isinstance(flag, bool) for flag in row[3:])


def _is_point(at: Any) -> bool:
    return hasattr(at, "__len__") and len(at) == 2 and all(isinstance(x, Real) for x in at)


def _ends(given: Any, role: str, known: Mapping[Hashable, None]) -> tuple[Hashable, ...]:
    """The nodes in one role. A node may be named by its text: 3 and "3" are the same."""
    by_text = {str(node): node for node in known}
    if given is None:
        letter = "s" if role == "source" else "t"
        for word in (role, letter):
            if alike := [text for text in by_text if text.lower() == word]:
                return (by_text[word if word in alike else alike[0]],)
        raise RelkitError(say(_UNNAMED[role]))
    several = isinstance(given, list | set | range) or (
        isinstance(given, tuple | frozenset) and given not in known
    )
    nodes = []
    for node in given if several else [given]:
        if isinstance(node, Hashable) and node in known:
            nodes.append(node)
        elif str(node) in by_text:
            nodes.append(by_text[str(node)])
        else:
            raise RelkitError(say(_ABSENT[role], node=node) + " " + suggestion(node, known))
    if not nodes:
        raise RelkitError(say(_NEEDED[role]))
    return tuple(dict.fromkeys(nodes))
