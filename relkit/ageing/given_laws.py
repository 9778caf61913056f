"""The laws behind `from_density` and `from_hazard`: in closed form, or else in numbers."""

from dataclasses import dataclass
from functools import cached_property

import mpmath
import numpy as np
import sympy

from relkit.ageing import pieces
from relkit.ageing.closed_forms import as_positive
from relkit.ageing.formula_law import FormulaLaw, in_mpmath
from relkit.ageing.integrals import shares
from relkit.ageing.law import Law
from relkit.ageing.numerics import FIRST, LAST, from_smaller, log_complement
from relkit.ageing.pieces import Stretch
from relkit.ageing.quadrature import Areas
from relkit.ageing.tails import NoLimit, Tail
from relkit.ageing.writing import function, integral, span_of
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import letter, with_letter
from relkit.working.table import Table
from relkit.working.terms import written
from relkit.working.text import number
from relkit.working.typeset import plain, t
from relkit.working.values import Value


@dataclass(frozen=True)
class Given:
    """A density or a hazard. Its pieces are in fractions, even if it came with decimals."""

    is_density: bool
    pieces: list[Stretch]
    exact: bool

    @property
    def formula(self) -> Value:
        return self.as_typed(pieces.joined(x for x in self.pieces if x.formula is not sympy.nan))

    def as_typed(self, formula: Value) -> Value:
        return formula if self.exact else pieces.in_decimals(formula)

    def steps(self, gathered: list[Stretch] | None, reliability: Value | None) -> list[Step]:
        """From what is given to R(t). Without closed forms, the integral stays as it is."""
        if self.is_density:
            name, whole, opening = "f", "F", say("The density is given.")
            why = say("The probability of failing by t is the area under the density so far.")
            then, r = say("What has not failed still works."), 1 - function("F")
        else:
            name, whole, opening = "lambda", "H", say("The failure rate is given.")
            why = say("The cumulative hazard H(t) is the area under the failure rate so far.")
            then = with_letter(say("The failure rate is the slope of −ln R(t), and R(0) = 1."))
            r = written("e^{-H(t)}", "exp(−H(t))")
        area = [function(whole), integral(function(name, "u"), "u", 0, t)]
        if gathered is None:
            why += " " + say("No closed form is known here, so it is found numerically.")
            second = Step(why, equation(*area))
        elif len(gathered) == 1:
            second = Step(why, equation(*area, self.as_typed(gathered[0].formula)))
        else:
            why += " " + say("Each piece starts from the area that the earlier ones have gathered.")
            rows = [
                [span_of(x), self.as_typed(own.formula), self.as_typed(x.formula)]
                for own, x in zip(self.pieces, gathered, strict=False)
                if own.formula is not sympy.nan
            ]
            table = Table([say("Time t"), function(name).text, function(whole).text], rows)
            second = Step(why, equation(*area), table)
        result = [] if reliability is None else [reliability]
        return [
            Step(opening, equation(function(name), self.formula)),
            second,
            Step(then, equation(function(letter("reliability")), r, *result)),
        ]


def check_total(total: Value, exact: bool) -> None:
    """A density's area must be 1, whatever its symbols are. Decimals may have been rounded."""
    if total is sympy.oo:
        raise RelkitError(
            say(
                "The area under a density must be 1, but this one's is infinite. If the formula "
                "holds only for a while, end it with sympy.Piecewise."
            )
        )
    symbols = sorted(total.free_symbols, key=str)
    tried = total.subs({s: sympy.Rational(17 + 6 * i, 7) for i, s in enumerate(symbols)})
    if not abs(float(tried) - 1) <= (1e-9 if exact else 1e-6):
        raise RelkitError(
            say(
                "The area under a density must be 1, but from t = 0 on this one's is {total}.",
                total=plain(total) if exact or symbols else number(float(total), 8),
            )
        )


def not_given(piece: Stretch) -> RelkitError:
    return RelkitError(
        say(
            "The failure rate is not given just after t = {time}. Give the Piecewise a piece for "
            "that time.",
            time=plain(piece.start),
        )
    )


def no_start(piece: Stretch) -> RelkitError:
    return RelkitError(
        say(
            "The area under {formula} is infinite just after t = {time}, so it describes no "
            "lifetime.",
            formula=plain(piece.formula),
            time=plain(piece.start),
        )
    )


def _side_by_side(rate: Value, reliability: Value) -> Value:
    if rate == 0:
        return rate
    return sympy.Mul(*(x for x in sympy.Mul.make_args(rate) if x != 1), reliability, evaluate=False)


