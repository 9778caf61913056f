"""The widgets of the lessons on ageing."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from relkit.ageing.laws import weibull
from relkit.ageing.states import chart_of, of_system
from relkit.ageing.systems import SystemLaw, lifetime
from relkit.ageing.weibull_law import exponential_law
from relkit.messages import say, say_as
from relkit.show.layouts import scene_of
from relkit.show.scene import stacked
from relkit.structure.system import System, as_system
from relkit.widgets.view import Frame, State, View, choice, slider, steps
from relkit.working.pictures import Chart, Curve
from relkit.working.text import number


def wear_out(system: System) -> View:
    """Change the elements' Weibull shape, and compare an element's life with the system's."""
    times = np.linspace(0.02, 2.5, 125)

    def render(shape: float) -> Frame:
        element = weibull(shape, 1.0)
        lives = {say("one element"): element, say("the system"): lifetime(system, element)}
        survival = [Curve(name, times, life.reliability(times)) for name, life in lives.items()]
        rates = [Curve(name, times, life.hazard(times)) for name, life in lives.items()]
        charts = [
            Chart(say("Time t"), say("Reliability"), survival, y_range=(0, 1)),
            Chart(say("Time t"), say("Failure rate"), rates, y_range=(0, 6)),
        ]
        line = say("The elements are not ageing.")
        if shape < 0.99:
            line = say("The elements are running in.")
        elif shape > 1.01:
            line = say("The elements are wearing out.")
        return Frame(stacked(map(scene_of, charts)), [line], on_slide=charts[1:])

    states = [
        State(say("Weibull elements of shape {shape}.", shape=s), {"shape": s}) for s in (0.5, 1, 3)
    ]
    return View(
        say("Ageing"),
        render,
        states=states,
        shape=slider(say_as("Weibull", "Shape"), 1, 0.4, 4, 0.1),
    )


def risk_level(system: System) -> View:
    """Set the rates of three-state elements, the critical state and δ, and watch τ."""
    names, times = as_system(system).elements, np.linspace(0, 30, 121)

    def render(first: float, extra: float, critical: int, level: float) -> Frame:
        laws = [exponential_law(first), exponential_law(first + extra)]
        states = of_system(SystemLaw(system, dict.fromkeys(names, law)) for law in laws)
        tau = states.risk_time(level, critical)
        chart = chart_of(states, times)
        risk = Curve(say("risk"), times, states.risk(times, critical))
        marks = [(tau, level, "")] if tau <= times[-1] else []
        line = say(
            "Rates {first} and {second}: the risk reaches δ = {level} at τ = {tau}.",
            first=number(first),
            second=number(first + extra),
            level=number(level),
            tau=number(tau, 4),
        )
        return Frame(replace(chart, curves=[*chart.curves, risk], marks=marks), [line])

    return View(
        say("Risk and the moment τ"),
        render,
        states=[
            State(say("The critical state is r = 1.")),
            State(say("A stricter critical state, r = 2, brings τ forward."), {"critical": 2}),
            State(say("Permitting more risk at r = 2 puts τ back."), {"critical": 2, "level": 0.3}),
        ],
        first=slider("λ(1)", 0.04, 0.01, 0.2, 0.01),
        extra=slider("λ(2) − λ(1)", 0.04, 0, 0.2, 0.01),
        critical=choice(say("Critical state r"), [1, 2]),
        level=slider("δ", 0.1, 0.01, 0.5, 0.01),
    )


def approach_limit(build: Callable[[int], Any]) -> View:
    """Raise n on a logarithmic slider, and watch `build(n)` close on its limit.

    `build` makes a system of `rk.large` from n: `lambda n: rk.large.parallel(n,
    rk.exponential(1))`.
    """
    sizes = [2, 3, 5, 10, 30, 100, 300, 1000, 3000, *(10**power for power in range(4, 10))]
    # Deriving a limit is symbolic work, so every position of the slider is prepared now.
    lives = {n: build(n) for n in sizes}
    limits = {n: life.limit("outer") for n, life in lives.items()}
    grid = np.linspace(-6, 6, 241)
    values = limits[sizes[-1]].function(grid)
    moving = grid[(values > 0.002) & (values < 0.998)]
    xs = np.linspace(moving[0] - 0.5, moving[-1] + 0.5, 161)
    frames = {}
    for n, limit in limits.items():
        a, b = float(limit.a), float(limit.b)
        exact = Curve(say_as("curve", "exact"), xs, lives[n].reliability(b + a * xs))
        curves = [exact, Curve(say_as("curve", "limit"), xs, limit.function(xs))]
        line = say(
            "a = {a}, b = {b}, largest error {error}.",
            a=number(a, 4),
            b=number(b, 4),
            error=number(limit.error(), 2),
        )
        frames[n] = Frame(
            Chart("x = (t − b)/a", say("Reliability"), curves, y_range=(0, 1)), [line]
        )
    states = [
        State(say("The system and its limit at n = {n:,}.", n=n), {"n": n}) for n in (2, 10, 1000)
    ]
    return View(
        say("Approaching the limit"), lambda n: frames[n], states=states, n=steps("n", sizes)
    )
