"""From a typed working to its verdicts: what each line is about, and whether the work is done."""

import re
from collections import defaultdict
from functools import partial
from itertools import groupby, islice
from typing import Any

import numpy as np

from relkit.course.exercises.reading.parsing import Unreadable
from relkit.course.exercises.tutor import checking, finishing, hints, labels, lists, suspects
from relkit.course.exercises.tutor.checking import Chain, Link
from relkit.course.exercises.tutor.claims import Side, as_text, claims_in, lines_of
from relkit.course.exercises.tutor.quantities import Vocabulary
from relkit.course.exercises.tutor.rounding import agreeing
from relkit.course.exercises.tutor.sides import Known, Page, own_name
from relkit.course.exercises.tutor.subject import Subject, of_system
from relkit.course.exercises.tutor.suspects import Suspect
from relkit.course.exercises.tutor.truths import truths_of
from relkit.course.exercises.tutor.verdicts import (
    FOLLOWS,
    REMARK,
    RIGHT,
    STATUSES,
    UNREAD,
    WRONG,
    Checked,
    Line,
    Note,
)
from relkit.messages import say
from relkit.structure.system import System, as_system
from relkit.working.typeset import R

_MOST_SUSPECTS = 4  # each costs another reading of the whole


def check_working(system: System, text: str, p: Any = R) -> Checked:
    """Check a working line by line, by whatever route it takes.

    `p` is a number, a symbol or a lifetime, for all the elements or by name. The result has
    `lines`, each with its `number`, `text`, `status`, `message` and `mistake`; the `first_slip`;
    whether it is `finished`; and a `hint` for the next step on the same route.

    >>> checked = rk.check_working(rk.parse("A | B"), "K(A up) = 1\\nK(A down) = R^2")
    >>> [line.status for line in checked.lines], checked.first_slip
    (['right', 'wrong'], 2)
    """
    lines_of(text)  # a refusal comes before any work
    return checked(of_system(as_system(system), p), text)


def checked(subject: Subject, text: str, answer: float | None = None) -> Checked:
    """`answer` is the student's own, if it is wrong: a last line that gives it is a claim too."""
    lines = lines_of(text)
    claims = claims_in(lines)
    with np.errstate(all="ignore"):
        marker = _Marker(Page(Vocabulary(subject)), claims)
        if marker.has_unknown_names and marker.page.own:  # a formula may come before its parts
            marker = _Marker(marker.page.with_later(), claims)
        marker = _traced_back(marker, claims)
        marker.hold_against(answer)
        found = [marker.line(number, typed) for number, typed in lines.items()]
        if slip := marker.first_slip:
            hint = say("Mend line {number} first.", number=slip)
        else:
            hint = (
                say("Your working is finished.") if marker.answer else hints.next_step(marker.page)
            )
    return Checked(found, bool(marker.answer), hint, marker.answer)


def _traced_back(marker: "_Marker", claims: list[list[Side]]) -> "_Marker":
    """A line of the student's own is to blame if, held to its words, it explains the first slip."""
    if slip := marker.first_slip:
        earlier = [
            (number, ", ".join(first.text for first, *_ in claims if first.lines[0] == number))
            for number in sorted(marker.unchecked)
            if number < slip
        ]
        for suspect in islice(suspects.among(marker.page, earlier), _MOST_SUSPECTS):
            other = _Marker(Page(Vocabulary(marker.subject), marker.page.later), claims, suspect)
            if other.first_slip == suspect.line and other.line(slip, "").status == FOLLOWS:
                return other
    return marker


