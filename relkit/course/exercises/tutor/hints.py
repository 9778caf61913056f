"""The next step on the route that this student has taken."""

from itertools import combinations
from math import prod
from typing import Any

import numpy as np

from relkit.course.exercises.tutor.rounding import agreeing
from relkit.course.exercises.tutor.sides import Known, Page
from relkit.course.exercises.tutor.states import Case, States
from relkit.messages import phrase, say
from relkit.methods.merging import Blocks
from relkit.structure import shapes
from relkit.structure.system import System, inside
from relkit.working.text import braces, by_name

_MOST_SETS = 8  # nobody sums over a longer list by hand
_PUT_IN = phrase("Now put in the values that you have found, and your data, and work it out.")


def next_step(page: Page) -> str:
    subject = page.vocabulary.subject
    if not (subject.states and subject.is_strict):
        if page.results:
            opening = say("Each step holds, but the last is not the answer yet.")
            return " ".join([opening, *(_next_stage(page) or subject.hints[-1:])])
        return subject.hints[0] if subject.hints else ""
    route = _Route(page, subject.states)
    return (
        route.from_the_whole()
        or route.by_cases()
        or route.by_states()
        or route.by_sets()
        or route.by_gates()
        or route.by_blocks()
    )


def _next_stage(page: Page) -> list[str]:
    """The first of a lecturer's steps that no line has reached or passed, under whatever name."""
    subject, covered = page.vocabulary.subject, set[int]()
    for value, _, covers in subject.stages:
        wanted = subject.only_first(value)
        if any(agreeing(x.true.at, wanted, x.true.tight, subject.spans) for x in page.results):
            covered |= covers
    left = [hint for i, (_, hint, _) in enumerate(subject.stages) if i not in covered]
    return (left or [say(_PUT_IN)])[:1] if subject.stages else []


