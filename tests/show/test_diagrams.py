from itertools import combinations, pairwise
from xml.etree import ElementTree

import networkx as nx
import pytest
from hypothesis import given
from listing import cases
from matplotlib import pyplot

import relkit as rk
from relkit.show.layouts import scene_of
from relkit.show.markup import step_html, svg
from relkit.show.scene import Hotspot, Line
from relkit.working.pictures import Drawing

AWKWARD = ["P_1", "50% $", "a|b", "<b>", "=1+1", "Łódź", "$x$"]


def boxes(system):
    return [item for item in scene_of(Drawing(system)).items if isinstance(item, Hotspot)]


@given(cases)
def test_every_element_that_matters_has_a_box_and_none_overlap(case):
    drawn = boxes(case.system)
    if ": " not in str(case.system) and "network" not in str(case.system):
        assert {box.key for box in drawn} == case.names
    for first, second in combinations(drawn, 2):
        ((a, b), (c, d)), ((e, f), (g, h)) = first.points, second.points
        assert c <= e or g <= a or d <= f or h <= b


def test_the_bridge_is_the_textbooks():
    bridge = rk.examples.bridge()
    x = {box.key: box.points[0][0] for box in boxes(bridge)}
    y = {box.key: box.points[0][1] for box in boxes(bridge)}
    assert x["A"] == x["B"] < x["E"] < x["C"] == x["D"]
    assert y["A"] == y["C"] < y["E"] < y["B"] == y["D"]
    for item in scene_of(Drawing(bridge)).items:
        if isinstance(item, Line) and not item.fill:
            assert all(p[0] == q[0] or p[1] == q[1] for p, q in pairwise(item.points))


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.ladder_graph(6), nx.wheel_graph(7)])
def test_every_link_is_drawn(graph):
    system = rk.network(graph, 1, 5)
    assert sorted(box.key for box in boxes(system)) == sorted(system.elements)


def test_names_that_markup_owns_are_shown_as_typed():
    system = rk.k_of_n(6, *AWKWARD)
    _, ax = pyplot.subplots()
    assert rk.draw(system, ax, down=["<b>"], highlight=["a|b"]) is ax
    ax.figure.canvas.draw()
    assert set(AWKWARD) <= {label.get_text() for label in ax.texts}
    assert set(AWKWARD) <= set(ElementTree.fromstring(svg(Drawing(system))).itertext())
    step = rk.inclusion_exclusion(system, system.symbols()).steps[0]
    assert "<b>" not in step_html("1.", step).removeprefix("<p><b>")


def test_a_system_displays_as_a_picture_unless_it_is_too_big():
    assert "image/png" in rk.examples.bridge()._repr_mimebundle_()[0]
    big = rk.series(map(str, range(5000)))
    assert list(big._repr_mimebundle_()[0]) == ["text/plain"]
    with pytest.raises(rk.TooLarge, match="5,000 boxes"):
        rk.draw(big)
