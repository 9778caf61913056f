"""Every view as Chromium draws it at 1366 × 900, and what one says in a live lab."""

import inspect
import random
import re
from html import unescape

import ipywidgets
import nbformat
import pytest
from lab_server import lab, opened
from playwright.sync_api import expect

import relkit as rk
from relkit.widgets.view import View

pytestmark = pytest.mark.long
expect.set_options(timeout=60_000)
WINDOW = {"width": 1366, "height": 900}
PANEL_WIDTH = 920  # a live test holds this against the lab

LINKS = {
    "I1": "sa",
    "P1": "ac",
    "P2": "ad",
    "M1": "ct",
    "I2": "sb",
    "P3": "bd",
    "X": "cd",
    "M2": "dt",
}
LINKS = {name: tuple(ends) for name, ends in LINKS.items()}
PUMPS = rk.network(LINKS, one_way=["P1", "P2", "P3"])  # lesson 5's plant
PIVOTS = ["I2", "P3", "I1", "P2"]
BRIDGE, GRID = rk.examples.bridge(), rk.examples.grid(3, 3)
CHAIN = rk.series(*(f"Station {i}" for i in range(1, 15)))
PLANT = rk.Plant([(f"Machine {i}", f"Machine {i + 1}") for i in range(1, 9)])
# The arguments of those that need some: mostly larger than a lesson's.
GIVENS = {
    "approach_limit": [[lambda n: rk.large.parallel(n, rk.exponential(1))]],
    "between_bounds": [[BRIDGE]],
    "buy_spares": [[CHAIN, 0.9, 1, 17]],
    "fail_elements": [[GRID], [CHAIN], [BRIDGE, "fault-tree"], [CHAIN, "fault-tree"]],
    "hunt_fault": [[PLANT, 0.2, 4]],
    "pick_pivots": [[PUMPS], [GRID]],
    "rewire": [[PLANT]],
    "risk_level": [[BRIDGE]],
    "share_crews": [[BRIDGE]],
    "spend_budget": [[CHAIN, 0.9, 2]],
    "step_through": [[rk.decompose(PUMPS)]],
    "tick_columns": [[GRID]],
    "wear_out": [[BRIDGE]],
    "wrong_decision": [[BRIDGE]],
}
VIEWS = [
    pytest.param(name, givens, id=f"{name}-{i}")
    for name in rk.widgets.__all__
    if inspect.signature(getattr(rk.widgets, name), eval_str=True).return_annotation is View
    for i, givens in enumerate(GIVENS.get(name, [[]]))
]

# The panel's own script, with a model that has no kernel behind it.
MOUNT = """async ([script, state]) => {
  const module = await import(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  const heard = {};
  const on = (event, action) => (heard[event] = action);
  const model = { get: (key) => state[key], on, off() {}, set() {}, send() {} };
  module.default.render({ model, el: document.querySelector("#panel") });
  window.show = (html) => {
    state.html = html;
    heard["change:html"]();
  };
}"""
SMALLEST = """(panel) => Math.min(...[...panel.querySelectorAll("*")]
  .filter((e) => [...e.childNodes].some((n) => n.nodeType === Node.TEXT_NODE && n.data.trim()))
  .map((e) => {
    const { a, b } = e.getScreenCTM?.() ?? { a: 1, b: 0 };
    const size = parseFloat(getComputedStyle(e).fontSize) * Math.hypot(a, b);
    return Number(size.toFixed(2)); // boxes are laid out in 64ths of a pixel
  }))"""


@pytest.fixture(scope="module")
def blank(browser):
    return browser.new_page(viewport=WINDOW)


def mounted(page, view):
    """The view's panel, and a list that gathers its script's errors."""
    errors, panel = [], view._panel
    page.goto("about:blank")
    page.on("pageerror", lambda error: errors.append(error))
    page.set_content(f'<div id="panel" style="width:{PANEL_WIDTH}px"></div>')
    page.add_style_tag(content=panel._css)
    page.evaluate(MOUNT, [panel._esm, panel.get_state(["html", "words", "inputs", "clickable"])])
    return page.locator("#panel"), errors


def ends(control):
    if hasattr(control, "options"):
        return "index", 0, len(control.options) - 1
    return ("value", control.min, control.max) if hasattr(control, "max") else None


def used(view):
    """Yield after each thing that a reader might do."""
    yield "the start"
    dice = random.Random(1)
    movable = {name: c for name, c in view.controls.items() if ends(c)}
    for name, control in movable.items():
        trait, low, high = ends(control)
        start = getattr(control, trait)
        for value in (low, high, start):
            setattr(control, trait, value)
            yield f"{name} at {value}"
    for end in (1, 2):
        for control in movable.values():
            setattr(control, ends(control)[0], ends(control)[end])
        yield f"every control at end {end}"
    buttons = [c for c in view.controls.values() if isinstance(c, ipywidgets.Button)]
    for _ in range(2):
        for _ in range(8 * view._panel.clickable):
            if keys := re.findall('data-key="(.*?)"', view._panel.html):
                view.click(key := unescape(dice.choice(keys)))
                yield f"a click on {key}"
        for button in buttons:
            button.click()
            yield button.description


