import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from listing import sets, subsets

import relkit as rk
from relkit.course.exercises.built_in import BUILT_IN
from relkit.course.exercises.catalogue import CATALOGUE
from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.marks import marks
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.reading.numbers import read_number
from relkit.course.exercises.reading.sets import read_sets
from relkit.course.exercises.task import Task, judged
from relkit.course.exercises.variants import Exercise

LAB, PAPER, STATES, PLANT = BUILT_IN


def task_on(system, data, *names):
    asks = {name: CATALOGUE[name] for name in names}
    return Task(Exercise("", "", asks, lambda dice: Problem(system, data)).variant("1"))


bridge = task_on(rk.examples.bridge(), {}, "paths", "cuts", "polynomial")
task = rk.exercise(LAB, "123456")


@pytest.mark.parametrize("name", BUILT_IN)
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
        "AB, {C, D}, ADE oraz (B C E).",
        "minimalne przekroje: a) AB b) CD c) ADE d) BCE",
        "(A+B)(C+D)(A+D+E)(B+C+E)",
        "A∧B ∨ C∧D ∨ A∧D∧E ∨ B∧C∧E",
        "A i B, C i D, A i D i E, B i C i E",
        "AB\nCD\r\nADE\nBCE\n",
        "[['A', 'B'], ['C', 'D'], ['A', 'D', 'E'], ['B', 'C', 'E']]",
        r"$\{A,B\}, \{C,D\}, \{A,D,E\}, \{B,C,E\}$",
        ["AB", "CD", "ADE", "BCE"],
        [set("AB"), ("C", "D"), list("ADE"), frozenset("BCE")],
    ],
)
def test_sets_as_students_type_them(answer):
    assert bridge.check("cuts", answer).read_as == "{A, B}, {C, D}, {A, D, E}, {B, C, E}"


@pytest.mark.parametrize(
    "answer",
    [
        "2R^2 + 2R^3 - 5R^4 + 2R^5",
        "R_s = 2R² + 2R³ − 5R⁴ + 2R⁵",
        "2*r**5-5*r**4+2*r**3+2*r**2",
        "R(1-Q^2)^2 + Q[1-(1-R^2)^2]",
        "1 - 2,0Q^2 - 2Q^3 + 5Q^4 - 2Q^5",
        "Niezawodność układu wynosi 2R^2 + 2R^3 - 5R^4 + 2R^5",
        "2R2 + 2R3 - 5R4 + 2R5",
        r"$R_s(R) = 2 \cdot R^{2} + 2R^3 - 5R^4 + 2R^5$",
        "2p^2 + 2p^3 - 5p^4 + 2 x p^5.",
        bridge.system.reliability(),
    ],
)
def test_any_form_of_a_formula(answer):
    assert bridge.check("polynomial", answer).correct


def test_formulas_in_time():
    elements = dict.fromkeys("AB", rk.MultiState([rk.exponential(0.05), rk.exponential(0.1)]))
    pair = task_on(rk.parse("A | B"), {"elements": elements}, "state-formula")
    for answer in (
        "2*np.exp(-0.05*t) - math.exp(-0.1*t)",
        "2e^-0.05t - e^(-0,1t)",
        "1 - (1 - exp(-t/20))^2",
        "R(t,1) = 2e-0.05t − e-0.1t dla t >= 0",
        r"2e^{-\frac{t}{20}} - \exp[-0.1t]",
    ):
        assert pair.check("state-formula", answer).correct, answer
    assert pair.check("state-formula", "2exp(-λt) - exp(-2λt)").status == "not understood"


@pytest.mark.parametrize(
    ("text", "elements", "meant"),
    [
        ("s-A-C-t, s → B → D → t", "ABCD", [{"A", "C"}, {"B", "D"}]),
        ("s-A-a-C-t; sBDt", "ABCD", [{"A", "C"}, {"B", "D"}]),
        ("A, B, C", "ABC", [{"A"}, {"B"}, {"C"}]),
        ("1, 2, 1+2, 2+3", "123", [{"1"}, {"2"}, {"1", "2"}, {"2", "3"}]),
        ("Są 2 stany: {e1}, {e1, e2} (razem 2)", "12", [{"1"}, {"1", "2"}]),
        ("1, 2, 3 i 4", "1234", [{"1"}, {"2"}, {"3"}, {"4"}]),
        ("E, B; CG, AF", "ABCEFG", [{"E"}, {"B"}, {"C", "G"}, {"A", "F"}]),
        ("AE, A D I", "ADEI", [{"A", "E"}, {"A", "D", "I"}]),
        ("V, P1P2, p1 p12", ["V", "P1", "P2", "P12"], [{"V"}, {"P1", "P2"}, {"P1", "P12"}]),
        ("{Main pump, a|b}, 1-2", ["Main pump", "a|b", "1-2"], [{"Main pump", "a|b"}, {"1-2"}]),
    ],
)
def test_a_reading_of_sets_is_the_one_meant(text, elements, meant):
    readings = read_sets(text, list(elements), list("sta"))
    assert set(map(frozenset, meant)) in [set(each.value) for each in readings]


