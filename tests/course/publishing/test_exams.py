"""Exams are read here as their readers get them: in a browser, or printed."""

import re
import subprocess
from math import comb, exp
from pathlib import Path

import pytest
from listing import Case

import relkit as rk
from relkit.cli import main

PUMPS = Path(__file__).parents[2] / "released" / "exercises" / "pumps.toml"
CLASS = "ID number;Name\n100001;Student One\n100002;Student Two\n"
BUILT_IN = "paths-and-cuts decomposition multi-state repair-risk importance repair-process"
STATION = """format = 1
title = "Station"
structures = ["(A | B) & C & 2 of (D, E, F)"]
ask = ["paths", "cuts", "reliability", "lifetime", "mean"]
[data]
p = [0.6, 0.7, 0.8, 0.9]
rate = [0.001, 0.002]
time = [100, 200]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def page(browser):
    return browser.new_page()


def run(exercise, *options, students=CLASS):
    Path("class.csv").write_text(students, encoding="utf-8")
    if "\n" in str(exercise):
        Path("own.toml").write_text(exercise, encoding="utf-8")
        exercise = "own.toml"
    return main(["exam", str(exercise), "--students", "class.csv", *options])


def written(exercise, *options, students=CLASS):
    assert run(exercise, "--overwrite", *options, students=students) == 0
    return [Path(name).read_text(encoding="utf-8") for name in ("exam.html", "exam-key.html")]


def printed(page, program, html):
    page.set_content(html)
    page.pdf(path=Path("exam.pdf").resolve(), prefer_css_page_size=True)
    command = [program("pdftotext"), "-layout", "exam.pdf", "-"]
    return subprocess.check_output(command, encoding="utf-8").split("\f")[:-1]


def own(structure, asks='"reliability"', more=""):
    return f"""format = 1
