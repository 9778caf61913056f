"""Lettering is measured in what each renderer puts out: 11 px on a screen, and 7 pt on paper."""

import re
import subprocess
from base64 import b64decode
from io import BytesIO
from itertools import combinations, pairwise
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot
from PIL import Image
from playwright.sync_api import sync_playwright

import relkit as rk
from relkit.course.publishing import legible
from relkit.show import markdown, markup
from relkit.show.layouts import scene_of
from relkit.show.scene import Hotspot, Line
from relkit.show.slide_pictures import slides_of
from relkit.working.derivation import Derivation, Step
from relkit.working.pictures import Drawing, FaultTree, Tree


def names(letter, count):
    return [f"{letter}{i}" for i in range(1, count + 1)]


STAGES = [f"Stage {i} of the waterworks" for i in range(9)]
GRID = rk.network(nx.grid_2d_graph(5, 5), (0, 0), (4, 4))
LONG = rk.series(names("E", 30))
PICTURES = {
    "chain": Drawing(LONG, down=["E7"]),
    "grid": Drawing(GRID),
    "tall": Drawing(rk.parallel(names("E", 30))),
    "faults": FaultTree(rk.series([rk.k_of_n(2, names(x, 3)) for x in "ABCDEFG"])),
    "tree": Tree("S", Drawing(rk.series(STAGES)), [(x, Tree(x, Drawing(LONG))) for x in "XY"]),
}
each_picture = pytest.mark.parametrize("picture", PICTURES.values(), ids=PICTURES)


def measured(svg):
    """The picture's width and height, in heights of its smallest label."""
    root = ElementTree.fromstring(svg)
    smallest = min(float(x.get("font-size")) for x in root.iterfind(".//{*}text"))
    return [float(side) / smallest for side in root.get("viewBox").split()[2:]]


@each_picture
def test_inline_and_in_print(picture):
    svg = markup.svg(picture)
    least = int(re.search(r"min-width:(\d+)px", svg)[1])
    assert 11 <= least / measured(svg)[0] < 11.1
    for part in re.findall("<svg.*?</svg>", legible.printed(picture, 45, zoom=0.75)):
        millimetres = float(re.search(r"width:([\d.]+)mm", part)[1])
        assert millimetres <= 168
        assert millimetres * 72 / 25.4 / measured(part)[0] >= 7


@each_picture
def test_on_slides(picture):
    for *_, svg in slides_of(picture):
        width, height = measured(svg)
        assert min(1168 / width, 500 / height) >= 11


@pytest.mark.parametrize("name", ["grid", "faults"])
def test_a_notebook_scrolls_a_wide_image(name):
    data, metadata = PICTURES[name].bundle("")
    size = metadata["image/png"]
    assert size["unconfined"]
    assert size["width"] / measured(markup.svg(PICTURES[name]))[0] >= 11
    assert Image.open(BytesIO(b64decode(data["image/png"]))).width >= size["width"]


@pytest.mark.parametrize("inches", [None, (3, 2)])
def test_on_axes_the_labels_are_legible_and_stay_in_their_boxes(inches):
    ax = rk.draw(LONG, inches and pyplot.subplots(1, 2, figsize=inches)[1][0])
    ax.figure.canvas.draw()
    assert min(label.get_fontsize() for label in ax.texts) * ax.figure.dpi / 72 >= 11
    outlines = [shape.get_window_extent() for shape in ax.patches if len(shape.get_xy()) == 5]
    for label in ax.texts:
        corners = label.get_window_extent().corners()
        assert any(all(box.contains(*corner) for corner in corners) for box in outlines)


def test_a_wide_figure_scrolls_in_a_notebook():
    figure = rk.draw(GRID).figure
    size = figure._repr_mimebundle_()[1]["image/png"]
    figure.savefig(saved := BytesIO(), bbox_inches="tight")  # as Jupyter saves it
    points = min(label.get_fontsize() for label in figure.axes[0].texts)
    assert size["unconfined"]
    assert points * figure.dpi / 72 * size["width"] / Image.open(saved).width >= 10.95


def test_a_deep_tree_grows_downwards_and_stays_within_a_notebook():
    tree = Tree("S", Drawing(rk.examples.bridge()))
    for depth in range(6):
        tree = Tree("S", tree.picture, [(f"E{depth} up", tree), (f"E{depth} down", Tree("0"))])
    assert measured(markup.svg(tree))[0] * 11 < 730


def test_ends_that_no_link_joins_are_drawn_near_each_other():
    graph = nx.Graph()
    graph.add_nodes_from([("s", {"pos": (0, 0)}), ("t", {"pos": (900, 0)})])
    assert scene_of(Drawing(rk.network(graph, "s", "t"))).extent()[2] < 200


def test_axes_that_have_room_keep_their_figure():
    figure, ax = pyplot.subplots(figsize=(5, 3))
    rk.draw(rk.examples.bridge(), ax)
    assert list(figure.get_size_inches()) == [5, 3]


