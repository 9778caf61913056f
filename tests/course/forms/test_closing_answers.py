"""Each closing question's answer, worked out apart from its file, and each listed mistake."""

from functools import cache
from inspect import signature
from itertools import count, product
from math import comb, exp, inf, log, prod
from statistics import NormalDist

import numpy as np
import pytest
import sympy
from listing import subsets

import relkit as rk
from relkit.course.exercises.judges import RIGHT, WRONG
from relkit.course.exercises.task import judged
from relkit.course.forms.closing_parts import entries, part_of
from relkit.messages import speaking

BRIDGE = ["AC", "BD", "AED", "BEC"]


def chance(holds, p):
    """Of the sets of names for which it holds, where each name is in with its own chance."""
    sets = filter(holds, subsets(p))
    return sum(prod(p[x] if x in each else 1 - p[x] for x in p) for each in sets)


def by_paths(paths, p=0.9, **own):
    p = dict.fromkeys("".join(paths), p) | own
    return chance(lambda up: any(set(path) <= up for path in paths), p)


def minimal(holds, names):
    return [s for s in subsets(names) if holds(s) and not any(holds(s - {x}) for x in s)]


def first(holds):
    return next(filter(holds, count(1)))


def only(options):
    [true] = [option for option, holds in options.items() if holds]
    return true


def yes(holds):
    return "Yes" if holds else "No"


def same(a, b):
    return a == pytest.approx(b)


def halved(rises, low, high):
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (low, middle) if rises(middle) else (middle, high)
    return low


def bridge_is_cut(down):
    return all(set(down) & set(path) for path in BRIDGE)


def three_pumps():
    gives = {"P1": 80, "P2": 40, "P3": 40}
    diagrams = {
        "P1 in parallel with the series of P2 and P3": rk.parse("P1 | (P2 & P3)"),
        "P1 in series with the parallel pair of P2 and P3": rk.parse("P1 & (P2 | P3)"),
    }
    meets = {up: sum(gives[x] for x in up) >= 80 for up in subsets(gives)}
    return only({k: all(x.works(up) == meets[up] for up in meets) for k, x in diagrams.items()})


def upper_is_exact(paths):
    return same(1 - prod(1 - 0.9 ** len(path) for path in paths), by_paths(paths))


def verdict(required):
    return "Met" if required <= 0.951 else "Not met" if required > 0.951 + 0.012 else "Undecided"


def split(pivots):
    """Whether the bridge's cases on these pivots, weighted, give its reliability."""
    cases = product((0, 1), repeat=len(pivots))
    return same(
        by_paths(BRIDGE),
        sum(
            prod(0.9 if x else 0.1 for x in case)
            * by_paths(BRIDGE, **dict(zip(pivots, case, strict=True)))
            for case in cases
        ),
    )


def better_pivot():
    rise = by_paths(BRIDGE, E=0.91) - by_paths(BRIDGE)
    up, down = by_paths(BRIDGE, E=1), by_paths(BRIDGE, E=0)
    return only({r"$0.01 \cdot [K(S_1) - K(S_2)]$": same(rise, 0.01 * (up - down))})


def series_rate():
    t = sympy.Symbol("t")
    a, b = sympy.exp(-(t**2)), 1 / (1 + t)
    both, *each = ((-x.diff(t) / x).subs(t, 2) for x in (a * b, a, b))
    return only({"The sum of the rates, for any laws": both == sum(each)})


UPSTREAM = {"1": "", "2": "", "3": "12", "4": "123", "5": "2"}  # in the self-test's plant


def seen(down):
    return frozenset(x for x in down if not down & set(UPSTREAM[x]))


def self_test(q, k):
    return sum(
        k * chance(lambda d, x=x: x in seen(d), dict.fromkeys(UPSTREAM, q)) for x in UPSTREAM
    )


def new_connection():
    def risk(links):
        return rk.Plant(links, merge_loops=True).risk(0.1, 100)

    chain = [(1, 2), (2, 3), (4, 3)]
    holds = risk([*chain, (1, 4)]) < risk(chain) < risk([*chain, (2, 1)])
    return only({"Only if it closes a loop": holds})


@cache
def plan(*chances):
    """The fewest tests on average in a chain, and the first. The last outcome is no failure."""
    cuts = range(1, len(chances))
    costs = ((sum(chances) + plan(*chances[:i])[0] + plan(*chances[i:])[0], i) for i in cuts)
    return min(costs, default=(0, None))


def valves():
    opened, shut = (minimal(holds, "AB") for holds in (lambda s: len(s) == 2, bool))
    return only({"In series to open, in parallel to shut": (len(opened), len(shut)) == (1, 2)})


