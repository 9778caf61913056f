"""The four laws that can be fitted: their estimates, intervals and probability papers."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from relkit.ageing.laws import exponential, weibull
from relkit.ageing.lifetime import Lifetime
from relkit.ageing.normal_law import NormalLaw
from relkit.decisions import fit_likelihood as likelihood
from relkit.decisions import fit_paper as papers
from relkit.decisions.chi_squared import chi_squared
from relkit.decisions.fit_steps import exponential_steps, general_steps, normal_steps, weibull_steps
from relkit.decisions.life_data import ROUNDING, LifeData
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.working.derivation import Step
from relkit.working.pictures import Paper
from relkit.working.text import number

_FEW = 10  # failures, below which an interval from the curvature is rough


class Family(NamedTuple):
    title: str
    in_logs: bool
    standard: likelihood.Standard
    paper: Paper


_EXTREME, _NORMAL = likelihood.EXTREME, likelihood.NORMAL
LAWS = {
    "exponential": Family(
        phrase("Fitting an exponential law"), False, _EXTREME, papers.EXPONENTIAL
    ),
    "weibull": Family(phrase("Fitting a Weibull law"), True, _EXTREME, papers.WEIBULL),
    "normal": Family(phrase("Fitting a normal law"), False, _NORMAL, papers.NORMAL),
    "lognormal": Family(phrase("Fitting a lognormal law"), True, _NORMAL, papers.NORMAL),
}


class Estimate(NamedTuple):
    life: Lifetime
    parameters: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    log_likelihood: float
    location: float
    spread: float
    steps: list[Step]
    verdict: str  # how the intervals were found, and how far to trust them


def estimate(law: str, data: LifeData, confidence: float) -> Estimate:
    """The likeliest law of this kind."""
    _check(law, data, confidence)
    if law == "exponential":
        return (_inspected_exponential if data.inspected.any() else _exponential)(data, confidence)
    location, spread, errors, peak = likelihood.peak(LAWS[law].standard, LAWS[law].in_logs, data)
    with np.errstate(over="ignore"):
        locations = location + _sides(confidence) * errors[0]
        spreads = spread * np.exp(_sides(confidence) * errors[1])
        scales = np.exp(locations)

    if data.inspected.any() or data.entry.any():
        steps = general_steps(data, peak)
    elif law == "weibull":
        steps = weibull_steps(1 / spread, scales[0], peak)
    else:
        running = data.low[data.high == np.inf]
        in_logs = law == "lognormal"
        cut = bool(running.any() if in_logs else len(running))
        steps = normal_steps(in_logs, location, spread, peak, cut)

    if law == "weibull":
        found = {"shape": 1 / spreads[[0, 2, 1]], "scale": scales}
    elif law == "lognormal":
        found = {"mu": locations, "sigma": spreads}
    else:
        found = {"mean": locations, "std": spreads}
    life = life_of(law, location, spread, steps)
    parameters = {name: float(each[0]) for name, each in found.items()}
    intervals = {name: (float(each[1]), float(each[2])) for name, each in found.items()}
    verdict = _by_curvature(data, confidence)
    return Estimate(life, parameters, intervals, peak, location, spread, steps, verdict)


def life_of(law: str, location: float, spread: float, steps: list[Step]) -> Lifetime:
    """The law whose line on its paper this is. If it has to be cut off at 0, a step says so."""
    if law == "exponential":
        return exponential(1 / spread)
    if law == "normal":
        return _normal_life(location, spread, steps)
    if not abs(location) < np.log(1e300):
        raise RelkitError(
            say("The fitted life is beyond the range of a float. Check the times for a slip.")
        )
    if law == "weibull":
        return weibull(1 / spread, float(np.exp(location)))
    return Lifetime(NormalLaw(location, spread, in_logs=True))


def _sides(confidence: float) -> Array:
    """An estimate and its interval's ends, in standard errors."""
    return np.array([0, 1, -1]) * NormalDist().inv_cdf((1 - confidence) / 2)


