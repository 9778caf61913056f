"""An answer that comes with names of its own, as in "R²(1 − Q²), where Q = 1 − R"."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress

from relkit.course.exercises.reading.formulas import Names, value_of
from relkit.course.exercises.reading.parsing import Node, Unreadable, trees
from relkit.messages import say

_NAME = r"[^\W\d]\w{0,7}"
_WHERE = r"\b(?:where|with|and|gdzie|przy czym|oraz|i|a)\b:?"
_PARTING = rf"\s*(?:[,;]?\s*{_WHERE}|[,;])\s*(?={_NAME}\s*=)|\s*;\s*"
_IN_BRACKETS = rf"\s\(((?:{_WHERE}\s*)?{_NAME}\s*=[^=]*)\)\W*$"
_MOST_CLAUSES = 9
Defined = dict[str, Node]


def answers_in(text: str, known: Collection[str], fixed: str = "") -> Iterator[tuple[str, Defined]]:
    """The answer before its definitions, the answer after them, and last the text as it stands.

    A definition must be used, so that a row of guesses is not an answer. `fixed` cannot be defined.
    """
    clauses = re.split(_PARTING, re.sub(_IN_BRACKETS, r", \1", text), flags=re.I)
    clauses = [each for each in clauses if each.strip()]
    if 1 < len(clauses) <= _MOST_CLAUSES:
        for answer, *others in (clauses, [clauses[-1], *clauses[:-1]]):
            with suppress(Unreadable):
                if defined := _defined(answer, others, known, fixed):
                    yield answer, defined
    yield text, {}


def _defined(answer: str, clauses: list[str], known: Collection[str], fixed: str) -> Defined:
    sides = [[side.strip(" .") for side in clause.split("=")] for clause in clauses]
    if not all(len(each) > 1 and re.fullmatch(_NAME, each[0]) for each in sides):
        return {}
    defined = {each[0]: each[1] for each in sides if each[0] != fixed}
    users = " ".join([answer.rpartition("=")[2], *defined.values()])
    if any(name not in users and name not in known for name in defined):
        return {}
    return {name: next(trees(text, [*known, *defined])) for name, text in defined.items()}


def with_values(defined: Defined, names: Names) -> Names:
    """The names, and the defined ones with them. Each may use the others, in any order."""
    known = {name: value for name, value in names.items() if name not in defined}
    left = dict(defined)
    while left:
        ready = [name for name, tree in left.items() if _names_in(tree) <= known.keys()]
        if not ready:
            raise Unreadable(say('"{word}" is defined by way of itself.', word=min(left)))
        known |= {name: value_of(left.pop(name), known) for name in ready}
    return known


def _names_in(tree: Node) -> set[str]:
    return {node.text for node in tree.walk() if node.kind == "name"}
