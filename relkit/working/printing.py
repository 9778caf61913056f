"""How a notebook shows bare values."""

import sympy

from relkit.working.formula import equation
from relkit.working.terms import written
from relkit.working.text import number
from relkit.working.typeset import latex, plain


def init_printing() -> None:
    """Make this notebook show bare expressions in rising powers, and floats to twelve digits."""
    from IPython.core.getipython import get_ipython

    if (shell := get_ipython()) is None or shell.display_formatter is None:
        return
    formatters = shell.display_formatter.formatters
    formatters["text/latex"].for_type(sympy.Expr, _in_lines)
    formatters["text/plain"].for_type(sympy.Expr, lambda e, out, _: out.text(plain(e)))
    formatters["text/plain"].for_type(float, lambda x, out, _: out.text(number(x, 12)))


def _in_lines(expression: sympy.Expr) -> str:
    broken = equation(written("", ""), expression, relation="")
    return rf"$\displaystyle {broken.latex if len(broken.lines) > 1 else latex(expression)}$"
