"""The static pages: a small folder written here, and then the whole course in each language."""

import re
from html.parser import HTMLParser
from urllib.parse import quote, unquote

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from relkit import lab
from relkit.course.site.reading import write_pages
from relkit.course.site.reading_formulas import breakable
from relkit.messages import speaking
from relkit.show import markup
from relkit.working.text import in_markdown

LIVE = "lab/?path="
TITLE = "<script>alert(1)</script> *Pumps* & [valves](x) for $5 or $6"
STILL = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 60">'
    '<text font-size="10">Pump</text></svg>'
)


def live(place):
    return LIVE + quote(place)


class Page(HTMLParser):
    """Its tags, its links with their words, and its text outside code."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text, self.inside = [], [], "", set()
        self.html = path.read_text("utf-8")
        self.feed(self.html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self.inside.add(tag)
        if tag == "a":
            self.links.append([dict(attrs)["href"], ""])

    def handle_endtag(self, tag):
        self.inside.discard(tag)

    def handle_data(self, data):
        if "a" in self.inside:
            self.links[-1][1] += data
        if not self.inside & {"pre", "style"}:
            self.text += data

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


def shown(source, data, **metadata):
    return new_code_cell(source, outputs=[new_output("display_data", data, metadata=metadata)])


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    contents, site = tmp_path_factory.mktemp("contents"), tmp_path_factory.mktemp("site")
    books = {
        "a/01-first": [
            "# 1. First\n\n- **You will be able to** add.\n- **You need** it. **Time:** an hour."
            "\n\nPress **Shift+Enter** to run a cell.",
            "## Routes\n\nTo [two](02-second.ipynb#Sums), [a sheet](../b/sums.ipynb), "
            "[the manual](../docs/limits.md) or [outside](../../01-first.ipynb).",
            "Why?\n\n<details><summary>Answer</summary>\n\n$x^2$ is $\\text{ }x x$.\n\n</details>",
            shown("rk.widgets.pump()", {"text/plain": "Widget: Pumping"}, slides=[[STILL], ["On"]]),
            new_markdown_cell("## Questions\n\nRun a question's cell.", id="questions"),
            shown("rk.question(1)", {"text/markdown": "<details>Because.</details>"}, question="1"),
        ],
        "a/02-second": ["# 2. Second\n\n## Sums"],
        "b/sums": ["# Sums\n\n[2](../a/02-second.ipynb)", new_code_cell('rk.worksheet("sums")')],
        "b/03-own #1": [f"# {in_markdown(TITLE)}", new_code_cell("s = rk.worksheet(EXERCISE)\ns")],
        "c/03-own #1": ["# Practice", new_code_cell("rk.practice(EXERCISE)")],
        "c/map": ["# Map", new_code_cell("rk.practice()")],
    }
    for place, cells in books.items():
        (path := contents / f"{place}.ipynb").parent.mkdir(exist_ok=True)
        cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        for i, cell in enumerate(cells):
            cell.id = cell.id if cell.id == "questions" else f"c{i}"
        nbformat.write(new_notebook(cells=cells), path)
    write_pages(contents, site, live)
    return {path.stem: Page(path) for path in site.glob("*.html")}


def test_the_front_page_lists_what_the_folder_holds(small):
    assert sorted(small) == ["01-first", "02-second", "index"]
    assert small["index"].links[:11] == [
        ["01-first.html", "Start reading"],
        [LIVE + "c/map.ipynb", "Your practice map"],
        ["#Routes", "Routes"],
        [LIVE + "b/03-own%20%231.ipynb", TITLE],
        [LIVE + "b/03-own%20%231.ipynb", "Worksheet"],
        [LIVE + "c/03-own%20%231.ipynb", "Practice"],
        ["01-first.html", "1. First"],
        [LIVE + "a/01-first.ipynb", "Open live"],
        [LIVE + "b/sums.ipynb", "Worksheet"],
        ["02-second.html", "2. Second"],
        [LIVE + "a/02-second.ipynb", "Open live"],
    ]
    assert "You will be able to add.Time: an hour" in small["index"].text
    assert not small["index"].all("script")


def test_links_stay_static_or_go_live_or_become_text(small):
    page = small["01-first"]
    assert page.links == [
        ["index.html", "Contents"],
        [LIVE + "a/01-first.ipynb", "Open live"],
        ["02-second.html#Sums", "two"],
        [LIVE + "b/sums.ipynb", "a sheet"],
        [LIVE + "a/01-first.ipynb#at=c3", "Try it in the live lesson"],
        [LIVE + "a/01-first.ipynb#at=questions", "Have your answers checked in the live lesson"],
        ["02-second.html", "Next lesson2. Second"],
        ["index.html", "Contents"],
    ]
    assert "the manual or outside" in page.text
    assert ["01-first.html", "Previous lesson1. First"] in small["02-second"].links


def test_answers_are_folded_and_plumbing_is_hidden(small):
    page = small["01-first"]
    answer, states, question = re.findall("<details.*?</details>", page.html, re.S)
    assert answer.count('role="img"') == 2 and "On" in states and "Because." in question
    assert "rk.widgets.pump()" in page.html
    assert not re.search(r"rk\.question|Shift\+Enter|Run a question", page.html)


def test_a_still_is_described_and_keeps_its_lettering_legible(small):
    (still,) = small["01-first"].all("img")
    assert still["alt"] == "Pumping: Pump"
    assert still["style"] == "min-width:330px"  # 300 × 11 / 10


def test_each_glyph_is_written_once(small):
    page = small["01-first"]
    used = [use["href"] for use in page.all("use")]
    assert len(used) == 5  # x, its exponent, a space, and x twice more
    assert sorted(f"#{glyph['id']}" for glyph in page.all("symbol")) == sorted(set(used))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("$a = b$", "$a = b$"),
        ("$R = 0.9 + 0.8 - 0.72 = 0.98$", "$R = 0.9 + 0.8 - 0.72$|${}= 0.98$"),
        (r"$P(S_1 + S_2 = 1) \sum_{i + j = 1} x$", r"$P(S_1 + S_2 = 1) \sum_{i + j = 1} x$"),
        ("$$R = 0.9 + 0.8 - 0.72 = 0.98$$", "$$R = 0.9 + 0.8 - 0.72 = 0.98$$"),
    ],
)
def test_a_long_formula_breaks_only_at_its_own_equals_signs(source, expected):
    assert breakable(source).replace("\u200b", "|") == expected


@pytest.fixture(scope="module", params=["en", "pl"])
def whole(request, tmp_path_factory):
    """The language, the student's folder, the site, and all the LaTeX that was typeset."""
    contents, site = tmp_path_factory.mktemp("contents"), tmp_path_factory.mktemp("site")
    typeset, math = set(), markup.math

    def noted(latex, *more, **options):
        typeset.add(latex)
        return math(latex, *more, **options)

    with speaking(request.param), pytest.MonkeyPatch.context() as patch:
        patch.setattr(markup, "math", noted)
        lab.copy_material(contents)
        write_pages(contents, site, live)
    return request.param, contents, site, typeset