def birnbaum(paths):
    p = {"A": 0.6, "B": 0.9}
    gain = {x: by_paths(paths, **p | {x: 1}) - by_paths(paths, **p | {x: 0}) for x in p}
    return "The weakest" if gain["A"] > gain["B"] else "The strongest"


def with_common_cause(fails, q, beta, names):
    """The set holds the failures, and "*" is the common cause."""
    p = dict.fromkeys(names, (1 - beta) * q) | {"*": beta * q}
    return chance(lambda down: "*" in down or fails(x in down for x in names), p)


def cost_rate(age, life, planned, failure):
    """Of replacing at this age, where `life` gives the chance to outlive a time."""
    times = (np.arange(400) + 0.5) * age / 400
    return (planned * life(age) + failure * (1 - life(age))) / (life(times).mean() * age)


def controller():
    costs = [cost_rate(age, lambda t: np.exp(-t), 1, 100) for age in (0.01, 0.1, 1, 5)]
    return only({"Only when it fails": costs == sorted(costs, reverse=True)})


def belt(age):
    return cost_rate(age, lambda t: 1 - t / 1000, 100, 1300)


def unavailability(interval):
    up = np.exp(-(np.arange(400) + 0.5) * interval / 400)
    return 1 - (up * (1 - (1 - up) ** 2)).mean()


def shared_load():
    shared = rk.load_sharing([1, 2]).reliability(0.7)
    systems = {
        r"A unit of rate $2\lambda$ with a cold spare": (1 + 1.4) * exp(-1.4),
        r"A unit of rate $\lambda$ with a cold spare": (1 + 0.7) * exp(-0.7),
    }
    return only({name: same(float(shared), value) for name, value in systems.items()})


def runs_first(switch):
    good, poor = rk.exponential(0.1), rk.exponential(1)
    a, b = (float(rk.standby(*x, switch=switch).mean()) for x in [(good, poor), (poor, good)])
    return "Either" if same(a, b) else "The good one" if a > b else "The poor one"


def short_of(demand, units, p):
    """The chance of a shortage, and its mean: each unit of demand is missed or not."""

    def below(level):
        return chance(lambda up: sum(units[x] for x in up) < level, dict.fromkeys(units, p))

    return below(demand), sum(map(below, range(1, demand + 1)))


def no_water(down):
    return "T" in down or (down & set("Aa") and down & set("Bb"))


def all_three_gates(down):
    return all(down & set(gate) for gate in ("AB", "AC", "BC"))


def uniform_constants():
    """The best of n lives is below t with the chance t^n, so the limit has t = e^(x/n)."""
    return [
        (lambda n: (exp(1e-5 / n) - exp(-1e-5 / n)) / 2e-5, ["1/n", "a_n = 1/n", "n^-1"]),
        (lambda n: exp(0 / n), ["1", "b_n = 1", "1.0"]),
    ]


