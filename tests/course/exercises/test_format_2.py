"""Exercise files in format 2. The expected values are worked out here, or come from scipy."""

import re
from math import exp, gamma, log, sqrt
from pathlib import Path

import pytest
from scipy import stats

import relkit as rk
from relkit.course.exercises.finding import find_exercise
from relkit.course.exercises.marks import marks
from relkit.course.exercises.reading.formulas import read_formula
from relkit.course.publishing.worksheets import write_worksheet
from relkit.working.symbols import notation

EXAMPLES = Path(__file__).parents[3] / "exercises/examples"
SPARE = r"""format = 2
title = "Spare"
text = 'The rate is {rate}, and the switch works with {switch}.'
ask = ["survival", "at-time"]
[data]
rate = 0.0004
switch = 0.9
time = 800
[questions.survival]
prompt = "Find R(t)."
variable = "t"
steps = [
  { text = "It lasts,", name = "alone", formula = "exp(-rate*t)" },
  { text = "or its spare does.", name = "spare", formula = "switch*rate*t*exp(-rate*t)" },
]
answer = "alone + spare"
mistakes = { "The switch may fail." = "(1 + rate*t)*alone" }
[questions.at-time]
prompt = "Find it after {time} hours."
answer = "survival(time)"
digits = 4
"""


def one_question(answer, data="", top="", more="", format=2):
    return (
        f'format = {format}\ntitle = "T"\n{top}\nask = ["mine"]\n[data]\n{data}\n'
        f'[questions.mine]\nprompt = "Find it."\nanswer = "{answer}"\n{more}\n'
    )


@pytest.mark.parametrize("student", ["1", "2", "3"])
def test_the_examples_have_the_textbook_answers(student):
    task = rk.exercise(EXAMPLES / "cold-spare.toml", student)
    x, switch = task.data["rate"] * task.data["time"], task.data["switch"]
    assert task.check("at-time", f"{exp(-x) * (1 + switch * x):.4f}").correct
    assert task.system is None

    task = rk.exercise(EXAMPLES / "stress-strength.toml", student)
    d = task.data
    margin = stats.norm(
        d["strength"] - d["stress"], sqrt(d["strength_sd"] ** 2 + d["stress_sd"] ** 2)
    )
    assert task.check("breaking", f"{margin.cdf(0):.3g}").correct
    assert task.check("breaking", f"{margin.sf(0):.9g}").mistake == "own-1"

    task = rk.exercise(EXAMPLES / "hazard.toml", student)
    life = stats.beta(1, task.data["power"], scale=task.data["life"])
    hazard = life.pdf(task.data["time"]) / life.sf(task.data["time"])
    assert task.check("at-time", f"{hazard:.4g} 1/h").correct


@pytest.mark.parametrize(
    ("typed", "status"),
    [
        ("R(t) = e^(-0,0004t)(1 + 0,00036t)", "right"),
        ("(1 + switch*λ*t) exp(-λt)", "right"),
        ("exp(-t/2500)(1 + t/2778)", "right"),
        ("exp(-t/2500)(1 + t/2777.8)", "right"),
        ("exp(-0.0004t)(1 + 0.0004t)", "wrong"),
        ("exp(-0.0004t)(1 + 0.0003t)", "wrong"),
        ("alone + spare", "not understood"),
    ],
)
def test_a_formula_is_right_in_any_form(typed, status):
    assert rk.exercise(SPARE, "1").check("survival", typed).status == status


def test_a_tiny_hazard_is_told_from_another():
    text = one_question("2*x/life^2", "life = 3e9", more='variable = "x"')
    task = rk.exercise(text, "1")
    assert task.check("mine", "2.222e-19 * x").correct
    assert task.check("mine", "2.2e-19 * x").status == "too few digits"
    assert not task.check("mine", "1.111e-19 * x").correct
    assert not task.check("mine", "0").correct


