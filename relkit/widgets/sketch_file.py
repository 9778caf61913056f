"""The file in which a sketch is saved after every edit."""

import os
from hashlib import sha256
from pathlib import Path

from relkit.errors import RelkitError
from relkit.files import saving
from relkit.files.decoding import read_bytes
from relkit.files.loading import from_bytes
from relkit.files.model import Model
from relkit.files.writing import as_bytes
from relkit.messages import say
from relkit.structure.shapes import parts_of
from relkit.structure.system import System, inside


class SketchFile:
    """It is replaced only while it is as the sketch last read or wrote it."""

    def __init__(self, path: Path) -> None:
        self.path = saving.checked(path.expanduser().resolve(), True, ".json", ".graphml")
        self.name = self.path.name
        self._known: bytes | None = None

    @property
    def mark(self) -> str:
        """By this the browser tells whether the file has a drawing that it keeps."""
        return "" if self._known is None else sha256(self._known).hexdigest()

    def load(self) -> Model | None:
        self._known = self._content()
        if self._known is None:
            return None
        model = from_bytes(self.name, self._known)
        self._check_nothing_is_lost(model)
        return model

    def _check_nothing_is_lost(self, model: Model) -> None:
        on_links = parts_of(inside(model.system).shape)
        boxes = [box for part in on_links for box in parts_of(part) or [part]]
        names = [box for box in boxes if isinstance(box, str)]
        harmless_notes = len(set(names)) < len(names)  # the one on an element with several links
        if len(model.notes) > harmless_notes or model.failure_rate or model.up_time:
            raise RelkitError(
                say(
                    "{name} holds more than a sketch can, so saving over it would lose a part. "
                    "Load it with rk.load, and give the sketch that and a new path.",
                    name=self.name,
                )
            )

    def _content(self) -> bytes | None:
        return read_bytes(self.path) if self.path.exists() else None

    def save(self, system: System, p: dict[str, float]) -> None:
        content = as_bytes(system, self.path.suffix.lower(), p)
        found = self._content()
        if found not in (self._known, content, None):
            raise RelkitError(
                say("Something else has written this file. Save the drawing under another name.")
            )
        if found != content:
            saving.save(self.path, content, overwrite=found is not None)
        self._known = content


def named(folder: Path, typed: str) -> SketchFile:
    """The file that a name typed on the canvas stands for."""
    if not typed.isprintable() or not typed.strip(". ") or len(os.fsencode(typed)) > 200:
        raise RelkitError(say("Give the file a name, such as {name}.", name=free_name(folder)))
    path = Path(os.path.expanduser(typed))
    return SketchFile(folder / (path if path.suffix else f"{path}.json"))


def free_name(folder: Path) -> str:
    return saving.target(None, folder / "sketch.json", overwrite=False).name
