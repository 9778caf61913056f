"""Minimal cuts from the matrix of minimal paths, by OR of its columns: the lab's part d)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from math import comb

from relkit.errors import limits, some
from relkit.messages import say, say_as, say_count
from relkit.progress import waiting
from relkit.structure.inside import Sets
from relkit.structure.system import System, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.symbols import cite
from relkit.working.table import Table
from relkit.working.text import braces

_ONE_BY_ONE = 12  # past this, the combinations that fail for one reason share a row


def matrix(elements: Sequence[str], paths: Sets) -> Table:
    rows = [[i, *(int(name in path) for name in elements)] for i, path in enumerate(paths, 1)]
    return Table([say("Path"), *elements], rows)


def column_or(columns: Iterable[str], paths: Sets) -> list[int]:
    """For each path, 1 if it passes through one of these elements."""
    return [int(not path.isdisjoint(columns)) for path in paths]


@waiting("Working")
def cuts_from_paths(system: System) -> Derivation:
    """Try one column, then two, and so on: columns whose OR is all ones make a cut (17).

    >>> rk.cuts_from_paths(rk.examples.bridge()).value
    {A, B}, {C, D}, {A, D, E}, {B, C, E}
    """
    paths, elements = inside(system).to_work_on("paths"), system.elements
    # Each element of a minimal cut is there for a path of its own.
    largest = min(len(elements), len(paths))
    limits.check(
        "rows",
        sum(comb(len(elements), size) for size in range(largest + 1)),
        say("There are too many combinations of {count} columns to try", count=len(elements)),
        say("system.minimal_cuts() finds the cuts without trying them all."),
    )
    steps = [
        Step(
            say(
                "Write one row for each minimal path, with a 1 under each of its "
                "elements{source}. A cut must break every path, so the OR of its columns must "
                "be all ones{second_source}.",
                source=cite("lab", 18),
                second_source=cite("lab", 17),
            ),
            matrix(elements, paths),
        )
    ]
    cuts = [] if paths else [frozenset[str]()]
    for size in range(1, largest + 1):
        skipped, tried = defaultdict(list), {}
        for columns in map(frozenset, combinations(elements, size)):
            if smaller := next((cut for cut in cuts if cut <= columns), None):
                skipped[smaller].append(columns)
            else:
                tried[columns] = column_or(columns, paths)
        cuts += [columns for columns, ones in tried.items() if all(ones)]
        steps.append(_round(size, tried, skipped))
        if all(all(ones) for ones in tried.values()):  # every larger combination holds a cut
            break
    rows = [(len(cut), braces(cut)) for cut in Sets(cuts)]
    ending = say(
        "No larger combination can be a minimal cut, so the system has {count}.", count=len(cuts)
    )
    steps.append(Step(ending, Table([say_as("of a cut", "Size"), say("Minimal cut")], rows)))
    return Derivation(say("Minimal cuts from the path matrix"), tuple(steps), Sets(cuts))


def _round(
    size: int,
    tried: dict[frozenset[str], list[int]],
    skipped: dict[frozenset[str], list[frozenset[str]]],
) -> Step:
    rows, missed = [], defaultdict(list)
    for columns, ones in tried.items():
        if all(ones) or len(tried) <= _ONE_BY_ONE:
            verdict = (
                say("a minimal cut")
                if all(ones)
                else say("no cut: path {path} survives", path=ones.index(0) + 1)
            )
            rows.append((braces(columns), " ".join(map(str, ones)), verdict))
        else:
            missed[ones.index(0) + 1].append(columns)
    for path, group in sorted(missed.items()):
        rows.append(
            (
                some(map(braces, group), 2),
                say("0 in row {path}", path=path),
                say("path {path} survives", path=path),
            )
        )
    for cut, group in skipped.items():
        rows.append(
            (
                some(map(braces, group), 2),
                say_as("combination", "skipped"),
                say("holds the cut {cut}", cut=braces(cut)),
            )
        )

    found = sum(all(ones) for ones in tried.values())
    left_out = sum(len(group) for group in skipped.values())
    trying = say_count(
        "Size {size}: try {count:,} combination",
        "Size {size}: try {count:,} combinations",
        len(tried),
        size=size,
    )
    # Translators: `trying` is the sentence "Size 2: try 10 combinations".
    text = say_count(
        "{trying}, and find {count:,} cut.",
        "{trying}, and find {count:,} cuts.",
        found,
        trying=trying,
    )
    if left_out:
        text += " " + say(
            "Skip {count} more: whatever holds a smaller cut is not minimal.", count=left_out
        )
    if size > 2 and not found:
        return Step(text)
    return Step(text, Table([say("Columns"), "OR", say("Verdict")], rows))
