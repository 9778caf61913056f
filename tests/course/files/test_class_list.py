"""Class lists in the shapes that offices, Moodle and text editors give them."""

import openpyxl
import pytest

import relkit as rk
from relkit.cli import main
from relkit.course.files.class_list import read_class

pytestmark = pytest.mark.filterwarnings("error::relkit.errors.RelkitWarning")

BOTH = [("012345", "Student Ą"), ("12346", "Student Ż")]
NUMBERS = [("012345", ""), ("12346", "")]
NAMES = [("Student Ą", "Student Ą"), ("Student Ż", "Student Ż")]
COMMAS = [("Ąą, A", "Ąą, A"), ("Żż, Z", "Żż, Z")]
MOODLE = '"First name","Last name","ID number","Email address",Groups\n'
OFFICE = (
    "Lista obecności, rok 2\nGrupa;3\n\nLp.;Nazwisko;Imię;Nr albumu;Podpis\n"
    "1.;Ą;Student;012345;\n2.;Ż;Student;12346;\n3.;;;;\nRazem: 2\n"
)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1250", "utf-16"])
@pytest.mark.parametrize(
    ("text", "students"),
    [
        (OFFICE, BOTH),
        (MOODLE + "Student,Ą,012345,a@example.org,1\nStudent,Ż,12346,z@example.org,1", BOTH),
        (MOODLE + "Student,Ą,,a@example.org,1\nStudent,Ż,,z@example.org,1", NAMES),
        ("Nr\tImię i nazwisko\n1\tStudent Ą\n2\tStudent Ż", NAMES),
        ("Name,Email\nStudent Ą\nStudent Ż,z@example.org", NAMES),
        ("ID,name\n1,Student Ą\n2,Student Ż", NAMES),
        ("Nr,Student\n012345,Student Ą\n12346,Student Ż", BOTH),
        ("Matrikel,Name\n012345,Student Ą\n12346,Student Ż", BOTH),
        ("student,name\n012345,Student Ą\n12346,Student Ż", BOTH),
        ("Nr albumu;Student\n012 345;Student Ą\n12346,00;Student Ż\n2;Razem", BOTH),
        ("012345.0\n12.346", NUMBERS),
        (
            "\n".join(f"{n} {200 + n}" for n in range(1, 11)),
            [(str(n), "") for n in range(201, 211)],
        ),
        ("student\n012345\n12346", NUMBERS),
        ("012345\r\n\r\n12346\r\n", NUMBERS),
        ("012345, 12346", NUMBERS),
        ("Group 3\n1;Student;Ą;012345\n2;Student;Ż;12346", BOTH),
        ("1. Student Ą 012345\n2. Student Ż 12346", BOTH),
        ("012345, Student Ą\n12346, Student Ż", BOTH),
        ("1) Student Ą\n2) Student Ż", NAMES),
        ("Ąą, A\nŻż, Z", COMMAS),
        ("Nazwisko i imię\nĄą, A\nŻż, Z", COMMAS),
    ],
)
def test_shapes_of_list(text, students, encoding, tmp_path):
    (path := tmp_path / "class.txt").write_bytes(text.encode(encoding))
    assert read_class(path) == students


def test_a_workbook_gives_the_answer_key_its_class(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Rok 2"], [], ["Lp.", "Student", "Numer indeksu"], [1, "Student Ą", 12345]):
        book.active.append(row)
    book.create_sheet("Notes").append(["Room 5"])
    book.save(path := tmp_path / "class.xlsx")
    key = rk.answer_key("paths-and-cuts", path)
    assert key.rows[0][:2] == ["12345", "Student Ą"]
    assert rk.exercise("paths-and-cuts", "12345").check("mean", key["mean"][0])
    secret = rk.answer_key("paths-and-cuts", str(path), secret="word")
    assert rk.exercise("paths-and-cuts", "12345", secret="word").check("mean", secret["mean"][0])
    assert secret["mean"] != key["mean"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s101\ns102\nS101", "Row 3: 'S101' is in row 1"),
        (MOODLE + "Student,A,101,,\nStudent,B,,,", "Row 3: .* missing from 'Student B'"),
        ("Student A\nStudent B 102\nStudent C 103", "Row 1: .* missing"),
        *[
            (MOODLE + f"Student,A,101,,\nStudent,B,{cell},,", "Row 3: .* not a student's number")
            for cell in ("#N/A", "-", "brak", "1.2346E+11")
        ],
        ("A,1.23456E+05\nB,1.23457E+05", "Row 1: .* not a student's number"),
        ("Nr albumu\n", "lists no students"),
        ("", "lists no students"),
    ],
)
def test_faulty_lists(text, message, tmp_path):
    (path := tmp_path / "class.csv").write_text(text, "utf-8")
    with pytest.raises(rk.RelkitError, match=message):
        read_class(path)


def listed(text, folder, encoding="utf-8"):
    (path := folder / "class.csv").write_bytes(text.encode(encoding))
    return path


