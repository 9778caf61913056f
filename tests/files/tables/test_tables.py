from contextlib import suppress
from datetime import date
from io import BytesIO
from math import exp

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from listing import sets
from openpyxl.styles import Font

import relkit as rk
from relkit.course.files.material import MATERIAL
from relkit.files.loading import SUFFIXES, from_bytes

SAMPLES = MATERIAL / "notebooks/samples"
PLAIN = (SAMPLES / "bridge.csv").read_text()
MATRIX = (SAMPLES / "bridge-paths.csv").read_text()
POLISH = (
    PLAIN.replace(",", ";").replace(".", ",").replace("from;to;reliability", "Od;Do;Niezawodność")
)


def read(text, name="t.csv", encoding="utf-8", **options):
    return from_bytes(name, text.encode(encoding), **options)


def pair(column, first, second, mark=","):
    rows = [["element", "from", "to", column], ["A", "s", "t", first], ["B", "s", "t", second]]
    return "\n".join(mark.join(row) for row in rows)


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("bridge*")), ids=lambda path: path.name)
def test_the_bridge_in_every_format(path):
    model = rk.load(path)
    assert set(model.system.minimal_paths()) == sets("AC BD ADE BCE")
    assert (model.reliability(), model.unreliability()) == pytest.approx((0.835, 0.165))
    assert model.notes == ()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"]
)
@pytest.mark.parametrize(
    "text",
    [
        POLISH.replace("\n", "\r\n"),
        "sep=;\nĆwiczenie 3, grupa 2;;;\n;;;\n" + POLISH.replace("\nC", "\n;;;\nC"),
        PLAIN.replace(",", "\t").replace("\n", "\r"),
        PLAIN.replace("element,from", " ELEMENT , From ").replace("0.9", " 90 %"),
        PLAIN.replace("0.8", '"0,8"').replace("\n", ",id,\n"),
        PLAIN.replace("reliability", "Reliability [%]")
        .replace("0.", "")
        .replace("\n", "0\n")
        .replace("]0", "]"),
        PLAIN.replace(",s,", ",Source,").replace(",t,", ",SINK,"),
        MATRIX.replace(",", ";").replace(";0;", ";;").replace(";0;", ";;").replace(";0\n", ";\n"),
        MATRIX.replace(",1,", ",1.0E+00,"),
        "\n".join(",".join(line.split(",")[::-1]) for line in MATRIX.split()),
    ],
)
def test_as_people_save_it(text, encoding):
    for name in ("t.csv", "t.txt"):
        assert read(text, name, encoding).reliability() == pytest.approx(0.835)


def test_what_is_skipped_is_said():
    model = rk.load(SAMPLES / "ujecie.csv")
    assert (model.up_time["Północ"], model.down_time["Studnia"]) == (400, 2.5)
    assert model.p["Rzeka"] == pytest.approx(60 / 61.5)
    assert [note.split()[0] for note in model.notes] == ["Read", "Skipped", "Ignored"]
    assert read(PLAIN.replace("E,a,b", "E,a,bb")).notes[0].startswith("Only one link reaches bb")