class _Marker:
    def __init__(
        self, page: Page, claims: list[list[Side]], suspect: Suspect | None = None
    ) -> None:
        self.page, self.vocabulary, self.subject = page, page.vocabulary, page.vocabulary.subject
        self.notes: dict[int, list[Note]] = defaultdict(list)
        self.shown: dict[int, list[Any]] = defaultdict(list)
        self.answer: str | None = None
        self.has_unknown_names = False
        self.last: Link | None = None
        self.suspect = suspect
        self.unchecked: set[int] = set()  # lines that name nothing of the subject's
        for _, [*of_line] in groupby(claims, lambda claim: claim[0].lines[0]):
            said = " ".join(map(as_text, of_line))
            self.page.time = [self.page.time, *re.findall(r"\bt\s*=\s*(\d+(?:[.,]\d+)?)", said)][-1]
            for claim in of_line:
                self._mark(claim)

    @property
    def first_slip(self) -> int | None:
        wrong = (i for i, notes in self.notes.items() if any(x.status == WRONG for x in notes))
        return min(wrong, default=None)

    def line(self, number: int, typed: str) -> Line:
        notes = self.notes[number] or [Note(REMARK)]
        note = min(notes, key=lambda each: (STATUSES.index(each.status), not each.message))
        return Line(number, typed, *note, partial(labels.typeset, self.shown[number]))

    def _note(self, side: Side, note: Note) -> None:
        self.notes[side.lines[0]].append(note)
        for rest in side.lines[1:]:  # a wrapped side is wrong once
            self.notes[rest].append(Note(FOLLOWS if note.status == WRONG else note.status))

    def _mark(self, claim: list[Side]) -> None:
        first, *others = claim
        whole = as_text(claim)
        if note := lists.note_on(self.page, whole, first.lines[0]):
            self._note(first, note)
            return
        if self._is_named_case(first, whole):
            return
        if titled := labels.titled_value(self.vocabulary, first.text):
            first, others = (
                first._replace(text=titled[0]),
                [Side("=", titled[1], first.lines), *others],
            )
        if labels.is_heading(self.vocabulary, whole) or not others:
            self._remark(first, whole)
        else:
            self._equation(first, [side for side in others if side.text] or others)

    def _remark(self, side: Side, text: str) -> None:
        if case := labels.case_in(self.vocabulary, text):
            self.page.turn_to(case)
        elif re.search(r"\d", text) and not re.search(r"[^\W\d_]{3}", text.replace("exp", "")):
            chain = checking.chain_of(self.page, list(checking.read_sides(self.page, [side])), None)
            if not finishing.is_answer(self.vocabulary, chain):
                advice = say(
                    "Say what this is equal to, as in {symbol} = 0.9*0.9 or x = R^2.",
                    symbol=self.vocabulary.subject.result,
                )
                self._note(side, Note(UNREAD, advice))
            else:
                self._record("", side, chain)

    def _is_named_case(self, side: Side, text: str) -> bool:
        """As in "S1: E up", "E up: S1" or "T1 = {A, C}"."""
        if not (named := labels.named_event(self.vocabulary, text)):
            return False
        name, event = named
        self.vocabulary.events[name] = event
        if event.is_stated and event.case:
            self.page.turn_to(event.case)
        elif re.fullmatch(r"[^:={]*=[^{,]*", text) and not re.search(
            r"\b(?:and|or|i|lub)\b|[&|∧∨∩∪]", text
        ):
            return False  # x = AC is a product too
        self._note(side, Note(RIGHT))
        return True

    def _equation(self, first: Side, others: list[Side]) -> None:
        label, case = labels.label_in(self.page, first.text)
        is_supposed = "=" in first.text.rpartition(":")[0] and not case  # Check at R=1: K = 1
        if case:
            self.page.turn_to(case)
        if not label:  # the first side is a formula like the others
            others.insert(0, first._replace(text=labels.without_words(first.text)))
        elif fault := labels.unknown_element(self.vocabulary, label):
            self._note(first, Note(UNREAD, fault))
            return
        sides = list(checking.read_sides(self.page, others))
        self.has_unknown_names |= any(
            isinstance(read, Unreadable) or re.search(r"[RQpq]\d", side.text)
            for side, read in sides
        )
        truths: list[Known | None] = [None]
        if label:
            truths = truths_of(self.page, label, others[0], bool(case))
        elif case:  # E up: 0.99^2 = 0.9801
            truths.insert(0, Known.of(self.vocabulary.system(case)))
        if self.suspect and self.suspect.line == first.lines[0]:
            truths = [Known.of(self.suspect.quantity)]
        chains = (checking.chain_of(self.page, sides, x) for x in truths + [None] * is_supposed)
        best = next(chains)
        while any(best.demerit) and (other := next(chains, None)):
            is_better = other.demerit < best.demerit
            best = other if is_better else best
        if not best.read and re.search(
            r"[^\W\d_]{3} [^\W\d_]+ [^\W\d_]{3}", first.text + " " + others[0].text
        ):
            return  # a sentence that has "=" in it
        if not (best.truth and best.truth.quantity):
            self.unchecked.add(first.lines[0])
        self._record(label, first, best)

    def _record(self, label: str, first: Side, chain: Chain) -> None:
        is_checked = (len(chain.read) > 0 and bool(label)) or len(chain.read) > 1
        for side, note in checking.notes_on(self.page, chain, is_checked):
            self._note(side, note)
        if label:
            self.shown[first.lines[0]].append(label)
            self.notes[first.lines[0]].append(Note(RIGHT if chain.read else UNREAD))
        for link in chain.links:
            self.shown[link.side.lines[0]].append(link)

        order = [i for i, link in enumerate(chain.links) if link.side.is_ordering]
        if order:  # what is said of the label ends at the first such sign
            sides = list(checking.read_sides(self.page, [x.side for x in chain.links[: order[0]]]))
            truths = truths_of(self.page, label, sides[0][0]) if label and sides else [None]
            chains = [checking.chain_of(self.page, sides, truth) for truth in truths]
            chain = min(chains, key=lambda each: each.demerit)
        if not (result := checking.result_of(self.page, chain)):
            return
        if finishing.is_answer(self.vocabulary, chain):
            self.answer = finishing.answer_in(self.subject, chain) or self.answer
        self.page.add(label, result, [x.reading for x in chain.read if x.reading])
        self.last = link = chain.read[-1]
        self.page.unfinished = (
            own_name(label) if link.reading and link.reading.number is None else ""
        )

    def hold_against(self, answer: float | None) -> None:
        """A last line that gives the student's wrong answer is wrong, though each "=" holds."""
        judge = self.subject.judge
        if answer is None or not (self.last and judge) or any(x.slip for x in self.page.results):
            return
        link, stated = self.last, self.page.results[-1].stated
        quantity = self.page.results[-1].quantity
        if not quantity and 0 in agreeing(
            stated.at, answer, 2e-3 * abs(answer), self.subject.spans
        ):
            _, message, mistake, _ = judge.verdict(judge.read(repr(answer)))
            opening = say('Each "=" holds, but this is not the answer.')
            self._note(link.side, Note(WRONG, f"{opening} {message}", mistake))
            self.answer = None
