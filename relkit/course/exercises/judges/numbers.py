"""The judge of a number, and the precision that tells it from the wrong ones."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil, floor, inf, isclose, isfinite, log10
from typing import Any

from relkit.course.exercises.judges import (
    OVERSIGHTS,
    RIGHT,
    ROUGH,
    WRONG,
    Mistake,
    Verdict,
    best,
    correct,
    named,
)
from relkit.course.exercises.reading import Reading
from relkit.course.exercises.reading.numbers import read_number
from relkit.course.exercises.reading.units import unit_label
from relkit.messages import say

MOST_GIVEN, MOST_KEPT = 6, 10  # significant digits: what a calculator can do
_SAME = 1e-12  # relatively; closer than this, two floats are one number
_FINEST_OVERSIGHT = 2e-5  # of the value: hand work cannot be asked to show a smaller one


@dataclass(frozen=True)
class Number:
    """Right if it is the value, to enough digits to tell it from each mistake.

    Without a `unit` it is a probability, unless `is_probability` says otherwise. `bulk` is the
    sum of the terms of the working, signs aside: where they cancel, rounding counts for more.
    `also` has the judges of other answers that are accepted, each with what to say of it.
    """

    value: float
    mistakes: Sequence[Mistake]
    near_misses: Iterable[Mistake] = ()
    unit: str = ""
    bulk: float = 0
    symbols: Mapping[str, float] = field(default_factory=dict)
    is_probability: bool = True
    oversights: Iterable[Mistake] | None = None  # of the near misses, if they come sooner alone
    asked_digits: int | None = None  # the author's choice, in place of the rule
    kind: str = ""  # or "count", "probability" or "number", where the author says so
    also: Iterable[tuple["Number", str]] = ()
    former: "Number | None" = None  # of those, the one that a release asked for

    def __post_init__(self) -> None:
        if self.kind:
            object.__setattr__(self, "is_probability", self.kind == "probability")

    def is_right(self, value: Any) -> bool:
        return isclose(value, self.value, rel_tol=_SAME, abs_tol=1e-15 if self._is_chance else 0)

    @cached_property
    def listed(self) -> list[Mistake]:
        """The usual mistakes that give another number here."""
        return list(self.differing(self.mistakes))

    @cached_property
    def near(self) -> list[Mistake]:
        return list(self.differing(self.near_misses))

    @cached_property
    def others(self) -> list[tuple["Number", str]]:
        return [(replace(x, asked_digits=self.asked_digits), remark) for x, remark in self.also]

    def differing(self, mistakes: Iterable[Mistake]) -> Iterator[Mistake]:
        """Those that can be told from the right number, and from each mistake before them."""
        seen = set()
        for name, message, given in mistakes:
            value = float(given)
            if (rounded := f"{value:.12g}") in seen or not isfinite(value) or self.is_right(value):
                continue
            seen.add(rounded)
            if self.tells(value):
                yield Mistake(name, message, value)

    def tells(self, value: float) -> bool:
        """Whether the most digits that may be asked for tell this from the right value."""
        # Each of the two may be rounded by half a place, and the tolerance comes on top.
        return self.is_whole or abs(value - self.value) > 1.2 * self._finest

    @cached_property
    def is_whole(self) -> bool:
        is_count = self.kind == "count" and not self.asked_digits
        return is_count and self._size < 10**MOST_GIVEN and self.is_right(round(self.value))

    @cached_property
    def place(self) -> float:
        """The place of the last digit that an answer must have."""
        if self.is_whole:
            return 1
        if self.asked_digits:
            return self._finest
        needed = min([self._coarsest, *(abs(x - self.value) / 2 for x in self._rivals)])
        return max(_place(needed), self._finest)

    @cached_property
    def tolerance(self) -> float:
        """How far rounding on the way may move an answer."""
        return min(self.place / 5, inf if self.asked_digits else 3e-4 * self._size)

    @cached_property
    def margin(self) -> float:
        """How far from the value a right answer may lie, once it is rounded."""
        return 0.001 if self.is_whole else self.place / 2 + self.tolerance

    @cached_property
    def digits(self) -> int:
        """The significant digits to give, with any leading nines."""
        return floor(log10(self._size) + 1e-12) - round(log10(self.place)) + 1

    @cached_property
    def digits_after_nines(self) -> int:
        """Near 1, the significant digits to give of 1 − R. Elsewhere, all of them."""
        return max(round(log10(_place(self._telling) / self.place)) + 1, 1)

    @cached_property
    def working_digits(self) -> int:
        """The significant digits to keep on the way, so as to stay within the tolerance."""
        return min(self._digits_needed, MOST_KEPT)

    @property
    def cancels(self) -> bool:
        """Whether the plain way to work loses more digits than a calculator has."""
        return self._digits_needed > MOST_KEPT

    @property
    def key(self) -> str:
        digits = max(8, self.working_digits, self.digits + 1)
        short = f"{self.value:.{digits}g}"
        return short if self.is_right(float(short)) else f"{self.value:#.{digits}g}"

    @property
    def advice(self) -> str:
        unit = unit_label(self.unit)
        if self.is_whole and unit:
            return say("Give it in {unit}, as a whole number.", unit=unit)
        if self.is_whole:
            return say("Give it as a whole number.")
        if unit:
            form = say(
                "Give it in {unit}, to at least {digits} significant digits.",
                unit=unit,
                digits=self.digits,
            )
        elif self.digits > MOST_GIVEN:
            form = say(
                "Give it as a probability, to at least {digits} digits after the leading nines.",
                digits=self.digits_after_nines,
            )
        elif self._is_chance:
            form = say(
                "Give it as a probability, to at least {digits} significant digits.",
                digits=self.digits,
            )
        else:
            form = say(
                "Give it without a unit, to at least {digits} significant digits.",
                digits=self.digits,
            )
        sentences = [form, say("Keep {digits} digits as you work.", digits=self.working_digits)]
        if self.cancels:
            sentences.append(
                say("Work with the small quantities themselves, and not with numbers close to 1.")
            )
        return " ".join(sentences)

    def read(self, text: str) -> Reading:
        readings = read_number(text, self.unit, self.symbols)
        return best(readings + [x for each in readings for x in self._rounded(each)], self)

    def _rounded(self, answer: Reading) -> Iterator[Reading]:
        """The zeros of 21500 may only fill the places after the digits that were asked for."""
        if self.is_whole or not answer.step or answer.step != answer.scale:
            return
        figures = f"{abs(answer.value) / answer.scale:.0f}"
        kept = max(len(figures.rstrip("0")), self.digits)
        if kept < len(figures) < 20:
            yield answer._replace(step=answer.step * 10 ** (len(figures) - kept), digits=kept)

    def verdict(self, answer: Reading) -> Verdict:
        own = self._verdict(answer)
        for other, remark in self.others if own.status != RIGHT else ():
            status = (theirs := other.verdict(answer)).status
            if status == RIGHT:
                return Verdict(RIGHT, f"{theirs.message} {remark}".strip())
            if own.status == WRONG and not own.mistake and (theirs.mistake or status == ROUGH):
                own = theirs
        return own

    def _verdict(self, answer: Reading) -> Verdict:
        if self.is_right(answer.value):
            return correct()
        # To hit a mistake exactly is no chance, unless rounding could well have led there.
        noise = 5 * self._bulk * 10.0**-self.working_digits
        known = self.listed + self.near if _off(answer, self.value) > noise else self.listed
        for mistake in known:
            if isclose(answer.value, mistake.value, rel_tol=_SAME):
                return named(mistake)
        is_within = self.asked_digits and abs(answer.value - self.value) <= self.place / 2
        if is_within or (self._fits(answer, self.value) and not self.is_whole):
            if miss := self._near_miss(answer, odds=0.01):
                return named(miss)
            if self._has_enough_digits(answer):
                return correct()
            return Verdict(ROUGH, say("More digits are needed to tell.") + " " + self.advice)
        if float(f"{answer.value:.1g}") == answer.value:  # a round guess fits too much by chance
            return self._unrecognised(answer)
        fitting = [mistake for mistake in self.listed if self._fits(answer, mistake.value)]
        nearest = min(fitting, key=lambda each: abs(each.value - answer.value), default=None)
        if nearest and _off(answer, nearest.value) <= 0:
            return named(nearest)
        if likeliest := self._near_miss(answer, odds=0.1) or nearest:
            return named(likeliest)
        return self._unrecognised(answer)

    def agrees(self, answer: Reading, value: Any, slack: float) -> bool:
        reach = self.tolerance + min(slack, 2e-3 * abs(value))
        shown = answer.digits >= 3 or isclose(answer.value, value)
        nearer = abs(answer.value - value) < abs(answer.value - self.value)
        if shown and nearer and _off(answer, value) <= reach:
            return True
        return bool(self.former and self.former.agrees(answer, value, slack))

    @cached_property
    def _is_chance(self) -> bool:
        return self.is_probability and not self.unit

    @property
    def _size(self) -> float:
        return abs(self.value) or 1

    @property
    def _bulk(self) -> float:
        return max(self.bulk, self._size, 1 if self._is_chance else 0)

    @property
    def _telling(self) -> float:
        """The number whose digits say something: near 1, that is 1 − R."""
        return 1 - self.value if self._is_chance and 1e-13 < 1 - self.value < 0.1 else self._size

    @cached_property
    def _coarsest(self) -> float:
        """The place of the third digit, or of the second of 1 − R."""
        return _place(min(self._size / 100, self._telling / 10))

    @cached_property
    def _finest(self) -> float:
        """The last place that may be asked for, however close a mistake lies."""
        given = _place(self._telling) / 10 ** (MOST_GIVEN - 1)
        if self.asked_digits:
            return max(given, _place(self._size) / 10 ** (self.asked_digits - 1))
        kept = 10.0 ** ceil(log10(25 * self._bulk) - MOST_KEPT - 1e-9)
        return min(max(given, kept), self._coarsest)

    @cached_property
    def _digits_needed(self) -> int:
        return max(ceil(log10(5 * self._bulk / self.tolerance) - 1e-9), self.digits + 1)

    @cached_property
    def _rivals(self) -> list[float]:
        """The wrong values that an answer's digits must rule out."""
        near = self.near if self.oversights is None else self.differing(self.oversights)
        oversights = [each.value for each in near if each.name in OVERSIGHTS]
        finest = _FINEST_OVERSIGHT * self._size
        listed = [each.value for each in self.listed]
        return listed + [x for x in oversights if abs(x - self.value) > finest]

    def _fits(self, answer: Reading, value: float) -> bool:
        return _off(answer, value) <= self.tolerance

    def _has_enough_digits(self, answer: Reading) -> bool:
        if answer.step <= self.place * 1.001:
            return True
        # In another unit the places differ, and a last zero is easily left off.
        close = answer.digits >= self.digits or abs(answer.value - self.value) <= self.place / 2
        return close and all(_off(answer, rival) > 0 for rival in self._rivals)

    def _near_miss(self, answer: Reading, odds: float) -> Mistake | None:
        """The likeliest near miss that fits, unless it might well fit by chance.

        There are hundreds, so the further down the list one is, the better it must fit.
        """
        if _off(answer, self.value) <= 0:  # the right value, rounded: none can fit much better
            return None
        found = []
        reach = answer.step / 2 + self.tolerance
        is_off = answer.digits > 2 and not self._fits(answer, self.value)
        for rank, miss in enumerate(self.near, 1):
            if (gap := abs(answer.value - miss.value)) <= reach:
                chance = rank * max(gap, answer.step / 2) / abs(miss.value - self.value)
                if chance <= odds or (is_off and miss.name in OVERSIGHTS):
                    found.append((chance, rank, miss))
        return min(found)[-1] if found else None

    def _unrecognised(self, answer: Reading) -> Verdict:
        bare = Reading(answer.value / answer.scale, answer.shown, answer.step / answer.scale)
        if answer.scale != 1 and self._fits(bare, self.value):
            message = say("Check your unit: the data are in {unit}.", unit=unit_label(self.unit))
            return Verdict(WRONG, message, "unit")
        percent = Reading(answer.value / 100, answer.shown, answer.step / 100)
        if self._is_chance and answer.value > 1 and self._fits(percent, self.value):
            message = say("A probability lies between 0 and 1. If you mean a percentage, add %.")
            return Verdict(WRONG, message, "percent-sign")
        if self._is_chance and not 0 <= answer.value <= 1:
            return Verdict(WRONG, say("A probability lies between 0 and 1."))
        if not self.is_whole and _off(answer, self.value) < 10 * self.tolerance:
            return Verdict(
                WRONG,
                say(
                    "That is close, but not right. Keep {digits} significant digits as "
                    "you work, round rather than cut off, and check the small terms.",
                    digits=self.working_digits,
                ),
            )
        return Verdict(
            WRONG,
            say("That is not the value. Check it against a rough estimate, or ask for a hint."),
        )


def _place(size: float) -> float:
    """The place of the first significant digit."""
    return 10.0 ** floor(log10(size) + 1e-9)


def _off(answer: Reading, value: float) -> float:
    """How far a value is from all that round to the answer."""
    return abs(answer.value - value) - answer.step / 2 - _SAME * abs(value)
