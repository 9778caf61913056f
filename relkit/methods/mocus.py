"""MOCUS: the top event expanded gate by gate, down to the minimal cuts."""

from itertools import count

from relkit.errors import limits, some
from relkit.messages import phrase, say, say_as
from relkit.progress import waiting
from relkit.structure.inside import Sets
from relkit.structure.shapes import ALWAYS, NEVER, Gate, Shape, parts_of, rebuilt, walk
from relkit.structure.system import System, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.table import Table
from relkit.working.text import braces

Row = tuple[Shape, ...]  # events and gates that together cause the top event
_INSTEAD = phrase("system.minimal_cuts() finds the same cuts without the working.")


@waiting("Working")
def mocus(system: System) -> Derivation:
    """The minimal cuts from the top down: an AND gate lengthens a row, an OR gate adds rows.

    Gates without names are called G1, G2, …, and a network is one gate.

    >>> rk.mocus(rk.parse("(A & B) | (A & C)")).value
    {A}, {B, C}
    """
    inside(system).to_work_on("cuts")  # too many are refused before any row is written
    top = inside(system).shape
    # Each gate comes after all that use it, so it is expanded only once.
    parts = list(walk(top, lambda part: parts_of(part)[::-1]))[::-1]
    gates = [part for part in parts if parts_of(part)]
    names = _names(gates, system.elements)

    rows: list[Row] = [] if top is ALWAYS else [()] if top is NEVER else [(top,)]
    steps, written = [], 0
    for gate in gates:
        if not (holding := sum(gate in row for row in rows)):
            continue
        ways = _ways(gate)
        size = len(rows) + holding * (len(ways) - 1)
        written += size
        limits.check("worked_sets", size, say("A step of MOCUS has too many rows"), say(_INSTEAD))
        limits.check("rows", written, say("MOCUS has too many rows in all"), say(_INSTEAD))
        expanded = [new for row in rows for new in _replaced(row, gate, ways)]
        rows, table = _absorbed(expanded, names)
        steps.append(Step(_rule(gate, names), table))

    cuts = Sets([names[event] for event in row] for row in rows)
    ending = say(
        "Only basic events are left, and no row holds another. These are the minimal cuts."
    )
    table = Table(
        [say("Minimal cut"), say_as("of a cut", "Order")], [(braces(cut), len(cut)) for cut in cuts]
    )
    steps.append(Step(ending, table) if cuts else Step(say("The top event cannot occur.")))
    return Derivation(say("Minimal cuts by MOCUS"), tuple(steps), cuts)


def _names(gates: list[Shape], events: tuple[str, ...]) -> dict[Shape, str]:
    """A different name for everything in a row. A gate with none of its own is numbered."""
    names: dict[Shape, str] = {event: event for event in events}
    taken = set(events)
    for gate in gates:
        if isinstance(gate, Gate) and gate.name and gate.name not in taken:
            names[gate] = gate.name
            taken.add(gate.name)
    spare = (f"G{i}" for i in count(1) if f"G{i}" not in taken)
    return names | {gate: next(spare) for gate in gates if gate not in names}


def _ways(gate: Shape) -> list[Row]:
    """The least sets of a gate's own inputs that make it occur."""
    parts = parts_of(gate)
    # Failures are the other way round: a series is an OR gate, and a parallel an AND gate.
    if isinstance(gate, Gate) and gate.is_series:
        return [(part,) for part in parts]
    if isinstance(gate, Gate) and gate.is_parallel:
        return [tuple(parts)]
    numbered = [part if part in (ALWAYS, NEVER) else str(i) for i, part in enumerate(parts)]
    cuts = inside(System(rebuilt(gate, numbered))).to_work_on("cuts")
    return [tuple(parts[i] for i in sorted(map(int, cut))) for cut in cuts]


def _replaced(row: Row, gate: Shape, ways: list[Row]) -> list[Row]:
    if gate not in row:
        return [row]
    i = row.index(gate)
    return [(*row[:i], *way, *row[i + 1 :]) for way in ways]


def _absorbed(rows: list[Row], names: dict[Shape, str]) -> tuple[list[Row], Table]:
    """The rows that hold no other, and a table of all the rows that says why the rest go."""
    sets = [frozenset(row) for row in rows]
    kept: list[int] = []
    remarks = [""] * len(rows)
    for i in sorted(range(len(rows)), key=lambda i: len(sets[i])):
        if (smaller := next((j for j in kept if sets[j] <= sets[i]), None)) is not None:
            remarks[i] = say("absorbed by row {row}", row=smaller + 1)
            continue
        kept.append(i)
        if len(sets[i]) < len(rows[i]):
            remarks[i] = say("a repeat counts once")
    cells = [(i + 1, ", ".join(map(names.__getitem__, row))) for i, row in enumerate(rows)]
    table = Table([say("Row"), say("Events")], cells)
    if any(remarks):
        noted = [(*row, remark) for row, remark in zip(cells, remarks, strict=True)]
        table = Table([say("Row"), say("Events"), say("Remark")], noted)
    return [tuple(dict.fromkeys(rows[i])) for i in sorted(kept)], table


def _rule(gate: Shape, names: dict[Shape, str]) -> str:
    name, inputs = names[gate], some(names[part] for part in parts_of(gate) if part in names)
    if not (isinstance(gate, Gate) and gate.is_vote):
        return say(
            "{name} depends on {inputs}. Each minimal cut of these gets a row of its own.",
            name=name,
            inputs=inputs,
        )
    if gate.is_series:
        return say(
            "{name} is an OR gate. Each of its inputs gets a row of its own: {inputs}.",
            name=name,
            inputs=inputs,
        )
    if gate.is_parallel:
        return say(
            "{name} is an AND gate. Its inputs take its place in the same row: {inputs}.",
            name=name,
            inputs=inputs,
        )
    failures = len(gate.parts) - gate.need + 1
    return say(
        "{name} occurs when any {failures} of {inputs} do. Each choice gets a row of its own.",
        name=name,
        failures=failures,
        inputs=inputs,
    )
