"""The one way to build a widget: controls, and a function that gives the frame to show."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from html import escape
from importlib.resources import files
from textwrap import wrap
from traceback import format_exception_only
from typing import Any

import anywidget
import ipywidgets
import traitlets

from relkit.errors import RelkitError, TooLarge
from relkit.messages import decimal_sign, english, local_digits, say
from relkit.show import markup
from relkit.show.figures import bundle
from relkit.show.layouts import scene_of
from relkit.show.scene import GREY, Item, Label, Scene, stacked
from relkit.working.derivation import Shown, markdown
from relkit.working.pictures import Picture
from relkit.working.text import in_markdown


def asset(*paths: str) -> str:
    """The text of the package's scripts or style sheets."""
    return "\n".join(files("relkit").joinpath(path).read_text("utf-8") for path in paths)


@dataclass(frozen=True)
class Frame:
    """What a view shows: a picture over lines of text, or else HTML with those as its still.

    The `hint` tells the reader what to do, so slides leave it out. They show `on_slide`, if it
    is given, in place of the picture.
    """

    picture: Picture | None
    lines: Sequence[str] = ()
    html: str = ""
    hint: str = ""
    on_slide: Sequence[Shown] | None = None


@dataclass(frozen=True)
class State:
    """A slide: the view as it starts, but for these controls' values and after these clicks."""

    caption: str
    values: Mapping[str, Any] = field(default_factory=dict)
    clicks: Sequence[str] = ()


class _Panel(anywidget.AnyWidget):
    _esm = asset("widgets/kernel.js", "widgets/scrolling.js", "widgets/panel.js")
    _css = markup.STYLE + asset("widgets/panel.css", "jupyter/dark.css")
    html = traitlets.Unicode().tag(sync=True)
    clickable = traitlets.Bool().tag(sync=True)
    words = traitlets.Dict().tag(sync=True)
    inputs = traitlets.List(traitlets.Unicode()).tag(sync=True)  # the ids of the controls' models


def _words() -> dict[str, str]:
    return {
        "behind": say("This result is out of date. Python is working on the new one."),
        "silent": say("Python is busy or cut off, so this result may be out of date."),
        "gone": say("Python has stopped. To go on, choose Run → Run All Cells."),
        "picture": say("The picture. The arrow keys scroll it."),
        "larger": say("Zoom in"),
        "smaller": say("Zoom out"),
    }


class View(ipywidgets.VBox):
    """A widget. `controls` has its controls by name, and `click(name)` is a click on a box.

    Its `states` stand for it on slides. If they have clicks, `restart` must undo all clicks.
    A view of a working gives its `steps` as slides instead.
    """

    def __init__(
        self,
        title: str,
        render: Callable[..., Frame],
        on_click: Callable[[str], None] | None = None,
        *,
        states: Iterable[State] = (),
        steps: Sequence[list[str]] = (),
        restart: Callable[[], object] = lambda: None,
        **controls: ipywidgets.Widget,
    ) -> None:
        self.title, self.controls = title, controls
        self._render, self._on_click = render, on_click
        self._inputs = {name: c for name, c in controls.items() if c.has_trait("value")}
        self._metadata: dict[str, Any] = {"slides": [*steps], "working": bool(steps)}
        for state in states:
            with suppress(TooLarge):  # a slide fewer is better than no widget
                self._metadata["slides"].append(self._slide(state))
            restart()
        self.frame = self._next_frame()
        inputs = [control.model_id for control in self._inputs.values()]
        self._panel = _Panel(
            html=self._html(), words=_words(), inputs=inputs, clickable=bool(on_click)
        )
        bar = ipywidgets.HBox([*map(_in_bar, controls.values())], layout={"flex_flow": "row wrap"})
        super().__init__([bar, self._panel], layout={"border": "1px solid #8885", "padding": "6px"})
        self.add_class("relkit-view")
        self._panel.on_msg(self._answer)
        for name, control in controls.items():
            if name in self._inputs:
                control.observe(self._refresh, "value")
            else:
                control.on_click(self._refresh)

    def click(self, name: str) -> None:
        self._refresh(clicked=name)

    def _answer(self, _: object, request: dict[str, str], __: object) -> None:
        """A request without a click only asks whether Python has caught up."""
        try:
            if "key" in request:
                self.click(request["key"])
        finally:
            self._panel.send({"id": request["id"]})

    def _next_frame(self, **values: Any) -> Frame:
        return self._render(**{name: c.value for name, c in self._inputs.items()} | values)

    def _slide(self, state: State) -> list[str]:
        if self._on_click:
            for name in state.clicks:
                self._on_click(name)
        frame = self._next_frame(**state.values)
        shown = filter(None, [frame.picture]) if frame.on_slide is None else frame.on_slide
        caption = f"**{in_markdown(state.caption)}**"
        return [caption, *map(for_slide, shown), *map(in_markdown, frame.lines)]

    def _refresh(self, _: object = None, clicked: str | None = None) -> None:
        try:
            self._panel.html = self._html(self._advance(clicked))
        except BaseException as error:  # an interrupt too must not leave the last result standing
            self.frame, cause = Frame(None), "".join(format_exception_only(error)).strip()
            self._panel.html = self._html(say("There is no result: {cause}", cause=cause))
            raise

    def _advance(self, clicked: str | None) -> str:
        """Move on to the next frame, and give the refusal if there is one."""
        problem = ""
        try:
            if self._on_click and clicked is not None:
                self._on_click(clicked)
        except RelkitError as error:  # a refused click leaves a frame that is still true
            problem = str(error)
        try:
            self.frame = self._next_frame()
        except RelkitError as error:  # the last frame answers another question
            self.frame, problem = Frame(None), str(error)
        return problem

    def _html(self, problem: str = "") -> str:
        frame = self.frame
        kind = "problem" if problem else "hint"
        top = f'<p class="{kind}">{escape(note)}</p>' if (note := problem or frame.hint) else ""
        picture = markup.html(frame.picture) if frame.picture and not frame.html else ""
        text = frame.html or "".join(map(markup.paragraph, frame.lines))
        return top + picture + text

    def __repr__(self) -> str:
        return say("Widget: {title}", title=self.title)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        # Run alone in a new kernel, a lesson's cell would lack the names from the cells above it.
        wake = say("{title} (to try it, choose Run → Run All Cells)", title=self.title)
        note = Label((0, 0), wake, 9, 0, GREY)
        lines = [part for line in self.frame.lines for part in wrap(line, 90)]
        labels: list[Item] = [Label((0, 15 * i), line, 10, 0) for i, line in enumerate(lines)]
        parts = [Scene(labels)] if labels else []
        with suppress(TooLarge):
            parts[:0] = [scene_of(self.frame.picture)] if self.frame.picture else []
        still, metadata = bundle(stacked([Scene([note]), *parts]), repr(self))
        return {**super()._repr_mimebundle_(**options), **still}, metadata | self._metadata


