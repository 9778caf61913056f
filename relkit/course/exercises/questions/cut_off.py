"""Questions on the cut-off table of states: its sum, its error, and what it can decide."""

from collections.abc import Iterable, Mapping
from itertools import combinations
from math import prod
from typing import Any

import numpy as np

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.near_misses import Measure
from relkit.course.exercises.questions import Follows, Problem, Question, concluding
from relkit.course.exercises.questions.elements import (
    check_independent,
    letters,
    shares,
)
from relkit.course.exercises.questions.sets import from_own_lists
from relkit.errors import RelkitError
from relkit.messages import english, phrase, say
from relkit.methods import comparison
from relkit.methods.state_table import state_table
from relkit.working.derivation import Derivation, Step
from relkit.working.symbols import as_availability
from relkit.working.text import number

_MET = r"(?:met|satisfied|fulfilled|reached|(?:spelni|osiagn|zapewni)\w*)"
_VERDICTS = {
    "undecided": r"undecid\w*|undetermined|inconclusive|unknown|uncertain|not (?:decided|known)|"
    r"(?:cannot|cant|can not|impossible to) (?:be )?(?:tell|told|say|decide\w*|determine\w*).*|"
    r"nie ?(?:jest )?(?:rozstrzyg|okresl|zdecydow|wiadom|pewn|jednoznacz)\w*.*|"
    r"(?:nie (?:mozna|da sie|sposob)|brak) (?:\w+ )?"
    r"(?:rozstrzyg|stwierdz|okresl|ocen|powiedz|decyz|zdecyd)\w*.*",
    "not met": rf"(?:(?:no|nie) )?(?:not |isnt |un|nie (?:jest |zostal\w* )?|nie){_MET}|"
    "^no$|^nie$",
    "met": rf"{_MET}|yes|tak",
}
_DOUBTS = {
    phrase("met"): phrase("Is even the lowest possible {K} at least {K_w}?"),
    phrase("not met"): phrase("Is even the highest possible {K} below {K_w}?"),
    phrase("undecided"): phrase("Does {K_w} really lie between {K}(2) and {K}(2) + ε?"),
}


def cut_off(problem: Problem) -> Question:
    system, p = problem.system, _shares(problem)
    measure = _working_with(problem, range(3))
    value = float(measure.of(system))

    def only(*failures: int) -> float:
        return float(_working_with(problem, failures).of(system))

    mistakes = [
        Mistake("exact-value", say("That is the exact {K}.", **letters()), system.reliability(p)),
        Mistake(
            "failed-states-counted",
            say("That counts the states in which the system has failed, too."),
            1 - _more_than(2, p),
        ),
        Mistake("one-failure", say("That stops at one failure."), only(0, 1)),
        Mistake(
            "exactly-two", say("That is for exactly two failures. Add those with fewer."), only(2)
        ),
        Mistake("all-up-forgotten", say("The state with no failure is left out."), only(1, 2)),
        Mistake("upper-end", say("That is {K}(2) + ε.", **letters()), value + _more_than(2, p)),
    ]
    n, k, is_alike = len(p), min(p.values()), len(set(p.values())) == 1
    miscounted = [
        Mistake(
            "states-miscounted",
            say(
                "The sum is right for a wrong count of the working states with {failed} failed. "
                "Go back to the minimal cuts.",
                failed=failed,
            ),
            value + off * k ** (n - failed) * (1 - k) ** failed,
        )
        for off in (1, -1, 2, -2, 3, -3)
        for failed in (2, 1)
        if is_alike
    ]
    return Question(
        say(
            "Find {K}(2), the availability by the table of states cut off at two failures.",
            **letters(),
        ),
        [
            say("Count the working states with 0, 1 and 2 failures.")
            if is_alike
            else say("Add the probabilities of the working states with 0, 1 and 2 failures."),
            say("Those that fail hold a minimal cut."),
        ],
        Number(
            value, mistakes, [*miscounted, *problem.near_misses.of(measure, in_lists_only=True)]
        ),
        lambda: _table(problem),
        from_own_lists(measure),
    )


def epsilon(problem: Problem) -> Question:
    system, p = problem.system, _shares(problem)
    value, kept = _more_than(2, p), _working_with(problem, range(3)).of(system)
    mistakes = [
        Mistake(
            "true-error",
            say("That is the true error, which the method cannot know."),
            system.reliability(p) - kept,
        ),
        Mistake(
            "failed-states-counted",
            say("That also counts the failed states that are in the table."),
            1 - kept,
        ),
        Mistake(
            "one-failure",
            say("That is for a table that stops at one failure."),
            _more_than(1, p),
        ),
        Mistake(
            "exactly-three",
            say("That is for exactly three failures. The table leaves out more."),
            value - _more_than(3, p),
        ),
        Mistake(
            "complement", say("That is the probability of the states in the table."), 1 - value
        ),
    ]
    return Question(
        say("Find the guaranteed error ε of the table cut off at two failures."),
        [
            say("It is the probability of the states left out."),
            say("Take P(0), P(1) and P(2 failed) from 1."),
        ],
        Number(value, mistakes),
        lambda: concluding(say("The error of the cut-off table"), value, _table(problem)),
    )


def verdict(problem: Problem) -> Question:
    p, required = _shares(problem), problem.data["required"]
    kept = float(_working_with(problem, range(3)).of(problem.system))
    error = _more_than(2, p)

    def decided(own: Mapping[str, Any]) -> str:
        found = comparison.verdict(own.get("cut-off", kept), required, own.get("epsilon", error))
        return english(found).removesuffix(" within ε")

    right = decided({})

    def solve() -> Derivation:
        step = Step(
            say(
                "{K} lies between {low} and {high}, and {K_w} is {required}. The verdict is: "
                "{verdict}.",
                low=number(kept),
                high=number(kept + error),
                required=required,
                verdict=say(right),
                **letters(),
            )
        )
        return concluding(say("The verdict"), right, _table(problem), step)

    wrong = [
        Mistake("said-" + word.replace(" ", "-"), say(doubt, **letters()), word)
        for word, doubt in _DOUBTS.items()
        if word != right
    ]
    return Question(
        say(
            "By the table cut off at two failures alone, is the required availability {K_w} met?",
            **letters(),
        ),
        [
            say("The true {K} lies between {K}(2) and {K}(2) + ε.", **letters()),
            say("Where does {K_w} lie?", **letters()),
        ],
        Choice([right], wrong, _VERDICTS),
        solve,
        [Follows(("cut-off", "epsilon"), lambda own: [decided(own)])],
    )


def _table(problem: Problem) -> Derivation:
    with as_availability():
        return state_table(problem.system, shares(problem), max_failures=2)


def _shares(problem: Problem) -> dict[str, float]:
    check_independent(problem)
    if len(problem.system.elements) < 3:
        raise RelkitError(
            say("With under three elements, a table cut off at two failures is whole.")
        )
    return shares(problem)


def _working_with(problem: Problem, failures: Iterable[int]) -> Measure:
    """The probability of working with one of these numbers of elements failed."""
    names, p = problem.system.elements, shares(problem)
    states = [down for size in failures for down in combinations(names, size)]
    chances = np.array([prod(1 - p[x] if x in down else p[x] for x in names) for down in states])
    is_up = {name: np.array([float(name not in down) for down in states]) for name in names}
    return Measure(is_up, lambda works: works @ chances)


def _more_than(failed: int, p: Mapping[str, float]) -> float:
    by_failures = np.ones(1)
    for share in p.values():
        by_failures = np.convolve(by_failures, [share, 1 - share])
    return float(by_failures[failed + 1 :].sum())
