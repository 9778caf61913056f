"""Hidden failures: every element is tested at the interval τ, and is then as good as new."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from math import inf, isclose
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from relkit.decisions import cut_terms
from relkit.decisions.areas import areas_up_to
from relkit.decisions.cut_terms import letter
from relkit.engine import passes
from relkit.engine.diagram import Array
from relkit.errors import RelkitError, TooLarge, check_choice, warn
from relkit.messages import say, say_as
from relkit.progress import waiting
from relkit.structure import arithmetic, data
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import Formula, equation
from relkit.working.pictures import Chart, Curve
from relkit.working.terms import named, term, total, written
from relkit.working.text import in_math, number
from relkit.working.typeset import indexed, t
from relkit.working.values import Value, is_symbolic

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RATE, _TAU = sympy.symbols("lambda tau")
_MOST_WRITTEN = 4  # elements with rates of their own, or thrice as many with one rate
_MOST_CUTS = 30  # whose terms are written out
Rates = Mapping[str, Value]


@dataclass(frozen=True, repr=False, eq=False)
class Inspection(Derivation):
    leading_term: Value
    _system: System
    _rates: Rates
    _interval: Value

    @cached_property
    def cut_sum(self) -> Value:
        """The sum of (λ₁τ)…(λₖτ)/(k + 1) over all the minimal cuts. It is never too low."""
        return _cut_sum(self._system, self._rates, self._interval)

    def longest_interval(self, level: float, method: str = "exact") -> float:
        """The longest interval between tests that keeps the mean unavailability within `level`.

        `method` is "exact", "cuts" for the sum over the minimal cuts, or "leading" for the leading
        term alone. A RelkitWarning says so if an approximate interval misses the target.

        >>> round(rk.inspection(rk.parse("A | B"), 0.001, 100).longest_interval(0.0003, "cuts"), 6)
        30.0
        """
        check_choice("Unknown method {value!r}.", method, ("exact", "cuts", "leading"))
        given = {"level": data.checked(level, "level", data.PROBABILITY), "τ": self._interval}
        level, tau = data.numeric(given, say("The longest interval")).values()
        rates = data.numeric(self._rates, say("The longest interval"))
        terms = {}
        if method != "exact":
            terms = cut_terms.sums(self._system, {x: rate * tau for x, rate in rates.items()})
            terms = dict([x for x in terms.items() if x[1]][: 1 if method == "leading" else None])

        def exact(interval: float) -> float:
            return _mean(self._system, (rate * interval for rate in rates.values()))

        def rough(interval: float) -> float:
            return float(sum(each * (interval / tau) ** k for k, each in terms.items()))

        found = cut_terms.reaching(exact if method == "exact" else rough, level, tau)
        if 0 < found < inf and (reached := exact(found)) > level * (1 + 1e-9):
            advice = say('Use method="cuts" or method="exact".')
            warn(f"{missed(found, reached, level)} {advice}")
        return found

    def explain_longest_interval(self, level: float, method: str = "exact") -> Derivation:
        """The working of `longest_interval`: the leading term's root, and then the method's."""
        found = self.longest_interval(level, method)
        rates = data.numeric(self._rates, say("The longest interval"))
        steps = []
        with suppress(TooLarge):
            steps += cut_terms.solved(self._system, rates, float(level))
        if not 0 < found < inf:
            text = say("No interval brings the mean unavailability to this level.")
            steps = [Step(text, equation("tau", found))]
        elif method != "leading" or not steps:
            spent = {name: rate * found for name, rate in rates.items()}
            text = say(
                "Adjust τ by trial until the level is just reached. Then check it, as below."
            )
            steps.append(Step(text, equation("tau", found)))
            if method == "exact":
                steps += _in_numbers(
                    self._system, rates, found, _mean(self._system, spent.values())
                )[1]
            else:
                steps.append(
                    cut_terms.added(self._system, spent, _cut_sum(self._system, rates, found))
                )
        return Derivation(say("The longest interval"), tuple(steps), found)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The unavailability over three intervals, and its mean."""
        rates = data.numeric(self._rates, say("A plot"))
        interval = data.numeric({"interval": self._interval}, say("A plot"))["interval"]
        times = np.linspace(0, interval, 81)
        tooth = _down(self._system, list(rates.values()), times)
        mean = _mean(self._system, (rate * interval for rate in rates.values()))
        three = np.concatenate([times + i * interval for i in range(3)])
        curves = [
            Curve("Q(t)", three, np.tile(tooth, 3)),
            Curve(say("mean"), [0, 3 * interval], [mean, mean]),
        ]
        chart = Chart(
            say("Time t"), say("Unavailability"), curves, y_range=(0, 1.3 * tooth[-1] or 1)
        )
        return chart.plot(ax)


def missed(interval: float, reached: float, level: float) -> str:
    return say(
        "The smallest cuts alone give the interval {interval}, which misses the target: the mean "
        "unavailability is then {reached}, and not within {level}.",
        interval=number(interval, 5),
        reached=number(reached, 4),
        level=number(level),
    )


