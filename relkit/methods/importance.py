"""Which element matters most? Seven answers to seven slightly different questions."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from relkit.engine import minimal
from relkit.errors import RelkitError, check_choice
from relkit.messages import phrase, say
from relkit.progress import waiting
from relkit.structure import arithmetic, data
from relkit.structure.system import System, as_system, inside
from relkit.working.pictures import Bars
from relkit.working.table import Table
from relkit.working.typeset import R
from relkit.working.values import Value, factored, ratio, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Measures:
    def __init__(self, system: System, p: Any) -> None:
        self.system = as_system(system)
        self.given = data.probabilities(p, system.elements)
        self.p = list(self.given.values())
        self.q = [1 - value for value in self.p]

    @cached_property
    def slopes(self) -> list[Value]:
        return arithmetic.slopes(inside(self.system).diagram, self.p)

    @cached_property
    def risk(self) -> Value:
        risk = arithmetic.probability(inside(self.system).diagram.dual, self.q, self.p)
        if np.ndim(risk) == 0 and risk == 0:
            raise RelkitError(
                say("With these data the system never fails, so it has no risk to share.")
            )
        return risk

    def birnbaum(self) -> list[Value]:
        """The probability that the element is critical: ∂R_s/∂R_i."""
        return self.slopes

    def structural(self) -> list[Value]:
        """The share of the other elements' states in which it is critical."""
        half = sympy.S.Half if isinstance(self.p[0], sympy.Basic) else 0.5
        slopes = arithmetic.slopes(inside(self.system).diagram, [half] * len(self.p))
        return [data.like(slope, self.given) for slope in slopes]

    def improvement(self) -> list[Value]:
        """What the system's reliability would gain if the element were perfect."""
        return [tidy(slope * q) for slope, q in zip(self.slopes, self.q, strict=True)]

    def criticality(self) -> list[Value]:
        """Given that the system is down, the probability that this repair would bring it back."""
        return [factored(ratio(gain, self.risk)) for gain in self.improvement()]

    def fussell_vesely(self) -> list[Value]:
        """Given that the system is down, the chance that a minimal cut holding it has failed."""
        unions = minimal.unions(inside(self.system).cuts, len(self.p))
        return [
            factored(ratio(arithmetic.probability(u, self.q, self.p), self.risk)) for u in unions
        ]

    def raw(self) -> list[Value]:
        """Risk achievement worth: by what factor the element's failure raises the risk."""
        pairs = zip(self.slopes, self.p, strict=True)
        return [factored(1 + ratio(slope * p, self.risk)) for slope, p in pairs]

    def rrw(self) -> list[Value]:
        """Risk reduction worth: by what factor a perfect element would lower it."""
        # Worked out afresh, since risk − improvement would leave rounding where it should leave 0.
        failure = inside(self.system).diagram.dual
        n = len(self.q)
        if isinstance(self.q[0], float):
            # One pass serves all elements: in column i, element i is the perfect one.
            columns = np.array(self.q)[:, None] * (1 - np.eye(n))
            rests = arithmetic.probability(failure, list(columns))
        else:
            perfect = ([q * int(j != i) for j, q in enumerate(self.q)] for i in range(n))
            rests = [arithmetic.probability(failure, q) for q in perfect]
        return [factored(ratio(self.risk, rest)) for rest in rests]


_MEASURES: dict[str, tuple[str, Callable[[_Measures], list[Value]]]] = {
    "birnbaum": (phrase("Birnbaum"), _Measures.birnbaum),
    "structural": (phrase("Structural"), _Measures.structural),
    "criticality": (phrase("Criticality"), _Measures.criticality),
    "improvement": (phrase("Improvement"), _Measures.improvement),
    "fussell-vesely": (phrase("Fussell–Vesely"), _Measures.fussell_vesely),
    "raw": (phrase("RAW"), _Measures.raw),
    "rrw": (phrase("RRW"), _Measures.rrw),
}


class Importance(dict[str, Value]):
    """The values by name. It displays as a table, and `.plot()` draws a bar chart."""

    title: str

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        return bars(self).plot(ax)

    def _repr_markdown_(self) -> str:
        return Table([say("Element"), self.title], list(self.items()))._repr_markdown_()


def bars(result: Importance) -> Bars:
    """The most important first. Rounding keeps equal elements in the order of their names."""
    values = data.numeric(result, say("A chart"))
    ranked = sorted(values, key=lambda name: -round(values[name], 12))
    return Bars(
        say("Importance: {title}", title=result.title), {name: values[name] for name in ranked}
    )


@waiting("Importance")
def importance(system: System, p: Any = R, measure: str = "birnbaum") -> Importance:
    """Each element's importance: "birnbaum", "structural", "criticality", "improvement",
    "fussell-vesely", "raw" or "rrw".

    >>> rk.importance(rk.parse("A & (B | C)"), measure="structural")
    {'A': 3/4, 'B': 1/4, 'C': 1/4}
    """
    check_choice("Unknown measure {value!r}.", measure, _MEASURES)
    title, find = _MEASURES[measure]
    measures = _Measures(system, p)
    result = Importance(zip(system.elements, find(measures) if measures.p else (), strict=True))
    result.title = say(title)
    return result


@waiting("Importance")
def importance_table(system: System, p: Any = R) -> Table:
    """All seven measures side by side.

    Returns a Table with a row for each element and a column for each measure of `rk.importance`,
    when the elements work with probability `p`.

    >>> len(rk.importance_table(rk.examples.bridge(), 0.9))
    5
    """
    measures = _Measures(system, p)
    columns = [find(measures) for _, find in _MEASURES.values()] if measures.p else []
    header = [say("Element"), *(say(title) for title, _ in _MEASURES.values())]
    return Table(header, list(zip(system.elements, *columns, strict=True)), digits=4)
