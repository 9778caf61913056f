"""The lifetime of n parts in series or in parallel, in logarithms, so that n costs nothing.

In series the R's multiply and in parallel the F's. `is_parallel` is also the index, in a pair
(ln R, ln F), of the one that does.
"""

from collections.abc import Sequence

import numpy as np
import sympy
from scipy.special import logsumexp

from relkit.ageing import closed_forms, tails
from relkit.ageing.lifetime import Lifetime
from relkit.ageing.limits import Limit, find_limit
from relkit.ageing.numerics import log_complement
from relkit.ageing.tails import Tail
from relkit.engine.diagram import Array
from relkit.working.values import Value


class Copies(Lifetime):
    def __init__(
        self, is_parallel: bool, n: Value, fractions: Sequence[Value], laws: Sequence[Lifetime]
    ) -> None:
        self._is_parallel, self._n, self._fractions, self._laws = is_parallel, n, fractions, laws
        self._types = [(share * n, law) for share, law in zip(fractions, laws, strict=True)]
        symbols = (count.free_symbols | law._parameters for count, law in self._types)
        self._parameters = frozenset().union(*symbols)
        self._exact = all(law._exact for law in laws)
        self._modest = n.is_Integer and n <= 60 and all(law._modest for law in laws)

    def limit(self, grow: str | None = None) -> Limit:
        return find_limit(self, grow)

    def _build_formula(self) -> Value:
        def power(formula: Value, count: Value) -> Value:
            if isinstance(formula, sympy.exp):
                return sympy.exp(formula.exp * count)
            return sympy.Pow(formula, count, evaluate=bool(count.is_Number and count <= 60))

        if self._is_parallel:
            return 1 - sympy.Mul(*(power(1 - law._formula, n) for n, law in self._types))
        return closed_forms.merged(sympy.Mul(*(power(law._formula, n) for n, law in self._types)))

    def _closed(self, k: int) -> Value | None:
        form = self._laws[0]._as_weibull() if self._parameters and len(self._laws) == 1 else None
        if not (self._is_parallel and form and form[1] == 1) or self._modest:
            return super()._closed(k)
        # While i exponential parts are left, the next failure takes a time with mean 1/(i·rate).
        first, second = (sympy.harmonic(self._n, m, evaluate=False) for m in (1, 2))
        return (first if k == 1 else second + first**2) / form[0] ** k

    def _logs(self, times: Array) -> tuple[Array, Array]:
        side = int(self._is_parallel)
        logs = np.array([law._logs(times) for law in self._laws])
        counts = np.array([[float(count)] for count, _ in self._types])
        with np.errstate(all="ignore"):
            whole = (counts * logs[:, side]).sum(axis=0)
            # Where the product is 1 to all the digits a float has, its complement is the sum.
            tiny = np.logaddexp.reduce(np.log(counts) + logs[:, 1 - side])
            other = np.where(whole > -1e-200, tiny, log_complement(whole))
        return (other, whole) if side else (whole, other)

    def _log_rate(self, times: Array) -> Array:
        """ln Σ count·f/R in series, and ln Σ count·f/F in parallel."""
        side = int(self._is_parallel)
        logs = [
            np.log(float(n)) + x._log_density(times) - x._logs(times)[side] for n, x in self._types
        ]
        return logsumexp(np.nan_to_num(logs, nan=-np.inf, neginf=-np.inf, posinf=np.inf), axis=0)

    def _log_density(self, times: Array) -> Array:
        return self._log_rate(times) + self._logs(times)[int(self._is_parallel)]

    def _hazard(self, times: Array) -> Array:
        if self._is_parallel:
            return super()._hazard(times)
        return np.sum([float(count) * law._hazard(times) for count, law in self._types], axis=0)

    def _tail(self, upper: bool) -> Tail:
        if upper == self._is_parallel:
            return tails.summed([(n, law._tail(upper)) for n, law in self._types], upper)
        factors = [
            (n, x._tail(upper), x.reliability if upper else x.unreliability) for n, x in self._types
        ]
        return tails.multiplied(factors, upper)

    def _end(self) -> float:
        return (max if self._is_parallel else min)(law._end() for law in self._laws)
