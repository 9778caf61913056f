"""The sketch in a real lab: by mouse, keys and finger, and with a kernel that comes and goes."""

import os
import re
import shutil

import nbformat
import pytest
from lab_server import lab, opened
from playwright.sync_api import expect
from sketch_mouse import centre, drag, join

import relkit as rk

pytestmark = pytest.mark.long
expect.set_options(timeout=60_000)
BRIDGE = "2R² + 2R³ − 5R⁴ + 2R⁵"
SESSION = "jupyterapp.shell.currentWidget.sessionContext"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("student")


@pytest.fixture(scope="module")
def address(browser, home):
    with lab(home) as started:
        yield started


@pytest.fixture
def sketching(browser, address, home, request):
    """Runs a new notebook with a sketch for each text of arguments. Gives the page and them."""
    pages = []

    def start(*arguments):
        cells = [f"import relkit as rk; rk.widgets.sketch({each})" for each in arguments]
        book = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
        book.metadata.kernelspec = {"display_name": "Python 3", "name": "python3"}
        nbformat.write(book, home / f"relkit-lab/notebooks/{request.node.name}.ipynb")
        pages.append(page := opened(browser, address, request.node.name))
        page.set_viewport_size({"width": 1366, "height": 900})
        page.on("pageerror", lambda error: "blob:" in str(error.stack) and errors.append(error))
        run_all(page, len(cells))
        return page, *page.locator(".relkit-sketch").all()

    errors = []
    yield start
    for page in pages:
        page.evaluate(f"{SESSION}.shutdown()")
        page.close()
    assert not errors


def run_all(page, sketches=1):
    page.locator(".relkit-sketch").evaluate_all("all => all.forEach(x => x.dataset.old = '')")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(page.locator(".relkit-sketch:not([data-old]) .dot").first).to_be_visible()
    expect(page.locator(".relkit-sketch:not([data-old])")).to_have_count(sketches)
    page.locator(".relkit-sketch").first.scroll_into_view_if_needed()


def restart(page):
    page.evaluate(f"{SESSION}.restartKernel()")
    page.wait_for_function(f"{SESSION}.session.kernel.status == 'idle'")


def press(sketch, *buttons):
    for name in buttons:
        sketch.get_by_role("button", name=name, exact=True).click()


