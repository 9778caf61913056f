import pickle
from fractions import Fraction
from functools import reduce
from math import comb

import networkx as nx
import numpy as np
import pytest
import sympy
from listing import sets

import relkit as rk
from relkit import R

bridge = rk.examples.bridge()


def test_the_labs_bridge():
    assert bridge.reliability() == 2 * R**2 + 2 * R**3 - 5 * R**4 + 2 * R**5
    assert [sorted(path) for path in bridge.minimal_paths()] == [
        *map(list, "AC BD ADE BCE".split())
    ]
    assert set(bridge.minimal_cuts()) == sets("AB CD ADE BCE")
    p = dict(zip("ABCDE", [0.9, 0.8, 0.7, 0.6, 0.5], strict=True))
    assert bridge.reliability(p) == pytest.approx(0.835)


def test_the_labs_eight_elements():
    eight = rk.examples.eight_elements()
    assert set(eight.minimal_paths()) == sets("AE ADI BCE BGH ACGH BCDI")
    assert set(eight.minimal_cuts()) == sets("AB ACG ACH DEG DEH EGI EHI BCDE BCEI")
    assert eight.reliability() == R**2 + 3 * R**3 - 6 * R**5 + 5 * R**7 - 2 * R**8


@pytest.mark.parametrize(
    ("n", "reliability", "paths"),
    [(3, 0.972502171407, 12), (4, 0.975046349577, 184), (6, 0.975644995285, 1_262_816)],
)
def test_grids(n, reliability, paths):
    grid = rk.examples.grid(n, n)
    assert grid.reliability(0.9) == pytest.approx(reliability, abs=1e-12)
    assert float(grid.reliability().subs(R, Fraction(9, 10))) == pytest.approx(
        reliability, abs=1e-12
    )
    assert grid.count_paths() == paths


def test_one_element_in_two_places():
    assert rk.parse("(A & B) | (A & C)").reliability(0.9) == pytest.approx(0.891)


def test_small_probabilities_keep_their_digits():
    assert rk.parallel(*"ABC").unreliability(1e-6) == pytest.approx(1e-18, rel=1e-12, abs=0)
    assert bridge.unreliability(1e-9) == pytest.approx(2e-18 + 2e-27, rel=1e-12, abs=0)


def test_k_counts_the_working():
    assert rk.k_of_n(2, *"ABC").unreliability(0.3) == pytest.approx(0.216)
    assert set(rk.k_of_n(3, *"ABCD").minimal_paths()) == sets("ABC ABD ACD BCD")


def test_no_route_at_all():
    apart = rk.network({"A": ("s", "a"), "B": ("b", "t")}, "s", "t")
    assert (apart.reliability(), apart.reliability(0.9)) == (0, 0)
    assert list(apart.minimal_paths()) == []
    assert list(apart.minimal_cuts()) == [frozenset()]


def test_an_element_fixed_as_working():
    left = bridge.given(up=["E"])
    assert left.elements == tuple("ABCD")
    assert set(left.minimal_cuts()) == sets("AB CD")
    assert left.reliability(0.9) == pytest.approx(0.9801)


def test_counting_needs_no_list():
    chains = rk.parallel(rk.series(f"A{i}", f"B{i}", f"C{i}") for i in range(30))
    assert chains.reliability(0.5) == pytest.approx(1 - (7 / 8) ** 30)
    assert chains.count_cuts() == 3**30
    assert chains.minimal_cuts(max_size=29) == ()
    with pytest.raises(rk.TooLarge, match="count_cuts"):
        chains.minimal_cuts()


def test_each_kind_of_number_gives_its_own():
    assert (bridge.reliability(1), bridge.reliability(0)) == (1, 0)
    assert type(bridge.reliability(0.9)) is float
    assert isinstance(bridge.reliability(Fraction(1, 2)), sympy.Rational)
    assert bridge.reliability(np.full((2, 3), 0.5)).tolist() == [[0.5] * 3] * 2
    assert bridge.reliability(1 - rk.Q) == 1 - 2 * rk.Q**2 - 2 * rk.Q**3 + 5 * rk.Q**4 - 2 * rk.Q**5
    mixed = rk.series("A", "B").reliability({"A": sympy.exp(-rk.t), "B": Fraction(1, 2)})
    assert mixed == sympy.exp(-rk.t) / 2


def test_data_go_by_name():
    system = rk.parse("A & (B | C)")
    assert system.reliability({"C": 0.7, "A": 0.9, "B": 0.8}) == pytest.approx(0.846)


def test_nodes_that_fail():
    ring = rk.network(nx.cycle_graph("sabtdc"), "s", "t", failing="nodes")
    assert set(ring.minimal_cuts()) == sets("ac ad bc bd")


def test_names_that_sympy_owns():
    system = rk.series("E", "I", "S", "N", "lambda")
    assert len(system.reliability(system.symbols()).free_symbols) == 5


def test_names_are_in_natural_order_and_links_get_their_own():
    assert rk.series("A10", "A2", "B").elements == ("A2", "A10", "B")
    assert rk.network(nx.MultiGraph([(1, 2), (1, 2)]), 1, "2").elements == ("1-2", "1-2#2")


def test_capacities_add_as_they_are_typed():
    assert set(rk.weighted({"A": 0.1, "B": 0.7}, 0.8).minimal_paths()) == sets("AB")


def test_there_is_no_recursion_limit():
    names = [f"A{i}" for i in range(5000)]
    chain = reduce(lambda a, b: a & b, names, rk.series("A0"))
    assert chain.reliability() == R**5000
    assert (chain.count_cuts(), len(chain.minimal_paths())) == (5000, 1)
    assert rk.network(nx.path_graph(3001), 0, 3000).reliability(0.999) == pytest.approx(0.999**3000)
    deep, expected = rk.series("B"), 0.9
    for i, name in enumerate(names[:1500]):
        deep, expected = (
            (deep & name, 0.9 * expected) if i % 2 else (deep | name, 0.9 + expected / 10)
        )
    assert deep.dual().dual().reliability(0.9) == pytest.approx(expected)


def test_a_wide_parallel_block_has_binomial_coefficients():
    polynomial = rk.parallel(map(str, range(200))).reliability()
    assert [polynomial.coeff(R, k) for k in (0, 1, 100)] == [0, 200, -comb(200, 100)]


def test_a_system_can_be_pickled():
    copy = pickle.loads(pickle.dumps(bridge.given(up="E")))
    assert rk.reduce_blocks(copy, 0.9).value == pytest.approx(0.9801)
    assert len(rk.draw(copy).texts) == len(rk.draw(bridge.given(up="E")).texts)