@waiting("Working")
def inspection(system: System, rate: Any, interval: Any) -> Inspection:
    """The mean unavailability when failures are found only at tests, and estimates of it.

    All elements are tested together. Tests miss nothing, and they and the repairs take no time.

    `rate` is the elements' failure rate λ, and `interval` the time τ between tests, after which
    they are as good as new. `cut_sum` adds (λ₁τ)…(λₖτ)/(k + 1) over all the minimal cuts, as
    handbooks do. `leading_term` adds it over the smallest cuts whose rates are not zero, and is too
    low where larger cuts matter, as beside a rare common cause. `longest_interval(level)` says how
    often to test.

    Floats and arrays are integrated numerically, and keep their digits however small λτ is. Exact
    data and symbols give the closed form, with any decimals turned into fractions. Its terms all
    but cancel for small λτ, so substitute fractions into it, and not floats. Exact numbers give a
    float if the closed form is past `rk.limits.terms`, or cancels too far for sympy to evaluate it.

    >>> import sympy
    >>> rk.inspection(rk.parse("A | B"), *sympy.symbols("lambda tau")).leading_term
    lambda**2*tau**2/3
    """
    rates = data.values(rate, as_system(system).elements, "rate", data.AMOUNT)
    rates, given = data.together(rates, {"": data.checked(interval, "interval", data.POSITIVE)})
    tau = given[""]
    if isinstance(tau, sympy.Basic):
        # Decimals become fractions, since the terms of the closed form all but cancel.
        tau, rates = _fraction(tau), {name: _fraction(x) for name, x in rates.items()}
        if any(symbol.name == "t" for x in rates.values() for symbol in x.free_symbols):
            raise RelkitError(say("The rate must be constant, and not a formula in the time t."))
    spent = [each * tau for each in rates.values()]
    order, leading = _leading(system, spent, tau)

    if is_symbolic(tau, *spent):
        value, steps = _closed_form(system, rates, tau)
        steps += [_handbook(system, spent, order, leading), *_all_cuts(system, rates, tau)]
    else:
        cases = np.array([tau, *spent], float).reshape(1 + len(spent), -1).T
        means = np.reshape([_mean(system, case[1:]) for case in cases], np.shape(tau))
        mean = means if means.ndim else float(means)
        value, steps = _in_numbers(system, rates, tau, mean)
        steps += [_handbook(system, spent, order, leading), *_compared(leading, mean)]
        steps += _all_cuts(system, rates, tau)
    return Inspection(say("Periodic inspection"), tuple(steps), value, leading, system, rates, tau)


def _in_numbers(system: System, rates: Rates, tau: Value, mean: Value) -> tuple[Value, list[Step]]:
    """The working that leads to this mean, and its exact form if the data have one."""
    if isinstance(tau, sympy.Basic):
        with suppress(TooLarge):
            exact, steps = _closed_form(system, rates, tau)
            if isclose(exact, mean):  # sympy gives up once a hundred digits cancel
                return exact, [
                    *steps,
                    Step(say("Work it out as a decimal."), equation(letter(), mean)),
                ]
    if symbols := _symbols(rates):
        givens = {symbol: rates[name] for name, symbol in symbols.items()} | {_TAU: tau}
        numbers = (equation(term(symbol), value) for symbol, value in givens.items())
        last = Step(say("Put in the numbers."), *numbers, equation(letter(), mean))
        return mean, [*_closed_form(system, symbols, _TAU)[1], last]
    text = say("Average the system's unreliability Q(t) over one interval between tests.")
    return mean, [Step(text, _averaged(mean))]


def _averaged(mean: Value) -> Formula:
    rule = written(
        r"\frac{1}{\tau}\int_0^\tau Q(t)\,dt", say("(integral of Q(t) dt from 0 to τ)/τ")
    )
    return equation(letter(), rule, mean)


def _compared(leading: Value, mean: Value) -> list[Step]:
    if np.ndim(mean) or not 0 < mean < 1:
        return []
    if abs(excess := float(leading) / mean - 1) < 1e-9:
        return [Step(say("The leading term and the exact mean agree to nine digits or more."))]
    return [
        Step(
            say(
                "The leading term differs from the exact mean by {excess}%.",
                excess=number(100 * excess, 3),
            )
        )
    ]


def _cut_sum(system: System, rates: Rates, tau: Value) -> Value:
    spent = {name: rate * tau for name, rate in rates.items()}
    return sum(cut_terms.sums(system, spent).values(), 0 * tau)


def _all_cuts(system: System, rates: Rates, tau: Value) -> list[Step]:
    """The step that adds the larger cuts, if there are any."""
    with suppress(TooLarge, OverflowError):
        if np.ndim(tau) == 0 and system.count_cuts() <= _MOST_CUTS:
            spent = {name: rate * tau for name, rate in rates.items()}
            if len(cut_terms.by_size(system, spent)) > 1:
                step = cut_terms.added(system, spent, _cut_sum(system, rates, tau))
                text = say("A larger cut can matter as much, if its elements fail more often.")
                return [Step(f"{text} {step.text}", *step.shown)]
    return []


