"""Cold standby of units with any laws: their lives add up, for as long as the switch works."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
import sympy

from relkit.ageing import closed_forms, numerics, standby_terms
from relkit.ageing.formula_law import FormulaLaw
from relkit.ageing.law import Law
from relkit.ageing.standby_numbers import Tabulated, followed
from relkit.ageing.standby_stages import Stages
from relkit.ageing.standby_terms import Terms
from relkit.ageing.tails import NoLimit, Tail
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import letter, subscripted, symbol
from relkit.working.terms import named, term, total, written
from relkit.working.typeset import t
from relkit.working.values import Value, if_simpler


class Succession(Law):
    def __init__(self, laws: Sequence[Law], switch: Value) -> None:
        self._laws, self._switch = laws, switch
        self.parameters = frozenset(switch.free_symbols).union(*(law.parameters for law in laws))
        self._exact_data = all(law.exact for law in laws) and not switch.has(sympy.Float)
        self.exact = self._exact_data and self._terms is not None
        self.modest = all(law.modest for law in laws)

    @cached_property
    def _terms(self) -> list[Terms] | None:
        """R(t) from each unit on, if every law is made of constant rates."""
        found: list[Terms] = []
        for law in reversed(self._laws):
            own = law.terms if isinstance(law, Stages) else standby_terms.read(law.shown())
            if own is None or len(own) > 30:
                return None
            later = standby_terms.convolved(standby_terms.fall(own), found[0]) if found else {}
            switch = standby_terms.as_fractions(self._switch)
            found.insert(0, standby_terms.mixed([(1, own), (switch, later)]))
        return found

    @cached_property
    def formula(self) -> Value:
        if self._terms is None:
            raise RelkitError(
                say(
                    "Standby has a formula only for constant failure rates. For other laws, give "
                    "the time and the parameters as numbers."
                )
            )
        return standby_terms.as_formula(self._terms[0], self.exact)

    @cached_property
    def _table(self) -> Tabulated:
        middles = {law: _middle(law) for law in self._laws}
        tables = {law: Tabulated(law.log_rates, middle) for law, middle in middles.items()}
        rest, middle = tables[self._laws[-1]], middles[self._laws[-1]]
        for law in self._laws[-2::-1]:
            middle = np.logaddexp(middle, middles[law])
            rest = Tabulated(partial(followed, tables[law], rest, float(self._switch)), middle)
        return rest

    @np.errstate(all="ignore")
    def log_rates(self, times: Array, log_step: float = -np.inf) -> tuple[Array, Array, Array]:
        log_r, log_f, rate = self._table.at(np.maximum(np.log(times), log_step))
        return np.where(times == np.inf, np.fmin(log_r, 0), log_r), log_f, rate

    def _like_data(self, value: Value) -> Value:
        exact = self._exact_data and not value.has(sympy.Float)
        return value if exact or self.parameters else float(value)

    def mean(self) -> Value:
        means = (self._switch**i * law.mean() for i, law in enumerate(self._laws))
        return self._like_data(sympy.Add(*means))

    def std(self) -> Value:
        """Variances add, and a switch that may fail adds its own."""
        s, mean, variance = self._switch, sympy.S.Zero, sympy.S.Zero
        for law in reversed(self._laws):
            if (spread := law.std()) == sympy.oo or spread == np.inf:
                return self._like_data(sympy.oo)
            variance = spread**2 + s * variance + s * (1 - s) * mean**2
            mean = law.mean() + s * mean
        return self._like_data(closed_forms.deviation(sympy.S.Zero, variance))

    def closed_moment(self, k: int) -> Value | None:
        return None if self._terms is None else super().closed_moment(k)

    def tail(self, upper: bool) -> Tail:
        if self._terms is None:
            raise NoLimit(say("the tails of standby are known only for constant failure rates"))
        return FormulaLaw(self.formula, say("The law")).tail(upper)

    def end(self) -> float:
        return sum(law.end() for law in self._laws)

    def outline(self) -> list[Step]:
        """How R(t) comes out, from the last spare back to the first unit."""
        count, own, lines = len(self._laws), [], []
        units = [subscripted("reliability", str(i + 1)) for i in range(count)]
        onward = [letter("reliability"), *(f"G_{i + 1}" for i in range(1, count - 1)), units[-1]]
        for i, law in enumerate(self._laws):
            if (shown := law.shown()) is not None:
                own.append(equation(named(units[i], of=t), shown))
                if i < count - 1:
                    density = -closed_forms.in_pieces(shown).diff(t)
                    own.append(equation(named(f"f_{i + 1}", of=t), density))
        for i in reversed(range(count - 1)):
            inside = named(f"f_{i + 1}", of=named("u")) * named(
                onward[i + 1], of=written("t - u", "t − u")
            )
            integral = written(rf"\int_0^t {inside.latex}\,du", f"∫₀ᵗ {inside.text} du")
            sides = [named(units[i], of=t) + term(self._switch) * integral]
            if self._terms is not None:
                sides.append(standby_terms.as_formula(self._terms[i], self.exact))
            lines.append(equation(named(onward[i], of=t), *sides))
        text = say(
            "Either the running unit lasts until t, or it fails at some time u, the switch works, "
            "and what is left lasts for t − u."
        )
        if count > 2:
            text += " " + say("Work back from the last unit: G is the reliability from a unit on.")
        if self._terms is None:
            text += " " + say("The integral is taken numerically.")
        story = say("A cold spare does not age while it waits, so the units' lives add up.")
        return [Step(story, *own), Step(text, *lines)]

    def steps(self) -> list[Step]:
        """R(t), and then the mean as a sum of stages."""
        weights = [term(self._switch) ** i if i else term(1) for i in range(len(self._laws))]
        pairs = list(enumerate(zip(weights, self._laws, strict=True), 1))
        names = total(weight * named(subscripted("mean_life", str(i))) for i, (weight, _) in pairs)
        shares = total(weight * law.mean() for _, (weight, law) in pairs)
        text = say(
            "The mean life is the sum of the units' mean lives, each weighted by the probability "
            "that the switch gets that far."
        )
        line = equation(named(symbol("mean_life")), names, shares, *if_simpler(self.mean()))
        return [*self.outline(), Step(text, line)]


def _middle(law: Law) -> float:
    """ln of the median, or of some time where there is none."""
    median = numerics.times_at(law.logs, np.zeros(1))[0]
    return float(np.log(median)) if 0 < median < np.inf else 0.0
