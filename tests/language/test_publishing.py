"""Worksheets, reports, decks, exams, quizzes and marks in Polish."""

import re
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import relkit as rk
from relkit.course.exercises.finding import find_exercise
from relkit.course.files.class_list import Student
from relkit.course.files.notebooks import cells_in
from relkit.course.marking.command import mark_and_save
from relkit.course.publishing.exams import exam
from relkit.course.publishing.pages import language_of
from relkit.course.publishing.quizzes import quiz
from relkit.course.publishing.worksheets import worksheet
from relkit.messages import english, speaking

BLANKS = Path(__file__).parents[1] / "released/blank-worksheets"
PUMPS = """format = 1
title = "P"
structures = ["(A | B) & C"]
ask = ["paths", "reliability"]

[data]
p = [0.9]
"""
SHEET = """Identifier,Full name,Status,Grade,Maximum grade,Feedback comments
Participant 11,Ewa,Submitted,,10.00,
Participant 12,Jan,Submitted,,10.00,
"""


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def filled(language, *replacements):
    """The worksheet of PUMPS, as a release wrote it before there was a form."""
    book = nbformat.read(BLANKS / f"own-{language}.ipynb", 4)
    for cell in book.cells:
        for old, new in replacements:
            cell.source = cell.source.replace(old, new)
    return nbformat.writes(book).encode()


def test_a_polish_worksheet_differs_in_its_code_only_by_setting_the_language():
    books = []
    for language in "en", "pl":
        with speaking(language):
            books.append(cells_in(nbformat.writes(worksheet(find_exercise(PUMPS))).encode()))
    assert [language_of(cells) for cells in books] == [None, "pl"]
    code = [next(x.source for x in cells if x.kind == "code") for cells in books]
    original, polish = (text.partition("\n")[2] for text in code)  # without the comment
    assert polish == original.replace("as rk\n\n", 'as rk\n\nrk.set_language("pl")\n')


@pytest.mark.parametrize("code", ['rk.set_language("xx")', '# rk.set_language("pl")'])
def test_an_unknown_or_commented_language_is_not_taken(code):
    book = new_notebook(cells=[new_markdown_cell('rk.set_language("pl")'), new_code_cell(code)])
    assert language_of(cells_in(nbformat.writes(book).encode())) is None


@pytest.mark.parametrize(("written", "reported"), [("pl", "en"), ("pl", "pl"), ("en", "pl")])
def test_a_report_reads_a_worksheet_of_any_language(written, reported):
    authors = [(f"| {row} | |", f"| {row} | Ewa |") for row in ("Authors", "Autorzy")]
    found = [(f"{end}.*", f"{end}.* Tak.") for end in ("you found", "swoje wnioski")]
    for name, more in ("blank", []), ("done", found):
        Path(f"{name}.ipynb").write_bytes(filled(written, *authors, *more))
        with speaking(reported):
            report = rk.report(f"{name}.ipynb")
        missing = [english(part) for part in report.missing]
        rows = [part.partition(": ")[2] for part in missing if "title table" in part]
        assert rows == ["Date performed", "Date handed in"]
        assert ("the conclusions" in missing) == (name == "blank")
        html = report.path.read_text("utf-8")
        assert f'<html lang="{reported}">' in html
        assert not re.search("Double-click|Kliknij", html)


def test_a_deck_leaves_out_a_polish_link_to_the_next_lesson():
    cells = [new_markdown_cell("# Drogi\n\nTreść."), new_markdown_cell("Dalej: [Przekroje](a)")]
    nbformat.write(new_notebook(cells=cells), "lekcja.ipynb")
    html = rk.slides("lekcja.ipynb").path.read_text("utf-8")
    assert "Treść." in html
    assert "Przekroje" not in html


def test_a_polish_exam_has_decimal_commas():
    with speaking("pl"):
        paths = exam(find_exercise(PUMPS), [Student("1", "Ewa")], "", None, False)
    paper, key = (path.read_text("utf-8").partition("<body")[2] for path in paths)
    assert "Strona 1 z 2" in paper
    assert re.search(r"<b>0,891</b><br>± 0,\d", key)  # (1 − 0.1²)·0.9


def test_moodle_reads_the_same_answers_in_a_polish_quiz():
    def answers(language):
        with speaking(language):
            path = quiz(find_exercise(PUMPS), 1, "", None, False)
        text = ElementTree.parse(path).findtext("question/questiontext/text")
        assert ("#Dobrze." in text) == (language == "pl")
        return re.findall(r"[:~]((?:=|%-?\d+%).*?)(?<!\\)#", text)

    polish = answers("pl")
    assert polish == answers("en")
    assert any(each.startswith("=0.891:0.") for each in polish)


def test_a_mixed_class_is_marked_alike_and_only_people_are_told_in_polish():
    Path("class").mkdir()
    Path("sheet.csv").write_text(SHEET)
    Path("pumps.toml").write_text(PUMPS)
    for who, language, answer in ("Ewa_11", "pl", "0,891"), ("Jan_12", "en", "0.729"):
        changes = ("your number", who), ('"reliability", ""', f'"reliability", "{answer}"')
        Path(f"class/{who}_assignsubmission_file_a.ipynb").write_bytes(filled(language, *changes))
    Path("class/broken.ipynb").write_text("{")
    said = {}
    for language in "en", "pl":
        with speaking(language):
            files = Path("sheet.csv"), Path(f"{language}.csv")
            said[language] = "\n".join(mark_and_save(Path("class"), 0, "pumps.toml", *files, False))
    assert Path("pl-details.csv").read_bytes() == Path("en-details.csv").read_bytes()
    assert "broken.ipynb: błąd odczytu" in said["pl"]
    assert "3 prace" in said["pl"]
    assert '5.00,10.00,"<p>Wynik: 1 na 2.</p>' in Path("pl.csv").read_text("utf-8")
