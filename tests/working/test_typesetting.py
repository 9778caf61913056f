import pytest
import sympy

import relkit as rk
from relkit.working.formula import equation
from relkit.working.terms import product, term
from relkit.working.text import in_markdown, in_math, number
from relkit.working.typeset import indexed, latex, plain


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.99999999, "0.99999999"),
        (1 - 1.23e-11, "0.9999999999877"),
        (1.0, "1"),
        (1234567.8, "1234568"),
        (-2.5e-9, "−2.5·10⁻⁹"),
        (float("inf"), "∞"),
    ],
)
def test_numbers(value, text):
    assert number(value) == text


def test_nearly_one_is_never_shown_as_one():
    working = rk.inclusion_exclusion(rk.parse("A | B"), 0.9999)
    assert str(working).endswith("0.99999999")
    assert "0.99999999" in rk.Table(["K"], [[1 - sympy.Rational(1, 10**8)]]).to_markdown()


def test_polynomials_rise():
    assert latex(rk.examples.bridge().reliability()) == "2 R^{2} + 2 R^{3} - 5 R^{4} + 2 R^{5}"


def test_brackets_stand_where_they_must():
    x = term(1 - rk.R)
    assert (2 - product([x, x, rk.R]) / (x + 1)).text == "2 − (1 − R)²·R/(1 − R + 1)"
    assert (term(sympy.Rational(1, 2)) ** 2).text == "(1/2)²"
    assert str(equation("K", sympy.Rational(1, 3))) == "K = 1/3 ≈ 0.333333"


def test_users_text_stays_text():
    assert in_markdown("a|b <b> P_1 *") == r"a\|b &lt;b&gt; P\_1 \*"
    assert in_math("50% $") == r"\text{50}{\%}\text{ }{\$}"
    assert sympy.latex(indexed("R", "P_1")) == r"R_{\text{P}{\_}\text{1}}"
    assert plain(2 * indexed("R", "a-b*c")) == "2R_a-b*c"


def test_long_working_is_abridged_and_says_so():
    working = rk.inclusion_exclusion(rk.examples.grid(3, 3))
    assert "Abridged: the first 30 of 924 rows" in str(working)
    assert "Abridged" not in str(working.in_full()) + working.to_markdown()


def test_a_sum_too_long_to_read_says_how_long_it_is():
    assert term(sympy.Add(*sympy.symbols("x:400"))).text.endswith("… (400 terms in all)")


def test_side_by_side():
    assert rk.side_by_side(a={"x": 1}, b={"x": 2, "y": 3}).rows == [["x", 1, 2], ["y", None, 3]]
    both = rk.side_by_side(a=rk.Table(["u"], [[1]]), b=rk.Table(["v"], [[2], [3]]))
    assert (both["u"], both["v"]) == ([1, None], [2, 3])
