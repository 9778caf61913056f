"""Charts as scenes, which are quick enough for a slider."""

from dataclasses import replace
from itertools import cycle, islice

import numpy as np

from relkit.errors import limits
from relkit.messages import say
from relkit.show.scene import (
    DASHES,
    FAINT,
    GREY,
    INK,
    PALETTE,
    WHITE,
    Label,
    Line,
    Point,
    Scene,
    rectangle,
    text_width,
)
from relkit.show.ticks import log_ticks, paper_ticks, ticks
from relkit.working.pictures import Bars, Chart, Paper
from relkit.working.text import number, superscript

_WIDTH, _HEIGHT = 320.0, 190.0


def pale(colour: str) -> str:
    channels = (0.7 + 0.3 * (channel / 255) for channel in bytes.fromhex(colour[1:]))
    return "#" + bytes(round(255 * channel) for channel in channels).hex()


def styled(chart: Chart, taken: int = 0) -> list:
    styles = islice(cycle(zip(PALETTE, DASHES, strict=True)), taken, None)
    return [(curve, *style) for curve, style in zip(chart.curves, styles, strict=False)]


def per_cent(value: float) -> str:
    return number(value, 12) + "%"


def on_log_axis(value: float) -> str:
    """A great round number is written with a power, to leave room for its neighbours."""
    first, _, power = f"{value:.0e}".partition("e")
    if value < 1e5 or float(f"{first}e{power}") != value:
        return number(value, 9)
    return f"{first}·10{superscript(int(power))}".removeprefix("1·")


def _on_paper(chart: Chart, paper: Paper) -> Chart:
    """The same chart, with heights in place of its per cents."""
    curves = [replace(curve, y=paper.height(curve.y)) for curve in chart.curves]
    heights = np.concatenate([curve.y for curve in curves])
    edge = 0.04 * np.ptp(heights) or 0.5
    return replace(chart, curves=curves, y_range=(heights.min() - edge, heights.max() + edge))


def _x_ticks(chart: Chart, x0: float, x1: float) -> list[tuple[float, str]]:
    if chart.paper and chart.x_log:
        return [(np.log10(x), on_log_axis(x)) for x in log_ticks(10**x0, 10**x1)]
    return [
        (x, f"10{superscript(round(x))}" if chart.x_log else number(x))
        for x in ticks(x0, x1, most=6, whole=chart.x_log)
        if x0 - 1e-9 * abs(x0) <= x <= x1 + 1e-9 * abs(x1)
    ]


def _y_ticks(chart: Chart, even: list[float], y0: float, y1: float) -> list[tuple[float, str]]:
    if paper := chart.paper:
        ruled = paper_ticks(float(paper.per_cent(y0)), float(paper.per_cent(y1)), paper)
        return [(float(paper.height(y)), per_cent(y)) for y in ruled]
    slack = 1e-9 * abs(y1)
    return [(y, number(round(y, 14))) for y in even if y0 - slack <= y <= y1 + slack]


def chart_scene(chart: Chart) -> Scene:
    chart = _on_paper(chart, chart.paper) if chart.paper else chart
    across = np.log10 if chart.x_log else np.asarray
    xs = across(np.concatenate([curve.x for curve in chart.curves]).astype(float))
    ys = np.concatenate([y for c in chart.curves for y in (c.y, c.floor) if y is not None])
    ys = ys.astype(float)[np.isfinite(ys.astype(float))]
    lowest, highest = chart.y_range or (min(ys), max(ys))
    y_ticks = ticks(lowest, highest, most=5)
    (x0, x1), (y0, y1) = (min(xs), max(xs)), chart.y_range or (y_ticks[0], y_ticks[-1])

    def at(x: float, y: float) -> Point:
        return (x - x0) / (x1 - x0 or 1) * _WIDTH, (y1 - min(max(y, y0), y1)) / (y1 - y0) * _HEIGHT

    def trace(x: np.ndarray, y: np.ndarray) -> list[Point]:
        return [at(*pair) for pair in zip(across(x), y, strict=True) if not np.isnan(pair[1])]

    scene = Scene()
    for tick, text in _y_ticks(chart, y_ticks, y0, y1):
        scene.add(Line([at(x0, tick), at(x1, tick)], FAINT, 0.6))
        scene.add(Label((-5, at(x0, tick)[1]), text, 9, 1))
    for tick, text in _x_ticks(chart, x0, x1):
        scene.add(Line([at(tick, y0), at(tick, y1)], FAINT, 0.6))
        scene.add(Label((at(tick, y0)[0], _HEIGHT + 10), text, 9))
    margin = max(34, -scene.extent()[0] + 10)
    scene.add(Label((_WIDTH / 2, _HEIGHT + 27), chart.x_label, 10))
    scene.add(Label((-margin, _HEIGHT / 2), chart.y_label, 10, turned=True))

    for i, (curve, colour, dashes) in enumerate(styled(chart)):
        points, y = trace(curve.x, curve.y), 8.0 + 17 * i
        key = [(_WIDTH + 12, y), (_WIDTH + 36, y)]
        if curve.floor is not None:
            area = points + trace(curve.x, curve.floor)[::-1]
            scene.add(Line(area, pale(colour), 0.1, fill=pale(colour)), Line(key, pale(colour), 9))
        elif len(inside := np.flatnonzero(np.array(curve.y, float) <= y1 + 1e-9 * abs(y1))):
            # A curve that leaves by the top ends there, or it would seem to level off.
            shown = slice(max(inside[0] - 1, 0), inside[-1] + 2)
            points = trace(curve.x[shown], curve.y[shown])
        if curve.joined:
            scene.add(Line(points, colour, 1.8, dashes), Line(key, colour, 1.8, dashes))
        else:
            scene.dot((_WIDTH + 24, y), 2, colour)
        scene.add(Label((_WIDTH + 41, y), curve.label, 9, 0))
        for each in points if curve.dots else ():
            scene.dot(each, 2, colour)
    scene.add(Line([(0, 0), (0, _HEIGHT), (_WIDTH, _HEIGHT)], INK, 0.8))

    for x, y, text in chart.marks:
        px, py = at(float(across(x)), y)
        scene.add(Line([(0, py), (px, py), (px, _HEIGHT)], GREY, 0.8, (2, 2)))
        scene.dot((px, py), 3, INK, WHITE)
        if text:
            room = px + text_width(text, 9) + 8 < _WIDTH
            below = py < _HEIGHT - 22
            scene.add(
                Label((px + (8 if room else -8), py + (9 if below else -9)), text, 9, 1 - room)
            )
    return scene


def bars_scene(bars: Bars) -> Scene:
    """Bars from left to right. An infinite one runs on past the others, to an arrowhead."""
    limits.check(
        "boxes", len(bars.values), say("There are too many bars"), say("Read the table instead.")
    )
    longest = max((value for value in bars.values.values() if np.isfinite(value)), default=1) or 1
    scene = Scene([Label((0, -20), bars.title, 10, 0)])
    for i, (name, value) in enumerate(bars.values.items()):
        y, end = 18 * i, 220 * min(value / longest, 1.15)
        scene.add(Line(rectangle((0, y - 6), (end, y + 6)), PALETTE[0], 0.5, fill=PALETTE[0]))
        scene.add(Label((-6, y), name, 10, 1), Label((end + 10, y), number(value, 3), 9, 0))
        if np.isinf(value):
            scene.arrowhead((0, y), (end + 7, y), PALETTE[0])
    return scene
