"""A lecturer's formula in format 2: its tree, and that tree with a student's numbers put in."""

import re
from collections.abc import Collection, Mapping
from itertools import islice
from math import prod
from typing import Any, NamedTuple

import numpy as np
import sympy

from relkit.course.exercises.questions.own import FUNCTIONS, check_length, names_in
from relkit.course.exercises.reading.formulas import value_of
from relkit.course.exercises.reading.functions import BRACKETED
from relkit.course.exercises.reading.parsing import Node, trees
from relkit.errors import RelkitError
from relkit.messages import say

_MOST_PARTS = 300
_IN_SYMPY = {"exp": sympy.exp, "ln": sympy.log, "sqrt": sympy.sqrt}


class Curve(NamedTuple):
    """An earlier answer that is a formula, with the student's numbers in it."""

    tree: Node
    variable: str


# Each name's tree or Curve; or, in place of a Curve, the student's own wrong function.
Scope = Mapping[str, Any]


def tree_of(formula: str, earlier: Collection[str], data: Collection[str]) -> Node:
    """`earlier` answers may be called, as in survival(time)."""
    check_length(formula)
    called = re.findall(r"([^\W\d]\w*)\s*\(", formula)
    for name in called:
        if name in BRACKETED and name in (*data, *earlier):
            raise RelkitError(
                say(
                    "{name!r} is both a function and a name of yours. Choose another name.",
                    name=name,
                )
            )
    names = [name for name in names_in(formula) if not (name in BRACKETED and name in called)]
    for name in called:
        if name in names and name not in (*data, *earlier):
            raise RelkitError(
                say(
                    "{name!r} is not a function. For a product, write *. The functions are: "
                    "{functions}.",
                    name=name,
                    functions=", ".join([*FUNCTIONS[:-1], *BRACKETED]),
                )
            )
    is_stray = "," in formula and not any(
        x in BRACKETED and BRACKETED[x].takes != 1 for x in called
    )
    if is_stray or re.search(r"[0-9]\s+[0-9]", formula):
        raise RelkitError(say("Write a number with a decimal point, and without commas or spaces."))
    return next(trees(formula.replace(",", ";"), names, earlier))


def names_of(tree: Node) -> list[str]:
    return list(dict.fromkeys(x.text for x in tree.walk() if x.kind in ("name", "call")))


def as_node(value: float) -> Node:
    return Node("value", repr(float(value)))


def put_in(tree: Node, scope: Scope, variable: str = "") -> Node:
    """With no name left in it but the variable."""
    if tree.kind == "name" and tree.text != variable:
        if isinstance(known := scope[tree.text], Node):
            return known
        if not variable:
            raise RelkitError(
                say("{name!r} is a formula. Say where to take it, as in {name}(1).", name=tree.text)
            )
        tree = Node("call", tree.text, (Node("name", variable),))
    tree = tree._replace(parts=tuple(put_in(part, scope, variable) for part in tree.parts))
    if tree.kind == "call" and isinstance(known := scope[tree.text], Curve):
        tree = put_in(known.tree, {known.variable: tree.parts[0]})
    elif tree.kind == "call" and isinstance(known, Node):
        raise RelkitError(
            say("{name!r} is a number, and not a formula. For a product, write *.", name=tree.text)
        )
    if next(islice(tree.walk(), _MOST_PARTS, None), None):
        raise RelkitError(
            say("Written out in full, the formula has over {most} parts.", most=_MOST_PARTS)
        )
    return tree


def has_variable(tree: Node) -> bool:
    return any(node.kind == "name" for node in tree.walk())


def in_sympy(tree: Node) -> Any:
    """Of a tree with the numbers put in. All are floats, so that no power can grow for ever."""
    if not has_variable(tree):
        value = float(value_of(tree, {}))
        return sympy.Integer(int(value)) if value in (-1, 0, 1) else sympy.Float(value)
    parts = [in_sympy(part) for part in tree.parts]
    match tree.kind:
        case "name":
            return sympy.Symbol(tree.text, real=True)
        case "function":
            return (_IN_SYMPY.get(tree.text) or sympy.Function(tree.text))(*parts)
        case "+":
            return sum(x if sign == "+" else -x for x, sign in zip(parts, tree.text, strict=True))
        case "*":
            return prod(parts)
        case "/":
            return parts[0] / parts[1]
    if tree.parts[0].kind == "e":
        return sympy.exp(parts[1])
    is_whole = parts[1].is_Float and abs(parts[1]) < 100 and float(parts[1]) % 1 == 0
    return parts[0] ** (int(parts[1]) if is_whole else parts[1])


def points_for(curve: Curve, data: Collection[float], ends: Collection[float] = ()) -> np.ndarray:
    """Where to compare formulas: within the `ends`, or else where this one changes a few times."""
    shares = np.array([0.07, 0.19, 0.37, 0.53, 0.71, 0.93])
    if ends:
        return _rounded(min(ends) + (max(ends) - min(ends)) * shares, 4)

    def demerit(points: np.ndarray) -> tuple[int, int]:
        values = value_of(curve.tree, {curve.variable: points}) + 0 * points
        with np.errstate(all="ignore"):
            change = np.log(np.ptp(np.log(abs(values))) / 1.5 + 1e-9)
        is_odd = ~np.isfinite(values) | (np.sign(values) != np.sign(values[0]))
        return int(is_odd.sum()), round(abs(change)) if np.isfinite(change) else 99

    sizes = sorted({x for each in data if each for x in (abs(each), 1 / abs(each))}, reverse=True)
    sizes = [1, *sizes] if curve.variable in ("R", "p", "q") else [*sizes, 1]
    sizes += [10.0**power for power in range(-9, 13)]
    return min((_rounded(size * shares, 2) for size in sizes), key=demerit)


def _rounded(points: np.ndarray, digits: int) -> np.ndarray:
    return np.array([float(f"{x:.{digits}g}") for x in points])
