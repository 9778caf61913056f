"""The subject of a working for one of an exercise's questions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from relkit.course.exercises.judges.formulas import Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.questions.own import OwnQuestion
from relkit.course.exercises.tutor.marking import checked
from relkit.course.exercises.tutor.subject import Subject, World, by_element, in_r, over_time
from relkit.course.exercises.tutor.verdicts import Checked
from relkit.course.exercises.variants import Variant
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.structure.system import System

# The questions that ask for the system's own reliability, and those that go on from it.
_OF_THE_WHOLE = ("polynomial", "reliability", "availability", "top-event", "lifetime")
_BEYOND = (
    *("mean", "up", "down", "lower", "upper", "rare-event", "min-cut-bound", "importance"),
    *("improvement", "criticality", "fussell-vesely", "achievement-worth", "reduction-worth"),
)
# As the statement writes the data.
_LETTERS = {
    "rate": ["λ"],
    "time": ["t"],
    "up_time": ["Tp", "T_p", "MTBF"],
    "down_time": ["Tn", "T_n", "MTTR"],
    "required": ["K_w", "Kw"],
    "beta": ["β"],
    "level": ["δ"],
    "downtime_cost": ["l"],
    "longest_life": ["b"],
    "test_interval": ["τ"],
    "cost": ["k"],
}


def has_working(variant: Variant, name: str) -> bool:
    """Whether the question is a calculation."""
    return isinstance(variant.question(name).judge, Number | Expression)


def checked_for(variant: Variant, name: str, text: str, answer: str = "") -> Checked:
    """`answer` is what the student gave as their answer, if anything."""
    if not has_working(variant, name):
        raise RelkitError(say("Only a calculation has a working to check."))
    judge, wrong = variant.question(name).judge, None
    if isinstance(judge, Number) and answer.strip():
        try:
            reading = judge.read(answer.strip())
            wrong = float(reading.value) if judge.verdict(reading).status == "wrong" else None
        except RelkitError:
            pass  # the answer's own verdict says so
    return checked(_subject(variant, name), text, wrong)


def _subject(variant: Variant, name: str) -> Subject:
    problem, entry, question = variant.problem, variant.exercise.asks[name], variant.question(name)
    judge = question.judge
    assert isinstance(judge, Number | Expression)
    kind = "" if isinstance(entry.make, OwnQuestion) else entry.name
    constants = {**_constants(problem), **(judge.symbols if isinstance(judge, Number) else {})}
    system = problem.system if isinstance(problem.system, System) else None
    subject = Subject(None, [], constants, judge=judge, unit=problem.unit, hints=question.hints)
    subject.is_strict, subject.is_beyond = kind in (*_OF_THE_WHOLE, *_BEYOND), kind in _BEYOND

    if system and isinstance(judge, Expression) and kind == "polynomial":
        subject.system, subject.worlds, subject.answer = system, [in_r(system)], judge.values[1:]
        subject.constants = {}
    elif isinstance(judge, Expression):
        subject.worlds, subject.answer = [World({}, {"t": judge.points})], judge.values
    else:
        subject.answer, subject.worlds = judge.value, [World({}, {})]
        if system and kind in ("lifetime", "mean"):
            _in_time(subject, system, problem)
        elif system and (p := _reliabilities(problem, entry.needs)):
            subject.system, subject.worlds = system, [World(p, {}), in_r(system)]
    return subject


def _in_time(subject: Subject, system: System, problem: Problem) -> None:
    rate, time = problem.data["rate"], problem.data.get("time", 1)

    def survival(at: Any) -> dict[str, Any]:
        rates = rate if isinstance(rate, Mapping) else dict.fromkeys(system.elements, rate)
        return {name: np.exp(-rates[name] * at) for name in system.elements}

    subject.system, subject.survival = system, survival
    subject.worlds = [World(survival(time), {"t": time}), over_time(survival), in_r(system)]


def _reliabilities(problem: Problem, needs: tuple[str, ...]) -> Mapping[str, float]:
    given = problem.data
    for key in (*needs, "p", "q"):
        if key == "p" and key in given:
            return problem.p
        if key == "q" and key in given:
            return {name: 1 - q for name, q in problem.q.items()}
        if key == "up_time":
            share = given["up_time"] / (given["up_time"] + given["down_time"])
            return dict.fromkeys(problem.system.elements, share)
    return {}


def _constants(problem: Problem) -> dict[str, float]:
    found: dict[str, float] = {}
    for key, given in problem.data.items():
        if key in ("p", "q") and isinstance(problem.system, System):
            continue  # they differ from world to world
        for name in (key, *_LETTERS.get(key, ())):
            if isinstance(given, int | float):
                found[name] = float(given)
            elif isinstance(given, Mapping) and all(
                isinstance(x, int | float) for x in given.values()
            ):
                found |= by_element(name, given)
    return found