def test_other_kinds_of_data():
    assert read(pair("unreliability", "1e-9", "1e-9")).unreliability() == pytest.approx(
        1e-18, abs=0
    )
    assert read(pair("reliability", "0.999999999", "0.999999999")).q == {"A": 1e-9, "B": 1e-9}
    rates = read(pair("failure rate [1/h]", "0.01", "0.01"))
    assert rates.reliability(100) == pytest.approx(1 - (1 - exp(-1)) ** 2)
    assert rates.lifetime().mean() == pytest.approx(150)
    assert read(pair("lambda", "1 200,5", "1.500", ";")).failure_rate == {"A": 1200.5, "B": 1500}
    assert read(pair("lambda", '"1,200.5"', '"1,500"')).failure_rate == {"A": 1200.5, "B": 1500}
    assert read("element,from,to,one way\nA,t,s,yes").system.reliability() == 0
    assert set(read("cut,A,B,C\n1,1,1,0\n2,0,0,1").system.minimal_cuts()) == sets("AB C")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("0.8", "0,8"), "Row 3: 0,8 looks like a decimal comma"),
        (PLAIN.replace("0.8", "80"), "Row 3.*write 80%"),
        (PLAIN.replace("0.8", ""), "Row 3.*'B' is empty"),
        (PLAIN.replace("0.8", "nan"), "Row 3.*not a number"),
        (PLAIN.replace("B,", "A,"), r"'A' has two values.*0.9 \(Row 2\).*0.8 \(Row 3\)"),
        (PLAIN.replace("B,s", "B,S"), "Row 3.*same as 's'"),
        (PLAIN.replace("B,s", '"B,s'), "Row 3.*never closed"),
        (PLAIN.replace(",to,", ",until,"), "Row 1.*no column 'to'"),
        (PLAIN.replace("reliability", "reliability,niezawodność,reliability"), "two columns"),
        (PLAIN.replace("reliability", "reliability %"), "look like fractions"),
        (PLAIN.replace("reliability", "failure rate (1e-6/h)"), "in units of"),
        (PLAIN.replace("reliability", "up time"), "give both"),
        (PLAIN.replace(",t,", ",z,"), "say which is the sink"),
        ("element,from,to,Tp [d],Tn [h]\nA,s,t,9,1", "same unit"),
        (MATRIX.replace("2,0,1", "2,0,2"), "Row 3: under 'B'"),
        (MATRIX.replace("2,0,1", "2,0,"), "Row 3: under 'B'"),
        ("", "empty"),
    ],
)
def test_the_message_names_the_file_the_row_and_the_cause(text, message):
    with pytest.raises(rk.RelkitError, match=rf"^t\.csv: .*{message}"):
        read(text)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "b.xlsx"
    book.active.append(["Notes first"])
    page = book.create_sheet("Data")
    for row in (
        ["Element", "From", "To", "Reliability (%)"],
        ["A", 1, 2.0, 0.9],
        ["B", "2", 3, 80],
    ):
        page.append(row)
    page["D2"].number_format = "0%"
    book.save(path)
    assert rk.load(path, "1", 3).reliability() == pytest.approx(0.72)
    book.copy_worksheet(page)["A2"] = date(2026, 2, 1)
    book.save(path)
    with pytest.raises(rk.RelkitError, match="Choose one with sheet"):
        rk.load(path, 1, 3)
    with pytest.raises(rk.RelkitError, match="Row 2: the spreadsheet has made a date"):
        rk.load(path, 1, 3, sheet="Data Copy")
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(rk.RelkitError, match="cannot be opened"):
        rk.load(path)


def test_too_big_a_file(monkeypatch):
    monkeypatch.setattr(rk.limits, "file_bytes", 6000)
    with pytest.raises(rk.TooLarge, match=r"bridge\.xlsx.*file_bytes"):
        rk.load(SAMPLES / "bridge.xlsx")  # small enough on disk, but not unpacked


PIECES = [
    *'AB01st&|(),;:=%#*"\n\t .-²“”',
    " of ",
    "0.9",
    "1e999",
    "element,from,to,",
    "reliability",
    "Tp",
]
texts = st.one_of(st.text(), st.lists(st.sampled_from(PIECES), max_size=30).map("".join))


@settings(max_examples=300)
@given(texts)
def test_any_text_is_a_system_or_a_clear_error(text):
    with suppress(rk.RelkitError):
        assert rk.parse(text).reliability(1) == 1
    for suffix in SUFFIXES:
        with suppress(rk.RelkitError):
            assert 0 <= read(text, "t" + suffix).system.reliability(0.5) <= 1


@settings(max_examples=400)
@given(st.sampled_from([p for p in sorted(SAMPLES.iterdir()) if p.suffix != ".xlsx"]), st.data())
def test_any_damage_is_a_system_or_a_clear_error(path, data):
    text = path.read_text("cp1250")
    start = data.draw(st.integers(0, len(text)))
    text = text[:start] + data.draw(texts)[:8] + text[start + data.draw(st.integers(0, 12)) :]
    with suppress(rk.RelkitError):
        assert (
            0
            <= read(
                text, path.name, sink="3" if path.suffix == ".inp" else None
            ).system.reliability(0.5)
            <= 1
        )


HEADER = ["element", "from", "to"]


def workbook(rows, change=lambda page: None, **options):
    """A cell is a value, or a value and its number format."""
    book, saved = openpyxl.Workbook(), BytesIO()
    for i, row in enumerate(rows, 1):
        for k, cell in enumerate(row, 1):
            value, form = cell if isinstance(cell, tuple) else (cell, "General")
            book.active.cell(i, k, value).number_format = form
    change(book.active)
    book.save(saved)
    return from_bytes("t.xlsx", saved.getvalue(), **options)


