"""K by decomposition, by the cut-off table and by minimal cuts, and the decision that follows."""

from collections import Counter
from fractions import Fraction
from functools import cache

from relkit.course.exercises.bridges import bridged
from relkit.course.judging import Choice, Number
from relkit.course.task import Dice, Question, Variant, concluding
from relkit.methods.comparison import verdict
from relkit.methods.cut_set_times import cut_set_times
from relkit.methods.decomposition import decompose
from relkit.methods.state_table import state_table
from relkit.working.derivation import Derivation, Step
from relkit.working.pictures import Drawing
from relkit.working.table import Table
from relkit.working.text import number


def variant(dice: Dice) -> Variant:
    system, pivot = bridged(dice)
    up_time, down_time = dice.pick([(3, 1), (4, 1), (7, 3), (17, 3), (9, 1), (8, 2), (18, 2)])
    k = up_time / (up_time + down_time)
    exact = system.reliability(k)
    # From the exact fraction, so that no machine's rounding can move it.
    percent = int(100 * system.reliability(Fraction(up_time, up_time + down_time)))
    required = min(percent + dice.pick([-20, -8, -3, 1, 3]), 99) / 100
    cases = {"up": system.given(up=pivot), "down": system.given(down=pivot)}
    on = Counter(name for path in system.minimal_paths() for name in path)
    busiest = [name for name in system.elements if on[name] == max(on.values())]
    table = cache(lambda: state_table(system, k, max_failures=2))
    rough = cache(lambda: cut_set_times(system, float(up_time), down_time))

    def case(state: str, other: str, chance: float) -> Question:
        value = cases[state].reliability(k)
        mistakes = {
            f"That is K with {pivot} {other}.": cases[other].reliability(k),
            f"That includes the probability of {pivot} being {state}; leave it out here.": value
            * chance,
            "That is the unavailability.": 1 - value,
        }
        return Question(
            f"Find K of the system that is left when {pivot} is {state}.",
            [
                "A working link is a wire, and a failed one is a gap.",
                "Redraw it, and merge blocks.",
            ],
            lambda: Number(value, mistakes),
            lambda: decompose(cases[state], k),
        )

    def judge_total() -> Number:
        good, bad = (each.reliability(k) for each in cases.values())
        mistakes = {
            "You have swapped the probabilities of the two cases.": good * (1 - k) + bad * k,
            "Weight each case by its probability.": good + bad,
            "The two cases are not equally likely.": (good + bad) / 2,
            "That is the unavailability.": 1 - exact,
        }
        return Number(exact, mistakes)

    def decided() -> str:
        return verdict(table().value, required, table().error).split(" within")[0]

    def solve_verdict() -> Derivation:
        ends = number(table().value), number(table().value + table().error)
        text = f"K lies between {ends[0]} and {ends[1]}, and K_w is {required}: {decided()}."
        return concluding("The verdict", decided(), table(), Step(text))

    doubts = {
        "met": "Is even the lowest possible K at least K_w?",
        "not met": "Is even the highest possible K below K_w?",
        "undecided": "Does K_w really lie between K(2) and K(2) + ε?",
    }
    counts = Step(
        "Count the minimal paths through each element.",
        Table([*system.elements], [[on[n] for n in system.elements]]),
    )
    questions = {
        "pivot": Question(
            "Name an element that lies on the most minimal paths.",
            ["List the minimal paths first.", f"There are {system.count_paths()}."],
            lambda: Choice(
                busiest,
                {n: f"{n} lies on {on[n]}; another on more." for n in on if n not in busiest},
            ),
            lambda: concluding("The element on most paths", busiest[0], counts),
        ),
        "up": case("up", "down", k),
        "down": case("down", "up", 1 - k),
        "availability": Question(
            "Find the exact K of the system.",
            ["An element has K = Tp/(Tp + Tn).", "Join your two cases by total probability (1)."],
            judge_total,
            lambda: decompose(system, k, on=pivot),
        ),
        "cut-off": Question(
            "Find K(2), from the table of states cut off at two failures.",
            [
                "Count the working states with 0, 1 and 2 failures.",
                "Those that fail hold a minimal cut.",
            ],
            lambda: Number(
                table().value,
                {
                    "That is the exact K.": exact,
                    "That counts the states in which the system has failed, too.": 1
                    - table().error,
                    "That stops at one failure.": state_table(system, k, 1).value,
                },
            ),
            table,
        ),
        "epsilon": Question(
            "Find that table's guaranteed error ε.",
            [
                "It is the probability of the states left out.",
                "Take P(0), P(1) and P(2 failed) from 1.",
            ],
            lambda: Number(
                table().error,
                {
                    "That is the true error, which the method cannot know.": exact - table().value,
                    "That also counts the failed states that are in the table.": 1 - table().value,
                },
            ),
            lambda: concluding("The error of the cut-off table", table().error, table()),
        ),
        "verdict": Question(
            f"By that table alone, is K_w = {required} met, not met, or undecided?",
            ["The true K lies between K(2) and K(2) + ε.", "Where does K_w lie?"],
            lambda: Choice([decided()], {w: why for w, why in doubts.items() if w != decided()}),
            solve_verdict,
        ),
        "mmpn": Question(
            "Find K by the minimal-cut method.",
            [
                "For each cut, λ = Π(Tn/Tp)·Σ(1/Tn).",
                "The system has Tp = 1/Σλ, and Tn is a weighted mean.",
            ],
            lambda: Number(rough().value, {"That is the exact K; MMPN gives another.": exact}),
            rough,
        ),
    }
    statement = Step(
        f"Every element has Tp = {up_time} days and Tn = {down_time}. The required level is "
        f"K_w = {required}. Your pivot for the decomposition is {pivot}.",
        Drawing(system),
    )
    data = {"up_time": up_time, "down_time": down_time, "required": required, "pivot": pivot}
    return Variant(system, data, statement, questions)
