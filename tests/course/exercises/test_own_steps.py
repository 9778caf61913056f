"""How a lecturer's own steps are shown: their symbols, and the hint for an unfinished working."""

import pytest

import relkit as rk
from relkit.course.exercises.authored.letters import letters_in
from relkit.course.publishing.setting import Setter

FILE = r"""
format = 2
title = "T"
text = 'It fails at $\lambda = {rate}$, and starts with probability {start}.'
ask = "x"
data = { rate = 0.003, start = 0.9 }
[questions.x]
prompt = "Find it."
variable = "t"
steps = [
  { text = "First,", name = "alone", formula = "exp(-rate*t)" },
  { text = "second,", name = "spare", formula = "start*rate*t*alone" },
  { text = "third,", name = "T_1", formula = "Phi_inv(0.999)*chi2(0.9, 2)*1e-5*10^-2" },
]
answer = "alone + spare + T_1"
"""


@pytest.fixture(scope="module")
def task():
    return rk.exercise(FILE, "1")


def test_a_key_has_the_usual_signs(task):
    key = "".join(Setter().solutions(task._variant))
    assert all(x in key for x in ("Φ⁻¹(0.999)", "χ²(0.9, 2)", "T<sub>1</sub>", "10⁻⁵", "10⁻²"))
    assert "exp(−λ·t)" in key
    assert "rate" not in key


def test_a_hint_says_which_datum_is_which(task):
    assert task.hint("x", 2).value == "second, spare = start·λ·t·alone. Here start = 0.9."


@pytest.mark.parametrize(
    ("text", "letters"),
    [
        (r"$\mu_S = {a}, \sigma_{10} = {b}\text{ MPa}$", {"a": "μ_S", "b": "σ_10"}),
        ("The rate is λ = {a} per hour.", {"a": "λ"}),
        (r"$1/\lambda = {a}$, $2 m = {b}$, $k = {c} \cdot 10^3$ and x + y = {d}.", {}),
        (r"$m = {a}$ and $m = {b}$, at $t = {c}$", {}),
    ],
)
def test_a_symbol_is_taken_only_if_it_is_the_datum_itself(text, letters):
    assert letters_in([text], ["t"]) == letters


@pytest.mark.parametrize(
    ("typed", "read"),
    [("exp(-0.003t)", "exp(−0.003·t)"), ("exp(-t/50)", "exp(−t/50)"), ("-2t + 3", "−2t + 3")],
)
def test_a_minus_belongs_to_the_whole_product(task, typed, read):
    assert task.check("x", typed).read_as == read


@pytest.mark.parametrize(
    ("working", "hint"),
    [
        ("alone = exp(-λ*t)", "second,"),
        ("u = exp(-0.003t)", "second,"),
        ("T_1 = Phi_inv(0.999)*chi2(0.9, 2)*1e-7", "First,"),
        ("spare = 0.0027t*exp(-0.003t)", "third,"),
        ("spare = 0.0027t*exp(-0.003t)\nT_1 = Phi_inv(0.999)*chi2(0.9, 2)*1e-7", "Now put in"),
    ],
)
def test_the_hint_is_the_next_missing_step(task, working, hint):
    assert hint in task.check("x", "", working=working).working.hint
