"""The signature: which failure, in order of time, is the one that stops the system."""

from fractions import Fraction
from itertools import accumulate, pairwise
from math import comb

import sympy

from relkit.engine import passes
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.methods.block_formulas import binomial
from relkit.progress import waiting
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.table import Table
from relkit.working.terms import named, term


class Signature(tuple[Fraction, ...]):
    """A tuple of fractions, one for each failure in order of time."""

    def explain(self) -> Derivation:
        """The signature, from the number of sets of failures that the system survives.

        >>> rk.signature(rk.examples.bridge()).explain().steps[0].shown[0]["Survived"]
        [1, 5, 8, 2, 0, 0]
        """
        n = len(self)
        left = [1 - sympy.Rational(gone) for gone in accumulate(self, initial=Fraction(0))]
        counts = [[k, comb(n, k), int(x * comb(n, k)), x] for k, x in enumerate(left)]
        drops = [term(before) - after for before, after in pairwise(left)]
        steps = (
            Step(
                say(
                    "After k failures, every set of k elements is equally likely to be the failed "
                    "one. Count the sets that the system survives: those with no minimal cut in "
                    "them."
                ),
                Table(["k", binomial(n, "k"), say("Survived"), say("Share survived")], counts),
            ),
            Step(
                say("Failure k stops the system if it survives k − 1 failures, but not k."),
                Table(
                    ["k", say("Fall in the share"), named("s_k")],
                    [[k, drop, drop.value] for k, drop in enumerate(drops, 1)],
                ),
            ),
        )
        return Derivation(say("The signature"), steps, self)


@waiting("Working")
def signature(system: System) -> Signature:
    """For equal elements, the probability that it is the first, the second … the last failure.

    It is a tuple of fractions, whose `explain()` is the working.

    >>> [str(share) for share in rk.signature(rk.examples.bridge())]
    ['0', '1/5', '3/5', '1/5', '0']
    """
    n = len(as_system(system).elements)
    coefficients = passes.polynomial(inside(system).diagram)
    if coefficients[0] or not any(coefficients):
        raise RelkitError(say("This system never changes its state, so no failure stops it."))

    def works_with(up: int) -> Fraction:
        """R^j stands for j named elements working, whose chance is C(up, j)/C(n, j)."""
        terms = (
            Fraction(coefficient * comb(up, j), comb(n, j))
            for j, coefficient in enumerate(coefficients)
            if coefficient
        )
        return sum(terms, Fraction(0))

    survives = [works_with(n - failures) for failures in range(n + 1)]
    return Signature(before - after for before, after in pairwise(survives))
