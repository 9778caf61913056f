"""A system's diagram, with failed elements crossed out and chosen ones picked out."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import inf

import networkx as nx

from relkit.errors import limits
from relkit.messages import cache_by_language, say
from relkit.show import bar_layout, block_layout, free_layout, placing
from relkit.show.block_layout import Block
from relkit.show.geometry import point
from relkit.show.scene import (
    BLUE,
    BOX_HEIGHT,
    FAILED,
    GREY,
    INK,
    PICKED,
    PICKED_FAILED,
    WHITE,
    Item,
    Label,
    Line,
    Look,
    Point,
    Scene,
    box_width,
    text_width,
)
from relkit.structure import shapes
from relkit.structure.blocks import from_cuts
from relkit.structure.shapes import ALWAYS, NEVER, Link, Network, Shape
from relkit.structure.system import System, inside
from relkit.structure.writing import describe
from relkit.working.pictures import Drawing

_ROW = 40.0


def system_scene(drawing: Drawing) -> Scene:
    whole = inside(drawing.system)
    marks = frozenset(drawing.down), frozenset(drawing.highlight)
    boxes: int = shapes.fold(whole.shape, lambda part, inner: sum(inner) + isinstance(part, str))
    limits.check(
        "boxes",
        boxes,
        say("The diagram would have {boxes:,} boxes", boxes=boxes),
        say("Draw a part of the system."),
    )
    return Scene(list(_items(whole.shape, frozenset(whole.names), *marks)))


@cache_by_language(32)  # a paper and its key show the same diagram several times
def _items(
    shape: Shape, elements: frozenset[str], down: frozenset[str], picked: frozenset[str]
) -> list[Item]:
    shape, painter = shapes.unnamed(shape), _Painter(elements, down, picked)
    if isinstance(shape, Network) and not shape.is_dual:
        return painter.network(shape, alone=True).scene.items
    blocks = shapes.fold(shape, _without_duals)
    return block_layout.lay_out(blocks, painter.box, painter.network).items


def _without_duals(part: Shape, inner: list[Shape]) -> Shape:
    """A network's dual need not be a network, so it is drawn as its cuts in series."""
    if isinstance(part, Network) and part.is_dual:
        return inside(from_cuts(inside(System(part)).to_work_on("cuts"))).shape
    return shapes.rebuilt(part, inner)


def _label(part: Shape) -> str:
    return part if isinstance(part, str) else "" if part is ALWAYS else describe(part)


def _width(label: str) -> float:
    return box_width(label) if label else 0


def _half(label: str) -> complex:
    return complex(box_width(label), BOX_HEIGHT) / 2 if label else 0


def _across(
    columns: Mapping[Hashable, int],
    pairs: list[tuple[Hashable, Hashable]],
    names: list[str],
    titles: Mapping[Hashable, str],
) -> dict[Hashable, float]:
    """How far to the right each node stands, with room for the boxes and the nodes' titles."""
    gaps = [0.0] * max(columns.values())
    upright: dict[int, float] = defaultdict(float)  # the widest box that stands on each column
    for pair, name in zip(pairs, names, strict=True):
        first, last = sorted(columns[node] for node in pair)
        spanned = range(first, last)
        if first == last:
            spanned = range(max(first - 1, 0), min(first + 1, len(gaps)))
            upright[first] = max(upright[first], _width(name))
        for gap in spanned:
            gaps[gap] = max(gaps[gap], (_width(name) + 42) / len(spanned))
    for node, title in titles.items():
        if (column := columns[node]) < len(gaps):
            gaps[column] = max(gaps[column], text_width(title, 9) + 8 + upright[column + 1] / 2)
    places = [0, *accumulate(gaps)]
    return {node: places[column] for node, column in columns.items()}


def _terminal(scene: Scene, at: Point, title: str, way: int) -> None:
    x, y = at
    scene.add(Line([at, (x + 18 * way, y)]))
    scene.dot((x + 18 * way, y), 3, fill=WHITE)
    scene.add(Label((x + 25 * way, y), title, 10, float(way < 0), GREY))


