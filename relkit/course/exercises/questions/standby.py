"""A unit with spares that wait, and two units that share a load. All rates are constant."""

from collections.abc import Mapping
from fractions import Fraction
from math import exp, expm1, factorial, log

import numpy as np

from relkit.ageing.laws import exponential
from relkit.ageing.lifetime import Lifetime, law_of
from relkit.ageing.standby import load_sharing, standby
from relkit.ageing.writing import function, put_time
from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.formulas import T_POINTS, Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem, Question, concluding, from_own
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import letter
from relkit.working.terms import named, term
from relkit.working.text import number

_COLD = phrase("A unit has one cold spare, which cannot fail while it waits and always takes over.")
_SWITCH = phrase("A unit has one cold spare, and the switch to it may fail.")
_WARM = phrase("A unit has one warm spare, which may fail while it waits. The switch never fails.")
_SHARED = phrase("Two units share a load, and either can carry it alone.")
_AT_TIME = phrase("Find the reliability of the pair at the given time.")
_MEAN = phrase("Find the mean life of the pair.")

_EITHER = phrase("Either the first unit lasts, or it fails and the spare lasts for the rest.")
_POISSON = phrase("Exactly k failures come by the time t with the probability exp(−λt)·(λt)^k/k!.")
_STAGES = phrase("The life has two stages: until the first failure, and from it to the second.")
_ADD_STAGES = phrase("A stage that ends at the rate a lasts 1/a on average. Add the two means.")
_TWO_RATES = phrase(
    "Stages that end at the rates a and b outlast t with the probability "
    "(b·exp(−at) − a·exp(−bt))/(b − a), or (1 + at)·exp(−at) if a = b."
)
_WARM_RATES = phrase("The first stage ends at the rate λ + λ₀, and the second at the rate λ.")
_SHARED_RATES = phrase("The first stage ends at the rate 2λ, and the second at the rate λ₁.")

_PARALLEL = phrase("That is for units in parallel, which all run at the rate λ from the start.")
_NO_SPARE = phrase("That is one unit, without a spare.")
_PERFECT = phrase("That is with a switch that never fails.")
_IN_SERIES = phrase("The switch is not in series. It matters only once the first unit has failed.")
_AS_COLD = phrase("That is for a cold spare. This one may fail while it waits.")
_ONE_AT_RISK = phrase("Either of the two may fail first, so the first failure has the rate 2λ.")
_OVERLOADED = phrase("The higher rate holds only after the first failure.")


def cold_formula(problem: Problem) -> Question:
    rate = _rate(problem)
    alone = np.exp(-T_POINTS)
    mistakes = [
        Mistake("parallel", say(_PARALLEL), 1 - (1 - alone) ** 2),
        Mistake("no-spare", say(_NO_SPARE), alone),
        Mistake("mean-doubled", _not_exponential(), np.sqrt(alone)),
    ]
    unit = exponential(Fraction(str(rate)))
    formula = standby(unit, unit).reliability()
    return Question(
        say(_COLD) + " " + say("Find the reliability of the pair at any time t."),
        [say(_EITHER), say(_POISSON)],
        Expression(formula, T_POINTS / rate, (1 + T_POINTS) * alone, mistakes),
        lambda: concluding(say("Reliability"), formula, *law_of(with_spares(problem)).outline()),
    )


def cold(problem: Problem) -> Question:
    x, time = _exposure(problem), problem.data["time"]
    mistakes = [
        Mistake("parallel", say(_PARALLEL), _in_parallel(x)),
        Mistake("no-spare", say(_NO_SPARE), exp(-x)),
        Mistake("mean-doubled", _not_exponential(), exp(-x / 2)),
        Mistake("spare-only", say("Add the case in which the first unit lasts."), x * exp(-x)),
    ]
    return Question(
        say(_COLD) + " " + say(_AT_TIME),
        [say(_EITHER), say(_POISSON)],
        Number((1 + x) * exp(-x), mistakes, bulk=2),
        lambda: _at_time(with_spares(problem), time),
        [from_own("cold-spare-formula", lambda own: float(own(np.float64(time))))],
    )


