"""Marking the pages that forms save, and whatever is handed in with them or instead."""

from pathlib import Path
from zipfile import ZipFile

import nbformat
import pytest

import relkit as rk
from relkit.course.exercises.finding import find_exercise
from relkit.course.forms.desk import Desk

PUMPS = """format = 1
title = "Pumps"
structures = ["A | B"]
ask = ["reliability", "paths"]
[data]
p = [0.9]
"""
RIGHT = {"reliability": " 0.99 ", "paths": "A, B"}  # 1 - 0.1²
FORM = f'EXERCISE = """{PUMPS}"""\nsheet = rk.worksheet(EXERCISE)\nsheet'


def page(answers=RIGHT, student="7", exercise=PUMPS, solutions=()):
    desk = Desk(find_exercise(exercise), student, "nowhere")
    desk.work.answers, desk.work.solutions = answers, list(solutions)
    return desk.page()


def book(*sources):
    cells = list(map(nbformat.v4.new_code_cell, sources))
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells))


@pytest.fixture(params=["folder", "zip"])
def marked(request, tmp_path):
    def marked(files, exercise=PUMPS):
        if request.param == "zip":
            with ZipFile(tmp_path / "all.zip", "w") as archive:
                for name, text in files.items():
                    archive.writestr(name, text)
            return rk.grade(tmp_path / "all.zip", exercise=exercise)
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        return rk.grade(tmp_path, exercise=exercise)

    return marked


def test_pages_are_told_by_content_and_judged_afresh(marked):
    forged = page({"reliability": "0.5"}, "8").replace("Score: 0", "Score: 2")
    forged = forged.replace('"format": 1,', '"format": 1, "score": 2,')
    padded = page(student="9").replace("<head>", f"<head><style>{' ' * 9000}</style>")
    marks = marked({"a.html": page(solutions=["paths"]), "b.txt": forged, "c.ipynb": padded})
    assert (marks["student"], marks["score"]) == (["7", "8", "9"], [2, 0, 2])
    assert marks["status"] == ["complete", "unfinished: no answer to paths", "complete"]
    assert marks["paths note"] == ["solution opened", None, None]


def test_only_the_lecturers_exercise_counts(marked):
    easier = page({"reliability": "0.75", "paths": "A, B"}, exercise=PUMPS.replace("0.9", "0.5"))
    files = {"a.html": easier, "b.html": page({}, exercise="decomposition"), "c.html": easier[:200]}
    marks = marked(files)
    assert marks["score"] == [1, None, None]
    expected = ["copy of the exercise differs", "another exercise", "damaged"]
    assert all(words in status for words, status in zip(expected, marks["status"], strict=True))
    assert "--exercise" in marked(files, exercise=None)["status"][0]


def test_what_comes_along_with_a_page_is_passed_over(marked):
    ada, ola = "Ada_1_assignsubmission_file/", "Ola_2_assignsubmission_file/"
    marks = marked(
        {
            ada + "pumps-7.html": page({"paths": "A, B"}),
            ada + "pumps-7.backup-1.html": page(),
            ada + "pumps.ipynb": book(FORM),
            ada + "code.ipynb": book(FORM, 'sheet.student = 7\nsheet.check("paths", "A, B")'),
            ola + "pumps-8.backup-1.html": page(student="8"),
        }
    )
    assert (marks["student"], marks["score"]) == (["7", "8"], [1, 2])
    assert all(name in marks.remarks[-1] for name in ("7.backup-1", "pumps.ipynb", "code.ipynb"))


def test_a_page_and_a_worksheet_of_cells_are_duplicates(marked):
    cells = book(f'EXERCISE = """{PUMPS}"""\ntask = rk.exercise(EXERCISE, "7")')
    marks = marked({"a.html": page(), "b.ipynb": cells})
    assert marks["score"] == [2, 0] and marks.summary["right"] == [1, 1]
    assert all(status.startswith("duplicate") for status in marks["status"])


