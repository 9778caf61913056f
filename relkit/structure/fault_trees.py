"""Fault trees: named gates over basic events, which are the failures of elements."""

from collections.abc import Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import count

from relkit.errors import RelkitError, some
from relkit.messages import say
from relkit.structure import data, shapes
from relkit.structure.gate_words import read_gate
from relkit.structure.shapes import ALWAYS, NEVER, Gate, Shape
from relkit.structure.system import System, inside


def fault_tree(gates: Mapping[str, str]) -> System:
    """The system of a fault tree, given as gates in words: `and`, `or`, `2 of (A, B, C)`.

    Every name is a failure. One that is not a gate is a basic event, and so an element.
    The top event is the gate that no other gate uses.

    `and` binds tighter than `or`, brackets group, and `2 of (…)` means that two have failed. A name
    may have spaces; put it in double quotes if it has brackets, commas, `and` or `or`, or starts
    with `not`. Cycles, several tops and negation are refused.

    >>> rk.fault_tree({"No water": "Main valve or Pumps", "Pumps": "P1 and P2"}).minimal_cuts()
    {Main valve}, {P1, P2}
    """
    if not isinstance(gates, Mapping) or not gates:
        raise RelkitError(
            say('A fault tree is a dict of gates, such as {"T": "V or (P1 and P2)"}.')
        )
    read: dict[str, Shape] = {}
    for key, words in gates.items():
        name = " ".join(data.name_of(key).split())
        if name in read:
            raise RelkitError(say("There are two gates named {name!r}.", name=name))
        read[name] = read_gate(name, words)
    uses = {name: [x for x in shapes.names_in(read[name]) if x in read] for name in read}
    made: dict[str, Shape] = {}
    for name in _inputs_first(uses):
        made[name] = _with_gates(shapes.named(read[name], name), made)
    return System(made[_top(uses)])


def named_gate(name: str, failures_needed: int, parts: Sequence[Shape], label: str = "") -> Shape:
    """The gate that fails when so many of its parts have: 1 is OR, and all of them is AND.

    It is a constant if its constant parts settle it. An empty name makes a nameless gate.
    """
    need = len(parts) - failures_needed + 1
    return shapes.gate(parts, [1] * len(parts), need, flatten=False, name=name, label=label)


def _with_gates(shape: Shape, made: Mapping[str, Shape]) -> Shape:
    def rule(part: Shape, parts: list[Shape]) -> Shape:
        return made.get(part, part) if isinstance(part, str) else shapes.rebuilt(part, parts)

    return shapes.fold(shape, rule)


def _inputs_first(uses: Mapping[str, list[str]]) -> list[str]:
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        cycle = " → ".join(reversed(error.args[1]))
        raise RelkitError(
            say("A gate cannot be its own cause, but these form a cycle: {cycle}.", cycle=cycle)
        ) from None


def _top(uses: Mapping[str, list[str]]) -> str:
    used = {name for inputs in uses.values() for name in inputs}
    tops = [name for name in uses if name not in used]
    if len(tops) > 1:
        raise RelkitError(
            say(
                "A fault tree has one top event, but no gate uses any of these: {tops}. Check "
                "their spelling where they are used, or join them under one gate.",
                tops=some(tops),
            )
        )
    return tops[0]


def failures_needed(gate: Gate) -> int:
    """How many of a vote's parts must fail for it to fail."""
    return len(gate.parts) - int(gate.need) + 1


def as_votes(shape: Shape) -> Shape:
    """The shape in AND, OR and votes alone: networks and capacities become their minimal cuts."""

    def rule(part: Shape, parts: list[Shape]) -> Shape:
        if isinstance(part, str) or (isinstance(part, Gate) and part.is_vote):
            return shapes.rebuilt(part, parts)
        keys = {x: x if x in (ALWAYS, NEVER) else str(i) for i, x in enumerate(parts)}
        inputs = {key: x for x, key in keys.items()}
        alone = System(shapes.rebuilt(part, [keys[x] for x in parts]))
        cuts = [sorted(cut, key=int) for cut in inside(alone).to_work_on("cuts")]
        closed = [shapes.vote(1, [inputs[key] for key in cut], flatten=False) for cut in cuts]
        return named_gate(shapes.gate_name(part), 1, closed)

    return shapes.fold(shape, rule)


def gate_names(shape: Shape) -> dict[Gate, str]:
    """A name for each gate, the top first. Those that have none are G1, G2 and so on."""
    parts = list(shapes.walk(shape, lambda part: shapes.parts_of(part)[::-1]))[::-1]
    taken = {part if isinstance(part, str) else shapes.gate_name(part) for part in parts}
    fresh = (name for i in count(1) if (name := f"G{i}") not in taken)
    return {x: x.name or next(fresh) for x in parts if isinstance(x, Gate) and x.parts}


def failed_parts(votes: Shape, down: Collection[str]) -> set[Shape]:
    """The basic events that are `down`, and every gate to which their failure climbs."""
    failed: set[Shape] = set(down)
    for part in shapes.walk(votes):
        if isinstance(part, Gate) and sum(x not in failed for x in part.parts) < part.need:
            failed.add(part)
    return failed
