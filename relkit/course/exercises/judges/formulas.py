"""The judge of a formula in one variable: R, t or a lecturer's own."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from relkit.course.exercises.judges import (
    ROUGH,
    WRONG,
    Mistake,
    OnDemand,
    Verdict,
    best,
    correct,
    named,
)
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.reading import Reading
from relkit.course.exercises.reading.definitions import Defined, answers_in, with_values
from relkit.course.exercises.reading.formulas import Names, typeset, value_of, with_a_sign_turned
from relkit.course.exercises.reading.parsing import Node, trees
from relkit.course.exercises.reading.prose import (
    without_opening,
    without_remarks,
    without_trimmings,
)
from relkit.course.exercises.reading.spelling import respelled
from relkit.errors import RelkitError
from relkit.messages import ENGLISH, say, speaking
from relkit.working.text import number
from relkit.working.typeset import R, plain

# A reliability is 1 at the first of each.
R_POINTS = np.array([1, 0.137, 0.371, 0.523, 0.719, 0.883, 0.953])
T_POINTS = np.array([0, 0.037, 0.19, 0.53, 1.7, 2.9])  # in units of an element's mean life
_FROM_ZERO = r"(?i)[,;]?\s*(?:\b(?:for|dla)\s+)?t\s*(?:>=?|<)\s*0\W*$"  # ≥ has become <


@dataclass(frozen=True)
class Expression:
    """Right if it has the `values` at the `points`, whatever its form.

    A mistake's value is its values there. An answer is read as a function of an array.
    """

    formula: Any
    points: np.ndarray
    values: np.ndarray
    mistakes: Sequence[Mistake]
    near_misses: Iterable[Mistake] = ()
    oversights: Iterable[Mistake] | None = None  # as a Number's

    @cached_property
    def variable(self) -> str:
        return "R" if self.formula.has(R) else "t"

    @property
    def key(self) -> str:
        with speaking(ENGLISH):
            return plain(self.formula)

    @property
    def advice(self) -> str:
        if self.variable == "R":
            return say("Write a formula in R, such as 2R^2 - R^4.")
        return say(
            "Write a formula in t, with your rates put in, such as 2exp(-0.1t) - exp(-0.2t)."
        )

    @cached_property
    def spot_check(self) -> tuple[str, Number]:
        """A point, such as "R = 0.523", and the judge of the formula's value there."""
        # Of the middle points, the one at which the fewest digits tell the most mistakes.
        judges = {i: self._judge_at(i) for i in (3, 4, 2)}
        best = min(judges, key=lambda i: (-len(judges[i].listed), judges[i].digits))
        point = number(self.points[best], judges[best].digits + 3)
        return f"{self.variable} = {point}", judges[best]

    def _judge_at(self, i: int) -> Number:
        def there(mistakes: Iterable[Mistake]) -> Iterator[Mistake]:
            for name, message, values in mistakes:
                yield Mistake(name, message, values[i] if np.ndim(values) else values)

        value = float(self.values[i])
        return Number(
            value,
            list(there(self.mistakes)),
            OnDemand(lambda: there(self.near_misses)),
            bulk=10,
            is_probability=0 <= value <= 1,
            oversights=None if self.oversights is None else list(there(self.oversights)),
        )

    def read(self, text: str) -> Reading:
        readings, refusals = list[Reading](), []
        text = re.sub(_FROM_ZERO, "", without_trimmings(text))
        for answer, defined in answers_in(text, self._names(1), fixed=self.variable):
            try:
                names = with_values(defined, self._names(self.points))
                readings += [self._reading(x, defined) for x in trees(_formula_in(answer), names)]
            except RelkitError as error:
                refusals.append(error)
        finite = [x for x in readings if np.isfinite(x.value(self.points)[1:]).any()]
        if not finite:
            raise RelkitError(say("That has no finite value.")) if readings else refusals[-1]
        return best(finite, self)

    def _names(self, x: Any) -> Names:
        return {"R": x, "p": x, "Q": 1 - x} if self.variable == "R" else {"t": x}

    def _reading(self, tree: Node, defined: Defined) -> Reading:
        def at(x: Any, tree: Node = tree) -> Any:
            return value_of(tree, with_values(defined, self._names(x))) + 0 * x

        def slips() -> Iterator[Any]:
            return (at(self.points, turned) for turned in islice(with_a_sign_turned(tree), 40))

        shown = typeset(tree, with_values(defined, self._names(self.points)))
        return Reading(at, shown, slips=slips)

    def verdict(self, answer: Reading) -> Verdict:
        given = answer.value(self.points)
        if self.is_right(given):
            return correct()
        for mistake in self.mistakes:
            if _same(given, mistake.value):
                return named(mistake)
        if any(map(self.is_right, answer.slips())):
            return Verdict(
                WRONG, say("One of your signs is wrong. All else is right."), "term-sign"
            )
        known = list(self.near_misses)
        curves = np.empty((len(known), len(self.points)))
        for curve, mistake in zip(curves, known, strict=True):
            curve[:] = mistake.value
        for i in np.flatnonzero(_close(given, curves).all(axis=1)):
            return named(known[i])
        if np.isclose(given[0], 1) or not np.isfinite(given[0]):
            message = say(
                "That is not the formula. Check each term's sign and power, or ask for a hint."
            )
        else:
            point = "R = 1" if self.variable == "R" else "t = 0"
            message = say(
                "At {point} it must give 1, but yours gives {value}.",
                point=point,
                value=number(given[0]),
            )
        return Verdict(WRONG, message)

    def agrees(self, answer: Reading, value: Any, slack: float) -> bool:
        return _same(answer.value(self.points), value)

    def is_right(self, value: Any) -> bool:
        return _same(value, self.values)


