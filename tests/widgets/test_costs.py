import numpy as np
import pytest

import relkit as rk
from relkit.show.scene import Label
from relkit.structure.system import inside


def labels(view):
    return [item.text for item in view.frame.picture.items if isinstance(item, Label)]


@pytest.mark.parametrize(
    ("shape", "terms"),
    [
        # 2⁴ paths, one for each choice from each pair, and the 4 pairs as cuts.
        ("pairs in series", ["256", "65,535", "15", "16"]),
        # The first chain works, or else the second does and one of 4 is the first's first failure.
        ("chains in parallel", ["256", "3", "65,535", "5"]),
    ],
)
def test_the_terms_of_each_method(shape, terms):
    view = rk.widgets.method_costs()
    view.controls["shape"].value, view.controls["size"].value = shape, 4
    assert labels(view)[2:9:2] == terms


def test_the_longest_ladder():
    view = rk.widgets.method_costs()
    view.controls["shape"].value, view.controls["size"].value = "ladder", 6
    # A path chooses a side for each of the 5 spans.
    assert labels(view)[1:3] == ["table of states, 16 elements", "65,536"]
    assert labels(view)[3:5] == ["inclusion–exclusion, 32 paths", "4,294,967,295"]


def test_the_boxes_are_those_of_the_decision_diagram():
    view = rk.widgets.sweep_grid()
    view.controls["rows"].value = 2
    network = rk.examples.grid(2, 6)
    # Count the different systems that are left and still depend on the next link.
    order = [network.elements[v] for v, _ in inside(network).diagram.levels()][::-1]
    bits = {name: 1 << i for i, name in enumerate(reversed(order))}
    paths = np.array([sum(bits[name] for name in path) for path in network.minimal_paths()])
    tables = {(np.arange(2**16)[:, None] & paths == paths).any(axis=1).tobytes()}
    boxes = 0
    for _ in order:
        halves = [(table[: len(table) // 2], table[len(table) // 2 :]) for table in tables]
        boxes += sum(down != up for down, up in halves)
        tables = {half for pair in halves for half in pair}
    assert view.frame.lines[1] == f"The 2 × 6 grid has 65,536 states, and {boxes} boxes in all."


@pytest.mark.parametrize("rows", [2, 3, 6])
def test_the_frontier_is_as_wide_as_the_grid(rows):
    view = rk.widgets.sweep_grid()
    view.controls["rows"].value, view.controls["columns"].value = rows, 12
    assert view.frame.lines[0].startswith(f"Frontier nodes (ringed): {rows}.")
    view.controls["swept"].value = 0
    assert view.frame.lines[0] == "Frontier nodes (ringed): 0. Boxes for the next link: 1."


def test_only_a_whole_sweep_decides_every_link():
    def dashed(swept):
        view.controls["swept"].value = swept
        return sum(bool(getattr(item, "dashes", ())) for item in view.frame.on_slide[0].items)

    view = rk.widgets.sweep_grid()
    assert [dashed(swept) for swept in (0, 99, 100)] == [3 * 5 + 2 * 6, 1, 0]
    assert view.frame.lines[0] == "Every link is decided, and no frontier is left."
