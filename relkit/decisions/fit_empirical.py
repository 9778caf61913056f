"""What a life test shows before any law is assumed."""

from numbers import Real
from typing import Any

import numpy as np

from relkit.ageing.lifetime import Lifetime
from relkit.decisions.fit_laws import Estimate, Family
from relkit.decisions.life_data import ROUNDING, LifeData
from relkit.engine.diagram import Array
from relkit.errors import RelkitError, limits
from relkit.messages import known_as, say, say_as
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import letter
from relkit.working.table import Table
from relkit.working.text import number

_DRAWN = 300  # points of a curve, beyond which a picture gains nothing


class Counts:
    """The units at risk and the failures, age by age, and Kaplan–Meier's R from them.

    A failure between inspections counts at the later one. That is right only if nothing else
    happened in between but failures. Otherwise `obstacle` says why R cannot be counted.
    """

    def __init__(self, data: LifeData) -> None:
        low, high, entry = _tied(np.array([data.low, data.high, data.entry]))
        self.count, self.failed = data.count, high < np.inf
        self.spans = np.unique(np.array([low, high]).T[self.failed & (low < high)], axis=0)
        self.exit = np.where(self.failed, self._span_end(high), low)
        # One that failed as it entered was at risk then, as are all that were new at 0.
        just_before = np.minimum(entry, np.nextafter(self.exit, -1))
        self.entry = np.where(entry == 0, -1, np.where(self.failed, just_before, entry))
        self.start, self.last, self.late = entry.min(), self.exit.max(), bool(entry.any())

        self.times = np.unique(self.exit[self.failed])
        self.failures = np.diff(self.up_to(self.exit, self.times, self.failed), prepend=0)
        # A unit last seen at the very time of a failure counts as having outlived it.
        self.at_risk = self.watched(np.nextafter(self.times, -1))
        self.survival = np.cumprod(1 - self.failures / self.at_risk)

        self.obstacle = ""
        overlap = (self.spans[1:, 0] < self.spans[:-1, 1]).any()
        if overlap or self.splits(low[~self.failed]) or self.splits(entry):
            self.obstacle = say(
                "The inspections' intervals overlap, or units left or entered inside one. So the "
                "number at risk at each failure is not known, and there is no empirical table, "
                "Kaplan–Meier estimate or probability plot. The fit does not need them."
            )

    def _span_end(self, ages: Array) -> Array:
        """An age inside an interval between inspections moves to its end."""
        ends = np.append(0, self.spans[:, 1])
        return np.maximum(ages, ends[self.spans[:, 0].searchsorted(ages * (1 - ROUNDING))])

    def splits(self, ages: Array) -> bool:
        """Whether any of these ages lies inside an interval between inspections."""
        return bool((self._span_end(ages) > ages * (1 + ROUNDING)).any())

    def up_to(self, ages: Array, times: Array, rows: Any = slice(None)) -> Array:
        """The number of units in these rows whose age is at most each time."""
        order = np.argsort(ages[rows])
        totals = np.append(0, np.cumsum(self.count[rows][order])).astype(np.int64)
        return totals[ages[rows][order].searchsorted(times, "right")]

    def watched(self, times: Array) -> Array:
        """The number of units under watch just after each time."""
        return self.up_to(self.entry, times) - self.up_to(self.exit, times)

    def reliability(self, times: Array) -> Array:
        return np.append(1, self.survival)[self.times.searchsorted(times, "right")]


def _tied(ages: Array) -> Array:
    """Ages that differ only by rounding, as 1.1·3 and 3.3 do, become the least of them."""
    distinct = np.unique(ages)
    kept = distinct[np.append(True, distinct[1:] > distinct[:-1] * (1 + ROUNDING))]
    return kept[kept.searchsorted(ages, "right") - 1]


def _table(columns: dict[str, Array], notes: list[str], obstacle: str) -> Table:
    if obstacle:
        return Table(list(columns), [], note=obstacle)
    rows = list(zip(*(each.tolist() for each in columns.values()), strict=True))
    return Table(list(columns), rows, 5, " ".join(notes))


def kaplan_meier(counts: Counts) -> Table:
    notes = []
    if len(counts.spans):
        notes.append(say("A failure between two inspections counts at the later one."))
    if counts.late:
        notes.append(say("A unit is at risk only after its age at entry."))
    columns = {
        "t": counts.times,
        say("At risk"): counts.at_risk,
        say_as("units", "Failed"): counts.failures,
        known_as("R", letter("reliability")): counts.survival,
    }
    return _table(columns, notes + _unwatched(counts), counts.obstacle)


