"""Near misses of a plant: the plants that differ from it by one connection."""

from collections.abc import Iterator

import networkx as nx

from relkit.messages import say
from relkit.repair.plant import Plant


def near_plants(plant: Plant) -> Iterator[tuple[str, str, Plant]]:
    """The plant with one connection mistaken: the slip's name, what to say, and that plant."""
    missing = say("That would be right with one connection less. Look at the diagram again.")
    turned = say("That would be right with one connection turned round. Mind the arrows.")
    for tail, head in plant.connections:
        others = [each for each in plant.connections if each != (tail, head)]
        yield "connection-missing", missing, Plant(others, plant.elements)
        if nx.is_directed_acyclic_graph(nx.DiGraph([*others, (head, tail)])):
            yield "connection-reversed", turned, Plant([*others, (head, tail)], plant.elements)
