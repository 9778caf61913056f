"""A typed formula's value, and its typeset form."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from math import prod
from typing import Any

import numpy as np

from relkit.course.exercises.reading.functions import BRACKETED
from relkit.course.exercises.reading.parsing import Node, trees
from relkit.messages import local_digits
from relkit.working.terms import Term, led, named, product, term, total, written
from relkit.working.text import in_math, list_sign, superscript
from relkit.working.typeset import latex_number

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "ln": np.log,
    "log₂": np.log2,
    "log₁₀": np.log10,
    "sqrt": np.sqrt,
    **BRACKETED,
}
_PRODUCT = (written("a", "a", 1) * written("b", "b", 1)).binding
_GREEK = "alpha|beta|gamma|delta|eta|theta|lambda|mu|rho|sigma|tau"
GREEK = dict(zip(_GREEK.split("|"), "αβγδηθλμρστ", strict=True))
_IN_PLAIN = {"Phi": "Φ", "Phi_inv": "Φ⁻¹", "chi2": "χ²", "gamma": "Γ"}
Names = Mapping[str, Any]  # each a number, an array, or a Term that has its own way to be written


def read_formula(text: str, names: Names) -> Term:
    """The likeliest reading of a formula such as "2R^2 + 2R³" or "1 - 0,02"."""
    return typeset(next(trees(text, names)), names)


def value_of(tree: Node, names: Names) -> Any:
    with np.errstate(all="ignore"):
        return _value(tree, names)


def _value(tree: Node, names: Names) -> Any:
    if tree.kind == "call":
        return names[tree.text](_value(tree.parts[0], names))
    if tree.kind != "name":
        return applied(tree, [_value(part, names) for part in tree.parts])
    given = names[tree.text]
    return np.asarray(given.value if isinstance(given, Term) else given, float)[()]


def applied(node: Node, parts: list[Any]) -> Any:
    """The value of anything but a name, from those of its parts."""
    match node.kind:
        case "number" | "value":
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
    if tree.kind in ("*", "/") and (unsigned := _without_minus(tree)):
        return total([_typeset(unsigned, names)], [-1])
    if tree.kind == "*" and _is_spelt_out(tree):
        return _dotted(tree, names)
    parts = [_typeset(part, names) for part in tree.parts]
    match tree.kind:
        case "number":
            return literal(tree.text)
        case "name" if isinstance(names[tree.text], Term):
            return names[tree.text]
        case "name":
            return name_term(tree.text, _value(tree, names))
        case "value":  # a datum has all its digits
            value = np.float64(tree.text)
            return term(value, 10 if float(f"{value:.10g}") == value else 7)
        case "call":
            latex = rf"{name_term(tree.text).latex}\left({parts[0].latex}\right)"
            return written(latex, f"{tree.text}({parts[0].text})", np.float64("nan"))
        case "function" if tree.text in BRACKETED:
            return _bracketed(tree.text, parts)
        case "e":
            return written("e", "e", np.float64(np.e))
        case "function":
            head = in_math(tree.text).replace("₂}", "}_2").replace("₁₀}", "}_{10}")
            latex, text = rf"{head}\left({parts[0].latex}\right)", f"{tree.text}({parts[0].text})"
            latex = rf"\sqrt{{{parts[0].latex}}}" if tree.text == "sqrt" else latex
            return written(latex, text, _FUNCTIONS[tree.text](parts[0].value))
        case "%":
            return written(parts[0].latex + r"\%", parts[0].text + "%", parts[0].value / 100)
        case "+":
            return total(parts, [1 if sign == "+" else -1 for sign in tree.text])
        case "*":
            return product(parts)
        case "/":
            return parts[0] / parts[1]
    return _raised(*parts)


def _raised(base: Term, power: Term) -> Term:
    """A negative whole power is raised in plain text, as a positive one is."""
    whole = base**power
    if not re.fullmatch(r"−\d+", power.text):
        return whole
    *first, last = whole.pieces
    text = last.text.removesuffix(f"^({power.text})") + superscript(power.text.replace("−", "-"))
    return replace(whole, pieces=(*first, last._replace(text=text))) if whole is not base else base


def _without_minus(tree: Node) -> Node | None:
    """The sign before a product's or a fraction's first part is that of the whole."""
    if tree[:2] == ("+", "-"):
        return tree.parts[0]
    if tree.kind in ("*", "/") and (first := _without_minus(tree.parts[0])):
        return tree._replace(parts=(first, *tree.parts[1:]))
    return None


def name_term(name: str, value: Any = 0) -> Term:
    head, mark, below = name.partition("_")
    spelt = next((word for word, sign in GREEK.items() if sign == head), head) + mark + below
    if re.fullmatch(rf"(?:{_GREEK})(?:_[A-Za-z0-9]+)?|[A-Za-z]_[A-Za-z0-9]+", spelt):
        return written(named(spelt).latex + " ", GREEK.get(head, head) + mark + below, value)
    return written(name if re.fullmatch("[A-Za-z]", name) else in_math(name), name, value)


def _bracketed(name: str, parts: list[Term]) -> Term:
    function, sign = BRACKETED[name], list_sign()
    latex, *after = function.latex.split("#")
    inner = [x.latex for x in parts] if len(after) > 1 else [sign.join(x.latex for x in parts)]
    latex += "".join(x + y for x, y in zip(inner, after, strict=True))
    text = f"{_IN_PLAIN.get(name, name)}({sign.join(x.text for x in parts)})"
    return written(latex, text, function(*(x.value for x in parts)))


def _is_spelt_out(tree: Node) -> bool:
    """Whether it has a word for a name, or numbers that were put in."""
    return any(
        x.kind == "value" or (x.kind in ("name", "call") and re.match(r"[^\W\d_]{3}", x.text))
        for x in tree.walk()
    )


def _dotted(tree: Node, names: Names) -> Term:
    """A product with every dot, since rate·time without one would read as a single word."""
    factors = [_typeset(part, names).bound(_PRODUCT) for part in tree.parts]
    pieces = (piece for each in factors[1:] for piece in led(r" \cdot ", "·", each.pieces))
    return Term(prod(x.value for x in factors), (*factors[0].pieces, *pieces), _PRODUCT)


def literal(digits: str) -> Term:
    """A number with all the digits that were typed."""
    mantissa, _, power = digits.partition("e")
    text = local_digits(mantissa)
    shown = written(latex_number(text), text, np.float64(digits))
    if not power:
        return shown
    power = str(int(power))
    both = shown * written(f"10^{{{power}}}", "10" + superscript(power))
    return Term(shown.value, both.pieces, both.binding)


def with_a_sign_turned(tree: Node) -> Iterator[Node]:
    """The same formula with one + or − the other way, wherever it stands."""
    for i, part in enumerate(tree.parts):
        if tree.kind == "+":
            other = "-" if tree.text[i] == "+" else "+"
            yield tree._replace(text=tree.text[:i] + other + tree.text[i + 1 :])
        for turned in with_a_sign_turned(part):
            yield tree._replace(parts=(*tree.parts[:i], turned, *tree.parts[i + 1 :]))
