"""Series and parallel systems of any size, of one type or of several: (4.20)–(4.39)."""

from fractions import Fraction
from typing import Any

import sympy

from relkit.ageing.copies import Copies
from relkit.ageing.laws import as_law
from relkit.ageing.lifetime import Lifetime
from relkit.ageing.states import MultiState, of_system, orderly
from relkit.errors import RelkitError, whole
from relkit.messages import phrase, say
from relkit.structure import data
from relkit.working.text import number
from relkit.working.values import Value, is_symbolic

__all__ = ["parallel", "series"]


def series(n: Any, law: Any) -> Any:
    """n independent parts in series: a Lifetime, or a MultiState if the parts are.

    `law` is one law, a list of (fraction, law) pairs, or a list of the n parts' own laws.

    `n` may be a symbol, and a law a MultiState or another large system, so that they nest.

    >>> rk.large.series(10**9, rk.exponential(2)).mean()
    1/2000000000
    """
    return _build(False, n, law)


def parallel(n: Any, law: Any) -> Any:
    """n independent parts in parallel. The arguments are those of `series`.

    Returns a Lifetime, or a MultiState if the parts are. Here the mean is 1 + 1/2 + 1/3:

    >>> rk.large.parallel(3, rk.exponential(1)).mean()
    11/6
    """
    return _build(True, n, law)


def _build(is_parallel: bool, n: Any, law: Any) -> Any:
    n = n if is_symbolic(n) else sympy.Integer(whole("n", n, 1))
    fractions, laws = _types(n, law)
    if not any(isinstance(each, MultiState) for each in laws):
        return Lifetime(Copies(is_parallel, n, fractions, [as_law(each) for each in laws]))
    given = {i: each if isinstance(each, MultiState) else [each] for i, each in enumerate(laws, 1)}
    by_state = orderly(given, phrase("The element of type {name}"))
    return of_system(Copies(is_parallel, n, fractions, [*state.values()]) for state in by_state)


def _types(n: Value, law: Any) -> tuple[list[Value], list[Any]]:
    if not isinstance(law, list | tuple):
        return [sympy.S.One], [law]
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in law):
        if len(law) != n:
            raise RelkitError(
                say("Give a law for each of the {n} parts, or (fraction, law) pairs.", n=n)
            )
        return [1 / n] * len(law), list(law)
    fractions = [_fraction(share) for share, _ in law]
    if not is_symbolic(total := sympy.Add(*fractions)) and abs(total - 1) > 1e-9:
        raise RelkitError(
            say("The fractions must sum to 1, but they sum to {total}.", total=number(float(total)))
        )
    return fractions, [each for _, each in law]


def _fraction(share: Any) -> Value:
    """As an exact fraction, so that 0.3 of 10 is 3."""
    share = data.checked(share, say("A fraction"), data.POSITIVE)
    if isinstance(share, sympy.Basic):
        return share
    value = data.numeric({0: share}, say("A fraction"))[0]
    simple = Fraction(value).limit_denominator(10**6)
    return sympy.Rational(simple if abs(simple - value) < 1e-15 * value else Fraction(repr(value)))
