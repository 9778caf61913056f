import relkit as rk

bridge = rk.examples.bridge()


def test_failing_elements():
    view = rk.widgets.fail_elements(bridge)
    view.click("A")
    assert view.frame.lines == ["The system works.", "Paths that survive: {B, D}, {B, C, E}."]
    view.click("B")
    assert view.frame.lines == ["The system has failed.", "Cuts that have closed: {A, B}."]
    view.controls["reset"].click()
    assert view.frame.lines[0] == "The system works."


def test_a_view_has_a_still_picture():
    bundle, _ = rk.widgets.fail_elements(bridge)._repr_mimebundle_()
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= set(bundle)


def test_stepping_stops_at_the_ends():
    view = rk.widgets.step_through(rk.inclusion_exclusion(bridge))
    for _ in range(9):
        view.controls["next"].click()
    assert "2R² + 2R³ − 5R⁴ + 2R⁵" in view.frame.html
    view.controls["back"].click()
    assert view.frame.lines[0].startswith("4.")


def test_sliding_between_the_bounds():
    view = rk.widgets.between_bounds(bridge)
    view.controls["r"].value = 0.5
    assert view.frame.lines[0] == "lower 0.430664 ≤ exact 0.5 ≤ upper 0.569336"  # 441/1024


def test_ticking_columns():
    view = rk.widgets.tick_columns(bridge)
    verdicts = [view.click(name) or view.frame.lines[0] for name in "ABE"]
    assert verdicts == [
        "No cut: the path {B, D} survives.",
        "{A, B} is a minimal cut.",
        "A cut, but not a minimal one: it can do without E.",
    ]
