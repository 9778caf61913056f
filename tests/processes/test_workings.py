"""The workings of Markov models, held against sympy's own solution of the same equations."""

from fractions import Fraction
from itertools import combinations, product
from math import comb, inf
from random import Random

import pytest
import sympy

import relkit as rk

lam, mu = sympy.symbols("lambda mu", positive=True)
station = rk.parse("2 of (A, B, C)")
LUMPED = "The elements are alike"


def generator(states, rates):
    q = sympy.Matrix([[rates.get((u, v), 0) for v in states] for u in states])
    return q - sympy.diag(*(sum(q.row(i)) for i in range(len(states))))


def tabled(working):
    """The shares as the last step shows them, by their names."""
    return {row[0].text: row[-1].value for row in working.steps[-1].shown[0].rows}


def vote(k, n):
    return rk.k_of_n(k, *(f"M{i}" for i in range(n)))


@pytest.mark.parametrize("seed", range(6))
def test_substitution_solves_the_equations(seed):
    dice, n = Random(seed), 3 + seed
    moves = [(i, (i + 1) % n) for i in range(n)] + [tuple(dice.sample(range(n), 2)) for _ in "abcd"]
    rates = {move: dice.randint(1, 4) for move in moves}
    q = generator(range(n), rates)
    (weights,) = q.T.nullspace()
    shares = {f"π_{i}": x / sum(weights) for i, x in enumerate(weights)}
    time = q[:-1, :-1].solve(-sympy.ones(n - 1, 1))[0]
    assert tabled(rk.MarkovProcess(rates).explain_steady_state()) == shares
    decimal = rk.MarkovProcess({move: float(rate) for move, rate in rates.items()})
    assert tabled(decimal.explain_steady_state()) == pytest.approx(shares)
    shown = str(decimal.explain_mean_time_to(n - 1, 0).steps[-1]).split("=")[-1]
    assert float(shown) == pytest.approx(float(time), rel=1e-5)


def test_three_machines_have_four_states():
    process = rk.repair_process(station, Fraction(1, 9), 1, crews=1)
    working = process.explain_steady_state()
    assert list(tabled(working).values()) == [Fraction(x, 1032) for x in (729, 243, 54, 6)]
    assert "birth–death" in str(working)
    assert working.value == process.steady_state()
    assert len(working.value) == len(process.states) == 8
    assert str(process.explain_up_time()).endswith("= 18")
    assert str(process.explain_mean_time_to_failure().steps[-2]).endswith("= 21")


@pytest.mark.parametrize("text", ["A | B | C", "2 of (A, B, C)", "A & (B | C)", "A & B & C"])
def test_lumping_changes_no_answer(text):
    spares = [chosen for size in range(4) for chosen in combinations("ABC", size)]
    for crews, standby in product((1, 2), spares):
        process = rk.repair_process(rk.parse(text), 0.3, 1.1, crews, standby)
        down = process.down_states
        outage = sum(process.steady_state()[state] for state in down)
        assert process.explain_availability().value == pytest.approx(1 - outage)
        first = process.mean_time_to(down, frozenset())
        assert process.explain_mean_time_to_failure().value == pytest.approx(first)


def test_what_is_lumped():
    cold = rk.repair_process(station, lam, mu, 1, standby="C")
    assert LUMPED in str(cold.explain_mean_time_to_failure())
    assert LUMPED not in str(cold.explain_availability())  # in an outage A runs on, but C stops
    assert LUMPED not in str(rk.repair_process(rk.parse("A & (B | C)"), 1, 9).explain_up_time())
    unequal = rk.repair_process(rk.parse("A & B"), {"A": 1, "B": 2}, 9)
    assert LUMPED not in str(unequal.explain_mean_time_to_failure())


@pytest.mark.parametrize(("k", "spares"), [(3, 0), (1, 3), (1, 4), (2, 4)])
def test_counting_without_a_list_of_states(k, spares, monkeypatch):
    given = vote(k, 4), 1, 3, 2, vote(k, 4).elements[:spares]
    listed = rk.repair_process(*given)
    monkeypatch.setattr(rk.limits, "states", 8)
    counted = rk.repair_process(*given)
    assert counted.steady_state() == {
        j: sum(x for state, x in listed.steady_state().items() if len(state) == j)
        for j in {len(state) for state in listed.states}
    }
    assert counted.down_time() == listed.down_time()


def test_many_equal_elements():
    process = rk.repair_process(vote(45, 50), 1 / 9, 1.0)
    binomial = sum(comb(50, j) * 0.1**j * 0.9 ** (50 - j) for j in range(6))
    assert process.explain_availability().value == pytest.approx(binomial)
    assert process.probabilities(0, frozenset())[0] == 1
    eight = rk.repair_process(vote(1, 8), lam, mu).explain_steady_state()
    assert sympy.cancel(eight.value[8] - (lam / (lam + mu)) ** 8) == 0
    with pytest.raises(rk.RelkitError, match=r"2\^12 states"):
        rk.repair_process(vote(6, 11) & "X", 1, 9)


def test_chains_and_semi_markov_processes():
    chain = rk.MarkovChain({("a", "b"): 0.2, ("b", "c"): 0.4, ("c", "a"): 1})
    assert tabled(chain.explain_steady_state())["π(a)"] == pytest.approx(5 / 8.5)
    assert str(chain.explain_mean_time_to("c", "a")).endswith("= 7.5")
    jumps = {("r", "s"): 0.8, ("r", "b"): 0.2, ("s", "r"): 1, ("b", "r"): 1}
    machine = rk.SemiMarkovProcess(jumps, {"r": 100, "s": 2, "b": 10})
    assert "0.5·100 + 0.4·2 + 0.1·10 = 51.8" in str(machine.explain_steady_state())
    assert str(machine.explain_mean_time_to("b", "r")).endswith("= 508")


def test_extremes():
    ring = rk.MarkovProcess({(i, (i + 1) % 300): 2.0 for i in range(300)})
    assert "too long to write out" in str(ring.explain_steady_state())
    assert str(ring.explain_mean_time_to(200, 0)).endswith("= 100")
    forked = rk.MarkovProcess({(1, 2): 1.0, (1, 3): 1.0})
    assert [forked.explain_mean_time_to(2, start).value for start in (1, 2)] == [inf, 0]
    assert "π_2 = 1" in str(rk.repair_process(rk.parse("A | B"), 1, 0).explain_availability())
    steep = rk.MarkovProcess({(0, 1): 1e200, (1, 0): 1.0, (1, 2): 1e200, (2, 1): 1.0})
    assert tabled(steep.explain_steady_state())["π_1"] == pytest.approx(1e-200, abs=0)
    assert "10⁴⁰⁰" in str(steep.explain_steady_state())
    rare = rk.repair_process(vote(1, 4), 1e-100, 1.0).explain_down_time()
    assert "10⁻⁴⁰⁰/(4·10⁻⁴⁰⁰) = 0.25" in str(rare)
