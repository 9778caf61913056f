"""Frontier search: build a diagram from the top, deciding one variable at a time.

After some decisions, only a small *state* matters for the rest: for a network, how the nodes that
still have undecided links (the frontier) are joined to each other. Histories with the same state
share one diagram node, so the work follows the number of states and not 2^variables.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from relkit.engine.diagram import SIMULATE, Array, Diagram
from relkit.errors import limits
from relkit.messages import say

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio


class Outcome(NamedTuple):
    """The states after one decision, and which of them already settle the answer.

    A state is one integer, or one column of a table.
    """

    states: Array
    works: Array
    failed: Array


Decide = Callable[[int, Array, bool], Outcome]


def search(variables: Sequence[int], start: Array, decide: Decide) -> Diagram:
    """The diagram of `decide(step, states, up)`. A state left open at the end has failed."""
    states, size = start, 0
    children: list[Array] = []
    for step in range(len(variables)):
        both = zip(decide(step, states, False), decide(step, states, True), strict=True)
        after, works, failed = (np.concatenate(pair, axis=-1) for pair in both)
        undecided = ~(works | failed) & (step + 1 < len(variables))
        states, which = _distinct(after.compress(undecided, axis=-1))
        child = works.astype(np.int32)
        child[undecided] = which + 2
        children.append(child)
        size += states.shape[-1]
        # Assume that some levels as wide as this one follow, so as to refuse early.
        ahead = states.shape[-1] * min(len(variables) - step, 30)
        limits.check(
            "nodes", size + ahead, say("This system's decision diagram is too big"), say(SIMULATE)
        )

    # So far a child is counted within its own level. Number the nodes from the bottom up.
    levels, below, count = [], 2, 2
    for variable, child in zip(reversed(variables), reversed(children), strict=True):
        child += (child >= 2) * np.int32(below - 2)
        levels.append((variable, child[: len(child) // 2], child[len(child) // 2 :]))
        below, count = count, count + len(child) // 2
    return Diagram.stack(levels, count - 1 if levels else 0)


def _distinct(states: Array) -> tuple[Array, Array]:
    """The different states, and for each given state its place among them.

    Sorting plain integers is many times quicker than `np.unique`, so each state's hash and its
    position are sorted as one integer. If hashes clash, a state may be kept twice, which is safe.
    """
    if states.dtype == object:
        return np.unique(states, return_inverse=True)
    count = states.shape[-1]
    keys = np.zeros(count, np.uint64)
    for word in np.atleast_2d(states):
        keys += word.astype(np.uint64, copy=False)
        keys *= _SCRAMBLE
    position = np.uint64((1 << count.bit_length()) - 1)
    keys &= ~position
    keys |= np.arange(count, dtype=np.uint64)
    keys.sort()
    keys &= position
    order = keys.view(np.int64).astype(np.intp, copy=False)

    states = states.take(order, axis=-1)
    is_new = np.ones(count, bool)
    is_new[1:] = np.atleast_2d(states[..., 1:] != states[..., :-1]).any(axis=0)
    which = np.empty(count, np.int32)
    which[order] = np.cumsum(is_new, dtype=np.int32) - 1
    return states.compress(is_new, axis=-1), which


def threshold(weights: Sequence[int], need: int) -> Diagram:
    """Works when the weights of the variables that are up reach `need`, which is positive.

    This is the simplest frontier search: the state is the weight still missing.
    """
    to_come = sum(weights) - np.cumsum(np.array(weights, object))

    def decide(step: int, missing: Array, up: bool) -> Outcome:
        missing = missing - weights[step] * up
        return Outcome(missing, missing <= 0, missing > to_come[step])

    kind = np.int64 if sum(weights) + need < 2**62 else object
    return search(range(len(weights)), np.array([need], kind), decide)
