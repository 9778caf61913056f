"""A system of three-state elements, and a large one with its limit."""

from fractions import Fraction
from math import log

from relkit.ageing import large
from relkit.ageing.laws import exponential
from relkit.ageing.states import MultiState, multistate
from relkit.course.judging import Expression, Number
from relkit.course.task import Dice, Question, Variant, concluding
from relkit.methods.block_formulas import reduce_blocks
from relkit.structure.notation import parse
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Drawing
from relkit.working.table import Table
from relkit.working.terms import named, term, total
from relkit.working.typeset import t

_SHAPES = [
    "{} & {} & ({} | {})",
    "{} & ({} | {} & {})",
    "{} & {} | {} & {}",
    "{} | {} & {} & {}",
    "{} & 2 of ({}, {}, {})",
    "{} & ({} | {} | {})",
    "{} | {} & ({} | {})",
]


def variant(dice: Dice) -> Variant:
    system = parse(dice.pick(_SHAPES).format(*dice.shuffled("ABCD")))
    rates = {}
    for name in system.elements:
        first = dice.pick([1, 2, 3, 4])
        rates[name] = [Fraction(first, 100), Fraction(first + dice.pick([1, 2, 3]), 100)]
    time, level = float(dice.pick([5, 8, 10, 12, 15])), dice.pick([0.01, 0.02, 0.05, 0.1])
    n = dice.pick([50, 100, 200, 500, 1000])
    elements = {name: MultiState([exponential(x) for x in each]) for name, each in rates.items()}
    states, (slow, fast) = multistate(system, elements), map(float, rates["A"])
    r1, r2 = (states[u].reliability(time) for u in (1, 2))
    tau, shift = -log(1 - level) / (n * fast), log(n) / slow
    at = [named("R", value, of=f"{time:g}, {u}") for u, value in ((1, r1), (2, r2))]

    def blocks(u: int) -> Derivation:
        return reduce_blocks(system, {name: x[u].reliability(time) for name, x in elements.items()})

    def solve_formula() -> Derivation:
        general = reduce_blocks(system, {name: x[1].reliability() for name, x in elements.items()})
        last = Step("Multiplied out:", equation(named("R", of="t, 1"), states[1].reliability()))
        return concluding("R(t, 1)", states[1].reliability(), general, last)

    def solve_time_in_state() -> Derivation:
        means = [named("M", states[u].mean(), of=u) for u in (1, 2)]
        last = Step(
            "Subtract (4.17).", equation("mean", means[0] - means[1], states.mean_in_state(1))
        )
        workings = (states[u].explain_mean() for u in (1, 2))
        return concluding("The mean time in state 1", states.mean_in_state(1), *workings, last)

    def solve_tau() -> Derivation:
        chain = large.series(n, elements["A"])[2]
        first = Step(
            "In series the rates add (4.21).", equation(named("R", of="t, 2"), chain.reliability(t))
        )
        value = total([named("ln", log(1 - level), of=1 - term(level))], [-1]) / (n * fast)
        return concluding(
            "τ",
            value.value,
            first,
            Step("Set 1 − R to δ (4.19).", equation("tau", value, value.value)),
        )

    def solve_limit() -> Derivation:
        limit = large.parallel(n, elements["A"])[1].limit()
        return concluding("The norming constants", limit.b, limit)

    questions = {
        "formula": Question(
            "Write R(t, 1) as a formula in t.",
            [
                "Write the system's reliability in those of its elements.",
                "Put in exp(−λ(1)·t) for each.",
            ],
            lambda: Expression(
                states[1].reliability(),
                {
                    "That is R(t, 2).": states[2].reliability(),
                    "That is F(t, 1).": states[1].unreliability(),
                },
            ),
            solve_formula,
        ),
        "probability": Question(
            f"Find the probability of being in exactly state 1 at t = {time:g}.",
            ["Find R(t, 1) and R(t, 2) at that time.", "Take their difference (4.12)."],
            lambda: Number(
                r1 - r2,
                {
                    "That is state 1 or better.": r1,
                    "That is state 2.": r2,
                    "That is state 0.": 1 - r1,
                },
            ),
            lambda: concluding(
                "p(t, 1)",
                r1 - r2,
                blocks(1),
                blocks(2),
                Step("Subtract (4.12).", equation("p", at[0] - at[1], r1 - r2)),
            ),
        ),
        "mean": Question(
            "Find M(1).",
            ["It is the area under R(t, 1) (4.13).", "A term c·exp(−a·t) has the area c/a."],
            lambda: Number(states[1].mean(), {"That is M(2).": states[2].mean()}, False),
            states[1].explain_mean,
        ),
        "time-in-state": Question(
            "Find the mean time spent in exactly state 1.",
            ["You need M(2) as well.", "Take M(1) − M(2) (4.17)."],
            lambda: Number(
                states.mean_in_state(1),
                {
                    "That is M(1), which includes the time in state 2.": states[1].mean(),
                    "That is M(2).": states[2].mean(),
                },
                False,
            ),
            solve_time_in_state,
        ),
        "risk": Question(
            f"Find the risk at t = {time:g} for the critical state r = 2.",
            ["The risk is the probability of being below r.", "It is 1 − R(t, 2) (4.18)."],
            lambda: Number(
                1 - r2, {"That is R(t, 2), not the risk.": r2, "That is for r = 1.": 1 - r1}
            ),
            lambda: concluding(
                "The risk",
                1 - r2,
                blocks(2),
                Step("Take it from 1 (4.18).", equation("risk", 1 - at[1], 1 - r2)),
            ),
        ),
        "tau": Question(
            f"For {n} elements like A in series, find τ for r = 2 and δ = {level}.",
            ["In series, R(t, 2) = exp(−n·λ(2)·t).", "Solve 1 − R(τ, 2) = δ."],
            lambda: Number(
                tau,
                {"That is for one element.": tau * n, "That is for r = 1.": tau * fast / slow},
                False,
            ),
            solve_tau,
        ),
        "limit": Question(
            f"For {n} elements like A in parallel, find the b_n(1) that gives 1 − exp(−exp(−x)).",
            ["One element outlives t with probability P = exp(−λ(1)·t).", "Solve n·P = 1 for t."],
            lambda: Number(
                shift,
                {
                    "That is a_n.": 1 / slow,
                    "That is for u = 2.": log(n) / fast,
                    "Use the natural logarithm.": shift / log(10),
                },
                False,
            ),
            solve_limit,
        ),
    }
    rows = [[f"λ({u})", *(float(each[u - 1]) for each in rates.values())] for u in (1, 2)]
    statement = Step(
        f"The states are 0, 1 and 2, and each T(u) is exponential with the rate λ(u) below. "
        f"Use t = {time:g}, n = {n} and δ = {level}.",
        Drawing(system),
        Table(["Element", *rates], rows),
    )
    return Variant(
        system, {"elements": elements, "time": time, "n": n, "level": level}, statement, questions
    )
