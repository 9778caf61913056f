"""How one element's importance is got by hand. Each function gives the steps for a measure."""

from contextlib import suppress
from typing import NamedTuple

import sympy

from relkit.engine import minimal
from relkit.errors import TooLarge
from relkit.messages import say
from relkit.methods.one_formula import worked
from relkit.methods.pivots import condition
from relkit.structure import arithmetic, data
from relkit.structure.blocks import from_cuts
from relkit.structure.system import System, inside
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import subscripted, symbol
from relkit.working.terms import Term, complement, named, term
from relkit.working.text import braces
from relkit.working.values import Value, if_simpler, tidy

_MOST_CUTS = 30  # that are named in a sentence


class Asked(NamedTuple):
    """An element, and the `value` of its measure that the steps lead to."""

    system: System
    p: dict[str, Value]
    name: str
    value: Value

    @property
    def q(self) -> dict[str, Value]:
        return {name: 1 - value for name, value in self.p.items()}

    @property
    def written_q(self) -> dict[str, Term]:
        return {name: complement(value) for name, value in self.p.items()}

    @property
    def own_q(self) -> Term:
        return named(subscripted("unreliability", self.name), self.q[self.name])

    def result(self, text: str, letters: str, *sides: Term) -> Step:
        return Step(text, equation(f"{letters}_{self.name}", *sides, *if_simpler(self.value)))


def birnbaum(it: Asked) -> list[Step]:
    steps, up, down = _both_ways(it, failing=False)
    text = say(
        "The difference is the probability that {name} is critical: the system works with it, and "
        "fails without it.",
        name=it.name,
    )
    return [*steps, it.result(text, "B", up - down, term(up.value) - down.value)]


def structural(it: Asked) -> list[Step]:
    steps, up, down = _both_ways(it._replace(p=dict.fromkeys(it.p, sympy.S.Half)), failing=False)
    share, states = term(up.value) - down.value, 2 ** (len(it.p) - 1)
    text = say(
        "The difference is the share of the other elements' states in which {name} is critical.",
        name=it.name,
    )
    if states < 10**9:
        count = int(share.value * states)
        text += " " + say("That is {count:,} of {states:,}.", count=count, states=states)
    first = Step(say("Take every reliability as 1/2, so that all states are equally likely."))
    return [first, *steps, it.result(text, "S", up - down, share, term(share.value))]


def improvement(it: Asked) -> list[Step]:
    steps, slope = _slope(it, *_both_ways(it, failing=False))
    text = say(
        "Making {name} perfect gains the cases in which it is critical and has failed.",
        name=it.name,
    )
    return [*steps, it.result(text, "IP", slope * it.own_q, term(slope.value) * it.own_q.value)]


def criticality(it: Asked) -> list[Step]:
    steps, up, down, risk = _risks(it)
    steps, slope = _slope(it, steps, down, up)
    text = say(
        "Repairing {name} brings the system back if it is critical and has failed. Take that as a "
        "share of the risk.",
        name=it.name,
    )
    numbers = term(slope.value) * it.own_q.value / risk.value
    return [*steps, it.result(text, "CI", slope * it.own_q / risk, numbers)]


def fussell_vesely(it: Asked) -> list[Step]:
    risk = named(symbol("unreliability"), it.system.unreliability(it.q))
    text = say("Find the risk: the probability that the system is down.")
    first = worked(text, risk, it.system, it.written_q, risk.value, failing=True)
    unions = minimal.unions(inside(it.system).cuts, len(it.p))
    union = dict(zip(it.p, unions, strict=True))[it.name]
    chance = named("P", arithmetic.probability(union, list(it.q.values()), list(it.p.values())))
    last = it.result(
        say("Take that as a share of the risk."),
        "FV",
        chance / risk,
        term(chance.value) / risk.value,
    )
    return [first, *_own_cuts(it, chance), last]


def raw(it: Asked) -> list[Step]:
    steps, _, down, risk = _risks(it)
    text = say("While {name} is down, the risk is so many times higher.", name=it.name)
    return [*steps, it.result(text, "RAW", down / risk, term(down.value) / risk.value)]


def rrw(it: Asked) -> list[Step]:
    steps, up, _, risk = _risks(it)
    text = say("With {name} perfect, the risk would be so many times lower.", name=it.name)
    return [*steps, it.result(text, "RRW", risk / up, term(risk.value) / up.value)]


def _both_ways(it: Asked, *, failing: bool) -> tuple[list[Step], Term, Term]:
    """The system's reliability, or its unreliability, with the element up and with it down."""
    steps, found = [], []
    given, shown = (it.q, it.written_q) if failing else (it.p, it.p)
    for up, left, text in (
        (True, it.system.given(up=it.name), say("Take {name} as up.", name=it.name)),
        (False, it.system.given(down=it.name), say("Take {name} as down.", name=it.name)),
    ):
        fixed = given | {it.name: data.like(int(up != failing), given)}
        value = it.system.unreliability(fixed) if failing else it.system.reliability(fixed)
        quantity = symbol("unreliability" if failing else "reliability")
        found.append(named(quantity, value, of=condition({it.name: up})))
        steps.append(worked(text, found[-1], left, shown, value, failing=failing))
    return steps, found[0], found[1]


def _slope(it: Asked, steps: list[Step], more: Term, less: Term) -> tuple[list[Step], Term]:
    numbers = term(more.value) - less.value
    slope = named(f"B_{it.name}", tidy(numbers.value))
    text = say(
        "The Birnbaum importance is the difference that {name} makes: the probability that it is "
        "critical.",
        name=it.name,
    )
    formula = equation(slope, more - less, numbers, *if_simpler(slope.value))
    return [*steps, Step(text, formula)], slope


def _risks(it: Asked) -> tuple[list[Step], Term, Term, Term]:
    """The unreliability with the element up, with it down, and as it is."""
    steps, up, down = _both_ways(it, failing=True)
    risk = named(symbol("unreliability"), it.system.unreliability(it.q))
    rule = (1 - it.own_q) * up + it.own_q * down
    numbers = term(it.p[it.name]) * up.value + term(it.own_q.value) * down.value
    text = say("Weigh the two cases, for the risk as it is.")
    return (
        [*steps, Step(text, equation(risk, rule, numbers, *if_simpler(risk.value)))],
        up,
        down,
        risk,
    )


def _own_cuts(it: Asked, chance: Term) -> list[Step]:
    """The probability that some minimal cut with the element in it has failed."""
    cuts = None
    with suppress(TooLarge):
        cuts = [cut for cut in inside(it.system).to_work_on("cuts") if it.name in cut]
    if cuts is None or len(cuts) > _MOST_CUTS:
        text = say(
            "The minimal cuts with {name} are too many to list. The decision diagram gives the "
            "probability that at least one has failed.",
            name=it.name,
        )
        return [Step(text, equation(chance, chance.value))]
    if not cuts:
        return [Step(say("{name} is in no minimal cut.", name=it.name), equation(chance, 0))]
    text = say(
        "The minimal cuts with {name}: {cuts}. Find the probability that at least one has failed. "
        "Adding up several would count their overlap twice.",
        name=it.name,
        cuts=", ".join(map(braces, cuts)),
    )
    return [worked(text, chance, from_cuts(cuts), it.written_q, chance.value, failing=True)]
