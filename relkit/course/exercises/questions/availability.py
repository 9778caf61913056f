"""K by decomposition and by minimal cuts."""

from collections import Counter
from dataclasses import replace

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.near_misses import Measure
from relkit.course.exercises.questions import (
    Follows,
    Problem,
    Question,
    concluding,
    from_own,
    is_constant,
)
from relkit.course.exercises.questions.reliability import by_blocks, measured
from relkit.course.exercises.questions.sets import from_own_lists, lower_bound, upper_bound
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.methods.cut_set_times import cut_set_times
from relkit.methods.decomposition import decompose
from relkit.structure.inside import Sets
from relkit.working.derivation import Step
from relkit.working.table import Table

_CASES = {
    "up": (
        phrase("Take your marked element as the pivot, and find the availability K when it is up."),
        phrase("That is K with {pivot} down."),
        phrase("That includes the probability of {pivot} being up; leave it out here."),
    ),
    "down": (
        phrase(
            "Take your marked element as the pivot, and find the availability K when it is down."
        ),
        phrase("That is K with {pivot} up."),
        phrase("That includes the probability of {pivot} being down; leave it out here."),
    ),
}


def pivot(problem: Problem) -> Question:
    system = problem.system
    on, busiest = _on_paths(system.minimal_paths())
    if len(busiest) == len(system.elements) and not problem.is_released:
        raise RelkitError(
            say("Every element lies on equally many minimal paths, so any answer is right.")
        )
    mistakes = [
        Mistake(
            "not-busiest",
            say("Another element lies on more minimal paths than {name}.", name=name),
            name,
        )
        for name in system.elements
        if name not in busiest
    ]
    counts = Step(
        say("Count the minimal paths through each element."),
        Table([*system.elements], [[on[name] for name in system.elements]]),
    )
    return Question(
        say("Name an element that lies on the most minimal paths."),
        [
            say("List the minimal paths first."),
            say("Their number is {count}.", count=system.count_paths()),
        ],
        Choice(busiest, mistakes),
        lambda: concluding(say("The element on most paths"), busiest[0], counts),
        [from_own("paths", lambda own: _on_paths(own)[1])],
    )


def case(state: str, problem: Problem) -> Question:
    """K with the pivot "up", or with it "down"."""
    k, name = element_k(problem), problem.data["pivot"]
    left = problem.system.given(**{state: name})
    if is_constant(left):
        raise RelkitError(
            say(
                "The state of {name} alone settles this case, so nothing is left to find.",
                name=name,
            )
        )
    good, bad = _cases(problem)
    value, other, chance = (good, bad, k) if state == "up" else (bad, good, 1 - k)
    asks, swapped, weighted = (say(text, pivot=name) for text in _CASES[state])
    p = dict.fromkeys(problem.system.elements, k)
    mistakes = [
        Mistake("other-case", swapped, other),
        Mistake("weighted", weighted, value * chance),
        Mistake("complement", say("That is the unavailability."), 1 - value),
        Mistake(
            "whole-system", say("That is K of the whole system."), problem.system.reliability(k)
        ),
        Mistake(
            "wrong-ratio",
            say("An element's K is Tp/(Tp + Tn), not 1 − Tn/Tp."),
            left.reliability(max(0.0, 2 - 1 / k)),
        ),
    ]
    return Question(
        asks,
        [
            say("A working element is a wire, one-way if it was so. A failed one is a gap."),
            say("Redraw it, and merge blocks."),
        ],
        measured(replace(problem, system=left), Measure(p), mistakes),
        lambda: by_blocks(left, k),
        from_own_lists(Measure(p | {name: float(state == "up")})),
    )


def availability(problem: Problem) -> Question:
    system, k = problem.system, element_k(problem)
    good, bad = _cases(problem)
    p = dict.fromkeys(system.elements, k)
    mistakes = [
        Mistake(
            "weights-swapped",
            say("You have swapped the probabilities of the two cases."),
            good * (1 - k) + bad * k,
        ),
        Mistake("unweighted", say("Weight each case by its probability."), good + bad),
        Mistake("averaged", say("The two cases are not equally likely."), (good + bad) / 2),
        Mistake("complement", say("That is the unavailability."), 1 - system.reliability(k)),
        Mistake("one-element", say("That is one element's K."), k),
        Mistake(
            "upper-bound",
            say("That is the upper bound, which takes the paths as independent."),
            upper_bound(system.minimal_paths(), p),
        ),
    ]
    cases = Follows(
        ("up", "down"), lambda own: k * own.get("up", good) + (1 - k) * own.get("down", bad)
    )
    return Question(
        say("Find the system's exact availability K, when each element is repaired independently."),
        [
            say("An element has K = Tp/(Tp + Tn)."),
            say(
                "Take one element as up and then as down, and weight the two cases by K and 1 − K."
            ),
        ],
        measured(problem, Measure(p), mistakes),
        lambda: decompose(system, k, on=problem.data.get("pivot")),
        [cases, *from_own_lists(Measure(p))],
    )


def mmpn(problem: Problem) -> Question:
    system, k = problem.system, element_k(problem)
    up_time, down_time = problem.data["up_time"], problem.data["down_time"]
    cuts = system.minimal_cuts()

    def work(sets: Sets, odds: float = down_time / up_time) -> float:
        # Tp/(Tp + Tn) of the method comes to this.
        return 1 / (1 + sum(odds ** len(cut) for cut in sets))

    mistakes = [
        Mistake(
            "exact-value", say("That is the exact K; MMPN gives another."), system.reliability(k)
        ),
        Mistake("complement", say("That is the unavailability."), 1 - work(cuts)),
        Mistake("wrong-ratio", say("A cut's rate has Tn/Tp in it, not 1 − K."), work(cuts, 1 - k)),
        Mistake(
            "exact-cuts",
            say("MMPN is rougher than that: a cut's rate is simply Π(Tn/Tp)·Σ(1/Tn)."),
            1 / (1 + sum(1 / ((1 - k) ** -len(cut) - 1) for cut in cuts)),
        ),
        Mistake(
            "lower-bound",
            say("That is the lower bound from the cuts. MMPN goes by way of Tp and Tn."),
            lower_bound(cuts, dict.fromkeys(system.elements, k)),
        ),
    ]
    return Question(
        say("Find the availability K by the minimal-cut method (MMPN)."),
        [
            say("For each cut, λ = Π(Tn/Tp)·Σ(1/Tn)."),
            say("The system has Tp = 1/Σλ, and Tn is a weighted mean."),
        ],
        Number(work(cuts), mistakes, problem.near_misses.of_list("cut", work), bulk=2),
        lambda: cut_set_times(system, float(up_time), down_time),
        [from_own("cuts", work)],
    )


def element_k(problem: Problem) -> float:
    return float(problem.data["up_time"] / (problem.data["up_time"] + problem.data["down_time"]))


def _cases(problem: Problem) -> list[float]:
    """K with the pivot up, and with it down."""
    system = problem.system
    name = problem.data.get("pivot") or _on_paths(system.minimal_paths())[1][0]
    p = dict.fromkeys(system.elements, element_k(problem))
    return [system.reliability(p | {name: x}) for x in (1.0, 0.0)]


def _on_paths(paths: Sets) -> tuple[Counter[str], list[str]]:
    on = Counter(name for path in paths for name in path)
    return on, sorted(name for name in on if on[name] == max(on.values()))
