"""A lifetime given by a sympy formula for R(t)."""

from collections.abc import Callable
from functools import cached_property

import mpmath
import numpy as np
import sympy

from relkit.ageing import tails
from relkit.ageing.lifetime import Lifetime
from relkit.ageing.tails import NoLimit, Tail
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.working.text import number
from relkit.working.typeset import plain, t
from relkit.working.values import Value

_DIGITS = 60  # so that 1 − R keeps its own even where a billion elements multiply it


def _exp(x: mpmath.mpf) -> mpmath.mpf:
    """mpmath would try to write out exp(−exp(10¹⁵)), which Gompertz's law asks for."""
    return mpmath.exp(x) if abs(x) < 1e30 else mpmath.inf if x > 0 else mpmath.mpf(0)


_FUNCTIONS = [{"exp": _exp}, "mpmath"]


class FormulaLaw(Lifetime):
    def __init__(self, formula: Value, what: str) -> None:
        self._given = formula.xreplace({s: t for s in formula.free_symbols if s.name == "t"})
        self._parameters = frozenset(self._given.free_symbols - {t})
        self._exact = not formula.has(sympy.Float)
        # As fractions, 0.3 and 0.7 add up to exactly 1, and sympy's limits are safe.
        decimals = {x: sympy.Rational(repr(float(x))) for x in formula.atoms(sympy.Float)}
        self._rational = self._given.xreplace(decimals)
        if not self._parameters:
            self._check(what)

    def _check(self, what: str) -> None:
        times = np.concatenate([[1e-300], np.geomspace(1e-15, 1e15, 241)])
        try:
            r = self._evaluate(self._reliability, times, lambda value: value)
        except (TypeError, NameError, ArithmeticError):
            raise RelkitError(f"{what}, {plain(self._given)}, is not real at all times.") from None
        faults = {
            "must be 1 at time 0": (times < 1e-15) & (np.abs(r - 1) > 1e-9),
            "must stay between 0 and 1 (sympy.Max(0, …) ends a line)": ~(
                np.abs(r - 0.5) <= 0.5 + 1e-9
            ),
            "must never rise": np.diff(r, prepend=r[0]) > 1e-12,
        }
        for rule, broken in faults.items():
            if broken.any():
                time, value = times[broken][0] * (times[broken][0] > 1e-300), r[broken][0]
                raise RelkitError(f"{what} {rule}, but R({number(time)}) = {number(value)}.")

    def _build_formula(self) -> Value:
        return self._given

    @cached_property
    def _reliability(self) -> Callable:
        return sympy.lambdify(t, self._rational, _FUNCTIONS)

    @cached_property
    def _density(self) -> Callable:
        return sympy.lambdify(t, -self._rational.rewrite(sympy.Piecewise).diff(t), _FUNCTIONS)

    def _evaluate(self, function: Callable, times: Array, then: Callable) -> Array:
        with mpmath.workdps(_DIGITS):
            points = (mpmath.mpf(min(max(time, 1e-305), 1e305)) for time in times)
            return np.array([then(function(point)) for point in points], float)

    def _logs(self, times: Array) -> tuple[Array, Array]:
        both = self._evaluate(self._reliability, times, lambda r: (_log(r), _log(1 - r)))
        log_r, log_f = np.minimum(both.reshape(-1, 2).T, 0)
        return log_r, log_f

    def _log_density(self, times: Array) -> Array:
        return self._evaluate(self._density, times, _log)

    def _piece(self, upper: bool) -> tuple[Value, Value]:
        """An end of the life, and the smooth formula that holds just inside it."""
        formula = sympy.piecewise_fold(self._rational.rewrite(sympy.Piecewise))
        if not isinstance(formula, sympy.Piecewise):
            return (sympy.oo if upper else sympy.S.Zero), formula
        try:
            pieces = [
                (f, part & sympy.Interval(0, sympy.oo)) for f, part in formula.as_expr_set_pairs()
            ]
            live = [
                (part.sup if upper else part.inf, f)
                for f, part in pieces
                if part.measure and f != 1 - upper
            ]
            return (max if upper else min)(live, key=lambda piece: piece[0])
        except (NotImplementedError, ValueError, TypeError, AttributeError):
            raise NoLimit(f"the ends of {plain(self._given)} are not clear") from None

    def _tail(self, upper: bool) -> Tail:
        end, formula = self._piece(upper)
        return tails.derived(formula if upper else 1 - formula, end, upper)

    def _end(self) -> float:
        return float(self._piece(upper=True)[0])


def _log(value: mpmath.mpf) -> mpmath.mpf:
    return mpmath.log(value) if value > 0 else -mpmath.inf
