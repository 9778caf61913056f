"""The widgets of the paths-and-cuts lab."""

from dataclasses import replace

from relkit.errors import RelkitError, some
from relkit.methods.bounds import chart
from relkit.methods.path_matrix import column_or
from relkit.show import markup
from relkit.show.documents import step_markdown
from relkit.show.grids import path_matrix_scene
from relkit.structure.system import System, as_system
from relkit.widgets.view import Frame, View, back_and_next, button, slider, toggle
from relkit.working.derivation import Derivation
from relkit.working.pictures import Drawing, Picture
from relkit.working.text import braces, number


def fail_elements(system: System) -> View:
    """Click elements to fail them, and see which paths survive or which cut has closed."""
    paths, cuts = as_system(system)._to_work_on("paths"), system._to_work_on("cuts")
    down: set[str] = set()

    def render() -> Frame:
        if alive := [path for path in paths if down.isdisjoint(path)]:
            lines = ["The system works.", f"Paths that survive: {some(map(braces, alive))}."]
        else:
            alive = [cut for cut in cuts if cut <= down]
            lines = [
                "The system has failed.",
                f"Cuts that have closed: {some(map(braces, alive))}.",
            ]
        lines += [] if down else ["Click an element to fail it, and again to repair it."]
        return Frame(Drawing(system, frozenset(down), alive[0]), lines)

    reset = button("Repair all", down.clear)
    return View("Failing elements", render, toggle(down), reset=reset)


def step_through(derivation: Derivation) -> View:
    """Read a derivation one step at a time."""
    if not isinstance(derivation, Derivation):
        raise RelkitError("step_through needs a method's working, such as rk.bounds(system).")
    steps = derivation._on_screen()
    # Typesetting is slow, so it is all done before the first click.
    pages = [markup.step_html(label, step) for label, step in steps]
    position = slider("Step", 1, 1, len(steps), 1)

    def render(step: int) -> Frame:
        label, current = steps[step - 1]
        picture = next((each for each in current.shown if isinstance(each, Picture)), None)
        return Frame(picture, [f"{label} {current.text}"], pages[step - 1])

    view = View(
        f"{derivation.title}, step by step", render, **back_and_next(position), step=position
    )
    view._metadata["steps"] = [step_markdown(*each) for each in steps]  # for the slides
    return view


def between_bounds(system: System) -> View:
    """Slide the elements' reliability, and watch the exact value between its bounds."""
    curves = chart(as_system(system))

    def render(r: float) -> Frame:
        exact, upper, lower = (curve.y[round(100 * r)] for curve in curves.curves)
        lines = [
            f"lower {number(lower)} ≤ exact {number(exact)} ≤ upper {number(upper)}",
            f"The lower bound is out by {number(max(exact - lower, 0), 2)}, "
            f"and the upper by {number(max(upper - exact, 0), 2)}.",
        ]
        return Frame(replace(curves, marks=[(r, exact, "")]), lines)

    return View("Slide R", render, r=slider("R", 0.9, 0, 1, 0.01))


def tick_columns(system: System) -> View:
    """Tick columns of the path matrix, and see whether they make a cut."""
    paths = as_system(system)._to_work_on("paths")
    ticked: set[str] = set()

    def render() -> Frame:
        ones = column_or(ticked, paths)
        if not ticked:
            verdict = "Click the letters above the columns until the OR is all ones."
        elif not all(ones):
            verdict = f"No cut: the path {braces(paths[ones.index(0)])} survives."
        elif spare := [name for name in ticked if all(column_or(ticked - {name}, paths))]:
            verdict = f"A cut, but not a minimal one: it can do without {min(spare)}."
        else:
            verdict = f"{braces(ticked)} is a minimal cut."
        return Frame(path_matrix_scene(system.elements, paths, ticked, ones), [verdict])

    return View("Tick columns", render, toggle(ticked), reset=button("Clear", ticked.clear))
