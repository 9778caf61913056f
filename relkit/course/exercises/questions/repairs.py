"""Repair as a process: how often the system fails and for how long, and one crew for all."""

from math import comb, exp
from typing import Any

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Follows, Problem, Question, concluding
from relkit.course.exercises.questions.availability import element_k
from relkit.course.exercises.questions.reliability import area
from relkit.course.exercises.reading.units import per
from relkit.errors import RelkitError
from relkit.messages import phrase, say, say_count
from relkit.methods.mean_times import MeanTimes, mean_times
from relkit.processes.repairable import RepairProcess, repair_process
from relkit.processes.states import rates_from, title
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import picture_of
from relkit.working.table import Table
from relkit.working.terms import named, term, total

_MOST_ELEMENTS = 4  # in a graph with a state for each set of failures
_RATES = phrase("An element fails at the rate λ = 1/Tp, and is repaired at the rate μ = 1/Tn.")
_GRAPH = phrase(
    "Draw the state graph. In a k-of-n system, a state is just the number of failed elements."
)
_FREQUENCY = phrase(
    "Find the system's availability K, and w, its number of failures per unit of time."
)
_CYCLE = phrase("That is the mean time from one failure to the next, up and down together.")


def element_availability(problem: Problem) -> Question:
    (fail, mend), k, time = _rates(problem), element_k(problem), problem.data["time"]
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
            Step(say(_RATES), equation("lambda", fail), equation("mu", mend)),
            Step(
                say("In the long run it is up for this share."), equation("K", term(mend) / rate, k)
            ),
            Step(
                say("It starts at 1, and the gap to K fades at the rate λ + μ."),
                equation(named("K", of=time), worked, worked.value),
            ),
        )

    return Question(
        say("One element is up at time 0. Find the probability that it is up at the given time t."),
        [say(_RATES), say("It goes from 1 to K = μ/(λ + μ), and the gap fades as exp(−(λ + μ)t).")],
        Number(value, mistakes, symbols={"λ": fail, "μ": mend, "t": time}),
        solve,
    )


def frequency(problem: Problem) -> Question:
    times, k, (fail, _) = _times(problem), element_k(problem), _rates(problem)
    value, n = times.frequency, len(problem.system.elements)
    mistakes = [
        Mistake(
            "per-up-time", say("That is per unit of up time, not of all time."), 1 / times.up_time
        ),
        Mistake("k-forgotten", say("An element can fail only while it is up."), value / k),
        Mistake("every-failure", say("Only a critical element's failure counts."), n * k * fail),
    ]
    return Question(
        say(
            "Find w, the system's mean number of failures per unit of time in the long run, when "
            "each element is repaired independently."
        ),
        [
            say("The system fails when an element fails while it is critical."),
            say(
                "For each element, multiply the probability that it is critical by K/Tp. Add "
                "these up."
            ),
        ],
        Number(value, mistakes, unit=per(problem.unit), bulk=n * fail),
        lambda: concluding(say("The frequency of failures"), value, *times.steps[:2]),
    )


def up_time(problem: Problem) -> Question:
    times = _times(problem)
    mistakes = [
        Mistake("whole-cycle", say(_CYCLE), 1 / times.frequency),
        Mistake("other-time", say("That is the mean down time."), times.down_time),
        Mistake("no-repair", say("That is the mean life with no repair."), _unrepaired(problem)),
    ]
    return Question(
        say("Find the system's mean up time, when each element is repaired independently."),
        [say(_FREQUENCY), say("Each failure ends one up period, so take K/w.")],
        Number(times.up_time, mistakes, unit=problem.unit, bulk=10 * times.up_time),
        lambda: concluding(say("The mean up time"), times.up_time, times),
        [_from_own_frequency(times, up=True)],
    )


def down_time(problem: Problem) -> Question:
    times = _times(problem)
    mistakes = [
        Mistake("whole-cycle", say(_CYCLE), 1 / times.frequency),
        Mistake("other-time", say("That is the mean up time."), times.up_time),
        Mistake("one-element", say("That is one element's down time."), problem.data["down_time"]),
    ]
    return Question(
        say("Find the system's mean down time, when each element is repaired independently."),
        [say(_FREQUENCY), say("Each failure starts one down period, so take (1 − K)/w.")],
        Number(times.down_time, mistakes, unit=problem.unit, bulk=3 / times.frequency),
        lambda: concluding(say("The mean down time"), times.down_time, times),
        [_from_own_frequency(times, up=False)],
    )


