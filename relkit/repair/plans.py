"""A conditional test plan: always test next the output whose result is hardest to foretell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from relkit.engine.diagram import Array
from relkit.errors import limits
from relkit.messages import say, say_as, say_count
from relkit.repair.outcomes import WORDS, Outcomes, State
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Pictured, Tree
from relkit.working.table import Table
from relkit.working.terms import named, term, total
from relkit.working.text import number

Rounds = tuple[tuple[str, ...], ...]


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Derivation, Pictured):
    """`.value` is the expected number of tests, and `.tests` has each state's, round by round."""

    entropy: float
    rounds: float
    tests: Mapping[State, Rounds]
    _tree: Tree = field(kw_only=True)

    def _picture(self) -> Tree:
        return self._tree


def _bits(weights: Array) -> float:
    shares = weights[weights > 0] / (weights.sum() or 1)
    return float(-(shares * np.log2(shares)).sum())


def _next_tests(outputs: Array, chances: Array, testers: int) -> tuple[list[int], Array]:
    """The most informative columns, one after another, and the groups into which they split."""
    chosen: list[int] = []
    groups = np.zeros(len(outputs), int)
    for _ in range(testers):
        splits, gains = {}, {}
        for column in np.flatnonzero(np.ptp(outputs, axis=0)).tolist():
            _, split = np.unique(len(WORDS) * groups + outputs[:, column], return_inverse=True)
            if split.max() > groups.max():
                splits[column] = split
                # Even impossible states must be told apart, so their number breaks ties.
                by_chance = round(_bits(np.bincount(split, chances)), 12)
                gains[column] = by_chance, _bits(np.bincount(split))
        if not splits:
            break
        best = max(gains, key=gains.__getitem__)
        chosen.append(best)
        groups = splits[best]
    return chosen, groups


def plan(found: Outcomes, names: Sequence[str], testers: int) -> Plan:
    chances = np.array(found.chances, float)
    tests: dict[State, Rounds] = {}

    def grow(rows: Array, done: Rounds) -> Tree:
        if len(rows) == 1:
            tests[found.states[rows[0]]] = done
            return Tree(f"{found.states[rows[0]]} ({number(chances[rows[0]], 3)})")
        limits.check(
            "depth", len(done), say("The plan is too deep"), say("plant.entropy() bounds it.")
        )
        columns, groups = _next_tests(found.outputs[rows], chances[rows], testers)
        now = tuple(names[column] for column in columns)
        branches = []
        for group in range(groups.max() + 1):
            left = rows[groups == group]
            results = ", ".join(say(WORDS[level]) for level in found.outputs[left[0], columns])
            branches.append((results, grow(left, (*done, now))))
        return Tree(say("test {names}", names=", ".join(now)), branches=branches)

    tree = grow(np.arange(len(chances)), ())
    lengths = [sum(map(len, tests[state])) for state in found.states]
    mean = float(chances @ lengths)
    by_length = enumerate(np.bincount(lengths, chances).tolist())
    weighed = total(term(float(count)) * chance for count, chance in by_length if chance)
    rounds = float(chances @ [len(tests[state]) for state in found.states])
    entropy = _bits(chances)
    bound = entropy / np.log2(found.readings)
    steps = [
        Step(say("Always test what is hardest to foretell, until one state is left."), tree),
        Step(
            say("Multiply each number of tests by the probability of the states that need it."),
            equation(named("E", of=say_as("mean number of", "tests")), weighed, mean),
        ),
        Step(
            say(
                "A test has {readings} possible results, so it can remove only so much of the "
                "entropy H. No plan can average fewer tests than this bound.",
                readings=found.readings,
            ),
            Table(
                [say("Entropy in bits"), say("Bound"), say("This plan")], [[entropy, bound, mean]]
            ),
        ),
    ]
    if testers > 1:
        text = say_count(
            "With {testers} testers at once it takes at most {count} round, and on average:",
            "With {testers} testers at once it takes at most {count} rounds, and on average:",
            max(map(len, tests.values())),
            testers=testers,
        )
        steps.append(Step(text, equation(named("E", of=say("rounds")), rounds)))
    return Plan(say("Test plan"), tuple(steps), mean, entropy, rounds, tests, _tree=tree)
