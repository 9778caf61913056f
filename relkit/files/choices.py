"""What a user may choose in reading a file, and what the file has to choose from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Choices:
    """The options of `rk.load`. A reader fills in the rest as it goes, even if it then fails."""

    source: Any = None
    sink: Any = None
    sheet: str | None = None
    top: str | None = None
    encoding: str | None = None
    offered: dict[str, Mapping[str, str]] = field(default_factory=dict)  # labels, by value
    taken: dict[str, str] = field(default_factory=dict)
    lacking: str = ""  # the option for want of which the reading stopped

    def offer(self, option: str, values: Iterable[str]) -> None:
        """A mapping gives each value its label."""
        self.offered[option] = values if isinstance(values, Mapping) else {x: x for x in values}

    def offer_ends(self, nodes: Iterable[str]) -> None:
        self.offer("source", nodes)
        self.offered["sink"] = self.offered["source"]
