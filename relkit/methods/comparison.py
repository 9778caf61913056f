"""K by each of the paper's methods, with its errors BB and BW and the verdict against K_w."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from relkit.errors import RelkitError, TooLarge, whole
from relkit.messages import english, known_as, say, say_as, say_count
from relkit.methods.block_formulas import reduce_blocks
from relkit.methods.cut_set_times import cut_set_times
from relkit.methods.decomposition import decompose
from relkit.methods.state_table import state_table
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.system import System, as_system
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import borrowing, symbol
from relkit.working.table import Table
from relkit.working.terms import named
from relkit.working.text import number
from relkit.working.values import Value, factored, is_symbolic


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Derivation):
    """`.value` maps each method that could finish to its K."""

    table: Table
    misleading: bool


def verdict(k: float, required: float, error: float = 0) -> str:
    slack = 1e-14  # rounding must not make two exact methods disagree
    if k >= required - slack:
        return say("met")
    return say("undecided within ε") if k + error >= required - slack else say("not met")


@waiting("Working")
def compare_methods(
    system: System,
    up_time: Any,
    down_time: Any,
    required: float | None = None,
    *,
    max_failures: int = 2,
    max_size: int | None = None,
) -> Comparison:
    """Tabulate K by each method. `.misleading` tells whether MMPN's verdict is the wrong one.

    >>> rk.compare_methods(rk.examples.paper_structures()["S2"], 9, 1, required=0.6).misleading
    True
    """
    up, down = data.times(up_time, down_time, as_system(system).elements)
    p = {name: up[name] / (up[name] + down[name]) for name in up}
    exact = system.reliability(p)
    max_failures = whole("max_failures", max_failures)
    max_size = None if max_size is None else whole("max_size", max_size)
    if required is not None:
        required = float(data.checked(required, "required", data.PROBABILITY))
        data.numeric(p, say("A verdict"))
    methods: dict[str, Callable[[], Derivation]] = {
        "MWA": lambda: reduce_blocks(system, p),
        "decomposition": lambda: decompose(system, p),
        "MPZ": lambda: state_table(system, p, working_only=True),
        "MPCz": lambda: state_table(system, p, max_failures),
        "MMPN": lambda: cut_set_times(system, up, down, max_size),
    }
    rows: list[list[Any]] = []
    values, verdicts = {}, {}
    for name, method in methods.items():
        title = _title(name)
        try:
            result = method()
        except RelkitError as refusal:
            why = say("too large") if isinstance(refusal, TooLarge) else say("does not apply")
            rows.append([title, why, None, None, None, None])
            continue
        values[name] = factored(result.value)
        error = factored(getattr(result, "error", 0))
        gap = factored(exact - result.value) if name in ("MPCz", "MMPN") else 0
        if required is not None:
            verdicts[name] = verdict(float(result.value), required, float(error))
        bound = say_as("error", "unknown") if name == "MMPN" else error
        rows.append([title, values[name], gap, _relative(gap, exact), bound, verdicts.get(name)])

    columns = 5 if required is None else 6
    k = symbol("availability")
    errors = ["BB", "BW"] if borrowing() else [say("Absolute error"), say("Relative error")]
    header = [say("Method"), k, *errors, "ε", say("Verdict")][:columns]
    table = Table(header, [row[:columns] for row in rows], aliases={"K": 1, "BB": 2, "BW": 3})
    steps = [
        Step(
            _legend(max_failures),
            equation(k, factored(exact), digits=9),
            *[equation("BW", named("BB") / named(k))] * borrowing(),
            table,
        )
    ]
    misleading = False
    if required is not None:
        truth = verdict(float(exact), required)
        misleading = verdicts.get("MMPN", truth) != truth
        level = number(required)
        if english(truth) == "met":
            text = say("The required level of {level} is met.", level=level)
        else:
            text = say("The required level of {level} is not met.", level=level)
        if misleading:
            text += " " + _misled(verdicts["MMPN"])
        steps.append(Step(text))
    return Comparison(
        say("{result} by each method", result=k), tuple(steps), values, table, misleading
    )


def _title(method: str) -> str:
    if borrowing() and method != "decomposition":
        return method
    titles = {
        "MWA": say("block formulas"),
        "decomposition": say("decomposition"),
        "MPZ": say("table of states"),
        "MPCz": say("cut-off table"),
        "MMPN": say("minimal-cut method"),
    }
    return known_as(method, titles[method])


def _legend(most: int) -> str:
    if borrowing():
        errors = say(
            "BB is how far a method falls short of the exact {result}, and BW is that as a share "
            "of {result}. ε is what a method can itself promise.",
            result=symbol("availability"),
        )
        stop = say_count(
            "MPCz stops at {count:,} failure.", "MPCz stops at {count:,} failures.", most
        )
    else:
        errors = say(
            "The absolute error is how far a method falls short of the exact {result}, and the "
            "relative error is that as a share of {result}. ε is what a method can itself "
            "promise.",
            result=symbol("availability"),
        )
        stop = say_count(
            "The cut-off table stops at {count:,} failure.",
            "The cut-off table stops at {count:,} failures.",
            most,
        )
    return f"{errors} {stop}"


def _misled(said: str) -> str:
    if borrowing():
        return say('MMPN says "{verdict}": the wrong decision.', verdict=said)
    return say('The minimal-cut method says "{verdict}": the wrong decision.', verdict=said)


def _relative(gap: Value, exact: Value) -> Value:
    if is_symbolic(gap, exact) or hasattr(exact, "shape"):
        return factored(gap / exact)
    return f"{number(100 * float(gap / exact), 5)}%" if exact else None
