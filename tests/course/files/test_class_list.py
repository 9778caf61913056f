"""Class lists in the shapes that offices, Moodle and text editors give them."""

import openpyxl
import pytest

import relkit as rk
from relkit.course.files.class_list import read_class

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
        ("Nr albumu\n", "lists no students"),
        ("", "lists no students"),
    ],
)
def test_faulty_lists(text, message, tmp_path):
    (path := tmp_path / "class.csv").write_text(text, "utf-8")
    with pytest.raises(rk.RelkitError, match=message):
        read_class(path)
