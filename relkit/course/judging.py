"""Judging an answer. A wrong one gets a diagnosis, and never the solution."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple, Protocol

import numpy as np
import sympy

from relkit.course.typed import as_text, read_formula, read_sets
from relkit.errors import RelkitError
from relkit.structure.system import Sets, System
from relkit.working.pictures import Drawing, Picture
from relkit.working.text import braces, by_name, number
from relkit.working.typeset import R, plain, t

_UNIT = r"(?<=\d)\s*(?:[^\W\d_]{3,}|zł|[dh])?\.?$"  # 88.1 days.


class Fault(NamedTuple):
    message: str
    picture: Picture | None = None


class Judge(Protocol):
    @property
    def key(self) -> str:
        """The right answer, as a student might type it."""

    def fault(self, text: str) -> Fault | None:
        """What is wrong with an answer, if anything."""


@dataclass(frozen=True)
class Number:
    """Right if it is the value, or the value rounded to three or more significant digits."""

    value: Any
    mistakes: Mapping[str, Any]  # what to say, and the value that calls for it
    is_probability: bool = True

    @property
    def key(self) -> str:
        return f"{float(self.value):.8g}"

    def fault(self, text: str) -> Fault | None:
        text = re.sub(_UNIT, "", text.replace("≈", "=").lstrip("~"))
        given, right = float(read_formula(text, {})), float(self.value)
        slack, digits = 0.0, 99
        if typed := re.search(r"(?:^|=)\s*([0-9]*[.,]?[0-9]+(?:[eE]-?[0-9]{1,3})?)\s*(%?)$", text):
            _, figures, exponent = Decimal(typed[1].replace(",", ".")).as_tuple()
            slack, digits = (
                0.505 * 10.0 ** min(int(exponent) - 2 * bool(typed[2]), 99),
                len(figures),
            )

        def matches(value: Any, rounded: bool = digits >= 3) -> bool:
            return abs(given - float(value)) <= max(slack * rounded, 1e-4 * abs(float(value)))

        if matches(right):
            return None
        if matches(right, rounded=True):
            return Fault("Give at least three significant digits.")
        for message, value in self.mistakes.items():
            if matches(value):
                return Fault(message)
        if self.is_probability and not 0 <= given <= 1:
            return Fault("A probability lies between 0 and 1.")
        if abs(given - right) < 1e-3 * abs(right):
            return Fault(
                "That is close, but not right. Keep more digits, and check the small terms."
            )
        return Fault("That is not the value. Check it against a rough estimate, or ask for a hint.")


@dataclass(frozen=True)
class Expression:
    """Right if it agrees with the formula at several points, whatever its form."""

    formula: Any
    mistakes: Mapping[str, Any]

    @property
    def key(self) -> str:
        return plain(self.formula)

    def fault(self, text: str) -> Fault | None:
        in_r = self.formula.has(R)
        points = np.array(
            [1, 0.137, 0.371, 0.523, 0.719, 0.883] if in_r else [0, 0.37, 1.9, 5.3, 17]
        )
        given = (
            read_formula(text, {"r": points, "q": 1 - points} if in_r else {"t": points})
            + 0 * points
        )

        def matches(formula: Any) -> bool:
            values = [float(formula.xreplace({R if in_r else t: sympy.Float(x)})) for x in points]
            return np.allclose(given, values, rtol=1e-7, atol=1e-10)

        if matches(self.formula):
            return None
        for message, formula in self.mistakes.items():
            if matches(formula):
                return Fault(message)
        if not np.isclose(given[0], 1):
            where = "R = 1" if in_r else "t = 0"
            return Fault(f"At {where} it must give 1, but yours gives {number(given[0])}.")
        return Fault(
            "That is not the formula. Check each term's sign and power, or ask for a hint."
        )


@dataclass(frozen=True)
class Choice:
    """One of a few words, each wrong one with its own diagnosis."""

    right: Collection[str]
    wrong: Mapping[str, str]

    @property
    def key(self) -> str:
        return min(self.right)

    def fault(self, text: str) -> Fault | None:
        word = " ".join(re.findall(r"\w+", text.casefold())).removesuffix(" within ε")
        if word in map(str.casefold, self.right):
            return None
        if diagnosis := {name.casefold(): why for name, why in self.wrong.items()}.get(word):
            return Fault(diagnosis)
        raise RelkitError(f"Answer with one of: {', '.join(sorted([*self.right, *self.wrong]))}.")


@dataclass(frozen=True)
class Family:
    """A list of sets. `objection` says why a set does not belong in it."""

    sets: Sets
    elements: Collection[str]
    noun: str
    objection: Callable[[frozenset[str]], Fault]
    mistakes: Mapping[str, Sets]

    @property
    def key(self) -> str:
        return as_text(self.sets)

    def fault(self, text: str) -> Fault | None:
        given = read_sets(text)
        if strangers := frozenset().union(*given).difference(self.elements):
            raise RelkitError(f'There is no element {min(strangers)}. Write sets as in "AB, CD".')
        if set(given) == set(self.sets):
            return None
        for message, sets in self.mistakes.items():
            if set(given) == set(sets):
                return Fault(message)
        if wrong := [each for each in given if each not in self.sets]:
            return self.objection(wrong[0])
        size, count = min(Counter(len(each) for each in self.sets if each not in given).items())
        missing = (
            f"One {self.noun} of size {size} is"
            if count == 1
            else f"{count} {self.noun}s of size {size} are"
        )
        return Fault(f"All of those are right, but there are more. {missing} missing.")


def minimal_sets(system: System, kind: str) -> Family:
    """The judge of a system's minimal "path" or "cut" sets."""
    paths, cuts = system.minimal_paths(), system.minimal_cuts()
    own, other = (paths, cuts) if kind == "path" else (cuts, paths)

    def objection(names: frozenset[str]) -> Fault:
        down = system._names - names if kind == "path" else names
        if inner := next((each for each in own if each < names), None):
            spare = min(names - inner, key=by_name)
            return Fault(
                f"{braces(names)} is a {kind}, but not a minimal one: it can do without {spare}."
            )
        if kind == "path":
            message = f"{braces(names)} is not a path: with only these working, the system is down."
            return Fault(message, Drawing(system, down, names))
        survivor = next(path for path in paths if path.isdisjoint(names))
        message = f"{braces(names)} is not a cut: with these elements failed a path survives."
        return Fault(message, Drawing(system, down, survivor))

    swapped = f"Those are the minimal {'cuts' if kind == 'path' else 'paths'}, not the {kind}s."
    return Family(own, system.elements, kind, objection, {swapped: other})
