"""The table of available capacity, built up a unit at a time, and how it meets a demand."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import isclose
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from relkit.decisions.capacity_levels import Levels, built_up
from relkit.errors import RelkitError, limits
from relkit.messages import say, say_count
from relkit.structure import data
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import Formula, equation
from relkit.working.pictures import Chart, Curve
from relkit.working.table import Table
from relkit.working.terms import Term, named, term, total, written
from relkit.working.text import number
from relkit.working.values import Value, add, if_number, is_symbolic

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_UNITS, _MOST_ROWS = 8, 24  # past either, a working is too long to write out


@dataclass(frozen=True, repr=False, eq=False)
class CapacityTable(Derivation):
    loss_of_load: Value  # both are None without a demand
    shortage: Value
    _marks: list[tuple[Value, Value]]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The probability of losing the load against the demand, with the given demand marked."""
        return staircase(self.value, self._marks).plot(ax)


def capacity_table(capacities: Any, p: Any, demand: Any = None) -> CapacityTable:
    """The probability of each available capacity, for units that are up or down independently.

    `capacities` are numbers, by name or in a list. `p` is the units' availability: one value,
    values by name, or a list in the same order. It may hold symbols or arrays. `demand` is one
    level, or a mapping of levels to probabilities that add up to 1.

    The result's `value` maps capacity to probability, from the greatest down. `loss_of_load` is the
    probability of less than the demand (LOLP), and `shortage` the mean of what is missing; both are
    None without a demand. `plot()` draws the loss of load against the demand.

    Decimals add as they were typed, so 0.1 and 0.2 make 0.3. A table of more than `rk.limits.rows`
    levels is refused.

    >>> table = rk.capacity_table([50, 50], 0.98, demand=70)
    >>> round(table.value[50], 6), round(table.loss_of_load, 6), round(table.shortage, 6)
    (0.0392, 0.0396, 0.812)
    """
    given, p = _units(capacities, p)
    sizes = [_exact(size, say("The capacity of unit {name}", name=x)) for x, size in given.items()]
    p, loads = data.together(data.probabilities(p, list(given)), _loads(demand))
    in_decimals = not all(
        isinstance(x, Fraction | sympy.Rational) or x == int(x) for x in given.values()
    )

    def read(levels: Levels) -> dict[Value, Value]:
        table: dict[Value, Value] = {}
        for step, chance in zip(levels.steps.tolist(), levels.probabilities(), strict=True):
            level = _plain(step, levels.scale, in_decimals)
            table[level] = table[level] + chance if level in table else chance
        return dict(reversed(table.items()))

    stages = built_up(sizes, list(p.values()), _MOST_UNITS)
    last, table = stages[-1], read(stages[-1])
    steps = [_rule()]
    for name, size, before, after in zip(p, sizes, stages[:_MOST_UNITS], stages[1:], strict=False):
        if len(after.steps) > _MOST_ROWS:
            break
        steps.append(_unit_added(name, size, p[name], before, after, in_decimals))
    if left := len(sizes) + 1 - len(steps):
        text = say_count(
            "Add the remaining {count} unit in the same way.",
            "Add the remaining {count} units in the same way.",
            left,
        )
        steps.append(Step(text))
    steps.append(_whole_table(table, last))

    loss = shortage = None
    what, instead = say("There are too many levels of demand"), say("Group them into fewer.")
    limits.check("cells", len(loads) * last.effort / 10, what, instead)
    is_exact = isinstance(next(iter(p.values())), sympy.Basic)
    rows = [
        (_plain(d.numerator, d.denominator, in_decimals or not is_exact), w, *last.short_of(d))
        for d, w in loads.items()
    ]
    if rows:
        loss, shortage = (add(row[1] * row[i] for row in rows) for i in (2, 3))
        if len(rows) > 1:
            steps += _several(rows, loss, shortage)
        else:
            short = [*table.items()][::-1][: last.count_below(*loads)][::-1]
            steps += _one(short, rows[0][0], loss, shortage)
    marks = [(row[0], row[2]) for row in rows]
    return CapacityTable(say("Available capacity"), tuple(steps), table, loss, shortage, marks)


def _units(capacities: Any, p: Any) -> tuple[dict[str, Any], Any]:
    """The capacities by name, and p as element data. Units in a list are numbered from 1."""
    is_named, pairs = hasattr(capacities, "items"), []
    if is_named:
        pairs = list(capacities.items())
    elif isinstance(capacities, Iterable) and not isinstance(capacities, str | set | frozenset):
        pairs = list(enumerate(capacities, 1)) if getattr(capacities, "ndim", 1) else []
    units = {data.name_of(name): size for name, size in pairs}
    if not units or len(units) < len(pairs):
        raise RelkitError(
            say('Give the capacities as a list, or each by its own name: {"G1": 50, "G2": 100}.')
        )
    if not is_named and isinstance(p, np.ndarray) and p.shape == (len(units),) and len(p) > 1:
        raise RelkitError(
            say(
                "This array could hold a p for each unit, or values to try for them all. For the "
                "first, give list(p). For the second, give the capacities by name."
            )
        )
    if isinstance(p, list | tuple):
        if len(p) != len(units):
            raise RelkitError(
                say(
                    "The lists differ in length: {units} for the capacities, and {values} for p.",
                    units=len(units),
                    values=len(p),
                )
            )
        p = dict(zip(units, p, strict=True))
    return units, p


def _exact(value: Any, what: str) -> Fraction:
    """The number that was meant: a decimal as it was typed, and 100/3 or 3 * 0.1 unrounded."""
    value = data.checked(value, what, data.AMOUNT)
    plain = data.numeric({what: value}, what)[what]
    if isinstance(value, sympy.Rational):
        return Fraction(value.p, value.q)
    typed = Fraction(repr(plain))
    near = typed.limit_denominator(10_000)
    was_rounded = float(f"{plain:.15g}") != plain and isclose(near, plain, rel_tol=1e-15)
    return near if was_rounded else typed


