"""Every hand-in gets a row, and a right answer counts however it was checked."""

import json
import tomllib
from hashlib import sha256
from io import BytesIO
from zipfile import ZipFile

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import relkit as rk

TEXT = """format = 1
title = "Pumps"
text = "Two pumps."
structures = ["A | B"]
ask = ["reliability", "half"]
[data]
p = [0.9]
[questions.half]
prompt = "Half of it?"
answer = "reliability / 2"
"""
START = f'import relkit as rk\nEXERCISE = """{TEXT}"""\ntask = rk.exercise(EXERCISE, "123456")'
HALF = 'task.check("half", "0.495")'
# Each gives 1 - 0.1² = 0.99, and half of it.
WAYS = {
    "printed": f'x = 1 - 0.1**2\nprint(task.check("reliability", x))\n{HALF}',
    "assigned": f'x = 99 / 100\nverdict = task.check("reliability", answer=x)\n{HALF};',
    "two": 'x = 0.99\ntask.check("reliability", x)\ntask.check("half", x / 2)',
    "mended": f'task.check("reliability", "0.5")\nx = 0.99\ntask.check("reliability", x)\n{HALF}',
    "loop": 'for q, x in {"reliability": 0.99, "half": 0.495}.items():\n    task.check(q, x)',
    "tries": f'for x in (0.5, 0.99):\n    print(task.check("reliability", x))\n{HALF}',
}
ONLY_WHEN_RUN = {
    "function": "def go(q, x):\n    task.check(q, x)\ngo('reliability', 0.99)\ngo('half', 0.495)",
    "failing": f'{HALF}\nx = rk.parse("A | B").reliability(0.9)\ntask.check("reliability", x)\n1/0',
}


@pytest.fixture
def marked(tmp_path):
    def marked(*cells, text=TEXT):
        if cells:
            cells = [new_code_cell(x) if isinstance(x, str) else x for x in cells]
            nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
        return rk.grade(tmp_path, exercise=text)

    return marked


@pytest.fixture(scope="module")
def ran():
    ways = {"start": START, "shown": HALF} | WAYS | ONLY_WHEN_RUN
    book = new_notebook(cells=[new_code_cell(source) for source in ways.values()])
    NotebookClient(book, timeout=120, allow_errors=True).execute()
    return dict(zip(ways, book.cells, strict=True))


@pytest.mark.parametrize("way", WAYS | ONLY_WHEN_RUN)
def test_every_check_is_recorded(way, ran, marked):
    outputs_only = new_code_cell(outputs=ran[way].outputs, execution_count=2)
    for cell in (ran[way], outputs_only):
        marks = marked(ran["start"], cell)
        assert (marks["score"], marks["status"]) == ([2], ["complete"])


def test_a_displayed_check_is_recorded_once(ran):
    assert sum("relkit" in output.metadata for output in ran["shown"].outputs) == 1


@pytest.mark.parametrize("way", WAYS)
def test_a_check_with_no_record_is_worked_out(way, marked):
    printed = new_output("stream", name="stdout", text="Correct.\n")
    marks = marked(START, new_code_cell(WAYS[way], outputs=[printed], execution_count=2))
    assert (marks["score"], marks["status"]) == ([2], ["complete"])


@pytest.mark.parametrize(
    ("code", "score", "status"),
    [
        ("", 1, "not run: reliability"),
        ("R = system.reliability(0.9)", 1, "not run: reliability"),
        ("R = 0.99\nif more:\n    R = 0.5", 1, "not run: reliability"),
        ("R = 9**9**9**9", 1, "not run: reliability"),
        ("R = 'ab'\n" + "R = R + R\n" * 60, 1, "not run: reliability"),
        ("R = 0.99", 2, "not run, so worked out from the code: reliability"),
    ],
)
def test_a_name_is_not_taken_for_the_answer(code, score, status, marked):
    marks = marked(START, code, 'task.check("reliability", R)', HALF)
    assert (marks["score"], marks["status"]) == ([score], [status])


@pytest.mark.parametrize("source", [HALF, f"# {HALF}", 'task.check("half", “0,495”)'])
def test_an_answer_made_markdown_counts_but_overrules_no_code(source, marked):
    first, note = 'task.check("reliability", "0.99")', 'task.check("reliability", "0.5")'
    marks = marked(START, first, new_markdown_cell(source), new_markdown_cell(note))
    assert (marks["score"], marks["status"]) == ([2], ["complete"])


def test_colab_saves_no_counts(ran, marked, tmp_path):
    cells = [nbformat.from_dict(ran[x] | {"execution_count": None}) for x in ("start", "printed")]
    assert marked(*cells)["status"] == ["complete"]
    assert not [x for x in rk.report(tmp_path / "a.ipynb").missing if "output" in x or "answ" in x]


def test_a_mended_title_or_text_gives_no_remark(marked):
    retitled = TEXT.replace("Pumps", "The pumps")
    assert marked(START, WAYS["two"])["score"] == [2]
    assert "differs" not in marked(text=retitled.replace("Two", "2"))["status"][0]
    assert "differs" in marked(text=TEXT.replace("/ 2", "/ 3"))["status"][0]


def test_an_early_digest_is_recognised(marked):
    digest = sha256(json.dumps(tomllib.loads(TEXT), sort_keys=True).encode()).hexdigest()[:16]
    record = {"format": 2, "exercise": "Pumps", "student": "1", "digest": digest}
    output = new_output("display_data", metadata={"relkit": record})
    cell = new_code_cell('rk.exercise("pumps.toml", "1")', outputs=[output], execution_count=1)
    assert "differs" not in marked(cell, text=TEXT.replace("Pumps", "The pumps"))["status"][0]
    assert "differs" in marked(text=TEXT.replace("/ 2", "/ 3"))["status"][0]


def test_a_number_with_a_space_is_warned_of(marked):
    with pytest.warns(rk.RelkitWarning, match='student="123456"'):
        assert rk.exercise("paths-and-cuts", "123 456").student == "123 456"
    marks = marked(START.replace("123456", "123 456"), HALF)
    assert marks["status"][0].endswith("its variant is not that of 123456")


def zipped(files):
    with ZipFile(packed := BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("is_packed", [False, True])
def test_every_file_is_marked_or_named(is_packed, tmp_path):
    def book(student):
        cells = [new_code_cell(START.replace("123456", student)), new_code_cell(HALF)]
        return nbformat.writes(new_notebook(cells=cells))

    files = {
        "a.ipynb": book("1"),
        "a.html": "<p>Report",
        "b.ipynb.json": book("2"),
        "c": book("3").encode("utf-16"),
        "d.zip": zipped({"lab.txt": book("4"), "plot.png": "PNG"}),
        "e.ipynb": zipped({"lab.ipynb": book("5")}),
        "f.pdf": "%PDF",
        "g.docx": zipped({"word/document.xml": "<w/>"}),
        "marks.csv": "student,file",
        ".ipynb_checkpoints/a-checkpoint.ipynb": book("1"),
    }
    (path := tmp_path / "all.zip").write_bytes(zipped(files))
    if not is_packed:
        with ZipFile(path) as archive:
            archive.extractall(path := tmp_path / "all")
    marks = rk.grade(path, exercise=TEXT)
    assert marks["student"] == [*"12345", None, None]
    assert marks["score"] == [1] * 5 + [None] * 2
    assert marks["file"][-2:] == ["f.pdf", "g.docx"]
    assert marks.remarks[-1] == "Passed over: a.html, d.zip/plot.png, marks.csv."
    if not is_packed:  # the download beside its own contents
        assert rk.grade(tmp_path, exercise=TEXT)["student"] == marks["student"]
