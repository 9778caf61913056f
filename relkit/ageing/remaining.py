"""The life that remains to what has survived until some age."""

from functools import cached_property

import numpy as np
import sympy

from relkit.ageing import closed_forms
from relkit.ageing.formula_law import FormulaLaw
from relkit.ageing.law import Law
from relkit.ageing.numerics import log_complement
from relkit.ageing.tails import NoLimit, Tail
from relkit.ageing.writing import function, readable
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import letter, subscripted
from relkit.working.terms import term
from relkit.working.typeset import plain, t
from relkit.working.values import Value

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


class Remaining(Law):
    def __init__(self, life: Law, age: Value) -> None:
        self._life, self._age = life, age
        self.parameters = life.parameters | age.free_symbols
        self.exact = life.exact and not age.has(sympy.Float)
        self.modest = life.modest
        if not self.parameters and self._log_survival == -np.inf:
            raise RelkitError(
                say("Nothing survives to the age {age}, so no life remains.", age=plain(age))
            )

    @cached_property
    def _log_survival(self) -> float:
        with np.errstate(all="ignore"):
            return self._life.logs(np.array([float(self._age)]))[0][0]

    @cached_property
    def formula(self) -> Value:
        formula = self._life.formula
        if isinstance(formula, sympy.exp):
            fall = formula.exp.subs(t, self._age) - formula.exp.subs(t, t + self._age)
            return sympy.exp(-sympy.expand_mul(fall))
        return closed_forms.merged(formula.subs(t, t + self._age) / formula.subs(t, self._age))

    def steps(self) -> list[Step]:
        r, new = letter("reliability"), subscripted("reliability", "0")
        text = say(
            "It has survived to the age {age}. So divide a new one's chance of lasting t longer "
            "than that by its chance of getting so far.",
            age=plain(self._age),
        )
        rule = function(new, self._age + t) / function(new, self._age)
        if self.shown() is None:
            return [Step(text, equation(function(r), rule))]
        known = equation(function(new), self._life.formula)
        return [Step(text, known, equation(function(r), rule, self.formula))]

    def steps_at(self, time: Value) -> list[Step]:
        late, now = (readable(self._life.reliability(x)) for x in (self._age + time, self._age))
        if now == 0:  # too small for a float
            return []
        name = function(letter("reliability"), time)
        text = say("Put in t = {time}.", time=term(time).text)
        return [Step(text, equation(name, term(late) / term(now), self.reliability(time)))]

    def logs(self, times: Array) -> tuple[Array, Array]:
        """From the hazard gathered since the age, which is the fall in ln R."""
        age, before = float(self._age), self._log_survival
        with np.errstate(all="ignore"):
            fall = np.maximum(before - self._life.logs(age + times)[0], 0)
            rounding = 1e-13 * (fall * (1 + age / times) - before)
            # Where the subtraction leaves few digits, integrating the hazard supplies the rest.
            if (short := (times > 0) & ~(rounding < 1e-9 * fall) & (fall < np.inf)).any():
                area = self._hazard_gathered(times[short])
                allowed = rounding[short] + 1e-15 * area * age / times[short]
                fall[short] = np.where(np.abs(area - fall[short]) <= allowed, area, fall[short])
        return -fall, log_complement(-fall)

    def _hazard_gathered(self, times: Array) -> Array:
        """The hazard's integral from the age on, by Gauss's rule."""
        points = float(self._age) + np.outer(times, (_NODES + 1) / 2)
        rates = self._life.log_rates(points.ravel())[2].reshape(points.shape)
        log_mean = np.logaddexp.reduce(rates + np.log(_WEIGHTS / 2), axis=1)
        return np.exp(log_mean + np.log(times))

    def log_rates(self, times: Array, log_step: float = -np.inf) -> tuple[Array, Array, Array]:
        _, _, rate = self._life.log_rates(float(self._age) + times, log_step)
        log_r, log_f = self.logs(times)
        return log_r, np.where(times == 0, rate + log_step, log_f), rate

    def tail(self, upper: bool) -> Tail:
        if (formula := self.shown()) is None:
            raise NoLimit(say("the tails of a remaining life are known only from a formula"))
        return FormulaLaw(formula, say("The remaining life")).tail(upper)

    def end(self) -> float:
        return self._life.end() - float(self._age)
