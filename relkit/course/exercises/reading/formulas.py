"""A typed formula's value, and its typeset form."""

import re
from collections.abc import Callable, Iterator, Mapping
from math import prod
from typing import Any

import numpy as np

from relkit.course.exercises.reading.parsing import Node, trees
from relkit.messages import local_digits
from relkit.working.terms import Term, product, total, written
from relkit.working.text import in_math
from relkit.working.typeset import latex_number

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "ln": np.log,
    "log₂": np.log2,
    "log₁₀": np.log10,
    "sqrt": np.sqrt,
}
Names = Mapping[str, Any]  # each a number, an array, or a Term that has its own way to be written


def read_formula(text: str, names: Names) -> Term:
    """The likeliest reading of a formula such as "2R^2 + 2R³" or "1 - 0,02"."""
    return typeset(next(trees(text, names)), names)


def value_of(tree: Node, names: Names) -> Any:
    with np.errstate(all="ignore"):
        return _value(tree, names)


def _value(tree: Node, names: Names) -> Any:
    if tree.kind != "name":
        return applied(tree, [_value(part, names) for part in tree.parts])
    given = names[tree.text]
    return np.asarray(given.value if isinstance(given, Term) else given, float)[()]


def applied(node: Node, parts: list[Any]) -> Any:
    """The value of anything but a name, from those of its parts."""
    match node.kind:
        case "number":
            return np.float64(node.text)
        case "e":
            return np.float64(np.e)
        case "function":
            return _FUNCTIONS[node.text](*parts)
        case "%":
            return parts[0] / 100
        case "+":
            return sum(x if sign == "+" else -x for x, sign in zip(parts, node.text, strict=True))
        case "*":
            return prod(parts)
        case "/":
            return parts[0] / parts[1]
    return parts[0] ** parts[1]


def typeset(tree: Node, names: Names) -> Term:
    with np.errstate(all="ignore"):
        return _typeset(tree, names)


def _typeset(tree: Node, names: Names) -> Term:
    parts = [_typeset(part, names) for part in tree.parts]
    match tree.kind:
        case "number":
            return literal(tree.text)
        case "name" if isinstance(names[tree.text], Term):
            return names[tree.text]
        case "name":
            is_letter = re.fullmatch("[A-Za-z]", tree.text)
            latex = tree.text if is_letter else in_math(tree.text)
            return written(latex, tree.text, _value(tree, names))
        case "e":
            return written("e", "e", np.float64(np.e))
        case "function":
            head = in_math(tree.text).replace("₂}", "}_2").replace("₁₀}", "}_{10}")
            latex, text = rf"{head}\left({parts[0].latex}\right)", f"{tree.text}({parts[0].text})"
            return written(latex, text, _FUNCTIONS[tree.text](parts[0].value))
        case "%":
            return written(parts[0].latex + r"\%", parts[0].text + "%", parts[0].value / 100)
        case "+":
            return total(parts, [1 if sign == "+" else -1 for sign in tree.text])
        case "*":
            return product(parts)
        case "/":
            return parts[0] / parts[1]
    return parts[0] ** parts[1]


def literal(digits: str) -> Term:
    """A number with all the digits that were typed."""
    mantissa, _, power = digits.partition("e")
    text = local_digits(mantissa)
    shown = written(latex_number(text), text, np.float64(digits))
    if not power:
        return shown
    both = shown * written("10", "10") ** written(power, power)
    return Term(shown.value, both.pieces, both.binding)


def with_a_sign_turned(tree: Node) -> Iterator[Node]:
    """The same formula with one + or − the other way, wherever it stands."""
    for i, part in enumerate(tree.parts):
        if tree.kind == "+":
            other = "-" if tree.text[i] == "+" else "+"
            yield tree._replace(text=tree.text[:i] + other + tree.text[i + 1 :])
        for turned in with_a_sign_turned(part):
            yield tree._replace(parts=(*tree.parts[:i], turned, *tree.parts[i + 1 :]))
