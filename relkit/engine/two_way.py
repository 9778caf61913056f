"""Frontier search for two-way links: do all the terminals end up in one group of joined nodes?

A state is one 64-bit integer with a 4-bit field for each frontier slot. Each group has a leader:
the member that will leave the frontier last. A member's field holds its leader's slot. A leader's
own field holds its own slot, or MARKED if the group has a terminal. So a grouping is written in
one way only, and no group ever needs a new leader when a node leaves.
"""

from collections.abc import Collection

import numpy as np

from relkit.engine.diagram import Array, Diagram
from relkit.engine.frontier import Outcome, search
from relkit.engine.sweep import WIDEST, Sweep

MARKED, DEAD = np.uint64(WIDEST), np.uint64(WIDEST + 1)
_ONES = np.uint64(sum(1 << 4 * slot for slot in range(WIDEST)))
EMPTY = DEAD * _ONES
_FIELD = np.uint64(15)


def field(states: Array, slot: Array | int) -> Array:
    return states >> slot * np.uint64(4) & _FIELD


def with_field(states: Array, slot: Array | int, value: Array | np.uint64 | int) -> Array:
    shift = slot * np.uint64(4)
    return states & ~(_FIELD << shift) | value << shift


def _equal_fields(states: Array, value: Array | np.uint64) -> Array:
    """A 1 in each field that holds `value`, for all the fields at once."""
    differs = states ^ value * _ONES
    differs |= differs >> 2
    return ~(differs | differs >> 1) & _ONES


def connected(sweep: Sweep, terminals: Collection[int]) -> Diagram:
    slot = sweep.slot
    leaves_at = {node: i for i, move in enumerate(sweep.moves) for node in move.leaving}
    all_in = max(i for i, move in enumerate(sweep.moves) for n in move.entering if n in terminals)
    stays = np.zeros(16, np.int64)  # by slot: the greater, the later its node leaves

    def decide(step: int, states: Array, up: bool) -> Outcome:
        move = sweep.moves[step]
        works, failed = np.zeros((2, len(states)), bool)
        for node in move.entering:
            stays[slot[node]] = 16 * leaves_at[node] + slot[node]
            states = with_field(states, slot[node], MARKED if node in terminals else slot[node])

        if len(move.nodes) == 1 and not up:
            states = with_field(states, slot[move.nodes[0]], DEAD)
        elif len(move.nodes) == 2 and up:
            states = _join(states, slot[move.nodes[0]], slot[move.nodes[1]], stays)
            if step >= all_in:
                marks = _equal_fields(states, MARKED)
                works = marks & (marks - 1) == 0  # a single marked group is left

        for node in move.leaving:
            failed |= field(states, slot[node]) == MARKED  # a terminal's group is cut off for good
            states = with_field(states, slot[node], DEAD)
        return Outcome(states, works, failed)

    return search([move.variable for move in sweep.moves], np.array([EMPTY]), decide)


def _join(states: Array, u: int, v: int, stays: Array) -> Array:
    """Merge the groups of slots u and v, unless either node has failed."""
    at_u, at_v = field(states, u), field(states, v)
    a, b = np.where(at_u == MARKED, u, at_u), np.where(at_v == MARKED, v, at_v)
    leader = np.where(stays[a.view(np.int64)] > stays[b.view(np.int64)], a, b)
    other = a ^ b ^ leader
    marked = (field(states, a) == MARKED) | (field(states, b) == MARKED)
    joined = states ^ _equal_fields(states, other) * (other ^ leader)
    joined = with_field(joined, other, leader)
    joined = with_field(joined, leader, np.where(marked, MARKED, leader))
    return np.where((a == DEAD) | (b == DEAD), states, joined)
