"""Structures drawn at random, of like difficulty. Never change a choice, or the order of them."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

from relkit.course.exercises.dice import Dice
from relkit.messages import say_as
from relkit.structure.fault_trees import fault_tree
from relkit.structure.networks import network
from relkit.structure.system import System, as_part, joined

# I, Q, R, S and T would be taken for words, probabilities and ends.
LETTERS = "ABCDEFGHJKLM"
BRIDGE = [("a", "b"), ("s", "a"), ("s", "b"), ("a", "t"), ("b", "t")]
Links = list[tuple[str, str]]
Blocks = tuple[Any, ...]  # the parts of a block; an element has none


class Family(NamedTuple):
    draw: Callable[[Dice, int], Any]
    sizes: range


def is_series_parallel(paths: Any, cuts: Any) -> bool:
    """It is so exactly when no minimal path and minimal cut share two elements."""
    return all(len(path & cut) < 2 for path in paths for cut in cuts)


def _series_parallel(dice: Dice, n: int) -> System:
    """Every shape is as likely, but for a plain series or parallel and the longest workings."""
    while True:
        shape, names = dice.pick(_shapes(n)), iter(dice.shuffled(LETTERS[:n]))
        system = _built(shape, dice.pick([True, False]), names, dice)
        if any(shape) and system.count_paths() + system.count_cuts() < 2 * n:
            return system


@cache
def _shapes(n: int) -> list[Blocks]:
    """Each way to nest n elements in blocks, once."""
    return [()] if n == 1 else list(_parts(n, n - 1, None))


def _parts(n: int, largest: int, last: int | None) -> Iterator[Blocks]:
    """Parts with n elements in all, from the largest down; `last` keeps equal sizes in order."""
    if n == 0:
        yield ()
    for size in range(min(n, largest), 0, -1):
        for i, part in enumerate(_shapes(size)[: last if size == largest else None]):
            yield from ((part, *rest) for rest in _parts(n - size, size, i + 1))


def _built(shape: Blocks, in_series: bool, names: Iterator[str], dice: Dice) -> System:
    if not shape:
        return as_part(next(names))
    parts = [_built(part, not in_series, names, dice) for part in dice.shuffled(shape)]
    return joined(len(parts) if in_series else 1, parts)


def _network(dice: Dice, n: int) -> System:
    """Grown from the bridge, with from n + 2 to 2n − 1 minimal paths and cuts in all."""
    while True:
        links = BRIDGE
        for fresh in "cdefghj"[: n - 5]:
            links = _grown(links, fresh, dice)
        named = dict(zip(dice.shuffled(LETTERS[:n]), links, strict=True))
        inner = [name for name, ends in named.items() if {"s", "t"}.isdisjoint(ends)]
        one_way = dice.shuffled(inner)[: dice.pick([0, 1, 1])]
        system = network(named, "s", "t", one_way=one_way)
        if not n + 2 <= system.count_paths() + system.count_cuts() < 2 * n:
            continue
        paths, cuts = system.minimal_paths(), system.minimal_cuts()
        if len(frozenset().union(*paths)) == n and not is_series_parallel(paths, cuts):
            return system


def _grown(links: Links, fresh: str, dice: Dice) -> Links:
    change = dice.pick(["split", "split", "split", "join", "join", "join", "lead"])
    if change == "join":
        nodes = sorted({node for link in links for node in link})
        return [*links, dice.pick(list(combinations(nodes, 2)))]
    if change == "split":
        return split(links, dice.pick(range(len(links))), fresh)
    return extended(links, dice.pick("st"), fresh)


def split(links: Links, i: int, fresh: str) -> Links:
    """With a fresh node in the middle of link i."""
    tail, head = links[i]
    return [*links[:i], (tail, fresh), (fresh, head), *links[i + 1 :]]


def extended(links: Links, end: str, fresh: str) -> Links:
    """With one more link in series at this end."""
    moved = [(fresh if u == end else u, fresh if v == end else v) for u, v in links]
    return [*moved, (end, fresh)]


def _plant(dice: Dice, n: int) -> Any:
    """With three layers or more, and about twice as many failure states as elements."""
    from relkit.repair.plant import Plant  # which loads networkx

    names = [str(i + 1) for i in range(n)]
    while True:
        fed = [(dice.pick(names[max(0, i - 3) : i]), names[i]) for i in range(1, n)]
        more = [pair for pair in combinations(names, 2) if pair not in fed]
        pairs = dice.shuffled(fed + dice.shuffled(more)[: dice.pick([1, 2])])[1:]
        plant = Plant(pairs, names)
        if 1.5 * n <= plant.count_failure_states() <= 2.5 * n and len(plant.layers()) >= 3:
            return plant


def _fault_tree(dice: Dice, n: int) -> System:
    """AND and OR gates in turn. One event stands under two gates, and every event matters."""
    while True:
        events, gates = list(LETTERS[:n]), dict[str, str]()
        words = dice.shuffled([" and ", " or "])
        todo = [(say_as("gate", "Top"), dice.shuffled([*events, dice.pick(events)]), 0)]
        for name, below, depth in todo:
            cut = dice.pick(range(1, len(below)))
            is_last = len(below) == 2 or depth == 2
            inputs = []
            for group in [[each] for each in below] if is_last else [below[:cut], below[cut:]]:
                inputs.append(group[0] if len(group) == 1 else f"G{len(todo)}")
                todo += [(inputs[-1], group, depth + 1)] * (len(group) > 1)
            gates[name] = words[depth % 2].join(inputs)
            if len(set(inputs)) < len(inputs):
                break
        else:
            cuts = (tree := fault_tree(gates)).minimal_cuts()
            if 3 <= len(cuts) <= 5 and len(frozenset().union(*cuts)) == n:
                return tree


FAMILIES = {
    "series-parallel": Family(_series_parallel, range(3, 13)),
    "network": Family(_network, range(5, 13)),
    "fault-tree": Family(_fault_tree, range(4, 8)),
    "plant": Family(_plant, range(4, 9)),
}
