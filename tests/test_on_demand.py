"""What works without the heavy libraries and without threads, as in a browser."""

import io
import json
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from babel.messages.pofile import read_po
from babel.numbers import format_decimal

import relkit as rk
from relkit import progress
from relkit.course.forms import worksheet_screens
from relkit.files import saving
from relkit.messages import CATALOGUES, ENGLISH, languages, local_digits, speaking
from relkit.po_file import Catalogue
from relkit.processes.balance import LongRun

ROOT = Path(__file__).parents[1]
HEAVY = ["scipy", "oxidd", "babel", "matplotlib"]
EXERCISES = ["paths-and-cuts", "decomposition", "multi-state", "repair-risk"]
EXERCISES += sorted(map(str, ROOT.glob("exercises/*.toml")))


def run(program, absent=HEAVY):
    """What the program leaves in `found`, in a fresh Python that cannot import these libraries."""
    start = f"import json, sys\nsys.modules.update(dict.fromkeys({absent}))\nimport relkit as rk\n"
    command = [sys.executable, "-c", f"{start}{program}\nprint(json.dumps(found))"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=300)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


COURSE = f"""
from relkit.course.exercises.statement import statement
from relkit.show.markup import svg
from relkit.working.pictures import Picture

def drawn(steps):
    return [svg(x) for step in steps for x in step.shown if isinstance(x, Picture)]

found = []
for name in {EXERCISES}:
    for language, student in [("en", "123456"), ("pl", "654321")]:
        rk.set_language(language)
        task = rk.exercise(name, student)
        if task.system is not None:
            assert drawn([statement(task._variant.problem)])[0].startswith("<svg")
        found += [repr(task), *drawn([statement(task._variant.problem)])]
        for question, asked in task._variant.questions.items():
            assert task.check(question, asked.judge.key).correct, (name, question)
            assert not task.check(question, "-7").correct
            solution = task.solution(question)
            found += [str(task.hint(question)), str(solution), *drawn(solution.steps)]
loaded = [name for name in {HEAVY} if sys.modules.get(name)]
assert not loaded, loaded
"""


def test_every_built_in_exercise_is_dealt_checked_and_solved_without_them():
    assert len(EXERCISES) >= 10
    assert run(COURSE) == run(COURSE, absent=[])


def test_pictures_fall_back_to_svg_and_papers_are_written(tmp_path):
    found = run(f"""
from pathlib import Path
from relkit.course.exercises.finding import find_exercise
from relkit.course.files.class_list import Student
from relkit.course.publishing.exams import exam

bridge = rk.examples.bridge()
class_ = [Student("123456", "")]
papers, _ = exam(find_exercise("paths-and-cuts"), class_, "", Path({str(tmp_path)!r}, "e.html"), 0)
found = [
    bridge._repr_mimebundle_()[0],
    rk.widgets.explore("A | B")._repr_mimebundle_()[0],
    rk.decompose(bridge).to_markdown(),
    papers.read_text("utf-8"),
]""")
    system, widget, markdown, papers = found
    for bundle in (system, widget):
        assert bundle["image/svg+xml"].startswith("<svg") and "image/png" not in bundle
    assert "data:image/svg+xml;base64," in markdown
    assert "<svg" in papers


def test_every_law_is_fitted_without_them():
    found = run("""
found = []
for law in ["exponential", "weibull", "normal", "lognormal"]:
    for fit in rk.fit([98, 102], law=law), rk.fit([98, 102], law=law, between=[(99, 101, 2)]):
        assert "image/svg" in fit.to_markdown()
        found.append(float(fit.value.mean()))
""")
    assert found == pytest.approx([100] * 8, abs=0.2)


def test_a_call_that_needs_a_library_names_it():
    found = run("""
from relkit.engine.hard import HardBuilder

found = []
for call in [
    lambda: HardBuilder(3),
    lambda: rk.draw(rk.examples.bridge()),
    lambda: rk.weibull(2, 100).plot(),
]:
    try:
        call()
    except rk.RelkitError as error:
        found.append(str(error))
""")
    needed = ["oxidd", "matplotlib", "matplotlib"]
    for message, name in zip(found, needed, strict=True):
        assert f"{name}, which is not installed" in message


NOTEBOOK = """
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

shell = InteractiveShell.instance(user_ns={"rk": rk})

def cell(code):
    with capture_output() as shown:
        error = shell.run_cell(code).error_in_exec
    return [output.data["image/svg+xml"] for output in shown.outputs], str(error or "")
"""


def test_a_notebook_shows_drawings_and_plots_without_matplotlib():
    drawn, both, nothing, later, titled, mixed, slip = run(f"""{NOTEBOOK}
found = [
    cell("ax = rk.draw(rk.parse('Pump & Valve'), down=['Pump'])"),
    cell("ax = rk.exponential(1).plot(rk.weibull(2, 500).plot(label='old'), label='new')"),
    cell("x = 1"),
    cell("ax = rk.exponential(2).plot(ax, label='third')"),
    cell("ax.set_title('Pumps')"),
    cell("rk.draw(rk.parse('A'), ax)"),
    cell("rk.exponential(1).plot('label')"),
]""")
    for (pictures, error), labels in [
        (drawn, ["Pump", "Valve"]),
        (both, ["old", "new"]),
        (later, ["old", "new", "third"]),
    ]:
        assert len(pictures) == 1 and not error
        assert all(f">{label}<" in pictures[0] for label in labels)
    assert nothing == [[], ""]
    assert titled == mixed == [[], "This needs matplotlib, which is not installed here."]
    assert "Name the argument" in slip[1]


