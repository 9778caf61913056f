"""A lecturer's own question in format 1: a formula over the data and the earlier answers."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isfinite
from typing import Any

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Entry, Follows, Problem, Question, concluding
from relkit.course.exercises.reading import LONGEST, in_words
from relkit.course.exercises.reading.formulas import name_term, read_formula
from relkit.errors import RelkitError, suggestion
from relkit.messages import ENGLISH, language, say, say_as
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.table import Table
from relkit.working.terms import Term
from relkit.working.text import listing

FUNCTIONS = ("exp", "ln", "log", "log2", "log10", "sqrt", "e")
_CHANGED = ("leading-term", "longest-interval")  # the questions that may have a former answer


def as_name(word: str) -> str:
    """A question's or an element's name as it is written in a formula."""
    return re.sub(r"\W", "_", word)


def names_in(formula: str) -> list[str]:
    words = re.findall(r"[0-9.]+(?:[eE][-+]?[0-9]+)?|((?:(?![⁰¹²³⁴-⁹])\w)+)", formula)
    return list(dict.fromkeys(word for word in words if word and word not in FUNCTIONS))


def called(earlier: Mapping[str, Entry]) -> dict[str, str]:
    """The catalogue's names are English, so another language calls its answers by number."""
    return {
        name: say("answer {number}", number=place)
        for place, (name, entry) in enumerate(earlier.items(), 1)
        if language() != ENGLISH and not hasattr(entry.make, "prompt")
    }


def check_length(formula: str) -> None:
    if len(formula) > LONGEST:
        raise RelkitError(
            say("A formula may have at most {longest:,} characters.", longest=LONGEST)
        )


def unknown_name(name: str, known: Collection[str]) -> RelkitError:
    unknown = say("{name!r} is neither a datum nor an earlier answer that is a number.", name=name)
    return RelkitError(f"{unknown} {suggestion(name, [*known, *FUNCTIONS])}")


def picked_for_each(key: str, names: Collection[str]) -> RelkitError:
    return RelkitError(
        say(
            "{key!r} is picked for each element, so it is not one number. Name an element, as in "
            "{example}, or give the number another name.",
            key=key,
            example=next(name for name in names if name.startswith(f"{key}_")),
        )
    )


def evaluated(formula: str, values: Mapping[str, float]) -> Term:
    check_length(formula)
    if re.search(r",|[0-9]\s+[0-9]", formula):
        raise RelkitError(say("Write a number with a decimal point, and without commas or spaces."))
    for name in names_in(formula):
        if name not in values:
            raise unknown_name(name, values)
    used = {name: values[name] for name in names_in(formula)}
    return read_formula(formula, used)


@dataclass(frozen=True)
class OwnQuestion:
    """`mistakes` maps what to say to the wrong formula. `earlier` is by the formulas' names."""

    prompt: str
    answer: str
    mistakes: Mapping[str, str]
    hints: Sequence[str]
    unit: str
    earlier: Mapping[str, Entry]

    @property
    def names(self) -> set[str]:
        return {name for each in (self.answer, *self.mistakes.values()) for name in names_in(each)}

    def __call__(self, problem: Problem, former: bool = False) -> Question:
        """With `former`, each earlier answer is the one that a release asked for."""
        values = numbers_of(problem)
        for key in sorted((self.names & problem.data.keys()) - values.keys() - {"elements"}):
            if isinstance(problem.data[key], dict):
                raise picked_for_each(key, values)
        self.add_earlier(replace(problem, with_near_misses=False), values, former)
        # The names of the others serve to suggest one in place of a misspelt name.
        known = dict.fromkeys(self.earlier.keys() - self.names, 0.0) | values
        worked, used = evaluated(self.answer, known), names_in(self.answer)
        if not isfinite(value := float(worked.value)):
            raise RelkitError(
                say(
                    "The formula {answer!r} has no finite value for these data.", answer=self.answer
                )
            )

        def with_own(own: Mapping[str, Any]) -> float:
            changed = {as_name(name): each for name, each in own.items()}
            return float(evaluated(self.answer, values | changed).value)

        mistakes = [
            Mistake(f"own-{i}", _said(message), evaluated(formula, known).value)
            for i, (message, formula) in enumerate(self.mistakes.items(), 1)
        ]
        # How far the answer moves with the last digit of each number that goes into it.
        moves = [abs(with_own({x: values[x] * (1 - 1e-7)}) - value) * 1e7 for x in used]
        bulk = 2 * abs(value) + sum(filter(isfinite, moves))
        builds_on = tuple(self.earlier[name].name for name in used if name in self.earlier)

        renamed = called(self.earlier)
        labels = [renamed.get(name, name) for name in used]

        def solve() -> Derivation:
            given = Table(labels, [[values[name] for name in used]], digits=8)
            terms = {x: name_term(label, values[x]) for x, label in zip(used, labels, strict=True)}
            shown = read_formula(self.answer, terms) if labels != used else worked
            steps = [Step(say("The answer comes from these values."), given)] if used else []
            last = Step(say("Work it out."), equation(in_words(say("answer")), shown, value))
            return concluding(say("The answer"), value, *steps, last)

        hint = (
            say("It follows from: {used}.", used=listing(labels))
            if used
            else say("It needs none of your data.")
        )
        judge = Number(value, mistakes, (), self.unit, bulk, is_probability=0 <= value <= 1)
        if not former and any(each.name in _CHANGED for each in self.earlier.values()):
            old = self(problem, former=True).judge
            if isinstance(old, Number) and old.value != value:
                judge = replace(judge, also=[(old, "")], former=old)
        return Question(
            _said(self.prompt),
            list(map(_said, self.hints)) or [hint],
            judge,
            solve,
            [Follows(builds_on, with_own)],
        )

    def add_earlier(self, problem: Problem, values: dict[str, float], former: bool = False) -> None:
        """Put into `values` the right answers that the formulas use, each worked out once."""
        for name, entry in self.earlier.items():
            if name not in self.names or name in values:
                continue
            if isinstance(own := entry.make, OwnQuestion):
                own.add_earlier(problem, values, former)
                values[name] = float(evaluated(own.answer, values).value)
            elif isinstance(judge := entry.make(problem).judge, Number):
                values[name] = (judge.former if former and judge.former else judge).value


def _said(text: str) -> str:
    """Only the files that come with relkit have translations. Any other text stays as it is."""
    return say_as("exercise file", text)


def numbers_of(problem: Problem) -> dict[str, float]:
    """`rate` and `time`, and for each element `p_A`; also `p` where all have the same."""
    values = {}
    for key, given in problem.data.items():
        if isinstance(given, int | float):
            values[key] = float(given)
        elif isinstance(given, dict) and key != "elements":
            values |= {f"{key}_{as_name(name)}": float(each) for name, each in given.items()}
            if len(set(given.values())) == 1:
                values[key] = float(next(iter(given.values())))
    return values
