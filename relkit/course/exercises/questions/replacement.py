"""When to replace a part whose life is uniform, and how often to test for hidden failures."""

from collections.abc import Iterator
from dataclasses import replace
from math import expm1, inf, sqrt

import sympy

from relkit.course.exercises.judges import Mistake, OnDemand
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem, Question, concluding, from_own, is_constant
from relkit.course.exercises.questions.plants import MONEY
from relkit.course.exercises.reading.units import per
from relkit.decisions import cut_terms
from relkit.decisions.cut_terms import EACH_CUT, reaching
from relkit.decisions.inspection import Inspection, inspection, missed
from relkit.errors import RelkitError, some
from relkit.messages import phrase, say
from relkit.structure import data
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.terms import named, term, total, written
from relkit.working.text import braces

_CYCLE = phrase(
    "Divide the mean cost of a cycle by its mean length, the area under R(t) = 1 − t/b."
)
_PEAK = phrase("That is for the moment just before a test. Take the mean over the interval.")
_SUM = phrase("The sum over the minimal cuts")
_X = sympy.Symbol("x")
Terms = dict[int, float]  # what the cuts of each size add to the mean unavailability


def run_to_failure(problem: Problem) -> Question:
    life, planned, failure = _part(problem)
    rate = term(failure) / (term(life) / 2)
    mistakes = [
        Mistake(
            "longest-life", say("Divide by the mean life, and not the longest."), failure / life
        ),
        Mistake("planned-cost", say("Every cycle ends in a failure."), 2 * planned / life),
        Mistake(
            "both-costs",
            say("The cost of a failure includes the new part."),
            2 * (planned + failure) / life,
        ),
    ]
    step = Step(say("One failure comes in each mean life, b/2."), equation("C", rate, rate.value))
    return Question(
        say("Find the cost per unit of time if the wearing part is replaced only when it fails."),
        [say(_CYCLE), say("The mean of a uniform life is b/2.")],
        Number(rate.value, mistakes, unit=per(problem.unit, MONEY)),
        lambda: concluding(say("Running to failure"), rate.value, step),
    )


def cost_rate(problem: Problem) -> Question:
    life, planned, failure = _part(problem)
    age = min(problem.data["time"], life)
    failed = term(age) / life
    cost = term(planned) * (1 - term(failed.value)) + term(failure) * failed.value
    length = term(age) - term(age) ** 2 / (term(2) * life)
    rate = term(cost.value) / length.value
    mistakes = [
        Mistake("whole-age", say("A failure ends some cycles before that age."), cost.value / age),
        Mistake(
            "mean-life", say("Replacement cuts the longer lives short."), 2 * cost.value / life
        ),
        Mistake(
            "planned-always",
            say("A cycle that ends in a failure has no planned replacement."),
            (planned + failure * failed.value) / length.value,
        ),
    ]
    steps = [
        Step(
            say("The part fails first with this probability."), equation("F", failed, failed.value)
        ),
        Step(say("Weigh the two costs."), equation("c", cost, cost.value)),
        Step(say("The mean cycle is the area under R(t)."), equation("L", length, length.value)),
        Step(say("Divide the cost by the length."), equation("C", rate, rate.value)),
    ]
    return Question(
        say(
            "The wearing part is replaced when its age reaches the given time t, or when it "
            "fails. Find the cost per unit of time."
        ),
        [say(_CYCLE), say("Up to the age T, F = T/b, and the area is T − T²/(2b).")],
        Number(rate.value, mistakes, unit=per(problem.unit, MONEY), bulk=3 * rate.value),
        lambda: concluding(say("The cost per unit of time"), rate.value, *steps),
    )


