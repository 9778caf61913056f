"""Age replacement: renew at the age T or at failure, whichever comes first."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isclose
from typing import TYPE_CHECKING, Any

import numpy as np

from relkit.ageing import numerics
from relkit.ageing.formula_law import FormulaLaw
from relkit.ageing.law import Law
from relkit.ageing.laws import as_law
from relkit.ageing.weibull_law import Weibull
from relkit.decisions.areas import area, areas_up_to
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.progress import waiting
from relkit.structure import data
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import letter, spelt, symbol
from relkit.working.table import Table
from relkit.working.terms import Term, in_time, named, term
from relkit.working.text import number
from relkit.working.typeset import t
from relkit.working.values import Value, is_symbolic

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLE = phrase("Age replacement")
_NOISE = 1e-9  # a smaller share of a hazard or of a cost may be rounding
_NO_DEARER = phrase(
    "A failure costs no more than a planned replacement, so replacing early never pays."
)
_NO_WEAR = phrase(
    "The hazard does not rise: a used one is at least as good as a new one, so replacing early "
    "never pays."
)
_ENDLESS = phrase("The mean life is infinite, so replacing early never pays.")
_TOO_LITTLE = phrase(
    "The hazard rises at some ages, but too little for these costs, so replacing early never pays."
)


@dataclass(frozen=True, repr=False, eq=False)
class Replacement(Derivation):
    cost_rate: Value
    run_to_failure: Value
    _chart: Callable[[], Chart]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The cost per unit time against the age of replacement, and that of running to failure."""
        return self._chart().plot(ax)


@waiting("Finding the best age")
def age_replacement(law: Any, planned_cost: Any, failure_cost: Any) -> Replacement:
    """The age at which to replace for the least `cost_rate`: infinite if it never pays.

    `failure_cost` is the whole cost of a failure, with the new part.

    Both costs are positive, and `law` is any law, a system's lifetime too. The result's `value` is
    the age, and `run_to_failure` is the cost rate without planned replacements.

    Every dip of the cost is compared, so the hazard need not be monotone. Ages are searched until
    R(t) = exp(−10¹²); the working says when the best is so late that it saves next to nothing.
    Symbols are accepted only where they show that it never pays: an exponential law, a Weibull
    shape of at most 1, or a failure no dearer than a planned replacement.

    >>> best = rk.age_replacement(rk.weibull(2, 1000), planned_cost=100, failure_cost=500)
    >>> round(best.value), round(best.cost_rate, 4), round(best.run_to_failure, 4)
    (511, 0.4085, 0.5642)
    """
    law = as_law(law)
    planned = data.checked(planned_cost, "planned_cost", data.POSITIVE)
    failure = data.checked(failure_cost, "failure_cost", data.POSITIVE)
    if np.ndim(planned) or np.ndim(failure):
        raise RelkitError(say("Each cost must be one number, and not an array."))
    rule = _rule(law, planned, failure)

    def costs() -> Costs:
        law.need_numbers(say("The cost of replacing early"))
        amounts = data.numeric({"p": planned, "f": failure}, say("The cost of replacing early"))
        return Costs(law, *amounts.values())

    if (law.parameters or is_symbolic(planned, failure)) and (why := _never(law, planned, failure)):
        limit = failure / law.mean()
        never = (rule, _running(failure, law.mean()), Step(say(why), equation("T", inf)))
        return Replacement(say(_TITLE), never, inf, limit, limit, lambda: costs().chart(inf))

    curve = costs()
    age, limit = curve.best_age(), curve.run_to_failure
    chart = curve.chart(age)
    if age == inf:
        rate, found = limit, [Step(say(curve.why_never()), equation("T", inf), chart)]
    else:
        rate, found = _at_best(curve, age, chart)
    steps = (rule, _running(failure, curve.mean), *found)
    return Replacement(say(_TITLE), steps, age, rate, limit, lambda: chart)


