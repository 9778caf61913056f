"""Gates that can negate, such as <not>. House events and constants may leave them coherent."""

from collections.abc import Callable, Sequence
from xml.etree.ElementTree import Element

from relkit.files.open_psa.names import Document
from relkit.messages import say, say_count
from relkit.structure.fault_trees import named_gate
from relkit.structure.shapes import ALWAYS, NEVER, Shape

NEGATING = ("not", "xor", "nand", "nor", "iff", "imply", "cardinality")
_INPUTS = {"not": 1, "imply": 2, "iff": 2}


def coherent(
    document: Document, formula: Element, parts: Sequence[Shape], name: str, label: str
) -> Shape:
    """The plain gate that it comes to. An input that is true has failed, so it is NEVER."""
    tag = formula.tag
    if not parts:
        document.fail(formula, say("<{tag}> has 0 inputs.", tag=tag))
    if len(parts) != _INPUTS.get(tag, len(parts)):
        problem = say_count(
            "<{tag}> has {count} argument, but is read with {counts}.",
            "<{tag}> has {count} arguments, but is read with {counts}.",
            len(parts),
            tag=tag,
            counts=_INPUTS[tag],
        )
        document.fail(formula, problem)
    if tag == "imply":
        if parts[0] is ALWAYS or parts[1] is NEVER:
            return NEVER
        if parts[0] is NEVER:
            return named_gate(name, 1, parts[1:], label)
    else:
        free = [part for part in parts if part not in (ALWAYS, NEVER)]
        occurs, true = _rule(document, formula, len(parts)), parts.count(NEVER)
        outcomes = [occurs(true + failed) for failed in range(len(free) + 1)]
        if len(set(outcomes)) == 1:
            return NEVER if outcomes[0] else ALWAYS
        if outcomes == sorted(outcomes):
            return named_gate(name, outcomes.index(True), free, label)
    document.fail(
        formula, say("<{tag}> is a non-coherent gate: a repair could fail the system.", tag=tag)
    )


def _rule(document: Document, formula: Element, inputs: int) -> Callable[[int], bool]:
    """Whether the gate occurs, by the number of its inputs that do."""
    if formula.tag == "cardinality":
        bounds = [formula.get(key, "") for key in ("min", "max")]
        if not all(each.isdecimal() and len(each) < 9 for each in bounds):
            document.fail(formula, say("<cardinality> needs whole numbers as its min and max."))
        return lambda true: int(bounds[0]) <= true <= int(bounds[1])
    rules: dict[str, Callable[[int], bool]] = {
        "not": lambda true: true == 0,
        "nor": lambda true: true == 0,
        "nand": lambda true: true < inputs,
        "xor": lambda true: true % 2 == 1,
        "iff": lambda true: true != 1,
    }
    return rules[formula.tag]
