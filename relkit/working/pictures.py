"""What a picture is to show, as plain data. Only show/ knows how to draw it."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from relkit.errors import TooLarge, some
from relkit.messages import say
from relkit.working import display

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Picture:
    """Anything that a step can show as a figure."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        return display.on_axes(self, ax)

    def bundle(self, text: str) -> tuple[dict[str, Any], dict[str, Any]]:
        """Jupyter's output data and metadata. Too big a picture leaves the text alone."""
        try:
            return display.as_output(self, text)
        except TooLarge:
            return {"text/plain": text}, {}


class Pictured:
    """A base for objects whose display in Jupyter is a picture."""

    def _picture(self) -> Picture:
        raise NotImplementedError

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return self._picture().bundle(repr(self))


def picture_of(thing: Pictured, *marks: frozenset[str], **named: frozenset[str]) -> Any:
    """A system's or a plant's picture may mark the elements `down`, and those to `highlight`."""
    return thing._picture(*marks, **named)  # noqa: SLF001


@dataclass(frozen=True)
class Drawing(Picture):
    """A system's diagram, with some elements failed and some picked out."""

    system: Any  # a System, which lies in a higher layer
    down: Collection[str] = ()
    highlight: Collection[str] = ()

    def __str__(self) -> str:
        return str(self.system)


@dataclass(frozen=True)
class FaultTree(Picture):
    """A system's fault tree, from its top or from a `gate`, to a `depth` or while it is legible."""

    system: Any
    down: Collection[str] = ()
    highlight: Collection[str] = ()
    gate: str | None = None
    depth: int | None = None

    def __str__(self) -> str:
        return say("Fault tree of {name}", name=self.gate or self.system)


@dataclass(frozen=True)
class Tree(Picture):
    """A caption, perhaps under a small picture, and the labelled branches that grow from it."""

    caption: str
    picture: Picture | None = None
    branches: Sequence[tuple[str, "Tree"]] = ()

    def __str__(self) -> str:
        grown = (f"{label}: {tree}".replace("\n", "\n  ") for label, tree in self.branches)
        return "\n  ".join([self.caption, *grown])


class Arrow(NamedTuple):
    tail: Hashable
    head: Hashable
    label: str = ""
    dashed: bool = False


@dataclass(frozen=True)
class Graph(Picture):
    """Boxes in layers, joined by arrows. A box may have a look by name, and another title."""

    layers: Sequence[Sequence[Hashable]]
    arrows: Sequence[Arrow]
    looks: Mapping[Any, str] = field(default_factory=dict)
    titles: Mapping[Any, str] = field(default_factory=dict)

    def __str__(self) -> str:
        title = self.titles.get
        return some(f"{title(x.tail, x.tail)} → {title(x.head, x.head)}" for x in self.arrows)


@dataclass(frozen=True)
class Bars(Picture):
    title: str
    values: Mapping[str, float]


@dataclass(frozen=True)
class Curve:
    label: str
    x: Any
    y: Any
    floor: Any = None  # with a floor, the area from it up to y is filled
    dots: bool = False
    joined: bool = True


class Paper(NamedTuple):
    """An upright axis in per cent, ruled so that a law is a straight line."""

    height: Callable[[Any], Any]
    per_cent: Callable[[Any], Any]  # at a height
    landmark: float  # the per cent at which a parameter is read off


@dataclass(frozen=True)
class Chart(Picture):
    """Curves on common axes. A mark is a labelled point with guides to both axes."""

    x_label: str
    y_label: str
    curves: Sequence[Curve]
    marks: Sequence[tuple[float, float, str]] = field(default=())
    y_range: tuple[float, float] | None = None
    x_log: bool = False
    paper: Paper | None = None

    def __str__(self) -> str:
        return say(
            "Plot of {y_label} against {x_label}", y_label=self.y_label, x_label=self.x_label
        )
