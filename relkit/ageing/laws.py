"""The lifetime of one element: exponential, Weibull, a sympy formula or a scipy distribution."""

from typing import Any

from relkit.ageing.lifetime import Lifetime
from relkit.ageing.lifetime import as_law as as_law
from relkit.ageing.weibull_law import exponential_law, weibull_law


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


def as_lifetime(law: Any, what: str) -> Lifetime:
    """Anything that will do as a law, as a Lifetime."""
    return law if isinstance(law, Lifetime) else Lifetime(as_law(law, what))
