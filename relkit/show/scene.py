"""A picture as lines and labels, in points, with y downwards. Renderers need know no more."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from relkit.show.font import SIZE, text_width
from relkit.working.pictures import Picture

Point = tuple[float, float]

# The colours of Okabe and Ito, which colour-blind readers can tell apart.
PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
BLUE, RED, GREEN, ORANGE = PALETTE[:4]
INK, GREY, FAINT, WHITE = "#222222", "#666666", "#e2e2e2", "#ffffff"
CARD = "#fcfcfc"  # behind a picture within a picture
DASHES: tuple[tuple[float, ...], ...] = ((), (5, 2.5), (1.2, 2), (6, 2, 1.2, 2), (9, 3), (3, 3))
BOX_HEIGHT = 24.0


@dataclass(frozen=True)
class Line:
    """An open line, or with a fill a closed shape."""

    points: Sequence[Point]
    colour: str = INK
    width: float = 1.1
    dashes: tuple[float, ...] = ()
    fill: str | None = None


@dataclass(frozen=True)
class Label:
    at: Point
    text: str
    size: float = SIZE
    anchor: float = 0.5  # how much of the text lies left of `at`
    colour: str = INK
    turned: bool = False

    @property
    def points(self) -> list[Point]:
        (x, y), width, half = self.at, text_width(self.text, self.size), self.size * 0.6
        if self.turned:
            return [(x - half, y - width / 2), (x + half, y + width / 2)]
        return [(x - width * self.anchor, y - half), (x + width * (1 - self.anchor), y + half)]

    @property
    def foot(self) -> Point:
        """The middle of the baseline."""
        (x, y), drop = self.at, 0.36 * self.size
        if self.turned:
            return x + drop, y
        return x + (0.5 - self.anchor) * text_width(self.text, self.size), y + drop


@dataclass(frozen=True)
class Hotspot:
    """A rectangle, by two corners, that a widget reports clicks on."""

    points: Sequence[Point]
    key: str


Item = Line | Label | Hotspot


@dataclass
class Scene(Picture):
    items: list[Item] = field(default_factory=list)

    def add(self, *items: Item) -> None:
        self.items += items

    def extent(self, margin: float = 0) -> tuple[float, float, float, float]:
        """Left, top, width and height."""
        xs, ys = zip(*(p for item in self.items for p in item.points), strict=True)
        left, top = min(xs) - margin, min(ys) - margin
        return left, top, max(xs) + margin - left, max(ys) + margin - top

    def least_scale(self, lettering: float) -> float:
        """The scale at which the smallest label has that size. Without labels any will do."""
        sizes = (item.size for item in self.items if isinstance(item, Label) and item.text)
        return lettering / round(min(sizes, default=math.inf), 1)  # as SVG writes it

    def place(self, other: "Scene", dx: float, dy: float) -> None:
        """Add a moved copy of another scene. It is never scaled, so its labels keep their size."""
        for item in other.items:
            if isinstance(item, Label):
                self.add(replace(item, at=(item.at[0] + dx, item.at[1] + dy)))
            else:
                self.add(replace(item, points=[(x + dx, y + dy) for x, y in item.points]))

    def dot(self, at: Point, radius: float = 2.2, colour: str = INK, fill: str = "") -> None:
        turns = (math.tau * i / 20 for i in range(20))
        ring = [(at[0] + radius * math.cos(a), at[1] + radius * math.sin(a)) for a in turns]
        self.add(Line(ring, colour, fill=fill or colour))

    def arrowhead(self, tail: Point, tip: Point, colour: str = INK) -> None:
        angle = math.atan2(tail[1] - tip[1], tail[0] - tip[0])
        barbs = [
            (tip[0] + 7 * math.cos(angle + a), tip[1] + 7 * math.sin(angle + a))
            for a in (-0.4, 0.4)
        ]
        self.add(Line([tip, *barbs], colour, 0.6, fill=colour))

    def box(self, at: Point, text: str, look: "Look | None" = None, key: str = "") -> None:
        """A labelled box centred on a point."""
        look, (x, y) = look or Look(), at
        right, top = x + box_width(text) / 2, y - BOX_HEIGHT / 2
        outline = rectangle((2 * x - right, top), (right, 2 * y - top))
        self.add(Line(outline, look.edge, look.width, look.dashes, look.fill), Label(at, text))
        if look.badge:
            self.dot((right, top), 5, look.edge)
            self.add(Label((right, top), look.badge, 9, colour=WHITE))
        if key:
            self.add(Hotspot(outline[::2], key))


@dataclass(frozen=True)
class Look:
    """How a box is drawn. Looks differ in line or badge as well as in colour."""

    edge: str = INK
    fill: str = WHITE
    width: float = 1.1
    dashes: tuple[float, ...] = ()
    badge: str = ""


PICKED = Look(BLUE, "#d9ecf8", 2.6)
FAILED = Look(RED, "#fdeee2", 1.3, (3, 2), "×")
PICKED_FAILED = Look(RED, "#f9d2b4", 2.6, badge="×")


def rectangle(corner: Point, opposite: Point) -> list[Point]:
    return [corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1])]


def box_width(text: str) -> float:
    return max(34, text_width(text) + 16)


def stacked(scenes: Iterable[Scene], gap: float = 12, across: bool = False) -> Scene:
    """Scenes one under another, or side by side."""
    whole, reached = Scene(), 0.0
    for scene in scenes:
        left, top, width, height = scene.extent()
        whole.place(scene, reached * across - left, reached * (not across) - top)
        reached += (width if across else height) + gap
    return whole
