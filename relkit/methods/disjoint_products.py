"""Orthogonalisation: the minimal paths rewritten as events that exclude each other."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from relkit.errors import limits
from relkit.messages import say, say_as
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import symbol
from relkit.working.table import Table
from relkit.working.terms import complement, gathered, product
from relkit.working.text import braces, by_name, listing
from relkit.working.typeset import R
from relkit.working.values import if_simpler, tidy


class Product(NamedTuple):
    """The event that these elements work and those have failed."""

    up: frozenset[str]
    down: frozenset[str]


@dataclass(frozen=True, repr=False, eq=False)
class DisjointProducts(Derivation):
    terms: tuple[Product, ...]


@waiting("Working")
def disjoint_products(system: System, p: Any = R) -> DisjointProducts:
    """The exact reliability as a sum with no subtraction: each path, less the ones before it.

    >>> [(sorted(up), sorted(down)) for up, down in rk.disjoint_products(rk.parse("A | B")).terms]
    [(['A'], []), (['B'], ['A'])]
    """
    p = data.probabilities(p, as_system(system).elements)
    paths = inside(system).to_work_on("paths")
    terms: list[Product] = []
    steps, chances = [], []
    header = [say_as("elements", "Working"), say_as("elements", "Failed"), say("Probability")]
    for i, path in enumerate(paths):
        products = [Product(path, frozenset())]
        for earlier in paths[:i]:
            products = [piece for each in products for piece in _without(each, earlier)]
        limits.check(
            "terms",
            (len(terms) + len(products)) * max(1, len(paths) / 200),
            say("There are too many disjoint products"),
            say("system.reliability() gives the same result without them."),
        )
        rows = []
        for up, down in products:
            factors = [p[name] for name in sorted(up, key=by_name)]
            factors += [complement(p[name]) for name in sorted(down, key=by_name)]
            chances.append(product(factors))
            rows.append((listing(up), listing(down), chances[-1]))
        if i == 0:
            text = say("The path {path} works.", path=braces(path))
        else:
            text = say(
                "The path {path} works, and every path before it is broken.", path=braces(path)
            )
        steps.append(Step(text, Table(header, rows)))
        terms += products
    whole = gathered(chances)
    value = data.like(tidy(whole.value), p)
    ending = say("Any two of these disagree about some element, so their probabilities simply add.")
    steps.append(Step(ending, equation(symbol("reliability"), whole, *if_simpler(value))))
    return DisjointProducts(say("The sum of disjoint products"), tuple(steps), value, tuple(terms))


def _without(event: Product, path: frozenset[str]) -> list[Product]:
    """The part of an event in which the path is broken, split by its first failed element."""
    if not event.down.isdisjoint(path):
        return [event]
    free = sorted(path - event.up, key=by_name)
    return [Product(event.up.union(free[:i]), event.down | {name}) for i, name in enumerate(free)]
