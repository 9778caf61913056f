"""Saving a system in the format that a suffix names, and only if it loads back the same."""

import os
from collections import Counter
from collections.abc import Callable, Mapping
from math import isclose
from pathlib import Path
from typing import Any

from relkit.engine.temporary import NoRoom
from relkit.errors import RelkitError, check_choice
from relkit.files import gate_writers, saving
from relkit.files.flattening import plain_network
from relkit.files.graphs import writers as graph_writers
from relkit.files.loading import from_bytes
from relkit.files.tables import writers as table_writers
from relkit.messages import say
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.shapes import Gate, Network
from relkit.structure.system import System, as_system, inside

_WRITERS: dict[str, Callable[[System, Mapping[str, float]], bytes]] = {
    ".txt": gate_writers.notation,
    ".csv": table_writers.csv,
    ".xlsx": table_writers.workbook,
    ".graphml": lambda system, p: graph_writers.graphml(plain_network(system, True), p),
    ".json": lambda system, p: graph_writers.node_link(plain_network(system, True), p),
    ".xml": gate_writers.open_psa,
}


@waiting("Saving")
def save(
    system: System, path: str | os.PathLike[str], p: Any = None, overwrite: bool = False
) -> Path:
    """Write a system, and its reliabilities p, as .txt, .csv, .xlsx, .graphml, .json or .xml.

    `rk.load(path)` gives back an equivalent system with the same names and data.

    Returns the path. A file that is there already is replaced only with `overwrite`.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     model = rk.load(rk.save(rk.parse("A | B"), f"{folder}/pair.csv", p=0.9))
    >>> round(model.reliability(), 6)
    0.99
    """
    system = as_system(system)
    if not isinstance(path, str | os.PathLike):
        raise RelkitError(
            say("A file's path is needed here, not {type}.", type=type(path).__name__)
        )
    target = saving.checked(Path(path), overwrite, *_WRITERS)
    return saving.save(target, as_bytes(system, target.suffix, p), overwrite)


def as_bytes(system: System, suffix: str, p: Any = None) -> bytes:
    """What a file with this suffix would hold."""
    check_choice("Unknown suffix {value!r}.", suffix := suffix.lower(), _WRITERS)
    elements = as_system(system).elements
    numbers = {} if p is None else data.numeric(data.probabilities(p, elements), say("A file"))
    try:
        return _checked(system, suffix, numbers)
    except NoRoom:
        raise  # no fault of the format's
    except RelkitError as error:
        able = [each for each in _WRITERS if each != suffix and _holds(system, each, numbers)]
        advice = (
            say("These formats can: {suffixes}.", suffixes=", ".join(able))
            if able
            else say("No other format can.")
        )
        raise type(error)(
            say(
                "A {suffix} file cannot hold this system. {error} {advice}",
                suffix=suffix,
                error=error,
                advice=advice,
            )
        ) from None


def _holds(system: System, suffix: str, p: Mapping[str, float]) -> bool:
    try:
        _checked(system, suffix, p)
    except RelkitError:
        return False
    return True


def _checked(system: System, suffix: str, p: Mapping[str, float]) -> bytes:
    content = _WRITERS[suffix](system, p)
    back = from_bytes(say("The trial copy") + suffix, content)
    if inside(back.system).names != inside(system).names:
        raise RelkitError(say("Its elements would be read back under other names."))
    if not all(isclose((back.p or {}).get(name, -1), p[name], abs_tol=1e-15) for name in p):
        raise RelkitError(say("Its reliabilities would be read back as other numbers."))
    # Networks that are wired alike need no solving, so one too large to solve can be saved.
    wiring = _wiring(system)
    if not (wiring and wiring == _wiring(back.system)) and not system.equivalent(back.system):
        raise RelkitError(say("It would be read back as another system."))
    return content


def _wiring(system: System) -> tuple | None:
    """A network's parts and where they lie, whatever its nodes are called."""
    if not isinstance(network := inside(system).shape, Network) or network.is_dual:
        return None
    ends = [end for link in network.links for end in (link.tail, link.head)]
    place = {node: i for i, node in enumerate(ends)}  # and none for a node without links
    links = [(place[link.tail], place[link.head], link.one_way) for link in network.links]
    kinds = [(x.parts, x.weights, x.need) if isinstance(x, Gate) else x for x in network.parts]
    parts = Counter(zip(kinds, [*links, *map(place.get, network.failing)], strict=True))
    sources, sinks = (Counter(map(place.get, each)) for each in (network.sources, network.sinks))
    return parts, sources + sinks if len(network.sinks) > 1 else (sources, sinks)
