"""A lifetime given by its density or by its hazard."""

from contextlib import suppress
from typing import Any

import mpmath
import numpy as np
import sympy

from relkit.ageing import pieces
from relkit.ageing.closed_forms import as_positive
from relkit.ageing.formula_law import in_mpmath
from relkit.ageing.given_laws import Given, Integrated, Tabulated, check_total, no_start, not_given
from relkit.ageing.integrals import primitive, value_at
from relkit.ageing.lifetime import Lifetime
from relkit.ageing.pieces import Stretch
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.progress import waiting
from relkit.structure import data
from relkit.working.text import number
from relkit.working.typeset import plain, t
from relkit.working.values import Value


def from_density(f: Any) -> Lifetime:
    """The life whose density is f, a formula in `rk.t`: R(t) is the area under f from t on.

    A `sympy.Piecewise` density is 0 wherever it says nothing. Symbols count as positive.

    >>> import sympy
    >>> life = rk.from_density(sympy.Piecewise((3 * rk.t**2 / 8, rk.t <= 2), (0, True)))
    >>> life.reliability(1), life.hazard(1), life.mean()
    (7/8, 3/7, 3/2)
    """
    return _life(_read(f, say("The density"), is_density=True))


def from_hazard(h: Any) -> Lifetime:
    """The life whose failure rate is h, a number or a formula in `rk.t`: R(t) = exp(−∫h dt).

    It may be in pieces, as a bathtub curve is. Symbols count as positive.

    >>> rk.from_hazard(2 * rk.t).reliability()
    exp(-t**2)
    """
    return _life(_read(h, say("The failure rate"), is_density=False))


@waiting("Evaluating the lifetime")
def _life(given: Given) -> Lifetime:
    if (gathered := _gathered(given)) is not None:
        return Lifetime(Integrated(given, *gathered))
    if symbols := given.formula.free_symbols - {t}:
        raise RelkitError(
            say(
                "No closed form is known here for the integral of {formula}. Put numbers in "
                "place of {symbols}, and it is found numerically.",
                formula=plain(given.formula),
                symbols=", ".join(sorted(map(plain, symbols))),
            )
        )
    return Lifetime(Tabulated(given))


def _read(formula: Any, what: str, is_density: bool) -> Given:
    if isinstance(formula, int | float | np.number) or hasattr(formula, "denominator"):
        formula = sympy.sympify(data.checked(formula, what, data.AMOUNT), strict=True)
    if not isinstance(formula, sympy.Expr):
        raise RelkitError(
            say(
                "{what} must be a formula in rk.t, such as 2 * rk.t, not {given!r}.",
                what=what,
                given=formula,
            )
        )
    formula = formula.xreplace({s: t for s in formula.free_symbols if s.name == "t"})
    if (found := pieces.stretches(pieces.in_fractions(formula))) is None:
        raise RelkitError(
            say(
                "It is not clear where the pieces of {formula} meet. Write it as a "
                "sympy.Piecewise with conditions such as rk.t < 100, in a known order.",
                formula=plain(formula),
            )
        )
    if is_density:
        found = [x._replace(formula=x.formula.xreplace({sympy.nan: sympy.S.Zero})) for x in found]
    for piece in found:
        _check_sign(piece, what)
    return Given(is_density, found, exact=not formula.has(sympy.Float))


def _check_sign(piece: Stretch, what: str) -> None:
    if piece.formula is sympy.nan:
        return  # which is no fault if the life is over by then
    if piece.formula.free_symbols - {t} or sympy.Tuple(piece.start, piece.end).free_symbols:
        for time in (piece.start, piece.inside, piece.end):
            value = piece.formula.subs(t, time)
            if as_positive(lambda x: x.is_extended_negative, value):
                raise _negative(what, plain(time), plain(value))
        return
    start, end = float(piece.start), float(piece.end)
    times = start + np.geomspace(1e-15, 1e15, 301)
    if end < np.inf:
        near = np.geomspace(1e-9, 0.01, 15)
        times = start + (end - start) * np.unique([*near, *np.linspace(0.01, 0.99, 99), *1 - near])
    times = times[times > start * (1 + 1e-12)]
    values = _values(piece, times, what)
    [dips] = np.nonzero((values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:]))
    for dip in dips[:10]:  # a dip may go below 0 between two of those times
        close = times[dip : dip + 3]
        for _ in range(6):
            close = np.linspace(close[0], close[-1], 11)
            lowest = int(_values(piece, close, what).argmin())
            close = close[max(lowest - 1, 0) : lowest + 2]


def _values(piece: Stretch, times: Any, what: str) -> Any:
    try:
        function = in_mpmath(piece.formula)
        with mpmath.workdps(60):
            values = np.array([function(mpmath.mpf(x)) for x in times], float)
    except ZeroDivisionError:  # a pole, met exactly
        return _values(piece, times * (1 + 1e-10), what)
    except (TypeError, NameError, ValueError, ArithmeticError, NotImplementedError):
        raise RelkitError(
            say(
                "{what}, {formula}, is not real at all times.",
                what=what,
                formula=plain(piece.formula),
            )
        ) from None
    if (below := values < -1e-40).any():
        # The time is written with few digits, and beside a pole those decide the value.
        for time in times[below]:
            time = mpmath.mpf(f"{time:.3g}")
            with mpmath.workdps(60), suppress(ZeroDivisionError, TypeError):
                if piece.start < time < piece.end and (value := float(function(time))) < 0:
                    raise _negative(what, number(float(time)), number(value))
        raise _negative(what, number(times[below][0], 12), number(values[below][0]))
    return values


def _negative(what: str, time: str, value: str) -> RelkitError:
    return RelkitError(
        say(
            "{what} must never be negative, but at t = {time} it is {value}. If the formula holds "
            "only for a while, end it with sympy.Piecewise.",
            what=what,
            time=time,
            value=value,
        )
    )


def _gathered(given: Given) -> tuple[list[Stretch], Value] | None:
    """The integral from 0 to t, in pieces, and its total. None if it has no closed form."""
    gathered: list[Stretch] = []
    total = sympy.S.Zero
    for piece in given.pieces:
        if total is sympy.oo:
            return [*gathered, Stretch(piece.start, sympy.oo, total)], total
        if piece.formula is sympy.nan:
            raise not_given(piece)
        if piece.formula is sympy.oo:
            total = sympy.oo
            gathered.append(piece)
            continue
        if (found := primitive(piece)) is None or (first := value_at(found, piece.start)) is None:
            return None
        if first is sympy.oo:
            raise no_start(piece)
        gathered.append(piece._replace(formula=total - first + found))
        if piece.end is sympy.oo and not given.is_density:
            break
        if (last := value_at(found, piece.end)) is None:
            return None
        total = last if last is sympy.oo else total - first + last
    if given.is_density:
        check_total(total, given.exact)
    return gathered, total
