"""Counts, inspections and ages at entry, against lifelines 0.30.3, scipy and sums on paper."""

import itertools
import warnings
from math import inf

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import optimize, stats

import relkit as rk

LAWS = ["exponential", "weibull", "normal", "lognormal"]
INSPECTED = [(0, 100, 6), (100, 200, 9), (200, 300, 4), (300, inf, 3), (150, 150, 2)]
# The age, whether it failed, the age at entry, and the count.
LATE = [(5, 1, 0, 1), (8, 1, 2, 2), (12, 1, 0, 1), (12, 0, 5, 3), (15, 1, 10, 1)]
LATE += [(20, 0, 12, 2), (22, 1, 12, 2), (30, 1, 20, 1), (31, 0, 25, 4), (40, 1, 18, 1)]


def scipy_law(law, a, b=None):
    return {
        "exponential": lambda: stats.expon(scale=1 / a),
        "weibull": lambda: stats.weibull_min(a, scale=b),
        "normal": lambda: stats.norm(a, b),
        "lognormal": lambda: stats.lognorm(b, scale=np.exp(a)),
    }[law]()


def in_logs(value, error):
    return approx(value * np.exp(np.array([-1.959964, 1.959964]) * error / value), rel=2e-4)


@pytest.fixture
def entered(tmp_path):
    def fit(rows, **options):
        lines = ["time,event,entry,n", *(",".join(map(str, row)) for row in rows)]
        (path := tmp_path / "log.csv").write_text("\n".join(lines))
        roles = {"column": "time", "status": "event", "failed": 1, "entry": "entry", "count": "n"}
        return rk.fit(path, **roles, **options)

    return fit


@pytest.mark.parametrize("law", LAWS)
def test_counts_are_so_many_units(law):
    rows = [(100, 100, 2), (200, 200, 3), (150, inf, 4), (900, inf, 1), (50, 50, 0)]
    listed = rk.fit([100] * 2 + [200] * 3, [150] * 4 + [900], law)
    assert str(rk.fit([], between=rows, law=law)) == str(listed)


def test_tied_failures_have_a_rank_each():
    points = rk.fit([], between=[(10, 10, 2), (20, inf, 1), (30, 30, 2)]).plot(Figure().subplots())
    ranks = np.array([1, 2, 2 + 4 / 3, 2 + 8 / 3])
    assert points.lines[0].get_ydata() == approx(100 * (ranks - 0.3) / 5.4)


@pytest.mark.parametrize("fleet", [120_000, 10**12])
def test_a_fleet_in_three_rows(fleet):
    rows = [(100, 100, 2), (200, 200, 3), (900, inf, fleet)]
    fit = rk.fit([], between=rows, law="exponential")
    assert fit.value.mean() == approx((800 + 900 * fleet) / 5)
    assert fit.kaplan_meier["At risk"] == [fleet + 5, fleet + 3]
    t, n = np.array([100, 200, 900]), np.array([2, 3, fleet])
    mean_log = n[:2] @ np.log(t[:2]) / 5
    shape = optimize.brentq(
        lambda b: n @ (t**b * np.log(t)) / (n @ t**b) - 1 / b - mean_log, 0.1, 9
    )
    assert rk.fit([], between=rows).parameters["shape"] == approx(shape, rel=1e-9)


def test_a_constant_rate_between_inspections_is_geometric():
    fit = rk.fit([], between=[(0, 100, 6), (100, 200, 3), (200, 300, 1)], law="exponential")
    assert fit.value.mean() == approx(100 / np.log(3), rel=1e-12)
    assert fit.log_likelihood == approx(10 * np.log(2 / 3) + 5 * np.log(1 / 3))


def test_inspections_against_lifelines():
    exponential, weibull, _, lognormal = (rk.fit([], between=INSPECTED, law=law) for law in LAWS)
    assert 1 / np.array(exponential.intervals["rate"][::-1]) == in_logs(179.14639, 39.55309)
    assert weibull.intervals["shape"] == in_logs(1.783410, 0.381182)
    assert weibull.intervals["scale"] == in_logs(190.91697, 24.45741)
    assert lognormal.intervals["sigma"] == in_logs(0.588768, 0.121194)
    peaks = [fit.log_likelihood for fit in (exponential, weibull, lognormal)]
    assert peaks == approx([-42.698802, -39.877767, -39.525856])


