"""What the explorer says of a model before a method is chosen."""

from collections.abc import Callable, Iterator
from functools import cache

from relkit.errors import RelkitError, TooLarge, some
from relkit.files.model import Model
from relkit.messages import say, say_as
from relkit.methods.bounds import bounds
from relkit.methods.mean_times import mean_times
from relkit.structure.system import inside
from relkit.working.symbols import symbol
from relkit.working.terms import term
from relkit.working.text import braces, number

Fact = tuple[str, Callable[[], str]]  # a title, and the way to find what goes after it


def of_structure(model: Model) -> list[str]:
    system = model.system
    if not system.elements:
        raise RelkitError(say("This system has no elements."))

    def sets(kind: str) -> str:
        return some(map(braces, inside(system).to_work_on(kind)), 16) or say_as("sets", "none")

    def formula(value: object) -> str:
        text = term(value).text
        return text if len(text) < 400 else text[:400] + " …"

    between = f" ≤ {symbol('reliability')} ≤ "
    return [
        _line(say("Minimal paths"), lambda: sets("paths")),
        _line(say("Minimal cuts"), lambda: sets("cuts")),
        _line(say("Polynomial"), lambda: formula(system.reliability())),
        _line(say("Bounds"), lambda: between.join(map(formula, bounds(system).value))),
    ]


def of_data(model: Model, time: float) -> list[str]:
    """A result from each kind of data that the model has."""
    lines = [_line(*fact) for fact in _facts(model, time)]
    if model.depends_on_time or model.up_time:
        lines.append(say("Times are in the unit that the file's data use."))
    return lines


def _facts(model: Model, time: float) -> Iterator[Fact]:
    if {"reliability", "unreliability"} & set(model.quantities):
        yield say("With the file's data"), lambda: number(model.reliability())
        yield say("Unreliability"), lambda: number(model.unreliability())
    if model.depends_on_time:
        at = number(time)
        yield say("Reliability at the time {at}", at=at), lambda: number(model.reliability(time))
        yield (
            say("Unreliability at the time {at}", at=at),
            lambda: number(model.unreliability(time)),
        )
    if model.failure_rate:
        yield say("Mean life"), lambda: number(model.lifetime().mean())
    if model.up_time:
        times = cache(lambda: mean_times(model.system, model.up_time, model.down_time))
        yield say("Availability"), lambda: number(times().value)
        yield say("Mean up time"), lambda: number(times().up_time)
        yield say("Mean down time"), lambda: number(times().down_time)


def _line(title: str, find: Callable[[], str]) -> str:
    try:
        return f"{title}: {find()}"
    except TooLarge:
        return say("{title}: too large to show.", title=title)
    except RelkitError as error:  # the other results still hold
        return say("{title}: not found. {why}", title=title, why=error)
