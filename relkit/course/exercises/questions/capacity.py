"""Units whose capacities add up: the table of available capacity, and a demand to be met."""

from collections.abc import Callable, Mapping
from math import isclose
from typing import Any

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Follows, Problem, Question, concluding, from_own, has
from relkit.course.exercises.reading.units import unit_named
from relkit.decisions.capacity import capacity_table
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Chart, Curve
from relkit.working.terms import named
from relkit.working.text import number

_TABLE = phrase(
    "Build the table a unit at a time. Each row splits in two: with the new unit, and without it. "
    "Rows of equal capacity are added."
)
_EACH_LEVEL = phrase("Work it out for each level of the demand, from the same table.")
_WEIGH = phrase("Multiply each result by the probability of its level, and add them up.")
_MET = phrase("That is the probability that the demand is met.")
_EQUAL = phrase("A capacity that equals the demand meets it.")
_GIVEN_LOSS = phrase("That is the mean shortage while load is lost. Average over all the time.")
_SURPLUS = phrase("A surplus does not make up for a shortage. Count it as zero.")
Levels = Mapping[float, float]  # of capacity or of demand, each with its probability
Measure = Callable[[Levels, float], float]  # of a table, against one demand


def row(problem: Problem) -> Question:
    table, wanted = table_of(problem), problem.data["available"]
    if not (value := _row(table, wanted)):
        raise RelkitError(say("The units never have exactly the capacity that is asked about."))
    below = _loss(table, wanted)
    mistakes = [
        Mistake("at-least", say("That is for this capacity or more."), 1 - below),
        Mistake("at-most", say("That is for this capacity or less."), below + value),
        Mistake(
            "capacity-out",
            say("That is the probability that so much capacity is out."),
            _row(table, sum(problem.data["capacities"]) - wanted),
        ),
    ]
    step = Step(say("Read the row off the table."), equation(named("P", of=number(wanted)), value))
    return Question(
        say("Find the probability that the available capacity is exactly C."),
        [say("Several sets of working units may give the same capacity."), say(_TABLE)],
        Number(value, mistakes, bulk=2 * value),
        lambda: concluding(say("A row of the table"), value, _working(problem), step),
    )


def loss(problem: Problem) -> Question:
    table, demand = table_of(problem), problem.data["demand"]
    value = _loss(table, demand)
    short = [x for x in table if _lack(x, demand)]
    mistakes = [
        Mistake("complement", say(_MET), 1 - value),
        Mistake(
            "one-row",
            say("That is one row. Every smaller capacity falls short too."),
            table[max(short)] if short else 0,
        ),
        Mistake("equal-is-short", say(_EQUAL), value + _row(table, demand)),
    ]
    return Question(
        say("The demand is D. Find the probability of losing load."),
        [say(_TABLE), say("Add the probabilities of the rows that are below the demand.")],
        Number(value, mistakes, bulk=2 * value),
        lambda: _solved(problem, demand, "loss_of_load"),
        _from_row(problem, value, lambda size: bool(_lack(size, demand))),
    )


def shortage(problem: Problem) -> Question:
    table, demand = table_of(problem), problem.data["demand"]
    value, lost = _shortage(table, demand), _loss(table, demand)
    mistakes = [
        Mistake(
            "whole-demand",
            say("Only the part of the demand above the capacity is lost."),
            demand * lost,
        ),
        Mistake("given-loss", say(_GIVEN_LOSS), value / lost if lost else 0),
        Mistake("surplus", say(_SURPLUS), demand - _mean(table)),
    ]
    return Question(
        say("The demand is D. Find the mean shortage of capacity."),
        [
            say("A row below the demand is short by the demand less its capacity."),
            say("Multiply each shortage by the probability of its row, and add them up."),
        ],
        _amount(problem, value, mistakes),
        lambda: _solved(problem, demand, "shortage"),
        _from_row(problem, value, lambda size: _lack(size, demand)),
    )


def loss_by_levels(problem: Problem) -> Question:
    table, levels = table_of(problem), levels_of(problem)
    value = sum(share * _loss(table, x) for x, share in levels.items())
    equal = sum(share * _row(table, x) for x, share in levels.items())
    mistakes = [
        *_on_levels(_loss, table, levels),
        Mistake("complement", say(_MET), 1 - value),
        Mistake("equal-is-short", say(_EQUAL), value + equal),
    ]
    return Question(
        say("The demand varies over its levels. Find the probability of losing load."),
        [say(_EACH_LEVEL), say(_WEIGH)],
        Number(value, mistakes, bulk=2 * value),
        lambda: _solved(problem, levels, "loss_of_load"),
        _from_one_level(problem, value, "loss-of-load", _loss),
    )


