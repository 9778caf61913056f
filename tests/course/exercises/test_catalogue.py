"""Every question on awkward structures, and the values against a listing of the states."""

import re
from fractions import Fraction
from itertools import product
from math import prod
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import expm

import relkit as rk
from relkit.course.exercises.catalogue import CATALOGUE
from relkit.course.exercises.marks import marks
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.questions.failure_data import Records
from relkit.course.exercises.reading import as_text
from relkit.course.exercises.statement import statement
from relkit.course.exercises.task import judged
from relkit.course.exercises.variants import Exercise

STATION = rk.parse("A & (B | C & D) | 2 of (C, D, E)")
LINKS = {"A": ("s", "a"), "B": ("r", "a"), "C": ("a", "b"), "D": ("b", "t"), "E": ("b", "t")}
SYSTEMS = [
    rk.parse("A"),
    rk.parse("A & B"),
    rk.parse("2 of (A, B, C)"),
    rk.parse("A & (A | B) | C & D"),
    rk.from_paths([["Pump 1", "Zawór ż"], ["Pump 2", "Zawór ż"]]),
    rk.network(LINKS, ["s", "r"], "t", one_way=["A"]),
]
PLANTS = [rk.Plant([], ["A"]), rk.Plant([("Pump 1", "Zawór ż"), ("Pump 1", "B")])]


def problem(system, chances=(0.9, 0.8, 0.7, 0.6), **more):
    def each(values):
        return {name: values[i % len(values)] for i, name in enumerate(system.elements)}

    if isinstance(system, rk.Plant):
        return Problem(system, {"q": each(chances), "cost": each([10, 25]), "downtime_cost": 90})
    laws = [rk.MultiState([rk.exponential(Fraction(x, 100)) for x in (u, 5)]) for u in (1, 2)]
    data = {"p": each(chances), "rate": each([0.01, 0.03]), "elements": each(laws), "time": 3}
    data |= {"up_time": 9, "down_time": 2, "required": 0.9, "n": 100, "level": 0.05}
    data |= {"q": each(chances), "beta": 0.1}
    data |= {"copy_cost": each([2, 3]), "spares_budget": 5}
    data["records"] = Records([1, 3, 4, 6, 8, 12, 20], [1, 4, 4, 9], [2, 4, 16])
    data |= {"longest_life": 10, "planned_cost": 2, "failure_cost": 9, "test_interval": 8}
    data |= {"spares": 2, "switch": 0.9, "idle_rate": 0.004, "survivor_rate": 0.03}
    data |= {"capacities": [2, 2, 3], "unit_availability": 0.9, "available": 5, "demand": 4}
    data |= {"demand_levels": [3, 6], "demand_shares": [0.7, 0.3]}
    return Problem(system, data | {"pivot": system.elements[0]} | more)


def value(name, given):
    return CATALOGUE[name].make(given).judge.value


def suiting(given):
    for name, entry in CATALOGUE.items():
        if entry.is_about_plant == isinstance(given.system, rk.Plant):
            try:
                yield name, entry.make(given)
            except rk.RelkitError:
                continue


def states(names):
    return [
        frozenset(x for x, on in zip(names, row, strict=True) if on)
        for row in product((0, 1), repeat=len(names))
    ]


def chance(p, holds):
    """The probability that the set of working elements passes a test."""
    return sum(prod(p[x] if x in up else 1 - p[x] for x in p) for up in states(p) if holds(up))


@pytest.mark.parametrize("chances", [(0.9, 0.8, 0.7), (1, 0), (0.99999,)])
@pytest.mark.parametrize("system", SYSTEMS + PLANTS, ids=range(8))
def test_the_solution_and_the_key_are_right(system, chances):
    given = problem(system, chances)
    asked = dict(suiting(given))
    assert len(asked) >= (6 if system in PLANTS else 25)
    for name, question in asked.items():
        if len(system.elements) > 2:  # the least systems leave no room for some
            assert len(question.judge.mistakes) >= CATALOGUE[name].usual
        if chances[0] == 0.9 or {"p", "q"} & set(CATALOGUE[name].needs):
            for text in (question.judge.key, as_text(question.solve().value)):
                assert judged(question.judge, text).verdict.status == "right", (name, text)


