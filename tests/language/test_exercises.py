"""A student has the same variant and the same marks, whichever language is set."""

import pytest

import relkit as rk
from relkit.course.exercises.built_in import BUILT_IN
from relkit.course.exercises.finding import find_exercise
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.formulas import Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.marks import marks
from relkit.course.exercises.reading import as_text
from relkit.course.exercises.reading.numbers import read_number
from relkit.course.exercises.reading.units import per, unit_label
from relkit.course.files.material import MATERIAL
from relkit.files.units import UNITS
from relkit.messages import local_digits, speaking

SHIPPED = [*BUILT_IN, *sorted(path.stem for path in MATERIAL.glob("exercises/*.toml"))]
OWN = """
format = 1
title = "Sets {A} and {0}"
text = "Mind {this}."
structures = ["A | B"]
ask = ["twice"]
data = { time = 1.5 }
[questions.twice]
prompt = "Double {time}."
answer = "2*time"
unit = "Correct."
hints = ["Question"]
mistakes = { "That is {one} time." = "time" }
"""


def in_polish(judge):
    """The right answer, as Polish would show it."""
    with speaking("pl"):
        if isinstance(judge, Number):
            return f"{local_digits(judge.key)} {unit_label(judge.unit)}"
        if isinstance(judge, Expression):
            return judge.read(judge.key).shown.text
        return judge.label(judge.key) if isinstance(judge, Choice) else judge.key


def mistaken(judge):
    wrong = [x.value for x in judge.mistakes if not judge.is_right(x.value)]
    if isinstance(judge, Number):
        return str(judge.listed[0].value).replace(".", ",")
    return "1/2" if isinstance(judge, Expression) or not wrong else as_text(wrong[0])


def outcome(variant, sheets):
    keys = [question.judge.key for question in variant.questions.values()]
    data = {key: x for key, x in variant.problem.data.items() if key != "elements"}
    marked = [[x[:2] for x in marks(variant, sheet).values()] for sheet in sheets]
    return variant.exercise.name, variant.exercise.digest, data, keys, marked


@pytest.mark.parametrize("name", SHIPPED)
def test_the_variant_and_the_marks_are_the_same(name):
    variant = find_exercise(name).variant("123456")
    judges = {key: question.judge for key, question in variant.questions.items()}
    ways = [lambda judge: judge.key, in_polish, mistaken]
    sheets = [{key: way(judge) for key, judge in judges.items()} for way in ways]
    expected = outcome(variant, sheets)
    english, polish, wrong = expected[-1]
    assert english == polish == [("right", None)] * len(judges)
    assert all(status != "right" for status, _ in wrong)
    with speaking("pl"):
        assert outcome(find_exercise(name).variant("123456"), sheets) == expected
        assert variant.exercise.title != variant.exercise.written_title


def test_a_task_follows_a_change_of_language():
    task = rk.exercise("paths-and-cuts", "123456")
    slip = task._variant.question("reliability").judge.near[0]
    prompt, before = task.questions["mean"], task.check("reliability", slip.value)
    with speaking("pl"):
        after = task.check("reliability", slip.value)
        assert "(jednostka: dni)" in task.questions["mean"]
        assert task.check("mean", "36.5 hours").read_as == "36,5 h = 1,52083 dni"
        assert task.check("reliability", "1 - 0.25").read_as == "1 − 0,25 = 0,75"
        assert task.check("mean", "").status == "no answer"
    assert (after.status, after.mistake, after._record) == ("wrong", slip.name, before._record)
    assert after.message != before.message
    assert task.questions["mean"] == prompt


def test_each_choice_that_polish_offers_is_understood():
    with speaking("pl"):
        judge = find_exercise("decomposition").variant("1").question("verdict").judge
        offered = judge.advice.partition(": ")[2].rstrip(".").split(", ")
    assert not set(offered) & set(judge.options)
    assert sorted(x for word in offered for x in judge.read(word).value) == judge.options


@pytest.mark.parametrize("unit", [*UNITS, *map(per, UNITS)])
def test_each_unit_that_polish_shows_is_understood(unit):
    with speaking("pl"):
        typed = f"2,5 {unit_label(unit)}"
    assert read_number(typed, unit)[0].value == 2.5


def test_a_rate_in_polish_words():
    assert read_number("0,5 na godzinę", "1/day")[0].value == pytest.approx(12)
    assert read_number("0,5 na dobę", "1/day")[0].value == 0.5


def test_a_lecturers_words_stay_as_they_are():
    with speaking("pl"):
        exercise, task = find_exercise(OWN), rk.exercise(OWN, "1")
        assert (exercise.title, exercise.text) == ("Sets {A} and {0}", "Mind {this}.")
        assert task.questions["twice"].startswith(
            "Double {time}. Podaj wynik (jednostka: Correct.)"
        )
        assert task.hint("twice").value == "Question"
        assert task.check("twice", "1,5").message == "That is {one} time."
        assert "t = 1,5." in repr(task)