def _by_curvature(data: LifeData, confidence: float) -> str:
    verdict = say(
        "The sharper the likelihood's peak, the narrower the intervals. Each is {z} standard "
        "errors either way, taken on the logarithm of a parameter that must be positive.",
        z=number(_sides(confidence)[2], 4),
    )
    if data.failed < _FEW:
        verdict += " " + say("With so few failures they are rough, and tend to be too narrow.")
    return verdict


def _check(law: str, data: LifeData, confidence: float) -> None:
    """Refuse data whose likelihood plainly has no peak."""
    if not len(data.count):
        raise RelkitError(say("There are no times to fit."))
    if not (total := data.time_worked):
        raise RelkitError(
            say("No unit was seen working after it was first watched, so no law can be fitted.")
            if data.inspected.any() or data.entry.any()
            else say("All the times are 0, so they say nothing about a lifetime.")
        )
    if not data.failed:
        raise RelkitError(
            say(
                "No unit has failed, so no law can be fitted: the longer the life, the likelier "
                "the data. If the failure rate is constant, then after a total time T = {total} "
                "it is below −ln({risk})/T = {rate}, with {level}% confidence. rk.mtbf shows the "
                "working.",
                total=number(total),
                risk=number(1 - confidence),
                rate=number(-np.log1p(-confidence) / total, 4),
                level=number(100 * confidence, 15),
            )
        )
    first, last = data.high.min(), data.low.max()
    if law in ("weibull", "lognormal") and first == 0:
        raise RelkitError(
            say(
                "A Weibull or lognormal law cannot be fitted to a failure at time 0. Count units "
                "that never worked separately, give the time more exactly, or use "
                'law="exponential".'
            )
        )
    if law != "exponential" and last - first <= 1e-12 * last:
        raise RelkitError(
            say(
                "Every unit may have failed at about the age {first}, so the data show no spread "
                'to fit two parameters to. Add inspections, or use law="exponential".',
                first=number(first),
            )
            if data.inspected.any()
            else say(
                "Every failure is at time {last} and no unit ran longer, so the data show no "
                'spread to fit two parameters to. Add data, or use law="exponential".',
                last=number(last),
            )
        )


def _normal_life(mean: float, std: float, steps: list[Step]) -> Lifetime:
    if (negative := NormalDist().cdf(-mean / std)) < 1e-9:
        return Lifetime(NormalLaw(mean, std))
    text = say(
        "This normal law gives a negative life with probability {negative}. The lifetime returned "
        "is cut off at 0, which divides R(t) by R(0). If that probability is not small, choose "
        "another law.",
        negative=number(negative, 3),
    )
    steps.append(Step(text))
    return Lifetime(NormalLaw(mean, std, cut=True))


def _exponential(data: LifeData, confidence: float) -> Estimate:
    r, total = data.failed, data.time_worked
    rate, running = r / total, data.high == np.inf
    # A test that stops by the clock might have been about to see one more failure.
    stops, last = data.low[running & (data.low > data.entry)], data.low[~running].max()
    ends_at_failure = np.allclose(stops, last, rtol=ROUNDING, atol=0)
    degrees = 2 * r, 2 * r if ends_at_failure else 2 * r + 2
    tail = (1 - confidence) / 2
    low, high = map(chi_squared, (tail, 1 - tail), degrees)
    steps = exponential_steps(data, tail, degrees, low, high)
    verdict = (
        say("The interval is exact.")
        if ends_at_failure
        else say("The interval errs on the wide side.")
    )
    intervals = {"rate": (low / (2 * total), high / (2 * total))}
    peak = float(r * np.log(rate) - r)
    return Estimate(exponential(rate), {"rate": rate}, intervals, peak, 0, 1 / rate, steps, verdict)


def _inspected_exponential(data: LifeData, confidence: float) -> Estimate:
    rate, error, peak = likelihood.rate_peak(data)
    _, low, high = (rate * np.exp(_sides(confidence) * error)).tolist()
    life, intervals, steps = exponential(rate), {"rate": (low, high)}, general_steps(data, peak)
    verdict = _by_curvature(data, confidence)
    return Estimate(life, {"rate": rate}, intervals, peak, 0, 1 / rate, steps, verdict)