def _unwatched(counts: Counts) -> list[str]:
    """What a counted R cannot know, when the units entered late."""
    notes = []
    if counts.start:
        notes.append(
            say(
                "No unit was watched before the age {age}, so R is for those that reach it. The "
                "plots multiply it by the fitted R at that age.",
                age=number(counts.start),
            )
        )
    exits = np.unique(counts.exit)[:-1]
    if len(ends := exits[(counts.watched(exits) == 0) | (counts.reliability(exits) == 0)]):
        notes.append(
            say(
                "At the age {age} no unit was left, and others entered only then or later. Past "
                "that age, do not trust this R.",
                age=number(ends[0]),
            )
        )
    return notes


def _edges(counts: Counts, width: Any) -> Array:
    last, failures = counts.last, counts.failures.sum()
    if width is None and len(counts.spans):
        return np.unique([0, *counts.spans.ravel(), last])
    if width is None:  # a round width, near that of Sturges's rule
        rough = last / (1 + np.log2(max(failures, 8)))
        widths = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10])
        width = widths[np.argmin(abs(np.log(widths / rough)))]
    if isinstance(width, bool) or not isinstance(width, Real) or not 0 < float(width) < np.inf:
        raise RelkitError(
            say("The width of an interval must be a positive number, not {width!r}.", width=width)
        )
    limits.check(
        "rows", last / float(width), say("There are too many intervals"), say("Widen them.")
    )
    # Rounded, so that a time of 0.9 falls on the third edge of width 0.3, and not past it.
    edges = [float(f"{i * float(width):.15g}") for i in range(int(last / float(width)) + 3)]
    return np.array(edges[: np.searchsorted(edges, last * (1 - ROUNDING)) + 1])


def by_intervals(counts: Counts, width: Any) -> Table:
    """Each interval includes its end, and the first includes 0."""
    edges = _edges(counts, width)
    edges = edges[min(edges.searchsorted(counts.start, "right"), len(edges) - 1) - 1 :]
    after, before = edges * (1 + ROUNDING), edges[1:] * (1 - ROUNDING)
    after[0] = -0.5 if edges[0] == 0 else edges[0]  # between the entry of new units and age 0

    def counted(ages: Array, rows: Any = slice(None)) -> tuple[Array, Array]:
        """The units in each interval, and those of them that are not at its very end."""
        so_far = counts.up_to(ages, after, rows)
        return np.diff(so_far), counts.up_to(ages, before, rows) - so_far[:-1]

    failed, _ = counted(counts.exit, counts.failed)
    left, left_inside = counted(counts.exit, ~counts.failed)
    entered, entered_inside = counted(counts.entry)
    at_start, r = counts.watched(after[:-1]), counts.reliability(after[1:])
    exposed = np.diff(edges) * (at_start + (entered_inside - left_inside) / 2)
    rates = [
        n / time if time else None
        for n, time in zip(failed.tolist(), exposed.tolist(), strict=True)
    ]

    notes = [say("R and F are for the end of each interval.")]
    if not counts.failed.all():
        notes.append(
            say(
                "They are Kaplan–Meier's, which allow for the units that left while running. In "
                "the failure rate, one that left inside an interval counts as a half."
            )
        )
    if counts.late:
        notes.append(say("A unit that entered inside an interval counts as a half in its rate."))
    obstacle = counts.obstacle
    if not obstacle and counts.splits(edges):
        obstacle = say(
            "Intervals of this width would split those between the inspections, so the failures "
            "cannot be counted in them. Leave out width."
        )
    columns = {
        say_as("interval", "From"): edges[:-1],
        say_as("interval", "To"): edges[1:],
        say_as("units", "Working"): at_start,
        **({say_as("units", "Entered"): entered} if counts.late else {}),
        say_as("units", "Failed"): failed,
        say_as("units", "Left"): left,
        known_as("R", letter("reliability")): r,
        "F": 1 - r,
        say("Failure rate"): np.array(rates),
    }
    return _table(columns, notes + _unwatched(counts), obstacle)


def _thinned(count: int) -> Any:
    return np.unique(np.linspace(0, count - 1, _DRAWN).round().astype(int))


