"""A plain network as node-link JSON or as GraphML, whole and with its layout."""

import json
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from relkit.files import aliases
from relkit.files.graphs.parts import EXACT_NAME, FORMAT
from relkit.structure.shapes import Gate, Network, names_in

Entry = dict[str, Any]
_TYPES = {bool: "boolean", int: "int", float: "double", str: "string"}


def node_link(network: Network, p: Mapping[str, float]) -> bytes:
    nodes, edges = _entries(network, p)
    directed = any(link.one_way for link in network.links)
    about = json.dumps({"directed": directed, "multigraph": True, "graph": _about(network)})

    def listed(entries: list[Entry]) -> str:
        return ",".join(f"\n  {json.dumps(entry, ensure_ascii=False)}" for entry in entries)

    return f'{about[:-1]},\n "nodes": [{listed(nodes)}],\n "edges": [{listed(edges)}]}}\n'.encode()


def graphml(network: Network, p: Mapping[str, float]) -> bytes:
    nodes, edges = _entries(network, p)
    directed = any(link.one_way for link in network.links)
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    graph = Element("graph", edgedefault="directed" if directed else "undirected")
    owners = [(graph, _about(network))]
    owners += [(SubElement(graph, "node"), node) for node in nodes]
    owners += [(SubElement(graph, "edge"), edge) for edge in edges]
    keys: dict[str, Element] = {}
    for owner, entry in owners:
        for name, value in entry.items():
            if name in ("id", "source", "target"):
                owner.set(name, str(value))
                continue
            key = f"{owner.tag}-{name}".replace(" ", "-")
            about = {"for": owner.tag, "attr.name": name, "attr.type": _TYPES[type(value)]}
            keys[key] = Element("key", {"id": key, **about})
            text = value if isinstance(value, str) else json.dumps(value)
            SubElement(owner, "data", key=key).text = text
    root.extend([*keys.values(), graph])
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True) + b"\n"


def _about(network: Network) -> Entry:
    """Format 2 has blocks, which a reader of format 1 would take for links in parallel."""
    return {FORMAT: 2 if any(isinstance(x, Gate) and x.parts for x in network.parts) else 1}


def _entries(network: Network, p: Mapping[str, float]) -> tuple[list[Entry], list[Entry]]:
    # A node without links is known only by its position.
    every = list(dict.fromkeys([*network.positions, *network.nodes]))
    named = [name for part in network.parts for name in names_in(part)]
    written = aliases.choose([*map(str, every), *named])

    def name_as(key: str, name: str) -> Entry:
        exact = {EXACT_NAME: aliases.spelt(name)} if written[name] != name else {}
        return {key: written[name], **exact}

    def data(name: str) -> Entry:
        return {"reliability": p[name]} if p else {}

    roles = dict.fromkeys(network.sources, "source") | dict.fromkeys(network.sinks, "sink")
    if len(network.sinks) > 1:
        roles = dict.fromkeys(roles, "terminal")
    nodes, failing = [], set(network.failing)
    for node in every:
        entry = name_as("id", str(node))
        if node in roles:
            entry["role"] = roles[node]
        if node in failing:
            entry |= {"fails": True, **data(str(node))}
        if node in network.positions:
            entry["x"], entry["y"] = map(float, network.positions[node])
        nodes.append(entry)

    edges, directed = [], any(link.one_way for link in network.links)
    for number, (part, link) in enumerate(zip(network.parts, network.links, strict=False), 1):
        ends = {"source": written[str(link.tail)], "target": written[str(link.head)]}
        way = {"one way": link.one_way} if directed else {}
        block = {"block": number, "need": int(part.need)} if isinstance(part, Gate) else {}
        names = [part] if isinstance(part, str) else map(str, part.parts)
        own = [name_as("name", name) | data(name) | block for name in names]
        edges += [ends | entry | way for entry in own or [{"wire": True}]]
    return nodes, edges
