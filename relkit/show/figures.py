"""Pictures on axes, as a PNG, or as a notebook's output. These calls load matplotlib."""

from base64 import b64encode
from typing import TYPE_CHECKING, Any

from relkit.errors import RelkitError, check_choice, whole
from relkit.libraries import NotInstalled, library, notebook_shell
from relkit.messages import say
from relkit.progress import waiting
from relkit.show.layouts import scene_of
from relkit.show.markup import svg
from relkit.show.plots import Plot, not_axes
from relkit.show.slide_pictures import slides_of
from relkit.structure import data
from relkit.structure.system import Names, System
from relkit.working.pictures import Drawing, FaultTree, Picture, Pictured, Tree, picture_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw(
    system: Any,
    ax: "Axes | None" = None,
    down: Names = (),
    highlight: Names = (),
    *,
    style: str | None = None,
    gate: str | None = None,
    depth: int | None = None,
) -> "Axes":
    """Draw a system or a plant, with `down` failed and `highlight` picked out.

    A system's `style` is "blocks" or "fault-tree", and by default the one it was built in.
    A fault tree may be drawn from one `gate`, and to a `depth` in levels of gates.
    It also draws the tree of a decomposition or a test plan, and the graph of a process.
    Returns the axes: `rk.draw(system).figure.savefig("slide.svg")` saves the diagram.
    If `ax` is too small for the labels to be read, its figure is enlarged. Without matplotlib, as
    in a browser, a notebook shows the picture all the same, but it cannot be restyled.

    A planar network is drawn without crossings, unless its own `pos` attributes make some, and the
    picture grows until no box covers a box, a node, a name or another link. `pos` is set aside if
    it leaves no room, as when two nodes coincide.

    In a fault tree, gates without names are G1, G2, …. By default, a big tree stops while it is
    legible, and a triangle with … marks a gate below the depth. A repeated gate is developed once,
    and a numbered transfer triangle stands for it elsewhere. A network or a set of capacities
    becomes the OR of its minimal cuts. With `down`, the gates that the failure reaches are red.
    """
    if not isinstance(system, Pictured):
        raise RelkitError(
            say("rk.draw cannot draw a {name}; give it a System.", name=type(system).__name__)
        )
    marks = [data.chosen(each, getattr(system, "elements", ())) for each in (down, highlight)]
    if style is None and gate is None and depth is None:
        return plot(picture_of(system, *marks) if any(marks) else picture_of(system), ax)
    if not isinstance(system, System):
        raise RelkitError(
            say("style, gate and depth are for a System, not a {name}.", name=type(system).__name__)
        )
    style = "fault-tree" if style is None else style
    check_choice("Unknown style {value!r}.", style, ["blocks", "fault-tree"])
    if style == "blocks":
        if gate is not None or depth is not None:
            raise RelkitError(say('gate and depth are for style="fault-tree", not for blocks.'))
        return plot(Drawing(system, *marks), ax)
    levels = None if depth is None else whole("depth", depth, 1)
    start = None if gate is None else str(gate)
    return plot(FaultTree(system, marks[0], marks[1], start, levels), ax)


@waiting("Drawing")
def plot(picture: Picture, ax: Any) -> Any:
    """On matplotlib's axes, or else on a Plot, if there is a notebook to show it."""
    try:
        library("matplotlib")
    except NotInstalled:
        if not (shell := notebook_shell()):
            raise
        if not (ax is None or isinstance(ax, Plot)):
            raise not_axes(ax) from None
        ax = ax or Plot(shell)
        ax.add(picture)
        return ax
    from relkit.show.axes import on_axes

    return on_axes(picture, ax)


@waiting("Drawing")
def png(picture: Picture) -> tuple[bytes, int]:
    """The picture at twice the screen's resolution, and its width on the screen."""
    library("matplotlib")
    from relkit.show.raster import png_of

    return png_of(scene_of(picture))


@waiting("Drawing")
def bundle(picture: Picture, text: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Jupyter's data and metadata: a PNG, which an untrusted notebook shows too, or else SVG."""
    scene = scene_of(picture)
    slides = slides_of(picture if isinstance(picture, Tree) else scene, in_brief=True)
    try:
        image, width = png(scene)
    except NotInstalled:
        kind, drawn, size = "image/svg+xml", svg(scene, on_white=True), {}
    else:
        kind, drawn, size = "image/png", b64encode(image).decode(), {"width": width}
    # Unconfined, a wide image scrolls, where Jupyter would shrink it to the cell.
    return {"text/plain": text, kind: drawn}, {kind: size | {"unconfined": True}, "slides": slides}
