"""Doubling a system or its elements, and spending a budget on spares."""

from collections.abc import Mapping
from math import isclose

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem, Question, concluding, from_own
from relkit.course.exercises.questions.reliability import by_blocks
from relkit.decisions.spares import allocate
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import symbol
from relkit.working.table import Table
from relkit.working.terms import term
from relkit.working.text import listing

_COPIES = phrase("An element with n copies in parallel has the reliability 1 − (1 − p)ⁿ.")
_NO_SPARES = phrase("That is the system without spares.")
_FAILS = phrase("That is the probability that the system fails.")


def doubled_system(problem: Problem) -> Question:
    single = _reliability(problem, {})
    value = 1 - (1 - single) ** 2
    mistakes = [
        Mistake("elements", say("That is with each element doubled."), _all_doubled(problem)),
        Mistake("no-spares", say(_NO_SPARES), single),
        Mistake("in-series", say("That needs both systems to work. One is enough."), single**2),
    ]
    step = Step(
        say("Put two in parallel."),
        equation(symbol("reliability"), 1 - (1 - term(single)) ** 2, value),
    )
    return Question(
        say("A second, identical system is put in parallel with the first. Find the reliability."),
        [
            say("Find the reliability of one system."),
            say("The pair fails only if both systems do."),
        ],
        Number(value, mistakes, bulk=2),
        lambda: concluding(say("Two systems"), value, by_blocks(problem.system, problem.p), step),
        [from_own("reliability", lambda own: 1 - (1 - own) ** 2)],
    )


def doubled_elements(problem: Problem) -> Question:
    single, value = _reliability(problem, {}), _all_doubled(problem)
    pairs = _with_copies(problem, dict.fromkeys(problem.p, 2))
    mistakes = [
        Mistake("system", say("That is with the whole system doubled."), 1 - (1 - single) ** 2),
        Mistake("no-spares", say(_NO_SPARES), single),
        Mistake("complement", say(_FAILS), 1 - value),
    ]
    step = Step(say(_COPIES), Table([say("Element"), say("With a spare")], list(pairs.items())))
    return Question(
        say(
            "Each element of the original system gets one spare in parallel. Find the reliability."
        ),
        [say(_COPIES), say("Put these reliabilities into the original structure.")],
        Number(value, mistakes, bulk=2),
        lambda: concluding(say("Doubled elements"), value, step, by_blocks(problem.system, pairs)),
    )


def first_spare(problem: Problem) -> Question:
    cost, single = problem.data["copy_cost"], _reliability(problem, {})
    gains = {name: _reliability(problem, {name: 2}) - single for name in problem.p}
    worth = {name: gains[name] / cost[name] for name in gains}
    best = [name for name in worth if isclose(worth[name], max(worth.values()), abs_tol=1e-15)]
    if len(best) == len(worth):
        raise RelkitError(say("Every spare gains alike for its cost, so any answer is right."))
    mistakes = [
        Mistake(
            "cost-ignored",
            say("A spare for {name} gains most, but not for its cost.", name=name),
            name,
        )
        if isclose(gains[name], max(gains.values()), abs_tol=1e-15)
        else Mistake(
            "gains-less", say("Another spare gains more for its cost than {name}.", name=name), name
        )
        for name in worth
        if name not in best
    ]
    step = Step(
        say(
            "Try each spare alone. The gain for its cost is greatest for: {best}.",
            best=listing(best),
        ),
        Table(
            [say("Spare"), say("Gain"), say("Gain ÷ cost")],
            [(x, gains[x], worth[x]) for x in worth],
        ),
    )
    return Question(
        say(
            "In the original system, which element's first spare gains most reliability for its "
            "cost?"
        ),
        [
            say(_COPIES),
            say("Double one element at a time, and divide the system's gain by the cost."),
        ],
        Choice(best, mistakes),
        lambda: concluding(say("The first spare"), best[0], step),
    )


def within_budget(is_greedy: bool, problem: Problem) -> Question:
    cost = problem.data["copy_cost"]
    budget = sum(cost.values()) + problem.data["spares_budget"]
    found = allocate(problem.system, problem.p, cost, budget)
    greedy = _reliability(problem, found.greedy)
    if is_greedy:
        value, steps = greedy, found.steps[:2]
        asks = say(
            "Spend the budget for spares greedily: always buy the affordable spare that gains "
            "most for its cost, and of equals the first by name. Find the reliability at the end."
        )
        hint = say(
            "Work out the gains afresh after each spare, and pass over what you cannot afford."
        )
        other = Mistake(
            "optimum", say("That is the optimum, which greed misses."), found.reliability
        )
    else:
        value, steps = found.reliability, found.steps
        asks = say("Find the greatest reliability that the budget for spares can buy.")
        hint = say("List the purchases that leave too little for another spare, and compare them.")
        other = Mistake(
            "greedy", say("That is the greedy result. Another purchase beats it."), greedy
        )
    mistakes = [
        Mistake("no-spares", say(_NO_SPARES), _reliability(problem, {})),
        Mistake("complement", say(_FAILS), 1 - value),
        other,
    ]
    return Question(
        asks,
        [say(_COPIES), hint],
        Number(value, mistakes, bulk=2),
        lambda: Derivation(found.title, steps, value),
    )


def _with_copies(problem: Problem, copies: Mapping[str, int]) -> dict[str, float]:
    return {name: 1 - (1 - p) ** copies.get(name, 1) for name, p in problem.p.items()}


def _reliability(problem: Problem, copies: Mapping[str, int]) -> float:
    return float(problem.system.reliability(_with_copies(problem, copies)))


def _all_doubled(problem: Problem) -> float:
    return _reliability(problem, dict.fromkeys(problem.p, 2))
