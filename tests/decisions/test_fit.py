"""rk.fit against published values, lifelines, scipy's own fit, and sums done on paper.

The published values are from section 8.4.1.3 of the NIST/SEMATECH e-Handbook of Statistical
Methods. The version of lifelines is 0.30.3, and scipy's fit is that of censored data.
"""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from openpyxl import Workbook
from pytest import approx
from scipy import stats

import relkit as rk

LAWS = ["exponential", "weibull", "normal", "lognormal"]
# NIST/SEMATECH e-Handbook of Statistical Methods, section 8.4.1.3.
NIST = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386], [500] * 10
# Weeks of remission under 6-MP, from Freireich and others (1963).
REMISSIONS = [6, 6, 6, 7, 10, 13, 16, 22, 23], [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35]


def test_the_nist_handbook_example():
    fit = rk.fit(*NIST)
    assert fit.parameters == approx({"shape": 1.7208, "scale": 606.528}, rel=3e-6)
    assert (fit.value.mean(), fit.value.std()) == approx((540.737, 323.806), abs=5e-4)
    assert fit.log_likelihood == approx(-75.135, abs=5e-4)
    assert 4 - 2 * rk.fit(*NIST, "lognormal").log_likelihood == approx(154.39, abs=5e-3)


def test_the_ball_bearings_of_lieblein_and_zelen():
    lives = [17.88, 28.92, 33.00, 41.52, 42.12, 45.60, 48.48, 51.84, 51.96, 54.12, 55.56, 67.80]
    lives += [68.64, 68.64, 68.88, 84.12, 93.12, 98.64, 105.12, 105.84, 127.92, 128.04, 173.40]
    assert rk.fit(lives).parameters["shape"] == approx(2.102, abs=5e-4)


def test_ties_and_scattered_running_units_against_lifelines():
    """The figures are those of lifelines 0.30.3: estimates, standard errors and ln L."""

    def in_logs(value, error):
        return approx(value * np.exp(np.array([-1.959964, 1.959964]) * error / value), rel=1e-4)

    weibull, lognormal = rk.fit(*REMISSIONS), rk.fit(*REMISSIONS, "lognormal")
    assert weibull.parameters == approx({"shape": 1.353732, "scale": 33.76519}, rel=1e-5)
    assert weibull.intervals["shape"] == in_logs(1.353732, 0.376876)
    assert weibull.intervals["scale"] == in_logs(33.76519, 9.230386)
    assert lognormal.intervals["mu"] == approx(stats.norm(3.203068, 0.286134).interval(0.95), 1e-4)
    assert lognormal.intervals["sigma"] == in_logs(0.978734, 0.250597)
    assert (weibull.log_likelihood, lognormal.log_likelihood) == approx((-41.658678, -40.680156))
    assert rk.fit(*REMISSIONS, "exponential").log_likelihood == approx(-42.174880)
    curve = [0.857143, 0.806723, 0.752941, 0.690196, 0.627451, 0.537815, 0.448179]
    assert weibull.kaplan_meier["R"] == approx(curve, abs=1e-6)


@pytest.mark.parametrize(
    ("law", "family", "fixed"),
    [
        ("exponential", stats.expon, {"floc": 0}),
        ("weibull", stats.weibull_min, {"floc": 0}),
        ("normal", stats.norm, {}),
        ("lognormal", stats.lognorm, {"floc": 0}),
    ],
)
@pytest.mark.parametrize("data", [NIST, REMISSIONS, ([5], [6, 2]), ([3, 3, 3], [4])])
def test_against_scipys_censored_fit(law, family, fixed, data):
    theirs = family(*family.fit(stats.CensoredData(data[0], right=data[1]), **fixed))
    fit, times = rk.fit(*data, law), np.array([*data[0], *data[1]], float)
    assert fit.value.reliability(times) == approx(theirs.sf(times) / theirs.sf(0), abs=2e-4)
    peak = theirs.logpdf(data[0]).sum() + theirs.logsf(data[1]).sum()
    assert peak - 1e-9 <= fit.log_likelihood <= peak + 1e-6


def test_a_complete_normal_sample_has_closed_forms():
    fit = rk.fit([102, 104, 104, 104, 105, 105, 107, 109], law="normal")
    assert fit.parameters == approx({"mean": 105, "std": 2}, rel=1e-12)
    assert fit.intervals["mean"] == approx(stats.norm(105, 2 / 8**0.5).interval(0.95))
    assert "cut off" not in str(fit)
    assert "cut off at 0" in str(rk.fit(*NIST, "normal"))


def test_chi_squared_limits_of_a_test_stopped_by_the_clock_are_poissons():
    low, high = rk.fit(*NIST, "exponential").intervals["rate"]
    assert stats.poisson.sf(9, low * 7771) == approx(0.025)
    assert stats.poisson.cdf(10, high * 7771) == approx(0.025)


def test_a_single_failure_has_exact_exponential_limits():
    fit = rk.fit([50], [50, 50, 50], "exponential")
    assert "λ = r/T = 1/200 = 0.005" in str(fit)
    assert fit.intervals["rate"] == approx(-np.log([0.975, 0.025]) / 200)
    assert "rough" in str(rk.fit([50], [80]))


def test_the_table_by_intervals():
    table = rk.fit([0, 4, 10, 12, 25], law="exponential", width=10).empirical
    assert (table["To"], table["Working"], table["Failed"]) == ([10, 20, 30], [5, 2, 1], [3, 1, 1])
    assert table["R"] == approx([0.4, 0.2, 0])
    assert table["F"] == approx([0.6, 0.8, 1])
    assert table["Failure rate"] == approx([3 / 50, 1 / 20, 1 / 10])
    assert rk.fit([0.3, 0.9], width=0.3).empirical["Failed"] == [1, 0, 1]


