"""Block formulas (MWA): merge series, parallel and k-of-n blocks until one element is left."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from math import comb
from typing import Any

from relkit.errors import RelkitError, limits, some
from relkit.messages import say
from relkit.methods.counting import failure_counts
from relkit.methods.merging import Blocks, Merge
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.shapes import ALWAYS
from relkit.structure.system import System, as_system
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import Formula, equation
from relkit.working.pictures import Drawing
from relkit.working.symbols import acronym, letter, symbol
from relkit.working.terms import Term, equal_groups, named, product, term, total, written
from relkit.working.text import by_name, in_a_row, listing
from relkit.working.typeset import R
from relkit.working.values import Value, add, if_simpler, tidy

_WRITTEN_OUT = 64  # a sum over more states of a block than this is too long to follow
_COUNTED = 5  # binomial coefficients of one vote, after which the pattern is plain


@waiting("Working")
def reduce_blocks(system: System, p: Any = R) -> Derivation:
    """The exact reliability of a system that has a block diagram, one block at a time.

    >>> rk.reduce_blocks(rk.from_paths([{"A", "B"}, {"A", "C"}])).value
    -R**3 + 2*R**2
    """
    p = data.probabilities(p, as_system(system).elements)
    blocks = Blocks(system)
    if blocks.tangled:
        tangle = some(sorted(blocks.tangled_elements(), key=by_name))
        raise RelkitError(
            say(
                "No series, parallel or k-of-n block is left to merge among {tangle}, so block "
                "formulas cannot finish. Use decomposition: rk.decompose(system).",
                tangle=tangle,
            )
        )
    steps = []
    shape = blocks.start
    known, r = dict(p), letter("reliability")
    if blocks.idle:
        steps.append(
            Step(
                say(
                    "Leave out {idle}: on no minimal path, and so of no use.",
                    idle=listing(blocks.idle),
                )
            )
        )
    for merge in blocks.merges:
        outline = formula(merge.need, [named(r, of=name) for name in merge.members])
        worked = formula(merge.need, [term(known[name]) for name in merge.members])
        known[merge.name] = tidy(worked.value)
        sides = [worked, *if_simpler(known[merge.name])]
        if len(outline.text) < 70:
            sides.insert(0, outline)
        pictures = []
        if len(p) <= limits.boxes:
            pictures.append(Drawing(System(shape), highlight=merge.members))
            shape = merge.applied(shape)
        votes, result = counted([merge]), equation(named(r, of=merge.name), *sides)
        text = f"{_reason(merge)} {votes.text}".strip()
        steps.append(Step(text, *pictures, *votes.shown, result))
    last = blocks.last
    value = data.like(known[last] if isinstance(last, str) else int(last is ALWAYS), p)
    ending = say("Nothing is left to merge: this is the system.")
    steps.append(Step(ending, Drawing(System(last)), equation(symbol("reliability"), value)))
    return Derivation(say("Block formulas{acronym}", acronym=acronym("MWA")), tuple(steps), value)


def _reason(merge: Merge) -> str:
    members, n = some(merge.members), len(merge.members)
    if merge.need == n:
        return say(
            "Merge {members}, which are in series, into {name}. All must work.",
            members=members,
            name=merge.name,
        )
    if merge.need == 1:
        return say(
            "Merge {members}, which are in parallel, into {name}. It fails if all do.",
            members=members,
            name=merge.name,
        )
    return say(
        "Merge {members} into {name}: {need} of these {n} must work.",
        members=members,
        name=merge.name,
        need=merge.need,
        n=n,
    )


def counted(merges: Iterable[Merge], *, failing: bool = False) -> Step:
    """Where the coefficients of the votes among these merges come from. It is empty if none."""
    wanted = {
        (n, j): None
        for merge in merges
        if 1 < merge.need < (n := len(merge.members))
        for j in range(_needed(merge, failing), n)[:_COUNTED]
    }
    if not wanted:
        return Step("")
    if failing:
        text = say("In a vote, add a term for each way to choose which j of the n have failed.")
    else:
        text = say("In a vote, add a term for each way to choose which j of the n work.")
    return Step(text, *(_ways(n, j) for n, j in wanted))


def binomial(n: int | str, j: int | str) -> Term:
    return written(rf"\binom{{{n}}}{{{j}}}", f"C({in_a_row([str(n), str(j)])})")


def _ways(n: int, j: int) -> Formula:
    rule = written(rf"\frac{{{n}!}}{{{j}! \cdot {n - j}!}}", f"{n}!/({j}!·{n - j}!)")
    return equation(binomial(n, j), rule, comb(n, j))


def _needed(merge: Merge, failing: bool) -> int:
    """How many members must work for the block to work, or fail for it to fail."""
    return len(merge.members) - merge.need + 1 if failing else merge.need


def formula(need: int, parts: Sequence[Term]) -> Term:
    """The probability that at least `need` of these independent parts work."""
    n = len(parts)
    if need == n:
        return product(parts)
    if need == 1:
        return 1 - product(1 - part for part in parts)
    if len(equal_groups(parts)) == 1:
        return total(
            product([comb(n, up), *[parts[0]] * up, *[1 - parts[0]] * (n - up)])
            for up in range(need, n + 1)
        )
    spare = n - need
    ways = sum(comb(n, down) for down in range(spare + 1))
    if ways <= _WRITTEN_OUT:
        failures = (down for size in range(spare + 1) for down in combinations(range(n), size))
        return total(
            product(1 - part if i in down else part for i, part in enumerate(parts))
            for down in failures
        )
    if len(getattr(add(part.value for part in parts), "free_symbols", ())) > 1:
        limits.check(
            "terms",
            ways,
            say("{need} of {n} has too many terms", need=need, n=n),
            say("Give numbers for p."),
        )
    counts = failure_counts((part.value for part in parts), spare)
    return named(
        "P", add(counts[:-1]), of=say("at most {spare} of {n} have failed", spare=spare, n=n)
    )


def whole_formula(blocks: Blocks, p: Mapping[str, Value], *, failing: bool = False) -> Term:
    """All the merges as one nested formula. If `failing`, both `p` and it are of failure."""
    known: dict[Any, Term] = {name: term(value) for name, value in p.items()}
    for merge in blocks.merges:
        made = formula(_needed(merge, failing), [known[name] for name in merge.members])
        # A voter repeats its members, so a long one is carried on by its value.
        known[merge.name] = made if len(made.text) < 200 else term(tidy(made.value))
    return known.get(blocks.last, term(int((blocks.last is ALWAYS) != failing)))
