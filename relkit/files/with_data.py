"""Working a method with a file's data, for the terminal and the explorer."""

from contextlib import nullcontext
from typing import Any

from relkit.errors import RelkitError
from relkit.files.model import Model
from relkit.messages import say
from relkit.methods.catalogue import METHODS, TIMED
from relkit.working.derivation import Derivation
from relkit.working.symbols import as_availability
from relkit.working.typeset import R


def worked(model: Model, method: str, at: float | None) -> Derivation:
    """With the probabilities at a time, if one is given, and else with the fixed ones."""
    if method in TIMED and model.up_time is None:
        raise RelkitError(say("{method} needs a file with up times and down times.", method=method))
    p: Any = model.p or R
    is_repaired = model.up_time is not None and at is None
    if at is not None and model.failure_rate:  # which keeps the digits of a small reliability
        p = {name: law.reliability(at) for name, law in model.laws.items()}
    elif at is not None:
        p = {name: 1 - q for name, q in model.q_at(at).items()}
    if method in TIMED:
        return TIMED[method](model.system, model.up_time, model.down_time)
    with as_availability() if is_repaired else nullcontext():
        return METHODS[method](model.system, p)
