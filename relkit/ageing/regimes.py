"""Which size of a nested system to let grow, and how well the limit then fits."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import sympy

from relkit.ageing.approximation import Approximation, approximate
from relkit.ageing.copies import Copies, with_values
from relkit.ageing.law import Law
from relkit.ageing.limits import Limit
from relkit.ageing.tails import NoLimit
from relkit.errors import RelkitError, check_choice
from relkit.messages import phrase, say
from relkit.progress import waiting
from relkit.working.derivation import Step
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import with_letter
from relkit.working.table import Table
from relkit.working.text import number
from relkit.working.values import is_symbolic

GOOD, POOR = 0.06, 0.1  # largest errors in R(t)
GROWS = {
    "outer": phrase("number of blocks"),
    "inner": phrase("size of blocks"),
    "both": phrase("both"),
}


@waiting("Finding the limit")
def find_limit(system: Copies, grow: str | None) -> Limit:
    check_choice("Unknown value of grow {value!r}.", grow, [None, *GROWS])
    possible = _possible(system)
    if grow and grow not in possible:
        raise NoLimit(
            say(
                'grow="{grow}" needs series blocks in parallel, or parallel blocks in series',
                grow=grow,
            )
        )
    usual = grow or _usual(system, possible)
    if _has_symbolic_size(system):
        fit = approximate(system, usual)
        return _limit(fit, usual, fit.steps)

    found, errors, refusals = {}, {}, []
    others = [] if grow else [other for other in possible if other != usual]
    for regime in [usual, *others]:
        try:
            found[regime] = approximate(system, regime)
        except NoLimit as refusal:
            refusals.append(refusal)
            continue
        errors[regime] = _errors(found[regime])
        if regime == usual and max(errors[regime], default=0) <= GOOD:
            break
    if not found:
        raise refusals[0]
    worst = {regime: max(each, default=1) for regime, each in errors.items()}
    best = min(worst, key=worst.__getitem__)
    steps = [*found[best].steps, _verdict(errors[best])]
    if len(found) > 1:
        steps.insert(0, _side_by_side(system, found, worst))
    return _limit(found[best], best, steps)


def _limit(fit: Approximation, grow: str, steps: list[Step]) -> Limit:
    title = say("Limit reliability function")
    return Limit(title, tuple(steps), fit.formula, fit.a, fit.b, grow=grow, _fit=fit)


def _possible(system: Copies) -> list[str]:
    def are_blocks(parts: Iterable[Law]) -> bool:
        return all(
            isinstance(part, Copies) and part.is_parallel != system.is_parallel for part in parts
        )

    if are_blocks(system.laws):
        return [*GROWS]
    return ["outer", "both"] if are_blocks(part for _, part in system.parts()) else ["outer"]


def _usual(system: Copies, possible: list[str]) -> str:
    """A size that is a symbol grows. Of two numbers, the blocks' size does if it is far greater."""
    if "both" not in possible:
        return "outer"
    blocks = [block for _, block in system.parts()]
    if not is_symbolic(system.n):
        long = all(is_symbolic(block.n) or block.n > system.n**2 for block in blocks)
        return "inner" if long and "inner" in possible else "outer"
    if not all(is_symbolic(block.n) for block in blocks):
        return "outer"
    # A chain of Weibull elements of one shape has that same law at any length.
    forms = [law.as_weibull() for block in blocks for _, law in block.parts()]
    alike = all(forms) and len({shape for _, shape in forms}) == 1
    return "outer" if system.is_parallel and alike else "both"


def _has_symbolic_size(law: Law) -> bool:
    if not isinstance(law, Copies):
        return False
    return is_symbolic(law.n) or any(map(_has_symbolic_size, law.laws))


def _errors(fit: Approximation) -> list[float]:
    """The error, or with symbols in the laws, the errors at some trial values of those."""
    symbols = sorted(fit.system.parameters, key=str)
    if not symbols:
        return [fit.error]
    errors = []
    for scale in (0.7, 0.9, 2.3):
        values = {symbol: sympy.Float(scale ** (1 + i / 2)) for i, symbol in enumerate(symbols)}
        with suppress(RelkitError):  # the law may not allow these values
            system = with_values(fit.system, values)
            a, b, shape = (part.subs(values) for part in (fit.a, fit.b, fit.shape))
            if a.evalf().is_positive and b.evalf().is_real:
                errors.append(replace(fit, system=system, a=a, b=b, shape=shape).error)
    return errors if len(errors) > 1 else []


def _side_by_side(
    system: Copies, found: dict[str, Approximation], errors: dict[str, float]
) -> Step:
    text = say("Blocks can grow in number, in size or in both. Take the limit that fits best.")
    rows = [[say(GROWS[regime]), _rounded(error)] for regime, error in errors.items()]
    table = Table([say("What grows"), say("Largest error")], rows, digits=2)
    if system.parameters:
        return Step(text + " " + say("The errors are for trial values of the parameters."), table)
    [late] = next(iter(found.values())).times_at(np.array([5.0]))
    times = np.linspace(0, 1.2 * late, 401)
    curves = [Curve(say("exact"), times, system.reliability(times))]
    curves += [
        Curve(say(GROWS[regime]), times, fit.reliability(times)) for regime, fit in found.items()
    ]
    return Step(text, table, Chart(say("Time t"), say("Reliability"), curves, y_range=(0, 1)))


def _rounded(error: float) -> float:
    return float(f"{error:.2g}")


def _verdict(errors: list[float]) -> Step:
    if not errors:
        return Step(say("The error depends on the parameters: give them numbers to find it."))
    error = max(errors)
    shown = number(_rounded(error), 2)
    if error < 1e-12:
        text = say("At this size the approximation agrees with the exact R(t) to twelve decimals.")
    elif error - min(errors) < 1e-3 * error:
        text = say(
            "At this size its largest error, against the exact R(t), is {error}.", error=shown
        )
    else:
        text = say(
            "The error depends on the parameters. For trial values it is up to {error}.",
            error=shown,
        )
        return Step(text + " " + say("The approximation can be poor.") if error > POOR else text)
    if error > POOR:
        text += " " + say("This approximation is poor: use the exact R(t) instead.")
    elif error > GOOD:
        text += " " + say("That is only a rough fit.")
    return Step(with_letter(text))
