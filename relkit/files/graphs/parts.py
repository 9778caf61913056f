"""What the graph formats have in common: nodes and edges, as a file lists them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from relkit.errors import RelkitError
from relkit.files.units import folded
from relkit.files.values import NO, YES
from relkit.messages import say

FORMAT, EXACT_NAME = "relkit format", "exact name"  # attributes in the graphs that we save


class Record(tuple[tuple[str, Any], ...]):
    """Keys and their values. Unlike a dict, it loses nothing when a key comes twice."""

    def every(self, *keys: str) -> list[Any]:
        return [value for key, value in self if key.strip().lower() in keys]

    def one(self, key: str, where: str) -> Any:
        first, *others = self.every(key) or [None]
        if any(other != first for other in others):
            raise RelkitError(
                say("{where}: {key!r} is given twice, with different values.", where=where, key=key)
            )
        return first

    def text(self, key: str) -> str:
        """The first value that is not blank."""
        return next(filter(None, map(text_of, self.every(key))), "")

    def inside(self, *keys: str) -> "Record":
        """What the records under these keys hold."""
        return Record(pair for x in self.every(*keys) if isinstance(x, Record) for pair in x)

    def without(self, *keys: str) -> "Record":
        return Record(pair for pair in self if pair[0].strip().lower() not in keys)


@dataclass
class Node:
    id: str
    attributes: Record
    where: str = field(compare=False)
    name: str = ""  # what the network calls it: its id, or its label

    @property
    def alias(self) -> str:
        return self.attributes.text("name")

    @property
    def label(self) -> str:
        return self.attributes.text("label")

    @property
    def title(self) -> str:
        """For a list to choose from."""
        label = self.label or self.alias
        return self.name if label in ("", self.name) else f"{label} (id {self.id})"

    @property
    def position(self) -> list[float] | None:
        at = self.attributes.every("pos")
        at = at[0] if len(at) == 1 and isinstance(at[0], list) else at
        return at if len(at) == 2 and all(isinstance(x, int | float) for x in at) else None

    def __str__(self) -> str:
        label = self.label or self.alias
        return f"{label!r} (id {self.id})" if label not in ("", self.id) else repr(self.id)


@dataclass
class Edge:
    tail: str
    head: str
    one_way: bool  # as the format declares it
    attributes: Record
    where: str
    label: str = ""  # as drawn
    arrows: tuple[bool, bool] | None = None  # as drawn, at the tail and at the head


@dataclass
class Graph:
    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    groups: set[str] = field(default_factory=set)  # the ids of the nodes that hold others
    ignored: set[str] = field(default_factory=set)
    named_by_label: bool = False
    format: str = ""  # given only in a graph that we saved

    def ignore(self, attributes: Iterable[tuple[str, Any]]) -> None:
        """Keep for the notes what is said of the whole graph, apart from its title."""
        said = Record(attributes).without("id", "name", "label", "comment", "multigraph")
        self.format, said = self.format or said.text(FORMAT), said.without(FORMAT)
        self.ignored.update(key for key, value in said if value not in (None, "", (), []))


def text_of(value: Any) -> str:
    """So that the ids 2, 2.0 and "2" are the same."""
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e16
    return "" if value is None else str(int(value) if whole else value).strip()


def is_yes(value: Any, key: str, where: str) -> bool:
    text = text_of(value)
    word = re.sub(r"[.,]0+$", "", text.lower())  # signs count: to a street map, -1 is backwards
    word = folded(word) if word.isalpha() else word
    if word not in YES | NO:
        raise RelkitError(
            say(
                "{where}: {key!r} must be yes or no, not {text!r}.",
                where=where,
                key=key,
                text=text[:40],
            )
        )
    return word in YES
