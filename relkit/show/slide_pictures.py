"""Pictures for a hall, which an output keeps in its metadata under "slides".

That is a list of slides, each a list of parts: an SVG picture, or else Markdown.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import ceil

from relkit.messages import say
from relkit.show.continued import Room
from relkit.show.font import LEAST_PIXELS
from relkit.show.layouts import scene_of
from relkit.show.markup import svg
from relkit.show.scene import Scene
from relkit.show.trees import tree_scene
from relkit.working.pictures import Picture, Tree
from relkit.working.text import in_markdown

_HALL = Room(1150, 490, 16.5)  # pixels, under a title and a line of text
_SCREEN = _HALL._replace(lettering=LEAST_PIXELS)  # a diagram is cut only as a last resort


def slides_of(picture: Picture, in_brief: bool = False) -> list[list[str]]:
    """A big tree comes a branch at a time; `in_brief`, it first gives up its small pictures."""
    if not isinstance(picture, Tree):
        return [[svg(part)] for part in _SCREEN.parts(scene_of(picture))]
    if in_brief and not _fits(picture):
        picture = _changed(picture, lambda node, _: replace(node, picture=None))
    return [
        [in_markdown(say("The branch {route}:", route=", ".join(route)))] * bool(route)
        + [svg(part)]
        for route, branch in _branches(picture, [])
        for part in _SCREEN.parts(_scene(branch))
    ]


def _scene(tree: Tree) -> Scene:
    """A slide is wider than a page."""
    return tree_scene(tree, scene_of, widest=920)


def _fits(tree: Tree) -> bool:
    return _HALL.fits(_scene(tree))


def _changed(tree: Tree, change: Callable[[Tree, int], Tree], depth: int = 0) -> Tree:
    tree = change(tree, depth)
    return replace(tree, branches=[(x, _changed(y, change, depth + 1)) for x, y in tree.branches])


def _pruned(tree: Tree, deepest: int) -> Tree:
    def prune(node: Tree, depth: int) -> Tree:
        is_cut = depth == deepest and node.branches
        return Tree(f"{node.caption} …".strip(), node.picture) if is_cut else node

    return _changed(tree, prune)


def _branches(tree: Tree, route: list[str]) -> Iterator[tuple[list[str], Tree]]:
    """As many levels as fit, and then each branch that was cut."""
    if not tree.branches or _fits(tree):
        yield route, tree
        return
    depth = 1
    while _fits(_pruned(tree, depth + 1)):
        depth += 1
    top = _pruned(tree, depth)
    if not all(_fits(replace(top, branches=[branch])) for branch in top.branches):
        top = replace(top, picture=None)
    for slides in range(1, len(top.branches) + 1):
        size = ceil(len(top.branches) / slides)
        starts = range(0, len(top.branches), size)
        parts = [replace(top, branches=top.branches[i : i + size]) for i in starts]
        if all(map(_fits, parts)):
            break
    yield from ((route, part) for part in parts)

    cut = [(route, tree)]
    for _ in range(depth):
        cut = [([*way, label], child) for way, node in cut for label, child in node.branches]
    for way, node in cut:
        if node.branches:
            yield from _branches(node, way)
