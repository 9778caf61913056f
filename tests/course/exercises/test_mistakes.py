"""Each mistake that a student makes by hand, in workings/, is recognised and named."""

import json
import pkgutil
import re
from collections import defaultdict
from functools import cache
from importlib import import_module
from math import isnan
from numbers import Real
from pathlib import Path

import numpy as np
import pytest
from course.exercises import workings
from course.exercises.workings import WORKINGS, Coinciding, Slips
from course.exercises.workings.by_hand import LINKS

import relkit as rk
from relkit.course import exercises
from relkit.course.exercises.catalogue import CATALOGUE

for topic in pkgutil.iter_modules(workings.__path__):
    import_module(f"{workings.__name__}.{topic.name}")


def data_lines(key, value):
    if isinstance(value, dict):
        return [line for name in value for line in data_lines(f"{key}.{name}", value[name])]
    return [f"{key} = {json.dumps(value)}"]


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    """From a working's name to its question, a task that asks it, and the answers by hand."""
    folder = tmp_path_factory.mktemp("mistakes")
    links = {name: tuple(ends) for name, ends in LINKS.items()}
    rk.save(rk.network(links, one_way=["G"]), folder / "network.json")

    @cache
    def work(key):
        question, structure, data, answers = WORKINGS[key]
        version = 2 if not structure or data.keys() & {"shape", "crews"} else 1
        lines = [
            f"format = {version}",
            'title = "T"',
            f"structures = [{structure}]" if structure else "",
            f'ask = "{question}"',
        ]
        (path := folder / f"{key}.toml").write_text("\n".join(lines + data_lines("data", data)))
        task = rk.exercise(path, "1")
        return question, task, answers(task)

    return work


def typed(answers):
    for answer in answers if isinstance(answers, list) else [answers]:
        if not isinstance(answer, Real):
            yield answer if isinstance(answer, set) else str(answer)
        elif not isnan(answer):  # an area that is infinite
            yield f"{answer:#.10g}"


@pytest.mark.parametrize("key", WORKINGS)
def test_a_mistake_made_by_hand_is_named(key, worked):
    question, task, answers = worked(key)
    misjudged = {}
    for name, each in answers.items():
        verdicts = [task.check(question, answer) for answer in typed(each)]
        said = {verdict.mistake or verdict.status for verdict in verdicts}
        if isinstance(each, Slips):
            is_named = name in said or isinstance(each, Coinciding)
            holds = is_named and all(x.mistake or x.correct for x in verdicts)
        else:
            holds = said == {name}
        if not holds:
            misjudged[name] = said
    assert misjudged == {}


def known_to(task, question):
    judge = task._variant.question(question).judge
    return [*judge.mistakes, *getattr(judge, "near_misses", ())]


@pytest.mark.parametrize("key", WORKINGS)
def test_a_mistakes_number_is_exact(key, worked):
    """A verdict allows for rounding, and names only the likelier of two mistakes that agree."""
    question, task, answers = worked(key)
    known = defaultdict(list)
    for name, _, value in known_to(task, question):
        if isinstance(value, Real):
            known[name].append(float(value))
    for name, values in known.items():
        by_hand = np.reshape(answers[name], (-1, 1))
        wrong = ~np.isclose(by_hand, answers["right"], rtol=1e-9, atol=0)
        agree = np.isclose(by_hand, values, rtol=1e-9, atol=0)
        assert (agree & wrong if wrong.any() else agree).any(), name


@pytest.mark.parametrize("question", CATALOGUE)
def test_every_mistake_of_a_question_has_a_working(question, worked):
    known, by_hand = set(), set()
    for _, task, answers in (worked(key) for key, x in WORKINGS.items() if x.question == question):
        known |= {each.name for each in known_to(task, question)}
        by_hand |= set(answers)
    assert "right" in by_hand, "add a working of this question"
    assert known - by_hand == set()


# For A & (B | C) | D, with the reliabilities 0.9, 0.8, 0.7 and 0.6. B | C gives 0.94.
CASES = "R(A up) = 1 - 0.06*0.4\nR(A down) = 0.6\n"
IN_A_LINE = {
    "and-for-or": "P(B or C) = 0.8*0.7",
    "overlap-ignored": "P(B or C) = 0.8 + 0.7",
    "series-for-parallel": "R = (1 - 0.1*(1 - 0.8*0.7))*0.6",
    "case-for-weight": "P(A up) = 1 - 0.06*0.4",
    "cases-swapped": "R(B up) = 1 - (1 - 0.9*0.7)*0.4",
    "failed-as-wire": "R(A down) = 1 - 0.06*0.4",
    "weight-included": "R(A up) = 0.9*(1 - 0.06*0.4)",
    "weight-missing": CASES + "R = 0.976 + 0.6",
    "case-missing": CASES + "R = 0.9*0.976",
}


@pytest.mark.parametrize("name", IN_A_LINE)
def test_a_mistake_in_a_line_of_working_is_named(name):
    p = {"A": 0.9, "B": 0.8, "C": 0.7, "D": 0.6}
    checked = rk.check_working(rk.parse("A & (B | C) | D"), IN_A_LINE[name], p)
    assert checked.lines[-1].mistake == name


def test_every_mistake_in_the_source_has_a_working(worked):
    """This finds those that a judge gives by itself, and those that only some data bring up."""
    files = Path(exercises.__file__).parent.rglob("*.py")
    source = "".join(path.read_text("utf-8") for path in files)
    named = set(re.findall(r'(?:Mistake\(|Verdict\(\s*WRONG,\s*\w+,)\s*"([\w-]+)"[,)]', source))
    assert {"unit", "percent-sign", "state-hidden", "weakest"} <= named
    assert named - {name for key in WORKINGS for name in worked(key)[2]} - {*IN_A_LINE} == set()
