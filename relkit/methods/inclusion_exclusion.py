"""Inclusion–exclusion over minimal paths or minimal cuts: the lab's (10) and (11)."""

from functools import cache
from itertools import combinations
from typing import Any

from relkit.errors import check_choice, limits
from relkit.messages import phrase, say, say_count
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import cite, symbol
from relkit.working.table import Table
from relkit.working.terms import Term, complement, gathered, named, product, total
from relkit.working.text import braces, by_name
from relkit.working.typeset import R
from relkit.working.values import tidy

_TOO_MANY = {
    "paths": phrase("Inclusion–exclusion over {count} minimal paths has 2^{count} − 1 terms"),
    "cuts": phrase("Inclusion–exclusion over {count} minimal cuts has 2^{count} − 1 terms"),
}


@waiting("Working")
def inclusion_exclusion(system: System, p: Any = R, by: str = "paths") -> Derivation:
    """The exact reliability as an alternating sum over the "paths" or over the "cuts".

    >>> rk.inclusion_exclusion(rk.examples.bridge()).value
    2*R**5 - 5*R**4 + 2*R**3 + 2*R**2
    """
    check_choice("Unknown value of by {value!r}.", by, _TOO_MANY)
    p = data.probabilities(p, as_system(system).elements)
    sets = inside(system).to_work_on(by)
    limits.check(
        "terms",
        2 ** len(sets) - 1,
        say(_TOO_MANY[by], count=len(sets)),
        say("system.reliability() gives the same result without them."),
    )
    chance = p if by == "paths" else {name: complement(value) for name, value in p.items()}

    @cache
    def together(elements: frozenset[str]) -> tuple[str, Term]:
        return braces(elements), product(chance[name] for name in sorted(elements, key=by_name))

    reason = _reason_by_paths if by == "paths" else _reason_by_cuts
    steps, sums = [], []
    for order in range(1, len(sets) + 1):
        rows = []
        for chosen in combinations(range(len(sets)), order):
            elements = frozenset().union(*(sets[i] for i in chosen))
            rows.append((", ".join(str(i + 1) for i in chosen), *together(elements)))
        sums.append(gathered(probability for _, _, probability in rows))
        steps.append(
            Step(
                reason(order, len(rows)),
                Table(
                    [
                        say("Paths") if by == "paths" else say("Cuts"),
                        say("Elements"),
                        say("Probability"),
                    ],
                    rows,
                ),
                equation(f"Sigma_{order}", sums[-1]),
            )
        )

    signs = [(-1) ** i for i in range(len(sums))]
    outline = total([named(f"Sigma_{i + 1}") for i in range(len(sums))], signs)
    union = total(sums, signs)
    if by == "paths":
        title = say("Inclusion–exclusion over the minimal paths")
        text = say("Add and subtract the sums in turn{source}.", source=cite("lab", 10))
    else:
        title = say("Inclusion–exclusion over the minimal cuts")
        text = say(
            "Add and subtract the sums in turn{source}. That is the chance of failure, so "
            "take it from 1.",
            source=cite("lab", 10),
        )
        outline, union = 1 - outline, 1 - union
    value = data.like(tidy(union.value), p)
    steps.append(Step(text, equation(symbol("reliability"), outline, union, value)))
    return Derivation(title, tuple(steps), value)


def _reason_by_paths(order: int, count: int) -> str:
    if order == 1:
        return say(
            "The system works if some minimal path does, and a path works when all its "
            "elements do{source}. Start by adding their probabilities.",
            source=cite("lab", 11),
        )
    if order == 2:
        return say_count(
            "That counts twice any state in which two paths occur together, so subtract {count:,} "
            "pair. An element in both paths is counted once.",
            "That counts twice any state in which two paths occur together, so subtract {count:,} "
            "pairs. An element in both paths is counted once.",
            count,
        )
    if order % 2:
        return _add_back(
            say("That has taken away too much where {order} paths occur together", order=order),
            count,
        )
    return _subtract(
        say("That has added too much where {order} paths occur together", order=order), count
    )


def _reason_by_cuts(order: int, count: int) -> str:
    if order == 1:
        return say(
            "The system has failed if some minimal cut has, and a cut has failed when all "
            "its elements have, each with probability Q = 1 − R{source}. Start by adding "
            "their probabilities.",
            source=cite("lab", 11),
        )
    if order == 2:
        return say_count(
            "That counts twice any state in which two cuts occur together, so subtract {count:,} "
            "pair. An element in both cuts is counted once.",
            "That counts twice any state in which two cuts occur together, so subtract {count:,} "
            "pairs. An element in both cuts is counted once.",
            count,
        )
    if order % 2:
        return _add_back(
            say("That has taken away too much where {order} cuts occur together", order=order),
            count,
        )
    return _subtract(
        say("That has added too much where {order} cuts occur together", order=order), count
    )


def _add_back(why: str, count: int) -> str:
    return f"{why}: " + say_count("add back {count:,} term.", "add back {count:,} terms.", count)


def _subtract(why: str, count: int) -> str:
    return f"{why}: " + say_count("subtract {count:,} term.", "subtract {count:,} terms.", count)