def test_units_that_leave_are_not_failures():
    table = rk.fit([4, 15], [5, 20], width=10).empirical
    assert table["R"] == approx([3 / 4, 3 / 8])
    assert table["Failure rate"] == approx([1 / 35, 1 / 20])


def test_the_probability_plot_has_johnsons_ranks_and_the_fitted_line():
    fit = rk.fit([10, 30, 50], [20, 40])
    points, line = fit.plot(Figure().subplots()).lines
    assert (points.get_linestyle(), points.get_marker()) == ("None", "o")
    ranks = np.array([1, 1 + 5 / 4, 2.25 + 3.75 / 2])
    assert points.get_ydata() == approx(100 * (ranks - 0.3) / 5.4)
    x, y = line.get_data()
    assert 1 - y / 100 == approx(fit.value.reliability(x))
    stairs = fit.plot_reliability(Figure().subplots()).lines[0]
    assert stairs.get_ydata()[::2] == approx([1, 4 / 5, 8 / 15, 0])


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_the_unit_of_time_does_not_matter(law, unit):
    scaled = rk.fit(*(unit * np.array(times) for times in NIST), law).value
    assert scaled.reliability(300 * unit) == approx(rk.fit(*NIST, law).value.reliability(300.0))


def test_any_numbers_in_any_order_and_new_units_change_nothing():
    given = iter([np.int64(30), Fraction(10), sympy.Integer(20)])
    assert rk.fit(given, [0, 0], "Weibull").parameters == rk.fit([10, 20, 30]).parameters


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), "no times"),
        (([], [400, 600]), "No unit has failed.*0.002996"),
        (([5],), "no spread"),
        (([5, 5], [5, 2], "normal"), "no spread"),
        (([0, 5],), "failure at time 0"),
        (([0, 5], [], "lognormal"), "failure at time 0"),
        (([0], [0], "exponential"), "All the times are 0"),
        (([5, -1],), "Item 2 of failures is −1"),
        (([5, 6], [-1]), "Item 1 of running is −1"),
        *((([5, bad],), "finite number") for bad in (np.nan, np.inf, None, "6", True, [1], rk.t)),
        (({5: 2},), "list of times"),
        (([1, 2], [], "weibul"), "Did you mean 'weibull'"),
    ],
)
def test_data_with_no_answer_are_refused(arguments, message):
    with pytest.raises(rk.RelkitError, match=message):
        rk.fit(*arguments)


@pytest.mark.parametrize("width", [0, -1, "10", np.nan, 1e-9])
def test_a_bad_width_is_refused(width):
    with pytest.raises(rk.RelkitError, match="interval"):
        rk.fit([1, 2], width=width)


def saved(tmp_path, text):
    (path := tmp_path / "test.csv").write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    "text",
    [
        "12.5\n1300\n40+\n40+\n",
        "Czas [h]\n12,5\n1 300\n>40\n>40\n",
        "Time, h\n12,5\n1300\n40+\n40+\n",
        'Test,2024\n\nUnit,Hours,Status\n1,12.5,F\n2,"1,300",F\n3,40,S\n4,40,S\nTotal,1392.5\n',
        "Lp.;Czas pracy;Uszkodzenie\n;h;\n1;12,5;tak\n2;1300;tak\n3;40;nie\n4;40;nie\n",
        "Time\tCensored\tFrequency\n12.5\t0\t1\n1300\t0\t1\n40\t1\t2\n",
        "failures,running\n12.5,40\n1300,40\n",
        "Failure times,Suspensions\n12.5,\n1300,40\n,40\n",
        "P1,12.5,failed\nP2,1300,failed\nP3,40,running\nP4,40,running\n",
    ],
)
def test_a_spreadsheet_as_users_save_it(tmp_path, text):
    assert rk.fit(saved(tmp_path, text)).parameters == rk.fit([12.5, 1300], [40, 40]).parameters


def test_a_workbook_with_a_choice_of_sheets_and_columns(tmp_path):
    book = Workbook()
    book.active.append([1, 2])
    page = book.create_sheet("Pumps")
    for row in (["Old", "New"], [1.234, 30], [0, 70], [8.766, None]):
        page.append(row)
    book.save(path := tmp_path / "test.xlsx")
    with pytest.raises(rk.RelkitError, match="Choose one with sheet"):
        rk.fit(path)
    with pytest.raises(rk.RelkitError, match="Choose one with column"):
        rk.fit(path, sheet="Pumps")
    for column, other, rate in (("Old", "New", 3 / 110), ("New", "Old", 2 / 200)):
        fit = rk.fit(path, [100], "exponential", sheet="Pumps", column=column, ignore=[other])
        assert fit.parameters == approx({"rate": rate})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no column of numbers"),
        ("Hours\n5\n-3\n", "Row 3.*-3"),
        ("5\nabc\n7\n", "Row 2.*not a number"),
        ("Hours\n5\n#DIV/0!\n", "Row 3.*error"),
        ("Hours\n1,234\n2,345\n", "decimal or have its thousands"),
        ("120,1\n340,0\n", "Title the columns"),
        ("Failures [h],Running [days]\n5,7\n", "different units"),
        ("Hours,Status\n5,1\n7,2\n", "Row 3.*whether the unit failed"),
        ("Hours,Status\n5,F\n,F\n", "Row 3: the time is missing"),
        ("Hours,Status\n5,F\n7+,F\n", "both failed and running"),
        ("Hours,Count\n5,1\n7,1e12\n", "too many units"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path, text, message):
    with pytest.raises(rk.RelkitError, match=message):
        rk.fit(saved(tmp_path, text))
