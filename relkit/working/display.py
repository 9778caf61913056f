"""The one way up the layers: an object that displays or saves itself goes through here.

The imports wait until then, so that calculating loads no plotting library.
"""

from typing import Any


def on_axes(picture: Any, ax: Any) -> Any:
    from relkit.show.figures import plot

    return plot(picture, ax)


def as_output(picture: Any, text: str) -> tuple[dict[str, Any], dict[str, Any]]:
    from relkit.show.figures import bundle

    return bundle(picture, text)


def as_markdown(title: str, steps: Any) -> str:
    from relkit.show.documents import to_markdown

    return to_markdown(title, steps)


def as_latex(derivation: Any, form: str) -> str:
    from relkit.show.documents import to_latex

    return to_latex(derivation, form)


def as_file(derivation: Any, path: Any, overwrite: bool) -> Any:
    from relkit.files.workings import save_working

    return save_working(derivation, path, overwrite)