@pytest.mark.parametrize(("name", "givens"), VIEWS)
def test_a_view_stays_legible_however_it_is_used(blank, name, givens):
    view = getattr(rk.widgets, name)(*givens)
    panel, errors = mounted(blank, view)
    for done in used(view):
        refused = name == "explore" and "There is no result" not in view._panel.html
        assert view.frame.lines or refused, f"{done}: {view._panel.html}"
        blank.evaluate("html => show(html)", view._panel.html)
        assert panel.evaluate(SMALLEST) >= 11, done
        assert panel.evaluate("e => e.scrollWidth") <= PANEL_WIDTH, done
    assert not errors


def with_a_large_tree():
    view = rk.widgets.pick_pivots(PUMPS)
    for pivot in PIVOTS:
        view.click(pivot)
    return view


def test_the_measure_sees_a_picture_that_is_let_shrink(blank):
    panel, _ = mounted(blank, with_a_large_tree())
    blank.add_style_tag(content="svg { min-width: 0 !important }")
    assert panel.evaluate(SMALLEST) < 11


def test_a_picture_zooms_and_keeps_its_place(blank):
    panel, _ = mounted(blank, view := with_a_large_tree())
    scroller, larger = panel.locator(".scroller").last, panel.get_by_text("Zoom in").last
    before = scroller.evaluate(SMALLEST)
    larger.press("Enter")
    scroller.evaluate("e => e.scrollTo(0, 200)")
    blank.evaluate("html => show(html + '<p>More.</p>')", view._panel.html)
    assert scroller.evaluate("e => e.scrollTop") == 200
    assert scroller.evaluate(SMALLEST) > 1.3 * before
    expect(larger).to_be_focused()


@pytest.fixture(scope="module")
def run(browser, tmp_path_factory):
    """Runs cells in a notebook of their own, after a script if one is given."""
    home = tmp_path_factory.mktemp("student")
    with lab(home) as address:

        def running(name, *cells, script=""):
            sources = ["import relkit as rk", *cells]
            book = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, sources)])
            book.metadata.kernelspec = {"display_name": "Python 3", "name": "python3"}
            nbformat.write(book, home / f"relkit-lab/notebooks/{name}.ipynb")
            page = opened(browser, address, name)
            page.set_viewport_size(WINDOW)
            page.evaluate(script or "0")
            page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
            return page

        yield running


KERNEL = "jupyterapp.shell.currentWidget.sessionContext"
# As when a lesson's formulas are being typeset just as its first widget's script is to load.
BUSY_PAGE = """() => {
  const create = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    URL.createObjectURL = create;
    return create(new Blob(["await new Promise((go) => setTimeout(go, 2500));", blob], blob));
  };
}"""


def test_pivots_on_a_page_that_was_slow_to_load(run):
    code = f"rk.widgets.pick_pivots(rk.network({LINKS}, one_way=['P1', 'P2', 'P3']))"
    page = run("pivots", code, script=BUSY_PAGE)
    panel = page.locator(".relkit-panel")
    expect(panel).to_contain_text("1 case so far")
    assert panel.bounding_box()["width"] == pytest.approx(PANEL_WIDTH, rel=0.05)
    panel.evaluate("e => e.closest('.jp-Cell').scrollIntoView()")
    for cases, pivot in enumerate(PIVOTS, 2):
        panel.get_by_label(pivot, exact=True).click()
        expect(panel).to_contain_text(f"{cases} cases")
        assert panel.evaluate(SMALLEST) >= 11
        expect(panel.locator(".hint")).to_be_in_viewport()
        branches = panel.locator("svg").last.get_by_text(re.compile(f"^{pivot} "))
        expect(branches).to_have_count(2)
        for branch in branches.all():
            expect(branch).to_be_in_viewport(ratio=0.99)
    tree = panel.locator(".scroller").last
    tree.evaluate("e => e.scrollTo(0, 0)")
    tree.press("ArrowDown")
    page.wait_for_function("e => e.scrollTop > 0", arg=tree.element_handle())
    page.evaluate(f"{KERNEL}.shutdown()")
    expect(panel.get_by_role("status")).to_contain_text("Python has stopped.")
    page.close()


SLOW = """
import os, time
from relkit.widgets.view import Frame, View, slider

def render(n):
    while n == 1 and not os.path.exists("go"):
        time.sleep(0.05)
    return Frame(None, [f"Result {6 // (2 - n)}."])

View("Slow", render, n=slider("n", 0, 0, 2, 1))
"""


def test_a_view_says_when_its_result_is_old_and_when_python_is_gone(run, tmp_path):
    page = run("slow", SLOW.replace('"go"', repr(str(tmp_path / "go"))))
    view = page.locator(".relkit-view")
    status, result = view.get_by_role("status", include_hidden=True), view.locator(".result")
    expect(result).to_have_text("Result 3.")
    view.locator(".noUi-handle").press("ArrowRight")
    expect(status).to_contain_text("out of date")
    expect(result).to_have_css("opacity", "0.35")
    expect(status).to_contain_text("Python is busy")
    (tmp_path / "go").touch()
    expect(result).to_have_text("Result 6.")
    expect(status).to_be_empty()
    expect(result).to_have_css("opacity", "1")
    view.locator(".noUi-handle").press("ArrowRight")
    expect(result).to_have_text(re.compile("^There is no result: ZeroDivisionError"))

    page.evaluate(f"{KERNEL}.restartKernel()")
    expect(status).to_contain_text("Python has stopped.")
    expect(result).to_have_css("opacity", "0.35")
    track = view.locator(".noUi-base").bounding_box()
    page.mouse.click(track["x"] + 5, track["y"] + track["height"] / 2)
    expect(view.locator(".widget-readout")).to_have_text("2")
    page.close()
