"""Dealing a question: with new numbers, of the right size, and open to the learner's mistake."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from hashlib import sha256
from itertools import chain
from typing import NamedTuple

from relkit.course.exercises.authored.drawing import draw
from relkit.course.exercises.authored.exercise_file import read_exercise
from relkit.course.exercises.authored.families import FAMILIES
from relkit.course.exercises.authored.givens import good_pivots
from relkit.course.exercises.catalogue import CATALOGUE
from relkit.course.exercises.dice import Dice
from relkit.course.exercises.extras import shipped_as
from relkit.course.exercises.judges import Judge
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.variants import Exercise, Variant
from relkit.course.forms.practice_log import Try
from relkit.course.forms.practice_rules import FULL_SIZE, standing
from relkit.errors import RelkitError
from relkit.messages import cache_by_language
from relkit.structure.system import System, inside

# The family and the number of elements at each size below the worksheet's own.
_STARTERS = {
    "paths-and-cuts": [("series-parallel", 4), ("network", 5)],
    "decomposition": [("series-parallel", 4), ("network", 5)],
    "multi-state": [("series-parallel", 3), ("series-parallel", 3)],
    "repair-risk": [("plant", 4), ("plant", 4)],
    "importance": [("series-parallel", 4), ("series-parallel", 5)],
    "fault-trees": [("fault-tree", 4), ("fault-tree", 5)],
    "failure-data": [("series-parallel", 3), ("series-parallel", 4)],
}
_WITHOUT_STRUCTURE = (
    *("element-availability", "empirical-reliability", "empirical-rate", "kaplan-meier"),
    *("fitted-rate", "run-to-failure", "cost-rate", "best-age"),
)
# A judge finds these in the answer itself, so any numbers would show them.
_ANYWHERE = (
    *("path-missing", "path-added", "path-not-minimal", "cut-missing", "cut-added"),
    *("cut-not-minimal", "state-missing", "state-hidden", "unit"),
)
_DRAWS = 12  # at each size


class Deal(NamedTuple):
    """`mistake` is one of the learner's that would show here."""

    variant: Variant
    numbers: str
    answer: str
    mistake: str


def deal(exercise: Exercise, skill: str, tries: Sequence[Try], seed: str) -> Deal:
    """The first draw that has all that is wanted; failing that, the best."""
    stands = standing(tries)
    seen = {each.numbers: i for i, each in enumerate(tries, 1)}
    answers = {each.answer for each in tries[-5:]}
    found = []
    for variant, misfit in _draws(exercise, skill, stands.size, f"{seed} {skill} {len(tries)}"):
        judge = variant.question(skill).judge
        numbers, answer = _digest(_written(variant.problem)), _digest(judge.key)
        mistake = next((x for x in reversed(stands.mistakes) if _shows(judge, x)), "")
        faults = (
            seen.get(numbers, 0),
            bool(stands.mistakes and not mistake),
            answer in answers and not isinstance(judge, Choice),  # or it would rule a choice out
            misfit,
            sum(judge.is_right(x.value) for x in judge.mistakes[: exercise.asks[skill].usual]),
        )
        found.append((faults, Deal(variant, numbers, answer, mistake)))
        if not any(faults) or (len(found) >= _DRAWS and not any(min(x for x, _ in found)[:-1])):
            break
    return min(found, key=lambda each: each[0])[1]


def _draws(exercise: Exercise, skill: str, size: int, seed: str) -> Iterator[tuple[Variant, int]]:
    """Variants, each with how far it is from the size. The larger ones come last."""
    name = shipped_as(exercise)
    if exercise.copy and exercise.asks[skill] in CATALOGUE.values():
        exercise = replace(exercise, draw=_draw_for(exercise.copy, skill))
    for step in range(FULL_SIZE + 1):
        larger, source = min(size + step, FULL_SIZE), exercise
        if name:  # its words are about the whole worksheet
            starter = [*_STARTERS.get(name, [None] * FULL_SIZE), None][larger]
            alone = partial(_standing_alone, exercise, skill, starter)
            source = replace(exercise, draw=alone, written_text="", tell=None)
        for i in range(_DRAWS):
            with suppress(RelkitError):  # not every question suits every small structure
                variant = source.variant(f"practice {_digest(f'{seed} {step} {i}')}")
                variant.question(skill)
                is_sized = name in _STARTERS
                yield variant, larger - size if is_sized else _misfit(exercise, variant, size)
    yield exercise.variant(f"practice {_digest(seed)}"), _DRAWS  # or it says why all were refused


@cache_by_language(128)
def _draw_for(copy: str, skill: str) -> Callable[[Dice], Problem]:
    """It is much quicker to find numbers that suit one question than numbers that suit all."""
    pools = read_exercise(copy).pools
    return partial(draw, [replace(pool, asks={skill: pool.asks[skill]}) for pool in pools])


def _standing_alone(
    exercise: Exercise, skill: str, starter: tuple[str, int] | None, dice: Dice
) -> Problem:
    """A worksheet's problem on the starter's structure, less what only its other questions need."""
    problem, entry = exercise.draw(dice), exercise.asks[skill]
    system, data = problem.system, dict(problem.data)
    if entry.name in _WITHOUT_STRUCTURE:
        system = None
    elif starter:
        system = FAMILIES[starter[0]].draw(dice.part("starter"), starter[1])
        for key, given in data.items():
            if isinstance(given, dict):
                data[key] = {element: given[element] for element in system.elements}
        if "pivot" in data:
            data["pivot"] = dice.pick(good_pivots(system))
        if "required" in data:  # it stays as near to the availability, or "met" is a safe guess
            up = data["up_time"] / (data["up_time"] + data["down_time"])
            rise = system.reliability(up) - problem.system.reliability(up)
            data["required"] = min(round(data["required"] + rise, 2), 0.99)
    if entry in CATALOGUE.values():
        unused = {key for other in exercise.asks.values() for key in other.needs} - {*entry.needs}
        data = {key: given for key, given in data.items() if key not in unused}
    return replace(problem, system=system, data=data, is_released=False)


def _misfit(exercise: Exercise, variant: Variant, size: int) -> int:
    """Among an exercise's own structures: the smallest, then middling ones, then larger too."""
    if not (bulk := _bulk(variant.problem)):
        return 0
    bulks = _bulks(exercise.draw)
    middling = bulks[len(bulks) // 2]
    return max([bulk - bulks[0], abs(bulk - middling), middling - bulk][size], 0)


@lru_cache(128)
def _bulks(drawn: Callable[[Dice], Problem]) -> list[int]:
    return sorted(_bulk(drawn(Dice("practice", str(i)))) for i in range(_DRAWS))


def _bulk(problem: Problem) -> int:
    units = problem.data.get("capacities") if problem.system is None else problem.system.elements
    return len(units) if isinstance(units, list | tuple) else 0


def _shows(judge: Judge, mistake: str) -> bool:
    if mistake in _ANYWHERE:
        return True
    tells = getattr(judge, "tells", lambda value: True)
    known = chain(judge.mistakes, getattr(judge, "near_misses", ()))
    return any(x.name == mistake and not judge.is_right(x.value) and tells(x.value) for x in known)


def _written(problem: Problem) -> str:
    system = problem.system
    shape = inside(system).shape if isinstance(system, System) else system and system.connections
    return f"{shape} {problem.data}"


def _digest(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:8]