def _plain(top: int, bottom: int, as_decimal: bool) -> Value:
    if top % bottom == 0:
        return top // bottom
    return top / bottom if as_decimal else sympy.Rational(top, bottom)


def _loads(demand: Any) -> dict[Fraction, Value]:
    """Each level of demand, with its probability."""
    if demand is None:
        return {}
    if isinstance(demand, list | tuple | set) or (np.ndim(demand) and not hasattr(demand, "items")):
        raise RelkitError(
            say("Give one demand, or its levels with their probabilities: {70: 0.4, 40: 0.6}.")
        )
    loads: dict[Fraction, Value] = {}
    for level, share in demand.items() if hasattr(demand, "items") else [(demand, 1)]:
        exact = _exact(level, say("The demand"))
        what = say("The share of the demand {level}", level=level)
        loads[exact] = loads.get(exact, 0) + data.checked(share, what, data.PROBABILITY)
    whole = add(data.together(loads)[0].values())
    whole = sympy.expand(whole) if is_symbolic(whole) else whole
    if not is_symbolic(whole):
        sums = np.asarray(whole, float).ravel()
        if len(wrong := sums[abs(sums - 1) > 1e-9]):
            raise RelkitError(
                say(
                    "The probabilities of the demand's levels add up to {total}, and not to 1.",
                    total=number(wrong[0], 10),
                )
            )
    return loads


def _rule() -> Step:
    c, x, p = named("c"), named("x"), named("p")
    return Step(
        say(
            "Start with no units: the capacity is 0 for certain. After adding a unit of capacity "
            "x, there is c if the unit is up and there was c − x, or if it is down and there was c."
        ),
        equation(written("P'(c)", "P′(c)"), p * named("P", of=c - x) + (1 - p) * named("P", of=c)),
    )


def _unit_added(
    name: str, size: Fraction, p: Value, before: Levels, after: Levels, in_decimals: bool
) -> Step:
    old = dict(zip(before.steps.tolist(), before.probabilities(), strict=True))

    def case(chance: Value, step: int) -> Term | str:
        return term(chance) * old[step] if step in old else "–"

    rise = int(size * after.scale)
    rows = [
        (_plain(step, after.scale, in_decimals), case(p, step - rise), case(1 - p, step), chance)
        for step, chance in zip(after.steps.tolist(), after.probabilities(), strict=True)
    ]
    text = say(
        "Add unit {name}, of capacity {size}.",
        name=name,
        size=term(_plain(size.numerator, size.denominator, in_decimals)).text,
    )
    header = [say("Capacity"), say("The unit is up"), say("The unit is down"), say("Probability")]
    return Step(text, Table(header, rows[::-1]))


def _whole_table(table: Mapping[Value, Value], levels: Levels) -> Step:
    header, columns = [say("Capacity"), say("Probability")], [[*table], [*table.values()]]
    if not is_symbolic(*table.values()) and len(table) == len(levels.steps):
        header.append(say("This much or less"))
        columns.append(levels.probabilities(cumulative=True)[::-1])
    rows = list(zip(*columns, strict=True))
    return Step(say("This is the table of available capacity."), Table(header, rows))


def _sum(name: str, terms: list[tuple[Any, ...]], value: Value) -> Formula:
    """name = a sum of products = value. Too long a sum is left out."""
    if not 0 < len(terms) <= _MOST_ROWS:
        return equation(name, value)
    products = (term(each[0]) * each[1] if each[1:] else each[0] for each in terms)
    return equation(name, total(products), *if_number(value))


def _one(
    short: list[tuple[Value, Value]], demand: Value, loss: Value, shortage: Value
) -> list[Step]:
    gaps = [(term(demand) - level, chance) for level, chance in short[: _MOST_ROWS + 1]]
    return [
        Step(
            say(
                "The load is lost when the capacity is less than the demand of {demand}. Add up "
                "those rows, for the loss-of-load probability.",
                demand=term(demand).text,
            ),
            _sum("LOLP", [(chance,) for _, chance in short], loss),
        ),
        Step(
            say(
                "For the mean shortage S, weight what each of those rows lacks by its probability."
            ),
            _sum("S", gaps, shortage),
        ),
    ]


def _several(rows: list[tuple[Value, ...]], loss: Value, shortage: Value) -> list[Step]:
    return [
        Step(
            say(
                "For each level of demand, add up the rows with less capacity, for the "
                "loss-of-load probability. Weight what they lack by their probabilities, for the "
                "mean shortage S."
            ),
            Table([say("Demand"), say("Probability"), "LOLP", "S"], rows),
        ),
        Step(
            say("The demand is independent of the failures, so average over its levels."),
            _sum("LOLP", [(row[1], row[2]) for row in rows], loss),
            _sum("S", [(row[1], row[3]) for row in rows], shortage),
        ),
    ]


def staircase(table: Mapping[Value, Value], marks: list[tuple[Value, Value]]) -> Chart:
    """The loss of load against the demand. It jumps just past each level of capacity."""
    levels, chances = np.array(sorted(data.numeric(table, say("A plot")).items()), float).T
    end = 1.1 * max([levels[-1], *(float(demand) for demand, _ in marks)]) or 1
    x, y = np.r_[0, np.repeat(levels, 2), end], np.repeat(np.r_[0, np.cumsum(chances)], 2)
    points = [(float(d), float(loss), "") for d, loss in marks if len(marks) <= _MOST_UNITS]
    return Chart(
        say("Demand"), say("Loss-of-load probability"), [Curve("LOLP", x, y)], points, (0, 1.05)
    )
