"""The widgets on what a method costs: the terms of the hand methods, and the boxes of a sweep."""

from functools import cache
from math import log10

import numpy as np

from relkit.messages import local_digits, phrase, say, say_as, say_count
from relkit.methods.disjoint_products import disjoint_products
from relkit.show.layouts import scene_of
from relkit.show.scene import (
    BLUE,
    GREY,
    INK,
    RED,
    SIZE,
    WHITE,
    Label,
    Line,
    Scene,
    rectangle,
    stacked,
)
from relkit.structure.examples import grid
from relkit.structure.system import System, inside, joined
from relkit.widgets.view import Frame, State, View, choice, slider
from relkit.working.pictures import Chart, Curve, Drawing
from relkit.working.text import number

_PAIRS, _CHAINS, _LADDER = phrase("pairs in series"), phrase("chains in parallel"), phrase("ladder")
_STEP = 24  # between the nodes of a grid


def method_costs() -> View:
    """Grow a system of one of three shapes, and count the terms that each method needs."""

    @cache
    def render(shape: str, size: int) -> Frame:
        system = _grown(shape, size)
        elements, paths, cuts = len(system.elements), system.count_paths(), system.count_cuts()
        products = disjoint_products(system, 0.5).terms
        terms = {
            say_count(
                "table of states, {count} element", "table of states, {count} elements", elements
            ): 2**elements,
            say_count(
                "inclusion–exclusion, {count} path", "inclusion–exclusion, {count} paths", paths
            ): 2**paths - 1,
            say_count(
                "inclusion–exclusion, {count} cut", "inclusion–exclusion, {count} cuts", cuts
            ): 2**cuts - 1,
            say_count(
                "orthogonalisation, {count} path", "orthogonalisation, {count} paths", paths
            ): len(products),
        }
        # The links' names say enough, and the nodes' would be too small for a slide.
        drawn = scene_of(Drawing(system)).items
        diagram = Scene([x for x in drawn if not isinstance(x, Label) or x.size >= SIZE])
        line = say("The fewest terms are {terms:,}.", terms=min(terms.values()))
        return Frame(stacked([_bars(terms), diagram], 14), [line])

    return View(
        say("The cost of each method"),
        render,
        states=[
            State(say("Pairs in series have few cuts."), {"shape": _PAIRS, "size": 4}),
            State(say("Chains in parallel have few paths."), {"shape": _CHAINS, "size": 4}),
            State(say("A ladder has many of both."), {"shape": _LADDER, "size": 6}),
        ],
        shape=choice(say_as("system", "Shape"), [say(_PAIRS), say(_CHAINS), say(_LADDER)]),
        size=slider(say_as("system", "Size"), 3, 2, 6, 1),
    )


def _grown(shape: str, size: int) -> System:
    if shape == _LADDER:
        return grid(2, size)
    rows = [[f"{letter}{i}" for i in range(1, size + 1)] for letter in "AB"]
    if shape == _PAIRS:
        return joined(size, [joined(1, pair) for pair in zip(*rows, strict=True)])
    return joined(1, [joined(size, row) for row in rows])


def _written(count: int) -> str:
    return local_digits(f"{count:,}") if count < 10**12 else number(count, 2)


def _bars(terms: dict[str, int]) -> Scene:
    """Bars on a fixed scale of digits, so that they can be seen to grow."""
    scene = Scene([Label((0, -17), say("Terms to add up (logarithmic scale)"), 11, 0)])
    for i, (method, count) in enumerate(terms.items()):
        y, end = 16 * i, 13 * log10(count)
        scene.add(Line(rectangle((0, y - 6), (end, y + 6)), BLUE, 0.5, fill=BLUE))
        scene.add(Label((-6, y), method, 11, 1), Label((end + 6, y), _written(count), 11, 0))
    return scene


def sweep_grid() -> View:
    """Size a grid and sweep across it, watching the frontier and the boxes at each link."""

    @cache
    def levels(rows: int, columns: int) -> tuple[list[str], list[int]]:
        """The links in the order of the sweep, and the boxes that ask about each."""
        network = grid(rows, columns)
        found = [*inside(network).diagram.reduced.levels()][::-1]
        return [network.elements[v] for v, _ in found], [n.stop - n.start for _, n in found]

    def render(rows: int, columns: int, swept: int) -> Frame:
        links, boxes = levels(rows, columns)
        done = swept * len(links) // 100  # rounded down, so that only 100% decides them all
        ahead = [*boxes, 0]
        lattice, frontier = _lattice(links, done, columns)
        curve = Curve(say("boxes"), np.arange(len(ahead)), np.array(ahead))
        marks, top = [(done, ahead[done], "")], max(5, 1.1 * max(boxes))
        chart = Chart(
            say("Links decided"), say("Boxes for the next link"), [curve], marks, (0, top)
        )
        lines = [
            say(
                "Frontier nodes (ringed): {frontier}. Boxes for the next link: {boxes:,}.",
                frontier=frontier,
                boxes=ahead[done],
            )
            if done < len(links)
            else say("Every link is decided, and no frontier is left."),
            say(
                "The {rows} × {columns} grid has {states} states, and {boxes:,} boxes in all.",
                rows=rows,
                columns=columns,
                states=_written(2 ** len(links)),
                boxes=sum(boxes),
            ),
        ]
        picture = stacked([scene_of(chart), lattice], 20, across=True)
        return Frame(picture, lines, on_slide=[lattice])

    return View(
        say("Sweep across a grid"),
        render,
        states=[
            State(say("Halfway across a small grid.")),
            State(say("Twice as long: no more boxes for a link."), {"columns": 12}),
            State(say("Twice as wide as well: far more boxes."), {"rows": 6, "columns": 12}),
        ],
        rows=slider(say("Rows"), 3, 2, 6, 1),
        columns=slider(say("Columns"), 6, 6, 12, 1),
        swept=slider(say("Swept, %"), 50, 0, 100, 1),
    )


def _lattice(links: list[str], done: int, columns: int) -> tuple[Scene, int]:
    """A grid with its first links decided, and the number of nodes on its frontier."""
    ends = [[int(node) - 1 for node in link.split("-")] for link in links]
    if 0 not in ends[0]:  # a grid is the same upside down, so always show the sweep from the left
        last = max(map(max, ends))
        ends = [[last - n for n in pair] for pair in ends]
    behind, ahead = ({n for pair in part for n in pair} for part in (ends[:done], ends[done:]))
    places = {n: (n % columns * _STEP, n // columns * _STEP) for n in sorted(behind | ahead)}
    scene = Scene([Label((0, -22), say("Solid links are decided"), 10, 0)])
    for i, pair in enumerate(ends):
        points = [places[n] for n in pair]
        scene.add(Line(points, BLUE, 2.2) if i < done else Line(points, GREY, 0.9, (2, 2)))
    for node, place in places.items():
        if node in behind & ahead:
            scene.dot(place, 6, RED, WHITE)
        scene.dot(place, 2, INK)
    return scene, len(behind & ahead)
