"""Pictures on matplotlib's axes, where the user can restyle them."""

from collections.abc import Callable
from functools import partial
from io import StringIO
from math import ceil
from typing import Any

import numpy as np
from matplotlib import pyplot, rc_context, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, Locator, NullLocator, ScalarFormatter

from relkit.messages import decimal_sign, language, speaking
from relkit.show.charts import on_log_axis, pale, per_cent, styled
from relkit.show.font import FONT, LEAST_PIXELS
from relkit.show.layouts import COLUMN, MARGIN, least_width, scene_of
from relkit.show.plots import not_axes
from relkit.show.scene import FAINT, GREY, WHITE, Label, Line, Scene
from relkit.show.slide_pictures import slides_of
from relkit.show.ticks import log_ticks, paper_ticks
from relkit.working.pictures import Chart, Picture

_PADDING = 21  # pixels that Jupyter adds around a figure


def on_axes(picture: Picture, ax: Axes | None) -> Axes:
    if not (ax is None or isinstance(ax, Axes)):
        raise not_axes(ax)
    if isinstance(picture, Chart):
        ax = ax or pyplot.subplots(figsize=(6, 3.8), layout="constrained")[1]
        _plot_chart(picture, ax)
    else:
        scene = scene_of(picture)
        ax = _paint(scene, ax or _filling(pyplot.figure(), scene))
    # Jupyter asks a figure for this when it shows it, and adds it to the PNG.
    vars(ax.figure)["_repr_mimebundle_"] = partial(_for_slides, ax, picture, len(ax.get_children()))
    return ax


def _for_slides(ax: Any, picture: Picture, artists: int, **_: Any) -> tuple[dict, dict]:
    """The picture itself, unless the figure has more in it or may have been restyled."""
    is_alone = ax.figure.axes == [ax] and len(ax.get_children()) == artists and not ax.get_title()
    # A wide diagram scrolls, where Jupyter would shrink it to the cell.
    sizing: dict[str, Any] = {}
    if not isinstance(picture, Chart):
        inches = ax.figure.figure.get_tightbbox().width + 2 * rcParams["savefig.pad_inches"]
        sizing["image/png"] = {"width": ceil(inches * 96), "unconfined": True}
    if is_alone and not isinstance(picture, Chart):
        return {}, sizing | {"slides": slides_of(picture)}
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "relkit"}):
        ax.figure.savefig(out := StringIO(), format="svg", metadata={"Date": None, "Creator": None})
    return {}, sizing | {"slides": [["<svg" + out.getvalue().partition("<svg")[2]]]}


def _filling(figure: Figure, scene: Scene) -> Axes:
    _, _, width, height = scene.extent(MARGIN)
    scale = min(1, max(COLUMN - _PADDING, least_width(scene)) * 72 / 96 / width)
    figure.set_size_inches(width * scale / 72, height * scale / 72)
    return figure.add_axes((0, 0, 1, 1))


def _make_room(ax: Any, width: float, height: float) -> None:
    """Enlarge the figure until the axes have this many points each way."""
    figure, box = (
        ax.figure.figure,
        ax.get_position(original=True).transformed(ax.figure.transSubfigure),
    )
    wanted = np.array([width, height]) / 72 * figure.dpi
    if (box.size > 0).all() and (wanted > box.size + 0.5).any():
        figure.set_size_inches(figure.get_size_inches() * np.maximum(wanted / box.size, 1))


class _Scaler(Artist):
    """Drawn first, it keeps text and lines in proportion to the axes, down to the `least` scale."""

    def __init__(self, ax: Axes, least: float) -> None:
        super().__init__()
        self.ax, self.least, self.sizes = ax, least, dict[Text | Polygon, float]()
        self.set(zorder=-1, in_layout=False)

    def draw(self, renderer: Any) -> None:
        (x0, _), (x1, _) = self.ax.transData.transform([(0, 0), (1, 0)])
        scale = max(self.least, (x1 - x0) / renderer.points_to_pixels(1))
        for artist, size in self.sizes.items():
            artist.set(**{"fontsize" if isinstance(artist, Text) else "linewidth": size * scale})


