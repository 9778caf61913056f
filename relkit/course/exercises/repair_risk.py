"""The failure states of a plant of five elements, its risk and the service's worth."""

from itertools import combinations
from math import log

from relkit.course.judging import Family, Fault, Number
from relkit.course.task import Dice, Question, Variant, concluding
from relkit.repair import risk
from relkit.repair.plant import Plant
from relkit.structure.system import Sets
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.table import Table
from relkit.working.terms import product, term, total
from relkit.working.text import braces


def variant(dice: Dice) -> Variant:
    while True:
        connections = dice.shuffled(list(combinations("12345", 2)))[: dice.pick([4, 5])]
        plant = Plant(connections, list("12345"))
        if 8 <= plant.count_failure_states() <= 11 and len(plant.layers()) >= 3:
            break
    names = list("12345")
    q = {name: dice.pick([0.05, 0.1, 0.15, 0.2, 0.25]) for name in names}
    cost = {name: dice.pick([100, 150, 200, 300, 400]) for name in names}
    downtime = dice.pick([1000, 1500, 2000, 3000])
    states, unconnected = plant.failure_states(q), Plant(elements=names)
    value, worth = plant.risk(q, cost), plant.service_worth(q, cost, downtime)
    deepest = plant.layers()[-1][0]
    alone, call_out = states[frozenset({deepest})], plant.call_out_probability(q)

    def hidden(failed: frozenset[str]) -> Fault:
        picture = plant._picture(failed)
        behind = min(name for name in failed if picture.looks[name] == "hidden")
        return Fault(
            f"{braces(failed)} cannot be seen: {behind} is hidden by another of them.", picture
        )

    def solve_call_out() -> Derivation:
        worked = 1 - product(1 - term(q[name]) for name in names)
        step = Step(
            "There is no call only if every element works.", equation("P", worked, worked.value)
        )
        return concluding("The probability of a call-out", worked.value, step)

    def solve_entropy() -> Derivation:
        outcomes = {"no failure": 1 - call_out} | {braces(x): r for x, r in states.items()}
        rows = [[name, r, -r * log(r, 2)] for name, r in outcomes.items()]
        bits = total(row[2] for row in rows).value
        step = Step(
            "Add −r·log2(r) over the outcomes.",
            Table(["Outcome", "r", "Bits"], rows),
            equation("H", bits),
        )
        return concluding("The entropy", bits, step)

    unhidden = "That ignores the connections: a failure counts only if all upstream of it work."
    each_own = sum(
        q[n] * cost[n] * product(1 - q[u] for u, v in connections if v == n).value for n in names
    )
    questions = {
        "states": Question(
            "List the distinguishable failure states.",
            [
                "Every single element is one.",
                "Add each set with no member upstream of another.",
                f"There are {len(states)}.",
            ],
            lambda: Family(Sets(states), names, "state", hidden, {}),
            lambda: concluding(
                "The failure states",
                Sets(states),
                plant.explain_reachability(),
                plant.explain_states(q),
            ),
        ),
        "probability": Question(
            f"Find the probability of the state in which only {deepest} is seen to have failed.",
            ["Write its pattern of 0, X and 1.", "Multiply q for the X and p for every 0."],
            lambda: Number(
                alone,
                {
                    "That is its q alone; the others that can be seen must be good.": q[deepest],
                    "The elements that are not upstream of it must be good too.": q[deepest]
                    * risk.in_view(plant._wiring, q)[deepest],
                },
            ),
            lambda: concluding("The state's probability", alone, plant.explain_states(q).steps[0]),
        ),
        "call-out": Question(
            "Find the probability that the service is called.",
            ["It does not depend on the connections.", "It is 1 − Πp."],
            lambda: Number(
                call_out,
                {
                    "That is the probability of no call.": 1 - call_out,
                    "Adding the q's counts joint failures twice.": sum(q.values()),
                },
            ),
            solve_call_out,
        ),
        "risk": Question(
            "Find the risk R.",
            [
                "Equation (2) has one term for each element.",
                "Multiply its q·k by the p of everything upstream.",
            ],
            lambda: Number(
                value,
                {
                    unhidden: unconnected.risk(q, cost),
                    "Take all the elements upstream, not only the nearest.": each_own,
                },
                False,
            ),
            lambda: plant.explain_risk(q, cost),
        ),
        "worth": Question(
            "Find the service's worth W.",
            ["It has the same terms as the risk.", "Put l − k in place of k (3)."],
            lambda: Number(
                worth,
                {
                    "You have not taken the repair costs off.": worth + value,
                    unhidden: unconnected.service_worth(q, cost, downtime),
                },
                False,
            ),
            lambda: concluding("The service's worth", worth, plant.explain_risk(q, cost, downtime)),
        ),
        "entropy": Question(
            "Find the entropy of the outcomes, in bits.",
            ['Take all the states, and "no failure".', "Add up −r·log2(r)."],
            lambda: Number(
                bits := plant.entropy(q),
                {
                    "That uses natural logarithms; bits need base 2.": bits * log(2),
                    'You have left out the outcome "no failure".': bits
                    + (1 - call_out) * log(1 - call_out, 2),
                },
                False,
            ),
            solve_entropy,
        ),
    }
    statement = Step(
        f"Every element has the downtime cost l = {downtime}. Your element is {deepest}.",
        plant._picture(),
        Table(["Element", *names], [["q", *q.values()], ["Repair cost k", *cost.values()]]),
    )
    return Variant(plant, {"q": q, "cost": cost, "downtime_cost": downtime}, statement, questions)
