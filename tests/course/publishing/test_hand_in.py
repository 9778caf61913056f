"""A form's page, as a marker reads it on screen and on paper."""

import re
import subprocess
from html import escape

import pytest

import relkit as rk
from relkit.course.exercises.finding import find_exercise
from relkit.course.files.work import work_in
from relkit.course.forms.desk import Desk
from relkit.course.publishing.setting import answer

TEXT = '</script><img src=x onerror="alert(1)"> Łódź'


def test_the_page_in_a_browser(browser, program, tmp_path):
    desk = Desk(find_exercise("paths-and-cuts"), "271828", tmp_path)
    work = desk.work
    work.answers = {name: x.judge.key for name, x in desk.variant.questions.items()}
    work.answers |= {"paths": "ABCE BEFG BCDEF", "upper": TEXT, "mean": " "}
    work.authors = work.conclusions = work.workings["cuts"] = TEXT
    work.solutions = ["cuts"]
    desk.save()
    page, asked = browser.new_context(offline=True).new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(desk.path.as_uri())
    assert asked == [desk.path.as_uri()]
    assert page.locator("img, script:not([type='application/json'])").count() == 0
    assert page.inner_text("body").count(TEXT) == 4
    assert page.inner_text(".score h2") == "Score: 5 of 8"
    lost = page.locator(".answer.lost b").all_inner_texts()
    assert lost == ["✗ Wrong", "? Not understood", "– No answer"]
    assert "solution was opened" in page.locator(".answer").nth(1).inner_text()
    assert page.locator("svg.picture").count() == 3  # the diagram, the bounds and R(t)
    assert work_in(page.content().encode()) == work  # as the browser would save it again

    page.pdf(path=tmp_path / "a.pdf", prefer_css_page_size=True)
    printed = subprocess.check_output([program("pdftotext"), tmp_path / "a.pdf", "-"]).decode()
    assert "Which bound was the closer" in printed and '"format"' not in printed


@pytest.mark.parametrize("name", ["paths-and-cuts", "multi-state", "repair-risk", "spares"])
def test_the_page_gives_no_answer_away(name, tmp_path):
    desk = Desk(find_exercise(name), "271828", tmp_path)
    questions = desk.variant.questions
    desk.work.answers, desk.work.solutions = dict.fromkeys(questions, "0.001"), list(questions)
    desk.save()
    html = desk.path.read_text("utf-8")
    keys = [x for each in questions.values() for x in (each.judge.key, answer(each.judge))]
    assert not [key for key in keys if len(key) > 5 and key in html]
    assert f"Score: 0 of {len(questions)}" in html and rk.grade(tmp_path)["score"] == [0]


PAIR = (
    'format = 1\ntitle = "Pair"\nstructures = ["A | B"]\nask = ["reliability"]\n[data]\np = [0.9]\n'
)


def test_a_working_is_shown_line_by_line_and_comes_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sheet = rk.worksheet(PAIR)
    sheet.student = "7"

    def signs(*lines):
        sheet.check("reliability", "0.99", working="\n".join(lines))
        return re.findall(r"<span>(\d+)</span><b>(.?)</b>", sheet.path.read_text("utf-8"))

    assert signs("K(A down) = 0.9") == [("1", "✓")]
    lines = ["Two cases.", "", "K(A down) = 0.8", "K = 0.9 + 0.1*0.8", f"K = {TEXT}"]
    assert signs(*lines) == [("1", ""), ("3", "✗"), ("4", "↳"), ("5", "?")]
    html = sheet.path.read_text("utf-8")
    assert "<img" not in html and escape(lines[-1]) in html

    again = rk.worksheet(PAIR)
    again.student = "7"
    assert again._form.state["fields"]["working:reliability"] == "\n".join(lines)


def test_a_working_past_the_limits_is_still_saved(tmp_path):
    desk = Desk(find_exercise(PAIR), "7", tmp_path)
    desk.work.workings["reliability"] = "x < 1\n" * 201
    desk.save()
    html = desk.path.read_text("utf-8")
    assert html.count("x &lt; 1") == 201 and "could not be checked" in html
