"""Two sites, built from the wheel and served by one host, as students use them in Chromium."""

import csv
import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.util import find_spec
from pathlib import Path
from threading import Thread
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect
from sketch_mouse import join

import relkit as rk
from relkit.course.site.interpreter import VERSION

pytestmark = pytest.mark.long
ROOT = Path(__file__).parents[3]
LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
WAIT = 400_000
PANEL = "jupyterapp.shell.currentWidget"
PUMPS = """\
format = 2
title = "Two pumps and a valve"
structures = ["(P1 | P2) & V"]
ask = ["reliability"]
[data]
p = [0.9]
"""
CHECK_PINNED = """\
tasks = [rk.exercise(x["exercise"], x["student"], secret=x.get("secret", "")) for x in pinned]
{t.check(*answer).correct for t, x in zip(tasks, pinned) for answer in x["answers"].items()}
"""
DEEP = """\
deep = rk.series("B")
for i in range(1500):
    deep = deep & f"A{i}" if i % 2 else deep | f"A{i}"
del deep
"""


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def built(tmp_path_factory, program):
    """`relkit` runs the wheel's command, away from the checkout."""
    if not find_spec("jupyterlite_core"):
        (pytest.fail if os.environ.get("RELKIT_NO_SKIP") else pytest.skip)("needs relkit[site]")
    home = tmp_path_factory.mktemp("lecturer")
    run(program("npm"), "pack", f"pyodide@{VERSION}", cwd=home)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=home)
    wheel, installed = next(home.glob("relkit-*.whl")), home / "installed"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", installed, wheel)
    python = partial(run, sys.executable, cwd=home, env=os.environ | {"PYTHONPATH": str(installed)})
    assert str(installed) in python("-c", "import relkit; print(relkit.__file__)")

    (home / "pumps.toml").write_text(PUMPS)
    (served := home / "www/courses").mkdir(parents=True)
    relkit = partial(python, "-m", "relkit")
    site = partial(relkit, "site", "--pyodide", f"pyodide-{VERSION}.tgz")
    site(served / "en", "--exercise", "pumps.toml")
    site(served / "pl", "--language", "pl")
    return SimpleNamespace(home=home, served=served, relkit=relkit, site=site)


class Host(SimpleHTTPRequestHandler):
    """Also the browser's proxy for every other host, which it refuses."""

    def do_GET(self):
        if not self.path.startswith("/") or (
            self.server.broken and self.server.broken in self.path
        ):
            self.send_error(502)
        else:
            super().do_GET()

    def copyfile(self, source, target):
        self.server.sent += len(content := source.read())
        target.write(content)

    def log_message(self, *_):
        pass