class Costs:
    """C(T), from the mean length of a cycle at ages that cover the whole life."""

    def __init__(self, law: Law, planned: float, failure: float) -> None:
        self.law, self.planned, self.failure = law, planned, failure
        # The cheaper a planned replacement, the earlier the best age. With little wear it is late.
        first = min(np.log(planned) - np.log(failure), 0) - 40
        odds = np.r_[np.linspace(first, -9, 12), -8:8.1:0.5, np.geomspace(10, 1e12, 24)]
        ages = np.unique(numerics.times_at(law.logs, odds))
        ages = ages[(ages > 0) & (ages < inf)]
        if self.reliability(np.array([1e-290]))[0] < 1e-9:
            raise RelkitError(
                say("This life is over at once, so there is no age to replace it at.")
            )
        ages = ages if len(ages) else np.ones(1)
        ages = np.append(max(ages[0] * 1e-17, 1e-305), ages)
        self._ages, self._lengths = areas_up_to(self.reliability, ages)
        self.mean = numerics.Moments(law.logs).mean()
        self.run_to_failure = failure / self.mean

    @np.errstate(all="ignore")
    def reliability(self, ages: Array) -> Array:
        return np.exp(self.law.logs(ages)[0])

    def length(self, ages: Array) -> Array:
        """The mean length of a cycle, ∫R(t)dt up to each age."""
        before = np.maximum(np.searchsorted(self._ages, ages, "right") - 1, 0)
        return self._lengths[before] + area(self.reliability, self._ages[before], ages)

    @np.errstate(all="ignore")
    def rate(self, ages: Array) -> Array:
        r, f = np.exp(self.law.logs(ages))
        return (self.planned * r + self.failure * f) / self.length(ages)

    @np.errstate(all="ignore")
    def _slope(self, ages: Array) -> Array:
        """From −1 to 1, with the sign of C′(T), which is that of (c_f − c_p)·h(T) − C(T)."""
        log_hazard = self.law.log_rates(ages)[2]
        return np.tanh(log_hazard + np.log(self.failure - self.planned) - np.log(self.rate(ages)))

    @np.errstate(all="ignore")
    def best_age(self) -> float:
        """The lowest of all the dips, for a hazard that rises and falls may make several."""
        if self.planned >= self.failure or self.mean == inf:
            return inf
        slopes = self._slope(self._ages)
        known = ~np.isnan(slopes) & (self.law.logs(self._ages)[0] > -inf)
        ages, slopes = self._ages[known], slopes[known]
        rising = slopes > _NOISE
        dips = [
            self._dip(ages[i], ages[i + 1]) if slopes[i] < 0 else ages[i]
            for i in np.flatnonzero(~rising[:-1] & rising[1:])
        ]
        # Where R(t) drops in a step, the best age is just before it, and no slope tells.
        tried = np.array([*dips, self._ages[np.argmin(self.rate(self._ages))]])
        rates = self.rate(tried)
        rates[-1] *= 1 + _NOISE
        best = np.argmin(rates)
        # A cost that ends by rising comes to its limit from below, however slightly.
        pays = rates[best] < self.run_to_failure * (1 - _NOISE)
        ends_rising = dips and rising[-1]
        return float(tried[best] if pays else dips[-1] if ends_rising else inf)

    def _dip(self, early: float, late: float) -> float:
        """The age between these two at which C(T) stops falling."""

        def has_stopped(ages: Array) -> Array:
            return ~(self._slope(ages.ravel()) < 0).reshape(ages.shape)

        _, age = numerics.turning_times(has_stopped, np.array([early]), np.array([late]))
        return float(age[0])

    @np.errstate(all="ignore")
    def why_never(self) -> str:
        if self.planned >= self.failure:
            return _NO_DEARER
        log_r, _, hazards = self.law.log_rates(self._ages)
        hazards = hazards[(log_r > -30) & ~np.isnan(hazards)]
        if (hazards <= np.minimum.accumulate(hazards) + 1e-6).all():
            return _NO_WEAR
        return _ENDLESS if self.mean == inf else _TOO_LITTLE

    def chart(self, best: float) -> Chart:
        median, late = numerics.times_at(self.law.logs, np.array([0, 5.0]))
        end = min(late, 12 * median)
        end = end if 0 < end < inf else self._ages[-1]
        end = np.clip(1.3 * best, end, 3 * end) if best < 3 * end else end
        end = min(end, 12 * best)
        marks = [(best, self.rate(np.array([best]))[0], say("best age"))] if best <= end else []
        ages = np.union1d(np.linspace(0, end, 201), [mark[0] for mark in marks])
        rates, limit = np.append(inf, self.rate(ages[1:])), self.run_to_failure
        top = 2 * max(limit, rates.min()) or 1
        curves = [
            Curve(say("replace at T"), ages, np.minimum(rates, 10 * top)),
            Curve(say("run to failure"), [0, end], [limit, limit]),
        ]
        return Chart(
            say("Age of replacement T"), say("Cost per unit time"), curves, marks, (0, top)
        )


