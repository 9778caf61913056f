"""The widgets of the paths-and-cuts lab."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from relkit.errors import RelkitError, TooLarge, check_choice, some
from relkit.messages import say
from relkit.methods.bounds import chart
from relkit.methods.path_matrix import column_or
from relkit.show import markup
from relkit.show.fault_trees import SMALL_TREE
from relkit.show.grids import path_matrix_scene
from relkit.structure.fault_trees import as_votes, failed_parts, gate_names
from relkit.structure.shapes import gate_name
from relkit.structure.system import System, as_system, inside
from relkit.widgets.view import (
    Frame,
    State,
    View,
    back_and_next,
    button,
    choice,
    for_slide,
    slider,
    toggle,
)
from relkit.working.derivation import Derivation, on_screen
from relkit.working.pictures import Drawing, FaultTree, Picture
from relkit.working.text import braces, by_name, in_markdown, listing, number


def fail_elements(system: System, style: str | None = None) -> View:
    """Click elements to fail them, and see which paths survive or which cut has closed.

    On a fault tree, or with style="fault-tree", the failure climbs through the gates.
    """
    if style is None:
        style = "fault-tree" if gate_name(inside(system).shape) else "blocks"
    check_choice("Unknown style {value!r}.", style, ["blocks", "fault-tree"])
    if style == "fault-tree":
        return _fail_events(system)
    paths, cuts = inside(system).to_work_on("paths"), inside(system).to_work_on("cuts")
    down: set[str] = set()

    def render() -> Frame:
        if alive := [path for path in paths if down.isdisjoint(path)]:
            lines = [
                say("The system works."),
                say("Paths that survive: {paths}.", paths=some(map(braces, alive))),
            ]
        else:
            alive = [cut for cut in cuts if cut <= down]
            lines = [
                say("The system has failed."),
                say("Cuts that have closed: {cuts}.", cuts=some(map(braces, alive))),
            ]
        hint = say("Click an element to fail it, and again to repair it.")
        return Frame(Drawing(system, frozenset(down), alive[0]), lines, hint=hint)

    return _failing(render, down, cuts)


def _fail_events(system: System) -> View:
    top = as_votes(inside(system).shape)
    names, down = gate_names(top), set[str]()
    is_big = sum(len(gate.parts) for gate in names) >= SMALL_TREE
    choices = list(dict.fromkeys(names.values()))

    def render(gate: str | None = None) -> Frame:
        failed, cut = failed_parts(top, down), set(down)
        if top in failed:
            for name in sorted(down, key=by_name, reverse=True):
                if top in failed_parts(top, cut - {name}):
                    cut.remove(name)
            lines = [
                say("The top event has occurred."),
                say("A cut that has closed: {cut}.", cut=braces(cut)),
            ]
        else:
            lines, cut = [say("The top event has not occurred.")], set()
        if reached := [each.name for each in reversed(names) if each.name and each in failed]:
            lines.append(say("The failure has climbed to: {gates}.", gates=some(reached)))
        hint = say("Click a basic event to make it occur, and again to undo it.")
        return Frame(FaultTree(system, frozenset(down), frozenset(cut), gate), lines, hint=hint)

    if is_big:  # some events are out of sight, and the cuts may be too many to list
        return _failing(render, down, [], gate=choice(say("Gate"), choices))
    return _failing(render, down, system.minimal_cuts())


def _failing(
    render: Callable[..., Frame], down: set[str], cuts: Iterable[frozenset[str]], **controls: Any
) -> View:
    states = [State(say("Every element works."))]
    if cut := _telling_cut(cuts):
        for failed in filter(None, [cut[:-1], cut]):
            states.append(State(say("Failed: {names}.", names=listing(failed)), clicks=failed))
    controls["reset"] = button(say("Repair all"), down.clear)
    return View(
        say("Failing elements"), render, toggle(down), states=states, restart=down.clear, **controls
    )


def _telling_cut(cuts: Iterable[frozenset[str]]) -> list[str]:
    """A small cut, if possible one that takes more than one failure to close."""
    return sorted(min(cuts, key=lambda cut: (len(cut) < 2, len(cut)), default=()), key=by_name)


def step_through(derivation: Derivation) -> View:
    """Read a derivation one step at a time.

    It takes the result of any method, such as `rk.decompose(system)`. On slides, it becomes its
    steps.
    """
    if not isinstance(derivation, Derivation):
        raise RelkitError(say("step_through needs a method's working, such as rk.bounds(system)."))
    steps = on_screen(derivation)
    # Typesetting is slow, so it is all done before the first click.
    pages = [markup.step_html(label, step) for label, step in steps]
    position = slider(say("Step"), 1, 1, len(steps), 1)

    def render(step: int) -> Frame:
        label, current = steps[step - 1]
        picture = next((each for each in current.shown if isinstance(each, Picture)), None)
        return Frame(picture, [f"{label} {current.text}"], pages[step - 1])

    slides = [[in_markdown(step.text), *map(for_slide, step.shown)] for _, step in steps]
    title = say("{title}, step by step", title=derivation.title)
    return View(title, render, steps=slides, **back_and_next(position), step=position)


def between_bounds(system: System) -> View:
    """Slide the elements' reliability, and watch the exact value between its bounds."""
    curves = chart(as_system(system))

    def render(r: float) -> Frame:
        exact, upper, lower = (curve.y[round(100 * r)] for curve in curves.curves)
        lines = [
            say(
                "lower {lower} ≤ exact {exact} ≤ upper {upper}",
                lower=number(lower),
                exact=number(exact),
                upper=number(upper),
            ),
            say(
                "The lower bound is out by {lower}, and the upper by {upper}.",
                lower=number(max(exact - lower, 0), 2),
                upper=number(max(upper - exact, 0), 2),
            ),
        ]
        return Frame(replace(curves, marks=[(r, exact, "")]), lines)

    states = [
        State(say("Poor elements: R = 0.1."), {"r": 0.1}),
        State(say("Even chances: R = 0.5."), {"r": 0.5}),
        State(say("Good elements: R = 0.9."), {"r": 0.9}),
    ]
    return View(say("Slide R"), render, states=states, r=slider("R", 0.9, 0, 1, 0.01))


