"""What Moodle gives back: the ZIP of all submissions, and the grading sheet."""

import csv
import html
import re
import tempfile
from io import BytesIO, StringIO
from pathlib import Path
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_STORED, ZipFile

import nbformat
import pytest
from moodle_model import fgetcsv, group_in_zip, icons

import relkit as rk
from relkit.cli import main
from relkit.course.exercises.finding import find_exercise

EXERCISE = """format = 1
title = "Two pumps"
structures = ["(A | B) & C"]
ask = ["paths", "cuts", "reliability"]

[data]
p = [0.9]
"""
RIGHT = {"paths": "AC, BC", "cuts": "AB, C", "reliability": "0.891"}  # (1 - 0.1²)·0.9
TWO_RIGHT = RIGHT | {"reliability": "0.5"}
ENGLISH = """\
Identifier,"Full name","Email address",Status,Grade,"Maximum grade","Grade can be changed",\
"Last modified (submission)","Online text","Last modified (grade)","Feedback comments"
"Participant 11","Student Ą",a@example.org,Submitted,,10.00,Yes,"5 May 2026, 9:15 AM"," a ""b""
c ",-,
"Participant 12","Student Ż",z@example.org,Submitted,,10.00,Yes,"5 May 2026, 9:16 AM",007,-,
"Participant 111","Student C",c@example.org,"No submission",,10.00,Yes,-,,-,
"""
POLISH = """\
identyfikator,"Imię i nazwisko",E-mail,Status,Ocena,"Maksymalna ocena","Ocena może być zmieniona",\
"Ostatnia aktualizacja (praca)","Ostatnia aktualizacja (ocena)","Komentarz zwrotny"
"Uczestnik 11","Student Ą",a@example.org,Przesłane,,"5,00",Tak,"5 maja 2026, 09:15",-,
"Uczestnik 12","Student Ż",z@example.org,Przesłane,,"5,00",Tak,"5 maja 2026, 09:16",-,
"Uczestnik 111","Student C",c@example.org,"Nie przesłano",,"5,00",Tak,-,-,
"""
FIRST, SECOND = "Student Ą_11_assignsubmission_file/", "Student Ż_12_assignsubmission_file/"


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pumps.toml").write_text(EXERCISE)


def notebook(student, answers=RIGHT, exercise=EXERCISE):
    found = find_exercise(exercise)
    code = [f'EXERCISE = """\n{found.copy}"""'] if found.copy else []
    code += [f"task = rk.exercise({'EXERCISE' if code else repr(exercise)}, student={student!r})"]
    code += [f"task.check({name!r}, {answers.get(name, '')!r})" for name in found.asks]
    book = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, code)))
    return nbformat.writes(book).encode()


