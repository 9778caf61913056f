"""A network, the ways of working on it by hand, and the slips that any of them may have."""

from collections import Counter
from functools import cache
from itertools import combinations
from math import nan, prod

import sympy
from listing import Case

import relkit as rk

from . import Slips

# Two bridges in a row. G leads only from b to c.
LINKS = {"A": "sa", "B": "sb", "C": "ab", "D": "ac", "E": "bt", "F": "ct", "G": "bc"}
NETWORK = '"network.json"'
P = dict(zip(LINKS, [0.61, 0.53, 0.71, 0.79, 0.47, 0.83, 0.67], strict=True))
_, R = sympy.ring("R", sympy.ZZ)


def listed(names, works):
    """A structure function, to be solved by listing. The system only carries the names."""
    return Case(rk.series(*names), cache(works))


@cache
def network(one_way=("bc",), **fixed):
    """With these arrows, and with some elements fixed as up (True) or down (False)."""

    def works(up):
        ends = [LINKS[name] for name in LINKS if fixed.get(name, name in up)]
        steps = [step for x in ends for step in (x, x[::-1]) if step[::-1] not in one_way]
        reached = {"s"}
        for _ in LINKS:
            reached |= {head for tail, head in steps if tail in reached}
        return "t" in reached

    return listed([name for name in LINKS if name not in fixed], works)


def in_order(sets):
    return sorted(sets, key=lambda each: (len(each), sorted(each)))


PATHS, CUTS = in_order(network().paths()), in_order(network().cuts())
exact = network().reliability


def alike(value):
    return dict.fromkeys(LINKS, value)


def opposite(p):
    return {name: 1 - p[name] for name in p}


def chances(sets, p):
    return [prod(p[name] for name in each) for each in sets]


def any_of(chances):
    """The probability of at least one of these events, were they independent."""
    return 1 - prod(1 - each for each in chances)


def upper(p, paths=PATHS):
    return any_of(chances(paths, p))


def lower(p, cuts=CUTS):
    return 1 - any_of(chances(cuts, opposite(p)))


def area(polynomial, rate):
    """The area under a polynomial in R = exp(−rate·t). A constant term has none."""
    return sum(int(c) / (k * rate) if k else nan for (k,), c in polynomial.terms())


def cuts_of(paths):
    return in_order(listed(LINKS, lambda up: any(path <= up for path in paths)).cuts())


def wrong_lists(kind, **fixed):
    """The lists of paths, or of cuts, after each slip."""

    def found(*arrows):
        case = network(arrows, **fixed)
        return in_order(case.paths() if kind == "path" else case.cuts())

    sets = found("bc")
    too_small = in_order({each - {min(each)} for each in sets if len(each) > 1})
    return {
        f"{kind}-missing": [[x for x in sets if x != lost] for lost in sets],
        f"{kind}s-missing": [[x for x in sets if x not in lost] for lost in combinations(sets, 2)],
        f"{kind}-added": [[*sets, each] for each in too_small],
        "two-way": [found()],
        "one-way": [found("bc", arrow) for arrow in ("ab", "ba", "ac", "ca")],
    }


def terms(sets):
    """Inclusion–exclusion written out: each term's sign and elements."""
    groups = (group for k in range(len(sets)) for group in combinations(sets, k + 1))
    return [((-1) ** (len(group) + 1), sorted(frozenset().union(*group))) for group in groups]


def wrong_sums(sets):
    """The terms of a right list, after each slip in the algebra."""
    right = terms(sets)
    early = range(min(len(right), 2 * len(sets)))
    return {
        "term-dropped": [right[:i] + right[i + 1 :] for i in early],
        "term-sign": [[*right[:i], (-right[i][0], right[i][1]), *right[i + 1 :]] for i in early],
        "shared-twice": [
            [*right, (1, sorted(a | b)), (-1, [*a, *b])] for a, b in combinations(sets, 2) if a & b
        ],
    }


def reliability_by(kind, sum_):
    """The reliability that these terms give, as a function of the elements' reliabilities."""
    gathered = Counter()
    for sign, names in sum_:
        gathered[tuple(names)] += sign

    def added(p):
        return sum(c * prod(p[name] for name in names) for names, c in gathered.items() if c)

    return added if kind == "path" else lambda p: 1 - added(opposite(p))


@cache
def wrong_reliabilities(in_lists_only, **fixed):
    found = []
    case = network(**fixed)
    for kind, sets in [("path", case.paths()), ("cut", case.cuts())]:
        lists = wrong_lists(kind, **fixed).items()
        sums = {name: [terms(x) for x in wrong if x] for name, wrong in lists}
        sums |= {} if in_lists_only else wrong_sums(in_order(sets))
        found += [(name, reliability_by(kind, x)) for name, wrong in sums.items() for x in wrong]
    return found


def from_reliability(work, in_lists_only=False, **fixed):
    """The right answer and the near misses of `work`, which takes the reliability function."""
    answers = {"right": work(network(**fixed).reliability)}
    for name, wrong in wrong_reliabilities(in_lists_only, **fixed):
        try:
            answers.setdefault(name, Slips()).append(work(wrong))
        except ZeroDivisionError:
            continue
    return answers


def from_list(kind, work):
    """The right answer and the near misses of `work`, which takes the paths or the cuts."""
    sets, wrong = (PATHS if kind == "path" else CUTS), wrong_lists(kind)
    wrong[f"{kind}-added"] += [[*sets, sets[0] | {name}] for name in LINKS if name not in sets[0]]
    if kind == "cut":
        wrong["path-missing"] = [cuts_of(x) for x in wrong_lists("path")["path-missing"]]
    return {"right": work(sets)} | {name: Slips(map(work, x)) for name, x in wrong.items()}
