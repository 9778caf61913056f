"""What stands in for axes in a notebook that has no matplotlib. It shows its picture as SVG."""

from dataclasses import replace
from typing import Any

from relkit.errors import RelkitError
from relkit.libraries import not_installed
from relkit.messages import say
from relkit.show.layouts import scene_of
from relkit.working.pictures import Chart, Picture


class Plot:
    """Like a figure, it appears once, at the end of the cell, and more curves may be added."""

    def __init__(self, shell: Any) -> None:
        self._shell, self._is_due = shell, False
        self._picture: Any = None

    def add(self, picture: Picture) -> None:
        picture = _overlaid(self._picture, picture) if self._picture else picture
        scene_of(picture)  # too big a picture is refused by the call, not after the cell
        self._picture = picture
        if not self._is_due:
            self._is_due = True
            self._shell.events.register("post_execute", self._show)

    @property
    def lines(self) -> list[Any]:
        return list(getattr(self._picture, "curves", ()))

    def get_xlim(self) -> tuple[float, float]:
        return min(min(x.x) for x in self.lines), max(max(x.x) for x in self.lines)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # IPython asks for such names, to learn how to show a thing
            raise AttributeError(name)
        raise not_installed("matplotlib")

    def __repr__(self) -> str:
        return "<Plot>"

    def _show(self) -> None:
        self._is_due = False
        self._shell.events.unregister("post_execute", self._show)
        self._shell.display_pub.publish(*self._picture.bundle(str(self._picture)))


def not_axes(ax: object) -> RelkitError:
    return RelkitError(
        say("ax must be matplotlib axes, not {ax!r}. Name the argument that you mean.", ax=ax)
    )


def _overlaid(under: Picture, over: Picture) -> Chart:
    """Only curves on the same scales can share a picture."""
    if not (isinstance(under, Chart) and isinstance(over, Chart)):
        raise not_installed("matplotlib")
    if (under.x_log, under.paper) != (over.x_log, over.paper):
        raise not_installed("matplotlib")
    return replace(
        over,
        curves=[*under.curves, *over.curves],
        marks=[*under.marks, *over.marks],
        y_range=over.y_range or under.y_range,
    )
