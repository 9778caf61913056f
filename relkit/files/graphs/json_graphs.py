"""Graphs in JSON: node-link (networkx, D3), graphology (Gephi) and Cytoscape."""

import json
import re
from itertools import accumulate
from typing import Any

from relkit.errors import RelkitError
from relkit.files.decoding import check_depth
from relkit.files.graphs.parts import Edge, Graph, Node, Record, is_yes, text_of
from relkit.messages import say

_WRAPPERS = ("attributes", "data")
_READ = ("nodes", "links", "edges", "elements", "graph", "options", "directed", "type")
_VERSIONS = ("format_version", "generated_by", "target_cytoscapejs_version")


def parse(text: str, notes: list[str]) -> Graph:
    top, graph = _content(text), Graph()
    if top.every("hyperedges"):
        raise RelkitError(say("It has hyperedges; write each as a node with links."))
    nodes, edges = _lists(top)
    is_cytoscape = bool(edges) and all(x.inside("data").every("source") for x in edges)
    about = Record([*top, *top.inside("graph", "options", *_WRAPPERS)])
    graph.ignore(about.without(*_READ, *_WRAPPERS, *_VERSIONS, "multi", "allowselfloops"))
    directed = _is_directed(about, graph)
    nodes, edges = [_flat(x) for x in nodes], [_flat(x) for x in edges]
    if directed is None and any(edge.every("undirected") for edge in edges):
        directed = True  # graphology marks only the edges that are not
    if directed is None and (is_cytoscape or any(node.every("key") for node in nodes)):
        notes.append(say('It does not say "directed", so links are two-way unless marked.'))

    for i, node in enumerate(nodes):
        where = say("Node {number}", number=i + 1)
        name = text_of(node.one("id", where)) or node.text("key") or str(i)
        graph.nodes.append(Node(name, node, where))
        if is_cytoscape and node.text("parent"):
            graph.groups.add(node.text("parent"))
            graph.nodes[-1].attributes = node.without("parent")
    for i, edge in enumerate(edges, 1):
        where = say("Link {number}", number=i)
        tail, head = (_end(edge, end, where) for end in ("source", "target"))
        made = Edge(tail, head, bool(directed), edge.without("source", "target"), where)
        if edge.text("undirected"):
            made.one_way = not is_yes(edge.one("undirected", where), "undirected", where)
            made.attributes = made.attributes.without("undirected")
        if is_cytoscape and f"({edge.text('interaction')})" in edge.text("name"):
            # Cytoscape makes up this name, and gives the same one to parallel edges.
            made.label, made.attributes = edge.text("name"), made.attributes.without("name")
        graph.edges.append(made)
    _match_ends(graph, edges, notes)
    return graph


def _content(text: str) -> Record:
    brackets = re.findall(r"[][{}]", re.sub(r'"(?:[^"\\\n]|\\.)*"?', "", text))
    check_depth(max(accumulate(1 if each in "[{" else -1 for each in brackets), default=0))
    try:
        content = json.loads(text, object_pairs_hook=Record)
    except ValueError as error:
        raise RelkitError(say("It is not valid JSON: {error}.", error=error)) from None
    return content if isinstance(content, Record) else Record([("elements", content)])


def _lists(top: Record) -> tuple[list[Record], list[Record]]:
    """The nodes and the edges."""
    elements = top.one("elements", say("The graph"))
    if isinstance(elements, list) and not top.every("nodes", "links", "edges"):
        mixed = [x for x in elements if isinstance(x, Record) and x.inside("data")]
        if len(mixed) == len(elements):
            ends = [bool(x.inside("data").every("source", "target")) for x in mixed]
            pairs = [(x.without("group"), end) for x, end in zip(mixed, ends, strict=True)]
            return [x for x, end in pairs if not end], [x for x, end in pairs if end]
    both = Record([*top, *top.inside("elements")])
    links, nodes = both.every("links", "edges"), both.one("nodes", say("The graph")) or []
    if len(links) != 1 or not isinstance(links[0], list):
        raise RelkitError(say('It needs one list of links, called "links" or "edges".'))
    if isinstance(nodes, Record):  # nodes by id
        nodes = [
            Record([("id", k), *(x if isinstance(x, Record) else [("value", x)])]) for k, x in nodes
        ]
    if not isinstance(nodes, list):
        raise RelkitError(say('Its "nodes" must be a list.'))
    for i, link in enumerate(links[0], 1):
        if not isinstance(link, Record):
            raise RelkitError(
                say('Link {number}: write it as {{"source": …, "target": …}}.', number=i)
            )
    return [x if isinstance(x, Record) else Record([("id", x)]) for x in nodes], links[0]


def _is_directed(about: Record, graph: Graph) -> bool | None:
    said = {
        is_yes(x, "directed", say("The graph")) for x in about.every("directed") if x is not None
    }
    for kind in (text_of(x).lower() for x in about.every("type")):
        if kind in ("directed", "undirected", "mixed"):
            said.add(kind != "undirected")
        else:
            graph.ignored.add("type")
    if len(said) > 1:
        raise RelkitError(say("It says both that it is directed and that it is not."))
    return said.pop() if said else None


def _flat(entry: Record) -> Record:
    """With what its "attributes" or "data" hold, where an id or an end may be a mere attribute."""
    outer = Record(
        p for p in entry if p[0].lower() not in _WRAPPERS or not isinstance(p[1], Record)
    )
    taken = [key for key in ("id", "source", "target") if outer.every(key)]
    taken += ["id"] if outer.every("key") and entry.every("attributes") else []
    return Record([*outer, *entry.inside(*_WRAPPERS).without(*taken)])


def _end(edge: Record, end: str, where: str) -> str:
    node: Any = edge.one(end, where)
    if isinstance(node, Record):  # D3 puts the node itself in place of its id
        node = node.text("id") or node.text("index") or node.text("name")
    if not text_of(node):
        raise RelkitError(say("{where}: it has no {key}.", where=where, key=end))
    return text_of(node)


def _match_ends(graph: Graph, edges: list[Record], notes: list[str]) -> None:
    """Links may give their ends by id, by name or by place in the list, but all in one way."""
    ends = dict.fromkeys(end for edge in graph.edges for end in (edge.tail, edge.head))
    if not graph.nodes:
        graph.nodes = [Node(end, Record(), "") for end in ends]
    ids = {node.id: node.id for node in graph.nodes}
    names = {node.alias or node.label: node.id for node in graph.nodes}
    numbered = all(type(x) is int for edge in edges for x in edge.every("source", "target"))
    has_ids = any(node.attributes.every("id", "key") for node in graph.nodes)
    by_name = len(names) == len(graph.nodes) and ends.keys() <= names.keys()
    if ends.keys() <= ids.keys() and (has_ids or numbered or not by_name):
        return
    places = {str(i): node.id for i, node in enumerate(graph.nodes)}
    if by_name and not (has_ids and ends.keys() & ids.keys()):
        meant = names
    elif numbered and ends.keys() <= places.keys() and not ends.keys() & ids.keys():
        meant = places
        notes.append(say("Took the ends of links as places in the list of nodes, counted from 0."))
    else:
        return  # the end that is no node is reported with its link
    for edge in graph.edges:
        edge.tail, edge.head = meant[edge.tail], meant[edge.head]
