"""Which links of a graph file are one-way."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from relkit.errors import RelkitError, some
from relkit.files.graphs.parts import Edge, is_yes, text_of
from relkit.files.values import heading
from relkit.messages import phrase, say

_KINDS = {"directed": True, "undirected": False, "mutual": False}  # Gephi's attribute "Type"


def directed(edges: Sequence[Edge], notes: list[str]) -> Iterator[Edge]:
    """A link's own attribute overrules its arrows, and they overrule the graph's default."""
    said = [said_one_way(edge) for edge in edges]
    halves = {
        (edge.tail, edge.head)
        for edge, one_way in zip(edges, said, strict=True)
        if edge.one_way and one_way is False
    }
    remarks = defaultdict(list)
    for edge, one_way in zip(edges, said, strict=True):
        remark = ""
        at_tail, at_head = edge.arrows or (False, edge.one_way)
        if edge.one_way and at_tail and not at_head:
            edge = replace(edge, tail=edge.head, head=edge.tail)
            remark = phrase("These links run the way their arrows are drawn: {links}.")
        if one_way is None:
            one_way = edge.one_way and at_tail != at_head
            if edge.one_way and not one_way:
                remark = phrase(
                    "These links are drawn with no arrow or with two, so are two-way: {links}."
                )
            elif not one_way and at_tail != at_head:
                remark = phrase(
                    "These links are declared undirected, so their arrows are ignored: {links}."
                )
        elif not one_way and {(edge.tail, edge.head), (edge.head, edge.tail)} <= halves:
            one_way = True  # street maps write a two-way road as two directed edges
            remark = phrase(
                "These two-way links are listed once each way, and each way fails alone: {links}."
            )
        elif one_way and not edge.one_way:
            remark = phrase(
                "These links are marked one-way, and run from source to target: {links}."
            )
        remarks[remark].append(f"{edge.tail}-{edge.head}")
        yield replace(edge, one_way=one_way)
    notes += [say(remark, links=some(links)) for remark, links in remarks.items() if remark]


def said_one_way(edge: Edge) -> bool | None:
    said = set()
    for key, value in edge.attributes:
        if is_direction(key) and text_of(value):
            said.add(is_yes(value, key, edge.where))
        elif is_kind(key, value):
            said.add(_KINDS[value.lower()])
    if len(said) > 1:
        raise RelkitError(
            say("{where}: the link is marked both one-way and two-way.", where=edge.where)
        )
    return said.pop() if said else None


def is_kind(key: str, value: Any) -> bool:
    return key.lower() == "type" and isinstance(value, str) and value.lower() in _KINDS


def is_direction(key: str) -> bool:
    found = heading(key)
    return found is not None and found.column == "one way"
