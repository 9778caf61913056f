"""One side of an equation: its readings, each with the true values and with the student's own."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from relkit.course.exercises.reading.numbers import as_decimal
from relkit.course.exercises.reading.parsing import Node, Unreadable, trees
from relkit.course.exercises.reading.units import conversion, unit_named, without_named
from relkit.course.exercises.tutor.quantities import Quantity, Vocabulary
from relkit.course.exercises.tutor.rounding import Value, agreeing, as_a_result, worked_out
from relkit.course.exercises.tutor.states import Case
from relkit.errors import RelkitError
from relkit.structure.inside import Sets
from relkit.structure.shapes import Shape

_WORD = re.compile(r"[^\W\d]\w*")
_INTEGRAL = re.compile(
    r"(?:∫|\bint(?:egral)?\b(?: of)?|\bcałka(?: z)?)(?:\s*_?[({]?0[)}]?\s*(?:\^|,|\.\.|to|→)?"
    r"\s*[({]?(?:∞|\\infty|inf|oo)[)}]?)?\s*(.+?)\s*dt\b"
)
_TRAILING = re.compile(
    r"(?<=[\w)\]%])(?:\s+\((?=[^()]*(?:[^\W\d_]{2}|[a-z]\.[a-z]))[^()]*\)|"
    r",?\s+[-–—]?\s*(?:1?/|per )?\[?[^\W\d_].*|\s*\[?(?:1?/)?[a-złż]+(?:\^\(-1\))?\]?)$"
)
_REMARK = r"[^\W\d_A-Z]{3}|\b(?:ok|OK|dp|sf|[a-z]\.[a-z])\b"
_MOST_READINGS = 32


@dataclass(frozen=True)
class Known:
    """What a name is worth: truly, and by the student's own line."""

    true: Value
    stated: Value
    quantity: Quantity | None = None
    line: int = 0
    slip: int = 0  # the wrong line from which the stated value comes
    is_from_data: bool = False
    is_worked_out: bool = False  # from the data, or from what earlier lines have worked out

    @classmethod
    def of(cls, quantity: Quantity) -> "Known":
        value = Value(quantity.value, quantity.doubt, quantity.doubt)
        return cls(value, value, quantity, is_from_data=quantity.kind == "datum")


class Reading(NamedTuple):
    tree: Node
    names: dict[str, Known]
    true: Value
    stated: Value
    number: Decimal | None  # if it is just one

    @property
    def slip(self) -> int:
        return max((each.slip for each in self.names.values()), default=0)

    @property
    def is_from_data(self) -> bool:
        return all(each.is_from_data for each in self.names.values())


