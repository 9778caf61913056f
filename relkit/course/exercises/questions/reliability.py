"""The exact reliability: as a polynomial, as a number, at a time, and its area, the mean life."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from math import exp, prod
from typing import Any

import numpy as np

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.formulas import R_POINTS, Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.near_misses import Measure
from relkit.course.exercises.questions import Follows, Problem, Question, concluding, from_own
from relkit.course.exercises.questions.elements import (
    each,
    letters,
    possible,
)
from relkit.course.exercises.questions.sets import from_own_lists, lower_bound, upper_bound
from relkit.messages import phrase, say
from relkit.methods.block_formulas import counted, whole_formula
from relkit.methods.decomposition import decompose
from relkit.methods.inclusion_exclusion import inclusion_exclusion
from relkit.methods.merging import Blocks
from relkit.structure import data
from relkit.structure.inside import Sets
from relkit.structure.system import System
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import picture_of
from relkit.working.symbols import letter, symbol
from relkit.working.table import Table
from relkit.working.terms import named
from relkit.working.typeset import R

_BY_TERMS = {
    "paths": [
        phrase("Use inclusion–exclusion. Your minimal paths make the shorter sum."),
        phrase("For each group of paths, multiply over the union of their elements, each once."),
    ],
    "cuts": [
        phrase("Use inclusion–exclusion. Your minimal cuts make the shorter sum."),
        phrase("For each group of cuts, multiply over the union of their elements, each once."),
    ],
    "blocks": [
        phrase("Merge the series, parallel and k-of-n blocks, from the inside out."),
        phrase("If none is left to merge, take one element as up and then as down."),
    ],
}


def polynomial(problem: Problem) -> Question:
    system = problem.system
    measure = Measure(dict.fromkeys(system.elements, R_POINTS))
    mistakes, near = usual_mistakes(system, measure), problem.near_misses
    misses = near.of(measure), near.oversights(measure)
    return Question(
        say("Write the system's reliability when every element has the reliability R."),
        [*_hints(system), say("The coefficients must add up to 1.")],
        Expression(system.reliability(), R_POINTS, measure.of(system), mistakes, *misses),
        lambda: by_hand(system, R),
        from_own_lists(measure),
    )


def reliability(problem: Problem) -> Question:
    system, measure = problem.system, Measure(problem.p)
    return Question(
        say("Find the exact reliability for the reliabilities in the table."),
        _hints(system),
        measured(problem, measure, possible(system, usual_mistakes(system, measure))),
        lambda: by_hand(system, measure.p),
        from_own_lists(measure),
    )


def lifetime(problem: Problem) -> Question:
    system, rates, time = problem.system, each(problem, "rate"), problem.data["time"]
    survives = {name: exp(-rate * time) for name, rate in rates.items()}
    measure, shared = Measure(survives), _shared_rate(rates)
    first = system.elements[0]
    mistakes = [
        Mistake("one-element", say("That is one element's {R}(t).", **letters()), survives[first]),
        *usual_mistakes(system, measure),
        Mistake(
            "failure-for-survival",
            say(
                "You have put in 1 − exp(−λt), which is the probability that an element has failed."
            ),
            system.reliability({name: 1 - r for name, r in survives.items()}),
        ),
        Mistake(
            "linearised",
            say("1 − λt only approximates exp(−λt)."),
            system.reliability({name: max(0.0, 1.0 - rate * time) for name, rate in rates.items()}),
        ),
    ]

    def solve() -> Derivation:
        rows = [[name, rates[name], r] for name, r in survives.items()]
        step = Step(
            say("An element still works with probability exp(−λt)."),
            equation(named(letter("reliability"), of=time), survives[first])
            if shared
            else Table([say("Element"), "λ", named(letter("reliability"), of="t")], rows),
        )
        working = [by_hand(system, survives)] if len(rates) > 1 else []
        return concluding(
            say("{R}(t) from the lifetimes", **letters()), measure.of(system), step, *working
        )

    return Question(
        say(
            "Find the system's reliability {R}(t) at the given time t, from the failure rates.",
            **letters(),
        ),
        [
            say("An element has R = exp(−λt)."),
            say("Put that into the formula for the system's reliability."),
        ][: len(rates)],
        measured(problem, measure, possible(system, mistakes), symbols={**shared, "t": time}),
        solve,
        from_own_work(measure, is_alike=bool(shared)),
    )


def mean(problem: Problem) -> Question:
    system, rates = problem.system, each(problem, "rate")
    measure, shared = area(rates), _shared_rate(rates)
    rate = rates[system.elements[0]]
    mistakes = [
        Mistake("one-element", say("That is one element's mean life."), 1 / rate),
        Mistake("rate-forgotten", say("That is in units of 1/λ."), measure.of(system) * rate),
        Mistake("all-in-series", say("The rates add only in series."), 1 / sum(rates.values())),
        *usual_mistakes(system, measure)[:2],
    ]

    def solve() -> Derivation:
        from relkit.ageing import systems
        from relkit.ageing.laws import exponential

        laws = {name: exponential(Fraction(str(x))) for name, x in rates.items()}
        return systems.lifetime(system, laws[system.elements[0]] if shared else laws).explain_mean()

    return Question(
        say("Find the system's mean life, from the failure rates."),
        [
            say("The mean is the area under {R}(t).", **letters()),
            say("A term c·R^k has the area c/(kλ).")
            if shared
            else say("A term c·exp(−a·t) has the area c/a."),
        ],
        measured(problem, measure, possible(system, mistakes), unit=problem.unit, symbols=shared),
        solve,
        from_own_work(measure, is_alike=bool(shared)),
    )


def measured(problem: Problem, measure: Measure, mistakes: list[Mistake], **more: Any) -> Number:
    """The judge of a measure of the system, which knows its near misses."""
    near = problem.near_misses
    value = float(measure.of(problem.system))
    more |= {"bulk": near.bulk(measure), "oversights": near.oversights(measure)}
    return Number(value, mistakes, near.of(measure), **more)


def area(rates: Mapping[str, float]) -> Measure:
    """The area under R(t) for exponential elements, by the trapezoid rule in ln t."""
    times = area_times(rates)
    return Measure(
        {x: np.exp(-rate * times) for x, rate in rates.items()}, lambda r: under(r, times)
    )


def area_times(rates: Mapping[str, float]) -> np.ndarray:
    first, last = 1e-15 / sum(rates.values()), 50 / min(rates.values())
    return np.exp(np.arange(np.log(first), np.log(last), 0.2))


def under(curve: np.ndarray, times: np.ndarray, step: float = 0.2) -> float:
    """A curve that does not come down to 0 has no area."""
    return step * float(curve @ times) if abs(curve[-1]) < 1e-9 else np.nan


def by_hand(system: System, p: Any) -> Derivation:
    method = _method(system)
    return by_blocks(system, p) if method == "blocks" else inclusion_exclusion(system, p, method)


def by_blocks(system: System, p: Any) -> Derivation:
    """Block formulas, after decomposition if they do not apply at once."""
    if (blocks := Blocks(system)).tangled:
        return decompose(system, p)
    p = data.probabilities(p, system.elements)
    value = system.reliability(p)
    formula = equation(symbol("reliability"), whole_formula(blocks, p), value)
    votes = counted(blocks.merges)
    text = f"{block_rule(system)} {votes.text}".strip()
    step = Step(text, picture_of(system), *votes.shown, formula)
    return concluding(say("Block formulas"), value, step)


def block_rule(system: System) -> str:
    if len(system.elements) == 1:
        return say("The system is this one element.")
    if system.count_paths() == 1:
        return say("In series, every element must work, so multiply their probabilities.")
    if system.count_cuts() == 1:
        return say(
            "In parallel, the system fails only if every element does. Multiply their "
            "probabilities of failure, and take that from 1."
        )
    return say("Merge the series, parallel and k-of-n blocks, from the inside out.")


def is_plain(system: System) -> bool:
    """One element, or a mere series or parallel."""
    return 1 in (system.count_paths(), system.count_cuts())


def _hints(system: System) -> list[str]:
    return [block_rule(system)] if is_plain(system) else list(map(say, _BY_TERMS[_method(system)]))


def _method(system: System) -> str:
    paths, cuts = system.count_paths(), system.count_cuts()
    if min(paths, cuts) > 5 or not is_tangled(system):
        return "blocks"
    return "paths" if paths <= cuts else "cuts"


@lru_cache(4)  # several questions ask it of one system
def is_tangled(system: System) -> bool:
    return bool(Blocks(system, frozenset(system.minimal_paths())).tangled)


def _shared_rate(rates: Mapping[str, float]) -> dict[str, float]:
    """λ as a symbol that an answer may use, if all the elements have the same."""
    return {"λ": min(rates.values())} if len(set(rates.values())) == 1 else {}


def from_own_work(measure: Measure, is_alike: bool) -> list[Follows]:
    """From the student's own lists; and first, if the elements are alike, their polynomial."""
    follows = from_own_lists(measure)
    if is_alike:
        one = np.asarray(next(iter(measure.p.values())))
        follows.insert(0, from_own("polynomial", lambda own: measure.finish(own(one))))
    return follows


def usual_mistakes(system: System, measure: Measure) -> list[Mistake]:
    paths, cuts = system.minimal_paths(), system.minimal_cuts()
    p, finish = measure
    return [
        Mistake(
            "upper-bound",
            say(
                "That is the upper bound: you treated paths that share {name} as independent.",
                name=_busiest(paths),
            ),
            finish(upper_bound(paths, p)),
        ),
        Mistake(
            "lower-bound",
            say(
                "That is the lower bound: you treated cuts that share {name} as independent.",
                name=_busiest(cuts),
            ),
            finish(lower_bound(cuts, p)),
        ),
        Mistake("complement", say("That is the unreliability."), finish(1 - system.reliability(p))),
        Mistake(
            "paths-added-up",
            say(
                "That only adds the paths' probabilities: a state in which two work is counted "
                "twice."
            ),
            finish(sum(prod(p[name] for name in sorted(path)) for path in paths)),
        ),
    ]


def _busiest(sets: Sets) -> str:
    return Counter(name for one in sets for name in sorted(one)).most_common(1)[0][0]
