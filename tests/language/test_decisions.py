"""Fits, spares and their questions in Polish."""

from pathlib import Path

import pytest

import relkit as rk
from relkit.messages import speaking

EXERCISES = Path(__file__).parents[2] / "exercises"


def test_a_fit_is_shown_in_polish_and_read_in_english():
    with speaking("pl"):
        found = rk.fit([100, 300], running=[600], law="exponential")
        formulas = [x for step in found.steps for x in step.shown if hasattr(x, "latex")]
        latex = " ".join(formula.latex for formula in formulas)
        assert "Dopasowanie rozkładu wykładniczego" in str(found)
    assert r"\chi^2_{0{,}025}" in latex
    assert r"\text{uszk.}" in latex
    assert "running" not in latex
    assert found.parameters == {"rate": 2 / 1000}
    assert found.kaplan_meier["Failed"] == [1, 1]


@pytest.mark.parametrize("language", ["en", "pl"])
def test_the_states_that_the_polish_advice_names_are_read(tmp_path, language):
    path = tmp_path / "log.csv"
    path.write_text("czas;stan\n100;uszkodzony\n300;niezdatny\n600;zdatny\n1000;ucięta", "utf-8")
    with speaking(language):
        assert rk.fit(path, law="exponential").parameters == {"rate": 2 / 2000}


@pytest.mark.parametrize("column", ["Column 2", "Kolumna 2"])
def test_an_untitled_column_is_chosen_in_either_language(tmp_path, column):
    path = tmp_path / "log.csv"
    path.write_text("1;100\n2;300\n")
    with speaking("pl"):
        fitted = rk.fit(path, law="exponential", column=column, ignore=["Column 1"])
        assert fitted.parameters == {"rate": 2 / 400}


def test_the_reason_not_to_replace_is_polish():
    with speaking("pl"):
        assert "nigdy się nie opłaca" in str(rk.age_replacement(rk.exponential(0.01), 1, 5))


def test_a_choice_of_spare_is_marked_alike_in_both_languages():
    def marks(language):
        with speaking(language):
            task = rk.exercise(EXERCISES / "spares.toml", student="123456")
            checked = [task.check("first-spare", name) for name in task.system.elements]
        return [(each.status, each.mistake) for each in checked]

    assert marks("pl") == marks("en")
    assert ("right", None) in marks("pl")
