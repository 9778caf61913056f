"""Repair as a process: how often the system fails and for how long."""

from collections.abc import Mapping
from math import exp, fsum
from typing import Any

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Follows, Problem, Question, concluding, has
from relkit.course.exercises.questions.crews import (
    OWN_CREWS,
    RATES,
    graph_hints,
    rates,
    shared_times,
    unrepaired,
)
from relkit.course.exercises.questions.elements import letters, must_wait, shares, times
from relkit.course.exercises.reading.units import per
from relkit.messages import phrase, say
from relkit.methods.mean_times import MeanTimes, mean_times
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import symbol
from relkit.working.terms import named, term, total

_FREQUENCY = phrase(
    "Find the system's availability {K}, and w, its number of failures per unit of time."
)
_CYCLE = phrase("That is the mean time from one failure to the next, up and down together.")


def element_availability(problem: Problem) -> Question:
    name, asks = _one_element(problem)
    (fail, mend), k = (each[name] for each in rates(problem)), shares(problem)[name]
    time = problem.data["time"]
    fade = exp(-(fail + mend) * time)
    value = k + (1 - k) * fade
    mistakes = [
        Mistake("steady-state", say("That is the long run, which it has not yet reached."), k),
        Mistake("no-repair", say("That is its reliability, with no repair."), exp(-fail * time)),
        Mistake("complement", say("That is the probability that it is down."), 1 - value),
        Mistake("started-down", say("That is for an element that starts down."), k * (1 - fade)),
        Mistake(
            "one-rate",
            say("The start is forgotten at the rate λ + μ."),
            k + (1 - k) * exp(-mend * time),
        ),
    ]

    def solve() -> Derivation:
        rate, left = (
            term(fail) + mend,
            named("exp", fade, of=total([(term(fail) + mend) * time], [-1])),
        )
        worked = term(k) + (1 - term(k)) * left
        return concluding(
            say("An element's availability over time"),
            worked.value,
            Step(say(RATES, **letters()), equation("lambda", fail), equation("mu", mend)),
            Step(
                say("In the long run it is up for this share."),
                equation(symbol("availability"), term(mend) / rate, k),
            ),
            Step(
                say("It starts at 1, and the gap to {K} fades at the rate λ + μ.", **letters()),
                equation(named(symbol("availability"), of=time), worked, worked.value),
            ),
        )

    return Question(
        asks,
        [
            say(RATES, **letters()),
            say(
                "It goes from 1 to {K} = μ/(λ + μ), and the gap fades as exp(−(λ + μ)t).",
                **letters(),
            ),
        ],
        Number(value, mistakes, symbols={"λ": fail, "μ": mend, "t": time}),
        solve,
    )


def _one_element(problem: Problem) -> tuple[str, str]:
    """The element that is asked about, and the question."""
    name = problem.system.elements[0]
    asks = say(
        "One element is up at time 0. Find the probability that it is up at the given time t."
    )
    if any(isinstance(problem.data[key], Mapping) for key in ("up_time", "down_time")):
        name = problem.data.get("pivot", name)
        asks = (
            say(
                "Your marked element is up at time 0. Find the probability that it is up at the "
                "given time t."
            )
            if "pivot" in problem.data
            else say(
                "The element that comes first by name is up at time 0. Find the probability that it"
                " is up at the given time t."
            )
        )
    if has(problem, "crews"):
        asks += " " + say("Here it has a crew to itself.")
    return name, asks


