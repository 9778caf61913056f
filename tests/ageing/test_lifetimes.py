from fractions import Fraction
from math import exp, gamma, inf, log, pi, sin, sqrt

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from listing import small_cases
from scipy import stats

import relkit as rk
from relkit import t

bridge, one = rk.examples.bridge(), rk.series("A")
lam = sympy.Symbol("lambda")


def close(value, rel=1e-8):
    return pytest.approx(value, rel=rel, abs=0)


def test_the_bridges_closed_forms():
    life = rk.lifetime(bridge, rk.exponential(lam))
    assert (life.mean(), life.std()) == (49 / (60 * lam), sympy.sqrt(5) / (4 * lam))
    e = sympy.exp(-lam * t)
    assert life.reliability() == 2 * e**2 + 2 * e**3 - 5 * e**4 + 2 * e**5
    assert life.explain_mean().value == 49 / (60 * lam)


def test_other_closed_forms():
    a, b = sympy.symbols("a b")
    laws = {"A": rk.exponential(a), "B": rk.exponential(b)}
    assert rk.lifetime(rk.parse("A | B"), laws).mean() == 1 / a + 1 / b - 1 / (a + b)
    chain = rk.lifetime(rk.parse("A & B"), laws)
    assert (chain.hazard(), chain.time_to(Fraction(1, 2))) == (a + b, sympy.log(2) / (a + b))
    assert rk.lifetime(rk.series(*"ABCD"), rk.weibull(2, 10)).mean() == 5 * sympy.sqrt(sympy.pi) / 2
    assert rk.lifetime(rk.parse("A & B"), (1 + t) * sympy.exp(-t)).mean() == Fraction(5, 4)
    assert rk.weibull(a, b).mean().subs({a: 2, b: 2}) == sympy.sqrt(sympy.pi)


@pytest.mark.parametrize("scale", [1e-6, 1.0, 1e9])
def test_any_time_scale(scale):
    life = rk.lifetime(bridge, stats.expon(scale=scale))
    assert (life.mean(), life.std()) == (close(49 / 60 * scale), close(sqrt(5) / 4 * scale))
    assert life.time_to(0.5) == close(log(2) * scale)  # the bridge is self-dual
    assert rk.lifetime(one, rk.weibull(0.2, scale)).mean() == close(gamma(6) * scale)
    assert rk.lifetime(one, rk.weibull(500.0, scale)).mean() == close(gamma(1.002) * scale)


@pytest.mark.parametrize(
    ("law", "mean", "std"),
    [
        (stats.uniform(2, 6), 5, sqrt(3)),
        (sympy.Max(0, 1 - t / 6), 3, sqrt(3)),
        (stats.lognorm(3), exp(4.5), sqrt(exp(18) - exp(9))),
        (stats.pareto(1.01), 101, inf),
        (stats.pareto(2.5), 5 / 3, sqrt(20 / 9)),
        (stats.pareto(1), inf, inf),
        (stats.fisk(1.5), pi / 1.5 / sin(pi / 1.5), inf),
        (stats.fisk(1), inf, inf),
        (1 / (1 + t) ** 2, 1, inf),
        (1 / (1 + t), inf, inf),
        ((3 + sympy.exp(-t)) / 4, inf, inf),
        (0.25 + 0.75 * sympy.exp(-t), inf, inf),
    ],
)
def test_moments_of_awkward_laws(law, mean, std):
    life = rk.lifetime(one, law)
    assert (float(life.mean()), float(life.std())) == (close(mean), close(std))


def test_mixed_laws_against_mpmath():
    laws = {"A": rk.weibull(2, 3), "B": stats.gamma(2), "C": 1 / (1 + t**3)}
    life = rk.lifetime(rk.parse("A & B | C"), laws)

    def r(x):
        return 1 - (1 - mpmath.exp(-((x / 3) ** 2) - x) * (1 + x)) * (1 - 1 / (1 + x**3))

    assert life.mean() == close(float(mpmath.quad(r, [0, 1, 5, 20, inf])))
    assert life.hazard(1.5) == close(float(-mpmath.diff(r, 1.5) / r(1.5)))
    assert life.reliability([-1, 0, 2]) == close([1, 1, float(r(2))])


@settings(max_examples=25)
@given(small_cases)
def test_against_a_listing(case):
    rates = {name: i + 1 for i, name in enumerate(case.system.elements)}
    life = rk.lifetime(case.system, {name: rk.exponential(rate) for name, rate in rates.items()})
    expected = case.reliability({name: exp(-0.3 * rate) for name, rate in rates.items()})
    assert life.reliability(0.3) == pytest.approx(expected)
    assert float(life.reliability().subs(t, 0.3)) == pytest.approx(expected)


def test_the_ends_of_time():
    life = rk.lifetime(bridge, rk.exponential(1))
    assert (life.reliability(-5), life.reliability(-5.0), life.hazard(0.0)) == (1, 1, 0)
    assert life.hazard(np.array([2000.0])) == close([2], 1e-6)
    assert life.unreliability(1e-9) == close(2e-18)
    assert rk.exponential(1).time_to(1) == sympy.oo
    assert (life.time_to(0.0), life.time_to(1.0)) == (0, inf)
    assert rk.lifetime(bridge, stats.uniform(0, 7)).time_to(1.0) == 7


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (0.01, "rk.exponential"),
        ("exp(-t)", "must be a lifetime"),
        (1 - sympy.exp(-t), "1 at time 0"),
        (1 - t, "between 0 and 1"),
        (sympy.cos(t) ** 2, "never rise"),
        (stats.norm(1, 1), "negative life"),
        (stats.poisson(2), "continuous"),
    ],
)
def test_what_is_no_law(law, message):
    with pytest.raises(rk.RelkitError, match=f"of 'A'.*{message}"):
        rk.lifetime(one, {"A": law})


def element(*means):
    return rk.MultiState([rk.exponential(Fraction(1, mean)) for mean in means])


def test_the_multi_state_example():
    elements = {"A": element(100, 50), "B": element(20, 10), "C": element(20, 10)}
    states = rk.multistate(rk.parse("A & (B | C)"), elements)
    assert states[1].reliability() == 2 * sympy.exp(-3 * t / 50) - sympy.exp(-11 * t / 100)
    assert states.reliability(10.0) == close((1, 0.764752188490, 0.491585265462))
    assert states.probabilities(10.0) == close((0.235247811510, 0.273166923028, 0.491585265462))
    assert states.risk(10.0, 1) == close(0.235247811510)
    table = states.summary(0.05)
    assert table["M(u)"] == [Fraction(800, 33), Fraction(400, 33)]
    assert table["Mean time in state u"] == [Fraction(400, 33)] * 2
    assert [*map(float, table["σ(u)"])] == close([18.9242363588, 9.46211817939])
    assert table["τ if r = u"] == close([3.07607102408, 1.53803551204])
    assert "τ = 3.076" in states.plot_risk(0.05, 1).texts[0].get_text()
    assert (len(states.plot().lines), len(states.plot_probabilities().collections)) == (2, 3)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (element(10, 20), r"'B' breaks R\(t, 1\) ≥ R\(t, 2\)"),
        (rk.MultiState([rk.weibull(1, 2), rk.weibull(3, 1)]), "'B' breaks"),
        (rk.MultiState([rk.exponential(2 * lam), rk.exponential(lam)]), "'B' breaks"),
        (element(30, 20, 10), "'B' has the best state z = 3"),
    ],
)
def test_disorderly_elements(second, message):
    with pytest.raises(rk.RelkitError, match=message):
        rk.multistate(rk.parse("A & B"), {"A": element(2, 1), "B": second})
