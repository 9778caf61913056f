"""Whether a shape works in many states at once. It needs no diagram, so any size will do."""

from collections import defaultdict, deque
from collections.abc import Hashable, Mapping

import numpy as np

from relkit.engine.diagram import Array
from relkit.structure.shapes import Gate, Network, Shape, fold, grain


def working(shape: Shape, up: Mapping[str, Array], count: int) -> Array:
    """One truth value for each of `count` states, given one for each element in each state."""

    def rule(part: Shape, parts: list[Array]) -> Array:
        if isinstance(part, str):
            return up[part]
        if isinstance(part, Gate):
            return _reaches_need(part, parts, count)
        if part.is_dual:
            return ~_connected(part, [~each for each in parts], count)
        return _connected(part, parts, count)

    return fold(shape, rule)


def _reaches_need(gate: Gate, parts: list[Array], count: int) -> Array:
    unit = grain(gate)
    supply = np.zeros(count, np.min_scalar_type(sum(gate.weights) // unit + 1))
    for weight, part in zip(gate.weights, parts, strict=True):
        supply += part.astype(supply.dtype) * (weight // unit)
    return np.asarray(supply >= gate.need // unit, bool)


def _connected(network: Network, parts: list[Array], count: int) -> Array:
    """Spread from the sources. Each state is one bit of a Python integer, so all go at once."""
    bits = [int.from_bytes(np.packbits(part).tobytes()) for part in parts]
    size = -(-count // 8)
    every = (1 << 8 * size) - 1
    alive = dict(zip(network.failing, bits[len(network.links) :], strict=True))
    onward = defaultdict(list)
    for link, up in zip(network.links, bits, strict=False):
        onward[link.tail].append((link.head, up & alive.get(link.head, every)))
        if not link.one_way:
            onward[link.head].append((link.tail, up & alive.get(link.tail, every)))

    fed: dict[Hashable, int] = defaultdict(int, dict.fromkeys(network.sources, every))
    queue, waiting = deque(network.sources), set(network.sources)
    while queue:
        waiting.remove(node := queue.popleft())
        for other, up in onward[node]:
            if (more := fed[other] | fed[node] & up) != fed[other]:
                fed[other] = more
                if other not in waiting:
                    waiting.add(other)
                    queue.append(other)
    for sink in network.sinks:
        every &= fed[sink]
    return np.unpackbits(np.frombuffer(every.to_bytes(size), np.uint8), count=count).view(bool)
