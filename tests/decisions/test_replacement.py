"""Age replacement and inspection, against closed forms, plain searches and listed states."""

from fractions import Fraction
from itertools import product
from math import inf, prod, sqrt

import mpmath
import numpy as np
import pytest
import sympy
from scipy import stats
from scipy.integrate import cumulative_trapezoid

import relkit as rk
from relkit.course.exercises.catalogue import CATALOGUE
from relkit.course.exercises.questions import Problem

LAM, TAU = sympy.symbols("lambda tau", positive=True)
PAIR = rk.parse("A | B")


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
@pytest.mark.parametrize("failure", [1.01, 5, 1e12])
def test_a_uniform_life_at_any_scale(scale, failure):
    r = 1 / (failure - 1)
    share = sqrt(r * r + 2 * r) - r
    best = rk.age_replacement(stats.uniform(0, scale), 1, failure)
    assert best.value == close(share * scale, 1e-7)
    assert best.cost_rate == close((failure - 1) / (scale * (1 - share)))


@pytest.mark.parametrize(("shape", "failure"), [(1.1, 2), (1.5, 3), (2, 5), (3, 1e9), (200, 10)])
def test_weibull_against_the_incomplete_gamma_function(shape, failure):
    def condition(log):
        x = mpmath.exp(log)  # (T/scale)^shape
        hazard_by_length = x ** (1 - 1 / mpmath.mpf(shape)) * mpmath.gammainc(1 / shape, 0, x)
        return hazard_by_length + mpmath.expm1(-x) - 1 / (failure - 1)

    log = mpmath.findroot(condition, (-40, 12), solver="bisect", verify=False)
    best = rk.age_replacement(rk.weibull(shape, 50), 1, failure)
    assert best.value == close(50 * float(mpmath.exp(log / shape)), 1e-8)


TWO_DIPS = 0.7 * sympy.exp(-((rk.t / 10) ** 8)) + 0.3 * sympy.exp(-((rk.t / 2) ** 8))
BATHTUB = rk.lifetime(rk.parse("A & B"), {"A": rk.weibull(0.5, 90), "B": rk.weibull(4, 9)})
LIVES = [
    TWO_DIPS,
    rk.lifetime(rk.parse("A"), stats.lognorm(0.5)),
    rk.lifetime(PAIR, {"A": rk.exponential(1), "B": rk.exponential(3)}),
    rk.lifetime(rk.examples.bridge(), rk.weibull(2, 5)),
    BATHTUB,
]


@pytest.mark.parametrize("failure", [1.5, 4, 40])
@pytest.mark.parametrize("life", LIVES, ids=range(5))
def test_against_trying_every_age(life, failure):
    ages = np.linspace(0, 40, 80_001)
    r = sympy.lambdify(rk.t, life)(ages) if life is TWO_DIPS else life.reliability(ages)
    rates = (r + failure * (1 - r))[1:] / cumulative_trapezoid(r, ages)
    best = rk.age_replacement(life, 1, failure)
    assert best.cost_rate == close(rates.min(), 1e-5)
    if rates.min() < rates[-1] * (1 - 1e-6):
        assert best.value == pytest.approx(ages[1 + rates.argmin()], abs=2e-3)
    else:
        assert best.value == inf


def test_the_best_age_may_be_where_failures_begin():
    assert rk.age_replacement(stats.expon(5, 1), 1, 10).value == close(5)
    drop = sympy.Piecewise((1, rk.t < 3), (sympy.exp(3 - rk.t) / 2, True))
    best = rk.age_replacement(drop, 1, 10)
    assert (best.value, best.cost_rate) == close((3, 1 / 3))


@pytest.mark.parametrize(
    ("law", "planned", "rate", "why"),
    [
        (rk.exponential(0.01), 1, 0.06, "does not rise"),
        (stats.expon(scale=100), 1e-9, 0.06, "does not rise"),
        (rk.weibull(0.5, 3), 1, 1, "does not rise"),
        (stats.uniform(0, 2), 6, 6, "no more than"),
        (stats.uniform(0, 2), 7, 6, "no more than"),
        (stats.gamma(2), 3, 3, "too little"),  # on the very edge of paying
        (rk.lifetime(PAIR, rk.exponential(1)), 2, 4, "too little"),  # likewise
        (stats.pareto(0.5), 1, 0, "infinite"),
    ],
)
def test_when_it_never_pays(law, planned, rate, why):
    best = rk.age_replacement(law, planned, 6)
    assert (best.value, best.cost_rate) == (inf, close(rate))
    assert why in str(best)
    assert "never pays" in str(best)


