"""Allocations against trying every one, on a listing of the states."""

import random
from itertools import product
from math import prod

import numpy as np
import pytest

import relkit as rk
from relkit.course.exercises.catalogue import CATALOGUE
from relkit.course.exercises.questions import Problem

LINE, P, COST = rk.parse("A & B"), {"A": 0.7, "B": 0.9}, {"A": 2, "B": 3}
SYSTEMS = [
    *map(rk.parse, ["A", "A & B & C & D", "A | B | C", "A & B | C & (D | E)", "A | A & B"]),
    *map(rk.parse, ["2 of (A, B, C, D)", "2 of (A & B, C | D, E)", "A & B | B & C | C & D"]),
    rk.examples.bridge(),
]


def every_allocation(system, p, cost, budget):
    """The copies, cost and reliability of all that the budget allows."""
    names, left = system.elements, budget - sum(cost.values())
    copies = np.array([*product(*(range(1, 2 + int(left / cost[x] + 1e-9)) for x in names))])
    spent = copies @ [cost[x] for x in names]
    copies, spent = copies[spent <= budget + 1e-9], spent[spent <= budget + 1e-9]
    r = {x: 1 - (1 - p[x]) ** copies[:, i] for i, x in enumerate(names)}
    total = 0 * spent
    for state in product([0, 1], repeat=len(names)):
        if system.works(up := [x for x, on in zip(names, state, strict=True) if on]):
            total = total + prod(r[x] if x in up else 1 - r[x] for x in names)
    return copies.tolist(), spent, total


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_against_trying_every_allocation(system):
    dice = random.Random(str(system))
    for _ in range(25):
        chances = [0, 1, *[0.2, 0.5, 0.6, 0.75, 0.9] * 4]
        p = {x: dice.choice(chances) for x in system.elements}
        cost = {x: dice.choice([1.1, 2, 2, 3, 4.7]) for x in system.elements}
        budget = sum(cost.values()) + dice.randrange(13)
        copies, spent, reached = every_allocation(system, p, cost, budget)

        best = rk.allocate(system, p, cost, budget)
        row = copies.index(list(best.value.values()))
        assert best.reliability == pytest.approx(reached.max(), abs=1e-11)
        assert (best.cost, best.reliability) == pytest.approx((spent[row], reached[row]), abs=1e-11)
        greedy = reached[copies.index(list(best.greedy.values()))]
        assert best.greedy_is_best == (greedy > reached.max() - 1e-14)

        target = reached.max() * dice.choice([0.9, 0.99, 0.9999])
        cheapest = rk.allocate(system, p, cost, target=target)
        assert cheapest.cost == pytest.approx(spent[reached >= target - 1e-13].min())
        assert reached[copies.index(list(cheapest.value.values()))] >= target - 1e-12


@pytest.mark.parametrize("k", [2, 5, 9])
def test_ten_unlike_elements_against_all_ten_million_allocations(k):
    p = {x: 0.6 + 0.03 * i for i, x in enumerate("ABCDEFGHIJ")}
    cost = {x: 2 + i % 4 + i / 7 for i, x in enumerate(p)}

    def half(names):
        """Each allocation's cost, and its chances of 0 to 5 working elements."""
        copies = np.array([*product(range(1, 6), repeat=5)])
        chances = np.eye(1, 6)
        for x, n in zip(names, copies.T, strict=True):
            q = (1 - p[x]) ** n[:, None]
            chances = q * chances + (1 - q) * np.roll(chances, 1, axis=1)
        return copies @ [cost[x] for x in names], chances

    (first, a), (second, b) = half("ABCDE"), half("FGHIJ")
    spent, risk = first[:, None] + second, a @ (np.add.outer(range(6), range(6)) < k) @ b.T
    system, budget = rk.k_of_n(k, *p), 3.1 * sum(cost.values())
    best = rk.allocate(system, p, cost, budget, max_copies=5)
    found = system.unreliability({x: (1 - p[x]) ** n for x, n in best.value.items()})
    assert found == pytest.approx(risk[spent <= budget].min(), rel=1e-9, abs=0)
    cheapest = rk.allocate(system, p, cost, target=0.9995, max_copies=5)
    assert cheapest.cost == pytest.approx(spent[risk <= 5e-4].min())

    # With no cap, the money for five of each is better spent unevenly.
    free = rk.allocate(system, p, cost, 5 * sum(cost.values()))
    assert system.unreliability({x: (1 - p[x]) ** n for x, n in free.value.items()}) < risk.min()


