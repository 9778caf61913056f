"""Units that depend on each other: spares that wait their turn, and units that share a load."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import comb
from numbers import Integral
from typing import Any

import numpy as np
import sympy

from relkit.ageing.law import Law
from relkit.ageing.laws import as_law
from relkit.ageing.lifetime import Lifetime
from relkit.ageing.standby_stages import Stage, Stages
from relkit.ageing.standby_sum import Succession
from relkit.ageing.standby_terms import as_fractions
from relkit.errors import RelkitError, TooLarge
from relkit.messages import say
from relkit.structure import data
from relkit.working.typeset import t
from relkit.working.values import Value

MOST_STAGES, MOST_AGEING = 50, 12


def standby(*laws: Any, switch: Any = 1, idle_rate: Any = 0) -> Lifetime:
    """The life of one running unit and its spares, which take over in the order given.

    Each takeover succeeds with probability `switch`, and one that fails ends the life. Spares are
    cold, unless they fail at `idle_rate` while they wait; a failed spare is passed over. Warm
    spares need constant failure rates. Those give R(t) as a formula, and other laws give numbers.

    >>> unit = rk.exponential(2)
    >>> rk.standby(unit, unit).reliability()
    2*t*exp(-2*t) + exp(-2*t)
    >>> rk.standby(unit, unit, idle_rate=1).mean()
    5/6
    """
    if len(laws) == 1 and isinstance(laws[0], list | tuple):
        laws = tuple(laws[0])
    if not laws:
        raise RelkitError(say("Give a law for each unit, such as rk.standby(pump, pump)."))
    _check_size(len(laws))
    units = [as_law(law, say("The law of unit {i}", i=i)) for i, law in enumerate(laws, 1)]
    switch = _constant(switch, "switch", data.PROBABILITY)
    idle = _constant(idle_rate, "idle_rate", data.AMOUNT)
    rates = [_rate_of(unit) for unit in units]
    if None not in rates:
        exact = not any(value.has(sympy.Float) for value in (*rates, switch, idle))
        stages = _stages([*map(as_fractions, rates)], as_fractions(switch), as_fractions(idle))
        return Lifetime(Stages(stages, exact, _story(switch, idle), say("Sound spares")))
    if len(units) == 1 or switch.is_zero:
        return Lifetime(units[0])
    if not idle.is_zero:
        raise RelkitError(
            say(
                "Warm spares need constant failure rates, but unit {i} has another law. Use "
                "rk.exponential, or leave out idle_rate.",
                i=rates.index(None) + 1,
            )
        )
    if len(units) > MOST_AGEING:
        raise TooLarge(
            say(
                "Standby takes at most {most} units, unless all rates are constant.",
                most=MOST_AGEING,
            )
        )
    return Lifetime(Succession(units, switch))


def load_sharing(rates: Any, need: int = 1) -> Lifetime:
    """The life of identical units that all run, and work harder as the others fail.

    `rates[i]` is each survivor's failure rate after i failures, and `need` units must work. There
    is a rate for each unit; the last `need` − 1 of them are never used.

    >>> rk.load_sharing([1, 2]).reliability(1)
    3*exp(-2)
    """
    if isinstance(rates, str | Mapping | set) or not isinstance(rates, Iterable):
        rates = []
    if not (rates := list(rates)):
        raise RelkitError(
            say("List each survivor's rate after 0, 1, … failures, such as [0.001, 0.003].")
        )
    count = len(rates)
    if isinstance(need, bool) or not isinstance(need, Integral) or not 1 <= int(need) <= count:
        raise RelkitError(
            say(
                "need must be a whole number from 1 to {count}, as there is a rate for each unit, "
                "not {need!r}.",
                count=count,
                need=need,
            )
        )
    _check_size(size := count - int(need) + 1)
    rates = [_constant(rate, f"rates[{i}]", data.POSITIVE) for i, rate in enumerate(rates)][:size]
    stages = []
    for i, rate in enumerate(rates):
        leaving = (count - i) * as_fractions(rate)
        stages.append(
            Stage(count - i, as_fractions(rate), leaving, {i + 1: leaving} if i + 1 < size else {})
        )
    story = say(
        "Each failure starts a new stage, until too few units are left. A stage is left at the "
        "number of working units times the rate of each."
    )
    exact = not any(rate.has(sympy.Float) for rate in rates)
    return Lifetime(Stages(stages, exact, story, say("Working units")))


def _constant(value: Any, what: str, within: data.Range) -> Value:
    value = data.checked(value, what, within)
    if isinstance(value, np.ndarray) or (isinstance(value, sympy.Basic) and value.has(t)):
        raise RelkitError(
            say("{what} must be one number or symbol, which does not change with time.", what=what)
        )
    return sympy.Float(value) if isinstance(value, float) else value


def _check_size(stages: int) -> None:
    if stages > MOST_STAGES:
        raise TooLarge(
            say(
                "These units pass through more than {most} stages, which is the limit.",
                most=MOST_STAGES,
            )
        )


def _rate_of(law: Law) -> Value:
    """Its constant failure rate, or None."""
    form = law.as_weibull()
    return form[0] if form and (form[1] - 1).is_zero else None


def _story(switch: Value, idle: Value) -> str:
    if idle.is_zero:
        story = say("Cold spares cannot fail, so a stage ends only when the running unit does.")
    else:
        story = say(
            "A stage ends when the running unit or a waiting spare fails, so their rates add up."
        )
    if (switch - 1).is_zero:
        return story
    return story + " " + say("If the running unit fails and the switch does too, that is fatal.")


def _stages(rates: Sequence[Value], switch: Value, idle: Value) -> list[Stage]:
    """A stage is the running unit, and how many of the spares after it are sound.

    Spares all fail at one rate, so any choice of that many is as likely as another.
    """

    def stage(unit: int, sound: int) -> tuple[int, int]:
        """Where it makes no difference which spares are sound, one stage stands for all."""
        last = len(rates) - 1 - sound
        return (last if len(set(rates[unit:])) == 1 else unit), sound

    moves: dict[tuple[int, int], dict] = {}
    waiting = [(0, len(rates) - 1)]
    for unit, sound in waiting:  # each move costs one spare, so they come in order
        _check_size(len(waiting))
        onward = moves[unit, sound] = defaultdict(int)
        if sound:
            onward[stage(unit, sound - 1)] += sound * idle
            for spare in range(unit + 1, len(rates) - sound + 1):
                is_next = sympy.Rational(
                    comb(len(rates) - 1 - spare, sound - 1), comb(len(rates) - 1 - unit, sound)
                )
                onward[stage(spare, sound - 1)] += switch * rates[unit] * is_next
        waiting += [to for to, rate in onward.items() if rate != 0 and to not in waiting]
    return [
        Stage(
            sound,
            rates[unit],
            rates[unit] + sound * idle,
            {waiting.index(to): rate for to, rate in onward.items() if rate != 0},
        )
        for (unit, sound), onward in moves.items()
    ]
