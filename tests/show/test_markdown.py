"""A lecturer's Markdown and HTML."""

import pytest

from relkit.show.markdown import cleaned, normalised, to_html


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("a\n<!-- one\n\ntwo -->\nb <!-- three -->", "a\nb "),
        (r"\( x_1 \) and \\(y\\)", "$x_1$ and $y$"),
        ("\\[\nx\n\\] \\\\[y\\\\]", "$$x$$ $$y$$"),
        ("\\begin{equation}\nx % why\n\n\\label{a}\\end{equation}", "$$x$$"),
        (r"$$\begin{equation*}x\end{equation*}$$", "$$x$$"),
        (r"\begin{align*}a&=1\\b&=2\\\end{align*}", r"$$\begin{aligned}a&=1\\b&=2\end{aligned}$$"),
        (r"\begin{gather}a\\b\end{gather}", "$$a$$ $$b$$"),
        ("- item\n\n    \\(x\\)", "- item\n\n    $x$"),
        ("<table>\n\n    <tr><td>\\(x\\)</table>", "<table>\n<tr><td>$x$</table>"),
    ],
)
def test_other_ways_to_write_become_dollars(typed, meant):
    assert normalised(typed) == meant


@pytest.mark.parametrize(
    "typed",
    [
        r"`\(x\) <!-- y -->`",
        "~~~\n\\(x\\)\n\n<!-- y -->\n~~~",
        "Code:\n\n    a\n    \\(x\\)",
        r"See \[1\] and \[a+b\].",
        r"$$a \\[2pt] b \\(c)$$",
    ],
)
def test_code_brackets_and_formulas_are_left_alone(typed):
    assert normalised(typed) == typed


def test_harmless_html_is_kept():
    html = to_html(
        'R<sub>s</sub><br>&lambda; ~~no~~ <b style="color:red;top:0">x <name>\n\n- [x] y'
    )
    assert 'R<sub>s</sub><br>λ <del>no</del> <b style="color:red">x &lt;name&gt;</b>' in html
    assert "<li>☑ y</li>" in html


@pytest.mark.parametrize(
    ("typed", "left"),
    [
        ("<script>a()</script><style>p {}</style><iframe src=a></iframe>x", "x"),
        ('<p onclick="a()" id=keys class=step style="background:url(a)">x', "<p>x</p>"),
        ('<a href=" java&#9;script:a()">x</a><a href="//a">y</a>', "<a>x</a><a>y</a>"),
        ("</div></section><meta http-equiv=refresh><svg><a>y</a></svg>x", "x"),
        (
            '<img src="https://example.invalid/a.png" alt="<a>">',
            "[picture not included: &lt;a&gt;]",
        ),
        ("<![x", "&lt;![x"),
    ],
)
def test_nothing_can_run_fetch_or_leave_its_place(typed, left):
    assert cleaned(typed) == left


def test_a_picture_is_put_in_at_its_width():
    html = to_html('<img src="a.png" width="50%" onload="a()">', lambda _: {"image/png": "AAAA"})
    assert html.strip() == '<img src="data:image/png;base64,AAAA" alt="" style="width:50%">'


def test_without_tags_html_is_shown_as_typed():
    assert to_html("<b>x</b>", tags=False) == "<p>&lt;b&gt;x&lt;/b&gt;</p>\n"