def zipped(files, method=ZIP_DEFLATED):
    with ZipFile(out := BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def both(first=FIRST, second=SECOND):
    return {f"{first}a.ipynb": notebook("1"), f"{second}a.ipynb": notebook("2", TWO_RIGHT)}


def marked(files):
    Path("all.zip").write_bytes(files if isinstance(files, bytes) else zipped(files))
    return rk.grade("all.zip", exercise="pumps.toml")


def rows_of(text, delimiter=","):
    return list(csv.reader(StringIO(text, newline=""), delimiter=delimiter))


def saved(name):
    return rows_of(Path(name).read_bytes().decode("utf-8-sig"))


def uploaded(files, sheet):
    Path("sheet.csv").write_bytes(sheet.encode("utf-8-sig"))
    notes = marked(files).to_moodle("sheet.csv", "up.csv")
    return saved("up.csv"), notes


def command(*more):
    return main(["grade", "all.zip", "--exercise", "pumps.toml", *more])


@pytest.mark.parametrize("suffix", ["file/", "file_/", "file_"])
@pytest.mark.parametrize("name", ["Student Ż", ". Student", "Student 2"])
def test_the_sender_stands_beside_the_student_named_inside(name, suffix):
    marks = marked({f"{name}_12_assignsubmission_{suffix}my_3_work.ipynb": notebook("777")})
    assert marks.header[:2] == ["student", "handed in by"]
    assert marks.rows[0][:2] == ["777", f"{name} (12)"]
    assert (marks["score"], marks["status"]) == ([3], ["complete"])


def test_an_unpacked_download_is_marked_alike():
    packed = marked(both())
    ZipFile("all.zip").extractall()
    assert rk.grade(".", exercise="pumps.toml").rows == packed.rows


def test_a_borrowed_notebook_is_noted_on_both_rows():
    marks = marked({f"{FIRST}a.ipynb": notebook("1"), f"{SECOND}a.ipynb": notebook("1")})
    status = dict(zip(marks["handed in by"], marks["status"], strict=True))
    assert "same variant was handed in by Student Ż (12)" in status["Student Ą (11)"]
    assert "same variant was handed in by Student Ą (11)" in status["Student Ż (12)"]


@pytest.mark.parametrize(
    ("sheet", "grades"),
    [
        (ENGLISH, ["10.00", "6.67", ""]),
        (POLISH, ["5,00", "3,33", ""]),
        (POLISH.replace("Komentarz zwrotny", "Uwagi"), ["5,00", "3,33", ""]),
    ],
    ids=["English", "Polish", "unknown heading"],
)
def test_grades_are_scaled_and_every_other_cell_is_kept(sheet, grades):
    rows, notes = uploaded(both(), sheet)
    before = rows_of(sheet)
    assert [row[4] for row in rows[1:]] == grades
    assert [row[:4] + row[5:-1] for row in rows] == [row[:4] + row[5:-1] for row in before]
    assert (rows[0], rows[3]) == (before[0], before[3])
    assert "Score: 2 out of 3." in rows[2][-1] and "Your answer: 0.5." in rows[2][-1]
    assert notes == [f"No grade, as nothing was handed in: Student C ({before[3][0]})."]


@pytest.mark.parametrize("word", ["Participant", "Uczestnik"])
def test_blind_marking(word):
    sheet = "Identifier,Status,Grade,Maximum grade,Last modified (grade)\n"
    sheet += "".join(f"{word} {number},Submitted,,6.00,-\n" for number in (12, 11, 1))
    rows, notes = uploaded(both(*(f"{word}_{n}_assignsubmission_file/" for n in (11, 12))), sheet)
    assert [row[2:] for row in rows[1:]] == [[x, "6.00", "-"] for x in ("4.00", "6.00", "")]
    assert notes[0].endswith(f": {word} 1.") and "grades only" in notes[1]


@pytest.mark.parametrize("title", ["Group", "Grupa", "Gruppe"])
def test_each_member_gets_the_grade_of_the_group(title):
    """The groups' IDs are also those of participants in other groups."""
    sheet = f"Identifier,Full name,Status,{title},Grade,Maximum grade,Last modified (grade)\n"
    for number, group in enumerate(["Lab: 1", "Lab: 1", "Default group", "Lab: 10"], 1):
        sheet += f"Participant {number},Student {number},Submitted,{group},,3.00,-\n"
    files = both("Lab 1_3_assignsubmission_file/", "Default group_assignsubmission_file/")
    rows, notes = uploaded(files | {"Lab 9_4_assignsubmission_file/a.ipynb": notebook("9")}, sheet)
    assert [row[4] for row in rows[1:]] == ["3.00", "3.00", "2.00", ""]
    assert notes[0] == "Not on the grading sheet: Lab 9 (4)."


def test_groups_with_like_names_are_never_mixed_up():
    sheet = "Identifier,Full name,Status,Group,Grade,Maximum grade\n"
    sheet += "Participant 1,Student A,,Lab 1.1,,3\nParticipant 2,Student B,,Lab 11,,3\n"
    files = both("Lab 1.1_7_assignsubmission_file/", "Lab 11_8_assignsubmission_file/")
    assert [row[4] for row in uploaded(files, sheet)[0][1:]] == ["3.00", "2.00"]
    with pytest.raises(rk.RelkitError, match="Lab 1/1, Lab 11 have the same name"):
        uploaded(files, sheet.replace("1.1", "1/1"))


@pytest.mark.parametrize("group", ["Zespół R&D 1", "A > B", "A < B & C", "O'Neil_&_co"])
def test_a_group_whose_name_moodle_escapes(group):
    other = re.sub("[&<>]", "", group)
    sheet = "Identifier,Full name,Status,Group,Grade,Maximum grade\n"
    sheet += f"Participant 1,Student A,,{group},,3\nParticipant 2,Student B,,{other},,3\n"
    files = both(*(f"{group_in_zip(x)}_7_assignsubmission_file/" for x in (group, other)))
    assert [row[4] for row in uploaded(files, sheet)[0][1:]] == ["3.00", "2.00"]


@pytest.mark.parametrize("title", ["Marker", "Oceniający", "Bewerter/in"])
def test_a_marker_who_hands_in_gets_her_own_grade(title):
    sheet = f"Identifier,Full name,Status,{title},Grade,Maximum grade\n"
    sheet += "Participant 11,Student Ą,,,,3\nParticipant 12,Student Ż,,Student Ą,,3\n"
    sheet += "Participant 13,Student C,,Student Ą,,3\n"
    assert [row[4] for row in uploaded(both(), sheet)[0][1:]] == ["3.00", "2.00", ""]


def test_a_marker_is_no_group():
    sheet = "Identifier,Full name,Status,Group,Marker,Grade,Maximum grade\n"
    sheet += (
        "Participant 1,Student A,,Lab,Student Ż,,3\nParticipant 2,Student B,,Own,Student Ż,,3\n"
    )
    rows, notes = uploaded(both("Lab_5_assignsubmission_file/"), sheet)
    assert [row[5] for row in rows[1:]] == ["3.00", ""]
    assert notes[0] == "Not on the grading sheet: Student Ż (12)."


@pytest.mark.parametrize("grade", ['"1,00"', ""])
def test_rows_that_moodle_would_skip_for_their_dates_are_told(grade):
    polish = POLISH.replace('09:15",-', '09:15","środa, 6 maja 2026, 10:00"')
    _, notes = uploaded(both(), polish.replace("Przesłane,", f"Przesłane,{grade}", 1))
    assert "Allow updating records" in notes[-1]
    assert notes[-1].endswith("skip: Student Ą (Uczestnik 11).")
    Path("up.csv").unlink()
    english = ENGLISH.replace("007,-", '007,"Wednesday, 6 May 2026, 10:00 AM"')
    assert "Allow updating" not in " ".join(uploaded(both(), english)[1])


@pytest.mark.parametrize("text", ['a\\", b', "a, b\\", '\\\\"\\", (n) :-)'])
def test_no_backslash_spoils_the_upload(text):
    quoted = '"' + text.replace('"', '""') + '"'
    sheet = ENGLISH.replace("007", quoted).replace("-,,-,", f"-,,-,{quoted}")
    rows, _ = uploaded(both() | {f"{FIRST}a.ipynb": notebook("1", {"paths": text})}, sheet)
    assert fgetcsv(Path("up.csv").read_bytes().decode("utf-8-sig")) == rows
    assert html.unescape(rows[2][8]) == html.unescape(rows[3][-1]) == text
    assert text in html.unescape(re.sub("<.*?>", "", rows[1][-1])) and not icons(rows[1][-1])


def test_a_sheet_that_a_spreadsheet_has_saved_again():
    csv.writer(out := StringIO(), delimiter=";").writerows(rows_of(POLISH))
    Path("sheet.csv").write_bytes(f"sep=;\r\n{out.getvalue()}  \r\n".encode("cp1250"))
    marked(both()).to_moodle("sheet.csv", "up.csv")
    rows = rows_of(Path("up.csv").read_text("utf-8-sig"), ";")
    assert [row[4] for row in rows] == ["Ocena", "5,00", "3,33", ""] and rows[2][1] == "Student Ż"


def test_locked_earlier_and_missing_grades_are_told():
    sheet = ENGLISH.replace(",,10.00,Yes", ",1.00,10.00,No", 1).replace(",,10", ",2.00,10", 1)
    rows, notes = uploaded(both() | {"Student C_111_assignsubmission_file/a.pdf": b"%PDF"}, sheet)
    assert [row[4] for row in rows[1:]] == ["1.00", "6.67", ""]
    assert notes == [
        "No grade, as the hand-in could not be marked: Student C (Participant 111).",
        "Left alone, as the grade cannot be changed: Student Ą (Participant 11).",
        "An earlier grade or comment is replaced in the copy: Student Ż (Participant 12).",
    ]


def test_the_better_of_two_notebooks_counts():
    rows, _ = uploaded(both() | {f"{FIRST}{x}.ipynb": notebook("1", {}) for x in "0z"}, ENGLISH)
    assert rows[1][4] == "10.00"


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("", "lists no participants"),
        ("Name,Number\nStudent,11\n", "not a grading sheet"),
        (ENGLISH.replace("10.00", "fail / pass"), "not on a scale"),
        (ENGLISH.replace("007,", "0,07,"), "Row 3 has more or fewer cells"),
        (ENGLISH.replace("Participant 1", "Participant 9"), "same assignment"),
    ],
    ids=["empty", "class list", "scale", "uneven", "another assignment"],
)
def test_a_wrong_sheet_is_refused(sheet, message):
    with pytest.raises(rk.RelkitError, match=message):
        uploaded(both(), sheet)
    assert not Path("up.csv").exists()