def test_a_question_needs_only_its_own_data_and_its_wording_has_none():
    other = {"time": 7, "up_time": 5, "required": 0.5, "n": 20, "level": 0.1, "pivot": "B"}
    system = rk.parse("A & B | C & (A | D)")
    other |= {"rate": 0.02, "spares": 3, "switch": 0.8, "available": 2, "demand": 5}
    first, second = problem(system, rate=0.01), dict(suiting(problem(system, **other)))
    for name, entry in CATALOGUE.items():
        if not entry.is_about_plant:
            made = {"state_rates": "elements", "true_mean": "records"}
            keys = [made.get(key, key) for key in entry.needs]
            bare = Problem(system, {key: first.data[key] for key in keys}, with_near_misses=False)
            assert entry.make(bare).asks == second[name].asks


@pytest.mark.parametrize(
    ("name", "notation", "reason"),
    [
        ("cut-off", "A | B", "under three"),
        ("pivot", "A | B", "equally many"),
        ("up", "A | B", "alone settles"),
        ("down", "A & B", "alone settles"),
        ("importance", "B | A & B", "never critical"),
        ("reduction-worth", "A | B", "infinite"),
        ("one-crew", "A | B & C & D & E", "too large"),
        ("paths", "5 of (A, B, C, D, E, F, G, H, I, J)", "too many to type"),
    ],
)
def test_a_question_that_does_not_suit_says_why(name, notation, reason):
    with pytest.raises(rk.RelkitError, match=reason):
        CATALOGUE[name].make(problem(rk.parse(notation)))


@pytest.mark.parametrize("name", STATION.elements)
def test_importance_against_the_states(name):
    given, works = problem(STATION, pivot=name), STATION.works
    p = given.data["p"]

    def critical(up, x=name):
        return works(up | {x}) and not works(up - {x})

    def risk(**fixed):
        return chance(p | fixed, lambda up: not works(up))

    cuts = [cut for cut in STATION.minimal_cuts() if name in cut]
    expected = {
        "importance": chance(p, critical),
        "structural": np.mean([critical(up) for up in states(p)]),
        "improvement": risk() - risk(**{name: 1}),
        "criticality": chance(p, lambda up: name not in up and critical(up)) / risk(),
        "fussell-vesely": chance(p, lambda up: any(not cut & up for cut in cuts)) / risk(),
        "achievement-worth": risk(**{name: 0}) / risk(),
        "reduction-worth": risk() / risk(**{name: 1}),
    }
    assert {x: value(x, given) for x in expected} == pytest.approx(expected)
    best = max(p, key=lambda x: chance(p, lambda up: critical(up, x)))
    assert CATALOGUE["most-important"].make(given).judge.right == [best]


def solved(system, crews):
    """K, the frequency of failures and the time to the first, with Tp = 9 and Tn = 2."""
    ups = states(system.elements)
    flow = np.zeros((len(ups), len(ups)))
    for i, up in enumerate(ups):
        for name in up:
            flow[i, ups.index(up - {name})] = 1 / 9
        for name in sorted(set(system.elements) - up)[:crews]:
            flow[i, ups.index(up | {name})] = 1 / 2
    flow -= np.diag(flow.sum(axis=1))
    good, share = np.array([system.works(up) for up in ups]), expm(flow * 1000)[0]
    first = np.linalg.solve(-flow[good][:, good], np.ones(good.sum()))[-1]
    return share[good].sum(), (share[good] @ flow[good][:, ~good]).sum(), first


@pytest.mark.parametrize(
    "notation", ["A | B", "A & (B | C)", "2 of (A, B, C, D, E)", "A & B | C & D"]
)
def test_repair_against_a_linear_solve(notation):
    given = problem(rk.parse(notation))
    (k, w, _), (shared, _, first) = solved(given.system, 9), solved(given.system, 1)
    expected = {
        "element-availability": expm(3 * np.array([[-1 / 9, 1 / 9], [1 / 2, -1 / 2]]))[0, 0],
        "frequency": w,
        "up-time": k / w,
        "down-time": (1 - k) / w,
        "one-crew": shared,
        "first-outage": first,
    }
    assert {x: value(x, given) for x in expected} == pytest.approx(expected)


