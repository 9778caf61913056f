"""The speaker's window, printed notes and the keys."""

import subprocess

import nbformat
import pytest
from look_at_slides import opened
from nbformat.v4 import new_markdown_cell, new_notebook

import relkit as rk


@pytest.fixture
def page(tmp_path, browser):
    cells = [
        new_markdown_cell(
            "## One\n\nWhy?\n\n<details><summary>Answer</summary>\n\nSo.\n</details>"
        ),
        new_markdown_cell("Secret", metadata={"slideshow": {"slide_type": "notes"}}),
        new_markdown_cell("## Two\n\nLast"),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
    with opened(browser, rk.slides(tmp_path / "a.ipynb").path) as page:
        yield page


def seen(page, *parts):
    return [" ".join(page.inner_text(part).split()) for part in parts]


def test_the_speaker_sees_what_the_hall_does_not(page):
    with page.expect_popup() as popup:
        page.keyboard.press("n")
    speaker, parts = popup.value, ("#now", "#next", "#notes")
    assert seen(page, ".current") == ["One Why? 1 / 2"]
    assert seen(speaker, *parts) == ["One Why? 1 / 2", "One Why? So. 1 / 2", "Secret"]
    assert speaker.inner_text("#timer").startswith("00:0")
    speaker.keyboard.press("ArrowRight")
    assert seen(page, ".current") == ["One Why? So. 1 / 2"]
    page.keyboard.press("ArrowRight")
    assert seen(speaker, *parts) == ["Two Last 2 / 2", "", ""]
    speaker.close()
    page.wait_for_function("() => speaker.closed")
    with page.expect_popup() as popup:
        page.keyboard.press("n")
    assert seen(popup.value, "#now") == ["Two Last 2 / 2"]


def test_the_keys_are_listed_and_a_blocked_window_is_explained(page):
    page.keyboard.press("?")
    assert "Print the slides with their notes." in page.inner_text("dialog[open]")
    page.evaluate("() => { window.open = () => null }")
    page.keyboard.press("n")
    assert "Allow pop-ups" in page.inner_text("dialog[open]")
    assert "Secret" not in page.inner_text("body")


def test_notes_are_printed_only_when_asked_for(page, program, tmp_path):
    def printed():
        page.pdf(path=tmp_path / "a.pdf", prefer_css_page_size=True)
        text = subprocess.check_output([program("pdftotext"), tmp_path / "a.pdf", "-"], text=True)
        return [("So." in sheet, "Secret" in sheet) for sheet in text.split("\f")[:-1]]

    page.evaluate("() => { window.print = () => {} }")
    page.keyboard.press("p")
    assert printed() == [(True, True), (False, False)]
    assert printed() == [(True, False), (False, False)]
