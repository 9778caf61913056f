"""GraphML, with the labels, arrows and groups that yEd adds."""

from collections.abc import Mapping
from typing import NoReturn
from xml.etree.ElementTree import Element

from relkit.errors import RelkitError
from relkit.files.graphs.parts import Edge, Graph, Node, Record, is_yes
from relkit.files.values import quantity_in
from relkit.messages import phrase, say

_OWN = ("id", "source", "target", "directed", "edgedefault", "sourceport", "targetport")
_CHILDREN = {
    "graphml": ("key", "graph"),
    "graph": ("node", "edge"),
    "node": ("graph", "port"),
    "edge": (),
}
_REFUSED = {
    "hyperedge": phrase(
        "a <hyperedge> joins several nodes at once; write it as a node with edges."
    ),
    "locator": phrase("a <locator> points to another file, which is not read; put its graph here."),
    "graph": phrase("a <graph> can lie only in a node."),
    "node": phrase("a <node> must lie directly in a <graph>."),
    "edge": phrase("an <edge> must lie directly in a <graph>."),
}


def parse(root: Element, lines: Mapping[Element, int], notes: list[str]) -> Graph:
    if len(graphs := root.findall("graph")) != 1:
        raise RelkitError(say("It must hold exactly one graph, not {count}.", count=len(graphs)))
    reader = _Reader(root, lines, notes)
    reader.graph.ignore(reader.data(root))
    reader.add_graph(graphs[0], None)
    notes[:] = dict.fromkeys(notes)
    return reader.graph


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("yfiles.type") or key.get("id", "")


class _Reader:
    def __init__(self, root: Element, lines: Mapping[Element, int], notes: list[str]) -> None:
        self.lines, self.notes, self.graph = lines, notes, Graph()
        self.edge_ids: set[tuple] = set()
        self.keys: dict[str | None, dict[str, Element]] = {}  # by id, then by what they are for
        self.defaults: list[tuple[str, Element, Element]] = []
        for key in root.findall("key"):
            owner = key.get("for", "all").lower()
            if owner not in (*_CHILDREN, "all", "port", "hyperedge", "endpoint"):
                self.fail(
                    key, say("a key cannot be for {owner!r}; write node, edge or all.", owner=owner)
                )
            first = self.keys.setdefault(key.get("id"), {}).setdefault(owner, key)
            if _name(first) != _name(key):
                self.fail(key, say("the key {key!r} is declared twice.", key=key.get("id")))
            for default in key.findall("default"):
                self.defaults.append((owner, key, default))
                if owner == "all" and (found := quantity_in(_name(key))):
                    notes.append(
                        say(
                            "The default {quantity} is for nodes as well as links.",
                            quantity=say(found.column),
                        )
                    )

    def where(self, element: Element) -> str:
        return say("Line {number}", number=self.lines[element])

    def fail(self, element: Element, problem: str) -> NoReturn:
        raise RelkitError(f"{self.where(element)}: {problem}")

    def add_graph(self, graph: Element, outer: str | None) -> None:
        if (default := graph.get("edgedefault", outer)) is None:
            self.notes.append(say("The graph has no edgedefault, so it is taken as undirected."))
        if (default := (default or "undirected").lower()) not in ("directed", "undirected"):
            self.fail(
                graph,
                say(
                    "edgedefault must be directed or undirected, not {default!r}.", default=default
                ),
            )
        self.graph.ignore(self.data(graph))
        if "directed" in graph.attrib:
            self.fail(graph, say('a graph gives its direction as edgedefault="directed".'))
        for node in graph.findall("node"):
            self.add_node(node, default)
        for edge in graph.findall("edge"):
            self.add_edge(edge, default)

    def add_node(self, node: Element, default: str) -> None:
        if not (name := node.get("id")):
            self.fail(node, say("the node has no id."))
        if is_group := node.find("graph/node") is not None:
            self.graph.groups.add(name)
        labels = [("label", text) for text in self.labels(node, "nodelabel")]
        attributes = Record([*self.data(node, defaults=not is_group), *labels])
        self.graph.nodes.append(Node(name, attributes, self.where(node)))
        if node.find("port") is not None:
            self.notes.append(say("Ports are ignored: all the links at a node are joined there."))
        for inner in node.findall("graph"):
            self.add_graph(inner, default)

    def add_edge(self, edge: Element, default: str) -> None:
        tail, head, where = edge.get("source"), edge.get("target"), self.where(edge)
        if not tail or not head:
            self.fail(edge, say("the edge needs a source and a target."))
        one_way = is_yes(edge.get("directed") or default == "directed", "directed", where)
        identity = (edge.get("id"), (tail, head) if one_way else frozenset([tail, head]))
        if edge.get("id") and identity in self.edge_ids:
            self.fail(edge, say("two edges between the same nodes have the same id."))
        self.edge_ids.add(identity)
        label = next(iter(self.labels(edge, "edgelabel")), "")
        made = Edge(tail, head, one_way, self.data(edge), where, label)
        if (arrows := edge.find("data//arrows")) is not None:
            at_tail, at_head = (arrows.get(end, "none") != "none" for end in ("source", "target"))
            made.arrows = at_tail, at_head
        self.graph.edges.append(made)

    def labels(self, owner: Element, tag: str) -> list[str]:
        """The text drawn on a node or an edge, if any."""
        texts = (" ".join("".join(x.itertext()).split()) for x in owner.findall(f"data//{tag}"))
        found = list(dict.fromkeys(filter(None, texts)))
        if len(found) > 1 and owner.find("graph") is None:
            self.notes.append(say("Where several labels are drawn, only the first is read."))
        return found[:1]

    def data(self, owner: Element, defaults: bool = True) -> Record:
        """An element's attributes. Whatever else it holds is refused or noted."""
        given = []
        for child in owner:
            if child.tag == "data":
                if not (keys := self.keys.get(child.get("key"))):
                    self.fail(child, say("the key {key!r} is not declared.", key=child.get("key")))
                given.append((keys.get(owner.tag, next(iter(keys.values()))), child))
            elif child.tag not in ("desc", *_CHILDREN[owner.tag]):
                for inner in child.iter():
                    if inner.tag in _REFUSED:
                        self.fail(inner, say(_REFUSED[inner.tag]))
                self.notes.append(
                    say("Ignored <{tag}>, which is not GraphML there.", tag=child.tag)
                )
        if defaults and owner.tag in ("node", "edge"):
            named = {_name(key) for key, _ in given}
            usual = [(key, x) for kind, key, x in self.defaults if kind in (owner.tag, "all")]
            given += [(key, x) for key, x in usual if _name(key) not in named]
        pairs = [
            (key, value)
            for key, value in owner.attrib.items()
            if key not in _OWN and not key.startswith(("xml", "xsi:", "parse.", "yfiles."))
        ]
        for key, value in given:
            if "yfiles.type" in key.attrib:
                continue
            if len(value):
                self.graph.ignored.add(_name(key))
            else:
                pairs.append((_name(key), (value.text or "").strip()))
        return Record(pairs)
