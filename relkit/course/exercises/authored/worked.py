"""A lecturer's own question in format 2, with its steps. Its answer is a number or a formula."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from relkit.course.exercises.authored.formulas import (
    Curve,
    Scope,
    as_node,
    has_variable,
    in_sympy,
    names_of,
    points_for,
    put_in,
)
from relkit.course.exercises.authored.wording import filled
from relkit.course.exercises.judges import Judge, Mistake
from relkit.course.exercises.judges.formulas import Expression, OwnExpression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Entry, Follows, Problem, Question, concluding
from relkit.course.exercises.questions.own import as_name, called, numbers_of
from relkit.course.exercises.reading import in_words
from relkit.course.exercises.reading.formulas import name_term, typeset, value_of
from relkit.course.exercises.reading.parsing import Node, trees
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import Formula, equation
from relkit.working.prose import Prose
from relkit.working.terms import Term, term
from relkit.working.text import in_a_row, listing, number


class OwnStep(NamedTuple):
    text: str
    name: str = ""
    formula: Node | None = None


class Stage(NamedTuple):
    """A step's value and hint. To have it `covers` the stages that it is built on, by place."""

    value: Any
    hint: str
    covers: set[int]


@dataclass(frozen=True)
class WorkedQuestion:
    """`mistakes` maps what to say to the wrong formula. `earlier` is by the formulas' names."""

    prompt: str
    answer: Node
    steps: Sequence[OwnStep]
    mistakes: Mapping[str, Node]
    hints: Sequence[str]
    earlier: Mapping[str, Entry]
    unit: str = ""
    variable: str = ""
    ends: Sequence[Node] = ()  # of the variable's range
    digits: int | None = None
    kind: str = ""

    @cached_property
    def names(self) -> set[str]:
        """The data and the earlier answers that its formulas use."""
        formulas = [*self._solution, *self.mistakes.values(), *self.ends]
        own = {self.variable, *(step.name for step in self.steps)}
        return {name for each in formulas for name in names_of(each)} - own

    @property
    def texts(self) -> list[str]:
        return [self.prompt, *self.hints, *self.mistakes, *(step.text for step in self.steps)]

    @property
    def _solution(self) -> list[Node]:
        return [*(step.formula for step in self.steps if step.formula), self.answer]

    def __call__(self, problem: Problem) -> Question:
        given, words = self._given(problem), shown_of(problem)
        scope = self._with_steps(given)
        points = self._points(scope, problem)
        right = self._at(self.answer, scope, points)
        if not all(np.isfinite(self._at(each, scope, points)).all() for each in self._solution):
            raise RelkitError(say("A formula has no finite value for these data."))
        mistakes = [
            Mistake(f"own-{i}", filled(message, words), self._at(formula, scope, points))
            for i, (message, formula) in enumerate(self.mistakes.items(), 1)
        ]
        judge: Judge
        if self.variable:
            formula = in_sympy(put_in(self.answer, scope, self.variable))
            judge = OwnExpression(
                formula,
                points,
                right,
                mistakes,
                letter=self.variable,
                data=numbers_of(problem),
                digits=self.digits or 4,
            )
        else:
            judge = self._number(float(right), mistakes, given)

        def with_own(own: Mapping[str, Any]) -> Any:
            slips = {as_name(name): x if callable(x) else as_node(x) for name, x in own.items()}
            return self._at(self.answer, self._with_steps({**given, **slips}), points)

        used = [x for each in self._solution for x in names_of(each) if x in self.names]
        builds_on = tuple(entry.name for name, entry in self.earlier.items() if name in used)
        hints = [filled(hint, words) for hint in self.hints]
        hints += self._steps_as_hints(scope, points, problem)
        labels = {**problem.letters, **called(self.earlier)}
        needed = _what_it_needs([labels.get(x, x) for x in dict.fromkeys(used)])
        return Question(
            filled(self.prompt, words),
            hints or [needed + _which_is_which(used, problem)],
            judge,
            lambda: self._solved(scope, problem, judge),
            [Follows(builds_on, with_own)],
        )

    def step_values(self, problem: Problem, points: Any) -> dict[str, Any]:
        """What each step's name stands for in a student's working."""
        scope = self._with_steps(self._given(problem))
        return {x.name: self._at(scope[x.name], scope, points) for x in self.steps if x.name}

    def stages(self, problem: Problem, points: Any) -> list[Stage]:
        """The steps that have a formula, for a working that is not finished."""
        scope = self._with_steps(self._given(problem))
        stages, needs = list[Stage](), dict[str, set[int]]()
        hints = self._steps_as_hints(scope, points, problem)
        for (_, name, formula), hint in zip(self.steps, hints, strict=True):
            if formula:
                needs[name] = {len(stages)}.union(*(needs.get(x, ()) for x in names_of(formula)))
                stages.append(Stage(self._at(formula, scope, points), hint, needs[name]))
        return stages

    def _given(self, problem: Problem) -> Scope:
        scope: dict[str, Any] = {name: as_node(x) for name, x in numbers_of(problem).items()}
        self.add_earlier(replace(problem, with_near_misses=False), scope)
        return scope

    def add_earlier(self, problem: Problem, scope: dict[str, Any]) -> None:
        """Put into `scope` the right answers that the formulas use, each worked out once."""
        for name, entry in self.earlier.items():
            if name not in self.names or name in scope:
                continue
            if isinstance(own := entry.make, WorkedQuestion):
                own.add_earlier(problem, scope)
                scope[name] = own.result(scope)
            elif isinstance(judge := entry.make(problem).judge, Number):
                scope[name] = as_node(judge.value)
            elif isinstance(judge, Expression):
                scope[name] = Curve(next(trees(judge.key, [judge.variable])), judge.variable)
            else:
                raise RelkitError(
                    say("The answer to {name!r} is neither a number nor a formula.", name=name)
                )

    def result(self, given: Scope) -> Node | Curve:
        tree = self._worked_out(self.answer, self._with_steps(given))
        return Curve(tree, self.variable) if self.variable else tree

    def _with_steps(self, given: Scope) -> Scope:
        scope = dict(given)
        for _, name, formula in self.steps:
            if name and formula:
                scope[name] = self._worked_out(formula, scope)
        return scope

    def _worked_out(self, formula: Node, scope: Scope) -> Node:
        tree = put_in(formula, scope, self.variable)
        return tree if has_variable(tree) else as_node(value_of(tree, scope))

    def _at(self, formula: Node, scope: Scope, points: Any) -> Any:
        tree = put_in(formula, scope, self.variable)
        return value_of(tree, {**scope, self.variable: points}) + 0 * points

    def _points(self, scope: Scope, problem: Problem) -> Any:
        if not self.variable:
            return 0
        curve = Curve(put_in(self.answer, scope, self.variable), self.variable)
        ends = [float(value_of(put_in(end, scope), {})) for end in self.ends]
        if ends and not ends[0] < ends[1]:
            raise RelkitError(say("The range needs two ends, the lower first."))
        return points_for(curve, numbers_of(problem).values(), ends)

    def _number(self, value: float, mistakes: list[Mistake], given: Scope) -> Number:
        def move(name: str, by: float) -> float:
            moved = {**given, name: as_node(float(given[name].text) * (1 + by))}
            return abs(float(self._at(self.answer, self._with_steps(moved), 0)) - value) / abs(by)

        # How far the answer moves with the last digit of each number; at a jump, the lesser way.
        numbers = sorted(name for name in self.names if isinstance(given[name], Node))
        moves = [min(move(name, 1e-7), move(name, -1e-7)) for name in numbers]
        bulk = 2 * abs(value) + sum(filter(np.isfinite, moves))
        judge = Number(value, mistakes, (), self.unit, bulk, is_probability=0 <= value <= 1)
        return as_asked(judge, self.digits, self.kind)

    def _steps_as_hints(self, scope: Scope, points: Any, problem: Problem) -> Iterator[Prose]:
        """In names, without the numbers. The last formula, and any that is the answer, is kept."""
        right = self._at(self.answer, scope, points)
        for i, (text, name, formula) in enumerate(self.steps):
            said = filled(text, shown_of(problem))
            if formula:
                is_last = not any(step.formula for step in self.steps[i + 1 :])
                is_answer = np.allclose(self._at(formula, scope, points), right, 1e-9, 0)
                shown = "…" if is_last or is_answer else self._in_names(formula, problem).text
                if name or shown != "…":
                    said = said + (f" {name_term(name).text} = {shown}" if name else f" {shown}")
                if shown != "…" and (key := _which_is_which(names_of(formula), problem)):
                    said = said + "." + key
            yield said

    def _in_names(self, formula: Node, problem: Problem) -> Term:
        labels = called(self.earlier)

        def renamed(tree: Node) -> Node:
            text = labels.get(tree.text, tree.text) if tree.kind in ("name", "call") else tree.text
            return tree._replace(text=text, parts=tuple(map(renamed, tree.parts)))

        names = dict.fromkeys([*names_of(formula), *labels.values()], 1.0)
        letters = {name: name_term(x, np.float64(1)) for name, x in problem.letters.items()}
        return typeset(renamed(formula), {**names, **letters})

    def _solved(self, scope: Scope, problem: Problem, judge: Judge) -> Derivation:
        words = shown_of(problem)

        def line(left: Term | None, formula: Node) -> Formula:
            tree = put_in(formula, scope, self.variable)
            sides = [self._in_names(formula, problem), typeset(tree, {self.variable: 1.0})]
            if not has_variable(tree):
                digits = max(7, judge.digits + 2) if isinstance(judge, Number) else 7
                sides.append(term(float(value_of(tree, {})), digits))
            return equation(left, *sides) if left else equation(*sides)

        steps = [
            Step(filled(text, words), line(name_term(name) if name else None, formula))
            if formula
            else Step(filled(text, words))
            for text, name, formula in self.steps
        ]
        last = Step(say("Work it out."), line(in_words(say("answer")), self.answer))
        if self.answer.kind != "name" or not any(
            x.name == self.answer.text for x in self.steps[-1:]
        ):
            steps.append(last)
        assert isinstance(judge, Number | Expression)
        value = judge.value if isinstance(judge, Number) else judge.formula
        return concluding(say("The answer"), value, *steps)


