"""Standby and load sharing, against textbook formulas, mpmath and simulation."""

import mpmath
import numpy as np
import pytest
import sympy
from pytest import approx

import relkit as rk
from relkit import exponential, load_sharing, standby, t

a, b, s = sympy.symbols("a b s", positive=True)
WORN = rk.weibull(2, 100)


def close(value, rel=1e-9):
    return approx(value, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("life", "formula", "mean"),
    [
        (
            standby(exponential(a), exponential(a), switch=s),
            (1 + s * a * t) * sympy.exp(-a * t),
            (1 + s) / a,
        ),
        (
            standby(exponential(a), exponential(b)),
            (b * sympy.exp(-a * t) - a * sympy.exp(-b * t)) / (b - a),
            1 / a + 1 / b,
        ),
        (
            standby(exponential(a), exponential(a), idle_rate=b),
            sympy.exp(-a * t) * (1 + a / b * (1 - sympy.exp(-b * t))),
            1 / (a + b) + 1 / a,
        ),
        (
            standby(standby(exponential(a), exponential(a)), exponential(a)),
            (1 + a * t + (a * t) ** 2 / 2) * sympy.exp(-a * t),
            3 / a,
        ),
        (load_sharing([a, 2 * a]), (1 + 2 * a * t) * sympy.exp(-2 * a * t), 1 / a),
        (
            load_sharing([a] * 3, need=2),
            3 * sympy.exp(-2 * a * t) - 2 * sympy.exp(-3 * a * t),
            5 / (6 * a),
        ),
    ],
)
def test_closed_forms(life, formula, mean):
    point = {a: 2, b: 7, s: sympy.Rational(3, 5)}
    assert sympy.expand((life.reliability() - formula).subs(point)) == 0
    assert sympy.cancel(life.mean() - mean) == 0


def test_nearly_equal_rates_keep_their_digits_in_both_tails():
    life = standby(exponential(1.0), exponential(1 + 1e-14), exponential(1 + 2e-14))
    for x in 0.5, 600.0:
        assert life.reliability(x) == close((1 + x + x * x / 2) * np.exp(-x))
    assert life.unreliability(1e-50) == close(1e-150 / 6)
    assert life.hazard([0, 1e-9, 1e200]) == close([0, 5e-19, 1], 1e-8)
    assert float(life.reliability().subs(t, 2).evalf(30)) == close(5 * np.exp(-2))


def test_unlike_warm_spares_against_simulation():
    rates, idle, switch, n = [1.0, 3.0, 0.5, 2.0], 0.7, 0.85, 200_000
    random = np.random.default_rng(1)
    lives, going = random.exponential(1 / rates[0], n), np.ones(n, bool)
    for rate in rates[1:]:
        sound = random.exponential(1 / idle, n) > lives
        going &= ~sound | (random.random(n) < switch)
        lives += going * sound * random.exponential(1 / rate, n)
    life = standby(*map(exponential, rates), switch=switch, idle_rate=idle)
    assert life.reliability([1, 3]) == approx([(lives > 1).mean(), (lives > 3).mean()], abs=0.004)
    assert (life.mean(), life.std()) == close((lives.mean(), lives.std()), 0.012)


def test_two_weibull_units_against_their_error_function():
    life = standby(WORN, WORN)

    def r(x):
        z = x / 100 / mpmath.sqrt(2)
        return mpmath.exp(-2 * z**2) + mpmath.sqrt(mpmath.pi) * z * mpmath.erf(z) / mpmath.exp(z**2)

    with mpmath.workdps(80):
        for x in map(mpmath.mpf, (1e-6, 150, 3000)):
            assert life.reliability(float(x)) == close(float(r(x)))
            assert life.unreliability(float(x)) == close(float(1 - r(x)))
            assert life.hazard(float(x)) == close(float(-mpmath.diff(r, x) / r(x)), 1e-8)
    assert life.mean() == 100 * sympy.sqrt(sympy.pi)


def test_a_systems_integral_agrees_with_the_sum_of_stages():
    life = standby(rk.weibull(0.5, 10), WORN, exponential(0.01), switch=0.9)
    system = rk.lifetime(rk.parse("A"), life)
    assert system.mean() == close(20 + 0.9 * 50 * np.pi**0.5 + 0.81 * 100)
    assert (system.mean(), system.std()) == close((life.mean(), life.std()))


@pytest.mark.long
def test_lives_that_end_or_may_never_end():
    uniform = sympy.Max(0, 1 - t)
    assert standby(uniform, uniform).reliability([0.5, 1.5, 3]) == close([7 / 8, 1 / 8, 0])
    lasting = standby((1 + sympy.exp(-t)) / 2, exponential(1))
    assert lasting.reliability([1, 1e9]) == close([0.5 + np.exp(-1), 0.5])
    with pytest.raises(rk.RelkitError, match="jumps"):
        standby(WORN, sympy.Piecewise((1, t < 1), (0, True))).reliability(3.0)


def test_the_limit_of_many_pairs_in_series():
    pair = standby(exponential(1), exponential(1))  # F is about t²/2
    assert float(rk.large.series(200, pair).limit().a) == close(0.1)


def test_the_working_sums_the_stages():
    unit = exponential(0.001)
    assert "M = 1/0.0012 + 1/0.001 = 1833.33" in str(
        standby(unit, unit, idle_rate=0.0002).explain_mean()
    )
    assert "R(t) = R_1(t) + 0.9·∫" in str(standby(WORN, unit, switch=0.9).explain_mean())


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (standby, "a law for each unit"),
        (lambda: standby(WORN, 0.1), "unit 2"),
        (lambda: standby(WORN, WORN, switch=1.2), "switch must be a probability"),
        (lambda: standby(WORN, WORN, idle_rate=-1), "idle_rate must be zero or more"),
        (lambda: standby(WORN, WORN, idle_rate=0.1), "constant failure rates"),
        (lambda: standby(WORN, WORN).reliability(), "only for constant"),
        (lambda: standby(*[WORN] * 13), "at most 12"),
        (lambda: load_sharing([1] * 51), "50 stages"),
        (lambda: load_sharing(0.1), "List each"),
        (lambda: load_sharing([1, float("nan")]), r"rates\[1\]"),
        (lambda: load_sharing([1, 2], need=3), "from 1 to 2"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(rk.RelkitError, match=cause):
        call()
