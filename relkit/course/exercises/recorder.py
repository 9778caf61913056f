"""Getting each checked answer into the saved notebook, whether its verdict is displayed or not."""

import sys
from collections.abc import Mapping
from typing import Any

_unshown: dict[tuple[str, ...], Mapping[str, Any]] = {}  # the running cell's last answers


def checked(record: Mapping[str, Any]) -> None:
    """Unless it is displayed first, the record is saved when the cell ends."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel") and shell and record["answer"]:
        _unshown[_key(record)] = record
        if _save not in shell.events.callbacks["post_execute"]:
            shell.events.register("post_execute", _save)


def displayed(record: Mapping[str, Any]) -> None:
    if _unshown.get(_key(record)) is record:
        del _unshown[_key(record)]


def _key(record: Mapping[str, Any]) -> tuple[str, ...]:
    return record["exercise"], record["student"], record["question"]


def _save() -> None:
    from IPython.display import publish_display_data

    for record in _unshown.values():
        publish_display_data({"text/plain": ""}, {"relkit": record})
    _unshown.clear()
