"""A lifetime given by a sympy formula for R(t)."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

import mpmath
import numpy as np
import sympy

from relkit.ageing import closed_forms, tails
from relkit.ageing.law import Law
from relkit.ageing.numerics import from_smaller
from relkit.ageing.tails import NoLimit, Tail
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.working.text import number
from relkit.working.typeset import plain, t
from relkit.working.values import Value

_DIGITS = 50, 400, 3000  # the next is tried while R or 1 − R may have lost its own
_START = mpmath.mpf(10) ** -(10**6)  # stands for time 0, where a formula may divide by zero
_NOT_ONE = phrase("{what} must be 1 at time 0, but R({time}) = {value}.")
_OUT_OF_RANGE = phrase(
    "{what} must stay between 0 and 1 (sympy.Max(0, …) ends a line), but R({time}) = {value}."
)
_RISES = phrase("{what} must never rise, but R({time}) = {value}.")


def _exp(x: mpmath.mpf) -> mpmath.mpf:
    """mpmath would try to write out exp(−exp(10¹⁵)), which Gompertz's law asks for."""
    return mpmath.exp(x) if abs(x) < 1e308 else mpmath.inf if x > 0 else mpmath.mpf(0)


def _erfc(x: mpmath.mpf) -> mpmath.mpf:
    """A tail needs only its own leading digits, and mpmath is slow to give hundreds."""
    if isinstance(x, mpmath.mpc) or abs(x) < 5:
        return mpmath.erfc(x)
    size = abs(x)
    with mpmath.workdps(30):
        tail = mpmath.erfc(+size) if size < 1e150 else mpmath.mpf(0)
    return tail if x > 0 else 2 - tail


_FUNCTIONS = [{"exp": _exp, "erfc": _erfc}, "mpmath"]


@lru_cache(64, typed=True)
def in_mpmath(formula: Value) -> Callable:
    """A formula in t as a function of mpmath's numbers."""
    return sympy.lambdify(t, formula, _FUNCTIONS)


