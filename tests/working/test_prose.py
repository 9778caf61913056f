"""A lecturer's words keep their lines and formulas everywhere, and nothing else in them acts."""

import re

import pytest

from relkit.course.publishing.gaps import as_text
from relkit.messages import speaking
from relkit.show.markup import words
from relkit.working.derivation import Step
from relkit.working.prose import Prose
from relkit.working.text import in_latex, in_markdown

TEXT = Prose("Find $\\lambda^{2}$.\n<b>Why</b>?")


def test_each_renderer_keeps_the_line_and_the_formula():
    assert in_markdown(TEXT) == r"Find $\lambda^{2}$.<br>&lt;b&gt;Why&lt;/b&gt;?"
    assert in_latex(TEXT).startswith(r"Find $\lambda^{2}$.\leavevmode\newline ${<}$b")
    assert as_text(TEXT) == r"Find \(\lambda^&#123;2&#125;\).<br>&lt;b&gt;Why&lt;/b&gt;?"
    assert re.sub("(?s)<svg.*</svg>", "∎", words(TEXT)) == "Find ∎.<br>&lt;b&gt;Why&lt;/b&gt;?"
    assert str(Step(TEXT)) == "Find λ^2.\n<b>Why</b>?"


def test_the_same_text_is_only_text_unless_it_is_prose():
    assert r"\(" in as_text(Prose("$x$")) and r"\(" not in as_text("$x$")
    assert words("$x$") == words(Prose.of("$x$")) == "$x$"
    assert words(Prose.of("a\\$x$\nb")) == "a\\$x$<br>b"


@pytest.mark.parametrize("text", ["$5 or $10", "5 $ or 10 $", "$5-$10", "a $ alone"])
def test_prices_are_not_formulas(text):
    assert words(Prose(text)) == text


def test_plain_text_that_is_joined_on_keeps_its_dollars():
    joined = "$a$ " + Prose("$b$") + " $c$"
    assert f"{joined}" == "$a$ b $c$"


@pytest.mark.parametrize(
    "latex",
    [r"\input{a}", r"\href{a}{b}", r"\def\a{b}", "^^5cinput", "a}{b", r"\end{document}", r"a\) b"],
)
def test_a_formula_that_could_act_or_break_out_stays_text(latex):
    typed = f"${latex}$"
    assert Prose(typed).refused() == [typed]
    for write in (in_latex, in_markdown, as_text, words):
        assert write(Prose(typed)) == write(typed)


def test_a_formula_holds_no_tag_and_no_gap():
    assert "<i" not in in_markdown(Prose("$a<img src=x>b$"))
    assert "{" not in as_text(Prose("${1:NUMERICAL:=1}$"))


def test_written_numbers_suit_latex():
    with speaking("pl"):
        assert in_latex(Prose("$λ = 2,5·10⁻⁵%$")) == r"${\lambda} = 2{,}5{\cdot}10{}^{-5}{\%}$"


def test_paragraphs_are_not_cut_within_a_formula():
    assert list(Prose("a $b + c$ d").cut(" ")) == ["a", "$b + c$", "d"]
