"""Simulation, alone or mixed with decomposition: draw states, and count those that fail."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from relkit.engine.diagram import Array
from relkit.errors import RelkitError, limits, whole
from relkit.messages import say, say_count
from relkit.methods.pivots import Node
from relkit.progress import progress
from relkit.structure import data
from relkit.structure.states import working
from relkit.structure.system import Names, System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import symbol
from relkit.working.table import Table
from relkit.working.terms import named, term
from relkit.working.text import by_name, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Z = 1.959963984540054  # 95% of a normal law lies within so many deviations
_DRAWS_AT_ONCE = 20_000_000
_SAMPLES_AT_ONCE = 200_000
_POINTS = 120  # on the chart


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Derivation):
    interval: tuple[float, float]
    variance_saved: float
    _chart: Chart = field(kw_only=True)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The estimate and its interval as the samples came in."""
        return self._chart.plot(ax)


def simulate(
    system: System, p: Any, samples: int, seed: int | None = None, *, on: Names = ()
) -> Simulation:
    """An estimate with a 95% `.interval`. With `on`, decompose on those elements first.

    `samples` states are drawn, the same for the same `seed`. The interval is Wilson's. The result
    also has `variance_saved` and `plot()`.

    >>> low, high = rk.simulate(rk.examples.bridge(), 0.9, 100_000, seed=1).interval
    >>> low < 0.97848 < high
    True
    """
    p = data.numeric(data.probabilities(p, as_system(system).elements), say("Simulation"))
    samples = whole("samples", samples, 1)
    pivots = sorted(data.chosen(on, p), key=by_name)
    limits.check(
        "draws",
        samples * len(p),
        say("That takes too many random draws"),
        say("Take fewer samples."),
    )
    random = np.random.default_rng(None if seed is None else whole("seed", seed))

    # Without pivots there is one case: the whole system.
    cases = Node(system, {}).split(pivots)
    weights = np.array([_probability(case, p) for case in cases], float)
    never_works = np.array([not case.system.works(case.system.elements) for case in cases])
    always_works = np.array([case.system.works(()) for case in cases])
    unsettled = ~never_works & ~always_works & (weights > 0)
    sizes = _shared_out(samples, weights, unsettled)

    # Each of these has a row for each case, and a column for each point of the chart.
    progress_made = np.geomspace(min(1, 30 / samples), 1, _POINTS)
    drawn = np.ceil(np.outer(sizes, progress_made)).astype(np.int64)
    failures = _failures([case.system for case in cases], p, drawn, random)
    rates = np.where(unsettled[:, None], failures / np.maximum(drawn, 1), never_works[:, None])

    estimates = 1 - np.minimum(weights @ rates, 1)
    below, above = _margins(weights * unsettled, rates, drawn)
    lows = np.maximum(estimates - below, 0)
    highs = np.minimum(estimates + above, 1)
    value, low, high = float(estimates[-1]), float(lows[-1]), float(highs[-1])

    result = equation(symbol("reliability"), value, relation="≈")
    if pivots:
        saved = _variance_saved(value, samples, weights, rates[:, -1], sizes)
        labels = [case.label for case in cases]
        columns = labels, weights, sizes.tolist(), failures[:, -1].tolist(), 1 - rates[:, -1]
        header = [say("Case"), say("Probability"), say("Samples"), say("Failures"), say("Estimate")]
        text = say(
            "Take the cases' probabilities exactly, and share the samples among the unsettled."
        )
        gain = say(
            "Weight the estimates. That saves about {saved:.0%} of plain simulation's variance.",
            saved=saved,
        )
        steps = [Step(text, Table(header, list(zip(*columns, strict=True)))), Step(gain, result)]
    else:
        saved = 0.0
        text = say_count(
            "Draw {count:,} state at random. The system has failed in {failures:,}.",
            "Draw {count:,} states at random. The system has failed in {failures:,}.",
            int(sizes[0]),
            failures=failures[0, -1],
        )
        steps = [Step(text, result)]
    text = say("Wilson's interval holds the true value in about 95 runs of 100.")
    if unsettled.any() and not failures.any():
        text += " " + say(
            "Seeing no failure does not rule out a chance of {chance}.", chance=number(below[-1], 2)
        )
    steps.append(Step(text, equation(term(low), named(symbol("reliability")), high, relation="≤")))

    chart = _convergence(drawn.sum(axis=0), estimates, lows, highs)
    return Simulation(say("Simulation"), tuple(steps), value, (low, high), saved, _chart=chart)


