"""Why a line is wrong, and what a later line would be if it were built on that one."""

from collections.abc import Iterator
from itertools import combinations, islice, product
from math import prod
from typing import Any

import numpy as np

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.near_misses import Measure, NearMisses
from relkit.course.exercises.questions.reliability import usual_mistakes
from relkit.course.exercises.reading.formulas import with_a_sign_turned
from relkit.course.exercises.tutor.quantities import Quantity
from relkit.course.exercises.tutor.rounding import Value, agreeing, worked_out
from relkit.course.exercises.tutor.sides import Known, Page, Reading
from relkit.course.exercises.tutor.states import Case, States
from relkit.course.exercises.tutor.verdicts import WRONG, Note
from relkit.messages import say
from relkit.working.pictures import Picture, picture_of
from relkit.working.symbols import letter

_MOST_CARRIED, _MOST_DIAGNOSED = 3, 4  # slips: each more multiplies the work


def carried(page: Page, truth: Known) -> Iterator[tuple[Value, int]]:
    """The values that come rightly from earlier wrong ones, with the line of the last of those."""
    subject, quantity = page.vocabulary.subject, truth.quantity
    if not (quantity and subject.states):
        return
    slips = [each for each in page.results if each.slip][-_MOST_CARRIED:]
    shifts = [[(x, each) for x in _shifts(page, quantity, each)] for each in slips]
    for count in range(1, len(slips) + 1):
        for chosen in (x for group in combinations(shifts, count) for x in product(*group)):
            yield Value(quantity.value + sum(x for x, _ in chosen)), chosen[-1][1].slip
    for system, line in page.misread:
        if quantity.kind in ("system", "mean"):
            table = subject.states.given(subject.states.table(system), quantity.case)
            value = subject.states.chance(table ^ quantity.is_failure)
            yield Value(subject.area(value)[0] if quantity.kind == "mean" else value), line


def _shifts(page: Page, target: Quantity, wrong: Known) -> list[Any]:
    """How far the wrong value may move the target: as a term, a weighted case, or a block."""
    subject, source = page.vocabulary.subject, wrong.quantity
    states, gap = subject.states, wrong.stated.at - wrong.true.at
    assert states
    if not source or source.table is None or target.table is None or source.kind == "mean":
        return [gap, -gap]
    if source.kind == "system":
        rest = Case(source.case.up - target.case.up, source.case.down - target.case.down)
        sign = 1 if source.is_failure == target.is_failure else -1
        weights: list[Any] = (
            [sign * states.chance(states.of(rest))] if source.case.within(target.case) else []
        )
    else:
        if_so = states.chance(target.table & source.table) / source.value
        if_not = states.chance(target.table & ~source.table) / (1 - source.value)
        weights = [1, -1, if_so, np.nan_to_num(if_so - if_not)]
    moved = [weight * gap for weight in weights]
    return [subject.area(each)[0] for each in moved] if target.kind == "mean" else moved


def diagnosed(
    page: Page, truth: Known, reading: Reading, before: Reading | None, sign: int
) -> Note:
    """It never gives a value away. `sign` counts the line's "=" from 1."""
    spans, quantity = page.vocabulary.subject.spans, truth.quantity
    is_set_up = not (before and before.is_from_data)
    if before is None:
        opening = say("The set-up is wrong.")
    elif sign > 1:
        opening = say('It is right up to "=" number {sign}, but that step is not.', sign=sign)
    else:
        opening = say("This is not equal to what stands before it.")
    picture = _picture(page.vocabulary.subject.states, quantity) if is_set_up else None

    def fits(value: Any) -> bool:
        """A short number could fit some mistake by chance."""
        doubt = np.minimum(reading.stated.loose, 0.05 * abs(value - truth.true.at))
        return bool(agreeing(reading.stated.at, value, doubt, spans))

    is_early = sum(bool(each.slip) for each in page.results) < _MOST_DIAGNOSED
    for name, message, value in _slips(page, quantity) if quantity and is_set_up else ():
        if fits(value):
            return Note(WRONG, f"{opening} {message}", name, picture)
    aim = before.stated if before else truth.true
    names = {name: each.stated for name, each in reading.names.items()}
    for tree in islice(with_a_sign_turned(reading.tree), 30 * is_early):
        turned = worked_out(tree, names, page.numbers)
        if agreeing(turned.at, aim.at, turned.tight + aim.tight, spans):
            return Note(WRONG, opening + " " + say("Look at the signs."), "term-sign", picture)
    for name, message, value in (
        _near(page, quantity) if quantity and is_set_up and is_early else ()
    ):
        if fits(value):
            return Note(WRONG, f"{opening} {message}", name, picture)
    if not before:
        return Note(WRONG, f"{opening} {_what_it_is(quantity)}".strip(), "set-up", picture)
    if not is_set_up:
        return Note(WRONG, opening + " " + say("The slip is in the arithmetic."), "arithmetic")
    return Note(WRONG, opening + " " + say("Check the values that you put in."), "arithmetic")


def _picture(states: States | None, quantity: Quantity | None) -> Picture | None:
    if not (states and quantity):
        return None
    case = quantity.event.case if quantity.event and quantity.event.case else quantity.case
    return picture_of(states.system, case.down, case.up) if case.pivots else None


