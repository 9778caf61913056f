"""The standard symbols of a fault tree. Each hangs from (0, 0), where its output leaves."""

import math
from textwrap import wrap

from relkit.messages import say
from relkit.show.scene import GREY, WHITE, Label, Line, Look, Point, Scene, rectangle, text_width

_HALF, _TALL = 15.0, 30.0  # of a gate
_STEPS = [i / 12 for i in range(13)]
TEXT, _SMALL = 10.0, 9.0


def gate(failures: int, inputs: int, look: Look) -> tuple[Scene, float]:
    """AND, OR, or a vote as an OR with its count; and how far down its inputs join it."""
    if failures == inputs:
        arch = [
            (_HALF * math.cos(math.pi * s), _HALF * (1 - math.sin(math.pi * s))) for s in _STEPS
        ]
        outline, text, foot = [*arch, (-_HALF, _TALL), (_HALF, _TALL)], say("AND"), _TALL
    else:
        side = [(_HALF * math.sin(math.pi / 2 * s), _TALL * (0.4 * s + 0.6 * s**3)) for s in _STEPS]
        base = [(_HALF * (1 - 2 * s), _TALL - 20 * s * (1 - s)) for s in _STEPS]
        outline = [*side, *base, *((-x, y) for x, y in reversed(side))]
        text, foot = say("OR") if failures == 1 else f"{failures}/{inputs}", _TALL - 5
    stretch = max(1, text_width(text, _SMALL) / 24)  # the gate widens for a long count
    outline = [(x * stretch, y) for x, y in outline]
    return Scene([_shape(outline, look), Label((0, 17.5), text, _SMALL)]), foot


def circle(text: str, radius: float, look: Look) -> Scene:
    """A basic event."""
    turns = [math.tau * i / 40 for i in range(40)]
    ring = [(radius * math.sin(a), radius * (1 - math.cos(a))) for a in turns]
    scene = Scene([_shape(ring, look)])
    if text:
        scene.add(Label((0, radius), text, TEXT))
        _badge(scene, ring[5], look)
    return scene


def triangle(text: str, look: Look) -> Scene:
    """A transfer: the gate is developed elsewhere."""
    return Scene([_shape([(0, 0), (13, 22), (-13, 22)], look), Label((0, 15), text, _SMALL)])


def house(look: Look) -> Scene:
    """An event that is certain, or impossible."""
    return Scene([_shape([(0, 0), (11, 9), (11, 22), (-11, 22), (-11, 9)], look)])


def caption(name: str, label: str, look: Look) -> Scene:
    """The rectangle that says what an event is."""
    lines = [(line, TEXT, Look().edge) for line in _wrapped(name, 16)]
    lines += [(line, _SMALL, GREY) for line in _wrapped(label, 24)]
    half = max(17, *(text_width(line, size) / 2 + 6 for line, size, _ in lines))
    scene, y = Scene(), 4.0
    for line, size, colour in lines:
        scene.add(Label((0, y + 0.62 * size), line, size, colour=colour))
        y += 1.24 * size
    scene.items.insert(0, _shape(rectangle((-half, 0), (half, y + 4)), look))
    _badge(scene, (half, 0), look)
    return scene


def _wrapped(text: str, width: int) -> list[str]:
    return wrap(text, max(width, len(text) // 4), break_long_words=len(text) > 40)


def _shape(points: list[Point], look: Look) -> Line:
    return Line(points, look.edge, look.width, look.dashes, look.fill)


def _badge(scene: Scene, at: Point, look: Look) -> None:
    if look.badge:
        scene.dot(at, 5, look.edge)
        scene.add(Label(at, look.badge, 9, colour=WHITE))