@dataclass
class Page:
    """What the lines so far have said. `later` has the names that only later lines give."""

    vocabulary: Vocabulary
    later: dict[str, Known] = field(default_factory=dict)
    own: dict[str, Known] = field(default_factory=dict)
    stated: dict[object, Known] = field(default_factory=dict)
    results: list[Known] = field(default_factory=list)
    misread: list[tuple[Shape, int]] = field(default_factory=list)  # what wrong lists describe
    listed: dict[str, Sets] = field(default_factory=dict)  # the right lists of paths and cuts
    mislisted: dict[str, tuple[Sets, int]] = field(default_factory=dict)  # with their lines
    cases: set[Case] = field(default_factory=set)  # that have been spoken of
    numbers: list[Value] = field(default_factory=list)  # that a later line may copy
    heading: Case = field(default_factory=Case)  # from a line such as "If E works:"
    time: str = ""  # from words such as "for t = 100"
    unfinished: str = ""  # the last line's name, if that line ended in a formula
    unit: str = ""  # the first that the student has written

    def __post_init__(self) -> None:
        for each in self.vocabulary.data.values():
            self.note_number(Value(each[0].value), each[0].value)
        self.numbers += map(Value, self.vocabulary.subject.sums_of_rates)

    def turn_to(self, case: Case) -> None:
        self.heading = case
        self.cases.add(case)

    def add(self, label: str, result: Known, readings: list[Reading]) -> None:
        """A case or a block stays a name for itself, so a line that uses it is not yet the end."""
        uses = ([*reading.names.values()] for reading in readings)
        is_worked_out = any(all(x.is_from_data or x.is_worked_out for x in each) for each in uses)
        result = replace(result, is_worked_out=is_worked_out)
        quantity = result.quantity
        if quantity and quantity.kind not in ("datum", "answer", "estimate"):
            result = self.stated[quantity.key] = replace(
                result, is_from_data=result.is_from_data and quantity.kind == "step"
            )
        if label and not (
            quantity and quantity.key in (x.key for x in self.vocabulary.meanings(label))
        ):
            self.own[own_name(label)] = result
        self.results.append(result)
        if not result.slip:
            self.note_number(result.stated._replace(loose=result.true.loose), result.true.at)

    def note_number(self, stated: Value, true: Any) -> None:
        subject = self.vocabulary.subject
        at, truly, doubt = np.broadcast_arrays(stated.at, true, stated.loose, subject.alike)[:3]
        for i in (span.start for span in subject.spans if np.ptp(at[span]) == 0):
            drift = doubt[i] + (abs(at[i] - truly[i]) if np.isfinite(truly[i]) else 0)
            for value in (float(at[i]), 1 - float(at[i])):
                if (number := Value(value, 0, float(drift))) not in self.numbers:
                    self.numbers.append(number)

    def worth(self, name: str) -> list[Known]:
        """All that a name may mean on the right, the likeliest first."""
        found = [own] if (own := self.own.get(own_name(name))) else []
        found += map(Known.of, self.vocabulary.data.get(name, ()))
        meanings = self.vocabulary.meanings(name)
        if [*self.listed] == ["cuts"] and name.startswith("P"):  # P(AB) is then a cut's failure
            meanings.reverse()
        for quantity in sorted(meanings, key=lambda each: each.key not in self.stated):
            # R is an element's, unless an earlier line has given the system's.
            is_clear = len(name) > 1 or name in ("K", self.vocabulary.subject.result)
            if quantity.key in self.stated or not found or is_clear:
                found.append(self.stated.get(quantity.key) or Known.of(quantity))
        return found or list(filter(None, [self.later.get(own_name(name))]))

    def readings(self, text: str, relation: str = "=") -> list[Reading]:
        """Raises Unreadable if there is none."""
        found, faults = list[Reading](), []
        for bare, scale in dict.fromkeys(self._without_trailing(text.rstrip(" .,;:!"))):
            try:
                found += islice(self._read(bare, scale, relation), _MOST_READINGS)
            except Unreadable as fault:
                faults.append(fault)
        if not found:
            raise faults[0]
        return found

    def _without_trailing(self, text: str) -> Iterator[tuple[str, float]]:
        """As it stands; and without a unit or a remark at its end."""
        yield text, 1
        yield without_named(text, getattr(self.vocabulary.subject.judge, "unit", "")), 1
        text = re.sub(r"(?<=\d) (?=\d{3}(?![\d.,]*\^))|(?<=\d)(?:\.\.\.|…)", "", text)
        for trailing in (x for i in range(len(text)) if (x := _TRAILING.match(text, i))):
            word = _WORD.findall(trailing[0])[0]
            is_words = unit_named(word) or re.search(_REMARK, trailing[0])
            if is_words and not re.search(r"\b(?:exp|ln|log|sqrt|dt)\b", trailing[0]):
                text = text[: trailing.start()]
                self.unit = self.unit or (word if unit_named(word) else "")
                with suppress(RelkitError):
                    yield text, conversion(word, self.vocabulary.subject.unit or self.unit)
                break
        yield text, 1

    def _read(self, text: str, scale: float, relation: str) -> Iterator[Reading]:
        names = self._names_in(text)
        for tree in trees(text, names):
            used = list(dict.fromkeys(node.text for node in tree.walk() if node.kind == "name"))
            for chosen in product(*(names[name] for name in used)):
                known = dict(zip(used, chosen, strict=True))
                if (number := as_decimal(tree)) is not None:
                    true = stated = as_a_result(number, relation == "≈")
                else:
                    true = worked_out(tree, {x: known[x].true for x in used}, self.numbers)
                    is_own = any(each.line for each in chosen)
                    own = {x: known[x].stated for x in used}
                    stated = worked_out(tree, own, self.numbers) if is_own else true
                yield Reading(tree, known, true.scaled(scale), stated.scaled(scale), number)

    def _names_in(self, text: str) -> dict[str, list[Known]]:
        lower, states = text.lower(), self.vocabulary.subject.states
        spelt = [*self.vocabulary.data, *(states.gates if states else ())]
        wanted = {name for name in spelt if name.lower() in lower}
        for word in _WORD.findall(text):  # in 2RK(E up) or QS1, a name may start within a word
            wanted |= {word[i:j] for i in range(min(len(word), 6)) for j in (i + 1, len(word))}
        wanted |= {name for name in (*self.own, *self.later) if name in text}
        for call in re.finditer(r"(?=([^\W\d]\w{0,12}'*\s?\((?:[^()]|\([^()]*\))*\)))", text):
            wanted.add(call[1])
        wanted |= set(re.findall(r"[^\W\d]\w*'+", text))
        names = {name: worth for name in sorted(wanted) if (worth := self.worth(name))}
        for found in _INTEGRAL.finditer(text) if self.vocabulary.subject.in_time else ():
            names[found[0]] = [self._integral(x) for x in self._read(found[1], 1, "=")][::-1]
        return names

    def _integral(self, of: Reading) -> Known:
        def area(curve: Value) -> Value:
            value, doubt = self.vocabulary.subject.area(curve.at)
            return Value(value, *(doubt + self.vocabulary.subject.area(x)[0] for x in curve[1:]))

        return Known(area(of.true), area(of.stated), line=1, slip=of.slip)

    def mended(self, reading: Reading) -> tuple[Value, int]:
        """With the truth in place of each copy of a wrong result, and that result's line."""
        slips, used = [each for each in self.results if each.slip], list[int]()
        spans = self.vocabulary.subject.spans

        def mend(node: Node, value: Value) -> Value:
            if node.kind == "number" and len(node.text.strip("0.")) < 2:
                return value
            for each in slips[::-1]:
                for stated, true in (
                    (each.stated.at, each.true.at),
                    (1 - each.stated.at, 1 - each.true.at),
                ):
                    if agreeing(value.at, stated, value.loose, spans):
                        used.append(each.slip)
                        return each.true._replace(at=true)
            return value

        if not slips:
            return reading.true, 0
        truths = {name: each.true for name, each in reading.names.items()}
        value = worked_out(reading.tree, truths, self.numbers, mend)
        return value, max(used, default=0)

    def with_later(self) -> "Page":
        later = {name: replace(each, is_from_data=False) for name, each in self.own.items()}
        return Page(Vocabulary(self.vocabulary.subject), later)


def own_name(label: str) -> str:
    """S_1 and S1 are one name."""
    return re.sub(r"[\s_]", "", label)
