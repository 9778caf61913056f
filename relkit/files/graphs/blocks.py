"""The k-of-n blocks of a graph that we saved: links with one "block", which say its "need"."""

from collections import defaultdict
from typing import Any

from relkit.errors import RelkitError
from relkit.files.graphs.parts import Edge
from relkit.messages import say
from relkit.structure.blocks import k_of_n
from relkit.structure.shapes import Link


def with_blocks(pairs: list[tuple[Any, Link]], edges: list[Edge]) -> list[tuple[Any, Link]]:
    """Each edge's (element, link), with a block's members made into one part on one link."""
    groups: dict[str | int, list[int]] = defaultdict(list)
    for i, edge in enumerate(edges):
        groups[edge.attributes.text("block") or i].append(i)
    joined = []
    for block, members in groups.items():
        (part, link), first = pairs[members[0]], edges[members[0]]
        need = first.attributes.text("need")
        if isinstance(block, str) or need:
            ways = (link, link if link.one_way else Link(link.head, link.tail))
            agree = all(
                pairs[i][1] in ways and edges[i].attributes.text("need") == need for i in members
            )
            if not agree or need not in map(str, range(1, len(members) + 1)):
                raise RelkitError(
                    say(
                        '{where}: the links of one "block" must join the same nodes in the same '
                        'way, and have the same "need", from 1 to their number.',
                        where=first.where,
                    )
                )
            part = k_of_n(int(need), [pairs[i][0] for i in members])
        joined.append((part, link))
    return joined
