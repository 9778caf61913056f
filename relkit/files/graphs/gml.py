"""GML, with the labels, arrows and groups that yEd adds."""

import html
import re
from typing import Any

from relkit.errors import RelkitError
from relkit.files.decoding import check_depth
from relkit.files.graphs.parts import Edge, Graph, Node, Record, is_yes, text_of
from relkit.messages import phrase, say

_TOKEN = re.compile(r'#.*|\n|"[^"]*"|[]["]|[^]["\s#]+')
_DRAWING = ("graphics", "labelgraphics", "edgeanchor", "isgroup", "gid")
_ARROWS = {
    "none": (False, False),
    "first": (True, False),
    "last": (False, True),
    "both": (True, True),
}


def parse(text: str) -> Graph:
    top = _records(text)
    if len(found := top.every("graph")) != 1 or not isinstance(body := found[0], Record):
        raise RelkitError(say("It is not valid GML: it must hold exactly one graph [ … ]."))
    if top.every("node", "edge"):
        raise RelkitError(say("A node or an edge lies outside the graph; check the brackets."))
    graph = Graph(named_by_label=True)
    graph.ignore(top.without("graph", "creator", "version"))
    graph.ignore(body.without("node", "edge", "directed", "hierarchic"))
    directed = is_yes(body.one("directed", say("The graph")) or 0, "directed", say("The graph"))
    for where, node in _entries(body, "node", "id"):
        name = text_of(node.one("id", where))
        graph.nodes.append(Node(name, node.without("id", *_DRAWING), where))
    frames = {x.text("id") for x in body.every("node") if x.text("isgroup") == "1"}
    graph.groups = frames & {x.text("gid") for x in body.every("node")}

    edges = _entries(body, "edge", "source", "target")
    from_yed = top.text("creator").lower() == "yfiles" or any(
        edge.inside("graphics").every("sourcearrow", "targetarrow") for _, edge in edges
    )
    for where, edge in edges:
        tail, head = (text_of(edge.one(end, where)) for end in ("source", "target"))
        made = Edge(tail, head, directed, edge.without("source", "target", *_DRAWING), where)
        look = edge.inside("graphics")
        made.arrows = _ARROWS.get(look.text("arrow").lower())
        if from_yed:
            made.label = edge.text("label") or edge.inside("labelgraphics").text("text")
            made.attributes = made.attributes.without("label")
            if edge.every("graphics") and not made.arrows:  # yEd leaves out an arrow not drawn
                at_tail, at_head = look.text("sourcearrow"), look.text("targetarrow")
                made.arrows = at_tail not in ("", "none"), at_head not in ("", "none")
        graph.edges.append(made)
    return graph


def _entries(body: Record, kind: str, *needed: str) -> list[tuple[str, Record]]:
    place = phrase("Node {number}") if kind == "node" else phrase("Edge {number}")
    entries = [(say(place, number=i), entry) for i, entry in enumerate(body.every(kind), 1)]
    for where, entry in entries:
        for key in needed:
            if not isinstance(entry, Record) or not entry.text(key):
                raise RelkitError(say("{where}: it has no {key}.", where=where, key=key))
        if any(isinstance(inner, Record) for inner in entry.every("graph", "node", "edge")):
            raise RelkitError(
                say("{where}: a node, edge or graph lies in it; check the brackets.", where=where)
            )
    return entries


def _records(text: str) -> Record:
    """GML's keys and values. networkx would refuse parallel edges, and misread 1e-6."""
    unclosed: list[tuple[str, list, int]] = []
    pairs: list[tuple[str, Any]] = []
    key, line = "", 1
    for token in _TOKEN.findall(text):
        if token[0] in "#\n":
            pass
        elif not key and token == "]" and unclosed:
            name, outer, _ = unclosed.pop()
            outer.append((name, Record(pairs)))
            pairs = outer
        elif not key and token.isidentifier():
            key = token
        elif not key:
            raise RelkitError(
                say(
                    "Line {line}: this is not valid GML: a key is needed, not {token!r}.",
                    line=line,
                    token=token[:40],
                )
            )
        elif token in ("]", '"'):
            raise RelkitError(
                say(
                    "Line {line}: this is not valid GML: {key!r} needs a value, not {token!r}.",
                    line=line,
                    key=key,
                    token=token,
                )
            )
        elif token == "[":
            unclosed.append((key, pairs, line))
            check_depth(len(unclosed))
            key, pairs = "", []
        else:
            pairs.append((key, _value(key, token, line)))
            key = ""
        line += token.count("\n")
    if unclosed or key:
        name, _, line = unclosed[-1] if unclosed else (key, [], line)
        raise RelkitError(
            say(
                "Line {line}: this is not valid GML: {name!r} is never finished.",
                line=line,
                name=name,
            )
        )
    return Record(pairs)


def _value(key: str, token: str, line: int) -> Any:
    if token[0] == '"':
        joined = " ".join(part.strip() for part in token[1:-1].split("\n"))
        return re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), joined)
    if re.fullmatch(r"[+-]?[0-9]{1,100}", token):
        return int(token)
    if re.fullmatch(r"[+-]?(([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?|INF|NAN)", token):
        return float(token)
    # Any other bare word may be the next key, after a value that was left out.
    if token.isidentifier() and key.lower() not in ("id", "label", "source", "target"):
        raise RelkitError(
            say(
                "Line {line}: {key!r} needs a number or quoted text, not {token}.",
                line=line,
                key=key,
                token=token[:40],
            )
        )
    return token
