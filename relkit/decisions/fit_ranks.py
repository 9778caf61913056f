"""A fit as on probability paper: rank the failures, and draw the best line through them."""

import numpy as np

from relkit.decisions.fit_empirical import Counts, median_ranks
from relkit.decisions.fit_laws import LAWS, Estimate, estimate, life_of
from relkit.decisions.life_data import LifeData
from relkit.engine.diagram import Array
from relkit.errors import RelkitError, limits
from relkit.messages import say
from relkit.working.derivation import Step
from relkit.working.formula import Formula, equation
from relkit.working.table import Table
from relkit.working.terms import Term, named, term, written

_X, _Y = written(r"\bar{x}", "x̄"), written(r"\bar{y}", "ȳ")
_LN_T = written(r"\ln t", "ln t")


def by_ranks(law: str, data: LifeData, confidence: float) -> tuple[Estimate, Estimate]:
    """The law whose line has the least squares along the time axis, and the likeliest one.

    A line has no intervals of its own, so both have those of the likelihood.
    """
    if data.inspected.any() or data.entry.any():
        raise RelkitError(
            say(
                "Failures between inspections, and units that entered late, have no ranks. "
                'Use method="likelihood".'
            )
        )
    advice = say('Use method="likelihood".')
    limits.check("rows", data.failed, say("There are too many failures to rank"), advice)
    likeliest, counts, family = estimate(law, data, confidence), Counts(data), LAWS[law]
    if len(counts.times) < 2 and (law != "exponential" or not counts.times[0]):
        raise RelkitError(
            say('A line needs failures at two different ages. Use method="likelihood".')
        )
    times, at_risk, ranks, f = median_ranks(counts, np.arange(data.failed))
    x, y = np.log(times) if family.in_logs else times, family.paper.height(100 * f)

    units, places = data.failed + data.running, np.arange(1, len(x) + 1)
    raised = np.flatnonzero(at_risk != units + 1 - places)  # the failures after a unit left
    columns = {"t": times} | ({"m": at_risk, "i": ranks} if len(raised) else {"i": places})
    columns |= {"F": f, **({"x": x} if family.in_logs else {}), "y": y}
    rows = list(zip(*(column.tolist() for column in columns.values()), strict=True))
    steps = [
        *[_johnson(units, at_risk, ranks, first) for first in raised[:1]],
        _benard(units, float(ranks[0]), float(f[0])),
        Step(
            say("In x and y the law is a straight line. Each failure gives a point."),
            *_straightened(law),
            Table([named(title) for title in columns], rows, 5),
        ),
    ]
    location, spread = _through_origin(x, y, steps) if law == "exponential" else _line(x, y, steps)
    parameters = _read_off(law, location, spread, steps)
    found = likeliest._replace(
        life=life_of(law, location, spread, steps),
        parameters=parameters,
        log_likelihood=_log_likelihood(law, data, location, spread),
        location=location,
        spread=spread,
        steps=steps,
    )
    return found, likeliest


def _johnson(units: int, at_risk: Array, ranks: Array, place: int) -> Step:
    def rule(before: Term, n: Term, m: Term) -> Term:
        return before + (n + 1 - before) / (m + 1)

    text = say(
        "A unit that left while running might have failed before a later failure, so it raises "
        "the later ranks. In Johnson's rule, j is the rank before, or 0 at first, and m of the n "
        "units are still at risk. The numbers are for the first rank that is raised."
    )
    numbers = rule(term(int(place)), term(units), term(int(at_risk[place])))
    in_letters = rule(named("j"), named("n"), named("m"))
    return Step(text, equation("i", in_letters, numbers, float(ranks[place])))


def _benard(units: int, rank: float, f: float) -> Step:
    text = say(
        "Put the failures in order. By Benard's formula, the one of rank i among n units "
        "has this median F. The numbers are the first failure's."
    )
    rule = (named("i") - 0.3) / (named("n") + 0.4)
    return Step(text, equation("F", rule, (term(rank) - 0.3) / (term(units) + 0.4), f))


