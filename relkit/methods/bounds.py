"""The two approximations that treat cuts, or paths, as independent: the lab's (12)–(14)."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from relkit.messages import say, say_as
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.blocks import from_cuts, from_paths
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Chart, Curve, Drawing
from relkit.working.symbols import cite, subscripted, symbol
from relkit.working.terms import Term, named, product, term
from relkit.working.text import by_name
from relkit.working.typeset import R
from relkit.working.values import Value, if_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Bounds(Derivation):
    lower: Value
    upper: Value
    _system: System = field(kw_only=True)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The lab's figure 4: both bounds and the exact value, for equal elements."""
        return chart(self._system).plot(ax)


@waiting("Working")
def bounds(system: System, p: Any = R) -> Bounds:
    """A lower bound from the minimal cuts and an upper bound from the minimal paths.

    >>> rk.bounds(rk.examples.bridge()).upper
    -(1 - R**2)**2*(1 - R**3)**2 + 1
    """
    p = data.probabilities(p, as_system(system).elements)
    paths, cuts = inside(system).to_work_on("paths"), inside(system).to_work_on("cuts")

    def members(names: frozenset[str]) -> list[Term]:
        return [term(p[name]) for name in sorted(names, key=by_name)]

    by_cuts = product(1 - product(1 - each for each in members(cut)) for cut in cuts)
    by_paths = 1 - product(1 - product(members(path)) for path in paths)
    lower, upper = data.like(by_cuts.value, p), data.like(by_paths.value, p)

    r_lower = named(subscripted("reliability", say_as("subscript", "lower")))
    r_upper = named(subscripted("reliability", say_as("subscript", "upper")))
    steps = (
        Step(
            say(
                "Put the minimal cuts in series and pretend that they share no "
                "element{source}. Cuts that do share one tend to hold together, so this can "
                "only be too low.",
                source=cite("lab", 12),
            ),
            Drawing(from_cuts(cuts)),
            equation(r_lower, by_cuts, *if_number(lower)),
        ),
        Step(
            say(
                "Put the minimal paths in parallel and pretend the same{source}. Paths that "
                "share an element tend to fail together, so this can only be too high.",
                source=cite("lab", 12),
            ),
            Drawing(from_paths(paths)),
            equation(r_upper, by_paths, *if_number(upper)),
        ),
        Step(
            say("The exact reliability lies between the two{source}.", source=cite("lab", 14)),
            equation(r_lower, named(symbol("reliability")), r_upper, relation="≤"),
        ),
    )
    return Bounds(
        say("Bounds from cuts and paths"), steps, (lower, upper), lower, upper, _system=system
    )


def chart(system: System) -> Chart:
    p = np.linspace(0, 1, 101)
    lower, upper = bounds(system, p).value
    curves = [
        Curve(say_as("curve", "exact"), p, system.reliability(p)),
        Curve(say("upper bound (paths)"), p, upper),
        Curve(say("lower bound (cuts)"), p, lower),
    ]
    return Chart(
        say("Reliability R of an element"), say("Reliability of the system"), curves, y_range=(0, 1)
    )
