"""Maximum likelihood, for failures and for units that are still running.

Each law is a standard one in z = (y − location)/spread, where y is t or ln t. So one search
serves them all, and each is a straight line on its own probability paper.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from relkit.ageing.laws import as_lifetime, exponential, weibull
from relkit.ageing.lifetime import Lifetime
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.libraries import library
from relkit.messages import phrase, say, say_as
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.terms import Term, named, term, written
from relkit.working.text import in_math, number

_Z = 1.959963984540054  # the normal quantile of 0.975
_FEW = 10  # failures, below which an interval from the curvature is rough


def _extreme(z: Array, failed: Array) -> tuple[Array, Array, Array]:
    """Each unit's ln f(z) if it failed, or else ln R(z), with two derivatives."""
    hazard = np.exp(np.minimum(z, 200))
    return failed * z - hazard, failed - hazard, -hazard


def _normal(z: Array, failed: Array) -> tuple[Array, Array, Array]:
    """The same for the standard normal law."""
    special = library("scipy.special")
    hazard = np.sqrt(2 / np.pi) / special.erfcx(np.maximum(z, -25) / np.sqrt(2))
    return (
        np.where(failed, -(z**2 + np.log(2 * np.pi)) / 2, special.log_ndtr(-z)),
        np.where(failed, -z, -hazard),
        np.where(failed, -1, hazard * (z - hazard)),
    )


def _exponential_quantile(f: Array) -> Array:
    return -np.log1p(-f)


def _extreme_quantile(f: Array) -> Array:
    return np.log(_exponential_quantile(f))


def _normal_quantile(f: Array) -> Array:
    return library("scipy.special").ndtri(f)


class Family(NamedTuple):
    title: str
    in_logs: bool
    terms: Callable[[Array, Array], tuple[Array, Array, Array]]
    quantile: Callable[[Array], Array]  # z as a function of F, which is the paper's upright axis
    axis: str


