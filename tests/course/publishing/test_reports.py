"""A worksheet's report, as a marker reads it on screen and on paper."""

import os
import re
import subprocess
from datetime import datetime
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import relkit as rk
from relkit.cli import main
from relkit.course.files.material import MATERIAL

BLANK = Path(__file__).parents[2] / "released/blank-worksheets"
NAME, STUDENT = "paths-and-cuts", "271828"
# One path is missing, and the reliability follows from that slip.
SLIPS = {"paths": "ABCE BEFG BCDEF", "reliability": "0.43542", "upper": "<i>no idea</i>"}
POLYNOMIAL = "2R^4 + 2R^5 - 5R^6 + 2R^7"  # two elements in series with a bridge
CONCLUSIONS = """Closer: $R_s \\le 1$, for 5$ or 6$. <script>alert(1)</script>
<img src=x onerror=alert(1)> [link](javascript:alert(1))
![far](https://example.invalid/x.png) $\\text{<i>}$ $\\frac{$"""


def filled(name, changed):
    key = rk.answer_key(name, [STUDENT])
    answers = dict(zip(key.header[1:], key.rows[0][1:], strict=True)) | changed
    book = nbformat.read(BLANK / f"{name}.ipynb", 4)
    for cell in book.cells:
        text = cell.source.replace('"your number"', repr(STUDENT))
        text = re.sub(r'check\("(.+)", ""', lambda x: f"check({x[1]!r}, {answers[x[1]]!r}", text)
        text = re.sub(r"(?m)^(\| (Authors|Date \w+( in)?) \|) \|", r"\1 <b>Łódź</b> 21 |", text)
        cell.source = text.replace("*Double-click here, and write what you found.*", CONCLUSIONS)
    return book


def report_of(book, folder):
    nbformat.write(book, folder / "a.ipynb")
    return rk.report(folder / "a.ipynb").path.read_text("utf-8")


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "run.ipynb"
    book = filled(NAME, SLIPS | {"polynomial": POLYNOMIAL})
    nbformat.write(NotebookClient(book, timeout=120).execute(), path)
    return path


@pytest.fixture(scope="module")
def page(notebook, browser):
    assert main(["report", str(notebook)]) == 0
    page, asked = browser.new_context(offline=True).new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address := notebook.with_suffix(".html").as_uri())
    assert [url for url in asked if not url.startswith("data:")] == [address]
    return page


def test_the_report_says_what_is_empty(notebook, tmp_path):
    assert rk.report(notebook, tmp_path / "a.html").missing == []
    path, empty = rk.report(BLANK / "spares.ipynb", tmp_path / "b.html")
    assert all(words in path.read_text("utf-8") for words in ("Still empty", "Not marked"))
    assert [part.split(" to ")[0] for part in empty] == [
        "the title table: Authors",
        "the title table: Date performed",
        "the title table: Date handed in",
        "the student's number",
        "the answers",
        "the conclusions",
    ]


def test_the_report_opens_offline_and_text_stays_text(page):
    for text in ("<b>Łódź</b>", "<script>alert(1)</script>", "for 5$ or 6$.", "<i>no idea</i>"):
        assert text in page.inner_text("body")
    assert page.locator("script, i, [onerror], [href^=javascript]").count() == 0
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3


def test_the_score_and_the_lost_points_stand_out(page):
    assert page.inner_text(".score h2") == "Score: 5 out of 8"
    lost = page.locator(".score .lost td:first-child").all_inner_texts()
    assert lost == ["1. paths", "4. reliability", "6. upper"]
    verdicts = page.locator(".answer.lost b").all_inner_texts()
    assert verdicts == ["✗ Wrong", "✗ Carried slip", "? Not understood"]
    assert "own copy" not in page.inner_text(".score")
    assert page.locator(".answer", has_text=POLYNOMIAL).locator("svg").count() == 1


@pytest.mark.parametrize("height", [120, 170, 297])
def test_pages_are_numbered_and_no_question_is_parted(page, program, tmp_path, height):
    page.add_style_tag(content=f"@page {{ size: 210mm {height}mm }}")
    page.pdf(path=tmp_path / "a.pdf", prefer_css_page_size=True)
    command = [program("pdftotext"), "-layout", tmp_path / "a.pdf", "-"]
    sheets = subprocess.check_output(command, encoding="utf-8").split("\f")[:-1]
    for number, sheet in enumerate(sheets, 1):
        assert f"{number}/{len(sheets)}" in sheet.replace(" ", "")
    marked = [re.findall(r"(?m)^ *(?:(\d)\. [A-Z]|[✓✗?] +[A-Z])", sheet) for sheet in sheets]
    assert [x for sheet in marked for x in sheet[::2]] == list("12345678")
    assert [x for sheet in marked for x in sheet[1::2]] == [""] * 8


