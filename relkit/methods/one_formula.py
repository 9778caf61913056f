"""A system's probability as one formula with its numbers in, for a step of some other working."""

from collections.abc import Mapping
from contextlib import suppress

from relkit.errors import TooLarge
from relkit.messages import say
from relkit.methods.block_formulas import counted, whole_formula
from relkit.methods.decomposition import grown
from relkit.methods.merging import Blocks
from relkit.structure.system import System
from relkit.working.derivation import Step
from relkit.working.formula import equation
from relkit.working.terms import Term, product, term, total
from relkit.working.text import listing
from relkit.working.values import Value, if_simpler

_MOST_IN_BLOCKS, _MOST_TANGLED = 40, 10  # elements, past which nobody would follow the formula


def worked(
    text: str,
    label: str | Term,
    system: System,
    given: Mapping[str, Value | Term],
    value: Value,
    *,
    failing: bool = False,
) -> Step:
    """The step from the elements' p to the reliability; if `failing`, from their q to its opposite.

    The `value` is the engine's, which keeps the digits that 1 − (1 − q) would lose.
    """
    cases = _cases(system)
    terms = []
    with suppress(TooLarge):
        terms = [_case(known, blocks, given, failing) for known, blocks in cases]
    if not terms:
        note = say("The formula is too long to write out, so this comes from the decision diagram.")
        return Step(f"{text} {note}", equation(label, value))
    if pivots := {name for known, _ in cases for name in known}:
        text += " " + say("Decompose on {pivots}, and add the cases.", pivots=listing(pivots))
    votes = counted([merge for _, blocks in cases for merge in blocks.merges], failing=failing)
    formula = equation(label, total(terms), *if_simpler(value))
    return Step(f"{text} {votes.text}".strip(), *votes.shown, formula)


def _cases(system: System) -> list[tuple[Mapping[str, bool], Blocks]]:
    """The pivots' states and the blocks that they leave; none if there would be too many."""
    with suppress(TooLarge):
        if len(system.elements) <= _MOST_TANGLED:
            return [(leaf.known, leaf.blocks) for leaf in grown(system, [])[0].leaves()]
        if len(system.elements) <= _MOST_IN_BLOCKS:
            few = min(system.count_paths(), system.count_cuts()) <= 1000
            if few and not (blocks := Blocks(system)).tangled:
                return [({}, blocks)]
    return []


def _case(
    known: Mapping[str, bool], blocks: Blocks, given: Mapping[str, Value], failing: bool
) -> Term:
    chance = (term(given[x]) if up != failing else 1 - term(given[x]) for x, up in known.items())
    return product([*chance, whole_formula(blocks, given, failing=failing)])