title = "Own"
structures = ["{structure}"]
ask = [{asks}]
{more}
[data]
p = [0.97, 0.98, 0.99]
"""


def question(prompt):
    return f'[questions.own]\nprompt = "{prompt}"\nanswer = "1 - reliability"'


SMALL = own("A & B | C & D | E & F")
TANKS = [f"Coagulation tank {i}" for i in range(11)]
QUOTED = [f'\\"{name}\\"' for name in TANKS]
LAYOUTS = {
    "wide diagram": own(f"({' & '.join(QUOTED[:9])} | {QUOTED[9]}) & {QUOTED[10]}"),
    "high diagram": own(f"({' | '.join(QUOTED)} | C | D | E | F | G | H) & A & B"),
    "many lines": own("A | B & C", more='text = "' + "A line.\\n" * 70 + '"'),
    "usual": PUMPS,
    "tall diagram": "repair-process",
    "one question": own("A | B & C"),
    "long text": own("A | B & C", more=f'text = "{"Read this with care. " * 190}"'),
    "long prompt": own(
        "A | B & C", '"reliability", "own", "paths", "cuts"', question("Think it over. " * 130)
    ),
    "long table": own(" & ".join(f"E{i}" for i in range(18)) + " & (A | B)"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_no_sheet_printed_on_both_sides_has_two_students(layout, page, program):
    pages = printed(page, program, written(LAYOUTS[layout])[0])
    heads = [re.match(r"\s*Student \w+ · (\d+) +Page (\d+) of (\d+)\n", text) for text in pages]
    assert all(heads)
    heads = [tuple(map(int, head.groups())) for head in heads]
    lengths = {student: length for student, _, length in heads}
    assert list(lengths) == [100001, 100002]
    assert heads == [(who, i + 1, n) for who, n in lengths.items() for i in range(n)]
    assert all(length % 2 == 0 for length in lengths.values())


def test_the_key_opens_with_a_page_of_answers_for_each_student(page, program):
    pages = printed(page, program, written(PUMPS)[1])
    heads = [re.match(r"\s*Student \w+ · (\d+)\s+(\w+)", text).groups() for text in pages]
    assert heads[:2] == [("100001", "Answers"), ("100002", "Answers")]
    assert len(heads) > 4 and heads[2:] == sorted(heads[2:])
    assert set(heads[2:]) == {("100001", "Worked"), ("100002", "Worked")}


def test_every_page_of_long_answers_says_whose_it_is_and_has_the_headings(page, program):
    pages = printed(page, program, written(LAYOUTS["long prompt"], students="100001\n")[1])
    answers = [text for text in pages if "Worked solutions:" not in text]
    assert len(answers) > 1
    for text in answers:
        assert re.match(r"\s*100001\s+Answers: Own\s+Question +Answer +Usual mistakes", text)


@pytest.mark.parametrize("layout", ["wide diagram", "high diagram"])
def test_long_names_are_all_printed_at_7_points_or_more(layout, page):
    for html in written(LAYOUTS[layout], students="100001\n"):
        page.set_content(html)
        page.emulate_media(media="print")
        labels = page.locator("svg.picture text").evaluate_all(
            "all => all.map(x => [x.textContent, x.getAttribute('font-size') * x.getCTM().a])"
        )
        page.emulate_media(media="null")
        assert {text for text, _ in labels} >= set(TANKS)
        assert min(pixels for _, pixels in labels) * 72 / 96 >= 7


def test_the_key_answers_the_data_that_are_printed_on_each_paper(page):
    def works(up):
        return bool(up & set("AB")) and "C" in up and len(up & set("DEF")) >= 2

    def sets(text):
        return {frozenset(found.split(", ")) for found in re.findall(r"\{(.*?)\}", text)}

    case = Case(rk.series(*"ABCDEF"), works)
    papers, key = written(STATION, "--secret", "heron")
    page.set_content(key)
    tables = page.locator(".answers").all()
    keys = [table.locator("td:nth-child(2) b").all_text_contents() for table in tables]
    page.set_content(papers)
    fronts = page.locator("section:has(h1)").all()
    assert len(fronts) == 2
    for front, (paths, cuts, exact, lifetime, mean) in zip(fronts, keys, strict=True):
        names, values = (front.locator(cell).all_text_contents()[1:] for cell in ("th", "td"))
        p = dict(zip(names, map(float, values), strict=True))
        rate, time = map(float, re.findall(r"\b[λt] = ([\d.]*\d)", front.text_content()))
        assert (sets(paths), sets(cuts)) == (case.paths(), case.cuts())
        assert float(exact) == pytest.approx(case.reliability(p), rel=1e-5)
        aged = dict.fromkeys(p, exp(-rate * time))
        assert float(lifetime) == pytest.approx(case.reliability(aged), rel=1e-5)
        # Each of the C(6, k) states with k elements up is as likely, and lasts 1/(kλ).
        working = [len(up) for up in case.states() if works(up)]
        life = sum(1 / (comb(6, k) * k * rate) for k in working)
        assert float(mean.split()[0]) == pytest.approx(life, rel=1e-5)


@pytest.mark.parametrize("exercise", [PUMPS, *BUILT_IN.split()], ids=lambda x: Path(x).stem)
def test_every_question_is_asked_and_solved_but_no_answer_is_on_the_paper(exercise):
    papers, key = written(exercise, students="100001\n")
    answers = re.findall(r"</td><td><b>(.*?)</b>(?:<br>[^<]*)?</td><td>", key)
    assert len(answers) == papers.count('class="answer') == key.count("<h2>") >= 6
    assert "</h2><h2>" not in key and "</h2></section>" not in key
    telling = [re.sub("<.*?>", "", text) for text in answers if re.search(r"\.\d{3}|[{+−]", text)]
    assert len(telling) >= 3
    assert [text for text in telling if text in papers] == []


@pytest.mark.parametrize(
    ("structure", "ask", "answer"),
    [("A | B & C", "paths", "{A}, {B, C}"), ("A & B | C & D", "polynomial", "2R")],
)
def test_no_example_of_an_answer_gives_it_away(structure, ask, answer):
    papers, key = (re.sub("<.*?>", "", html) for html in written(own(structure, f'"{ask}"')))
    assert answer in key
    assert answer not in papers


def test_a_secret_changes_every_paper_and_is_written_nowhere(capsys):
    def each(*options):
        papers, key = written(SMALL, *options)
        assert "heron" not in papers + key + "".join(capsys.readouterr())
        return [text.split("</section>")[0] for text in papers.split("<h1>")[1:]]

    plain, one, other = each(), each("--secret", "heron"), each("--secret", "heron2")
    assert len({*plain, *one, *other}) == 6
    assert each("--secret", "heron") == one


def test_a_late_student_changes_no_other_paper():
    first = written(SMALL, "--secret", "heron", students="100002\n")[0]
    later = written(SMALL, "--secret", "heron", students="100001\n100002\n")[0]
    assert first[first.index("<section") :] in later


def test_markup_in_names_titles_and_prompts_stays_text(page):
    odd = "</b><img src=x><!--&amp"
    exercise = own(
        f'\\"{odd}\\" | B & C', '"paths", "reliability", "own"', question(f"Prompt {odd}")
    )
    exercise = exercise.replace('"Own"', f'"Title </title>{odd}"\ntext = "Text {odd}"')
    papers, key = written(exercise, students=f"ID number;Name\n100001;Name {odd}\n")
    for html, places in ((papers, ["Text "]), (key, ["{"])):
        page.set_content(html)
        assert page.locator("img").count() == 0
        for place in ["Name ", "Prompt ", "Title </title>", *places]:
            assert place + odd in page.locator("body").text_content()


@pytest.mark.parametrize("name", ["exam.html", "exam-key.html"])
def test_nothing_is_written_if_either_file_exists(name, capsys):
    Path(name).write_text("mine")
    assert run(PUMPS, "-o", "exam.html") == 2
    assert f"{name} exists already" in capsys.readouterr().err
    assert {path.name: path.read_text() for path in Path().glob("exam*")} == {name: "mine"}


def test_a_second_exam_gets_names_of_its_own():
    first = written(SMALL)
    assert run(SMALL, "--secret", "heron") == 0
    names = ["exam.html", "exam-key.html", "exam-2.html", "exam-2-key.html"]
    now = [Path(name).read_text(encoding="utf-8") for name in names]
    assert now[:2] == first and len(set(now)) == 4


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("class.csv", "must end in .html"),
        ("no/exam.html", "no folder"),
        ("old.html", "is a folder"),
    ],
)
def test_a_bad_target_is_named(output, cause, capsys):
    Path("old.html").mkdir()
    assert run(PUMPS, "-o", output, "--overwrite") == 2
    assert cause in capsys.readouterr().err
    assert Path("class.csv").read_text(encoding="utf-8") == CLASS
