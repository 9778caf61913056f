"""Limits from totals, sizes of tests and fits by ranks, against scipy, mpmath and simulation."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats

import relkit as rk
from relkit.decisions.chi_squared import chi_squared
from relkit.show.layouts import scene_of
from relkit.show.scene import Label

LAWS = ["exponential", "weibull", "normal", "lognormal"]
TEN = [25, 43, 53, 65, 76, 86, 95, 115, 132, 150]


@pytest.mark.parametrize("freedom", [0.1, 1, 2, 3, 30, 999, 399_998, 400_000, 10**12])
def test_chi_squared_against_scipy(freedom):
    for level in (1e-5, 0.025, 0.5, 0.9, 0.975, 1 - 1e-12):
        assert chi_squared(level, freedom) == approx(stats.chi2.ppf(level, freedom), 1e-7, 0)


@pytest.mark.parametrize("failures", [0, 1, 7, 300])
@pytest.mark.parametrize("confidence", [0.1, 0.9, 1 - 1e-10])
def test_at_the_limit_so_few_failures_have_the_chance_that_is_left(failures, confidence):
    mean = 500 / mpmath.mpf(rk.mtbf(500, failures, confidence).lower)
    chance = mpmath.fsum(mean**i / mpmath.factorial(i) for i in range(failures + 1))
    assert float(chance * mpmath.exp(-mean)) == approx(1 - confidence, 1e-9, 0)


def test_a_test_stopped_at_a_failure_covers_the_truth_as_often_as_it_says():
    totals = np.random.default_rng(1).exponential(100, (20_000, 3)).sum(axis=1)
    assert (rk.mtbf(totals, 3, 0.8, "failure").lower < 100).mean() == approx(0.8, abs=0.01)


def test_the_working_of_an_mtbf():
    assert "2·19520/23.5418 = 1658.32" in str(rk.mtbf(19520, 7))
    assert "2·7 = 14" in str(rk.mtbf(19520.0, 7, stopped="failure"))
    assert rk.mtbf(100, 0).value == np.inf
    exact = rk.mtbf(100, 0, Fraction(9, 10))
    assert (exact.value, exact.lower) == (sympy.oo, 100 / sympy.log(10))
    assert rk.mtbf(rk.t, 7).value == rk.t / 7
    assert float(rk.mtbf(rk.t, 7).lower.subs(rk.t, 19520)) == approx(1658.32, abs=0.01)


@pytest.mark.parametrize("failures", [0, 1, 4, 60])
@pytest.mark.parametrize(
    ("p", "confidence"), [(0.9, 0.9), (0.999, 0.95), (0.3, 0.6), (0.99999, 0.5)]
)
def test_a_success_run_is_the_least_that_will_do(p, confidence, failures):
    n = rk.success_run(p, confidence, failures).value
    fewer, enough = stats.binom.cdf(failures, [n - 1, n], 1 - p)
    assert fewer > 1 - confidence >= enough


def test_ties_symbols_and_arrays_in_a_success_run():
    ties = [(0.9, 0.19), (0.1, 0.99), (Fraction(1, 3), Fraction(8, 9)), (0.5, 0.25, 1)]
    assert [rk.success_run(*tie).value for tie in ties] == [2] * 4
    assert rk.success_run(rk.R, 0.95).value.subs(rk.R, 0.999) == 2995
    assert rk.success_run(np.array([0.9, 0.99]), 0.9).value.tolist() == [22, 230]
    assert "0.9³⁸ + 38·0.1·0.9³⁷ = 0.0952951" in str(rk.success_run(0.9, 0.9, 1))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rk.mtbf(0, 1), "total_time must be a positive"),
        (lambda: rk.mtbf(10, 1.5), "whole number"),
        (lambda: rk.mtbf(10, 1, 90), "0.9 is for 90%"),
        (lambda: rk.mtbf(10, 1, rk.R), "not a symbol"),
        (lambda: rk.mtbf(10, 0, stopped="failure"), "cannot have stopped"),
        (lambda: rk.mtbf(10, 1, stopped="clock"), "Unknown way"),
        (lambda: rk.success_run(1, 0.9), "reliability must be above 0 and below 1"),
        (lambda: rk.success_run(0.9, np.nan), "confidence must"),
        (lambda: rk.success_run(0.9, 0.9, 10**6), "at most 10,000"),
        (lambda: rk.success_run(rk.R, 0.9, 1), "no formula"),
        (lambda: rk.fit(TEN, confidence=95), "confidence must"),
        (lambda: rk.fit([], [100], confidence=0.9), r"0\.02303, with 90% confidence"),
        (lambda: rk.fit(TEN, method="rank"), "Unknown method"),
        (lambda: rk.fit([5, 5], [9], method="ranks"), "two different ages"),
        (lambda: rk.fit(TEN, between=[(0, 9, 1)], method="ranks"), "have no ranks"),
        (lambda: rk.fit(TEN, between=[(9, 9, 10**9)], method="ranks"), "too many failures"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(rk.RelkitError, match=cause):
        call()


@pytest.mark.parametrize("law", LAWS)
def test_intervals_follow_the_confidence(law):
    usual, other = (rk.fit(TEN, law=law, between=[(0, 30, 1)], confidence=c) for c in (0.95, 0.8))
    for name, ends in other.intervals.items():
        scale = np.asarray if name in ("mean", "mu") else np.log
        ratio = np.ptp(scale(ends)) / np.ptp(scale(usual.intervals[name]))
        assert ratio == approx(stats.norm.ppf(0.9) / stats.norm.ppf(0.975))
    assert "80% from" in str(other) and "1.282 standard" in str(other) and "95%" not in str(other)


def test_a_rates_limits_follow_the_confidence():
    fit = rk.fit([100, 300], [600], "exponential", confidence=0.8)
    assert fit.intervals["rate"] == approx(stats.chi2.ppf([0.1, 0.9], [4, 6]) / 2000)
    assert "χ²(0.1; 4)" in str(fit)


@pytest.mark.parametrize("law", LAWS)
def test_ranks_with_running_units_against_scipy(law):
    t, running = np.array([10, 30, 50]), [20, 40]
    f = (np.array([1, 1 + 5 / 4, 2.25 + 3.75 / 2]) - 0.3) / 5.4
    if law == "exponential":
        expected = stats.expon(0, np.linalg.lstsq(stats.expon.ppf(f)[:, None], t)[0][0])
    elif law == "weibull":
        b, a = np.polyfit(stats.gumbel_l.ppf(f), np.log(t), 1)
        expected = stats.weibull_min(1 / b, 0, np.exp(a))
    elif law == "lognormal":
        b, a = np.polyfit(stats.norm.ppf(f), np.log(t), 1)
        expected = stats.lognorm(b, 0, np.exp(a))
    else:
        expected = stats.norm(*np.polyfit(stats.norm.ppf(f), t, 1)[::-1])
    fit = rk.fit(t, running, law, method="ranks")
    assert fit.value.reliability(35.0) == approx(expected.sf(35) / expected.sf(0))
    assert fit.log_likelihood == approx(expected.logpdf(t).sum() + expected.logsf(running).sum())
    assert "1 + (5 + 1 − 1)/(3 + 1) = 2.25" in str(fit)


def test_weibull_by_ranks():
    fit = rk.fit(TEN, method="ranks")
    assert fit.parameters == approx({"shape": 2.03331, "scale": 96.3012}, 1e-5)
    assert "Johnson" not in str(fit)


def test_the_paper_reads_in_time_and_per_cent():
    fit = rk.fit(TEN, method="ranks")
    ax = fit.plot(Figure().subplots())
    chart = next(x for step in fit.steps for x in step.shown if hasattr(x, "curves"))
    drawn = {item.text for item in scene_of(chart).items if isinstance(item, Label)}
    plotted = {label.get_text() for label in ax.get_xticklabels() + ax.get_yticklabels()}
    assert {"50", "100", "10%", "63.2%", "90%"} <= drawn & plotted
    assert 2 < ax.get_ylim()[0] < 6 and 94 < ax.get_ylim()[1] < 99.5
    x, y = ax.transData.transform([(t, 100 * (1 - np.exp(-(t**2)))) for t in (0.3, 1, 2)]).T
    assert np.diff(y)[0] / np.diff(x)[0] == approx(np.diff(y)[1] / np.diff(x)[1])
