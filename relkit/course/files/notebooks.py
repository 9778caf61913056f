"""Saved notebooks, read as data and never run."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from relkit.errors import RelkitError
from relkit.files.decoding import check_size, decode, read_bytes, reading
from relkit.messages import say


class Output(NamedTuple):
    data: dict[str, str]  # by media type
    metadata: dict[str, Any]


class Cell(NamedTuple):
    kind: str
    source: str
    outputs: list[Output]
    tags: list[str]
    attachments: dict[str, dict[str, str]]
    ran_well: bool
    id: str
    slideshow: dict[str, Any]


def read_cells(path: Path) -> list[Cell]:
    raw = read_bytes(path)
    with reading(path.name, raw):
        return cells_in(raw)


def cells_in(raw: bytes) -> list[Cell]:
    check_size(len(raw))
    text = decode(raw)
    try:
        cells = json.loads(text)["cells"]
        # Colab keeps the outputs, but drops the counts that tell which cells were run.
        uncounted = any(cell.get("outputs") and not cell.get("execution_count") for cell in cells)
        return [_cell(cell, uncounted) for cell in cells]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise RelkitError(say("It is damaged, or is not a notebook.")) from None


def _bundle(data: dict[str, Any]) -> dict[str, str]:
    return {kind: "".join(text) for kind, text in data.items() if not kind.endswith("json")}


def _cell(cell: dict[str, Any], uncounted: bool) -> Cell:
    outputs = []
    for output in cell.get("outputs", ()):
        text = output.get("text") or f"{output.get('ename')}: {output.get('evalue')}"
        data = _bundle(output.get("data", {"text/plain": text}))
        if "text/plain" in data:  # without a terminal's codes for colours
            data["text/plain"] = re.sub(r"\x1b\[[\d;]*[A-Za-z]", "", data["text/plain"])
        outputs.append(Output(data, dict(output.get("metadata", {}))))
    metadata = cell.get("metadata", {})
    slideshow = metadata.get("slideshow")
    failed = any("ename" in output for output in cell.get("outputs", ()))
    return Cell(
        kind=cell["cell_type"],
        source="".join(cell["source"]),
        outputs=outputs,
        tags=list(metadata.get("tags", ())),
        attachments={name: _bundle(data) for name, data in cell.get("attachments", {}).items()},
        ran_well=bool(uncounted or cell.get("execution_count")) and not failed,
        id=str(cell.get("id")),
        slideshow=slideshow if isinstance(slideshow, dict) else {},
    )
