"""A widget for trying out any structure live."""

import re
import sys
from dataclasses import replace
from functools import lru_cache
from math import floor, inf, log10

import ipywidgets

from relkit.errors import RelkitError, TooLarge, some
from relkit.files.loading import SUFFIXES
from relkit.files.model import Model
from relkit.files.with_data import worked
from relkit.messages import cache_by_language, phrase, say
from relkit.methods.catalogue import METHODS, TIMED
from relkit.show import markup
from relkit.structure import examples
from relkit.structure.notation import parse
from relkit.widgets import overview
from relkit.widgets.chooser import Chooser, Menu, show
from relkit.widgets.view import Frame, State, View, back_and_next, choice, labelled, slider
from relkit.working.derivation import Derivation, on_screen
from relkit.working.pictures import Drawing
from relkit.working.text import number

_EXAMPLES = {
    phrase("bridge"): examples.bridge,
    phrase("eight elements"): examples.eight_elements,
    phrase("3 × 3 grid"): lambda: examples.grid(3, 3),
    phrase("the paper's S4"): lambda: examples.paper_structures()["S4"],
}
_TITLES = {
    "overview": phrase("Overview"),
    "structure-function": phrase("Structure function"),
    "inclusion-exclusion": phrase("Inclusion–exclusion over the paths"),
    "inclusion-exclusion-cuts": phrase("Inclusion–exclusion over the cuts"),
    "bounds": phrase("Lower and upper bounds"),
    "cuts-from-paths": phrase("Minimal cuts from the path matrix"),
    "reduce-blocks": phrase("Block formulas"),
    "state-table": phrase("Table of states"),
    "decompose": phrase("Decomposition"),
    "decision-diagram": phrase("Decision diagram"),
    "disjoint-products": phrase("Disjoint products"),
    "mocus": phrase("Minimal cuts by MOCUS"),
    "rare-event": phrase("Rare-event approximation"),
    "mean-times": phrase("Mean up and down times"),
    "cut-set-times": phrase("Minimal-cut method"),
    "lifetime": phrase("Reliability over time"),
    "mean-life": phrase("Mean life"),
}
_WITHOUT_DATA = ("structure-function", "cuts-from-paths", "mocus")
_WITH_RATES = ("lifetime", "mean-life")
_TIMES = ("up time", "down time")


def explore(structure: str = "A & (B | C) & 2 of (D, E, F)") -> View:
    """Type a structure, pick an example or upload a file, and step through any method on it.

    `structure` is the one to start with, in the notation of `rk.parse`. A file brings the lists
    that it needs, such as its sheets or its nodes, and the methods that its data allow.
    """
    explorer = _Explorer(structure)
    states = [State(say("A structure, and what follows from it."))]
    if len(explorer.model().system.elements) <= 8:  # so that it is quick
        last = {"method": "decompose", "step": sys.maxsize}
        states.append(State(say("Its reliability, by decomposition."), last))
    return View(say("The explorer"), explorer.render, states=states, **explorer.controls)


