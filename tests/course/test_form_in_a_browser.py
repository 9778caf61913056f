"""A worksheet's printed instructions, followed to the letter in a real lab."""

import re

import pytest
from lab_server import lab, opened
from playwright.sync_api import expect

import relkit as rk

pytestmark = pytest.mark.long
expect.set_options(timeout=30_000)
SHEET, FILE = "exercises/paths-and-cuts", "relkit-lab/exercises/paths-and-cuts-318274.html"
PATHS = ["ABDF", "DEFG", "BCDFG", "ACDEF"]  # of this student's variant
POLYNOMIAL = "2R^4 + 2R^5 - 5R^6 + 2R^7"  # the bridge, in series with two elements
KERNEL = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"


def start(page, number):
    page.locator(".jp-CodeCell .cm-content", has_text="rk.worksheet").click()
    page.keyboard.press("Shift+Enter")
    form = page.locator(".relkit-form:not(.started)")
    expect(form.locator(".question")).to_have_count(0)
    form.get_by_label("Student number").fill(number)
    page.keyboard.press("Enter")
    expect(page.locator(".relkit-form .question")).to_have_count(8)
    return page.locator(".relkit-form")


def question(form, name):
    return form.locator(f"[data-question={name}]")


def answer(form, name, text, verdict):
    box = question(form, name).locator("input")
    box.fill(text)
    box.press("Enter")
    expect(question(form, name).locator(".verdict")).to_contain_text(verdict)


def downloaded(page, label, folder):
    with page.expect_download() as waited:
        page.get_by_role("button", name=label, exact=True).click()
    waited.value.save_as(path := folder / waited.value.suggested_filename)
    return path


def test_a_worksheet_is_done_over_a_dead_kernel_and_a_restart(browser, tmp_path):
    with lab(tmp_path) as address:
        page = opened(browser, address, SHEET)
        form = start(page, "318 274")
        form.get_by_label("Authors").fill("A Student")

        question(form, "paths").locator("input").focus()
        for path in PATHS:
            question(form, "paths").get_by_role("button", name="Next set").click()
            for name in path:
                form.locator(f".givens [data-key={name}]").click()
        page.keyboard.press("Enter")
        expect(question(form, "paths").locator(".verdict")).to_contain_text("Correct.")

        before = form.locator(".givens figure").inner_html()
        answer(form, "cuts", "A", "{A} is not a cut")
        assert form.locator(".givens figure").inner_html() != before
        for stage in (1, 2):
            question(form, "cuts").get_by_role("button", name=f"Hint {stage} of 3").press("Enter")
        expect(question(form, "cuts").locator(".hints p")).to_have_count(2)
        question(form, "cuts").get_by_role("button", name="My solution").click()
        page.keyboard.press("Enter")  # "Show it" has the focus
        expect(question(form, "cuts")).to_contain_text("Answer: {D}, {F}")

        question(form, "reliability").locator("input").press_sequentially("58,16%")
        expect(question(form, "reliability").get_by_label(re.compile("= 0.5816"))).to_be_visible()
        question(form, "reliability").get_by_role("button", name="Worked example").click()
        expect(question(form, "reliability")).to_contain_text("another student's variant")
        assert downloaded(page, "Download the Excel workbook", tmp_path).suffix == ".xlsx"
        expect(form.locator(".saving")).to_contain_text("Saved in paths-and-cuts-318274.html")

        page.evaluate(f"void {KERNEL}.requestExecute({{code: 'import os; os._exit(1)'}})")
        expect(form).to_contain_text("Python has stopped")
        page.get_by_role("button", name="Ok", exact=True).click()
        question(form, "polynomial").locator("input").fill(POLYNOMIAL)
        expect(form.locator(".saving")).to_have_text("Not saved")
        page.wait_for_function(f"{KERNEL}.status == 'idle'")
        form = start(page, "318274")
        expect(form.locator(".score")).to_have_text("Score: 3 of 8")
        expect(form.locator(".saving")).to_contain_text("Saved in")
        page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    expect(form.locator(".saving")).to_have_text("Not saved")
    page.close()

    with lab(tmp_path) as address:
        page = opened(browser, address, SHEET)
        expect(page.get_by_text("model not found")).to_have_count(0)
        form = start(page, "318274")
        expect(form.get_by_label("Authors")).to_have_value("A Student")
        expect(question(form, "polynomial").locator("input")).to_have_value(POLYNOMIAL)
        answer(form, "cuts", "D, F, AG, BE, ACE, BCG", "Correct.")
        form.locator(".conclusions textarea").press_sequentially("</script>\nIt was closer.")
        expect(form.locator(".conclusions textarea")).to_have_value("</script>\nIt was closer.")
        (marked := tmp_path / "marked").mkdir()
        file = downloaded(page, "Download", marked)
        expect(form.locator(".score")).to_have_text("Score: 4 of 8")
        assert "was closer" in file.read_text("utf-8")
        assert (rk.grade(marked)["student"], rk.grade(marked)["score"]) == (["318274"], [4])

        own = question(form, "mean")
        own.get_by_role("button", name="My working").click()
        own.locator("textarea").press_sequentially("M = (2/4 + 2/5 + 5/6 + 2/7)/λ\n")
        expect(own.locator(".lines")).to_contain_text("Look at the signs.")
        own.locator("textarea").fill("M = (2/4 + 2/5 - 5/6 + 2/7)/λ\n")
        expect(form.locator(".score")).to_have_text("Score: 5 of 8")

        # The next student at this computer starts afresh, and the first one's file comes back.
        form.get_by_label("Student number").fill("1")
        page.keyboard.press("Enter")
        expect(form.locator(".score")).to_have_text("Score: 0 of 8")
        (tmp_path / FILE).unlink()
        form.locator("input[type=file]").set_input_files(file)
        expect(form.locator(".score")).to_have_text("Score: 4 of 8")

        page.set_viewport_size({"width": 420, "height": 800})
        expect(form.locator(".givens")).to_be_hidden()
        form.get_by_role("button", name="Diagram and data").click()
        expect(form.locator(".givens svg")).to_be_visible()
