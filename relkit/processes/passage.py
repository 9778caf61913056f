"""The working of the mean time until some states: one stay, and then the rest of the way."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from relkit.messages import say
from relkit.processes.balance import Rates
from relkit.processes.substitution import (
    MOST_LINES,
    Arithmetic,
    first_few,
    is_for_hand,
    plain,
    removals,
    title,
    unknown,
)
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.terms import Term, gathered, term, total
from relkit.working.values import Value


def solved(
    states: Sequence[Hashable], rates: Rates, stays: Mapping[Any, Value], why: str, time: Value
) -> list[Step]:
    """Solve (Σ rate)·m = stay + Σ rate·m of the next state, for the m of the first state.

    Any state that is not listed is a target. The `time` is quoted only if there are too many.
    """
    m = {state: unknown("m", state) for state in states}
    rates = {(u, v): rate for (u, v), rate in rates.items() if u in m}
    equations = []
    for state in states[:MOST_LINES]:
        onto = {v: plain(rate) for (u, v), rate in rates.items() if u == state}
        onward = [term(rate) * m[v] for v, rate in onto.items() if v in m]
        equations.append(
            equation(gathered(onto.values()) * m[state], total([stays[state], *onward]))
        )
    steps = [Step(first_few(why, len(states)), *equations)]
    # In a row of states, each substitution changes only one equation.
    place = {state: i for i, state in enumerate(states)}
    in_a_row = all(abs(place[u] - place[v]) == 1 for u, v in rates if v in m)
    if is_for_hand(len(states), rates) or (in_a_row and len(states) <= 2 * MOST_LINES):
        return steps + _substituted(states, rates, stays, m)
    text = say(
        "Substitution among {count:,} states is too long to write out, so here is its result.",
        count=len(states),
    )
    return [*steps, Step(text, equation(m[states[0]], time))]


def _substituted(
    states: Sequence[Hashable], rates: Rates, stays: Mapping[Any, Value], m: dict[Any, Term]
) -> list[Step]:
    numbers = Arithmetic([*rates.values(), *(stays[state] for state in states)])
    steps, first, show = [], states[0], numbers.term
    free = {state: numbers.of[stays[state]] for state in states}
    left = numbers.moves(states, rates)

    def right_side(state: Hashable, onto: Mapping[Any, Any], over: Any) -> Term:
        onward = [show(rate / over) * m[v] for v, rate in onto.items() if v in m]
        return total([show(free[state] / over), *onward])

    for removal in removals(states, left, numbers):
        state, into, onto, leaving, left = removal
        shown = [equation(m[state], right_side(state, onto, leaving))]
        for u, rate in into.items():
            free[u] += rate * free[state] / leaving
            gone = show(numbers.total(left[u].values()))
            shown.append(equation(gone * m[u], right_side(u, left[u], numbers.one)))
        text = say("Solve the equation of state “{state}” for its own unknown.", state=title(state))
        text += " " + say("Put that into the equations that are left, and gather like terms.")
        steps.append(Step(text, *shown))

    leaving = numbers.total(left[first].values())
    quotient = [] if leaving == numbers.one else [show(free[first]) / show(leaving)]
    found = equation(m[first], *quotient, numbers.value(free[first] / leaving))
    return [*steps, Step(say("Only the time from the start is unknown now. Solve for it."), found)]
