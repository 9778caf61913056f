"""A widget does not outlive its kernel, so notebooks are saved and opened with its still."""

from typing import Any

from relkit.messages import say

VIEW = "application/vnd.jupyter.widget-view+json"
_STATE = "application/vnd.jupyter.widget-state+json"


def keep_stills(contents: Any) -> None:
    """Make a server's contents manager do so. The user's own hooks run as before."""
    contents.register_pre_save_hook(_before_saving)
    mark_trusted = contents.mark_trusted_cells

    # Jupyter has no hook for reading, but passes each notebook here. Trust is decided first,
    # since the signature is that of the file.
    def after_reading(book: Any, path: str = "") -> None:
        mark_trusted(book, path)
        drop_widgets(book)

    contents.mark_trusted_cells = after_reading


def drop_widgets(book: Any) -> None:
    """One without a picture stays, if the user has had its state saved in the notebook."""
    saved = book.get("metadata", {}).get("widgets", {}).get(_STATE, {}).get("state", {})
    for cell in book.get("cells", ()):
        for output in cell.get("outputs", ()):
            if VIEW not in (bundle := output.get("data", {})):
                continue
            if not any(kind.startswith("image/") for kind in bundle):
                if bundle[VIEW].get("model_id") in saved:
                    continue
                wake = say("To wake this widget, choose Run → Run All Cells.")
                bundle["text/plain"] = "".join([*bundle.get("text/plain", ""), "\n", wake])
            del bundle[VIEW]


def _before_saving(model: Any, **_: Any) -> None:
    if model.get("type") == "notebook" and model.get("content"):
        drop_widgets(model["content"])