def frequency(problem: Problem) -> Question:
    means, k, (fail, _) = _means(problem), shares(problem), rates(problem)
    value = means.frequency
    mistakes = [
        Mistake(
            "per-up-time", say("That is per unit of up time, not of all time."), 1 / means.up_time
        )
    ]
    if must_wait(problem):
        mistakes.append(Mistake("own-crews", say(OWN_CREWS), _independent(problem).frequency))
        hints = [
            *graph_hints(),
            say("Add up the flows from the working states to the failed ones."),
        ]
    else:
        mistakes += [
            Mistake(
                "k-forgotten",
                say("An element can fail only while it is up."),
                _always_up(problem, value),
            ),
            Mistake(
                "every-failure",
                say("Only a critical element's failure counts."),
                sum(k[x] * fail[x] for x in k),
            ),
        ]
        hints = [
            say("The system fails when an element fails while it is critical."),
            say(
                "For each element, multiply the probability that it is critical by {K}/{Tp}. "
                "Add these up.",
                **letters(),
            ),
        ]
    return Question(
        say(
            "Find w, the system's mean number of failures per unit of time in the long run, with "
            "the given number of crews."
        )
        if has(problem, "crews")
        else say(
            "Find w, the system's mean number of failures per unit of time in the long run, when "
            "each element is repaired independently."
        ),
        hints,
        Number(value, mistakes, unit=per(problem.unit), bulk=fsum(fail.values())),
        lambda: concluding(say("The frequency of failures"), value, *means.steps[:-1]),
    )


def up_time(problem: Problem) -> Question:
    means = _means(problem)
    mistakes = [
        Mistake("whole-cycle", say(_CYCLE), 1 / means.frequency),
        Mistake("other-time", say("That is the mean down time."), means.down_time),
        Mistake("no-repair", say("That is the mean life with no repair."), unrepaired(problem)),
    ]
    if must_wait(problem):
        mistakes.append(Mistake("own-crews", say(OWN_CREWS), _independent(problem).up_time))
    return Question(
        say("Find the system's mean up time, with the given number of crews.")
        if has(problem, "crews")
        else say("Find the system's mean up time, when each element is repaired independently."),
        [
            *_first_hints(problem),
            say("Each failure ends one up period, so take {K}/w.", **letters()),
        ],
        Number(means.up_time, mistakes, unit=problem.unit, bulk=10 * means.up_time),
        lambda: concluding(say("The mean up time"), means.up_time, means),
        [_from_own_frequency(means, up=True)],
    )


def down_time(problem: Problem) -> Question:
    means, own = _means(problem), times(problem)[1][problem.system.elements[0]]
    mistakes = [
        Mistake("whole-cycle", say(_CYCLE), 1 / means.frequency),
        Mistake("other-time", say("That is the mean up time."), means.up_time),
        Mistake("one-element", say("That is one element's down time."), own),
    ]
    if must_wait(problem):
        mistakes.append(Mistake("own-crews", say(OWN_CREWS), _independent(problem).down_time))
    return Question(
        say("Find the system's mean down time, with the given number of crews.")
        if has(problem, "crews")
        else say("Find the system's mean down time, when each element is repaired independently."),
        [
            *_first_hints(problem),
            say("Each failure starts one down period, so take (1 − {K})/w.", **letters()),
        ],
        Number(means.down_time, mistakes, unit=problem.unit, bulk=3 / means.frequency),
        lambda: concluding(say("The mean down time"), means.down_time, means),
        [_from_own_frequency(means, up=False)],
    )


def _first_hints(problem: Problem) -> list[str]:
    return [say(_FREQUENCY, **letters()), *(graph_hints() if must_wait(problem) else [])]


def _means(problem: Problem) -> MeanTimes:
    if must_wait(problem):
        return shared_times(problem, problem.data["crews"])
    return _independent(problem)


def _independent(problem: Problem) -> MeanTimes:
    return mean_times(problem.system, *times(problem))


def _always_up(problem: Problem, frequency: float) -> float:
    """The frequency, if an element could fail even while it is down."""
    k, (fail, _), works = shares(problem), rates(problem), problem.system.reliability
    if len(set(k.values())) == 1:
        return frequency / min(k.values())
    return sum((works(k | {x: 1.0}) - works(k | {x: 0.0})) * fail[x] for x in k)


def _from_own_frequency(means: MeanTimes, up: bool) -> Follows:
    def rule(own: Any) -> float:
        k, w = own.get("availability", means.value), own.get("frequency", means.frequency)
        return float((k if up else 1 - k) / w) if w else 0.0

    return Follows(("availability", "frequency"), rule)
