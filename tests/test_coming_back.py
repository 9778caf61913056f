"""A notebook that is reopened in the lab shows its widget or its picture, and never an error."""

from pathlib import Path

import nbformat
import pytest
from lab_server import lab, opened
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from relkit.cli import main
from relkit.jupyter.stills import VIEW

pytestmark = pytest.mark.long
expect.set_options(timeout=60_000)
SESSION = "jupyterapp.shell.currentWidget.sessionContext"
SHEET = "exercises/spares"


@pytest.fixture(autouse=True)
def own_signatures(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "data"))
    (tmp_path / "data").mkdir()


def command(page, name):
    page.evaluate("name => jupyterapp.commands.execute(name).then(() => {})", name)


def settled(page):
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.wait_for_timeout(1500)  # the widget manager gives up only after asking the kernel
    expect(page.get_by_text("model not found")).to_have_count(0, timeout=1000)


def shows_its_picture(page):
    settled(page)
    expect(page.locator(".jp-RenderedImage img").first).to_be_visible()


def test_after_a_reload_and_restarts_of_the_kernel_and_the_lab(browser, tmp_path):
    path = tmp_path / f"relkit-lab/{SHEET}.ipynb"
    with lab(tmp_path) as address:
        page = opened(browser, address, SHEET)
        command(page, "notebook:run-all-cells")
        expect(page.locator(".relkit-form")).to_be_visible()
        expect(page.locator(".jp-OutputArea").last).to_contain_text("Type your student number")
        as_shown = page.evaluate("jupyterapp.shell.currentWidget.model.toString()")
        assert VIEW in as_shown
        command(page, "docmanager:save")
        assert VIEW not in path.read_text("utf-8")

        page.evaluate(f"{SESSION}.restartKernel()")
        settled(page)
        command(page, "docmanager:save")
        page.reload()
        shows_its_picture(page)
        page.close()

    # As a plain Jupyter saves it. Only a trusted notebook tries to show its widgets.
    path.write_text(as_shown, "utf-8")
    NotebookNotary().sign(nbformat.read(path, 4))
    with lab(tmp_path) as address:
        page = opened(browser, address, SHEET)
        shows_its_picture(page)
        page.locator(".jp-CodeCell .cm-content", has_text="rk.worksheet").click()
        page.keyboard.press("Shift+Enter")
        expect(page.locator(".relkit-form")).to_be_visible()


def test_a_lessons_widget_and_a_lecturers_worksheet(browser, tmp_path):
    (folder := tmp_path / "relkit-lab/exercises").mkdir(parents=True)
    code = "import relkit as rk; rk.widgets.pick_pivots(rk.examples.bridge())"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(
        new_notebook(cells=[new_code_cell(code)], metadata=kernel), folder / "lesson.ipynb"
    )
    pumps = Path(__file__).parent / "released/exercises/pumps.toml"
    assert main(["worksheet", str(pumps), "-o", str(folder / "pumps.ipynb")]) == 0
    with lab(tmp_path) as address:
        page = opened(browser, address, "exercises/lesson")
        command(page, "notebook:run-all-cells")
        expect(page.locator(".relkit-panel")).to_be_visible()
        page.evaluate(f"{SESSION}.restartKernel()")
        settled(page)
        command(page, "docmanager:save")
        page.reload()
        shows_its_picture(page)

        page = opened(browser, address, "exercises/pumps")
        page.get_by_text("Click here, and press").locator("visible=true").click()
        page.keyboard.press("Shift+Enter")
        expect(page.get_by_label("Student number")).to_be_in_viewport()
