"""Questions on a fault tree, or on any system read as one. The data q are chances of failure."""

from collections.abc import Mapping
from math import prod

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem, Question, concluding, from_own, sets
from relkit.messages import phrase, say
from relkit.methods.common_cause import common_cause
from relkit.methods.mocus import mocus as expand
from relkit.methods.rare_event import rare_event as approximate
from relkit.structure.blocks import from_cuts, parallel
from relkit.structure.inside import Sets
from relkit.structure.shapes import Gate, Shape, fold
from relkit.structure.system import System, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.table import Table
from relkit.working.terms import named, product, term
from relkit.working.text import braces

_CUT = phrase("A cut's probability is the product of its events' probabilities.")
_SUM = phrase("That is the sum over the cuts, the rare-event approximation.")
_BOUND = phrase("That is the min-cut upper bound.")
_EXACT = phrase("That is the exact value, and not this approximation.")


def mocus(problem: Problem) -> Question:
    return sets.cuts(problem)._replace(
        asks=say("Expand the top event gate by gate, and list the minimal cuts."),
        hints=[
            say("An AND gate makes a row longer, and an OR gate makes more rows."),
            say("Write an event only once in a row, and strike out each row that holds another."),
        ],
        solve=lambda: expand(problem.system),
    )


def rare_event(problem: Problem) -> Question:
    cuts, q = problem.system.minimal_cuts(), problem.q
    mistakes = [
        Mistake("exact-value", say(_EXACT), problem.system.unreliability(q)),
        Mistake("min-cut-bound", say(_BOUND), _bound(cuts, q)),
    ]
    near = problem.near_misses.of_list("cut", lambda wrong: _sum(wrong, q))
    value = _sum(cuts, q)
    return Question(
        say("Find the rare-event approximation of the top event's probability."),
        [say(_CUT), say("Add these up over the minimal cuts.")],
        Number(value, mistakes, near, bulk=value, is_probability=value <= 1),
        lambda: approximate(problem.system, q),
        [from_own("mocus", lambda own: _sum(own, q))],
    )


def min_cut_bound(problem: Problem) -> Question:
    cuts, q = problem.system.minimal_cuts(), problem.q
    value = _bound(cuts, q)
    mistakes = [
        Mistake("exact-value", say(_EXACT), problem.system.unreliability(q)),
        Mistake("cuts-added-up", say(_SUM), _sum(cuts, q)),
        Mistake("complement", say("That is the bound for the top event not occurring."), 1 - value),
    ]
    near = problem.near_misses.of_list("cut", lambda wrong: _bound(wrong, q))
    none = product(1 - product(q[name] for name in sorted(cut)) for cut in cuts)
    step = Step(
        say("Treat the minimal cuts as independent."), equation(say("Q_upper"), 1 - none, value)
    )
    return Question(
        say("Find the min-cut upper bound of the top event's probability."),
        [
            say(_CUT),
            say("Multiply the probabilities that each cut does not occur, and subtract from 1."),
        ],
        Number(value, mistakes, near, bulk=len(cuts)),
        lambda: concluding(say("The min-cut upper bound"), value, step),
        [from_own("mocus", lambda own: _bound(own, q))],
    )


def top_event(problem: Problem) -> Question:
    system, q, cuts = problem.system, problem.q, problem.system.minimal_cuts()
    value = system.unreliability(q)
    mistakes = [
        Mistake(
            "gate-by-gate",
            say("Going gate by gate treats a repeated event as several independent ones."),
            _gate_by_gate(system, q),
        ),
        Mistake("cuts-added-up", say(_SUM), _sum(cuts, q)),
        Mistake("min-cut-bound", say(_BOUND), _bound(cuts, q)),
        Mistake("complement", say("That is the probability that the system works."), 1 - value),
    ]
    return Question(
        say("Find the exact probability of the top event."),
        [
            say("Going gate by gate is right only where no event is repeated."),
            say("Take a repeated event as having occurred, and then as not. Weight the two cases."),
        ],
        Number(value, mistakes, bulk=len(cuts)),
        lambda: concluding(say("The top event"), value, *_by_cases(system, q)),
        [from_own("mocus", lambda own: from_cuts(own).unreliability(q))],
    )


def with_common_cause(problem: Problem) -> Question:
    system, q = problem.system, problem.q
    name, beta = problem.data["pivot"], problem.data["beta"]
    pair = [f"{name}1", f"{name}2"]

    def top(both_fail: float) -> float:
        return float(system.unreliability(q | {name: both_fail}))

    shared, alone = beta * q[name], (1 - beta) * q[name]
    both_fail = shared + (1 - shared) * alone**2
    mistakes = [
        Mistake("independent", say("That is for two independent elements."), top(q[name] ** 2)),
        Mistake("only-common", say("The two can also fail one by one."), top(shared)),
        Mistake("pair-alone", say("That is for the pair. Put it into the tree."), both_fail),
        Mistake(
            "whole-q-alone",
            say("Each fails alone with the probability (1 − β)q, and not q."),
            top(shared + (1 - shared) * q[name] ** 2),
        ),
    ]

    def solve() -> Derivation:
        doubled = common_cause(parallel(pair), q[name], group=pair, beta=beta)
        steps = _by_cases(system, q | {name: doubled.value})
        return concluding(say("A spare with a common cause"), top(doubled.value), doubled, *steps)

    return Question(
        say(
            "Your marked element gets an identical spare, so that its event needs both to fail. "
            "The two share a common cause, by the beta-factor model. Find the top event's "
            "probability."
        ),
        [
            say("Both fail together with the probability βq, and each fails alone with (1 − β)q."),
            say(
                "Find the probability that the pair fails, and use it in place of the element's q."
            ),
        ],
        Number(top(both_fail), mistakes, bulk=system.count_cuts()),
        solve,
    )


def _sum(cuts: Sets, q: Mapping[str, float]) -> float:
    return sum(prod(q[name] for name in sorted(cut)) for cut in cuts)


def _bound(cuts: Sets, q: Mapping[str, float]) -> float:
    return 1 - prod(1 - _sum(Sets([cut]), q) for cut in cuts)


def _gate_by_gate(system: System, q: Mapping[str, float]) -> float:
    """What comes out if each gate's inputs are taken to be independent."""

    def rule(part: Shape, inner: list[float]) -> float:
        if not isinstance(part, Gate):
            return float(System(part).unreliability(q))
        inputs = {str(i): chance for i, chance in enumerate(inner)}
        return float(System(Gate(tuple(inputs), part.weights, part.need)).unreliability(inputs))

    return fold(inside(system).shape, rule)


def _by_cases(system: System, q: Mapping[str, float]) -> list[Step]:
    """Total probability over the event that is in the most cuts."""
    cuts = system.minimal_cuts()
    name = max(system.elements, key=lambda each: sum(each in cut for cut in cuts))
    cases = system.given(down=name), system.given(up=name)
    occurred, not_occurred = (float(case.unreliability(q)) for case in cases)
    left = [", ".join(map(braces, case.minimal_cuts())) for case in cases]
    table = Table(
        [name, say("Minimal cuts left"), named("Q")],
        [
            [say("has occurred"), left[0], occurred],
            [say("has not occurred"), left[1], not_occurred],
        ],
    )
    whole = term(q[name]) * occurred + (1 - term(q[name])) * not_occurred
    return [
        Step(
            say(
                "Take the two cases of {name}, and solve the simpler tree that each leaves.",
                name=name,
            ),
            table,
        ),
        Step(say("Weight the cases by their probabilities."), equation("Q", whole, whole.value)),
    ]
