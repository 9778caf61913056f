"""From any picture to its scene, and to its width on a screen."""

from math import ceil
from typing import Any

from relkit.show.charts import bars_scene, chart_scene
from relkit.show.diagrams import system_scene
from relkit.show.fault_trees import fault_tree_scene
from relkit.show.font import LEAST_PIXELS
from relkit.show.graphs import graph_scene
from relkit.show.scene import Scene
from relkit.show.trees import tree_scene
from relkit.working.pictures import Bars, Chart, Drawing, FaultTree, Graph, Picture, Tree

MARGIN = 7
COLUMN = 730  # pixels: about what a notebook, a quiz or a printed page gives a picture
_LAYOUTS: dict[type, Any] = {
    Tree: lambda tree: tree_scene(tree, scene_of),
    Drawing: system_scene,
    FaultTree: fault_tree_scene,
    Graph: graph_scene,
    Chart: chart_scene,
    Bars: bars_scene,
    Scene: lambda scene: scene,
}


def scene_of(picture: Picture) -> Scene:
    return _LAYOUTS[type(picture)](picture)


def least_width(scene: Scene) -> int:
    """The fewest pixels in which it can be read."""
    return ceil((scene.extent(MARGIN)[2] + 0.05) * scene.least_scale(LEAST_PIXELS))


def screen_width(scene: Scene, room: float = COLUMN) -> int:
    """Life size, or as near to the room as the labels allow."""
    return max(least_width(scene), round(min(scene.extent(MARGIN)[2] * 96 / 72, room)))