@pytest.mark.long
def test_every_address_leads_to_something_on_the_site(whole):
    language, contents, site, _ = whole
    pages = {path.name: Page(path) for path in site.glob("*.html")}
    assert len(pages) == 1 + len(list(contents.glob("*/[0-9][0-9]-*.ipynb")))
    for name, page in pages.items():
        assert page.all("html") == [{"lang": language}]
        assert len(page.all("h1")) == 1 and not page.all("script")
        assert all(image["alt"] for image in page.all("img"))
        assert not re.search(r"https?:|url\(|@import", page.html)
        ids = {attributes.get("id") for _, attributes in page.tags}
        for address in {each.get("href") or each.get("src") for _, each in page.tags} - {None}:
            if address.startswith("#"):
                assert address[1:] in ids, name
            elif not address.startswith("data:"):
                root = contents if address.startswith(LIVE) else site
                place = address.removeprefix(LIVE).partition("#at=")[0]
                assert (root / unquote(place)).is_file(), name
    offered = {address for address, _ in pages["index.html"].links}
    books = [path.relative_to(contents).as_posix() for path in contents.rglob("*.ipynb")]
    assert set(map(live, books)) <= offered


@pytest.mark.long
def test_nothing_is_left_raw_or_left_out(whole):
    from latex2mathml.converter import convert

    _, contents, site, typeset = whole
    assert [latex for latex in typeset if re.search(r"\\[a-zA-Z]", convert(latex))] == []
    for path in contents.glob("*/[0-9][0-9]-*.ipynb"):
        page, cells = Page(site / f"{path.stem}.html"), nbformat.read(path, 4).cells
        assert not re.findall(r".{,20}(?:\$|\\[a-zA-Z]|\*\*|</?details|Run All)", page.text), path
        data = [output.get("data", {}) for cell in cells for output in cell.get("outputs", ())]
        assert len(page.all("img")) >= sum("image/png" in each for each in data), path
        texts = [cell.source for cell in cells] + [each.get("text/markdown", "") for each in data]
        assert page.all("details").count({}) == "".join(texts).count("<details"), path


FAULTS = """() => {
  for (const folded of document.querySelectorAll("details")) folded.open = true;
  const faults = [], page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push(`the page is ${page.scrollWidth} wide`);
  for (const image of document.images) if (!image.naturalWidth) faults.push(image.src);
  for (const each of document.querySelectorAll("body :not(svg *)"))
    if (parseFloat(getComputedStyle(each).fontSize) < 11) faults.push(each.outerHTML);
  // The typesetter's outlines are those of 12 px.
  for (const use of document.querySelectorAll("use")) {
    const outline = document.querySelector(use.getAttribute("href")).viewBox.baseVal;
    const size = (12 * use.height.baseVal.value / outline.height) * use.getScreenCTM().a;
    if (size < 10.9) faults.push(`${size} px in ${use.closest("svg").ariaLabel}`);
  }
  return faults;
}"""
LEAST_LETTERING = """() => Math.min(...[...document.querySelectorAll("text, tspan")]
  .filter((text) => !text.children.length && text.textContent.trim())
  .map((text) => parseFloat(getComputedStyle(text).fontSize)))
  / document.documentElement.viewBox.baseVal.width"""


@pytest.mark.long
def test_a_phone_shows_every_page_whole_and_legible(whole, browser):
    site, widths = whole[2], {}
    page = browser.new_page()
    for path in sorted(site.glob("*.html")):
        page.goto(path.as_uri())
        for width in 390, 360:
            page.set_viewport_size({"width": width, "height": 740})
            assert page.evaluate(FAULTS) == [], (path.name, width)
        widths |= dict(page.evaluate("[...document.images].map((x) => [x.src, x.width])"))
    for address, width in widths.items():
        if address.endswith(".svg"):
            page.goto(address)
            assert (page.evaluate(LEAST_LETTERING) or 1) * width >= 10.9, address
    page.close()
