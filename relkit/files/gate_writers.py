"""A system of gates in the notation, or as an Open-PSA fault tree."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import count
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from relkit.errors import RelkitError, limits
from relkit.files import aliases
from relkit.files.flattening import gates_alone
from relkit.files.notation_file import TITLE
from relkit.files.open_psa.fault_trees import EXACT_NAME
from relkit.messages import say
from relkit.structure.shapes import ALWAYS, NEVER, Gate, Shape, fold, grain, unnamed, walk
from relkit.structure.system import System
from relkit.structure.writing import amount, quoted


def notation(system: System, p: Mapping[str, float]) -> bytes:
    written = aliases.choose(system.elements, _in_notation)

    def rule(part: Shape, inner: list[str]) -> str:
        if not isinstance(part, Gate):
            return quoted(written[str(part)])
        if not part.parts:
            raise RelkitError(say("The notation has no sign for what always works or never does."))
        size = sum(map(len, inner))
        limits.check("file_bytes", size, say("Its text is too long"), say("Save it as .xml."))
        return _gate(part, inner)

    shape = unnamed(gates_alone(system, capacities=True))
    lines = [TITLE, *aliases.comments(written), fold(shape, rule)]
    if p:
        lines += ["", "reliability:", *(f"{quoted(written[name])} = {p[name]!r}" for name in p)]
    return "\n".join([*lines, ""]).encode()


def _in_notation(name: str) -> str:
    """Neither the sign for all other elements, nor quotation marks alone."""
    alias = aliases.tidy(name[:100])
    return alias if alias.strip('*"“”„ ') else f"named {alias}"


def _gate(gate: Gate, inner: list[str]) -> str:
    if gate.is_series or gate.is_parallel:
        loose = [isinstance(x, Gate) and (x.is_series or x.is_parallel) for x in gate.parts]
        inner = [f"({text})" if wrap else text for text, wrap in zip(inner, loose, strict=True)]
        return (" & " if gate.is_series else " | ").join(inner)
    numbers = [gate.need, *gate.weights]
    if any(Fraction(amount(number)) != number for number in numbers):  # such as 1/3
        numbers = [Fraction(number) / grain(gate) for number in numbers]
    need, *weights = map(amount, numbers)
    if not gate.is_vote:
        inner = [f"{text}: {weight}" for text, weight in zip(inner, weights, strict=True)]
    return f"{need} of ({', '.join(inner)})"


def open_psa(system: System, p: Mapping[str, float]) -> bytes:
    """Events are failures, so a series is an OR, and a parallel block an AND."""
    top = gates_alone(system, capacities=False)
    written = aliases.choose(system.elements, _identifier)
    taken = set(written.values())
    fresh = (name for number in count(1) if (name := f"G{number}") not in taken)
    root = Element("opsa-mef")
    tree = SubElement(root, "define-fault-tree", name="System")
    gates = [part for part in walk(top) if isinstance(part, Gate)][::-1]
    names: dict[Shape, str] = {}
    for gate in sorted(gates, key=lambda gate: not gate.name):
        name = _identifier(gate.name) if gate.name else next(fresh)
        names[gate] = next(fresh) if name in taken else name
        taken.add(names[gate])

    def refer(formula: Element, part: Shape) -> None:
        if isinstance(part, str):
            SubElement(formula, "basic-event", name=written[part])
        else:
            SubElement(formula, "gate" if part.parts else "house-event", name=names[part])

    def passing(part: Shape) -> str:
        refer(SubElement(tree, "define-gate", name=(name := next(fresh))), part)
        return name

    if isinstance(top, str) or top in (ALWAYS, NEVER):
        passing(top)
    for gate in gates:
        if not gate.parts:
            event = SubElement(tree, "define-house-event", name=names[gate])
            SubElement(event, "constant", value="true" if gate is NEVER else "false")
            continue
        definition = SubElement(tree, "define-gate", name=names[gate])
        _describe(definition, gate.name or names[gate], gate.label)
        if len(gate.parts) == 1:
            refer(definition, gate.parts[0])
            continue
        tag = "or" if gate.is_series else "and" if gate.is_parallel else "atleast"
        least = {"min": str(len(gate.parts) - gate.need + 1)} if tag == "atleast" else {}
        formula = SubElement(definition, tag, least)
        seen = set()
        for part in gate.parts:
            if part in seen:  # other programs refuse an input that comes twice
                SubElement(formula, "gate", name=passing(part))
            else:
                refer(formula, part)
            seen.add(part)
    for name, alias in written.items():
        event = SubElement(tree, "define-basic-event", name=alias)
        _describe(event, name, name if alias != name else "")
        if p:
            SubElement(event, "float", value=f"{1 - Decimal(repr(p[name])):f}")
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True) + b"\n"


def _describe(definition: Element, name: str, label: str) -> None:
    """Add the label, and the exact name if it is written as another."""
    if label:
        SubElement(definition, "label").text = aliases.tidy(label)
    if name != definition.get("name"):
        exact = {"name": EXACT_NAME, "value": aliases.spelt(name)}
        SubElement(SubElement(definition, "attributes"), "attribute", exact)


def _identifier(name: str) -> str:
    """Open-PSA's names begin with a letter, and have no spaces or signs."""
    word = re.sub("[^A-Za-z0-9_ĄąĆćĘęŁłŃńÓóŚśŹźŻż]+", "_", name)
    return f"E{word}" if word[0].isdigit() else word
