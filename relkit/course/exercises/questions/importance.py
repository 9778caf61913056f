"""How much the marked element matters, by each measure of importance, and which matters most."""

from math import isclose, nan, prod

from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Problem, Question, concluding, from_own
from relkit.course.exercises.questions.marked import Marked
from relkit.course.exercises.questions.reliability import by_blocks
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.methods.importance import importance
from relkit.structure.blocks import from_cuts
from relkit.structure.inside import Sets
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.symbols import symbol
from relkit.working.table import Table
from relkit.working.terms import named, term
from relkit.working.text import listing

_CASES = phrase("Find the system's reliability with the element up, and again with it down.")
_SLOPE = phrase("That is the Birnbaum importance.")


def birnbaum(problem: Problem) -> Question:
    it = Marked(problem, problem.p)
    return it.question(
        say(
            "Find the Birnbaum importance of your marked element, for the reliabilities in the "
            "table."
        ),
        [
            say("It is the probability that the element is critical."),
            say(_CASES),
            say("Take their difference."),
        ],
        "birnbaum",
        lambda up, down, risk: down - up,
        [
            Mistake(
                "up-only", say("That is with the element up. Subtract the other case."), 1 - it.up
            ),
            Mistake(
                "sign",
                say("Take the case down from the case up, and not the other way."),
                -it.slope,
            ),
            Mistake("improvement", say("That is the improvement potential."), it.slope * it.q),
            Mistake(
                "weighted", say("The element's own reliability does not come in."), it.slope * it.p
            ),
            Mistake("structural", say("That is for reliabilities of 1/2."), it.by("structural")),
        ],
    )


def structural(problem: Problem) -> Question:
    it = Marked(problem, dict.fromkeys(problem.system.elements, 0.5))
    others = 2 ** (len(problem.system.elements) - 1)
    return it.question(
        say("Find the structural importance of your marked element."),
        [say("It is the Birnbaum importance when every reliability is 1/2."), say(_CASES)],
        "birnbaum",
        lambda up, down, risk: down - up,
        [
            Mistake(
                "all-states", say("Count the states of the other elements only."), it.slope / 2
            ),
            Mistake(
                "up-only", say("That is with the element up. Subtract the other case."), 1 - it.up
            ),
            Mistake(
                "count",
                say("That is the count of critical states, not their share."),
                it.slope * others,
            ),
        ],
    )


def improvement(problem: Problem) -> Question:
    it = Marked(problem, problem.p)
    return it.question(
        say("Find the improvement potential of your marked element."),
        [
            say("It is what the system's reliability would gain if the element were perfect."),
            say("Multiply the Birnbaum importance by the element's Q = 1 − R."),
        ],
        "improvement",
        lambda up, down, risk: risk - up,
        [
            Mistake("birnbaum", say(_SLOPE), it.slope),
            Mistake(
                "complement", say("Multiply by the element's Q, and not its R."), it.slope * it.p
            ),
            Mistake("up-only", say("That is the new reliability, not the gain."), 1 - it.up),
            Mistake(
                "criticality", say("That is the criticality."), _over(it.slope * it.q, it.risk)
            ),
        ],
        lambda slope: slope * it.q,
    )


def criticality(problem: Problem) -> Question:
    it = Marked(problem, problem.p)
    gain = it.slope * it.q
    asked = it.question(
        say("Find the criticality of your marked element."),
        [
            say(
                "Given that the system is down, it is the probability that this repair brings it "
                "back."
            ),
            say("Divide the improvement potential B·Q by the system's unreliability."),
        ],
        "criticality",
        lambda up, down, risk: (risk - up) / risk,
        [
            Mistake("birnbaum", say(_SLOPE), it.slope),
            Mistake("improvement", say("That is the improvement potential. Divide it."), gain),
            Mistake(
                "complement", say("Divide by the system's Q, not its R."), _over(gain, 1 - it.risk)
            ),
            Mistake(
                "q-forgotten", say("The element's own Q is left out."), _over(it.slope, it.risk)
            ),
        ],
        lambda slope: slope * it.q / it.risk,
    )
    from_gain = from_own("improvement", lambda own: own / it.risk)
    return asked._replace(follows=[*asked.follows, from_gain])


