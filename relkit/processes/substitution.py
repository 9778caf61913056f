"""What the workings share: names for the unknowns, and their removal one at a time."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import sympy

from relkit.messages import say, say_count
from relkit.processes.balance import Rates, exactly, readable
from relkit.working.terms import Term, named, term, written
from relkit.working.text import listing, superscript
from relkit.working.values import Value, is_symbolic

MOST_LINES = 12  # of like equations in one step
Moves = dict[Any, dict[Any, Any]]  # the rate from each state to each other


def title(state: Hashable) -> str:
    """A state in words. A set stands for the elements that have failed."""
    if not isinstance(state, frozenset):
        return str(state)
    if not state:
        return say("all up")
    names = listing(map(str, state))
    return say_count("{failed_names} down", "{failed_names} down", len(state), failed_names=names)


def unknown(letter: str, state: Hashable) -> Term:
    """Such as π(up), or with a subscript for a numbered state."""
    if type(state) is int and state >= 0:
        return named(f"{letter}_{state}")
    return named(letter, of=title(state))


def first_few(text: str, count: int) -> str:
    """A step's text, which owns up if only the first of so many equations go with it."""
    return text + " " + say("These are the first twelve.") if count > MOST_LINES else text


def is_for_hand(count: int, rates: Rates) -> bool:
    """Whether substitution among so many states stays readable. Formulas grow fast."""
    return count <= (5 if is_symbolic(*rates.values()) else 8)


def plain(rate: Value) -> Value:
    """A rate as a factor, so that 1.0·π is written as π."""
    return 1 if rate == 1 else rate


def beyond_floats(value: Value) -> Term | None:
    """A positive number with its power of ten, if as a float it would show as 0 or ∞."""
    if is_symbolic(value) or not value or 1e-300 < value < 1e300:
        return None
    digits, _, power = f"{sympy.Float(value, 15):.5e}".lower().partition("e")
    ten = written(f"10^{{{int(power)}}}", "10" + superscript(int(power)))
    return replace(term(plain(float(digits))) * ten, value=value)


class Arithmetic:
    """Calculates in lowest terms, or in decimals that neither overflow nor underflow."""

    def __init__(self, values: Iterable[Value]) -> None:
        given = list(dict.fromkeys(values))
        self._decimal = isinstance(given[0], float)
        field, inside = (sympy.RR, map(sympy.RR, given)) if self._decimal else exactly(given)
        self._field, self.zero, self.one = field, field.zero, field.one
        self.of = dict(zip(given, inside, strict=True))

    def moves(self, states: Iterable[Hashable], rates: Rates) -> Moves:
        moves: Moves = {state: {} for state in states}
        for (u, v), rate in rates.items():
            moves[u][v] = self.of[rate]
        return moves

    def total(self, values: Iterable[Any]) -> Any:
        return sum(values, self.zero)

    def value(self, x: Any) -> Value:
        return float(x) if self._decimal else readable(self._field, x)

    def term(self, x: Any) -> Term:
        value = readable(self._field, x)
        if self._decimal:
            return beyond_floats(value) or term(1 if abs(x - 1) < 1e-15 else float(x))
        return beyond_floats(value) or term(value)


class Removal(NamedTuple):
    """A state that is taken out, with its rates at that moment, and the moves that are left."""

    state: Hashable
    into: Mapping[Any, Any]
    onto: Mapping[Any, Any]
    leaving: Any
    left: Moves


def removals(states: Sequence[Hashable], moves: Moves, numbers: Arithmetic) -> Iterator[Removal]:
    """Take out all but the first state, from the last. This is substitution, with no subtracting.

    Whatever entered the state goes straight on, in the proportions in which it would leave. What
    comes straight back stands on both sides of an equation, and cancels.
    """
    for state in reversed(states[1:]):
        onto, leaving = moves[state], numbers.total(moves[state].values())
        moves = {u: dict(row) for u, row in moves.items() if u != state}
        into = {u: row.pop(state) for u, row in moves.items() if state in row}
        for u, entering in into.items():
            for v, rate in onto.items():
                if v != u:
                    moves[u][v] = moves[u].get(v, numbers.zero) + entering * rate / leaving
        yield Removal(state, into, onto, leaving, moves)