def cold_mean(problem: Problem) -> Question:
    life = 1 / _rate(problem)
    mistakes = [
        Mistake("parallel", say(_PARALLEL), 1.5 * life),
        Mistake("no-spare", say(_NO_SPARE), life),
        Mistake("rates-added", say("Add the mean lives, and not the rates."), life / 2),
    ]
    return Question(
        say(_COLD) + " " + say(_MEAN),
        [say("The spare starts as new when the first unit fails."), say(_ADD_STAGES)],
        Number(2 * life, mistakes, unit=problem.unit),
        lambda: _mean(with_spares(problem)),
    )


def several_cold(problem: Problem) -> Question:
    x, spares = _exposure(problem), problem.data["spares"]
    terms = [exp(k * log(x) - x) / factorial(k) for k in range(spares + 1)]
    mistakes = [
        Mistake("one-short", say("The last spare counts too. Add its term."), sum(terms[:-1])),
        Mistake("parallel", say(_PARALLEL), _in_parallel(x, spares + 1)),
        Mistake("last-term", say("Fewer failures are survived too. Add their terms."), terms[-1]),
        Mistake(
            "no-factorial",
            say("Divide each term by k!."),
            sum(each * factorial(k) for k, each in enumerate(terms)),
        ),
    ]
    return Question(
        say(
            "A unit has the given number of cold spares, and the switch never fails. Find the "
            "reliability of the whole set at the given time."
        ),
        [say("The set survives as many failures as it has spares."), say(_POISSON)],
        Number(min(sum(terms), 1), mistakes, bulk=2),
        lambda: _at_time(with_spares(problem, spares), problem.data["time"]),
    )


def switched(problem: Problem) -> Question:
    x, switch = _exposure(problem), problem.data["switch"]
    alone, perfect = exp(-x), (1 + x) * exp(-x)
    mistakes = [
        Mistake("perfect-switch", say(_PERFECT), perfect),
        Mistake("switch-in-series", say(_IN_SERIES), switch * perfect),
        Mistake("no-spare", say(_NO_SPARE), alone),
    ]

    def solve() -> Derivation:
        whole = _at_time(with_spares(problem, switch=switch), problem.data["time"])
        onward = term(switch) * _rate(problem)
        move = Step(
            say("The move to the second stage takes a failure, and a switch that works."),
            equation(named("s") * named("λ"), onward, onward.value),
        )
        return concluding(whole.title, whole.value, whole.steps[0], move, *whole.steps[1:])

    return Question(
        say(_SWITCH) + " " + say(_AT_TIME),
        [say(_EITHER), say("Only the second case needs the switch. Multiply that term by s.")],
        Number((1 + switch * x) * alone, mistakes, bulk=2),
        solve,
        [from_own("cold-spare", lambda own: alone + switch * (own - alone))],
    )


def switched_mean(problem: Problem) -> Question:
    life, switch = 1 / _rate(problem), problem.data["switch"]
    mistakes = [
        Mistake("perfect-switch", say(_PERFECT), 2 * life),
        Mistake("switch-in-series", say(_IN_SERIES), 2 * switch * life),
        Mistake("no-spare", say(_NO_SPARE), life),
    ]
    return Question(
        say(_SWITCH) + " " + say(_MEAN),
        [
            say("The spare starts as new when the first unit fails."),
            say("The first unit always gives its mean life, and the spare with the probability s."),
        ],
        Number((1 + switch) * life, mistakes, unit=problem.unit),
        lambda: _mean(with_spares(problem, switch=switch)),
        [from_own("cold-spare-mean", lambda own: life + switch * (own - life))],
    )


def warm(problem: Problem) -> Question:
    x, idle, time = _exposure(problem), problem.data["idle_rate"], problem.data["time"]
    mistakes = [
        Mistake("cold", say(_AS_COLD), (1 + x) * exp(-x)),
        Mistake("parallel", say(_PARALLEL), _in_parallel(x)),
        Mistake(
            "waits-throughout",
            say("The spare waits only until the first unit fails, and not for the whole time."),
            (1 + x * exp(-idle * time)) * exp(-x),
        ),
    ]
    return Question(
        say(_WARM) + " " + say(_AT_TIME),
        [say(_STAGES), say(_WARM_RATES), say(_TWO_RATES)],
        _two_stages(x + idle * time, x, mistakes),
        lambda: _at_time(with_spares(problem, idle_rate=idle), time),
    )