def _fraction(value: Value) -> Value:
    return value.xreplace({x: sympy.Rational(repr(float(x))) for x in value.atoms(sympy.Float)})


def _down(system: System, rates: list[float], times: Array) -> Array:
    """Q(t), as a sum of positive terms, so that it keeps its digits however small it is."""
    spent = np.outer(rates, times)
    failed, working = list(-np.expm1(-spent)), list(np.exp(-spent))
    return passes.probability(inside(system).diagram.dual, failed, working) + np.zeros(len(times))


def _mean(system: System, spent: Iterable[float]) -> float:
    """The mean of Q(t) for these values of λτ, with time counted in intervals."""
    rates = [min(x, 1e300) for x in spent]
    shares = np.geomspace(1e-17, 1, 18)
    return min(float(areas_up_to(lambda x: _down(system, rates, x), shares)[1][-1]), 1.0)


def _symbols(rates: Rates) -> Rates:
    """Symbols for the rates, if the closed form is short enough to be worth reading."""
    first = next(iter(rates.values()), 0)
    if all(np.array_equal(rate, first) for rate in rates.values()):
        return dict.fromkeys(rates, _RATE) if len(rates) <= 3 * _MOST_WRITTEN else {}
    if len(rates) > _MOST_WRITTEN:
        return {}
    return {name: indexed("lambda", name) for name in rates}


def _closed_form(system: System, rates: Rates, tau: Value) -> tuple[Value, list[Step]]:
    """Q(t) is a sum of exponentials, and each has a known mean."""
    survives = {rate: sympy.Dummy() for rate in rates.values()}
    works = arithmetic.probability(inside(system).diagram, [survives[x] for x in rates.values()])
    factors = {sympy.S.Zero: sympy.S.One}
    for powers, factor in sympy.Poly(works, *survives.values() or [t]).terms():
        joint = sympy.Add(*(power * rate for power, rate in zip(powers, survives, strict=False)))
        factors[joint] = factors.get(joint, 0) - factor
    limit = factors.pop(sympy.S.Zero)
    parts = [(joint, factor) for joint, factor in reversed(factors.items()) if factor]
    signs = [1, *(1 if factor > 0 else -1 for _, factor in parts)]
    down = total([limit, *(abs(c) * sympy.exp(-a * t) for a, c in parts)], signs)
    means = (term(abs(c)) * (1 - term(sympy.exp(-a * tau))) / (a * tau) for a, c in parts)
    mean = total([limit, *means], signs)
    return mean.value, [
        Step(
            say(
                "At the time t after a test, an element works with probability exp(−λt). So the "
                "system is down with this probability."
            ),
            equation(named("Q", of=t), down),
        ),
        Step(say("Average it over one interval, term by term."), _averaged(mean)),
    ]


@np.errstate(all="ignore")
def _leading(system: System, spent: list[Value], tau: Value) -> tuple[Value, Value]:
    """The size k of the smallest cuts that can fail, and the sum of their products over k + 1."""
    is_exact, never = isinstance(tau, sympy.Basic), len(spent) + 1

    def smallest(element: int, works: Array, fails: Array) -> Array:
        """Each node has the lowest power of t in its Q(t), and that term's value at τ."""
        size = np.where(spent[element] == 0, never, fails[:, 0] + 1)
        least = np.minimum(works[:, 0], size)
        without = np.where(works[:, 0] == least, works[:, 1], 0)
        within = np.where(size == least, fails[:, 1] * np.array([spent[element]]), 0)
        return np.stack([least, without + within], axis=1)

    answers = np.array([[never, 0], [0, 1]], object if is_exact else float)
    answers = np.multiply.outer(answers, np.ones(np.shape(tau), int))
    size, products = passes.fold(inside(system).diagram.dual, answers, smallest)
    if is_exact:
        return size, sympy.factor_terms(sympy.S.One * products / (size + 1))
    return size, data.like(products / (size + 1), tau)


def _handbook(system: System, spent: list[Value], order: Value, leading: Value) -> Step:
    sizes = [] if np.ndim(order) or leading == 0 else [equation("k", int(order))]
    numbers = []
    with suppress(TooLarge, OverflowError):
        if sizes and not is_symbolic(leading) and system.count_cuts() <= _MOST_CUTS:
            found = cut_terms.smallest(system, dict(zip(system.elements, spent, strict=True)))
            numbers = [found[1] / (found[0] + 1)] if found else []
    cuts = in_math(say_as("under a sum", "cuts"))
    rule = written(
        rf"\frac{{1}}{{k + 1}}\sum_{{{cuts}}}\prod_i \lambda_i\tau",
        say("(sum of products of λτ)/(k + 1)"),
    )
    return Step(
        say(
            "The leading term takes only the smallest cuts, with k elements each. Their "
            "probability grows as the kth power of t, so its mean is 1/(k + 1) of its peak."
        ),
        *sizes,
        equation(letter(say_as("subscript", "leading")), rule, *numbers, leading),
    )
