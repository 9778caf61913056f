from pathlib import Path

import nbformat
import pytest
from jupyter_server.services.contents.filemanager import FileContentsManager
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_code_cell, new_notebook, new_output

from relkit.cli import main
from relkit.jupyter.stills import VIEW, keep_stills
from relkit.lab import copy_material, jupyter_options


def test_a_students_file_is_never_overwritten(tmp_path):
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    copied = len(list(tmp_path.rglob("*.*")))
    (mine := tmp_path / "notebooks/01-start.ipynb").write_text("mine")
    (tmp_path / "notebooks/02-structures.ipynb").unlink()
    assert copy_material(tmp_path) == (1, copied - 1)
    assert mine.read_text() == "mine"


def test_every_worksheet_has_its_practice_beside_the_map(tmp_path):
    copy_material(tmp_path)
    worksheets = {path.stem for path in tmp_path.glob("exercises/*.ipynb")}
    assert {path.stem for path in tmp_path.glob("practice/*")} == worksheets | {"map"}


def test_the_lab_is_on_loopback_unless_the_user_says_otherwise(tmp_path):
    assert "--ip=127.0.0.1" in jupyter_options(tmp_path, [])
    options = jupyter_options(tmp_path, ["--ServerApp.ip=localhost"])
    assert [option for option in options if "ip=" in option] == ["--ServerApp.ip=localhost"]


def test_a_folder_that_cannot_be_made(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["lab", str(tmp_path / "file")]) == 2
    assert "Cannot make the folder" in capsys.readouterr().err


def test_a_worksheet_from_before_the_form_stays(tmp_path):
    old = (Path(__file__).parent / "released/blank-worksheets/spares.ipynb").read_bytes()
    (mine := tmp_path / "exercises/spares.ipynb").parent.mkdir()
    mine.write_bytes(old)
    assert copy_material(tmp_path)[1] == 1
    assert mine.read_bytes() == old


def with_widget(**bundle):
    output = new_output("display_data", {VIEW: {"model_id": "a"}, "text/plain": "Slider"} | bundle)
    return new_notebook(cells=[new_code_cell(outputs=[output])])


def shown(book):
    return book["cells"][0]["outputs"][0]["data"]


@pytest.fixture
def contents(tmp_path):
    notary = NotebookNotary(db_file=":memory:", secret=b"test")
    manager = FileContentsManager(root_dir=str(tmp_path), notary=notary)
    manager.pre_save_hook = lambda model, **_: model["content"]["metadata"].update(mine=True)
    keep_stills(manager)
    return manager


def test_a_widget_is_saved_as_its_picture_and_the_users_hook_still_runs(contents, tmp_path):
    contents.save({"type": "notebook", "content": with_widget(**{"image/png": "AA=="})}, "a.ipynb")
    saved = nbformat.read(tmp_path / "a.ipynb", 4)
    assert shown(saved) == {"text/plain": "Slider", "image/png": "AA=="}
    assert saved.metadata.mine


def test_an_earlier_notebook_opens_without_its_widget_and_stays_trusted(contents, tmp_path):
    nbformat.write(book := with_widget(), path := tmp_path / "a.ipynb")
    contents.notary.sign(book)
    before, opened = path.read_bytes(), contents.get("a.ipynb")["content"]
    wake = "To wake this widget, choose Run → Run All Cells."
    assert shown(opened) == {"text/plain": f"Slider\n{wake}"}
    assert opened.cells[0].metadata.trusted
    assert path.read_bytes() == before


def test_a_widget_whose_state_the_user_saves_is_left_alone(contents):
    book = with_widget()
    book.metadata.widgets = {"application/vnd.jupyter.widget-state+json": {"state": {"a": {}}}}
    contents.save({"type": "notebook", "content": book}, "a.ipynb")
    assert VIEW in shown(contents.get("a.ipynb")["content"])
