"""What works without the heavy libraries and without threads, as in a browser."""

import io
import json
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from babel.messages.pofile import read_po
from babel.numbers import format_decimal

from relkit import progress
from relkit.messages import CATALOGUES, ENGLISH, languages, local_digits, speaking
from relkit.po_file import Catalogue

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


def test_no_public_name_needs_them_to_be_imported():
    assert "fit" in run("found = [name for name in rk.__all__ if getattr(rk, name) is not None]")


def test_work_goes_on_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.setattr(progress, "_screen", io.StringIO)
    assert list(progress.progress(range(3), "Work")) == [0, 1, 2]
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