class Integrated(FormulaLaw):
    def __init__(self, given: Given, gathered: list[Stretch], total: Value) -> None:
        def left(area: Value) -> Value:
            if not given.is_density:
                return sympy.exp(-area)
            # Rounded decimals may leave the total a little off 1, and R must end at 0.
            return sympy.expand_mul(1 - area / total, deep=False) if total.is_number else 1 - area

        formulas = [as_positive(left, x.formula) for x in gathered]
        if given.is_density and given.pieces[-1].formula == 0:
            formulas[-1] = sympy.S.Zero
        reliability = pieces.joined(
            x._replace(formula=formula) for x, formula in zip(gathered, formulas, strict=True)
        )
        super().__init__(reliability, say("The law"))
        self._given, self._gathered, self._in_fractions = given, gathered, reliability
        self.formula, self.exact = given.as_typed(reliability), given.exact
        self.given = "density" if given.is_density else "hazard"

    def steps(self) -> list[Step]:
        return self._given.steps(self._gathered, self.formula)

    def mean(self) -> Value:
        """Decimals take the closed form too, which is quicker and right to the last digit."""
        if not (self.exact or self.parameters) and (found := shares(self._in_fractions, 1)):
            return float(sympy.Add(*(share for _, share in found)).evalf(30))
        return super().mean()

    def _density_formula(self) -> Value:
        if self._given.is_density:
            return self._given.formula
        if self.exact or self._gathered[-1].formula is sympy.oo:
            return super()._density_formula()
        # f = λ·R, left unmultiplied, as sympy would take a decimal out of R's power.
        typed = self._given.as_typed
        return pieces.joined(
            x._replace(formula=_side_by_side(typed(own.formula), typed(sympy.exp(-x.formula))))
            for own, x in zip(self._given.pieces, self._gathered, strict=True)
        )

    def _hazard_formula(self) -> Value:
        if self._given.is_density or self._gathered[-1].formula is sympy.oo:
            return super()._hazard_formula()
        return self._given.formula


class Tabulated(Law):
    def __init__(self, given: Given) -> None:
        self._given = given
        self.given = "density" if given.is_density else "hazard"
        name = function("f" if given.is_density else "lambda")
        self.label = str(equation(name, given.formula))
        for piece in given.pieces:
            if piece.formula is sympy.nan:
                raise not_given(piece)
        self._starts = [float(piece.start) for piece in given.pieces]
        self._functions = [in_mpmath(piece.formula) for piece in given.pieces]
        # Past a cumulative hazard of 800, R is less than a float holds.
        self._areas = Areas(self._value, self._starts[1:], 800)
        if given.is_density:
            check_total(sympy.Float(self._areas.total), exact=False)
        elif self._areas.around(np.array([1e-290]))[0][0] > 1e-9:
            raise no_start(given.pieces[0])

    def _value(self, time: mpmath.mpf) -> mpmath.mpf:
        piece = sum(time >= start for start in self._starts[1:])
        try:
            return self._functions[piece](time)
        except ZeroDivisionError:
            return mpmath.inf

    @cached_property
    def formula(self) -> Value:
        raise RelkitError(
            say("This law has no closed form: give the time t as a number or an array.")
        )

    def steps(self) -> list[Step]:
        return self._given.steps(None, None)

    def _density_formula(self) -> Value:
        return self._given.formula if self._given.is_density else self.formula

    def _hazard_formula(self) -> Value:
        return self.formula if self._given.is_density else self._given.formula

    @np.errstate(all="ignore")
    def logs(self, times: Array) -> tuple[Array, Array]:
        before, after = self._areas.around(times)
        if self._given.is_density:
            return from_smaller(*np.log(np.array([after, before]) / self._areas.total))
        return -before, log_complement(-before)

    @np.errstate(all="ignore")
    def log_rates(self, times: Array, log_step: float = -np.inf) -> tuple[Array, Array, Array]:
        log_r, log_f = self.logs(times)
        step = mpmath.exp(log_step) if log_step > -np.inf else 0
        with mpmath.workdps(30):
            points = [mpmath.mpf(x) + step or mpmath.mpf(FIRST) for x in np.minimum(times, LAST)]
            rates = np.array([mpmath.log(abs(self._value(x))) for x in points], float)
        if step:  # just after 0, F is about the step times the rate
            log_f = np.where(times == 0, rates + log_step, log_f)
        else:
            rates = np.where(times == 0, np.nan, rates)
        if self._given.is_density:
            rates = np.where(log_r > -np.inf, rates - log_r, np.inf)
        return log_r, log_f, rates

    def tail(self, upper: bool) -> Tail:
        raise NoLimit(say("the tails of a law with no closed form are not known here"))

    def end(self) -> float:
        last = self._given.pieces[-1]
        is_over = last.formula == (0 if self._given.is_density else sympy.oo)
        return float(last.start) if is_over else np.inf
