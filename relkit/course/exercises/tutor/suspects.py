"""What a line such as "pairs: …" or "R_bcd = …" was probably meant to give.

That is only a guess, so it is never held against the line unless it explains a later slip.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb, prod
from typing import NamedTuple

import numpy as np

from relkit.course.exercises.tutor import labels
from relkit.course.exercises.tutor.events import DOWN, UP
from relkit.course.exercises.tutor.letters import usual
from relkit.course.exercises.tutor.quantities import Quantity
from relkit.course.exercises.tutor.rounding import agreeing
from relkit.course.exercises.tutor.sides import Page
from relkit.course.exercises.tutor.states import Case, States
from relkit.structure import shapes
from relkit.structure.system import inside

_GROUPS = ("single|pojedyncz", r"pair|\bpar[ya]?\b", "triple|trójk", "quadruple|czwórk")
_COUNTS = ("0|zero", "1|one|jeden", "2|two|dwa", "3|three|trzy", "4|four|cztery", "5|five|pięć")
_MOST_TERMS = 500


class Suspect(NamedTuple):
    line: int
    quantity: Quantity


def among(page: Page, lines: Sequence[tuple[int, str]]) -> Iterator[Suspect]:
    """`lines` has each one's number and first side. One that fits some guess is above suspicion."""
    subject = page.vocabulary.subject
    for number, text in lines if subject.states else ():
        assert subject.states
        guesses = [
            each
            for guess in (_cases, _counts, _blocks, _sums)
            for each in guess(page, subject.states, text)
        ]
        given = [each.true for each in page.results if each.line == number]
        if not any(agreeing(x.at, y.value, x.loose, subject.spans) for x in given for y in guesses):
            yield from (Suspect(number, each) for each in guesses)


def _cases(page: Page, states: States, text: str) -> Iterator[Quantity]:
    row = page.vocabulary.event(text.partition("|")[0]) if re.match("[01 ]+[|]", text) else None
    if not (case := row.case if row else labels.case_in(page.vocabulary, text)):
        return
    if re.search(r"(?i)\b(?:only|tylko)\b", text):
        rest = frozenset(states.elements) - case.pivots
        case = Case(case.up, rest) if case.up else Case(rest, case.down)
    if len(case.pivots) < len(states.elements):
        yield page.vocabulary.system(case)
    yield Quantity("event", states.chance(states.of(case)), states.of(case))


def _counts(page: Page, states: States, text: str) -> Iterator[Quantity]:
    """So many elements up or down: in the states in which the system works, or in all."""
    counts = "|".join(_COUNTS)
    if found := re.search(rf"(?i)\b({counts}) (?:\w+ )??(?:({DOWN})|{UP})", text):
        count = next(i for i, word in enumerate(_COUNTS) if re.fullmatch(word, found[1], re.I))
        ups = np.sum([*states.up.values()], axis=0)
        table = ups == (len(states.elements) - count if found[2] else count)
        for each in (table & states.works, table):
            yield Quantity("event", states.chance(each), each)


def _blocks(page: Page, states: States, text: str) -> Iterator[Quantity]:
    if not (name := re.search(r"\b([RKQ]|A(?=_))_?(\w{2,})$", usual(text))):
        return
    for part in shapes.walk(inside(states.system).shape):
        table = states.table(part)
        used = [
            x for x in states.elements if (states.given(table, Case(frozenset([x]))) != table).any()
        ]
        if sorted("".join(used).lower()) == sorted(name[2].lower()):
            table = table ^ (name[1] == "Q")
            yield Quantity("block", states.chance(table), table)


def _sums(page: Page, states: States, text: str) -> Iterator[Quantity]:
    """Those of inclusion–exclusion."""
    sizes = [i for i, words in enumerate(_GROUPS, 1) if re.search(words, text, re.I)]
    sizes += map(int, re.findall(r"\b[SΣ]_?([1-9])$", text))
    for kind, sets in page.listed.items() if sizes else ():
        p = {name: x if kind == "paths" else 1 - x for name, x in states.p.items()}
        if 0 < comb(len(sets), sizes[0]) <= _MOST_TERMS:
            unions = (frozenset().union(*group) for group in combinations(sets, sizes[0]))
            yield Quantity("event", sum(prod(p[x] for x in each) for each in unions))
