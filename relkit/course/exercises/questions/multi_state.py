"""A system of three-state elements, and a large one with its limit."""

from math import log
from typing import Any

import numpy as np

from relkit.ageing import large, systems
from relkit.ageing.states import MultiState, multistate
from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.formulas import T_POINTS, Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.near_misses import Measure
from relkit.course.exercises.questions import Problem, Question, concluding, from_own, typeable
from relkit.course.exercises.questions.elements import (
    letters,
)
from relkit.course.exercises.questions.reliability import (
    area,
    area_times,
    by_blocks,
    measured,
    under,
)
from relkit.course.exercises.questions.sets import from_own_lists
from relkit.course.exercises.reading import in_words
from relkit.errors import RelkitError
from relkit.messages import say, say_as
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import letter, symbol
from relkit.working.terms import named, term, total
from relkit.working.text import in_a_row, number
from relkit.working.typeset import t


def state_formula(problem: Problem) -> Question:
    system = problem.system
    laws = {name: each[1] for name, each in problem.data["elements"].items()}
    points = T_POINTS / np.mean(list(rates(problem, 1).values()))
    measure = Measure(_at(problem, points, 1))
    mistakes = [
        Mistake(
            "other-state",
            say("That is {R}(t, 2).", **letters()),
            system.reliability(_at(problem, points, 2)),
        ),
        Mistake("complement", say("That is F(t, 1)."), 1 - measure.of(system)),
    ]
    formula = typeable(systems.lifetime(system, laws).reliability())
    near = problem.near_misses.of(measure)

    def solve() -> Derivation:
        survives = {name: law.reliability() for name, law in laws.items()}
        last = Step(
            say("Multiplied out:"), equation(named(letter("reliability"), of="t, 1"), formula)
        )
        return concluding(
            letter("reliability") + "(t, 1)", formula, by_blocks(system, survives), last
        )

    return Question(
        say(
            "Write {R}(t, 1), the probability that the system is in state 1 or better at time t.",
            **letters(),
        ),
        [
            say("Write the system's reliability in those of its elements."),
            say("Put in exp(−λ(1)·t) for each."),
        ],
        Expression(formula, points, measure.of(system), mistakes, near),
        solve,
        from_own_lists(measure),
    )


def state_probability(problem: Problem) -> Question:
    time = problem.data["time"]
    r1, r2 = _reliabilities(problem)
    first, second = _at(problem, time, 1), _at(problem, time, 2)
    measure = Measure({x: np.array([first[x], second[x]]) for x in first}, lambda r: r[0] - r[1])
    mistakes = [
        Mistake("state-or-better", say("That is state 1 or better."), r1),
        Mistake("other-state", say("That is state 2."), r2),
        Mistake("complement", say("That is state 0."), 1 - r1),
        Mistake(
            "multiplied",
            say("State 2 is a part of state 1 or better, so subtract, and do not multiply."),
            r1 * (1 - r2),
        ),
    ]

    def solve() -> Derivation:
        gap = _named(problem, 1) - _named(problem, 2)
        last = Step(say("Subtract."), equation("p", gap, gap.value))
        workings = (by_blocks(problem.system, each) for each in (first, second))
        return concluding("p(t, 1)", gap.value, *workings, last)

    return Question(
        say("Find the probability of being in exactly state 1 at the given time t."),
        [
            say("Find {R}(t, 1) and {R}(t, 2) at that time.", **letters()),
            say("Take their difference."),
        ],
        Number(r1 - r2, mistakes, problem.near_misses.of(measure), bulk=10),
        solve,
        [from_own("state-formula", lambda own: own(np.array(time)) - r2), *from_own_lists(measure)],
    )


