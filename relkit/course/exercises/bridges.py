"""Networks of seven elements that have a bridge in them, and so no block diagram."""

from relkit.course.task import Dice
from relkit.structure.networks import network
from relkit.structure.system import System


def bridged(dice: Dice) -> tuple[System, str]:
    """A network with 10 to 12 minimal paths and cuts in all, and the element that crosses it."""
    while True:
        links = [("a", "b"), ("s", "a"), ("s", "b"), ("a", "t"), ("b", "t")]
        for fresh in "cd":
            i = dice.pick(range(1, len(links)))
            (u, v), change = links[i], dice.pick(["split", "double", "bypass", "lead", "trail"])
            if change == "split":
                links[i : i + 1] = [(u, fresh), (fresh, v)]
            elif change in ("double", "bypass"):
                links.append((u, v) if change == "double" else ("s", "t"))
            else:
                end = "s" if change == "lead" else "t"
                links = [(fresh if x == end else x, fresh if y == end else y) for x, y in links]
                links.append((end, fresh))
        names = dice.shuffled("ABCDEFG")
        one_way = names[: dice.pick([0, 0, 1])]
        system = network(dict(zip(names, links, strict=True)), "s", "t", one_way=one_way)
        counts = system.count_paths(), system.count_cuts()
        if 10 <= sum(counts) <= 12 and min(counts) <= 5:
            return system, names[0]
