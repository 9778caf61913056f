"""Quizzes, held against a small importer and marker that follow Moodle's cloze grammar."""

import re
from base64 import b64decode
from dataclasses import dataclass
from fractions import Fraction
from html import unescape
from itertools import product
from math import comb, exp
from pathlib import Path
from xml.etree import ElementTree

import pytest
from listing import Case
from moodle_model import EMOTICONS, icons, matches, read_number

from relkit.cli import main
from relkit.course.exercises.dice import Dice
from relkit.course.exercises.finding import find_exercise
from relkit.course.exercises.judges import Mistake
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.families import Family
from relkit.course.exercises.judges.formulas import Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.publishing.coefficients import patterns
from relkit.course.publishing.gaps import as_text, gaps
from relkit.messages import speaking

PUMPS = str(Path(__file__).parents[2] / "released" / "exercises" / "pumps.toml")
BUILT_IN = "paths-and-cuts decomposition multi-state repair-risk importance repair-process".split()
GAP = re.compile(r"\{(\d*):([A-Z_]+):(.+?)(?<!\\)\}", re.S)
NUMBER = r"-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"


def seen(html):
    """What a browser shows."""
    return unescape(re.sub("<[^>]*>", "", html))


@dataclass
class Option:
    share: Fraction
    answer: str
    feedback: str


class Gap:
    def __init__(self, found, prompt):
        self.weight, self.kind, self.prompt = int(found[1]), found[2], prompt
        self.options = [self.option(each) for each in re.split(r"(?<!\\)~", found[3])]
        assert any(each.share == 1 for each in self.options)
        if self.kind == "NUMERICAL":
            assert all(re.fullmatch(rf"\*|{NUMBER}:{NUMBER}", x.answer) for x in self.options)
        elif self.kind != "SHORTANSWER":
            assert self.kind in ("MULTICHOICE", "MULTIRESPONSE")
            assert len(set(self.shown)) == len(self.options) > 1

    @staticmethod
    def option(written):
        share, rest = re.fullmatch(r"(=|%-?\d+%)(.+)", written, re.S).groups()
        answer, feedback = (
            unescape(each).replace(r"\}", "}").replace(r"\#", "#")
            for each in re.split(r"(?<!\\)#", rest, maxsplit=1)
        )
        return Option(Fraction(100 if share == "=" else int(share[1:-1]), 100), answer, feedback)

    @property
    def shown(self):
        return [seen(each.answer) for each in self.options]

    def fits(self, option, typed):
        if option.answer == "*":
            return True
        if self.kind == "SHORTANSWER":
            return matches(option.answer, typed)
        if self.kind != "NUMERICAL":
            return seen(option.answer) == typed
        value, tolerance = map(float, option.answer.split(":"))
        return abs(float(typed) - value) <= tolerance

    def mark(self, typed):
        """The first answer that fits counts."""
        option = next(each for each in self.options if self.fits(each, typed))
        return option.share, seen(option.feedback)

    def rounded(self, value):
        digits = re.findall(r"at least (\d+) significant", self.prompt)[-1]
        return f"{float(value):.{digits}g}"

    def tick(self, ticked):
        return max(0, self.shown_for(ticked))

    def shown_for(self, ticked):
        """The review shows the sum as it is."""
        right = sum(each.share for each in self.options if each.share > 0)
        shares = (x.share for x in self.options if seen(x.answer) in ticked)
        return sum(share / right if share > 0 else share for share in shares)

    def tick_sets(self, sets):
        return self.tick([x for x in self.shown if frozenset(x[1:-1].split(", ")) in sets])


class Cloze:
    def __init__(self, question):
        self.xml = question
        self.html = question.findtext("questiontext/text")
        self.feedback = question.findtext("generalfeedback/text")
        self.gaps, start = [], 0
        for found in GAP.finditer(self.html):
            self.gaps.append(Gap(found, seen(self.html[start : found.start()])))
            start = found.end()
        self.round_gaps = GAP.sub("", self.html)
        assert not set("{}") & set(self.round_gaps)


def imported(exercise, folder, variants, *flags):
    path = folder / "quiz.xml"
    assert main(["quiz", str(exercise), "--variants", str(variants), "-o", str(path), *flags]) == 0
    root = ElementTree.parse(path).getroot()
    assert root.tag == "quiz"
    assert [each.get("type") for each in root] == ["category"] + ["cloze"] * variants
    assert root[0].findtext("category/text").startswith("$course$/")
    return [Cloze(each) for each in root[1:]]