@contextmanager
def visit(launch, built, site):
    """A student's first visit, to a site's front page."""
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(Host, directory=built.served.parent)
    ) as host:
        host.sent, host.broken = 0, ""
        Thread(target=host.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{host.server_port}"
        # With a profile, since a private window caches no large file.
        context = launch(
            built.home / f"profile-{host.server_port}",
            proxy={"server": address, "bypass": "127.0.0.1"},
            viewport={"width": 1366, "height": 900},
        )
        asked = []
        context.on("request", lambda request: asked.append(request.url))
        context.set_default_timeout(WAIT)
        page = context.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        page.host, page.front = host, f"{address}/courses/{site}/"
        try:
            page.goto(page.front)
            yield page
        finally:
            context.close()
            host.shutdown()
    assert not [url for url in asked if not url.startswith((address, "blob:", "data:"))]


def live(page):
    page.wait_for_selector("[data-relkit=live], .relkit-status[role=alert]")
    expect(page.locator(".relkit-status")).to_have_count(0)


def follow(page, place):
    """One click, from the front page."""
    page.goto(page.front)
    page.locator(f'a[href$="{place}"]').first.click()
    live(page)


def shows(locator, text):
    expect(locator).to_contain_text(text, timeout=WAIT / 5)


def code_cells(book):
    return [cell for cell in book["cells"] if cell["cell_type"] == "code"]


def run_instead(page, cells):
    """Other cells in the open notebook, which spares starting a Python for each lesson."""
    reset = "%reset -f\n__import__('relkit').set_notation('sources')"
    cells = [{"cell_type": "code", "source": x, "metadata": {}} for x in [reset, *cells]]
    page.evaluate(
        f"""async (cells) => {{
          const {{ sharedModel }} = {PANEL}.model;
          sharedModel.deleteCellRange(0, sharedModel.cells.length);
          sharedModel.insertCells(sharedModel.cells.length, cells);
          await jupyterapp.commands.execute("notebook:run-all-cells");
        }}""",
        cells,
    )
    return cells_shown(page)[1:]


def cells_shown(page):
    return [cell for cell in code_cells(page.evaluate(f"{PANEL}.model.toJSON()")) if cell["source"]]


def words(cell):
    """What a cell says, less its pictures and the last digits of long numbers."""
    said = ""
    for output in cell["outputs"]:
        data = output.get("data", {"text/plain": output.get("text") or output.get("evalue", "")})
        if not any(kind.startswith("image/") for kind in data):
            said += "".join(data.get("text/markdown") or data.get("text/plain", ""))
    return re.sub(r"([.,]\d{9})\d+", r"\1", said)


def differences(lesson, shown):
    saved = code_cells(json.loads(lesson.read_bytes()))
    return [
        (lesson.name, "".join(old["source"]), words(old), words(new))
        for old, new in zip(saved, shown, strict=True)
        if words(old) != words(new) or not new["execution_count"]
    ]


def no_dead_widgets(page):
    dead = re.compile("Error displaying widget|model not found|Click to show javascript error")
    expect(page.get_by_text(dead)).to_have_count(0)


def test_the_site_names_no_path_and_tells_no_more_than_a_worksheet(built):
    for path in built.served.rglob("*"):
        content = path.read_bytes() if path.is_file() else b""
        for secret in (built.home, ROOT, sys.prefix):
            assert str(secret).encode() not in content, path
    built.relkit("worksheet", "pumps.toml")
    handed_out = json.loads((built.home / "pumps.ipynb").read_bytes())
    published = json.loads((built.served / "en/live/files/exercises/pumps.ipynb").read_bytes())
    assert published["cells"][1:] == handed_out["cells"][1:]
    assert "1. Wait for the form to open below.\n" in published["cells"][0]["source"]
    assert not [*built.served.rglob("*.map"), *built.served.rglob("pumps.toml")]


def test_every_lesson_gives_its_saved_output(launch, built):
    with visit(launch, built, "en") as page:
        follow(page, LESSONS[0].name)
        expect(page.locator(".relkit-sketch .dot").first).to_be_attached()
        faults = differences(LESSONS[0], cells_shown(page))
        for lesson in LESSONS[1:]:
            cells = code_cells(json.loads(lesson.read_bytes()))
            shown = run_instead(page, ["".join(cell["source"]) for cell in cells])
            no_dead_widgets(page)
            faults += differences(lesson, shown)
        assert not faults, "\n\n".join("\n---\n".join(fault) for fault in faults)


def test_python_gives_the_desktops_variants_and_has_its_own_limits(launch, built):
    files = sorted(ROOT.glob("tests/released/variants*.json"))
    pinned = [each for path in files for each in json.loads(path.read_bytes())]
    cells = {
        f"import relkit as rk; pinned = {pinned!r}": "",
        CHECK_PINNED: "{True}",
        # Γ(1 + 1/2) = √π / 2, which here is integrated.
        "print(round(rk.weibull(2, 1).after(1e-12).mean(), 6))": "0.886227\n",
        DEEP: "",
        "from scipy.stats import beta": "This needs scipy, which is not installed here.",
    }
    with visit(launch, built, "en") as page:
        follow(page, "practice/pumps.ipynb")
        shows(page.locator(".jp-OutputArea"), "Hint")
        assert list(map(words, run_instead(page, cells))) == list(cells.values())
        reply = f"{PANEL}.sessionContext.session.kernel.requestComplete"
        completed = page.evaluate(reply + "({code: 'rk.seri', cursor_pos: 7})")
        assert any(name.endswith("series") for name in completed["content"]["matches"])


def test_a_polish_lesson_runs_and_a_sketch_is_drawn(launch, built):
    lesson = next(ROOT.glob("translations/pl/*/03-*.ipynb"))
    with visit(launch, built, "pl") as page:
        follow(page, lesson.name)
        assert not differences(lesson, cells_shown(page))
        shows(page.locator("#jp-MainMenu"), "Plik")

        run_instead(page, ["import relkit as rk; rk.widgets.sketch()"])
        sketch = page.locator(".relkit-sketch")
        expect(sketch.locator(".dot")).to_have_count(2, timeout=WAIT / 5)
        for count in (1, 2):
            join(page, sketch, word="Węzeł")
            expect(sketch.locator(".link")).to_have_count(count)
        shows(sketch, "2R − R²")


def test_a_link_into_a_lesson_opens_at_its_cell_and_lets_the_reader_go(launch, built):
    with visit(launch, built, "en") as page:
        page.goto(page.front + "05-decomposition.html")
        page.get_by_role("link", name="Have your answers checked").click()
        live(page)
        heading = page.locator(".jp-Notebook").get_by_role("heading", name="Questions")
        expect(heading).to_be_in_viewport()
        page.mouse.move(700, 400)
        page.mouse.wheel(0, -3000)
        page.set_viewport_size({"width": 1100, "height": 900})  # every cell is laid out again
        page.wait_for_timeout(1000)
        expect(heading).not_to_be_in_viewport()


def enter(form, number):
    form.get_by_label("Student number").fill(number)
    form.get_by_label("Student number").press("Enter")


def answer(form, name, text, verdict):
    box = form.locator(f"[data-question={name}] input")
    box.fill(text)
    box.press("Enter")
    shows(form.locator(f"[data-question={name}] .verdict"), verdict)


def test_a_worksheet_outlives_a_reload_and_is_marked_on_the_desktop(launch, built, tmp_path):
    with visit(launch, built, "en") as page:
        start = time.monotonic()
        follow(page, "exercises/paths-and-cuts.ipynb")
        enter(form := page.locator(".relkit-form"), "318274")
        # This student's variant is a bridge in series with two elements.
        answer(form, "paths", "ABDF, DEFG, BCDFG, ACDEF", "Correct.")
        print(f"{page.host.sent / 1e6:.1f} MB, and {time.monotonic() - start:.0f} s to a verdict")
        assert page.host.sent < 40e6
        answer(form, "cuts", "A", "{A} is not a cut")
        mean = form.locator("[data-question=mean]")
        mean.get_by_role("button", name="My working").click()
        mean.locator("textarea").press_sequentially("M = (2/4 + 2/5 + 5/6 + 2/7)/λ\n")
        shows(mean.locator(".lines"), "Look at the signs.")
        shows(form.locator(".saving"), "this browser")
        page.evaluate(f"{PANEL}.context.save()")

        page.reload()
        page.wait_for_selector(".jp-RenderedSVG img")  # the form's still
        no_dead_widgets(page)
        live(page)
        enter(form, "318274")
        shows(form.locator(".score"), "1 of 8")
        answer(form, "polynomial", "2R^4 + 2R^5 - 5R^6 + 2R^7", "Correct.")
        shows(form.locator(".score"), "2 of 8")
        with page.expect_download() as waited:
            form.get_by_role("button", name="Download", exact=True).click()
        waited.value.save_as(tmp_path / "in" / waited.value.suggested_filename)

    built.relkit("grade", tmp_path / "in", "-o", tmp_path / "marks.csv")
    (marks,) = csv.DictReader((tmp_path / "marks.csv").read_text("utf-8-sig").splitlines())
    assert (marks["student"], float(marks["score"])) == ("318274", 2)
    assert rk.grade(tmp_path / "in")["score"] == [2]


def test_a_browser_that_keeps_no_files_is_not_said_to_have_saved(launch, built):
    with visit(launch, built, "en") as page:
        page.add_init_script("delete Navigator.prototype.serviceWorker")  # as over plain http
        page.locator('a[href$="exercises/paths-and-cuts.ipynb"]').first.click()
        enter(form := page.locator(".relkit-form"), "318274")
        answer(form, "cuts", "A", "{A} is not a cut")
        shows(form, "This browser keeps no files")
        shows(form.locator(".saving"), "Not saved")
        with page.expect_download() as waited:
            form.get_by_role("button", name="Download", exact=True).click()
        assert '"cuts": "A"' in waited.value.path().read_text("utf-8")


def test_a_new_edition_reaches_a_student_who_loses_nothing(launch, built):
    with visit(launch, built, "en") as page:
        follow(page, "exercises/pumps.ipynb")
        enter(form := page.locator(".relkit-form"), "1")
        answer(form, "reliability", "0.891", "Correct.")  # 0.99 × 0.9
        page.evaluate(f"{PANEL}.model.cells.get(3).sharedModel.setSource('my_note = 1')")
        page.evaluate(f"{PANEL}.context.save()")

        (built.home / "pumps.toml").write_text(PUMPS.replace("0.9", "0.8"))
        built.site(built.served / "en", "--exercise", "pumps.toml", "--overwrite")
        page.reload()
        shows(page.locator(".relkit-status[role=alert]"), "kept as exercises/pumps-2.ipynb")
        page.get_by_role("button", name="Close", exact=True).click()
        live(page)
        enter(form, "1")
        expect(form.locator(".question input")).to_have_value("0.891", timeout=WAIT / 5)
        answer(form, "reliability", "0.768", "Correct.")  # 0.96 × 0.8
        kept = page.evaluate(
            "jupyterapp.serviceManager.contents.get('exercises/pumps-2.ipynb', {content: true})"
        )
        assert kept["content"]["cells"][3]["source"] == "my_note = 1"


@pytest.mark.parametrize("missing", ["/sympy-", "/pyodide-lock"])
def test_python_that_does_not_arrive_is_told_of(launch, built, missing):
    with visit(launch, built, "en") as page:
        page.host.broken = missing
        page.locator(f'a[href$="{LESSONS[0].name}"]').first.click()
        shows(page.locator(".relkit-status[role=alert]"), "Python could not be loaded.")
        expect(page.locator(".jp-Notebook h1")).to_be_visible(timeout=WAIT / 5)
