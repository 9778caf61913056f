"""Pictures on a paper, in a key or in a hand-in, at a size that can be read."""

from relkit.errors import TooLarge
from relkit.show import markup
from relkit.show.continued import MILLIMETRE, PAGE
from relkit.show.layouts import MARGIN, scene_of
from relkit.working.pictures import Picture


def parts(picture: Picture) -> list[Picture]:
    try:
        scenes = PAGE.parts(scene_of(picture))
    except TooLarge:
        return [picture]
    return [*scenes] if len(scenes) > 1 else [picture]


def size(picture: Picture, height: float, zoom: float = 1) -> tuple[float, float]:
    """The width and height in millimetres: within `height`, if the labels allow it."""
    scene = scene_of(picture)
    wide, high = scene.extent(MARGIN)[2:]
    wanted = max(min(zoom, height * MILLIMETRE / high), scene.least_scale(PAGE.lettering))
    scale = min(wanted, PAGE.most_scale(scene)) / MILLIMETRE
    return wide * scale, high * scale


def printed(picture: Picture, height: float, zoom: float = 1) -> str:
    """As HTML."""
    scenes = PAGE.parts(scene_of(picture))
    return "".join(markup.svg(x, millimetres=size(x, height, zoom)[0]) for x in scenes)
