"""What a name such as K, K(E up), P(AC) or MTTF may stand for, and its true value."""

import re
from collections.abc import Iterator
from contextlib import suppress
from math import prod
from typing import Any, NamedTuple

import numpy as np

from relkit.course.exercises.reading.units import unit_named
from relkit.course.exercises.tutor.events import DOWN, UP, Event, NoEvent, read_event
from relkit.course.exercises.tutor.letters import USUAL, spellings, usual
from relkit.course.exercises.tutor.states import Case, States
from relkit.course.exercises.tutor.subject import Subject
from relkit.engine.diagram import Array
from relkit.working.symbols import letter, symbol

_OF_SYSTEM = r"(?:_?(?:s|sys|system|syst|u|c|tot|total|top|T))?"
_WORKS = re.compile(rf"[RKA]{_OF_SYSTEM}|[RKA]_?(?:S|SYS)|[Pp]_?(?:s|S|sys|system)|[rk]_?s|k")
_FAILS = re.compile(rf"[QFU]{_OF_SYSTEM}|[QFUq]_?(?:s|S|sys|SYS|TOP|Top)")
_IN_WORDS = r"(?:the )?(?:system(?:'s)? |exact )?(?:{})(?: (?:of the system|systemu|układu))?"
_WORDS = {
    "works": _IN_WORDS.format("reliability|availability|niezawodno[sś][cć]|gotowo[sś][cć]"),
    "fails": _IN_WORDS.format(
        "unreliability|unavailability|zawodno[sś][cć]|top(?: event)?|zdarzenie szczytowe"
    ),
    "mean": _IN_WORDS.format(r"mttf(?:_?s|_sys)?|mtbf|mean life|średni czas \w+|e[(\[]t[)\]]"),
    "answer": r"(?:final )?(?:answer|result)|ans|odp\.?|odpowied[zź]|wynik",
}
_SYSTEM = rf"(?:S|sys|(?:the )?system|układ)? ?(?:({DOWN})|{UP})?"
_GIVEN = r"\s*(?:\||\b(?:given|when|if|gdy|jeśli|przy)\b)\s*"
_TIME = r"t|(?:t\s*=\s*)?([0-9]+(?:[.,][0-9]+)?)(?: ?([^\W\d]+))?"


class Quantity(NamedTuple):
    """`kind` is "system", "block", "event", "mean", "answer", "estimate" or "datum"."""

    kind: str
    value: Any
    table: Array | None = None
    case: Case = Case()
    is_failure: bool = False
    event: Event | None = None
    doubt: float = 0

    @property
    def key(self) -> object:
        """The same however the quantity was spelt."""
        is_system = self.kind == "system"
        return self.kind, self.case, is_system and self.is_failure, np.float32(self.value).tobytes()