def _paint(scene: Scene, ax: Axes) -> Axes:
    left, top, width, height = scene.extent(MARGIN)
    # What is legible on a screen, at 96 pixels to the inch, is so on paper too.
    least = scene.least_scale(LEAST_PIXELS * 72 / min(96, ax.figure.dpi))
    _make_room(ax, width * least, height * least)
    ax.set(xlim=(left, left + width), ylim=(top + height, top), aspect="equal")
    ax.set_axis_off()
    ax.add_artist(scaler := _Scaler(ax, least))
    for order, item in enumerate(scene.items):
        if isinstance(item, Line):
            shape = Polygon(item.points, closed=bool(item.fill), joinstyle="round", zorder=order)
            dashes = (0, [length / item.width for length in item.dashes]) if item.dashes else "-"
            shape.set(fc=item.fill or "none", ec=item.colour, ls=dashes)
            shape.set_capstyle("butt" if item.dashes else "projecting")
            ax.add_artist(shape)
            scaler.sizes[shape] = item.width
        elif isinstance(item, Label):
            label = ax.text(*item.foot, item.text, ha="center", zorder=order)
            label.set(color=item.colour, family=FONT, parse_math=False, usetex=False)
            label.set(rotation=90 * item.turned, rotation_mode="anchor", in_layout=False)
            scaler.sizes[label] = item.size
    return ax


class _Ticks(ScalarFormatter):
    """matplotlib's own ticks, but with the decimal sign of the language in which they were made."""

    def __init__(self) -> None:
        super().__init__()
        self.sign = decimal_sign()

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._signed(super().__call__(x, pos))

    def get_offset(self) -> str:
        return self._signed(super().get_offset())

    def _signed(self, text: str) -> str:
        return text.replace(".", f"{{{self.sign}}}" if "$" in text else self.sign)


class _Ruling(Locator):
    """Our own ticks, found anew whenever the limits change."""

    def __init__(self, between: Callable[[float, float], list[float]]) -> None:
        self.between = between

    def __call__(self) -> list[float]:
        return self.between(*sorted(self.axis.get_view_interval())) if self.axis else []


def _rule(axis: Any, between: Callable, write: Callable[[float], str]) -> None:
    code = language()

    def label(value: float, _: Any) -> str:
        with speaking(code):
            return write(value)

    axis.set(major_locator=_Ruling(between), minor_locator=NullLocator())
    axis.set_major_formatter(FuncFormatter(label))


def _plot_chart(chart: Chart, ax: Axes) -> None:
    for curve, colour, dashes in styled(chart, len(ax.get_legend_handles_labels()[0])):
        if curve.floor is not None:
            ax.fill_between(curve.x, curve.floor, curve.y, color=pale(colour))
        style, marker = (0, dashes) if dashes else "-", "o" if curve.dots else ""
        style = style if curve.joined else "none"
        ax.plot(curve.x, curve.y, color=colour, ls=style, marker=marker, ms=4, label=curve.label)
    ax.set_xscale("log" if chart.x_log else "linear")
    if paper := chart.paper:
        ax.set_yscale("function", functions=(paper.height, paper.per_cent))
        _rule(ax.yaxis, partial(paper_ticks, paper=paper), per_cent)
        if chart.x_log:
            _rule(ax.xaxis, log_ticks, on_log_axis)
        ax.autoscale_view()  # the margins so far were those of an even scale
    for axis in (ax.xaxis, ax.yaxis):
        if decimal_sign() != "." and type(axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(_Ticks())
    ax.margins(x=0)
    if chart.y_range:
        low, high = chart.y_range
        ax.set_ylim(low, high + 0.02 * (high - low))
    left, bottom = ax.get_xlim()[0], ax.get_ylim()[0]
    for x, y, text in chart.marks:
        ax.plot([left, x, x], [y, y, bottom], ":o", color=GREY, lw=0.9, markevery=[1], mfc=WHITE)
        ax.annotate(text, (x, y), xytext=(8, -4), textcoords="offset points", parse_math=False)
    ax.set_xlabel(chart.x_label, parse_math=False)
    ax.set_ylabel(chart.y_label, parse_math=False)
    ax.grid(color=FAINT, lw=0.6)
    ax.spines[["top", "right"]].set_visible(False)
    for entry in ax.legend(frameon=False).get_texts():
        entry.set_parse_math(False)
