"""How a system was put together: elements (by name), gates over parts, and networks.

A shape may be thousands deep and may use one part in many places, so it is walked with `fold`,
which neither recurses nor visits a part twice.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any, TypeAlias, TypeVar

from relkit.libraries import IN_BROWSER

T = TypeVar("T")
Weight = int | Fraction


@dataclass(frozen=True, eq=False)
class Gate:
    """Works when the weights of its working parts reach `need`.

    With a `name` it stands for that gate of a fault tree, and may have just one part.
    """

    parts: tuple["Shape", ...]
    weights: tuple[Weight, ...]
    need: Weight
    name: str = ""
    label: str = ""

    def __reduce_ex__(self, protocol: Any) -> Any:
        # The two constants are told by identity, which a copy or a pickle must keep.
        return super().__reduce_ex__(protocol) if self.parts else "NEVER" if self.need else "ALWAYS"

    @cached_property
    def is_vote(self) -> bool:
        return all(weight == 1 for weight in self.weights)

    @property
    def is_series(self) -> bool:
        return self.need == len(self.parts) and self.is_vote

    @property
    def is_parallel(self) -> bool:
        return self.need == 1 and self.is_vote


ALWAYS, NEVER = Gate((), (), 0), Gate((), (), 1)


@dataclass(frozen=True)
class Link:
    tail: Hashable
    head: Hashable
    one_way: bool = False


@dataclass(frozen=True, eq=False)
class Network:
    """Works when some source reaches every sink; or, as a dual, the other way round.

    The parts are first one for each link, then one for each node in `failing`.
    """

    parts: tuple["Shape", ...]
    links: tuple[Link, ...]
    failing: tuple[Hashable, ...]
    sources: tuple[Hashable, ...]
    sinks: tuple[Hashable, ...]
    positions: Mapping[Hashable, tuple[float, float]] = field(default_factory=dict)
    is_dual: bool = False

    @property
    def nodes(self) -> list[Hashable]:
        ends = (end for link in self.links for end in (link.tail, link.head))
        return list(dict.fromkeys([*self.sources, *ends, *self.sinks, *self.failing]))


Shape: TypeAlias = str | Gate | Network
_to_free: list[object] = []


def _free_in_turn(shape: Gate | Network) -> None:
    """Python frees parts within parts by recursion, which overflows a browser's stack."""
    _to_free.append(vars(shape).pop("parts", None))
    if len(_to_free) == 1:  # the outermost call does the work, on a list that grows meanwhile
        while _to_free:
            _to_free[0] = None
            del _to_free[0]


if IN_BROWSER:
    Gate.__del__ = Network.__del__ = _free_in_turn  # type: ignore[attr-defined]


def parts_of(shape: Shape) -> Sequence[Shape]:
    return () if isinstance(shape, str) else shape.parts


def walk(shape: Shape, inside: Callable[[Shape], Sequence[Shape]] = parts_of) -> Iterator[Shape]:
    """Every different part once, each after its own parts, depth first."""
    seen, stack = {shape}, [(shape, iter(inside(shape)))]
    while stack:
        part = next((part for part in stack[-1][1] if part not in seen), None)
        if part is None:
            yield stack.pop()[0]
        else:
            seen.add(part)
            stack.append((part, iter(inside(part))))


def fold(shape: Shape, rule: Callable[[Shape, list[T]], T]) -> T:
    """Apply `rule(part, results for its own parts)` from the elements up."""
    results: dict[Shape, T] = {}
    for part in walk(shape):
        results[part] = rule(part, [results[inner] for inner in parts_of(part)])
    return results[shape]


def names_in(shape: Shape) -> list[str]:
    return [part for part in walk(shape) if isinstance(part, str)]


def rebuilt(shape: Shape, parts: Sequence[Shape]) -> Shape:
    """The same shape over other parts, as many as before."""
    return (
        shape
        if isinstance(shape, str) or tuple(parts) == shape.parts
        else replace(shape, parts=tuple(parts))
    )


def vote(need: int, parts: Sequence[Shape], flatten: bool = True) -> Shape:
    return gate(parts, [1] * len(parts), need, flatten)


def gate(
    parts: Sequence[Shape],
    weights: Sequence[Weight],
    need: Weight,
    flatten: bool = True,
    name: str = "",
    label: str = "",
) -> Shape:
    """A gate without constant parts, and with no series in a series or parallel in a parallel.

    A named gate stays as it is, within another or with only one part.
    """
    pairs = list(zip(parts, weights, strict=True))
    need -= sum(weight for part, weight in pairs if part is ALWAYS)
    pairs = [(part, weight) for part, weight in pairs if weight and part not in (ALWAYS, NEVER)]
    if need <= 0 or need > sum(weight for _, weight in pairs):
        return ALWAYS if need <= 0 else NEVER
    if len(pairs) == 1:
        return Gate((pairs[0][0],), (1,), 1, name, label) if name else pairs[0][0]
    kept, weighed = zip(*pairs, strict=True)
    made = Gate(kept, weighed, need, name, label)
    if name or not (flatten and (made.is_series or made.is_parallel)):
        return made
    flat: list[Shape] = []
    for part in made.parts:
        alike = isinstance(part, Gate) and (part.is_series if need > 1 else part.is_parallel)
        # Flattening a long chain at each link added would take quadratic time.
        opens = alike and len(parts_of(part)) < 300 and not gate_name(part)
        flat += parts_of(part) if opens else [part]
    return Gate(tuple(flat), (1,) * len(flat), len(flat) if need > 1 else 1)


def gate_name(shape: Shape) -> str:
    """The fault tree's gate that a shape stands for, if any."""
    return shape.name if isinstance(shape, Gate) else ""


def named(shape: Shape, name: str, label: str = "") -> Shape:
    """The same function as a named gate. A constant stays itself."""
    if isinstance(shape, Gate) and shape.parts and not shape.name:
        return replace(shape, name=name, label=label)
    return gate([shape], [1], 1, name=name, label=label)


def unnamed(shape: Shape) -> Shape:
    """The same function without gates' names, and so without gates of one part."""

    def rule(part: Shape, parts: list[Shape]) -> Shape:
        if isinstance(part, Gate) and part.name:
            return gate(parts, part.weights, part.need, flatten=False)
        return rebuilt(part, parts)

    return fold(shape, rule)


def substitute(shape: Shape, new: Mapping[str, Shape]) -> Shape:
    """The shape with some elements replaced, by other names or by ALWAYS or NEVER."""

    def rule(part: Shape, parts: list[Shape]) -> Shape:
        if isinstance(part, str):
            return new.get(part, part)
        if tuple(parts) == part.parts:
            return part
        if isinstance(part, Gate):
            return gate(parts, part.weights, part.need, name=part.name, label=part.label)
        return replace(part, parts=tuple(parts))

    return fold(shape, rule)


def dual(shape: Shape) -> Shape:
    def rule(part: Shape, parts: list[Shape]) -> Shape:
        if isinstance(part, str):
            return part
        if isinstance(part, Network):
            return replace(part, parts=tuple(parts), is_dual=not part.is_dual)
        # The original fails once it loses more than its spare weight.
        need = sum(part.weights) - part.need + grain(part)
        return gate(parts, part.weights, need, name=part.name, label=part.label)

    return fold(shape, rule)


def grain(gate: Gate) -> Weight:
    """A unit of which the gate's weights and its need are all whole multiples."""
    common = lcm(*(weight.denominator for weight in (*gate.weights, gate.need)))
    return 1 if common == 1 else Fraction(1, common)
