"""The search for the best allocation of spares. It sets aside only what provably cannot win.

Elements in series or in parallel merge into one part, which keeps its undominated choices
(Kettelle's method). The parts that are left are settled one at a time, down the decision diagram,
by branch and bound.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from relkit.engine.diagram import Diagram
from relkit.errors import limits
from relkit.messages import phrase, say
from relkit.structure.blocks import from_cuts
from relkit.structure.system import System, inside

SAME = 1 + 1e-12  # costs, or risks, within this factor are equal
TINY = 1e-300  # floats end near here
SMALLER = phrase("Lower the budget or the target, or allocate to a part of the system.")
_BATCH = 60_000
_COINS = 1024
_CLOSEST = 5
Cuts = list[frozenset[str]]


class Design(NamedTuple):
    copies: dict[str, int]
    cost: float
    risk: float


class Part(NamedTuple):
    """The choices for some elements, each dearer and safer than the last."""

    names: list[str]
    copies: Any  # a row for each choice
    extra: Any  # the cost of its spares
    risk: Any


class Level(NamedTuple):
    """A part, and the matrices that lead from the nodes above it to the nodes below."""

    part: Part
    up: Any
    down: Any
    floor: Any  # for the nodes below: a row for each number of coins


class Search:
    """Looks for a design that beats `best`: a safer one within the `budget`, or else a cheaper
    one within the `allowed` risk.
    """

    def __init__(
        self, best: Design, budget: float | None, allowed: float | None, most: float
    ) -> None:
        self.best, self.budget, self.allowed, self.most = best, budget, allowed, most
        self.tried = 0.0
        self.set_aside: list[Design] = []  # the closest families, each with its least risk

    def run(self, system: System, q: Mapping[str, float], cost: Mapping[str, float]) -> Design:
        what = say("The system has too many minimal cuts")
        limits.check("worked_sets", system.count_cuts(), what, say("Allocate to a part of it."))
        cuts = [cut for cut in system.minimal_cuts() if all(q[name] for name in cut)]
        self.base = sum(cost.values())
        parts = {x: self._element(x, q[x], cost[x]) for x in q if any(x in cut for cut in cuts)}
        while merging := _mergeable(cuts, list(parts)):
            (first, *others), in_series = merging
            for name in others:
                parts[first] = self._merged(parts[first], parts.pop(name), in_series)
            cuts = [
                cut.difference(others) for cut in cuts if first in cut or cut.isdisjoint(others)
            ]

        core = inside(from_cuts(cuts))
        self._lay_out(core.diagram.dual, [parts[name] for name in core.elements])
        self._branch(np.zeros((1, 0), int), np.zeros(1), np.ones((1, 1)))
        return self.best

    @property
    def money(self) -> float:
        """The most that a rival may spend on spares."""
        return (self.best.cost if self.budget is None else self.budget) * SAME - self.base

    @property
    def risk(self) -> float:
        """The most that a rival may risk."""
        return self.best.risk * SAME if self.allowed is None else self.allowed

    def _count(self, more: float) -> None:
        self.tried += more
        limits.check(
            "allocations", self.tried, say("There are too many allocations to try"), say(SMALLER)
        )

    def _element(self, name: str, q: float, cost: float) -> Part:
        useful = np.log(TINY) / np.log(q) if q < 1 else 0
        spares = int(min(self.money / cost, useful, self.most - 1))
        self._count(spares)
        copies = np.arange(1, spares + 2)
        return Part([name], copies[:, None], (copies - 1) * cost, q**copies)

    def _merged(self, a: Part, b: Part, in_series: bool) -> Part:
        self._count(len(a.extra) * len(b.extra) / 4)
        i, j = np.nonzero(a.extra[:, None] + b.extra <= self.money)
        extra, first, second = a.extra[i] + b.extra[j], a.risk[i], b.risk[j]
        risk = first + (1 - first) * second if in_series else first * second
        order = np.lexsort((risk, extra))
        safest = np.minimum.accumulate(risk[order])
        kept = order[np.r_[True, safest[1:] < safest[:-1] * (1 - 1e-14)]]
        copies = np.hstack([a.copies[i[kept]], b.copies[j[kept]]])
        return Part(a.names + b.names, copies, extra[kept], risk[kept])

    def _lay_out(self, diagram: Diagram, parts: list[Part]) -> None:
        """Cut the diagram of the system's failure across, below each part.

        A node's floor is its least risk for each sum of money, if every branch below it could
        spend in its own way. No one design does better. Costs are rounded down to whole coins.
        """
        self.coin = 2 ** np.ceil(np.log2(self.money / _COINS))
        crossings, nodes = [], np.array([diagram.root])
        for variable, level in reversed(list(diagram.levels())):
            asks = nodes >= level.start
            ends = [np.where(asks, child[nodes], nodes) for child in (diagram.low, diagram.high)]
            nodes = np.unique(ends)
            self._count(len(nodes) * (len(nodes) + _COINS) / 4)  # the memory that they take
            crossings.append((parts[variable], *np.searchsorted(nodes, ends), len(nodes)))

        floor = np.repeat([nodes.astype(float)], _COINS + 1, axis=0)
        self.levels: list[Level] = []
        for part, up, down, width in reversed(crossings):
            self._count(len(part.extra) * (len(up) + 4) * _COINS / 150)
            self.levels.insert(0, Level(part, np.eye(width)[up], np.eye(width)[down], floor))
            if_up, if_down, floor = floor[:, up], floor[:, down], np.ones((_COINS + 1, len(up)))
            for coins, q in zip(self._coins(part.extra), part.risk, strict=True):
                left = _COINS + 1 - coins
                risk = (1 - q) * if_up[:left] + q * if_down[:left]
                np.minimum(floor[coins:], risk, out=floor[coins:])

    def _coins(self, money: Any) -> Any:
        return (money / self.coin).astype(int)

    def _branch(self, chosen: Any, spent: Any, reach: Any) -> None:
        """Go on from rows of choices for the first parts, with every choice for the next.

        Each row has the chance to `reach` each node that those parts leave open.
        """
        settled = chosen.shape[1] + 1
        part, up, down, floor = self.levels[settled - 1]
        row, choice = np.nonzero(spent[:, None] + part.extra <= self.money)
        self._count(len(row) * (1 + floor.shape[1] / 5 + settled / 50) / 8 + 150 + 10 * settled)
        spent, q = spent[row] + part.extra[choice], part.risk[choice, None]
        reach = (1 - q) * (reach @ up)[row] + q * (reach @ down)[row]
        least = np.einsum("ij,ij->i", reach, floor[self._coins(self.money - spent)])
        kept, lost = np.flatnonzero(least <= self.risk), least > self.risk
        if len(self.set_aside) == _CLOSEST:
            lost &= least < self.set_aside[-1].risk
        for i in np.flatnonzero(lost)[np.argsort(least[lost])[:_CLOSEST]]:
            copies = self._copies([*chosen[row[i]], choice[i]])
            self.set_aside.append(Design(copies, float(self.base + spent[i]), float(least[i])))
        self.set_aside = sorted(self.set_aside, key=lambda x: x.risk)[:_CLOSEST]
        if settled == len(self.levels):
            self._keep_best(np.c_[chosen[row[kept]], choice[kept]], spent[kept], least[kept])
            return
        # The likeliest winners go first, since a good design rules out many others.
        kept = kept[np.argsort(least[kept], kind="stable")]
        below = self.levels[settled]
        size = 1 + _BATCH // (len(below.part.extra) * below.floor.shape[1])
        for batch in np.split(kept, range(size, len(kept), size)):
            if len(batch := batch[least[batch] <= self.risk]):
                self._branch(np.c_[chosen[row[batch]], choice[batch]], spent[batch], reach[batch])

    def _keep_best(self, chosen: Any, spent: Any, risk: Any) -> None:
        """Of equals the earlier stays, so the greedy design is given whenever it is a best one."""
        costs, risks = np.r_[self.best.cost, self.base + spent], np.r_[self.best.risk, risk]
        rows = np.arange(len(costs))
        for aim in (costs, risks) if self.budget is None else (risks, costs):
            rows = rows[aim[rows] <= aim[rows].min() * SAME]
        if row := rows[0]:
            copies = dict.fromkeys(self.best.copies, 1) | self._copies(chosen[row - 1])
            self.best = Design(copies, float(costs[row]), float(risks[row]))

    def _copies(self, choices: Any) -> dict[str, int]:
        """The copies that these choices for the first parts stand for."""
        copies: dict[str, int] = {}
        for (part, *_), choice in zip(self.levels, choices, strict=False):
            copies.update(zip(part.names, part.copies[choice].tolist(), strict=True))
        return copies


def _mergeable(cuts: Cuts, names: list[str]) -> tuple[list[str], bool] | None:
    """Elements in parallel are in the same cuts. Those in series stand in for each other."""
    for in_series in (False, True):
        alike: dict[Any, list[str]] = {}
        for name in names:
            own = frozenset(cut - {name} if in_series else cut for cut in cuts if name in cut)
            alike.setdefault(own, []).append(name)
        if len(group := max(alike.values(), key=len)) > 1:
            return group, in_series
    return None