def test_saved_verdicts_are_not_believed(notebook, tmp_path):
    book = nbformat.read(notebook, 4)
    for cell in book.cells:
        cell.source = cell.source.replace(POLYNOMIAL, "R^2")  # and it is not run again
    book.cells.append(nbformat.v4.new_code_cell('task.hint("cuts")\ntask.check("cuts", "AB")'))
    html = report_of(book, tmp_path)
    assert "Score: 3 out of 8" in html and rk.grade(tmp_path)["score"] == [3]
    assert html.count('class="answer right"') == 3 and POLYNOMIAL not in html


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("Where to add spares", "Our own", "own copy of the exercise file"),
        ("[8, 9, 10]", "[8, 9, 11]", "copy of the exercise differs"),
    ],
)
def test_a_marker_is_told_about_the_exercises_copy(old, new, said, tmp_path):
    book = filled("spares", {"reliability": "0.001"})
    for cell in book.cells:
        cell.source = cell.source.replace(old, new)
        cell.update({"outputs": []} if cell.cell_type == "code" else {})
    html = report_of(book, tmp_path)
    assert "Score: 5 out of 6" in html and said in html


def test_an_exercise_file_that_a_notebook_names_is_not_opened(tmp_path):
    call = f"task = rk.exercise({str(MATERIAL / 'exercises/importance.toml')!r}, '1')"
    html = report_of(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(call)]), tmp_path)
    assert "Not marked" in html and "no copy of its exercise" in html


def test_the_result_says_the_score_and_when_the_notebook_was_saved(tmp_path):
    nbformat.write(filled(NAME, SLIPS), path := tmp_path / "a.ipynb")
    os.utime(path, (moment := datetime(2026, 3, 4, 5, 6, 7).timestamp(), moment))
    said = repr(rk.report(path))
    assert "Score: 5 out of 8." in said and "last saved on 2026-03-04 at 05:06:07" in said


def test_the_samples_outputs_are_pointed_out(tmp_path):
    book = filled(NAME, {})
    cell = next(cell for cell in book.cells if "rk.exercise(" in cell.source)
    for student, count in (("your number", 1), (STUDENT, 0)):
        record = {"relkit": {"format": 2, "exercise": NAME, "student": student}}
        for each in book.cells:
            each.update({"outputs": []} if each.cell_type == "code" else {})
        cell.outputs = [nbformat.v4.new_output("display_data", metadata=record)]
        nbformat.write(book, tmp_path / "a.ipynb")
        assert sum("sample" in part for part in rk.report(tmp_path / "a.ipynb").missing) == count


TITLE = """# Lab

| | |
|:--|:--|
| Exercise | Paths |
| Authors | Ada Ola |
| Date performed | 1 May |
| Date handed in | 2 May |

Below."""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *[
            ("| Ada Ola |", x)
            for x in ("| Ada Ola", "| Ada | Ola |", "| | Ada Ola", "| Ada\nOla |")
        ],
        *[("| Ada Ola |", x) for x in ("| Ada Ola |\n", "| |\nAda Ola", "| Ada Ola ||  ")],
        *[("|:--|:--|\n", x) for x in ("", "|:--|\n", "|:-|:|--|\n", "|—|—|\n", ":--|:--\n\n")],
        ("| | |\n|:--|:--|\n", ""),
        ("| Authors | Ada Ola |", "Ada Ola | Authors | |"),
        ("| Authors | Ada Ola |", "| Authors: Ada Ola | |"),
        ("| Authors | Ada Ola |", "     **Authors** | Ada Ola"),
        ("| 2 May |", "| |2 May"),
    ],
)
def test_a_title_table_is_read_however_its_bars_lie(old, new, tmp_path):
    cell = nbformat.v4.new_markdown_cell(TITLE.replace(old, new))
    html = report_of(nbformat.v4.new_notebook(cells=[cell]), tmp_path).partition("<body")[2]
    cells = " / ".join(re.findall("<td[^>]*>(.*?)</td>", html))
    assert cells == "Exercise / Paths / Authors / Ada Ola / Date performed / 1 May / " + (
        "Date handed in / 2 May"
    )
    assert "|" not in html and "title table" not in html and "<p>Below.</p>" in html


def test_a_forms_notebook_points_to_the_students_file(tmp_path):
    cell = nbformat.v4.new_code_cell(f'sheet = rk.worksheet("{NAME}")')
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), path := tmp_path / "a.ipynb")
    with pytest.raises(rk.RelkitError, match=r"paths-and-cuts-…\.html"):
        rk.report(path)
    (tmp_path / "paths-and-cuts-7.html").touch()
    with pytest.raises(rk.RelkitError, match=r"paths-and-cuts-7\.html"):
        rk.report(path)
    assert not (tmp_path / "a.html").exists()