@pytest.mark.long
@pytest.mark.parametrize("form", ["document", "beamer", "fragment"])
def test_in_a_compiled_pdf(form, tmp_path, program):
    steps = [Step("Look.", picture, Drawing(LONG)) for picture in PICTURES.values()]
    source = Derivation("Pictures", tuple(steps), 0).to_latex(form)
    if form == "fragment":
        packages = r"\usepackage[T1]{fontenc}\usepackage{lmodern,tikz}"
        source = rf"\documentclass{{article}}{packages}\begin{{document}}{source}\end{{document}}"
    (tmp_path / "a.tex").write_text(source, "utf-8")
    for command in (
        [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "a.tex"],
        [program("pdftohtml"), "-xml", "-zoom", "3", "a.pdf"],
    ):
        subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    sizes = re.findall(r'<fontspec id="\d+" size="(\d+)"', (tmp_path / "a.xml").read_text("utf-8"))
    assert min(map(int, sizes)) / 3 >= 7


@pytest.mark.long
def test_a_narrow_window_shrinks_neither_a_picture_nor_a_formula(program):
    terms = "+".join(f"R_{{{i}}}" for i in range(40))
    body = "".join(map(markup.html, PICTURES.values())) + markdown.to_html(f"$${terms}$$")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"))
        page = browser.new_page(viewport={"width": 360, "height": 600})
        page.set_content(markdown.document("", "body { font-size: 12px }", body))
        sizes = page.locator("svg text").evaluate_all(
            "all => all.map((x) => x.getAttribute('font-size') * x.getScreenCTM().a)"
        )
        scale = page.locator("svg[role=img]").evaluate("(x) => x.getScreenCTM().a")
    assert min(sizes) >= 11
    assert 16 * 0.7 * scale >= 10.95  # a subscript; the width is rounded to 0.01 em


def test_a_report_prints_a_wide_diagram_in_strips_that_leave_nothing_out():
    html = markdown.wide_image({"image/png": "AAAA"}, 2000)
    strips = np.array(re.findall(r"width:([\d.]+)%;margin-left:-?([\d.]+)%", html), float)
    (width, *_), starts = strips.T
    assert 476 * width / 100 / 2000 * 11 >= 7  # a label of 11 px, on a page of 476 points
    assert starts[0] == 0 and max(np.diff([*starts, width])) <= 100


def ladder_of_bridges():
    graph = nx.path_graph(14)
    graph.add_edges_from([(3, "a"), ("a", 4), ("a", 5), (8, "b"), ("b", 10)])
    return rk.network(graph, 0, 13)


CHAINS = [
    rk.series(names("E", 12)),
    LONG,
    rk.series(STAGES),
    rk.series("S", rk.parallel(rk.series(names("A", 14)), "B"), "T"),
    rk.parallel("B", rk.series(names("A", 12)), rk.series(names("C", 25))),
    rk.network(nx.path_graph(31), 0, 30),
    rk.parallel("X", rk.network(nx.path_graph(15), 0, 14)),
]


def touches(first, second):
    """For upright and level pieces, each given by two corners."""
    return all(
        min(p[i] for p in one) <= max(p[i] for p in other) + 1e-6
        for one, other in ((first, second), (second, first))
        for i in (0, 1)
    )


@pytest.mark.parametrize("system", CHAINS, ids=range(len(CHAINS)))
def test_a_wrapped_chain_fits_a_page_and_its_wires_give_the_same_system(system):
    scene = scene_of(Drawing(system))
    assert scene.extent()[2] < 700
    wires = [x.points for x in scene.items if isinstance(x, Line) and not x.fill]
    boxes = {x.key: x.points for x in scene.items if isinstance(x, Hotspot)}
    pieces = [piece for wire in wires for piece in pairwise(wire)]
    for (left, top), (right, bottom) in boxes.values():  # a network's wires pass under the boxes
        under = [(left + 1, top), (right - 1, bottom)]
        for piece in [piece for piece in pieces if touches(piece, under)]:
            pieces.remove(piece)
            first, last = sorted(piece)
            pieces += [(first, (left, first[1])), ((right, last[1]), last)]
    joined = nx.utils.UnionFind(pieces)
    for pair in combinations(pieces, 2):
        if touches(*pair):
            joined.union(*pair)

    def node(x, y):
        return next(joined[piece] for piece in pieces if touches(piece, [(x, y)]))

    links = {
        name: (node(left, (top + bottom) / 2), node(right, (top + bottom) / 2))
        for name, ((left, top), (right, bottom)) in boxes.items()
    }
    tails, heads = map(set, zip(*links.values(), strict=True))
    (source,), (sink,) = tails - heads, heads - tails
    graph = nx.MultiDiGraph([(*ends, name, {}) for name, ends in links.items()])
    paths = nx.all_simple_edge_paths(graph, source, sink)
    drawn = {frozenset(name for *_, name in path) for path in paths}
    assert drawn == set(map(frozenset, system.minimal_paths()))


def test_a_network_wraps_only_where_every_path_passes():
    scene = scene_of(Drawing(ladder_of_bridges()))
    top = {x.key: x.points[0][1] for x in scene.items if isinstance(x, Hotspot)}
    assert top["3-4"] == top["4-5"] and top["8-9"] == top["9-10"]
    assert top["0-1"] < top["6-7"] < top["12-13"]