def test_symbols_where_there_is_no_wear():
    best = rk.age_replacement(rk.exponential(LAM), *sympy.symbols("a b"))
    assert (best.value, best.cost_rate) == (inf, LAM * sympy.Symbol("b"))


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: rk.age_replacement(rk.weibull(2, LAM), 1, 5), "needs numbers"),
        (lambda: rk.age_replacement(rk.weibull(2, 1), -1, 5), "planned_cost"),
        (lambda: rk.age_replacement(rk.weibull(2, 1), 1, np.ones(2)), "one number"),
        (lambda: rk.age_replacement(0.9, 1, 5), "must be a lifetime"),
        (lambda: rk.age_replacement(stats.expon(0, 1e-310), 1, 5), "over at once"),
        (lambda: rk.inspection(PAIR, -1, 5), "rate"),
        (lambda: rk.inspection(PAIR, rk.t, 5), "constant"),
        (lambda: rk.inspection(PAIR, 1, 0), "interval"),
        (lambda: rk.inspection(PAIR, LAM, 1).plot(), "plain numbers"),
    ],
)
def test_bad_input(call, reason):
    with pytest.raises(rk.RelkitError, match=reason):
        call()


@pytest.mark.parametrize(
    ("notation", "leading"),
    [
        ("A", LAM * TAU / 2),
        ("A | B", (LAM * TAU) ** 2 / 3),
        ("2 of (A, B, C)", (LAM * TAU) ** 2),
        ("A | B | C", (LAM * TAU) ** 3 / 4),
        ("A & (B | C)", LAM * TAU / 2),
    ],
)
def test_the_handbook_terms_and_the_integral(notation, leading):
    system = rk.parse(notation)
    result = rk.inspection(system, LAM, TAU)
    assert result.leading_term == leading
    down = sympy.expand(1 - system.reliability(sympy.exp(-LAM * rk.t)))
    assert sympy.expand(result.value - sympy.integrate(down, (rk.t, 0, TAU)) / TAU) == 0


@pytest.mark.parametrize("interval", [Fraction(1, 10**15), Fraction(1, 1000), 1, 300])
def test_inspection_against_the_states(interval):
    system = rk.parse("A & (B | C) | D & B")
    rates = {"A": 1, "B": 2, "C": 0, "D": 5}
    failed = [
        up
        for up in (dict(zip(rates, row, strict=True)) for row in product((0, 1), repeat=4))
        if not system.works([name for name in up if up[name]])
    ]

    def down(share):
        q = {name: -mpmath.expm1(-rate * share * float(interval)) for name, rate in rates.items()}
        return sum(prod(1 - q[x] if up[x] else q[x] for x in up) for up in failed)

    expected = float(mpmath.quad(lambda x: down(x) / down(1), [0, 0.001, 0.01, 0.1, 1]) * down(1))
    exact, rough = (rk.inspection(system, rates, x) for x in (interval, float(interval)))
    assert [float(exact.value), rough.value] == close([expected] * 2, 1e-11)
    assert not exact.value.has(sympy.Float)
    assert exact.leading_term == (1 * 2 + 1 * 5) * Fraction(interval) ** 2 / 3
    assert rough.leading_term == close(float(exact.leading_term))


def test_arrays_tiny_values_and_elements_that_never_fail():
    result = rk.inspection(rk.parallel(*"ABCDEFGHIJ"), 1e-20, np.array([1, 10]))
    assert result.value == close([1e-200 / 11, 1e-190 / 11], 1e-11)
    assert result.leading_term == close(result.value)
    safe = rk.inspection(PAIR, {"A": 0, "B": 0.1}, 5)
    assert (safe.value, safe.leading_term) == (0, 0)
    assert rk.inspection(PAIR.given(down=["A", "B"]), 1, 1).value == 1


def test_many_elements_and_exact_data_that_cancel_far():
    chain = rk.series(*map(str, range(100)))
    assert rk.inspection(chain, 0.01, 1).value == close(1 / np.e)
    tiny = rk.inspection(rk.parallel(*"ABCDEFGHIJ"), Fraction(1, 10**15), 1)
    assert float(tiny.value) == close(1e-150 / 11)


def test_the_plots():
    teeth, mean = rk.inspection(rk.parse("A"), 1.0, 1).plot().lines
    assert (teeth.get_ydata().max(), mean.get_ydata()[0]) == close((1 - 1 / np.e, 1 / np.e))
    cost, limit = rk.age_replacement(stats.uniform(0, 1), 1, 5).plot().lines[:2]
    assert (cost.get_ydata().min(), limit.get_ydata()[0]) == close((8, 10))


def test_the_widget():
    view = rk.widgets.replace_early()
    assert "511 hours, and save 28%" in view.frame.lines[0]
    view.controls["shape"].value = 1
    assert "never pays" in view.frame.lines[0]


def test_the_questions_by_hand():
    data = {"longest_life": 1000, "planned_cost": 100, "failure_cost": 500, "time": 200}
    given = Problem(PAIR, data | {"rate": 0.001, "test_interval": 100, "level": 0.0003})
    by_hand = {
        "run-to-failure": 1,
        "cost-rate": 180 / 180,
        "best-age": 500,
        "leading-term": 0.01 / 3,
        "mean-unavailability": 1 - 20 * (1 - np.exp(-0.1)) + 5 * (1 - np.exp(-0.2)),
        "longest-interval": 30,
    }
    assert {name: CATALOGUE[name].make(given).judge.value for name in by_hand} == close(by_hand)