def ids(path, **options):
    return [student.id for student in read_class(path, **options)]


@pytest.mark.parametrize(
    "text",
    [
        "Nowak;Jan;123456;2003-04-05\nLis;Ewa;123457;2003-11-30",
        "05/04/2003 Jan Nowak 123456\n30/11/2003 Ewa Lis 123457",
        "Jan Nowak,１２３４５６,5 Apr 2003\nEwa Lis,123457,30 Nov 2003",
        "Nr albumu,\n123456,\n123457,",
        "Lista studentów\n123456\n123457",
        "123456\n123457\nRazem: 2",
        "Nr albumu\n123456\n123457\nTotal 2",
        "Grupa 1;\nNowak;123456\nGrupa 2;\nLis;123457",
        "Nr albumu;Nazwisko\n123456;Nowak\nGrupa 2;\n123457;Lis",
        "Name,PESEL,Phone,Reg No\nA,03240512345,60010020,123456\nB,03240512346,60010021,123457",
    ],
)
def test_only_students_and_their_numbers_are_read(text, tmp_path):
    assert ids(listed(text, tmp_path)) == ["123456", "123457"]


def test_a_number_may_have_letters(tmp_path):
    path = listed("Reg No,Name\n21BCE1001,A Student", tmp_path)
    assert read_class(path) == [("21BCE1001", "A Student")]


@pytest.mark.parametrize(
    ("text", "doubt", "expected"),
    [
        ("Reliability 2026\nA B 123456\nC D 123457", "Row 1.*passed over", ["123456", "123457"]),
        ("Reliability 2025/26\nAa Bb\nCc Dd", "Row 1.*passed over", ["Aa Bb", "Cc Dd"]),
        ("Niezawodność\n123456\n123457", "Row 1.*passed over", ["123456", "123457"]),
        ("Reliability\nAa Bb\nCc Dd", "Row 1.*unlike", ["Reliability", "Aa Bb", "Cc Dd"]),
        ("A,123456\nB,123457\nTotal,246913", "Total.* is 2", ["123456", "123457"]),
        ("123456\n123457\nRazem: 3", "Razem: 3.* is 2", ["123456", "123457"]),
        ("123455;A\nNr albumu;Nazwisko\n123456;B", "Row 1.*passed over", ["123456"]),
    ],
)
def test_a_doubtful_row_is_named(text, doubt, expected, tmp_path):
    with pytest.warns(rk.RelkitWarning, match=doubt):
        assert ids(listed(text, tmp_path)) == expected


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("Nowak;03240512345;123456\nLis;03240512346;123457", 3, ["123456", "123457"]),
        ("Student ID,Name,Album\n90001,A,123456\n90002,B,123457", "student id", ["90001", "90002"]),
        ("Kod,Name\nAB-1001,A\nAB-1002,B", "Kod", ["AB-1001", "AB-1002"]),
        ("Kod,Name\nAB-1001,A\nAB-1002,B", "2", ["A", "B"]),
        ("ID number,Name\nanowak,A\nelis,B", "ID number", ["anowak", "elis"]),
    ],
)
def test_a_doubtful_column_is_settled_by_naming_it(text, column, expected, tmp_path):
    with pytest.warns(rk.RelkitWarning, match="column="):
        read_class(path := listed(text, tmp_path))
    assert ids(path, column=column) == expected
    with pytest.raises(rk.RelkitError, match="No one column is 'Album 2'"):
        read_class(path, column="Album 2")


@pytest.mark.parametrize(
    ("name", "encoding", "guess"),
    [
        ("José Muñoz", "cp1252", "José Muñoz"),
        ("Søren Lund", "cp1252", "Sřren Lund"),
        ("Jan Dvořák", "cp1250", "Jan Dvořák"),
        ("Jan Śląski", "iso-8859-2", "Jan ¦l±ski"),
    ],
)
def test_a_doubtful_encoding_is_asked_for(name, encoding, guess, tmp_path):
    with pytest.warns(rk.RelkitWarning, match="encoding="):
        assert ids(path := listed(name, tmp_path, encoding)) == [guess]
    assert rk.answer_key("paths-and-cuts", path, encoding=encoding)["student"] == [name]


def test_the_exam_says_what_it_read(tmp_path, capsys):
    path = listed("Kod;Name\n123456;José Muñoz\n123457;B\nRazem: 2", tmp_path, "cp1252")
    command = ["exam", "repair-risk", "--students", str(path), "-o", str(tmp_path / "exam.html")]
    assert main(command) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[:2] == [
        "Read 2 students from column 'Kod'. The first is 123456 (José Muñoz), and the last "
        "123457 (B).",
        "Passed over row 4: 'Razem: 2'.",
    ]
    assert [line[:17] for line in err.splitlines()] == ["relkit: warning: "] * 2
    assert main([*command, "--overwrite", "--column", "Kod", "--encoding", "cp1252"]) == 0
    assert not capsys.readouterr().err