def shortage_by_levels(problem: Problem) -> Question:
    table, levels = table_of(problem), levels_of(problem)
    value = sum(share * _shortage(table, x) for x, share in levels.items())
    mistakes = [
        *_on_levels(_shortage, table, levels),
        Mistake("surplus", say(_SURPLUS), _mean(levels) - _mean(table)),
    ]
    return Question(
        say("The demand varies over its levels. Find the mean shortage of capacity."),
        [say(_EACH_LEVEL), say(_WEIGH)],
        _amount(problem, value, mistakes),
        lambda: _solved(problem, levels, "shortage"),
        _from_one_level(problem, value, "shortage", _shortage),
    )


def shortage_chart(problem: Problem) -> Chart:
    """It is straight between the rows of the table."""
    table = table_of(problem)
    demands = sorted(table)
    curve = Curve(say("mean shortage"), demands, [_shortage(table, x) for x in demands])
    return Chart(say("Demand"), say("Mean shortage"), [curve])


def table_of(problem: Problem) -> dict[float, float]:
    return {float(size): float(p) for size, p in _working(problem).value.items()}


def levels_of(problem: Problem) -> dict[float, float]:
    levels, shares = problem.data["demand_levels"], problem.data["demand_shares"]
    if len(levels) != len(shares):
        raise RelkitError(say("Give one of demand_shares for each of demand_levels."))
    return dict(zip(levels, shares, strict=True))


def _working(problem: Problem, demand: float | Levels | None = None) -> Any:
    sizes, p = problem.data["capacities"], problem.data["unit_availability"]
    if isinstance(p, list) and len(p) != len(sizes):
        raise RelkitError(say("Give one unit_availability, or one for each of the capacities."))
    return capacity_table(sizes, p, demand)


def _solved(problem: Problem, demand: float | Levels, measure: str) -> Derivation:
    working = _working(problem, demand)
    *steps, last = working.steps
    if measure == "shortage":
        steps.append(last)
    elif len(last.shown) > 1:  # both averages over the levels, and only the first is asked for
        steps.append(Step(last.text, last.shown[0]))
    return concluding(working.title, float(getattr(working, measure)), *steps)


def _amount(problem: Problem, value: float, mistakes: list[Mistake]) -> Number:
    """The file's unit is that of the capacities, unless it is a unit of time."""
    is_time = unit_named(problem.unit) or has(problem, "time") or has(problem, "rate")
    unit = "" if is_time else problem.unit
    return Number(value, mistakes, unit=unit, bulk=2 * value, is_probability=False)


def _on_levels(measure: Measure, table: Levels, levels: Levels) -> list[Mistake]:
    return [
        Mistake(
            "mean-demand",
            say("That is for the mean demand. Average the results, and not the levels."),
            measure(table, _mean(levels)),
        ),
        Mistake("peak", say("That is for the highest level alone."), measure(table, max(levels))),
        Mistake(
            "unweighted",
            say("The levels are not equally likely. Weigh each by its probability."),
            sum(measure(table, x) for x in levels) / len(levels),
        ),
    ]


def _from_row(problem: Problem, value: float, weight: Callable[[float], float]) -> list[Follows]:
    """A wrong row of the table goes into the sum with the row's own weight."""
    size = problem.data["available"] if has(problem, "available") else None
    if not isinstance(size, int | float) or not weight(size):
        return []
    right = _row(table_of(problem), size)
    return [from_own("capacity-row", lambda own: value + weight(size) * (own - right))]


def _from_one_level(
    problem: Problem, value: float, earlier: str, measure: Measure
) -> list[Follows]:
    demand = problem.data["demand"] if has(problem, "demand") else None
    if not isinstance(demand, int | float) or not (share := levels_of(problem).get(demand)):
        return []
    right = measure(table_of(problem), demand)
    return [from_own(earlier, lambda own: value + share * (own - right))]


def _row(table: Levels, size: float) -> float:
    return sum(p for x, p in table.items() if isclose(x, size))


def _lack(size: float, demand: float) -> float:
    return 0 if size > demand or isclose(size, demand) else demand - size


def _loss(table: Levels, demand: float) -> float:
    return sum(p for size, p in table.items() if _lack(size, demand))


def _shortage(table: Levels, demand: float) -> float:
    return sum(p * _lack(size, demand) for size, p in table.items())


def _mean(levels: Levels) -> float:
    return sum(x * p for x, p in levels.items())