class FormulaLaw(Law):
    def __init__(self, formula: Value, what: str) -> None:
        self.formula = formula.xreplace({s: t for s in formula.free_symbols if s.name == "t"})
        self.parameters = frozenset(self.formula.free_symbols - {t})
        self.exact = not formula.has(sympy.Float)
        # As fractions, 0.3 and 0.7 add up to exactly 1, and sympy's limits are safe.
        decimals = {x: _as_fraction(x) for x in formula.atoms(sympy.Float)}
        self._rational = self.formula.xreplace(decimals)
        if not self.parameters:
            self._check(what)

    def _check(self, what: str) -> None:
        times = np.concatenate([[0.0], np.geomspace(1e-15, 1e15, 241)])
        try:
            with mpmath.workdps(_DIGITS[0]):
                points = [_START, *map(_point, times[1:])]
                r = np.array([self._reliability(point) for point in points], float)
        except (TypeError, NameError, ArithmeticError):
            raise RelkitError(
                say(
                    "{what}, {formula}, is not real at all times.",
                    what=what,
                    formula=plain(self.formula),
                )
            ) from None
        in_range = np.abs(r - 0.5) <= 0.5 + 1e-9
        faults = {
            _NOT_ONE: (times < 1e-15) & (np.abs(r - 1) > 1e-9),
            _OUT_OF_RANGE: ~in_range,
            _RISES: np.diff(r, prepend=r[0]) > 1e-12,
        }
        for rule, broken in faults.items():
            if broken.any():
                time, value = number(times[broken][0]), number(r[broken][0])
                raise RelkitError(say(rule, what=what, time=time, value=value))

    @cached_property
    def _reliability(self) -> Callable:
        return in_mpmath(_expanded(self._rational))

    @cached_property
    def _fall(self) -> Callable:
        """−R′ and R at a time, by the piece that holds at a second time."""
        formula, later = closed_forms.in_pieces(self._rational), sympy.Dummy()
        pieces = formula.args if isinstance(formula, sympy.Piecewise) else [(formula, sympy.true)]
        pieces = [(_expanded(f), when.subs(t, later)) for f, when in pieces]
        both = [
            sympy.Piecewise(*((-f.diff(t), when) for f, when in pieces)),
            sympy.Piecewise(*pieces),
        ]
        return sympy.lambdify([t, later], both, _FUNCTIONS)

    @cached_property
    def _at_start(self) -> mpmath.mpf:
        """R(0), which rounded constants may leave a little off 1."""
        with mpmath.workdps(_DIGITS[2]):
            return 1 if self.exact else self._reliability(_START)

    def _both_logs(self, time: float, log_step: float, precisions: Sequence[int]) -> tuple:
        for digits in precisions:
            with mpmath.workdps(digits):
                point = _point(time) + mpmath.exp(log_step) or _START
                r = mpmath.mpf(self._reliability(point)) / self._at_start
                f, noise = 1 - r, mpmath.mpf(10) ** (20 - digits)
                has_digits = r > noise or 0 < r < noise**3  # rounding leaves nothing so small
                if f > noise and has_digits:
                    break
        return _log(r), _log(f if f > noise else 0)

    def logs(self, times: Array) -> tuple[Array, Array]:
        distinct, places = np.unique(times, return_inverse=True)  # searches begin at the same times
        both = np.array([self._both_logs(time, -np.inf, _DIGITS[:2]) for time in distinct], float)
        return from_smaller(*both.reshape(-1, 2)[places].T)

    def _log_hazard(self, time: float, log_step: float) -> float:
        with mpmath.workdps(_DIGITS[1 if log_step == -np.inf else 2]):
            point = _point(time) + mpmath.exp(log_step)
            try:
                density, r = self._fall(point, point * (1 + mpmath.mpf(1e-40)) + _START)
                return _log(density / r) if r > 0 else np.inf
            except (ArithmeticError, TypeError, ValueError):
                return np.nan

    def log_rates(self, times: Array, log_step: float = -np.inf) -> tuple[Array, Array, Array]:
        precisions = _DIGITS[:2] if log_step == -np.inf else _DIGITS[2:]
        both = np.array([self._both_logs(time, log_step, precisions) for time in times], float)
        rates = np.array([self._log_hazard(time, log_step) for time in times], float)
        return *from_smaller(*both.reshape(-1, 2).T), rates

    def _piece(self, upper: bool) -> tuple[Value, Value]:
        """An end of the life, and the smooth formula that holds just inside it."""
        formula = closed_forms.in_pieces(self._rational)
        if not isinstance(formula, sympy.Piecewise):
            return (sympy.oo if upper else sympy.S.Zero), formula
        try:
            live = []
            for piece, where in formula.as_expr_set_pairs():
                times = where & sympy.Interval(0, sympy.oo)
                if times.measure and piece != (0 if upper else 1):
                    live.append((times.sup if upper else times.inf, piece))
            return (max if upper else min)(live, key=lambda piece: piece[0])
        except (NotImplementedError, ValueError, TypeError, AttributeError):
            raise NoLimit(
                say("the ends of {formula} are not clear", formula=plain(self.formula))
            ) from None

    def tail(self, upper: bool) -> Tail:
        end, formula = self._piece(upper)
        return tails.derived(formula if upper else 1 - formula, end, upper)

    def end(self) -> float:
        return float(self._piece(upper=True)[0])


def _expanded(formula: Value) -> Value:
    """Multiplied out, a difference such as 1 − (1 − R)² keeps its digits far into the tail."""
    if formula.is_Add and closed_forms.is_short(formula) and not formula.has(*closed_forms.KINKS):
        return sympy.expand(formula, power_exp=False, power_base=False, log=False)
    return formula


def _as_fraction(x: sympy.Float) -> Value:
    return sympy.Rational(repr(float(x)) if 1e-300 < abs(x) < 1e300 else str(x))


def _point(time: float) -> mpmath.mpf:
    """A time as the decimal that was typed, like the formula's own numbers, so that kinks match."""
    return mpmath.mpf(repr(min(float(time), 1e305)))


def _log(value: mpmath.mpf) -> mpmath.mpf:
    with mpmath.workdps(20):
        return mpmath.log(value) if value > 0 else -mpmath.inf
