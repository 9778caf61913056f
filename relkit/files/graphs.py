"""GraphML, GML and node-link JSON, through networkx."""

import json
import re
import warnings
from collections.abc import Callable, Mapping
from itertools import accumulate
from typing import Any
from xml.etree.ElementTree import Element

import networkx as nx

from relkit.errors import RelkitError, some
from relkit.files import values
from relkit.files.decoding import check_depth
from relkit.files.model import Model
from relkit.files.values import QUANTITIES, Cell, folded, heading
from relkit.structure.networks import named_links, network

_LAYOUT = {"id", "key", "label", "name", "pos", "x", "y", "graphics"}


def _through_networkx(kind: str, parse: Callable[[], nx.Graph]) -> nx.Graph:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return parse()
    except RelkitError:
        raise
    except Exception as error:  # networkx passes on whatever its parsers happen to raise
        raise RelkitError(f"It is not valid {kind}: {str(error)[:200]}.") from None


def _check_nesting(text: str) -> None:
    brackets = re.findall(r"[][{}]", re.sub(r'"(?:[^"\\\n]|\\.)*"', "", text))
    check_depth(max(accumulate(1 if each in "[{" else -1 for each in brackets), default=0))


def graphml(text: str, root: Element, lines: Mapping[Element, int]) -> nx.Graph:
    if len(list(root.iter("graph"))) != 1:
        raise RelkitError("It must hold exactly one graph, with none nested in it.")
    nodes, edges = {node.get("id") for node in root.iter("node")}, list(root.iter("edge"))
    for edge in edges:
        if strangers := {edge.get("source"), edge.get("target")} - nodes:
            raise RelkitError(f"Line {lines[edge]}: there is no node {strangers.pop()!r}.")
    # Every value is read as text, so that ours is the one way to read a number.
    text = re.sub(r"""(attr\.type\s*=\s*)["']\w+["']""", r'\1"string"', text.lstrip())
    text = re.sub(r"^<\?xml[^>]*>", "", text)
    graph = _through_networkx(
        "GraphML", lambda: nx.parse_graphml(text, lambda x: x.strip(), str, force_multigraph=True)
    )
    if graph.number_of_edges() != len(edges):
        raise RelkitError("Two edges between the same nodes have the same id.")
    for kind, every in (("edge", graph.edges), ("node", graph.nodes)):
        for attributes in every.values():
            attributes.update({**graph.graph.get(f"{kind}_default", {}), **attributes})
    return graph


def gml(text: str) -> nx.Graph:
    _check_nesting(text)
    # Parallel links are kept even where the file does not declare them.
    text = re.sub(r"\bmultigraph\s+\d", "", text)
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    text = re.sub(r'\b(id|source|target)(\s+)"(-?[1-9]\d*|0)"', r"\1\2\3", text)
    # GML wants a point in a real number, and would read 1e-6 as the number 1 and a key e.
    text = re.sub(
        r'("[^"]*")|(?<=\s)([+-]?\d+)(?=[eE][+-]?\d)', lambda m: m[1] or m[2] + ".0", text
    )
    graph = _through_networkx("GML", lambda: nx.parse_gml(text, label=None))
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    if len(set(labels.values())) < len(graph):
        return graph
    for node in graph:
        graph.nodes[node]["label"] = str(node)  # so that the id will do for the source or sink
    return nx.relabel_nodes(graph, labels)


def node_link(text: str) -> nx.Graph:
    _check_nesting(text)
    try:
        content = json.loads(text)
    except ValueError as error:
        raise RelkitError(f"It is not valid JSON: {error}.") from None

    def build() -> nx.Graph:
        top = _lowered(content)
        if ("links" in top) == ("edges" in top):
            raise RelkitError('It needs one list of links, called "links" or "edges".')
        edges = [_lowered(edge) for edge in top["links" if "links" in top else "edges"]]
        nodes = [_lowered(n) if isinstance(n, dict) else {"id": n} for n in top.get("nodes", ())]
        nodes = [node | {"id": _id(node.get("id", i))} for i, node in enumerate(nodes)]
        known = {node["id"] for node in nodes}
        for i, edge in enumerate(edges, 1):
            for end in ("source", "target"):
                edge[end], edge["key"] = _id(edge.get(end)), i
                if edge[end] not in known and (known or edge[end] == "None"):
                    raise RelkitError(f"Link {i}: its {end}, {edge[end]}, is not among the nodes.")
        directed = str(top.get("directed")).lower() in ("true", "1")
        clean = {"directed": directed, "multigraph": True, "nodes": nodes, "edges": edges}
        return nx.node_link_graph(clean, edges="edges")

    return _through_networkx("node-link JSON", build)


def _lowered(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in entry.items()}


def _id(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def read(graph: nx.Graph, source: Any, sink: Any, notes: list[str]) -> Model:
    """Links fail, unless only the nodes have data; where both have, both fail."""
    for attributes in graph.edges.values():
        for key in [key for key in attributes if folded(str(key)) in ("name", "nazwa", "element")]:
            attributes["name"] = _id(attributes.pop(key)) or None
    labels = {str(label): node for node, label in graph.nodes(data="label") if label is not None}
    ids = set(map(str, graph))

    def end(given: Any, *usual: str) -> Any:
        if isinstance(given, list):
            return [end(each) for each in given]
        if given is None and not {name.lower() for name in ids} & set(usual):
            return next((node for label, node in labels.items() if label.lower() in usual), None)
        return given if given is None or str(given) in ids else labels.get(str(given), given)

    links = [
        (name, x) for (name, _), x in zip(named_links(graph), graph.edges.values(), strict=True)
    ]
    nodes = [(str(node), attributes) for node, attributes in graph.nodes.items()]
    ignored: set[str] = set()
    on_links, on_nodes = _cells(links, "Link", ignored), _cells(nodes, "Node", ignored)
    ends = end(source, "s", "source"), end(sink, "t", "sink")
    failing = "links" if not on_nodes else "both" if on_links else "nodes"
    system = network(graph, *ends, failing)
    if safe := {c.element for each in on_nodes.values() for c in each} - system._names:
        notes.append(
            f"The source and the sink never fail, so ignored the data of {some(sorted(safe))}."
        )
    if ignored:
        notes.append(f"Ignored the attributes {some(sorted(ignored))}.")

    data = {}
    for quantity, unit in {**on_links, **on_nodes}:
        cells = on_links.get((quantity, unit), []) + on_nodes.get((quantity, unit), [])
        if quantity in data:
            raise RelkitError(f"The {quantity} is given in two different units.")
        data[quantity] = values.numbers(cells, quantity, unit)
        for cell in cells:
            if values.numbers([cell], quantity, unit)[cell.element] != data[quantity][cell.element]:
                raise RelkitError(f"The element {cell.element!r} has two values of {quantity}.")
    return Model(system, data, notes)


def _cells(owners: list, kind: str, ignored: set[str]) -> dict[tuple[str, str], list[Cell]]:
    cells: dict[tuple[str, str], list[Cell]] = {}
    for name, attributes in owners:
        for key, value in attributes.items():
            if (found := heading(str(key))) and found.column in QUANTITIES:
                cell = Cell(name, "" if value is None else str(value), f"{kind} {name}")
                cells.setdefault((found.column, found.unit), []).append(cell)
            elif key not in _LAYOUT:
                ignored.add(repr(key))
    return cells
