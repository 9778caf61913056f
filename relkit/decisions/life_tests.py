"""What a test's totals prove, and how many units a test needs."""

from dataclasses import dataclass, replace
from decimal import MIN_EMIN, Context, Decimal, localcontext
from math import comb
from typing import Any

import numpy as np
import sympy

from relkit.decisions.chi_squared import chi_squared
from relkit.decisions.life_data import INSIDE
from relkit.errors import RelkitError, check_choice, whole
from relkit.messages import say
from relkit.structure import data
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import Formula, equation
from relkit.working.symbols import letter
from relkit.working.terms import Term, named, product, term, total, written
from relkit.working.values import Value

_MOST_SEEN, _MOST_ALLOWED = 10**15, 10_000  # failures
_WRITTEN_OUT = 5  # failures, up to which the binomial sum is shown term by term
_NU = written(r"\nu", "ν")


@dataclass(frozen=True, repr=False, eq=False)
class Mtbf(Derivation):
    lower: Value


def mtbf(total_time: Any, failures: int, confidence: Any = 0.9, stopped: str = "time") -> Mtbf:
    """The mean time between failures at a constant rate, and its one-sided `.lower` limit.

    `total_time` is the time worked by all the units together, and `failures` is a count. The test
    was `stopped` at a set "time", or at its last "failure". The result is a Derivation whose
    `value` is the estimate. With no failure that is infinite, and only `lower` is of use.

    The time may be a symbol, and the time and the confidence may be arrays.

    >>> test = rk.mtbf(19520, 7)
    >>> round(test.value, 2), round(test.lower, 2)
    (2788.57, 1658.32)
    """
    given = {
        "time": data.checked(total_time, "total_time", data.POSITIVE),
        "level": data.checked(confidence, "confidence", INSIDE),
    }
    r = _count(failures, _MOST_SEEN)
    check_choice("Unknown way to stop a test {value!r}.", str(stopped), ("time", "failure"))
    if stopped == "failure" and not r:
        raise RelkitError(
            say('A test with no failure cannot have stopped at one. Use stopped="time".')
        )
    if _is_symbolic(given["level"]):
        raise RelkitError(say("The confidence must be a number here, not a symbol."))
    time, level = data.together(given)[0].values()

    steps = []
    if r:
        estimate = term(time) / r
        value = estimate.value
        text = say("At a constant rate, only the total time T and the r failures matter.")
        steps.append(Step(text, equation(_mean(), named("T") / named("r"), estimate, value)))
    else:
        value = sympy.oo if isinstance(time, sympy.Expr) else time * np.inf
        text = say("Nothing failed, so T/r gives no finite estimate. There is still a lower limit.")
        steps.append(Step(text))
    limit, lower = _lower_limit(time, r, level, stopped) if r else _without_failures(time, level)
    text = say("With the confidence C, the true mean is at least this, if the rate is constant.")
    steps += [*limit, Step(text, equation(_mean("L"), *lower, lower[-1].value))]
    return Mtbf(say("The MTBF from a test"), tuple(steps), value, lower[-1].value)


def _mean(below: str = "") -> Term:
    return named(f"MTBF_{below}" if below else "MTBF")


def _lower_limit(time: Value, r: int, level: Value, stopped: str) -> tuple[list[Step], list[Term]]:
    """The steps that lead to the limit, and its formula in letters and in numbers."""
    if stopped == "time":
        freedom = [product([2, named("r")]) + 2, written(rf"2 \cdot {r} + 2", f"2·{r} + 2")]
        degrees = 2 * r + 2
        why = say(
            "The clock stopped the test, perhaps just before another failure. So allow for r + 1 "
            "failures, each with two degrees of freedom."
        )
    else:
        freedom, degrees = [product([2, named("r")]), written(rf"2 \cdot {r}", f"2·{r}")], 2 * r
        why = say("The test ended at a failure. Each of the r failures has two degrees of freedom.")
    levels = np.asarray(level, float)
    quantile = data.like(np.vectorize(chi_squared, otypes=[float])(levels, degrees)[()], time)
    if isinstance(time, sympy.Expr):
        quantile = sympy.Float(quantile)

    def chi(at: Term, of: Term) -> Term:
        return written(rf"\chi^2_{{{at.latex}}}({of.latex})", f"χ²({at.text}; {of.text})")

    rule = say(
        "The limit is the mean at which so few failures in this time have only the probability "
        "1 − C. There, 2T/MTBF is the chi-squared quantile of order C."
    )
    steps = [
        Step(why, equation(_NU, *freedom, degrees)),
        Step(rule, equation(chi(term(level), term(degrees)), quantile)),
    ]
    in_letters = product([2, named("T")]) / chi(named("C"), _NU)
    twice = term(time).bound(1)
    above = written(rf"2 \cdot {twice.latex}", f"2·{twice.text}")
    return steps, [in_letters, replace(above / quantile, value=time / (quantile / 2))]


def _without_failures(time: Value, level: Value) -> tuple[list[Step], list[Term]]:
    why = say(
        "The limit is the mean at which a test with no failure has only the probability 1 − C. "
        "This is the chi-squared limit with two degrees of freedom."
    )
    chance = written(r"e^{-T/\mathrm{MTBF}_L}", "exp(−T/MTBF_L)")
    step = Step(why, equation(chance, 1 - named("C"), 1 - term(level), 1 - level))
    exact = isinstance(level, sympy.Expr)
    size = -sympy.log(1 - level) if exact else data.like(-np.log1p(-level), level)
    risk = _ln(1 - term(level))
    below = written(f"-{risk.latex}", f"(−{risk.text})", size)
    in_letters = named("T") / written(r"-\ln(1 - C)", "(−ln(1 − C))")
    return [step], [in_letters, term(time) / below]