def test_an_altered_copy_is_marked_against_the_lecturers_file():
    easier = EXERCISE.replace("0.9", "0.8")
    answers = RIGHT | {"reliability": "0.768"}
    assert rk.exercise(easier, "1").check("reliability", "0.768")
    fewer = EXERCISE.replace(', "cuts", "reliability"', "").replace("Two pumps", "Mine")
    marks = marked(
        {"a.ipynb": notebook("1", answers, easier), "b.ipynb": notebook("2", RIGHT, fewer)}
    )
    assert (marks["score"], marks["out of"]) == ([2, 1], [3, 3])
    assert all(status.endswith("its copy of the exercise differs") for status in marks["status"])


def test_only_the_exercise_that_was_set_is_marked():
    marks = marked({"a.ipynb": notebook("1", {}, "paths-and-cuts"), "b.ipynb": notebook("2")})
    assert marks["score"] == [None, 3] and "another exercise" in marks["status"][0]
    without = rk.grade("all.zip")
    assert without["score"] == [0, None] and "--exercise" in without["status"][1]


def test_a_bad_member_spoils_only_its_own_row(monkeypatch):
    monkeypatch.setattr(rk.limits, "file_bytes", 50_000)
    files = {"a.ipynb": notebook("1"), "b.ipynb": notebook("222"), "c.ipynb": b" " * 50_001}
    raw = zipped(files | {"d.ipynb": notebook("4")[:900], "e.zip": b"PK"}, ZIP_STORED)
    with ZipFile(out := BytesIO(raw.replace(b"'222'", b"'333'")), "a") as archive:
        archive.writestr("f.ipynb", notebook("6"), ZIP_BZIP2)
    marks = marked(out.getvalue())
    assert marks["score"] == [3, *[None] * 5]
    reasons = ["cannot be unpacked", "file_bytes", "", "as a ZIP", "unusual method"]
    for status, reason in zip(marks["status"][1:], reasons, strict=True):
        assert status.startswith("damaged: ") and reason in status


