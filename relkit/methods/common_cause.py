"""The beta-factor model: a share of a group's failures strikes all its members at once."""

from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import sympy

from relkit.errors import RelkitError
from relkit.messages import say, say_as
from relkit.methods.one_formula import worked
from relkit.progress import waiting
from relkit.structure import data, shapes
from relkit.structure.shapes import Shape
from relkit.structure.system import Names, System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import subscripted, symbol
from relkit.working.table import Table
from relkit.working.terms import Term, named, term
from relkit.working.text import braces, by_name, number
from relkit.working.values import Value, if_number, is_symbolic


@dataclass(frozen=True, repr=False, eq=False)
class CommonCause(Derivation):
    system: System
    q: dict[str, Value]


@waiting("Working")
def common_cause(
    system: System, q: Any, group: Names, beta: Any, name: str | None = None
) -> CommonCause:
    """The unreliability when the group's members fail alone with (1 − β)q, and together with βq.

    The result's `system` has the common cause as one more element, called `name` or else CCF,
    CCF2, …, and its `q` are the data for that system. Pass both on to add another group.
    Where the members' q differ, β is a share of the smallest, and each keeps the rest of its own.

    If groups overlap, the later β is a share of what the
    earlier left, and their order matters.

    >>> result = rk.common_cause(rk.parse("A | B"), 0.1, group=["A", "B"], beta=0.2)
    >>> round(result.value, 6), result.system
    (0.026272, <System (A & CCF) | (B & CCF)>)
    """
    q = data.probabilities(q, as_system(system).elements, "q")
    members = sorted(data.chosen(group, system.elements), key=by_name)
    if len(members) < 2:
        raise RelkitError(say('A common cause needs a group of two or more, such as ["P1", "P2"].'))
    q, share = data.together(q, {"beta": data.checked(beta, "beta", data.PROBABILITY)})
    name = _new_name(system, name)

    split, together, alone = _split({member: q[member] for member in members}, share["beta"])
    apart = q | alone
    struck = _unreliability(system, q | dict.fromkeys(members, data.like(1, q)))
    spared = _unreliability(system, apart)
    whole = term(together) * struck + (1 - term(together)) * spared
    value = data.like(whole.value, q)

    chance = named("q_c")
    q_0, q_1 = subscripted("unreliability", "0"), subscripted("unreliability", "1")
    rule = chance * named(q_1) + (1 - chance) * named(q_0)
    steps = (
        *split,
        worked(
            say(
                "Call the common cause {name}. If it occurs, all of {members} are down, and the "
                "system fails with this probability.",
                name=name,
                members=braces(members),
            ),
            q_1,
            system.given(down=members),
            q,
            struck,
            failing=True,
        ),
        worked(
            say("If it does not, the members fail independently, each for its own reasons alone."),
            q_0,
            system,
            apart,
            spared,
            failing=True,
        ),
        Step(
            say("Weigh the two cases."),
            equation(symbol("unreliability"), rule, whole, *if_number(value)),
        ),
        *([] if is_symbolic(value) else [_compared(value, system.unreliability(q))]),
    )
    extended = _with_cause(system, members, name)
    return CommonCause(say("A common cause"), steps, value, extended, apart | {name: together})


def _split(q: dict[str, Value], beta: Value) -> tuple[list[Step], Value, dict[str, Value]]:
    """The working, the probability of the common cause, and those of failing alone."""
    values = list(q.values())
    alone: dict[str, Term]
    if all(np.array_equal(value, values[0]) for value in values):
        together = term(beta) * values[0]
        own = (1 - term(beta)) * values[0]
        alone = dict.fromkeys(q, own)
        step = Step(
            say("A share β of each member's failures is common to the group. The rest is its own."),
            equation("q_c", named("beta") * named("q"), together, *if_number(together.value)),
            equation(say("q_own"), (1 - named("beta")) * named("q"), own, *if_number(own.value)),
        )
    else:
        least = sympy.Min(*values) if isinstance(beta, sympy.Basic) else np.min(values, axis=0)
        together = term(beta) * data.like(least, q)
        alone = {member: term(value) - together.value for member, value in q.items()}
        step = Step(
            say(
                "The members differ. What fails them all cannot be likelier than the failure of "
                "the best, so β is taken as a share of the smallest q. The rest of each q is its "
                "own."
            ),
            equation("q_c", together, *if_number(together.value)),
            Table(
                [say("Member"), say("In all"), say("Alone")], [(m, q[m], alone[m].value) for m in q]
            ),
        )
    return [step], together.value, {member: each.value for member, each in alone.items()}


def _unreliability(system: System, q: dict[str, Value]) -> Value:
    """The system's, with a formula such as (1 − β)q left whole, not multiplied out."""
    if not is_symbolic(*q.values()):
        return system.unreliability(q)
    stand_in = {value: sympy.Dummy() if value.args else value for value in q.values()}
    result = system.unreliability({name: stand_in[value] for name, value in q.items()})
    return result.xreplace({dummy: value for value, dummy in stand_in.items()})


def _compared(value: Value, independent: Value) -> Step:
    text = say("Compare it with the result for a group that fails independently.")
    if np.ndim(value) == 0 and independent > 0:
        factor = number(float(value / independent), 3)
        text = say(
            "That is {factor} times the result for a group that fails independently.", factor=factor
        )
    name = subscripted("unreliability", say_as("subscript", "independent"))
    return Step(text, equation(name, independent))


def _new_name(system: System, wanted: str | None) -> str:
    gates = map(shapes.gate_name, shapes.walk(inside(system).shape))
    taken = {*system.elements, *gates}
    if wanted is None:
        return next(name for i in count(1) if (name := f"CCF{i if i > 1 else ''}") not in taken)
    if (name := data.name_of(wanted)) in taken:
        raise RelkitError(
            say("The system already has {name!r}. Give the common cause another name.", name=name)
        )
    return name


def _with_cause(system: System, members: list[str], cause: str) -> System:
    """Each member in series with the cause. No gate is merged, so all keep their names."""
    new: dict[Shape, Shape] = {member: shapes.vote(2, [member, cause]) for member in members}
    shape = shapes.fold(
        inside(system).shape, lambda part, parts: new.get(part) or shapes.rebuilt(part, parts)
    )
    return System(shape, [*system.elements, cause])
