import random
from fractions import Fraction
from itertools import product
from math import comb, prod

import numpy as np
import pytest
import sympy

import relkit as rk


def every_state(sizes, p):
    table = {}
    for ups in product((0, 1), repeat=len(sizes)):
        level = sum(size * up for size, up in zip(sizes, ups, strict=True))
        chance = prod(x if up else 1 - x for x, up in zip(p, ups, strict=True))
        table[level] = table.get(level, 0) + chance
    return table


@pytest.mark.parametrize("seed", range(6))
def test_against_listing_every_state(seed):
    dice = random.Random(seed)
    sizes = [Fraction(dice.randint(0, 12), 10) for _ in range(2 + seed)]
    p = [Fraction(dice.randint(1, 99), 100) for _ in sizes]
    demand = {Fraction(7, 10): Fraction(1, 4), Fraction(31, 20): Fraction(1, 2), 99: Fraction(1, 4)}
    states = every_state(sizes, p)
    short = [(d - c, w * x) for d, w in demand.items() for c, x in states.items() if c < d]
    loss, shortage = sum(x for _, x in short), sum(gap * x for gap, x in short)

    exact = rk.capacity_table(sizes, p, demand)
    assert list(exact.value.items()) == sorted(states.items(), reverse=True)
    assert (exact.loss_of_load, exact.shortage) == (loss, shortage)

    loads = {float(d): float(w) for d, w in demand.items()}
    rough = rk.capacity_table([*map(float, sizes)], [*map(float, p)], loads)
    assert rough.value == pytest.approx({float(c): float(x) for c, x in states.items()})
    assert (rough.loss_of_load, rough.shortage) == pytest.approx((float(loss), float(shortage)))
    assert type(rough.loss_of_load) is type(rough.shortage) is float


def test_the_working_puts_the_numbers_in():
    working = str(rk.capacity_table({"G1": 50, "G2": 50}, 0.98, 70))
    assert "Add unit G2, of capacity 50." in working
    assert "LOLP = 0.0392 + 0.0004 = 0.0396" in working
    assert "S = (70 − 50)·0.0392 + (70 − 0)·0.0004 = 0.812" in working


def test_decimals_add_as_they_were_meant():
    assert rk.capacity_table([0.1, 0.2, 0.3], 0.5).value[0.3] == 0.25
    assert rk.capacity_table([0.1, 0.7], 0.5, 0.8).loss_of_load == 0.75
    assert rk.capacity_table([0.3], 0.5, 0.1 + 0.2).loss_of_load == 0.5
    assert rk.capacity_table([1 / 3] * 3, 0.5, 1).loss_of_load == 0.875


def test_symbols_and_arrays():
    a, b, w = sympy.symbols("a b w")
    table = rk.capacity_table([1, 2, 2], [a, b, b], {3: w, 0: 1 - w})
    states = every_state([1, 2, 2], [a, b, b])
    assert all(sympy.expand(table.value[c] - x) == 0 for c, x in states.items())
    assert sympy.expand(table.shortage - w * sum((3 - c) * states[c] for c in range(3))) == 0
    swept = rk.capacity_table([1, 1], np.array([0, 0.5, 1]), 2)
    assert swept.loss_of_load.tolist() == [1, 0.75, 0]
    assert swept.shortage.tolist() == [2, 1, 0]


def test_extremes():
    assert rk.capacity_table([5, 7], [1, 0]).value == {5: 1}
    assert rk.capacity_table([5], 0.9).loss_of_load is None
    assert rk.capacity_table([5], 0.9, 0).shortage == 0
    tail = sum(comb(100, k) * 0.9**k * 0.1 ** (100 - k) for k in range(20))
    assert rk.capacity_table([5] * 100, 0.9, 100).loss_of_load / tail == pytest.approx(1)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (([], 0.9), "as a list"),
        (({50, 100}, 0.9), "as a list"),
        (([50, -1], 0.9), "unit 2 must be zero or more"),
        (([sympy.Symbol("c")], 0.9), "plain numbers"),
        (([50], 98), "probability"),
        (([50, 50], [0.9]), "differ in length"),
        (([50, 50], np.array([0.9, 0.8])), "for each unit"),
        (([50], 0.9, float("nan")), "demand"),
        (([50], 0.9, [40, 60]), "with their probabilities"),
        (([50], 0.9, {40: 0.5, 60: 0.4}), "add up to 0.9"),
        (([2**i for i in range(100)], 0.9), "limits.rows"),
        (([1] * 6000, 0.9), "too many units"),
    ],
)
def test_bad_input(given, cause):
    with pytest.raises(rk.RelkitError, match=cause):
        rk.capacity_table(*given)


def test_the_plot_rises_at_each_capacity():
    pytest.importorskip("matplotlib")
    x, y = rk.capacity_table([50, 50], 0.9, 70).plot().lines[0].get_data()
    assert np.interp([25, 70, 105], x, y) == pytest.approx([0.01, 0.19, 1])


def test_the_widget():
    view = rk.widgets.meet_demand()
    assert "LOLP = 0.19, and the mean shortage is 10.5 MW" in view.frame.lines[1]
    view.controls["units"].value, view.controls["demand"].value = 3, 200
    assert "LOLP = 0.271, and the mean shortage is 20 MW" in view.frame.lines[1]