def test_it_says_when_greedy_misses():
    missed = rk.allocate(LINE, P, COST, budget=8)
    assert "found the optimum" in str(missed)
    # A spare for A gains 0.126 for 2, and one for B 0.168 for 3. The money buys only one.
    missed = rk.allocate(LINE, {"A": 0.7, "B": 0.6}, COST, budget=8)
    assert (missed.greedy, missed.value) == ({"A": 2, "B": 1}, {"A": 1, "B": 2})
    assert "miss the optimum, whose reliability is higher by 0.042" in str(missed)
    assert missed.plot().get_xlabel() == "Cost"


def test_copies_have_no_cap_and_rounding_costs_no_spare():
    assert rk.allocate(rk.parse("A"), 0.01, 1, target=0.9).value == {"A": 230}
    assert rk.allocate(rk.parse("A"), 0.7, 1, target=0.91).value == {"A": 2}
    assert rk.allocate(rk.parse("A"), 0.7, 0.1, budget=0.3).value == {"A": 3}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "either a budget or a target"),
        ({"budget": 9, "target": 0.9}, "either a budget or a target"),
        ({"budget": 4}, "costs 5"),
        ({"budget": 1e9}, "too small to compare"),
        ({"budget": 9, "cost": 0}, "positive"),
        ({"budget": 9, "p": rk.R}, "plain numbers"),
        ({"budget": 9, "max_copies": 0}, "whole number"),
        ({"target": 0.95, "max_copies": 2}, "at most 0.9009"),
        ({"target": 1}, "reliability of 1"),
        ({"target": 0.5, "p": {"A": 0, "B": 0.9}}, "never work"),
        ({"target": 0.9, "p": 1e-4}, "limits.spares"),
    ],
)
def test_bad_input(given, cause):
    with pytest.raises(rk.RelkitError, match=cause):
        rk.allocate(LINE, **{"p": P, "cost": COST} | given)


def test_a_long_search_is_refused(monkeypatch):
    monkeypatch.setattr(rk.limits, "allocations", 100)
    with pytest.raises(rk.TooLarge, match="allocations"):
        rk.allocate(rk.examples.bridge(), 0.9, 1, budget=20)


def test_the_widget_keeps_to_the_budget():
    view = rk.widgets.buy_spares(LINE, {"A": 0.7, "B": 0.6}, COST, 8)
    view.click("A")
    view.click("B")
    assert view.frame.lines[0] == "2 × A, 1 × B"
    assert "0.546" in view.frame.lines[1] and "The best is 0.588" in view.frame.lines[1]
    view.controls["undo"].click()
    assert "There is money for a spare of: A, B." in view.frame.lines[1]
    view.click("B")
    assert "No allocation does better" in view.frame.lines[1]


def test_the_questions_by_hand():
    given = Problem(LINE, {"p": {"A": 0.7, "B": 0.6}, "copy_cost": COST, "spares_budget": 3})
    by_hand = {
        "doubled-system": 1 - 0.58**2,
        "doubled-elements": 0.91 * 0.84,
        "greedy-spares": 0.91 * 0.6,
        "best-spares": 0.7 * 0.84,
    }
    assert {x: CATALOGUE[x].make(given).judge.value for x in by_hand} == pytest.approx(by_hand)
    assert CATALOGUE["first-spare"].make(given).judge.right == ["A"]


def test_the_rivals_show_why_it_is_the_best():
    given = rk.parse("A & B & C"), {"A": 0.7, "B": 0.8, "C": 0.9}, {"A": 5, "B": 3, "C": 2}
    (table,) = rk.allocate(*given, budget=17).steps[-1].shown
    assert table["Spares"] == ["1 × A, 1 × C (best)", "1 × B, 2 × C", "2 × B", "3 × C"]
    by_hand = [0.91 * 0.8 * 0.99, 0.7 * 0.96 * 0.999, 0.7 * 0.992 * 0.9, 0.7 * 0.8 * 0.9999]
    assert table["Reliability"] == pytest.approx(by_hand)
    (table,) = rk.allocate(*given, target=0.7).steps[-1].shown
    assert table["Spares"][1:] == ["1 × B, 1 × C", "1 × A", "2 × B", "3 × C"]
    (table,) = rk.allocate(*given, budget=99, max_copies=2).steps[-1].shown
    assert table["Cost in all"] == [20]
    assert "Nothing is cheaper" in rk.allocate(*given, target=0.5).steps[-1].text


def test_too_many_rivals_are_bounded():
    p = {f"E{i}": 0.6 + 0.03 * i for i in range(8)}
    best = rk.allocate(rk.series(list(p)), p, 1, budget=24)
    (table,) = best.steps[-1].shown
    assert len(table) > 1
    for fixed, spent, bound in table.rows:
        copies = {x: int(n) for n, x in (each.split(" × ") for each in fixed.split(", "))}
        assert spent == sum(copies.values())
        assert bound == pytest.approx(1 - prod(1 - (1 - p[x]) ** copies[x] for x in p))
        assert 1 - bound < best.reliability
