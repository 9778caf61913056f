"""What stands in the brackets of K(…) or P(…), in English or Polish.

event = all { "or" all }
all   = one { ["and"] one }
one   = ["not"] ( name | "(" event ")" | number "of" "(" event { "," event } ")" ) [state]
"""

import re
from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from relkit.course.exercises.tutor.states import Case, States
from relkit.engine.diagram import Array

UP = r"up|works?|working|ok|good|on|sprawn[yae]|zdatn[yae]|działa(?:ją\w*)?|dziala|pracuje"
DOWN = (
    r"down|fail(?:s|ed|ure)?|broken|bad|off|nie ?sprawn[yae]|nie ?zdatn[yae]|uszkodzon[yae]|"
    r"nie dzia[łl]a(?:ją)?|zepsut[yae]|does(?: not|n't) work|not working"
)
_END = r"(?![^\W\d_])"
_TOKENS = {
    "down": rf"(?:{DOWN}){_END}|=\s*0(?![.,]?\d)|↓|[-−⁻](?=\s*(?:$|[,;)]))",
    "up": rf"(?:{UP}){_END}|=\s*1(?![.,]?\d)|↑|[+⁺](?=\s*(?:$|[,;)]))",
    "bar": "['’′\u0304\u0305]",
    "not": rf"(?:not|nie){_END}|[¬~!]|\\(?:bar|overline|neg)",
    "of": r"(\d{1,2})\s*(?:out of|of|z)(?=\s*\()",
    "or": rf"(?:or|lub|albo){_END}|\|\|?|[∪∨+∥]|\\cup",
    "and": rf"(?:and|oraz|i){_END}|[∩∧&*·⋅]|\\cap|-(?=\w)",
    ",": "[,;]",
    "(": r"[({\[]",
    ")": r"[)}\]]",
    "": rf"(?:is|are|has|have|both|jest|są|oba|elements?|elementy){_END}",
}
_TOKEN = [(kind, re.compile(pattern, re.I)) for kind, pattern in _TOKENS.items()]
_DEEPEST = 20


class NoEvent(Exception):
    """The text is something else, such as the second factor of R(1 − R)."""


class Event(NamedTuple):
    table: Array
    case: Case | None = None  # if it is no more than some elements' states
    is_stated: bool = False  # whether words such as "up" say which states those are
    parts: tuple["Event", ...] = ()
    joint: str = ""  # "and" or "or"


def read_event(text: str, states: States, named: Mapping[str, Event], failed: bool) -> Event:
    """A bare name means that it works, or with `failed` that it has failed."""
    if len(bits := re.sub(r"[\s,;]", "", text)) == len(states.elements) > 2 and {*bits} <= {*"01"}:
        up = frozenset(name for name, bit in zip(states.elements, bits, strict=True) if bit == "1")
        case = Case(up, frozenset(states.elements) - up)
        return Event(states.of(case), case, True)
    parser = _Parser(
        _tokens(text, [*named, *states.gates, *states.elements]), states, named, failed
    )
    event = parser.either(0)
    if parser.tokens:
        raise NoEvent
    return event


def _tokens(text: str, names: list[str]) -> list[tuple[str, str]]:
    """The longest wins, so "down" is not the elements D, O, W and N; of equals, a name."""
    found, at = [], 0
    while (at := len(text) - len(text[at:].lstrip())) < len(text):
        options = [(len(x), 2.0, "name", x) for x in names if text.startswith(x, at)]
        options += [
            (len(x), 0, "name", x) for x in names if text[at:].lower().startswith(x.lower())
        ]
        for rank, (kind, pattern) in enumerate(_TOKEN):
            if match := pattern.match(text, at):
                options.append((len(match[0]), 1 - rank / 100, kind, match[match.lastindex or 0]))
        if not options:
            raise NoEvent
        size, _, kind, word = max(options)
        found += [(kind, word)] if kind else []
        at += size
    return found[::-1]


class _Parser:
    def __init__(
        self,
        tokens: list[tuple[str, str]],
        states: States,
        named: Mapping[str, Event],
        failed: bool,
    ) -> None:
        self.tokens, self.states, self.named, self.failed = tokens, states, named, failed

    @property
    def next(self) -> str:
        return self.tokens[-1][0] if self.tokens else ""

    def take(self, *kinds: str) -> str:
        return self.tokens.pop()[1] if self.next in kinds else ""

    def either(self, depth: int, commas: bool = True) -> Event:
        if depth > _DEEPEST:
            raise NoEvent
        parts = [self.all(depth, commas)]
        while self.take("or"):
            parts.append(self.all(depth, commas))
        return _joined("or", parts)

    def all(self, depth: int, commas: bool) -> Event:
        """In "A, B down" the state is of both. Names that touch, as in AC, stay one part."""
        done: list[Event] = []
        runs: list[list[str | Event]] = [[]]
        while True:
            runs[-1].append(self.one(depth))
            if (state := self.next) in ("up", "down") and self.tokens.pop():
                shared = all(len(run) == 1 for run in runs)
                for run in runs:
                    done.append(self.run(run, state if shared or run is runs[-1] else ""))
                runs = [[]]
            if self.take("and", *([","] if commas else [])):
                runs += [[]] if runs[-1] else []
            elif self.next not in ("name", "not", "(", "of"):
                return _joined("and", [*done, *(self.run(run) for run in runs if run)])

    def run(self, items: list[str | Event], state: str = "") -> Event:
        return _joined("and", [self.meant(item, state) for item in items])

    def meant(self, item: str | Event, state: str = "") -> Event:
        is_down = state == "down" if state else self.failed
        if not isinstance(item, str) or item in self.named:
            event = self.named[item] if isinstance(item, str) else item
            return _opposite(event) if state and is_down != self.failed else event
        if item in self.states.gates:
            return Event(self.states.gates[item] ^ is_down)
        case = Case(down=frozenset([item])) if is_down else Case(frozenset([item]))
        return Event(self.states.of(case), case, bool(state))

    def one(self, depth: int) -> str | Event:
        is_negated = bool(self.take("not"))
        item: str | Event
        if need := self.take("of"):
            self.take("(")
            parts = [self.either(depth + 1, commas=False)]
            while self.take(","):
                parts.append(self.either(depth + 1, commas=False))
            item = self.closed(Event(np.sum([part.table for part in parts], 0) >= int(need)))
        elif self.take("("):
            item = self.closed(self.either(depth + 1))
        elif not (item := self.take("name")):
            raise NoEvent
        return _opposite(self.meant(item)) if is_negated != bool(self.take("bar")) else item

    def closed(self, event: Event) -> Event:
        if not self.take(")"):
            raise NoEvent
        return event


def _opposite(event: Event) -> Event:
    if event.case and len(event.case.pivots) == 1:
        return Event(~event.table, event.case.turned(event.case.pivots), True)
    return Event(~event.table)


def _joined(joint: str, parts: list[Event]) -> Event:
    if len(parts) == 1:
        return parts[0]
    table = reduce(np.logical_and if joint == "and" else np.logical_or, (x.table for x in parts))
    cases = [part.case for part in parts if part.case]
    case = reduce(Case.joined, cases) if joint == "and" and len(cases) == len(parts) else None
    if case and case.up & case.down:
        case = None
    return Event(table, case, bool(case) and any(x.is_stated for x in parts), tuple(parts), joint)
