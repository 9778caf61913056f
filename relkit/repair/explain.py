"""The working of the paper's table 1: the matrices, the states, and the risk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from relkit.engine.diagram import Array
from relkit.errors import limits
from relkit.messages import say, say_count
from relkit.repair import risk
from relkit.repair.outcomes import GOOD, State, outcomes
from relkit.repair.wiring import Wiring
from relkit.structure.data import like
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import cite
from relkit.working.table import Table
from relkit.working.terms import Term, complement, named, product, term, total, written
from relkit.working.text import braces, superscript
from relkit.working.values import Value, add, if_number, if_simpler, is_symbolic, tidy


@dataclass(frozen=True, repr=False)
class Matrix(Table):
    """A table labelled by elements. `numpy.array` of it has plain zeros and ones, X being 1."""

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.array([[int(cell != 0) for cell in row[1:]] for row in self.rows], dtype)


def matrix(title: str, names: Sequence[str], ones: Array, diagonal: str = "") -> Matrix:
    rows = [[f"{name} →", *row] for name, row in zip(names, ones.astype(int).tolist(), strict=True)]
    if diagonal:
        for i, row in enumerate(rows):
            row[i + 1] = diagonal
    return Matrix([title, *names], rows)


def transitions(wiring: Wiring) -> Array:
    ones = wiring.blank_matrix()
    for i, inputs in enumerate(wiring.inputs):
        ones[inputs, i] = True
    return ones


def reachability(wiring: Wiring) -> Derivation:
    names = wiring.names
    limits.check(
        "boxes",
        len(names),
        say("The matrices are too big to show"),
        say("Use reachability_matrix()."),
    )
    direct = transitions(wiring)
    steps = [
        Step(
            say(
                "P has a 1 where the row's element feeds the column's. In this order of the "
                "elements every connection runs forwards."
            ),
            matrix("P", names, direct),
        )
    ]
    reached = np.eye(len(names), dtype=bool) | direct
    power = direct
    for length in count(2):
        power = power.astype(float) @ direct > 0
        title = f"P{superscript(length)}"
        if not power.any():
            break
        text = say(
            "{power} has a 1 where a route of exactly {length} connections leads.",
            power=title,
            length=length,
        )
        steps.append(Step(text, matrix(title, names, power)))
        reached |= power
    result = matrix("D", names, reached, "X")
    steps.append(
        Step(
            say(
                "{power} is all zeros, so stop. Add the powers, with OR for addition{source}, "
                "and write X for the ones on the diagonal.",
                source=cite("Szczepański", 1),
                power=title,
            ),
            equation("D", total(named("P") ** i for i in range(length))),
            result,
        )
    )
    return Derivation(say("The reachability matrix"), tuple(steps), result)


def _listed(wiring: Wiring, q: Mapping[str, Value]) -> list[tuple[State, list[str], Term]]:
    """Each failure state, its pattern, and its probability as read off that pattern."""
    found = outcomes(wiring, q, limit="worked_sets")
    rows = []
    factor = {"X": q, "0": {name: complement(value) for name, value in q.items()}}
    for state, outputs in zip(found.states[1:], found.outputs[1:], strict=True):
        marks = {
            name: "X" if name in state.failed else "0" if output == GOOD else "1"
            for name, output in zip(wiring.names, outputs, strict=True)
        }
        chance = product(factor[mark][name] for name, mark in marks.items() if mark != "1")
        rows.append((state, list(marks.values()), chance))
    return rows


def states(wiring: Wiring, q: Mapping[str, Value]) -> Derivation:
    listed = _listed(wiring, q)
    rows = [[braces(state.failed), *marks, _cell(chance)] for state, marks, chance in listed]
    whole = total(_cell(chance) for *_, chance in listed)
    none = product(map(complement, q.values()))
    count_of_states = say_count(
        "The plant has {count:,} distinguishable failure state.",
        "The plant has {count:,} distinguishable failure states.",
        len(rows),
    )
    key = say("X (failed) gives a factor q, 0 (good) gives p = 1 − q, and 1 (hidden) gives none.")
    steps = (
        Step(
            f"{count_of_states} {key}",
            Table([say("Failed"), *wiring.names, say("Probability")], rows),
        ),
        Step(
            say("Check: together they are the chance that anything at all has failed."),
            equation(written(r"\sum r", "Σ r"), whole, 1 - none, *if_number(whole.value)),
        ),
    )
    value = {state.failed: like(tidy(chance.value), q) for state, _, chance in listed}
    return Derivation(say("Distinguishable failure states"), steps, value)


def call_out(q: Mapping[str, Value]) -> Derivation:
    value = risk.call_out(q)
    worked = 1 - product(1 - term(each) for each in q.values())
    step = Step(
        say("There is no call only if every element works."),
        equation(
            "P", written(r"1 - \prod_i (1 - q_i)", "1 − Π(1 − q_i)"), worked, *if_simpler(value)
        ),
    )
    return Derivation(say("The probability of a call-out"), (step,), value)


def entropy(wiring: Wiring, q: Mapping[str, Value]) -> Derivation:
    limits.check("boxes", len(q), say("The working is too long to show"), say("Use entropy()."))
    value, steps = risk.entropy(wiring, q), []
    if len(q) <= 40 and wiring.count_states() <= 200:
        chances = [(say("no failure"), product(1 - term(each) for each in q.values()))]
        chances += [(braces(state.failed), chance) for state, _, chance in _listed(wiring, q)]
        rows = [[name, r, _cell(r), _decimal(risk.bits(r.value))] for name, r in chances]
        rule = written(r"-\sum r \log_2 r", "−Σ r·log2(r)")
        steps.append(
            Step(
                say("Add −r·log2(r) over the outcomes."),
                Table([say("Outcome"), say("Product"), "r", say("Bits")], rows),
                equation("H", rule, total(row[3] for row in rows), *if_number(_decimal(value))),
            )
        )
    seen = risk.in_view(wiring, q)
    own = {name: _decimal(risk.own_bits(q[name])) for name in seen}
    single = written(r"-q \log_2 q - p \log_2 p", "−q·log2(q) − p·log2(p)")
    shares = total(product([seen[name], own[name]]) for name in seen)
    steps.append(
        Step(
            say(
                "A sum over the elements needs no list of outcomes. Each adds its own entropy when "
                "all upstream of it work, and nothing when it is hidden."
            ),
            Table(
                [say("Element"), "q", single, say("All upstream work")],
                [[name, q[name], own[name], seen[name]] for name in seen],
            ),
            equation("H", shares, *if_number(_decimal(value))),
        )
    )
    return Derivation(say("The entropy"), tuple(steps), value)


def _decimal(value: Value) -> Value:
    """A sum of exact logarithms tells a reader nothing."""
    return float(value) if getattr(value, "is_number", False) else value


def _cell(worked: Term) -> Value:
    """Numbers are shown multiplied out, and symbols as they were written."""
    return worked if is_symbolic(worked.value) else worked.value


def risk_and_worth(
    wiring: Wiring, q: dict[str, Value], cost: dict[str, Value], downtime: dict[str, Value]
) -> Derivation:
    limits.check(
        "boxes", len(q), say("The working is too long to show"), say("risk_shares() has each term.")
    )
    names = wiring.names
    steps = []
    if len(names) <= 40 and wiring.count_states() <= 200:
        terms = []
        for state, _, chance in _listed(wiring, q):
            repairs = total(cost[name] for name in names if name in state.failed)
            terms.append(product([_cell(chance), _cell(repairs)]))
        text = say("The risk is each state's probability times the cost of its repairs, summed.")
        long = total(terms)
        steps.append(Step(text, equation("R", long, *if_number(long.value))))

    above = {
        name: [names[j] for j in np.flatnonzero(row)]
        for name, row in zip(names, wiring.upstream, strict=True)
    }
    # The factors of the chance that an element is found failed.
    found = {
        name: [term(q[name]), *(complement(q[other]) for other in above[name])] for name in names
    }
    parts = {name: product([*found[name], cost[name]]) for name in names}
    value = like(tidy(add(part.value for part in parts.values())), q)
    rows = [
        [name, braces(above[name]), _cell(product(found[name])), _cell(parts[name])]
        for name in names
    ]
    steps += [
        Step(
            say(
                "Collect the terms of each element's cost. It is paid when the element has failed "
                "and all upstream of it work. The rest may be in any state, so their factors sum "
                "to 1."
            ),
            Table([say("Element"), say("Upstream"), say("Found failed"), say("Share of R")], rows),
        ),
        Step(
            say("That leaves one term for each element{source}.", source=cite("Szczepański", 2)),
            equation("R", total(map(_cell, parts.values())), *if_number(value)),
        ),
    ]
    if downtime:
        saved = total(product([*found[name], term(downtime[name]) - cost[name]]) for name in names)
        text = say(
            "Each repair spares the downtime cost l at the price k. That is the worth{source}.",
            source=cite("Szczepański", 3),
        )
        steps.append(Step(text, equation("W", saved, *if_number(saved.value))))
    return Derivation(say("Repair risk"), tuple(steps), value)


def disturbance(
    wiring: Wiring, q: dict[str, Value], cost: dict[str, Value], factors: dict[str, Value]
) -> Derivation:
    after = q | {name: 1 - (1 - q[name]) ** factor for name, factor in factors.items()}
    old, new = risk.shares(wiring, q, cost), risk.shares(wiring, after, cost)
    rows = [
        [name, factors.get(name, 1), q[name], after[name], old[name], new[name]]
        for name in wiring.names
    ]
    header = [
        say("Element"),
        say("Factor"),
        say("q before"),
        say("q after"),
        say("Share before"),
        say("Share after"),
    ]
    value = tidy(add(new.values()))
    steps = (
        Step(
            say(
                "Since p = exp(−λt), multiplying a failure rate by a factor raises p to that power."
            ),
            Table(header, rows),
        ),
        Step(
            say(
                "Add up the shares{source}. The more often an element fails, the more often "
                "it hides those downstream of it.",
                source=cite("Szczepański", 2),
            ),
            equation(say("R_before"), tidy(add(old.values()))),
            equation(say("R_after"), value),
        ),
    )
    return Derivation(say("The effect of a disturbance"), steps, value)
