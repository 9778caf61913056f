"""Going down a working as a tutor does: is each side what it claims to be, or does it follow?"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from relkit.course.exercises.reading.parsing import Unreadable
from relkit.course.exercises.tutor import diagnosis
from relkit.course.exercises.tutor.claims import Side
from relkit.course.exercises.tutor.rounding import Value, agreeing, last_place
from relkit.course.exercises.tutor.sides import Known, Page, Reading
from relkit.course.exercises.tutor.verdicts import FOLLOWS, RIGHT, UNREAD, WRONG, Note
from relkit.messages import say
from relkit.working.symbols import letter


class Link(NamedTuple):
    """A side, as it was best read, and what was found of it."""

    side: Side
    status: str
    reading: Reading | None = None
    slip: int = 0  # the wrong line from which it comes
    fault: Unreadable | None = None


class Chain(NamedTuple):
    links: list[Link]
    truth: Known | None
    worlds: set[int]

    @property
    def read(self) -> list[Link]:
        return [link for link in self.links if link.reading]

    @property
    def demerit(self) -> tuple[int, int]:
        statuses = [link.status for link in self.links]
        return statuses.count(WRONG), statuses.count(FOLLOWS)


Read = tuple[Side, list[Reading] | Unreadable]


def read_sides(page: Page, sides: list[Side]) -> Iterator[Read]:
    for side in sides:
        try:
            yield side, page.readings(side.text, side.relation)
        except Unreadable as fault:
            yield side, fault


def chain_of(page: Page, sides: list[Read], truth: Known | None) -> Chain:
    """Without a truth, as for a name of the student's own, the first side that is read gives it."""
    start = Chain([], truth, set(range(len(page.vocabulary.subject.spans))))
    chains = [start]
    for side, readings in sides:
        if isinstance(readings, Unreadable):
            chains = [_with(x, Link(side, UNREAD, fault=readings)) for x in chains]
        else:
            grown = [_next(page, chain, side, each) for chain in chains for each in readings]
            chains = sorted(filter(None, grown), key=lambda chain: chain.demerit)[:6] or [
                _with(
                    chains[0],
                    Link(side, UNREAD, fault=Unreadable(say("That has no finite value."))),
                )
            ]
    return chains[0]


def _with(chain: Chain, link: Link, worlds: set[int] | None = None) -> Chain:
    return Chain([*chain.links, link], chain.truth, worlds or chain.worlds)


def _next(page: Page, chain: Chain, side: Side, reading: Reading) -> Chain | None:
    spans = page.vocabulary.subject.spans

    def same(first: Any, second: Any, doubt: Any) -> set[int]:
        return agreeing(first, second, doubt, spans) & chain.worlds

    if not (finite := agreeing(reading.true.at, reading.true.at, 0, spans)):
        return None
    if not (truth := chain.truth):
        true, slip = page.mended(reading) if reading.number is None else (reading.true, 0)
        link = Link(side, FOLLOWS if slip else RIGHT, reading, slip)
        return Chain([*chain.links, link], Known(true, true), finite)
    before = chain.read[-1] if chain.read else None
    if side.is_ordering:
        return _ordered(chain, side, reading, same)
    if _is_circular(page, truth, reading):
        return None

    # Only the subject's own truth is exact enough to excuse numbers that were rounded unseen.
    own = reading.true.loose if truth.quantity else reading.true.tight
    if worlds := same(reading.true.at, truth.true.at, _allowed(reading, own, truth.true)):
        return _with(chain, Link(side, RIGHT, reading), worlds)
    if before and before.reading:
        last = before.reading
        for value in (last.stated, last.true):
            exact = value._replace(tight=0) if last.number is not None else value
            doubt = _allowed(reading, reading.stated.tight, exact)
            if worlds := same(reading.stated.at, value.at, doubt):
                slip = before.slip or (last.slip if value is last.stated else 0)
                return _with(chain, Link(side, FOLLOWS if slip else RIGHT, reading, slip), worlds)
    if not before or not (before.reading and before.reading.is_from_data):
        mended, slip = page.mended(reading)
        if slip and (worlds := same(mended.at, truth.true.at, mended.loose + truth.true.tight)):
            return _with(chain, Link(side, FOLLOWS, reading, slip), worlds)
        for value, slip in diagnosis.carried(page, truth):
            if worlds := same(reading.stated.at, value.at, reading.stated.loose + value.loose):
                return _with(chain, Link(side, FOLLOWS, reading, slip), worlds)
    return _with(chain, Link(side, WRONG, reading, side.lines[0]), finite & chain.worlds)


