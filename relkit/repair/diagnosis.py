"""What test results say about a plant's state, by Bayes' rule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from relkit.errors import RelkitError, check_choice
from relkit.messages import say, say_as
from relkit.repair.outcomes import WORDS, Outcomes, State
from relkit.structure import data
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.table import Table
from relkit.working.terms import named, term, total
from relkit.working.values import Value, add, factored, if_simpler, is_symbolic, multiply

_MOST_ADDED = 16  # products that are written out as a sum


@dataclass(frozen=True, repr=False, eq=False)
class Diagnosis(Derivation):
    """`.value` maps the states still possible to their probabilities, the likeliest first."""

    best: State
    credibility: Value


class _Candidate(NamedTuple):
    state: State
    before: Value
    fit: Value  # the chance that this state would give the results

    @property
    def weight(self) -> Value:
        return self.before * self.fit


def readings(results: Any, elements: Sequence[str], degraded: Any) -> list[tuple[str, str]]:
    """The results as pairs of an element and a word."""
    pairs = list(results.items() if isinstance(results, Mapping) else results)
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise RelkitError(say('Give the results by element, such as {"2": "good", "4": "bad"}.'))
    data.chosen([name for name, _ in pairs], elements)
    for _, word in pairs:
        check_choice("Unknown test result {value!r}.", word, WORDS)
        if word == "degraded" and degraded is None:
            raise RelkitError(say("Say how likely an element is to be degraded, with degraded=."))
    return [(str(name), word) for name, word in pairs]


def diagnose(
    found: Outcomes, index: Mapping[str, int], results: Sequence[tuple[str, str]], error: Value
) -> Diagnosis:
    wrong = error / (found.readings - 1)  # any wrong reading is as likely as another
    candidates = []
    for state, outputs, before in zip(found.states, found.outputs, found.chances, strict=True):
        fit = multiply(
            1 - error if WORDS[outputs[index[name]]] == word else wrong for name, word in results
        )
        if before * fit:
            candidates.append(_Candidate(state, before, fit))
    each_result = (say("{element} {result}", element=x, result=say(word)) for x, word in results)
    said = ", ".join(each_result) or say("none yet")
    if not candidates:
        raise RelkitError(
            say(
                "No state of the plant gives these results: {results}. No output can be better "
                "than its inputs. If a test may be wrong, say how often with test_error=.",
                results=said,
            )
        )
    whole = add(each.weight for each in candidates)
    if not is_symbolic(whole):
        candidates.sort(key=lambda each: -each.weight)
    after = {each.state: factored(each.weight / whole) for each in candidates}
    table = [(repr(x.state), x.before, x.fit, x.weight, after[x.state]) for x in candidates]
    header = [
        say("State"),
        say("Before"),
        say("Chance of the results"),
        say("Product"),
        say("After"),
    ]
    added = [total(each.weight for each in candidates)] if len(candidates) <= _MOST_ADDED else []
    evidence = named("P", of=say_as("diagnosis", "results"))
    steps = [
        Step(
            say(
                "Results: {results}. Multiply each state's probability by the chance that it would "
                "give them. By Bayes' rule, divide each product by the sum of them all.",
                results=said,
            ),
            Table(header, table),
            equation(evidence, *added, *(if_simpler(whole) if added else [whole])),
        )
    ]
    best = candidates[0].state
    if len(candidates) == 1 or not is_symbolic(whole):
        text = say(
            "The likeliest state is: {state}. Its probability is the diagnosis's credibility.",
            state=repr(best),
        )
        right = named("P", of=say_as("diagnosis", "right"))
        steps.append(Step(text, equation(right, term(candidates[0].weight) / whole, after[best])))
    return Diagnosis(say("Diagnosis"), tuple(steps), after, best, after[best])
