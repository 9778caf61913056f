"""PowerPoint decks, read back from their files, and as LibreOffice shows them."""

import subprocess
import sys
from itertools import combinations

import nbformat
import pytest
from lxml import etree
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from pptx import Presentation

import relkit as rk
from relkit.cli import main
from relkit.course.files.material import MATERIAL
from relkit.show.slides.equations import linear, omml


@pytest.fixture
def deck(tmp_path):
    def written(*cells):
        cells = [new_markdown_cell(x) if isinstance(x, str) else x for x in cells]
        nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
        return list(Presentation(rk.slides(tmp_path / "a.ipynb", tmp_path / "a.pptx").path).slides)

    return written


def found(slide, *names):
    return slide.element.findall("".join(f".//{{*}}{name}/" for name in names)[:-1])


def words(slide):
    return "".join(node.text or "" for node in found(slide, "r", "t"))


def drawn(**more):
    data, metadata = rk.examples.bridge()._repr_mimebundle_()
    output = new_output("display_data", data, metadata=metadata)
    return new_code_cell("x", execution_count=1, outputs=[output], **more)


def assert_tidy(slides):
    """Every shape is on its slide, and clear of the others."""
    for slide in slides:
        frames = slide.element.xpath(".//a:off[not(ancestor::*[local-name()='Fallback'])]")
        boxes = [[int(n) for x in (at, at.getnext()) for n in x.attrib.values()] for at in frames]
        assert all(x >= 0 and x + w <= 12192000 and y + h <= 6858000 for x, y, w, h in boxes)
        for (x, y, w, h), (u, v, s, t) in combinations(boxes, 2):
            assert min(x + w, u + s) - max(x, u) <= 1 or min(y + h, v + t) - max(y, v) <= 1


def test_a_slide_has_a_title_text_a_table_a_picture_and_notes(deck):
    note = new_markdown_cell("Say *this*.", metadata={"slideshow": {"slide_type": "notes"}})
    text = "## Pumps & <!-- no -->mains\n\nH<sub>2</sub>O<br>m<sup>3</sup>\n\n|a|b|\n|-|-|\n|1|2|"
    (slide,) = deck(text, drawn(), note)
    assert slide.shapes.title.text == "Pumps & mains"
    body = slide.placeholders[1].text_frame
    assert body.text == "H2O\vm3"
    levels = [int(run.font._rPr.get("baseline", 0)) for run in body.paragraphs[0].runs]
    assert levels[1] < levels[0] == 0 < levels[4]
    (table,) = (shape.table for shape in slide.shapes if getattr(shape, "has_table", False))
    assert [cell.text for cell in table.iter_cells()] == ["a", "b", "1", "2"]
    (picture,) = (shape for shape in slide.shapes if hasattr(shape, "image"))
    assert picture.image.size[0] / picture.width.inches > 200
    assert all(f"{name};" in found(slide, "pic", "cNvPr")[0].get("descr") for name in "ABCD")
    assert slide.notes_slide.notes_text_frame.text == "Say this."
    assert_tidy([slide])


def test_equations_are_native_and_have_stand_ins(deck):
    (slide,) = deck(r"Let \(x_1\) be:" "\n\n" r"\begin{equation}\frac{a}{b}\end{equation}")
    assert len(found(slide, "Choice", "m", "oMath")) == 2
    assert len(found(slide, "Choice", "oMathPara", "f")) == 1
    assert "".join(x.text for x in found(slide, "Fallback", "t")) == "Let x1 be:"
    assert found(slide, "Fallback", "pic", "cNvPr")[0].get("descr") == "a/b"


def outline(node):
    name = etree.QName(node).localname
    inside = "".join(outline(part) for part in node if not part.tag.endswith("Pr"))
    return "".join(node.itertext()) if name == "r" else f"{name}[{inside}]"


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\sum_{i=1}^n p_i + 1", "nary[sub[i=1]sup[n]e[sSub[e[p]sub[i]]]]+1"),
        (r"\prod_i (1 + q)", "nary[sub[i]sup[]e[d[e[1+q]]]]"),
        (r"(1-R)^2", "sSup[e[d[e[1−R]]]sup[2]]"),
        (r"\left[\sqrt{x}\right]", "d[e[rad[deg[]e[x]]]]"),
        (r"\overline{A}\hat{p}", "bar[e[A]]acc[e[p]]"),
        (r"\binom{n}{k}", "d[e[f[num[n]den[k]]]]"),
        (r"\text{a<b}", "a<b"),
        (r"\begin{aligned}a &= 1 \\ &= 2\end{aligned}", "eqArr[e[a&=1]e[&=2]]"),
        (r"\begin{cases}1&x\\0&y\end{cases}", "d[e[m[mr[e[1]e[x]]mr[e[0]e[y]]]]]"),
        (r"x^1^2", "x^1^2"),
    ],
)
def test_an_equation_has_the_structure_of_its_formula(latex, expected):
    assert outline(etree.fromstring(omml(latex))) == f"oMath[{expected}]"


