"""The working of a steady state: balance the flows, solve in terms of one state, and normalise."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx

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
from relkit.working.formula import Formula, equation
from relkit.working.table import Table
from relkit.working.terms import Term, gathered, named, term, total
from relkit.working.values import Value

Weights = dict[Hashable, Any]


def solved(
    states: Sequence[Hashable], rates: Rates, shares: Mapping[Any, Value], letter: str = "pi"
) -> list[Step]:
    """For states that all reach each other. The `shares` are quoted only if they are too many."""
    rates = {(u, v): rate for (u, v), rate in rates.items() if u in states}
    graph, pi = nx.DiGraph(list(rates)), {state: unknown(letter, state) for state in states}
    balances = [
        equation(
            gathered(plain(rates[state, v]) for v in graph[state]) * pi[state],
            total(term(plain(rates[u, state])) * pi[u] for u in graph.pred[state]),
        )
        for state in states[:MOST_LINES]
    ]
    text = say("In the long run each state is left as often as it is entered.")
    steps = [Step(first_few(text, len(states)), *balances)]
    if row := _row(states, graph):
        numbers = Arithmetic(rates.values())
        more, weights = _along(row, rates, pi, numbers)
    elif is_for_hand(len(states), rates):
        numbers = Arithmetic(rates.values())
        more, weights = _substituted(states, rates, pi, numbers)
    else:
        text = say(
            "One of the equations follows from the rest. In its place, the shares sum to 1. "
            "Substitution among {count:,} states is too long to write out, so here is its result.",
            count=len(states),
        )
        rows = [(title(state), shares[state]) for state in states]
        return [*steps, Step(text, Table([say("State"), say("Probability")], rows))]
    return steps + more + _normalised(weights, pi, numbers)


def _row(states: Sequence[Hashable], graph: nx.DiGraph) -> list[Hashable]:
    """The states in order, if each moves only to its neighbours in a row."""
    either_way = graph.to_undirected()
    if not nx.is_tree(either_way) or any(count > 2 for _, count in either_way.degree):
        return []
    end = next(state for state in states if either_way.degree[state] == 1)
    return list(nx.dfs_preorder_nodes(either_way, end))


def _along(
    row: list[Hashable], rates: Rates, pi: dict[Any, Term], numbers: Arithmetic
) -> tuple[list[Step], Weights]:
    """The product form of a birth–death chain."""
    weights, flows, products = {row[0]: numbers.one}, list[Formula](), list[Formula]()
    for u, v in pairwise(row):
        onward, back = rates[u, v], rates[v, u]
        weights[v] = weights[u] * numbers.of[onward] / numbers.of[back]
        if len(flows) < MOST_LINES:
            flows.append(equation(term(plain(onward)) * pi[u], term(plain(back)) * pi[v]))
            ratio = term(plain(onward)) if back == 1 else term(onward) / back
            products.append(equation(pi[v], ratio * pi[u], numbers.term(weights[v]) * pi[row[0]]))
    if len(row) == 2:
        return [Step(say("The two equations say the same. Solve one of them."), *products)], weights
    why = say(
        "The states form a row: this is a birth–death chain. Add the equations up from one end, "
        "and what is left says that the flows between each two neighbours balance."
    )
    how = say("So each share is the one before it, times the ratio of the two rates between them.")
    count = len(row) - 1
    return [Step(first_few(why, count), *flows), Step(first_few(how, count), *products)], weights


def _substituted(
    states: Sequence[Hashable], rates: Rates, pi: dict[Any, Term], numbers: Arithmetic
) -> tuple[list[Step], Weights]:
    steps, first, show = list[Step](), states[0], numbers.term
    removed = list(removals(states, numbers.moves(states, rates), numbers))
    for state, into, onto, leaving, left in removed:
        alone = equation(pi[state], total(show(x / leaving) * pi[u] for u, x in into.items()))
        changed = [
            equation(
                show(numbers.total(left[v].values())) * pi[v],
                total(show(row[v]) * pi[u] for u, row in left.items() if v in row),
            )
            for v in states[1:]
            if v in onto
        ]
        text = say("Solve the equation of state “{state}” for its own unknown.", state=title(state))
        if changed:
            text += " " + say("Put that into the equations that are left, and gather like terms.")
        if not steps:
            spare = say("The first equation follows from the rest, so leave it out.")
            text = f"{spare} {text}"
        steps.append(Step(text, alone, *changed))

    weights, back = {first: numbers.one}, []
    for state, into, _, leaving, _ in reversed(removed):
        weights[state] = numbers.total(weights[u] * x for u, x in into.items()) / leaving
        parts = total(show(x / leaving) * show(weights[u]) for u, x in into.items())
        back.append(equation(pi[state], parts * pi[first], show(weights[state]) * pi[first]))
    text = say("Work back, to write every unknown as a multiple of the first.")
    return [*steps, Step(text, *back)], weights


def _normalised(weights: Weights, pi: dict[Any, Term], numbers: Arithmetic) -> list[Step]:
    whole, first = numbers.total(weights.values()), pi[next(iter(weights))]
    parts = [numbers.term(weight) for weight in weights.values()]
    shares = [numbers.term(weight / whole) for weight in weights.values()]
    written = [total(parts)] if len(parts) <= MOST_LINES else []
    rows = list(zip((pi[state] for state in weights), parts, shares, strict=True))
    return [
        Step(
            say("The shares sum to 1. So add the multiples up: the first share is 1 over the sum."),
            equation("Z", *written, numbers.term(whole)),
            equation(first, term(1) / named("Z"), shares[0]),
        ),
        Step(
            say("Each share is its multiple, divided by that sum."),
            Table([say("Unknown"), say("Multiple"), say("Probability")], rows),
        ),
    ]
