import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import sympy

import relkit as rk

bridge = rk.examples.bridge()


@pytest.mark.parametrize(
    "p", [1.2, -0.1, float("nan"), np.array([0.5, np.nan]), 2, sympy.nan, sympy.I, "0.9", None, [1]]
)
def test_what_is_no_probability(p):
    with pytest.raises(rk.RelkitError, match="p must be a probability"):
        bridge.reliability(p)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rk.series("Pump", "B").reliability({"Pmup": 1, "B": 1}), "Pump.*Pmup.*Did you"),
        (lambda: bridge.reliability({"A": 0.9}), "no value for 'B', 'C'"),
        (lambda: bridge.reliability(bridge.symbols() | {"A": 7}), "p of 'A'"),
        (lambda: bridge.works(["a"]), "Did you mean 'A'"),
        (lambda: bridge.given("A", "A"), "both up and down"),
        (lambda: bridge.minimal_cuts(-1), "max_size"),
        (lambda: rk.k_of_n(4, *"ABC"), "k = 4.*n = 3"),
        (lambda: rk.k_of_n(1.5, *"ABC"), "whole number"),
        (lambda: rk.series(), "at least one part"),
        (lambda: rk.series("A", 0.9), "named by text"),
        (lambda: rk.weighted({"A": 1}, 2), "more than the whole capacity"),
        (lambda: rk.weighted({"A": -1}, 2), "capacity of A"),
        (lambda: rk.from_paths(["AC"]), "set of names"),
        (lambda: rk.network({"A": ("s", "a")}, "s", "x"), "sink 'x' is not in the graph"),
        (lambda: rk.network({"A": "sa"}), "needs two nodes"),
        (lambda: rk.network(nx.path_graph(3), 0, 0), "both a source and the sink"),
        (lambda: rk.network(nx.path_graph(3), 0, 2, failing="node"), "Did you mean 'nodes'"),
        (lambda: rk.network(nx.DiGraph([(0, 1)]), terminals=[0, 1]), "two-way"),
        (lambda: rk.parse("A & | B"), r"column 5.*\n  A & \| B\n      \^"),
        (lambda: rk.parse("(A & B"), "column 7.*the end"),
        (lambda: rk.parse("A + B"), r"Write \| for parallel"),
        (lambda: rk.parse("Pump 1 & B"), "in quotes"),
        (lambda: rk.parse("A &\n 3 of (B, C)"), "line 2, column 2: k = 3"),
        (lambda: rk.parse("(" * 5000), "nest too deeply"),
        (lambda: rk.bounds("A & B"), "rk.parse"),
    ],
)
def test_the_message_names_the_cause(call, message):
    with pytest.raises(rk.RelkitError, match=message):
        call()


def test_a_limit_can_be_raised(monkeypatch):
    monkeypatch.setattr(rk.limits, "sets", 3)
    with pytest.raises(rk.TooLarge, match=r"rk\.limits\.sets"):
        bridge.minimal_cuts()
    monkeypatch.setattr(rk.limits, "sets", 4)
    assert len(bridge.minimal_cuts()) == 4


def test_calculating_loads_no_plotting():
    script = (
        "import sys, relkit as rk; print(rk.bounds(rk.examples.bridge()));"
        "assert not {'matplotlib', 'ipywidgets'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-X", "utf8", "-c", script], check=True, capture_output=True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rk.decompose(bridge, "B"), "need its name"),
        (lambda: rk.draw(bridge, "A"), "ax must be"),
        (lambda: rk.exponential(1).plot(100), "ax must be"),
        (lambda: rk.examples.grid(np.arange(3), 2), "whole number"),
        (lambda: rk.exercise("repair-risk", "your number 7"), "Delete the words"),
        (lambda: rk.exercise("repair-risk", 7).hint(), "Choose from: states"),
    ],
)
def test_a_beginners_slips(call, message):
    with pytest.raises(rk.RelkitError, match=message):
        call()
