"""System files, failure data, class lists and Moodle's sheet are opened alike."""

import csv
import subprocess
import sys

import openpyxl
import pytest

import relkit as rk
from relkit.course.exercises.reading.numbers import read_number
from relkit.course.files.class_list import read_class
from relkit.course.marking.moodle import read_sheet
from relkit.decisions import fit_file
from relkit.files.units import plain_unit, unit_named

# For each reader: a table, how to read it, and what it says.
READERS = {
    "system": (
        [["element", "from", "to"], ["A, old", "s", "t"], ["B, new", "s", "t"]],
        lambda path: list(map(str, rk.load(path).system.elements)),
        ["A, old", "B, new"],
    ),
    "failures": (
        [["time", "status"], ["12,5", "failed"], ["30,5", "running"]],
        lambda path: times_in(path),
        ([12.5], [30.5]),
    ),
    "class": (
        [["Name", "ID number"], ["A, Student", "123456"], ["B, Student", "123457"]],
        read_class,
        [("123456", "A, Student"), ("123457", "B, Student")],
    ),
    "moodle": (
        [
            ["Identifier", "Full name", "Grade", "Maximum grade"],
            ["Participant 1", "A, B", "", "5,00"],
        ],
        lambda path: read_sheet(path).rows,
        [["Participant 1", "A, B", "", "5,00"]],
    ),
}
SAME_UNITS = [
    ("dni", "dób", "days"),
    ("h", "godzinach", "hours"),
    ("lat", "roku", "years"),
    ("s", "sekund", "seconds"),
    ("wk", "tygodni", "weeks"),
    ("mins", "minutami", "minutes"),
]


def times_in(path):
    data, _ = fit_file.read(path)
    return list(data.low[data.low == data.high]), list(data.low[data.low < data.high])


def written(folder, text):
    (folder / "table.csv").write_bytes(text.encode())
    return folder / "table.csv"


def workbook(folder, **pages):
    book = openpyxl.Workbook()  # whose first sheet stays empty
    for name, rows in pages.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


@pytest.mark.parametrize("kind", READERS)
@pytest.mark.parametrize("mark", ",;\t|")
@pytest.mark.parametrize(("start", "end"), [("", "\n"), ("sep={}\r\n", "\r\n"), ("\r\r", "\r")])
def test_every_reader_takes_every_delimiter(tmp_path, kind, mark, start, end):
    rows, read, expected = READERS[kind]
    with (tmp_path / "table.csv").open("w", newline="") as file:
        file.write(start.format(mark))
        csv.writer(file, delimiter=mark, lineterminator=end).writerows(rows)
    assert read(tmp_path / "table.csv") == expected


def test_marks_in_a_students_text_do_not_split_moodles_sheet(tmp_path):
    essay = "a; b | c; d\n" * 300
    text = f'Identifier,Full name,Grade,Maximum grade,Online text\nParticipant 1,A,,5,"{essay}"\n'
    assert read_sheet(written(tmp_path, text)).rows == [["Participant 1", "A", "", "5", essay]]


@pytest.mark.parametrize("kind", ["system", "failures", "class"])
def test_the_one_sheet_with_a_table_is_chosen_and_two_are_refused(tmp_path, kind):
    rows, read, expected = READERS[kind]
    assert read(workbook(tmp_path, Notes=[["See the next sheet"]], Data=rows)) == expected
    with pytest.raises(rk.RelkitError, match="on the sheets Old, New"):
        read(workbook(tmp_path, Old=rows, Notes=[["See the next sheet"]], New=rows))


@pytest.mark.parametrize(("one", "other", "name"), SAME_UNITS)
def test_tables_and_answers_know_the_same_units(tmp_path, one, other, name):
    links = f"element,from,to,up time [{one}],down time [{other}]\nA,s,t,90,10"
    assert rk.load(written(tmp_path, links)).up_time == {"A": 90}
    times = f"failure time [{one}];suspension time [{other}]\n5;7"
    assert times_in(written(tmp_path, times)) == ([5], [7])
    assert [read_number(f"3 {word}", name)[0].value for word in (one, other)] == [3, 3]
    assert plain_unit(f"1/{one}") == plain_unit(f"{other}^-1") != plain_unit(one)


def test_different_units_are_still_refused(tmp_path):
    with pytest.raises(rk.RelkitError, match="same unit"):
        rk.load(written(tmp_path, "element,from,to,Tp [dób],Tn [tyg]\nA,s,t,90,10"))
    with pytest.raises(rk.RelkitError, match="different units: d, week"):
        times_in(written(tmp_path, "failure time [dób];suspension time [tyg]\n5;7"))


def test_what_only_looks_like_a_unit_of_time():
    assert plain_unit("%/h") == "%/h"
    assert (plain_unit("[a]"), unit_named("A")) == ("year", None)
    assert unit_named("godziny pracy") is None


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("time, h\n12,5\n30,5", [12.5, 30.5]),
        ("czas,dób\n12,5\n30,5", [12.5, 30.5]),
        ("time, weeks\n12,5\n30,5", [12.5, 30.5]),
        ("time,week\n12,5\n30,5", [12, 30]),
        ("lp,dni\n1,12\n2,30", [12, 30]),
        ("id, seconds\n1, 12\n2, 30", [12, 30]),
        ("failed,days\n1,12\n1,30", [12, 30]),
    ],
)
@pytest.mark.filterwarnings("ignore::relkit.errors.RelkitWarning")
def test_a_unit_after_a_comma_may_be_a_column(tmp_path, text, times):
    assert times_in(written(tmp_path, text))[0] == times


def test_a_reader_is_loaded_only_for_its_format():
    program = """
import sys
def loaded():
    return {name.split(".")[2] for name in sys.modules if name.startswith("relkit.files.")}
import relkit.course.exercises.reading.units
assert "values" not in loaded(), loaded()
from relkit.files.loading import from_bytes
assert not loaded() & {"tables", "graphs", "open_psa", "notation_file"}, loaded()
from_bytes("a.csv", b"element,from,to\\nA,s,t")
assert loaded() & {"tables", "graphs", "open_psa", "notation_file"} == {"tables"}, loaded()
"""
    subprocess.run([sys.executable, "-c", program], check=True)
