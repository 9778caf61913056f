"""Decks, as a browser shows them."""

import nbformat
import pytest
from look_at_slides import faults, opened
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import relkit as rk
from relkit.cli import main
from relkit.course.files.material import MATERIAL
from relkit.show.slide_pictures import slides_of

LESSONS = sorted([*MATERIAL.glob("notebooks/*.ipynb"), *MATERIAL.glob("translations/*/*/[0-9]*")])


@pytest.mark.long
@pytest.mark.parametrize("lesson", LESSONS, ids=lambda x: x.stem)
def test_every_slide_of_a_lesson_is_fit_for_a_hall(lesson, tmp_path, browser):
    assert all("slideshow" in cell.metadata for cell in nbformat.read(lesson, 4).cells)
    assert main(["slides", str(lesson), "-o", str(tmp_path / "deck.html")]) == 0
    with opened(browser, tmp_path / "deck.html") as page:
        assert faults(page) == []


@pytest.fixture
def deck(tmp_path, browser):
    def shown(*cells):
        nbformat.write(new_notebook(cells=list(cells)), tmp_path / "a.ipynb")
        return opened(browser, rk.slides(tmp_path / "a.ipynb", overwrite=True).path)

    return shown


def text(source, role=None, **more):
    return new_markdown_cell(source, metadata={"slideshow": {"slide_type": role, **more}})


def picture(system, **slideshow):
    data, metadata = system._repr_mimebundle_()
    output = new_output("display_data", data, metadata=metadata)
    return new_code_cell("x", id="it", outputs=[output], metadata={"slideshow": slideshow})


def seen(page):
    return " ".join(page.locator(".current").inner_text().split())


def test_jupyters_metadata_is_followed(deck):
    page = deck(
        text("## One\n\nFirst", "slide"),
        text("Second", "fragment"),
        text("Aside", "notes"),
        text("Never", "skip"),
        text("At length", "subslide", text="In short"),
    )
    assert seen(page) == "One First 1 / 2"
    page.keyboard.press("ArrowRight")
    assert seen(page) == "One First Second 1 / 2"
    page.keyboard.press("ArrowRight")
    assert seen(page) == "One In short 2 / 2"
    assert page.locator("aside").all_text_contents() == ["Aside\n", "At length\n"]


def test_without_metadata_headings_cut_and_an_answer_waits(deck):
    source = "# A\n\nWords\n\n## B\n\nWhy?\n\n<details><summary>Answer</summary>\n\nSo.\n</details>"
    page = deck(new_markdown_cell(source))
    page.keyboard.press("ArrowRight")
    assert seen(page) == "B Why? 2 / 2"
    page.keyboard.press("ArrowRight")
    assert seen(page) == "B Why? So. 2 / 2"


def test_a_continued_table_keeps_its_caption_and_header(deck):
    rows = "\n".join(f"| row {i} |" for i in range(25))
    slides = deck(text(f"The states:\n\n| State |\n|--|\n{rows}")).locator("section")
    pages = slides.all_text_contents()
    assert len(pages) == 3
    assert all("The states:" in page and "State\n" in page for page in pages)
    assert slides.locator("td").count() == 25


def test_a_data_frame_is_a_table_and_is_continued(deck):
    rows = "".join(f"<tr><th>{i}</th><td>${i}$</td></tr>" for i in range(25))
    html = f"<style>td {{}}</style><table><thead><tr><th>Cost</th></tr></thead>{rows}</table>"
    output = new_output("display_data", {"text/html": html, "text/plain": "plain"})
    slides = deck(new_code_cell("frame", outputs=[output])).locator("section")
    assert slides.locator("thead").all_text_contents() == ["Cost"] * 3
    assert slides.locator("td").all_text_contents() == [f"${i}$" for i in range(25)]


def test_headings_boxes_and_answers_may_be_html(deck):
    box = '<div class="alert alert-info">\n\n**Why?**\n\n</div>'
    answer = '<details class="a">\n<summary>\nAnswer\n</summary>So.</details>'
    page = deck(text(f"<center><h2>Ask</h2></center>\n{box}\n\n{answer}"))
    assert (seen(page), page.inner_text(".alert strong")) == ("Ask Why? 1 / 1", "Why?")


def test_givens_stand_for_code_and_a_picture_can_come_again(deck):
    page = deck(
        picture(rk.examples.bridge(), slide_type="slide", text="Given p"),
        text("Again\n\n![](cell:it)", "slide"),
    )
    assert seen(page) == "a Given p 1 / 2"
    assert page.locator("section img").count() == 2
    assert page.locator("img").first.bounding_box()["width"] > 600


def test_the_measure_finds_faults(deck):
    page = deck(picture(rk.series("E" * 140), text="Click it"))
    assert [fault.split()[2:4] for fault in faults(page)] == [
        ["has", "text"],
        ["is", "nearly"],
        ["says", "Click"],
    ]


def test_a_big_tree_comes_a_branch_at_a_time():
    decomposition = rk.decompose(rk.examples.bridge(), on=["A", "B", "C", "D"])
    slides = ["".join(parts) for parts in slides_of(decomposition._picture())]
    assert len(slides) > 1
    for case in range(1, len(decomposition.cases) + 1):
        assert sum(f">S{case}<" in slide for slide in slides) == 1


def test_text_stays_text(deck):
    names = rk.parallel("<b>", "50% $", "a|b_1", "&lt;")
    planted = picture(names)
    planted.outputs[0].metadata["slides"] = [['<svg viewBox="0 0 9 9"><script/></svg>', "<i>"]]
    page = deck(new_markdown_cell(rk.inclusion_exclusion(names).to_markdown()), planted)
    assert "{50% $, &lt;, <b>, a|b_1}" in page.locator("body").text_content()
    assert page.locator("section script").count() == 0


def test_equations_with_several_left_sides_are_typeset(deck):
    page = deck(new_markdown_cell(r"$$\begin{aligned} a &= 1 \\ b &= 2 \end{aligned}$$"))
    assert (page.locator("svg[role=img]").count(), page.locator("code").count()) == (1, 0)
