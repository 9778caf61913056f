"""An exam goes with its key, and the marks with Moodle's sheet."""

import errno
import os

import pytest

from relkit.cli import main

SHEET = (
    "Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments\n"
    "Participant 7,A Student,Submitted,,10.00,-,\n"
)


@pytest.mark.parametrize(
    "command",
    [
        "exam paths-and-cuts --students class.txt --secret word -o out/exam.html",
        "grade in --moodle sheet.csv -o out/marks.csv",
    ],
)
def test_no_room_for_the_second_file_leaves_neither(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for folder in ("in", "out"):
        (tmp_path / folder).mkdir()
    (tmp_path / "in/A Student_7_assignsubmission_file_a.ipynb").write_text("{}")
    (tmp_path / "class.txt").write_text("123456\n")
    (tmp_path / "sheet.csv").write_text(SHEET)
    synced = []

    def room_for_one(file):
        if synced:
            raise OSError(errno.ENOSPC, "No space left")
        synced.append(file)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", room_for_one)
        assert main(command.split()) == 2
    assert "No space left" in capsys.readouterr().err
    assert os.listdir("out") == []
    assert main(command.split()) == 0
    assert len(os.listdir("out")) == 2
