"""The questions on Weibull lives, own records, times by element and crews, and their letters."""

import re
from itertools import combinations
from math import exp, prod

import mpmath
import numpy as np
import pytest

import relkit as rk
from relkit.course.exercises.built_in import BUILT_IN
from relkit.course.exercises.catalogue import CATALOGUE, missing
from relkit.course.exercises.extras import extras
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.questions.failure_data import own_records
from relkit.course.exercises.statement import statement
from relkit.working.symbols import read_notation, written_in

TRIPLE, PAIR = rk.parse("A & (B | C)"), rk.parse("A | B")
UP, DOWN = {"A": 90, "B": 40, "C": 25}, {"A": 2, "B": 8, "C": 5}
STATES = [frozenset(down) for size in range(4) for down in combinations("ABC", size)]
TIMES = {"up_time": 90, "down_time": 10}


def works(down):
    return "A" not in down and not {"B", "C"} <= down


def chance(p, holds=works):
    return sum(prod(1 - p[x] if x in down else p[x] for x in p) for down in STATES if holds(down))


def asked(name, system, **data):
    return CATALOGUE[name].make(Problem(system, data))


def value(name, system, **data):
    """The key, once the solution is seen to come to it."""
    question = asked(name, system, **data)
    assert float(question.solve().value) == pytest.approx(question.judge.value, rel=1e-9)
    return question.judge.value


@pytest.mark.parametrize("shapes", [(2, 2, 2), (0.5, 0.5, 0.5), (1, 3.5, 0.7), (30, 30, 30)])
def test_weibull_elements(shapes):
    shape, scale = dict(zip("ABC", shapes, strict=True)), {"A": 200, "B": 100, "C": 150}

    def reliability(t):
        return chance({x: mpmath.exp(-((t / scale[x]) ** shape[x])) for x in scale})

    data = {"shape": shape, "scale": scale, "time": 140}
    mean = float(mpmath.quad(reliability, [0, 1, 100, 140, 160, 200, 1e3, 1e4, 1e6]))
    assert value("lifetime", TRIPLE, **data) == pytest.approx(float(reliability(140)), rel=1e-12)
    assert value("mean", TRIPLE, **data) == pytest.approx(mean, rel=1e-9)


def test_the_terms_of_a_weibull_mean_add_up():
    steps = asked("mean", PAIR, shape=2, scale=100).solve().steps
    assert [row[1:3] for row in map(list, steps[1].shown[0].rows)] == [
        [2, 100],
        [-1, pytest.approx(100 / 2**0.5)],
    ]


@pytest.mark.parametrize("crews", [None, 1, 2, 3])
@pytest.mark.parametrize("alike", [False, True])
def test_times_by_element_and_crews_against_a_chain(crews, alike):
    up, down = (dict.fromkeys("ABC", x) for x in (90, 10)) if alike else (UP, DOWN)
    system = rk.parse("2 of (A, B, C)") if alike else TRIPLE
    good = np.array([len(state) < 2 if alike else works(state) for state in STATES])
    rates = np.zeros((8, 8))
    for i, state in enumerate(STATES):
        for x in set("ABC") - state:
            rates[i, STATES.index(state | {x})] = 1 / up[x]
        for x in sorted(state)[:crews]:
            rates[i, STATES.index(state - {x})] = 1 / down[x]
    rates -= np.diag(rates.sum(1))
    shares = np.linalg.solve(np.vstack([rates.T[:-1], np.ones(8)]), np.eye(8)[-1])
    k, w = shares[good].sum(), (shares[good] @ rates[good][:, ~good]).sum()
    right = {"availability": k, "frequency": w, "up-time": k / w, "down-time": (1 - k) / w}
    data = {"up_time": up, "down_time": down}
    if crews:
        data["crews"] = crews
        right["first-outage"] = np.linalg.solve(rates[good][:, good], -np.ones(good.sum()))[0]
    assert {name: value(name, system, **data) for name in right} == pytest.approx(right, rel=1e-9)


def test_the_approximate_methods_with_times_by_element():
    data = {"up_time": UP, "down_time": DOWN, "pivot": "B", "time": 3}
    p = {x: UP[x] / (UP[x] + DOWN[x]) for x in UP}
    right = {
        "up": chance(p | {"B": 1}),
        "down": chance(p | {"B": 0}),
        "cut-off": chance(p, lambda down: works(down) and len(down) <= 2),
        "epsilon": chance(p, lambda down: len(down) > 2),
        "mmpn": 1 / (1 + 2 / 90 + 8 / 40 * 5 / 25),
        "element-availability": 40 / 48 + 8 / 48 * exp(-3 * (1 / 40 + 1 / 8)),
    }
    assert {name: value(name, TRIPLE, **data) for name in right} == pytest.approx(right)


