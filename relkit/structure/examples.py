"""The structures that the lessons are about."""

from collections.abc import Hashable

from relkit.errors import RelkitError, whole
from relkit.structure.networks import assemble, network
from relkit.structure.shapes import Link
from relkit.structure.system import System

__all__ = ["bridge", "eight_elements", "grid"]


def bridge() -> System:
    """The lab's figure 2: routes A–C and B–D, and the crossing E between them."""
    return _lettered(A="sa", B="sb", C="at", D="bt", E="ab")


def eight_elements() -> System:
    """The lab's example for the path matrix, rebuilt from its six minimal paths."""
    return _lettered(A="sa", B="sb", C="ab", D="ac", E="at", G="bd", H="dt", I="ct")


def grid(rows: int, columns: int) -> System:
    """A grid of nodes numbered row by row from 1, to be crossed from corner to corner."""
    rows, columns = whole("rows", rows, 1), whole("columns", columns, 1)
    last = rows * columns
    if last < 2:
        raise RelkitError("A grid needs at least two nodes.")
    pairs = [(n, n + 1) for n in range(1, last + 1) if n % columns]
    pairs += [(n, n + columns) for n in range(1, last - columns + 1)]
    places: dict[Hashable, tuple[int, int]] = {
        n + 1: (n % columns, -(n // columns)) for n in range(last)
    }
    links = [(f"{u}-{v}", Link(u, v)) for u, v in sorted(pairs)]
    return assemble(links, (), 1, last, positions=places)


def _lettered(**links: str) -> System:
    return network({name: tuple(ends) for name, ends in links.items()}, "s", "t")
