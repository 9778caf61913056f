import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from listing import subsets

import relkit as rk
from relkit.course.exercises import EXERCISES
from relkit.course.judging import Expression, Number, minimal_sets
from relkit.course.typed import as_text
from relkit.methods.merging import Blocks

bridge = rk.examples.bridge()
task = rk.exercise("paths-and-cuts", "123456")


@pytest.mark.parametrize("name", EXERCISES)
def test_200_variants_are_solved_by_their_own_solutions(name):
    structures = set()
    for student in range(200):
        task = rk.exercise(name, student)
        assert len(task.questions) >= 5
        for question in task.questions:
            assert task.check(question, task.solution(question).value).correct, (student, question)
        if name in ("paths-and-cuts", "decomposition"):
            assert Blocks(task.system).tangled
        plant = name == "repair-risk"
        structures.add(task.system.connections if plant else task.system.reliability())
    assert len(structures) >= 7


@pytest.mark.parametrize("name", EXERCISES)
def test_the_key_is_right_and_hints_come_in_stages(name):
    for row in rk.answer_key(name, ["1", "2", "3"]).rows:
        task = rk.exercise(name, row[0])
        for question, key in zip(task.questions, row[1:], strict=True):
            assert task.check(question, key).correct
            assert task.hint(question, 9).steps[0] == task.hint(question).steps[0]
            assert len(task.hint(question, 2).steps) == 2


def test_case_and_spacing_do_not_change_the_student():
    assert rk.exercise("repair-risk", " Żak  7 ").data == rk.exercise("repair-risk", "żak 7").data
    assert rk.exercise("paths-and-cuts", 123456).data == task.data


@pytest.mark.parametrize(
    "answer",
    [
        "AB, CD, ADE, BCE",
        "ba dc eda ecb",
        "{A, B}, {C, D}, {A, D, E}, {B, C, E}",
        "A,B; C,D; A,D,E; B,C,E",
        "A B, C D, A-D-E, B-C-E",
        "{AB, CD, ADE, BCE}",
        "C1={A,B}, C2={C,D}, C3={A,D,E}, C4={B,C,E}",
        "1. AB 2. CD 3) ADE and BCE",
        ["AB", "CD", "ADE", "BCE"],
        [set("AB"), ("C", "D"), list("ADE"), frozenset("BCE")],
    ],
)
def test_sets_as_students_type_them(answer):
    assert minimal_sets(bridge, "cut").fault(as_text(answer)) is None


@pytest.mark.parametrize(
    "answer",
    [
        "2R^2 + 2R^3 - 5R^4 + 2R^5",
        "R_s = 2R² + 2R³ − 5R⁴ + 2R⁵",
        "2*r**5-5*r**4+2*r**3+2*r**2",
        "R(1-Q^2)^2 + Q[1-(1-R^2)^2]",
        "1 - 2,0Q^2 - 2Q^3 + 5Q^4 - 2Q^5",
        bridge.reliability(),
    ],
)
def test_any_form_of_a_formula(answer):
    assert Expression(bridge.reliability(), {}).fault(as_text(answer)) is None


def test_formulas_in_time():
    judge = Expression(2 * sympy.exp(-rk.t / 20) - sympy.exp(-rk.t / 10), {})
    for answer in ("2e^-0.05t - e^(-0,1t)", "1 - (1 - exp(-t/20))^2"):
        assert judge.fault(answer) is None


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        *((right, None) for right in ("0,978", "97.85 %", "K = .97848", "12231/12500", 0.97848)),
        *((right, None) for right in ("≈0.9785", "0.97850", "0,978 dni", "0.978.")),
        ("0.98", "three significant"),
        ("0.9781", "lower"),
        ("0.9789", "close"),
        ("97.8", "between 0 and 1"),
    ],
)
def test_numbers(answer, message):
    fault = Number(0.97848, {"lower": 0.97814078}).fault(as_text(answer))
    assert fault is None if message is None else message in fault.message


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("ABE", "is a cut, but not a minimal one"),
        ("AD", "with these elements failed a path survives"),
        ("AB CD ADE", "One cut of size 3 is missing"),
        ("AC BD ADE BCE", "Those are the minimal paths"),
    ],
)
def test_diagnoses_of_cuts(answer, message):
    fault = minimal_sets(bridge, "cut").fault(answer)
    assert message in fault.message
    assert answer != "AD" or set(fault.picture.highlight) == set("BCE")


def test_diagnoses_of_values():
    p, system = task.data["p"], task.system
    exact = sum(
        sympy.prod(p[name] if name in up else 1 - p[name] for name in p)
        for up in subsets(system.elements)
        if system.works(up)
    )
    assert task.check("reliability", f"{exact:.4f}").correct
    assert task.check("reliability", 1 - exact).message == "That is the unreliability."
    upper = task.check("polynomial", rk.bounds(system).upper).message
    assert upper.startswith("That is the upper bound: you treated paths that share")
    assert "At R = 1" in task.check("polynomial", "2R^2").message


@settings(max_examples=300)
@given(st.one_of(st.text(), st.text("R^()+-*/e9.,%²t ABC{}")))
def test_any_text_gets_feedback(text):
    for question in ("cuts", "polynomial", "mean"):
        assert not task.check(question, text).correct


def test_an_answer_is_never_run(tmp_path):
    for text in (f"open({str(tmp_path / 'x')!r}, 'w')", "9^9^9^9", "(" * 900, "R+" * 9999):
        assert not task.check("polynomial", text).correct
    assert not list(tmp_path.iterdir())
