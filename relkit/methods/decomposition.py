"""Decomposition: split into cases that have block diagrams, and add by total probability."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from relkit.errors import RelkitError, TooLarge
from relkit.messages import say, say_count
from relkit.methods.block_formulas import counted, whole_formula
from relkit.methods.merging import Family
from relkit.methods.pivots import Node, check_cases, choose, condition
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.system import System, as_system
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Picture, Pictured, Tree
from relkit.working.symbols import cite, letter, symbol
from relkit.working.terms import named, product, term, total
from relkit.working.text import by_name, listing
from relkit.working.typeset import R
from relkit.working.values import Value, if_number, if_simpler, tidy


@dataclass(frozen=True)
class Case:
    up: frozenset[str]
    down: frozenset[str]
    probability: Value
    system: System
    reliability: Value


@dataclass(frozen=True, repr=False, eq=False)
class Decomposition(Derivation, Pictured):
    """`rk.draw` draws its tree."""

    cases: tuple[Case, ...]
    _tree: Tree = field(kw_only=True)

    def _picture(self) -> Tree:
        return self._tree


@waiting("Working")
def decompose(system: System, p: Any = R, on: Any = None) -> Decomposition:
    """Decompose on the pivots in `on`, and from there on as the paper advises.

    `on="E"` is one element, `["A", "B"]` stepwise, `[{"A", "B"}]` simultaneous, and
    `[{"A", "B"}, "C"]` combined. Where it chooses for itself, equal sub-systems are solved once.

    A pivot is skipped in a case that has switched it off. Where the list ends too early, it chooses
    for itself, leaving aside what is in series or parallel with all the rest. The working refers
    back to the first of equal sub-systems, but `cases` has them all, so they exclude each other and
    cover everything. A 4 × 4 grid takes seconds, and has 559 cases.

    The result's `value` is the reliability. Each case has `up`, `down`, `probability`, `system` and
    `reliability`.

    >>> [case.reliability for case in rk.decompose(rk.examples.bridge(), on="E").cases]
    [R**4 - 4*R**3 + 4*R**2, -R**4 + 2*R**2]
    """
    p = data.probabilities(p, as_system(system).elements)
    root, splits = grown(system, _stages(on, system.elements))
    steps = [
        Step(
            say("Take the case {known}. {reason}", known=condition(node.known), reason=node.reason)
            if node.known
            else node.reason
        )
        for node in splits
    ] or [Step(say("Block formulas apply as it is, so there is a single case."))]
    labels = {leaf: f"S{i}" for i, leaf in enumerate(root.leaves(), 1)}
    tree = tree_of(root, lambda node: labels.get(node, ""), lambda node: node.drawing)
    text = say_count("That makes {count:,} case.", "That makes {count:,} cases.", len(labels))
    steps.append(Step(text, tree))

    cases: dict[Node, Case] = {}
    outline, worked, r = [], [], letter("reliability")
    for leaf, label in labels.items():
        chance = product(p[name] if up else 1 - term(p[name]) for name, up in leaf.known.items())
        probability = data.like(tidy(chance.value), p)
        case_p, case_k = named("P", of=label), named(r, of=label)
        if leaf.known:
            heading = say("Case {label}: {known}.", label=label, known=condition(leaf.known))
        else:
            heading = say("Case {label}: the whole system.", label=label)
        how_likely = equation(case_p, chance, *if_number(probability))
        if leaf.same_as:
            earlier = labels[leaf.same_as]
            reliability = cases[leaf.same_as].reliability
            text = say(
                "It leaves the same system as {earlier}, which is solved already.", earlier=earlier
            )
            how_reliable = equation(case_k, named(r, of=earlier), *if_simpler(reliability))
            steps.append(Step(f"{heading} {text}", how_likely, how_reliable))
        else:
            formula = whole_formula(leaf.blocks, p)
            reliability = data.like(tidy(formula.value), p)
            how_reliable = equation(case_k, formula, *if_simpler(reliability))
            votes = counted(leaf.blocks.merges)
            text = f"{heading} {votes.text}".strip()
            steps.append(Step(text, leaf.drawing, how_likely, *votes.shown, how_reliable))
        up = frozenset(name for name, works in leaf.known.items() if works)
        cases[leaf] = Case(up, frozenset(leaf.known) - up, probability, leaf.system, reliability)
        outline.append(case_k * case_p)
        worked.append(product([reliability, chance]))

    if repeats := sum(leaf.same_as is not None for leaf in labels):
        steps.append(
            Step(
                say(
                    "Equal sub-systems were solved once, which spared the work in {repeats:,} of "
                    "the {count:,} cases.",
                    repeats=repeats,
                    count=len(labels),
                )
            )
        )
    whole = total(worked)
    value = data.like(tidy(whole.value), p)
    steps.append(
        Step(
            say(
                "The cases exclude each other and cover everything, so total "
                "probability{source} gives the result for the whole system.",
                source=cite("Iwanejko", 4),
            ),
            equation(symbol("reliability"), total(outline), whole, *if_simpler(value)),
        )
    )
    return Decomposition(
        say("Decomposition"), tuple(steps), value, tuple(cases.values()), _tree=tree
    )


def grown(system: System, stages: list[list[str]]) -> tuple[Node, list[Node]]:
    """The finished tree, and its inner nodes in the order in which they were split."""
    root = Node(system, {})
    splits: list[Node] = []
    met: dict[Family, Node] = {}
    leaves, choices = 1, 0
    todo = [(root, stages, False)]
    while todo:
        node, ahead, was_chosen = todo.pop()
        ahead = _still_of_use(ahead, node)
        if was_chosen:
            node.same_as = _met_before(node, met)
        if ahead:
            node.children, node.reason = _as_asked(node, ahead[0])
        elif not node.blocks.tangled:
            continue
        elif node.same_as:
            node.children = node.split(node.same_as.pivots)
            node.reason = say(
                "It leaves the same system as the case {known}, so it splits in the same way.",
                known=condition(node.same_as.known),
            )
        else:
            choices += 1
            check_cases(choices, "pivots")
            node.children, node.reason = choose(node)
        leaves += len(node.children) - 1
        check_cases(leaves)
        splits.append(node)
        todo += [(child, ahead[1:], not ahead) for child in reversed(node.children)]
    return root, splits


def _still_of_use(stages: list[list[str]], node: Node) -> list[list[str]]:
    """The stages without the pivots that this case has switched off."""
    idle = node.blocks.idle if node.known else frozenset()
    kept = ([name for name in stage if name not in idle] for stage in stages)
    return [stage for stage in kept if stage]


def _as_asked(node: Node, pivots: list[str]) -> tuple[list[Node], str]:
    if len(pivots) == 1:
        return node.split(pivots), say("Decompose on {pivot}, as you asked.", pivot=pivots[0])
    return node.split(pivots), say(
        "Decompose on {pivots} simultaneously, as you asked.", pivots=listing(pivots)
    )


def _met_before(node: Node, met: dict[Family, Node]) -> Node | None:
    """The first case with the same minimal paths, if there is anything in them to solve."""
    if not (node.blocks.tangled or node.blocks.merges):
        return None
    try:
        first = met.setdefault(node.paths, node)
    except TooLarge:  # block formulas may still cope, as they need no list
        return None
    return None if first is node else first


def tree_of(node: Node, caption: Callable[[Node], str], picture: Callable[[Node], Picture]) -> Tree:
    branches = [(child.label, tree_of(child, caption, picture)) for child in node.children]
    return Tree(caption(node), picture(node), branches)


def _stages(on: Any, elements: tuple[str, ...]) -> list[list[str]]:
    """`on` as a list of groups, each of which is decomposed on simultaneously."""
    if on is None:
        return []
    entries = [
        list(entry) if isinstance(entry, Iterable) and not isinstance(entry, str) else [entry]
        for entry in (on if isinstance(on, list | tuple) else [on])
    ]
    stages = [sorted(data.chosen(entry, elements), key=by_name) for entry in entries]
    if not all(stages):
        raise RelkitError(say("A group of pivots is empty; name at least one element in each."))
    for name, times in Counter(str(name) for entry in entries for name in entry).items():
        if times > 1:
            raise RelkitError(
                say("The pivot {name!r} is repeated; its state can be fixed only once.", name=name)
            )
    return stages
