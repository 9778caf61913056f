"""A Polish student's way from a lesson to a report."""

import re

import pytest
from lab_server import lab, opened
from playwright.sync_api import expect

import relkit as rk

pytestmark = pytest.mark.long
expect.set_options(timeout=60_000)
ENGLISH = re.compile(r"\b(the|of|and|is|are|with|for|each|answer|path|cut|minimal)\b", re.I)
# All that a student reads, less code and formulas.
PROSE = """page => {
  const copy = page.cloneNode(true);
  copy.querySelectorAll('code, pre, style, .cm-editor, mjx-container').forEach(x => x.remove());
  return copy.textContent;
}"""


def run_all(page):
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")


def test_a_lesson_a_worksheet_and_its_report(browser, tmp_path):
    with lab(tmp_path, "--language", "pl") as address:
        page = opened(browser, address, "03-drogi-i-przekroje")
        expect(page.locator("#jp-MainMenu")).to_contain_text("Uruchom")
        run_all(page)
        bridge = page.locator(".relkit-panel").first
        bridge.get_by_label("A", exact=True).click()
        bridge.get_by_label("B", exact=True).click()
        expect(bridge).to_contain_text("niezdatny")
        expect(page.locator(".widget-vbox", has_text="0,97848")).not_to_have_count(0)
        expect(page.locator("mjx-merror, [data-mime-type$='stderr']")).to_have_count(0)
        assert ENGLISH.findall(page.locator(".jp-Notebook").evaluate(PROSE)) == []

        # The right answer is that of the English worksheet's variant.
        right = rk.exercise("paths-and-cuts", "123456").solution("reliability").value
        page = opened(browser, address, "karty-pracy/drogi-i-przekroje")
        run_all(page)
        form = page.locator(".relkit-form")
        form.get_by_label("Numer albumu").fill("123456")
        page.keyboard.press("Enter")
        form.get_by_label("Autorzy").fill("Zespół 7")
        for name, text in [("lower", "0,001"), ("reliability", f"{right:.5f}".replace(".", ","))]:
            form.locator(f"[data-question={name}] input").fill(text)
            page.keyboard.press("Enter")
        expect(form).to_contain_text("Dobrze.")
        expect(form).to_contain_text("Zapisano w pliku")
        prose = page.locator(".jp-Notebook").evaluate(PROSE).replace("paths-and-cuts", "")
        assert ENGLISH.findall(prose) == []

    page.goto((tmp_path / "relkit-lab/karty-pracy/paths-and-cuts-123456.html").as_uri())
    expect(page.locator("html")).to_have_attribute("lang", "pl")
    expect(page.locator("body")).to_contain_text("Zespół 7")
    expect(page.locator("body")).to_contain_text("1 z 8")
    assert ENGLISH.findall(page.locator("body").evaluate(PROSE)) == []
