"""A picture that is too large to be legible on a page or a slide is continued in parts."""

from dataclasses import replace
from math import ceil, inf
from typing import NamedTuple

from relkit.show.font import LEAST_POINTS
from relkit.show.layouts import MARGIN
from relkit.show.scene import BLUE, CARD, Hotspot, Item, Label, Line, Point, Scene

MILLIMETRE = 72 / 25.4  # in points
_DETOUR = 120  # how far a cut moves to spare one line
_ENDS = 110  # what a part gains by its numbered ends, and by the boxes that reach over a cut


class Room(NamedTuple):
    """A place that cannot scroll, and the smallest lettering that it allows, in one unit."""

    width: float
    height: float
    lettering: float = LEAST_POINTS + 0.1  # sizes are rounded when they are written

    def most_scale(self, scene: Scene) -> float:
        _, _, width, height = scene.extent(MARGIN)
        return min(self.width / width, self.height / height)

    def fits(self, scene: Scene) -> bool:
        return self.most_scale(scene) >= scene.least_scale(self.lettering)

    def parts(self, scene: Scene) -> list[Scene]:
        """The scene whole, or in parts. A line that is cut has the same number at both ends."""
        scenes, numbers = [scene], dict[Point, int]()
        for axis in (0, 1):
            scenes = [part for each in scenes for part in _cut(each, self, axis, numbers)]
        return scenes


PAGE = Room(168 * MILLIMETRE, 205 * MILLIMETRE)  # what every printed page has room for


def _span(item: Item, axis: int) -> tuple[float, float]:
    along = [point[axis] for point in item.points]
    return min(along), max(along)


def _is_wire(item: Item) -> bool:
    return isinstance(item, Line) and not item.fill


def _is_card(item: Item) -> bool:
    return isinstance(item, Line) and item.fill == CARD


def _length(item: Item, axis: int) -> float:
    low, high = _span(item, axis)
    return high - low


def _cut(scene: Scene, place: Room, axis: int, numbers: dict[Point, int]) -> list[Scene]:
    start, length = scene.extent()[axis::2]
    room = place[axis] / max(scene.least_scale(place.lettering), 1e-9) - 2 * MARGIN
    if length <= room:
        return [scene]
    items: list[Item] = [item for item in scene.items if not isinstance(item, Hotspot)]
    spans = [(*_span(item, axis), 1 if _is_wire(item) else 20) for item in items]
    # A box or a label is never cut, and may reach far over.
    longest = max(_length(x, axis) for x in items if not (_is_wire(x) or _is_card(x)))
    ends = min(max(_ENDS if axis == 0 else _ENDS / 2, longest), room / 2)
    end, room, cuts = start + length, room - ends, [start]
    while (left := end - cuts[-1]) > room + ends / 2:
        even = cuts[-1] + left / ceil(left / room)

        def harm(at: float, even: float = even) -> float:
            crossed = sum(cost for low, high, cost in spans if low - 4 < at < high + 4)
            return crossed + abs(at - even) / _DETOUR

        cuts.append(min((cuts[-1] + room * i / 200 for i in range(100, 201)), key=harm))
    limits = zip([-inf, *cuts[1:]], [*cuts[1:], inf], strict=True)
    strips = (_between(items, axis, low, high, numbers) for low, high in limits)
    return [strip for strip in strips if strip.items]


def _between(
    items: list[Item], axis: int, low: float, high: float, numbers: dict[Point, int]
) -> Scene:
    """A box or a label goes whole to the side that has its middle. A card that is cut goes."""
    strip, ends = Scene(), {}
    for item in items:
        if not (isinstance(item, Line) and _is_wire(item)):
            span = _span(item, axis)
            places = span if _is_card(item) else [sum(span) / 2]
            strip.items += [item] * all(low <= at < high for at in places)
            continue
        for segment in zip(item.points, item.points[1:], strict=False):
            first, last = sorted(segment, key=lambda point: point[axis])
            if last[axis] < low or first[axis] >= high:
                continue
            kept = [first, last]
            for i, limit in enumerate((low, high)):
                if first[axis] < limit < last[axis]:
                    share = (limit - first[axis]) / (last[axis] - first[axis])
                    x, y = (round(a + share * (b - a), 1) for a, b in zip(first, last, strict=True))
                    kept[i] = x, y
                    ends[x, y] = 8 if i else -8
            strip.add(replace(item, points=kept))
    for (x, y), outwards in ends.items():
        at = (x, y + outwards) if axis else (x + outwards, y)
        strip.dot(at, 8, BLUE, "#ffffff")
        strip.add(Label(at, str(numbers.setdefault((x, y), len(numbers) + 1)), colour=BLUE))
    return strip
