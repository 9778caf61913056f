import relkit as rk


def test_bringing_about_the_wrong_decision():
    view = rk.widgets.wrong_decision(rk.examples.paper_structures()["S4"])
    assert view.frame.lines[1] == "MMPN leads to the right decision."
    view.controls["required"].value = 0.6
    assert view.frame.lines == [
        "Exact K = 0.556743: not met. MMPN gives 0.61312: met.",
        "The wrong decision!",
    ]


def test_picking_pivots():
    view = rk.widgets.pick_pivots(rk.examples.bridge())
    view.click("E")
    assert view.frame.lines == ["Done in 2 cases. The automatic choice takes 2."]
    view.controls["undo"].click()
    assert view.frame.lines[1].startswith("1 case so far")