def with_variants(exercise, folder, variants):
    found, clozes = find_exercise(str(exercise)), imported(exercise, folder, variants)
    return [(x, found.variant(f"quiz variant {i}")) for i, x in enumerate(clozes, 1)]


@pytest.fixture(scope="module", params=[PUMPS, *BUILT_IN], ids=["pumps", *BUILT_IN])
def quiz(request, tmp_path_factory):
    variants = 2 if request.param == PUMPS else 1
    return with_variants(request.param, tmp_path_factory.mktemp("quiz"), variants)


def judged(quiz):
    """Each gap with its judge, but for a polynomial's coefficients."""
    for cloze, variant in quiz:
        asked = [gap for gap in cloze.gaps if gap.kind != "SHORTANSWER"]
        for gap, question in zip(asked, variant.questions.values(), strict=True):
            judge = question.judge
            yield gap, judge.spot_check[1] if isinstance(judge, Expression) else judge


def test_right_answers_earn_the_whole_mark(quiz):
    for gap, judge in judged(quiz):
        if isinstance(judge, Family):
            assert gap.tick_sets(set(judge.sets)) == 1
        elif isinstance(judge, Choice):
            assert {x for x in gap.shown if gap.mark(x)[0] == 1} == set(judge.right)
        else:
            assert gap.mark(gap.rounded(judge.value)) == gap.mark(judge.value) == (1, "Correct.")
    for cloze, variant in quiz:
        assert sum(gap.weight for gap in cloze.gaps) == 2 * len(variant.questions)


def test_mistakes_earn_nothing_and_are_explained(quiz):
    for gap, judge in judged(quiz):
        if isinstance(judge, Family):
            assert gap.shown_for(gap.shown) == gap.tick([]) == 0
            assert all(x.feedback and x.share < 0 for x in gap.options if x.share != 1)
        elif isinstance(judge, Choice):
            assert all(gap.mark(x.value) == (0, x.message) for x in judge.mistakes)
        else:
            assert gap.mark(judge.value * 1.02 + 1e-9)[0] == 0
            for mistake in judge.listed:
                assert gap.mark(mistake.value) == (0, mistake.message)
                typed = gap.rounded(mistake.value)
                alike = {x.message for x in judge.listed if gap.rounded(x.value) == typed}
                assert gap.mark(typed) in {(0, message) for message in alike}


def test_every_picture_is_filed_beside_its_text(quiz):
    for cloze, _ in quiz:
        assert "@@PLUGINFILE@@" in cloze.html
        for part in (cloze.xml.find("questiontext"), cloze.xml.find("generalfeedback")):
            files = {x.get("name"): b64decode(x.text, validate=True) for x in part.iter("file")}
            assert set(re.findall('@@PLUGINFILE@@/([^"]*)', part.findtext("text"))) == set(files)
            for name, content in files.items():
                if name.endswith(".png"):
                    assert content.startswith(b"\x89PNG")
                else:
                    assert ElementTree.fromstring(content).tag == "{http://www.w3.org/2000/svg}svg"


def structure_function(system):
    if "V" in system.elements:
        return lambda up: up & {"P1", "P2"} and "V" in up and len(up & {"F1", "F2", "F3"}) > 1
    if len(system.elements) == 5:
        return lambda up: any(set(path) <= up for path in ("AC", "BD", "AED", "BEC"))
    return system.works


