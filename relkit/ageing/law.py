"""What lies behind a Lifetime. Each kind of law supplies the first group of methods."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from relkit.ageing import closed_forms, integrals, numerics, pieces
from relkit.ageing.tails import Tail
from relkit.ageing.writing import put_time
from relkit.engine.diagram import Array
from relkit.errors import RelkitError, TooLarge, some
from relkit.messages import say
from relkit.progress import waiting
from relkit.structure import data
from relkit.working import typeset
from relkit.working.derivation import Step
from relkit.working.terms import Term
from relkit.working.typeset import t
from relkit.working.values import Value, is_symbolic


class Law:
    parameters: frozenset[sympy.Symbol] = frozenset()
    exact = False  # built from whole numbers, fractions and symbols alone
    modest = True  # its exact value at a given time is of a size to write down
    label = "<Lifetime>"  # shown where there is no formula
    given = "reliability"  # or "density" or "hazard": what its working starts from

    @cached_property
    def formula(self) -> Value:
        """R(t)."""
        raise NotImplementedError

    def log_rates(self, times: Array, log_step: float = -np.inf) -> tuple[Array, Array, Array]:
        """ln R, ln F and ln of the hazard, at a step after these times that no float could hold.

        With no step (−∞), the hazard is NaN where it is 0·∞ or the like.
        """
        raise NotImplementedError

    def tail(self, upper: bool) -> Tail:
        """How R vanishes at the upper end of the life, or F at the lower end."""
        raise NotImplementedError

    def end(self) -> float:
        """The time by which it has surely failed."""
        raise NotImplementedError

    # The rest follows from those.

    def logs(self, times: Array) -> tuple[Array, Array]:
        """ln R and ln F at times of zero or more. Some kinds have a quicker way."""
        return self.log_rates(times)[:2]

    def reliability(self, time: Any) -> Value:
        return self._at(time, 1, lambda: self.formula, lambda x: np.exp(self.logs(x)[0]))

    def unreliability(self, time: Any) -> Value:
        return self._at(time, 0, lambda: 1 - self.formula, lambda x: np.exp(self.logs(x)[1]))

    def density(self, time: Any) -> Value:
        return self._at(time, 0, self._density_formula, self._density_numbers)

    def hazard(self, time: Any) -> Value:
        return self._at(time, 0, self._hazard_formula, self._hazard_numbers)

    def steps(self) -> list[Step]:
        """The working that leads to R(t), where there is more to it than writing it down."""
        return []

    def outline(self) -> list[Step]:
        """How `explain` opens. A system says more here than the working of its mean needs."""
        return self.steps()

    def steps_at(self, time: Value) -> list[Step]:
        """The working of R at one time, where there is a better one than putting t into R(t)."""
        return []

    def written_at(self, time: Value) -> list[Term]:
        """R with this time written in it, as a side of an equation, if that shows anything new."""
        return [] if time is t else put_time(self.shown(), time)

    def written_mean(self) -> list[Term]:
        """The textbook's formula for the mean with the data in it, as a side of an equation."""
        return []

    def mean(self) -> Value:
        if (closed := self.closed_moment(1)) is not None:
            return closed
        return self._integral(1) if self.parameters else self._moments.mean()

    def std(self) -> Value:
        first, second = self.closed_moment(1), self.closed_moment(2)
        if first is not None and second is not None:
            return closed_forms.deviation(first, second)
        if self.parameters:
            return sympy.sqrt(self._integral(2) - self._integral(1) ** 2)
        return self._moments.std()

    @cached_property
    def _moments(self) -> numerics.Moments:
        return numerics.Moments(self.logs)

    def shown(self) -> Value | None:
        """R(t), if it can be written."""
        try:
            return self.formula
        except RelkitError:
            return None

    def _hazard_formula(self) -> Value:
        if form := self.as_weibull():
            rate, shape = form
            return rate * shape * t ** (shape - 1)
        return self._by_piece(lambda r: sympy.oo if r == 0 else _quotient(-r.diff(t), r))

    def _density_formula(self) -> Value:
        return self._by_piece(lambda r: _gathered(-r.diff(t)))

    def _by_piece(self, rule: Callable[[Value], Value]) -> Value:
        if (found := pieces.by_piece(rule, self.formula)) is not None:
            return found
        folded = closed_forms.in_pieces(self.formula)
        if isinstance(folded, sympy.Piecewise):
            return sympy.Piecewise(*((rule(r), when) for r, when in folded.args))
        return rule(folded)

    def _density_numbers(self, times: Array) -> Array:
        log_r = self.logs(times)[0]
        density, left = np.zeros(len(times)), log_r > -1500  # beyond, no hazard makes up for R
        if left.any():
            density[left] = np.exp(log_r[left] + np.log(self._hazard_numbers(times[left])))
        return density

    def _hazard_numbers(self, times: Array) -> Array:
        log_r, _, log_rates = self.log_rates(np.minimum(times, numerics.LAST))
        rates = np.exp(log_rates)
        if (unclear := np.isnan(rates)).any():  # come in from the right
            near = [self.log_rates(times[unclear], -1000.0 * i)[2] for i in (1, 2, 3)]
            rates[unclear] = numerics.limit_of(np.array(near))
        if (over := (log_r == -np.inf) & (log_rates == np.inf)).any():
            rates[over & (times < self.end())] = np.nan  # not over: even ln R is out of range
        if (lost := np.isnan(rates)).any():
            raise RelkitError(
                say(
                    "The time {time:g} is so far into the tail that the law has no digits left, "
                    "so the failure rate there is not known.",
                    time=times[lost][0],
                )
            )
        return rates

    def times_to(self, log_odds: Array) -> Array:
        """The times at which ln(F/R) reaches these values."""
        # The level at which F settles is met by rounding, even if it is only ever approached.
        last = numerics.odds_at(self.logs, np.array([numerics.LAST]))
        final = np.abs(log_odds - last) < 2e-15 * (1 + np.abs(log_odds))
        just_below = last - 2e-15 * (1 + abs(last))
        found = numerics.times_at(self.logs, np.where(final, just_below, log_odds))
        if final.any():
            falling = self.log_rates(found[final] * 1.001)[2] > -np.inf
            found[final] = np.where(falling, np.inf, found[final])
        if (certain := log_odds == np.inf).any():
            found[certain] = self.end()
        return found

    def as_weibull(self) -> tuple[Value, Value] | None:
        """(a, β) if R(t) is exp(−a·t^β)."""
        shown = self.shown()
        if shown is None or shown.is_Add:
            return None
        parts = closed_forms.as_positive(lambda f: sympy.Tuple(*closed_forms.split(f) or ()), shown)
        if not parts:
            return None
        factor, power, rate, shape = parts
        return (rate, shape) if (factor, power) == (1, 0) else None

    def closed_moment(self, k: int) -> Value | None:
        """The mean of T^k, if it has a closed form."""
        if not (self.exact or self.parameters):
            return None
        try:
            formula = self.formula
        except TooLarge:
            return None
        if (moment := closed_forms.moment(formula, k)) is not None:
            return moment
        shares = integrals.shares(formula, k) if self.modest else None
        return None if shares is None else sympy.Add(*(share for _, share in shares))

    def _integral(self, k: int) -> Value:
        return sympy.Integral(k * t ** (k - 1) * self.formula, (t, 0, sympy.oo))

    def need_numbers(self, purpose: str) -> None:
        """`purpose` is a label that has been said, as for `data.numeric`."""
        if self.parameters:
            symbols = some(sorted(map(typeset.plain, self.parameters)))
            raise RelkitError(
                say(
                    "{purpose} needs numbers in place of {symbols}.",
                    purpose=purpose,
                    symbols=symbols,
                )
            )

    @waiting("Evaluating the lifetime")
    def _at(
        self,
        time: Any,
        before: int,
        formula: Callable[[], Value],
        numbers: Callable[[Array], Array],
    ) -> Value:
        """From the formula for an exact answer, and else in floats. `before` is for t < 0."""
        time = as_time(time)
        exact = isinstance(time, sympy.Basic) and self.exact and self.modest
        if is_symbolic(time) or ((self.parameters or exact) and not isinstance(time, np.ndarray)):
            time = sympy.Float(time) if isinstance(time, float) else time
            try:
                value = sympy.Integer(before) if time.is_negative else formula().subs(t, time)
                if not value.has(sympy.nan, sympy.zoo):
                    return value
                if self.parameters:
                    return closed_forms.just_after(formula(), time)
            except TooLarge:
                if self.parameters or is_symbolic(time):
                    raise
        self.need_numbers(say("An array of times"))
        times = np.asarray(time, float)
        with np.errstate(all="ignore"):
            values = numbers(np.maximum(times, 0).ravel()).reshape(times.shape)
        values = np.where(times < 0, before, values)
        return values if times.ndim else float(values)


