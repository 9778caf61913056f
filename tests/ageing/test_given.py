"""Lifetimes from a density or a hazard, and the workings of every kind of lifetime."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Piecewise, exp

import relkit as rk

t = rk.t
a, b = sympy.symbols("a b")
PAIR = rk.parse("A | B")
LINE = Piecewise((1 - t / 100, t <= 100), (0, True))
BATHTUB = Piecewise((0.1 - 0.009 * t, t < 10), (0.01, t < 100), (0.01 + 0.001 * (t - 100), True))


def test_a_density_gives_the_rest_exactly():
    life = rk.from_density(Piecewise((3 * t**2 / 8, t <= 2)))
    assert (life.reliability(1), life.hazard(1)) == (Fraction(7, 8), Fraction(3, 7))
    assert (life.mean(), life.std() ** 2) == (Fraction(3, 2), Fraction(3, 20))
    assert life.density([-1, 1, 3]) == pytest.approx([0, 3 / 8, 0])
    assert "λ(1) = (3/8)/(7/8) = 3/7" in str(life.explain(1))
    assert "[t − t⁴/32] from 0 to 2 = 3/2" in " ".join(str(life.explain_mean()).split())


@pytest.mark.parametrize(
    ("density", "mean"),
    [
        (a**2 * t * exp(-a * t), 2 / a),
        (Piecewise((1 / a, t < a), (0, True)), a / 2),
        (Piecewise((t, t < 1), (2 - t, t < 2), (0, True)), 1),
        (200 / (t + 10) ** 3, 10),
        (a * exp(-a * t) / 4 + 3 * b * exp(-b * t) / 4, 1 / (4 * a) + 3 / (4 * b)),
        (1 / (1 + t) ** 2, sympy.oo),
    ],
)
def test_means_in_closed_form(density, mean):
    assert rk.from_density(density).explain_mean().value == mean


def test_a_power_of_time_as_the_hazard_has_weibull_s_mean():
    mean = rk.from_hazard(a * t**b).mean()
    assert not mean.has(sympy.Integral)
    assert float(mean.subs({a: 2, b: 1})) == pytest.approx(math.sqrt(math.pi) / 2)


def test_a_bathtub():
    life = rk.from_hazard(BATHTUB)
    assert life.reliability(120) == pytest.approx(math.exp(-(0.55 + 0.9 + 0.4)))
    assert life.density(50) == pytest.approx(0.01 * math.exp(-0.95))
    assert life.hazard([0, 10, 200]) == pytest.approx([0.1, 0.01, 0.11])
    assert "10 ≤ t < 100" in str(life.explain())


@pytest.mark.long
def test_a_bathtub_s_mean_goes_stretch_by_stretch():
    shares = rk.from_hazard(BATHTUB).explain_mean().steps[3].shown[-1]["Share of M"]
    assert float(shares[1]) == pytest.approx(100 * (math.exp(-0.55) - math.exp(-1.45)))


@pytest.mark.long
def test_numbers_where_there_is_no_closed_form():
    life = rk.from_hazard(t**t)
    assert life.reliability(2) == pytest.approx(math.exp(-mpmath.quad(lambda u: u**u, [0, 2])))
    assert float(life.explain().value.subs(t, 2).evalf()) == pytest.approx(life.reliability(2))
    gamma = rk.from_density(t**1.3 * exp(-t) / math.gamma(2.3))
    times = np.array([1e-9, 1, 200])
    late = [float(mpmath.gammainc(2.3, x, regularized=True)) for x in times]
    early = [float(mpmath.gammainc(2.3, 0, x, regularized=True)) for x in times]
    assert gamma.reliability(times) == pytest.approx(late, rel=1e-7, abs=0)
    assert gamma.unreliability(times) == pytest.approx(early, rel=1e-7, abs=0)
    assert (gamma.mean(), gamma.std()) == pytest.approx((2.3, math.sqrt(2.3)))


@pytest.mark.parametrize(
    ("make", "formula", "cause"),
    [
        (rk.from_density, exp(-2 * t), "must be 1.* 1/2"),
        (rk.from_density, a * exp(-t), "must be 1.* a"),
        (rk.from_density, 0.5, "must be 1.*end it with sympy.Piecewise"),
        (rk.from_hazard, 1 / (100 - t), "at t = 126 it is −0.03846"),
        (rk.from_density, Piecewise((4 * t - 1, t < 1), (0, True)), "negative"),
        (rk.from_density, "exp(-t)", "formula in rk.t"),
        (rk.from_hazard, 1 - t, "negative"),
        (rk.from_hazard, (t - 50) ** 2 - 0.01, "negative"),
        (rk.from_hazard, -a * t, "negative"),
        (rk.from_hazard, 1 / t, "infinite just after t = 0"),
        (rk.from_hazard, sympy.sqrt(1 - t), "not real"),
        (rk.from_hazard, Piecewise((1, t < 5)), "not given just after t = 5"),
        (rk.from_hazard, Piecewise((1, t < a), (2, t < b), (3, True)), "known order"),
        (rk.from_hazard, a * t**t, "numbers in place of a"),
        (rk.Lifetime, 0.5, "must be a lifetime"),
    ],
)
def test_bad_input_names_its_cause(make, formula, cause):
    with pytest.raises(rk.RelkitError, match=cause):
        make(formula)


@pytest.mark.parametrize("formula", [LINE, sympy.Max(0, 1 - t / 100)])
def test_the_hazard_of_a_life_that_ends(formula):
    life = rk.Lifetime(formula)
    assert life.hazard() == Piecewise((1 / (100 - t), t < 100), (sympy.oo, True))
    assert rk.lifetime(rk.parse("A & B"), life).hazard().subs(t, 60) == Fraction(2, 40)
    assert rk.from_hazard(life.hazard()).mean() == 50


def test_decimals_keep_the_mean_s_working():
    working = rk.lifetime(PAIR, rk.exponential(0.01)).explain_mean()
    assert "the integral of exp(−a·t) is 1/a" in working.steps[0].text
    assert "= 200 − 50 = 150" in str(working)


def test_a_weibull_law_is_worked_with_its_scale():
    life = rk.weibull(1.5, 2000)
    assert "R(500) = exp(−(500/2000)^1.5) = 0.882497" in str(life.explain(500))  # exp(−1/8)
    assert "2000Γ(1 + 1/1.5) = 1805.49" in str(life.explain_mean())


def test_decimals_in_a_density_or_a_hazard_stay_tidy():
    assert rk.from_density(Piecewise((0.001, t <= 1000))).mean() == 500
    assert "= 0.002t·exp(−0.001·t²)" in str(rk.from_hazard(0.002 * t).explain())


def test_a_standby_of_unequal_rates_has_a_mean_inside_a_system():
    c = sympy.Symbol("c")
    laws = {"A": rk.standby(rk.exponential(a), rk.exponential(b)), "B": rk.exponential(c)}
    # The first stage lasts 1/(a + c), and the second is reached with probability a/(a + c).
    first = 1 / (a + c) + a / (a + c) / (b + c)
    for structure, mean in {"A & B": first, "A | B": 1 / a + 1 / b + 1 / c - first}.items():
        found = rk.lifetime(rk.parse(structure), laws).mean()
        assert sympy.cancel(found - mean) == 0
        assert found.subs(b, a).subs({a: 2, c: 3}) == mean.subs({a: 2, b: 2, c: 3})


def test_a_system_shows_each_element_s_value():
    life = rk.lifetime(PAIR, {"A": rk.exponential(0.01), "B": rk.weibull(2, 100)})
    working = str(life.explain(50))
    assert "R_A(50) = exp(−0.01·50) = 0.606531" in working
    assert "0.606531 + 0.778801 − 0.606531·0.778801" in working


@pytest.mark.parametrize(
    "make",
    [
        lambda: rk.weibull(2.5, 4).after(3),
        lambda: rk.large.parallel(1000, rk.exponential(4)),
        lambda: rk.lifetime(rk.examples.bridge(), rk.exponential(1)),
        lambda: rk.lifetime(PAIR, pytest.importorskip("scipy.stats").gamma(2)),
    ],
)
def test_every_kind_has_a_density_and_a_working(make):
    life = make()
    slope = (life.reliability(2 - 1e-5) - life.reliability(2 + 1e-5)) / 2e-5
    assert life.density(2.0) == pytest.approx(slope)
    for time in (2.0, 2, 0, -1, [1, 2]):
        assert np.all(life.explain(time).value == life.reliability(time))
    assert "f(t)" in life.explain().to_latex()