ONE_WAY = ["AC", "BD", "AED"]
# A formula is a function of its letters, with ways to type it. Other values are one for each part.
ANSWERS = {
    "long-chain": lambda: [first(lambda n: 0.99**n < 0.5)],
    "lines-or-pairs": lambda: [
        only({"The two pairs": by_paths(["AC", "AD", "BC", "BD"]) > by_paths(["AC", "BD"])})
    ],
    "two-of-four": lambda: [
        len(minimal(lambda up: len(up) >= 2, "ABCD")),
        len(minimal(lambda down: 4 - len(down) < 2, "ABCD")),
    ],
    "bridge-three-down": lambda: [
        yes(bridge_is_cut("ABE")),
        yes(set("ABE") in minimal(bridge_is_cut, "ABCDE")),
    ],
    "three-pumps": lambda: [three_pumps()],
    "exact-upper-bound": lambda: [
        only(
            {
                "When no two minimal paths share an element": upper_is_exact(["AB", "C", "DE"]),
                "When no two minimal cuts share an element": upper_is_exact(["AB", "AC"]),
                "When all the elements are equally reliable": upper_is_exact(BRIDGE),
            }
        )
    ],
    "eight-elements-estimate": lambda: [1 - rk.examples.eight_elements().reliability(0.999)],
    "three-requirements": lambda: list(map(verdict, (0.95, 0.96, 0.97))),
    "five-in-series": lambda: [
        float(rk.cut_set_times(rk.series(*"ABCDE"), 9, 1).value),
        by_paths(["ABCDE"]),
    ],
    "hundred-elements": lambda: [sum(comb(100, failed) for failed in range(3))],
    "another-pivot": lambda: [yes(split("A"))],
    "stepwise-pivots": lambda: [yes(not split("AD"))],
    "better-pivot": lambda: [better_pivot()],
    "one-way-bridge": lambda: [
        yes(same(by_paths(ONE_WAY, E=1), by_paths(["AC", "AD", "BC", "BD"]))),
        by_paths(ONE_WAY),
    ],
    "parallel-mean-life": lambda: [
        (
            lambda λ: float(rk.lifetime(rk.parallel("A", "B"), rk.exponential(λ)).mean()),
            ["1.5/lambda", "M = 3/(2λ)", "2/λ - 1/(2λ)", "1,5/λ", r"\frac{3}{2\lambda}"],
        )
    ],
    "series-rate": lambda: [series_rate()],
    "curves-cross": lambda: [
        halved(lambda t: by_paths(BRIDGE, exp(-t / 100)) < exp(-t / 100), 1, 500)
    ],
    "drive-and-belts": lambda: [
        max(u for u in range(3) if rk.parse("D & (A | B)").works(list(["DAB", "DA", "A"][u])))
    ],
    "rollers": lambda: [halved(lambda t: 1 - exp(-0.002 * t) ** 200 > 0.05, 0, 9)],
    "exponential-series-limit": lambda: [
        (lambda x: exp(-3 * x / (1000 * 3)) ** 1000, ["e^-x", "exp(-x)", "R(x) = e^(-x)", "1/e^x"]),
        only({"Exact for every $n$": same(exp(-3 * 5 / (2 * 3)) ** 2, exp(-5))}),
    ],
    "uniform-parallel-constants": uniform_constants,
    "other-constants": lambda: [
        yes(not same(*(1 - (1 - exp(-log(n) - 1 - 0.3)) ** n for n in (10**7, 10**8))))
    ],
    "self-test": lambda: [
        (
            self_test,
            ["R = qk(2 + p + p^2 + p^3)", "kq(2+(1-q)+(1-q)²+(1-q)³)", "2qk + qkp + qkp² + qkp³"],
        )
    ],
    "failure-states": lambda: [len({seen(down) for down in subsets(UPSTREAM) if down})],
    "new-connection": lambda: [new_connection()],
    "chain-of-seven": lambda: [
        only({"Start in the middle": plan(*[1 / 8] * 8)[1] == 4}),
        round(plan(*[1 / 8] * 8)[0]),
    ],
    "rare-failures": lambda: [only({"The last": plan(0.001, 0.001, 0.001, 0.997)[1] == 3})],
    "bad-result": lambda: [
        only({"Probably not": (failed := 90 / (90 + 990)) < 0.5}),  # of 10,000 elements
        failed,
    ],
    "beat-the-rule": lambda: [plan(0.4, 0.1, 0.1, 0.4)[0]],
    "two-valves": lambda: [valves()],
    "shared-power": lambda: [by_paths(["LA", "LB"])],
    "samples-needed": lambda: [(NormalDist().inv_cdf(0.975) / 0.2) ** 2 * (1 - 1e-6) / 1e-6],
    "first-two-products": lambda: [
        by_paths(BRIDGE[:2]),
        only({"A lower bound": by_paths(BRIDGE[:2]) < by_paths(BRIDGE)}),
    ],
    "never-repaired": lambda: [
        only({"Both pumps are down": same(by_paths("AB", A=exp(-99), B=exp(-3 * 99)), 0)})
    ],
    "clogging-filter": lambda: [
        float(sum(np.linalg.matrix_power([[0.8, 0.2], [0, 0.6]], n)[0].sum() for n in range(200)))
    ],
    "greatest-birnbaum": lambda: [birnbaum(["AB"]), birnbaum(["A", "B"])],
    "reduction-worth": lambda: [only({r"$\infty$": same(by_paths(["A", "BC"], A=1), 1)})],
    "filters-signature": lambda: ["({}, {}, {})".format(*rk.signature(rk.k_of_n(2, *"ABC")))],
    "series-diagram": lambda: [(lambda n: n, ["n", "N"])],
    "three-gates": lambda: [minimal(all_three_gates, "ABC")],
    "gate-by-gate": lambda: [only({"Too high": by_paths(["AB", "AC"], 0.1) < 1 - (1 - 0.01) ** 2})],
    "own-power-supplies": lambda: [
        chance(no_water, {"T": 0.01, "A": 0.1, "a": 0.05, "B": 0.1, "b": 0.05})
    ],
    "two-sensors": lambda: [with_common_cause(all, 0.01, 0.05, "AB") / 0.01**2],
    "how-many-pumps": lambda: [
        only({"No number is enough": with_common_cause(all, 0.05, 0.1, "ABCDEFGH") > 0.001})
    ],
    "common-cause-in-series": lambda: [
        only({"It lowers it": with_common_cause(any, 0.05, 0.1, "AB") < 1 - 0.95**2})
    ],
    "twenty-units": lambda: [sum(min(x, 1000) for x in [300, 700] + [inf] * 18) / 2],
    "kaplan-meier": lambda: [
        prod(1 - 1 / sum(x >= time for x in (100, 200, 300, 400)) for time in (100, 300))
    ],
    "no-failures": lambda: [yes(exp(-1e-5 * 30_000) < 0.05)],
    "all-must-pass": lambda: [first(lambda n: 0.9**n <= 0.05)],
    "controller": lambda: [controller()],
    "belt-age": lambda: [halved(lambda age: belt(age + 0.01) > belt(age - 0.01), 1, 999)],
    "half-the-interval": lambda: [
        only({"$U$ falls to about a half": round(unavailability(0.02) / unavailability(0.01)) == 2})
    ],
    "doubling": lambda: [by_paths(["AC", "AD", "BC", "BD"]) - by_paths(["AC", "BD"])],
    "copies": lambda: [first(lambda n: by_paths("ABCDEFGH"[:n], 0.6) >= 0.99)],
    "lamp-spares": lambda: [float(rk.standby(*[rk.exponential(1 / 500)] * 3, switch=0.8).mean())],
    "shared-load": lambda: [shared_load()],
    "which-runs-first": lambda: [runs_first(1), runs_first(0.8)],
    "two-pumps-demand": lambda: short_of(70, {"A": 50, "B": 50}, 0.98),
    "fourth-generator": lambda: short_of(120, {"A": 50, "B": 50, "C": 100, "D": 50}, 0.9)[:1],
}


