"""A sketch as the canvas keeps it, and the way from it to a system and back.

It is JSON with the arguments of `rk.network`. Nodes stand on a grid, with y upwards. Each link, and
each node that may fail, has its element's reliability `p`. A link with no name is a perfect wire,
unless it has `members`, each with a name and a `p`: then it is a block, of which `k` must work.
"""

from collections.abc import Callable, Mapping
from itertools import count, pairwise
from typing import Any

from relkit.errors import limits
from relkit.files.flattening import is_block
from relkit.messages import say
from relkit.structure.blocks import k_of_n
from relkit.structure.networks import network
from relkit.structure.shapes import ALWAYS, NEVER, Gate, Link, Network, Shape, fold, vote
from relkit.structure.system import System, inside
from relkit.widgets import tidying

Sketched = dict[str, Any]
USUAL_P = 0.9


def blank() -> Sketched:
    nodes = [{"name": name, "x": x, "y": 0, "p": USUAL_P} for name, x in (("s", 0), ("t", 20))]
    return {"nodes": nodes, "links": [], "sources": ["s"], "sinks": ["t"], "failing": "links"}


def arguments(drawing: Sketched, block: Callable[..., Any] = k_of_n) -> dict[str, Any]:
    """For `rk.network`, in the form that a lesson would use if it can."""

    def part(link: Sketched) -> Any:
        names = [member["name"] for member in link.get("members", ())]
        return block(link["k"], *names) if names else link["name"]

    rows = [(part(x), x["tail"], x["head"], x["oneWay"]) for x in drawing["links"]]
    by_name = {x["name"]: (x["tail"], x["head"]) for x in drawing["links"] if x["name"]}
    given: dict[str, Any] = {"links": [row if row[3] else row[:3] for row in rows]}
    if rows and len(by_name) == len(rows):
        given = {"links": by_name}
        if one_way := [name for name, _, _, is_one_way in rows if is_one_way]:
            given["one_way"] = one_way
    sources, sinks = drawing["sources"], drawing["sinks"]
    if len(sinks) > 1:
        given["terminals"] = [*sources, *sinks]
    else:
        given |= {"source": sources if len(sources) > 1 else sources[0], "sink": sinks[0]}
    if drawing["failing"] != "links":
        given["failing"] = drawing["failing"]
    return given | {"positions": {x["name"]: (x["x"], x["y"]) for x in drawing["nodes"]}}


def system_of(drawing: Sketched) -> System:
    return network(**arguments(drawing))


def reliabilities(drawing: Sketched, system: System) -> dict[str, float]:
    elements = [each for link in drawing["links"] for each in link.get("members", [link])]
    given = {each["name"]: each["p"] for each in drawing["nodes"] + elements}
    return {name: float(given[name]) for name in system.elements}


class _WrittenBlock:
    def __init__(self, *arguments: int | str) -> None:
        self.arguments = arguments

    def __repr__(self) -> str:
        return f"rk.k_of_n{self.arguments!r}"


def code(drawing: Sketched, p: Mapping[str, float]) -> str:
    given = arguments(drawing, _WrittenBlock)
    parts = [repr(given.pop("links")), *(f"{key}={value!r}" for key, value in given.items())]
    return f"system = rk.network({', '.join(parts)}); p = {dict(p)!r}"


