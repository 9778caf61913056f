"""The sketch: a system drawn with the mouse, with its formula beside it. See canvas.js."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from relkit.errors import RelkitError, TooLarge, limits
from relkit.files.model import Model
from relkit.libraries import running_request
from relkit.messages import language, say, speaking
from relkit.show.figures import bundle
from relkit.show.layouts import scene_of
from relkit.show.scene import GREY, Label, Scene, stacked
from relkit.show.slide_pictures import slides_of
from relkit.structure import data
from relkit.structure.system import System, as_system, inside
from relkit.widgets import sketches
from relkit.widgets.canvas_words import words
from relkit.widgets.sketch_file import SketchFile, free_name, named
from relkit.widgets.view import asset
from relkit.working.pictures import Drawing
from relkit.working.terms import term
from relkit.working.text import by_name, in_markdown, number

Json = dict[str, Any]
_SCRIPTS = ["kernel", "drawing", "shapes", "routes", "layout", "picture"]
_SCRIPTS += [f"canvas_{job}" for job in ("frame", "gestures", "tools", "answer", "keeping")]
_SCRIPTS += ["canvas"]
_LISTED = 40  # minimal paths, or cuts
_AT_ONCE = {"nodes": 400_000, "combined_nodes": 50_000, "polynomial_bytes": 2_000_000}


class Sketch(anywidget.AnyWidget):
    """`system` and `p` are what is drawn now, and `code` is the line that rebuilds them."""

    _esm = asset(*(f"widgets/{name}.js" for name in _SCRIPTS))
    _css = asset("widgets/canvas.css", "jupyter/dark.css")
    drawing = traitlets.Dict()
    answer = traitlets.Dict().tag(sync=True)  # with the drawing that it is for
    words = traitlets.Dict().tag(sync=True)
    home = traitlets.Dict().tag(sync=True)  # what the browser keeps drawings under

    def __init__(self, drawing: sketches.Sketched, file: SketchFile | None) -> None:
        self._file, self._folder, self._language = file, Path.cwd(), language()
        place, cell = (file.path, "") if file else (self._folder, _running_cell())
        super().__init__(drawing=drawing, words=words(), home={"place": str(place), "cell": cell})
        saved = ""
        if file and file.mark:
            saved = say("Loaded from {name}, to which every edit is saved.", name=file.name)
        elif file:
            saved = say("Every edit is saved to {name}.", name=file.name)
        self._publish(_solved(drawing) | {"saved": saved})
        self.observe(self._edited, "drawing")
        self.on_msg(self._asked)

    @property
    def system(self) -> System:
        return sketches.system_of(self.drawing)

    @property
    def p(self) -> dict[str, float]:
        return sketches.reliabilities(self.drawing, self.system)

    @property
    def code(self) -> str:
        return sketches.code(self.drawing, self.p)

    def _asked(self, _: object, request: Json, __: object) -> None:
        reply: Json = {}
        with speaking(self._language):
            try:
                if request["do"] == "tidy":
                    reply["drawing"] = sketches.tidied(request["drawing"])
                elif request["do"] == "save":
                    self._save_as(request["name"])
                elif request["drawing"] == self.drawing:
                    self._edited()  # the last try to save it may have failed
                else:
                    self.drawing = request["drawing"]
            except (OSError, RelkitError) as error:
                reply["error"] = str(error)
        self.send({"id": request["id"], "answer": self.answer, **reply})

    def _save_as(self, name: str) -> None:
        file = named(self._folder, name)
        if self._file and file.path == self._file.path:
            file = self._file
        file.save(self.system, self.p)
        self._file = file
        self._edited()

    def _edited(self, _: object = None) -> None:
        saved = self._saved()
        try:
            answer = _solved(self.drawing)
        except RelkitError as error:
            answer = {"notes": [str(error)], "code": ""}
        self._publish(answer | saved)

    def _saved(self) -> Json:
        """Save the drawing, and say how it went."""
        if not self._file:
            return {"saved": ""}
        name = self._file.name
        try:
            self._file.save(self.system, self.p)
        except (OSError, RelkitError) as error:
            why = say("Not saved to {name}: {error}", name=name, error=error)
            return {"saved": why, "failed": True}
        return {"saved": say("Saved to {name}.", name=name)}

    def _publish(self, answer: Json) -> None:
        file = self._file
        self.answer = answer | {
            "drawing": self.drawing,
            "number": self.answer.get("number", 0) + 1,
            "file": file.name if file else "",
            "mark": file.mark if file and "failed" not in answer else "",
            "freeName": free_name(self._folder),
        }

    def __repr__(self) -> str:
        return say("Widget: {title}", title=say("Sketch"))

    def _repr_mimebundle_(self, **options: Any) -> tuple[Json, Json]:
        live, _ = super()._repr_mimebundle_(**options) or ({}, {})
        wake = say("{title} (to try it, choose Run → Run All Cells)", title=say("Sketch"))
        parts, slides = [Scene([Label((0, 0), wake, 9, 0, GREY)])], []
        with suppress(RelkitError):  # it is too large to draw, or is not a system as it stands
            parts.append(scene_of(Drawing(self.system)))
            slides = slides_of(parts[-1], in_brief=True)
            if polynomial := self.answer.get("polynomial"):
                slides[0].append(in_markdown(f"R = {polynomial}"))
        still, metadata = bundle(stacked(parts), repr(self))
        return live | still, metadata | {"slides": slides}


def _solved(drawing: sketches.Sketched) -> Json:
    system = sketches.system_of(drawing)
    p = sketches.reliabilities(drawing, system)
    answer: Json = {"notes": [], "code": sketches.code(drawing, p)}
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
    return answer


def _solve(system: System, p: dict[str, float], answer: Json) -> None:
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


def _running_cell() -> str:
    """The notebook's id of the cell, which outlasts the kernel."""
    return str(running_request().get("metadata", {}).get("cellId", ""))


def sketch(
    system: System | Model | None = None, path: str | Path | None = None, *, p: Any = None
) -> Sketch:
    """Draw a system, starting from nothing or from `system` and `p`.

    With a `path` (.json or .graphml), every edit is saved, and what is there already comes back
    in place of `system`.

    The widget has the `system` as it is drawn now, its `p`, and the `code` that makes it.
    """
    file = None if path is None else SketchFile(Path(path))
    if file and (loaded := file.load()):
        system, p = loaded, None
    if isinstance(system, Model):
        p = system.p if p is None else p
        system = system.system
    if system is None:
        return Sketch(sketches.blank(), file)
    given = data.probabilities(sketches.USUAL_P if p is None else p, as_system(system).elements)
    return Sketch(sketches.drawing_of(system, data.numeric(given, say("A sketch"))), file)
