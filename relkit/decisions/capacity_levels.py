"""The sums behind a capacity table: every level of capacity, and its probability."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, lcm
from typing import Any, NamedTuple

import numpy as np
import sympy

from relkit.errors import limits
from relkit.messages import say
from relkit.working.values import Value, is_symbolic


class Levels(NamedTuple):
    """Capacities in rising order, counted in whole steps so that equal sums merge exactly.

    Exact probabilities are kept as whole numbers or polynomials over one `denominator`, which is
    far quicker than sympy's expressions. `read` turns one back into a value.
    """

    steps: Any
    weights: Any
    scale: int  # steps in one unit of capacity
    read: Callable[[Any, int], Value]
    denominator: int = 1

    def probabilities(self, cumulative: bool = False) -> list[Value]:
        weights = np.cumsum(self.weights, axis=0) if cumulative else self.weights
        return [self.read(weight, self.denominator) for weight in weights]

    def count_below(self, demand: Fraction) -> int:
        need = min(ceil(demand * self.scale), int(self.steps[-1]) + 1)
        return int(np.searchsorted(self.steps, need))

    def short_of(self, demand: Fraction) -> tuple[Value, Value]:
        """The probability of less than this demand, and the mean shortage."""
        need, count = demand * self.scale, self.count_below(demand)
        steps, weights = self.steps[:count], self.weights[:count]
        if weights.dtype != object:
            gaps = float(demand) - (steps / self.scale).astype(float)
            loss = np.minimum(weights.sum(axis=0), 1)  # rounding may carry it past 1
            return self.read(loss, 1), self.read(np.tensordot(gaps, weights, 1), 1)
        gaps = need.numerator - steps.astype(object) * need.denominator
        below = self.denominator * self.scale * need.denominator
        return self.read(weights.sum(), self.denominator), self.read((weights * gaps).sum(), below)

    @property
    def effort(self) -> int:
        """The work of one pass, in the cells of `rk.limits`."""
        return self.weights.size * (50 if self.weights.dtype == object else 1)


def built_up(sizes: Sequence[Fraction], p: Sequence[Value], kept: int) -> list[Levels]:
    """The tables of no unit, one unit and so on up to `kept` units, and last that of them all."""
    scale = lcm(*(size.denominator for size in sizes))
    start, chances, read = _arithmetic(p)
    kind = np.int64 if max(sum(sizes), 1) * scale < 2**62 else object
    tables = [now := Levels(np.zeros(1, kind), start, scale, read)]
    work, terms, has_symbols = 0, 0, start.dtype == object and not isinstance(start[0], int)
    too_long = say("The table has too many levels of capacity")
    coarser = say("Round the capacities to a coarser step, so that more of their sums are equal.")
    # Each unit that may be up or down adds a level at least.
    adding = sum(
        bool(x) and len(_cases(1, *c[:2])) > 1 for x, c in zip(sizes, chances, strict=True)
    )
    limits.check(
        "cells", 3 * adding**2, say("There are too many units"), say("Group them into fewer.")
    )
    for i, (size, (up, down, below)) in enumerate(zip(sizes, chances, strict=True)):
        # No later table is shorter, so the work that is left is known to be at least this.
        work += (each := now.effort + 5 * len(now.steps))
        limits.check("cells", work + each * (len(sizes) - i - 1), too_long, coarser)
        now = _with_unit(now, int(size * scale), up, down, below)
        limits.check("rows", len(now.steps), too_long, coarser)
        if has_symbols:
            terms += sum(map(len, now.weights))
            instead = say("Give numbers in place of some of the symbols.")
            limits.check("terms", terms, say("The table's formulas have too many terms"), instead)
        if i < kept or i == len(sizes) - 1:
            tables.append(now)
    return tables


def _with_unit(old: Levels, size: int, up: Any, down: Any, below: int) -> Levels:
    """Each level stays if the unit is down, and rises by its size if it is up."""
    cases = _cases(size, up, down)
    steps = np.concatenate([old.steps + rise for rise, _ in cases])
    weights = np.concatenate([old.weights * _factor(chance) for _, chance in cases])
    order = np.argsort(steps, kind="stable")
    steps, weights = steps[order], weights[order]
    firsts = np.flatnonzero(np.r_[True, steps[1:] != steps[:-1]])
    merged = np.add.reduceat(weights, firsts)
    return old._replace(steps=steps[firsts], weights=merged, denominator=old.denominator * below)


def _cases(size: int, up: Any, down: Any) -> list[tuple[int, Any]]:
    """What the unit may add, and with what probability."""
    both = [(0, down), (size, up)]
    return [case for case in both if np.any(case[1] != 0)] or both


def _factor(chance: Any) -> Any:
    return chance if isinstance(chance, float | np.ndarray) else np.array([chance], object)


def _arithmetic(p: Sequence[Value]) -> tuple[Any, list[tuple], Callable[[Any, int], Value]]:
    """The weight of certainty, each unit's up, down and denominator, and how to read a weight."""
    chances: list[tuple]
    if not isinstance(p[0], sympy.Basic):
        chances = [(x, 1 - x, 1) for x in p]
        return np.ones((1, *np.shape(p[0]))), chances, lambda x, _: x if x.ndim else float(x)
    if all(x.is_Rational for x in p):
        return np.array([1], object), [(x.p, x.q - x.p, x.q) for x in p], sympy.Rational
    # p and 1 − p are separate variables, so that a term reads as in a book: 2p(1 − p).
    sides = dict.fromkeys(side for x in p if not x.is_Number for side in (x, 1 - x))
    domain = sympy.RR if is_symbolic(*p) and any(x.is_Float for x in p) else sympy.QQ
    ring, *variables = sympy.ring([sympy.Dummy() for _ in sides], domain)
    known = dict(zip(sides, variables, strict=True))
    chances = [(*(known[s] if s in known else ring(s) for s in (x, 1 - x)), 1) for x in p]
    return _factor(ring.one), chances, lambda x, below: ring(x).as_expr(*sides) / below