def test_braces_are_never_second_guessed():
    assert [set(x.value) for x in read_sets("{A, B}, {C}", list("ABC"))] == [sets("AB C")]
    assert sets("A B C D") not in [set(x.value) for x in read_sets("A,B; C,D", list("ABCD"))]


@pytest.mark.parametrize(
    ("text", "unit", "value", "step"),
    [
        *((x, "", 0.0211, 1e-4) for x in ("2,11*10^-2", "2.11×10⁻²", "2,11 x 10^(-2)", "2.11E-02")),
        *((x, "", 0.0211, 1e-4) for x in ("2,11%", "2.11 procent", "2,11 [%]", "ε: ok. 0,0211")),
        *((x, "", 0.0211, 1e-4) for x in ("0.0211 (2.1%)", "P = 0.0211 ≈ 0.02", "wynosi 0, 0211")),
        *((x, "days", 390 / 7, 0) for x in ("55 5/7", "55 i 5/7 dnia", r"\frac{390}{7}")),
        *((x, "days", 17.62, 0.01) for x in ("17,62 [dni]", "about 17.62 days.", "≈17,62d")),
        *((x, "zł", 1234.5, 0.1) for x in ("1 234,5 zł", "1,234.5", "PLN 1.234,5")),
        *((x, "", 0.148, 1e-3) for x in ("błąd nie przekracza 0,148", "suma\t0,148", "R ≤ 0,148")),
        *((x, "", 0.148, 1e-3) for x in ("K = 0,148 > Kw = 0,1", "0,148 (G uszkodzony)", "±0,148")),
        *((x, "", 0.148, 1e-3) for x in ("0,148 po 250 dniach", "Ryzyko wynosi 0,148 (dla r = 2)")),
        *((x, "", 0.148, 1e-3) for x in (r"$R_s \approx 0{,}148$", r"\boxed{0.148}", "R\t0,148")),
        *((x, "days", 274, 1) for x in (r"274\,\text{dni}", "średnio 274 dni przy λ = 0,02")),
        ("29 h 10 min", "hours", 175 / 6, 1 / 60),
        ("187 zł 50 gr", "zł", 187.5, 0.01),
        ("1638,- zł", "zł", 1638, 1),
        ("55½", "days", 55.5, 0),
        ("55,(5)", "days", 500 / 9, 1e-12),
        ("36 h", "days", 1.5, 1 / 24),
        ("2 lata", "hours", 17520, 8760),
        ("1 - 1.5e-7", "", 0.99999985, 1e-8),
        ("log2(8) bity", "bits", 3, 0),
    ],
)
def test_a_number_has_a_value_and_a_precision(text, unit, value, step):
    reading = read_number(text, unit)[0]
    assert (reading.value, reading.step) == pytest.approx((value, step), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("text", "unit", "named"),
    [("0,978 dni", "", "dni"), ("3 kg", "days", "kg"), ("3 €", "zł", "€"), ("5%", "days", "%")],
)
def test_a_unit_that_does_not_convert_is_refused_by_name(text, unit, named):
    with pytest.raises(rk.RelkitError, match=f'"{named}"'):
        read_number(text, unit)


@pytest.mark.parametrize(
    ("answer", "status", "message"),
    [
        *((x, "right", "") for x in ("97.85 %", "K = .97848", "12231/12500", "≈0.9785", "0.97850")),
        *((x, "too few digits", "at least 4") for x in ("0.98", "0,978", "1")),
        ("0.9781", "wrong", "lower"),
        ("0.9787", "wrong", "close"),
        ("97.85", "wrong", "add %"),
        ("1.2", "wrong", "between 0 and 1"),
        ("no idea", "not understood", "Give it as a probability"),
        *((x, "not understood", "") for x in ("not 0.9785", "minus 0.9785", "half of 0.9785")),
        ("1/0", "not understood", "no finite value"),
        ("2R", "not understood", "your own value"),
    ],
)
def test_numbers(answer, status, message):
    verdict = judged(Number(0.97848, [Mistake("", "lower", 0.97814078)]), answer).verdict
    assert verdict.status == status and message in verdict.message


