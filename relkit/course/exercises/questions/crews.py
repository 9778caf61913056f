"""Repair by crews that the elements share, which takes a state graph."""

from math import comb
from typing import Any

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem, Question, concluding, has
from relkit.course.exercises.questions.elements import are_alike, letters, shares, times
from relkit.course.exercises.questions.reliability import area
from relkit.errors import RelkitError
from relkit.messages import phrase, say, say_count
from relkit.methods.mean_times import MeanTimes
from relkit.processes.repairable import RepairProcess, repair_process
from relkit.processes.states import rates_from
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import picture_of
from relkit.working.symbols import symbol
from relkit.working.terms import named, product, total

_MOST_ELEMENTS = 4  # in a graph with a state for each set of failures
RATES = phrase("An element fails at the rate λ = 1/{Tp}, and is repaired at the rate μ = 1/{Tn}.")
_GRAPH = phrase(
    "Draw the state graph. In a k-of-n system of equal elements, a state is just the number of "
    "failed ones."
)
OWN_CREWS = phrase("That is with a crew for each element.")
GIVEN_CREWS = phrase("Find the system's availability {K}, with the given number of crews.")


def one_crew(problem: Problem) -> Question:
    asks = say(
        "Find the system's availability {K} when one crew repairs one element at a time, always the"
        " failed one that comes first by name. The others keep running in an outage.",
        **letters(),
    )
    if has(problem, "crews"):
        asks = say("Find the system's availability {K} if there were only one crew.", **letters())
    return _availability(problem, 1, asks)


def availability(problem: Problem) -> Question:
    return _availability(problem, problem.data["crews"], say(GIVEN_CREWS, **letters()))


def _availability(problem: Problem, crews: int, asks: str) -> Question:
    process, k = _process(problem, crews), shares(problem)
    value = float(process.availability())
    mistakes = [
        Mistake("own-crews", say(OWN_CREWS), problem.system.reliability(k)),
        Mistake("complement", say("That is the unavailability."), 1 - value),
        Mistake(
            "one-element", say("That is one element's {K}.", **letters()), next(iter(k.values()))
        ),
    ]
    if crews > 1:
        mistakes.append(_one_crew_only(_process(problem, 1).availability()))

    def solve() -> Derivation:
        return concluding(say("The availability"), value, *shared_times(problem, crews).steps[:-2])

    return Question(asks, graph_hints(), Number(value, mistakes, bulk=3), solve)


def first_outage(problem: Problem) -> Question:
    crews = problem.data["crews"] if has(problem, "crews") else 1
    process, n = _process(problem, crews), len(problem.system.elements)
    down, start = list(process.down_states), process.states[0]
    value = float(process.mean_time_to(down, start))
    mistakes = [
        Mistake("no-repair", say("That is the mean life with no repair."), unrepaired(problem)),
        Mistake("up-time", say("That is the mean up time. Start with all up."), process.up_time()),
        Mistake(
            "first-failure",
            say("That is the time to the first failure of an element."),
            1 / sum(rates(problem)[0].values()),
        ),
        Mistake("own-crews", say(OWN_CREWS), _process(problem, n).mean_time_to(down, start)),
    ]
    if crews > 1:
        mistakes.append(_one_crew_only(_process(problem, 1).mean_time_to(down, start)))

    def solve() -> Derivation:
        return concluding(
            say("The mean time to the first outage"),
            value,
            Step(say(RATES, **letters()), picture_of(process)),
            Step(say("The goal is any outage, and at the start every element is up.")),
            process.explain_mean_time_to(down, start),
        )

    return Question(
        say(
            "Every element is up at first. Find the mean time to the system's first outage, with "
            "the given number of crews."
        )
        if has(problem, "crews")
        else say(
            "Every element is up at first, and one crew repairs one at a time, always the failed "
            "one that comes first by name. Find the mean time to the system's first outage."
        ),
        [
            *graph_hints()[:2],
            say(
                "For each working state, m = (1 + Σ rate·m of the next state)/Σ rate. A failed "
                "state has m = 0."
            ),
        ],
        Number(value, mistakes, unit=problem.unit, bulk=value**2 / unrepaired(problem) * 3),
        solve,
    )


def shared_times(problem: Problem, crews: int) -> MeanTimes:
    """The last three steps find the availability, the frequency and the mean times."""
    process = _process(problem, crews)
    working = {s: x for s, x in process.steady_state().items() if s not in process.down_states}
    up = total(working.values())
    failing = total(
        product([chance, rate])
        for state, chance in working.items()
        for after, rate in rates_from(process, state).items()
        if after not in working
    )
    k, w = named(symbol("availability")), named("w")
    means = float(process.up_time()), float(process.down_time())
    steps = (
        *process.explain_steady_state().steps,
        Step(say("Add the states in which the system works."), equation(k, up, up.value)),
        Step(
            say(
                "For each arrow from a working state to a failed one, multiply the working "
                "state's probability by the rate. Add these up."
            ),
            equation(w, failing, failing.value),
        ),
        Step(
            say("Divide the shares of time, up and down, by that frequency."),
            equation(named(symbol("up_time"), of="S"), k / w, means[0]),
            equation(named(symbol("down_time"), of="S"), (1 - k) / w, means[1]),
        ),
    )
    return MeanTimes(say("Mean up and down times"), steps, up.value, *means, float(failing.value))


def graph_hints() -> list[str]:
    balance = say("In the steady state, each state's outflow equals its inflow.")
    return [say(RATES, **letters()), say(_GRAPH), balance]


def rates(problem: Problem) -> tuple[dict[str, float], dict[str, float]]:
    """Of failure, and of repair."""
    up, down = times(problem)
    return {x: 1 / up[x] for x in up}, {x: 1 / down[x] for x in down}


def unrepaired(problem: Problem) -> float:
    return float(area(rates(problem)[0]).of(problem.system))


def _one_crew_only(value: Any) -> Mistake:
    return Mistake("one-crew", say("That is with only one crew."), value)


def _process(problem: Problem, crews: int) -> RepairProcess:
    """The state graph, which starts with all up. For k of n equal elements, it only counts them."""
    system, (fail, mend), n = problem.system, rates(problem), len(problem.system.elements)
    cuts, first = system.minimal_cuts(), system.elements[0]
    size = len(cuts[0])
    is_k_of_n = len(cuts[-1]) == size and len(cuts) == comb(n, size)
    if not (is_k_of_n and are_alike(problem, "up_time", "down_time")):
        if n > _MOST_ELEMENTS:
            raise RelkitError(
                say(
                    "A state graph is too large to solve by hand for over {most} "
                    "elements, unless the system is k of n equal ones.",
                    most=_MOST_ELEMENTS,
                )
            )
        return repair_process(system, fail, mend, crews)
    states: list[Any] = [say_count("{count} down", "{count} down", j) for j in range(n + 1)]
    moves = {(states[j], states[j + 1]): (n - j) * fail[first] for j in range(n)}
    moves |= {(states[j], states[j - 1]): min(j, crews) * mend[first] for j in range(1, n + 1)}
    process = RepairProcess(moves)
    process.down_states = tuple(states[size:])
    return process