def warm_mean(problem: Problem) -> Question:
    rate, idle = _rate(problem), problem.data["idle_rate"]
    mistakes = [
        Mistake("cold", say(_AS_COLD), 2 / rate),
        Mistake("parallel", say(_PARALLEL), 1.5 / rate),
        Mistake("first-stage", _first_stage(), 1 / (rate + idle)),
    ]
    return Question(
        say(_WARM) + " " + say(_MEAN),
        [say(_STAGES), say(_WARM_RATES), say(_ADD_STAGES)],
        Number(1 / (rate + idle) + 1 / rate, mistakes, unit=problem.unit),
        lambda: _mean(with_spares(problem, idle_rate=idle)),
    )


def shared(problem: Problem) -> Question:
    x, time = _exposure(problem), problem.data["time"]
    alone = problem.data["survivor_rate"] * time
    mistakes = [
        Mistake("parallel", say(_PARALLEL), _in_parallel(x)),
        Mistake("one-at-risk", say(_ONE_AT_RISK), _two_stages(x, alone, []).value),
        Mistake("overloaded", say(_OVERLOADED), _in_parallel(alone)),
    ]
    return Question(
        say(_SHARED) + " " + say(_AT_TIME),
        [say(_STAGES), say(_SHARED_RATES), say(_TWO_RATES)],
        _two_stages(2 * x, alone, mistakes),
        lambda: _at_time(sharing(problem), time),
    )


def shared_mean(problem: Problem) -> Question:
    rate, alone = _rate(problem), problem.data["survivor_rate"]
    mistakes = [
        Mistake("parallel", say(_PARALLEL), 1.5 / rate),
        Mistake("one-at-risk", say(_ONE_AT_RISK), 1 / rate + 1 / alone),
        Mistake("overloaded", say(_OVERLOADED), 1.5 / alone),
        Mistake("first-stage", _first_stage(), 1 / (2 * rate)),
    ]
    return Question(
        say(_SHARED) + " " + say(_MEAN),
        [say(_STAGES), say(_SHARED_RATES), say(_ADD_STAGES)],
        Number(1 / (2 * rate) + 1 / alone, mistakes, unit=problem.unit),
        lambda: _mean(sharing(problem)),
    )


def with_spares(problem: Problem, spares: int = 1, **how: float) -> Lifetime:
    return standby(*[exponential(_rate(problem))] * (1 + spares), **how)


def sharing(problem: Problem) -> Lifetime:
    return load_sharing([_rate(problem), float(problem.data["survivor_rate"])])


def _at_time(life: Lifetime, time: float) -> Derivation:
    law, value = law_of(life), float(life.reliability(time))
    line = equation(function(letter("reliability"), time), *put_time(law.shown(), time), value)
    last = Step(say("Put in t = {time}.", time=number(time, 12)), line)
    return concluding(say("Reliability"), value, *law.outline(), last)


def _mean(life: Lifetime) -> Derivation:
    """From the stages to the sum of their means, which needs no R(t) on the way."""
    stages, *_, summed = law_of(life).steps()
    return concluding(say("Mean life"), float(life.mean()), stages, summed)


def _rate(problem: Problem) -> float:
    if isinstance(rate := problem.data["rate"], Mapping):
        raise RelkitError(say("Its units are alike, so give one rate for them all."))
    return float(rate)


def _exposure(problem: Problem) -> float:
    """λt."""
    return float(_rate(problem) * problem.data["time"])


def _in_parallel(x: float, units: int = 2) -> float:
    return 1 - (1 - exp(-x)) ** units


def _two_stages(first: float, second: float, mistakes: list[Mistake]) -> Number:
    """Each stage is given by its rate times t. By hand, terms cancel where the two are close."""
    low, gap = min(first, second), abs(first - second)
    value = exp(-low) * (1 + low * (-expm1(-gap) / gap if gap else 1))
    is_equal = gap <= 1e-9 * low
    return Number(value, mistakes, bulk=2 if is_equal else max(2, (first + second) / gap))


def _not_exponential() -> str:
    return say("The pair lives twice as long on average, but its life is not exponential.")


def _first_stage() -> str:
    return say("That is the mean time to the first failure. One unit still works then.")