class Vocabulary:
    """The subject's own names. `events` are those that the student has named, such as S1."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.events = subject, dict[str, Event]()
        self.data = {name: [Quantity("datum", x)] for name, x in subject.data.items()}
        for quantity in ("up_time", "down_time", "required"):
            for name, x in subject.data.items():
                if name.startswith(quantity):  # with an element's name after it, perhaps
                    names = [each + name.removeprefix(quantity) for each in spellings(quantity)]
                    self._datum([each for each in names if each not in self.data], x)
        if not (states := subject.states):
            return
        works = {"A", letter("reliability"), letter("availability")} - set("RpKrx")
        fails = {letter("unreliability"), letter("unavailability")} - set("qQF")
        # Where R only stands in for unequal data, R_A must not pass for R_B.
        is_own = subject.spread([i == 0 or not x.is_stand_in for i, x in enumerate(subject.worlds)])
        for name, each in subject.p.items():
            p = np.where(is_own, each, np.nan)
            self._datum([name], 1 - p if states.is_fault_tree else p)
            self._datum([f"{x}{bar}{name}" for x in "RpKrx" for bar in ("_", "")], p)
            self._datum([f"{x}{bar}{name}" for x in "qQF" for bar in ("_", "")], 1 - p)
            self._datum([f"{x}_{name}" for x in works - {"P"}], p)  # AB would be a product
            self._datum([f"{x}_{name}" for x in fails - {"P"}], 1 - p)
            self._datum([f"R{bar}{name.lower()}" for bar in ("_", "") if name.isupper()], p)
            self._datum([f"{name}'"], p if states.is_fault_tree else 1 - p)
            self._datum([f"P_{name}", f"P{name}"], 1 - p if states.is_fault_tree else p)
        if np.isfinite(subject.alike).any():
            self._datum(
                ["R", "p", "K", "r", "K_e", "R_e", "Ke", "Re", "R_i", "R(t)"], subject.alike
            )
            self._datum(["Q", "q", "Q_e", "Qe", "Q_i"], 1 - subject.alike)
            for heads, value in ((works, subject.alike), (fails, 1 - subject.alike)):
                names = [x + below for x in heads for below in ("", "_e", "_i")]
                self._datum([x for x in names if x not in self.data and _is_in_use(x)], value)

    def _datum(self, names: list[str], value: Array) -> None:
        for name in names:
            self.data.setdefault(name, []).append(Quantity("datum", value))

    def meanings(self, label: str) -> list[Quantity]:
        """The likeliest first. A datum is not among them."""
        states = self.subject.states
        if states and label in states.elements:  # an element A, where A is also the availability
            is_both = label in (symbol("availability"), symbol("reliability"))
            return [self.system()] * (is_both and not states.is_fault_tree)
        # P(…) stays the probability of an event, whatever else P has been set to.
        names = [label, usual(label)] if label[:2] in ("P(", "p(") else [usual(label)]
        return [each for name in dict.fromkeys(names) for each in self._meanings(name)]

    def _meanings(self, label: str) -> list[Quantity]:
        subject, states = self.subject, self.subject.states
        if label in subject.steps:
            return [Quantity("step", subject.only_first(subject.steps[label]))]
        kind = next((k for k, words in _WORDS.items() if re.fullmatch(words, label, re.I)), "")
        if kind == "answer" and subject.answer is not None:
            return [Quantity("answer", subject.only_first(subject.answer))]
        if not states:
            return []
        if kind == "mean" or label in ("M", "M_s", "ET", "T_s", "Tśr", "T_śr"):
            return [self.mean(self.system())] if subject.in_time else []
        if (gate := re.sub("^[QPqp]_", "", label)) in states.gates:
            return [self._of(states, Event(~states.gates[gate]))]
        if kind == "answer" and states.is_fault_tree:
            return [self.system(is_failure=True), self.system()]
        if kind in ("works", "fails", "answer"):
            return [self.system(is_failure=kind == "fails")]
        if _WORKS.fullmatch(label) or _FAILS.fullmatch(label):
            return [self.system(is_failure=bool(_FAILS.fullmatch(label)))]
        if call := re.fullmatch(r"([^\s(|]+?)_?\s*(?:\((.*)\)|\|(.+))", label):
            return list(self._called(states, call[1], call[2] or f"S|{call[3]}"))
        return []

    def system(self, case: Case | None = None, is_failure: bool = False) -> Quantity:
        states, case = self.subject.states, case or Case()
        assert states
        table = states.given(states.works, case) ^ is_failure
        return Quantity("system", states.chance(table), table, case, is_failure)

    def estimates(self, is_failure: bool) -> list[Quantity]:
        """The rare-event sum, and the bounds from the cuts and from the paths."""
        states = self.subject.states
        assert states
        cuts = [prod(1 - states.p[x] for x in cut) for cut in states.system.minimal_cuts()]
        paths = [prod(states.p[x] for x in path) for path in states.system.minimal_paths()]
        failing = [sum(cuts), 1 - prod(1 - x for x in cuts), prod(1 - x for x in paths)]
        return [Quantity("estimate", x if is_failure else 1 - x) for x in failing]

    def mean(self, of: Quantity) -> Quantity:
        area, doubt = self.subject.area(of.value)
        return Quantity("mean", area, of.table, of.case, doubt=doubt)

    def event(self, text: str, failed: bool | None = None) -> Event | None:
        if states := self.subject.states:
            with suppress(NoEvent):
                is_down = states.is_fault_tree if failed is None else failed
                return read_event(text, states, self.events, is_down)
        return None

    def _called(self, states: States, head: str, inner: str) -> Iterator[Quantity]:
        inner, is_chance = inner.strip(), head in ("P", "Pr", "p", "Prob")
        is_failure = bool(_FAILS.fullmatch(head)) or head == "q"
        if head.upper() in ("MTTF", "M") and self.subject.in_time:
            yield from (
                self.mean(x) for x in self._called(states, "R", inner) if x.table is not None
            )
        elif re.fullmatch("t", inner) and not (is_failure or _WORKS.fullmatch(head)):
            yield from self.data.get(head, ())  # R_A(t)
        elif not (is_chance or is_failure or _WORKS.fullmatch(head) or head == "r"):
            return
        elif inner not in states.elements and _is_time(inner) and not self.event(inner):
            # K(2) is a cut-off sum, but R_s(1) is the polynomial at 1.
            is_cut_off = inner.isdecimal() and (head in ("K", "A") or float(inner) > 1)
            if is_cut_off and not is_failure and not is_chance and not self.subject.survival:
                counted = sum(~up for up in states.up.values()) <= float(inner)
                yield Quantity("estimate", states.chance(states.works & counted))
            yield from self._at(states, inner, is_failure)
        elif re.fullmatch("[RpKA]", inner) and inner not in states.elements:  # R_s(R)
            yield self.system(is_failure=is_failure)
        else:
            inner = re.sub(r"^t\s*[,;|]\s*|\s*[,;]\s*t$", "", inner)
            yield from self._conditional(states, inner, is_failure)
            yield from self._about(states, inner, is_chance, is_failure)

    def _at(self, states: States, argument: str, is_failure: bool) -> Iterator[Quantity]:
        """R(t); R(150) at a time; or R(0.9), for equal elements."""
        if argument == "t":
            yield self.system(is_failure=is_failure)
            return
        x = float(re.sub(r"[^0-9.,]", "", argument).replace(",", "."))
        if self.subject.survival or 0 < x < 1:
            survival = self.subject.survival
            p = survival(x) if survival else dict.fromkeys(states.elements, x)
            yield Quantity("answer", float(states.chance(states.works ^ is_failure, p)[0]))
            if len(own := {float(each) for each in p.values()}) == 1 and self.subject.survival:
                yield Quantity("datum", abs(is_failure - own.pop()))

    def _conditional(self, states: States, inner: str, is_failure: bool) -> Iterator[Quantity]:
        """P(system works | E up), or the same for a gate or a block."""
        what, *rest = re.split(_GIVEN, inner, maxsplit=1)
        whole = re.fullmatch(_SYSTEM, what or "S") if what not in states.elements else None
        if not rest:
            if whole and what not in self.events:
                yield self.system(is_failure=is_failure or bool(whole[1]))
            return
        given, event = self.event(rest[0]), self.event(what)
        if not (given and given.case):
            return
        if whole:
            yield self.system(given.case, is_failure or bool(whole[1]))
        elif event and (given.is_stated or what in states.gates):
            table = states.given(event.table, given.case)
            yield Quantity("event", states.chance(table), table, given.case)

    def _about(
        self, states: States, inner: str, is_chance: bool, is_failure: bool
    ) -> Iterator[Quantity]:
        failed = states.is_fault_tree and (is_chance or is_failure)
        if not (event := self.event(inner, failed)):
            return
        if event.case and event.is_stated and not is_chance:
            yield self.system(event.case, is_failure)
        elif is_chance or failed:
            yield self._of(states, event)
            # By cuts, P(AB) is the chance that the cut has failed.
            if not failed and (other := self.event(inner, True)) and _is_cut(states, other):
                yield self._of(states, other)
        else:
            table = event.table ^ is_failure
            yield Quantity("block", states.chance(table), table, Case(), is_failure, event)
            if is_failure and (other := self.event(inner, True)):
                yield self._of(states, other)
            if event.case and len(event.case.pivots) == 1:  # many books write K(E) for K(E up)
                yield self.system(event.case, is_failure)

    @staticmethod
    def _of(states: States, event: Event) -> Quantity:
        return Quantity("event", states.chance(event.table), event.table, event=event)


def _is_in_use(name: str) -> bool:
    """A bare A or U is an element's only in a notation that writes it."""
    return "_" in name or name in map(letter, USUAL)


def _is_time(text: str) -> bool:
    found = re.fullmatch(_TIME, text)
    return bool(found and (not found[2] or unit_named(found[2])))


def _is_cut(states: States, failed: Event) -> bool:
    """Whether the event fails the system."""
    return not (failed.table & states.works).any()