def test_a_formula_as_text_keeps_its_meaning():
    pieces = linear(r"\frac{a+b}{2c} e^{-t^2}")
    assert "".join("".join(text for text, _, _ in pieces).split()) == "((a+b)/(2c))e−t^2"


def test_an_answer_comes_on_a_further_slide(deck):
    first, second = deck("## Q\n\nWhy?\n\n<details><summary>Answer</summary>\n\nSo.\n</details>")
    assert (words(first), words(second)) == ("QWhy?", "QWhy?So.")


def test_what_is_long_is_continued_and_not_shrunk(deck):
    lines = [f"line {i};" for i in range(40)]
    output = new_output("stream", text="\x1b[0m" + "\n".join(lines))
    items = [f"item {i};" for i in range(30)]
    slides = deck(
        new_code_cell("f()", execution_count=1, outputs=[output]),
        "\n".join(f"- {item}" for item in items),
        "word " * 600,
        "|name" * 20 + "|\n" + "|-" * 20 + "|\n" + "|0.123456" * 20 + "|",
    )
    text = "".join(map(words, slides))
    assert all(text.count(each) == 1 for each in lines + items)
    assert text.count("word") == 600
    assert min(int(x.get("sz", 9999)) for slide in slides for x in found(slide, "rPr")) >= 1200
    assert_tidy(slides)


@pytest.mark.parametrize(("tags", "pictures"), [([], 1), (["bridge"], 2)])
def test_a_renumbered_cells_picture_is_found_or_missed(tmp_path, tags, pictures):
    cells = [drawn(id="0", metadata={"tags": tags}), new_markdown_cell("![](cell:bridge)", id="1")]
    nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
    written = rk.slides(tmp_path / "a.ipynb")
    assert written.path.read_text("utf-8").count("<img ") == pictures
    assert ["cell:bridge" in each for each in written.missing] == [True] * (2 - pictures)


def test_a_working_is_saved_in_four_ways_and_overwrites_nothing(tmp_path):
    working = rk.inclusion_exclusion(rk.parallel("<b>", "50% $"))
    for ending, sign in [("html", "&lt;b&gt;"), ("md", "**1.**"), ("tex", r"\end{document}")]:
        assert sign in working.save(tmp_path / f"a.{ending}").read_text("utf-8")
    file = Presentation(working.save(tmp_path / "a.pptx"))
    assert file.slide_width * 9 == file.slide_height * 16
    assert len(file.slides) == len(working.steps)
    assert "{<b>}" in words(file.slides[0])
    assert working.steps[1].text not in words(file.slides[0])
    with pytest.raises(rk.RelkitError, match="exists"):
        working.save(tmp_path / "a.pptx")
    working.save(tmp_path / "a.pptx", overwrite=True)
    with pytest.raises(rk.RelkitError, match=r"must end in \.pptx, \.html, \.md or \.tex"):
        working.save(tmp_path / "a.docx")


def test_without_the_extra_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pptx", None)
    with pytest.raises(rk.RelkitError, match=r"pip install .*\[pptx\]"):
        rk.decompose(rk.examples.bridge()).save(tmp_path / "a.pptx")
    assert not list(tmp_path.iterdir())


@pytest.mark.long
def test_libreoffice_shows_every_slide_of_a_lesson(tmp_path, program):
    (lesson,) = MATERIAL.glob("notebooks/05-*.ipynb")
    assert main(["slides", str(lesson), "-o", str(tmp_path / "a.pptx")]) == 0
    assert_tidy(slides := Presentation(tmp_path / "a.pptx").slides)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = [program("soffice"), profile, "--headless", "--convert-to", "pdf", "a.pptx"]
    for command in (convert, [program("pdftotext"), "a.pdf"]):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    text = (tmp_path / "a.txt").read_text("utf-8")
    assert text.count("\f") == len(slides)
    assert "e1isthepivot" in "".join(text.split())
