"""The mean up and down times of a system whose elements are repaired: the lab's (8) and (9)."""

from dataclasses import dataclass
from typing import Any

from relkit.errors import RelkitError
from relkit.messages import say
from relkit.methods.one_formula import worked
from relkit.progress import waiting
from relkit.structure import arithmetic, data
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import cite, spelt, subscripted, symbol
from relkit.working.table import Table
from relkit.working.terms import Term, gathered, named, term, written
from relkit.working.values import Value, add, factored, is_symbolic, ratio

_MOST_ADDED = 40  # elements whose terms are written out


@dataclass(frozen=True, repr=False, eq=False)
class MeanTimes(Derivation):
    up_time: Value
    down_time: Value
    frequency: Value


@waiting("Working")
def mean_times(system: System, up_time: Any, down_time: Any) -> MeanTimes:
    """Exact mean times from the elements' own, each element being repaired independently.

    >>> rk.mean_times(rk.parse("A | B"), up_time=9, down_time=1).down_time
    1/2
    """
    up, down = data.times(up_time, down_time, as_system(system).elements)
    diagram = inside(system).diagram
    if diagram.reduced.root < 2:
        raise RelkitError(say("This system never changes its state, so it has no mean times."))
    p = [up[name] / (up[name] + down[name]) for name in up]
    q = [down[name] / (up[name] + down[name]) for name in up]
    works = factored(arithmetic.probability(diagram, p, q))
    failed = factored(arithmetic.probability(diagram.dual, q, p))
    slopes = [factored(slope) for slope in arithmetic.slopes(diagram, p, q)]
    shares = [
        factored(critical * is_up / time)
        for critical, is_up, time in zip(slopes, p, up.values(), strict=True)
    ]
    frequency = factored(add(shares))
    mean_up = factored(ratio(works, frequency))
    mean_down = factored(ratio(failed, frequency))

    k, k_i, w = named(symbol("availability")), named(subscripted("availability", "i")), named("w")
    slope = written(rf"\partial {k.latex}/\partial {k_i.latex}", f"∂{k.text}/∂{k_i.text}")
    rule = written(
        rf"\sum_i \frac{{\partial {k.latex}}}{{\partial {k_i.latex}}} {k_i.latex} \lambda_i",
        f"Σ {slope.text}·{k_i.text}·λ_i",
    )
    rates = [1 / time for time in up.values()]

    def in_numbers(side: Term) -> list[Term]:
        return [] if is_symbolic(frequency) or len(up) > _MOST_ADDED else [side]

    steps = (
        worked(
            say(
                "In the stationary state an element is up for the share {up}/({up} + {down}) "
                "of the time. With those shares as reliabilities, the system's reliability is "
                "its availability{source}.",
                up=spelt("up_time"),
                down=spelt("down_time"),
                source=cite("lab", 7),
            ),
            k,
            system,
            dict(zip(up, p, strict=True)),
            works,
        ),
        Step(
            say(
                "An element stops the system if it is critical, is up, and fails. So multiply "
                "the derivative, its share of up time and its rate λ = 1/{up}. The sum is "
                "the system's frequency of failures.",
                up=spelt("up_time"),
            ),
            Table(
                [say("Element"), slope, k_i, named("lambda_i"), say("Product")],
                list(zip(up, slopes, p, rates, shares, strict=True)),
                aliases={"∂R_s/∂R_i": 1, "R_i": 2, "∂K/∂K_i": 1, "K_i": 2},
            ),
            equation(w, rule, *in_numbers(gathered(shares)), frequency),
        ),
        Step(
            say(
                "Each failure ends one up period and starts one down period. So divide the "
                "shares of time by the frequency{source}.",
                source=cite("lab", 8, 9),
            ),
            equation(
                named(symbol("up_time"), of="S"),
                k / w,
                *in_numbers(term(works) / frequency),
                mean_up,
            ),
            equation(
                named(symbol("down_time"), of="S"),
                (1 - k) / w,
                *in_numbers(term(failed) / frequency),
                mean_down,
            ),
        ),
    )
    return MeanTimes(say("Mean up and down times"), steps, works, mean_up, mean_down, frequency)
