import re
from datetime import datetime
from html import unescape
from io import BytesIO
from math import exp

import pytest
from openpyxl import Workbook

import relkit as rk


def test_only_the_input_on_show_is_filled():
    view = rk.widgets.explore("A | B")
    text, example = view.controls["text"], view.controls["example"]
    example.value = "bridge"
    assert text.value == ""
    assert view.frame.picture.system.elements == tuple("ABCDE")
    text.value = "X & Y"
    assert example.value == ""
    assert view.frame.lines[0] == "Minimal paths: {X, Y}"
    assert 'class="problem"' not in view._panel.html


def test_another_method_starts_at_its_first_step():
    view = rk.widgets.explore("(A & B) | (B & C) | (A & C)")
    view.controls["method"].value = "decompose"
    view.controls["next"].click()
    assert view.controls["step"].value == 2
    view.controls["method"].value = "bounds"
    assert view.controls["step"].value == 1
    assert "<b>1.</b>" in view._panel.html


RATES = "element,from,to,failure rate\nA,s,t,0.001\nB,s,t,0.003\n"
TIMES = "element,from,to,up time,down time\nA,s,t,9,1\nB,s,t,9,1\n"


def upload(view, content, name="plant.csv"):
    raw = content.encode() if isinstance(content, str) else content
    about = {"name": name, "type": "", "size": len(raw), "last_modified": datetime(2020, 1, 1)}
    view.controls["upload"].value = (about | {"content": memoryview(raw)},)
    return view


def opened(content, name="plant.csv"):
    return upload(rk.widgets.explore("X & Y"), content, name)


def text_of(view):
    return unescape(view._panel.html)


def figure(view, title):
    (line,) = [line for line in view.frame.lines if line.startswith(f"{title}: ")]
    return pytest.approx(float(line.partition(": ")[2]), rel=1e-5)


def listed(view, name):
    """The values in a list, or None if it is hidden."""
    control = view.controls[name]
    return None if control.layout.display == "none" else [x for _, x in control.options if x]


def test_no_answer_stays_under_a_refused_file_and_a_mended_one_is_read():
    view = opened("element,from,to,reliability\nA,s,t,0.9")
    upload(view, "element,from,to,reliability\nA,s,t,9.5")
    assert "Row 2" in text_of(view)
    assert "Minimal" not in text_of(view)
    upload(view, "element,from,to,reliability\nA,s,t,0.5")
    assert figure(view, "With the file's data") == 0.5


@pytest.mark.parametrize(
    ("example", "method", "advice"),
    [("bridge", "reduce-blocks", "Use decomposition."), ("3 × 3 grid", "state-table", "another")],
)
def test_a_refused_method_shows_no_answer_and_no_python(example, method, advice, monkeypatch):
    view = rk.widgets.explore("A")
    monkeypatch.setattr(rk.limits, "rows", 100)
    view.controls["example"].value = example
    view.controls["method"].value = method
    assert advice in text_of(view)
    assert not re.search(r"rk\.|system\.\w|<svg|Polynomial", text_of(view))


def test_the_sheets_and_nodes_are_listed_and_each_starts_afresh():
    book, saved = Workbook(), BytesIO()
    for title, row in {"Old": ["A", "s", "t"], "New": ["B", "in", "out"]}.items():
        page = book.create_sheet(title)
        page.append(["element", "from", "to"])
        page.append(row)
    book.save(saved)
    view = opened(saved.getvalue(), "plant.xlsx")
    assert "several sheets. Choose one from the list" in text_of(view)
    shown = [listed(view, name) for name in ("sheet", "source", "top", "encoding")]
    assert shown == [["Old", "New"], None, None, None]
    view.controls["sheet"].value = "New"
    assert listed(view, "sink") == ["in", "out"]
    view.controls["sink"].value = "out"
    view.controls["source"].value = "in"
    assert "Minimal paths: {B}" in view.frame.lines
    view.controls["sheet"].value = "Old"
    assert "Minimal paths: {A}" in view.frame.lines
    view.controls["source"].value = "t"
    upload(view, RATES)
    assert [view.controls[name].value for name in ("sheet", "source")] == ["", ""]
    assert "Minimal paths: {A}, {B}" in view.frame.lines
    view.controls["text"].value = "A"
    assert listed(view, "source") is None


def test_a_water_network_lists_its_nodes():
    view = opened("[JUNCTIONS]\nFarm 1\n[RESERVOIRS]\nLake 5\n[PIPES]\nP Lake Farm 4 1 1", "w.inp")
    view.controls["sink"].label = "Farm"
    assert "Minimal paths: {P}" in view.frame.lines
    assert view.controls["source"].label == "Lake (by default)"


def test_a_program_may_name_a_node_that_is_not_listed():
    view = opened(RATES)
    view.controls["sink"].value = "nowhere"
    assert "The sink 'nowhere' is not in the graph." in text_of(view)


@pytest.mark.parametrize(("name", "encoding"), [("Насос", "Windows-1251"), ("Kłódź", "CP852")])
def test_an_encoding_is_chosen_by_a_word_of_the_file(name, encoding):
    view = opened(f"element,from,to\n{name},s,t".encode(encoding))
    view.controls["encoding"].label = f"{encoding}: {name}"
    assert view.frame.picture.system.elements == (name,)


def test_a_top_gate_is_chosen():
    events = '<basic-event name="A"/><basic-event name="B"/>'
    gates = [f'<define-gate name="{x}"><{x}>{events}</{x}></define-gate>' for x in ("and", "or")]
    view = opened(f"<open-psa>{''.join(gates)}</open-psa>", "tree.xml")
    assert "several top gates. Choose one from the list" in text_of(view)
    view.controls["top"].value = "or"
    assert "Minimal cuts: {A}, {B}" in view.frame.lines


def test_failure_rates_give_a_time_a_mean_life_and_their_methods():
    view = opened(RATES)
    view.controls["time"].value = 500
    expected = exp(-0.5) + exp(-1.5) - exp(-2)
    assert figure(view, "Reliability at the time 500") == expected
    assert figure(view, "Mean life") == 1000 + 1000 / 3 - 250
    view.controls["method"].value = "decompose"
    view.controls["step"].value = view.controls["step"].max
    assert f"{expected:.6f}"[:6] in text_of(view)
    view.controls["time"].value = -1
    assert "at least 0" in text_of(view)
    view.controls["method"].value = "mocus"
    assert "not used here: failure rate." in text_of(view)
    view.controls["method"].value = "mean-life"
    upload(view, TIMES)
    assert view.controls["method"].value == "overview"
    assert view.controls["time"].layout.display == "none"


def test_up_and_down_times_give_the_mean_times():
    view = opened(TIMES)
    titles = ("Availability", "Mean up time", "Mean down time")
    assert [figure(view, title) for title in titles] == [0.99, 49.5, 0.5]
    assert listed(view, "method")[-2:] == ["mean-times", "cut-set-times"]


def test_of_two_kinds_of_data_the_one_left_out_is_named():
    view = opened("element,from,to,reliability,failure rate\nA,s,t,0.9,0.001")
    view.controls["method"].value = "bounds"
    assert "not used here: reliability." in text_of(view)
    view.controls["data"].value = "fixed"
    assert "not used here: failure rate." in text_of(view)


def test_methods_go_by_their_names_in_words():
    method = rk.widgets.explore("A").controls["method"]
    method.value = "decompose"
    assert method.label == "Decomposition"