def best_age(problem: Problem) -> Question:
    life, planned, failure = _part(problem)
    if planned >= failure:
        raise RelkitError(
            say("A failure costs no more than a planned replacement, so no age is best.")
        )

    def root(r: float) -> float:
        return 2 / (1 + sqrt(1 + 2 / r))  # √(r² + 2r) − r, without the cancellation

    ratio = term(planned) / (term(failure) - planned)
    share = root(ratio.value)
    age = term(share) * life
    mistakes = [
        Mistake(
            "whole-cost",
            say("Only the extra cost of a failure, over a planned replacement, is at stake."),
            life * root(planned / failure),
        ),
        Mistake(
            "mean-life", say("That is the mean life. The best age depends on the costs."), life / 2
        ),
        Mistake("share", say("That is T/b. Multiply it by b."), share),
    ]
    solved = written(r"\sqrt{r^2 + 2r} - r", "sqrt(r² + 2r) − r")
    steps = [
        Step(
            say("Compare the planned cost with the extra cost."), equation("r", ratio, ratio.value)
        ),
        Step(
            say("With x = T/b, the condition C′(T) = 0 becomes x² + 2rx − 2r = 0."),
            equation("x", solved, share),
            equation("T", age, age.value),
        ),
    ]
    return Question(
        say(
            "Find the age of replacement that gives the wearing part its least cost per unit of "
            "time."
        ),
        [
            say("At the best age, C(T) is the hazard 1/(b − T) times the extra cost of a failure."),
            say("With x = T/b, and r the planned cost over the extra cost, x² + 2rx − 2r = 0."),
        ],
        Number(age.value, mistakes, unit=problem.unit, bulk=3 * life),
        lambda: concluding(say("The best age"), age.value, *steps),
    )


def leading_term(problem: Problem) -> Question:
    """The sum over all the minimal cuts. That over the smallest alone is accepted too."""
    tested, terms = _tested(problem)
    k = min(terms)

    def judge(terms: Terms) -> Number:
        value = sum(terms.values())
        mistakes = [
            Mistake("peak", say(_PEAK), sum(x * (k + 1) for k, x in terms.items())),
            Mistake(
                "exact-value", say("That is the exact mean, and not the estimate."), tested.value
            ),
            Mistake(
                "means-multiplied",
                say(
                    "Elements that are tested together age together. Multiply first, and then "
                    "average."
                ),
                sum(x * (k + 1) / 2**k for k, x in terms.items()),
            ),
        ]
        return Number(value, mistakes, bulk=value, is_probability=value <= 1)

    whole = judge(terms)
    if len(terms) > 1:
        remark = say("That counts only the smallest cuts. Add the others too: they can matter.")
        smallest = judge({k: terms[k]})
        whole = replace(whole, also=[(smallest, remark)], former=smallest)
    return Question(
        say(
            "The system's failures stay hidden until a test. Estimate its mean unavailability by "
            "adding the leading terms of its minimal cuts, for small λτ."
        ),
        [say("List the minimal cuts. Each has a term of its own."), say(EACH_CUT)],
        whole,
        lambda: concluding(say(_SUM), whole.value, *_cuts_added(problem, whole.value)),
    )


def mean_unavailability(problem: Problem) -> Question:
    tested, terms = _tested(problem)
    spent = _spent(problem, data.POSITIVE)

    def down(share: float) -> float:
        return float(
            problem.system.unreliability({n: -expm1(-x * share) for n, x in spent.items()})
        )

    mistakes = [
        Mistake("leading-term", say("That is only the leading term."), tested.leading_term),
        Mistake("peak", say(_PEAK), down(1)),
        Mistake("midway", say("That is Q(t) halfway between tests, and not its mean."), down(0.5)),
        Mistake("complement", say("That is the mean availability."), 1 - tested.value),
    ]
    # Each 1 − exp(−λτ) is divided by λτ, which magnifies its rounding.
    bulk = 2 ** len(spent) / min(*spent.values(), 1)
    judge, estimate = Number(tested.value, mistakes, bulk=bulk), sum(terms.values())
    remark = say("That is the sum over the minimal cuts, a little above the exact mean.")
    if len(terms) > 1 and judge.cancels and estimate < 1.01 * tested.value:
        # The closed form is then past a calculator, and the sum is as good in practice.
        judge = replace(judge, also=[(Number(estimate, mistakes), remark)])
    return Question(
        say("Find the system's exact mean unavailability between tests."),
        [
            say("Write the system's unreliability Q(t) as a sum of exponentials."),
            say("The mean of exp(−at) from 0 to τ is (1 − exp(−aτ))/(aτ)."),
        ],
        judge,
        lambda: tested,
    )


