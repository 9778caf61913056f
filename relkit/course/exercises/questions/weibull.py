"""R(t) and the mean life of a system whose elements have Weibull lives."""

from collections import defaultdict
from math import gamma
from typing import Any

import numpy as np
import sympy

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.near_misses import Measure
from relkit.course.exercises.questions import Problem, Question, concluding
from relkit.course.exercises.questions.elements import are_alike, each, letters, possible
from relkit.course.exercises.questions.reliability import (
    by_hand,
    from_own_work,
    measured,
    under,
    usual_mistakes,
)
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import letter, symbol
from relkit.working.table import Table
from relkit.working.terms import named, product, term, total, written

_SHAPES = 0.1, 100  # beyond these, the mean's integral spans too many times
_MOST_KINDS = 8  # of elements: each doubles the terms of R(t)
_SURVIVES = phrase("An element still works with probability exp(−(t/η)^β).")
_NO_SHAPE = phrase("That is for a constant failure rate 1/η. The shape β is left out.")
_AREA = phrase("The mean is the area under {R}(t).")
_TERM = phrase("A term c·exp(−(t/s)^β) has the area c·s·Γ(1 + 1/β).")
_NO_FORMULA = phrase("The shapes differ, so integrate {R}(t) numerically, as in a spreadsheet.")
Laws = dict[str, tuple[float, float]]  # the shape and the scale


def lifetime(problem: Problem) -> Question:
    system, laws, time = problem.system, _laws(problem), problem.data["time"]
    survives = {name: float(r) for name, r in survival(laws, time).items()}
    measure, shared, first = Measure(survives), _shared(problem), system.elements[0]
    mistakes = [
        Mistake("one-element", say("That is one element's {R}(t).", **letters()), survives[first]),
        *usual_mistakes(system, measure),
        Mistake(
            "failure-for-survival",
            say("You have put in the probability that an element has failed."),
            system.reliability({name: 1 - r for name, r in survives.items()}),
        ),
    ]
    if any(shape != 1 for shape, _ in laws.values()):
        times_shape = {name: (1.0, scale / shape) for name, (shape, scale) in laws.items()}
        mistakes += [
            Mistake(name, message, system.reliability(survival(wrong, time)))
            for name, message, wrong in [
                ("shape-forgotten", say(_NO_SHAPE), _exponential(laws)),
                ("shape-as-factor", say("Raise t/η to the power β. Do not multiply."), times_shape),
            ]
        ]

    def solve() -> Derivation:
        shape, scale = laws[first]
        worked = named("exp", survives[first], of=total([(term(time) / scale) ** shape], [-1]))
        rows = [[name, *laws[name], r] for name, r in survives.items()]
        step = Step(
            say(_SURVIVES),
            equation(named(letter("reliability"), of=time), worked, survives[first])
            if shared
            else Table([say("Element"), "β", "η", named(letter("reliability"), of="t")], rows),
        )
        working = [by_hand(system, survives)] if len(laws) > 1 else []
        return concluding(
            say("{R}(t) from the lifetimes", **letters()), measure.of(system), step, *working
        )

    hints = [say(_SURVIVES), say("Put that into the formula for the system's reliability.")]
    return Question(
        say(
            "Find the system's reliability {R}(t) at the given time t, from the Weibull laws.",
            **letters(),
        ),
        hints[: len(laws)],
        measured(problem, measure, possible(system, mistakes), symbols={**shared, "t": time}),
        solve,
        from_own_work(measure, is_alike=bool(shared)),
    )


def mean(problem: Problem) -> Question:
    system, laws, shared = problem.system, _laws(problem), _shared(problem)
    measure, (shape, scale) = _area(laws), laws[system.elements[0]]
    value, factor, one_shape = measure.of(system), gamma(1 + 1 / shape), are_alike(problem, "shape")
    mistakes = [
        Mistake("one-element", say("That is one element's mean life."), scale * factor),
        *usual_mistakes(system, measure)[:2],
    ]
    if one_shape and shape != 1:
        mistakes += [
            Mistake(
                "gamma-forgotten",
                say("The scale is not the mean: the factor Γ(1 + 1/β) is left out."),
                value / factor,
            ),
            Mistake("gamma-argument", say("Take Γ(1 + 1/β), and not Γ(1/β)."), value * shape),
        ]
    if any(shape != 1 for shape, _ in laws.values()):
        mistakes.append(
            Mistake("shape-forgotten", say(_NO_SHAPE), _area(_exponential(laws)).of(system))
        )
    by_terms = one_shape and len(set(laws.values())) <= _MOST_KINDS

    def solve() -> Derivation:
        steps = _by_terms(problem, laws, value) if by_terms else _integrated(problem, laws, value)
        return concluding(say("The mean life"), value, *steps)

    return Question(
        say("Find the system's mean life, from the Weibull laws."),
        [say(_AREA, **letters()), say(_TERM if one_shape else _NO_FORMULA, **letters())],
        measured(problem, measure, possible(system, mistakes), unit=problem.unit, symbols=shared),
        solve,
        from_own_work(measure, is_alike=bool(shared)),
    )


