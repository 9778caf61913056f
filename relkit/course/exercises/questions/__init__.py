"""Each question is written once, for any structure: a function from a Problem to a Question."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from relkit.course.exercises.judges import Judge
from relkit.course.exercises.near_misses import NearMisses
from relkit.course.exercises.reading import LONGEST, as_text
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.methods.bounds import bounds
from relkit.structure.system import System
from relkit.working.derivation import Derivation, Step


@dataclass(frozen=True)
class Problem:
    """One student's system or plant, if any, its data, and the unit of the times among them."""

    system: Any
    data: Mapping[str, Any]
    unit: str = "hours"
    with_near_misses: bool = True  # they take time, and choosing a variant needs none
    is_released: bool = False  # students have it already, so it is asked even if it is too easy
    stated: frozenset[str] = frozenset()  # the keys of the data that the lecturer's words show
    own: frozenset[str] = frozenset()  # the keys that are mere numbers, whatever their names
    letters: Mapping[str, str] = field(default_factory=dict)  # the symbols that those words use

    @cached_property
    def p(self) -> dict[str, float]:
        """The reliabilities, as floats even where they were given as 0 or 1."""
        return {name: float(value) for name, value in self.data["p"].items()}

    @cached_property
    def q(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.data["q"].items()}

    @cached_property
    def bounds(self) -> Derivation:
        return bounds(self.system, self.p)

    @cached_property
    def near_misses(self) -> NearMisses:
        return NearMisses(self.system, self.with_near_misses)

    @cached_property
    def near_plants(self) -> list[tuple[str, str, Any]]:
        from relkit.course.exercises.near_plants import near_plants  # which loads networkx

        return list(near_plants(self.system))


def has(problem: Problem, key: str) -> bool:
    """Whether the key is given, and is not merely a number in the lecturer's own formulas."""
    return key in problem.data and key not in problem.own


class Follows(NamedTuple):
    """How the answer follows from earlier ones. `rule` gets those that the student had wrong."""

    earlier: tuple[str, ...]
    rule: Callable[[Mapping[str, Any]], Any]


def from_own(earlier: str, rule: Callable[[Any], Any]) -> Follows:
    """The answer follows from that to one earlier question."""
    return Follows((earlier,), lambda own: rule(own[earlier]))


class Question(NamedTuple):
    asks: str
    hints: Sequence[str]
    judge: Judge
    solve: Callable[[], Derivation]
    follows: Sequence[Follows] = ()

    @property
    def prompt(self) -> str:
        return self.asks + " " + self.judge.advice  # which keeps a lecturer's Prose


class Entry(NamedTuple):
    """A question in the catalogue, and the keys of an exercise file's [data] that it needs.

    A variant is drawn again if one of the question's first `usual` mistakes gives the right
    answer. So that variants stay as they are, add any new mistake after those.
    """

    name: str
    make: Callable[[Problem], Question]
    needs: tuple[str, ...] = ()
    usual: int = 0
    is_about_plant: bool = False


def typeable(answer: Any) -> Any:
    """The answer, if it is short enough to be accepted."""
    if len(as_text(answer)) > LONGEST:
        raise RelkitError(
            say("The answer has over {longest:,} characters, too many to type.", longest=LONGEST)
        )
    return answer


def is_constant(system: System) -> bool:
    return system.works(()) == system.works(system.elements)


def concluding(title: str, value: Any, *parts: Derivation | Step) -> Derivation:
    """A solution made of other workings and steps."""
    steps: list[Step] = []
    for part in parts:
        steps += part.steps if isinstance(part, Derivation) else [part]
    return Derivation(title, tuple(steps), value)
