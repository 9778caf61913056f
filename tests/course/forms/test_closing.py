"""A closing question's box, what it leaves in a saved lesson, and the links to practice."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from lab_server import lab, opened
from lesson_texts import LESSONS, LESSONS_OF, ROOT
from nbformat.v4 import new_code_cell, new_notebook, new_output
from playwright.sync_api import expect

import relkit as rk
from relkit.course.forms.closing_parts import entries
from relkit.jupyter.stills import VIEW
from relkit.messages import language

TRANSLATED = sorted(ROOT.glob("translations/*/*/[0-9]*.ipynb"))


def checked(key, *texts):
    return rk.question(key)._reply({"action": "check", "texts": texts})


def test_the_keys_in_students_copies_of_the_lessons_are_kept():
    assert set((ROOT / "tests/released/questions.txt").read_text().split()) <= set(entries())


@pytest.mark.parametrize("texts", [("", ""), ("six", "4"), ("6", " "), ("6", "4 +")])
def test_what_is_empty_or_unreadable_is_no_commitment(texts):
    reply = checked("two-of-four", *texts)
    assert not reply["explanation"] and not reply["is_right"]


def test_a_wrong_answer_may_see_the_explanation_and_a_right_one_opens_it():
    wrong, right = checked("two-of-four", "6", "5"), checked("two-of-four", "6", "4")
    assert [part["status"] for part in wrong["parts"]] == ["right", "wrong"]
    assert "not a minimal one" in wrong["parts"][1]["verdict"]
    assert "three failures" in wrong["explanation"] and not wrong["is_right"]
    assert "three failures" in right["explanation"] and right["is_right"]


@pytest.mark.parametrize(("key", "text"), [("long-chain", "7"), ("series-diagram", "n^3")])
def test_no_hint_is_promised(key, text):
    [part] = checked(key, text)["parts"]
    assert part["status"] == "wrong" and "hint" not in part["verdict"]


@pytest.mark.parametrize(
    ("key", "told"), [("long-chian", "mean 'long-chain'"), (3, "no question 3"), ([], "update")]
)
def test_an_unknown_key_is_refused(key, told):
    with pytest.raises(rk.RelkitError, match=told):
        rk.question(key)


@pytest.mark.parametrize(
    ("language", "text", "is_right"),
    [
        ("en", "69 elements", True),
        ("pl", "69 elementów.", True),
        ("en", "68 elements", False),
        ("en", "69 million", False),
    ],
)
def test_a_number_may_say_what_it_counts(language, text, is_right):
    box = rk.question("long-chain", language=language)
    reply = box._reply({"action": "check", "texts": [text]})
    assert (reply["is_right"], reply["parts"][0]["text"]) == (is_right, text)


def test_its_language_is_its_own():
    saved = rk.question("long-chain", language="pl")._repr_mimebundle_()[0]["text/markdown"]
    assert "<summary>Odpowiedź</summary>\n\n69, ponieważ" in saved and language() == "en"
    with pytest.raises(rk.RelkitError, match="Unknown language"):
        rk.question("long-chain", language="xx")


@pytest.mark.long
def test_it_needs_neither_matplotlib_nor_scipy():
    program = """
import sys
sys.modules.update(matplotlib=None, scipy=None, oxidd=None)
import relkit as rk
from relkit.course.forms.closing_parts import entries
for asked in map(rk.question, entries()):
    asked._repr_mimebundle_()
    texts = ["{A}" if "{" in part["advice"] else "1" for part in asked._form.parts]
    assert asked._reply({"action": "check", "texts": texts})["explanation"]
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_slide_waits_for_a_click_before_the_answer(tmp_path):
    data, metadata = rk.question("drive-and-belts")._repr_mimebundle_()
    output = new_output("execute_result", data, metadata=metadata, execution_count=1)
    slides = {
        "": "The belts",
        "## Title": "The belts",
        "Short<details><summary>A</summary>So": "So",
    }
    for text, answer in slides.items():
        slideshow = {"slideshow": {"slide_type": "slide", "text": text}}
        cell = new_code_cell("rk.question", outputs=[output], metadata=slideshow, execution_count=1)
        nbformat.write(new_notebook(cells=[cell]), tmp_path / "a.ipynb")
        html = rk.slides(tmp_path / "a.ipynb", overwrite=True).path.read_text("utf-8")
        before, after = html.partition("<footer>")[0].split('<div class="step">')
        assert ("Short" if answer == "So" else "The drive") in before and answer in after
        assert "rk.question" not in html


@pytest.mark.parametrize("lessons", [LESSONS, TRANSLATED], ids=["en", "pl"])
def test_the_lessons_ask_every_question_and_end_with_their_practice(lessons):
    keys = []
    for number, path in enumerate(lessons, 1):
        cells = nbformat.reader.reads(path.read_text("utf-8")).cells
        for cell in cells:
            if asked := re.search(r'rk.question\("(.*)", language="(.*)"', cell.source):
                keys.append(asked[1])
                assert asked[2] == ("en" if path in LESSONS else "pl")
                assert "<details>" in cell.outputs[0].data["text/markdown"]
        link = re.findall(r"\]\((.*?)\)", cells[-1].source)[-1]
        practice = (path.parent / link).read_text("utf-8")
        topics = [x for x, numbers in LESSONS_OF.items() if number in numbers] or LESSONS_OF
        assert re.search(r'rk.practice\(\\"([\w-]+)', practice)[1] in topics, path.name
    assert keys == list(entries())


@pytest.mark.long
def test_a_reader_answers_in_a_fresh_kernel(browser, tmp_path):
    expect.set_options(timeout=60_000)
    with lab(tmp_path) as address:
        page = opened(browser, address, "05-decomposition")
        cell = page.locator(".jp-CodeCell", has_text="one-way-bridge")
        expect(cell.locator("details")).to_contain_text("Split again on A")
        cell.locator(".cm-content").click()
        page.keyboard.press("Control+Enter")
        box, explanation = cell.locator("input[type=text]"), cell.get_by_label("Explanation")
        check, offer = (cell.get_by_role("button", name=x) for x in ("Check", "Show the"))

        check.click()
        expect(cell.get_by_text("No answer yet.")).to_have_count(2)
        cell.get_by_label("Yes").check()
        box.fill("a lot")
        box.press("Enter")
        expect(cell).to_contain_text("not understood")
        expect(cell).to_contain_text("from the lower line to the upper")
        expect(offer).to_be_hidden()

        box.fill("0.97848")
        check.click()
        expect(cell).to_contain_text("That is the ordinary bridge.")
        expect(offer).to_be_visible()
        expect(explanation).to_be_hidden()

        cell.get_by_label("No", exact=True).check()
        box.fill("0,9712")
        check.click()
        expect(explanation).to_contain_text("Split again on A")
        expect(offer).to_be_hidden()

        cell.locator(".cm-content").click()
        page.keyboard.press("Control+Enter")  # afresh, to give up this time
        expect(box).to_have_value("")
        cell.get_by_label("Yes").check()
        box.fill("0.5")
        check.click()
        offer.click()
        expect(explanation).to_be_visible()

        page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => {})")
    saved = Path(tmp_path, "relkit-lab/notebooks/05-decomposition.ipynb").read_text("utf-8")
    assert VIEW not in saved and "Split again on A" in saved