def _probability(case: Node, p: Mapping[str, float]) -> float:
    return prod(p[name] if up else 1 - p[name] for name, up in case.known.items())


def _shared_out(samples: int, weights: Array, unsettled: Array) -> Array:
    """One sample for each unsettled case, and the rest in proportion to their probabilities."""
    spare = samples - int(unsettled.sum())
    if spare < 0:
        raise RelkitError(
            say("The {count} cases need at least one sample each.", count=unsettled.sum())
        )
    # Rounding the running total, and not each share, keeps the sum right.
    running_share = np.cumsum(weights * unsettled) / (weights @ unsettled or 1)
    return unsettled + np.diff(np.round(running_share * spare), prepend=0).astype(np.int64)


def _failures(
    systems: list[System], p: Mapping[str, float], drawn: Array, random: np.random.Generator
) -> Array:
    """For each system, how many of the first so many samples fail, for its rising `drawn`."""
    failures = np.zeros_like(drawn)
    batch = min(_DRAWS_AT_ONCE // max(len(p), 1), _SAMPLES_AT_ONCE)
    sizes = drawn[:, -1].tolist()
    batches = [(case, start) for case, size in enumerate(sizes) for start in range(0, size, batch)]
    for case, start in progress(batches, "Simulation"):
        size = min(batch, sizes[case] - start)
        up = {name: random.random(size) < p[name] for name in systems[case].elements}
        works = working(inside(systems[case]).shape, up, size)
        failures[case] += np.searchsorted(np.flatnonzero(~works), drawn[case] - start)
    return failures


def _wilson(rate: Array, n: Array) -> tuple[Array, Array]:
    """The probabilities that are within 1.96 of their own deviations from the rate in n samples."""
    centre = rate + _Z**2 / (2 * n)
    spread = _Z * np.sqrt(rate * (1 - rate) / n + (_Z / n) ** 2 / 4)
    scale = 1 + _Z**2 / n
    return (centre - spread) / scale, (centre + spread) / scale


def _margins(weights: Array, rates: Array, drawn: Array) -> tuple[Array, Array]:
    """How far the reliability may lie below the estimate, and how far above it.

    The cases are independent, so their margins add in squares.
    """
    least, most = _wilson(rates, np.maximum(drawn, 1))
    below = np.linalg.norm(weights[:, None] * (most - rates), axis=0)
    above = np.linalg.norm(weights[:, None] * (rates - least), axis=0)
    return below, above


def _variance_saved(
    estimate: float, samples: int, weights: Array, rates: Array, sizes: Array
) -> float:
    """The share of plain simulation's variance that comes from not knowing the case."""
    if not 0 < estimate < 1:
        return 0.0
    plain = estimate * (1 - estimate) / samples
    by_cases = weights**2 @ (rates * (1 - rates) / np.maximum(sizes, 1))
    return float(1 - by_cases / plain)


def _convergence(samples: Array, estimates: Array, lows: Array, highs: Array) -> Chart:
    samples = np.maximum(samples, 1)
    curves = [
        Curve(say("estimate"), samples, estimates),
        Curve(say("95% interval"), samples, highs, lows),
    ]
    # The first intervals are so wide that they would flatten the rest.
    floor = lows[_POINTS // 4 :].min() - 1e-12
    return Chart(
        say("Samples"), say("Reliability"), curves, y_range=(floor, highs.max()), x_log=True
    )
