"""The lab's two tasks: R by paths and cuts, and R(t) from the elements' lifetimes."""

from collections import Counter
from fractions import Fraction
from functools import cache
from math import exp, prod
from typing import Any

from relkit.ageing.laws import exponential
from relkit.ageing.systems import lifetime
from relkit.course.exercises.bridges import bridged
from relkit.course.judging import Expression, Number, minimal_sets
from relkit.course.task import Dice, Question, Variant, concluding
from relkit.methods.bounds import bounds
from relkit.methods.inclusion_exclusion import inclusion_exclusion
from relkit.methods.path_matrix import cuts_from_paths, matrix
from relkit.structure.data import probabilities
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Drawing
from relkit.working.table import Table
from relkit.working.terms import named
from relkit.working.text import braces
from relkit.working.typeset import R

_INDEPENDENT = "That is the {} bound: you treated {} that share {} as independent."
_SUMMED = "That only adds the paths' probabilities: a state in which two work is counted twice."


def variant(dice: Dice) -> Variant:
    system, _ = bridged(dice)
    p = {name: dice.pick([0.6, 0.7, 0.75, 0.8, 0.85, 0.9]) for name in system.elements}
    mean, share = dice.pick([50, 100, 200, 250, 500]), dice.pick([2, 3, 4, 5])
    rate, time = Fraction(1, mean), mean * share // 10
    survives, life = exp(-time / mean), lifetime(system, exponential(rate))
    paths, cuts = system.minimal_paths(), system.minimal_cuts()
    shorter = "paths" if len(paths) <= len(cuts) else "cuts"
    bracket = cache(lambda: bounds(system, p))

    def typical(data: Any) -> dict[str, Any]:
        lower, upper = bounds(system, data).value
        on_path, on_cut = (
            Counter(n for each in x for n in sorted(each)).most_common(1)[0][0]
            for x in (paths, cuts)
        )
        each = probabilities(data, system.elements)
        return {
            _INDEPENDENT.format("upper", "paths", on_path): upper,
            _INDEPENDENT.format("lower", "cuts", on_cut): lower,
            "That is the unreliability.": 1 - system.reliability(data),
            _SUMMED: sum(prod(each[name] for name in path) for path in paths),
        }

    def bound(own: str, other: str, sets: str) -> Question:
        def judge() -> Number:
            mistakes = {
                f"That is the {other} bound. The {own} one comes from the {sets}.": getattr(
                    bracket(), other
                ),
                "That is the exact value, not the bound.": system.reliability(p),
                "That is 1 minus the bound.": 1 - getattr(bracket(), own),
            }
            return Number(getattr(bracket(), own), mistakes)

        block = "in series" if own == "lower" else "in parallel"
        hints = [
            f"Use the minimal {sets}.",
            f"Put them {block}, as if they shared no element (12).",
        ]
        title = f"The {own} bound"
        return Question(
            f"Find the {own} bound for the reliabilities in the table.",
            hints,
            judge,
            lambda: concluding(title, getattr(bracket(), own), bracket().steps[own == "upper"]),
        )

    def solve_paths() -> Derivation:
        traced = [Step(f"The route {braces(x)}.", Drawing(system, highlight=x)) for x in paths]
        last = Step("Every other route visits a node twice.", matrix(system.elements, paths))
        return concluding("The minimal paths", paths, *traced, last)

    def solve_lifetime() -> Derivation:
        step = Step(
            "An element still works with probability exp(−λt).",
            equation(named("R", of=time), survives),
        )
        working = inclusion_exclusion(system, survives, shorter)
        return concluding("R(t) from the lifetimes", working.value, step, working)

    by_terms = [
        f"Use inclusion–exclusion (10). Your minimal {shorter} make the shorter sum.",
        f"For each group of {shorter}, multiply over the union of their elements, each once.",
    ]
    questions = {
        "paths": Question(
            "List the minimal paths.",
            ["Trace each route from s to t that visits no node twice.", f"There are {len(paths)}."],
            lambda: minimal_sets(system, "path"),
            solve_paths,
        ),
        "cuts": Question(
            "List the minimal cuts.",
            [
                "A cut shares an element with every path. Write the paths as a matrix.",
                "Try one column, then two, and so on. Skip what holds a smaller cut.",
                f"There are {len(cuts)}, and the largest has {len(cuts[-1])} elements.",
            ],
            lambda: minimal_sets(system, "cut"),
            lambda: cuts_from_paths(system),
        ),
        "polynomial": Question(
            "Write the system's reliability when every element has the reliability R.",
            [*by_terms, "The coefficients must add up to 1."],
            lambda: Expression(system.reliability(), typical(R)),
            lambda: inclusion_exclusion(system, by=shorter),
        ),
        "reliability": Question(
            "Find the exact reliability for the reliabilities in the table.",
            by_terms,
            lambda: Number(system.reliability(p), typical(p)),
            lambda: inclusion_exclusion(system, p, shorter),
        ),
        "lower": bound("lower", "upper", "cuts"),
        "upper": bound("upper", "lower", "paths"),
        "lifetime": Question(
            f"Find R(t) at t = {time}, when every element has the failure rate {float(rate)}.",
            ["An element has R = exp(−λt).", "Put that into your polynomial."],
            lambda: Number(
                system.reliability(survives),
                {"That is one element's R(t).": survives} | typical(survives),
            ),
            solve_lifetime,
        ),
        "mean": Question(
            f"Find the system's mean life at the failure rate {float(rate)}.",
            ["The mean is the area under R(t).", "A term c·R^k has the area c/(kλ)."],
            lambda: Number(
                exact := life.mean(),
                {
                    "That is one element's mean life.": mean,
                    "That is in units of 1/λ.": exact / mean,
                },
                is_probability=False,
            ),
            life.explain_mean,
        ),
    }
    statement = Step(
        "The system works while s is joined to t. Task 1 uses the reliabilities below. "
        f"In task 2 all have the failure rate λ = {float(rate)} per day, and t = {time} days.",
        Drawing(system),
        Table(["Element", *p], [["Reliability", *p.values()]]),
    )
    return Variant(system, {"p": p, "rate": float(rate), "time": time}, statement, questions)