def _is_circular(page: Page, truth: Known, reading: Reading) -> bool:
    """In a formula for the system's reliability, R is an element's."""
    used = (x.quantity for name, x in reading.names.items() if name in page.vocabulary.data)
    keys = [each.key for each in used if each and each.kind == "system"]
    return bool(truth.quantity and truth.quantity.key in keys and reading.tree.parts)


def _allowed(reading: Reading, own: Any, other: Value) -> Any:
    """A long result that had to be rounded may be out in its last digit, from rounding unseen."""
    if reading.number is not None:
        place, figures = last_place(reading.number)
        digits = np.asarray(other.at) / place
        if figures > 3:
            own = np.where(abs(digits - np.round(digits)) > 1e-3, own * 1.5 / 0.7, own)
    return own + other.tight


def _ordered(chain: Chain, side: Side, reading: Reading, same: Callable[..., set[int]]) -> Chain:
    """After "≤", the sides are of another quantity."""
    assert chain.truth
    low, high = chain.truth.true, reading.true
    if side.relation in "≥>":
        low, high = high, low
    worlds = same(np.minimum(low.at, high.at), low.at, low.loose + high.loose)
    slip = 0 if worlds else next((x.slip for x in chain.read[::-1]), 0) or reading.slip
    status = RIGHT if worlds else FOLLOWS if slip else WRONG
    link = Link(side, status, reading, slip)
    return Chain([*chain.links, link], Known(reading.true, reading.true), worlds or chain.worlds)


def result_of(page: Page, chain: Chain) -> Known | None:
    """What later lines may use."""
    if not (chain.read and chain.truth):
        return None
    last = chain.read[-1]
    assert last.reading
    subject, true = page.vocabulary.subject, chain.truth.true
    stated, slip = last.reading.stated, last.slip or last.reading.slip
    if not slip:  # it holds in some worlds, and says nothing of the others
        holds = subject.spread([i in chain.worlds for i in range(len(subject.spans))]) > 0
        stated = Value(np.where(holds, stated.at, true.at))
    from_data = any(x.reading and x.reading.is_from_data for x in chain.read)
    line = last.side.lines[0]
    return replace(chain.truth, stated=stated, line=line, slip=slip, is_from_data=from_data)


def notes_on(page: Page, chain: Chain, is_checked: bool) -> Iterator[tuple[Side, Note]]:
    """`is_checked` is whether anything was held against anything else."""
    before: Link | None = None
    for place, link in enumerate(chain.links, 1):
        if link.fault:
            yield link.side, _unread(page, link, link.fault, is_checked)
        elif link.status == WRONG:
            signs = [x for x in chain.links[:place] if x.side.lines[0] == link.side.lines[0]]
            sign = sum(bool(x.side.relation) for x in signs)
            yield link.side, _wrong(page, chain, link, before, sign)
        elif link.status == FOLLOWS:
            text = say("This follows from your line {number}, which is wrong.", number=link.slip)
            yield link.side, Note(FOLLOWS, text)
        else:
            yield link.side, Note(RIGHT)
        before = link if link.reading else before


def _unread(page: Page, link: Link, fault: Unreadable, is_checked: bool) -> Note:
    """A general formula in letters, before the numbers go in, does not spoil a line."""
    if is_checked and (fault.word or re.search("[Σ∂∫Π]", link.side.text)):
        return Note(
            RIGHT, say('I passed over "{side}", which I cannot work out.', side=link.side.text)
        )
    advice = say(
        "Write a name, = and a formula, as in {symbol}(E up) = 1 - (1-R)^2. A name of your own "
        "needs a line that gives its value.",
        symbol=letter(page.vocabulary.subject.sought),
    )
    return Note(UNREAD, f"{fault} {advice}")


def _wrong(page: Page, chain: Chain, link: Link, before: Link | None, sign: int) -> Note:
    assert link.reading and chain.truth
    # R1 is more likely a name that is still to come than a power whose superscript was lost.
    for word in re.findall(r"(?<![\w^])[RQpq][0-9]+(?![\w.,])", link.side.text):
        if word not in link.reading.names and not page.worth(word):
            fault = Unreadable(say('"{word}" has no meaning here.', word=word))
            return _unread(page, link, fault, is_checked=False)
    return diagnosis.diagnosed(page, chain.truth, link.reading, before and before.reading, sign)
