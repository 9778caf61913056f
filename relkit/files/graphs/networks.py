"""From the nodes and edges that a GraphML, GML or JSON file lists, to a network and its data."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from math import isfinite
from typing import Any

import networkx as nx

from relkit.errors import RelkitError, check_choice, some
from relkit.files import aliases, values
from relkit.files.choices import Choices
from relkit.files.graphs.blocks import with_blocks
from relkit.files.graphs.directions import directed, is_direction, is_kind, said_one_way
from relkit.files.graphs.parts import EXACT_NAME, Edge, Graph, Node, Record, is_yes, text_of
from relkit.files.model import Data, Model
from relkit.files.units import folded
from relkit.files.values import Cell, quantity_in
from relkit.messages import phrase, say
from relkit.structure.networks import assemble, named_links
from relkit.structure.shapes import ALWAYS, Link
from relkit.structure.system import System, inside

_NAMES = ("name", "nazwa", "element")
_LAYOUT = ("id", "key", "index", "pos", "position", "x", "y", "z", "size", "color", "selected")
_SAVED = (EXACT_NAME, "role", "fails", "wire", "block", "need")
_LIKE_DATA = re.compile(r"(.*=\s*)?(\d*[.,]\d+(e-?\d+)?|\d+e-\d+|[\d.,]+\s*%)", re.IGNORECASE)
_LINK, _NODE = phrase("Link {name}"), phrase("Node {name}")
_TIED = {
    "source": phrase("The source could be any of the nodes {nodes}. Choose one by its id."),
    "sink": phrase("The sink could be any of the nodes {nodes}. Choose one by its id."),
}
_TAKEN = {
    "source": phrase("Took {node} as the source, and not {others}."),
    "sink": phrase("Took {node} as the sink, and not {others}."),
}

Cells = dict[tuple[str, str], list[Cell]]  # by quantity and unit


def read(graph: Graph, choices: Choices, notes: list[str]) -> Model:
    """Links fail, unless only the nodes have data; where both have, both fail."""
    nodes = _nodes(graph, notes)
    if graph.format:
        return _saved(graph, nodes, choices, notes)
    links = _links(graph, nodes, notes)
    named = {node.name: node for node in nodes.values()}
    choices.offer_ends({name: node.title for name, node in named.items()})
    sources = _ends(choices.source, "source", named, notes)
    sinks = _ends(choices.sink, "sink", named, notes)
    on_links = _cells([(name, edge.attributes) for name, _, edge in links], _LINK, graph)
    on_nodes = _cells([(name, node.attributes) for name, node in named.items()], _NODE, graph)
    failing = "links" if not on_nodes else "both" if on_links else "nodes"
    positions: dict = {name: node.position for name, node in named.items() if node.position}
    pairs = [(name, link) for name, link, _ in links]
    system = assemble(pairs, named, sources, sinks, failing, positions=positions)

    safe = {*inside(system).shape.sources, *inside(system).shape.sinks}  # type: ignore[union-attr]
    if unused := sorted(safe & {cell.element for each in on_nodes.values() for cell in each}):
        notes.append(
            say(
                "The source and the sink never fail, so ignored the data of {names}.",
                names=some(unused),
            )
        )
    for kind, cells in on_nodes.items():
        on_links.setdefault(kind, []).extend(cell for cell in cells if cell.element not in safe)
    return _model(system, on_links, graph, notes)


def _model(system: System, cells: Cells, graph: Graph, notes: list[str]) -> Model:
    if graph.ignored:
        notes.append(
            say("Ignored the attributes {names}.", names=some(sorted(map(repr, graph.ignored))))
        )
    return Model(system, _data(cells), notes)


def _saved(graph: Graph, nodes: dict[str, Node], choices: Choices, notes: list[str]) -> Model:
    """A graph that we saved says what others leave to be guessed: its ends, and what fails."""
    if graph.format not in ("1", "2"):
        raise RelkitError(
            say("It is in format {format}, which needs a newer relkit.", format=graph.format[:20])
        )
    roles = defaultdict(list)
    for node in nodes.values():
        node.name = _exact(node, node.id)
        if role := node.attributes.text("role"):
            check_choice("Unknown role {value!r}.", role, ["source", "sink", "terminal"])
            roles[role].append(node.name)
    named = {node.name: node for node in nodes.values()}
    if len(named) < len(nodes):
        raise RelkitError(say("Two of its nodes have the same exact name."))
    choices.offer_ends(list(named))
    source, sink = choices.source, choices.sink
    terminals = roles.get("terminal") if (source, sink) == (None, None) else None
    if not terminals:
        source = roles.get("source") if source is None else source
        sink = roles.get("sink") if sink is None else sink
    pairs, owners = list[tuple[Any, Link]](), []
    for edge, name in zip(graph.edges, _names(graph, notes), strict=True):
        said = said_one_way(edge)
        tail, head = nodes[edge.tail].name, nodes[edge.head].name
        link = Link(tail, head, edge.one_way if said is None else said)
        if is_yes(edge.attributes.text("wire"), "wire", edge.where):
            pairs.append((System(ALWAYS), link))
        elif name:
            pairs.append((name := _exact(edge, name), link))
            owners.append((name, edge.attributes.without(*_SAVED)))
        else:
            raise RelkitError(
                say('{where}: give the link a "name", or mark it as a "wire".', where=edge.where)
            )
    _note_shared([name for name, _ in owners], notes)
    positions: dict = {name: at for name, node in named.items() if (at := _point(node))}
    pairs = with_blocks(pairs, graph.edges)
    system = assemble(pairs, named, source, sink, "links", terminals, positions)

    network: Any = inside(system).shape
    cells, failing = _cells(owners, _LINK, graph), []
    for name, node in named.items():
        found = _cells([(name, node.attributes.without(*_SAVED))], _NODE, graph)
        if not found and not is_yes(node.attributes.text("fails"), "fails", node.where):
            continue
        if name in (*network.sources, *network.sinks):
            notes.append(
                say(
                    "The source and the sink never fail, so ignored the data of {names}.",
                    names=name,
                )
            )
            continue
        failing.append(name)
        for kind, given in found.items():
            cells.setdefault(kind, []).extend(given)
    network = replace(network, parts=(*network.parts, *failing), failing=tuple(failing))
    return _model(System(network), cells, graph, notes)


def _exact(owner: Node | Edge, written: str) -> str:
    text = owner.attributes.text(EXACT_NAME)
    return aliases.unspelt(text) if text else written


def _point(node: Node) -> tuple[float, float] | None:
    try:
        x, y = (float(node.attributes.text(axis)) for axis in "xy")
    except ValueError:
        return None
    return (x, y) if isfinite(x + y) else None


def _note_shared(names: list[str], notes: list[str]) -> None:
    if shared := [name for name, times in Counter(names).items() if times > 1]:
        notes.append(
            say(
                "Links with the same name are one element, and fail as one: {names}.",
                names=some(shared),
            )
        )


def _nodes(graph: Graph, notes: list[str]) -> dict[str, Node]:
    """The nodes by id, without the groups, which only frame a part of the drawing."""
    nodes: dict[str, Node] = {}
    for node in graph.nodes:
        if nodes.setdefault(node.id, node) != node:
            raise RelkitError(
                say(
                    "{where}: two different nodes have the id {id!r}.", where=node.where, id=node.id
                )
            )
    groups = {key: nodes.pop(key) for key in list(nodes) if key in graph.groups}
    for group in groups.values():
        if any(quantity_in(key) and text_of(value) for key, value in group.attributes):
            raise RelkitError(
                say(
                    "{where}: the group {group} has data; give them to its nodes.",
                    where=group.where,
                    group=group,
                )
            )
    for edge in graph.edges:
        for end in (edge.tail, edge.head):
            if end in groups:
                raise RelkitError(
                    say(
                        "{where}: a link ends at the group {group}; join it to a node.",
                        where=edge.where,
                        group=groups[end],
                    )
                )
            if end not in nodes:
                raise RelkitError(
                    say("{where}: there is no node {node!r}.", where=edge.where, node=end)
                )
    if groups:
        notes.append(
            say(
                "Read the nodes inside the groups {groups} as one network.",
                groups=some(groups.values()),
            )
        )
    labels = {node.label for node in nodes.values()} - {""}
    by_label = graph.named_by_label and len(labels) == len(nodes)
    for node in nodes.values():
        node.name = node.label if by_label else node.id
    return nodes


def _links(graph: Graph, nodes: dict[str, Node], notes: list[str]) -> list[tuple[str, Link, Edge]]:
    order = {key: i for i, key in enumerate(nodes)}
    arcs = nx.MultiDiGraph()
    arcs.add_nodes_from(node.name for node in nodes.values())
    for edge, name in zip(directed(graph.edges, notes), _names(graph, notes), strict=True):
        ends = [edge.tail, edge.head]
        if not edge.one_way:
            ends.sort(key=order.__getitem__)  # so it is u-v, whichever way round it was written
        arcs.add_edge(*(nodes[end].name for end in ends), name=name, edge=edge)
    links = [
        (name, replace(link, one_way=edge.one_way), edge)
        for (name, link), (*_, edge) in zip(named_links(arcs), arcs.edges(data="edge"), strict=True)
    ]
    _note_shared([name for name, *_ in links], notes)
    return links


def _names(graph: Graph, notes: list[str]) -> list[str | None]:
    """Each link's name; or else the label drawn on it, if that tells it from the others."""
    given = []
    for edge in graph.edges:
        found = [(k, text_of(x)) for k, x in edge.attributes if folded(k) in _NAMES and text_of(x)]
        given.append(found[-1][1] if found else "")
        graph.ignored.update(key for key, name in found if name != given[-1])
    uses = Counter(name or edge.label for name, edge in zip(given, graph.edges, strict=True))
    names, unused = [], {}
    for name, edge in zip(given, graph.edges, strict=True):
        fits = uses[edge.label] == 1 and not _LIKE_DATA.fullmatch(edge.label[:100])
        names.append(name or (edge.label if fits else "") or None)
        if edge.label and edge.label != names[-1]:
            unused[repr(edge.label)] = True
    if unused:
        notes.append(
            say(
                "Took these labels of links neither as names nor as data: {names}.",
                names=some(unused),
            )
        )
    return names


