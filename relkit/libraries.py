"""Libraries that load only in the calls that need them, and that a browser may not have."""

import sys
from importlib import import_module
from typing import Any

from relkit.errors import RelkitError
from relkit.messages import phrase, say

IN_BROWSER = sys.platform == "emscripten"

_NEEDED_FOR = {
    "matplotlib": phrase("This needs matplotlib, which is not installed here."),
    "oxidd": phrase("A system as hard as this one needs oxidd, which is not installed here."),
    "scipy": phrase("This needs scipy, which is not installed here."),
}


class NotInstalled(RelkitError):
    """The call needs a library that is absent."""


def not_installed(package: str) -> NotInstalled:
    return NotInstalled(say(_NEEDED_FOR[package]))


def library(module: str) -> Any:
    """Such as "matplotlib.figure". A library that is there but broken keeps its own error."""
    package = module.partition(".")[0]
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        if (error.name or package).partition(".")[0] != package:
            raise
        raise not_installed(package) from None


def notebook_shell() -> Any:
    """IPython, if it is what runs us."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def running_request() -> dict[str, Any]:
    """The notebook's message that is being served, if there is one."""
    shell = notebook_shell()
    in_browser = getattr(getattr(shell, "kernel", None), "_parent_header", None)
    return (in_browser if IN_BROWSER else getattr(shell, "parent_header", None)) or {}
