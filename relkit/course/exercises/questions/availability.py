"""K by decomposition and by minimal cuts."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from math import prod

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
    has,
    is_constant,
)
from relkit.course.exercises.questions.elements import (
    check_independent,
    letters,
    must_wait,
    possible,
    shares,
    shares_step,
    times,
)
from relkit.course.exercises.questions.reliability import (
    block_rule,
    by_blocks,
    is_plain,
    is_tangled,
    measured,
)
from relkit.course.exercises.questions.sets import from_own_lists, lower_bound, upper_bound
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.methods.cut_set_times import cut_set_times
from relkit.methods.decomposition import decompose
from relkit.structure.inside import Sets
from relkit.working.derivation import Derivation, Step
from relkit.working.symbols import acronym, as_availability
from relkit.working.table import Table

_CASES = {
    "up": (
        phrase(
            "Take your marked element as the pivot, and find the availability {K} when it is up."
        ),
        phrase("That is the availability with {pivot} down."),
        phrase("That includes the probability of {pivot} being up; leave it out here."),
    ),
    "down": (
        phrase(
            "Take your marked element as the pivot, and find the availability {K} when it is down."
        ),
        phrase("That is the availability with {pivot} up."),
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
    check_independent(problem)
    p, name = shares(problem), problem.data["pivot"]
    left = problem.system.given(**{state: name})
    if is_constant(left):
        raise RelkitError(
            say(
                "The state of {name} alone settles this case, so nothing is left to find.",
                name=name,
            )
        )
    good, bad = _cases(problem)
    value, other, chance = (good, bad, p[name]) if state == "up" else (bad, good, 1 - p[name])
    asks, swapped, weighted = (say(text, pivot=name, **letters()) for text in _CASES[state])
    mistakes = [
        Mistake("other-case", swapped, other),
        Mistake("weighted", weighted, value * chance),
        Mistake("complement", say("That is the unavailability."), 1 - value),
        Mistake(
            "whole-system",
            say("That is {K} of the whole system.", **letters()),
            problem.system.reliability(p),
        ),
        Mistake(
            "wrong-ratio",
            say("An element's {K} is {Tp}/({Tp} + {Tn}), not 1 − {Tn}/{Tp}.", **letters()),
            left.reliability({x: max(0.0, 2 - 1 / p[x]) for x in left.elements}),
        ),
    ]
    return Question(
        asks,
        [
            say("A working element is a wire, one-way if it was so. A failed one is a gap."),
            say("Redraw it, and merge blocks."),
        ],
        measured(replace(problem, system=left), Measure(p), mistakes),
        lambda: _from_shares(problem, partial(by_blocks, left, {x: p[x] for x in left.elements})),
        from_own_lists(Measure(p | {name: float(state == "up")})),
    )


def availability(problem: Problem) -> Question:
    if must_wait(problem):
        from relkit.course.exercises.questions import crews  # which loads the processes

        return crews.availability(problem)
    system, p = problem.system, shares(problem)
    (good, bad), k = _cases(problem), p[_pivot(problem)]
    by_cases = not is_plain(system) and ("pivot" in problem.data or is_tangled(system))
    of_cases = [
        Mistake(
            "weights-swapped",
            say("You have swapped the probabilities of the two cases."),
            good * (1 - k) + bad * k,
        ),
        Mistake("unweighted", say("Weight each case by its probability."), good + bad),
        Mistake("averaged", say("The two cases are not equally likely."), (good + bad) / 2),
    ]
    others = [
        Mistake("complement", say("That is the unavailability."), 1 - system.reliability(p)),
        Mistake("one-element", say("That is one element's {K}.", **letters()), k),
    ]
    if not is_plain(system):
        message = say("That is the upper bound, which takes the paths as independent.")
        others.append(Mistake("upper-bound", message, upper_bound(system.minimal_paths(), p)))
    mistakes = possible(system, of_cases + others if by_cases else others + of_cases)
    cases = Follows(
        ("up", "down"), lambda own: k * own.get("up", good) + (1 - k) * own.get("down", bad)
    )
    hints = [say("An element has {K} = {Tp}/({Tp} + {Tn}).", **letters())]
    if by_cases:
        hints.append(
            say(
                "Take one element as up and then as down, and weight the two cases by {K} "
                "and 1 − {K}.",
                **letters(),
            )
        )
    elif len(p) > 1:
        hints.append(block_rule(system))

    def solve() -> Derivation:
        if len(p) == 1:
            return concluding(say("The availability"), k, shares_step(problem))
        if by_cases:
            return _from_shares(
                problem, partial(decompose, system, p, on=problem.data.get("pivot"))
            )
        return _from_shares(problem, partial(by_blocks, system, p))

    if has(problem, "crews"):
        asks = say(
            "Find the system's availability {K}, with the given number of crews.", **letters()
        )
    else:
        asks = say(
            "Find the system's exact availability {K}, when each element is repaired "
            "independently.",
            **letters(),
        )
    if len(p) == 1:
        asks = say(
            "Find the availability {K}, the share of the time up in the long run.", **letters()
        )
    judge = measured(problem, Measure(p), mistakes)
    return Question(asks, hints, judge, solve, [cases, *from_own_lists(Measure(p))])


def mmpn(problem: Problem) -> Question:
    check_independent(problem)
    system, p, (up, down) = problem.system, shares(problem), times(problem)
    cuts = system.minimal_cuts()
    odds, q = {x: down[x] / up[x] for x in p}, {x: down[x] / (up[x] + down[x]) for x in p}

    def closed(sets: Sets, chances: Mapping[str, float]) -> list[float]:
        return [prod(chances[name] for name in sorted(cut)) for cut in sets]

    def work(sets: Sets, chances: Mapping[str, float] = odds) -> float:
        # Tp/(Tp + Tn) of the method comes to this.
        return 1 / (1 + sum(closed(sets, chances)))

    mistakes = [
        Mistake(
            "exact-value",
            say("That is the exact {K}; this method gives another.", **letters()),
            system.reliability(p),
        ),
        Mistake("complement", say("That is the unavailability."), 1 - work(cuts)),
        Mistake(
            "wrong-ratio",
            say("A cut's rate has {Tn}/{Tp} in it, not 1 − {K}.", **letters()),
            work(cuts, q),
        ),
        Mistake(
            "exact-cuts",
            say(
                "The method is rougher than that: a cut's rate is simply Π({Tn}/{Tp})·Σ(1/{Tn}).",
                **letters(),
            ),
            1 / (1 + sum(x / (1 - x) for x in closed(cuts, q))),
        ),
        Mistake(
            "lower-bound",
            say(
                "That is the lower bound from the cuts. The method goes by way of {Tp} and {Tn}.",
                **letters(),
            ),
            lower_bound(cuts, p),
        ),
    ]
    return Question(
        say(
            "Find the availability {K} by the minimal-cut method{acronym}.",
            acronym=acronym("MMPN"),
            **letters(),
        ),
        [
            say("For each cut, λ = Π({Tn}/{Tp})·Σ(1/{Tn}).", **letters()),
            say("The system has {Tp} = 1/Σλ, and {Tn} is a weighted mean.", **letters()),
        ],
        Number(work(cuts), mistakes, problem.near_misses.of_list("cut", work), bulk=2),
        lambda: cut_set_times(system, up, down),
        [from_own("cuts", work)],
    )


def _from_shares(problem: Problem, method: Callable[[], Derivation]) -> Derivation:
    with as_availability():
        working = method()
    return concluding(working.title, working.value, shares_step(problem), working)


def _pivot(problem: Problem) -> str:
    return problem.data.get("pivot") or _on_paths(problem.system.minimal_paths())[1][0]


def _cases(problem: Problem) -> list[float]:
    """K with the pivot up, and with it down."""
    p, name = shares(problem), _pivot(problem)
    return [problem.system.reliability(p | {name: x}) for x in (1.0, 0.0)]


def _on_paths(paths: Sets) -> tuple[Counter[str], list[str]]:
    on = Counter(name for path in paths for name in path)
    return on, sorted(name for name in on if on[name] == max(on.values()))
