"""Fault trees in the Open-PSA model exchange format.

A tree says when the system has failed, so its gates turn round: the AND of failures is a parallel
block, and their OR a series one.
"""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NoReturn
from xml.etree.ElementTree import Element

from relkit.errors import RelkitError, check_choice, some, suggestion
from relkit.files import values
from relkit.files.model import Model
from relkit.files.values import Cell
from relkit.structure import shapes
from relkit.structure.shapes import ALWAYS, NEVER, Shape
from relkit.structure.system import System

_REFERENCES = ("gate", "basic-event", "house-event", "event")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event")
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_REMARKS = ("label", "attributes", "define-parameter")
_NOT_COHERENT = ("not", "xor", "nand", "nor", "iff", "imply", "cardinality")


def read(root: Element, lines: Mapping[Element, int], top: str | None, notes: list[str]) -> Model:
    return _Reader(root, lines).model(top, notes)


class _Reader:
    def __init__(self, root: Element, lines: Mapping[Element, int]) -> None:
        self.lines, self.defined = lines, dict[str, Element]()
        self.collect(root)
        self.gates = {n: x for n, x in self.defined.items() if x.tag == "define-gate"}
        self.shapes: dict[str, Shape] = {}
        self.events: set[str] = set()

    def fail(self, where: Element, problem: str) -> NoReturn:
        raise RelkitError(f"Line {self.lines[where]}: {problem}")

    def collect(self, container: Element) -> None:
        for child in container:
            if child.tag in _CONTAINERS:
                self.collect(child)
            elif child.tag in _DEFINITIONS:
                if not (name := child.get("name")) or name in self.defined:
                    self.fail(
                        child, f"{name!r} is defined twice." if name else "a name is missing."
                    )
                self.defined[name] = child
            elif child.tag not in _REMARKS:
                self.fail(child, f"<{child.tag}> is not supported.")

    def body(self, definition: Element) -> Element | None:
        content = [child for child in definition if child.tag not in _REMARKS]
        if len(content) > 1:
            self.fail(definition, f"{definition.get('name')!r} must hold one formula or value.")
        return content[0] if content else None

    def target(self, reference: Element) -> str:
        name = reference.get("name", "")
        short = name.rpartition(".")[2]  # a name may be led by that of its tree
        name = short if name not in self.defined and short in self.defined else name
        kind = reference.get("type", reference.tag)
        if name in self.defined and kind not in ("event", self.defined[name].tag[7:]):
            self.fail(reference, f"{name!r} is not a {kind}.")
        if not name or (name not in self.defined and kind in ("gate", "house-event")):
            self.fail(
                reference, f"the {kind} {name!r} is not defined. {suggestion(name, self.defined)}"
            )
        return name

    def model(self, top: str | None, notes: list[str]) -> Model:
        uses = {
            name: [self.target(x) for x in gate.iter() if x.tag in _REFERENCES]
            for name, gate in self.gates.items()
        }
        try:
            order = [name for name in TopologicalSorter(uses).static_order() if name in uses]
        except CycleError as error:
            self.fail(
                self.gates[error.args[1][0]], f"the gates {some(error.args[1][1:])} form a cycle."
            )
        if top is None:
            tops = sorted(uses.keys() - {name for used in uses.values() for name in used})
            if len(tops) != 1:
                several = f"It has several top gates: {some(tops)}. Choose one with top."
                raise RelkitError(several if tops else "It defines no gate.")
            top = tops[0]
        check_choice("top gate", top, uses)

        needed = {top}
        for name in reversed(order):
            needed.update(uses[name] if name in needed else ())
        for name in filter(needed.__contains__, order):
            if (formula := self.body(self.gates[name])) is None:
                self.fail(self.gates[name], f"the gate {name!r} is empty.")
            self.shapes[name] = self.shape(formula)
        if unused := sorted(self.defined.keys() - needed):
            notes.append(f"The top gate does not depend on {some(unused)}.")
        cells = [cell for name in sorted(self.events) if (cell := self.probability(name))]
        data = (
            {"unreliability": values.numbers(cells, "unreliability")}
            if cells or not self.events
            else {}
        )
        return Model(System(self.shapes[top], self.events), data, notes)

    def shape(self, formula: Element) -> Shape:
        """The structure that works while the formula is false."""
        if formula.tag in _REFERENCES:
            if (name := self.target(formula)) in self.gates:
                return self.shapes[name]
            if name not in self.defined or self.defined[name].tag == "define-basic-event":
                self.events.add(name)
                return name
            return (
                ALWAYS if (value := self.body(self.defined[name])) is None else self.constant(value)
            )
        if formula.tag == "constant":
            return self.constant(formula)
        if formula.tag in _NOT_COHERENT:
            self.fail(
                formula, f"<{formula.tag}> is a non-coherent gate: a repair could fail the system."
            )
        if formula.tag not in ("and", "or", "atleast"):
            self.fail(formula, f"<{formula.tag}> is not supported in a gate.")
        parts = [self.shape(child) for child in formula]
        typed = formula.get("min", "")
        least = int(typed) if typed.isdecimal() and len(typed) < 9 else 0
        failures = {"and": len(parts), "or": 1}.get(formula.tag, least)
        if not 1 <= failures <= len(parts):
            self.fail(
                formula,
                f"<{formula.tag}> has {len(parts)} inputs"
                + f" and min={typed!r}." * (formula.tag == "atleast"),
            )
        return shapes.vote(len(parts) - failures + 1, parts, flatten=False)

    def constant(self, value: Element) -> Shape:
        word = value.get("value", "").lower()
        if value.tag not in ("constant", "bool") or word not in ("true", "false", "1", "0"):
            self.fail(value, 'this must be <constant value="true"/> or "false".')
        return NEVER if word in ("true", "1") else ALWAYS

    def probability(self, name: str) -> Cell | None:
        if name not in self.defined or (value := self.body(self.defined[name])) is None:
            return None
        if value.tag not in ("float", "int"):
            self.fail(
                value, f"the expression <{value.tag}> of {name!r} is not evaluated; use <float>."
            )
        return Cell(name, value.get("value", ""), f"Line {self.lines[value]}")
