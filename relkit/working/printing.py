"""How a notebook shows bare values."""

from typing import Any

import sympy

from relkit.messages import ENGLISH, language, speaking
from relkit.working.formula import equation
from relkit.working.terms import written
from relkit.working.text import number
from relkit.working.typeset import latex, plain


def init_printing() -> None:
    """Make this notebook show bare expressions in rising powers, and floats to twelve digits.

    Call it once, at the top. It changes only how results are shown, and not their values.
    """
    from IPython.core.getipython import get_ipython

    if (shell := get_ipython()) is None or shell.display_formatter is None:
        return
    formatters = shell.display_formatter.formatters
    formatters["text/latex"].for_type(sympy.Expr, _in_lines)
    for kind in (sympy.Expr, float):
        formatters["text/plain"].for_type(kind, _as_text)


def _as_text(value: Any, out: Any, _: bool) -> None:
    # Commas part the items of Python's lists and dicts, so numbers within them keep the point.
    with speaking(language() if len(out.stack) == 1 else ENGLISH):
        out.text(number(value, 12) if isinstance(value, float) else plain(value))


def _in_lines(expression: sympy.Expr) -> str:
    broken = equation(written("", ""), expression, relation="")
    return rf"$\displaystyle {broken.latex if len(broken.lines) > 1 else latex(expression)}$"
