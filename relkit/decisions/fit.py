"""From the times of a life test to a lifetime."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from relkit.decisions import fit_empirical as empirical
from relkit.decisions import fit_file
from relkit.decisions.fit_laws import LAWS, Estimate, estimate
from relkit.decisions.fit_lists import from_lists
from relkit.decisions.fit_ranks import by_ranks
from relkit.decisions.life_data import INSIDE
from relkit.errors import RelkitError, check_choice
from relkit.messages import say, say_as
from relkit.progress import waiting
from relkit.structure.data import checked, numeric
from relkit.working.derivation import Derivation, Step
from relkit.working.pictures import Chart
from relkit.working.symbols import with_letter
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
    _paper: Chart | str  # or why there is none
    _reliability: Chart

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The probability plot, on whose axes the fitted law is a straight line."""
        if isinstance(self._paper, str):
            raise RelkitError(self._paper)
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
    confidence: Any = 0.95,
    method: str = "likelihood",
    between: Any = (),
    width: float | None = None,
    column: str | None = None,
    sheet: str | None = None,
    status: str | None = None,
    failed: Any = None,
    count: str | None = None,
    entry: str | None = None,
    start: str | None = None,
    running_ages: str | None = None,
    running_count: str | None = None,
    ignore: Any = None,
    encoding: str | None = None,
) -> Fit:
    """The likeliest "exponential", "weibull", "normal" or "lognormal" life, with its intervals.

    `failures` are the ages at which units failed, and `running` those of units last seen working.
    `between` has rows of (from, to, count): (0, 100, 6) is six failures found at the inspection at
    100. Likewise (5, 5, 3) is three failures at 5, and (5, math.inf, 3) three units running at 5.
    `width` is that of the intervals in the empirical table, which else follow any inspections.
    `confidence` is that of the intervals, which are two-sided.

    `method="ranks"` fits the line on probability paper instead: ln t is regressed on Benard's
    ranks, which Johnson's rule adjusts for running units. A normal law takes t for ln t, and so
    does an exponential, whose line starts at the origin. It needs failures at known ages, of units
    watched from new. The `intervals` stay those of the likeliest law.

    `failures` may be the path of a .csv or .xlsx file, as docs/failure-data.md describes. The
    working opens with what was read. Where a column's role is in doubt, an error or a
    RelkitWarning asks for one of these. Columns go by their titles.

    - `column`: the ages. In it, `500+` or `>500` is a running unit.
    - `status`: whether each unit failed. `failed` is the value there that means a failure.
    - `count`: the number of units in each row, or in a life table the number that failed.
    - `running_count`: a life table's number of running units.
    - `running_ages`: the ages of running units, beside those of the failures.
    - `start`: the starts of the intervals between inspections, which end under `column`.
    - `entry`: the age from which each unit was watched. Any that failed younger went unseen.
    - `ignore`: a list of the columns that do not matter.
    - `sheet` is a workbook's sheet, and `encoding` that of a text file, such as "cp1252".

    The result is a Derivation whose `value` is the fitted Lifetime. It also has:

    - `parameters` and their `intervals`, by name: rate (exponential); shape and scale (Weibull);
      mean and std (normal); mu and sigma of ln t (lognormal).
    - `log_likelihood`: ln L of the fitted law.
    - `empirical`: a table of R, F and the failure rate, by intervals that include their ends.
    - `kaplan_meier`: a table of R after each failure. A unit last seen just then is still at risk.
    - `plot()`: the probability plot, in time and per cent, with Johnson's ranks and Benard's F.
    - `plot_reliability()`: Kaplan–Meier against the fit.

    With inspections or ages at entry, the probability plot takes F from Kaplan–Meier. If the
    inspections' intervals overlap, or units leave or enter inside one, only the law is found: the
    tables are empty and say why, `plot()` is an error, and `plot_reliability()` has the law alone.

    With r failures at known ages, the exponential's limits are chi-squared with 2r degrees of
    freedom, and the upper has 2r + 2 unless every running unit stopped at the last failure. The
    other intervals are Wald's, from the observed information, on the logarithm of a positive
    parameter. They are rough below ten failures. A normal law is fitted whole, so an interval
    from 0 has F(to) − F(0). If it reaches below 0 it is cut off there in `value`, and the working
    says so.

    No failure is an error, which gives the upper limit of a constant rate. One failure, or all
    at one time, fits the exponential; the other laws need a unit that ran longer. A failure at 0
    fits only the exponential and the normal. A negative or non-finite time is an error, as are more
    rows than `rk.limits.rows`, whatever their counts. A list that looks like flags or counts, and
    not ages, gives a RelkitWarning.

    >>> rk.fit([100, 300], running=[600], law="exponential").parameters
    {'rate': 0.002}
    >>> inspected = [(0, 100, 6), (100, 200, 3), (200, 300, 1)]
    >>> round(rk.fit([], between=inspected, law="exponential").value.mean(), 3)
    91.024
    """
    law = law.lower() if isinstance(law, str) else repr(law)
    check_choice("Unknown law {value!r}.", law, LAWS)
    check_choice("Unknown method {value!r}.", str(method), ("likelihood", "ranks"))
    level = numeric({"": checked(confidence, "confidence", INSIDE)}, say("A confidence level"))[""]
    of_file = {
        "column": column,
        "sheet": sheet,
        "status": status,
        "failed": failed,
        "count": count,
        "entry": entry,
        "start": start,
        "running_ages": running_ages,
        "running_count": running_count,
        "ignore": ignore,
        "encoding": encoding,
    }
    options: dict[str, Any] = {name: value for name, value in of_file.items() if value is not None}
    read, steps = None, list[Step]()
    if isinstance(failures, str | os.PathLike):
        failures, (read, steps) = (), fit_file.read(failures, **options)
    elif options:
        raise RelkitError(
            say(
                "{argument} can be given only when failures is a file's path.",
                argument=min(options),
            )
        )
    data = from_lists(failures, running, between, read)
    if method == "ranks":
        found, likeliest = by_ranks(law, data, level)
        compared = say(
            "A line by ranks has no intervals of its own. Compare it with the likeliest law, "
            "whose intervals these are."
        )
        verdict = Step(f"{compared} {found.verdict}", _estimates(level, found, likeliest))
    else:
        found = estimate(law, data, level)
        verdict = Step(found.verdict, _estimates(level, found))

    counts = empirical.Counts(data)
    by_intervals = empirical.by_intervals(counts, width)
    kaplan_meier = empirical.kaplan_meier(counts)
    reliability = empirical.reliability_chart(counts, found.life)
    about_paper, paper = empirical.probability_plot(counts, LAWS[law], found)
    fitting = [*found.steps, verdict]
    units = say(
        "Units: {units:,}. Failed: {failed:,}. Still running when last seen: {running:,}.",
        units=data.failed + data.running,
        failed=data.failed,
        running=data.running,
    )
    if counts.obstacle:
        steps += [Step(f"{units} {counts.obstacle}"), *fitting]
    elif method == "ranks":
        on_paper = say("If the law suits the data, the points lie near its line.")
        steps += [Step(units), *found.steps, Step(on_paper, *([paper] if paper else [])), verdict]
    else:
        counting = say(
            "Count them by intervals. The failure rate is an interval's failures, over its "
            "width and the number working at its start."
        )
        multiplying = say(
            "The Kaplan–Meier estimate needs no intervals. At each failure, multiply R by the "
            "share of the units at risk that survive it."
        )
        steps += [
            Step(f"{units} {counting}", by_intervals),
            Step(multiplying, kaplan_meier),
            *fitting,
            Step(
                with_letter(say("Compare the fitted R(t) with the Kaplan–Meier curve.")),
                reliability,
            ),
            Step(about_paper, *([paper] if paper else [])),
        ]
    return Fit(
        say(LAWS[law].title),
        tuple(steps),
        found.life,
        found.parameters,
        found.intervals,
        found.log_likelihood,
        by_intervals,
        kaplan_meier,
        paper or about_paper,
        reliability,
    )


def _estimates(confidence: float, *fits: Estimate) -> Table:
    words = {
        "rate": say_as("parameter", "rate"),
        "shape": say_as("parameter", "shape"),
        "scale": say_as("parameter", "scale"),
        "mean": say_as("parameter", "mean"),
        "std": say_as("parameter", "std"),
        "mu": say_as("parameter", "mu"),
        "sigma": say_as("parameter", "sigma"),
    }
    rows = [
        (words[name], *(each.parameters[name] for each in fits), *ends)
        for name, ends in fits[0].intervals.items()
    ]
    level = number(100 * confidence, 15)
    titles = [say("By ranks"), say("By likelihood")] if len(fits) > 1 else [say("Estimate")]
    titles += [say("{level}% from", level=level), say("{level}% to", level=level)]
    return Table([say("Parameter"), *titles], rows, 5)
