"""The widget of the lesson on standby."""

import numpy as np

from relkit.ageing.laws import exponential
from relkit.ageing.standby import load_sharing, standby
from relkit.messages import say
from relkit.widgets.view import Frame, State, View, slider
from relkit.working.pictures import Chart, Curve
from relkit.working.text import number

_RATE = 0.001


def keep_spares() -> View:
    """Set the spares, how fast they fail while idle, and the switch; compare with parallel."""
    unit, times = exponential(_RATE), np.linspace(0, 6000, 121)

    def render(spares: int, idle: float, switch: float) -> Frame:
        waiting = standby(*[unit] * (spares + 1), switch=switch, idle_rate=idle * _RATE)
        running = load_sharing([_RATE] * (spares + 1))
        lives = {say("standby"): waiting, say("all in parallel"): running, say("one unit"): unit}
        curves = [Curve(name, times, life.reliability(times)) for name, life in lives.items()]
        line = say(
            "The mean life is {standby} hours in standby, and {parallel} in parallel.",
            standby=number(waiting.mean(), 4),
            parallel=number(running.mean(), 4),
        )
        return Frame(Chart(say("Time t"), say("Reliability"), curves, y_range=(0, 1)), [line])

    return View(
        say("Cold, warm and hot spares"),
        render,
        states=[
            State(say("A cold spare with a perfect switch beats a parallel pair.")),
            State(say("A hot spare is the same as a parallel pair."), {"idle": 1}),
            State(say("With a poor switch, standby is worse at first."), {"switch": 0.6}),
        ],
        spares=slider(say("Waiting spares"), 1, 1, 4, 1),
        idle=slider(say("Idle rate / λ"), 0, 0, 1, 0.05),
        switch=slider(say("Switch works"), 1, 0, 1, 0.05),
    )
