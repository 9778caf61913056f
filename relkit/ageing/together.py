"""Norming constants when the number of blocks k and their size l grow together.

A block's chance P of lying beyond t is F(t)^l or R(t)^l. With l growing, the time at which k·P is 1
need not lie in a tail of the elements' law. But there ln(k·P) becomes a straight line in t, so k·P
tends to exp(±x), and the limit is of the Gumbel type.
"""

from functools import partial

import numpy as np
import sympy
from sympy.utilities.lambdify import implemented_function

from relkit.ageing import numerics
from relkit.ageing.closed_forms import as_positive
from relkit.ageing.copies import Copies, with_values
from relkit.ageing.norming import Norming, x
from relkit.ageing.tails import NoLimit
from relkit.engine.diagram import Array
from relkit.messages import say
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.symbols import with_letter
from relkit.working.terms import named
from relkit.working.values import Value


def norming_together(system: Copies) -> Norming:
    upper, blocks = system.is_parallel, system.parts()
    if sum(count for count, _ in blocks) == 1:
        raise NoLimit(say("a single block cannot grow in number"))
    text = say("Let the number of blocks k and their size l grow together.") + " "
    if upper:
        text += with_letter(
            say("P is a block's chance of outliving t, the product of its elements' R(t).")
        )
    else:
        text += say("P is a block's chance of failing before t, the product of its elements' F(t).")
    if len(blocks) > 1:
        text += " " + say("It is averaged over the types of block.")
    how = say("Take for b the time at which k·P is 1, and for 1/a the steepness of ln P there.")
    count, block = blocks[0]
    elements = block.parts()
    size, element = elements[0]
    if len(blocks) == len(elements) == 1 and (form := element.as_weibull()):
        general_a, general_b = _closed_constants(upper, *sympy.symbols("k l", positive=True), *form)
        a, b = _closed_constants(upper, count, size, *form)
        shown_a = [general_a, a if a.free_symbols else float(a)]
        shown_b = [general_b, b if b.free_symbols else float(b)]
    else:
        a, b = _implicit_constants(system) if system.parameters else _numeric_constants(system)
        shown_a, shown_b = [a], [b]
        if system.parameters:
            how += " " + say(
                "They are left as functions, which are solved when their arguments are numbers."
            )
    v = sympy.exp(-x if upper else x)
    steps = [
        Step(text),
        Step(how, equation("b_n", *shown_b), equation("a_n", *shown_a)),
        Step(
            say("Near b, ln(k·P) straightens as both sizes grow: the Gumbel type."),
            equation(named("k") * named("P"), v, relation="→"),
        ),
    ]
    return Norming(a, b, v, 0, steps)


def _closed_constants(
    upper: bool, k: Value, size: Value, rate: Value, shape: Value
) -> tuple[Value, Value]:
    """For elements with R = exp(−rate·t^shape)."""
    spent = sympy.log(k) / size if upper else -sympy.log(1 - k ** (-1 / size))  # −ln R(b)
    b = (spent / rate) ** (1 / shape)
    a = as_positive(sympy.powsimp, 1 / (size * rate * shape * b ** (shape - 1)))
    return a if upper else a / (k ** (1 / size) - 1), b


def _numeric_constants(system: Copies) -> tuple[Value, Value]:
    upper, blocks = system.is_parallel, system.parts()

    def shares(times: Array) -> Array:
        return np.array([np.log(float(n)) + law.logs(times)[not upper] for n, law in blocks])

    def logs(times: Array) -> tuple[Array, Array]:
        """A pair whose difference rises through 0 where k·P is 1."""
        total = np.logaddexp.reduce(shares(times))
        return (total, np.zeros_like(total)) if upper else (np.zeros_like(total), total)

    time = numerics.times_at(logs, np.zeros(1))
    with np.errstate(all="ignore"):
        a = 1 / np.exp(shares(time) + [law.log_rate(time) for _, law in blocks]).sum()
    if not 0 < a < np.inf:
        raise NoLimit(say("the law has no slope at the time at which the first block is due"))
    return sympy.Float(a), sympy.Float(time[0])


def _implicit_constants(system: Copies) -> tuple[Value, Value]:
    """a and b as functions of the system's symbols, which sympy evaluates once they are numbers."""
    symbols = sorted(system.parameters, key=str)

    def constant(which: int, *values: Value) -> Value:
        known = with_values(system, dict(zip(symbols, values, strict=True)))
        return _numeric_constants(known)[which]

    a, b = (implemented_function(name, partial(constant, i)) for i, name in enumerate("ab"))
    return a(*symbols), b(*symbols)