def test_own_records():
    data = {"records": own_records([9, 3, 5], [12, 12]), "time": 6}
    assert value("empirical-reliability", None, **data) == 3 / 5
    assert value("empirical-rate", None, **data) == pytest.approx(1 / 3 / 6)
    assert value("fitted-rate", None, **data) == pytest.approx(3 / 41)
    assert value("fitted-system", PAIR, **data) == pytest.approx(1 - (1 - exp(-18 / 41)) ** 2)
    data["records"] = own_records([9, 3, 5], [4, 12])
    assert value("kaplan-meier", None, **data) == pytest.approx(4 / 5 * 2 / 3)
    assert "generated" not in str(statement(Problem(None, data)))


@pytest.mark.parametrize(
    ("name", "system", "data", "reason"),
    [
        ("mmpn", TRIPLE, TIMES | {"crews": 2}, "a crew for each"),
        ("cut-off", TRIPLE, TIMES | {"crews": 1}, "a crew for each"),
        ("up", TRIPLE, TIMES | {"crews": 1, "pivot": "B"}, "a crew for each"),
        ("mean", PAIR, {"rate": 1, "shape": 2, "scale": 3}, "either rate"),
        ("mean", PAIR, {"shape": 1e9, "scale": 3}, "shape must be"),
        ("leading-term", PAIR, {"rate": 1, "shape": 2, "test_interval": 1}, "constant failure"),
        ("empirical-reliability", None, {"records": own_records([3], [4]), "time": 5}, "kaplan"),
        ("paths", None, {}, "has none"),
        ("availability", None, {"up_time": UP, "down_time": 1}, "need a structure"),
    ],
)
def test_data_that_a_question_cannot_take(name, system, data, reason):
    with pytest.raises(rk.RelkitError, match=reason):
        asked(name, system, **data)


def test_other_keys_stand_for_a_rate():
    assert missing(CATALOGUE["lifetime"], {"shape"}) == ["scale", "time"]
    assert missing(CATALOGUE["leading-term"], {"shape", "scale", "test_interval"}) == ["rate"]


def test_a_lecturers_own_number_means_nothing_to_a_question():
    given = Problem(PAIR, TIMES | {"crews": 1}, own=frozenset({"crews"}))
    assert CATALOGUE["availability"].make(given).judge.value == pytest.approx(0.99)
    assert "Use crews = 1." in statement(given).text


@pytest.mark.parametrize("notation", ["A", "A & B", "A | B", "A & (B | C)"])
def test_a_plain_structure_is_not_decomposed(notation):
    question = asked("availability", rk.parse(notation), **TIMES)
    assert "90/(90 + 10) = 0.9" in str(question.solve())
    assert "case" not in str(question.solve()).lower() + str(question.hints)


def test_the_statement_leaves_out_what_the_text_shows():
    data = {"rate": 0.5, "time": 7, "load": {"pump": 3}}
    given = Problem(None, data, stated=frozenset({"time"}), own=frozenset(data))
    assert str(statement(given)).split() == [
        "Use",
        "rate",
        "=",
        "0.5.",
        "Element",
        "pump",
        "load",
        "3",
    ]


@pytest.mark.long
@pytest.mark.parametrize("name", [*BUILT_IN, "repair-process", "importance", "failure-data"])
def test_the_textbook_notation_has_nothing_borrowed(name):
    with written_in(read_notation("textbook", {})):
        variant = rk.exercise(name, "1")._variant
        around = extras(variant)
        texts = [statement(variant.problem), around.guidance, *around.headings.values()]
        texts += [step for steps in around.after.values() for step in steps]
        for question in variant.questions.values():
            texts += [question.prompt, *question.hints, *question.solve().steps]
            texts += [mistake.message for mistake in question.judge.mistakes]
        borrowed = (
            r"\b(K|K_\w|T_?[pn]\w?|M|MM?PN|MPCz|MPZ|MDP)\b|\s\((\w+, )?\d+(\.\d+)?\)|\{[A-Z]\w+\}\("
        )
        assert [x for text in texts for x in str(text).splitlines() if re.search(borrowed, x)] == []
