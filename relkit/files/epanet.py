"""EPANET water networks: does any reservoir or tank reach a chosen junction?"""

import re
from typing import Any

from relkit.errors import RelkitError, some, suggestion
from relkit.files.model import Model
from relkit.structure.networks import assemble
from relkit.structure.shapes import Link

_NODES, _LINKS = ("JUNCTIONS", "RESERVOIRS", "TANKS"), ("PIPES", "PUMPS", "VALVES")


def read(text: str, source: Any, sink: Any, notes: list[str]) -> Model:
    nodes: dict[str, str] = {}
    links: dict[str, tuple[int, Link]] = {}
    section, closed = "", []
    for number, line in enumerate(text.split("\n"), 1):
        words = [word.strip('"') for word in re.findall(r'"[^"]+"|\S+', line.partition(";")[0])]
        settings = {word.upper() for word in words[1 if section == "STATUS" else 3 :]}
        if words and words[0].startswith("["):
            if (section := "".join(words).strip("[]").upper()) == "END":
                break
        elif words and words[0] in (
            nodes if section in _NODES else links if section in _LINKS else ()
        ):
            raise RelkitError(f"Line {number}: the id {words[0]!r} is used twice.")
        elif words and section in _NODES:
            nodes[words[0]] = section
        elif words and section in _LINKS:
            if len(words) < 3:
                raise RelkitError(f"Line {number}: a link needs an id and two nodes.")
            one_way = section == "PUMPS" or bool(settings & {"CV", "PRV", "PSV"})
            links[words[0]] = number, Link(words[1], words[2], one_way)
        if section in ("PIPES", "STATUS") and "CLOSED" in settings:
            closed.append(words[0])

    for number, link in links.values():
        for node in {str(link.tail), str(link.head)} - nodes.keys():
            raise RelkitError(
                f"Line {number}: there is no node {node!r}. {suggestion(node, nodes)}"
            )
    if not links:
        raise RelkitError("It has no [PIPES], [PUMPS] or [VALVES].")
    if sink is None:
        junctions = some(node for node in nodes if nodes[node] == "JUNCTIONS")
        raise RelkitError(f"Name the junction to be supplied as the sink: one of {junctions}.")
    if source is None:
        source = [node for node in nodes if nodes[node] != "JUNCTIONS" and node != str(sink)]
    if closed:
        notes.append(f"Counted as links, since they can be opened: the closed {some(closed)}.")
    named = [(name, link) for name, (_, link) in links.items()]
    if directed := [name for name, link in named if link.one_way]:
        notes.append(f"Water passes one way only through {some(directed)}.")
    return Model(assemble(named, nodes, source, sink), {}, notes)
