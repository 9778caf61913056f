"""From a shape to the engine's decision diagram."""

from collections.abc import Sequence
from functools import cache

from relkit.engine import frontier, one_way, sweep, two_way
from relkit.engine.builder import Builder
from relkit.engine.diagram import FAILED, WORKS, Diagram
from relkit.structure.shapes import (
    ALWAYS,
    NEVER,
    Gate,
    Network,
    Shape,
    grain,
    parts_of,
    walk,
)


def compile_shape(shape: Shape, elements: Sequence[str]) -> Diagram:
    """The diagram of a shape, in which variable i is `elements[i]`."""
    index = {name: i for i, name in enumerate(elements)}
    own = cache(_own_diagram)
    if not isinstance(shape, str) and not _is_join(shape):
        parts = {v: shape.parts[v] for v in own(shape).variables}
        names = {v: index[part] for v, part in parts.items() if isinstance(part, str)}
        if len(set(names.values())) == len(parts):  # different elements: nothing to combine
            return own(shape).renamed(names)

    def inside(part: Shape) -> Sequence[Shape]:
        if isinstance(part, str) or _is_join(part):
            return parts_of(part)
        return [part.parts[v] for v in reversed(own(part).variables)]

    builder, order = Builder(), list[int]()
    nodes: dict[Shape, int] = {}
    for part in walk(shape, inside):
        if isinstance(part, str):
            nodes[part] = builder.element(len(order))
            order.append(index[part])
        elif isinstance(part, Gate) and _is_join(part):
            decisive = FAILED if part.is_series else WORKS
            nodes[part] = builder.join([nodes[inner] for inner in part.parts], decisive)
        else:
            inner_nodes = [nodes.get(inner, FAILED) for inner in part.parts]
            nodes[part] = builder.compose(own(part).reduced, inner_nodes)
    return builder.diagram(nodes[shape]).renamed(order)


def _is_join(shape: Shape) -> bool:
    return isinstance(shape, Gate) and (shape.is_series or shape.is_parallel)


def _own_diagram(shape: Gate | Network) -> Diagram:
    """The diagram of a voter or a network in terms of its own parts."""
    if isinstance(shape, Gate):
        unit = grain(shape)
        return frontier.threshold([w // unit for w in shape.weights], shape.need // unit)

    route, terminals = plan(shape)
    directed = {i for i, link in enumerate(shape.links) if link.one_way}
    if route is None:
        diagram = Diagram.stack([], FAILED)
    elif directed:
        diagram = one_way.reaches(route, terminals[0], terminals[1], directed)
    else:
        diagram = two_way.connected(route, set(terminals))
    diagram = diagram.dual if shape.is_dual else diagram
    fixed = {i: part is ALWAYS for i, part in enumerate(shape.parts) if part in (ALWAYS, NEVER)}
    return diagram.given(fixed) if fixed else diagram


def plan(network: Network) -> tuple[sweep.Sweep | None, list[int]]:
    """The sweep across a network whose nodes are numbered, and its terminals, source first."""
    # Any one source will do and none fails, so together they act as one node.
    number = {node: i for i, node in enumerate(network.nodes, 1)}
    number |= dict.fromkeys(network.sources, 0)
    links = [(number[link.tail], number[link.head]) for link in network.links]
    failing = {number[node]: i for i, node in enumerate(network.failing, len(links))}
    terminals = [0, *(number[sink] for sink in network.sinks)]
    return sweep.plan(links, failing, terminals), terminals


def same_function(
    first: Diagram, first_names: Sequence[str], second: Diagram, second_names: Sequence[str]
) -> bool:
    builder = Builder()
    order = [first_names[v] for v in reversed(first.variables)]
    everyone = dict.fromkeys([*order, *first_names, *second_names])
    element = {name: builder.element(i) for i, name in enumerate(everyone)}
    one = builder.compose(first.reduced, [element[name] for name in first_names])
    return one == builder.compose(second.reduced, [element[name] for name in second_names])
