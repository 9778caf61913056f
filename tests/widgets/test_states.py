import re

import pytest

import relkit as rk
from relkit.widgets.view import Frame, State, View, slider, toggle

bridge, chain = rk.examples.bridge(), rk.Plant([("1", "2"), ("2", "3")], elements=["4"])
GIVENS = {
    "fail_elements": [bridge],
    "between_bounds": [bridge],
    "tick_columns": [rk.examples.eight_elements()],
    "wrong_decision": [rk.examples.paper_structures()["S4"]],
    "pick_pivots": [bridge],
    "wear_out": [bridge],
    "risk_level": [bridge],
    "approach_limit": [lambda n: rk.large.parallel(n, rk.exponential(1))],
    "rewire": [chain],
    "hunt_fault": [chain, 0.2],
    "spend_budget": [bridge, 0.9],
    "explore": [],
}


def slides_of(view):
    return view._repr_mimebundle_()[1]["slides"]


@pytest.mark.parametrize("name", GIVENS)
def test_a_widget_has_a_few_states_fit_for_a_hall(name):
    slides = slides_of(getattr(rk.widgets, name)(*GIVENS[name]))
    assert 2 <= len({tuple(slide[1:]) for slide in slides}) == len(slides) <= 4
    for part in (part for slide in slides for part in slide):
        if part.startswith("<svg"):
            *_, width, height = map(float, re.search('viewBox="(.*?)"', part)[1].split())
            smallest = min(map(float, re.findall('font-size="(.*?)"', part)))
            assert smallest * min(1150 / width, 480 / height) >= 16
        else:
            assert not re.search("click|slider|Run All", part, re.IGNORECASE)


def test_states_leave_each_other_and_the_live_view_alone():
    chosen = set()
    view = View(
        "Sets",
        lambda n: Frame(None, [f"{n} {''.join(sorted(chosen))}".strip()], hint="Click."),
        toggle(chosen),
        states=[State("*a*", {"n": 5}, "ab"), State("c", clicks="c")],
        restart=chosen.clear,
        n=slider("n", 1, 1, 9, 1),
    )
    assert slides_of(view) == [[r"**\*a\***", "5 ab"], ["**c**", "1 c"]]
    assert view.frame.lines == ["1"]


def test_the_states_of_failing_elements():
    slides = slides_of(rk.widgets.fail_elements(rk.parse("A & (B | C)")))
    assert [(slide[0], slide[2]) for slide in slides] == [
        ("**Every element works.**", "The system works."),
        ("**Failed: B.**", "The system works."),
        ("**Failed: B, C.**", "The system has failed."),
    ]


def test_a_working_has_a_slide_for_each_step():
    working = rk.bounds(bridge)
    metadata = rk.widgets.step_through(working)._repr_mimebundle_()[1]
    assert metadata["working"] is True
    assert [len(slide) for slide in metadata["slides"]] == [1 + len(s.shown) for s in working.steps]