def test_answers_from_a_listing_of_states_earn_full_marks(tmp_path):
    for cloze, variant in with_variants(PUMPS, tmp_path, 5):
        system, data = variant.problem.system, variant.problem.data
        case, n = Case(system, structure_function(system)), len(system.elements)
        paths, cuts, coefficients, spot, exact, lifetime, mean, twin = cloze.gaps
        assert paths.tick_sets(case.paths()) == cuts.tick_sets(case.cuts()) == 1
        assert paths.tick_sets(case.cuts()) < 1

        sizes = [len(up) for up in case.states() if case.works(up)]
        rising = [
            sum((-1) ** (power - k) * comb(n - k, power - k) for k in sizes if k <= power)
            for power in range(1, n + 1)
        ]
        for between in (", ", ",", " "):
            typed = between.join(map(str, rising))
            assert coefficients.mark(typed)[0] == coefficients.mark(typed.rstrip(", 0"))[0] == 1
        assert coefficients.mark(", ".join(map(str, rising)).replace(" ", "", 1))[0] == 1
        assert coefficients.mark(", ".join("0" * n))[0] == 0

        point = float(re.search(rf"R = ({NUMBER})", spot.prompt)[1])
        rate, time = (float(re.search(rf"{x} = ({NUMBER})", paths.prompt)[1]) for x in "λt")
        reliability = case.reliability(data["p"])
        for gap, value in {
            spot: case.reliability(dict.fromkeys(case.names, point)),
            exact: reliability,
            lifetime: case.reliability(dict.fromkeys(case.names, exp(-rate * time))),
            mean: sum(each / (power * rate) for power, each in enumerate(rising, 1)),
            twin: 1 - (1 - reliability) ** 2,
        }.items():
            assert gap.mark(gap.rounded(value))[0] == 1
        assert twin.mark(twin.rounded(reliability**2)) == (0, "That is two in series.")
        assert exact.mark(exact.rounded(1 - reliability)) == (0, "That is the unreliability.")


@pytest.mark.parametrize("language", ["en", "pl"])
def test_a_number_typed_as_the_quiz_says_is_read_by_either_interface(language, tmp_path):
    with speaking(language):
        (cloze,) = imported(PUMPS, tmp_path, 1)
    advice = re.search("<em>(.*?)</em>", cloze.html)[1]
    for interface, name in {"en": "English|angielsku", "pl": "Polish|polsku"}.items():
        example = re.search(rf"(0[.,]95)\D*(?:{name})", advice)[1]
        assert read_number(example, interface) == (0.95, True)
        assert read_number(re.search(r"\d+e-\d", advice)[0], interface) == (0.95, True)


def score(judge, typed, interface):
    gap = Gap(GAP.search(gaps(judge, Dice("", ""))), "")
    return gap.mark(read_number(typed, interface)[0])[0]


@pytest.mark.parametrize(("interface", "mark"), list(product(["en", "pl"], ".,")))
def test_a_probability_may_have_either_decimal_mark(interface, mark):
    judge = Number(6 / 7, [Mistake("q", "That is the unreliability.", 1 / 7)])
    for decimals in range(3, 13):
        for value, share in {6 / 7: 1, 1 / 7: 0, 0.859: 0, 60 / 7: 0, 600 / 7: 0}.items():
            typed = f"{value:.{decimals}f}".replace(".", mark)
            if value < 1 or read_number(typed, interface)[1]:
                assert score(judge, typed, interface) == share
    assert score(judge, f"0{mark}86", interface) == 0
    assert score(Number(0.1, []), "1", interface) == 0


@pytest.mark.parametrize(
    ("judge", "right", "slip"),
    [
        (Number(12.5, [], unit="h"), "12,5", "125"),
        (Number(0.5, [], is_probability=False), "0,5", "5"),
        (Number(0.00123, []), "0,00123", "0,0123"),
        (Number(0.25, [Mistake("tenth", "A tenth of it.", 0.025)]), "0,25", "0,025"),
    ],
)
def test_a_dropped_comma_does_not_excuse_a_likely_slip(judge, right, slip):
    assert score(judge, right, "pl") == score(judge, right.replace(",", "."), "en") == 1
    assert score(judge, slip, "pl") == score(judge, slip, "en") == 0


@pytest.mark.parametrize("right", ["0 2 -1", "1", "0 1 10", "2 -11 10", "1 1 -1", "0 0 1"])
def test_coefficients_are_right_however_spaced_and_no_others_are(right):
    numbers = right.split()
    answers = list(patterns(numbers))

    def is_right(typed):
        return next((verdict for pattern, verdict in answers if matches(pattern, typed)), False)

    for row, minus in product([numbers, [*numbers, "0"]], "-−–"):
        for marks in product([",", ", ", " , ", "  ", "; "], repeat=len(row) - 1):
            typed = "".join(x + mark for x, mark in zip(row, [*marks, ""], strict=True))
            assert is_right(typed.replace("-", minus))
    pool = ["0", "1", "2", "10", "11", "-1", "−1", "-2", "-10", "-11"]
    for row in (row for length in range(1, 5) for row in product(pool, repeat=length)):
        plain = [each.replace("−", "-") for each in row]
        assert is_right(",".join(row)) == (plain in (numbers, [*numbers, "0"])), row