def test_each_element_may_have_its_own_rate():
    given = problem(rk.parse("A | B"))
    assert value("mean", given) == pytest.approx(1 / 0.01 + 1 / 0.03 - 1 / 0.04)
    assert value("lifetime", given) == pytest.approx(1 - (1 - np.exp(-0.03)) * (1 - np.exp(-0.09)))
    assert re.search(r"Failure rate λ +0.01 +0.03", str(statement(given)))


def test_a_slip_is_carried():
    # Here Q(A) = 0.1, Q_s = 0.02 and K = 117/121.
    answers = {"importance": "0.3", "improvement": "0.03", "criticality": "1.5"}
    answers |= {"frequency": "0.05", "up-time": "19.339", "down-time": "0.6612"}
    asks = {name: CATALOGUE[name] for name in answers}
    variant = Exercise("", "", asks, lambda dice: problem(rk.parse("A | B"))).variant("1")
    statuses = [mark.status for mark in marks(variant, answers).values()]
    assert statuses == ["wrong", "carried", "carried"] * 2


def test_the_docs_list_the_whole_catalogue():
    page = (Path(__file__).parents[3] / "docs" / "questions.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(\S+)` \|.*\|(.*)\|$", page.partition("\n## ")[0])
    listed = {name: tuple(re.findall(r"`(\w+)`", needs)) for name, needs in rows}
    assert listed == {name: entry.needs for name, entry in CATALOGUE.items()}


@pytest.mark.parametrize(
    "typed", ["0.048", "0,048 1/day", "0.048/d", "0.048 [1/dzień]", "0.002 per hour", "6/125"]
)
def test_a_frequency_is_read_in_any_unit(typed):
    # Two in parallel, each up 4/5 of the time: w = 2 (1/5) (4/5) / Tp.
    given = Problem(rk.parse("A | B"), {"up_time": 20 / 3, "down_time": 5 / 3}, "days")
    judge = CATALOGUE["frequency"].make(given).judge
    assert judge.read(typed).value == pytest.approx(0.048) == judge.value
    with pytest.raises(rk.RelkitError, match="cannot convert"):
        judge.read("0.048 days")


def test_failure_data_by_hand():
    # At t = 3, with failures at both ends of the interval, and a running unit tied with two.
    given = problem(rk.parse("A | B"))
    by_hand = {
        "empirical-reliability": 5 / 7,
        "empirical-rate": 2 / (5 * 3),
        "kaplan-meier": 6 / 7 * 3 / 5,
        "fitted-rate": 4 / 40,
        "fitted-system": 1 - (1 - np.exp(-0.3)) ** 2,
    }
    assert {name: value(name, given) for name in by_hand} == pytest.approx(by_hand)
    verdict = judged(CATALOGUE["fitted-rate"].make(given).judge, "4/18").verdict
    assert verdict.mistake == "running-left-out"
    assert re.search(r"still running at +2, 4, 16", str(statement(given)))


def test_a_fault_tree_by_hand():
    tree = rk.fault_tree({"Top": "G1 and G2", "G1": "A or B", "G2": "A or C"})
    given = Problem(tree, {"q": {"A": 0.1, "B": 0.2, "C": 0.3}, "beta": 0.5, "pivot": "B"})
    pair = 0.1 + 0.9 * 0.1**2
    by_hand = {
        "rare-event": 0.1 + 0.06,
        "min-cut-bound": 1 - 0.9 * 0.94,
        "top-event": 0.1 + 0.9 * 0.06,
        "common-cause": 0.1 + 0.9 * pair * 0.3,
    }
    assert {name: value(name, given) for name in by_hand} == pytest.approx(by_hand)
    verdict = judged(CATALOGUE["top-event"].make(given).judge, str(0.28 * 0.37)).verdict
    assert verdict.mistake == "gate-by-gate"
