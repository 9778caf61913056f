"""Lifetimes, processes, plants and exercise files in Polish."""

import pytest
from matplotlib.figure import Figure

import relkit as rk
from relkit.course.exercises.authored.exercise_file import read_exercise
from relkit.messages import say_as, speaking
from relkit.structure.fault_trees import gate_names
from relkit.structure.system import inside

FILE = """
format = 1
title = "Drawn"
structures = [{{ family = "{family}", elements = 5 }}]
ask = ["paths"]
"""


def test_a_limit_is_worked_in_polish_and_read_in_english():
    mixture = rk.large.parallel(100, [(0.3, rk.exponential(0.5)), (0.7, rk.exponential(2))])
    with speaking("pl"):
        limit = mixture.limit()
        shown = str(limit)
    assert "dominuje" in shown
    assert "R_gr(x)" in shown
    assert "b_n = 2·ln(3n/10) = 2·ln(30) ≈ 6,80239" in shown
    assert limit.steps[0].shown[0][""] == ["dominates", "negligible"]


def test_results_are_given_in_english_and_shown_in_polish():
    with speaking("pl"):
        found = rk.Plant([("1", "2")]).diagnose(0.1, {"1": "good", "2": "bad"})
        assert "1 – dobry, 2 – zły" in str(found)
        assert repr(found.best) == "niezdatne {2}"
    assert found.steps[0].shown[0]["State"] == ["{2} failed"]


def test_a_state_agrees_with_the_number_of_its_failed_elements():
    process = rk.repair_process(rk.parse("A | B"), {"A": 1, "B": 2}, 9)
    with speaking("pl"):
        shown = str(process.explain_steady_state())
    assert "π(A niezdatny)" in shown
    assert "π(A, B niezdatne)" in shown


def test_only_the_default_label_is_translated():
    plant, ax = rk.Plant([("1", "2")]), Figure().subplots()
    with speaking("pl"):
        plant.plot_risk(ax=ax)
        plant.plot_risk(ax=ax, label="exact")
    assert ax.get_legend_handles_labels()[1] == ["ryzyko", "exact"]


@pytest.mark.parametrize("family", ["series-parallel", "network", "fault-tree"])
def test_a_file_draws_the_same_variant(family):
    def drawn():
        exercise = read_exercise(FILE.format(family=family)).exercise
        system = exercise.variant(123456).problem.system
        gates = gate_names(inside(system).shape).values()
        top = say_as("gate", "Top")  # the one name that is a word
        return exercise.digest, system.minimal_paths(), [x != top and x for x in gates]

    with speaking("pl"):
        polish = drawn()
    assert polish == drawn()


def test_an_objection_is_not_kept_in_another_language():
    def objection():
        [pool] = read_exercise(FILE.format(family="plant")).pools
        return pool.objections(pool.lasting_flaws)[0]

    with speaking("pl"):
        assert "jest obiektem" in objection()
    assert "this is a plant" in objection()