def state_mean(problem: Problem) -> Question:
    first = rates(problem, 1)
    measure, times = area(first), area_times(first)
    m1, m2 = _mean(problem, 1), _mean(problem, 2)
    mistakes = [
        Mistake("other-state", say("That is {M}(2).", **letters()), m2),
        Mistake("all-in-series", say("The rates add only in series."), 1 / sum(first.values())),
        Mistake(
            "exactly-state",
            say(
                "That is the time in exactly state 1. {M}(1) includes the time in state 2.",
                **letters(),
            ),
            m1 - m2,
        ),
    ]
    return Question(
        say("Find {M}(1), the mean time spent in state 1 or better.", **letters()),
        [
            say("It is the area under {R}(t, 1).", **letters()),
            say("A term c·exp(−a·t) has the area c/a."),
        ],
        measured(problem, measure, mistakes, unit=problem.unit),
        lambda: _states(problem)[1].explain_mean(),
        [from_own("state-formula", lambda own: under(own(times), times)), *from_own_lists(measure)],
    )


def time_in_state(problem: Problem) -> Question:
    m1, m2 = _mean(problem, 1), _mean(problem, 2)
    first, second = area(rates(problem, 1)), area(rates(problem, 2))
    size = len(area_times(rates(problem, 1)))
    measure = Measure(
        {name: np.concatenate([first.p[name], second.p[name]]) for name in first.p},
        lambda r: first.finish(r[:size]) - second.finish(r[size:]),
    )
    mistakes = [
        Mistake(
            "state-or-better",
            say("That is {M}(1), which includes the time in state 2.", **letters()),
            m1,
        ),
        Mistake("other-state", say("That is {M}(2).", **letters()), m2),
        Mistake(
            "sign",
            say("{M}(1) is the longer of the two, and a time is not negative.", **letters()),
            m2 - m1,
        ),
    ]
    near, bulk = problem.near_misses.of(measure), 2 * problem.near_misses.bulk(first)

    def solve() -> Derivation:
        states = _states(problem)
        means = [named(symbol("mean_life"), states[u].mean(), of=u) for u in (1, 2)]
        value = states.mean_in_state(1)
        label = in_words(say_as("formula", "mean"))
        last = Step(say("Subtract."), equation(label, means[0] - means[1], value))
        workings = (states[u].explain_mean() for u in (1, 2))
        return concluding(say("The mean time in state 1"), value, *workings, last)

    return Question(
        say("Find the mean time spent in exactly state 1."),
        [
            say("You need both {M}(1) and {M}(2).", **letters()),
            say("Take {M}(1) − {M}(2).", **letters()),
        ],
        Number(m1 - m2, mistakes, near, problem.unit, bulk),
        solve,
        [from_own("state-mean", lambda own: own - m2), *from_own_lists(measure)],
    )


def state_risk(problem: Problem) -> Question:
    time = problem.data["time"]
    r1, r2 = _reliabilities(problem)
    measure = Measure(_at(problem, time, 2), lambda r: 1 - r)
    mistakes = [
        Mistake("complement", say("That is {R}(t, 2), not the risk.", **letters()), r2),
        Mistake("other-state", say("That is for r = 1."), 1 - r1),
        Mistake("exactly-state", say("That is state 1 alone. State 0 is below r, too."), r1 - r2),
    ]

    def solve() -> Derivation:
        label = in_words(say_as("formula", "risk"))
        last = Step(say("Take it from 1."), equation(label, 1 - _named(problem, 2), 1 - r2))
        return concluding(say("The risk"), 1 - r2, by_blocks(problem.system, measure.p), last)

    return Question(
        say("Find the risk at the given time t, for the critical state r = 2."),
        [
            say("The risk is the probability of being below r."),
            say("It is 1 − {R}(t, 2).", **letters()),
        ],
        measured(problem, measure, mistakes),
        solve,
        [from_own("state-probability", lambda own: 1 - r1 + own), *from_own_lists(measure)],
    )


