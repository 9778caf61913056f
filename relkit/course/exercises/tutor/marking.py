"""From a typed working to its verdicts: what each line is about, and whether the work is done."""

import re
from collections import defaultdict
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from relkit.course.exercises.reading.parsing import Unreadable
from relkit.course.exercises.tutor import checking, finishing, hints, labels, lists, suspects
from relkit.course.exercises.tutor.checking import Chain
from relkit.course.exercises.tutor.claims import Side, claims_in, lines_of
from relkit.course.exercises.tutor.quantities import Quantity, Vocabulary
from relkit.course.exercises.tutor.rounding import agreeing
from relkit.course.exercises.tutor.sides import Known, Page, own_name
from relkit.course.exercises.tutor.states import Case
from relkit.course.exercises.tutor.subject import Subject, of_system
from relkit.course.exercises.tutor.suspects import Suspect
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
        earlier = [each for each in marker.unchecked if each[0] < slip]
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
        self.heading = Case()  # from a line such as "If E works:"
        self.last: tuple[str, Chain] | None = None
        self.time = ""  # from words such as "for t = 100"
        self.suspect = suspect
        self.unchecked: list[tuple[int, str]] = []  # lines that name nothing of the subject's
        for claim in claims:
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
        whole = first.text + "".join(f"{side.relation}{side.text}" for side in others)
        if note := lists.note_on(self.page, whole, first.lines[0]):
            self._note(first, note)
            return
        if self._is_named_case(first, whole):
            return
        if time := re.search(r"\bt\s*=\s*(\d+(?:[.,]\d+)?)", whole):
            self.time = time[1]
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
            self.heading = case
            self.page.cases.add(case)
        elif re.search(r"\d", text) and not re.search(r"[^\W\d_]{3}", text.replace("exp", "")):
            chain = checking.chain_of(self.page, list(checking.read_sides(self.page, [side])), None)
            if not finishing.is_answer(self.vocabulary, chain):
                advice = say("Say what this is equal to, as in K = 0.9*0.9 or x = R^2.")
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
            self.heading = event.case
            self.page.cases.add(event.case)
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
            self.heading = case
            self.page.cases.add(case)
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
        truths = self._truths(label, sides, is_in_case=bool(case)) if label else [None]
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
            self.unchecked.append((first.lines[0], first.text))
        self._record(label, first, best)

    def _truths(
        self, label: str, sides: list[checking.Read], is_in_case: bool
    ) -> list[Known | None]:
        """All that the label may claim to be, the likeliest first. None is a name of one's own."""
        subject, vocabulary = self.subject, self.vocabulary
        meanings = vocabulary.meanings(label)
        is_whole = any(x.kind == "system" and not x.case.pivots for x in meanings)
        if self.heading.pivots and (
            is_whole or (is_in_case and not meanings and label[0] in "RKQ")
        ):
            under = vocabulary.system(self.heading, is_failure=label[0] in "QFU")
            is_first = is_in_case or under.key not in self.page.stated
            meanings = [under, *meanings] if is_first else [*meanings, under]
        if is_whole and self.time and subject.survival:
            meanings += vocabulary.meanings(
                f"{'Q' if meanings[0].is_failure else 'R'}({self.time})"
            )
        data = vocabulary.data.get(label, [])
        found: list[Known | None] = [*map(Known.of, [*meanings, *data])]
        if found and subject.answer is not None:
            found.append(Known.of(Quantity("answer", subject.only_first(subject.answer))))

        is_number = bool(re.fullmatch(r"[\d.,]+", sides[0][0].text))
        is_claim = any(x.kind == "answer" for x in meanings) and not subject.is_strict
        is_claim |= subject.is_strict and not (label in subject.data and not is_number)
        if is_number and (label == "k" or (label == "t" and subject.in_time)):
            is_claim &= label == "k" and not sides[0][0].text.isdigit()  # k of n, or a moment
        if self.last and self.last[0] == own_name(label) and is_number and not found:
            before = self.last[1].read[-1].reading
            if before and before.number is None:  # it goes on from the line above
                return [self.page.own[own_name(label)]]
        return found if found and is_claim else [*found, None]

    def _record(self, label: str, first: Side, chain: Chain) -> None:
        is_checked = (len(chain.read) > 0 and bool(label)) or len(chain.read) > 1
        for side, note in checking.notes_on(self.page, chain, is_checked):
            self._note(side, note)
        if label:
            self.shown[first.lines[0]].append(label)
            self.notes[first.lines[0]].append(Note(RIGHT if chain.read else UNREAD))
        for link in chain.links:
            self.shown[link.side.lines[0]].append(link)

        order = [i for i, link in enumerate(chain.links) if link.side.relation in tuple("≤≥<>")]
        if order:  # what is said of the label ends at the first such sign
            sides = list(checking.read_sides(self.page, [x.side for x in chain.links[: order[0]]]))
            truths = self._truths(label, sides, False) if label and sides else [None]
            chains = [checking.chain_of(self.page, sides, truth) for truth in truths]
            chain = min(chains, key=lambda each: each.demerit)
        if not (result := checking.result_of(self.page, chain)):
            return
        if finishing.is_answer(self.vocabulary, chain):
            self.answer = finishing.answer_in(self.subject, chain) or self.answer
        self.page.add(label, result, [x.reading for x in chain.read if x.reading])
        self.last = own_name(label), chain

    def hold_against(self, answer: float | None) -> None:
        """A last line that gives the student's wrong answer is wrong, though each "=" holds."""
        judge = self.subject.judge
        if answer is None or not (self.last and judge) or any(x.slip for x in self.page.results):
            return
        link, stated = self.last[1].read[-1], self.page.results[-1].stated
        quantity = self.page.results[-1].quantity
        if not quantity and 0 in agreeing(
            stated.at, answer, 2e-3 * abs(answer), self.subject.spans
        ):
            _, message, mistake, _ = judge.verdict(judge.read(repr(answer)))
            opening = say('Each "=" holds, but this is not the answer.')
            self._note(link.side, Note(WRONG, f"{opening} {message}", mistake))
            self.answer = None