def one_crew(problem: Problem) -> Question:
    process, k = _process(problem, crews=1), element_k(problem)
    value = float(process.availability())
    mistakes = [
        Mistake("own-crews", say("That is with a crew for each element."), _times(problem).value),
        Mistake("complement", say("That is the unavailability."), 1 - value),
        Mistake("one-element", say("That is one element's K."), k),
    ]

    def solve() -> Derivation:
        up = total(x for s, x in process.steady_state().items() if s not in process.down_states)
        last = Step(say("Add the states in which the system works."), equation("K", up, up.value))
        return concluding(say("K with one crew"), up.value, process.explain_steady_state(), last)

    return Question(
        say(
            "Find the system's availability K when one crew repairs one element at a time, always "
            "the failed one that comes first by name. The others keep running in an outage."
        ),
        [
            say(_RATES),
            say(_GRAPH),
            say("In the steady state, each state's outflow equals its inflow."),
        ],
        Number(value, mistakes, bulk=3),
        solve,
    )


def first_outage(problem: Problem) -> Question:
    process = _process(problem, crews=1)
    down, start = list(process.down_states), process.states[0]
    value = float(process.mean_time_to(down, start))
    own_crews = _process(problem, crews=len(problem.system.elements)).mean_time_to(down, start)
    mistakes = [
        Mistake("no-repair", say("That is the mean life with no repair."), _unrepaired(problem)),
        Mistake("up-time", say("That is the mean up time. Start with all up."), process.up_time()),
        Mistake(
            "first-failure",
            say("That is the time to the first failure of an element."),
            problem.data["up_time"] / len(problem.system.elements),
        ),
        Mistake("own-crews", say("That is with a crew for each element."), own_crews),
    ]

    def solve() -> Derivation:
        means = {s: process.mean_time_to(down, s) for s in process.states if s not in down}
        m = {state: named("m", of=title(state)) for state in means}
        equations = []
        for state in means:
            leaving = rates_from(process, state)
            onward = total([1, *(term(rate) * m[v] for v, rate in leaving.items() if v in m)])
            equations.append(equation(m[state], onward / sum(leaving.values())))
        return concluding(
            say("The mean time to the first outage"),
            value,
            Step(say(_RATES), picture_of(process)),
            Step(
                say(
                    "From a working state, the mean time m to an outage is the mean stay there, "
                    "plus the m of the state that comes next. A failed state has m = 0."
                ),
                *equations,
            ),
            Step(
                say("Solve these, and start with every element up."),
                Table([say("State"), "m"], [[title(state), x] for state, x in means.items()]),
                equation(m[start], value),
            ),
        )

    return Question(
        say(
            "Every element is up at first, and one crew repairs one at a time, always the failed "
            "one that comes first by name. Find the mean time to the system's first outage."
        ),
        [
            say(_RATES),
            say(_GRAPH),
            say(
                "For each working state, m = (1 + Σ rate·m of the next state)/Σ rate. A failed "
                "state has m = 0."
            ),
        ],
        Number(value, mistakes, unit=problem.unit, bulk=value**2 / _unrepaired(problem) * 3),
        solve,
    )


def _rates(problem: Problem) -> tuple[float, float]:
    return 1 / problem.data["up_time"], 1 / problem.data["down_time"]


def _times(problem: Problem) -> MeanTimes:
    return mean_times(problem.system, float(problem.data["up_time"]), problem.data["down_time"])


def _unrepaired(problem: Problem) -> float:
    rates = dict.fromkeys(problem.system.elements, _rates(problem)[0])
    return float(area(rates).of(problem.system))


def _from_own_frequency(times: MeanTimes, up: bool) -> Follows:
    def rule(own: Any) -> float:
        k, w = own.get("availability", times.value), own.get("frequency", times.frequency)
        return float((k if up else 1 - k) / w) if w else 0.0

    return Follows(("availability", "frequency"), rule)


def _process(problem: Problem, crews: int) -> RepairProcess:
    """The state graph, which starts with all up. A k-of-n system's states are only counts."""
    system, (fail, mend), n = problem.system, _rates(problem), len(problem.system.elements)
    cuts = system.minimal_cuts()
    size = len(cuts[0])
    if len(cuts[-1]) > size or len(cuts) < comb(n, size):
        if n > _MOST_ELEMENTS:
            raise RelkitError(
                say(
                    "A state graph is too large to solve by hand for over {most} "
                    "elements, unless the system is k of n.",
                    most=_MOST_ELEMENTS,
                )
            )
        return repair_process(system, fail, mend, crews)
    states: list[Any] = [say_count("{count} down", "{count} down", j) for j in range(n + 1)]
    rates = {(states[j], states[j + 1]): (n - j) * fail for j in range(n)}
    rates |= {(states[j], states[j - 1]): min(j, crews) * mend for j in range(1, n + 1)}
    process = RepairProcess(rates)
    process.down_states = tuple(states[size:])
    return process
