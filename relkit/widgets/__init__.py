"""Interactive views for Jupyter. Each shows a still picture where there is no kernel."""

from relkit.widgets.decomposition import pick_pivots, wrong_decision
from relkit.widgets.lab import between_bounds, fail_elements, step_through, tick_columns

__all__ = [
    "between_bounds",
    "fail_elements",
    "pick_pivots",
    "step_through",
    "tick_columns",
    "wrong_decision",
]
