"""The sketch: a system drawn with the mouse, with its formula beside it. See canvas.js."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from relkit.errors import RelkitError, TooLarge, limits
from relkit.files import saving
from relkit.files.decoding import read_bytes
from relkit.files.loading import from_bytes
from relkit.files.model import Model
from relkit.files.writing import as_bytes
from relkit.messages import decimal_sign, say, say_as
from relkit.show.figures import bundle
from relkit.structure import data
from relkit.structure.system import System, as_system, inside
from relkit.widgets import sketches
from relkit.widgets.view import asset
from relkit.working.pictures import Drawing
from relkit.working.terms import term
from relkit.working.text import by_name, in_markdown, number

_LISTED = 40  # minimal paths, or cuts
_AT_ONCE = {"nodes": 400_000, "combined_nodes": 50_000, "polynomial_bytes": 2_000_000}


def _words() -> dict[str, str]:
    """All that the script says by itself."""
    return {
        "mouse": say(
            "Drag from a node to another, or to empty space, to add an element. Click anything to "
            "change it; a selected node can be dragged."
        ),
        "keys": say(
            "Tab goes from part to part. Enter edits an element, or starts one at a node; the "
            "arrows move a node."
        ),
        "drawing": say(
            "Choose the other end with Tab or the arrows, and press Enter. Escape cancels."
        ),
        "canvas": say("Sketch of the system"),
        "node": say("Node {name}"),
        "link": say("Element {name}, from {tail} to {head}"),
        "wire": say("Wire from {tail} to {head}"),
        "name": say("Name"),
        "reliability": say("Reliability"),
        "series": say("Add in series"),
        "parallel": say("Add in parallel"),
        "oneWay": say("One-way"),
        "reverse": say("Reverse"),
        "remove": say("Delete"),
        "undo": say("Undo"),
        "redo": say("Redo"),
        "polynomial": say("Polynomial"),
        "value": say("Reliability of the system"),
        "paths": say("Minimal paths"),
        "cuts": say("Minimal cuts"),
        "idle": say_as("element", "idle"),
        "copy": say("Copy"),
        "decimalSign": decimal_sign(),
        "badName": say("An element needs a name, and not that of a node that can fail."),
        "badReliability": say("A reliability is a number from 0 to 1."),
    }


class Sketch(anywidget.AnyWidget):
    """`system` and `p` are what is drawn now, and `code` is the line that rebuilds them."""

    _esm = asset("widgets/drawing.js", "widgets/picture.js", "widgets/canvas.js")
    _css = asset("widgets/canvas.css", "jupyter/dark.css")
    drawing = traitlets.Dict().tag(sync=True)
    answer = traitlets.Dict().tag(sync=True)
    words = traitlets.Dict().tag(sync=True)

    def __init__(self, drawing: sketches.Sketched, file: "_File | None") -> None:
        super().__init__(drawing=drawing, words=_words())
        self._file = file
        self._answer(file.status if file else "")
        self.observe(self._edited, "drawing")

    @property
    def system(self) -> System:
        return sketches.system_of(self.drawing)

    @property
    def p(self) -> dict[str, float]:
        return sketches.reliabilities(self.drawing, self.system)

    @property
    def code(self) -> str:
        return sketches.code(self.drawing, self.p)

    def _edited(self, _: object) -> None:
        try:
            self._answer(self._file.save(self.system, self.p) if self._file else "")
        except RelkitError as error:
            self.answer = {"notes": [str(error)], "code": ""}

    def _answer(self, saved: str) -> None:
        system, p = self.system, self.p
        answer: dict[str, Any] = {
            "notes": [],
            "code": sketches.code(self.drawing, p),
            "saved": saved,
        }
        try:
            with _quick_limits():
                _solve(system, p, answer)
        except TooLarge:
            answer["notes"].append(
                say(
                    "This sketch is too large to solve in full at once. You can go on drawing, "
                    "and work with its .system in the next cell."
                )
            )
        self.answer = answer

    def __repr__(self) -> str:
        return say("Widget: {title}", title=say("Sketch"))

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        live, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        with suppress(TooLarge):
            still, metadata = bundle(Drawing(self.system), repr(self))
            if polynomial := self.answer.get("polynomial"):
                metadata["slides"][0].append(in_markdown(f"R = {polynomial}"))
            live |= still
        return live, metadata


def _solve(system: System, p: dict[str, float], answer: dict[str, Any]) -> None:
    """Fill in the answer, the cheapest parts first."""
    if not system.works(system.elements):
        network: Any = inside(system).shape
        source, sink = network.sources[0], network.sinks[-1]
        answer["notes"].append(
            say(
                "Nothing joins {source} to {sink} yet, so the system cannot work.",
                source=source,
                sink=sink,
            )
        )
        return
    limits.check("boxes", len(p), "", "")
    answer["value"] = number(float(system.reliability(p)))
    matter = {system.elements[v] for v in inside(system).diagram.reduced.variables}
    answer["idle"] = [name for name in system.elements if name not in matter]
    answer["polynomial"] = term(system.reliability()).text
    for kind in ("paths", "cuts"):
        if (count := getattr(system, f"count_{kind}")()) > _LISTED:
            answer[kind] = say("There are {count:,}: too many to list here.", count=count)
        else:
            answer[kind] = [sorted(each, key=by_name) for each in inside(system).to_work_on(kind)]


@contextmanager
def _quick_limits() -> Iterator[None]:
    usual = {name: getattr(limits, name) for name in _AT_ONCE}
    try:
        for name, most in _AT_ONCE.items():
            setattr(limits, name, min(most, usual[name]))
        yield
    finally:
        for name, most in usual.items():
            setattr(limits, name, most)


class _File:
    """A sketch's file. It is replaced only while it is as the sketch last read or wrote it."""

    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        saving.checked(self.path, True, ".json", ".graphml")
        self.known = self._content()
        self.model = None if self.known is None else from_bytes(path.name, self.known)
        self.status = say("Every edit is saved to {name}.", name=path.name)
        if self.model:
            self.status = say("Loaded from {name}, to which every edit is saved.", name=path.name)
            self._check_nothing_is_lost(self.model)

    def _check_nothing_is_lost(self, model: Model) -> None:
        parts = getattr(inside(model.system).shape, "parts", ())
        names = [part for part in parts if isinstance(part, str)]
        harmless_notes = len(set(names)) < len(names)  # the one on an element with several links
        if len(model.notes) > harmless_notes or model.failure_rate or model.up_time:
            raise RelkitError(
                say(
                    "{name} holds more than a sketch can, so saving over it would lose a part. "
                    "Load it with rk.load, and give the sketch that and a new path.",
                    name=self.path.name,
                )
            )

    def _content(self) -> bytes | None:
        return read_bytes(self.path) if self.path.exists() else None

    def save(self, system: System, p: dict[str, float]) -> str:
        """Says how it went."""
        name = self.path.name
        try:
            if (found := self._content()) not in (self.known, None):
                return say(
                    "Not saved: something else has changed {name}. Copy the line below.", name=name
                )
            content = as_bytes(system, self.path.suffix.lower(), p)
            saving.save(self.path, content, overwrite=found is not None)
        except (OSError, RelkitError) as error:
            return say("Not saved to {name}: {error}", name=name, error=error)
        self.known = content
        return say("Saved to {name}.", name=name)


def sketch(
    system: System | Model | None = None, path: str | Path | None = None, *, p: Any = None
) -> Sketch:
    """Draw a system, starting from nothing or from `system` and `p`.

    With a `path` (.json or .graphml), every edit is saved, and what is there already comes back
    in place of `system`.

    The widget has the `system` as it is drawn now, its `p`, and the `code` that makes it.
    """
    file = None if path is None else _File(Path(path))
    if file and file.model:
        system, p = file.model, None
    if isinstance(system, Model):
        p = system.p if p is None else p
        system = system.system
    if system is None:
        return Sketch(sketches.blank(), file)
    given = data.probabilities(sketches.USUAL_P if p is None else p, as_system(system).elements)
    return Sketch(sketches.drawing_of(system, data.numeric(given, say("A sketch"))), file)