def _never(law: Law, planned: Value, failure: Value) -> str:
    """Why it cannot pay, where that is plain even in symbols."""
    if getattr(planned - failure, "is_nonnegative", None) or (
        not is_symbolic(planned, failure) and planned >= failure
    ):
        return _NO_DEARER
    form = law.as_weibull()
    return _NO_WEAR if form and (form[1] - 1).is_nonpositive else ""


def _cost(planned: Any, failure: Any, r: Any, f: Any, length: Any) -> Term:
    return (term(planned) * r + term(failure) * f) / length


def _rule(law: Law, planned: Value, failure: Value) -> Step:
    length = in_time(r"\int_0^T R(t)\,dt", say("(integral of R(t) dt from 0 to T)"))
    cycle = named(letter("reliability"), of=named("T")), named("F", of=named("T")), length
    sides = _cost(named("c_p"), named("c_f"), *cycle), _cost(planned, failure, *cycle)
    is_short = isinstance(law, Weibull | FormulaLaw)
    return Step(
        say("A cycle ends at the age T or at a failure. Divide its mean cost by its mean length."),
        equation(named("C", of=named("T")), *sides),
        *([equation(named(letter("reliability"), of=t), law.formula)] if is_short else []),
    )


def _running(failure: Value, mean: Value) -> Step:
    rate = term(failure) / mean
    return Step(
        say(
            "Running to failure costs one failure in each mean life {mean}.",
            mean=spelt("mean_life"),
        ),
        equation(named("C", of="∞"), named("c_f") / named(symbol("mean_life")), rate, rate.value),
    )


def _waiting_cost() -> Term:
    return (named("c_f") - named("c_p")) * named("h", of=named("T"))


@np.errstate(all="ignore")
def _trials(costs: Costs, best: float) -> Table:
    """Round ages on both sides of the best, as one would try by hand."""
    ages = np.array([float(f"{share * best:.2g}") for share in (0.5, 0.8, 1.2, 1.5)])
    ages = ages[costs.reliability(ages) > 0]
    waiting_costs = (costs.failure - costs.planned) * np.exp(costs.law.log_rates(ages)[2])
    columns = ages, costs.reliability(ages), costs.length(ages), costs.rate(ages), waiting_costs
    r, c = (named(name, of=named("T")) for name in (letter("reliability"), "C"))
    header: list[str | Term] = [named("T"), r, say("Mean length"), c, _waiting_cost()]
    return Table(header, np.transpose(columns).tolist(), digits=4)


def _at_best(costs: Costs, age: float, chart: Chart) -> tuple[float, list[Step]]:
    at = np.array([age])
    with np.errstate(all="ignore"):
        r, f = np.exp(costs.law.logs(at))[:, 0]
    worked = _cost(costs.planned, costs.failure, r, f, costs.length(at)[0])
    saving = 1 - worked.value / costs.run_to_failure
    verdict = (
        say("That is {saving}% less than running to failure.", saving=number(100 * saving, 3))
        if saving > 1e-6
        else say("Hardly any last that long, so this saves next to nothing: run to failure.")
    )
    extra = term(costs.failure) - costs.planned
    with np.errstate(all="ignore"):
        waiting_cost = extra * float(np.exp(costs.law.log_rates(at)[2][0]))
    # The two sides do not meet where R(t) drops in a step.
    meets = isclose(waiting_cost.value, worked.value, rel_tol=1e-5)
    return float(worked.value), [
        Step(
            say(
                "Waiting pays until the hazard, times the extra cost of a failure, overtakes "
                "C(T). Find numerically where it does, and keep the cheapest such age."
            ),
            _trials(costs, age),
            equation("T", age),
            equation(named("C", of=named("T")), worked, worked.value),
            *([equation(_waiting_cost(), waiting_cost, waiting_cost.value)] if meets else []),
        ),
        Step(verdict, chart),
    ]
