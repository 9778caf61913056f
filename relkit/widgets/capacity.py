"""The widget of the lesson on capacity."""

from fractions import Fraction

from relkit.decisions.capacity import capacity_table, staircase
from relkit.messages import say
from relkit.widgets.view import Frame, State, View, slider
from relkit.working.text import number

_INSTALLED = 200


def meet_demand() -> View:
    """Share 200 MW among equal units, and watch the loss of load and the mean shortage."""

    def render(units: int, p: float, demand: int) -> Frame:
        size = Fraction(_INSTALLED, units)
        table = capacity_table([size] * units, p, demand)
        lines = [
            say(
                "{units} × {size} MW, for a demand of {demand} MW.",
                units=units,
                size=number(float(size), 4),
                demand=demand,
            ),
            say(
                "LOLP = {loss}, and the mean shortage is {shortage} MW.",
                loss=number(table.loss_of_load, 3),
                shortage=number(table.shortage, 3),
            ),
        ]
        return Frame(staircase(table.value, [(demand, table.loss_of_load)]), lines)

    return View(
        say("Meeting a demand"),
        render,
        states=[
            State(say("Two large units: one failure loses the load."), {"units": 2}),
            State(say("Ten small units: the reserve covers two failures."), {"units": 10}),
            State(say("With no reserve, every failure counts."), {"units": 10, "demand": 200}),
        ],
        units=slider(say("Number of units"), 2, 1, 20, 1),
        p=slider(say("Availability"), 0.9, 0.5, 1, 0.01),
        demand=slider(say("Demand"), 150, 0, _INSTALLED, 5),
    )
