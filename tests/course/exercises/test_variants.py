"""200 variants of each exercise: what must pass, and what must not.

Every variant is held to its right answers, worked apart from relkit, and no rounding of a listed
mistake may pass. Spellings, near misses and solutions differ little between variants, so a sample
has those too.
"""

import re
from itertools import combinations, islice
from math import exp, log, prod

import numpy as np
import pytest
import sympy

import relkit as rk
from relkit.course.exercises.judges.families import Family
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.reading import as_text
from relkit.course.exercises.task import judged
from relkit.methods.merging import Blocks

UNITS = {"days": "dni", "hours": "godz.", "zł": "PLN", "bits": "bita"}


def verdict(judge, text):
    return judged(judge, text).verdict


def stated(prompt):
    """The digits to give and to keep, as the student reads them."""
    return map(int, re.search(r"(\d+) significant digits. Keep (\d+)", prompt).groups())


def spellings(judge, digits):
    plain = f"{judge.value:#.{digits}g}".rstrip(".")
    mantissa, power = f"{judge.value:.{digits - 1}e}".replace(".", ",").split("e")
    yield from (plain, f"ok. {plain.replace('.', ',')}", f"{mantissa}*10^{int(power)}")
    if judge.unit:
        yield f"{plain} [{UNITS[judge.unit]}]"
    else:
        yield f"{100 * judge.value:#.{digits}g}%"


def is_sampled(task):
    return int(task.student) % 20 == 0


def hold_number(judge, prompt, in_full):
    digits, _ = stated(prompt)
    assert (judge.unit or "probability") in prompt
    for text in islice(spellings(judge, digits), None if in_full else 1):
        assert verdict(judge, text).status == "right", text
    for mistake in judge.listed:
        for n in range(1, digits + 3) if in_full else [digits]:
            text = f"{mistake.value:#.{n}g}".rstrip(".")
            assert verdict(judge, text).status != "right" or judge.is_right(float(text)), text


def hold_sets(judge):
    words = ["".join(sorted(each)) for each in judge.sets]
    mixed = [f"{{{', '.join(x)}}}" if i % 2 else x for i, x in enumerate(words)]
    routes = ["-".join(f"s{word}t") for word in words] if judge.kind == "path" else words
    for text in (", ".join(mixed), f"{', '.join(words[:-1])} i {words[-1]}", "; ".join(routes)):
        assert verdict(judge, text).status == "right", text
    assert verdict(judge, as_text(judge.sets[:-1])).mistake == f"{judge.kind}-missing"


def hold(task):
    for name, prompt in task.questions.items():
        judge = task._variant.question(name).judge
        assert verdict(judge, judge.key).status == "right"
        if isinstance(judge, Number):
            hold_number(judge, prompt, is_sampled(task))
        if is_sampled(task):
            assert task.check(name, task.solution(name).value).correct, (task.student, name)
            if isinstance(judge, Family):
                hold_sets(judge)


def keeping(digits):
    """A student's sum and product, with every result on the way rounded."""

    def rounded(x):
        return float(f"{x:.{digits}g}")

    def running(operation, start):
        def work(values):
            result = start
            for value in values:
                result = rounded(operation(result, rounded(value)))
            return result

        return work

    return rounded, running(float.__add__, 0.0), running(float.__mul__, 1.0)


def terms(sets):
    """Inclusion–exclusion written out: each term's sign and elements."""
    groups = (group for k in range(len(sets)) for group in combinations(sets, k + 1))
    return [((-1) ** (len(group) + 1), sorted(frozenset().union(*group))) for group in groups]


def by_terms(sum_, p, add=sum, multiply=prod):
    return add(sign * multiply(p[name] for name in names) for sign, names in sum_)


def powers(system):
    return [(k, int(c)) for (k,), c in sympy.Poly(system.reliability(), rk.R).terms()[::-1]]


def by_hand(task, ways):
    for question, way in ways:
        digits, kept = stated(task.questions[question])
        value = way(*keeping(kept))
        for text in (f"{value:#.{n}g}".rstrip(".") for n in (digits, kept)):
            assert task.check(question, text).correct, (task.student, question, text)


def slips_in(sets):
    """Near misses of a sum by paths, made apart from relkit's."""
    sum_ = terms(sets)
    yield from (terms([x for x in sets if x != left_out]) for left_out in sets)
    yield terms([*sets, frozenset(sorted(sets[-1])[1:])])
    for i in (0, len(sets), -1):
        yield [x for x in sum_ if x is not sum_[i]]
        yield [(-x[0], x[1]) if x is sum_[i] else x for x in sum_]
    first, second = next((a, b) for a, b in combinations(sets, 2) if a & b)
    yield [*sum_, (1, sorted(first | second)), (-1, [*first, *second])]


def recognised(task, question, value, right):
    feedback = task.check(question, f"{value:#.16g}")
    assert feedback.mistake or np.isclose(value, right, rtol=1e-11, atol=0), (
        task.student,
        question,
    )