@pytest.mark.parametrize(("limit", "most"), [("archive_files", 1), ("archive_bytes", 1_500)])
@pytest.mark.parametrize("is_nested", [False, True])
def test_too_large_a_zip_is_refused(limit, most, is_nested, monkeypatch):
    files = both()
    if is_nested:
        files = {f"{name}.zip": zipped({"a.ipynb": raw}) for name, raw in files.items()}
    monkeypatch.setattr(rk.limits, limit, most)
    with pytest.raises(rk.TooLarge, match=limit):
        marked(files)


def test_a_zip_that_is_cut_short_or_has_no_notebooks():
    with pytest.raises(rk.RelkitError, match="cannot be opened as a ZIP"):
        marked(zipped(both())[:-40])
    with pytest.raises(rk.RelkitError, match="no notebooks"):
        marked({"a.pdf": b"%PDF"})


def test_a_students_own_zip_is_opened_two_levels_deep():
    litter = ["__MACOSX/._a.ipynb", ".ipynb_checkpoints/a-checkpoint.ipynb"]
    own = zipped({"work\\a.ipynb": notebook("1"), **dict.fromkeys(litter, b"")})
    deep = zipped({"inner.zip": zipped({"a.ipynb": notebook("2")})})
    marks = marked({f"{FIRST}own.ZIP": own, f"{SECOND}own.zip": deep})
    assert marks["file"] == [f"{FIRST}own.ZIP/work/a.ipynb", f"{SECOND}own.zip/inner.zip/a.ipynb"]
    assert marks["status"] == ["complete", "complete"]
    assert "too many ZIPs" in marked({f"{FIRST}own.zip": zipped({"a.zip": deep})})["status"][0]


