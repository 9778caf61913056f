"""What a site's kernel loads as it starts."""

import sys
from typing import Any

from relkit.libraries import not_installed


def load_ipython_extension(shell: Any) -> None:
    shell.Completer.use_jedi = False  # the site leaves it out
    shell.set_custom_exc((ModuleNotFoundError,), _say_absent)
    # The student's folder is slow to search, so every import looks there last.
    sys.path.sort(key=lambda folder: folder == "")


def _say_absent(shell: Any, _kind: type, error: ModuleNotFoundError, *_: Any, **__: Any) -> None:
    """A library that the desktop has gets a sentence, and any other Python's own error."""
    if error.name in ("matplotlib", "scipy"):
        absent = not_installed(error.name)
        shell.showtraceback((type(absent), absent, None))
    else:
        shell.showtraceback()