def paths_and_cuts(task):
    system, p, rate = task.system, task.data["p"], task.data["rate"]
    paths, cuts, q = system.minimal_paths(), system.minimal_cuts(), {x: 1 - p[x] for x in p}
    r, polynomial = exp(-rate * task.data["time"]), powers(system)
    assert Blocks(system).tangled
    by_hand(
        task,
        [
            ("reliability", lambda _, add, mul: by_terms(terms(paths), p, add, mul)),
            ("reliability", lambda _, add, mul: add([1, -by_terms(terms(cuts), q, add, mul)])),
            ("lower", lambda _, add, mul: mul(1 - mul(q[x] for x in sorted(c)) for c in cuts)),
            ("upper", lambda _, add, mul: 1 - mul(1 - mul(p[x] for x in sorted(s)) for s in paths)),
            ("lifetime", lambda _, add, mul: add(c * mul([r] * k) for k, c in polynomial)),
            ("mean", lambda _, add, mul: add(c / k for k, c in polynomial) / rate),
        ],
    )
    if not is_sampled(task):
        return
    exact, mean = by_terms(terms(paths), p), sum(c / k / rate for k, c in polynomial)
    for sum_ in slips_in(paths) if len(paths[-1]) > 1 else ():
        recognised(task, "reliability", by_terms(sum_, p), exact)
        recognised(task, "mean", sum(sign / len(x) / rate for sign, x in sum_), mean)
    for sum_ in slips_in(cuts):
        recognised(task, "reliability", 1 - by_terms(sum_, q), exact)
    short = rk.from_paths(paths[:-1]).reliability()
    assert task.check("polynomial", short).mistake == "path-missing"
    lower = prod(1 - prod(q[x] for x in cut) for cut in cuts[:-1])
    assert task.check("lower", lower).mistake in ("cut-missing", "exact-value", "two-way")


def decomposition(task):
    system, pivot, cuts = task.system, task.data["pivot"], task.system.minimal_cuts()
    up, down = task.data["up_time"], task.data["down_time"]
    k, pairs = up / (up + down), list(combinations(system.elements, 2))
    working = [
        1,
        *(
            sum(system.works(set(system.elements) - set(x)) for x in down_)
            for down_ in (system.elements, pairs)
        ),
    ]
    cases = [powers(system.given(up=pivot)), powers(system.given(down=pivot))]

    def case(i):
        return lambda _, add, mul: add(c * mul([k] * power) for power, c in cases[i])

    def table(counts):
        return lambda _, add, mul: add(
            n * mul([k] * (7 - j) + [1 - k] * j) for j, n in enumerate(counts)
        )

    def mmpn(rounded, add, mul):
        rates = [mul([down / up] * len(cut) + [len(cut) / down]) for cut in cuts]
        outage = add(x * down / len(cut) for x, cut in zip(rates, cuts, strict=True)) / add(rates)
        return rounded(1 / add(rates)) / add([1 / add(rates), outage])

    by_hand(
        task,
        [
            ("up", case(0)),
            ("down", case(1)),
            ("availability", lambda *x: x[1]([k * case(0)(*x), (1 - k) * case(1)(*x)])),
            ("cut-off", table(working)),
            ("epsilon", lambda *x: 1 - table([1, 7, 21])(*x)),
            ("mmpn", mmpn),
        ],
    )
    p = dict.fromkeys(system.elements, k)
    for sum_ in slips_in(system.minimal_paths()) if is_sampled(task) else ():
        recognised(task, "availability", by_terms(sum_, p), system.reliability(k))


def multi_state(task):
    sum_, time, data = terms(task.system.minimal_paths()), task.data["time"], task.data
    rate = [{x: float(1 / law[u].mean()) for x, law in data["elements"].items()} for u in (1, 2)]

    def r(u, _, add, mul):
        return by_terms(sum_, {x: exp(-rate[u][x] * time) for x in rate[u]}, add, mul)

    def mean(u, _=None, add=sum, mul=None, sum_=sum_):
        return add(sign / sum(rate[u][x] for x in names) for sign, names in sum_)

    by_hand(
        task,
        [
            ("probability", lambda *x: r(0, *x) - r(1, *x)),
            ("mean", lambda *x: mean(0, *x)),
            ("time-in-state", lambda *x: mean(0, *x) - mean(1, *x)),
            ("risk", lambda *x: 1 - r(1, *x)),
            ("tau", lambda cut, *_: cut(-log(1 - data["level"])) / data["n"] / rate[1]["A"]),
            ("limit", lambda cut, *_: cut(log(data["n"])) / rate[0]["A"]),
        ],
    )
    for wrong in (sum_[1:], sum_[:-1], terms(task.system.minimal_paths()[:-1])):
        recognised(task, "mean", mean(0, sum_=wrong), mean(0))


def repair_risk(task):
    plant, q, cost = task.system, task.data["q"], task.data["cost"]
    chances = [*plant.failure_states(q).items(), ((), prod(1 - x for x in q.values()))]
    by_hand(
        task,
        [
            ("call-out", lambda _, add, mul: add(r for _, r in chances[:-1])),
            ("risk", lambda _, add, mul: add(mul([r, sum(map(cost.get, x))]) for x, r in chances)),
            ("entropy", lambda _, add, mul: add(mul([r, -log(r, 2)]) for _, r in chances)),
        ],
    )
    other = rk.Plant(plant.connections[1:], plant.elements)
    recognised(task, "risk", other.risk(q, cost), plant.risk(q, cost))
    recognised(task, "entropy", other.entropy(q), plant.entropy(q))


@pytest.mark.parametrize("work", [paths_and_cuts, decomposition, multi_state, repair_risk])
@pytest.mark.parametrize(
    "students",
    [range(20), pytest.param(range(20, 200), marks=pytest.mark.long)],
    ids=["few", "more"],
)
def test_200_variants(work, students):
    for student in students:
        task = rk.exercise(work.__name__.replace("_", "-"), student)
        hold(task)
        work(task)
