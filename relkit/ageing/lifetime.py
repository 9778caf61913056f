"""A lifetime: the random time until an element or a system fails."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from relkit.ageing import explaining, numerics
from relkit.ageing.copies import Copies
from relkit.ageing.formula_law import FormulaLaw
from relkit.ageing.law import Law
from relkit.ageing.limits import Limit
from relkit.ageing.regimes import find_limit
from relkit.ageing.remaining import Remaining
from relkit.ageing.scipy_law import ScipyLaw
from relkit.engine.diagram import Array
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.progress import waiting
from relkit.structure import data
from relkit.working.derivation import Derivation
from relkit.working.formula import equation
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import letter, with_letter
from relkit.working.terms import named
from relkit.working.typeset import t
from relkit.working.values import Value, is_symbolic

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Lifetime:
    """Made from a formula for R(t), or by `exponential`, `from_hazard`, `lifetime` and the like.

    Wherever a call takes a law, it takes a Lifetime, a sympy R(t) or a frozen scipy distribution.
    A time may be a number, an array or a symbol, and is `rk.t` by default. R is 1 before time 0.

    >>> rk.exponential(2).reliability()
    exp(-2*t)
    """

    def __init__(self, law: Any) -> None:
        self._law = as_law(law)

    def reliability(self, t: Any = t) -> Value:
        """R(t), the probability of still working at time t.

        >>> rk.weibull(2, 10).reliability(10)
        exp(-1)
        """
        return self._law.reliability(t)

    def unreliability(self, t: Any = t) -> Value:
        """F(t) = 1 − R(t), with all its digits when it is small.

        >>> f"{rk.exponential(1e-20).unreliability(3.0):.3g}"
        '3e-20'
        """
        return self._law.unreliability(t)

    def density(self, t: Any = t) -> Value:
        """f(t) = −R′(t), the probability of failing at about t, per unit of time.

        At 0 and at a kink it is the value just afterwards.

        >>> rk.exponential(2).density()
        2*exp(-2*t)
        """
        return self._law.density(t)

    def hazard(self, t: Any = t) -> Value:
        """The failure rate at time t of one that has lasted so far: −R′(t)/R(t).

        At 0 and at a kink it is the rate just afterwards. Once the life is over it is infinite.
        """
        return self._law.hazard(t)

    def after(self, age: Any) -> "Lifetime":
        """The life that remains to one that has survived to this age, counted from then.

        >>> rk.exponential(2).after(10).mean()
        1/2
        """
        age = data.checked(age, say("The age"), data.AMOUNT)
        if isinstance(age, np.ndarray) or (age := sympy.sympify(age, strict=True)).has(t):
            raise RelkitError(say("The age must be one number, or a symbol other than t."))
        return self if age.is_zero else Lifetime(Remaining(self._law, age))

    @waiting("Finding the mean life")
    def mean(self) -> Value:
        """The mean life, ∫R(t)dt: in closed form where there is one, and possibly infinite.

        Otherwise it is a number, to a relative 10⁻⁸, or with symbols an unevaluated
        `sympy.Integral`.

        >>> rk.lifetime(rk.parse("A | B"), rk.exponential(1)).mean()
        3/2
        """
        return self._law.mean()

    @waiting("Finding the standard deviation")
    def std(self) -> Value:
        """The standard deviation of the life.

        Like the mean, it is a closed form or else a number to a relative 10⁻⁸, and may be infinite.

        >>> rk.exponential(4).std()
        1/4
        """
        return self._law.std()

    @waiting("Finding the time")
    def time_to(self, risk: Any) -> Value:
        """The time at which the probability of having failed reaches `risk`.

        It is infinite if that never happens. The median of this life is ln 2:

        >>> round(rk.exponential(1).time_to(0.5), 4)
        0.6931
        """
        risk = data.checked(risk, say("The risk"), data.PROBABILITY)
        if isinstance(risk, np.ndarray):
            self._law.need_numbers(say("An array of risks"))
        if (self._law.parameters or isinstance(risk, sympy.Basic)) and (
            form := self._law.as_weibull()
        ):
            rate, shape = form
            return sympy.oo if risk == 1 else (-sympy.log(1 - risk) / rate) ** (1 / shape)
        self._law.need_numbers(say("Solving for this time"))
        if is_symbolic(risk):
            raise RelkitError(
                say("There is no closed form for this time: give the risk as a number.")
            )
        level = np.asarray(risk, float)
        with np.errstate(all="ignore"):
            odds = np.log(level) - np.log(np.asarray(1 - risk, float))
            found = self._law.times_to(odds.ravel()).reshape(level.shape)
        return found if level.ndim else float(found)

    @waiting("Evaluating the lifetime")
    def explain(self, t: Any = t) -> Derivation:
        """The working of R, F, the density and the failure rate. Its value is R(t).

        With a time, the numbers are put in: for a system, each element's. A law that has no
        formula shows a table of values, and its value is then a function to put a time in.

        >>> rk.lifetime(rk.parse("A | B"), rk.exponential(1)).explain(1).value
        -exp(-2) + 2*exp(-1)
        """
        return explaining.explain(self._law, t)

    @waiting("Finding the mean life")
    def explain_mean(self) -> Derivation:
        """How the mean and the standard deviation come from R(t). Its value is the mean."""
        return explaining.explain_mean(self._law)

    def limit(self, grow: str | None = None) -> Limit:
        """The limit reliability function of a system from `rk.large`, with its working.

        Returns a Derivation with the constants `a` and `b`, `grow`, `function(x)`,
        `reliability(t)`, `error()` and `plot()`. Where the sizes are numbers, the working ends with
        its largest error, which it calls rough above 0.06 and poor above 0.1. Symbols in the laws
        get three trial values for this.

        `grow` says what grows in k blocks of l elements:

        - "outer": k. The default if only k is a symbol, or both are numbers and l ≤ k².
        - "inner": l. The default if only l is a symbol, or both are numbers and l > k².
        - "both": b is where k·F^l or k·R^l is 1, and the type is Gumbel's. The default for two
          symbols.

        If the default for two numbers errs by more than 0.06, the working compares the regimes and
        takes the best, for each state on its own. Chains of Weibull elements of one shape in
        parallel stay with "outer" for two symbols, as its constants hold for any l.

        The constants are closed forms in n, unless the tail has a slowly varying factor. For a tail
        like Erlang's and a numeric n, they are the numbers that the closed forms approach. With
        "both", only exponential and Weibull elements of one type have closed forms. For others,
        symbolic constants are functions such as b(n), and `float(limit.b.subs(n, 30))` solves for
        one.

        >>> limit = rk.large.parallel(1000, rk.exponential(1)).limit()
        >>> limit.a, limit.b, round(limit.error(), 6)
        (1, log(1000), 0.000271)
        >>> limit = rk.large.series(30, rk.large.parallel(30, rk.exponential(1))).limit()
        >>> limit.grow, round(limit.error(), 3)
        ('both', 0.068)
        """
        if not isinstance(self._law, Copies):
            raise RelkitError(
                say("Only a system from rk.large has a size to grow, and so a limit.")
            )
        return find_limit(self._law, grow)

    def plot(self, ax: "Axes | None" = None, label: str = "R(t)") -> "Axes":
        """R(t). Pass the returned axes to another lifetime's plot to compare them."""
        times = span([self])
        if hasattr(ax, "lines") and ax and ax.lines:  # reach as far as the curves already there
            times = np.union1d(times, np.linspace(0, ax.get_xlim()[1], 101))
        curve = Curve(
            with_letter(label) if label == "R(t)" else label, times, self.reliability(times)
        )
        return Chart(say("Time t"), say("Reliability"), [curve], y_range=(0, 1)).plot(ax)

    def plot_hazard(self, ax: "Axes | None" = None, label: str = "hazard") -> "Axes":
        """The failure rate against time, as a curve called `label`. Returns the axes, `ax` or new
        ones.
        """
        times = span([self])[1:]
        curve = Curve(say("hazard") if label == "hazard" else label, times, self.hazard(times))
        return Chart(say("Time t"), say("Failure rate"), [curve]).plot(ax)

    def __repr__(self) -> str:
        shown = self._law.shown()
        return (
            str(equation(named(letter("reliability"), of=t), shown))
            if shown is not None
            else self._law.label
        )

    def _repr_latex_(self) -> str | None:
        shown = self._law.shown()
        return (
            None
            if shown is None
            else f"$${equation(named(letter('reliability'), of=t), shown).latex}$$"
        )


def law_of(life: Lifetime) -> Law:
    """The package's way in to a lifetime's law."""
    return life._law  # noqa: SLF001


def as_law(law: Any, what: str = "") -> Law:
    """The law behind anything that will do as one."""
    if isinstance(law, Law | Lifetime):
        return law if isinstance(law, Law) else law_of(law)
    what = what or say("The law")
    if isinstance(law, sympy.Expr) and any(symbol.name == "t" for symbol in law.free_symbols):
        return FormulaLaw(law, what)
    if hasattr(law, "logpdf") and hasattr(law, "dist"):
        return ScipyLaw(law, what)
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


def span(lives: Sequence[Lifetime]) -> Array:
    """Times for a plot, from 0 until these have all but surely failed."""
    ends = []
    for law in map(law_of, lives):
        law.need_numbers(say("A plot"))
        median, late = numerics.times_at(law.logs, np.array([0, 5.0]))
        ends.append(min(late, 12 * median))
    return np.linspace(0, max((end for end in ends if 0 < end < np.inf), default=1), 201)
