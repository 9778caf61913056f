"""The minimal paths and cuts, and the bounds that come straight from them."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from math import prod
from typing import Any

from relkit.course.exercises.judges import WRONG, Mistake, Verdict
from relkit.course.exercises.judges.families import Family
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.near_misses import Measure
from relkit.course.exercises.questions import (
    Follows,
    Problem,
    Question,
    concluding,
    from_own,
    typeable,
)
from relkit.course.exercises.slipped_lists import Listed
from relkit.messages import say
from relkit.methods.path_matrix import cuts_from_paths, matrix
from relkit.structure.blocks import from_cuts, from_paths
from relkit.structure.inside import Sets
from relkit.structure.shapes import Network
from relkit.structure.system import System, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.pictures import Drawing
from relkit.working.text import braces, by_name

_MOST_DRAWN = 16  # paths, each in a picture of its own
_MOST_COLUMNS = 10  # whose combinations a solution tries one by one


def paths(problem: Problem) -> Question:
    system, right = problem.system, typeable(problem.system.minimal_paths())

    def objection(names: frozenset[str]) -> Verdict:
        if spare := _spare(names, right):
            message = say(
                "{names} is a path, but not a minimal one: it can do without {spare}.",
                names=braces(names),
                spare=spare,
            )
            return Verdict(WRONG, message, "path-not-minimal")
        message = say(
            "{names} is not a path: with only these working, the system is down.",
            names=braces(names),
        )
        down = set(system.elements) - names
        return Verdict(WRONG, message, "path-added", Drawing(system, down, names))

    def solve() -> Derivation:
        drawn = right if len(right) <= _MOST_DRAWN else ()
        traced = [
            Step(say("The path {path}.", path=braces(x)), Drawing(system, highlight=x))
            for x in drawn
        ]
        last = Step(say("Every other path holds one of these."), matrix(system.elements, right))
        return concluding(say("The minimal paths"), right, *traced, last)

    swapped = Mistake(
        "swapped", say("Those are the minimal cuts, not the paths."), system.minimal_cuts()
    )
    near = problem.near_misses.as_lists("path")
    first_hint = (
        say("Trace each route from the source to the sink that visits no node twice.")
        if isinstance(inside(system).shape, Network)
        else say("Look for sets that keep the system working, and have no element to spare.")
    )
    return Question(
        say("List the minimal paths."),
        [first_hint, say("Their number is {count}.", count=len(right))],
        Family(right, system.elements, "path", objection, [swapped], near, *_routes(system)),
        solve,
    )


def cuts(problem: Problem) -> Question:
    system, right = problem.system, typeable(problem.system.minimal_cuts())

    def objection(names: frozenset[str]) -> Verdict:
        if spare := _spare(names, right):
            message = say(
                "{names} is a cut, but not a minimal one: it can do without {spare}.",
                names=braces(names),
                spare=spare,
            )
            return Verdict(WRONG, message, "cut-not-minimal")
        survivor = next(path for path in system.minimal_paths() if path.isdisjoint(names))
        message = say(
            "{names} is not a cut: with these elements failed a path survives.", names=braces(names)
        )
        return Verdict(WRONG, message, "cut-added", Drawing(system, names, survivor))

    def solve() -> Derivation:
        if len(system.elements) <= _MOST_COLUMNS:
            return cuts_from_paths(system)
        return concluding(
            say("The minimal cuts"),
            right,
            Step(
                say("These are the minimal paths."), matrix(system.elements, system.minimal_paths())
            ),
            Step(
                say("Each of these sets shares an element with every path, and has none to spare."),
                matrix(system.elements, right),
            ),
        )

    swapped = Mistake(
        "swapped", say("Those are the minimal paths, not the cuts."), system.minimal_paths()
    )
    near = problem.near_misses.as_lists("cut")
    return Question(
        say("List the minimal cuts."),
        [
            say("A cut shares an element with every path. Write the paths as a matrix."),
            say("Try one column, then two, and so on. Skip what holds a smaller cut."),
            say(
                "Their number is {count}, and the largest has the size {size}.",
                count=len(right),
                size=len(right[-1]),
            ),
        ],
        Family(right, system.elements, "cut", objection, [swapped], near),
        solve,
        [from_own("paths", lambda own: from_paths(own).minimal_cuts())],
    )


def lower(problem: Problem) -> Question:
    system, p = problem.system, problem.p
    bound = partial(lower_bound, p=p)
    value = bound(system.minimal_cuts())
    other = say("That is the upper bound. The lower one comes from the cuts.")
    mistakes = [
        Mistake("upper-bound", other, upper_bound(system.minimal_paths(), p)),
        *_bound_mistakes(problem, value),
        Mistake(
            "cuts-added-up",
            say("That adds the cuts' probabilities. Put the cuts in series, and so multiply."),
            1 - sum(1 - bound(Sets([cut])) for cut in system.minimal_cuts()),
        ),
    ]
    return Question(
        say("Find the lower bound from the minimal cuts, for the reliabilities in the table."),
        [say("Use the minimal cuts."), say("Put them in series, as if they shared no element.")],
        Number(value, mistakes, problem.near_misses.of_list("cut", bound)),
        lambda: concluding(say("The lower bound"), value, problem.bounds.steps[0]),
        [from_own("cuts", bound)],
    )


def upper(problem: Problem) -> Question:
    system, p = problem.system, problem.p
    bound = partial(upper_bound, p=p)
    value = bound(system.minimal_paths())
    other = say("That is the lower bound. The upper one comes from the paths.")
    mistakes = [
        Mistake("lower-bound", other, lower_bound(system.minimal_cuts(), p)),
        *_bound_mistakes(problem, value),
    ]
    return Question(
        say("Find the upper bound from the minimal paths, for the reliabilities in the table."),
        [say("Use the minimal paths."), say("Put them in parallel, as if they shared no element.")],
        Number(value, mistakes, problem.near_misses.of_list("path", bound)),
        lambda: concluding(say("The upper bound"), value, problem.bounds.steps[1]),
        [from_own("paths", bound)],
    )


def lower_bound(sets: Listed, p: Mapping[str, Any]) -> Any:
    return prod(1 - prod(1 - p[name] for name in sorted(cut)) for cut in sets)


def upper_bound(sets: Listed, p: Mapping[str, Any]) -> Any:
    return 1 - prod(1 - prod(p[name] for name in sorted(path)) for path in sets)


def from_own_lists(measure: Measure) -> list[Follows]:
    """The measure of the system that the student's own paths, or cuts, describe."""
    return [
        from_own("paths", lambda own: measure.of(from_paths(own))),
        from_own("cuts", lambda own: measure.of(from_cuts(own))),
    ]


def _bound_mistakes(problem: Problem, value: float) -> list[Mistake]:
    exact = problem.system.reliability(problem.p)
    return [
        Mistake("exact-value", say("That is the exact value, not the bound."), exact),
        Mistake("complement", say("That is 1 minus the bound."), 1 - value),
    ]


def _spare(names: frozenset[str], minimal: Sets) -> str | None:
    inner = next((each for each in minimal if each < names), None)
    return None if inner is None else min(names - inner, key=by_name)


def _routes(system: System) -> tuple[list[str], dict[tuple[str, str], str]]:
    """The nodes that a route may name, and the link between two where there is only one."""
    nodes = ["s", "t"]
    between = defaultdict(list)
    if isinstance(network := inside(system).shape, Network):
        nodes += map(str, network.nodes)
        for name, link in zip(network.parts, network.links, strict=False):
            between[str(link.tail), str(link.head)].append(name)
            between[str(link.head), str(link.tail)].append(name)
    only = {ends: x[0] for ends, x in between.items() if len(x) == 1 and isinstance(x[0], str)}
    return [node for node in nodes if node not in system.elements], only