def drawing_of(system: System, p: Mapping[str, float]) -> Sketched:
    shape = inside(system).shape
    depth: int = fold(shape, lambda _, inner: 1 + max(inner, default=0))
    limits.check(
        "depth", depth, say("The system is nested too deeply"), say("Sketch a part of it.")
    )
    if not isinstance(shape, Network) or not _can_be_kept(shape):
        shape = Network((shape,), (Link("s", "t"),), (), ("s",), ("t",))
    at = {node: complex(*place) for node, place in shape.positions.items()}
    nodes = list(dict.fromkeys([*at, *shape.nodes]))
    taken = {*map(str, nodes), *system.elements}
    fresh = (name for i in count(1) if (name := f"n{i}") not in taken)
    links: list[Sketched] = []

    def element(name: str | None) -> Sketched:
        return {"name": name, "p": p.get(name or "", USUAL_P)}

    def spell_out(part: Any, link: Link, is_placed: bool = False) -> None:
        """Series and parallel blocks become links."""
        boxes = sum(len(each.get("members", [each])) for each in links)
        boxes += len(part.parts) if is_block(part, is_placed) else 0
        limits.check(
            "boxes", boxes, say("The sketch has too many boxes"), say("Sketch a part of it.")
        )
        ends = {"tail": str(link.tail), "head": str(link.head), "oneWay": link.one_way}
        if isinstance(part, str) or part is ALWAYS:
            links.append(element(part if isinstance(part, str) else None) | ends)
        elif is_block(part, is_placed):
            members = [element(name) for name in part.parts]
            links.append(element(None) | ends | {"k": int(part.need), "members": members})
        elif isinstance(part, Gate) and part.is_series:
            between = [next(fresh) for _ in part.parts[1:]]
            nodes.extend(between)
            stops = pairwise([link.tail, *between, link.head])
            for each, (u, v) in zip(part.parts, stops, strict=True):
                spell_out(each, Link(u, v, link.one_way))
        else:
            for each in _branches(part):
                spell_out(each, link)

    for part, link in zip(shape.parts, shape.links, strict=False):
        spell_out(part, link, bool(at))
    has_names = any(link["name"] or "members" in link for link in links)
    drawing = {
        "nodes": [
            element(str(node)) | {"x": at.get(node, 0j).real, "y": at.get(node, 0j).imag}
            for node in nodes
        ],
        "links": links,
        "sources": [*map(str, shape.sources)],
        "sinks": [*map(str, shape.sinks)],
        "failing": "links" if not shape.failing else "both" if has_names else "nodes",
    }
    if len(at) < len(nodes):
        return tidied(drawing)
    if _is_on_the_grid(drawing):
        return _moved(drawing, {str(node): place for node, place in at.items()})
    return _moved(drawing, tidying.spread_places(drawing, keep_shape=True))


def tidied(drawing: Sketched) -> Sketched:
    """The same drawing, with its nodes placed as in a textbook."""
    return _moved(drawing, tidying.tidy_places(drawing))


def _moved(drawing: Sketched, places: tidying.Places) -> Sketched:
    nodes = [
        node | {"x": round(places[node["name"]].real), "y": round(places[node["name"]].imag)}
        for node in drawing["nodes"]
    ]
    return drawing | {"nodes": nodes}


def _can_be_kept(shape: Network) -> bool:
    """Whether `rk.network` could say it: no node fails, or all do under their own names."""
    on_links, on_nodes = shape.parts[: len(shape.links)], shape.parts[len(shape.links) :]
    ends = {*shape.sources, *shape.sinks}
    inner = {str(node) for node in shape.nodes if node not in ends}
    is_plain = all(isinstance(x, str) or x is ALWAYS or is_block(x, True) for x in on_links)
    return not shape.is_dual and (not on_nodes or (is_plain and set(on_nodes) == inner))


def _branches(part: Shape) -> list[Shape]:
    """Parts in parallel. A vote of blocks or an inner network becomes its paths."""
    if part is NEVER:
        return []
    if isinstance(part, Gate) and part.is_parallel:
        return list(part.parts)
    paths = inside(System(part)).to_work_on("paths")
    return [vote(len(path), sorted(path)) for path in paths]


def _is_on_the_grid(drawing: Sketched) -> bool:
    """Whether the places may be a sketch's own, and not metres or a unit square's."""
    at = {node["name"]: complex(node["x"], node["y"]) for node in drawing["nodes"]}
    ends = [(at[link["tail"]], at[link["head"]]) for link in drawing["links"]]
    lengths = [abs(tail - head) for tail, head in ends if tail != head] or [2]
    is_whole = all(z.real.is_integer() and z.imag.is_integer() for z in at.values())
    is_near = max(lengths) <= 200 or min(lengths) <= 40
    return is_whole and len(set(at.values())) == len(at) and min(lengths) >= 2 and is_near
