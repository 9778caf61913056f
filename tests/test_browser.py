"""The lab as a student meets it: started by its command, and used in a real browser."""

import re
from io import BytesIO

import pytest
from lab_server import lab, opened
from matplotlib.image import imread
from playwright.sync_api import expect

from relkit.course.files.material import MATERIAL

pytestmark = pytest.mark.long
expect.set_options(timeout=60_000)
NOTEBOOK = "jupyterapp.shell.currentWidget.content"


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    with lab(tmp_path_factory.mktemp("student")) as started:
        yield started


def run(browser, address, lesson):
    page = opened(browser, address, lesson)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    return page


def test_the_lab_lesson(browser, address):
    assert "/notebooks/01-start.ipynb" in address
    page = run(browser, address, "03-paths-and-cuts")

    bridge = page.locator(".relkit-panel").first
    expect(bridge).to_contain_text("The system works.")
    bridge.get_by_label("A", exact=True).click()
    expect(bridge).to_contain_text("Paths that survive: {B, D}, {B, C, E}.")
    bridge.get_by_label("B", exact=True).click()
    expect(bridge).to_contain_text("The system has failed.")

    bounds = page.locator(".widget-vbox", has_text="The lower bound is out by")
    expect(bounds).to_contain_text("exact 0.97848")
    bounds.locator(".noUi-handle").press("End")
    expect(bounds).to_contain_text("exact 1 ")

    outputs = page.evaluate("JSON.stringify(jupyterapp.shell.currentWidget.model.toJSON())")
    assert "2R² + 2R³ − 5R⁴ + 2R⁵" in outputs
    expect(page.locator("mjx-merror, [data-mime-type$='stderr']")).to_have_count(0)


def test_long_work_has_a_bar_that_an_interrupt_takes_away(browser, address):
    page = opened(browser, address, "01-start")
    code = "import relkit as rk; rk.simulate(rk.examples.bridge(), 0.9, 2 * 10**9)"
    page.evaluate("jupyterapp.commands.execute('notebook:insert-cell-above')")
    page.evaluate(f"{NOTEBOOK}.activeCell.model.sharedModel.setSource({code!r})")
    page.evaluate("void jupyterapp.commands.execute('notebook:run-cell')")
    cell = page.locator(".jp-CodeCell", has_text="10**9")
    expect(cell).to_contain_text(re.compile(r"Simulation: +\d+%"))
    page.evaluate("jupyterapp.commands.execute('notebook:interrupt-kernel')")
    expect(cell).to_contain_text("KeyboardInterrupt")
    saved = page.evaluate(f"JSON.stringify({NOTEBOOK}.activeCell.model.toJSON())")
    assert not re.search(r"Simulation: +\d+%", saved)


def test_the_explorer(browser, address):
    page = run(browser, address, "11-your-own-system")
    explorer = page.locator(".widget-vbox", has_text="or example")
    panel, structure = explorer.locator(".relkit-panel"), explorer.get_by_label("Structure")
    structure.fill("X | Y")
    expect(panel).to_contain_text("Polynomial: 2R − R²")
    structure.fill("X | | Y")
    expect(panel).to_contain_text("At column 5")
    expect(panel).not_to_contain_text("Polynomial")

    with page.expect_file_chooser() as chooser:
        explorer.get_by_text("or a file").click()
    chooser.value.set_files(MATERIAL / "notebooks/samples/bridge.xlsx")
    expect(panel).to_contain_text("With the file's data: 0.835")
    expect(panel).to_contain_text("This is the file bridge.xlsx.")
    expect(structure).to_have_value("")
    explorer.get_by_label("Method").select_option(label="Decomposition")
    expect(panel).to_contain_text("No element lies on more minimal paths than E")
    explorer.get_by_text("Next").click()
    expect(panel).to_contain_text("That makes 2 cases.")
    expect(panel.locator("svg.picture").first.get_by_label("E", exact=True)).to_be_visible()


def run_alone(browser, address, lesson, code):
    """Run this code in a new first cell, in a small laptop's window."""
    page = opened(browser, address, lesson)
    page.set_viewport_size({"width": 1024, "height": 720})
    page.evaluate("jupyterapp.commands.execute('notebook:insert-cell-above')")
    cell = "jupyterapp.shell.currentWidget.content.activeCell"
    page.evaluate(f"code => {cell}.model.sharedModel.setSource(code)", code)
    page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")
    return page


def brightness(locator):
    return imread(BytesIO(locator.screenshot()))[..., :3].mean()


def test_the_labs_defaults_and_its_dark_theme(browser, address):
    page = run_alone(browser, address, "02-structures", "'" + "a long line " * 30 + "';")
    editor = page.locator(".jp-CodeCell .cm-scroller").first
    assert editor.evaluate("e => e.scrollWidth <= e.clientWidth + 1")
    assert page.get_by_text("Jupyter news").count() == 0
    figure = page.locator(".jp-RenderedImage img").first  # as saved: no widget brought a style
    assert brightness(figure) > 0.7
    theme = "theme => jupyterapp.commands.execute('apputils:change-theme', {theme})"
    page.evaluate(theme, "JupyterLab Dark")
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    assert brightness(figure) < 0.3
    page.evaluate(theme, "JupyterLab Light")


def test_the_instructions_stay_in_sight_as_pivots_are_picked(browser, address):
    code = "import relkit as rk; rk.widgets.pick_pivots(rk.examples.grid(3, 3))"
    panel = run_alone(browser, address, "05-decomposition", code).locator(".relkit-panel")
    for cases in (2, 3, 4):
        panel.locator("[data-key]").first.click()
        expect(panel).to_contain_text(f"{cases} cases so far")
        expect(panel.get_by_text("click the element")).to_be_in_viewport()
