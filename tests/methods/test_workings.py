"""The workings of importance, votes, common causes, signatures, plants and maintenance."""

import re
from fractions import Fraction
from itertools import permutations
from math import exp, log2, sqrt

import numpy as np
import pytest
import sympy
from sympy.parsing.sympy_parser import implicit_multiplication, parse_expr, standard_transformations

import relkit as rk
from relkit.working.formula import Formula
from relkit.working.text import lowered
from tests.listing import Case

MEASURES = ["birnbaum", "structural", "criticality", "improvement", "fussell-vesely", "raw", "rrw"]
BRIDGE = ["AC", "BD", "ADE", "BCE"]
CASES = [
    Case(rk.parse("A & 2 of (B, C, D, E)"), lambda up: "A" in up and len(up) >= 3),
    Case(
        rk.from_paths(map(set, BRIDGE)) | rk.parse("F & G"),
        lambda up: any(set(path) <= up for path in [*BRIDGE, "FG"]),
    ),
    Case(
        rk.weighted({"A": 3, "B": 2, "C": 2, "D": 1}, 4),
        lambda up: sum({"A": 3, "B": 2, "C": 2, "D": 1}[x] for x in up) >= 4,
    ),
]


def sides(formula):
    """The value of each side that is plain arithmetic, as a reader would work it out."""
    found = []
    for side in re.split("[=≈]", " ".join(str(formula).split()))[1:]:
        if not re.search("[!a-zA-Zα-ωΣΠ∞]", side):
            text = lowered(side, lambda power: f"**({power})").replace("^", "**")
            text = text.translate(str.maketrans("[]−·", "()-*"))
            rules = (*standard_transformations, implicit_multiplication)
            found.append(float(parse_expr(text, transformations=rules)))
    return found


def check(working, expected):
    """Every line's arithmetic holds, and the numbers are put in before the value comes."""
    lines = [sides(x) for step in working.steps for x in step.shown if isinstance(x, Formula)]
    for line in lines:
        assert line == pytest.approx(line[-1:] * len(line), rel=2e-4)
    assert any(len(line) > 1 and line[-1] == pytest.approx(expected, rel=1e-5) for line in lines)
    assert not any(re.search(r"\w_\w", step.text) for step in working.steps)


def by_listing(case, p, name):
    p = {x: float(value) for x, value in p.items()}
    up, down, risk = (1 - case.reliability(p | {name: x}) for x in (1, 0, p[name]))
    half = dict.fromkeys(p, 0.5)
    own = [cut for cut in case.cuts() if name in cut]
    union = sum(case.chance(x, p) for x in case.states() if any(not cut & x for cut in own))
    structural = case.reliability(half | {name: 1}) - case.reliability(half | {name: 0})
    values = down - up, structural, 1 - up / risk, risk - up, union / risk, down / risk, risk / up
    return dict(zip(MEASURES, values, strict=True))


@pytest.mark.parametrize("case", CASES, ids=["vote", "tangled", "weighted"])
@pytest.mark.parametrize("kind", [float, Fraction])
def test_each_measure_is_worked(case, kind):
    p = {name: kind(value) for name, value in case.p().items()}
    for measure, expected in by_listing(case, p, "B").items():
        working = rk.importance(case.system, p, measure).explain("B")
        check(working, expected)
        assert float(working.value) == pytest.approx(expected)


@pytest.mark.parametrize("p", [rk.R, np.array([0.5, 0.9]), 0, 1 - 1e-12])
@pytest.mark.parametrize("system", ["A", "A | (A & B)", "B | (A & B)", "A & (B | C)"])
def test_any_data_and_any_place_have_a_working(system, p):
    for measure in MEASURES:
        assert "nan" not in str(rk.importance(rk.parse(system), p, measure).explain("A"))


def test_a_big_system_says_what_it_leaves_out():
    grid = rk.examples.grid(4, 4)
    assert "too long to write out" in str(rk.importance(grid, 0.9).explain(grid.elements[0]))


