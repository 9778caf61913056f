"""The working of a fit: the likelihood, and how its peak is found."""

from typing import Any

from relkit.decisions.life_data import LifeData
from relkit.messages import say, say_as
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import with_letter
from relkit.working.terms import Term, in_time, named, term, written
from relkit.working.text import in_math

_LOG_L = written(r"\ln L", "ln L")
_ETA = written(r"\eta", "η")


def _over_units(latex: str, text: str) -> Term:
    """A formula whose sums and products say, in the user's language, which units they cover."""
    words = {
        "failed": say_as("units under a sum", "failed"),
        "running": say_as("units under a sum", "running"),
        "between": say_as("units under a sum", "between"),
        "all": say_as("units under a sum", "all"),
    }
    for word, said in words.items():
        latex = latex.replace(rf"\text{{{word}}}", in_math(said))
        text = text.replace(f"_{word}", f"_{said}")
    return in_time(latex, text)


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


def general_steps(data: LifeData, peak: float) -> list[Step]:
    """For data with inspections or ages at entry, whose peak has no formula."""
    return [
        _general_likelihood(data),
        Step(say("The peak has no closed form, and is found numerically."), equation(_LOG_L, peak)),
    ]


def _general_likelihood(data: LifeData) -> Step:
    kinds = [
        (
            (data.low == data.high).any(),
            r"\prod_{\text{failed}} f(t_i)",
            "Π_failed f(t)",
            say("A failure at a known age gives its density."),
        ),
        (
            data.inspected.any(),
            r"\prod_{\text{between}} \left[R(a_i) - R(b_i)\right]",
            "Π_between [R(a) − R(b)]",
            say("A failure between the ages a and b gives the probability of failing there."),
        ),
        (
            data.running,
            r"\prod_{\text{running}} R(t_i)",
            "Π_running R(t)",
            say("A running unit gives its probability of having lasted so long."),
        ),
        (
            data.entry.any(),
            r"\prod_{\text{all}} \frac{1}{R(e_i)}",
            "Π_all 1/R(e)",
            with_letter(
                say("A unit that entered at the age e is known only as it lasted: divide by R(e).")
            ),
        ),
    ]
    latex, text, sentences = zip(*(kind for present, *kind in kinds if present), strict=True)
    opening = say("The likelihood says how well a law explains the data.")
    product = _over_units(" ".join(latex), " · ".join(text))
    return Step(" ".join([opening, *sentences]), equation("L", product))


def exponential_steps(
    data: LifeData, tail: float, degrees: tuple[int, int], low: float, high: float
) -> list[Step]:
    """`low` and `high` are the chi-squared quantiles that cut off this `tail` on each side."""
    r, total = data.failed, data.time_worked
    rate, ends_at_failure = r / total, degrees[0] == degrees[1]

    def bound(name: str, level: float, freedom: int, quantile: float) -> Any:
        at = term(level)
        rule = written(
            rf"\frac{{\chi^2_{{{at.latex}}}({freedom})}}{{2T}}", f"χ²({at.text}; {freedom})/2T"
        )
        return equation(name, rule, term(quantile) / (2 * total), quantile / (2 * total))

    logarithm = written(r"r \ln\lambda - \lambda T", "r·ln λ − λT")
    likelihood = [_likelihood(logarithm)]
    if data.entry.any():
        since = say("So T counts each unit's time from its entry.")
        likelihood = [_general_likelihood(data), Step(since, equation(_LOG_L, logarithm))]
    slope = written(r"\frac{d \ln L}{d\lambda}", "d ln L/dλ")
    return [
        *likelihood,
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
            bound(say("lambda_low"), tail, degrees[0], low),
            bound(say("lambda_high"), 1 - tail, degrees[1], high),
        ),
    ]


def weibull_steps(shape: float, scale: float, peak: float) -> list[Step]:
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


def normal_steps(in_logs: bool, mu: float, sigma: float, peak: float, cut: bool) -> list[Step]:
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
