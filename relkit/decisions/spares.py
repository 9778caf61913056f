"""Where to add spares: the greedy steps that one takes by hand, and the true optimum."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from relkit.decisions import spares_rivals
from relkit.decisions.spares_search import SAME, SMALLER, TINY, Design, Search
from relkit.errors import RelkitError, limits, whole
from relkit.messages import say, say_as
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.system import System, as_system
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Chart, Curve
from relkit.working.symbols import subscripted
from relkit.working.table import Table
from relkit.working.terms import named
from relkit.working.text import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Allocation(Derivation):
    reliability: float
    cost: float
    greedy: dict[str, int]
    greedy_is_best: bool
    _chart: Chart

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Reliability against cost: the greedy steps, and the optimum."""
        return self._chart.plot(ax)


@waiting("Allocating")
def allocate(
    system: System,
    p: Any,
    cost: Any,
    budget: Any = None,
    target: Any = None,
    *,
    max_copies: int | None = None,
) -> Allocation:
    """The copies of each element, in parallel, that give the greatest reliability within a
    `budget`, or that reach a `target` reliability at the least cost.

    Copies, cost and budget all include the originals. No element gets more than `max_copies`.

    Costs or unreliabilities that agree to 12 digits count as equal, and a tie
    goes to the cheaper, or the more reliable. The result's `value` has the copies by name; it also
    has `reliability`, `cost`, `greedy`, `greedy_is_best` and `plot()`. The last step of the working
    shows why it is the best: the rivals if they are few, and else the bounds that rule them out.

    The search is exact, or else refused with TooLarge. Ten elements with `max_copies=5` are within
    the limit in any structure. With no cap and a budget for five copies each, a k-out-of-10 system
    or a grid of 12 links is solved; ten elements tangled in dozens of paths, or a grid of 24 links,
    can be refused.

    >>> best = rk.allocate(rk.parse("A & B"), {"A": 0.7, "B": 0.9}, {"A": 2, "B": 3}, budget=10)
    >>> best.value, round(best.reliability, 4), best.cost
    ({'A': 2, 'B': 2}, 0.9009, 10.0)
    """
    names = as_system(system).elements
    p = data.numeric(data.probabilities(p, names), say("An allocation"))
    cost = data.numeric(data.values(cost, names, "cost", data.POSITIVE), say("An allocation"))
    q = {name: 1 - p[name] for name in names}
    if (budget is None) == (target is None):
        raise RelkitError(
            say("Give either a budget or a target, such as budget=20 or target=0.99.")
        )
    most = np.inf if max_copies is None else whole("max_copies", max_copies, 1)
    if target is None:
        budget, allowed = _budget(budget, cost), None
    else:
        allowed = _allowed_risk(target, system, q, most)

    path = greedy_steps(system, q, cost, budget, allowed, most)
    best = greedy = path[-1]
    search = Search(greedy, budget, allowed, most)
    if len(path) > 1:
        best = search.run(system, q, cost)
        _check_range(best.risk)
    same = best.cost * SAME >= greedy.cost if budget is None else best.risk * SAME >= greedy.risk

    steps = (
        Step(
            say("An element with n copies in parallel fails only if all of them do."),
            equation(subscripted("reliability", "n"), 1 - (1 - named("p")) ** named("n")),
        ),
        _greedy_working(path, budget),
        Step(
            say("Search all allocations for the best, setting aside only those that cannot win."),
            Table(
                [
                    say("Element"),
                    "p",
                    say("Cost of a copy"),
                    say("Greedy copies"),
                    say("Best copies"),
                ],
                [(x, p[x], cost[x], greedy.copies[x], best.copies[x]) for x in names],
            ),
        ),
        Step(
            _verdict(greedy, best, same, budget),
            Table(
                [say("Allocation"), say("Cost"), say("Reliability")],
                [
                    (say_as("allocation", "Greedy"), greedy.cost, 1 - greedy.risk),
                    (say_as("allocation", "Best"), best.cost, 1 - best.risk),
                ],
            ),
        ),
        spares_rivals.listed(system, q, cost, best, budget, most)
        or spares_rivals.bounded(search.set_aside, best, allowed),
    )
    curves = [
        Curve(say("greedy steps"), [x.cost for x in path], [1 - x.risk for x in path], dots=True),
    ]
    chart = Chart(
        say("Cost"),
        say("Reliability"),
        curves,
        [(best.cost, 1 - best.risk, say_as("allocation", "best"))],
    )
    return Allocation(
        say("Where to add spares"),
        steps,
        best.copies,
        1 - best.risk,
        best.cost,
        greedy.copies,
        same,
        chart,
    )


