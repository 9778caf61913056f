from fractions import Fraction
from math import prod

import pytest
import sympy
from hypothesis import given
from listing import small_cases

import relkit as rk
from relkit import R

bridge, eight = rk.examples.bridge(), rk.examples.eight_elements()


@given(small_cases)
def test_structure_function(case):
    result, x = rk.structure_function(case.system), case.system.symbols("x")
    for up in case.states()[::5]:
        state = {x[name]: sympy.Integer(name in up) for name in x}
        assert (
            result.by_paths.xreplace(state) == result.by_cuts.xreplace(state) == int(case.works(up))
        )


@given(small_cases)
def test_inclusion_exclusion(case):
    for by, sets in (("paths", case.paths()), ("cuts", case.cuts())):
        if len(sets) <= 9:
            value = rk.inclusion_exclusion(case.system, case.p(), by).value
            assert value == case.reliability(case.p())


@given(small_cases)
def test_bounds(case):
    p = case.p()
    lower, upper = rk.bounds(case.system, p).value
    assert lower == prod(1 - prod(1 - p[name] for name in cut) for cut in case.cuts())
    assert upper == 1 - prod(1 - prod(p[name] for name in path) for path in case.paths())
    assert lower <= case.reliability(p) <= upper


@given(small_cases)
def test_cuts_from_paths(case):
    assert set(rk.cuts_from_paths(case.system).value) == case.cuts()


@given(small_cases.filter(lambda case: any(case.paths())))
def test_mean_times_count_the_crossings_from_working_to_failed(case):
    p = case.p()
    up_time = {name: x / (1 - x) for name, x in p.items()}
    frequency = sum(
        case.chance(up, p) / up_time[name]
        for up in filter(case.works, case.states())
        for name in up
        if not case.works(up - {name})
    )
    result = rk.mean_times(case.system, up_time, 1)
    assert (result.frequency, result.value) == (frequency, case.reliability(p))
    assert result.up_time == case.reliability(p) / frequency
    assert rk.mean_times(case.system, up_time, 1.0).frequency == pytest.approx(float(frequency))


@pytest.mark.parametrize("by", ["paths", "cuts"])
def test_the_bridge_order_by_order(by):
    working = rk.inclusion_exclusion(bridge, by=by)
    assert working.value == 2 * R**2 + 2 * R**3 - 5 * R**4 + 2 * R**5
    assert [len(step.shown[0]) for step in working.steps[:4]] == [4, 6, 4, 1]
    assert "2R² + 2R³ − 5R⁴ + 2R⁵" in str(working)


def test_the_labs_bounds():
    result = rk.bounds(bridge)
    assert result.lower == (1 - (1 - R) ** 2) ** 2 * (1 - (1 - R) ** 3) ** 2
    assert result.upper == 1 - (1 - R**2) ** 2 * (1 - R**3) ** 2
    assert rk.bounds(bridge, 0.9).value == pytest.approx((0.9781407801, 0.9973487799), abs=1e-10)
    assert rk.bounds(eight, 0.9).value == pytest.approx((0.983878025090, 0.999552775255), abs=1e-12)
    assert [line.get_ydata()[90] for line in result.plot().lines] == pytest.approx(
        [0.97848, 0.9973487799, 0.9781407801]
    )


def test_the_path_matrix_says_what_it_skips():
    assert "Skip 6 more" in rk.cuts_from_paths(eight).steps[3].text


def test_the_bridges_mean_times():
    result = rk.mean_times(bridge, 9.0, 1.0)
    expected = (0.0441, 22.187755102, 0.487981859)
    assert (result.frequency, result.up_time, result.down_time) == pytest.approx(expected)
    a, b = sympy.symbols("a b", positive=True)
    assert rk.mean_times(rk.parse("A | B"), a, b).down_time == b / 2


def test_mean_times_keep_their_digits():
    result = rk.mean_times(rk.parallel(*"ABC"), 1e9, 1.0)
    assert result.down_time == pytest.approx(1 / 3, rel=1e-12)
    assert result.frequency == pytest.approx(float(3 / Fraction(10**9 + 1) ** 3), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "method", [rk.inclusion_exclusion, rk.bounds, rk.cuts_from_paths, rk.structure_function]
)
def test_working_that_would_explode_is_refused(method):
    with pytest.raises(rk.TooLarge, match=r"system\.reliability"):
        method(rk.examples.grid(7, 7))


def test_too_many_terms_are_refused():
    with pytest.raises(rk.TooLarge, match=r"2\^184"):
        rk.inclusion_exclusion(rk.examples.grid(4, 4))
