"""Questions on a student's own failure data: a bench test, and a field log with running units."""

from collections.abc import Sequence
from math import exp, floor, inf, log, log10
from typing import NamedTuple

from relkit.course.exercises.dice import Dice
from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem, Question, concluding, from_own
from relkit.course.exercises.questions.elements import (
    letters,
    possible,
)
from relkit.course.exercises.questions.reliability import by_hand
from relkit.course.exercises.reading.units import per
from relkit.errors import RelkitError
from relkit.messages import say, say_as
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import letter
from relkit.working.table import Table
from relkit.working.terms import Term, named, product, term, total

_UNITS = 10  # in each record: enough to show the method, and few enough to do by hand


class Records(NamedTuple):
    """The bench test's failure times, and the field log's failures and running units."""

    bench: Sequence[float]
    failures: Sequence[float]
    running: Sequence[float]

    @property
    def is_generated(self) -> bool:
        return not isinstance(self, _OwnRecords)


class _OwnRecords(Records):
    __slots__ = ()


def own_records(failures: Sequence[float], running: Sequence[float] = ()) -> Records:
    """A lecturer's own log. It serves as the bench test too, until a unit leaves it unfailed."""
    return _OwnRecords(sorted(failures), sorted(failures), sorted(running))


def generated(mean: float, dice: Dice) -> Records:
    """Exponential lives. In the field, each unit is watched for up to twice the mean."""

    def chance() -> float:
        return dice.pick(range(1, 10_000)) / 10_000

    def rounded(time: float) -> float:
        places = 2 - floor(log10(mean))
        return max(round(time, places), 10.0**-places)

    bench = [rounded(-mean * log(chance())) for _ in range(_UNITS)]
    field = [(-mean * log(chance()), 2 * mean * chance()) for _ in range(_UNITS)]
    failures = [rounded(life) for life, watched in field if life <= watched]
    running = [rounded(watched) for life, watched in field if life > watched]
    return Records(sorted(bench), sorted(failures), sorted(running))


def empirical_reliability(problem: Problem) -> Question:
    records, time = problem.data["records"], problem.data["time"]
    share = _share_after(_watched(records, time), time)
    worked = sum(records.bench) + (0 if records.is_generated else sum(records.running))
    mistakes = [
        Mistake("complement", say("That is F(t), the share that has failed."), 1 - share.value),
        Mistake(
            "fitted",
            say("That assumes a law. Only count."),
            exp(-time * len(records.bench) / worked),
        ),
    ]
    step = Step(
        say("Divide the units that outlive t by all the units."),
        equation(named(letter("reliability"), of=time), share, share.value),
    )
    return Question(
        say(
            "From the bench test, find the empirical reliability {R}(t) at the given time t.",
            **letters(),
        )
        if records.is_generated
        else say(
            "From the records, find the empirical reliability {R}(t) at the given time t.",
            **letters(),
        ),
        [
            say("Count the units whose failure comes after t."),
            say("Divide by the number of units tested."),
        ],
        Number(share.value, mistakes),
        lambda: concluding(say("The empirical reliability"), share.value, step),
    )


def empirical_rate(problem: Problem) -> Question:
    records, time = problem.data["records"], float(problem.data["time"])
    bench = _watched(records, 2 * time)
    at_start, at_end = _outliving(bench, time), _outliving(bench, 2 * time)
    if not (failed := at_start - at_end):
        raise RelkitError(
            say("No unit fails between t and 2t. Take a time near half of true_mean.")
            if records.is_generated
            else say("No unit fails between t and 2t. Take another time.")
        )
    rate = term(failed) / (term(at_start) * time)
    mistakes = [
        Mistake(
            "density",
            say("That is the density. Divide by the units that still work at t, and not by all."),
            failed / len(bench) / time,
        ),
        Mistake("no-width", say("Divide by the interval's length too."), failed / at_start),
        Mistake("whole-time", say("The interval's length is t, and not 2t."), rate.value / 2),
        Mistake(
            "mean-survivors",
            say(
                "Some texts divide by the mean number working. Here, take the number at the start."
            ),
            2 * failed / (at_start + at_end) / time,
        ),
    ]
    step = Step(
        say(
            "Divide the interval's failures by the units that work at its start, and by its length."
        ),
        equation("lambda", rate, rate.value),
    )
    return Question(
        say(
            "From the bench test, find the empirical failure rate between t and 2t, for the units "
            "that still work at t."
        )
        if records.is_generated
        else say(
            "From the records, find the empirical failure rate between t and 2t, for the units "
            "that still work at t."
        ),
        [
            say("Count the failures after t, up to and at 2t."),
            say("Divide by the survivors at t, and by t."),
        ],
        Number(rate.value, mistakes, unit=per(problem.unit)),
        lambda: concluding(say("The empirical failure rate"), rate.value, step),
    )


