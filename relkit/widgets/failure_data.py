"""The widget of the lesson on failure data."""

from dataclasses import replace

import numpy as np

from relkit.decisions.fit_empirical import Counts, reliability_chart
from relkit.decisions.fit_laws import estimate
from relkit.decisions.life_data import gathered
from relkit.messages import say, say_as
from relkit.widgets.view import Frame, State, View, slider, steps
from relkit.working.pictures import Curve
from relkit.working.text import number

_SHAPE, _SCALE = 2, 1000
_UNITS = [10, 20, 50, 100, 300, 1000]


def life_test() -> View:
    """Test more units, or stop the test sooner, and watch the fit and its interval."""
    # numpy keeps this generator's stream the same in every version.
    lives = _SCALE * np.random.RandomState(3).weibull(_SHAPE, _UNITS[-1])
    times = np.linspace(0, 2000, 81)

    def curve(label: str, shape: float, scale: float) -> Curve:
        return Curve(label, times, np.exp(-((times / scale) ** shape)))

    def render(units: int, stop: int) -> Frame:
        tested = lives[:units]
        failures = tested[tested <= stop]
        running = np.full(units - len(failures), float(stop))
        data = gathered(failures, running)
        found = estimate("weibull", data, 0.95)
        chart = reliability_chart(Counts(data), found.life)
        truth = curve(say("true law"), _SHAPE, _SCALE)
        curves = [chart.curves[0], curve(say_as("law", "fitted"), **found.parameters), truth]
        if len(running):
            careless = estimate("weibull", gathered(failures), 0.95)
            curves.append(curve(say("failures only"), **careless.parameters))
        low, high = (number(end, 3) for end in found.intervals["shape"])
        line = say(
            "{failed:,} of {units:,} failed. The shape's 95% interval is {low} to {high}; its true "
            "value is {shape}.",
            failed=len(failures),
            units=units,
            low=low,
            high=high,
            shape=_SHAPE,
        )
        return Frame(replace(chart, x_label=say("Hours"), curves=curves), [line])

    return View(
        say("A life test, with generated data"),
        render,
        states=[
            State(say("Ten units leave the shape in doubt."), {"units": 10, "stop": 2000}),
            State(
                say("Ten times the units cut the interval to a third."),
                {"units": 100, "stop": 2000},
            ),
            State(say("Stopped early, the failures alone mislead."), {"units": 100, "stop": 700}),
        ],
        units=steps(say("Units"), _UNITS),
        stop=slider(say("Stop at hour"), 1000, 600, 2000, 100),
    )
