"""The widget of the lesson on common causes."""

from dataclasses import replace

import numpy as np

from relkit.messages import say, say_as
from relkit.methods.common_cause import common_cause
from relkit.show.layouts import scene_of
from relkit.show.scene import Label, Scene
from relkit.structure.blocks import parallel
from relkit.widgets.view import Frame, State, View, slider
from relkit.working.pictures import Chart, Curve
from relkit.working.text import number


def add_redundancy() -> View:
    """Raise β, and watch further elements in parallel cease to pay."""
    sizes = np.arange(1, 7)
    groups = [parallel(*"ABCDEF"[:n]) for n in sizes[1:]]

    def render(beta: float, q: float) -> Frame:
        risks = np.array([q, *(common_cause(g, q, g.elements, beta).value for g in groups)])
        curves = [
            Curve(f"β = {number(beta)}", sizes, -np.log10(risks), dots=True),
            Curve(say_as("failures", "independent"), sizes, -sizes * np.log10(q)),
        ]
        top = max(8, curves[1].y[-1])  # a curve cut off at the top would seem to level off
        chart = Chart(
            say("Elements in parallel"), say("Nines of reliability"), curves, y_range=(0, top)
        )
        second, third = (number(gain, 3) for gain in risks[:2] / risks[1:3])
        line = say(
            "q = {q}: a second element divides the risk by {second}, a third by {third}.",
            q=number(q),
            second=second,
            third=third,
        )
        # Larger labels let a slide shrink the chart, and keep the line with it.
        larger = [replace(x, size=10) if isinstance(x, Label) else x for x in scene_of(chart).items]
        return Frame(chart, [line], on_slide=[Scene(larger)])

    return View(
        say("Adding redundancy"),
        render,
        states=[
            State(say("With no common cause, every element pays alike."), {"beta": 0}),
            State(say("One failure in a hundred is common."), {"beta": 0.01}),
            State(say("One failure in ten is common."), {"beta": 0.1}),
        ],
        beta=slider("β", 0.01, 0, 0.3, 0.005),
        q=slider("q", 0.05, 0.01, 0.2, 0.01),
    )
