"""How a probability vanishes at an end of a lifetime, which is all that a limit depends on.

The probability P is R at the upper end and F at the lower. It is written in a variable s that
grows towards that end: t itself if the end is infinite, and 1/|t − end| if not.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cmp_to_key, lru_cache

import sympy

from relkit.ageing.closed_forms import as_positive
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.working.typeset import plain, t
from relkit.working.values import Value, is_symbolic

ZERO = sympy.S.Zero


class NoLimit(RelkitError):
    """The reason is a sentence of its own, to follow a colon, without its full stop."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            say(
                "No limit can be found: {reason}. The exact R(t) is still available.", reason=reason
            )
        )


@dataclass(frozen=True)
class Tail:
    """P ~ c·s^power·exp(−rate·s^shape), where rate 0 makes it a plain power.

    Shape 0 with a rate stands for exp(−rate·ln²s), the lognormal's tail, and an infinite shape for
    what is faster than any of these. `c` is None where P has a further, slower factor.
    """

    end: Value
    c: Value | None
    power: Value = ZERO
    rate: Value = ZERO
    shape: Value = ZERO

    @property
    def is_power(self) -> bool:
        return bool(self.rate.is_zero)

    def formula(self, upper: bool) -> Value:
        s = t if self.end is sympy.oo else 1 / (self.end - t if upper else t - self.end)
        decay = self.rate * (s**self.shape if self.shape else sympy.log(s) ** 2)
        return (self.c or 1) * (1 / s) ** -self.power * sympy.exp(-decay)


def sign(a: Value, b: Value) -> int:
    """The sign of a − b."""
    gap = ZERO if a == b else as_positive(sympy.factor, a - b)
    if gap.is_number and gap.is_finite and abs(gap) <= 1e-12 * abs(a) and gap.has(sympy.Float):
        return 0
    if as_positive(lambda x: x.is_zero, gap):
        return 0
    if as_positive(lambda x: x.is_extended_positive, gap):
        return 1
    if as_positive(lambda x: x.is_extended_negative, gap):
        return -1
    raise NoLimit(say("it depends on whether {a} or {b} is the greater", a=plain(a), b=plain(b)))


def heavier(a: Tail, b: Tail, upper: bool) -> int:
    """Positive if a outweighs b towards the end, and 0 if they stay in proportion."""
    return (
        sign(a.end, b.end) * (1 if upper else -1)
        or a.is_power - b.is_power
        or sign(b.shape, a.shape)
        or sign(b.rate, a.rate)
        or sign(a.power, b.power)
    )


def extreme(tails: Sequence[Tail], upper: bool, pick: Callable = max) -> list[int]:
    """The places of the heaviest tails, or with `min` of the lightest."""
    best = pick(tails, key=cmp_to_key(lambda a, b: heavier(a, b, upper)))
    return [i for i, tail in enumerate(tails) if not heavier(tail, best, upper)]


def summed(parts: Sequence[tuple[Value, Tail]], upper: bool) -> Tail:
    """The tail of Σ count·P: the heaviest add up, and the rest do not matter."""
    ruling = [parts[i] for i in extreme([tail for _, tail in parts], upper)]
    known = all(tail.c is not None for _, tail in ruling)
    return replace(ruling[0][1], c=sum(n * tail.c for n, tail in ruling) if known else None)


def multiplied(parts: Sequence[tuple[Value, Tail, Callable[[Value], Value]]], upper: bool) -> Tail:
    """The tail of Π P^count. A factor that ends later is by then a constant, P(end)."""
    inward = cmp_to_key(lambda a, b: sign(a, b) * (1 if upper else -1))
    end = min((tail.end for _, tail, _ in parts), key=inward)
    own = [(n, tail) for n, tail, _ in parts if not sign(tail.end, end)]
    fast = [(n, tail) for n, tail in own if not tail.is_power]
    shape = max((tail.shape for _, tail in fast), key=cmp_to_key(sign), default=ZERO)
    ruling = [(n, tail) for n, tail in fast if not sign(tail.shape, shape)]
    c = None
    if len(ruling) == len(fast) and all(tail.c is not None for _, tail in own):
        later = (_raised(at(end), n) for n, tail, at in parts if sign(tail.end, end))
        c = sympy.Mul(*(_raised(tail.c, n) for n, tail in own), *later)
    power = sympy.Add(*(n * tail.power for n, tail in own))
    return Tail(end, c, power, sympy.Add(*(n * tail.rate for n, tail in ruling)), shape)


