"""The judge of a list of sets: paths, cuts or failure states."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from relkit.course.exercises.judges import WRONG, Mistake, Verdict, correct, named
from relkit.course.exercises.reading import Reading, as_text
from relkit.course.exercises.reading.sets import by_links, read_sets
from relkit.messages import phrase, say
from relkit.structure.inside import Sets
from relkit.working.text import braces, by_name

_MISSING = {
    "path": (
        phrase("One path of size {size} is missing."),
        phrase("{count} paths of size {size} are missing."),
    ),
    "cut": (
        phrase("One cut of size {size} is missing."),
        phrase("{count} cuts of size {size} are missing."),
    ),
    "state": (
        phrase("One state of size {size} is missing."),
        phrase("{count} states of size {size} are missing."),
    ),
}


@dataclass(frozen=True)
class Family:
    """`objection` says why a set does not belong in the list."""

    sets: Sets
    elements: Collection[str]
    kind: str
    objection: Callable[[frozenset[str]], Verdict]
    mistakes: Sequence[Mistake] = ()
    near_misses: Iterable[Mistake] = ()
    nodes: Collection[str] = ()
    links: Mapping[tuple[str, str], str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        return as_text(self.sets)

    @property
    def advice(self) -> str:
        names = sorted(self.elements, key=by_name)
        return say(
            "Write each set in braces, as in {first}, {second}.",
            first=braces(names[:1]),
            second=braces(names[1:3]),
        )

    def read(self, text: str) -> Reading:
        first, *others = read_sets(text, self.elements, self.nodes)
        # Read as elements, s-a-t would be {A}, and might even be right.
        if (routes := by_links(text, self.links)).count("{") > text.count("{"):
            first, others = read_sets(routes, self.elements, self.nodes)[0], [first, *others]

        def distance(reading: Reading) -> int:
            return len(set(reading.value) ^ set(self.sets))

        # Another reading has to earn its place, by having nothing in it that is wrong.
        return min([first, *(x for x in others if set(x.value) <= set(self.sets))], key=distance)

    def verdict(self, answer: Reading) -> Verdict:
        given = answer.value
        if self.is_right(given):
            return correct()
        for mistake in self.mistakes:
            if given == mistake.value:
                return named(mistake)
        if not (wrong := [each for each in given if each not in self.sets]):
            return self._missing(given)
        verdict = self.objection(wrong[0])
        for miss in self.near_misses:
            if given == miss.value:
                return verdict._replace(
                    message=f"{verdict.message} {miss.message}", mistake=miss.name
                )
        return verdict

    def agrees(self, answer: Reading, value: Any, slack: float) -> bool:
        return bool(answer.value == value)

    def is_right(self, value: Any) -> bool:
        return bool(value == self.sets)

    def _missing(self, given: Sets) -> Verdict:
        size, count = min(Counter(len(each) for each in self.sets if each not in given).items())
        missing = say(_MISSING[self.kind][count > 1], count=count, size=size)
        message = say("All of those are right, but there are more.") + " " + missing
        return Verdict(WRONG, message, f"{self.kind}-missing")
