"""What a worksheet has besides its questions: headings, notes, plots and guiding questions."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

from relkit.course.exercises.finding import find_file
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.questions.elements import (
    letters,
)
from relkit.course.exercises.variants import Exercise, Variant
from relkit.messages import cache_by_language, phrase, say
from relkit.working.derivation import Step
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import (
    Notation,
    notation,
    written_in,
)

_ANY_GUIDANCE = phrase(
    "What do your results mean in practice? Which of them did you not expect, and how did you "
    "check it? What would you change first, and why?"
)
_GUIDANCE = {
    "paths-and-cuts": phrase(
        "Which bound was the closer, and why? Which element would you improve first? Does your "
        "{R}(t) agree with the program's curve?"
    ),
    "decomposition": phrase(
        "Compare the three values of {K}, and the work that each took. Would the minimal-cut method"
        " have led to the right decision?"
    ),
    "multi-state": phrase(
        "Which element limits your system? How would ten times as many elements change the last "
        "two answers?"
    ),
    "repair-risk": phrase(
        "Propose a flat fee, and defend it. How many tests should finding a fault take?"
    ),
    "failure-data": phrase(
        "Do the records support a constant failure rate? How would its estimate change if you "
        "left out the units that had not failed? How far would you trust the system's reliability, "
        "with so few records?"
    ),
    "fault-trees": phrase(
        "Which cut adds most to the top event's probability? How far is each approximation from "
        "the exact value, and on which side? How much of the spare's benefit does the common "
        "cause take away?"
    ),
    "importance": phrase(
        "Is your marked element important for its place in the structure, or for its own "
        "reliability? Which measure would you use to choose an element to improve, and which to "
        "look for the cause of a failure?"
    ),
    "repair-process": phrase(
        "How much availability is lost with only one crew, and why? Why does the mean time to the "
        "first outage differ from the mean up time? Would you pay for a second crew?"
    ),
    "replacement": phrase(
        "How much does replacing at the best age save, and does missing that age cost much? Is "
        "the leading term on the safe side of the exact unavailability? How often would you test "
        "the system?"
    ),
    "spares": phrase(
        "Which gave more, doubling the system or doubling its elements, and why? Did the greedy "
        "method find the best use of the budget? Why can it miss it?"
    ),
    "standby": phrase(
        "Put the four pairs in order of reliability, and explain the order. How poor may the "
        "switch be before two units in parallel would live longer? Is a longer mean life always "
        "a higher reliability at the given time?"
    ),
    "capacity": phrase(
        "Which row of the table adds most to the mean shortage? Why can the mean demand not stand "
        "for its levels? Would you add one large unit or two of half its size, and why?"
    ),
}


@dataclass(frozen=True)
class Extras:
    """Headings and steps go by the name of the question that they stand before, or after."""

    headings: dict[str, str] = field(default_factory=dict)
    before: dict[str, list[Step]] = field(default_factory=dict)
    after: dict[str, list[Step]] = field(default_factory=dict)
    workbook_before: str | None = None
    workbook: Callable[[], bytes] = bytes
    guidance: str = ""


def shipped_as(exercise: Exercise) -> str:
    """The name under which this very exercise comes with relkit, or "" for a lecturer's own."""
    if not exercise.copy:
        return exercise.name
    return next((name for name in _GUIDANCE if _copy_of(name) == exercise.copy.strip()), "")


@cache
def _copy_of(name: str) -> str:
    return find_file(name).exercise.copy.strip()


def extras(variant: Variant) -> Extras:
    with written_in(variant.exercise.notation):
        return _extras(_Key(id(variant), notation(), variant))


@dataclass(frozen=True)
class _Key:
    """A variant has no hash. The cache keeps it alive, so no other can take its id."""

    identity: int
    notation: Notation
    variant: Variant = field(compare=False)


@cache_by_language(16)
def _extras(key: _Key) -> Extras:
    name = shipped_as(key.variant.exercise)
    found = _AROUND[name](key.variant.problem) if name in _AROUND else Extras()
    return replace(found, guidance=say(_GUIDANCE.get(name, _ANY_GUIDANCE), **letters()))