@pytest.mark.parametrize("encoding", ["utf-8", "cp852"])
def test_names_in_a_zip_that_does_not_state_its_encoding(encoding):
    name = "Student Żółć".encode(encoding)
    raw = zipped({f"{'X' * len(name)}_12_assignsubmission_file/a.ipynb": notebook("1")})
    assert marked(raw.replace(b"X" * len(name), name))["handed in by"] == ["Student Żółć (12)"]


def test_nothing_is_unpacked_to_disk(tmp_path, monkeypatch):
    (inner := tmp_path / "inner").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))  # using it would fail
    files = {"../up.ipynb": notebook("1"), "own.zip": zipped({"a.ipynb": notebook("2")})}
    (inner / "all.zip").write_bytes(zipped(files))
    assert main(["grade", "inner/all.zip", "--exercise", "pumps.toml"]) == 0
    names = sorted(path.name for path in tmp_path.rglob("*"))
    assert names == ["all-marks.csv", "all.zip", "inner", "pumps.toml"]
    assert [row[4] for row in saved("inner/all-marks.csv")] == ["score", "3", "3"]


def test_nothing_is_overwritten(capsys):
    uploaded(both(), ENGLISH)
    for name in ("all-marks-details.csv", "mine-details.csv", "up.csv"):
        Path(name).write_text("mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for output in (["up.csv"], ["mine.csv"], ["sheet.csv", "--overwrite"], ["new.xlsx"]):
        assert command("--moodle", "sheet.csv", "-o", *output) == 2
    assert set(Path().iterdir()) == set(before)
    assert command("--moodle", "sheet.csv") == 0
    assert "Wrote all-marks-2.csv, to upload" in capsys.readouterr().out
    assert {path: path.read_bytes() for path in before} == before
    assert saved("all-marks-2.csv")[1][4] == "10.00"
    assert saved("all-marks-2-details.csv")[1][:2] == ["1", "Student Ą (11)"]
    assert command("--moodle", "sheet.csv", "-o", "up.csv", "--overwrite") == 0
    assert saved("up.csv") == saved("all-marks-2.csv")


def test_students_text_stays_text(capsys):
    answers = {"paths": "=1+1", "cuts": '<b>x</b>;=2+2,"y"', "reliability": "<=3\n@SUM(1)"}
    files = {f"{FIRST}a.ipynb": notebook("+1", answers), "=A1\x1b[2J.ipynb": b""}
    rows, _ = uploaded(files, POLISH)
    assert set(re.findall("<(.*?)>", rows[1][-1])) == {"p", "/p"}
    assert answers["cuts"] in html.unescape(rows[1][-1])
    assert command("--moodle", "sheet.csv") == 0
    assert "\x1b" not in capsys.readouterr().out
    assert {"'=1+1", "'+1"} < {cell for row in saved("all-marks-details.csv") for cell in row}
    for name in ("all-marks.csv", "all-marks-details.csv"):
        for delimiter in ",;":  # Polish Excel splits at semicolons
            rows = rows_of(Path(name).read_text("utf-8-sig"), delimiter)
            assert not [cell for row in rows for cell in row if re.match("[=+@]|-.", cell)]