def greedy_steps(
    system: System,
    q: Mapping[str, float],
    cost: Mapping[str, float],
    budget: float | None,
    allowed: float | None,
    most: float,
) -> list[Design]:
    """The designs on the way, when each spare is the one that gains most for its cost."""
    names, prices = list(q), np.array([cost[name] for name in q])
    now = Design(dict.fromkeys(names, 1), float(prices.sum()), float(system.unreliability(q)))
    path, one_more = [now], np.eye(len(names))
    while now.risk > (allowed or 0):
        limits.check("spares", len(path) - 1, say("That takes too many spares"), say(SMALLER))
        risks = system.unreliability(
            {name: q[name] ** (now.copies[name] + one_more[i]) for i, name in enumerate(names)}
        )
        worth = np.where(risks < now.risk * (1 - 1e-14), (now.risk - risks) / prices, 0)
        worth[[now.copies[name] >= most for name in names]] = 0
        if budget is not None:
            worth[now.cost + prices > budget * SAME] = 0
        if not worth.any():
            if budget is None:
                raise RelkitError(say("The system is too unreliable for a spare's gain to show."))
            break
        i = int(np.argmax(worth >= worth.max() * (1 - 1e-9)))  # of equals, the first by name
        copies = now.copies | {names[i]: now.copies[names[i]] + 1}
        now = Design(copies, now.cost + float(prices[i]), float(risks[i]))
        _check_range(now.risk)
        path.append(now)
    return path


def _budget(budget: Any, cost: Mapping[str, float]) -> float:
    money = _plain(budget, "budget", data.AMOUNT)
    if money * SAME < (least := sum(cost.values())):
        raise RelkitError(
            say(
                "The budget of {money} must also pay for one of each element, which costs {least}.",
                money=number(money),
                least=number(least),
            )
        )
    return money


def _allowed_risk(target: Any, system: System, q: Mapping[str, float], most: float) -> float:
    allowed = 1 - _plain(target, "target", data.PROBABILITY)
    if allowed < 1 and system.unreliability({name: float(q[name] == 1) for name in q}):
        raise RelkitError(
            say("No spares reach the target: a cut has only elements that never work.")
        )
    if not allowed and system.unreliability(q):
        raise RelkitError(say("No number of spares gives a reliability of 1. Lower the target."))
    allowed = allowed * SAME + 1e-16  # 1 − target is rounded
    if (least := system.unreliability({name: q[name] ** most for name in q})) > allowed:
        raise RelkitError(
            say(
                "With max_copies={most}, the reliability is at most {reliability}. Allow more "
                "copies, or lower the target.",
                most=most,
                reliability=number(1 - least),
            )
        )
    return allowed


def _plain(value: Any, what: str, within: data.Range) -> float:
    return data.numeric({what: data.checked(value, what, within)}, say("An allocation"))[what]


def _check_range(risk: float) -> None:
    if risk < TINY * 1e20:
        raise RelkitError(
            say("The budget buys a risk below 10⁻²⁸⁰, too small to compare. Lower it.")
        )


def _greedy_working(path: list[Design], budget: float | None) -> Step:
    rows: list[list[Any]] = [[say("(the start)"), "", path[0].cost, 1 - path[0].risk]]
    for before, after in pairwise(path):
        worth = (before.risk - after.risk) / (after.cost - before.cost or np.inf)
        rows.append([added(before, after), number(worth, 3), after.cost, 1 - after.risk])
    text = (
        say("Greedily, add the spare that gains most for its cost, until the target is reached.")
        if budget is None
        else say("Greedily, add the spare that gains most for its cost, while one is affordable.")
    )
    return Step(
        text,
        Table([say("Spare"), say("Gain ÷ cost"), say("Cost in all"), say("Reliability")], rows),
    )


def added(before: Design, after: Design) -> str:
    """The element that got a spare in a greedy step."""
    return next(name for name, copies in after.copies.items() if copies > before.copies[name])


def _verdict(greedy: Design, best: Design, same: bool, budget: float | None) -> str:
    if best.copies == greedy.copies:
        return say("The greedy steps found the optimum.")
    if budget is None:
        if same:
            return say(
                "The optimum differs: it costs the same as the greedy one, but is more reliable."
            )
        saved = number(greedy.cost - best.cost)
        return say(
            "The greedy steps miss the optimum, which reaches the target for {saved} less.",
            saved=saved,
        )
    if same:
        return say("The optimum differs: it is as reliable as the greedy one, but cheaper.")
    gain = number(greedy.risk - best.risk, 3)
    return say(
        "The greedy steps miss the optimum, whose reliability is higher by {gain}.", gain=gain
    )