def test_a_formula_that_changes_little_must_change_rightly():
    answer = "(mu + rate*exp(-(rate + mu)*t))/(rate + mu)"
    task = rk.exercise(one_question(answer, "mu = 0.1\nrate = 0.001", more='variable = "t"'), "1")
    assert task.check("mine", "0.9901 + 0.009901exp(-0.101t)").correct
    assert not task.check("mine", "0.9901 + 0.009901exp(-0.1t)").correct


def test_a_wrong_formula_is_followed_through():
    variant = find_exercise(SPARE).variant("1")
    answers = {"survival": "(1 + 0.0004t)exp(-0.0004t)", "at-time": f"{1.32 * exp(-0.32):.4f}"}
    found = marks(variant, answers)
    assert (found["survival"].note, found["at-time"].status) == ("own-1", "carried")
    assert marks(variant, answers | {"at-time": "0.9500"})["at-time"].status == "wrong"


def test_steps_are_a_solution_and_hints():
    task = rk.exercise(SPARE, "1")
    solution = task.solution("survival").to_markdown()
    assert r"\text{rate} \cdot t" in solution and r"0.9 \cdot 0.0004 \cdot t" in solution
    hints = str(task.hint("survival", 9))
    assert "alone = exp(−rate·t)" in hints and "or its spare does." in hints
    assert "switch" not in hints


def test_a_step_is_known_by_name_in_a_working():
    def checked(first):
        lines = f"alone = {first}\nspare = 0.00036t*exp(-0.0004t)\nR(t) = alone + spare"
        return rk.exercise(SPARE, "1").check("survival", "", working=lines).working

    assert checked("exp(-0.0008t)").first_slip == 1
    assert checked("exp(-0.0004t)").finished


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (
            "{rate} of {A, B} and {{rate}}, {0} {rate.real}",
            "0.5 of {A, B} and {rate}, {0} {rate.real}",
        ),
        (r"$\lambda = {rate}$", r"$\lambda = {0.5}$"),
        (r"$\frac{n}{rate} T_{rate} \text{rate}$", r"$\frac{n}{0.5} T_{rate} \text{rate}$"),
        (r"$e^{-{rate} t} x^{{n}} \frac{MTBF}{2}$", r"$e^{-{0.5} t} x^{{3}} \frac{MTBF}{2}$"),
        ("$5 or {n} for $10", "$5 or 3 for $10"),
    ],
)
def test_data_go_into_the_text(text, shown):
    file = one_question("rate*n", "rate = 0.5\nn = 3", f"text = '{text}'")
    assert find_exercise(file).variant("1").text == shown


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("Phi(-7,5)", stats.norm.cdf(-7.5)),
        ("Φ⁻¹(0.975)", stats.norm.ppf(0.975)),
        ("chi2(0.9, 6)", stats.chi2.ppf(0.9, 6)),
        ("χ²(0,05; 1)", stats.chi2.ppf(0.05, 1)),
        ("chi2(0.999,10000)", stats.chi2.ppf(0.999, 10000)),
        ("2gamma(1 + 1/2)", sqrt(3.141592653589793)),
        ("binomial(5,2)", 10),
        ("ceil(0.07*100) + floor(2.7)", 9),
        ("min(3, max(1,5; 2), 4)", 2),
    ],
)
def test_a_student_may_type_the_functions(typed, value):
    assert read_formula(typed, {}).value == pytest.approx(value, rel=1e-9)
    assert rk.exercise(one_question(repr(float(value))), "1").check("mine", typed).correct