@dataclass
class _Painter:
    elements: frozenset[str]
    down: frozenset[str]
    picked: frozenset[str]

    def box(self, scene: Scene, at: Point, name: str) -> None:
        looks = (FAILED, PICKED_FAILED) if name in self.down else (Look(), PICKED)
        scene.box(at, name, looks[name in self.picked], key=name * (name in self.elements))

    def link(self, scene: Scene, wire: list[Point], at: Point, name: str, link: Link) -> None:
        lit = name in self.picked and name not in self.down
        # matplotlib drops the last point of a line that ends where it began.
        drawn = [*wire, wire[-1]] if link.tail == link.head else wire
        scene.items.insert(0, Line(drawn, BLUE, 2.6) if lit else Line(drawn))
        if name:
            self.box(scene, at, name)
        if link.one_way:
            end, middle = complex(*wire[-2]), complex(*at)
            way = (end - middle) / abs(end - middle)
            clear = min(_width(name) / 2 / (abs(way.real) + 1e-9), 12 / (abs(way.imag) + 1e-9))
            scene.arrowhead(at, point(middle + way * (clear + 10)), BLUE if lit else INK)

    def network(self, network: Network, alone: bool = False) -> Block:
        pairs = zip(network.links, network.parts, strict=False)
        links = [(link, _label(part)) for link, part in pairs if part is not NEVER]
        plain = len(network.sinks) == 1 and not network.failing and not network.positions
        if plain and (drawn := self._bars(network, links, alone)):
            return drawn
        scene, entry, exit_ = self._free(network, links, alone)
        left, top, width, height = scene.extent(8)
        if alone:
            return Block(scene, width, 0, 0)
        # As a part, it is entered and left on one level, from beyond its own outline.
        whole, y, end = Scene(), entry[1], left + width
        leads = [[(left, y), entry], [exit_, (end, exit_[1]), (end, y)]]
        whole.place(Scene([*map(Line, leads), *scene.items]), -left, -y)
        return Block(whole, width, y - top, top + height - y)

    def _bars(self, network: Network, links: list[tuple[Link, str]], alone: bool) -> Block | None:
        same = nx.utils.UnionFind()  # nodes that a perfect wire makes one
        ends = (*network.sources, *network.sinks)
        for link, name in links:
            if not name and not link.one_way:
                same.union(link.tail, link.head)
        if len({same[end] for end in ends}) < len(ends):
            return None
        links = [(k, name) for k, name in links if name or k.one_way]
        pairs = [(same[link.tail], same[link.head]) for link, _ in links]
        *sources, sink = (same[end] for end in ends)
        if any(u == v for u, v in pairs) or not (bars := bar_layout.arrange(pairs, sources, sink)):
            return None

        titles = {same[node]: str(node) for node in reversed((*ends, *network.nodes))}
        inner = {node: titles[node] for node in bars.column if node not in (*sources, sink)}
        x = _across(bars.column, pairs, [name for _, name in links], inner if alone else {})
        # A chain may go on in a new row at any node that every path passes.
        spans = [sorted(bars.column[node] for node in pair) for pair in pairs]
        crowd = Counter(bars.column.values())
        crowd.update(column for first, last in spans for column in range(first + 1, last))
        joints = [n for n in inner if crowd[bars.column[n]] == 1 and x[n] < x[sink]]
        joints = [sources[0], *sorted(joints, key=x.__getitem__), sink]

        def stretch(first: Hashable, last: Hashable) -> Block:
            low, high = x[first], inf if last == sink else x[last]
            own = [i for i, (u, v) in enumerate(pairs) if low <= min(x[u], x[v]) < high]
            scene, rows = self._links([(*pairs[i], *links[i], bars.row.get(i)) for i in own], x)
            middle = {node: (x[node], (min(ys) + max(ys)) / 2) for node, ys in rows.items()}
            for node, ys in rows.items():
                scene.items.insert(0, Line([(x[node], min(ys)), (x[node], max(ys))]))
                if node in inner and node != last:
                    is_end = sum(node in pairs[i] for i in own) == 1
                    for y in ys:
                        if is_end or ys.count(y) > 1 or min(ys) < y < max(ys):
                            scene.dot((x[node], y), 1.8)
                    rise = 8 if text_width(titles[node], 9) < 16 else 19
                    if alone:
                        scene.add(Label((x[node] + 3, min(ys) - rise), titles[node], 9, 0, GREY))
                elif alone and node not in inner:
                    _terminal(scene, middle[node], titles[node], 1 if node == sink else -1)
            if not alone and first in sources:
                scene.add(Line([middle[source] for source in sources]))
            (left, y), (right, out), (_, top, _, height) = (
                middle[first],
                middle[last],
                scene.extent(),
            )
            (moved := Scene()).place(scene, -left, -y)
            return Block(moved, right - left, y - top, top + height - y, out - y)

        lines = block_layout.rows_of([x[b] - x[a] for a, b in pairwise(joints)])
        return block_layout.wrapped(
            [stretch(joints[row.start], joints[row.stop]) for row in lines], is_last=alone
        )

    def _links(
        self,
        links: list[tuple[Hashable, Hashable, Link, str, float | None]],
        x: Mapping[Hashable, float],
    ) -> tuple[Scene, dict[Hashable, list[float]]]:
        """Links along their rows, or upright without one; and where they meet each node's bar."""
        scene, rows = Scene(), defaultdict[Hashable, list[float]](list)
        for u, v, _, _, row in links:
            if row is not None:
                rows[u].append(row * _ROW)
                rows[v].append(row * _ROW)
        for u, v, link, name, row in links:
            if row is not None:
                start = end = row * _ROW
            elif rows[u][0] < rows[v][0]:
                start, end = max(rows[u]), min(rows[v])
            else:
                start, end = min(rows[u]), max(rows[v])
            wire = [(x[u], start), (x[u], start), (x[v], end), (x[v], end)]
            self.link(scene, wire, ((x[u] + x[v]) / 2, (start + end) / 2), name, link)
        return scene, rows

    def _free(
        self, network: Network, links: list[tuple[Link, str]], alone: bool
    ) -> tuple[Scene, Point, Point]:
        weak = dict(zip(network.failing, network.parts[len(network.links) :], strict=True))
        gone = {node for node, part in weak.items() if part is NEVER}
        links = [(link, name) for link, name in links if not gone & {link.tail, link.head}]
        ends = (*network.sources, *network.sinks)
        used = {*ends, *weak, *(node for link, _ in links for node in (link.tail, link.head))}
        nodes = [node for node in network.nodes if node in used - gone]
        entry, exit_, stubs = ends[0], ends[-1], []
        if not alone and not network.positions:
            # The ways in and out are links too, so that the others make room for them.
            entry, exit_ = stubs = [object(), object()]
            links += [(Link(entry, ends[0]), ""), (Link(ends[-1], exit_), "")]
            nodes += stubs
        number = {node: i for i, node in enumerate(nodes)}
        pairs = tuple((number[link.tail], number[link.head]) for link, _ in links)
        boxed = [_label(weak.get(node, ALWAYS)) for node in nodes]
        fonts = [
            10 if node in ends else 9 * (len(nodes) <= 16 and not label and node not in stubs)
            for node, label in zip(nodes, boxed, strict=True)
        ]
        sizes = free_layout.Sizes(
            [_half(label) or 4 + 4j for label in boxed],
            [
                complex(text_width(str(n), size) / 2, 0.6 * size)
                for n, size in zip(nodes, fonts, strict=True)
            ],
            [_half(name) + (5 + 5j) * link.one_way for link, name in links],
        )
        outer = number[entry], number[exit_]
        leads = () if alone else outer
        spread = None
        if network.positions:  # kept unless they leave no room, as when two nodes coincide
            given = [complex(*network.positions[node]).conjugate() for node in nodes]
            spread = free_layout.spread(given, pairs, sizes, leads, 12)
        if not spread:
            level = outer if len(network.sinks) == 1 or not alone else ()
            places = placing.natural_places(len(nodes), pairs, level, not alone)
            spread = free_layout.spread(places, pairs, sizes, leads, 12)
            if not spread:  # a slight turn takes a lead off any node in its way
                turned = [at * (1 if alone else 1 + 0.17j) for at in places]
                spread = free_layout.spread(turned, pairs, sizes, leads, 1e9)
        assert spread  # no node is on a link, so some scale has room

        scene = Scene()
        for (link, name), wire, at in zip(links, spread.wires, spread.boxes, strict=True):
            self.link(scene, [point(p) for p in wire], point(at), name, link)
        for i, (node, at) in enumerate(zip(nodes, spread.nodes, strict=True)):
            if boxed[i]:
                self.box(scene, point(at), boxed[i])
            elif node not in stubs:
                scene.dot(point(at), *((4, INK, WHITE) if node in ends else (2.2, INK, INK)))
            if fonts[i]:
                scene.add(Label(point(spread.names[i]), str(node), fonts[i], colour=GREY))
        return scene, point(spread.nodes[outer[0]]), point(spread.nodes[outer[1]])