def achievement_worth(problem: Problem) -> Question:
    it = Marked(problem, problem.p)
    return it.question(
        say("Find the risk achievement worth of your marked element."),
        [
            say("It is the factor by which the risk rises while the element is down."),
            say("Divide the system's unreliability with the element down by its usual one."),
        ],
        "raw",
        lambda up, down, risk: down / risk,
        [
            Mistake("other-case", say("That is the risk reduction worth."), _over(it.risk, it.up)),
            Mistake(
                "inverted", say("The risk rises, so the factor is above 1."), it.risk / it.down
            ),
            Mistake("undivided", say("That is the new risk. Divide it by the usual one."), it.down),
        ],
    )


def reduction_worth(problem: Problem) -> Question:
    it = Marked(problem, problem.p)
    if not it.up:
        raise RelkitError(
            say("With {name} perfect the system cannot fail, so this is infinite.", name=it.name)
        )
    return it.question(
        say("Find the risk reduction worth of your marked element."),
        [
            say("It is the factor by which the risk would fall if the element were perfect."),
            say("Divide the system's usual unreliability by that with the element up."),
        ],
        "rrw",
        lambda up, down, risk: risk / up,
        [
            Mistake("other-case", say("That is the risk achievement worth."), it.down / it.risk),
            Mistake("inverted", say("Divide the larger risk by the smaller."), it.up / it.risk),
            Mistake("difference", say("That is the difference. Give the factor."), it.slope * it.q),
        ],
    )


def fussell_vesely(problem: Problem) -> Question:
    it, p = Marked(problem, problem.p), problem.p
    value = it.by("fussell-vesely")
    holding = Sets(cut for cut in it.system.minimal_cuts() if it.name in cut)
    added = sum(prod(1 - p[name] for name in sorted(cut)) for cut in holding)

    def work(cuts: Sets) -> float:
        own = from_cuts(cut for cut in cuts if it.name in cut)
        return _over(1 - own.reliability(p), 1 - from_cuts(cuts).reliability(p))

    def solve() -> Derivation:
        cuts, failed = from_cuts(holding), value * it.risk
        share = named("Q_c") / named(symbol("unreliability"))
        return concluding(
            say("The importance of {name}", name=it.name),
            value,
            Step(
                say(
                    "Put the minimal cuts that hold {name} in series: {cuts}.",
                    name=it.name,
                    cuts=holding,
                )
            ),
            by_blocks(cuts, {name: p[name] for name in cuts.elements}),
            Step(say("Take that from 1: one of these cuts has failed."), equation("Q_c", failed)),
            Step(say("Now take the whole system.")),
            by_blocks(it.system, p),
            Step(
                say("Divide by its unreliability."), equation(share, term(failed) / it.risk, value)
            ),
        )

    mistakes = [
        Mistake("undivided", say("Divide that by the system's unreliability."), value * it.risk),
        Mistake("complement", say("That is 1 minus the importance."), 1 - value),
        Mistake("criticality", say("That is the criticality."), it.slope * it.q / it.risk),
        Mistake(
            "cuts-added-up",
            say(
                "That adds the cuts' probabilities: a state in which two have failed is counted "
                "twice."
            ),
            added / it.risk,
        ),
    ]
    return Question(
        say("Find the exact Fussell–Vesely importance of your marked element."),
        [
            say("Find the probability that at least one minimal cut with this element has failed."),
            say("Divide it by the system's unreliability."),
        ],
        Number(value, mistakes, problem.near_misses.of_list("cut", work), bulk=3 / it.risk),
        solve,
        [from_own("cuts", work)],
    )


def most_important(problem: Problem) -> Question:
    p = problem.p
    slopes = importance(problem.system, p)
    best = [name for name in slopes if isclose(slopes[name], max(slopes.values()))]
    if len(best) == len(slopes):
        raise RelkitError(say("Every element is equally important, so any answer is right."))
    mistakes = [
        Mistake(
            "weakest", say("{name} is as weak as any, but less depends on it.", name=name), name
        )
        if p[name] == min(p.values())
        else Mistake(
            "less-important",
            say("Another element is critical more often than {name}.", name=name),
            name,
        )
        for name in slopes
        if name not in best
    ]
    step = Step(
        say(
            "For each element, take the system's reliability with it down from that with it up. "
            "The difference is greatest for: {best}.",
            best=listing(best),
        ),
        Table([say("Element"), say("Birnbaum importance")], list(slopes.items())),
    )
    return Question(
        say("Name an element with the greatest Birnbaum importance."),
        [say("Look first at the elements that have no spare, or a poor one."), say(_CASES)],
        Choice(best, mistakes),
        lambda: concluding(say("The most important element"), best[0], step),
    )


def _over(top: float, bottom: float) -> float:
    return top / bottom if bottom else nan
