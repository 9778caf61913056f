"""The workings of a lifetime: its four functions, and its mean."""

from collections import Counter
from typing import Any

import numpy as np
import sympy
from sympy.utilities.lambdify import implemented_function

from relkit.ageing import closed_forms, integrals, numerics, pieces
from relkit.ageing.law import Law, as_time
from relkit.ageing.remaining import Remaining
from relkit.ageing.writing import LONGEST, between, function, integral, put_time, readable, span_of
from relkit.messages import say
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import Formula, equation
from relkit.working.symbols import cite, letter, symbol, with_letter
from relkit.working.table import Table
from relkit.working.terms import Term, in_time, named, term, total, written
from relkit.working.typeset import t
from relkit.working.values import Value, is_symbolic

_RISKS = np.array([0.01, 0.1, 0.5, 0.9, 0.99])


def explain(law: Law, time: Any) -> Derivation:
    time, r = as_time(time), letter("reliability")
    formula, steps = law.shown(), law.outline()
    if not steps and formula is not None:
        steps = [_opening(law)]
    short = formula is not None and sympy.count_ops(formula) <= LONGEST
    steps = [*steps, *_other_functions(law, short)]
    if formula is None and is_symbolic(time) and not law.parameters:
        times = numerics.times_at(law.logs, np.log(_RISKS / (1 - _RISKS)))
        times = np.array([float(f"{x:.2g}") for x in times if x < np.inf])
        text = say("There is no formula to write down, so here are the values at a few times.")
        steps.append(Step(text, _table(law, times)))
        value = implemented_function(r, lambda x: law.reliability(np.asarray(x, float)))(time)
    else:
        value = law.reliability(time)
        if isinstance(time, np.ndarray):
            steps.append(Step(say("Put in each of the times."), _table(law, time.ravel())))
        elif time is not t:
            steps += _at_time(law, time, short)
    title = say("Reliability, density and failure rate")
    return Derivation(title, tuple(steps), value)


def _opening(law: Law) -> Step:
    text = say("The reliability is the probability of still working at time t.")
    return Step(text, equation(function(letter("reliability")), *law.written_at(t), law.formula))


def _other_functions(law: Law, short: bool) -> list[Step]:
    """F, f and the hazard, apart from what was given. Formulas too long to read are left out."""
    r, f = function(letter("reliability")), function("f")
    slope = written(rf"-\frac{{d}}{{dt}}{r.latex}", f"−d{r.text}/dt")
    steps = []

    def add(text: str, name: str, rule: Term, method: Any) -> None:
        steps.append(Step(text, equation(function(name), rule, *([method(t)] if short else []))))

    def failed(time: Value) -> Value:
        found = pieces.by_piece(lambda x: 1 - x, law.formula)
        return law.unreliability(time) if found is None else found

    if law.given != "density":
        add(say("What no longer works has failed."), "F", 1 - r, failed)
        add(say("The density is how fast the reliability falls."), "f", slope, law.density)
    if law.given != "hazard":
        text = say("The failure rate is the density among those that still work.")
        add(text, "lambda", f / r, law.hazard)
    return steps


def _table(law: Law, times: Any) -> Table:
    names = [function(name).text for name in (letter("reliability"), "F", "f", "lambda")]
    columns = [
        each(times) for each in (law.reliability, law.unreliability, law.density, law.hazard)
    ]
    return Table([say("Time t"), *names], np.array([times, *columns], float).T.tolist())


def _at_time(law: Law, time: Value, short: bool) -> list[Step]:
    r, f = law.reliability(time), law.density(time)
    name = function(letter("reliability"), time)
    is_early = sympy.sympify(time).is_negative
    if is_early or not (steps := law.steps_at(time)):
        sides = [] if is_early else law.written_at(time)
        text = say("Put in t = {time}.", time=term(time).text)
        steps = [Step(text, equation(name, *sides, r))]
    sides = put_time(law.density(t), time) if short else []
    shown = [
        equation(function("F", time), 1 - term(readable(r)), law.unreliability(time)),
        equation(function("f", time), *sides, f),
    ]
    if r == 0:
        return [*steps, Step(say("Nothing is left working, so no failure rate is given."), *shown)]
    shown.append(
        equation(function("lambda", time), term(readable(f)) / term(readable(r)), law.hazard(time))
    )
    return [*steps, Step(say("The other three follow at the same time."), *shown)]