_EXTREME = _extreme, _extreme_quantile, "ln(−ln(1 − F))"
_NORMAL = _normal, _normal_quantile, phrase("Normal quantile of F")
LAWS = {
    "exponential": Family(
        phrase("Fitting an exponential law"), False, _extreme, _exponential_quantile, "−ln(1 − F)"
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


def estimate(law: str, failures: Array, running: Array) -> Estimate:
    """The likeliest law of this kind. Both arrays are in rising order."""
    _check(law, failures, running)
    if law == "exponential":
        return _exponential(failures, running)
    location, spread, (location_error, log_spread_error), peak = _peak(LAWS[law], failures, running)
    sides = np.array([0, -_Z, _Z])  # the estimate, and the ends of its interval
    with np.errstate(over="ignore"):
        locations = location + sides * location_error
        spreads = spread * np.exp(sides * log_spread_error)
        scales = np.exp(locations)
    if law != "normal" and not scales[0] < 1e300:
        raise RelkitError(
            say("The fitted life is too long for a float. Check the times for a slip.")
        )

    if law == "weibull":
        found = {"shape": 1 / spreads[[0, 2, 1]], "scale": scales}
        life = weibull(1 / spread, float(scales[0]))
        steps = _weibull_steps(1 / spread, scales[0], peak)
    elif law == "lognormal":
        found = {"mu": locations, "sigma": spreads}
        frozen = library("scipy.stats").lognorm(spread, scale=scales[0])
        life = as_lifetime(frozen, say("The fitted law"))
        steps = _normal_steps(True, location, spread, peak, bool(running.any()))
    else:
        found = {"mean": locations, "std": spreads}
        steps = _normal_steps(False, location, spread, peak, len(running) > 0)
        life = _normal_life(location, spread, steps)

    verdict = say(
        "The sharper the likelihood's peak, the narrower the intervals. Each is 1.96 standard "
        "errors either way, taken on the logarithm of a parameter that must be positive."
    )
    if len(failures) < _FEW:
        verdict += " " + say("With so few failures they are rough, and tend to be too narrow.")
    parameters = {name: float(each[0]) for name, each in found.items()}
    intervals = {name: (float(each[1]), float(each[2])) for name, each in found.items()}
    return Estimate(life, parameters, intervals, peak, location, spread, steps, verdict)


def _check(law: str, failures: Array, running: Array) -> None:
    """Refuse data whose likelihood has no peak."""
    if not len(failures) + len(running):
        raise RelkitError(say("There are no times to fit."))
    if not (total := failures.sum() + running.sum()):
        raise RelkitError(say("All the times are 0, so they say nothing about a lifetime."))
    if not len(failures):
        raise RelkitError(
            say(
                "No unit has failed, so no law can be fitted: the longer the life, the likelier "
                "the data. If the failure rate is constant, then after a total time T = {total} "
                "it is below −ln(0.05)/T = {rate}, with 95% confidence.",
                total=number(total),
                rate=number(-np.log(0.05) / total, 4),
            )
        )
    if law in ("weibull", "lognormal") and failures[0] == 0:
        raise RelkitError(
            say(
                "A Weibull or lognormal law cannot be fitted to a failure at time 0. Count units "
                "that never worked separately, give the time more exactly, or use "
                'law="exponential".'
            )
        )
    last = max(failures[-1], running.max(initial=0))
    if law != "exponential" and last - failures[0] <= 1e-12 * last:
        raise RelkitError(
            say(
                "Every failure is at time {last} and no unit ran longer, so the data show no "
                'spread to fit two parameters to. Add data, or use law="exponential".',
                last=number(last),
            )
        )


def _peak(family: Family, failures: Array, running: Array) -> tuple[float, float, Array, float]:
    """The location, the spread, the standard errors of location and ln spread, and ln L."""
    times = np.concatenate([failures, running[running > 0] if family.in_logs else running])
    r, y = len(failures), np.log(times) if family.in_logs else times
    failed, origin, unit = np.arange(len(y)) < r, y.max(), y.max() - y[0]
    slopes = np.array([-np.ones(len(y)), (y - origin) / unit])

    # With z = b·y − a, ln L is concave in (a, b): it has one peak, found from any start.
    def loss(ab: Array) -> tuple[float, Array]:
        if ab[1] <= 0:
            return np.inf, np.zeros(2)
        value, first, _ = family.terms(ab @ slopes, failed)
        return -value.sum() - r * np.log(ab[1]), -slopes @ first - [0, r / ab[1]]

    def curvature(ab: Array) -> Any:
        second = family.terms(ab @ slopes, failed)[2]
        return np.diag([0, r / max(ab[1], 1e-30) ** 2]) - (slopes * second) @ slopes.T

    minimize = library("scipy.optimize").minimize
    ab = minimize(loss, [0, 1], jac=True, hess=curvature, method="trust-exact").x
    for _ in range(3):  # the peak is too flat for the search to see the last digits
        ab = ab - np.linalg.solve(curvature(ab), loss(ab)[1])
    a, b = ab
    change = np.array([[1 / b, -a / b**2], [0, -1 / b]])
    errors = np.sqrt(np.diag(change @ np.linalg.inv(curvature(ab)) @ change.T)) * [unit, 1]
    peak = -loss(ab)[0] - r * np.log(unit) - family.in_logs * y[:r].sum()
    return float(origin + unit * a / b), float(unit / b), errors, float(peak)


def _normal_life(mean: float, std: float, steps: list[Step]) -> Lifetime:
    stats = library("scipy.stats")
    if (negative := stats.norm.cdf(-mean / std)) < 1e-9:
        return as_lifetime(stats.norm(mean, std), say("The fitted law"))
    text = say(
        "This normal law gives a negative life with probability {negative}. The lifetime returned "
        "is cut off at 0, which divides R(t) by R(0). If that probability is not small, choose "
        "another law.",
        negative=number(negative, 3),
    )
    steps.append(Step(text))
    return as_lifetime(stats.truncnorm(-mean / std, np.inf, mean, std), say("The fitted law"))


_LOG_L = written(r"\ln L", "ln L")
_ETA = written(r"\eta", "η")


def _over_units(latex: str, text: str) -> Term:
    """A formula whose sums and products say, in the user's language, which units they cover."""
    words = {
        "failed": say_as("units under a sum", "failed"),
        "running": say_as("units under a sum", "running"),
        "all": say_as("units under a sum", "all"),
    }
    for word, said in words.items():
        latex = latex.replace(rf"\text{{{word}}}", in_math(said))
        text = text.replace(f"_{word}", f"_{said}")
    return written(latex, text)


def _likelihood(*logarithm: Term) -> Step:
    product = _over_units(
        r"\prod_{\text{failed}} f(t_i) \prod_{\text{running}} R(t_i)",
        "Π_failed f(t) · Π_running R(t)",
    )
    return Step(
        say(
            "The likelihood says how well a law explains the data. Each of the r failures gives "
            "its density, and each running unit its probability of having lasted so long."
        ),
        equation("L", product),
        equation(_LOG_L, *logarithm),
    )


def _exponential(failures: Array, running: Array) -> Estimate:
    r, total = len(failures), float(failures.sum() + running.sum())
    rate = r / total
    # A test that stops by the clock might have been about to see one more failure.
    ends_at_failure = bool(np.all(running[running > 0] == failures[-1]))
    degrees = 2 * r, 2 * r if ends_at_failure else 2 * r + 2
    low, high = map(float, library("scipy.stats").chi2.ppf([0.025, 0.975], degrees))

    def bound(name: str, level: float, freedom: int, quantile: float) -> Any:
        at = term(level)
        rule = written(
            rf"\frac{{\chi^2_{{{at.latex}}}({freedom})}}{{2T}}", f"χ²({at.text}; {freedom})/2T"
        )
        return equation(name, rule, term(quantile) / (2 * total), quantile / (2 * total))

    slope = written(r"\frac{d \ln L}{d\lambda}", "d ln L/dλ")
    steps = [
        _likelihood(written(r"r \ln\lambda - \lambda T", "r·ln λ − λT")),
        Step(
            say("Only r and the total time T of all the units matter. At the peak the slope is 0."),
            equation(slope, written(r"\frac{r}{\lambda} - T", "r/λ − T"), 0),
            equation("lambda", named("r") / named("T"), term(r) / total, rate),
        ),
        Step(
            say("The test ended at a failure, so 2λT is chi-squared with 2r degrees of freedom.")
            if ends_at_failure
            else say(
                "The limits are chi-squared, with 2r degrees of freedom. Not all the units were "
                "stopped at the last failure, so the upper limit allows for one more, with 2r + 2."
            ),
            bound(say("lambda_low"), 0.025, degrees[0], low),
            bound(say("lambda_high"), 0.975, degrees[1], high),
        ),
    ]
    verdict = (
        say("The interval is exact.")
        if ends_at_failure
        else say("The interval errs on the wide side.")
    )
    intervals = {"rate": (low / (2 * total), high / (2 * total))}
    peak = float(r * np.log(rate) - r)
    return Estimate(exponential(rate), {"rate": rate}, intervals, peak, 0, 1 / rate, steps, verdict)


def _weibull_steps(shape: float, scale: float, peak: float) -> list[Step]:
    logarithm = _over_units(
        r"r \ln\frac{\beta}{\eta} + (\beta - 1) \sum_{\text{failed}} \ln\frac{t_i}{\eta}"
        r" - \sum_{\text{all}} \left(\frac{t_i}{\eta}\right)^{\beta}",
        "r·ln(β/η) + (β − 1)·Σ_failed ln(t/η) − Σ_all (t/η)^β",
    )
    condition = _over_units(
        r"\frac{\sum_{\text{all}} t_i^\beta \ln t_i}{\sum_{\text{all}} t_i^\beta}"
        r" - \frac{1}{r} \sum_{\text{failed}} \ln t_i",
        "Σ_all t^β·ln t / Σ_all t^β − Σ_failed ln t / r",
    )
    best_scale = _over_units(
        r"\left(\frac{1}{r} \sum_{\text{all}} t_i^\beta\right)^{1/\beta}",
        "(Σ_all t^β / r)^(1/β)",
    )
    peak_step = Step(
        say(
            "At the peak both slopes are 0. That leaves one equation for the shape β, which is "
            "solved numerically, and the scale follows from it."
        ),
        equation(term(1) / named("beta", 1), condition),
        equation("beta", shape),
        equation(_ETA, best_scale, float(scale)),
        equation(_LOG_L, peak),
    )
    return [_likelihood(logarithm), peak_step]


def _normal_steps(in_logs: bool, mu: float, sigma: float, peak: float, cut: bool) -> list[Step]:
    y, plain = (r"\ln t_i", "ln t") if in_logs else ("t_i", "t")
    below, plain_below = (r"\sigma t_i", "(σt)") if in_logs else (r"\sigma", "σ")
    z = rf"\left(\frac{{{y} - \mu}}{{\sigma}}\right)"
    logarithm = _over_units(
        rf"\sum_{{\text{{failed}}}} \ln\left[\frac{{1}}{{{below}}}\,\varphi{z}\right]"
        rf" + \sum_{{\text{{running}}}} \ln\left[1 - \Phi{z}\right]",
        f"Σ_failed ln[φ(({plain} − μ)/σ)/{plain_below}] + Σ_running ln[1 − Φ(({plain} − μ)/σ)]",
    )
    mean = written(rf"\frac{{1}}{{r}} \sum {y}", f"Σ {plain} / r")
    std = written(rf"\sqrt{{\frac{{1}}{{r}} \sum ({y} - \mu)^2}}", f"sqrt(Σ ({plain} − μ)² / r)")
    peak_step = Step(
        say("With units still running the peak has no closed form, and is found numerically.")
        if cut
        else say(
            "Every unit failed, so the peak has a closed form. It divides by r, not by r − 1."
        ),
        equation("mu", *([] if cut else [mean]), mu),
        equation("sigma", *([] if cut else [std]), sigma),
        equation(_LOG_L, peak),
    )
    return [_likelihood(logarithm), peak_step]