def tick_columns(system: System) -> View:
    """Tick columns of the path matrix, and see whether they make a cut."""
    paths = inside(system).to_work_on("paths")
    ticked: set[str] = set()

    def render() -> Frame:
        ones = column_or(ticked, paths)
        if not ticked:
            verdict = say("No column is chosen, so every path survives.")
        elif not all(ones):
            verdict = say("No cut: the path {path} survives.", path=braces(paths[ones.index(0)]))
        elif spare := [name for name in ticked if all(column_or(ticked - {name}, paths))]:
            verdict = say(
                "A cut, but not a minimal one: it can do without {spare}.", spare=min(spare)
            )
        else:
            verdict = say("{ticked} is a minimal cut.", ticked=braces(ticked))
        hint = (
            say("The OR is all ones. Click a ticked letter to take its column out.")
            if ticked and all(ones)
            else say("Click the letters above the columns until the OR is all ones.")
        )
        return Frame(path_matrix_scene(system.elements, paths, ticked, ones), [verdict], hint=hint)

    try:
        cut = _telling_cut(inside(system).to_work_on("cuts"))
    except TooLarge:
        cut = []
    extra = [name for name in system.elements if name not in cut][:1]
    choices = [cut[:-1], cut, *([*cut, name] for name in extra)]
    states = [
        State(say("The OR of the columns {names}.", names=braces(each)), clicks=each)
        for each in choices
        if each
    ]
    reset = button(say("Clear"), ticked.clear)
    return View(
        say("Tick columns"),
        render,
        toggle(ticked),
        states=states,
        restart=ticked.clear,
        reset=reset,
    )