def test_hard_systems_are_solved_without_oxidd_until_they_are_too_hard():
    listed, chain, limit, refusal = run("""
import networkx as nx
from relkit.engine import hard

paths = rk.network(nx.grid_2d_graph(4, 4), (0, 0), (3, 3)).minimal_paths()
pairs = [rk.parallel(f"x{i}", f"x{i + 1}") for i in range(1200)]
halves = rk.series(pairs[::2]), rk.series(pairs[1::2])
chain = rk.parallel(halves[0], "spare") & rk.parallel(halves[1], "spare")
usual = sys.getrecursionlimit()
found = [rk.from_paths(paths).reliability(0.5), chain.reliability(0.99)]
found.append(sys.getrecursionlimit() - usual)
hard._MOST_STEPS = 100
try:
    rk.from_paths(paths).reliability(0.5)
except rk.TooLarge as error:
    found.append(str(error))
""")
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
    assert listed == pytest.approx(rk.network(grid, 0, 15).reliability(0.5))  # a sweep, not joins
    up, down = 0.99, 0.01  # no two neighbours down so far, by the state of the last one
    for _ in range(1200):
        up, down = 0.99 * (up + down), 0.01 * up
    assert chain == pytest.approx(0.99 + 0.01 * (up + down), rel=1e-12)
    assert limit == 0
    assert "needs oxidd" in refusal and "rk.simulate" in refusal


def test_a_steady_state_keeps_its_range_where_numpy_notices_no_underflow(monkeypatch):
    monkeypatch.setattr(np, "errstate", lambda real=np.errstate, **_: real(all="ignore"))
    for ahead, back in (1e-200, 1.0), (1.0, 1e-200):
        rates = {(i, i + 1): ahead for i in range(3)} | {(i + 1, i): back for i in range(3)}
        weights = LongRun(range(4), rates).weights
        assert float(weights[3] / weights[2]) == pytest.approx(ahead / back, abs=0)


def test_a_browser_refuses_a_name_that_its_storage_would_misread(tmp_path, monkeypatch):
    rk.save(rk.examples.bridge(), tmp_path / "80%.json")
    monkeypatch.setattr(saving, "IN_BROWSER", True)
    with pytest.raises(rk.RelkitError, match="cannot have %"):
        rk.save(rk.examples.bridge(), tmp_path / "90%.json")
    assert [path.name for path in tmp_path.iterdir()] == ["80%.json"]


def test_in_a_browser_the_form_says_where_the_work_is(tmp_path, monkeypatch):
    monkeypatch.setattr(worksheet_screens, "IN_BROWSER", True)
    monkeypatch.chdir(tmp_path)
    sheet = rk.worksheet("paths-and-cuts")
    sheet.student, sheet.conclusions = "123456", "Done."
    saved, words = sheet._form.state["saved"], sheet._form.words
    assert "this browser only" in saved and "this browser only" in words["welcome"]
    assert not any("the lab" in text for text in words.values())


def test_no_public_name_needs_them_to_be_imported():
    assert "fit" in run("found = [name for name in rk.__all__ if getattr(rk, name) is not None]")


def test_the_work_moves_its_bar_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    screen = io.StringIO()
    monkeypatch.setattr(progress, "_screen", lambda: screen)
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "_PAUSE", 0)
    assert list(progress.progress(range(3), "Work")) == [0, 1, 2]
    assert "2/3" in screen.getvalue()
    with progress.waiting("Outer"), progress.waiting("Inner"):
        assert "Outer" in screen.getvalue() and "Inner" not in screen.getvalue()
    assert screen.getvalue().rstrip("\r").rpartition("\r")[2].strip() == ""
    with pytest.raises(RuntimeError, match="own"), progress.waiting("Work"):
        raise RuntimeError("the work's own")


@pytest.mark.parametrize("code", [code for code in languages() if code != ENGLISH])
def test_a_catalogue_is_read_as_babel_reads_it(code):
    text = (CATALOGUES / f"{code}.po").read_text("utf-8")
    ours = Catalogue(text)
    for message in list(read_po(io.StringIO(text)))[1:]:
        if message.pluralizable:
            assert {ours.counted(*message.id, n) for n in range(200)} == set(message.string)
        elif message.string and not message.fuzzy:
            assert ours.translated(message.id, message.context or "") == message.string
    with speaking(code):
        assert local_digits("1,234,567.5") == format_decimal(1234567.5, locale=code)


def test_what_is_fuzzy_empty_or_obsolete_stays_english():
    catalogue = Catalogue(r"""
#, fuzzy
msgid ""
msgstr "Plural-Forms: nplurals=3; plural=n == 1 ? 0 : n < 5 ? 1 : 2;\n"

#, fuzzy, python-brace-format
msgid "cut"
msgstr "cięcie"

msgid "path"
msgstr ""

#, fuzzy
#~ msgid "old"
#~ msgstr "stary"

msgctxt "state"
msgid "up"
msgstr "\"zdat"
"ny\"\n\\n"
msgid "one"
msgid_plural "many"
msgstr[0] "jeden"
msgstr[1] "kilka"
msgstr[2] ""
""")
    for word in ("cut", "path", "old", "up", ""):
        assert catalogue.translated(word) == word
    assert catalogue.translated("up", "state") == '"zdatny"\n\\n'
    assert [catalogue.counted("one", "many", n) for n in (1, 3, 7)] == ["jeden", "kilka", "many"]
