"""The minimal-cut method (MMPN): approximate mean times, from each cut taken on its own."""

from dataclasses import dataclass
from typing import Any

import sympy

from relkit.errors import RelkitError
from relkit.messages import say, say_count
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import acronym, subscripted, symbol
from relkit.working.table import Table
from relkit.working.terms import gathered, named, product, term, written
from relkit.working.text import braces
from relkit.working.values import Value, add, factored, is_symbolic, multiply

_WRITTEN_OUT = 30  # a sum over more cuts than this is too long to follow


@dataclass(frozen=True, repr=False, eq=False)
class CutSetTimes(Derivation):
    up_time: Value
    down_time: Value


@waiting("Working")
def cut_set_times(
    system: System, up_time: Any, down_time: Any, max_size: int | None = None
) -> CutSetTimes:
    """Tp, Tn and K from the minimal cuts of at most `max_size` elements. K may err either way.

    >>> rk.cut_set_times(rk.k_of_n(3, *"ABCDE"), up_time=9, down_time=1).up_time
    243/10
    """
    up, down = data.times(up_time, down_time, as_system(system).elements)
    cuts = inside(system).to_work_on("cuts", max_size)
    title = say("Minimal-cut method{acronym}", acronym=acronym("MMPN"))
    if frozenset() in cuts:
        raise RelkitError(say("This system never works, so it has no mean times."))
    if not cuts:
        step = Step(
            say("No cut is small enough to count, so by this method the system never fails.")
        )
        return CutSetTimes(
            title, (step,), data.like(1, up), data.like(sympy.oo, up), data.like(0, up)
        )

    # A closed cut opens at its first repair, and in the long run it closes as often as it opens.
    closed = [multiply(down[name] / up[name] for name in sorted(cut)) for cut in cuts]
    repair = [add(1 / down[name] for name in sorted(cut)) for cut in cuts]
    rates = [factored(share * rate) for share, rate in zip(closed, repair, strict=True)]
    outages = [factored(1 / rate) for rate in repair]
    mean_up = factored(1 / add(rates))
    mean_down = factored(add(closed) * mean_up)
    value = factored(mean_up / (mean_up + mean_down))

    rate, outage = named("lambda_c"), named(subscripted("down_time", "c"))
    up_i, down_i = named(subscripted("up_time", "i")), named(subscripted("down_time", "i"))
    all_rates = written(r"\sum_c \lambda_c", "Σ λ_c")
    weighted = written(rf"\sum_c \lambda_c \, {outage.latex}", f"Σ λ_c·{outage.text}")
    repairs = written(rf"\sum_i 1/{down_i.latex}", f"Σ 1/{down_i.text}")
    odds = written(rf"\prod_i {(down_i / up_i).latex} \cdot", f"Π {(down_i / up_i).text}")
    tp, tn = named(symbol("up_time"), of="S"), named(symbol("down_time"), of="S")
    if max_size is None:
        opening = say_count(
            "Take the {count:,} minimal cut.", "Take the {count:,} minimal cuts.", len(cuts)
        )
    else:
        opening = say_count(
            "Take the {count:,} minimal cut of size at most {size}.",
            "Take the {count:,} minimal cuts of size at most {size}.",
            len(cuts),
            size=max_size,
        )
    up_sum, down_sum, share_up = [], [], []
    if len(cuts) <= _WRITTEN_OUT and not is_symbolic(value):
        up_sum = [term(1) / gathered(rates)]
        down_sum = [gathered(map(product, zip(rates, outages, strict=True))) / add(rates)]
        share_up = [term(mean_up) / (term(mean_up) + mean_down)]
    steps = (
        Step(
            say(
                "{opening} Each is a parallel block that closes at some rate, and stays closed "
                "until the first of its repairs ends.",
                opening=opening,
            ),
            equation(rate, odds * repairs),
            equation(outage, term(1) / repairs),
            Table(
                [say("Cut"), rate, outage],
                list(zip(map(braces, cuts), rates, outages, strict=True)),
                aliases={"T_nc": 2},
            ),
        ),
        Step(
            say("Put the cuts in series: the rates add, and the down time is their weighted mean."),
            equation(tp, term(1) / all_rates, *up_sum, mean_up),
            equation(tn, weighted / all_rates, *down_sum, mean_down),
        ),
        Step(
            say(
                "The availability is the share of time up. It is approximate, to an unknown degree."
            ),
            equation(symbol("availability"), tp / (tp + tn), *share_up, value),
        ),
    )
    return CutSetTimes(title, steps, value, mean_up, mean_down)
