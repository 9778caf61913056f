"""What a file holds: a system, and perhaps its elements' data."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from relkit.errors import RelkitError, some
from relkit.messages import say
from relkit.structure.system import System, inside
from relkit.working.text import by_name
from relkit.working.typeset import t
from relkit.working.values import Value

if TYPE_CHECKING:
    from relkit.ageing.lifetime import Lifetime

Data = Mapping[str, Mapping[str, Decimal]]  # by quantity, then by element


class Model:
    """`p`, `q`, `failure_rate`, `up_time` and `down_time` are the file's data by name, or None.

    `notes` says what was skipped or assumed in reading it.
    """

    def __init__(self, system: System, data: Data, notes: Sequence[str] = ()) -> None:
        for quantity, values in data.items():
            if missing := sorted(inside(system).names - set(values), key=by_name):
                raise RelkitError(
                    say(
                        "No {quantity} is given for {names}.",
                        quantity=say(quantity),
                        names=some(missing),
                    )
                )
        if ("up time" in data) != ("down time" in data):
            raise RelkitError(say("Up times and down times go together: give both."))
        self.system, self.notes = system, tuple(notes)
        self.quantities = tuple(data)  # those that the file gives itself
        data = {kind: {name: data[kind][name] for name in system.elements} for kind in data}
        p, q = _probabilities(data)
        self.p, self.q = _floats(p), _floats(q)
        self.failure_rate = _floats(data.get("failure rate"))
        self.up_time = _floats(data.get("up time"))
        self.down_time = _floats(data.get("down time"))

    def reliability(self, t: Any = t) -> Value:
        """With the file's data. For failure rates, that is R(t)."""
        return self.system.reliability(self.p) if self._fixed(t) else self.lifetime().reliability(t)

    def unreliability(self, t: Any = t) -> Value:
        fixed = self._fixed(t)
        return self.system.unreliability(self.q) if fixed else self.lifetime().unreliability(t)

    @property
    def depends_on_time(self) -> bool:
        return self.failure_rate is not None

    def q_at(self, t: Any) -> dict[str, Value]:
        """The elements' unreliabilities at a time, by name."""
        return {name: law.unreliability(t) for name, law in self.laws.items()}

    @property
    def laws(self) -> dict[str, "Lifetime"]:
        """Exponential laws with the file's failure rates."""
        from relkit.ageing.laws import exponential

        if self.failure_rate is None and self.depends_on_time:
            raise RelkitError(
                say("Not every event has a constant failure rate. Use model.unreliability(t).")
            )
        if self.failure_rate is None:
            raise RelkitError(say("The file gives no failure rates, so nothing depends on time."))
        by_rate = {rate: exponential(rate) for rate in self.failure_rate.values()}
        return {name: by_rate[rate] for name, rate in self.failure_rate.items()}

    def lifetime(self) -> "Lifetime":
        from relkit.ageing.systems import lifetime

        return lifetime(self.system, self.laws)

    def _fixed(self, time: Any) -> bool:
        if self.p is None and self.failure_rate is None:
            hint = say("Give them yourself: model.system.reliability(0.9).")
            raise RelkitError(
                " ".join([say("The file has no data for its elements."), *self.notes, hint])
            )
        return self.p is not None and time is t

    def __repr__(self) -> str:
        return "\n".join([f"<Model {self.system}>", *self.notes])


def _floats(values: Mapping[str, Decimal] | None) -> dict[str, float] | None:
    return None if values is None else {name: float(value) for name, value in values.items()}


def _probabilities(data: Data) -> tuple[Mapping[str, Decimal] | None, Mapping[str, Decimal] | None]:
    p, q = data.get("reliability"), data.get("unreliability")
    if p is not None and q is not None:
        if wrong := [name for name in p if abs(p[name] + q[name] - 1) > 1e-9]:
            raise RelkitError(
                say(
                    "The reliability and unreliability of {names} do not sum to 1.",
                    names=some(wrong),
                )
            )
    elif p is not None:
        q = {name: 1 - value for name, value in p.items()}
    elif q is not None:
        p = {name: 1 - value for name, value in q.items()}
    elif "up time" in data:
        up, down = data["up time"], data["down time"]
        p = {name: up[name] / (up[name] + down[name]) for name in up}
        q = {name: down[name] / (up[name] + down[name]) for name in up}
    return p, q