@pytest.mark.parametrize(
    ("value", "form", "meant"),
    [
        (0.5, '0.0"%"', 0.005),
        (90, '0"%"', 0.9),
        (0.5, r"0.0\ \%", 0.005),
        (0.5, 'General" %"', 0.005),
        (0.5, '"%"0.0', 0.005),
        (0.5, "0.0[$%-409]", 0.005),
        (500, '0.0,"%"', 0.005),
        (0.5, "0.0%", 0.5),
        (0.5, "0.0_%", 0.5),
        (0.5, '0.0;-0.0"%"', 0.5),
        (0.5, '[<1]0.0"%";0%', 0.005),
        (0.5, '[>=1]0"%";0.0', 0.5),
        (0.5, '[Red]"q; "0.0E+00', 0.5),
        (0.54321, "0", 0.54321),
    ],
)
def test_a_number_means_what_its_format_shows(value, form, meant):
    table = workbook([[*HEADER, "unreliability"], ["A", "s", "t", (value, form)]])
    matrix = workbook([["path", "A"], ["first", 1], ["unreliability", (value, form)]])
    assert table.q == matrix.q == {"A": meant}


def test_names_are_read_as_shown():
    rows = [HEADER, [(1, '"P"0'), (7, "000"), (1, '"J"0')], [(1, '"V"00'), (1, '"T"0'), 7]]
    assert workbook(rows, source=7, sink="J1").system.reliability(0.5) == 0.5
    assert workbook(rows, source="T1", sink="J1").system.reliability(0.5) == 0.25
    assert workbook(rows, source="007", sink="T1").system.elements == ("P1", "V01")
    assert workbook([HEADER, [(7, "000"), "s", "t"]]).system.elements == ("7",)  # as released


def test_what_a_workbook_hides_is_said():
    def change(page):
        page.row_dimensions[3].hidden = page.column_dimensions["D"].hidden = True
        page["A2"].font = Font(strike=True)
        page.merge_cells("E2:E3")

    rows = [[*HEADER, "lambda", "one way"], ["A", "t", "s", (12000, "0,"), "yes"]]
    model = workbook([*rows, ["B", "t", "s", 1.125]], change)
    assert model.failure_rate == {"A": 12000, "B": 1.125}
    assert model.system.reliability(0.9) == 0
    for said in ("hidden rows 3", "hidden columns D", "struck out", "in thousands"):
        assert said in " ".join(model.notes)


def test_numbers_typed_as_text_in_a_workbook():
    rows = [[name, "s", "t", x] for name, x in zip("ABC", ("2,5", "1,500", 1.125), strict=True)]
    assert workbook([[*HEADER, "lambda"], *rows]).failure_rate == {"A": 2.5, "B": 1.5, "C": 1.125}


