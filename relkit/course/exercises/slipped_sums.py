"""Inclusion–exclusion as a sum of terms, and how each slip in the algebra changes that sum.

A product of elements is one integer, with a hexadecimal digit for each element's power. So `|` is
the union of two sets, and `+` multiplies them as if they shared nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import or_

import numpy as np

from relkit.engine.diagram import Array

Product = int
Terms = dict[Product, int]  # each product, and its coefficient
_BITS = 4  # enough for a power of 15, and no list is as long as that


def factor(place: int) -> Product:
    """The element at this place, alone."""
    return 1 << _BITS * place


def values(products: Sequence[Product], chances: Array) -> Array:
    """Each product's value. `chances` has a row for each element."""
    found = np.ones((len(products), *chances.shape[1:]))
    for place, chance in enumerate(chances):
        powers = [each >> _BITS * place & 0xF for each in products]
        found *= np.array([chance**power for power in range(max(powers, default=0) + 1)])[powers]
    return found


def union(sets: Iterable[Product]) -> Terms:
    """A set at a time: P(U ∪ S) = P(U) + P(S) − P(U ∩ S)."""
    terms: Terms = defaultdict(int)
    for each in sets:
        for product, times in list(terms.items()):
            terms[product | each] -= times
        terms[each] += 1
    return scaled(1, terms)


def scaled(by: int, terms: Terms) -> Terms:
    return {product: by * times for product, times in terms.items() if times}


def minus(first: Terms, second: Terms) -> Terms:
    change = dict(first)
    for product, times in second.items():
        change[product] = change.get(product, 0) - times
    return scaled(1, change)


def parts(sets: Sequence[Product]) -> list[Terms]:
    """What may be dropped as one: a term, those of one order or from it on, those of one power."""
    found: dict[object, Terms] = defaultdict(lambda: defaultdict(int))
    for group, product, sign in _written_out(sets, len(sets)):
        found["term", product, sign][product] = sign
        found["alike", product][product] += sign
        found["power", product.bit_count()][product] += sign
        found["order", len(group)][product] += sign
        for order in range(2, len(group) + 1):
            found["from", order][product] += sign
    return list(found.values())


def shared_twice(sets: Sequence[Product], elements: Sequence[Product]) -> list[Terms]:
    """How the terms change when a shared element is multiplied in twice."""
    changes: dict[object, Terms] = defaultdict(lambda: defaultdict(int))
    # Longer terms are many, and too small to tell apart.
    for group, product, sign in _written_out(sets, 3):
        repeats = sum(group) - product
        doubled = {"all": product + repeats}
        doubled |= {str(x): product + x for x in elements if repeats & x * 0xF}
        for which, wrong in doubled.items():
            for where in (group, len(group)):  # in this term alone, or in all of its order
                changes[which, where][wrong] += sign
                changes[which, where][product] -= sign
    right = union(sets)
    throughout = [minus(_taken_apart(sets, each, len(elements)), right) for each in elements]
    return [*(scaled(1, change) for change in changes.values()), *throughout]


def _taken_apart(sets: Sequence[Product], element: Product, count: int) -> Terms:
    """The sum if each set took the element for one of its own, at a place after all `count`."""
    copies = [x - element + factor(count + i) if x & element else x for i, x in enumerate(sets)]
    terms: Terms = defaultdict(int)
    for product, times in union(copies).items():
        own, others = divmod(product, factor(count))
        terms[others + element * own.bit_count()] += times
    return terms


def _written_out(sets: Sequence[Product], most: int) -> Iterator[tuple[tuple, Product, int]]:
    """The terms over up to `most` sets: those sets, their union, and its sign."""
    for order in range(1, most + 1):
        for group in combinations(sets, order):
            yield group, reduce(or_, group), (-1) ** (order + 1)
