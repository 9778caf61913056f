"""The subject of a working for one of an exercise's questions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from relkit.course.exercises.authored import unit_data
from relkit.course.exercises.authored.worked import WorkedQuestion
from relkit.course.exercises.judges.formulas import Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem
from relkit.course.exercises.questions.own import OwnQuestion, as_name
from relkit.course.exercises.tutor.marking import checked
from relkit.course.exercises.tutor.subject import Subject, World, by_element, in_r, over_time
from relkit.course.exercises.tutor.verdicts import Checked
from relkit.course.exercises.variants import Variant
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.structure.system import System
from relkit.working.symbols import written_in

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
    "switch": ["s"],
    "idle_rate": ["λ0", "λ_0"],
    "survivor_rate": ["λ1", "λ_1"],
    "demand": ["D"],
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
    with written_in(variant.exercise.notation):
        return checked(_subject(variant, name), text, wrong)


def _subject(variant: Variant, name: str) -> Subject:
    problem, entry, question = variant.problem, variant.exercise.asks[name], variant.question(name)
    judge = question.judge
    assert isinstance(judge, Number | Expression)
    kind = "" if isinstance(entry.make, OwnQuestion | WorkedQuestion) else entry.name
    constants = {**_constants(problem), **(judge.symbols if isinstance(judge, Number) else {})}
    system = problem.system if isinstance(problem.system, System) else None
    subject = Subject(None, [], constants, judge=judge, unit=problem.unit, hints=question.hints)
    subject.is_strict, subject.is_beyond = kind in (*_OF_THE_WHOLE, *_BEYOND), kind in _BEYOND

    if system and isinstance(judge, Expression) and kind == "polynomial":
        subject.system, subject.worlds, subject.answer = system, [in_r(system)], judge.values[1:]
        subject.constants = {}
    elif isinstance(judge, Expression):
        subject.worlds, subject.answer = [World({}, {judge.variable: judge.points})], judge.values
    else:
        subject.answer, subject.worlds = judge.value, [World({}, {})]
        if system and kind in ("lifetime", "mean"):
            _in_time(subject, system, problem)
        elif system and (p := _reliabilities(problem, entry.needs)):
            subject.system, subject.worlds = system, [World(p, {}), in_r(system)]
    if isinstance(entry.make, WorkedQuestion):
        points = judge.points if isinstance(judge, Expression) else 0
        subject.steps = {as_name(name): subject.answer} | entry.make.step_values(problem, points)
        subject.stages = entry.make.stages(problem, points)
    return subject


def _in_time(subject: Subject, system: System, problem: Problem) -> None:
    time, is_weibull = problem.data.get("time", 1), "shape" in problem.data.keys() - problem.own

    def survival(at: Any) -> dict[str, Any]:
        if is_weibull:
            shape, scale = _for_each(problem, "shape"), _for_each(problem, "scale")
            return {x: np.exp(-((at / scale[x]) ** shape[x])) for x in system.elements}
        rates = _for_each(problem, "rate")
        return {name: np.exp(-rates[name] * at) for name in system.elements}

    subject.system, subject.survival = system, survival
    subject.worlds = [World(survival(time), {"t": time}), over_time(survival), in_r(system)]


def _for_each(problem: Problem, key: str) -> Mapping[str, float]:
    given = problem.data[key]
    return given if isinstance(given, Mapping) else dict.fromkeys(problem.system.elements, given)


def _reliabilities(problem: Problem, needs: tuple[str, ...]) -> Mapping[str, float]:
    given = problem.data
    for key in (*needs, "p", "q"):
        if key == "p" and key in given:
            return problem.p
        if key == "q" and key in given:
            return {name: 1 - q for name, q in problem.q.items()}
        if key == "up_time":
            up, down = (_for_each(problem, each) for each in ("up_time", "down_time"))
            return {name: up[name] / (up[name] + down[name]) for name in up}
    return {}


def _constants(problem: Problem) -> dict[str, float]:
    found: dict[str, float] = {}
    for key, given in problem.data.items():
        if key in ("p", "q") and isinstance(problem.system, System):
            continue  # they differ from world to world
        letters = _LETTERS.get(key, []) if key not in problem.own or key in ("rate", "time") else []
        if key in unit_data.READERS and isinstance(given, Mapping):  # a lecturer's own table
            letters = []
        for name in (key, *(letter for letter in letters if letter not in problem.own)):
            if isinstance(given, int | float):
                found[name] = float(given)
            elif isinstance(given, Mapping) and all(
                isinstance(x, int | float) for x in given.values()
            ):
                found |= by_element(name, given)
    return found | {sign: found[name] for name, sign in problem.letters.items() if name in found}