def test_no_text_becomes_an_icon(tmp_path):
    for text in [*EMOTICONS, ">-)", "}-)", "((n))"]:
        assert not icons(as_text(text)) and seen(as_text(text)) == text
    (tmp_path / "icons.toml").write_text(
        """format = 1
        title = "T"
        text = "Say yes (y) or no (n) :-)"
        structures = ['("P (n)" | B) & C']
        ask = ["paths", "most-important", "reliability"]
        data = { p = 0.9 }
        """
    )
    (cloze,) = imported(tmp_path / "icons.toml", tmp_path, 1)
    assert "Say yes (y) or no (n) :-)" in seen(cloze.round_gaps)
    in_gaps = [x.answer + x.feedback for gap in cloze.gaps for x in gap.options]
    assert not icons(" ".join([cloze.round_gaps, cloze.feedback, *in_gaps]))


def test_a_lecturers_text_stays_text(tmp_path):
    text = r"a } # ~ <b> & {1:NUMERICAL:=1} \} \# &#35; {#1} ]]> \(x\) $$ @@PLUGINFILE@@/a ż" + "\\"
    name = "P#1~}\\<i>&"
    (tmp_path / "odd.csv").write_text(f"element,from,to\n{name},s,a\nB,a,t\nC,a,t\n")
    (tmp_path / "odd.toml").write_text(
        f"""format = 1
        title = '{text}'
        text = '{text}'
        structures = ["odd.csv"]
        ask = ["paths", "most-important", "reliability", "own"]
        data = {{ p = 0.9 }}
        [questions.own]
        prompt = '{text}'
        answer = "2 * reliability"
        mistakes = {{ '{text}' = "3 * reliability" }}
        """,
        encoding="utf-8",
    )
    (cloze,) = imported(tmp_path / "odd.toml", tmp_path, 1)
    paths, choice, _, own = cloze.gaps
    assert paths.tick_sets({frozenset([name, "B"]), frozenset([name, "C"])}) == 1
    assert choice.mark(name)[0] == 1
    assert own.mark(3 * 0.9 * 0.99) == (0, text)
    assert seen(cloze.round_gaps).count(text) == 2
    assert text in seen(cloze.feedback)
    for html in (cloze.round_gaps, cloze.feedback, own.options[1].feedback):
        assert not re.search(r"<i>|\\\(x|\$\$|@@PLUGINFILE@@/a", html)


@pytest.mark.parametrize("structure", ["A", "A & B", "A | B", "3 of (A, B, C, D, E, F, G)"])
def test_very_short_and_long_lists_can_be_marked(structure, tmp_path):
    path = tmp_path / "sets.toml"
    path.write_text(f'format=1\ntitle="T"\nstructures=["{structure}"]\nask=["paths", "cuts"]')
    ((cloze, variant),) = with_variants(path, tmp_path, 1)
    case = Case(variant.problem.system, variant.problem.system.works)
    for gap, sets in zip(cloze.gaps, (case.paths(), case.cuts()), strict=True):
        assert (gap.tick_sets(sets), gap.shown_for(gap.shown)) == (1, 0)
        assert len(gap.options) <= 26


def test_a_choice_in_which_all_elements_tie_can_be_asked():
    variants = (find_exercise("decomposition").variant(f"quiz variant {i}") for i in range(1, 301))
    judges = (each.question("pivot").judge for each in variants)
    tie = next(judge for judge in judges if not judge.mistakes)
    gap = Gap(GAP.search(gaps(tie, Dice("", ""))), "")
    assert [gap.mark(name)[0] for name in "ABCDEFG"] == [1] * 7


def test_only_the_secret_changes_a_quiz(tmp_path):
    first, again, other = (
        imported(PUMPS, tmp_path, 1, "--overwrite", "--secret", secret)[0].html for secret in "aab"
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("name", "variants", "cause"),
    [("kept.xml", "1", "exists already"), ("new.xml", "0", "1 to 1,000"), ("a.txt", "1", ".xml")],
)
def test_a_refusal_names_its_cause_and_writes_nothing(name, variants, cause, tmp_path, capsys):
    (kept := tmp_path / "kept.xml").write_text("mine")
    assert main(["quiz", PUMPS, "--variants", variants, "-o", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [kept] and kept.read_text() == "mine"
