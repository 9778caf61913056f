"""Trees with a picture or a caption at each node. They grow to the right, or else downwards."""

from collections.abc import Callable

from relkit.errors import limits
from relkit.messages import say
from relkit.show.scene import CARD, GREY, Label, Line, Scene, rectangle, stacked, text_width
from relkit.working.pictures import Picture, Tree

_PAD, _GAP, _INDENT = 5, 8, 24
_MOST_PICTURES = 24
_WIDEST = 580  # a wider tree could not be read whole in a notebook or on a page


def tree_scene(tree: Tree, scene_of: Callable[[Picture], Scene], widest: float = _WIDEST) -> Scene:
    leaves = _leaves(tree)
    limits.check(
        "boxes",
        2 * leaves,
        say("The tree has {leaves:,} leaves", leaves=leaves),
        say("Print it instead."),
    )

    def card(node: Tree) -> Scene:
        parts = [Scene([Label((0, 0), node.caption, 10, 0)])] if node.caption else []
        if node.picture and leaves <= _MOST_PICTURES:
            parts.append(scene_of(node.picture))
        if not parts:
            (fork := Scene()).dot((3, 3), 3, GREY)
            return fork
        inside = stacked(parts, 5)
        left, top, width, height = inside.extent(_PAD)
        framed = Scene([Line(rectangle((0, 0), (width, height)), "#bbbbbb", 0.7, fill=CARD)])
        framed.place(inside, -left, -top)
        return framed

    def grow(node: Tree) -> tuple[Scene, float]:
        """The subtree with its top left corner at the origin, and the height of its root."""
        own = card(node)
        _, _, width, height = own.extent()
        if not node.branches:
            return own, height / 2
        scene, fork, y, joints = Scene(), width + 9, 0.0, []
        reach = fork + 10 + max(text_width(label, 9) for label, _ in node.branches)
        for label, child in node.branches:
            subtree, middle = grow(child)
            scene.place(subtree, reach, y)
            joints.append(y + middle)
            scene.add(Line([(fork, y + middle), (reach, y + middle)], GREY, 0.9))
            scene.add(Label((fork + 4, y + middle - 7), label, 9, 0))
            y += subtree.extent()[3] + _GAP
        middle = (joints[0] + joints[-1]) / 2
        scene.add(Line([(fork, joints[0]), (fork, joints[-1])], GREY, 0.9))
        scene.add(Line([(width, middle), (fork, middle)], GREY, 0.9))
        scene.place(own, 0, middle - height / 2)
        return stacked([scene]), middle - scene.extent()[1]

    def outline(node: Tree) -> Scene:
        """Each branch under its parent and indented, as in a table of contents."""
        scene = stacked([card(node)])
        _, _, width, y = scene.extent()
        stem, foot = min(width / 2, 10), y
        for label, child in node.branches:
            scene.add(Label((_INDENT, y + _GAP + 6), label, 9, 0))
            subtree, top = outline(child), y + _GAP + 15
            joint = top + (10 if child.caption or child.picture else 3)
            scene.add(Line([(stem, foot), (stem, joint), (_INDENT, joint)], GREY, 0.9))
            scene.place(subtree, _INDENT, top)
            foot, y = joint, top + subtree.extent()[3]
        return scene

    scene = grow(tree)[0]
    return scene if scene.extent()[2] <= widest else outline(tree)


def _leaves(tree: Tree) -> int:
    count, todo = 0, [tree]
    while todo:
        branches = todo.pop().branches
        count += not branches
        todo += [child for _, child in branches]
    return count
