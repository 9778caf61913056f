"""What the data say of the elements, in whichever form they were given, and the letters for it."""

from collections.abc import Mapping
from typing import Any

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.questions import Problem, has
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.structure.system import System
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import letter, spelt, subscripted, symbol
from relkit.working.table import Table
from relkit.working.terms import named, term

_OF_SEVERAL = ("one-element", "upper-bound", "lower-bound", "paths-added-up", "all-in-series")


def letters() -> dict[str, str]:
    """The fields of a sentence that has symbols, each named by the sources' own letter."""
    fields = {
        "K": "availability",
        "K_w": "required",
        "M": "mean_life",
        "Tp": "up_time",
        "Tn": "down_time",
    }
    return {field: spelt(x) for field, x in fields.items()} | {"R": letter("reliability")}


def each(problem: Problem, key: str) -> dict[str, Any]:
    given = problem.data[key]
    return {x: given[x] if isinstance(given, Mapping) else given for x in problem.system.elements}


def are_alike(problem: Problem, *keys: str) -> bool:
    return all(len(set(each(problem, key).values())) == 1 for key in keys)


def times(problem: Problem) -> tuple[dict[str, float], dict[str, float]]:
    """The elements' mean up times, and their mean down times."""
    up, down = each(problem, "up_time"), each(problem, "down_time")
    return {x: float(up[x]) for x in up}, {x: float(down[x]) for x in down}


def shares(problem: Problem) -> dict[str, float]:
    """The elements' availabilities."""
    up, down = times(problem)
    return {name: up[name] / (up[name] + down[name]) for name in up}


def shares_step(problem: Problem) -> Step:
    (up, down), k, first = times(problem), shares(problem), problem.system.elements[0]
    text = say("An element has {K} = {Tp}/({Tp} + {Tn}).", **letters())
    share, tp, tn = (named(symbol(x)) for x in ("availability", "up_time", "down_time"))
    if not are_alike(problem, "up_time", "down_time"):
        rows = [[name, up[name], down[name], k[name]] for name in k]
        return Step(text, Table([say("Element"), tp, tn, share], rows))
    worked = term(up[first]) / (term(up[first]) + down[first])
    label = share if len(k) == 1 else named(subscripted("availability", "i"))
    return Step(text, equation(label, tp / (tp + tn), worked, k[first]))


def must_wait(problem: Problem) -> bool:
    """Whether a failed element may find every crew busy."""
    return has(problem, "crews") and problem.data["crews"] < len(problem.system.elements)


def check_independent(problem: Problem) -> None:
    if must_wait(problem):
        raise RelkitError(
            say(
                "Its method needs a crew for each element. With fewer crews, ask availability, "
                "frequency, up-time, down-time or first-outage."
            )
        )


def possible(system: System, mistakes: list[Mistake]) -> list[Mistake]:
    """Without those that take several elements to make, if there is only one."""
    return [x for x in mistakes if len(system.elements) > 1 or x.name not in _OF_SEVERAL]
