"""What test results say about a plant's state, by Bayes' rule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relkit.errors import RelkitError
from relkit.repair.outcomes import WORDS, Outcomes, State
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.table import Table
from relkit.working.terms import named
from relkit.working.values import Value, add, factored, is_symbolic, multiply


@dataclass(frozen=True, repr=False, eq=False)
class Diagnosis(Derivation):
    """`.value` maps the states still possible to their probabilities, the likeliest first."""

    best: State
    credibility: Value


def diagnose(
    found: Outcomes, index: Mapping[str, int], results: Sequence[tuple[str, str]], error: Value
) -> Diagnosis:
    wrong = error / (len(np.unique(found.outputs)) - 1)  # any wrong reading is as likely as another
    rows = []
    for state, outputs, before in zip(*found, strict=True):
        fit = multiply(
            1 - error if WORDS[outputs[index[n]]] == word else wrong for n, word in results
        )
        if before * fit:
            rows.append((state, before, fit, before * fit))
    said = ", ".join(f"{name} {word}" for name, word in results) or "none yet"
    if not rows:
        raise RelkitError(
            f"No state of the plant gives these results: {said}. No output can be better than its "
            "inputs. If a test may be wrong, say how often with test_error=."
        )
    whole = add(row[3] for row in rows)
    if not is_symbolic(whole):
        rows.sort(key=lambda row: -row[3])
    after = {state: factored(weight / whole) for state, _, _, weight in rows}
    table = [(repr(state), before, fit, after[state]) for state, before, fit, _ in rows]
    steps = [
        Step(
            f"Results: {said}. Multiply each state's probability by the chance that it would give "
            "them, and scale so that the sum is 1.",
            Table(["State", "Before", "Chance of the results", "After"], table),
        )
    ]
    best = rows[0][0]
    if len(rows) == 1 or not is_symbolic(whole):
        text = f"The likeliest state is: {best}. Its probability is the diagnosis's credibility."
        steps.append(Step(text, equation(named("P", of="right"), after[best])))
    return Diagnosis("Diagnosis", tuple(steps), after, best, after[best])
