"""Which element matters most? Seven answers to seven slightly different questions."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import sympy

from relkit.engine import minimal
from relkit.errors import RelkitError, check_choice
from relkit.messages import phrase, say
from relkit.methods import importance_steps as by_hand
from relkit.progress import waiting
from relkit.structure import arithmetic, data
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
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


class _Measure(NamedTuple):
    title: str
    find: Callable[[_Measures], list[Value]]
    explain: Callable[[by_hand.Asked], list[Step]]


_MEASURES = {
    "birnbaum": _Measure(phrase("Birnbaum"), _Measures.birnbaum, by_hand.birnbaum),
    "structural": _Measure(phrase("Structural"), _Measures.structural, by_hand.structural),
    "criticality": _Measure(phrase("Criticality"), _Measures.criticality, by_hand.criticality),
    "improvement": _Measure(phrase("Improvement"), _Measures.improvement, by_hand.improvement),
    "fussell-vesely": _Measure(
        phrase("Fussell–Vesely"), _Measures.fussell_vesely, by_hand.fussell_vesely
    ),
    "raw": _Measure(phrase("RAW"), _Measures.raw, by_hand.raw),
    "rrw": _Measure(phrase("RRW"), _Measures.rrw, by_hand.rrw),
}


class Importance(dict[str, Value]):
    """The values by name. It displays as a table, and `.plot()` draws a bar chart."""

    title: str
    _system: System
    _p: dict[str, Value]
    _measure: str

    @classmethod
    def _of(cls, system: System, p: Any, measure: str) -> "Importance":
        measures = _Measures(system, p)
        values = _MEASURES[measure].find(measures) if measures.p else []
        result = cls(zip(system.elements, values, strict=True))
        result.title = say(_MEASURES[measure].title)
        result._system, result._p, result._measure = system, measures.given, measure
        return result

    @waiting("Working")
    def explain(self, element: str) -> Derivation:
        """How this element's importance is got by hand.

        >>> print(rk.importance(rk.parse("A | B"), 0.9).explain("A").steps[-1].shown[0])
        B_A = R_s(A up) − R_s(A down) = 1 − 0.9 = 0.1
        """
        (name,) = data.chosen([element], self._system.elements)
        asked = by_hand.Asked(self._system, self._p, name, self[name])
        title = say("Importance of {name}: {title}", name=name, title=self.title)
        return Derivation(title, tuple(_MEASURES[self._measure].explain(asked)), self[name])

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
    "fussell-vesely", "raw" or "rrw". The result's `explain(element)` is the working.

    >>> rk.importance(rk.parse("A & (B | C)"), measure="structural")
    {'A': 3/4, 'B': 1/4, 'C': 1/4}
    """
    check_choice("Unknown measure {value!r}.", measure, _MEASURES)
    return Importance._of(system, p, measure)  # noqa: SLF001


@waiting("Importance")
def importance_table(system: System, p: Any = R) -> Table:
    """All seven measures side by side.

    Returns a Table with a row for each element and a column for each measure of `rk.importance`,
    when the elements work with probability `p`.

    >>> len(rk.importance_table(rk.examples.bridge(), 0.9))
    5
    """
    measures = _Measures(system, p)
    columns = [each.find(measures) for each in _MEASURES.values()] if measures.p else []
    header = [say("Element"), *(say(each.title) for each in _MEASURES.values())]
    return Table(header, list(zip(system.elements, *columns, strict=True)), digits=4)