@pytest.mark.parametrize(
    "typed", ["binomial(1e9, 5e8)", "gamma(1e9)", "chi2(0.5, 1e15)", "Phi_inv(1)", "min(2)"]
)
def test_what_has_no_value_is_not_understood(typed):
    assert rk.exercise(one_question("2"), "1").check("mine", typed).status == "not understood"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{switch}", "{swich}", "text: 'swich' is in braces"),
        ("{switch}", r"$\frac{1}{2$", "cannot be typeset"),
        ("survival(time)", "survival", "'survival' is a formula"),
        ("survival(time)", "survive(time)", "'survive' is not a function"),
        ("survival(time)", "alone", "'alone' is neither"),
        ("survival(time)", "0,5", "decimal point"),
        ("survival(time)", "ln(-time)", "no finite value"),
        ("survival(time)", "survival(" * 9 + "1" + ")" * 9, "over 300 parts"),
        ('"exp(-rate*t)"', '"spare"', "'spare' is neither"),
        ('name = "alone"', 'name = "rate"', "steps, entry 1: name: 'rate' must be"),
        ("digits = 4", "digits = 0", "digits must be"),
        ("digits = 4", 'kind = "chance"', "Unknown kind"),
        ("time = 800", "time = 800\ntiem = 1", "Unknown key 'tiem'"),
        ("time = 800", "time = { A = 1 }", "no structure"),
        ('"at-time"]', '"at-time", "paths"]', "has none"),
    ],
)
def test_a_mistake_in_the_file_is_named(old, new, message):
    with pytest.raises(rk.RelkitError, match=re.escape(message)):
        rk.exercise(SPARE.replace(old, new), "1")


def test_a_catalogue_key_is_a_mere_number_where_no_question_needs_it():
    text = one_question("beta*n*p*failures", "beta = 2.5\nn = 1\np = 4\nfailures = [3]")
    assert rk.exercise(text, "1").check("mine", "30.0").correct


def test_format_1_keeps_the_names_that_format_2_has_taken():
    data = "min = 2\ngamma = 3\nshape = -1\ncrews = 0.5\nfailures = 4"
    text = one_question("min(gamma + shape)*crews*failures", data, 'structures = "A"', format=1)
    assert rk.exercise(text, "1").check("mine", "8.00").correct


@pytest.mark.parametrize("format", [1, 2])
def test_a_worksheet_is_refused_if_a_datum_for_each_element_is_used_as_one(format, tmp_path):
    top = 'structures = "A & B & C & D & E"'
    text = one_question("2*cost", "cost = [100, 200]", top, format=format)
    with pytest.raises(rk.RelkitError, match="'cost' is picked for each element"):
        write_worksheet(find_exercise(text), tmp_path / "sheet.ipynb", False)
    assert not list(tmp_path.iterdir())


def catalogue(ask, data, more=""):
    top = f'format = 2\ntitle = "T"\nstructures = "A & B"\nnotation = "textbook"\nask = ["{ask}"]'
    return rk.exercise(f"{top}\n[data]\n{data}\n{more}", "1")


@pytest.mark.parametrize(
    ("ask", "data", "value"),
    [
        ("lifetime", "shape = 2\nscale = { A = 100, B = 200 }\ntime = 50", exp(-1 / 4 - 1 / 16)),
        ("mean", "shape = 2\nscale = 100", 100 / sqrt(2) * gamma(1.5)),
        ("fitted-rate", "failures = [30, 10]\nrunning = [60]", 2 / 100),
        ("availability", "up_time = { A = 90, B = 40 }\ndown_time = 10", 0.9 * 0.8),
    ],
)
def test_the_catalogue_takes_the_new_data(ask, data, value):
    task = catalogue(ask, data)
    assert task.check(ask, f"{value:.7g}", working=f"answer = {value:.7g}").working.finished
    assert task.check(ask, f"{value:.7g}").correct


def test_digits_kind_and_notation_are_the_file_s():
    task = catalogue("reliability", "p = 0.87", "[questions.reliability]\ndigits = 2")
    assert task.check("reliability", "0.76").correct
    solution = str(catalogue("availability", "up_time = 9\ndown_time = 1").solution("availability"))
    assert "MTTR" in solution and notation().style == "sources"
    counted = rk.exercise(one_question("ln(2)", more='kind = "count"'), "1")
    assert "probability" not in counted.questions["mine"]
    assert counted.check("mine", f"{log(2):.4f}").correct
