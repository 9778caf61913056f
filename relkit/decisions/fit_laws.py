"""The four laws that can be fitted: their estimates, intervals and probability papers."""

from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from relkit.ageing.laws import exponential, weibull
from relkit.ageing.lifetime import Lifetime
from relkit.ageing.normal_law import NormalLaw
from relkit.decisions import fit_likelihood as likelihood
from relkit.decisions.fit_steps import exponential_steps, general_steps, normal_steps, weibull_steps
from relkit.decisions.life_data import ROUNDING, LifeData
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.working.derivation import Step
from relkit.working.text import number

_SIDES = np.array([0, -1, 1]) * NormalDist().inv_cdf(0.975)  # an estimate, and its interval's ends
_FEW = 10  # failures, below which an interval from the curvature is rough


def _exponential_quantile(f: Array) -> Array:
    return -np.log1p(-f)


def _extreme_quantile(f: Array) -> Array:
    return np.log(_exponential_quantile(f))


def _normal_quantile(f: Array) -> Array:
    return np.array([NormalDist().inv_cdf(each) for each in f])


class Family(NamedTuple):
    title: str
    in_logs: bool
    standard: likelihood.Standard
    quantile: Callable[[Array], Array]  # z as a function of F, which is the paper's upright axis
    axis: str


_EXTREME = likelihood.EXTREME, _extreme_quantile, "ln(−ln(1 − F))"
_NORMAL = likelihood.NORMAL, _normal_quantile, phrase("Normal quantile of F")
LAWS = {
    "exponential": Family(
        phrase("Fitting an exponential law"),
        False,
        likelihood.EXTREME,
        _exponential_quantile,
        "−ln(1 − F)",
    ),
    "weibull": Family(phrase("Fitting a Weibull law"), True, *_EXTREME),
    "normal": Family(phrase("Fitting a normal law"), False, *_NORMAL),
    "lognormal": Family(phrase("Fitting a lognormal law"), True, *_NORMAL),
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


def estimate(law: str, data: LifeData) -> Estimate:
    """The likeliest law of this kind."""
    _check(law, data)
    if law == "exponential":
        return _inspected_exponential(data) if data.inspected.any() else _exponential(data)
    location, spread, errors, peak = likelihood.peak(LAWS[law].standard, LAWS[law].in_logs, data)
    with np.errstate(over="ignore"):
        locations = location + _SIDES * errors[0]
        spreads = spread * np.exp(_SIDES * errors[1])
        scales = np.exp(locations)
    if law != "normal" and not 1e-300 < scales[0] < 1e300:
        raise RelkitError(
            say("The fitted life is beyond the range of a float. Check the times for a slip.")
        )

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
        life = weibull(1 / spread, float(scales[0]))
    elif law == "lognormal":
        found = {"mu": locations, "sigma": spreads}
        life = Lifetime(NormalLaw(location, spread, in_logs=True))
    else:
        found = {"mean": locations, "std": spreads}
        life = _normal_life(location, spread, steps)
    parameters = {name: float(each[0]) for name, each in found.items()}
    intervals = {name: (float(each[1]), float(each[2])) for name, each in found.items()}
    return Estimate(life, parameters, intervals, peak, location, spread, steps, _by_curvature(data))


def _by_curvature(data: LifeData) -> str:
    verdict = say(
        "The sharper the likelihood's peak, the narrower the intervals. Each is 1.96 standard "
        "errors either way, taken on the logarithm of a parameter that must be positive."
    )
    if data.failed < _FEW:
        verdict += " " + say("With so few failures they are rough, and tend to be too narrow.")
    return verdict


def _check(law: str, data: LifeData) -> None:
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
                "it is below −ln(0.05)/T = {rate}, with 95% confidence.",
                total=number(total),
                rate=number(-np.log(0.05) / total, 4),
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


def _exponential(data: LifeData) -> Estimate:
    r, total = data.failed, data.time_worked
    rate, running = r / total, data.high == np.inf
    # A test that stops by the clock might have been about to see one more failure.
    stops, last = data.low[running & (data.low > data.entry)], data.low[~running].max()
    ends_at_failure = np.allclose(stops, last, rtol=ROUNDING, atol=0)
    degrees = 2 * r, 2 * r if ends_at_failure else 2 * r + 2
    low, high = map(likelihood.chi_squared, (0.025, 0.975), degrees)
    steps = exponential_steps(data, degrees, low, high)
    verdict = (
        say("The interval is exact.")
        if ends_at_failure
        else say("The interval errs on the wide side.")
    )
    intervals = {"rate": (low / (2 * total), high / (2 * total))}
    peak = float(r * np.log(rate) - r)
    return Estimate(exponential(rate), {"rate": rate}, intervals, peak, 0, 1 / rate, steps, verdict)


def _inspected_exponential(data: LifeData) -> Estimate:
    rate, error, peak = likelihood.rate_peak(data)
    _, low, high = (rate * np.exp(_SIDES * error)).tolist()
    life, intervals, steps = exponential(rate), {"rate": (low, high)}, general_steps(data, peak)
    return Estimate(life, {"rate": rate}, intervals, peak, 0, 1 / rate, steps, _by_curvature(data))