def success_run(reliability: Any, confidence: Any, failures: int = 0) -> Derivation:
    """How many units to test, to show this reliability if no more than `failures` of them fail.

    Each unit is tested for one mission, and no law of its life is assumed. The result is a
    Derivation whose `value` is the least such number. Both probabilities may be arrays, or with no
    failure allowed, symbols. At most 10,000 failures may be allowed.

    >>> rk.success_run(0.999, 0.95).value, rk.success_run(0.9, 0.9, failures=1).value
    (2995, 38)
    """
    given = {
        "p": data.checked(reliability, "reliability", INSIDE),
        "level": data.checked(confidence, "confidence", INSIDE),
    }
    allowed = _count(failures, _MOST_ALLOWED)
    p, level = data.together(given)[0].values()
    units: Any
    if _is_symbolic(p) or _is_symbolic(level):
        if allowed:
            raise RelkitError(
                say("With failures allowed, the number of units has no formula. Give numbers.")
            )
        units = sympy.ceiling(sympy.log(1 - level) / sympy.log(p))
    elif isinstance(p, np.ndarray):
        units = np.vectorize(_fewest, otypes=[np.int64])(p, level, allowed)
    else:
        units = _fewest(p, level, allowed)
        units = sympy.Integer(units) if isinstance(p, sympy.Expr) else units

    why = say(
        "Passing shows the reliability {letter} with the confidence C if units that are no better "
        "would pass with a probability of at most 1 − C.",
        letter=letter("reliability"),
    )
    risk = Step(why, equation(1 - named("C"), 1 - term(level), 1 - level))
    steps = _some_fail(p, allowed, units) if allowed else _none_fail(p, level, units)
    return Derivation(say("How many units to test"), (risk, *steps), units)


def _none_fail(p: Value, level: Value, units: Any) -> list[Step]:
    r, risk = named(letter("reliability")), 1 - named("C")
    sides: list[Any] = [_ln(risk) / _ln(r), _ln(term(1 - level)) / _ln(term(p))]
    if not _is_symbolic(units):
        sides.append(np.log1p(-np.asarray(level, float)) / np.log(np.asarray(p, float)))
    return [
        Step(
            say("The test is passed only if all n units survive, each on its own."),
            equation(r ** named("n"), risk, relation="≤"),
        ),
        Step(
            say("Take logarithms to find where the two sides are equal."),
            equation("n_0", *sides),
        ),
        Step(say("Round up. Test so many units, and none may fail."), equation("n", units)),
    ]


def _some_fail(p: Value, allowed: int, units: Any) -> list[Step]:
    r = named(letter("reliability"))
    rule = written(
        rf"\sum_{{i=0}}^{{{allowed}}} \binom{{n}}{{i}} (1 - {r.latex})^i \, {{{r.latex}}}^{{n-i}}",
        f"Σ C(n, i)·(1 − {r.text})^i·{r.text}^(n − i), i = 0…{allowed}",
    )

    def tried(n: int) -> Formula:
        with localcontext(_PRECISE):
            chance = float(_passing(_decimal(p), allowed, n))
        sides = []
        if allowed <= _WRITTEN_OUT:
            q, works = term(float(1 - _decimal(p))), term(float(p))
            factors = (
                [comb(n, i), *[q**i][:i], *[works ** (n - i)][: n - i]] for i in range(allowed + 1)
            )
            sides.append(total(map(product, factors)))
        return equation(named("P", of=n), *sides, chance)

    text = say(
        "The number of failures among n units is binomial. Add up the cases that pass the test."
    )
    steps = [Step(text, equation(named("P", of=named("n")), rule))]
    if not isinstance(units, np.ndarray):
        text = say("P falls as n grows. Try values of n, until it is no longer above 1 − C.")
        steps.append(Step(text, tried(int(units) - 1), tried(int(units))))
    text = say("Test so many units. Failures allowed: {allowed:,}.", allowed=allowed)
    return [*steps, Step(text, equation("n", units))]


# In decimals a tie, such as 0.9² = 1 − 0.19, is a tie, and does not cost a unit more.
_PRECISE, _TIE = Context(prec=60, Emin=MIN_EMIN), Decimal("1e-45")


def _fewest(reliability: Value, confidence: Value, allowed: int) -> int:
    with localcontext(_PRECISE):
        p, risk = _decimal(reliability), (1 - _decimal(confidence)) * (1 + _TIE)
        few, enough = int(allowed), int(allowed) + 1
        while _passing(p, allowed, enough) > risk:
            few, enough = enough, 2 * enough
        while enough - few > 1:
            middle = (few + enough) // 2
            few, enough = (middle, enough) if _passing(p, allowed, middle) > risk else (few, middle)
    return enough


def _passing(p: Decimal, allowed: int, units: int) -> Decimal:
    """The probability that at most so many of the units fail."""
    case = chance = p**units
    odds = (1 - p) / p
    for i in range(allowed):
        case *= odds * (units - i) / (i + 1)
        chance += case
    return chance


def _decimal(value: Any) -> Decimal:
    if isinstance(value, sympy.Rational):
        return Decimal(value.p) / value.q
    return Decimal(repr(float(value)))


def _ln(of: Term) -> Term:
    return written(rf"\ln\left({of.latex}\right)", f"ln({of.text})", 1)


def _is_symbolic(value: Value) -> bool:
    return bool(getattr(value, "free_symbols", False))


def _count(failures: Any, most: int) -> int:
    if (count := whole("failures", failures)) > most:
        raise RelkitError(say("There may be at most {most:,} failures here.", most=most))
    return count