def _raised(base: Value, n: Value) -> Value:
    """In decimals for a great n, where the exact power could have a billion digits."""
    base = sympy.S.One * base
    return (base.evalf(30) if not is_symbolic(n) and n > 60 and base != 1 else base) ** n


@lru_cache(64, typed=True)  # one law is often tried at several sizes, and limits are slow
def derived(probability: Value, end: Value, upper: bool) -> Tail:
    """A formula's tail, by sympy's limits: first how fast ln P falls, then what is left over."""
    s = sympy.Dummy("s", positive=True)
    near = s if end is sympy.oo else end - 1 / s if upper else end + 1 / s

    def at_end(expression: Value) -> Value:
        try:
            value = as_positive(lambda e: sympy.limit(e, s, sympy.oo), expression)
        except (NotImplementedError, ValueError, TypeError, RecursionError, sympy.PoleError):
            value = sympy.nan
        if value.has(sympy.nan, sympy.Limit, sympy.AccumBounds):
            raise NoLimit(
                say(
                    "sympy cannot work out the tail of {probability}",
                    probability=plain(probability),
                )
            )
        return value

    def finite(value: Value) -> bool:
        return not value.has(sympy.oo, -sympy.oo, sympy.zoo)

    def normal_tail(z: Value) -> Value:  # sympy's own limits stumble over erfc
        if finite(way := at_end(z)):
            return sympy.erfc(z)
        return sympy.exp(-(z**2)) / (z * sympy.sqrt(sympy.pi)) + (2 if way < 0 else 0)

    p = sympy.expand_log(probability.rewrite(sympy.erf, sympy.erfc).subs(t, near))
    p = p.replace(sympy.erfc, normal_tail)
    if p.has(sympy.sin, sympy.cos, sympy.floor, sympy.ceiling) and end is sympy.oo:
        raise NoLimit(
            say("{probability} does not settle into a smooth tail", probability=plain(probability))
        )
    if at_end(p) != 0:
        raise NoLimit(
            say("{probability} does not fall smoothly to 0", probability=plain(probability))
        )
    fall, rate, shape, decay = -sympy.log(p), ZERO, ZERO, ZERO
    if not finite(at_end(fall / sympy.log(s))):
        shape = at_end(sympy.log(fall) / sympy.log(s))
        scale = s**shape if shape else sympy.log(s) ** 2
        rate = at_end(fall / scale) if finite(shape) else ZERO
        if rate == 0 or not finite(rate):
            return Tail(end, None, ZERO, sympy.S.One, shape)
        decay = rate * scale
    power = at_end((decay - fall) / sympy.log(s))
    if not finite(power):
        return Tail(end, None, ZERO, rate, shape)
    if power == 0 == rate:
        raise NoLimit(
            say("{probability} falls more slowly than any power", probability=plain(probability))
        )
    if not p.free_symbols - {s}:  # sympy's limits are sometimes wrong, so try one far out
        far = [x.subs(s, 10**100).evalf(15, maxn=5000) for x in (p, decay - power * sympy.log(s))]
        if not (far[0].is_positive and abs(sympy.log(far[0]) / far[1] + 1) < 0.5):
            raise NoLimit(
                say(
                    "sympy cannot work out the tail of {probability}",
                    probability=plain(probability),
                )
            )
    c = at_end(p * sympy.exp(decay) / s**power) if shape or not rate else ZERO
    return Tail(end, c if finite(c) and c != 0 else None, power, rate, shape)
