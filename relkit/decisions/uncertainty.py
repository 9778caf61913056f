"""Uncertain element data, carried through a system to a mean and an interval."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from relkit.engine.diagram import Array
from relkit.errors import RelkitError, limits, some, whole
from relkit.messages import say, say_as
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.system import System, as_system
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import symbol
from relkit.working.table import Table
from relkit.working.terms import named, term
from relkit.working.text import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ENDS = (0.025, 0.975)
_STRAY = 1e-6  # so much of a law may lie outside 0 to 1, as a narrow normal one does


@dataclass(frozen=True, repr=False, eq=False)
class Uncertainty(Derivation):
    interval: tuple[float, float]
    _chart: Chart = field(kw_only=True)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The distribution function of the system's reliability."""
        return self._chart.plot(ax)


@waiting("Working")
def uncertainty(
    system: System, p: Any, samples: int = 10_000, seed: int | None = None
) -> Uncertainty:
    """The mean reliability and a 95% `.interval`, where `p` has scipy laws among its numbers.

    One law for all elements, or the same law object under several names, is one estimate that
    they share: it is drawn once for them all. Laws that are made separately are independent.

    The working compares a shared estimate with separate ones. The interval is the middle 95% of the
    `samples` draws. A law may put at most 10⁻⁶ outside 0 to 1, and such draws are clipped.

    >>> from scipy.stats import uniform
    >>> result = rk.uncertainty(rk.parse("A & B"), uniform(0.8, 0.2), seed=1)
    >>> round(result.value, 2), [round(end, 2) for end in result.interval]
    (0.81, [0.65, 0.99])
    """
    given = data.each(p, as_system(system).elements, "p", _law_or_number)
    samples = whole("samples", samples, 2)
    random = np.random.default_rng(None if seed is None else whole("seed", seed))
    groups: dict[int, list[str]] = {}
    for name, law in given.items():
        groups.setdefault(id(law), []).append(name)
    is_shared = any(len(names) > 1 and _is_law(given[names[0]]) for names in groups.values())
    size = (1 + is_shared) * samples * max(len(given), 1)
    limits.check(
        "cells", size, say("The table of draws has too many cells"), say("Take fewer samples.")
    )

    # A row of draws for the data as given, and another as if no estimate were shared.
    drawn, estimates = {}, []
    for names in groups.values():
        values = _draw(given[names[0]], samples, random)
        estimates.append([some(names), *_summary(values)])
        for name in names:
            separate = [random.permutation(values)] if is_shared else []
            drawn[name] = np.array([values, *separate])
    rows = np.broadcast_to(np.asarray(system.reliability(drawn), float), (1 + is_shared, samples))

    mean, low, high = _summary(rows[0])
    digits = 3 + int(-np.log10(max(1 - mean, 1e-12)))  # past the leading nines
    at_means = system.reliability({name: float(each[0].mean()) for name, each in drawn.items()})
    steps = [
        Step(
            say(
                "Draw each estimate {samples:,} times. Elements in one row get the same value.",
                samples=samples,
            ),
            Table([say("Elements"), *_summary_titles()], estimates, digits=digits),
        ),
        Step(
            say(
                "Find the system's exact reliability for each draw. Take the mean, and the range "
                "that holds the middle 95%."
            ),
            equation(
                named("E", of=named(symbol("reliability"))), mean, relation="≈", digits=digits
            ),
            equation(
                term(low, digits), named(symbol("reliability")), high, relation="≤", digits=digits
            ),
        ),
    ]
    cases = {say("system"): rows[0]}
    if is_shared:
        cases = {say_as("estimates", "shared"): rows[0], say_as("estimates", "separate"): rows[1]}
        steps.append(_compared(cases, digits))
    chart = _chart(cases)
    steps.append(
        Step(
            say("The elements' means alone would give one number, with no sign of this spread."),
            equation(symbol("reliability"), at_means, relation="≈", digits=digits),
            chart,
        )
    )
    return Uncertainty(say("Uncertain data"), tuple(steps), mean, (low, high), _chart=chart)


def _is_law(value: Any) -> bool:
    """scipy's older laws have `rvs`, and its newer ones `sample`."""
    return hasattr(value, "support") and (hasattr(value, "rvs") or hasattr(value, "sample"))


def _law_or_number(value: Any, what: str) -> Any:
    def refusal(reason: str) -> RelkitError:
        wanted = say(
            "{what} must be a number or one law of a probability, such as scipy.stats.beta(20, 2).",
            what=what,
        )
        return RelkitError(f"{wanted} {reason}")

    if not _is_law(value):
        try:
            return float(data.checked(value, what, data.PROBABILITY))
        except (TypeError, RelkitError):
            raise refusal(say("A number lies from 0 to 1. Got: {value!r}.", value=value)) from None
    try:
        is_one_law = np.shape(ends := value.support()) == (2,) and not np.isnan(ends).any()
    except TypeError:
        is_one_law = False
    if not is_one_law:
        raise refusal(say("This law's parameters are missing, impossible or arrays."))
    if (outside := value.cdf(-1e-12) + 1 - value.cdf(1)) > _STRAY:
        chance = number(outside, 2)
        raise refusal(say("This law is outside 0 to 1 with chance {chance}.", chance=chance))
    return value


def _draw(law: Any, samples: int, random: np.random.Generator) -> Array:
    if not _is_law(law):
        return np.full(samples, law)
    if hasattr(law, "rvs"):
        return np.clip(law.rvs(size=samples, random_state=random), 0.0, 1.0)
    return np.clip(law.sample(samples, rng=random), 0.0, 1.0)


def _summary(values: Array) -> tuple[float, float, float]:
    low, high = np.quantile(values, _ENDS)
    mean = np.clip(values.mean(), values.min(), values.max())  # rounding can leave the range
    return float(mean), float(low), float(high)


def _summary_titles() -> list[str]:
    return [say("Mean"), say("2.5%"), say("97.5%")]


def _compared(cases: Mapping[str, Array], digits: int) -> Step:
    rows = {label: _summary(draws) for label, draws in cases.items()}
    table = Table(
        [say("Estimates"), *_summary_titles(), say("Width")],
        [[label, mean, low, high, high - low] for label, (mean, low, high) in rows.items()],
        digits=digits,
    )
    text = say("A shared estimate errs alike for all its elements. Separate errors partly cancel.")
    return Step(text, table)


def _chart(reliabilities: Mapping[str, Array]) -> Chart:
    shares = np.linspace(0.005, 0.995, 199)
    curves = [Curve(label, np.quantile(x, shares), shares) for label, x in reliabilities.items()]
    return Chart(say("System reliability"), say("Share of draws below"), curves, y_range=(0, 1))