def _at_start(counts: Counts, life: Lifetime) -> float:
    return life.reliability(float(counts.start)) if counts.start else 1


def reliability_chart(counts: Counts, life: Lifetime) -> Chart:
    drawn = _thinned(len(counts.times))
    times, levels = (
        counts.times[drawn],
        _at_start(counts, life) * np.append(1, counts.survival[drawn]),
    )
    if len(counts.spans):  # between inspections, the stairs are not known
        seen = Curve("Kaplan–Meier", times, levels[1:], dots=True, joined=False)
    else:
        corners = np.concatenate([[counts.start], np.repeat(times, 2), [counts.last]])
        seen = Curve("Kaplan–Meier", corners, np.repeat(levels, 2))
    grid = np.linspace(0, counts.last, 101)
    fitted = Curve(say("Fitted law"), grid, life.reliability(grid))
    curves = [fitted] if counts.obstacle else [seen, fitted]
    return Chart(say("Time t"), say("Reliability"), curves, y_range=(0, 1))


def median_ranks(counts: Counts, drawn: Array) -> tuple[Array, Array, Array, Array]:
    """For the failures at these places: the age, the units at risk, Johnson's rank, Benard's F."""
    n, so_far = counts.count.sum(), np.cumsum(counts.failures)
    row = so_far.searchsorted(drawn, "right")
    # Each failure multiplies 1 − rank/(n + 1) by m/(m + 1), with m at risk. In a tie these cancel.
    logs = np.log1p(-counts.failures / (counts.at_risk + 1))
    place = drawn + 1 - (so_far - counts.failures)[row]
    log = np.append(0, np.cumsum(logs))[row] + np.log1p(-place / (counts.at_risk[row] + 1))
    ranks = -(n + 1) * np.expm1(log)
    return counts.times[row], counts.at_risk[row] + 1 - place, ranks, (ranks - 0.3) / (n + 0.4)


def _step_heights(counts: Counts, life: Lifetime) -> tuple[Array, Array]:
    """Ages and Kaplan–Meier's F: at an inspection, or else halfway up a failure's step."""
    halfway = (np.append(1, counts.survival[:-1]) + counts.survival) / 2
    r = np.where(np.isin(counts.times, counts.spans[:, 1]), counts.survival, halfway)
    drawn = _thinned(len(r))
    times, f = counts.times[drawn], 1 - _at_start(counts, life) * r[drawn]
    return times[f < 1], f[f < 1]


def probability_plot(counts: Counts, family: Family, found: Estimate) -> tuple[str, Chart | None]:
    """How the plot is drawn and the plot, or else why there is none."""
    if counts.obstacle:
        return counts.obstacle, None
    if counts.late or len(counts.spans):
        times, f = _step_heights(counts, found.life)
        text = say(
            "On these axes the law is a straight line, and if it suits the data they lie near it. "
            "These failures have no ranks, so F is Kaplan–Meier's: at each inspection, or halfway "
            "up the step of a failure at a known age. F = 1 lies off the axes."
        )
    else:
        times, _, _, f = median_ranks(counts, _thinned(counts.failures.sum()))
        text = say(
            "On these axes the law is a straight line, and if it suits the data they lie near "
            "it. The failure of rank i among n units is drawn at F = (i − 0.3)/(n + 0.4). "
            "Units that left earlier raise its rank, by Johnson's rule."
        )
    if not len(times):
        return say("There is no probability plot, as its only points have F = 1."), None
    x = np.log(times) if family.in_logs else times
    ends = x[[0, -1]] + np.array([-0.2, 0.2]) * found.spread
    ends = ends if family.in_logs else np.maximum(ends, 0)
    # The line stops where a float could no longer tell F from 0 or 1.
    edges = family.paper.height(np.array([0, 100 - 1e-10]))
    heights = np.clip((ends - found.location) / found.spread, *edges)
    ends = found.location + heights * found.spread
    ends = np.exp(ends) if family.in_logs else ends
    curves = [
        Curve(say("Failures"), times, 100 * f, dots=True, joined=False),
        Curve(say("Fitted law"), ends, family.paper.per_cent(heights)),
    ]
    labels = say("Time t"), say("Per cent failed, F")
    return text, Chart(*labels, curves, x_log=family.in_logs, paper=family.paper)
