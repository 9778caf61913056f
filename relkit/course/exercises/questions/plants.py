"""The failure states of a plant, its risk and the service's worth."""

from collections.abc import Callable, Iterable, Mapping
from math import log, prod

import networkx as nx

from relkit.course.exercises.judges import WRONG, Mistake, Verdict
from relkit.course.exercises.judges.families import Family
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import (
    Follows,
    Problem,
    Question,
    concluding,
    from_own,
    typeable,
)
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.repair.plant import Plant, wiring_of
from relkit.structure.inside import Sets
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import picture_of
from relkit.working.table import Table
from relkit.working.terms import product, term, total
from relkit.working.text import braces

MONEY = "zł"
_MOST_STATES = 500  # in a question that goes through them all
_MOST_TRIED = 64  # states of a plant whose near misses are tried


def states(problem: Problem) -> Question:
    plant, q = problem.system, problem.q
    _check_listable(plant)
    right = typeable(Sets(plant.failure_states(q)))

    def hidden(failed: frozenset[str]) -> Verdict:
        picture = picture_of(plant, failed)
        behind = min(name for name in failed if picture.looks[name] == "hidden")
        message = say(
            "{failed} cannot be seen: {behind} is hidden by another of them.",
            failed=braces(failed),
            behind=behind,
        )
        return Verdict(WRONG, message, "state-hidden", picture)

    near = _miswired(problem, lambda other: Sets(other.failure_states(q)))
    return Question(
        say("List the distinguishable failure states."),
        [
            say("Every single element is one."),
            say("Add each set with no member upstream of another."),
            say("Their number is {count}.", count=len(right)),
        ],
        Family(right, plant.elements, "state", hidden, near_misses=near),
        lambda: concluding(
            say("The failure states"), right, plant.explain_reachability(), plant.explain_states(q)
        ),
    )


def last_alone(problem: Problem) -> Question:
    plant, q, name = problem.system, problem.q, deepest(problem.system)

    def alone(other: Plant) -> float:
        return _chance(other, {name}, q)

    mistakes = [
        Mistake(
            "q-alone",
            say("That is its q alone; the others that can be seen must be good."),
            q[name],
        ),
        Mistake(
            "upstream-only",
            say("The elements that are not upstream of it must be good too."),
            plant.risk_shares(q, 1)[name],
        ),
    ]

    def solve() -> Derivation:
        hidden = nx.descendants(_graph(plant), name)
        worked = product([q[name], *(1 - term(q[x]) for x in q if x != name and x not in hidden)])
        step = Step(
            say("{name} has failed, and every other element that can be seen is good.", name=name),
            picture_of(plant, frozenset([name])),
            equation("P", worked, worked.value),
        )
        return concluding(say("The state's probability"), worked.value, step)

    return Question(
        say(
            "Find the probability of the state in which only the last element is seen to have "
            "failed."
        ),
        [
            say("Mark each element as good, as seen to have failed, or as hidden."),
            say("Multiply q for the failed one and p = 1 − q for every good one."),
        ],
        Number(alone(plant), mistakes, _miswired(problem, alone)),
        solve,
    )


def call_out(problem: Problem) -> Question:
    plant, q = problem.system, problem.q
    value = plant.call_out_probability(q)
    mistakes = [
        Mistake("complement", say("That is the probability of no call."), 1 - value),
        Mistake("q-added-up", say("Adding the q's counts joint failures twice."), sum(q.values())),
        Mistake(
            "all-failed", say("That is the probability that all have failed."), prod(q.values())
        ),
    ]

    def added(sets: Iterable[frozenset[str]]) -> float:
        return sum(_chance(plant, each, q) for each in sets)

    return Question(
        say("Find the probability that the service is called, as it is after any failure."),
        [say("It does not depend on the connections."), say("It is 1 − Πp, where p = 1 − q.")],
        Number(value, mistakes, _state_missing(problem, added)),
        lambda: plant.explain_call_out(q),
        [from_own("states", added)],
    )


def repair_risk(problem: Problem) -> Question:
    plant, q, cost = problem.system, problem.q, problem.data["cost"]
    judge, follows = _priced(problem, cost, [])
    return Question(
        say("Find the risk R, the expected cost of repairing the failures that can be seen."),
        [
            say("The risk has one term for each element."),
            say("Multiply its q·k by the p of everything upstream."),
        ],
        judge,
        lambda: plant.explain_risk(q, cost),
        [follows],
    )


def worth(problem: Problem) -> Question:
    plant, q, cost = problem.system, problem.q, problem.data["cost"]
    downtime = problem.data["downtime_cost"]
    gross = plant.risk(q, downtime)
    judge, follows = _priced(
        problem,
        {name: downtime - cost[name] for name in cost},
        [Mistake("costs-forgotten", say("You have not taken the repair costs off."), gross)],
    )
    return Question(
        say("Find the service's worth W, the expected downtime cost saved less the repair cost."),
        [say("It has the same terms as the risk."), say("Put l − k in place of k.")],
        judge,
        lambda: concluding(
            say("The service's worth"), judge.value, plant.explain_risk(q, cost, downtime)
        ),
        [follows, from_own("repair-risk", lambda own: gross - own)],
    )