@dataclass(frozen=True)
class Adjusted:
    """A question from the catalogue, with the lecturer's `digits` or `kind`."""

    entry: Entry
    digits: int | None
    kind: str

    def __call__(self, problem: Problem) -> Question:
        question = self.entry.make(problem)
        if not isinstance(question.judge, Number):
            raise RelkitError(say("Its answer is not a number, so it has no digits or kind."))
        return question._replace(judge=as_asked(question.judge, self.digits, self.kind))


def as_asked(judge: Number, digits: int | None, kind: str) -> Number:
    if kind == "probability" and not judge.unit and not 0 <= judge.value <= 1:
        raise RelkitError(say("A probability lies between 0 and 1."))
    is_probability = kind == "probability" if kind else judge.is_probability
    return replace(judge, asked_digits=digits, kind=kind, is_probability=is_probability)


def shown_of(problem: Problem) -> dict[str, Any]:
    """What a text may show."""
    names = {key: value for key, value in problem.data.items() if isinstance(value, str)}
    for key, row in problem.data.items():
        if isinstance(row, list):
            names[key] = in_a_row(number(x, 12) for x in row)
    if (records := problem.data.get("records")) and "records" not in problem.own:
        for key in ("failures", "running"):
            names[key] = in_a_row(number(age, 12) for age in getattr(records, key)) or say("none")
    return {**names, **numbers_of(problem)}


def _which_is_which(names: Sequence[str], problem: Problem) -> str:
    """For the data that the lecturer's words show by neither a name nor a symbol."""
    values = numbers_of(problem)
    unseen = [x for x in dict.fromkeys(names) if x in problem.stated and x not in problem.letters]
    pairs = [f"{name_term(x).text} = {number(values[x], 12)}" for x in unseen]
    return " " + say("Here {values}.", values=in_a_row(pairs)) if pairs else ""


def _what_it_needs(used: list[str]) -> str:
    if not used:
        return say("It needs none of your data.")
    return say("It follows from: {used}.", used=listing(used))
