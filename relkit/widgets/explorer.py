"""A widget for trying out any structure live."""

from collections.abc import Callable
from functools import lru_cache

import ipywidgets

from relkit.errors import RelkitError, TooLarge, some
from relkit.files.loading import SUFFIXES, from_bytes
from relkit.files.model import Model
from relkit.methods.bounds import bounds
from relkit.methods.catalogue import METHODS
from relkit.show import markup
from relkit.structure import examples
from relkit.structure.notation import parse
from relkit.widgets.view import Frame, View, back_and_next, choice, labelled, slider
from relkit.working.derivation import Step
from relkit.working.pictures import Drawing
from relkit.working.terms import term
from relkit.working.text import braces, number
from relkit.working.typeset import R

_EXAMPLES = {
    "bridge": examples.bridge,
    "eight elements": examples.eight_elements,
    "3 × 3 grid": lambda: examples.grid(3, 3),
    "the paper's S4": lambda: examples.paper_structures()["S4"],
}


def explore(structure: str = "A & (B | C) & 2 of (D, E, F)") -> View:
    """Type a structure, pick an example or upload a file, and step through any method on it."""
    controls = {
        "text": labelled(ipywidgets.Text(structure, layout={"width": "98%"}), "Structure"),
        "example": choice("or example", ["", *_EXAMPLES]),
        "upload": ipywidgets.FileUpload(description="or a file", accept=",".join(SUFFIXES)),
        **{
            end: labelled(ipywidgets.Text(layout={"width": "150px"}), f"its {end}")
            for end in ("source", "sink")
        },
        "method": choice("Method", ["overview", *METHODS]),
        "step": slider("Step", 1, 1, 1, 1),
    }
    position, origin = controls["step"], ["text"]
    for name in ("text", "example", "upload"):  # whichever changed last is the one to show
        controls[name].observe(lambda _, name=name: origin.__setitem__(0, name), "value")

    @lru_cache(maxsize=4)
    def model_of(kind: str, name: str, raw: bytes, source: str, sink: str) -> Model:
        if kind == "upload":
            return from_bytes(name, raw, source or None, sink or None)
        return Model(_EXAMPLES[name]() if kind == "example" else parse(name), {})

    @lru_cache(maxsize=4)
    def steps_of(model: Model, method: str) -> list[tuple[str, Step]]:
        return METHODS[method](model.system, model.p or R)._on_screen()

    def render(
        text: str, example: str, upload: tuple, source: str, sink: str, method: str, step: int
    ) -> Frame:
        if origin == ["upload"] and upload:
            file = upload[-1]
            model = model_of(
                "upload", file["name"], bytes(file["content"]), source.strip(), sink.strip()
            )
        elif origin == ["example"] and example:
            model = model_of("example", example, b"", "", "")
        else:
            model = model_of("text", text, b"", "", "")
        if method == "overview":
            position.max = 1
            return Frame(Drawing(model.system), _overview(model))
        steps = steps_of(model, method)
        position.max = len(steps)
        label, current = steps[min(step, len(steps)) - 1]
        return Frame(Drawing(model.system), [current.text], markup.step_html(label, current))

    return View("The explorer", render, None, **controls, **back_and_next(position))


def _overview(model: Model) -> list[str]:
    system = model.system
    if not system.elements:
        raise RelkitError("This system has no elements.")

    def sets(kind: str) -> str:
        return some(map(braces, system._to_work_on(kind)), 16) or "none"

    def formula(value: object) -> str:
        text = term(value).text
        return text if len(text) < 400 else text[:400] + " …"

    facts: dict[str, Callable[[], str]] = {
        "Minimal paths": lambda: sets("paths"),
        "Minimal cuts": lambda: sets("cuts"),
        "Polynomial": lambda: formula(system.reliability()),
        "Bounds": lambda: " ≤ R_s ≤ ".join(map(formula, bounds(system).value)),
    }
    if model.p:
        facts["With the file's data"] = lambda: number(model.reliability())
    lines = list(model.notes)
    for title, find in facts.items():
        try:
            lines.append(f"{title}: {find()}")
        except TooLarge:
            lines.append(f"{title}: too large to show.")
    return lines