@pytest.mark.parametrize(
    ("columns", "row", "message"),
    [
        (["Tp", "Tn"], ["A", "s", "t", (9, '0 "d"'), (1, '0 "h"')], "same unit"),
        (["lambda"], ["A", "s", "t", (9, '0" FIT"')], "in units of 'fit'"),
        (["unreliability"], ["A", "s", "t", (0.5, '0.0"‰"')], "in units of '‰'"),
        (["one way"], ["A", "s", "t", "=1=1"], "Row 2.*never calculated"),
        (["one way"], ["A", "s", "t", "?"], "yes or no"),
        ([], ["#REF!", "s", "t"], "Row 2.*the error #REF!"),
        ([], ["A", "s", "#N/A"], "Row 2.*the error #N/A"),
    ],
)
def test_workbooks_that_are_refused(columns, row, message):
    with pytest.raises(rk.RelkitError, match=message):
        workbook([[*HEADER, *columns], row])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (PLAIN.replace("\nA", "\n,,,[-]\nA"), "row 2 as the units"),
        (PLAIN.replace("\nA", "\nname,node,node,probability\nA"), "row 2 as the units"),
        (PLAIN + "Total,,,3.5", "rows 7 as totals"),
        (PLAIN + "Razem:,-,-,0.7", "rows 7 as totals"),
        (PLAIN + ",,,3.5\nSource: a survey", "rows 7, 8 as totals"),
        (PLAIN.replace("\nC", "\n# left, then right\nC"), "rows 4 as totals"),
        (PLAIN.replace("E,", "#E,"), "'#E' as elements"),
        (PLAIN.replace("E,", "Total,"), "'Total' as elements"),
        (MATRIX.replace("\n1,", "\n,-,-,-,-,-\n1,"), "rows 2 as totals or remarks"),
        (MATRIX + "total,2,2,2,2,2", "rows 7 as totals"),
        ("Minimal cuts\n" + MATRIX.replace("path", "no"), "as paths"),
    ],
)
def test_rows_that_are_no_links(text, note):
    model = read(text)
    assert model.reliability() == pytest.approx(0.835)
    assert note in " ".join(model.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("A,s,a", "A,,"), "Row 2: the 'from' cell is empty"),
        (PLAIN.replace("0.9", "-"), "Row 2.*not a number"),
        (PLAIN + "F,,,0.9", "Row 7: the 'from' cell is empty"),
        (PLAIN + "element,to,from,reliability", "Row 7: a second table"),
        ("element,from,to,lambda [1/h]\n,,,1/year\nA,s,t,1", "different units"),
        (",A,B\npath 1,1,0\ncut 1,1,1", "both paths and cuts"),
    ],
)
def test_a_faulty_row_is_not_taken_for_a_remark(text, message):
    with pytest.raises(rk.RelkitError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "reliability"),
    [
        ("Minimal cuts,A,B\nK1,1,0\nK2,0,1", 0.81),
        (",A,B\nmin cut 1,1,0\nmin cut 2,0,1", 0.81),
        ("LP,HP\n1,0\n0,1", 0.99),
        ("path,A,B,sum\nx,1,0,1\ny,0,1,1", 0.99),
        ("path,A,B\nreliability,0.9,0.8\nx,1,0\ny,0,1", 0.99),
        (",A,B\n0,1,0\n1,0,1", 0.99),
    ],
)
def test_the_labels_of_a_matrix(text, reliability):
    system = read(text).system
    assert (len(system.elements), system.reliability(0.9)) == (2, pytest.approx(reliability))
    assert all(name.isalpha() for name in system.elements)


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.integers(1, 999), min_size=1, max_size=4), st.randoms(use_true_random=False))
def test_generated_tables_mean_what_was_written(thousandths, random):
    """A chain, with its data in any of the ways of writing a percentage."""
    place, is_book = random.choice(["header", "row", "cell"]), random.random() < 0.5
    nodes = ["s", *range(1, len(thousandths)), "t"]
    rows = [[*HEADER, "unreliability" + " [percent]" * (place == "header")]]
    rows += [[random.choice(["", "-", "unit"]), "", "", "%"]] * (place == "row")
    for i, n in enumerate(thousandths):
        forms = [f"{n / 10}%", f"{n / 10} %".replace(".", ",")]
        forms += [n / 1000 if place == "cell" else n / 10]
        forms += [(n / 1000, "0%"), (n / 10, '0"%"'), (n / 10, r"0.0\%;0")] * is_book
        rows.append([f"E{i}", nodes[i], nodes[i + 1], random.choice(forms)])
    rows += random.choice(
        [[], [["Total", "", "", 1]], [["", "", "Sum", 0.5]], [["Note: none"] + [""] * 3]]
    )
    order = random.sample(range(4), 4)
    rows = [[row[i] for i in order] for row in rows]
    model = workbook(rows) if is_book else read("\n".join(";".join(map(str, r)) for r in rows))
    assert model.q == pytest.approx({f"E{i}": n / 1000 for i, n in enumerate(thousandths)})
    assert len(model.system.minimal_cuts()) == len(thousandths)


def test_a_name_is_not_lost_in_a_comment():
    with pytest.raises(rk.RelkitError, match="Line 1: # begins a comment"):
        read("Pump #1 & Pump #2", "t.txt")
    assert "'#2'" in read("Valve & Pump#2", "t.txt").notes[0]
    assert read('"Pump #1" & B # or A | B', "t.txt").notes == ()


@pytest.mark.parametrize("again", ["0.9", "90%", "0.90", ""])
def test_an_element_in_two_rows_is_one_element(again):
    rows = f"Power,s,a,0.9\nP1,a,t,0.8\nPower,s,b,{again}\nP2,b,t,0.7"
    model = from_bytes("t.csv", f"element,from,to,reliability\n{rows}".encode())
    assert model.reliability() == pytest.approx(0.9 * (1 - 0.2 * 0.3))
    (note,) = model.notes
    assert "one element" in note
    assert "Power (rows 2, 4)" in note


@pytest.mark.parametrize("other", ["PUMP 1", "Pump1", "Pump 1."])
def test_names_that_are_nearly_the_same_get_a_note(other):
    model = read(f"element,from,to\nPump 1,s,t\n{other},s,t")
    assert model.notes == (f"Read 'Pump 1' and '{other}' as two elements. Is that a slip?",)
