"""A class played through: worksheets are filled in, run and marked."""

import csv
import json
import shutil
from pathlib import Path

import nbformat
import openpyxl
import pytest
from nbclient import NotebookClient

import relkit as rk
from relkit.cli import main
from relkit.course.exercises.built_in import BUILT_IN
from relkit.course.files.material import MATERIAL

BLANK = Path(__file__).parents[2] / "released/blank-worksheets"


def key_of(name, student):
    table = rk.answer_key(name, [student])
    return dict(zip(table.header[1:], table.rows[0][1:], strict=True))


def blank(name):
    """A released worksheet of cells, or else the code of one."""
    if (path := BLANK / f"{name}.ipynb").exists():
        return nbformat.read(path, 4)
    code = [f'import relkit as rk\ntask = rk.exercise("{name}", student="your number")\ntask']
    code += [f'task.check("{question}", "")' for question in BUILT_IN[name].asks]
    return nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, code)))


def filled(name, student, answers):
    """The worksheet with these answers, which are Python source, typed in."""
    book = blank(name)
    for cell in book.cells:
        cell.source = cell.source.replace('"your number"', repr(student))
        for question, answer in answers.items():
            cell.source = cell.source.replace(
                f'check("{question}", "")', f'check("{question}", {answer})'
            )
    return book


def right(name, student):
    return {question: repr(key) for question, key in key_of(name, student).items()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    books, together = {}, nbformat.v4.new_notebook()
    for name in BUILT_IN:
        # Sums, so that the answers can be known only from the recorded outputs.
        sums = {question: f'"" + {key}' for question, key in right(name, "1001").items()}
        books[name] = filled(name, "1001", sums)
        together.cells += [nbformat.v4.new_code_cell("%reset -f"), *books[name].cells]
    NotebookClient(together, timeout=120).execute()  # one kernel, since each is slow to start
    for name, book in books.items():
        nbformat.write(book, folder / f"{name}.ipynb")
    return folder


def test_right_answers_get_full_marks(folder):
    marks = rk.grade(folder)
    assert marks["status"] == ["complete"] * 4
    assert marks["score"] == marks["out of"] == [8, 7, 8, 6]


def test_slips_are_carried_and_the_class_is_summed_up(tmp_path, capsys):
    name = "paths-and-cuts"
    slips = {"paths": "'ABCE BEFG BCDEF'", "reliability": "'0.43542'", "upper": "'no idea'"}
    nbformat.write(filled(name, "271828", right(name, "271828") | slips), tmp_path / "a.ipynb")
    nbformat.write(filled(name, "500003", {"reliability": "'0.99587'"}), tmp_path / "b.ipynb")
    nbformat.write(filled(name, "500031", {"reliability": "'0.998538'"}), tmp_path / "c.ipynb")
    plain, kind = rk.grade(tmp_path), rk.grade(tmp_path, carry=0.5)
    assert (plain["score"], kind["score"]) == ([5, 0, 0], [5.5, 0, 0])
    assert plain["reliability note"] == ["carried from paths", "lower-bound", "lower-bound"]
    assert (plain["status"][0], plain["upper"][0]) == ("not understood: upper", None)
    assert plain.summary.rows[3] == [name, "reliability", 0, 1, 0, 3, "lower-bound (2)"]
    assert main(["grade", str(tmp_path), "--carry", "0.5"]) == 0
    assert "lower-bound (2)" in capsys.readouterr().out
    assert main(["grade", str(tmp_path), "--carry", "50"]) == 2


@pytest.mark.parametrize(("record", "score"), [(1, 2), (2, 0)])
def test_answers_in_format_1_keep_their_marks(record, score, tmp_path):
    """Both passed by its rule: 0.996 for 0.99590, and any word after a number."""
    name, mean = "paths-and-cuts", key_of("paths-and-cuts", "500003")["mean"]
    book = nbformat.v4.new_notebook()
    for question, answer in {"reliability": "0.996", "mean": f"{mean} lat"}.items():
        about = {"exercise": name, "student": "500003", "question": question, "answer": answer}
        metadata = {"relkit": {"format": record, **about}}
        output = nbformat.v4.new_output("display_data", metadata=metadata)
        book.cells.append(nbformat.v4.new_code_cell(outputs=[output], execution_count=1))
    nbformat.write(book, tmp_path / "a.ipynb")
    assert rk.grade(tmp_path)["score"] == [score]


def test_odd_notebooks_get_a_row_each(folder, tmp_path, capsys):
    name = "paths-and-cuts"
    shutil.copy(folder / f"{name}.ipynb", tmp_path / "a.ipynb")
    shutil.copy(folder / f"{name}.ipynb", tmp_path / "b.ipynb")
    (tmp_path / "c.ipynb").write_text((tmp_path / "a.ipynb").read_text("utf-8")[:500], "utf-8")
    (tmp_path / "d.ipynb").write_text(json.dumps({"cells": [7]}))
    shutil.copy(BLANK / f"{name}.ipynb", tmp_path / "e.ipynb")
    shutil.copy(MATERIAL / "notebooks/01-start.ipynb", tmp_path / "f.ipynb")
    book = filled(name, "=1+1", {"paths": repr(key_of(name, "=1+1")["paths"]), "mean": "'=2*3'"})
    book.cells.append(nbformat.v4.new_code_cell(f"open({str(tmp_path / 'ran')!r}, 'w')"))
    nbformat.write(book, tmp_path / "g.ipynb")

    for extra in ([], [], ["-o", str(tmp_path / "marks.xlsx")]):
        assert main(["grade", str(tmp_path), *extra]) == 0
    assert main(["grade", str(tmp_path), "-o", str(tmp_path / "marks.csv")]) == 2
    assert "exists already" in capsys.readouterr().err
    assert (tmp_path / "marks-2.csv").exists() and not (tmp_path / "ran").exists()
    rows = list(csv.DictReader((tmp_path / "marks.csv").read_text("utf-8-sig").splitlines()))
    assert [row["status"][:9] for row in rows] == [
        *["duplicate"] * 2,
        *["damaged: "] * 2,
        "unfinishe",
        "not a wor",
        "unfinishe",
    ]
    assert [rows[-1][key] for key in ("student", "score", "mean answer")] == ["'=1+1", "1", "'=2*3"]
    cell = openpyxl.load_workbook(tmp_path / "marks.xlsx").active["A8"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_answers_without_quotes_and_a_second_variant(tmp_path):
    name = "paths-and-cuts"
    key = key_of(name, "7")
    bare = {"reliability": key["reliability"].replace(".", ","), "mean": f"“{key['mean']}”"}
    book = filled(name, "7", right(name, "7") | bare | {"cuts": key["cuts"]})
    book.cells.append(nbformat.v4.new_code_cell(f'other = rk.exercise("{name}", "8")'))
    for cell in book.cells:
        cell.update({"outputs": [], "execution_count": None} if cell.cell_type == "code" else {})
    nbformat.write(book, tmp_path / "a.ipynb")
    marks = rk.grade(tmp_path)
    assert (marks["score"], marks["status"]) == ([8], ["complete; also has the variant of 8"])


def test_a_recorded_verdict_is_not_believed(folder, tmp_path):
    text = (folder / "repair-risk.ipynb").read_text("utf-8")
    (tmp_path / "copied.ipynb").write_text(text.replace("1001", "1002"), "utf-8")
    assert "Correct." in text
    assert rk.grade(tmp_path)["risk"] == [0]
