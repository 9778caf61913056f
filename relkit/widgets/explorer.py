"""A widget for trying out any structure live."""

import sys
from collections.abc import Callable
from functools import lru_cache

import ipywidgets

from relkit.errors import RelkitError, TooLarge, some
from relkit.files.loading import SUFFIXES, from_bytes
from relkit.files.model import Model
from relkit.messages import cache_by_language, phrase, say, say_as
from relkit.methods.bounds import bounds
from relkit.methods.catalogue import METHODS
from relkit.show import markup
from relkit.structure import examples
from relkit.structure.notation import parse
from relkit.structure.system import inside
from relkit.widgets.view import Frame, State, View, back_and_next, choice, labelled, slider
from relkit.working.derivation import Step, on_screen
from relkit.working.pictures import Drawing
from relkit.working.symbols import symbol
from relkit.working.terms import term
from relkit.working.text import braces, number
from relkit.working.typeset import R

_EXAMPLES = {
    phrase("bridge"): examples.bridge,
    phrase("eight elements"): examples.eight_elements,
    phrase("3 × 3 grid"): lambda: examples.grid(3, 3),
    phrase("the paper's S4"): lambda: examples.paper_structures()["S4"],
}
# The keys of METHODS, which another language shows in words.
_METHODS = (
    phrase("structure-function"),
    phrase("inclusion-exclusion"),
    phrase("inclusion-exclusion-cuts"),
    phrase("bounds"),
    phrase("cuts-from-paths"),
    phrase("reduce-blocks"),
    phrase("state-table"),
    phrase("decompose"),
    phrase("decision-diagram"),
    phrase("disjoint-products"),
    phrase("mocus"),
    phrase("rare-event"),
)


def explore(structure: str = "A & (B | C) & 2 of (D, E, F)") -> View:
    """Type a structure, pick an example or upload a file, and step through any method on it.

    `structure` is the one to start with, in the notation of `rk.parse`.
    """
    controls = {
        "text": labelled(ipywidgets.Text(structure, layout={"width": "98%"}), say("Structure")),
        "example": choice(say("or example"), ["", *map(say, _EXAMPLES)]),
        "upload": ipywidgets.FileUpload(description=say("or a file"), accept=",".join(SUFFIXES)),
        **{
            end: labelled(ipywidgets.Text(layout={"width": "150px"}), label)
            for end, label in (("source", say("its source")), ("sink", say("its sink")))
        },
        "method": choice(say("Method"), [say("overview"), *map(say, _METHODS)]),
        "step": slider(say("Step"), 1, 1, 1, 1),
    }
    position, origin = controls["step"], ["text"]

    def show_only(name: str) -> None:
        """Whichever input was filled last is the one to show, and the others are emptied."""
        if not controls[name].value:
            return
        origin[0] = name
        for other, empty in {"text": "", "example": "", "upload": ()}.items():
            if other != name:
                controls[other].value = empty
        position.value = 1

    for name in ("text", "example", "upload"):
        controls[name].observe(lambda _, name=name: show_only(name), "value")
    controls["method"].observe(lambda _: setattr(position, "value", 1), "value")

    @lru_cache(maxsize=4)
    def model_of(kind: str, name: str, raw: bytes, source: str, sink: str) -> Model:
        if kind == "upload":
            return from_bytes(name, raw, source or None, sink or None)
        return Model(_EXAMPLES[name]() if kind == "example" else parse(name), {})

    @cache_by_language(4)
    def steps_of(model: Model, method: str) -> list[tuple[str, Step]]:
        return on_screen(METHODS[method](model.system, model.p or R))

    def render(
        text: str, example: str, upload: tuple, source: str, sink: str, method: str, step: int
    ) -> Frame:
        hint = ""
        if origin == ["upload"] and upload:
            file = upload[-1]
            model = model_of(
                "upload", file["name"], bytes(file["content"]), source.strip(), sink.strip()
            )
            hint = say("This is the file {name}.", name=file["name"])
        elif origin == ["example"] and example:
            model = model_of("example", example, b"", "", "")
        elif text.strip():
            model = model_of("text", text, b"", "", "")
        else:
            raise RelkitError(say("Type a structure, pick an example or upload a file."))
        drawing = Drawing(model.system)
        if method == "overview":
            position.max = 1
            return Frame(drawing, _overview(model), hint=hint)
        steps = steps_of(model, method)
        position.max = len(steps)
        label, current = steps[min(step, len(steps)) - 1]
        page = markup.step_html(label, current)
        if drawing not in current.shown:
            page = f"{markup.html(drawing)}</div><div>{page}"
        page = f'<div class="beside"><div>{page}</div></div>'
        return Frame(drawing, [current.text], page, hint, current.shown or None)

    states = [State(say("A structure, and what follows from it."))]
    if len(model_of("text", structure, b"", "", "").system.elements) <= 8:  # so that it is quick
        last = {"method": "decompose", "step": sys.maxsize}
        states.append(State(say("Its reliability, by decomposition."), last))
    return View(say("The explorer"), render, states=states, **controls, **back_and_next(position))


def _overview(model: Model) -> list[str]:
    system = model.system
    if not system.elements:
        raise RelkitError(say("This system has no elements."))

    def sets(kind: str) -> str:
        return some(map(braces, inside(system).to_work_on(kind)), 16) or say_as("sets", "none")

    def formula(value: object) -> str:
        text = term(value).text
        return text if len(text) < 400 else text[:400] + " …"

    facts: dict[str, Callable[[], str]] = {
        say("Minimal paths"): lambda: sets("paths"),
        say("Minimal cuts"): lambda: sets("cuts"),
        say("Polynomial"): lambda: formula(system.reliability()),
        say("Bounds"): lambda: f" ≤ {symbol('reliability')} ≤ ".join(
            map(formula, bounds(system).value)
        ),
    }
    if model.p:
        facts[say("With the file's data")] = lambda: number(model.reliability())
    lines = list(model.notes)
    for title, find in facts.items():
        try:
            lines.append(f"{title}: {find()}")
        except TooLarge:
            lines.append(say("{title}: too large to show.", title=title))
    return lines
