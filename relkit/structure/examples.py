"""The structures that the lessons are about."""

from collections.abc import Hashable

from relkit.errors import RelkitError, whole
from relkit.messages import say
from relkit.structure.blocks import k_of_n, parallel, series
from relkit.structure.networks import assemble, network
from relkit.structure.shapes import Link
from relkit.structure.system import System

__all__ = ["bridge", "eight_elements", "grid", "paper_structures"]


def bridge() -> System:
    """The lab's figure 2: routes A–C and B–D, and the crossing E between them.

    >>> rk.examples.bridge().minimal_cuts()
    {A, B}, {C, D}, {A, D, E}, {B, C, E}
    """
    return _lettered(A="sa", B="sb", C="at", D="bt", E="ab")


def eight_elements() -> System:
    """The lab's example for the path matrix, rebuilt from its six minimal paths.

    It is a network of the links A to E and G to I. The shortest route is A–E:

    >>> rk.examples.eight_elements().minimal_paths(max_size=2)
    {A, E}
    """
    return _lettered(A="sa", B="sb", C="ab", D="ac", E="at", G="bd", H="dt", I="ct")


def grid(rows: int, columns: int) -> System:
    """A grid of nodes numbered row by row from 1, to be crossed from corner to corner.

    It has `rows` by `columns` nodes. The elements are the links, named after their ends.

    >>> rk.examples.grid(2, 2).minimal_paths()
    {1-2, 2-4}, {1-3, 3-4}
    """
    rows, columns = whole("rows", rows, 1), whole("columns", columns, 1)
    last = rows * columns
    if last < 2:
        raise RelkitError(say("A grid needs at least two nodes."))
    pairs = [(n, n + 1) for n in range(1, last + 1) if n % columns]
    pairs += [(n, n + columns) for n in range(1, last - columns + 1)]
    places: dict[Hashable, tuple[int, int]] = {
        n + 1: (n % columns, -(n // columns)) for n in range(last)
    }
    links = [(f"{u}-{v}", Link(u, v)) for u, v in sorted(pairs)]
    return assemble(links, (), 1, last, positions=places)


def paper_structures() -> dict[str, System]:
    """S and S1 to S4 of Iwanejko and Bajer: 3 of 5, with more and more in series with it.

    S1 adds one element and S2 five. S3 adds a parallel pair to S2, and S4 five pairs.

    >>> {name: len(system.elements) for name, system in rk.examples.paper_structures().items()}
    {'S': 5, 'S1': 6, 'S2': 10, 'S3': 12, 'S4': 20}
    """
    voter = k_of_n(3, "V1", "V2", "V3", "V4", "V5")
    singles = [f"E{i}" for i in range(1, 6)]
    pairs = [parallel(f"A{i}", f"B{i}") for i in range(1, 6)]
    return {
        "S": voter,
        "S1": series(voter, singles[0]),
        "S2": series(voter, *singles),
        "S3": series(voter, *singles, pairs[0]),
        "S4": series(voter, *singles, *pairs),
    }


def _lettered(**links: str) -> System:
    return network({name: tuple(ends) for name, ends in links.items()}, "s", "t")
