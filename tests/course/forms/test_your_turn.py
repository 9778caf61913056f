"""The working box, as a lesson shows it."""

import re

import relkit as rk


def test_a_fault_trees_box_gives_the_events_probabilities():
    box = rk.working_box(rk.fault_tree({"Top": "F or G"}), {"F": 0.99, "G": 0.9})
    assert re.sub("<[^>]*>", " ", box._form.givens).split()[-3:] == ["Unreliability", "0.01", "0.1"]


def test_its_slide_has_the_diagram_and_no_word_of_clicking():
    _, metadata = rk.working_box(rk.parse("Pump & Valve"))._repr_mimebundle_()
    assert "Valve" in str(metadata["slides"]) and "click" not in str(metadata["slides"])
