"""When to replace a part whose life is uniform, and how often to test for hidden failures."""

from math import expm1, sqrt

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem, Question, concluding, from_own, is_constant
from relkit.course.exercises.questions.plants import MONEY
from relkit.course.exercises.reading.units import per
from relkit.decisions.inspection import Inspection, inspection
from relkit.errors import RelkitError, some
from relkit.messages import phrase, say
from relkit.structure import data
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.terms import gathered, named, product, term, written
from relkit.working.text import braces

_CYCLE = phrase(
    "Divide the mean cost of a cycle by its mean length, the area under R(t) = 1 − t/b."
)
_PEAK = phrase("That is for the moment just before a test. Take the mean over the interval.")
_LEADING = phrase(
    "For each of the smallest cuts, with k elements, multiply their λτ and divide by k + 1."
)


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
    tested, k = _tested(problem)
    value = tested.leading_term
    mistakes = [
        Mistake("peak", say(_PEAK), value * (k + 1)),
        Mistake(
            "exact-value", say("That is the exact mean, and not its leading term."), tested.value
        ),
        Mistake(
            "means-multiplied",
            say(
                "Elements that are tested together age together. Multiply first, and then average."
            ),
            value * (k + 1) / 2**k,
        ),
    ]
    return Question(
        say(
            "The system's failures stay hidden until a test. Find the leading term of its mean "
            "unavailability, for small λτ."
        ),
        [say("Only the smallest minimal cuts count."), say(_LEADING)],
        Number(value, mistakes, bulk=value, is_probability=value <= 1),
        lambda: concluding(say("The leading term"), value, *_cuts_added(problem, value)),
    )


def mean_unavailability(problem: Problem) -> Question:
    tested, _ = _tested(problem)
    spent = _spent(problem)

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
    return Question(
        say("Find the system's exact mean unavailability between tests."),
        [
            say("Write the system's unreliability Q(t) as a sum of exponentials."),
            say("The mean of exp(−at) from 0 to τ is (1 − exp(−aτ))/(aτ)."),
        ],
        Number(tested.value, mistakes, bulk=bulk),
        lambda: tested,
    )


def longest_interval(problem: Problem) -> Question:
    tested, k = _tested(problem)
    tau, level, leading = problem.data["test_interval"], problem.data["level"], tested.leading_term

    def allowed(unavailability: float) -> float:
        return float(tau * (level / unavailability) ** (1 / k)) if unavailability > 0 else 0.0

    value = allowed(leading)
    mistakes = [
        Mistake("peak", say(_PEAK), allowed(leading * (k + 1))),
        Mistake(
            "in-proportion", say("The term grows as the kth power of τ."), tau * level / leading
        ),
    ]
    scaled = term(tau) * (term(level) / leading) ** (term(1) / k if k > 1 else 1)
    step = Step(
        say("Scale the interval by the kth root."), equation(named("tau_max"), scaled, value)
    )
    return Question(
        say(
            "By the leading term, find the longest interval between tests that keeps the mean "
            "unavailability within the permitted risk δ."
        ),
        [say(_LEADING), say("Set the sum equal to δ, and solve for τ.")],
        Number(value, mistakes, unit=problem.unit, bulk=3 * value),
        lambda: concluding(
            say("The longest interval"), value, *_cuts_added(problem, leading), step
        ),
        [from_own("leading-term", allowed)],
    )


def _part(problem: Problem) -> list[float]:
    return [float(problem.data[key]) for key in ("longest_life", "planned_cost", "failure_cost")]


def _spent(problem: Problem) -> dict[str, float]:
    """Each element's λτ."""
    rates = data.values(problem.data["rate"], problem.system.elements, "rate", data.POSITIVE)
    return {name: float(rate) * problem.data["test_interval"] for name, rate in rates.items()}


def _tested(problem: Problem) -> tuple[Inspection, int]:
    """The working, and the size of the smallest cuts."""
    if is_constant(problem.system):
        raise RelkitError(
            say("The system never changes its state, so there is nothing to test for.")
        )
    tested = inspection(problem.system, problem.data["rate"], float(problem.data["test_interval"]))
    return tested, len(problem.system.minimal_cuts()[0])


def _cuts_added(problem: Problem, value: float) -> list[Step]:
    cuts, spent = problem.system.minimal_cuts(), _spent(problem)
    smallest = [cut for cut in cuts if len(cut) == len(cuts[0])]
    products = gathered(product(spent[name] for name in sorted(cut)) for cut in smallest)
    return [
        Step(
            say("The smallest cuts are {cuts}.", cuts=some(map(braces, smallest))),
            equation("k", len(cuts[0])),
        ),
        Step(say(_LEADING), equation("U", products / (len(cuts[0]) + 1), value)),
    ]
