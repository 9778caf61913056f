"""The questions on structures, states, plants and repair, asked in Polish."""

import re

import pytest

from relkit.course.exercises.catalogue import CATALOGUE
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.task import judged
from relkit.messages import speaking
from relkit.structure.notation import parse

DATA = {"up_time": 9, "down_time": 1, "time": 2.5, "rate": 0.1, "required": 0.9, "pivot": "A"}
DATA |= {"p": {"A": 0.9, "B": 0.8, "C": 0.7}}
NAMES = (
    "paths cuts polynomial reliability pivot up down verdict importance improvement most-important "
    "element-availability up-time one-crew first-outage"
)


def asked(name, language, structure="2 of (A, B, C)", **data):
    with speaking(language):
        problem = Problem(parse(structure), DATA | data, is_released=True)
        question = CATALOGUE[name].make(problem)
        return question, question.solve()


def sentences(question):
    return [question.asks, *question.hints, *(each.message for each in question.judge.mistakes)]


@pytest.mark.parametrize("name", NAMES.split())
def test_a_question_changes_its_words_and_keeps_its_answer(name):
    structure = "A & B | C" if name == "most-important" else "2 of (A, B, C)"
    (english, worked), (polish, solved) = (asked(name, x, structure) for x in ("en", "pl"))
    assert not set(sentences(english)) & set(sentences(polish))
    with speaking("pl"):
        assert not re.search(r"\d\.\d|(up|down)\)", str(solved))
    assert solved.value == worked.value
    assert [x.name for x in polish.judge.mistakes] == [x.name for x in english.judge.mistakes]


# With K = 0.9 for three in parallel, K(2) = 0.999 and ε = 0.001.
@pytest.mark.parametrize("language", ["en", "pl"])
@pytest.mark.parametrize(
    ("structure", "required", "right"),
    [("A | B | C", 0.99, 0), ("A & B & C", 0.8, 1), ("A | B | C", 0.9995, 2)],
)
def test_a_verdict_is_accepted_in_either_language(language, structure, required, right):
    words = [("met", "spełnione"), ("not met", "niespełnione"), ("undecided", "nierozstrzygnięte")]
    question, solved = asked("verdict", language, structure, required=required)
    assert solved.value == words[right][0]
    assert solved.steps[-1].text.endswith(f": {words[right][language == 'pl']}.")
    with speaking(language):
        for i, pair in enumerate(words):
            statuses = {judged(question.judge, word).verdict.status for word in pair}
            assert statuses == {"right" if i == right else "wrong"}