def entropy(problem: Problem) -> Question:
    plant, q = problem.system, problem.q
    _check_listable(plant)
    value, quiet = plant.entropy(q), 1 - plant.call_out_probability(q)
    mistakes = [
        Mistake(
            "wrong-logarithm",
            say("That uses natural logarithms; bits need base 2."),
            value * log(2),
        ),
        Mistake("wrong-logarithm", say("That uses base 10; bits need base 2."), value * log(2, 10)),
        Mistake("outcome-forgotten", say('You have left out "no failure".'), value - _bits(quiet)),
    ]

    def added(sets: Iterable[frozenset[str]]) -> float:
        return _bits(quiet) + sum(_bits(_chance(plant, each, q)) for each in sets)

    def solve() -> Derivation:
        outcomes = [(braces(state), r) for state, r in plant.failure_states(q).items()]
        rows = [[name, r, _bits(r)] for name, r in [(say("no failure"), quiet), *outcomes]]
        bits = total(row[2] for row in rows).value
        step = Step(
            say("Add −r·log2(r) over the outcomes."),
            Table([say("Outcome"), "r", say("Bits")], rows),
            equation("H", bits),
        )
        return concluding(say("The entropy"), bits, step)

    near = [*_state_missing(problem, added), *_miswired(problem, lambda other: other.entropy(q))]
    return Question(
        say('Find the entropy of the outcomes, "no failure" included.'),
        [say('Take all the states, and "no failure".'), say("Add up −r·log2(r).")],
        Number(value, mistakes, near, "bits", 3 * value),
        solve,
        [from_own("states", added)],
    )


def deepest(plant: Plant) -> str:
    return plant.layers()[-1][0]


def _priced(
    problem: Problem, price: Mapping[str, float], mistakes: list[Mistake]
) -> tuple[Number, Follows]:
    """The judge of Σ q·price·Πp, which is the risk or the worth, and that sum over own states."""
    plant, q = problem.system, problem.q
    graph = _graph(plant)

    def summed(upstream: Callable[[str], Iterable[str]]) -> float:
        return sum(q[x] * price[x] * prod(1 - q[u] for u in sorted(upstream(x))) for x in q)

    def by_states(sets: Iterable[frozenset[str]]) -> float:
        return sum(_chance(plant, each, q) * sum(price[x] for x in sorted(each)) for each in sets)

    value = summed(lambda name: nx.ancestors(graph, name))
    unhidden = say(
        "That ignores the connections: a failure counts only if all upstream of it work."
    )
    nearest = say("Take all the elements upstream, not only the nearest.")
    mistakes = [
        *mistakes,
        Mistake("connections-ignored", unhidden, summed(lambda name: ())),
        Mistake("nearest-only", nearest, summed(graph.predecessors)),
        Mistake(
            "downstream",
            say("It is the elements upstream of a failure that must work, not those downstream."),
            summed(lambda name: nx.descendants(graph, name)),
        ),
    ]
    dropped = say("Your sum is right but for one element's term, which is left out.")
    near = [
        *_miswired(problem, lambda other: summed(lambda name: nx.ancestors(_graph(other), name))),
        *(
            Mistake("term-dropped", dropped, value - share * price[name])
            for name, share in plant.risk_shares(q, 1).items()
        ),
        *_state_missing(problem, by_states),
    ]
    return Number(value, mistakes, near, MONEY, 3 * abs(value)), from_own("states", by_states)


def _bits(chance: float) -> float:
    return -chance * log(chance, 2) if chance else 0


def _graph(plant: Plant) -> nx.DiGraph:
    return wiring_of(plant).graph


def _chance(plant: Plant, failed: Iterable[str], q: Mapping[str, float]) -> float:
    """q for each that is listed as failed, and p for each that none of them hides."""
    hidden = {x for name in failed for x in nx.descendants(_graph(plant), name)}
    seen = (name for name in q if name in failed or name not in hidden)
    return prod(q[name] if name in failed else 1 - q[name] for name in seen)


def _state_missing(
    problem: Problem, work: Callable[[list[frozenset[str]]], float]
) -> list[Mistake]:
    if not _has_near_misses(problem):
        return []
    every = list(Sets(problem.system.failure_states(problem.q)))[::-1]
    whole = work(every) + work([])
    return [
        Mistake(
            "state-missing",
            say(
                "Your sum is right for a list with one state of size {size} missing. Go back to "
                "the states.",
                size=len(state),
            ),
            whole - work([state]),
        )
        for state in every
    ]


def _miswired(problem: Problem, work: Callable[[Plant], object]) -> list[Mistake]:
    others = problem.near_plants if _has_near_misses(problem) else ()
    return [Mistake(name, message, work(other)) for name, message, other in others]


def _has_near_misses(problem: Problem) -> bool:
    return problem.with_near_misses and problem.system.count_failure_states() <= _MOST_TRIED


def _check_listable(plant: Plant) -> None:
    if plant.count_failure_states() > _MOST_STATES:
        raise RelkitError(
            say("The plant has over {most} failure states, too many to list.", most=_MOST_STATES)
        )
