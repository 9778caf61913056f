"""A life that passes through stages, each left at a constant rate and never entered again."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy

from relkit.ageing import closed_forms, tails
from relkit.ageing.law import Law
from relkit.ageing.numerics import LAST, from_smaller
from relkit.ageing.standby_terms import Terms, as_formula, convolved, mixed
from relkit.ageing.tails import ZERO, Tail
from relkit.engine.diagram import Array
from relkit.messages import say
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import letter, symbol
from relkit.working.table import Table
from relkit.working.terms import Term, named, term, total, written
from relkit.working.typeset import t
from relkit.working.values import Value, factored, if_simpler

_ONE = sympy.S.One


class Stage(NamedTuple):
    """Its values are exact. What is left of `rate` after the moves `onward` ends the life."""

    units: int  # the count of sound spares, or of units that share the load
    each: Value  # the rate of a running unit
    rate: Value
    onward: dict[int, Value]  # a later stage's place -> the rate of going there

    @property
    def fatal(self) -> Value:
        return sympy.expand(self.rate - sum(self.onward.values()))


class Stages(Law):
    def __init__(self, stages: Sequence[Stage], exact: bool, story: str, counted: str) -> None:
        self._stages, self.exact, self._story, self._counted = stages, exact, story, counted
        rates = [rate for stage in stages for rate in (stage.rate, *stage.onward.values())]
        self.parameters = frozenset().union(*(rate.free_symbols for rate in rates))

    def _into(self, j: int) -> list[tuple[int, Value]]:
        return [(i, stage.onward[j]) for i, stage in enumerate(self._stages) if j in stage.onward]

    @cached_property
    def _chances(self) -> list[Terms]:
        """Of being in each stage at time t: it was entered at some time, and has lasted since."""
        chances: list[Terms] = []
        for j, stage in enumerate(self._stages):
            lasts = {(sympy.expand(stage.rate), 0): _ONE}
            entered = mixed((rate, chances[i]) for i, rate in self._into(j))
            chances.append(convolved(entered, lasts) if j else lasts)
        return chances

    @cached_property
    def terms(self) -> Terms:
        return mixed((1, chance) for chance in self._chances)

    @cached_property
    def formula(self) -> Value:
        return as_formula(self.terms, self.exact)

    @cached_property
    def _reached(self) -> list[Value]:
        reached = [_ONE]
        for j in range(1, len(self._stages)):
            ways = (reached[i] * rate / self._stages[i].rate for i, rate in self._into(j))
            reached.append(factored(sum(ways)))
        return reached

    def _moment(self, k: int) -> Value:
        """Backwards from the last stage, one power of T after another."""
        if k == 1:
            return sum(p / stage.rate for p, stage in zip(self._reached, self._stages, strict=True))
        moments = [_ONE] * len(self._stages)
        for power in range(1, k + 1):
            for i, stage in reversed(list(enumerate(self._stages))):
                later = sum(rate * moments[j] for j, rate in stage.onward.items())
                moments[i] = factored((power * moments[i] + later) / stage.rate)
        return moments[0]

    def _as_given(self, value: Value) -> Value:
        """In decimals, if the data had any."""
        if self.exact:
            return value
        fractions = {x: sympy.Float(x) for x in value.atoms(sympy.Rational) if not x.is_Integer}
        return value.xreplace(fractions) if value.free_symbols else float(value)

    def closed_moment(self, k: int) -> Value | None:
        return self._as_given(self._moment(k)) if self.exact or self.parameters else None

    def mean(self) -> Value:
        return self._as_given(self._moment(1))

    def std(self) -> Value:
        variance = factored(self._moment(2) - self._moment(1) ** 2)
        spread = closed_forms.deviation(ZERO, variance)
        return spread if self.exact else spread.evalf() if self.parameters else float(spread)

    @cached_property
    def _numbers(self) -> tuple[float, Array, "_Exponential", "_Exponential"]:
        """The slowest decay is taken out of R, so that the far tail keeps its proportions."""
        size, slowest = len(self._stages), min(stage.rate for stage in self._stages)
        moves = np.zeros((size + 1, size + 1))
        for i, stage in enumerate(self._stages):
            for j, rate in [*stage.onward.items(), (size, stage.fatal)]:
                moves[i, j] = rate
        rates = np.array([stage.rate for stage in self._stages] + [0], float)
        gaps = np.array([stage.rate - slowest for stage in self._stages], float)
        alive = _Exponential(gaps, moves[:-1, :-1], rates.max())
        fatal = np.log(moves[:-1, -1])
        return float(slowest), fatal, alive, _Exponential(rates, moves, rates.max())

    @np.errstate(all="ignore")
    def log_rates(self, times: Array, log_step: float = -np.inf) -> tuple[Array, Array, Array]:
        slowest, fatal, alive, whole = self._numbers
        chances = alive.first_row(np.minimum(times, LAST), log_step)
        log_sum = np.logaddexp.reduce(chances, axis=1)
        log_r, log_f = np.minimum(log_sum - slowest * times, 0), np.zeros(len(times))
        early = log_r > -1
        log_f[early] = whole.first_row(times[early], log_step)[:, -1]
        return *from_smaller(log_r, log_f), np.logaddexp.reduce(chances + fatal, axis=1) - log_sum

    def tail(self, upper: bool) -> Tail:
        if upper:
            each = (Tail(sympy.oo, c, _ONE * m, a, _ONE) for (a, m), c in self.terms.items())
            return tails.summed([(1, tail) for tail in each], upper)
        ways, moves = {0: _ONE}, 1  # at first, only the shortest ways to fail count
        while (c := sum(way * self._stages[i].fatal for i, way in ways.items())) == 0:
            onward = {j for i in ways for j in self._stages[i].onward}
            ways = {j: sum(ways.get(i, 0) * rate for i, rate in self._into(j)) for j in onward}
            moves += 1
        return Tail(ZERO, c / sympy.factorial(moves), -_ONE * moves)

    def end(self) -> float:
        return np.inf

    def _number(self, value: Value) -> Term:
        return term(self._as_given(value))

    def _table(self) -> Step:
        rows = [
            [i, stage.units, *map(self._as_given, [stage.each, stage.rate, stage.fatal])]
            for i, stage in enumerate(self._stages, 1)
        ]
        header = [
            say("Stage"),
            self._counted,
            say("Running rate"),
            say("Rate of leaving"),
            say("Of which fatal"),
        ]
        return Step(self._story, Table(header, rows))

    def outline(self) -> list[Step]:
        """How R(t) comes out, a stage at a time."""
        chances = [
            named(f"P_{i}", as_formula(chance, self.exact), of=t)
            for i, chance in enumerate(self._chances, 1)
        ]
        lines = []
        for j, stage in enumerate(self._stages[1:], 1):
            ways = (self._number(q) * named(f"P_{i + 1}", of=named("u")) for i, q in self._into(j))
            entered, decay = total(ways), self._number(stage.rate) * written("(t - u)", "(t − u)")
            inside = entered * written(f"e^{{-{decay.latex}}}", f"exp(−{decay.text})")
            integral = written(rf"\int_0^t {inside.latex}\,du", f"∫₀ᵗ {inside.text} du")
            lines.append(equation(chances[j], integral, chances[j].value))
        first = say("The first stage still lasts at time t if nothing has failed.")
        later = say(
            "To be in a later stage at time t, it must enter at some time u, at the rate of that "
            "move, and then stay for t − u."
        )
        return [
            self._table(),
            Step(first, equation(chances[0], chances[0].value)),
            *([Step(later, *lines)] if lines else []),
            Step(
                say("It works in any of these stages, and is in only one at a time, so add them."),
                equation(named(letter("reliability"), of=t), total(chances), self.formula),
            ),
        ]

    def steps(self) -> list[Step]:
        """R(t), and then the mean as a sum of stages."""
        pairs = zip(self._reached, self._stages, strict=True)
        shares = total(
            (term(1) if p == 1 else self._number(p)) * (term(1) / self._number(stage.rate))
            for p, stage in pairs
        )
        text = say(
            "A stage lasts 1 over its rate on average. The mean life is the sum of the stages, "
            "each weighted by the probability of reaching it."
        )
        line = equation(named(symbol("mean_life")), shares, *if_simpler(self.mean()))
        return [*self.outline(), Step(text, line)]


def _log_product(left: Array, right: Array) -> Array:
    """The product of matrices that are given by the logarithms of their entries."""
    product = np.full((len(left), len(right)), -np.inf)
    for k in range(len(right)):  # the right one is triangular
        if (used := np.flatnonzero(right[k] > -np.inf)).size:
            span = slice(used[0], used[-1] + 1)
            product[:, span] = np.logaddexp(product[:, span], left[:, k, None] + right[k, span])
    return product


class _Exponential:
    """ln exp(Q·t), for Q with −`rates` on its diagonal and `moves` above it.

    Only positive numbers are added, so no digits cancel however close two rates are. A time is
    split into a short step, taken by a series, and powers of two, taken by squaring.
    """

    def __init__(self, rates: Array, moves: Array, fastest: float) -> None:
        self._rates, self._fastest = rates, fastest
        self._unit = int(np.floor(-np.log2(fastest)))  # the shortest power of two
        jump = np.log(moves / fastest + np.diag(1 - rates / fastest))
        powers = [np.log(np.eye(len(rates)))]
        for k in range(1, len(rates) + 19):
            powers.append(_log_product(powers[-1], jump) - np.log(k))
        self._powers = np.array(powers)
        x = np.ldexp(fastest, self._unit)
        orders = np.arange(len(powers))[:, None, None]
        self._squares = [np.logaddexp.reduce(self._powers + orders * np.log(x)) - x]

    def _square(self, k: int) -> Array:
        while len(self._squares) <= k:
            square = _log_product(self._squares[-1], self._squares[-1])
            np.fill_diagonal(square, -np.ldexp(self._rates, self._unit + len(self._squares)))
            self._squares.append(square)
        return self._squares[k]

    def first_row(self, times: Array, log_step: float) -> Array:
        short = np.fmod(times, np.ldexp(1.0, self._unit))
        log_x = np.log(self._fastest) + np.where(times > 0, np.log(short), log_step)
        rows = np.tile(self._powers[0, 0], (len(times), 1))
        for k, power in enumerate(self._powers[1:, 0], 1):
            rows = np.logaddexp(rows, power + k * log_x[:, None])
        rows -= self._fastest * short[:, None]
        rest = times - short
        while (left := np.flatnonzero(rest > 0)).size:  # each time's highest bit in turn
            bits = np.frexp(rest[left])[1] - 1
            self._square(bits.max() - self._unit)
            for part in np.array_split(
                np.arange(len(left)), 1 + rows.size * rows.shape[1] // 10**6
            ):
                squares = np.array([self._squares[k] for k in bits[part] - self._unit])
                rows[left[part]] = np.logaddexp.reduce(rows[left[part], :, None] + squares, axis=1)
            rest[left] -= np.ldexp(1.0, bits)
        return rows
