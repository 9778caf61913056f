"""The lifetime of one element: exponential, Weibull, a sympy formula or a scipy distribution."""

from typing import Any

import sympy

from relkit.ageing.formula_law import FormulaLaw
from relkit.ageing.law import Law
from relkit.ageing.lifetime import Lifetime, law_of
from relkit.ageing.scipy_law import ScipyLaw
from relkit.ageing.weibull_law import exponential_law, weibull_law
from relkit.errors import RelkitError
from relkit.messages import say


def exponential(rate: Any) -> Lifetime:
    """A life that does not age: R = exp(−rate·t).

    >>> rk.exponential(2).mean()
    1/2
    """
    return Lifetime(exponential_law(rate))


def weibull(shape: Any, scale: Any) -> Lifetime:
    """R = exp(−(t/scale)^shape): wearing out if the shape is above 1, and running in if below.

    `shape` and `scale` are positive numbers or symbols. Returns a Lifetime.

    >>> rk.weibull(2, 1).mean()
    sqrt(pi)/2
    """
    return Lifetime(weibull_law(shape, scale))


def as_law(law: Any, what: str = "") -> Law:
    return law_of(as_lifetime(law, what or say("The law")))


def as_lifetime(law: Any, what: str) -> Lifetime:
    """Anything that will do as a law, as a Lifetime."""
    if isinstance(law, Lifetime):
        return law
    if isinstance(law, sympy.Expr) and any(symbol.name == "t" for symbol in law.free_symbols):
        return Lifetime(FormulaLaw(law, what))
    if hasattr(law, "logpdf") and hasattr(law, "dist"):
        return Lifetime(ScipyLaw(law, what))
    if hasattr(law, "mean_in_state"):
        raise RelkitError(
            say("{what} has several states: use rk.multistate, or pick one as law[u].", what=what)
        )
    raise RelkitError(
        say(
            "{what} must be a lifetime such as rk.exponential(0.01), a formula in rk.t, or a "
            "frozen continuous scipy distribution, not {law!r}.",
            what=what,
            law=law,
        )
    )
