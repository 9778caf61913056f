"""What a site's kernel loads as it starts."""

from typing import Any

from IPython.display import display

from relkit.libraries import NotInstalled


def load_ipython_extension(shell: Any) -> None:
    shell.Completer.use_jedi = False  # the site leaves it out
    shell.set_custom_exc((NotInstalled,), _say_so)


def _say_so(_shell: Any, _kind: type, error: NotInstalled, *_: Any, **__: Any) -> None:
    """A sentence, after which the next cells still run. The page knows it by its metadata."""
    display({"text/plain": str(error)}, raw=True, metadata={"relkit": {"absent": True}})
