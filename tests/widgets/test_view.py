"""A view claims nothing that is no longer so."""

import pytest

import relkit as rk
from relkit.widgets.view import Frame, View, slider

PAIR = rk.parse("A & B")


def dividing():
    def render(n):
        if n == 3:
            raise rk.RelkitError("Three is odd.")
        return Frame(None, [f"Result {12 // n}."])

    def refuse(name):
        raise rk.RelkitError(f"Not {name}.")

    return View("Dividing", render, refuse, n=slider("n", 2, 0, 4, 1))


def test_the_first_frame_goes_out_with_the_panel(monkeypatch):
    at_opening, panel = [], type(dividing()._panel).__base__
    opening = panel.open
    monkeypatch.setattr(panel, "open", lambda self: (at_opening.append(self.html), opening(self)))
    dividing()
    assert at_opening == ["<p>Result 6.</p>"]


def test_a_refused_click_keeps_the_result_and_a_refused_value_does_not():
    view = dividing()
    view.click("X")
    assert "Not X." in view._panel.html and "Result 6." in view._panel.html
    view.controls["n"].value = 3
    assert "Three is odd." in view._panel.html and "Result" not in view._panel.html
    view.controls["n"].value = 4
    assert view._panel.html == "<p>Result 3.</p>"


def test_an_unexpected_error_takes_the_result_away():
    view = dividing()
    with pytest.raises(ZeroDivisionError):
        view.controls["n"].value = 0
    assert "ZeroDivisionError" in view._panel.html and "Result" not in view._panel.html


@pytest.mark.parametrize(
    ("name", "givens", "clicks", "hint"),
    [
        ("spend_budget", [PAIR, 0.9, 2], "AB", "Every coin is spent."),
        ("buy_spares", [PAIR, 0.9, 2, 7], "A", "The money left buys no spare."),
        ("buy_spares", [PAIR, 0.9, 2, 5], "", "The budget leaves no money"),
        ("tick_columns", [PAIR], "A", "The OR is all ones."),
        ("pick_pivots", [PAIR], "", "Block formulas apply to this system"),
    ],
)
def test_a_hint_asks_for_nothing_that_cannot_be_done(name, givens, clicks, hint):
    view = getattr(rk.widgets, name)(*givens)
    for key in clicks:
        assert view.frame.hint.startswith("Click")
        view.click(key)
    assert view.frame.hint.startswith(hint)
