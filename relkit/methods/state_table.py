"""The table of states, in full (MPZ) or cut off at a number of failures (MPCz)."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from math import comb
from typing import Any, NamedTuple

import numpy as np

from relkit.errors import RelkitError, limits, whole
from relkit.messages import say, say_as, say_count
from relkit.methods.counting import failure_counts
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.shapes import Gate
from relkit.structure.states import working
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import acronym, symbol
from relkit.working.table import Table
from relkit.working.terms import Term, complement, equal_groups, named, product, term, total
from relkit.working.text import braces, number, superscript
from relkit.working.typeset import R
from relkit.working.values import Value, add, is_symbolic, multiply, tidy

Failed = tuple[int, ...]  # the places of the failed elements
_MOST_WEIGHED = 256  # states whose capacities are added up in the working
_A_COLUMN_EACH = 10


class State(NamedTuple):
    failed: Failed
    works: bool
    chance: Term | Value


@dataclass(frozen=True, repr=False, eq=False)
class StateTable(Derivation):
    error: Value
    table: Table


@waiting("Working")
def state_table(
    system: System,
    p: Any = R,
    max_failures: int | None = None,
    tolerance: float | None = None,
    *,
    working_only: bool = False,
) -> StateTable:
    """Add up the states in which the system works. The truth is within `.error` above `.value`.

    The table stops at `max_failures`, or as soon as the error is within `tolerance`.

    >>> table = rk.state_table(rk.examples.bridge(), 0.9, max_failures=2)
    >>> round(table.value, 5), round(table.error, 5)
    (0.97686, 0.00856)
    """
    names = as_system(system).elements
    p = data.probabilities(p, names)
    most = _most_failures(p, max_failures, tolerance)
    full = most == len(names)
    if not working_only:
        _check(sum(comb(len(names), size) for size in range(min(most, 40) + 1)))
    chance = _chances(p)
    states = [
        State(failed, works, chance(failed))
        for failed, works in _states(system, most, working_only)
    ]
    table = _table(names, states)
    value, outline = _added([state.chance for state in states if state.works])
    value = data.like(tidy(value), p)

    exact = named(symbol("reliability"))
    k = exact if full else named(symbol("reliability"), of=most)
    opening = _opening(len(names), most, len(states), working_only)
    steps = [
        Step(
            say(
                "{opening} A state's probability is a product with one factor for each element, "
                "working or failed.",
                opening=opening,
            ),
            table,
        ),
        *_capacities(system, states),
        Step(
            say("No two states can occur together, so add those in which the system works."),
            equation(k, *outline, value),
        ),
    ]
    if full:
        title = say("Table of states{acronym}", acronym=acronym("MPZ"))
        return StateTable(title, tuple(steps), value, data.like(0, p), table)

    *listed, left_out = failure_counts(p.values(), most)
    error = data.like(left_out, p)
    rest = [1 - total(listed)] if most < 8 and not is_symbolic(error) else []
    steps.append(
        Step(
            say(
                "Take from 1 the probability of each number of failures in the table, whether "
                "the system works or not. The states left out can raise the result by no more "
                "than that.",
            ),
            equation(
                "epsilon", named("P", of=say("more than {most} failed", most=most)), *rest, error
            ),
            equation(k, exact, k + named("epsilon"), relation="≤"),
        )
    )
    title = say("Cut-off table of states{acronym}", acronym=acronym("MPCz"))
    return StateTable(title, tuple(steps), value, error, table)


def _capacities(system: System, states: Sequence[State]) -> list[Step]:
    """For elements with capacities, why each state works or does not."""
    gate, names = inside(system).shape, system.elements
    if not isinstance(gate, Gate) or gate.is_vote or len(states) > _MOST_WEIGHED:
        return []
    if not all(isinstance(part, str) for part in gate.parts):
        return []
    rows = []
    for state in states:
        down = {names[i] for i in state.failed}
        left = total(
            float(w) for x, w in zip(gate.parts, gate.weights, strict=True) if x not in down
        )
        rows.append([braces(down), left, left.value, "✓" * state.works])
    text = say(
        "A state works if the capacities of its working elements reach the demand, {demand}.",
        demand=number(float(gate.need)),
    )
    return [
        Step(text, Table([say("Failed"), say("Capacities"), say("In all"), say("Enough")], rows))
    ]


def _opening(size: int, most: int, rows: int, working_only: bool) -> str:
    share = {"rows": rows, "all": f"2{superscript(size)}"}
    if most == size and working_only:
        return say("List every working state: {rows:,} of {all}.", **share)
    if most == size:
        return say("List every state: {rows:,} of {all}.", **share)
    if working_only:
        return say_count(
            "List every working state with at most {count:,} failure: {rows:,} of {all}.",
            "List every working state with at most {count:,} failures: {rows:,} of {all}.",
            most,
            **share,
        )
    return say_count(
        "List every state with at most {count:,} failure: {rows:,} of {all}.",
        "List every state with at most {count:,} failures: {rows:,} of {all}.",
        most,
        **share,
    )


def _table(names: Sequence[str], states: list[State]) -> Table:
    """A few elements get a column each. Of many, the failed ones are named."""
    few = len(names) <= _A_COLUMN_EACH
    up, down, none = (
        say_as("system", "works"),
        say_as("system", "failed"),
        say_as("elements", "none"),
    )
    rows = []
    for failed, works, chance in states:
        elements: list[Any]
        if few:
            elements = [int(i not in failed) for i in range(len(names))]
        else:
            elements = [", ".join(names[i] for i in failed) or none]
        rows.append([*elements, up if works else down, chance])
    return Table(
        [*(names if few else [say_as("elements", "Failed")]), say("System"), say("Probability")],
        rows,
    )


def _added(chances: list[Term | Value]) -> tuple[Value, list[Term]]:
    """The sum, and its working if that is short. Alike states share one object as their chance."""
    times = Counter(map(id, chances))
    different = {id(chance): chance for chance in chances}
    multiples = [(times[key], chance) for key, chance in different.items()]
    value = add(
        count * (each.value if isinstance(each, Term) else each) for count, each in multiples
    )
    return value, [total(map(product, multiples))] if len(multiples) < 30 else []


def _check(rows: int) -> None:
    limits.check(
        "rows",
        rows,
        say("The table has too many states to list"),
        say(
            "Cut it off sooner with max_failures=, or use system.reliability(), which needs no "
            "table."
        ),
    )


def _most_failures(p: Mapping[str, Value], max_failures: Any, tolerance: Any) -> int:
    if tolerance is None:
        return len(p) if max_failures is None else min(whole("max_failures", max_failures), len(p))
    if max_failures is not None:
        raise RelkitError(say("Give max_failures or tolerance, but not both."))
    allowed = float(data.checked(tolerance, "tolerance", data.PROBABILITY))
    counts = failure_counts(data.numeric(p, say("A tolerance")).values(), min(len(p), 40))
    tails = (sum(counts[most + 1 :]) for most in range(len(counts) - 1))
    return next((most for most, tail in enumerate(tails) if tail <= allowed), len(p))


def _states(system: System, most: int, working_only: bool) -> Iterator[tuple[Failed, bool]]:
    """The states, by how many have failed. More failures never revive a system."""
    names, shape = system.elements, inside(system).shape
    layer: list[Failed] = [()]
    listed = 0
    for size in range(most + 1):
        up = np.ones((len(names), len(layer)), bool)
        for column, failed in enumerate(layer):
            for element in failed:
                up[element, column] = False
        works = working(shape, dict(zip(names, up, strict=True)), len(layer)).tolist()
        kept = dict(zip(layer, works, strict=True))
        if working_only:
            kept = {failed: True for failed in kept if kept[failed]}
        yield from kept.items()
        listed += len(kept)
        # The next to fail comes after those that have, so that no state is listed twice.
        further = {failed: range(max(failed, default=-1) + 1, len(names)) for failed in kept}
        if size == most or not any(further.values()):
            return
        _check(listed + sum(map(len, further.values())))
        layer = [(*failed, element) for failed, more in further.items() for element in more]


def _chances(p: Mapping[str, Value]) -> Callable[[Failed], Term | Value]:
    """A state's probability, worked out once for all states that differ only in equal elements."""
    terms = [term(value) for value in p.values()]
    groups = equal_groups(terms)
    group_of = {group[0].key: i for i, group in enumerate(groups)}
    kinds = [group_of[each.key] for each in terms]
    symbolic = is_symbolic(*p.values())

    @cache
    def chance(failed_kinds: Failed) -> Term | Value:
        down = Counter(failed_kinds)
        factors = [(group[0], len(group) - down[kind]) for kind, group in enumerate(groups)]
        factors += [(complement(groups[kind][0].value), count) for kind, count in down.items()]
        if symbolic and len(groups) <= _A_COLUMN_EACH:
            return product(factor**count for factor, count in factors if count)
        return multiply(
            factor.value if count == 1 else factor.value**count
            for factor, count in factors
            if count
        )

    return lambda failed: chance(tuple(sorted(kinds[i] for i in failed)))