def _in_bar(control: ipywidgets.Widget) -> ipywidgets.Widget:
    """A slider's own read-out knows only the decimal point, so a text box may stand in for it."""
    if not isinstance(control, ipywidgets.FloatSlider) or decimal_sign() == ".":
        return control
    box = ipywidgets.Text(
        continuous_update=False, layout={"width": "64px", "margin": "2px 16px 2px 0"}
    )

    def written() -> str:
        return local_digits(format(control.value, control.readout_format))

    def read(_: object) -> None:
        if box.value != written() and re.fullmatch(r"\d*[.,]?\d+", typed := box.value.strip()):
            control.value = float(typed.replace(",", "."))
        box.value = written()

    box.value, control.readout = written(), False
    box.observe(read, "value")
    control.observe(lambda _: setattr(box, "value", written()), "value")
    return ipywidgets.HBox([control, box])


def for_slide(shown: Shown) -> str:
    """A picture as SVG, and anything else as Markdown."""
    return markup.html(shown) if isinstance(shown, Picture) else markdown(shown)


def slider(label: str, value: float, low: float, high: float, step: float) -> ipywidgets.Widget:
    whole = isinstance(step, int)
    decimals = 0 if whole else len(f"{step:f}".rstrip("0").partition(".")[2])
    kind = ipywidgets.IntSlider if whole else ipywidgets.FloatSlider
    made = kind(value, min=low, max=high, step=step, readout_format=f".{decimals}f")
    made.layout.width = f"{max(300, 230 + 7 * len(label))}px"  # or a long label takes the track
    return labelled(made, label)


def steps(label: str, values: Sequence[int]) -> ipywidgets.Widget:
    options = [(local_digits(f"{n:,}"), n) for n in values]
    return labelled(ipywidgets.SelectionSlider(options=options), label)


def choice(label: str, options: Sequence[Any]) -> ipywidgets.Widget:
    """An option that was said is shown as it is, and its value is its English."""
    pairs = [(str(option), english(option)) for option in options]
    return labelled(ipywidgets.Dropdown(options=pairs, layout={"width": "auto"}), label)


def labelled(control: ipywidgets.Widget, label: str) -> ipywidgets.Widget:
    control.description, control.style.description_width = label, "initial"
    return control


def button(label: str, action: Callable[[], object]) -> ipywidgets.Widget:
    made = ipywidgets.Button(description=label, layout={"width": "auto"})
    made.on_click(lambda _: action())
    return made


def back_and_next(position: ipywidgets.Widget) -> dict[str, ipywidgets.Widget]:
    """Buttons that move a slider by one."""
    return {
        "back": button(say("Back"), lambda: setattr(position, "value", position.value - 1)),
        "next": button(say("Next"), lambda: setattr(position, "value", position.value + 1)),
    }


def toggle(chosen: set[str]) -> Callable[[str], None]:
    """A click handler that puts the clicked name into the set, or takes it out."""
    return lambda name: chosen.symmetric_difference_update({name})