def _ends(given: Any, role: str, nodes: dict[str, Node], notes: list[str]) -> Any:
    """The node meant by a name, an id or a label. What matches none is left to `assemble`."""
    if isinstance(given, list | tuple | set | frozenset | range) and str(given) not in nodes:
        return [_ends(each, role, nodes, notes) for each in given]
    usual = [role, "s" if role == "source" else "t"]
    matches = []  # each with its rank: a name before a label, and "sink" before "t" before "T"
    for node in nodes.values():
        for rank, word in enumerate([node.name, node.label or node.id, node.id, node.alias]):
            if given is None and word.lower() in usual:
                matches.append(((rank, usual.index(word.lower()), word not in usual), node))
            elif given is not None and word and word == text_of(given):
                matches.append(((rank, 0, False), node))
    if not matches:
        return given
    first = min(rank for rank, _ in matches)
    best, *tied = [node for rank, node in matches if rank == first]
    if tied:
        raise RelkitError(say(_TIED[role], nodes=some([best, *tied])))
    if others := dict.fromkeys(str(node) for _, node in matches if node is not best):
        notes.append(say(_TAKEN[role], node=best, others=some(others)))
    return best.name


def _cells(owners: list[tuple[str, Record]], kind: str, graph: Graph) -> Cells:
    cells: Cells = {}
    for name, attributes in owners:
        for key, value in attributes:
            found, text = quantity_in(key), text_of(value)
            if found and text:
                cell = Cell(name, text, say(kind, name=name))
                cells.setdefault((found.column, found.unit), []).append(cell)
            elif (text or found) and not _is_used(kind, key, value):
                graph.ignored.add(key)
    return cells


def _is_used(kind: str, key: str, value: Any) -> bool:
    if kind == _NODE:
        return key.lower() in (*_LAYOUT, "label", "name")
    direction = is_direction(key) or is_kind(key, value)
    return direction or folded(key) in (*_LAYOUT, *_NAMES)


def _data(given: Cells) -> Data:
    values.check_times(dict(given.keys()))
    texts = [cell.text for cells in given.values() for cell in cells]
    # These formats write 1.500 for one and a half, so only a comma can cast doubt on a point.
    mark = values.decimal_mark(texts, "") if any("," in text for text in texts) else "."
    mark = "" if mark == "," and any("." in text for text in texts) else mark
    data = {}
    for (quantity, unit), cells in given.items():
        if quantity in data:
            raise RelkitError(
                say("The {quantity} is given in two different units.", quantity=say(quantity))
            )
        data[quantity] = values.numbers(cells, quantity, unit, mark) if cells else {}
    return data
