"""The marked element: a measure of importance from the system with it up and with it down."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.near_misses import Measure
from relkit.course.exercises.questions import Problem, Question, concluding, from_own, is_constant
from relkit.course.exercises.questions.reliability import by_blocks
from relkit.course.exercises.questions.sets import from_own_lists
from relkit.errors import RelkitError
from relkit.messages import say, say_as
from relkit.methods.importance import importance
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import symbol
from relkit.working.terms import Term, named, term


class Marked:
    """The marked element: its `p` and `q`, its Birnbaum importance `slope`, and the system's
    unreliability as it is (`risk`), with the element `up` and with it `down`.
    """

    def __init__(self, problem: Problem, p: Mapping[str, float]) -> None:
        self.problem, self.system, self.given = problem, problem.system, dict(p)
        self.name = problem.data["pivot"]
        self.p, self.q = p[self.name], 1 - p[self.name]
        self.slope = self.by("birnbaum")
        if not self.slope:
            raise RelkitError(
                say("{name} is never critical, so it has no importance to find.", name=self.name)
            )
        q = {name: 1 - value for name, value in p.items()}
        self.up, self.down, self.risk = (
            self.system.unreliability(q | {self.name: x}) for x in (0.0, 1.0, self.q)
        )

    def by(self, measure: str) -> float:
        return float(importance(self.system, self.given, measure)[self.name])

    def question(
        self,
        asks: str,
        hints: list[str],
        measure: str,
        formula: Callable[[Any, Any, Any], Any],
        mistakes: list[Mistake],
        from_slope: Callable[[float], float] | None = None,
    ) -> Question:
        """`formula` gives the measure from `up`, `down` and `risk`, as numbers or as terms."""
        value, near = self.by(measure), self.problem.near_misses

        def finish(r: np.ndarray) -> float:
            with np.errstate(all="ignore"):  # a near miss may never fail
                return float(formula(*(1 - r)))

        p = {name: np.full(3, x) for name, x in self.given.items()}
        cases = Measure(p | {self.name: np.array([1, 0, self.p])}, finish)
        # Q is found as 1 − R, so a small one costs digits.
        smallest = {"criticality": self.risk, "raw": self.risk, "rrw": self.up}.get(measure, 1)
        bulk = 3 * max(value, 1) / smallest
        judge = Number(
            value, mistakes, near.of(cases), bulk=bulk, is_probability=measure not in ("raw", "rrw")
        )
        follows = from_own_lists(cases)
        if from_slope:
            follows.insert(0, from_own("importance", from_slope))
        return Question(asks, hints, judge, lambda: self._solved(formula, value), follows)

    def _solved(self, formula: Callable[[Any, Any, Any], Term], value: float) -> Derivation:
        up = named(symbol("unreliability"), self.up, of=say_as("element's state", "up"))
        down = named(symbol("unreliability"), self.down, of=say_as("element's state", "down"))
        parts: list[Derivation | Step] = []
        for state, label, text in (
            ("up", up, say("Take {name} as up.", name=self.name)),
            ("down", down, say("Take {name} as down.", name=self.name)),
        ):
            left = self.system.given(**{state: self.name})
            if is_constant(left):
                parts += [
                    Step(text),
                    Step(say("That alone settles it."), equation(label, label.value)),
                ]
                continue
            working = by_blocks(left, {name: self.given[name] for name in left.elements})
            failed = equation(label, 1 - term(working.value), label.value)
            parts += [Step(text), working, Step(say("Take that from 1."), failed)]
        risk = named(symbol("unreliability"), self.risk)
        in_names = formula(up, down, risk)
        in_numbers = formula(term(self.up), term(self.down), term(self.risk))
        if in_names.text != formula(up, down, up).text:  # the formula has Q_s in it
            weighted = term(self.p) * self.up + term(self.q) * self.down
            parts.append(Step(say("Weight the two cases."), equation(risk, weighted, self.risk)))
        last = Step(say("Put these into the definition."), equation(in_names, in_numbers, value))
        return concluding(say("The importance of {name}", name=self.name), value, *parts, last)