def test_an_unknown_element_is_refused():
    with pytest.raises(rk.RelkitError, match="no element 'Z'"):
        rk.importance(rk.parse("A | B")).explain("Z")


def test_the_members_own_failures_are_worked():
    working = rk.common_cause(rk.k_of_n(2, *"ABC"), 0.1, [*"ABC"], 0.2)
    check(working, 3 * 0.08**2 * 0.92 + 0.08**3)


@pytest.mark.parametrize("method", [rk.reduce_blocks, rk.decompose])
def test_a_vote_shows_its_coefficients(method):
    working = method(rk.k_of_n(2, *"ABCD"), 0.9)
    assert "C(4, 2) = 4!/(2!·2!) = 6" in str(working)
    check(working, 1 - 0.1**4 - 4 * 0.9 * 0.1**3)


def test_the_signature_counts_the_sets_survived():
    case = CASES[2]
    orders = list(permutations(case.names))
    stops = [next(k for k in range(5) if not case.works(set(x[k:]))) for x in orders]
    counts, falls = (step.shown[0] for step in rk.signature(case.system).explain().steps)
    assert falls["s_k"] == [Fraction(stops.count(k), 24) for k in range(1, 5)]
    working = [len(up) for up in case.states() if case.works(up)]
    assert counts["Survived"] == [working.count(4 - k) for k in range(5)]


def test_capacities_are_added_up_in_the_table_of_states():
    table = rk.state_table(rk.weighted({"A": 0.1, "B": 0.7}, 0.7), 0.9).steps[1].shown[0]
    assert table["In all"] == pytest.approx([0.8, 0.7, 0.1, 0])
    assert table["Enough"] == ["✓", "✓", "", ""]


def test_a_cut_off_table_has_no_subscript_in_a_sentence():
    assert not any("_" in step.text for step in rk.state_table(CASES[0].system, 0.9, 1).steps)


def test_mean_times_put_their_numbers_in():
    working = rk.mean_times(rk.parse("A | B"), 9.0, 1.0)
    for expected in (0.99, 0.02, 49.5, 0.5):
        check(working, expected)


@pytest.mark.parametrize("kind", [float, Fraction])
def test_a_plant_is_worked(kind):
    plant, q = rk.Plant([("1", "2")]), {"1": kind("0.1"), "2": kind("0.2")}
    check(plant.explain_call_out(q), 0.28)
    check(plant.explain_entropy(q), -sum(r * log2(r) for r in (0.72, 0.1, 0.18)))
    check(plant.diagnose(q, {"2": "bad"}), 0.18 / 0.28)
    check(plant.plan_tests(q), 0.72 + 2 * 0.28)


@pytest.mark.parametrize("q", [0, 1, 0.0, 1.0, sympy.Symbol("q"), np.array([0, 0.5])])
def test_a_plant_is_worked_at_the_extremes(q):
    plant = rk.Plant([("1", "2")])
    assert "nan" not in f"{plant.explain_entropy(q)}{plant.explain_call_out(q)}"


def test_the_best_age_is_bracketed_and_checked():
    working = rk.age_replacement(sympy.Max(0, 1 - rk.t / 1000), 100, 500)
    trials = working.steps[2].shown[0]
    ages = np.array(trials["T"])
    assert ages.min() < 500 < ages.max()
    assert trials["C(T)"] == pytest.approx((100 + 0.4 * ages) / (ages - ages**2 / 2000))
    assert "(500 − 100)·0.002 = 0.8" in str(working)


def test_the_longest_interval_is_solved():
    tested = rk.inspection(rk.parse("A | B"), 0.001, 100)
    check(tested, 0.01 / 3)
    for method in ("leading", "cuts", "exact"):
        working = tested.explain_longest_interval(0.0003, method)
        check(working, sqrt(3 * 0.0003) / 0.001)
    x = working.value / 1000
    assert 1 - 2 * (1 - exp(-x)) / x + (1 - exp(-2 * x)) / (2 * x) == pytest.approx(0.0003)
    assert "No interval" in str(tested.explain_longest_interval(1))
