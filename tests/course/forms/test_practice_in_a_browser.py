"""Practice in a real lab: from the map to a question, over a dead kernel, and back."""

import json
from pathlib import Path

import pytest
from lab_server import lab, opened
from playwright.sync_api import expect

import relkit as rk

pytestmark = pytest.mark.long
expect.set_options(timeout=30_000)
PINNED = Path(__file__).parents[2] / "released/progress/format-1.json"
KERNEL = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"


def test_a_learner_practises_reviews_and_carries_progress(browser, tmp_path, monkeypatch):
    monkeypatch.setenv("RELKIT_PROGRESS", str(path := tmp_path / "progress.json"))
    with lab(tmp_path) as address:
        page = opened(browser, address, "practice/map")
        page.locator(".jp-CodeCell .cm-content").click()
        page.keyboard.press("Shift+Enter")
        form = page.locator(".relkit-form")
        expect(form.locator(".card")).to_have_count(12)
        assert not path.exists()

        form.locator("[data-topic=paths-and-cuts]").get_by_role("button", name="Practise").click()
        expect(form.locator(".entry input")).to_be_focused()
        paths = rk.practice("paths-and-cuts").task.system.minimal_paths()  # the same deal
        page.keyboard.type(", ".join("".join(each) for each in paths) + "\n")
        expect(form.locator(".outcome")).to_contain_text("Right in a row: 1 of 3.")
        page.keyboard.press("Enter")
        expect(form.locator(".prompt")).to_have_text("List the minimal cuts.")
        form.get_by_role("button", name="Skip").dblclick()
        form.get_by_role("button", name="My working").click()
        form.get_by_role("button", name="What next?").click()
        expect(form.locator(".outcome")).to_contain_text("You have had help")

        form.get_by_role("button", name="Your progress").click()
        form.locator("input[type=file]").set_input_files(__file__)
        expect(form).to_contain_text("is not a file of progress")
        form.locator("input[type=file]").set_input_files(PINNED)
        form.get_by_role("button", name="Review what is due (1)").click()
        expect(form.locator("h2")).to_have_text("Dwie pompy")
        form.locator(".entry input").fill("0.123")
        form.get_by_role("button", name="Check", exact=True).click()
        expect(form.locator(".outcome")).to_contain_text("to be mastered again")
        with page.expect_download() as waited:
            form.get_by_role("button", name="Download").click()
        assert waited.value.path().read_text() == path.read_text()
        results = [row[3] for row in json.loads(path.read_text())["tries"]]
        assert results[12:] == ["right", "skipped", "helped", "wrong"]

        page.evaluate(f"void {KERNEL}.requestExecute({{code: 'import os; os._exit(1)'}})")
        expect(form).to_contain_text("Python has stopped")
        page.get_by_role("button", name="Ok", exact=True).click()
        page.wait_for_function(f"{KERNEL}.status == 'idle'")
