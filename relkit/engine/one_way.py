"""Frontier search where some links are one-way: does the source reach the sink?

A state is a row of bit sets, one for each frontier slot: the slots that its node reaches, itself
included, and none if it has failed. One more column is for the source, and one more bit for the
sink, since both matter after they have left the frontier.
"""

from collections.abc import Container

import numpy as np

from relkit.engine.diagram import Array, Diagram
from relkit.engine.frontier import Outcome, search
from relkit.engine.sweep import Sweep


def reaches(sweep: Sweep, source: int, sink: int, one_way: Container[int]) -> Diagram:
    slot = sweep.slot
    own = (1 << np.arange(sweep.width)).astype(np.uint16)
    at_sink = np.uint16(1 << sweep.width)
    enters = {node: i for i, move in enumerate(sweep.moves) for node in move.entering}

    def decide(step: int, before: Array, up: bool) -> Outcome:
        move, states = sweep.moves[step], before.copy()
        rows, fed = states[:, :-1], states[:, -1:]
        for node in move.entering:
            rows[:, slot[node]] = own[slot[node]] | at_sink * (node == sink)
            fed |= own[slot[node]] * (node == source)

        if len(move.nodes) == 1 and not up:
            rows[:, slot[move.nodes[0]]] = 0
        elif len(move.nodes) == 2 and up:
            u, v = (slot[node] for node in move.nodes)
            for tail, head in [(u, v)] if move.variable in one_way else [(u, v), (v, u)]:
                states |= np.where(states & own[tail], rows[:, head : head + 1], 0)
        works = fed[:, 0] & at_sink != 0

        for node in move.leaving:
            rows[:, slot[node]] = 0
            states &= ~own[slot[node]]
        # Forget what can no longer matter: the ways into a fed node, or on from a draining one.
        rows[:] = np.where(rows & at_sink, own | at_sink, rows & (~fed | own))
        failed = (fed[:, 0] == 0) & (step >= enters[source])
        failed |= ~(rows & at_sink).any(axis=1) & (step >= enters[sink])
        return Outcome(states, works, failed)

    start = np.zeros((1, sweep.width + 1), np.uint16)
    return search([move.variable for move in sweep.moves], start, decide)
