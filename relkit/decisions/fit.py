"""From the times of a life test to a lifetime."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from relkit.decisions import fit_empirical as empirical
from relkit.decisions.fit_file import read_times
from relkit.decisions.fit_laws import LAWS, Estimate, estimate
from relkit.engine.diagram import Array
from relkit.errors import RelkitError, check_choice, limits
from relkit.messages import say, say_as
from relkit.progress import waiting
from relkit.working.derivation import Derivation, Step
from relkit.working.pictures import Chart
from relkit.working.table import Table
from relkit.working.text import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Derivation):
    parameters: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    log_likelihood: float
    empirical: Table
    kaplan_meier: Table
    _paper: Chart
    _reliability: Chart

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The probability plot, on whose axes the fitted law is a straight line."""
        return self._paper.plot(ax)

    def plot_reliability(self, ax: "Axes | None" = None) -> "Axes":
        """The Kaplan–Meier curve and the fitted R(t)."""
        return self._reliability.plot(ax)


@waiting("Fitting")
def fit(
    failures: Any,
    running: Any = (),
    law: str = "weibull",
    *,
    width: float | None = None,
    column: str | None = None,
    sheet: str | None = None,
) -> Fit:
    """The likeliest "exponential", "weibull", "normal" or "lognormal" life, with 95% intervals.

    `failures` are the ages at which units failed, and `running` those of units last seen working.
    `failures` may be a spreadsheet's path, with the `column` and `sheet` if there is a choice.
    `width` is that of the intervals in the empirical table.

    The result is a Derivation whose `value` is the fitted Lifetime. It also has:

    - `parameters` and their `intervals`, by name: rate (exponential); shape and scale (Weibull);
      mean and std (normal); mu and sigma of ln t (lognormal).
    - `log_likelihood`: ln L at its peak.
    - `empirical`: a table of R, F and the failure rate, by intervals that include their ends.
    - `kaplan_meier`: a table of R after each failure. A unit last seen just then is still at risk.
    - `plot()`: the probability plot, with Johnson's ranks and Benard's median.
    - `plot_reliability()`: Kaplan–Meier against the fit.

    With r failures, the exponential's limits are chi-squared with 2r degrees of freedom, and the
    upper has 2r + 2 unless every running unit stopped at the last failure. The other intervals are
    Wald's, from the observed information, on the logarithm of a positive parameter. They are rough
    below ten failures. A normal law that reaches below 0 is cut off there in `value`, and the
    working says so.

    No failure is an error, which gives the 95% upper limit of a constant rate. One failure, or all
    at one time, fits the exponential; the other laws need a unit that ran longer. A failure at 0
    fits only the exponential and the normal. A negative or non-finite time is an error, as are more
    times than `rk.limits.rows`.

    A spreadsheet is .csv or .xlsx, and `column` is a title. The first step of the working says
    which columns were read, and which ignored. In the file:

    - `500+` or `>500` is a running unit.
    - A column Status, Failed or Event has F, failed, yes or 1 for a failure, and S, C, running, no
      or 0 for a running unit.
    - A column Censored, Suspended or Running has yes or 1 for a running unit. Beside a column
      Failures, it has the ages of running units.
    - A column Count, Frequency or Quantity has the number of units in the row.

    >>> rk.fit([100, 300], running=[600], law="exponential").parameters
    {'rate': 0.002}
    """
    law = law.lower() if isinstance(law, str) else repr(law)
    check_choice("Unknown law {value!r}.", law, LAWS)
    working, notes = _times(running, "running"), list[str]()
    if isinstance(failures, str | os.PathLike):
        failures, more, notes = read_times(failures, column, sheet)
        working = _times([*working, *more], "running")
    elif (column, sheet) != (None, None):
        raise RelkitError(
            say("A column or a sheet can be chosen only when failures is a file's path.")
        )
    failed = _times(failures, "failures")
    found = estimate(law, failed, working)

    by_intervals = empirical.by_intervals(failed, working, width)
    kaplan_meier = empirical.kaplan_meier(failed, working)
    reliability = empirical.reliability_chart(failed, working, found.life)
    paper = empirical.probability_plot(failed, working, LAWS[law], found)
    steps = (
        *([Step(" ".join(notes))] if notes else []),
        Step(
            say(
                "Units: {units:,}. Failed: {failed:,}. Still running when last seen: {running:,}. "
                "Count them by intervals. The failure rate is an interval's failures, over its "
                "width and the number working at its start.",
                units=len(failed) + len(working),
                failed=len(failed),
                running=len(working),
            ),
            by_intervals,
        ),
        Step(
            say(
                "The Kaplan–Meier estimate needs no intervals. At each failure, multiply R by the "
                "share of the units at risk that survive it."
            ),
            kaplan_meier,
        ),
        *found.steps,
        Step(found.verdict, _estimates(found)),
        Step(say("Compare the fitted R(t) with the Kaplan–Meier curve."), reliability),
        Step(
            say(
                "On these axes the law is a straight line, and if it suits the data they lie near "
                "it. The failure of rank i among n units is drawn at F = (i − 0.3)/(n + 0.4). "
                "Units that left earlier raise its rank, by Johnson's rule."
            ),
            paper,
        ),
    )
    return Fit(
        say(LAWS[law].title),
        steps,
        found.life,
        found.parameters,
        found.intervals,
        found.log_likelihood,
        by_intervals,
        kaplan_meier,
        paper,
        reliability,
    )


