"""What lies behind a System, for the methods that work on it. Each part is built when needed."""

from collections.abc import Iterable
from functools import cached_property

from relkit.engine import minimal, passes
from relkit.engine.diagram import Diagram
from relkit.errors import limits, some, whole
from relkit.messages import phrase, say
from relkit.progress import waiting
from relkit.structure.compiling import compile_shape, simple_routes
from relkit.structure.shapes import Shape, names_in, unnamed
from relkit.working.text import braces, by_name

_TOO_MANY = {
    "paths": phrase("There are too many minimal paths to list"),
    "cuts": phrase("There are too many minimal cuts to list"),
}


class Sets(tuple[frozenset[str], ...]):
    """Sets of elements, by size and then by name."""

    def __new__(cls, sets: Iterable[Iterable[str]] = ()) -> "Sets":
        every = [frozenset(each) for each in sets]
        names = sorted(frozenset().union(*every), key=by_name)
        rank = {name: i for i, name in enumerate(names)}
        every.sort(key=lambda each: (len(each), sorted(rank[name] for name in each)))
        return super().__new__(cls, every)

    def __repr__(self) -> str:
        return some(map(braces, self), 60) or say("(none)")


class Inside:
    """Variable i of each diagram is `elements[i]`."""

    def __init__(self, shape: Shape, names: Iterable[str]) -> None:
        self.shape = shape
        self.names = frozenset(names) or frozenset(names_in(shape))
        self._lists: dict[str, Sets] = {}

    @cached_property
    def elements(self) -> tuple[str, ...]:
        return tuple(sorted(self.names, key=by_name))

    @cached_property
    def diagram(self) -> Diagram:
        return compile_shape(unnamed(self.shape), self.elements)

    @cached_property
    def paths(self) -> Diagram:
        return simple_routes(self.shape, self.elements) or minimal.minimal_sets(self.diagram)

    @cached_property
    def cuts(self) -> Diagram:
        return minimal.minimal_sets(self.diagram.dual)

    @waiting("Minimal sets")
    def count(self, kind: str) -> int:
        if kind in self._lists:
            return len(self._lists[kind])
        return passes.count(self.paths if kind == "paths" else self.cuts)

    def to_work_on(self, kind: str, max_size: int | None = None) -> Sets:
        """The minimal "paths" or "cuts", if they are few enough for a method to write each out."""
        return self.listed(kind, max_size, "worked_sets")

    def listed(self, kind: str, max_size: int | None, limit: str = "sets") -> Sets:
        if max_size is not None:
            return self._listed(kind, max_size, limit)
        if kind not in self._lists or len(self._lists[kind]) > getattr(limits, limit):
            self._lists[kind] = self._listed(kind, None, limit)
        return self._lists[kind]

    @waiting("Minimal sets")
    def _listed(self, kind: str, max_size: int | None, limit: str) -> Sets:
        diagram = self.diagram if kind == "paths" else self.diagram.dual
        most = getattr(limits, limit)

        def watch(count: int) -> None:
            if count > most:
                limits.check(
                    limit,
                    count,
                    say(_TOO_MANY[kind]),
                    say(
                        "system.count_{kind}() counts them, max_size= keeps the small ones, and "
                        "system.reliability() needs no list.",
                        kind=kind,
                    ),
                )

        size = None if max_size is None else whole("max_size", max_size)
        found = minimal.listed(minimal.minimal_sets(diagram, size, watch))
        return Sets([self.elements[i] for i in each] for each in found)
