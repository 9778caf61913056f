"""Arithmetic that serves floats, arrays and sympy alike."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy

Value = Any  # a float, a numpy array or a sympy expression


def ratio(top: Value, bottom: Value) -> Value:
    """A quotient in which something positive over nothing is infinite."""
    if isinstance(top, sympy.Basic | int) and isinstance(bottom, sympy.Basic | int):
        return sympy.oo * top if bottom == 0 else sympy.S.One * top / bottom
    if isinstance(top, sympy.Basic) or isinstance(bottom, sympy.Basic):
        return top / bottom
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = np.divide(top, bottom)
    return quotient if np.ndim(quotient) else float(quotient)


def add(values: Iterable[Value]) -> Value:
    """The sum of values of any kind; sympy's is taken in one go, as one by one is quadratic."""
    values = list(values)
    return sympy.Add(*values) if any(isinstance(v, sympy.Basic) for v in values) else sum(values)


def multiply(values: Iterable[Value]) -> Value:
    values = list(values)
    symbolic = any(isinstance(value, sympy.Basic) for value in values)
    return sympy.Mul(*values) if symbolic else math.prod(values)


def is_symbolic(*values: Value) -> bool:
    return any(getattr(value, "free_symbols", None) for value in values)


def if_number(value: Value) -> list[Value]:
    """The last side of an equation, for where a number is worth stating but an expansion not."""
    return [] if is_symbolic(value) else [value]


def if_simpler(value: Value) -> list[Value]:
    """The last side of an equation, unless, in several symbols, it would just repeat it."""
    return [value] if len(getattr(value, "free_symbols", ())) <= 1 else []


def factored(value: Value) -> Value:
    """A quotient over one denominator, where there are few enough symbols for that to be quick."""
    return sympy.factor(value) if 0 < len(getattr(value, "free_symbols", ())) <= 4 else value


def tidy(value: Value) -> Value:
    """A polynomial in one symbol comes expanded; anything else stays as it was built."""
    if isinstance(value, sympy.Expr) and len(value.free_symbols) == 1 and value.is_polynomial():
        return sympy.ring(list(value.free_symbols), _domain(value))[0](value).as_expr()
    return value


def _domain(value: Any) -> Any:
    if value.has(sympy.Float):
        return sympy.RR
    rational = all(a.is_Symbol or a.is_Rational for a in value.atoms()) and all(
        power.exp.is_Integer for power in value.atoms(sympy.Pow)
    )
    return sympy.QQ if rational and not value.has(sympy.Function) else sympy.EX