@np.errstate(over="ignore")
def survival(laws: Laws, time: Any) -> dict[str, Any]:
    return {x: np.exp(-np.power(time / scale, shape)) for x, (shape, scale) in laws.items()}


def _laws(problem: Problem) -> Laws:
    shapes, scales = each(problem, "shape"), each(problem, "scale")
    least, most = _SHAPES
    if not all(least <= shape <= most for shape in shapes.values()):
        raise RelkitError(say("A shape must be from {least} to {most}.", least=least, most=most))
    return {name: (float(shapes[name]), float(scales[name])) for name in shapes}


def _exponential(laws: Laws) -> Laws:
    return {name: (1.0, scale) for name, (_, scale) in laws.items()}


def _shared(problem: Problem) -> dict[str, float]:
    """β and η as symbols that an answer may use, if all the elements have the same."""
    shape, scale = _laws(problem)[problem.system.elements[0]]
    return {"β": shape, "η": scale} if are_alike(problem, "shape", "scale") else {}


def _area(laws: Laws) -> Measure:
    """By the trapezoid rule in ln t, whose step must be the finer the steeper R(t) falls."""
    first = 1e-15 * min(scale * len(laws) ** (-1 / shape) for shape, scale in laws.values())
    last = max(scale * (50 + 4 / shape) ** (1 / shape) for shape, scale in laws.values())
    step = 0.2 / max(1, *(shape for shape, _ in laws.values()))
    times = first * np.exp(step * np.arange(np.log(last / first) / step + 1))
    return Measure(survival(laws, times), lambda r: under(r, times, step))


def _by_terms(problem: Problem, laws: Laws, value: float) -> list[Step]:
    """With one shape, a product of elements' R(t) is a Weibull R(t) again."""
    shape, scale = next(iter(laws.values()))
    label, at = symbol("mean_life"), term(1 + 1 / shape)
    factor = written(rf"\Gamma({at.latex})", f"Γ({at.text})", gamma(1 + 1 / shape))
    if len(laws) == 1:
        text = say("A Weibull life has the mean η·Γ(1 + 1/β).")
        return [Step(text, equation(label, product([scale, factor]), value))]
    names = {scale: name for name, (_, scale) in reversed(laws.items())}
    kinds = {scale: sympy.Dummy() for scale in reversed(names)}
    whole = problem.system.reliability({name: kinds[scale] for name, (_, scale) in laws.items()})
    found = defaultdict[tuple, int](int)
    for powers, times in sympy.Poly(whole, *kinds.values()).terms():
        found[tuple((s, int(k)) for s, k in zip(kinds, powers, strict=True) if k)] += int(times)
    rows: list[list[Any]] = []
    for powers, times in sorted(found.items(), key=lambda pair: sum(k for _, k in pair[0])):
        least = min(scale for scale, _ in powers)
        joint = least * sum(k * (least / scale) ** shape for scale, k in powers) ** (-1 / shape)
        factors = [
            (
                named(letter("reliability"), of=names[scale])
                if len(kinds) > 1
                else named(letter("reliability")),
                k,
            )
            for scale, k in powers
        ]
        rows.append(
            [product(r**k if k > 1 else r for r, k in factors), times, joint, times * joint]
        )
    summed = sum(row[-1] for row in rows)
    return [
        Step(say(_SURVIVES)),
        Step(
            say(
                "Multiply out the system's reliability, with one R for equal elements. Each term "
                "is c·exp(−(t/s)^β), where 1/s^β is the sum of 1/η^β over its factors."
            ),
            Table([say("Term"), "c", "s", "c·s"], rows),
        ),
        Step(
            say(_TERM),
            equation(factor, factor.value),
            equation(label, product([summed, factor]), value),
        ),
    ]


def _integrated(problem: Problem, laws: Laws, value: float) -> list[Step]:
    times = float(f"{value / 4:.1g}") * np.arange(13)
    rows = [[float(t), float(problem.system.reliability(survival(laws, t)))] for t in times]
    curve = named(letter("reliability"), of="t")
    area = written(rf"\int_0^\infty {curve.latex}\,dt", f"∫ {curve.text} dt")
    return [
        Step(say(_SURVIVES)),
        Step(
            say("Put that into the formula for the system's reliability."),
            Table(["t", named(letter("reliability"), of="t")], rows),
        ),
        Step(
            say("Integrate numerically, with finer steps and further, until the digits settle."),
            equation(symbol("mean_life"), area, value),
        ),
    ]
