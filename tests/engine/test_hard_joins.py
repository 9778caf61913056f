"""Joining in plain Python and with oxidd: the same answers, and a safe end to hopeless work."""

import os
import random
import subprocess
import sys
import threading
from fractions import Fraction
from itertools import combinations, product
from math import comb, prod

import networkx as nx
import pytest

import relkit as rk
from relkit.engine import builder
from relkit.structure import condensing

P = Fraction(2, 3)
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and signals")
HOPELESS = """
import random, relkit as rk
from itertools import combinations
draw = random.Random(1)
hopeless = rk.from_paths([f"x{i}" for i in draw.sample(range(120), 4)] for _ in range(150))
"""


def output(program):
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, text=True, timeout=100, env=one_thread).split()


def grid(n):
    return rk.network(nx.convert_node_labels_to_integers(nx.grid_2d_graph(n, n)), 0, n * n - 1)


def chance(names, holds):
    """The probability of an event, from a list of all states."""
    states = product([False, True], repeat=len(names))
    ups = ({name for name, up in zip(names, state, strict=True) if up} for state in states)
    return sum(P ** len(up) * (1 - P) ** (len(names) - len(up)) for up in ups if holds(up))


@pytest.fixture(params=["plain", "oxidd", "factored"])
def each_way(request, monkeypatch):
    monkeypatch.setattr(builder, "EASY", 10**9 if request.param == "plain" else -1)
    if request.param == "factored":
        monkeypatch.setattr(condensing, "_LONG_LIST", 2)


@pytest.mark.parametrize("seed", range(6))
def test_each_way_agrees_with_a_list_of_states(each_way, seed):
    draw, names = random.Random(seed), list("ABCDEFGH")
    sets = [set(draw.sample(names, draw.randint(1 + seed % 2, 4))) for _ in range(9)]
    paths, cuts = rk.from_paths(sets[:6]), rk.from_cuts(sets[3:])

    def has_path(up):
        return any(path <= up for path in sets[:6])

    def has_no_cut(up):
        return all(cut & up for cut in sets[3:])

    assert paths.reliability(P) == chance(names, has_path)
    assert cuts.reliability(P) == chance(names, has_no_cut)
    assert rk.k_of_n(2, paths, cuts, "A").reliability(P) == chance(
        names, lambda up: has_path(up) + has_no_cut(up) + ("A" in up) >= 2
    )
    assert paths.equivalent(rk.from_cuts(paths.minimal_cuts()))
    assert not paths.equivalent(rk.series(paths, "Z"))

    minimal = [cut for cut in sets[3:] if not any(other < cut for other in sets[3:])]
    for name, value in rk.importance(cuts, P, "fussell-vesely").items():
        own = [cut for cut in minimal if name in cut]
        failed = chance(names, lambda up, own=own: any(not cut & up for cut in own))
        assert value == failed / (1 - chance(names, has_no_cut))


def test_thousands_of_paths_give_back_their_network():
    network = grid(5)
    assert rk.from_paths(network.minimal_paths()).reliability(P) == network.reliability(P)


def test_a_long_list_of_cuts_is_a_voter_and_leaves_no_setting_changed():
    before = dict(os.environ), threading.stack_size()
    system = rk.from_cuts(combinations([f"x{i}" for i in range(14)], 5))
    terms = (prod([comb(14, k), P**k, (1 - P) ** (14 - k)]) for k in range(10, 15))
    assert system.reliability(P) == sum(terms)
    assert (dict(os.environ), threading.stack_size()) == before


def test_fussell_vesely_of_a_large_grid_is_refused():
    with pytest.raises(rk.TooLarge, match="combined_nodes"):
        rk.importance(grid(6), 0.9, "fussell-vesely")


def test_classroom_sizes_do_not_load_oxidd():
    program = """
import sys, relkit as rk
rk.importance(rk.from_paths(map(list, ["AB", "CD", "AED", "CEB"])), 0.9, "fussell-vesely")
print("oxidd" in sys.modules)
"""
    assert output(program) == ["False"]


@posix
def test_hopeless_work_is_refused_within_two_gigabytes():
    program = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
{HOPELESS}
print(rk.from_paths(combinations("ABCDEFGHIJKLM", 7)).reliability(0.5))  # at the default limit
for rk.limits.combined_nodes in [500_000] + [20_000] * 25:
    try:
        hopeless.reliability(0.9)
    except rk.TooLarge:
        print("refused")
"""
    assert output(program) == ["0.5"] + ["refused"] * 26


@posix
def test_thousands_of_elements_do_not_overflow_a_small_stack():
    program = """
import resource, relkit as rk
resource.setrlimit(resource.RLIMIT_STACK, (2**19, 2**19))
names = [f"x{i}" for i in range(12_000)]
print(rk.series(*names).equivalent(rk.series(*names[:-2], names[-1], names[-2])))
print(rk.k_of_n(2, rk.series(*names), rk.series(*names[1:]), "y").reliability(0.9999))
"""
    same, value = output(program)
    assert same == "True"
    assert float(value) == pytest.approx(0.9999**11_999 * (1 - 0.0001**2))


@posix
def test_an_interrupt_stops_the_work_and_the_next_answer_is_right():
    program = f"""{HOPELESS}
import os, signal, threading
from relkit.engine.hard import HardBuilder
either, once = HardBuilder.either, threading.Lock()

def interrupting(self, first, second):
    if self.size > 50_000 and once.acquire(blocking=False):
        os.kill(os.getpid(), signal.SIGINT)
        interrupting.builder = self
    return either(self, first, second)

signal.signal(signal.SIGINT, signal.default_int_handler)
HardBuilder.either = interrupting
try:
    hopeless.reliability(0.9)
except KeyboardInterrupt:
    for thread in set(threading.enumerate()) - {{threading.current_thread()}}:
        thread.join()
    print(interrupting.builder.budget < 0, interrupting.builder.size < 1_000_000)
print(rk.from_paths(combinations("ABCDEFGHIJKLM", 7)).reliability(0.5))
"""
    assert output(program) == ["True", "True", "0.5"]


@posix
def test_a_loop_gives_back_its_threads_without_the_cycle_collector():
    program = f"""{HOPELESS}
import gc, os, time
gc.disable()
before, refusals = len(os.listdir("/proc/self/task")), []
for _ in range(2):
    cuts = [[f"x{{i}}" for i in draw.sample(range(26), 4)] for _ in range(120)]
    rk.from_cuts(cuts).unreliability(0.1)
    assert rk.from_cuts(cuts[:30]).equivalent(rk.from_cuts(cuts[29::-1]))
rk.limits.combined_nodes = 30_000
for _ in range(3):
    try:
        hopeless.reliability(0.9)
    except rk.TooLarge as error:
        refusals.append(error)
for _ in range(500):  # a thread takes a moment to end
    if not (left := len(os.listdir("/proc/self/task")) - before):
        break
    time.sleep(0.01)
print(len(refusals), left)
"""
    assert output(program) == ["3", "0"]


@posix
def test_a_full_temporary_folder_is_explained_wherever_the_file_is_cut():
    program = """
import resource, relkit as rk
from itertools import combinations
from relkit.engine import builder
builder.EASY = -1
for room in [0, *range(10, 800, 30), resource.RLIM_INFINITY]:
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))
    try:
        print(rk.from_paths(combinations("ABCDEFG", 4)).reliability(0.5))
    except rk.RelkitError as error:
        print("TMPDIR" in str(error))
"""
    answers = output(program)
    assert answers[:5] == ["True"] * 5
    assert set(answers) == {"True", "0.5"}
