"""The worksheet's form from Python, and the requests that its script makes."""

import pytest

import relkit as rk
from relkit.files import saving

PATHS = "ABDF, DEFG, BCDFG, ACDEF"  # of student 318274


@pytest.fixture
def sheet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return started("318 274")


def started(student):
    sheet = rk.worksheet("paths-and-cuts")
    sheet.student = student
    return sheet


def ask(sheet, action, **request):
    return sheet._reply({"action": action, "student": sheet.student, "edits": {}} | request)


def test_there_is_no_variant_before_a_number():
    with pytest.raises(rk.RelkitError, match="student number"):
        rk.worksheet("paths-and-cuts").check("paths", PATHS)


def test_work_comes_back_and_is_marked_as_the_form_showed(sheet, tmp_path):
    assert sheet.check("paths", PATHS) and not sheet.check("cuts", "A")
    sheet.conclusions = "<b>Closer</b>"
    again = started(318274)
    assert (again.answers, again.conclusions) == ({"paths": PATHS, "cuts": "A"}, "<b>Closer</b>")
    assert again._form.state["score"] == "Score: 1 of 8"
    assert rk.grade(tmp_path)["score"] == [1]
    assert started("318275").answers == {}


def test_only_a_solution_opened_too_soon_is_noted(sheet):
    sheet.check("paths", PATHS)
    for name in ("paths", "cuts", "cuts"):
        assert "Answer: " in ask(sheet, "solution", question=name)["html"]
    assert started(318274)._desk.work.solutions == ["cuts"]


def test_an_example_has_another_answer(sheet):
    assert "Answer: 0.5816" not in ask(sheet, "example", question="reliability")["html"]
    assert "Answer: 0.5816" in ask(sheet, "solution", question="reliability")["html"]


def test_a_failure_to_save_is_never_called_saved(sheet, monkeypatch):
    def refuse(*_, **__):
        raise rk.RelkitError("The disk is full.")

    with monkeypatch.context() as patched:
        patched.setattr(saving, "save", refuse)
        assert not ask(sheet, "save", edits={"answer:paths": PATHS})["is_saved"]
        assert "The disk is full." in sheet._form.state["failure"]
        assert "DEFG" in ask(sheet, "page")["html"]
        with pytest.warns(rk.RelkitWarning, match="not saved"):
            sheet.conclusions = "Mine."
    assert ask(sheet, "save")["is_saved"] and started(318274).answers == {"paths": PATHS}


def test_typed_text_stays_text(sheet):
    sheet.check("cuts", "<img src=x>")
    shown = sheet._form.state["questions"]["cuts"]
    assert "<img" not in shown["verdict"] + shown["reading"] + sheet.path.read_text("utf-8")


@pytest.mark.parametrize("language", ["en", "pl"])
@pytest.mark.parametrize(
    "name",
    "paths-and-cuts decomposition multi-state repair-risk importance repair-process fault-trees "
    "failure-data replacement spares standby capacity".split(),
)
def test_every_worksheet_opens(name, language, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rk.set_language(language)
    try:
        sheet = rk.worksheet(name)
        sheet.student = 7
        first = next(iter(sheet.task.questions))
        assert sheet.check(first, sheet._desk.variant.question(first).judge.key)
    finally:
        rk.set_language("en")
    assert rk.grade(tmp_path)["score"] == [1]
