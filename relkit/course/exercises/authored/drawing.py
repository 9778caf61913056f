"""Drawing a student's problem, and again while a usual mistake would give the right answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from relkit.course.exercises.authored import givens
from relkit.course.exercises.authored.structures import Structure
from relkit.course.exercises.authored.worked import WorkedQuestion
from relkit.course.exercises.dice import Dice
from relkit.course.exercises.questions import Entry, Problem
from relkit.course.exercises.questions.own import OwnQuestion
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.repair.plant import Plant
from relkit.structure.system import System

_TRIES = 30


class Flaw(NamedTuple):
    """A mistake that gives the right answer; or, without one, why the question cannot be asked."""

    question: str
    mistake: str = ""
    reason: str = ""


Flaws = dict[tuple[str, int], Flaw]  # by the question, and the place among its mistakes


@dataclass(frozen=True)
class Pool:
    """The problems that can be made of one entry of `structures`."""

    structure: Structure
    given: givens.Givens
    unit: str
    asks: Mapping[str, Entry]

    def problem(self, dice: Dice) -> Problem:
        """The first draw with no flaw that could be avoided; failing that, the best."""
        tried = []
        for attempt in range(_TRIES):
            problem = self._drawn(dice.part(str(attempt)))
            flaws = self.flaws(problem)
            tried.append((flaws, problem))
            if flaws.keys() <= self.lasting_flaws.keys():
                break
        flaws, problem = min(tried, key=lambda each: (len(self.objections(each[0])), len(each[0])))
        if objections := self.objections(flaws):
            raise RelkitError(objections[0])
        return problem

    @cached_property
    def lasting_flaws(self) -> Flaws:
        """Those that no draw avoids, as when a structure's upper bound is its exact value."""
        flaws = self.flaws(self._drawn(Dice("", "")))
        for attempt in range(_TRIES):
            if flaws:
                again = self.flaws(self._drawn(Dice("", str(attempt))))
                flaws = {key: flaw for key, flaw in flaws.items() if key in again}
        return flaws

    def flaws(self, problem: Problem) -> Flaws:
        found = {}
        quick = replace(problem, with_near_misses=False)
        for name, entry in self.asks.items():
            try:
                self._check_needs(entry, problem)
                judge = entry.make(quick).judge
            except RelkitError as error:
                found[name, -1] = Flaw(name, reason=str(error))
                continue
            judge = getattr(judge, "former", None) or judge  # so that variants stay as released
            for i, mistake in enumerate(judge.mistakes[: entry.usual]):
                if judge.is_right(mistake.value):
                    found[name, i] = Flaw(name, mistake.name)
        return found

    def objections(self, flaws: Flaws) -> list[str]:
        """Why some questions cannot be asked at all."""
        return [
            say(
                "The question {question!r} does not suit {label!r}. {reason}",
                question=flaw.question,
                label=self.structure.label,
                reason=flaw.reason,
            )
            for flaw in flaws.values()
            if not flaw.mistake
        ]

    def _drawn(self, dice: Dice) -> Problem:
        system = self.structure.draw(dice.part("structure"))
        chosen = {**self.structure.data, **givens.picked(self.given, system, dice)}
        needs_pivot = any("pivot" in entry.needs for entry in self.asks.values())
        if needs_pivot and "pivot" not in chosen and isinstance(system, System):
            chosen["pivot"] = dice.part("pivot").pick(givens.good_pivots(system))
        _, own, stated, letters = self.given
        return Problem(system, chosen, self.unit, stated=stated, own=own, letters=letters)

    @staticmethod
    def _check_needs(entry: Entry, problem: Problem) -> None:
        is_plant = isinstance(problem.system, Plant)
        if isinstance(entry.make, OwnQuestion | WorkedQuestion) or entry.is_about_plant == is_plant:
            return
        if entry.is_about_plant:
            raise RelkitError(
                say('It is about a plant: give its connections, or family = "plant".')
            )
        raise RelkitError(say("It is about a system, and this is a plant."))


def draw(pools: Sequence[Pool], dice: Dice) -> Problem:
    """The entry is chosen once, so that each gets its share of the class."""
    return dice.pick(pools).problem(dice)