@pytest.mark.parametrize(
    ("law", "family"),
    list(zip(LAWS, [stats.expon, stats.weibull_min, stats.norm, stats.lognorm], strict=True)),
)
def test_overlapping_inspections_against_scipy(law, family):
    spans = [(0, 4), (2, 7), (2, 7), (5, 12), (9, 10)]
    data = stats.CensoredData([3, 8], right=[6, 11], interval=spans)
    theirs = family.fit(data, **({} if law == "normal" else {"floc": 0}))
    fit = rk.fit([3, 8], [6, 11], law, between=[(*span, 1) for span in spans])
    ours = scipy_law(law, *fit.parameters.values())
    assert ours.sf([2, 6, 12]) == approx(family(*theirs).sf([2, 6, 12]), abs=1e-4)
    chances = [*ours.pdf([3, 8]), *ours.sf([6, 11]), *np.diff(ours.cdf(spans)).ravel()]
    assert fit.log_likelihood == approx(np.log(chances).sum())


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("width", [1e-11, 1e-5])
def test_a_very_short_interval_is_a_known_age(law, width):
    fit, known = rk.fit([1, 2], law=law, between=[(4, 4 + width, 1)]), rk.fit([1, 2, 4], law=law)
    assert fit.parameters == approx(known.parameters, rel=1e-5)
    assert fit.log_likelihood == approx(known.log_likelihood + np.log(width), abs=1e-3)


def test_the_tables_and_plots_follow_the_inspections():
    fit = rk.fit([], between=INSPECTED)
    assert (fit.empirical["To"], fit.empirical["Failed"]) == ([100, 200, 300], [6, 11, 4])
    assert fit.empirical["Failure rate"] == approx([6 / 2400, 11 / 1800, 4 / 700])
    r = np.array([18, 7, 3]) / 24
    assert fit.kaplan_meier["R"] == approx(r)
    assert fit.plot(Figure().subplots()).lines[0].get_ydata() == approx(100 * (1 - r))
    assert fit.plot_reliability(Figure().subplots()).lines[0].get_linestyle() == "None"
    assert rk.fit([], between=INSPECTED, width=200).empirical["Failed"] == [17, 4]
    assert "Leave out width" in str(rk.fit([], between=INSPECTED, width=150).empirical)


@pytest.mark.parametrize("row", [(50, 150, 1), (0, 200, 1), (250, inf, 1)])
def test_what_cannot_be_counted_says_why(row):
    fit = rk.fit([], between=[*INSPECTED, row])
    for table in (fit.empirical, fit.kaplan_meier):
        assert not table.rows and "is not known" in table.note
    with pytest.raises(rk.RelkitError, match="is not known"):
        fit.plot()
    assert len(fit.plot_reliability(Figure().subplots()).lines) == 1


def test_ages_at_entry_against_lifelines(entered):
    exponential, weibull, _, lognormal = (entered(LATE, law=law) for law in LAWS)
    assert exponential.parameters["rate"] == approx(9 / 147)
    assert weibull.intervals["shape"] == in_logs(1.139931, 0.433296)
    assert weibull.intervals["scale"] == in_logs(17.999267, 7.022486)
    assert lognormal.intervals["sigma"] == in_logs(0.848271, 0.248929)
    peaks = [fit.log_likelihood for fit in (exponential, weibull, lognormal)]
    assert peaks == approx([-34.138872, -34.083325, -33.811345])
    assert weibull.kaplan_meier["R"] == approx([0.75, 0.5, 0.4, 0.32, 0.16, 0.4 / 3, 0])


def test_a_normal_law_with_ages_at_entry(entered):
    t, failed, entry, n = np.array(LATE).T

    def loss(p):
        law = stats.norm(*p)
        return n @ ((entry > 0) * law.logsf(entry) - np.where(failed, law.logpdf(t), law.logsf(t)))

    best = optimize.minimize(loss, [15, 10], method="Nelder-Mead").x
    assert list(entered(LATE, law="normal").parameters.values()) == approx(best, rel=1e-4)


def test_units_count_only_from_their_entry(entered):
    fit = entered([(15, 1, 10, 1), (30, 1, 10, 1), (25, 1, 15, 1), (40, 0, 20, 1)], width=10)
    table = fit.empirical
    assert (table["From"], table["Working"]) == ([10, 20, 30], [2, 3, 1])
    assert table["Entered"] == [2, 0, 0]
    assert table["Failure rate"] == approx([1 / 25, 2 / 30, 0])
    assert "before the age 10" in table.note
    start = fit.value.reliability(10.0)
    stairs = fit.plot_reliability(Figure().subplots()).lines[0]
    assert stairs.get_ydata()[::2] == approx(start * np.array([1, 1 / 2, 1 / 3, 1 / 6]))
    halfway = start * np.array([3 / 4, 5 / 12, 1 / 4])
    assert fit.plot(Figure().subplots()).lines[0].get_ydata() == approx(100 * (1 - halfway))