def _estimates(found: Estimate) -> Table:
    words = {
        "rate": say_as("parameter", "rate"),
        "shape": say_as("parameter", "shape"),
        "scale": say_as("parameter", "scale"),
        "mean": say_as("parameter", "mean"),
        "std": say_as("parameter", "std"),
        "mu": say_as("parameter", "mu"),
        "sigma": say_as("parameter", "sigma"),
    }
    rows = [(words[name], x, *found.intervals[name]) for name, x in found.parameters.items()]
    return Table([say("Parameter"), say("Estimate"), say("95% from"), say("95% to")], rows, 5)


def _times(given: Any, argument: str) -> Array:
    """Checked times, in rising order."""
    if isinstance(given, dict | str | bytes | os.PathLike) or np.ma.is_masked(given):
        raise RelkitError(
            say("Give {argument} as a list of times, such as [120, 340, 560].", argument=argument)
        )
    if hasattr(given, "columns"):
        raise RelkitError(
            say(
                "Give {argument} as one column of the table, not the whole of it.",
                argument=argument,
            )
        )
    values = list(given) if np.iterable(given) else [] if given is None else [given]
    limits.check(
        "rows",
        len(values),
        say("There are too many times in {argument}", argument=argument),
        say("Fit a sample."),
    )
    return np.sort([_time(value, place, argument) for place, value in enumerate(values, 1)])


def _time(value: Any, place: int, argument: str) -> float:
    try:
        is_other = isinstance(value, str | bool | np.bool_ | np.timedelta64 | np.datetime64)
        time = np.nan if is_other or np.iterable(value) else float(value)
    except (TypeError, ValueError, OverflowError):
        time = np.nan
    if not np.isfinite(time):
        raise RelkitError(
            say(
                "Item {place} of {argument} must be a finite number, not {value!r:.40}.",
                place=place,
                argument=argument,
                value=value,
            )
        )
    if time < 0:
        raise RelkitError(
            say(
                "Item {place} of {argument} is {time}: a time cannot be negative.",
                place=place,
                argument=argument,
                time=number(time),
            )
        )
    if time and not 1e-100 <= time <= 1e100:
        raise RelkitError(
            say(
                "Item {place} of {argument} is outside 10⁻¹⁰⁰ to 10¹⁰⁰. Change the unit.",
                place=place,
                argument=argument,
            )
        )
    return time