def _paths_and_cuts(problem: Problem) -> Extras:
    from relkit.methods.bounds import chart

    def workbook() -> bytes:
        from relkit.files.tables.excel import task_workbook

        return task_workbook(problem.system, problem.p)

    note = say(
        "The next three are work for a spreadsheet: one cell for each element, one row for each "
        "term. You can download a finished workbook to compare with yours."
    )
    bounds = say("The exact reliability and its bounds, for equal elements:")
    curve = say("The program's {R}(t), to compare with the result by hand:", **letters())
    return Extras(
        headings={
            "paths": say("Task 1: reliability by paths and cuts"),
            "lifetime": say("Task 2: reliability in time"),
        },
        before={"reliability": [Step(note)]},
        after={
            "upper": [Step(bounds, chart(problem.system))],
            "mean": [Step(curve, _lifetimes(problem))],
        },
        workbook_before="reliability",
        workbook=workbook,
    )


def _lifetimes(problem: Problem) -> Chart:
    from relkit.ageing.laws import exponential
    from relkit.ageing.lifetime import span
    from relkit.ageing.systems import lifetime

    element = exponential(problem.data["rate"])
    system = lifetime(problem.system, element)
    times = span([element, system])
    curves = [
        Curve(say("the system"), times, system.reliability(times)),
        Curve(say("one element"), times, element.reliability(times)),
    ]
    return Chart(say("Time t"), say("Reliability"), curves, y_range=(0, 1))


def _decomposition(_: Problem) -> Extras:
    return Extras({"pivot": say("Decomposition"), "cut-off": say("The approximate methods")})


def _multi_state(problem: Problem) -> Extras:
    from relkit.ageing.states import multistate, probabilities_chart

    chart = probabilities_chart(multistate(problem.system, problem.data["elements"]))
    return Extras(
        headings={"formula": say("Your system"), "tau": say("Many elements like A")},
        after={"risk": [Step(say("The probabilities of the states in time:"), chart)]},
    )


def _repair_risk(problem: Problem) -> Extras:
    from relkit.repair.plant import risk_chart

    chart = risk_chart(problem.system, problem.data["cost"], say("risk"))
    return Extras(
        headings={"states": say("The states"), "risk": say("The money and the search")},
        after={"entropy": [Step(say("The risk against a common q:"), chart)]},
    )


def _standby(problem: Problem) -> Extras:
    from relkit.ageing.lifetime import span
    from relkit.course.exercises.questions.standby import sharing, with_spares

    lives = {
        say("a cold spare"): with_spares(problem),
        say("an imperfect switch"): with_spares(problem, switch=problem.data["switch"]),
        say("a warm spare"): with_spares(problem, idle_rate=problem.data["idle_rate"]),
        say("a shared load"): sharing(problem),
    }
    times = span(list(lives.values()))
    curves = [Curve(label, times, life.reliability(times)) for label, life in lives.items()]
    chart = Chart(say("Time t"), say("Reliability"), curves, y_range=(0, 1))
    return Extras(
        headings={
            "cold-spare-formula": say("Cold spares"),
            "imperfect-switch": say("When the switch or the spare may fail"),
            "load-sharing": say("A shared load"),
        },
        after={"load-sharing-mean": [Step(say("The four pairs in time:"), chart)]},
    )


def _capacity(problem: Problem) -> Extras:
    from relkit.course.exercises.questions.capacity import shortage_chart

    chart = Step(say("The mean shortage against a steady demand:"), shortage_chart(problem))
    return Extras(
        headings={
            "capacity-row": say("The table, and a steady demand"),
            "levels-loss-of-load": say("A demand that varies"),
        },
        after={"levels-shortage": [chart]},
    )


_AROUND = {
    "paths-and-cuts": _paths_and_cuts,
    "decomposition": _decomposition,
    "multi-state": _multi_state,
    "repair-risk": _repair_risk,
    "standby": _standby,
    "capacity": _capacity,
}