@pytest.mark.parametrize(
    ("name", "student", "question", "answer", "outcome"),
    [
        (PAPER, 271828, "epsilon", "1,480*10^-1", "right"),
        (STATES, 271828, "tau", "2,107x10^-2", "right"),
        (LAB, 271828, "cuts", "E, B, {C,G}, {A,F}, {C,D,F}, {A,D,G}", "right"),
        (LAB, 271828, "cuts", "E, B, CG, AF, CDF i ADG", "right"),
        (LAB, 271828, "paths", "s-d-c-a-t, s-d-c-b-t, sdcabt, s→d→c→b→a→t", "right"),
        (LAB, 271828, "paths", "s-e-b-c-a-t, s-e-b-g-f-t", "path-missing"),
        (PLANT, 271828, "states", "1, 2, 3, 4, 5", "state-missing"),
        (LAB, 271828, "mean", "37/(105λ)", "right"),
        (LAB, 271828, "mean", "422,9 godzin", "right"),
        (LAB, 271828, "mean", "17,62 lat", "unit"),
        (STATES, 271828, "time-in-state", "39,38", "right"),
        (PAPER, 271828, "verdict", "nierozstrzygnięte", "right"),
        (PAPER, 271828, "verdict", "Nie można stwierdzić, czy jest spełniony", "right"),
        (PAPER, 271828, "verdict", "K_w nie jest spełniony", "said-not-met"),
        (PAPER, 271828, "verdict", "spełnione", "said-met"),
        (PAPER, 271828, "verdict", "met or not met", "not understood"),
        (LAB, 500003, "reliability", "0.99587", "lower-bound"),
        (LAB, 500003, "reliability", "0.996", "too few digits"),
        (LAB, 500031, "reliability", "1.00", "too few digits"),
        (LAB, 500031, "reliability", "0.998538", "lower-bound"),
        (PLANT, 271828, "call-out", "1", "q-added-up"),
        (LAB, 271828, "polynomial", "2R^4+R^5-3R^6+R^7", "path-missing"),
        (LAB, 271828, "reliability", "0.43542", "path-missing"),
        (LAB, 271828, "mean", "17.143", "path-missing"),
        (LAB, 271828, "lower", "0.45391", "cuts-missing"),
        (STATES, 271828, "limit", "4.6052", "rate-forgotten"),
        (STATES, 271828, "tau", "0.46052", "complement"),
        (PAPER, 271828, "cut-off", "0.15729", "exactly-two"),
    ],
)
def test_answers_once_misjudged(name, student, question, answer, outcome):
    feedback = rk.exercise(name, student).check(question, answer)
    assert (feedback.mistake or feedback.status) == outcome
    assert (feedback.read_as is None) == (outcome == "not understood")


@pytest.mark.parametrize(
    ("answer", "mistake"),
    [
        ("2R^2 + R^3 - 3R^4 + R^5", "path-missing"),  # AC, BD and ADE
        ("2R^2 - R^4", "paths-missing"),
        ("2R^2 + 2R^3 - 5R^4", "term-dropped"),
        ("2R^2 + 2R^3 + 5R^4 + 2R^5", "term-sign"),
        ("2R^2 + 2R^3 - 4R^4 + R^5", "shared-twice"),  # AC with ADE as R^5
        ("R^9", None),
    ],
)
def test_near_misses_of_the_bridge(answer, mistake):
    assert bridge.check("polynomial", answer).mistake == mistake


@pytest.mark.parametrize(
    ("name", "answers", "carried"),
    [
        (
            LAB,  # ABDEG is left out, and the last answer has a slip of its own
            {"paths": "ABCE BEFG BCDEF", "polynomial": "2R^4+R^5-3R^6+R^7", "mean": "17.143"}
            | {"reliability": "0.43542", "lifetime": "0.2"},
            {"polynomial": "paths", "reliability": "paths", "mean": "polynomial"},
        ),
        (LAB, {"cuts": "E B CG AF", "lower": "0.45391"}, {"lower": "cuts"}),
        (LAB, {"lower": "0.45391", "mean": "17.143"}, {}),
        (STATES, {"formula": "exp(-t/50)", "mean": "50"}, {"mean": "formula"}),
        (STATES, {"mean": "60", "time-in-state": "43.67"}, {"time-in-state": "mean"}),
        (PAPER, {"cut-off": "0.999", "verdict": "met"}, {"verdict": "cut-off"}),
    ],
)
def test_a_slip_is_followed_through(name, answers, carried):
    found = marks(rk.exercise(name, 271828)._variant, answers)
    assert {q: x.note for q, x in found.items() if x.status == "carried"} == {
        question: f"carried from {source}" for question, source in carried.items()
    }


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
    fault = judged(bridge._variant.question("cuts").judge, answer).verdict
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
@given(st.one_of(st.text(), st.text("R^()+-*/e09.,%²t ABCi{}=:λ½x;")))
def test_any_text_gets_feedback(text):
    for question in ("cuts", "polynomial", "mean"):
        feedback = task.check(question, text)
        assert not feedback.correct
        assert (feedback.read_as is None) == (feedback.status in ("not understood", "no answer"))


def test_an_answer_is_never_run(tmp_path):
    for text in (f"open({str(tmp_path / 'x')!r}, 'w')", "9^9^9^9", "(" * 900, "R+" * 9999):
        assert not task.check("polynomial", text).correct
    assert not list(tmp_path.iterdir())