def tau(problem: Problem) -> Question:
    n, level = problem.data["n"], problem.data["level"]
    name, slow, fast = _first(problem)
    if not 0 < level < 1:
        raise RelkitError(say("The permitted risk must lie strictly between 0 and 1."))
    value = -log(1 - level) / (n * fast)
    mistakes = [
        Mistake("one-element", say("That is for one element."), value * n),
        Mistake("other-state", say("That is for r = 1."), value * fast / slow),
        Mistake(
            "complement", say("δ is the risk, so R is 1 − δ, and not δ."), -log(level) / (n * fast)
        ),
        Mistake(
            "linearised",
            say("δ only approximates −ln(1 − δ). Solve it exactly."),
            level / (n * fast),
        ),
        Mistake("wrong-logarithm", say("Use the natural logarithm."), value / log(10)),
        Mistake("sign", say("The logarithm is negative, and a time is not."), -value),
    ]

    def solve() -> Derivation:
        chain = large.series(n, problem.data["elements"][name])[2]
        first = Step(
            say("In series the rates add."),
            equation(named(letter("reliability"), of="t, 2"), chain.reliability(t)),
        )
        found = total([named("ln", log(1 - level), of=1 - term(level))], [-1]) / (n * fast)
        last = Step(say("Set 1 − R to δ."), equation("tau", found, found.value))
        return concluding("τ", found.value, first, last)

    symbols = {"λ": fast, "n": n, "δ": level}
    return Question(
        say(
            "Take n elements like the first in the table, in series. Find the time τ at which the "
            "risk for r = 2 reaches the permitted δ."
        ),
        [
            say("In series, {R}(t, 2) = exp(−n·λ(2)·t).", **letters()),
            say("Solve 1 − {R}(τ, 2) = δ.", **letters()),
        ],
        Number(value, mistakes, unit=problem.unit, bulk=3 * value, symbols=symbols),
        solve,
    )


def limit(problem: Problem) -> Question:
    n = problem.data["n"]
    name, slow, fast = _first(problem)
    if n < 2:
        raise RelkitError(say("A limit needs a large system, so n must be at least 2."))
    mistakes = [
        Mistake("scale-for-shift", say("That is a_n."), 1 / slow),
        Mistake("other-state", say("That is for u = 2."), log(n) / fast),
        Mistake("wrong-logarithm", say("Use the natural logarithm."), log(n, 10) / slow),
        Mistake("rate-forgotten", say("That is in units of 1/λ."), log(n)),
        Mistake("rate-multiplied", say("Divide by λ, and do not multiply."), log(n) * slow),
    ]

    def solve() -> Derivation:
        found = large.parallel(n, problem.data["elements"][name])[1].limit()
        return concluding(say("The norming constants"), found.b, found)

    return Question(
        say(
            "Take n elements like the first in the table, in parallel. Find the norming constant "
            "b_n(1) that gives the limit 1 − exp(−exp(−x))."
        ),
        [
            say("One element outlives t with probability P = exp(−λ(1)·t)."),
            say("Solve n·P = 1 for t."),
        ],
        Number(log(n) / slow, mistakes, unit=problem.unit, symbols={"λ": slow, "n": n}),
        solve,
    )


def rates(problem: Problem, u: int) -> dict[str, float]:
    """Each element's λ(u)."""
    return {name: float(1 / each[u].mean()) for name, each in problem.data["elements"].items()}


def _states(problem: Problem) -> MultiState:
    return multistate(problem.system, problem.data["elements"])


def _at(problem: Problem, time: Any, u: int) -> dict[str, Any]:
    survives = {name: np.exp(-rate * time) for name, rate in rates(problem, u).items()}
    return survives if np.ndim(time) else {name: float(x) for name, x in survives.items()}


def _reliabilities(problem: Problem) -> list[float]:
    return [problem.system.reliability(_at(problem, problem.data["time"], u)) for u in (1, 2)]


def _named(problem: Problem, u: int) -> Any:
    arguments = in_a_row([number(problem.data["time"]), str(u)])
    return named(letter("reliability"), _reliabilities(problem)[u - 1], of=arguments)


def _mean(problem: Problem, u: int) -> float:
    return float(area(rates(problem, u)).of(problem.system))


def _first(problem: Problem) -> tuple[str, float, float]:
    """The first element, of which the large systems are made, and its two rates."""
    name = problem.system.elements[0]
    return name, rates(problem, 1)[name], rates(problem, 2)[name]
