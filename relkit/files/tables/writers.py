"""A system as a table of links or, where that cannot hold it, as a path matrix."""

import re
from collections.abc import Callable, Hashable, Mapping
from itertools import count
from typing import Any

from relkit.errors import RelkitError
from relkit.files import aliases, saving, values
from relkit.files.flattening import minimal_sets, plain_network
from relkit.files.units import folded
from relkit.messages import say
from relkit.structure.shapes import Network
from relkit.structure.system import System

Rows = list[list[Any]]


def csv(system: System, p: Mapping[str, float]) -> bytes:
    return saving.csv_bytes(_rows(system, p, lambda name: saving.no_formula(_in_cell(name))))


def workbook(system: System, p: Mapping[str, float]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    saving.append(book.active, _rows(system, p, _in_cell))
    for row in book.active:
        for cell in row:
            if isinstance(cell.value, float):  # openpyxl would drop the 17th digit
                cell.value, cell.data_type = repr(cell.value), "n"
    return saving.workbook_bytes(book)


def _in_cell(name: str) -> str:
    """A name that is not taken for a header, a total, a comment, an error or a blank."""
    # A spreadsheet would read _x000D_ as the code of a sign.
    alias = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "-", aliases.tidy(name[:100]))
    is_label = values.heading(alias) or values.is_total(alias) or not folded(alias)
    return f"named {alias}" if is_label or alias.startswith(("#", "Err:")) else alias


def _rows(system: System, p: Mapping[str, float], fitting: Callable[[str], str]) -> Rows:
    written = aliases.choose(system.elements, fitting)
    network = _as_links(system)
    rows = _links(network, p, written) if network else _matrix(system, p, written)
    return rows + [[comment] for comment in aliases.comments(written)]


def _as_links(system: System) -> Network | None:
    """The network, if it has each element on one link, and nothing else to tell."""
    try:
        network = plain_network(system)
    except RelkitError:
        return None
    ends = [*network.sources, *network.sinks]
    linked = {node for link in network.links for node in (link.tail, link.head)}
    once_each = len(network.links) == len(network.parts) == len(system.elements)
    return network if once_each and len(ends) == 2 and linked.issuperset(ends) else None


def _links(network: Network, p: Mapping[str, float], written: Mapping[str, str]) -> Rows:
    nodes, directed = _node_names(network), any(link.one_way for link in network.links)
    rows: Rows = [["element", "from", "to", *["one way"] * directed, *["reliability"] * bool(p)]]
    for name, link in zip(map(str, network.parts), network.links, strict=True):
        one_way = ["yes" if link.one_way else "no"] if directed else []
        data = [p[name]] if p else []
        rows.append([written[name], nodes[link.tail], nodes[link.head], *one_way, *data])
    return rows


def _node_names(network: Network) -> dict[Hashable, str]:
    """A table's ends are s and t, and its nodes must differ in more than case."""
    names: dict[Hashable, str] = {network.sources[0]: "s", network.sinks[0]: "t"}
    taken = {"s", "t", "source", "sink"}
    for node in network.nodes:
        is_plain = re.fullmatch(r"\w[\w -]*", text := str(node)) and _in_cell(text) == text
        if node not in names and is_plain and text.casefold() not in taken:
            names[node] = text
            taken.add(text.casefold())
    fresh = (name for number in count(1) if (name := f"n{number}") not in taken)
    return {node: names.get(node) or next(fresh) for node in network.nodes}


def _matrix(system: System, p: Mapping[str, float], written: Mapping[str, str]) -> Rows:
    kind, sets = minimal_sets(system)
    if not sets or not sets[0]:
        raise RelkitError(say("A path matrix has no row for what always works or never does."))
    rows: Rows = [[kind, *written.values()]]
    rows += [[i, *(int(name in each) for name in written)] for i, each in enumerate(sets, 1)]
    return [*rows, ["reliability", *(p[name] for name in written)]] if p else rows