def kaplan_meier(problem: Problem) -> Question:
    records = problem.data["records"]
    failures, running = records.failures, records.running
    # Generated records suit a time at which the bench test has seen few failures.
    time, when = (
        (2 * problem.data["time"], "2t") if records.is_generated else (problem.data["time"], "t")
    )
    ages = [*failures, *running]
    rows = [
        (age, sum(other >= age for other in ages), failures.count(age))
        for age in sorted(set(failures))
        if age <= time
    ]
    if not rows or max(ages) < time:
        raise RelkitError(
            say("The records need a failure by {when}, and a unit that reaches {when}.", when=when)
        )
    factors = [term(at_risk - failed) / at_risk for _, at_risk, failed in rows]
    survives = product(factors)
    value = float(survives.value)
    mistakes = [
        Mistake(
            "running-as-failed",
            say("A unit that is still running has not failed."),
            _share_after(ages, time).value,
        ),
        Mistake(
            "running-left-out",
            say("A running unit counts among those at risk, up to its age."),
            _share_after(failures, time).value,
        ),
        Mistake(
            "running-for-ever",
            say("A running unit is no longer at risk past its age: nobody has seen it there."),
            1 - sum(failed for *_, failed in rows) / len(ages),
        ),
        Mistake("complement", say("That is the probability of failing by then."), 1 - value),
    ]
    table = Table(
        [say("Age"), say("At risk"), say_as("units", "Failed"), say("Share that survives")],
        [[*row, factor] for row, factor in zip(rows, factors, strict=True)],
    )
    steps = [
        Step(
            say(
                "At each failure up to {when}, count the units that have reached that age.",
                when=when,
            ),
            table,
        ),
        Step(
            say("Multiply the shares."),
            equation(named(letter("reliability"), of=time), survives, value),
        ),
    ]
    return Question(
        say("From the field log, find the Kaplan–Meier estimate of the reliability at the time 2t.")
        if records.is_generated
        else say(
            "From the records, find the Kaplan–Meier estimate of the reliability at the given "
            "time t."
        ),
        [
            say(
                "At each failure, the units at risk are all that reached that age, failed or "
                "running."
            ),
            say("Multiply the shares that survive each failure up to {when}.", when=when),
        ],
        Number(value, _possible(records, mistakes), bulk=len(rows)),
        lambda: concluding(say("The Kaplan–Meier estimate"), value, *steps),
    )


def fitted_rate(problem: Problem) -> Question:
    rate, step = _estimate(records := problem.data["records"])
    return Question(
        say("From the field log, estimate the constant failure rate λ by maximum likelihood.")
        if records.is_generated
        else say("From the records, estimate the constant failure rate λ by maximum likelihood."),
        [
            say("Add up the time that all the units have worked."),
            say("Divide the failures by that time."),
        ],
        Number(rate, _possible(records, _wrong_rates(records)), unit=per(problem.unit)),
        lambda: concluding(say("The exponential estimate"), rate, step),
    )


def fitted_system(problem: Problem) -> Question:
    system, time = problem.system, problem.data["time"]
    rate, estimate = _estimate(records := problem.data["records"])
    survives = exp(-rate * time)

    def reliability(rate: float) -> float:
        return float(system.reliability(exp(-abs(rate) * time)))

    value = reliability(rate)
    mistakes = [
        Mistake("one-element", say("That is one element's {R}(t).", **letters()), survives),
        Mistake(
            "complement", say("That is the probability that the system has failed."), 1 - value
        ),
        *(Mistake(x.name, x.message, reliability(x.value)) for x in _wrong_rates(records)[:2]),
    ]

    def solve() -> Derivation:
        step = Step(
            say("An element still works with probability exp(−λt)."),
            equation(named(letter("reliability"), of=time), survives),
        )
        working = by_hand(system, dict.fromkeys(system.elements, survives))
        return concluding(say("From the log to the system"), working.value, estimate, step, working)

    return Question(
        say(
            "Every element of the system has the constant failure rate that the field log gives. "
            "Find the system's reliability at the given time t."
        )
        if records.is_generated
        else say(
            "Every element of the system has the constant failure rate that the records give. "
            "Find the system's reliability at the given time t."
        ),
        [say("An element survives with exp(−λt)."), say("Put that into the system's reliability.")],
        Number(value, possible(system, _possible(records, mistakes)), bulk=len(system.elements)),
        solve,
        [from_own("fitted-rate", reliability)],
    )


def _watched(records: Records, time: float) -> Sequence[float]:
    """The lives of a test in which every unit is watched until it fails, or up to this time."""
    if records.is_generated:
        return records.bench
    if any(age < time for age in records.running):
        raise RelkitError(
            say(
                "A unit is still running at {age}, so nobody knows whether it outlives {time}. "
                "Ask kaplan-meier, which allows for that.",
                age=min(records.running),
                time=time,
            )
        )
    return [*records.bench, *(inf for _ in records.running)]


def _possible(records: Records, mistakes: list[Mistake]) -> list[Mistake]:
    """Without those about running units, if the lecturer's records have none."""
    has_running = records.is_generated or records.running
    return [x for x in mistakes if has_running or not x.name.startswith("running-")]


def _outliving(ages: Sequence[float], time: float) -> int:
    return sum(age > time for age in ages)


def _share_after(ages: Sequence[float], time: float) -> Term:
    return term(float(_outliving(ages, time))) / len(ages)


def _estimate(records: Records) -> tuple[float, Step]:
    if not records.failures:
        raise RelkitError(say("The field log has no failure."))
    worked = total(map(float, [*records.failures, *records.running]))
    rate = term(len(records.failures)) / worked.value
    return rate.value, Step(
        say(
            "Divide the number of failures by the time T that all units have worked, failed or not."
        ),
        equation("T", worked, worked.value),
        equation("lambda", rate, rate.value),
    )


def _wrong_rates(records: Records) -> list[Mistake]:
    _, failures, running = records
    worked = sum(failures) + sum(running)
    return [
        Mistake(
            "running-left-out",
            say("The running units have worked too. Add their ages to the total time."),
            len(failures) / sum(failures),
        ),
        Mistake(
            "running-as-failed",
            say("Count only the failures, and not all the units."),
            (len(failures) + len(running)) / worked,
        ),
        Mistake("mean-life", say("That is the mean life, 1/λ."), worked / len(failures)),
    ]