def test_a_forms_notebook_is_marked_if_it_can_be(marked):
    code = 'sheet.student = "318 274"\nsheet.check("reliability", "0.99", "1 - 0.1^2")'
    files = {"a.ipynb": book(FORM, code, 'sheet.check("paths", "A, B", working="by eye")')}
    files |= {"b.ipynb": book(FORM), "c.ipynb": book(FORM, "sheet.student = 9"), "d.html": page()}
    marks = marked(files | {"e.ipynb": book('rk.worksheet(name="spares")')})
    assert marks["student"] == ["318274", None, "9", "7", None]
    assert marks["score"] == [2, None, None, 2, None]
    assert [status.split()[-1] for status in marks["status"]] == [
        *["pumps-318274.html", "pumps-….html", "pumps-9.html", "complete"],
        "where-to-add-spares-….html",
    ]


def test_a_form_does_not_change_the_marks_of_a_worksheet_of_cells(marked):
    code = 'task = rk.exercise(EXERCISE, "7")\ntask.check("reliability", 0,99)'
    marks = marked({"a.ipynb": book(FORM, code, 'task.check("paths", "A, B")')})
    assert (marks["score"], marks["status"]) == ([2], ["complete"])


def test_a_released_page_opens_whole_and_keeps_its_marks(tmp_path):
    folder = Path(__file__).parents[2] / "released/pages"
    marks = rk.grade(folder)
    assert (marks["score"], marks["cuts note"]) == ([5], ["solution opened"])
    raw = (folder / "paths-and-cuts-271828.html").read_bytes()
    desk = Desk.brought(find_exercise("paths-and-cuts"), raw, tmp_path)
    work = desk.work
    assert (desk.path.name, work.authors) == ("paths-and-cuts-271828.html", "Zespół 3")
    assert (work.performed, work.handed_in) == ("2026-12-14", "2026-12-18")
    assert (work.hints, work.solutions, len(work.answers)) == ({"paths": 2}, ["cuts"], 8)
    assert work.workings == {"mean": "T = ∫R(t)dt\nterm by term"}
    assert work.conclusions == "The lower bound was closer.\n\nImprove B first."


def worked(working, answer="0.99", student="7"):
    desk = Desk(find_exercise(PUMPS), student, "nowhere")
    desk.work.answers = {"reliability": answer, "paths": "A, B"}
    desk.work.workings = {"reliability": working, "no such question": "K = 2"}
    return desk.page()


def test_a_workings_first_slip_is_found_afresh_and_costs_nothing(marked):
    slipped = "K(A up) = 1\n\nK(A down) = 0.9*1 = 0.8\nK = 0.9 + 0.1*0.8 = 0.97"
    marks = marked(
        {
            "a.html": worked("K = 1 - 0.1^2 = 0.99"),
            "b.html": worked(slipped, student="8").replace("✗", "✓").replace(" lost", " right"),
            "c.html": worked(slipped, "", "9"),
            "d.html": worked("x = 1\n" * 201, student="10"),
        }
    )
    assert marks["score"] == [2, 2, 1, 2]
    notes = [note and note.partition(" (")[0] for note in marks["reliability note"]]
    assert notes == [None, "first slip in line 3", "first slip in line 3", "working not checked"]


def test_moodles_comment_quotes_the_first_slip_as_text(tmp_path):
    own = tmp_path / "in" / "Ann Lee_11_assignsubmission_file"
    own.mkdir(parents=True)
    (own / "a.html").write_text(worked("Both must fail.\nK = 1 - 0.1^2 = 0.98 < 1"), "utf-8")
    (tmp_path / "sheet.csv").write_text(
        "Identifier,Full name,Status,Grade,Maximum Grade,Grade can be changed,"
        "Last modified (submission),Last modified (grade),Feedback comments\n"
        "Participant 11,Ann Lee,Submitted,,10.00,Yes,-,-,\n"
    )
    rk.grade(tmp_path / "in", exercise=PUMPS).to_moodle(tmp_path / "sheet.csv", tmp_path / "up.csv")
    filled = (tmp_path / "up.csv").read_text("utf-8")
    assert "Score: 2 out of 2" in filled
    assert "The first slip in your working is in line 2" in filled and "0.98 &lt; 1" in filled