def _what_it_is(quantity: Quantity | None) -> str:
    if quantity and quantity.kind == "system" and quantity.case.pivots:
        return say(
            "Draw the system with {case}: what works is a wire, and what has failed is a gap.",
            case=quantity.case,
        )
    if quantity and quantity.kind == "datum":
        return say("Look at your data again.")
    return say("Check that it is what the name on the left stands for.")


def _slips(page: Page, quantity: Quantity) -> Iterator[Mistake]:
    states = page.vocabulary.subject.states
    if not states or quantity.table is None or quantity.kind == "mean":
        return
    if quantity.kind == "system":
        yield from _in_cases(page, states, quantity)
    yield Mistake("complement", say("That is 1 minus what is claimed."), 1 - quantity.value)
    if event := quantity.event:
        chances = [states.chance(part.table) for part in event.parts]
        both, either = prod(chances), 1 - prod(1 - each for each in chances)
        apart, other = (both, either) if event.joint == "and" else (either, both)

        def meant(value: Any) -> Any:
            return 1 - value if quantity.is_failure else value

        if event.parts:
            twice = say("A shared element is counted twice. It is one element, so it counts once.")
            yield Mistake("shared-twice", twice, meant(apart))
            yield Mistake("and-for-or", say('You have swapped "and" and "or".'), meant(other))
        if event.joint == "or":
            overlap = say("These can happen together, so their probabilities cannot just be added.")
            yield Mistake("overlap-ignored", overlap, meant(sum(chances)))
        if event.case and event.is_stated:
            text = say(
                "That is the system's reliability in this case. Write {symbol}(…) for it.",
                symbol=letter(page.vocabulary.subject.sought),
            )
            yield Mistake("case-for-weight", text, page.vocabulary.system(event.case).value)
    if quantity.kind != "system" or not quantity.case.pivots:
        text = say("You have swapped the probabilities of working and of failing.")
        yield Mistake("failure-for-survival", text, states.chance(quantity.table[::-1]))
    text = say("You have swapped series and parallel.")
    yield Mistake("series-for-parallel", text, states.chance(~quantity.table[::-1]))


def _in_cases(page: Page, states: States, quantity: Quantity) -> Iterator[Mistake]:
    case = quantity.case

    def value(of: Case) -> Any:
        return page.vocabulary.system(of, quantity.is_failure).value

    for name in sorted(case.pivots):
        other = case.turned([name])
        if name in case.up:
            text = say("That is the case with {case}.", case=other)
            yield Mistake("cases-swapped", text, value(other))
        else:
            text = say(
                "That is the case with {case}. A failed element is a gap, and not a wire.",
                case=other,
            )
            yield Mistake("failed-as-wire", text, value(other))
    if case.pivots:
        text = say("That has the case's weight in it. Leave the weight for the sum.")
        yield Mistake("weight-included", text, quantity.value * states.chance(states.of(case)))

    stated = [
        x.quantity.case for x in page.stated.values() if x.quantity and x.quantity.kind == "system"
    ]
    finer = [each for each in dict.fromkeys(stated) if each != case and each.within(case)]
    splits = [
        [case.joined(Case(frozenset([x]))), case.joined(Case(down=frozenset([x])))]
        for x in states.elements
        if x not in case.pivots
    ]
    leaves = [x for x in finer if not any(y != x and y.within(x) for y in finer)]
    for cases in [leaves] * (len(leaves) > 1) + sorted(splits, key=lambda x: x[0] not in finer):
        values = list(map(value, cases))
        weights = [states.chance(states.given(states.of(each), case)) for each in cases]
        terms = [weight * each for weight, each in zip(weights, values, strict=True)]
        text = say("The cases are not weighted. Multiply each by its probability.")
        yield Mistake("weight-missing", text, sum(values))
        for term, each in zip(terms, values, strict=True):
            text = say("One case has lost its weight.")
            yield Mistake("weight-missing", text, sum(terms) - term + each)
        if len(cases) == 2:
            text = say("Each case has the other's weight.")
            yield Mistake("weights-swapped", text, weights[0] * values[1] + weights[1] * values[0])
        if cases[0] in finer:
            for term in [0, *terms]:
                yield Mistake("case-missing", say("A case is left out."), sum(terms) - term)


def _near(page: Page, quantity: Quantity) -> Iterator[Mistake]:
    """The near misses of the system, or of what a case leaves of it."""
    subject = page.vocabulary.subject
    if not (subject.system and quantity.kind in ("system", "mean")):
        return
    system = subject.system.given(*quantity.case) if quantity.case.pivots else subject.system
    if system.works(()) == system.works(system.elements):
        return

    def finish(value: Any) -> Any:
        if quantity.kind == "mean":
            return subject.area(value)[0]
        return 1 - value if quantity.is_failure else value

    measure = Measure({name: subject.p[name] for name in system.elements}, finish)
    if system.count_paths() + system.count_cuts() < 200:
        yield from usual_mistakes(system, measure)
    yield from NearMisses(system).of(measure)
