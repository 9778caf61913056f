"""Pictures on paper. No label is printed under 7 pt: a picture too large for that is continued."""

from dataclasses import replace
from math import ceil, inf

from relkit.errors import TooLarge
from relkit.show import markup
from relkit.show.layouts import MARGIN, scene_of
from relkit.show.scene import BLUE, Hotspot, Item, Label, Line, Point, Scene
from relkit.working.pictures import Picture

MILLIMETRE = 72 / 25.4  # in points
_SMALLEST = 7.1  # points
_PAGE = (168 * MILLIMETRE, 205 * MILLIMETRE)  # what every printed page has room for
_DETOUR = 120  # how far a cut moves to spare one line
_ENDS = 110  # what a part gains by its numbered ends, and by the boxes that reach over a cut


def parts(picture: Picture) -> list[Picture]:
    """The picture whole, or in parts. A line that is cut has the same number at both ends."""
    try:
        scenes = [scene_of(picture)]
    except TooLarge:
        return [picture]
    numbers: dict[Point, int] = {}
    for axis in (0, 1):
        scenes = [part for scene in scenes for part in _cut(scene, axis, numbers)]
    return [*scenes] if len(scenes) > 1 else [picture]


def size(picture: Picture, height: float, zoom: float = 1) -> tuple[float, float]:
    """The width and height in millimetres: within `height`, if the labels allow it."""
    scene = scene_of(picture)
    wide, high = scene.extent(MARGIN)[2:]
    wanted = max(min(zoom, height * MILLIMETRE / high), _least_scale(scene))
    scale = min(wanted, _PAGE[0] / wide, _PAGE[1] / high) / MILLIMETRE
    return wide * scale, high * scale


def printed(picture: Picture, height: float, zoom: float = 1) -> str:
    """As HTML."""
    html = ""
    for scene in map(scene_of, parts(picture)):
        width = size(scene, height, zoom)[0]
        html += markup.svg(scene, millimetres=width)
    return html


def _least_scale(scene: Scene) -> float:
    sizes = (item.size for item in scene.items if isinstance(item, Label))
    return _SMALLEST / min(sizes, default=inf)


def _span(item: Item, axis: int) -> tuple[float, float]:
    along = [point[axis] for point in item.points]
    return min(along), max(along)


def _is_wire(item: Item) -> bool:
    return isinstance(item, Line) and not item.fill


def _cut(scene: Scene, axis: int, numbers: dict[Point, int]) -> list[Scene]:
    start, length = scene.extent()[axis::2]
    room = _PAGE[axis] / max(_least_scale(scene), 1e-9) - 2 * MARGIN
    if length <= room:
        return [scene]
    items: list[Item] = [item for item in scene.items if not isinstance(item, Hotspot)]
    spans = [(*_span(item, axis), 1 if _is_wire(item) else 20) for item in items]
    end, room, cuts = start + length, room - _ENDS, [start]
    while (left := end - cuts[-1]) > room + _ENDS / 2:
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
    """A box or a label goes whole to the side that has its middle."""
    strip, ends = Scene(), {}
    for item in items:
        if not (isinstance(item, Line) and _is_wire(item)):
            strip.items += [item] * (low <= sum(_span(item, axis)) / 2 < high)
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
