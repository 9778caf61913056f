"""The widget of the lesson on repair as a process."""

from dataclasses import replace
from functools import cache

import numpy as np

from relkit.errors import limits
from relkit.messages import say
from relkit.processes.repairable import repair_process
from relkit.show.layouts import scene_of
from relkit.show.scene import Label, Scene
from relkit.structure.system import System, as_system
from relkit.widgets.view import Frame, State, View, choice, slider
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import spelt, symbol
from relkit.working.text import number

# The floor of the chart moves only in these steps, so that the curves can be seen to move.
_FLOORS = (0.99, 0.9, 0.5, 0)


def share_crews(system: System) -> View:
    """Change the mean times and the number of crews, and watch the availability settle."""
    n, times = len(as_system(system).elements), np.linspace(0, 16, 65)
    limits.check(
        "exact_states",
        2**n,
        say("It has 2^{n} states", n=n),
        say("Plot rk.repair_process instead."),
    )

    @cache
    def settling(up_time: float, down_time: float, crews: int) -> tuple[np.ndarray, float]:
        process = repair_process(system, 1 / up_time, 1 / down_time, crews)
        chances = process.probabilities(times, frozenset())
        down = np.sum([chances[state] for state in process.down_states], axis=0)
        return 1 - down, float(process.availability())

    def render(up_time: float, down_time: float, crews: int) -> Frame:
        (shared, k), (own, best) = (settling(up_time, down_time, c) for c in (crews, n))
        curves = [
            Curve(say("crews: {crews}", crews=crews), times, shared),
            Curve(say("a crew each"), times, own),
        ]
        floor = next(x for x in _FLOORS if x <= k or x == 0)
        chart = Chart(
            say("Time t since all were up"),
            say("Availability {symbol}(t)", symbol=symbol("availability")),
            curves,
            y_range=(floor, 1),
        )
        line = say(
            "{up} = {up_time}, {down} = {down_time}: {symbol} settles at {k}, or {best} with a "
            "crew each.",
            up=spelt("up_time"),
            down=spelt("down_time"),
            symbol=symbol("availability"),
            up_time=number(up_time),
            down_time=number(down_time),
            k=number(k, 4),
            best=number(best, 4),
        )
        # Larger labels let a slide shrink the chart, and keep the line with it.
        larger = [replace(x, size=10) if isinstance(x, Label) else x for x in scene_of(chart).items]
        return Frame(chart, [line], on_slide=[Scene(larger)])

    return View(
        say("Sharing the crews"),
        render,
        states=[
            State(say("One crew, and quick repairs.")),
            State(say("One crew, and repairs three times as long."), {"down_time": 3}),
            *[State(say("A second crew joins it."), {"down_time": 3, "crews": 2})] * (n > 1),
        ],
        up_time=slider(spelt("up_time"), 9, 2, 30, 1),
        down_time=slider(spelt("down_time"), 1, 0.5, 4, 0.25),
        crews=choice(say("Crews"), range(1, n + 1)),
    )