def test_the_bridge_is_drawn_and_outlives_the_kernel(sketching, tmp_path):
    page, sketch = sketching(f"path={str(path := tmp_path / 'bridge.json')!r}")
    for up in (90, -90):
        drag(page, centre(sketch, "s"), centre(sketch, "s", 180, up))
    for tail, head in ("at", "bt", "ab"):
        drag(page, centre(sketch, tail), centre(sketch, head))
    expect(sketch).to_contain_text(BRIDGE)
    sketch.get_by_role("button", name="{A, D, E}").first.hover()
    expect(sketch.locator(".lit text:not(.aside)")).to_have_text(["A", "D", "E"])

    sketch.get_by_label("Reliability").fill("0,5")  # of E, which is still selected
    page.keyboard.press("Enter")
    expect(sketch.locator(".value")).to_have_text("0.972")  # the mean of 0.9801 and 0.9639
    sketch.get_by_text("Add in series").click()
    sketch.get_by_text("Undo").click()
    drag(page, centre(sketch, "a"), centre(sketch, "a", 120, 40))
    expect(sketch.locator(".idle")).to_have_count(1)
    page.keyboard.press("Delete")
    expect(sketch.locator(".link")).to_have_count(5)
    expect(sketch.get_by_label("Python")).not_to_have_value(re.compile("'F'"))
    code = sketch.get_by_label("Python").input_value()

    restart(page)
    run_all(page)
    expect(sketch).to_contain_text(f"Loaded from {path.name}")
    expect(sketch).to_contain_text(BRIDGE)
    expect(sketch.get_by_label("Python")).to_have_value(code)
    expect(sketch.locator(".offer")).to_be_hidden()  # the file has it all

    # By keyboard alone: take it all away, and draw it again.
    sketch.get_by_label("Node a", exact=True).focus()
    keys = ["Delete", "Tab", "Tab", "Delete"]
    for arrow, back in (("ArrowUp", 2), ("ArrowDown", 3)):
        keys += ["Enter", *["ArrowRight"] * 10, *[arrow] * 4, "Enter", *["Shift+Tab"] * back]
    keys += ["Tab", "Tab", "Enter", "Shift+Tab", "Enter"]  # a to t
    keys += ["Tab", "Tab", "Enter", "Shift+Tab", "Shift+Tab", "Enter"]  # b to t
    keys += ["Tab", "Enter", "Tab", "Enter"]  # a to b
    for i, key in enumerate(keys):
        page.keyboard.press(key)
        if i == 3:
            expect(sketch).to_contain_text("Nothing joins s to t yet")
    expect(sketch).to_contain_text(BRIDGE)

    # By touch.
    touch = page.context.new_cdp_session(page).send
    for kind, at in (("Start", "s"), ("Move", "t"), ("End", None)):
        points = [dict(zip("xy", centre(sketch, at), strict=True))] if at else []
        touch("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(sketch.get_by_label("Element F, from s to t")).to_have_count(1)


def test_saved_is_said_only_when_it_is_true(sketching, tmp_path):
    (folder := tmp_path / "stick").mkdir()
    page, sketch = sketching(f"path={str(path := folder / 'works.json')!r}")
    status, failure = sketch.locator(".status"), sketch.locator(".failure")
    join(page, sketch)
    expect(status).to_have_text("Saved to works.json.")

    shutil.rmtree(folder)
    press(sketch, "Add in series")
    expect(failure).to_contain_text("Not saved to works.json")
    folder.mkdir()
    page.keyboard.press("Control+s")
    expect(status).to_have_text("Saved to works.json.")
    assert rk.load(path).system.equivalent(rk.parse("A & B"))

    os.mkfifo(pipe := tmp_path / "pipe")  # Python waits at it until it is opened to write
    began = tmp_path / "began"
    code = f"open({str(began)!r}, 'w').close(); open({str(pipe)!r}).close()"
    page.evaluate(f"code => void {SESSION}.session.kernel.requestExecute({{code}})", code)
    while not began.exists():
        page.wait_for_timeout(100)
    press(sketch, "Add in series")
    expect(sketch).to_contain_text("Python is busy")
    expect(status).to_contain_text("Not saved to works.json yet.")
    expect(sketch.locator(".answer")).to_contain_text("Out of date")
    pipe.open("w").close()
    expect(status).to_have_text("Saved to works.json.")
    expect(sketch.locator(".alarm:visible")).to_have_count(0)

    restart(page)
    expect(sketch).to_contain_text("Python was restarted")
    press(sketch, "Add in series")
    expect(failure).to_contain_text("Not saved to works.json.")
    expect(sketch).not_to_contain_text("Saved to")
    expect(sketch.locator(".answer")).to_contain_text("Out of date")
    run_all(page)
    expect(sketch.locator(".offer")).to_contain_text("A, B, C, D")
    assert rk.load(path).system.equivalent(rk.parse("A & B & C"))
    press(sketch, "Bring it back")
    expect(status).to_have_text("Saved to works.json.")
    assert rk.load(path).system.equivalent(rk.parse("A & B & C & D"))

    path.write_text("my notes")
    press(sketch, "Undo")
    expect(failure).to_contain_text("Something else has written this file")
    assert path.read_text() == "my notes"


def test_drawings_in_no_file_are_offered_back_and_can_be_put_in_one(sketching, home):
    page, first, second = sketching("", "")
    for sketch, tool in ((first, "Add in series"), (second, "Add in parallel")):
        join(page, sketch)
        press(sketch, tool)
        expect(sketch).to_contain_text("This drawing is not in a file.")
    run_all(page, 2)
    join(page, first)  # another drawing must not take the place of the last
    restart(page)
    page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    page.reload()
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    for _ in range(2):
        run_all(page, 2)
    first.get_by_label("Earlier drawings").first.select_option(index=1)
    for sketch, polynomial in ((second, "2R − R²"), (first, "R²")):
        press(sketch, "Bring it back")
        expect(sketch.locator(".polynomial")).to_have_text(polynomial)

    press(first, "Save")
    expect(first).to_contain_text("Saved to sketch.json.")
    second.get_by_label("File name").fill("sketch")
    press(second, "Save")
    expect(second.locator(".alarm:visible")).to_contain_text("Not saved")
    assert rk.load(home / "relkit-lab/notebooks/sketch.json").system.equivalent(rk.parse("A & B"))


def test_a_refused_value_is_not_dropped_and_the_keys_work_anywhere(sketching, home, request):
    page, sketch = sketching("")
    join(page, sketch)
    value, field = sketch.locator(".value"), sketch.get_by_label("Reliability")
    field.fill("95")
    sketch.locator(".window").click(position={"x": 9, "y": 9})
    join(page, sketch)
    expect(value).to_have_text("0.99")
    message = sketch.locator(".alarm:visible")
    expect(message).to_contain_text("0.95, which is 95%? The reliability of A is still 0.9.")
    press(sketch, "Use 0.95")
    expect(value).to_have_text("0.995")
    expect(message).to_have_count(0)

    page.keyboard.press("Control+z")  # the button that had the focus is gone
    expect(value).to_have_text("0.99")
    press(sketch, "Redo")  # and this one is now disabled
    expect(value).to_have_text("0.995")
    page.keyboard.press("Control+z")
    expect(value).to_have_text("0.99")
    value.click()
    page.keyboard.press("Control+y")
    expect(value).to_have_text("0.995")
    field.fill("0.1")
    page.keyboard.press("Control+z")  # first the typing, and then the edit
    expect(field).to_have_value("0.95")
    page.keyboard.press("Control+z")
    expect(value).to_have_text("0.99")

    field.fill("50%")
    page.keyboard.press("Control+s")
    expect(value).to_have_text("0.95")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    saved = (home / f"relkit-lab/notebooks/{request.node.name}.ipynb").read_text()
    assert "Widget: Sketch" in saved


def smallest_lettering(sketch):
    size = "x => parseFloat(getComputedStyle(x).fontSize) * x.getScreenCTM().a"
    return sketch.evaluate(f"x => Math.min(...[...x.querySelectorAll('text')].map({size}))")


def test_a_large_drawing_stays_legible_and_can_be_tidied(sketching):
    page, sketch = sketching("")
    join(page, sketch)
    for _ in range(11):
        press(sketch, "Add in series")
        assert smallest_lettering(sketch) > 10.99
        expect(sketch.locator(".selected .box")).to_be_in_viewport(ratio=1)
    expect(sketch.locator(".polynomial")).to_have_text("R¹²")

    window = sketch.locator(".window").bounding_box()
    start, edge = centre(sketch, "t"), window["y"] + window["height"]
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(start[0], edge - 5, steps=3)
    assert centre(sketch, "t") == start
    page.mouse.move(start[0], edge + 30)
    while centre(sketch, "t")[1] > start[1] - 100:  # past the edge, the view follows
        page.wait_for_timeout(50)
    page.mouse.up()
    expect(sketch.locator(".selected .box")).to_be_in_viewport(ratio=1)
    press(sketch, "Undo")

    code = sketch.get_by_label("Python")
    expect(code).not_to_have_value(re.compile("'M'"))
    untidy = code.input_value()
    press(sketch, "Tidy")
    expect(code).not_to_have_value(untidy)
    assert smallest_lettering(sketch) > 10.99
    press(sketch, "Undo")
    expect(code).to_have_value(untidy)


def test_a_block_and_a_repeated_name(sketching):
    _, sketch = sketching("")
    press(sketch, "k-of-n block")
    expect(sketch.locator(".polynomial")).to_have_text("3R² − 2R³")
    sketch.get_by_label("How many there are").select_option("4")
    sketch.get_by_label("How many must work").select_option("3")
    expect(sketch.locator(".polynomial")).to_have_text("4R³ − 3R⁴")
    expect(sketch.get_by_text("One name is one element")).to_be_hidden()
    press(sketch, "Add in series")
    sketch.get_by_label("Name", exact=True).fill("A")
    sketch.get_by_label("Name", exact=True).press("Enter")
    expect(sketch.locator(".polynomial")).to_have_text("3R³ − 2R⁴")  # A, and two of the others
    expect(sketch.get_by_text("One name is one element")).to_be_visible()
