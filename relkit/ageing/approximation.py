"""Limit reliability functions (4.40), by extreme-value theory.

A parallel system lives as long as its longest-lived part, and a series system as its shortest. If
P is one part's chance of lying beyond t = b + a·x, and the constants make n·P tend to V(x), then
the chance that none does is (1 − P)^n, which tends to exp(−V(x)).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from relkit.ageing import numerics, tails
from relkit.ageing.copies import Copies
from relkit.ageing.law import as_time
from relkit.ageing.norming import Norming, norming, x
from relkit.ageing.tails import NoLimit
from relkit.ageing.together import norming_together
from relkit.engine.diagram import Array
from relkit.messages import phrase, say, say_as
from relkit.progress import waiting
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import cite, letter, subscripted
from relkit.working.terms import named, term
from relkit.working.typeset import plain, t
from relkit.working.values import Value, is_symbolic

_CONCLUSIONS = {
    0: phrase("So the limit reliability function is this."),
    1: phrase("So the limit reliability function is this for x > 0, and 1 before."),
    -1: phrase("So the limit reliability function is this for x < 0, and 0 after."),
}


@dataclass(frozen=True, eq=False)
class Approximation:
    """The system's R(t) is about `shape` at x = (t − b)/a."""

    system: Copies
    a: Value
    b: Value
    shape: Value
    formula: Value  # the same, written in t
    steps: list[Step]

    def function(self, point: Any) -> Value:
        point = as_time(point)
        if isinstance(point, sympy.Basic) or self.shape.free_symbols - {x}:
            return self.shape.subs(x, point)
        with np.errstate(all="ignore"):
            values = self._in_floats(np.asarray(point, float))
        return values if np.ndim(values) else float(values)

    def reliability(self, time: Any) -> Value:
        time, a, b = as_time(time), self.a, self.b
        if isinstance(time, np.ndarray):
            self.system.need_numbers(say("An array of times"))
        if not is_symbolic(time, a, b) and not isinstance(time, sympy.Basic):
            a, b = float(a), float(b)
        return self.function((time - b) / a)

    @cached_property
    @waiting("Finding the error")
    def error(self) -> float:
        """The largest gap from the exact R(t), by closing in on the worst of many times."""
        self.system.need_numbers(say("The error"))
        around = float(self.b) + float(self.a) * np.linspace(-12, 12, 97)
        times = np.unique([0, *self.times_at(np.linspace(-16, 16, 65)), *around[around > 0]])
        for _ in range(4):
            gaps = np.abs(self.system.reliability(times) - self.reliability(times))
            worst = gaps.argmax()
            times = np.linspace(times[max(worst - 1, 0)], times[min(worst + 1, len(times) - 1)], 41)
        return float(gaps.max())

    def times_at(self, log_odds: Array) -> Array:
        return np.minimum(numerics.times_at(self.system.logs, log_odds), numerics.LAST)

    @cached_property
    def _in_floats(self) -> Callable[[Array], Array]:
        return sympy.lambdify(x, self.shape, "numpy")


def approximate(system: Copies, grow: str) -> Approximation:
    """Let the number of parts grow ("outer"), or the size of each ("inner"), or "both"."""
    if grow == "inner":
        found, inside, steps = _longer_blocks(system)
    else:
        found = norming_together(system) if grow == "both" else norming(system)
        none_beyond = sympy.exp(-found.v)
        inside = 1 - none_beyond if system.is_parallel else none_beyond
        steps = found.steps
        if grow == "outer" and found.v.free_symbols & system.n.free_symbols:
            steps.insert(
                0, Step(say("Only the number of blocks grows here: their size is held fixed."))
            )

    shape = found.everywhere(inside)
    a, b = (v if system.exact or is_symbolic(v) else float(v) for v in (found.a, found.b))
    standard = (t - found.b) / found.a
    limit = subscripted("reliability", say_as("subscript", "limit"))
    steps += [
        Step(say(_CONCLUSIONS[found.side]), equation(named(limit, of=x), inside)),
        Step(
            say(
                "Going back from x to t gives the approximation{source}.",
                source=cite("Kołowrocki", "4.40"),
            ),
            equation(
                named(letter("reliability"), of=t),
                named(limit, of=(term(t) - named("b_n")) / named("a_n")),
                relation="≈",
            ),
            equation(x.name, standard if system.parameters else standard.evalf()),
        ),
    ]
    return Approximation(system, a, b, shape, shape.subs(x, standard), steps)


def _longer_blocks(system: Copies) -> tuple[Norming, Value, list[Step]]:
    blocks: list[Any] = list(system.laws)
    upper = not system.is_parallel
    ends: list[Any] = [block.tail(upper) for block in blocks]
    # In parallel the last block to fail decides, and in series the first: the lightest tail.
    ruling = tails.extreme(ends, upper, min)
    found, first = norming(blocks[ruling[0]]), ends[ruling[0]]
    if len(ruling) > 1 and any(ends[i].c is None for i in ruling):
        raise NoLimit(
            say("several kinds of block decide together, in proportions that are not known")
        )
    factors = []
    for i in ruling:
        weight = 1 if i == ruling[0] else sympy.cancel(ends[i].c / first.c)
        factors.append((1 - sympy.exp(-weight * found.v)) ** system.types[i][0])
    text = say("Keep the {n} blocks, and let each grow ever longer.", n=plain(system.n))
    if len(ruling) < len(blocks):
        kinds = ", ".join(str(i + 1) for i in ruling)
        text += " " + (
            say("Only type {kinds} decides: the others fail far later.", kinds=kinds)
            if upper
            else say("Only type {kinds} decides: the others fail far sooner.", kinds=kinds)
        )
    joining = Step(
        say("The blocks are in series, and so are their limits.")
        if upper
        else say("The blocks are in parallel, and so are their limits.")
    )
    product = sympy.Mul(*factors)
    return found, product if upper else 1 - product, [Step(text), *found.steps, joining]
