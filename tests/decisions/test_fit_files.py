"""Files of failure data. A mean life is the total time at risk over the number of failures."""

import warnings
from math import log

import pytest
from openpyxl import Workbook
from pytest import approx

import relkit as rk
from relkit.messages import speaking


@pytest.fixture
def fitted(tmp_path):
    def fit(text, **given):
        """The mean life and the warnings, for a file whose lines are parted by slashes."""
        (path := tmp_path / "log.csv").write_text(text.replace(" / ", "\n"), "utf-8")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = rk.fit(path, law="exponential", **given)
        said = [str(x.message) for x in caught if x.category is rk.RelkitWarning]
        return 1 / found.parameters["rate"], " ".join(said)

    return fit


HALVES = 100 / log(3)  # 6, 3 and 1 failures in three intervals of 100


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("Unit,Hours / 1,120 / 2,1340 / 3,2560 / 4,780", 1200),
        ("Pump,Days / 1,120 / 2,1340 / 3,2560 / 4,780", 1200),
        ("Widget,Hours / 1,120 / 2,1340 / 3,2560 / 4,780", 1200),
        ("120,340,560", 340),
        ("120 340 560", 340),
        ("Hours;120;340;560+", 510),
        ("Hours / 120, 340, 560", 340),
        ("x,event / 100,1 / 300,1 / 600,0", 500),
        ("failed,seconds / 1,100 / 1,300 / 0,600", 500),
        ("duration,event_observed / 100,True / 200,True / 300,False / 400,False", 500),
        ("Czas;Czy uszkodzony / 100;tak / 200;nie / 300;tak", 300),
        ("Czas;Uszkodzony / 100;T / 200;N / 300;T", 300),
        ("time,event / 100,T / 200,F / 300,T", 300),
        ("time,Status (0 = failed) / 100,0 / 200,1 / 300,0", 300),
        ("time,failed,censored / 100,1,0 / 200,0,1 / 300,1,0", 300),
        ("time status / 100 1 / 200 0 / 300 1", 300),
        (",time,event / 0,100,1 / 1,200,0 / 2,300,1", 300),
        ("time,status,Line / 100,F,C / 200,S,C / 300,F,F", 300),
        ("time,status,n / 100,F,2 / 200,F,1 / 300,S,7", 2500 / 3),
        ("Time,Number of failures / 100,3 / 500,1", 200),
        ("Czas;Liczba uszkodzeń / 100;3 / 500;1", 200),
        ("Time,Frequency (Hz) / 100,50 / 200,60", 150),
        ("time,failures,suspended / 100,2,3 / 200,4,5 / 300,3,7", 5300 / 9),
        ("time,at risk,failures,suspended / 100,24,2,3 / 200,19,4,5 / 300,10,3,7", 5300 / 9),
        ("time,failures,suspended / 100,1,1 / 200,1, / 300,0,1", 350),
        ("time,failures,survivors / 100,2,8 / 200,4,4 / 300,3,1", 2200 / 9),
        ("time,status,count / 100,F,2 / 200,F,3 / 900,S,120000", 21_600_160),
        ('time,status,count / 100,F,2 / 200,F,3 / 900,S,"120,000"', 21_600_160),
        ("time,event,entry / 100,1,50 / 200,1,150 / 300,0,200", 100),
        ("Wiek początkowy;Wiek;Awaria / 50;100;1 / 150;200;1 / 200;300;0", 100),
        ("from,to,failures / 0,100,6 / 100,200,3 / 200,300,1", HALVES),
        ("Od;Do;Liczba uszkodzeń / 0;100;6 / 100;200;3 / 200;300;1", HALVES),
        ("Interval,Failures / 0-100,6 / 100-200,3 / 200-300,1", HALVES),
        ("left,right,count / 0,100,1 / 100,,1", 100 / log(2)),
        ("Hours / <100 / >100", 100 / log(2)),
        ("Czas do uszkodzenia;Ucięte / 100;500 / 200;600", 700),
    ],
)
def test_a_plain_file_is_read_with_no_warning(fitted, text, mean):
    assert fitted(text) == (approx(mean), "")