class _Explorer:
    def __init__(self, structure: str) -> None:
        self.file, self.origin = Chooser(), "text"
        self.model_of = lru_cache(4)(_model_of)
        self.working = cache_by_language(4)(_working)
        self.of_structure = cache_by_language(4)(overview.of_structure)
        self.fitted: Model | None = None  # the model that the controls were last made to suit
        self.position = slider(say("Step"), 1, 1, 1, 1)
        self.paging = {"step": self.position, **back_and_next(self.position)}
        self.controls = {
            "text": labelled(ipywidgets.Text(structure, layout={"width": "98%"}), say("Structure")),
            "example": choice(say("or example"), ["", *map(say, _EXAMPLES)]),
            "upload": ipywidgets.FileUpload(
                description=say("or a file"), accept=",".join(SUFFIXES)
            ),
            **self.file.menus,
            "method": labelled(Menu(layout={"width": "auto"}), say("Method")),
            "data": labelled(Menu(layout={"width": "auto"}), say("Data")),
            "time": labelled(ipywidgets.FloatText(1, layout={"width": "170px"}), say("Time")),
            **self.paging,
        }
        self.fit_controls(self.model())
        for name in ("text", "example", "upload"):
            self.controls[name].observe(lambda _, name=name: self.show_only(name), "value")
        for name in ("method", *self.file.menus):
            self.controls[name].observe(lambda _: setattr(self.position, "value", 1), "value")

    def show_only(self, name: str) -> None:
        """Whichever input was filled last is the one to show, and the others are emptied."""
        if not (value := self.controls[name].value):
            return
        self.origin = name
        if name == "upload":
            self.file.open(value[-1]["name"], bytes(value[-1]["content"]))
        else:
            self.file.open("", b"")
        for other, empty in {"text": "", "example": "", "upload": ()}.items():
            if other != name:
                self.controls[other].value = empty
        self.position.value = 1

    def model(self) -> Model:
        given = self.controls[self.origin].value
        if not (given.strip() if isinstance(given, str) else given):
            raise RelkitError(say("Type a structure, pick an example or upload a file."))
        return self.file.model() if self.origin == "upload" else self.model_of(self.origin, given)

    def fit_controls(self, model: Model) -> None:
        """Offer the methods that the data allow, and start at a time when something is to see."""
        before, self.fitted = self.fitted, model
        methods = ["overview", *METHODS]
        methods += TIMED if model.up_time else []
        methods += _WITH_RATES if model.failure_rate else []
        menu = self.controls["method"]
        kept = menu.value if menu.value in methods else "overview"
        menu.fill([(say(_TITLES[method]), method) for method in methods], kept)
        kinds = [(say("at the time given"), "timed")] if model.depends_on_time else []
        kinds += [(say("fixed probabilities"), "fixed")] if model.p or not kinds else []
        self.controls["data"].fill(kinds, kinds[0][1])
        if not before or _first_time(before) != _first_time(model):
            self.controls["time"].value = _first_time(model)

    def render(self, method: str, step: int, **_: object) -> Frame:
        try:
            model = self.model()
        except RelkitError:
            for control in (self.controls["data"], self.controls["time"], *self.paging.values()):
                show(control, False)
            raise
        if model is not self.fitted:
            self.fit_controls(model)
            method, step = self.controls["method"].value, self.position.value
        takes_p = method in METHODS and method not in _WITHOUT_DATA
        is_timed = model.depends_on_time and (
            method in ("overview", "lifetime")
            or (takes_p and self.controls["data"].value != "fixed")
        )
        show(self.controls["data"], takes_p and model.depends_on_time and model.p is not None)
        show(self.controls["time"], is_timed)
        time = self.controls["time"].value
        try:
            if is_timed and not 0 <= time < inf:
                raise RelkitError(say("The time must be a number of at least 0."))
            if method == "overview":
                frame = self.overview(model, time)
            else:
                frame = self.step(model, method, time if is_timed else None, step)
        except RelkitError as error:
            self.set_steps(1)
            raise type(error)(_without_python(error)) from None
        if self.origin == "upload":
            return replace(frame, hint=say("This is the file {name}.", name=self.file.name))
        return frame

    def set_steps(self, count: int) -> None:
        for control in self.paging.values():
            show(control, count > 1)
        self.position.max = count

    def overview(self, model: Model, time: float) -> Frame:
        lines = [*model.notes, *self.of_structure(model), *overview.of_data(model, time)]
        if self.origin == "upload" and not (model.quantities or model.depends_on_time):
            lines.append(say("The file has no data for its elements."))
        self.set_steps(1)
        return Frame(Drawing(model.system), lines)

    def step(self, model: Model, method: str, at: float | None, step: int) -> Frame:
        working, drawing = self.working(model, method, at), Drawing(model.system)
        self.set_steps(len(working.steps))
        step = min(step, len(working.steps))
        ((_, current),) = on_screen(replace(working, steps=working.steps[step - 1 : step]))
        page = markup.step_html(f"{step}.", current)
        if drawing not in current.shown:
            page = f"{markup.html(drawing)}</div><div>{page}"
        notes = "".join(map(markup.paragraph, [*model.notes, *_data_used(model, method, at)]))
        page = f'{notes}<div class="beside"><div>{page}</div></div>'
        return Frame(drawing, [current.text], page, on_slide=current.shown or None)


def _model_of(origin: str, given: str) -> Model:
    return Model(_EXAMPLES[given]() if origin == "example" else parse(given), {})


def _working(model: Model, method: str, at: float | None) -> Derivation:
    if method == "lifetime":
        return model.lifetime().explain(at)
    if method == "mean-life":
        return model.lifetime().explain_mean()
    return worked(model, method, at)


def _first_time(model: Model) -> float:
    """A round time, a little before the first of the elements is expected to fail."""
    total = sum((model.failure_rate or {}).values())
    return 10.0 ** floor(-log10(total)) if 1e-300 < total < inf else 1000.0


def _data_used(model: Model, method: str, at: float | None) -> list[str]:
    """Which of the file's data a method works with, and which it leaves out."""
    lines, used = [], set[str]()
    if method in TIMED:
        used = set(_TIMES)
    elif method in _WITH_RATES or at is not None:
        used = {"failure rate"}
    elif method not in _WITHOUT_DATA:
        used = {"reliability", "unreliability"} & set(model.quantities) or set(_TIMES)
        if model.up_time and used == set(_TIMES):
            lines.append(say("The elements' availabilities come from their up and down times."))
    if at is not None:
        lines.append(say("The elements' reliabilities are those at the time {at}.", at=number(at)))
    if unused := [say(each) for each in model.quantities if each not in used]:
        lines.append(say("These data of the file are not used here: {names}.", names=some(unused)))
    return lines


def _without_python(error: RelkitError) -> str:
    """A method's refusal ends with the call or the limit to try, which is no help in a widget."""
    if isinstance(error, TooLarge):
        cause = re.split(r" \(rk\.limits\.", str(error))[0].rstrip(".")
        return f"{cause}. " + say("Choose another method, or a smaller system.")
    return re.sub(r": rk\.\w+\(system\)", "", str(error))