class _Route:
    def __init__(self, page: Page, states: States) -> None:
        self.page, self.subject, self.states = page, page.vocabulary.subject, states
        # To say that K is K, or to give it by a case that is still unknown, is no progress.
        self.done = [each for each in page.results if each.is_worked_out and not each.slip]
        self.quantities = [each.quantity for each in self.done if each.quantity]

    def has(self, value: Any, among: list[Known] | None = None) -> bool:
        """Whether some line gives this value or 1 minus it, under whatever name."""
        return any(
            agreeing(each.true.at, wanted, each.true.tight, self.subject.spans)
            for each in (self.done if among is None else among)
            for wanted in (value, 1 - value)
        )

    def from_the_whole(self) -> str:
        whole = [x for x in self.quantities if x.kind == "system" and not x.case.pivots]
        if not whole:
            return self.subject.hints[0] if self.subject.is_beyond and not self.done else ""
        if self.subject.is_beyond:
            return self.subject.hints[-1]
        if all(each.is_failure for each in whole) and not self.states.is_fault_tree:
            return say("That is the unreliability. Take it from 1.")
        return say(_PUT_IN)

    def by_cases(self) -> str:
        found = {x.case for x in self.quantities if x.kind == "system"}
        begun = {x.quantity.case for x in self.page.results if x.quantity} | self.page.cases
        weights = [x.event for x in self.quantities if x.event and x.event.is_stated]
        begun |= {event.case for event in weights if event.case and found}
        if not (begun := {case for case in begun if case and case.pivots}):
            return ""
        if (missing := self._missing(Case(), found, begun)) is not None:
            return say("Next find the system's reliability with {case}.", case=missing)
        return say("You have all the cases. Multiply each by its probability, and add them up.")

    def _missing(self, case: Case, found: set[Case], begun: set[Case]) -> Case | None:
        if case in found:
            return None
        finer = [each for each in begun if each != case and each.within(case)]
        if not finer:
            return case
        names = sorted({x for each in finer for x in each.pivots} - case.pivots, key=by_name)
        pivot = frozenset([max(names, key=lambda x: sum(x in each.pivots for each in finer))])
        for half in (Case(up=pivot), Case(down=pivot)):
            if (missing := self._missing(case.joined(half), found, begun)) is not None:
                return missing
        return None

    def by_states(self) -> str:
        """Disjoint products, or a table of states."""
        terms = [x.event.table for x in self.quantities if x.event and x.event.is_stated]
        for goal in (self.states.works, ~self.states.works):
            if inner := [table for table in terms if not (table & ~goal).any()]:
                count = np.sum(inner, axis=0)
                if count.max() > 1 and len({each.tobytes() for each in inner}) == len(inner):
                    return say(
                        "Two of your terms can happen together. Make them exclude each other."
                    )
                if not (left := np.flatnonzero(goal & (count == 0))).size:
                    return say("Your terms cover every state that you need. Add them up.")
                down = [x for x in self.states.elements if not self.states.up[x][left[-1]]]
                return say(
                    "Some states are not yet covered, such as the one in which just {names} have "
                    "failed.",
                    names=braces(down),
                )
        return ""

    def by_sets(self) -> str:
        for kind, sets in self.page.listed.items():
            if len(sets) > _MOST_SETS or any(len(x) < len(sets) for x in self.page.listed.values()):
                continue
            p = {x: each if kind == "paths" else 1 - each for x, each in self.subject.p.items()}
            tables = {x.table.tobytes() for x in self.quantities if x.table is not None}
            for order in range(1, len(sets) + 1):
                unions = [frozenset().union(*group) for group in combinations(sets, order)]
                cases = [Case(up=x) if kind == "paths" else Case(down=x) for x in unions]
                is_listed = all(self.states.of(case).tobytes() in tables for case in cases)
                total = sum(prod(p[name] for name in each) for each in unions)
                if not (is_listed or self.has(total, [x for x in self.done if not x.quantity])):
                    return _order(kind, order)
            return say("You have every order. Add and subtract the sums in turn.")
        return ""

    def by_gates(self) -> str:
        if not self.states.is_fault_tree:
            return ""
        parts = list(shapes.walk(inside(self.states.system).shape))
        boxes = [inner for part in parts for inner in shapes.parts_of(part)]
        shared = sorted({x for x in boxes if isinstance(x, str) and boxes.count(x) > 1})
        if shared and not self.done:
            return say(
                "{name} stands under more than one gate. Take it as failed and then as working, or "
                "list the minimal cuts.",
                name=shared[0],
            )
        for name, table in self.states.gates.items():
            if not self.has(self.states.chance(table)):
                return say("Next find the probability of the gate {name}.", name=name)
        return ""

    def by_blocks(self) -> str:
        system = self.states.system
        blocks = Blocks(system)
        made: dict[shapes.Shape, shapes.Shape] = {}
        for merge in blocks.merges:
            made[merge.name] = shapes.vote(merge.need, [made.get(x, x) for x in merge.members])
            is_found = self.has(self.states.chance(self.states.table(made[merge.name])))
            if not is_found and (self.done or not blocks.tangled):
                return say(
                    "Merge what is in series or in parallel. Next is the block {block}.",
                    block=System(made[merge.name]),
                )
        if not blocks.tangled:
            return say(
                "Your last block is the whole system. Write {symbol} = its value.",
                symbol=self.subject.result,
            )
        return say(
            "This system is not made of series and parallel blocks alone. Choose a method: "
            "decompose on an element, or list the minimal paths and use inclusion–exclusion."
        )


def _order(kind: str, order: int) -> str:
    if order == 1:
        if kind == "paths":
            return say("Next find each path's probability, and add them up.")
        return say("Next find the probability that each cut has failed, and add them up.")
    if order == 2:
        return say("Next take the pairs. An element that is in both sets counts once.")
    return say("Next take the groups of {order} sets. A shared element counts once.", order=order)