@pytest.mark.parametrize(
    ("text", "title", "settled", "mean"),
    [
        ("week,event,age / 4,1,30 / 6,1,40 / 10,0,50", "week", {"column": "week"}, 10),
        ("Unit,Hours,Line / 1,100,C / 2,200,C / 3,300,F", "Line", {"ignore": ["Line"]}, 200),
        ("Hours,Kind / 100,C / 200,C / 300,F", "Kind", {"status": "Kind"}, 600),
        ("months,Censor / 10,1 / 20,1 / 30,1 / 140,0", "Censor", {"failed": 1}, 200 / 3),
        ("Czas;Stan / 10;1 / 20;1 / 30;0", "Stan", {"failed": 0}, 60),
        ("time,status / 100,2 / 200,2 / 300,1 / 400,1", "status", {"failed": 2}, 500),
        ("time,failed / 100,2 / 200,2 / 300,1 / 400,1", "failed", {"failed": 2}, 500),
        ("time,event / 100,2 / 200,1 / 300,0", "event", {"failed": [1, 2]}, 300),
        ("week,arrest / 4,1 / 6,1 / 10,0", "arrest", {"status": "arrest", "failed": True}, 10),
        ("time,why / 4,worn / 6,worn / 10,sold", "why", {"status": "why", "failed": "worn"}, 10),
        ("time,Notes / 4, / 6, / 10,still running", "Notes", {"status": "Notes", "failed": ""}, 10),
        ("Inspection time,Failures / 100,3", "Inspection time", {"column": "Inspection time"}, 100),
        (
            "Hours,Date failed / 100,2024-01-05 / 300,",
            "Date failed",
            {"ignore": "Date failed"},
            200,
        ),
        ("Hours,Test / 100,1 / 300,0 / 400,1", "Test", {"status": "Test", "failed": 1}, 400),
        ("time,w / 100,3 / 500,1", "w", {"count": "w"}, 200),
        ("time,t0 / 100,50.5 / 200,49.5", "t0", {"entry": "t0"}, 100),
        ("start,stop,event / 50,100,1 / 150,200,0", "start", {"entry": "start"}, 100),
        ("Entry,Hours / 1,100 / 2,200 / 3,300", "Entry", {"ignore": "Entry"}, 200),
        ("Unit,Hours,Failures / A,100,3 / B,500,1", "Failures", {"count": "Failures"}, 200),
        ("Hours,Spare / 100,500 / 200,600", "Spare", {"running_ages": "Spare"}, 700),
        ("time,failures,w / 100,2,3 / 200,4,5", "w", {"running_count": "w"}, 2300 / 6),
        (
            "u,v,failures / 0,100,6 / 100,200,3 / 200,300,1",
            "v",
            {"start": "u", "column": "v"},
            HALVES,
        ),
    ],
)
def test_a_doubt_names_its_column_and_an_argument_settles_it(fitted, text, title, settled, mean):
    try:
        said = fitted(text)[1]
    except rk.RelkitError as error:
        said = str(error)
    assert repr(title) in said
    assert any(argument in said for argument in (*settled, "ignore"))
    assert fitted(text, **settled) == (approx(mean), "")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("1,120 / 2,1340 / 3,2560", "may be several"),
        ("Unit Hours / 1 120 / 2 340 / 3 560", "may be several"),
        ("Hours;Status / 850;F / 1,200;F", "thousands"),
        ("Czas;Liczba / 100;2 / 900;120,000", "thousands"),
        ("Unit,Hours / A,100 / B, / C,300", "rows 3 have no time"),
        ("Unit,Hours / A,100 / B,250 / ,350", "sum of the rows"),
        ("Unit,Hours / 1, / 2, / 3,", "'Hours' is empty"),
        ("time,event / 100,1 / 200, / 300,0", "empty cells"),
        ("months,Censor / 10,1 / 140,0", "0 was read as a failure and 1 as a running unit"),
    ],
)
def test_a_doubt_about_the_cells_is_a_warning(fitted, text, doubt):
    assert doubt in fitted(text)[1]


@pytest.mark.parametrize(
    ("text", "given", "message"),
    [
        ("time,event / 5,1", {"failed": 2}, "No row has 2"),
        ("time / 5", {"failed": 1}, "Name it with status"),
        ("time,n / 5,1", {"count": "m"}, "Unknown column 'm'"),
        ("time,n / 5,1", {"count": 1}, "by its title"),
        ("time,n / 5,1", {"count": "n", "ignore": ["n"]}, "two roles"),
        ("time,n / 5,1 / 6,1.5", {}, "Row 3.*whole number"),
        ("time,entry / 5,1 / 6,2 / 7,9", {}, "Row 4.*entry is after"),
        ("from,to,failures / 0,5,3 / 9,7,4", {}, "Row 3.*ends before"),
        ("time,unit / 5,hours / 6,days", {}, "different units"),
        ("time,failed,censored / 5,yes,yes", {}, "both failed and running"),
    ],
)
def test_what_has_no_likely_reading_is_refused(fitted, text, given, message):
    with pytest.raises(rk.RelkitError, match=message):
        fitted(text, **given)


def test_the_working_opens_with_what_was_read(tmp_path):
    book = Workbook()
    for row in (["Unit", "Hours", "Status", "n"], ["A", 100, "F", 2], ["B", 300, "S", 7]):
        book.active.append(row)
    book.save(path := tmp_path / "log.xlsx")
    first = rk.fit(path, law="exponential").steps[0]
    assert "Failed: 2. Still running: 7." in first.text
    assert first.shown[0].rows == [
        ["Unit", "not needed", "", "A; B"],
        ["Hours", "times", "", "100; 300"],
        ["Status", "whether the unit failed", "failed: F; running: S", "F; S"],
        ["n", "number of units", "", "2; 7"],
    ]
    with speaking("pl"):
        assert "Tak odczytano plik" in rk.fit(path, law="exponential").steps[0].text


def test_an_encoding_can_be_named(tmp_path):
    (path := tmp_path / "log.csv").write_text("Наработка,y\n100,0.5\n300,0.7", "cp1251")
    found = rk.fit(path, law="exponential", encoding="cp1251", column="Наработка", ignore="y")
    assert found.parameters == approx({"rate": 1 / 200})