def _straightened(law: str) -> list[Formula]:
    height, line = {
        "exponential": ((r"-\ln(1 - F)", "−ln(1 − F)"), (r"y/\lambda", "y/λ")),
        "weibull": ((r"\ln(-\ln(1 - F))", "ln(−ln(1 − F))"), (r"\ln\eta + y/\beta", "ln η + y/β")),
    }.get(law, ((r"\Phi^{-1}(F)", "Φ⁻¹(F)"), (r"\mu + \sigma y", "μ + σy")))
    across = _LN_T if LAWS[law].in_logs else named("t")
    return [equation("y", written(*height)), equation("x", across, written(*line))]


def _through_origin(x: Array, y: Array, steps: list[Step]) -> tuple[float, float]:
    slope = term(float(x @ y)) / float(y @ y)
    rule = written(r"\frac{\sum x y}{\sum y^2}", "Σ xy / Σ y²")
    text = say(
        "The line x = by starts at the origin. The scatter is in the times, so take the least "
        "squares along x."
    )
    steps.append(Step(text, equation("b", rule, slope, slope.value)))
    return 0.0, slope.value


def _line(x: Array, y: Array, steps: list[Step]) -> tuple[float, float]:
    mean_x, mean_y = float(x.mean()), float(y.mean())
    slope = term(float((x - mean_x) @ (y - mean_y))) / float(((y - mean_y) ** 2).sum())
    start = term(mean_x) - term(slope.value) * mean_y
    rule = written(
        r"\frac{\sum (x - \bar{x})(y - \bar{y})}{\sum (y - \bar{y})^2}",
        "Σ (x − x̄)(y − ȳ) / Σ (y − ȳ)²",
    )
    steps.append(
        Step(
            say(
                "Fit the line x = a + by. The scatter is in the times, so take the least squares "
                "along x."
            ),
            equation(_X, term(float(x.sum())) / len(x), mean_x),
            equation(_Y, term(float(y.sum())) / len(y), mean_y),
            equation("b", rule, slope, slope.value),
            equation("a", _X - named("b") * _Y, start, start.value),
        )
    )
    return float(start.value), float(slope.value)


def _read_off(law: str, a: float, b: float, steps: list[Step]) -> dict[str, float]:
    inverse: list[Term | float] = [term(1) / named("b"), term(1) / b, 1 / b]
    if law == "exponential":
        parameters, shown = {"rate": 1 / b}, [equation("lambda", *inverse)]
    elif law == "weibull":
        with np.errstate(over="ignore"):
            scale = float(np.exp(a))
        power = written(f"e^{{{term(a).latex}}}", f"exp({term(a).text})")
        parameters = {"shape": 1 / b, "scale": scale}
        shown = [
            equation("beta", *inverse),
            equation(written(r"\eta", "η"), written("e^a", "exp(a)"), power, scale),
        ]
    else:
        parameters = {"mu": a, "sigma": b} if law == "lognormal" else {"mean": a, "std": b}
        shown = [equation("mu", named("a"), a), equation("sigma", named("b"), b)]
    steps.append(Step(say("Read the law's parameters off the line."), *shown))
    return parameters


def _log_likelihood(law: str, data: LifeData, location: float, spread: float) -> float:
    if law == "exponential":
        return float(-data.failed * np.log(spread) - data.time_worked / spread)
    family = LAWS[law]
    rows = data.low > 0 if family.in_logs else slice(None)  # every unit outlives ln 0
    x = np.log(data.low[rows]) if family.in_logs else data.low
    z = (x - location) / spread
    density = family.standard.log_density(z)[0] - np.log(spread) - family.in_logs * x
    each = np.where(data.high[rows] < np.inf, density, family.standard.log_r(z)[0])
    return float(data.count[rows] @ each)