def test_ages_at_which_nobody_was_watched_are_named(entered):
    fit = entered([(100, 1, 50, 1), (200, 1, 150, 1), (300, 0, 200, 1)], law="exponential")
    assert fit.value.mean() == approx(100)
    assert "At the age 100 no unit was left" in fit.kaplan_meier.note


def test_rounding_breaks_no_tie():
    assert rk.fit([1.1 * 3, 5], running=[3.3, 6]).kaplan_meier["R"][0] == 3 / 4
    assert rk.fit([0.1 + 0.2, 0.3, 1]).kaplan_meier["Failed"] == [2, 1]
    assert rk.fit([1, 1.1 * 3], width=1.1).empirical["Failed"] == [1, 0, 1]
    assert "is exact" in str(rk.fit([1.1 * 3], [3.3], "exponential"))
    assert rk.fit([1], between=[(2, 1.1 * 3, 1), (3.3, 5, 1)]).kaplan_meier["At risk"] == [3, 2, 1]


@pytest.mark.parametrize("second", [[1, 1, 0, 0], [2, 2, 1, 1], np.ones(4), [5, 3, 2, 7]])
def test_flags_or_counts_in_place_of_ages_are_doubted(second):
    with pytest.warns(rk.RelkitWarning, match="running look like flags"):
        rk.fit([100, 200, 300, 400], second)


def test_small_ages_are_not_doubted():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert rk.fit([0.25, 0.75], [1, 1], "exponential").parameters["rate"] == approx(2 / 3)


@pytest.mark.parametrize(
    "given",
    [
        {"failures": range(1, 10**9)},
        {"failures": [1], "running": itertools.count(1)},
        {"failures": [], "between": itertools.repeat((0, 1, 1))},
    ],
)
def test_an_endless_list_is_refused_unlisted(given):
    with pytest.raises(rk.TooLarge):
        rk.fit(**given)


@pytest.mark.parametrize(
    ("between", "message"),
    [
        ((0, 100, 6), "must be .from, to, count."),
        ([(0, 100)], "must be .from, to, count."),
        ("0,100,6", "must be .from, to, count."),
        ([(100, 50, 1)], "before it starts"),
        ([(-1, 50, 1)], "negative"),
        ([(0, np.nan, 1)], "finite"),
        ([(0, 50, 1.5)], "whole number"),
        ([(1, 50, 10**400)], "Check the counts"),
        ([(0, 100, 6)], "No unit was seen working"),
        ([(0, 100, 6), (100, 200, 3)], "no spread"),
        ([(0, 100, 6), (100, inf, 3)], "no spread"),
        ([(0, 100, 6), (100, inf, 3), (0, 200, 1), (200, inf, 9)], "no peak"),
    ],
)
def test_inspections_with_no_answer_are_refused(between, message):
    with pytest.raises(rk.RelkitError, match=message):
        rk.fit([], between=between)


def test_a_column_needs_a_file():
    with pytest.raises(rk.RelkitError, match="entry can be given only"):
        rk.fit([5, 6], entry=[1, 2])


@pytest.mark.parametrize("law", ["normal", "lognormal"])
def test_a_fitted_normal_life_keeps_its_digits(law):
    fit = rk.fit([1, 2, 5], law=law)
    a, b = fit.parameters.values()
    theirs = stats.truncnorm(-a / b, inf, a, b) if law == "normal" else scipy_law(law, a, b)
    life, times = fit.value, np.array([1e-4, 0.5, 3, 12, 14, 50])
    assert life.reliability(times) == approx(theirs.sf(times), rel=1e-9, abs=0)
    assert life.unreliability(times) == approx(theirs.cdf(times), rel=1e-9, abs=0)
    assert life.hazard(times) == approx(theirs.pdf(times) / theirs.sf(times), rel=1e-9, abs=0)
    assert (life.mean(), life.std()) == approx((theirs.mean(), theirs.std()), rel=1e-8)
    assert float(life.reliability().subs(rk.t, 3)) == approx(theirs.sf(3))