def longest_interval(problem: Problem) -> Question:
    """By the sum over the cuts. The exact interval is accepted too, and the smallest cuts' own."""
    tested, terms = _tested(problem)
    tau, level, k = problem.data["test_interval"], problem.data["level"], min(terms)

    def allowed(terms: Terms) -> float:
        if len(terms) > 1:
            return tau * reaching(lambda x: sum(u * x**k for k, u in terms.items()), level, 1.0)
        return float(tau * (level / terms[k]) ** (1 / k)) if terms[k] > 0 else 0.0

    def judge(terms: Terms) -> Number:
        value, estimate = allowed(terms), sum(terms.values())
        mistakes = [
            Mistake("peak", say(_PEAK), allowed({k: x * (k + 1) for k, x in terms.items()})),
            Mistake(
                "in-proportion",
                say("The term grows as the kth power of τ."),
                tau * level / estimate,
            ),
        ]
        return Number(value, mistakes, unit=problem.unit, bulk=3 * value)

    whole, smallest = judge(terms), judge({k: terms[k]})

    def reached(interval: float) -> float:
        return float(inspection(problem.system, problem.data["rate"], interval).value)

    def doubt() -> str:
        if len(terms) == 1 or not smallest.value or (risk := reached(smallest.value)) <= level:
            return ""
        return missed(smallest.value, risk, level)

    def others() -> Iterator[tuple[Number, str]]:
        if len(terms) > 1:
            yield smallest, doubt()
        if 0 < (exact := tested.longest_interval(level)) < inf:
            yield replace(whole, value=exact), say("That is the exact interval.")

    def solve() -> Derivation:
        name, value = named("tau_max"), whole.value
        if len(terms) > 1:
            powers = total(term(u) * term(_X) ** k for k, u in terms.items())
            step = Step(
                say(
                    "At x times the given interval, a cut of k elements has its term multiplied "
                    "by the kth power of x. Set the sum equal to δ, and solve for x."
                ),
                equation(powers, level),
                equation(name, term(value / tau) * tau, value),
            )
        else:
            scaled = term(tau) * (term(level) / terms[k]) ** (term(1) / k if k > 1 else 1)
            step = Step(say("Scale the interval by the kth root."), equation(name, scaled, value))
        steps = [*_cuts_added(problem, sum(terms.values())), step]
        steps += [Step(warning)] if (warning := doubt()) else []
        return concluding(say("The longest interval"), value, *steps)

    return Question(
        say(
            "By the leading terms of the minimal cuts, find the longest interval between tests "
            "that keeps the mean unavailability within the permitted risk δ."
        ),
        [say(EACH_CUT), say("Set the sum equal to δ, and solve for τ.")],
        replace(whole, also=OnDemand(others), former=smallest if len(terms) > 1 else None),
        solve,
        [from_own("leading-term", lambda own: allowed({k: own}))],
    )


def _part(problem: Problem) -> list[float]:
    return [float(problem.data[key]) for key in ("longest_life", "planned_cost", "failure_cost")]


def _spent(problem: Problem, allowed: data.Range = data.AMOUNT) -> dict[str, float]:
    """Each element's λτ."""
    rates = data.values(problem.data["rate"], problem.system.elements, "rate", allowed)
    return {name: float(rate) * problem.data["test_interval"] for name, rate in rates.items()}


def _tested(problem: Problem) -> tuple[Inspection, Terms]:
    if is_constant(problem.system):
        raise RelkitError(
            say("The system never changes its state, so there is nothing to test for.")
        )
    tested = inspection(problem.system, problem.data["rate"], float(problem.data["test_interval"]))
    terms = cut_terms.sums(problem.system, _spent(problem))
    k = min(terms)
    return tested, (terms if terms[k] else {}) | {k: tested.leading_term}


def _cuts_added(problem: Problem, value: float) -> list[Step]:
    cuts = some(map(braces, problem.system.minimal_cuts()))
    return [
        Step(say("The minimal cuts are {cuts}.", cuts=cuts)),
        cut_terms.added(problem.system, _spent(problem), value),
    ]
