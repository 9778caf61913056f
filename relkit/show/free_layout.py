"""Any graph with straight wires, spread out until every box and name has room of its own."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relkit.show.geometry import Points, crossings, cut, offsets
from relkit.show.placing import Pairs

Wire = list[complex]  # four points, with the box between the middle two
_GROWTH = 1.13
# How far along its wire a box may sit, from the middle outwards.
_SHARES = np.array(sorted(np.linspace(0.15, 0.85, 15).round(2), key=lambda x: abs(x - 0.501)))


class Sizes(NamedTuple):
    """Half the width and half the height of each thing, as a complex number; 0 if it is absent."""

    nodes: Sequence[complex]
    names: Sequence[complex]
    boxes: Sequence[complex]


class Spread(NamedTuple):
    nodes: Points
    wires: list[Wire]
    names: list[complex]
    boxes: list[complex]


def spread(
    places: Sequence[complex], pairs: Pairs, sizes: Sizes, leads: Sequence[int], most: float
) -> Spread | None:
    """The places scaled up until all is clear, unless that takes more than `most` times.

    `leads` is empty, or the nodes from which wires will run out to the left and to the right.
    """
    nodes = np.array(places)
    tails, heads = nodes[np.array(pairs, int).reshape(-1, 2).T]
    lengths = abs(heads - tails)[heads != tails]
    nodes *= 64 / (np.median(lengths) if lengths.size else abs(nodes - nodes[0]).max() or 1)
    # A dense graph must cross, and counting its crossings would be slow.
    uncrossed = len(set(map(frozenset, pairs))) < 4 * len(nodes) and not crossings(tails, heads)

    def attempt(scale: float, shares: np.ndarray) -> Spread | None:
        wires = _wires(nodes * scale, pairs, sizes.boxes)
        if uncrossed and not _are_apart(wires):
            return None
        starts = nodes[list(leads)] * scale
        out = [[at, at + way] for at, way in zip(starts, (-1e6, 1e6), strict=False)]
        found = _fitted(nodes * scale, wires + out, sizes, shares)
        return Spread(nodes * scale, wires, *found) if found else None

    for scale in _GROWTH ** np.arange(np.log(most) / np.log(_GROWTH)):
        if tight := attempt(scale, _SHARES):
            # Boxes at the middles of their wires are worth a slightly larger picture.
            centred = (attempt(scale * _GROWTH**more, _SHARES[:1]) for more in range(3))
            return next(filter(None, centred), tight)
    return None


def _segments(wires: Sequence[Wire]) -> tuple[Points, Points, np.ndarray]:
    """The straight pieces: their tails, their heads, and the wire that each belongs to."""
    pieces = [(a, b, i) for i, wire in enumerate(wires) for a, b in pairwise(wire) if a != b]
    tails, heads, owners = np.array(pieces, complex).reshape(-1, 3).T
    return tails, heads, owners.real.astype(int)


def _gaps(at: complex, wires: Sequence[Wire]) -> Points:
    """The directions from a node that lie midway between its wires, the widest gap first."""
    leaving = [way for wire in wires for way in (wire, wire[::-1]) if way[0] == at]
    angles = np.sort(
        np.angle([(way[1] if way[1] != at else way[2]) - at for way in leaving] or [0])
    )
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    return np.exp(1j * (angles + gaps / 2))[np.argsort(-gaps.round(3), kind="stable")]


def _across(half: complex, way: complex) -> float:
    """How far a rectangle reaches from its centre in a direction."""
    return abs(way.real) * half.real + abs(way.imag) * half.imag


def _wires(nodes: Points, pairs: Pairs, boxes: Sequence[complex]) -> list[Wire]:
    bundles: dict[frozenset[int], list[int]] = defaultdict(list)
    loops: dict[int, list[int]] = defaultdict(list)
    for i, (u, v) in enumerate(pairs):
        (loops[u] if u == v else bundles[frozenset((u, v))]).append(i)
    wires: dict[int, Wire] = {}
    for bundle in bundles.values():
        u, v = pairs[bundle[0]]
        side = 1j * np.exp(1j * np.angle(nodes[v] - nodes[u]))
        pitch = 2 * max(_across(boxes[i], side) for i in bundle) + 9
        for rank, i in enumerate(bundle):
            a, b = nodes[list(pairs[i])]
            aside = side * pitch * (rank - (len(bundle) - 1) / 2)
            bends = [a + (b - a) * share + aside for share in (0.3, 0.7)] if aside else [a, b]
            wires[i] = [a, *bends, b]
    for node, own in loops.items():
        at, others = nodes[node], [*wires.values()]
        to_wires, _ = offsets(np.array([at]), *_segments(others)[:2])
        room = min((far for far in abs(np.append(to_wires, nodes - at)) if far > 1e-6), default=0)
        for i in own:
            way = _gaps(at, others)[0]
            depth = _across(boxes[i], way)
            length = max(0.45 * room, 3 * depth + 12)
            # A triangle, wide enough for its sides to pass the box's corners.
            side = 1j * way * (_across(boxes[i], 1j * way) + 4) * length / (length - depth)
            tip = at + way * length
            wires[i] = [at, tip - side, tip + side, at]
            others.append([at, tip, tip, tip])  # its inside is no gap for the next loop
    return [wires[i] for i in range(len(pairs))]


def _are_apart(wires: Sequence[Wire]) -> bool:
    """Whether no wires cross, and none bends close to another."""
    tails, heads, owners = _segments(wires)
    bent = np.array([i for i, wire in enumerate(wires) if wire[0] != wire[1]], int).repeat(2)
    bends = np.array([wires[i][1:3] for i in bent[::2]], complex).ravel()
    close = cut(bends, 5 + 5j, tails, heads) & (owners != bent[:, None])
    return not close.any() and not crossings(tails, heads)


def _fitted(
    nodes: Points, wires: list[Wire], sizes: Sizes, shares: np.ndarray
) -> tuple[list[complex], list[complex]] | None:
    """The centres of the names and of the boxes, if there is room for them all."""
    tails, heads, owners = _segments(wires)
    centres, halves = list[complex](), list[complex]()

    def take(options: Points, half: complex, spared: np.ndarray, margin: float) -> bool:
        """Keep the first option that is clear of all so far, and of the wires not spared."""
        apart, reach = np.array(centres) - options[:, None], np.array(halves) + half
        near = (abs(apart.real) < reach.real + margin) & (abs(apart.imag) < reach.imag + margin)
        under = cut(options, half + (1 + 1j) * margin / 2, tails[~spared], heads[~spared])
        free = options[~near.any(axis=1) & ~under.any(axis=1)]
        if free.size:
            centres.append(free[0])
            halves.append(half)
        return bool(free.size)

    ends = np.array([(wire[0], wire[-1]) for wire in wires]).reshape(-1, 2)[owners]
    for at, half in zip(nodes, sizes.nodes, strict=True):
        if not take(np.array([at]), half, (ends == at).any(axis=1), 6):
            return None
    names, boxes = list(nodes), [(wire[1] + wire[2]) / 2 for wire in wires[: len(sizes.boxes)]]
    for i, (at, half) in enumerate(zip(nodes, sizes.names, strict=True)):
        if half:
            ways = _gaps(at, wires)
            beside = [
                way * (far + _across(half, way)) for far in (7, 10, 15, 22, 30) for way in ways
            ]
            options = at + np.array(beside)
            # If no gap between its own wires is wide enough, the name has to lie over them.
            own = (ends == at).any(axis=1)
            crowded = cut(options, half + 1 + 1j, tails[own], heads[own]).any(axis=1).all()
            if not take(options, half, own & crowded, 1):
                return None
            names[i] = centres[-1]
    # A box may come closer to a name than to another box.
    halves[len(nodes) :] = [half - 4 - 4j for half in halves[len(nodes) :]]
    for i, (wire, half) in enumerate(zip(wires, sizes.boxes, strict=False)):
        if half:
            along = shares[:1] if wire[0] == wire[-1] else shares
            if not take(wire[1] + (wire[2] - wire[1]) * along, half, owners == i, 6):
                return None
            boxes[i] = centres[-1]
    return names, boxes
