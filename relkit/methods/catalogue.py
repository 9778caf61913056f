"""The methods for a system and its data, by the names that the terminal and explorer use."""

from collections.abc import Callable
from typing import Any

from relkit.methods.block_formulas import reduce_blocks
from relkit.methods.bounds import bounds
from relkit.methods.cut_set_times import cut_set_times
from relkit.methods.decision_diagram import decision_diagram
from relkit.methods.decomposition import decompose
from relkit.methods.disjoint_products import disjoint_products
from relkit.methods.inclusion_exclusion import inclusion_exclusion
from relkit.methods.mean_times import mean_times
from relkit.methods.mocus import mocus
from relkit.methods.path_matrix import cuts_from_paths
from relkit.methods.rare_event import rare_event
from relkit.methods.state_table import state_table
from relkit.methods.structure_function import structure_function
from relkit.structure import data
from relkit.structure.system import System
from relkit.working.derivation import Derivation
from relkit.working.typeset import Q, R


def _rare_event(system: System, p: Any) -> Derivation:
    if p is R:
        return rare_event(system, Q)
    working = data.probabilities(p, system.elements)
    return rare_event(system, {name: 1 - each for name, each in working.items()})


METHODS: dict[str, Callable[[System, Any], Derivation]] = {
    "structure-function": lambda system, _: structure_function(system),
    "inclusion-exclusion": inclusion_exclusion,
    "inclusion-exclusion-cuts": lambda system, p: inclusion_exclusion(system, p, by="cuts"),
    "bounds": bounds,
    "cuts-from-paths": lambda system, _: cuts_from_paths(system),
    "reduce-blocks": reduce_blocks,
    "state-table": state_table,
    "decompose": decompose,
    "decision-diagram": decision_diagram,
    "disjoint-products": disjoint_products,
    "mocus": lambda system, _: mocus(system),
    "rare-event": _rare_event,
}
# These take up and down times in place of p.
TIMED: dict[str, Callable[..., Derivation]] = {
    "mean-times": mean_times,
    "cut-set-times": cut_set_times,
}