@dataclass(frozen=True, kw_only=True)
class OwnExpression(Expression):
    """A lecturer's formula. Its constants may be rounded to `digits`, or be named as the `data`."""

    letter: str
    data: Mapping[str, float] = field(default_factory=dict)
    digits: int = 4

    @cached_property
    def variable(self) -> str:
        return self.letter

    @property
    def advice(self) -> str:
        return say(
            "Write a formula in {variable}, with your numbers put in. If you round one, keep at "
            "least {digits} significant digits.",
            variable=self.variable,
            digits=self.digits,
        )

    def _judge_at(self, i: int) -> Number:
        judge = super()._judge_at(i)
        return replace(judge, bulk=10 * abs(judge.value), is_probability=False)

    def _names(self, x: Any) -> Names:
        rate = {"λ": self.data["rate"]} if "rate" in self.data else {}
        return {**rate, **self.data, self.variable: x}

    def _reading(self, tree: Node, defined: Defined) -> Reading:
        nodes = (node for each in (tree, *defined.values()) for node in each.walk())
        typed = (node.text.partition("e")[0] for node in nodes if node.kind == "number")
        figures = (len(x.replace(".", "").lstrip("0")) for x in typed if "." in x or x[-1] != "0")
        return super()._reading(tree, defined)._replace(digits=max(figures, default=0))

    def verdict(self, answer: Reading) -> Verdict:
        given = answer.value(self.points)
        gap = self._gap(given, self.values)
        if self.is_right(given):
            return correct()
        for mistake in self.mistakes:
            if not self.is_right(mistake.value) and self.agrees(answer, mistake.value, 0):
                return named(mistake)
        if gap <= self._reach(answer):
            return correct()
        if 1 < answer.digits < self.digits and gap <= min(2 * 10.0 ** (1 - answer.digits), 0.02):
            return Verdict(ROUGH, say("More digits are needed to tell.") + " " + self.advice)
        if any(self._gap(each, self.values) <= self._reach(answer) for each in answer.slips()):
            return Verdict(
                WRONG, say("One of your signs is wrong. All else is right."), "term-sign"
            )
        return Verdict(
            WRONG,
            say("That is not the formula. Check each term's sign and power, or ask for a hint."),
        )

    def agrees(self, answer: Reading, value: Any, slack: float) -> bool:
        given = answer.value(self.points)
        gap = self._gap(given, value)
        return gap <= self._reach(answer) and not gap >= self._gap(given, self.values)

    def is_right(self, value: Any) -> bool:
        return self._gap(value, self.values) <= 1e-7

    def _reach(self, answer: Reading) -> float:
        """Only a number that is long enough can have been rounded."""
        rounding = 2 * 10.0 ** (1 - self.digits)
        return rounding if answer.digits >= self.digits else rounding / 100

    @staticmethod
    def _gap(given: Any, values: Any) -> float:
        """The largest, against the formula's size and against how much it changes."""
        with np.errstate(all="ignore"):
            size = np.maximum(abs(values), 0.1 * np.median(abs(values))) + 1e-300
            gap = np.max(abs(given - values) / size)
            if np.ptp(values) > 1e-6 * np.max(size):  # an availability moves only a little
                gap = np.maximum(gap, np.ptp(given - values) / np.ptp(values) / 2)
        return float(gap)


def _formula_in(text: str) -> str:
    """The last side of a chain of equalities, without the words round it."""
    *earlier, text = respelled(without_remarks(text)).strip().rstrip(".;").split("=")
    if earlier and re.fullmatch(r"(?i)\s*r_?s?(\([rt1, ]+\))?\s*", text):  # the name came last
        text = earlier[-1]
    return without_opening(text) if re.match(r"\s*[^\W\d_]{3,}\s|.*:", text) else text


def _same(given: Any, values: Any) -> bool:
    return bool(np.all(_close(given, values)))


def _close(given: Any, values: Any) -> Any:
    return abs(given - values) <= 1e-10 + 1e-7 * abs(values)
