"""Where text can be read in two ways, the student gets the better, and only that."""

import math

import pytest

import relkit as rk
from relkit.course.exercises.reading.formulas import read_formula, value_of
from relkit.course.exercises.reading.parsing import trees

DATA, OTHER = ("failure-data", 123456), ("failure-data", 246810)
BRIDGE = ("paths-and-cuts", 318274)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("exp(-5e-2t)", [math.exp(-5 * math.exp(-6)), math.exp(-0.15), math.exp(-5 * math.e - 6)]),
        ("exp(-1/20 t)", [math.exp(-1 / 60), math.exp(-0.15)]),
        ("e^-0.05t (1 + t)", [math.exp(-0.6), 4 * math.exp(-0.15)]),
        ("e^-t/20", [math.exp(-3) / 20, math.exp(-0.15)]),
        ("e^-0.05*t", [3 * math.exp(-0.05), math.exp(-0.15)]),
        ("4/3,281", [4 / 3.281, 4 / 3281]),
        ("4/3.281", [4 / 3.281, 4 / 3281]),
        ("1,234,567.5", [1234567.5]),
        ("2·5", [10, 2.5]),
        ("0·25", [0.25]),
        ("(1 + t)2", [16, 8]),
        ("log(100)", [math.log(100), 2]),
        ("0,9 0,8", [0.72]),
        (r"\frac{\frac{1}{2}}{\frac{t}{4}}", [2 / 3]),
    ],
)
def test_every_reading_is_found_and_no_other(text, values):
    assert [value_of(tree, {"t": 3}) for tree in trees(text, ["t"])] == pytest.approx(values)


@pytest.mark.parametrize(
    ("text", "names", "value"),
    [
        ("R - r", {"R": 5, "r": 2}, 3),
        ("2r", {"R": 5}, 10),
        ("E * e", {"E": 0.9}, 0.9 * math.e),
        ("E^2", {}, math.e**2),
        ("EXP(0) + T - t", {"T": 9, "t": 4}, 6),
    ],
)
def test_capitals_count_where_they_tell_names_apart(text, names, value):
    assert read_formula(text, names).value == pytest.approx(value)


@pytest.mark.parametrize(
    ("variant", "question", "answer"),
    [
        (DATA, "fitted-rate", "7.7205 10^-4"),
        (DATA, "fitted-rate", "7,7205 10⁻⁴ 1/h"),
        (DATA, "fitted-rate", "7·7205 × 10^-4"),
        (DATA, "kaplan-meier", "0·5486"),
        (DATA, "empirical-rate", "\frac{1}{1400}"),
        (DATA, "empirical-rate", "\\left(3\times\frac{1}{4200}\right)"),
        (DATA, "kaplan-meier", "（6/7）*（4/5）*（4/5）"),
        (DATA, "kaplan-meier", "0,54\u200b86\ufeff"),
        (DATA, "kaplan-meier", "(6/7) x^2, where x = 4/5"),
        (OTHER, "fitted-rate", "4/3,281"),
        (BRIDGE, "polynomial", "R^2(1-2Q^2-2Q^3+5Q^4-2Q^5), gdzie Q=1-R"),
        (BRIDGE, "polynomial", "R_s = R^2(1-2u^2-2u^3+5u^4-2u^5) (where u = 1 - R)"),
        (BRIDGE, "polynomial", "u = 1-R; R^2(1-2u^2-2u^3+5u^4-2u^5)"),
        (BRIDGE, "paths", "D,F,B,A  D,F,E,G  D,F,B,C,G  D,F,E,C,A"),
        (BRIDGE, "paths", "D,F,B,A D,F,E,G D,F,B,C,G D,F,E,C,A"),
        (BRIDGE, "paths", "D F B A\tD F E G\tD F B C G\tD F E C A"),
        (BRIDGE, "reliability", "0,5816 czyli 58,16%"),
        (BRIDGE, "reliability", "0.5816, i.e. about 58%"),
        (BRIDGE, "reliability", "58.16% (0.5816)"),
    ],
)
def test_a_right_answer_is_right(variant, question, answer):
    assert rk.exercise(*variant).check(question, answer).status == "right"


@pytest.mark.parametrize("decay", ["exp(-{n}e-2t)", "exp(-{n}/100 t)", "e^-{n}t/100", "e^-{x}*t"])
def test_a_decay_in_any_spelling(decay):
    rates = {"A": [0.05, 0.07], "B": [0.02, 0.07], "C": [0.03, 0.07]}
    task = rk.exercise(
        'format = 1\ntitle = "x"\nstructures = "A & (B | C)"\nask = "state-formula"\n'
        "[data.state_rates]\n" + "\n".join(f"{name} = {each}" for name, each in rates.items()),
        1,
    )
    a, b, c, both = (decay.format(n=n, x=n / 100) for n in (5, 2, 3, 5))
    assert task.check("state-formula", f"{a} ({b} + {c} - {both})").correct
    assert not task.check("state-formula", f"{a} ({b} + {c})").correct


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        ("0.5816 or 0.7", "not understood"),
        ("0.7 lub 0.5816", "not understood"),
        ("a = 0.5816, b = 0.7", "wrong"),
        ("x, where x = 2x", "not understood"),
    ],
)
def test_two_guesses_are_not_an_answer(answer, status):
    assert rk.exercise(*BRIDGE).check("reliability", answer).status == status


@pytest.mark.parametrize(
    "answer", ["2R^4+2R^5-5R^6-2R^7", "2R^4-2R^5-5R^6+2R^7", "R^4(2+2R+5R^2+2R^3)"]
)
def test_a_sign_slip_is_named(answer):
    assert rk.exercise(*BRIDGE).check("polynomial", answer).mistake == "term-sign"
