"""The lessons' closing questions as they are kept, a file for each lesson, and their judges.

A question has its `number` in the lesson, what it `asks`, an `explanation`, and `parts`. A part has
a `kind`, an `answer`, and `mistakes`, which map a wrong answer to what is said of it. Answers are
written as a student would type them. A part may have a `label`, and by its kind:

- "probability", "number" or "count": a `unit`, the `digits` to ask for, and answers `also` taken;
- "formula": its `letters`, and further letters that are `defined` by those;
- "cuts": the `system`, in place of an answer;
- "choice": nothing more, since the answer and the mistakes are its options.
"""

import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from relkit.course.exercises.judges import Judge, Mistake
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.formulas import OwnExpression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.questions.sets import cuts
from relkit.course.exercises.reading.formulas import GREEK, Names, value_of
from relkit.course.exercises.reading.parsing import trees
from relkit.course.exercises.reading.sets import read_sets
from relkit.course.exercises.reading.units import unit_named
from relkit.messages import say, say_as
from relkit.structure.notation import parse
from relkit.working.prose import Prose

FOLDER = Path(__file__).with_name("closing_questions")
CONTEXT = "closing question"  # of their texts in the catalogue
Entry = dict[str, Any]
_POINTS = np.array([0.137, 0.371, 0.523, 0.719, 0.883, 0.953])


class Part(NamedTuple):
    """A choice has `options`, and is answered with the place of one among them."""

    label: str
    judge: Judge
    options: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class _Formula(OwnExpression):
    @property
    def advice(self) -> str:
        letters = [self.letter, *self.data]
        spelt = (
            say("For {letter}, you may type {name}.", letter=letter, name=name)
            for name, letter in GREEK.items()
            if letter in letters
        )
        return " ".join([say("Write a formula in {letters}.", letters=", ".join(letters)), *spelt])


@cache
def entries() -> dict[str, Entry]:
    files = (tomllib.loads(path.read_text("utf-8")) for path in sorted(FOLDER.glob("*.toml")))
    return {key: entry for each in files for key, entry in each.items()}


def texts(entry: Entry) -> Iterator[str]:
    """All that there is to translate."""
    yield from (entry["asks"], entry["explanation"])
    for part in entry["parts"]:
        if "label" in part:
            yield part["label"]
        if "unit" in part and not unit_named(part["unit"]):
            yield part["unit"]
        if part["kind"] == "choice":
            yield from (part["answer"], *part["mistakes"])
        yield from part["mistakes"].values()


def said(text: str) -> Prose:
    return Prose(say_as(CONTEXT, text))


def part_of(part: Entry) -> Part:
    label = said(part["label"]) if "label" in part else say("Your answer")
    if part["kind"] != "choice":
        return Part(label, {"formula": _formula, "cuts": _cuts}.get(part["kind"], _number)(part))
    # In the order of the alphabet, so that an option's place tells nothing.
    options = sorted([part["answer"], *part["mistakes"]], key=lambda x: said(x).casefold())
    places = {option: str(place) for place, option in enumerate(options)}
    judge = Choice([places[part["answer"]]], _mistakes(part, places.get))
    return Part(label, judge, tuple(map(said, options)))


def _mistakes(part: Entry, value: Callable[[str], Any]) -> list[Mistake]:
    return [Mistake(x, said(message), value(x)) for x, message in part["mistakes"].items()]


def _value(formula: str, names: Names) -> Any:
    return value_of(next(trees(formula, names)), names)


def _number(part: Entry) -> Judge:
    def value(formula: str) -> float:
        return float(_value(formula, {}))

    unit = part.get("unit", "")
    judge = Number(
        value(part["answer"]),
        _mistakes(part, value),
        unit=said(unit) if unit and not unit_named(unit) else unit,
        asked_digits=part.get("digits"),
        kind=part["kind"],
    )
    return replace(judge, also=[(replace(judge, value=value(x)), "") for x in part.get("also", ())])


def _formula(part: Entry) -> Judge:
    # Each letter has values of its own, so that none can stand in for another.
    names = {x: np.roll(_POINTS, i) + i for i, x in enumerate(part["letters"])}
    names |= {x: _value(formula, names) for x, formula in part.get("defined", {}).items()}

    def values(formula: str) -> np.ndarray:
        return _value(formula, names) + 0 * _POINTS

    letter, *others = names
    given = part["answer"], _POINTS, values(part["answer"]), _mistakes(part, values)
    return _Formula(*given, letter=letter, data={x: names[x] for x in others})


def _cuts(part: Entry) -> Judge:
    system = parse(part["system"])
    mistakes = _mistakes(part, lambda text: read_sets(text, system.elements)[0].value)
    judge: Any = cuts(Problem(system, {}, with_near_misses=False)).judge
    return replace(judge, mistakes=mistakes)
