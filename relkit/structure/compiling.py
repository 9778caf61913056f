"""From a shape to the engine's decision diagram."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from relkit.engine import connection, frontier
from relkit.engine.builder import Builder, Function, OverBudget, PlainBuilder
from relkit.engine.diagram import Diagram
from relkit.engine.hard import HardBuilder, PatientBuilder, hard_builder, releasing, with_builder
from relkit.engine.sweep import Graph
from relkit.progress import waiting
from relkit.structure.condensing import (
    Modules,
    count_uses,
    factored,
    is_join,
    is_long_list,
    without_companions,
    without_networks,
)
from relkit.structure.shapes import ALWAYS, NEVER, Gate, Network, Shape, grain, parts_of, walk

_TURN = 20_000  # nodes that an attempt may add before its rival goes on
Index = Mapping[Shape, int]
Rank = Callable[[Shape], Any]  # a key by which the parts of a gate are sorted


@waiting("Decision diagram")
def compile_shape(shape: Shape, elements: Sequence[str]) -> Diagram:
    """The diagram of a shape, in which variable i is `elements[i]`."""
    index: Index = {name: i for i, name in enumerate(elements)}
    if _is_flat(shape) and not isinstance(shape, str) and not is_join(shape):
        return _flat_diagram(shape, index)
    shape, networks = without_networks(shape)
    try:
        diagram = _Attempt(shape, PlainBuilder(), lambda _: 0).diagram(index)
    except OverBudget:
        diagram = _prepared(shape, index)
    return _put_back(diagram, networks, index)


def _prepared(shape: Shape, index: Index, rounds: int = 5) -> Diagram:
    """Condense first. Each round may bring new companions together."""
    if is_long_list(shape) and all(_is_flat(part) for part in parts_of(shape)):
        return _race(shape, index)  # factoring does as much for it, and sooner
    shape, modules = without_companions(shape)
    diagram = _prepared(shape, index, rounds - 1) if modules and rounds else _race(shape, index)
    return _put_back(diagram, modules, index)


def _put_back(diagram: Diagram, modules: Modules, index: Index) -> Diagram:
    if not modules:
        return diagram
    return diagram.expanded({index[name]: _flat_diagram(x, index) for name, x in modules.items()})


@waiting("Minimal sets")
def simple_routes(shape: Shape, elements: Sequence[str]) -> Diagram | None:
    """The minimal paths as a diagram of sets, where they are just a plain network's routes."""
    if not (isinstance(shape, Network) and _is_flat(shape) and len(shape.sinks) == 1):
        return None
    graph = _numbered(shape)
    if not graph.can_work or shape.is_dual or graph.failing or graph.one_way:
        return None
    index: Index = {name: i for i, name in enumerate(elements)}
    return connection.simple_routes(graph).renamed([index[part] for part in shape.parts])


def _is_flat(shape: Shape) -> bool:
    """Whether its parts are all elements, and all different."""
    parts = parts_of(shape)
    return all(isinstance(part, str) for part in parts) and len(set(parts)) == len(parts)


def _flat_diagram(shape: Gate | Network, index: Index) -> Diagram:
    return _own_diagram(shape).renamed([index[part] for part in shape.parts])


class _Attempt:
    """Compiling with the elements in depth-first order, each gate's parts sorted by `rank`."""

    def __init__(self, shape: Shape, builder: Builder, rank: Rank) -> None:
        self.builder = builder
        self.own = own = cache(_own_diagram)

        def inside(part: Shape) -> Sequence[Shape]:
            if isinstance(part, str) or is_join(part):
                return sorted(parts_of(part), key=rank)
            return [part.parts[v] for v in reversed(own(part).variables)]

        parts = list(walk(shape, inside))
        self.names = [part for part in parts if isinstance(part, str)]
        if isinstance(builder, HardBuilder | PatientBuilder) and any(map(is_long_list, parts)):
            shape = factored(shape, self.names)
            parts = list(walk(shape))
        self.shape = shape
        self.todo = [part for part in reversed(parts) if not isinstance(part, str)]
        self.done: dict[Shape, Function] = {
            name: builder.element(i) for i, name in enumerate(self.names)
        }

    def diagram(self, index: Index) -> Diagram:
        """After OverBudget, this goes on from the part at which it stopped."""
        self.builder.run(self._join_parts)
        order = [index[name] for name in self.names]
        return self.builder.diagram(self.done[self.shape]).renamed(order)

    def _join_parts(self) -> None:
        while self.todo:
            part = self.todo[-1]
            inner = [self.done.get(each, self.builder.failed) for each in part.parts]
            if isinstance(part, Gate) and is_join(part):
                self.done[part] = self.builder.join(inner, part.is_series)
            else:
                self.done[part] = self.builder.compose(self.own(part).reduced, inner)
            self.todo.pop()


@releasing
def _race(shape: Shape, index: Index) -> Diagram:
    """Either of two orders of the elements can be far the better, so try them in turns."""
    uses, boxes = count_uses(shape), dict[Shape, int]()
    for part in walk(shape):
        boxes[part] = sum(boxes[inner] for inner in parts_of(part)) or 1

    def shared_and_big_first(part: Shape) -> tuple[int, ...]:
        return -uses[part], -boxes[part]

    def small_gates_first(part: Shape) -> tuple[int, ...]:
        return isinstance(part, str), boxes[part], -uses[part]

    @cache
    def started(rank: Rank) -> tuple[HardBuilder | PatientBuilder, _Attempt]:
        builder = hard_builder(len(index))
        return builder, _Attempt(shape, builder, rank)

    budget = _TURN + len(index)
    while True:  # until one finishes, or is TooLarge
        for rank in (small_gates_first, shared_and_big_first):
            builder, attempt = started(rank)
            builder.budget = budget
            with suppress(OverBudget):
                return attempt.diagram(index)
        budget += max(_TURN, budget // 4)


def _own_diagram(shape: Gate | Network) -> Diagram:
    """The diagram of a voter or a network in terms of its own parts."""
    if isinstance(shape, Gate):
        unit = grain(shape)
        return frontier.threshold([w // unit for w in shape.weights], shape.need // unit)

    diagram = connection.diagram(_numbered(shape))
    diagram = diagram.dual if shape.is_dual else diagram
    fixed = {i: part is ALWAYS for i, part in enumerate(shape.parts) if part in (ALWAYS, NEVER)}
    return diagram.given(fixed) if fixed else diagram


def _numbered(network: Network) -> Graph:
    # Any one source will do and none fails, so together they act as one node.
    number = {node: i for i, node in enumerate(network.nodes, 1)}
    number |= dict.fromkeys(network.sources, 0)
    links = {i: (number[link.tail], number[link.head]) for i, link in enumerate(network.links)}
    one_way = {i for i, link in enumerate(network.links) if link.one_way}
    failing = {number[node]: i for i, node in enumerate(network.failing, len(links))}
    terminals = [0, *(number[sink] for sink in network.sinks)]
    return Graph(links, one_way, failing, terminals)


@waiting("Comparison")
def same_function(
    first: Diagram, first_names: Sequence[str], second: Diagram, second_names: Sequence[str]
) -> bool:
    order = [first_names[v] for v in reversed(first.variables)]
    everyone = dict.fromkeys([*order, *first_names, *second_names])

    def compare(builder: Builder) -> bool:
        element = {name: builder.element(i) for i, name in enumerate(everyone)}
        one = builder.compose(first.reduced, [element[name] for name in first_names])
        return one == builder.compose(second.reduced, [element[name] for name in second_names])

    return with_builder(len(everyone), compare)