def _gathered(density: Value) -> Value:
    """Short sums of decays are multiplied out, so that like terms cancel. No minus leads."""
    if density.is_Add and sympy.count_ops(density) < 60 and not density.has(sympy.erfc):
        return sympy.Add(*closed_forms.terms_of(density) or [density])
    sums = [x for x in sympy.Mul.make_args(density) if x.is_Add]
    if len(sums) == 1 and density.is_Mul and density.could_extract_minus_sign():
        return sympy.Mul(*(-x if x == sums[0] else x for x in sympy.Mul.make_args(-density)))
    return density


def _quotient(density: Value, reliability: Value) -> Value:
    """f/R, in lowest terms if both are short polynomials."""
    quotient = _gathered(density) / reliability
    if sympy.count_ops(quotient) < 40 and reliability.is_polynomial(t):
        powers = [x.exp for x in reliability.atoms(sympy.Pow) if x.has(t)]
        if max(powers, default=1) <= 12 and not reliability.has(sympy.Float):
            top, bottom = sympy.fraction(sympy.cancel(quotient))
            return sympy.Mul(-top, 1 / -bottom) if top.could_extract_minus_sign() else top / bottom
    return quotient


def as_time(time: Any) -> Value:
    listed = isinstance(time, list | tuple | range)
    return data.checked(np.array(time) if listed else time, say("The time t"), data.ANY)
