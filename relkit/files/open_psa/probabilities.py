"""The probabilities of an Open-PSA model's events, which may depend on the mission time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from relkit.errors import RelkitError
from relkit.files.model import Data, Model
from relkit.files.open_psa.expressions import Expressions
from relkit.files.open_psa.groups import Group
from relkit.messages import say
from relkit.structure.system import System
from relkit.working.typeset import t
from relkit.working.values import Value


@dataclass
class Probabilities:
    """Those of the events: written as plain numbers, as expressions, or by groups."""

    expressions: Expressions
    plain: dict[str, Decimal] = field(default_factory=dict)
    formulas: dict[str, Element] = field(default_factory=dict)
    groups: dict[Element, Group] = field(default_factory=dict)

    def at(self, time: Any = np.nan) -> dict[str, Any]:
        values = self.expressions.values(time)
        q = {name: float(value) for name, value in self.plain.items()}
        for name, formula in self.formulas.items():
            q[name] = self.expressions.probability(formula, values, name)
        for group in self.groups.values():
            q |= group.probabilities(values)
        return {name: x if np.ndim(x) else float(x) for name, x in q.items()}

    def data(self) -> Data:
        """What holds for all time: fixed probabilities, or a failure rate for each event."""
        if not self.expressions.timed:
            q = {name: Decimal(repr(value)) for name, value in self.at().items()}
            return {"unreliability": q | self.plain}
        values = self.expressions.values()
        rates = {name: self.expressions.rate(x, values) for name, x in self.formulas.items()}
        if self.plain or self.groups or None in rates.values():
            return {}
        return {"failure rate": {name: Decimal(repr(rate)) for name, rate in rates.items()}}


class MissionModel(Model):
    """A fault tree with data. It has an answer at any time, even if that is always the same."""

    def __init__(
        self,
        system: System,
        data: Data,
        notes: Sequence[str],
        probabilities: Probabilities,
        exact: Mapping[str, str],
    ) -> None:
        super().__init__(system, data, notes)
        self._probabilities, self._exact = probabilities, exact

    def reliability(self, t: Any = t) -> Value:
        if self._is_plain(t):
            return super().reliability(t)
        return self.system.reliability({name: 1 - q for name, q in self.q_at(t).items()})

    def unreliability(self, t: Any = t) -> Value:
        if self._is_plain(t):
            return super().unreliability(t)
        return self.system.unreliability(self.q_at(t))

    @property
    def depends_on_time(self) -> bool:
        return self.q is None

    def q_at(self, t: Any) -> dict[str, Value]:
        try:
            time = np.asarray(t, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise RelkitError(
                say("Give the mission time as a number, such as model.unreliability(8760).")
            ) from None
        if not np.all(np.isfinite(time) & (time >= 0)):
            raise RelkitError(say("The mission time must be finite, and at least 0."))
        q = {self._exact.get(name, name): x for name, x in self._probabilities.at(time).items()}
        zero = np.zeros(time.shape) if time.ndim else 0.0
        return {name: q[name] + zero for name in self.system.elements}

    def _is_plain(self, time: Any) -> bool:
        return self.failure_rate is not None or (self.q is not None and time is t)
