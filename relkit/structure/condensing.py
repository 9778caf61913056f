"""Shrinking a tangled shape before it is compiled, by letting one element stand for a module."""

from collections import Counter, defaultdict

from relkit.structure import shapes
from relkit.structure.shapes import Gate, Network, Shape, parts_of, walk

Modules = dict[str, Gate | Network]  # by the element that stands for each


def is_join(shape: Shape) -> bool:
    return isinstance(shape, Gate) and (shape.is_series or shape.is_parallel)


def _uses(shape: Shape) -> Counter[Shape]:
    return Counter(inner for part in walk(shape) for inner in parts_of(part))


def without_networks(shape: Shape) -> tuple[Shape, Modules]:
    """Take out the networks whose elements stand nowhere else."""
    uses, modules = _uses(shape), Modules()

    def rule(part: Shape, parts: list[Shape]) -> Shape:
        own = all(isinstance(inner, str) and uses[inner] == 1 for inner in parts_of(part))
        if isinstance(part, Network) and part.parts and own:
            modules[str(part.parts[0])] = part
            return part.parts[0]
        return shapes.rebuilt(part, parts)

    return shapes.fold(shape, rule), modules


def without_companions(shape: Shape) -> tuple[Shape, Modules]:
    """Take out each group of elements that are always together, in series or in parallel."""
    shape = _flattened(shape)
    parents, groups = defaultdict(set), defaultdict(list)
    for part in walk(shape):
        for inner in parts_of(part):
            parents[inner].add(part)
    for name, gates in parents.items():
        kinds = {
            gate.is_series if isinstance(gate, Gate) and is_join(gate) else None for gate in gates
        }
        if isinstance(name, str) and kinds in ({True}, {False}):
            groups[frozenset(gates), kinds.pop()].append(name)
    modules: Modules = {
        names[0]: Gate(tuple(names), (1,) * len(names), len(names) if in_series else 1)
        for (_, in_series), names in groups.items()
        if len(names) > 1
    }
    gone = {name for module in modules.values() for name in module.parts[1:]}

    def rule(part: Shape, parts: list[Shape]) -> Shape:
        kept = [new for old, new in zip(parts_of(part), parts, strict=True) if old not in gone]
        return _rejoined(part, kept)

    return shapes.fold(shape, rule), modules


def _flattened(shape: Shape) -> Shape:
    """A series within a series becomes part of it, unless it is also used elsewhere."""
    uses = _uses(shape)

    def rule(part: Shape, parts: list[Shape]) -> Shape:
        flat: list[Shape] = []
        for old, new in zip(parts_of(part), parts, strict=True):
            alike = is_join(part) and is_join(new) and _in_series(part) == _in_series(new)
            flat += parts_of(new) if alike and uses[old] == 1 else [new]
        return _rejoined(part, flat)

    return shapes.fold(shape, rule)


def _in_series(shape: Shape) -> bool:
    return isinstance(shape, Gate) and shape.is_series


def _rejoined(part: Shape, parts: list[Shape]) -> Shape:
    if not is_join(part):
        return shapes.rebuilt(part, parts)
    parts = list(dict.fromkeys(parts))
    return shapes.vote(len(parts) if _in_series(part) else 1, parts, flatten=False)