def explain_mean(law: Law) -> Derivation:
    mean, m = law.mean(), named(symbol("mean_life"))
    first = in_time(r"\int_0^\infty R(t)\,dt", say("integral of R(t) dt"))
    second = in_time(r"2\int_0^\infty t\,R(t)\,dt", say("integral of 2t·R(t) dt"))
    why = with_letter(
        say("The mean life is the area under R(t){source}.", source=cite("Kołowrocki", "4.13"))
    )
    steps, sums, moment = law.steps(), [], []
    if found := _shares(law):
        step, shares, seconds = found
        steps = [*steps, step]
        sums = [_sum(shares)] if 1 < len(shares) <= 12 else law.written_mean()
        if len(shares) > 1 and _is_just_their_sum(mean, shares):
            sums = []  # the mean is this very sum, in another order
        moment = [] if None in seconds else [_as_given(law, sympy.Add(*seconds))]
    elif (closed := law.closed_moment(2)) is not None:
        moment = [closed]
    elif not isinstance(mean, sympy.Basic):
        if not steps and law.shown() is not None:
            steps = [_opening(law)]
        why += " " + say("No closed form is known here, so it is found numerically.")
    std = law.std()
    if not moment and not isinstance(std, sympy.Basic):
        moment = [std * std + float(mean) * float(mean)]
    spread = written(rf"\sqrt{{N - {(m**2).latex}}}", f"sqrt(N − {(m**2).text})")
    last = Step(
        say(
            "The standard deviation comes from the second moment{source}.",
            source=cite("Kołowrocki", "4.14", "4.15"),
        ),
        equation("N", second, *moment),
        equation("sigma", spread, std),
    )
    steps = [*steps, Step(why, equation(m, first, *sums, mean)), last]
    return Derivation(say("Mean life and standard deviation"), tuple(steps), mean)


def _as_given(law: Law, value: Value) -> Value:
    """Decimals in the data give decimals in the working."""
    return value if law.exact else pieces.in_decimals(value)


def _is_just_their_sum(mean: Value, shares: list[Value]) -> bool:
    terms = [x for share in shares for x in sympy.Add.make_args(share)]
    return isinstance(mean, sympy.Add) and Counter(mean.args) == Counter(terms)


def _sum(shares: list[Value]) -> Term:
    signs = [-1 if share.could_extract_minus_sign() else 1 for share in shares]
    return total([share * sign for share, sign in zip(shares, signs, strict=True)], signs)


def _areas_in_numbers(law: Law, formula: Value) -> list[list[Any]]:
    """The area from an age on is R there times the mean life that remains."""
    found = [] if law.parameters else pieces.stretches(formula) or []
    live = [x for x in found if law.reliability(float(x.start)) > 1e-200]
    if not 1 < len(live) <= 8 or law.mean() == np.inf:
        return []
    ages = [float(x.start) for x in live[1:]]
    later = (law.reliability(x) * Remaining(law, sympy.Float(x)).mean() for x in ages)
    areas = -np.diff([float(law.mean()), *later, 0])
    return [[span_of(x), sympy.Float(area), None] for x, area in zip(live, areas, strict=True)]


def _known_integral(terms: list[Value]) -> str:
    """The entry in a table of integrals that covers all these terms."""
    parts = [closed_forms.as_positive(closed_forms.split, x) for x in terms]
    powers, shapes = ({x[i] for x in parts if x} for i in (1, 3))
    if shapes <= {1} and powers <= {0}:
        formula, value = "exp(−a·t)", "1/a"
    elif shapes == {1} and all(k.is_Integer for k in powers):
        formula, value = "t^k·exp(−a·t)", "k!/a^(k + 1)"
    else:
        formula, value = "t^k·exp(−a·t^β)", "Γ((k + 1)/β)/(β·a^((k + 1)/β))"
    return say("From 0 to ∞, the integral of {formula} is {value}.", formula=formula, value=value)


def _worked_area(law: Law, piece: pieces.Stretch, area: Value) -> Formula:
    start, end, formula, primitive, area = (
        _as_given(law, x) for x in (*piece, integrals.primitive(piece), area)
    )
    name, put = (
        integral(x, "t", start, end) for x in (function(letter("reliability")), term(formula))
    )
    return equation(name, put, between(primitive, start, end), area)


def _shares(law: Law) -> tuple[Step, list[Value], list[Value]] | None:
    """The step that splits R(t) into terms or pieces, and their shares of the two moments."""
    if (formula := law.shown()) is None:
        return None
    exact = pieces.in_fractions(formula)
    terms = closed_forms.terms_of(exact) or []
    rows = [[x, closed_forms.integral(x, 1), closed_forms.integral(x, 2)] for x in terms]
    mean = named(symbol("mean_life")).text
    header = [say("Term"), say("Share of {mean}", mean=mean), say("Share of N")]
    worked: list[Formula] = []
    if rows and all(None not in row for row in rows):
        text = say("Each term of R(t) has a known integral, so take them one at a time.")
        text += " " + _known_integral(terms)
        formula = _as_given(law, sympy.Add(*terms))
    elif firsts := integrals.shares(exact, 1):
        text = say("Integrate R(t) over each stretch of time in which it has one formula.")
        seconds = dict(integrals.shares(exact, 2) or ())
        rows = [[span_of(x), share, seconds.get(x)] for x, share in firsts if x.formula != 0]
        worked = [_worked_area(law, x, share) for x, share in firsts if x.formula != 0]
        header[0] = say("Time t")
    elif rows := _areas_in_numbers(law, exact):
        text = say("Integrate R(t) numerically over each stretch in which it has one formula.")
        header[0] = say("Time t")
    else:
        return None
    width = 2 if any(row[2] is None for row in rows) else 3
    cells = [[x if isinstance(x, str) else _as_given(law, x) for x in row[:width]] for row in rows]
    table = Table(header[:width], cells, aliases={"Share of M": 1})
    whole = equation(function(letter("reliability")), *law.written_at(t), formula)
    step = Step(with_letter(text), whole, *worked, table)
    return step, [row[1] for row in cells], [row[2] for row in rows]