def typings(part, right):
    """The right answer in the ways that a reader might give it."""
    if part.options:
        return [str(part.options.index(right))]
    if isinstance(right, int):
        return [f"{right}", f" n = {right}."]
    if isinstance(right, float):
        digits = part.judge.digits
        short = f"{right:#.{digits}g}".rstrip(".")
        usual = [short, short.replace(".", ","), f"{right:.{digits + 1}g}", f"about {right:.5e}"]
        is_chance = part.judge.is_probability
        return [*usual, f"{100 * right:.6g}%" if is_chance else f"{right:.6g} {part.judge.unit}"]
    if isinstance(right, list):
        braced = ", ".join("{" + ", ".join(each) + "}" for each in right)
        return [braced, "; ".join("".join(each).lower() for each in reversed(right))]
    function, texts = right
    letters = part.judge._names(part.judge.points)
    points = [{x: float(letters[x][i]) for x in signature(function).parameters} for i in range(6)]
    assert part.judge.is_right(np.array([function(**point) for point in points]))
    return texts


@pytest.mark.parametrize("key", entries())
def test_the_right_answer_is_taken(key):
    for kept, right in zip(entries()[key]["parts"], ANSWERS[key](), strict=True):
        part = part_of(kept)
        for text in typings(part, right):
            assert judged(part.judge, text.strip()).verdict.status == RIGHT, text


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("eight-elements-estimate", "10^-6"),
        ("eight-elements-estimate", "0.000001"),
        ("samples-needed", "10^8"),
        ("samples-needed", "100 000 000"),
        ("bad-result", "1/12"),
        ("two-sensors", "5.9"),
        ("belt-age", "1000/3 h"),
        ("kaplan-meier", "3/8"),
        ("hundred-elements", "5,051"),
    ],
)
def test_so_is_the_answer_as_its_explanation_has_it(key, text):
    assert judged(part_of(entries()[key]["parts"][-1]).judge, text).verdict.status == RIGHT


@pytest.mark.parametrize("language", ["en", "pl"])
def test_every_mistake_gets_its_own_diagnosis(language):
    with speaking(language):
        for key, kept in ((key, x) for key, entry in entries().items() for x in entry["parts"]):
            part = part_of(kept)
            assert 1 <= len(part.judge.mistakes) <= 3, key
            for name, message, value in part.judge.mistakes:
                texts = [value] if part.options else [name]
                texts += [f"{value:.5g}"] if isinstance(value, float) else []
                for text in texts:
                    assert judged(part.judge, text).verdict[:2] == (WRONG, message), (key, text)
                assert (message in kept["mistakes"].values()) == (language == "en"), key


@pytest.mark.parametrize("language", ["en", "pl"])
def test_neither_place_nor_length_gives_the_choices_away(language):
    with speaking(language):
        parts = [part_of(x) for entry in entries().values() for x in entry["parts"]]
    choices = [(x.options, x.options[int(x.judge.key)]) for x in parts if x.options]
    for guess in (
        lambda x: x[0],
        lambda x: x[-1],
        lambda x: max(x, key=len),
        lambda x: min(x, key=len),
    ):
        assert sum(guess(options) == right for options, right in choices) < len(choices) / 2
