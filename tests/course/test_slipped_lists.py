"""The short cuts by which near misses are found, against listing every state."""

import random
import subprocess
import sys
from itertools import combinations

import networkx as nx
import pytest

import relkit as rk
from relkit.course.exercises import slipped_lists


def least(names, holds):
    found = []
    for size in range(len(names) + 1):
        for each in map(frozenset, combinations(names, size)):
            if not any(smaller <= each for smaller in found) and holds(each):
                found.append(each)
    return set(found)


def lists_of(links):
    """`links` has each element's arrows."""

    def works(up):
        graph = nx.DiGraph(arrow for name in up for arrow in links[name])
        return {"s", "t"} <= set(graph) and nx.has_path(graph, "s", "t")

    return least(links, works), least(links, lambda down: not works(links.keys() - down))


@pytest.mark.parametrize("seed", range(8))
def test_a_misread_link_gives_the_lists_of_that_network(seed):
    pairs = random.Random(seed).sample(list(combinations("sabct", 2)), 7)
    ends = dict(zip("ABCDEFG", pairs, strict=True))
    arrows = {name: [pair, pair[::-1]] for name, pair in ends.items()} | {"A": [ends["A"]]}
    others = [arrows | {"A": [ends["A"], ends["A"][::-1]]}]
    for name, pair in ends.items():
        if name != "A" and not {"s", "t"} & set(pair):
            others += [arrows | {name: [way]} for way in (pair, pair[::-1])]

    found = slipped_lists.rewired(rk.network(ends, one_way="A"))
    assert [(set(x["path"]), set(x["cut"])) for _, x in found] == list(map(lists_of, others))


def test_checking_paths_loads_no_other_question_and_no_reader():
    code = (
        "import sys, relkit; relkit.exercise('paths-and-cuts', 1).check('paths', 'AB');"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [x.rpartition(".")[2] for x in loaded if ".questions." in x] == ["sets"]
    unwanted = ("scipy", "networkx", "matplotlib", "relkit.ageing", "relkit.files.", "relkit.show")
    assert [x for x in loaded if x.startswith(unwanted) and x != "relkit.files.units"] == []
