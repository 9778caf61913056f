"""A question asks only for what a person can give, and takes the unit that it names."""

import re
from math import expm1

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import relkit as rk
from relkit.course.exercises.authored.checking import check
from relkit.course.exercises.finding import find_file
from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.task import judged


def file(structure, asks, rest):
    return f'format = 1\ntitle = "T"\nstructures = ["{structure}"]\nask = {asks}\n[data]\n{rest}'


def status(judge, text):
    return judged(judge, text).verdict.status


@pytest.mark.parametrize(
    ("unit", "typed", "other"),
    [
        ("%", "4.008 %", "4.008 h"),
        ("l/s", "4,008 L/s", "4.008 l/h"),
        ("m³", "4.008 m^3", "4.008 m²"),
        ("hours per year", "4.008 h/yr", "4.008 hours per day"),
        ("EUR", "€4.008", "4.008 USD"),
        ("1/(km·year)", "4.008 1/(km*year)", "4.008 km"),
    ],
)
def test_the_named_unit(unit, typed, other):
    own = f'p = 0.8\n[questions.x]\nprompt = "?"\nanswer = "100.2*(1 - p)^2"\nunit = "{unit}"'
    task = rk.exercise(file("A | B", ["x"], own), 1)
    for text in (typed, f"4.008 {unit}"):
        feedback = task.check("x", text, working=f"x = 100.2*0.2^2 = {text}")
        assert (feedback.status, feedback.working.lines[0].status) == ("right", "right")
    assert task.check("x", typed.replace("4", "5", 1)).status == "wrong"
    assert task.check("x", other).status == "not understood"


def test_the_authors_digits_and_kind():
    rough = Number(0.023149, [Mistake("close", "", 0.0232)], asked_digits=2)
    assert "2 significant" in rough.advice
    texts = ("0.023", "0.0233", "0.024", "0.02")
    assert [status(rough, x) for x in texts] == ["right", "right", "wrong", "too few digits"]
    assert "probability" not in Number(0.4, [], kind="count").advice
    spares = Number(7, [Mistake("not-rounded", "", 6.64)], kind="count")
    assert spares.advice == "Give it as a whole number."
    assert [status(spares, x) for x in ("7", "7.0", "7.1", "1e1")] == ["right"] * 2 + ["wrong"] * 2
    assert judged(spares, "6.64").verdict.mistake == "not-rounded"


def test_zeros_may_be_rounding():
    hours = Number(21457, [], unit="hours")
    assert [status(hours, x) for x in ("21500", "21400", "20000")] == ["right", "wrong", "wrong"]


@pytest.mark.parametrize(
    ("structure", "asks", "data"),
    [
        ("T & K2 & (S | S1 & K1 & R)", ["top-event", "rare-event"], "q = [5e-6, 3e-5, 1e-4]"),
        ("A & (B | C)", ["reliability", "lower", "upper"], "p = 0.999999"),
        ("2 of (A, B, C)", ["reliability"], "p = 0.999999"),
    ],
)
def test_a_calculator_is_enough(structure, asks, data):
    for prompt in rk.exercise(file(structure, asks, data), 1).questions.values():
        given, kept = map(int, re.search(r"least (\d+).*Keep (\d+)", prompt).groups())
        assert given <= 6
        assert kept <= 10


def test_a_mistake_that_cannot_be_told_does_not_apply(tmp_path):
    own = (
        'p = 0.8\n[questions.x]\nprompt = "?"\nanswer = "5*p"\n'
        'mistakes = { "Tiny." = "5*p + 1e-7", "Small." = "5*p + 1e-3" }'
    )
    (path := tmp_path / "own.toml").write_text(file("A | B", ["x"], own))
    task = rk.exercise(path, 1)
    assert task.check("x", "4.0000001").correct
    assert task.check("x", "4.001").mistake == "own-2"
    [remark] = [x for x in check(find_file(path), 2).remarks if "does not apply" in x]
    assert "own-1" in remark


RATES = {"A": 1.96e-6, "B": 1.96e-6, "CCF": 4e-8}
TESTED = "rate = { A = 1.96e-6, B = 1.96e-6, CCF = 4e-8 }\ntest_interval = 8760\nlevel = 0.001\n"


def exact(interval):
    def down(time):
        one, both = -expm1(-1.96e-6 * time), -expm1(-4e-8 * time)
        return both + (1 - both) * one**2

    return quad(down, 0, interval)[0] / interval


def handbook(interval):
    return 4e-8 * interval / 2 + (1.96e-6 * interval) ** 2 / 3


def reaching(risk):
    return brentq(lambda interval: risk(interval) - 0.001, 1, 1e6)


def test_each_cut_has_its_term():
    tested = rk.inspection(rk.parse("(A | B) & CCF"), RATES, 8760)
    assert [tested.cut_sum, tested.value] == pytest.approx([handbook(8760), exact(8760)])
    found = [tested.longest_interval(0.001, method) for method in ("cuts", "exact")]
    assert found == pytest.approx([reaching(handbook), reaching(exact)])
    with pytest.warns(rk.RelkitWarning, match=f"misses the target.*{exact(50_000):.4g}"):
        assert tested.longest_interval(0.001, "leading") == pytest.approx(50_000)


def test_the_sum_is_asked_for_and_the_smallest_cuts_stay_right():
    own = '[questions.x]\nprompt = "?"\nanswer = "1e4 * leading_term"'
    asks = ["leading-term", "longest-interval", "x"]
    task = rk.exercise(file("(A | B) & CCF", asks, TESTED + own), 1)
    assert task.solution("leading-term").value == pytest.approx(handbook(8760))
    right = {
        "leading-term": ["2.735e-4", "1.75e-4"],
        "longest-interval": [f"{reaching(handbook):.0f}", f"{reaching(exact):.0f}", "50000"],
        "x": ["2.735", "1.752"],
    }
    assert all(task.check(name, x).correct for name in right for x in right[name])
    assert not task.check("longest-interval", "30100").correct
    assert "misses the target" in task.check("longest-interval", "50000").message
    assert "misses the target" in str(task.solution("longest-interval"))
