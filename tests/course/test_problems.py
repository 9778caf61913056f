"""Textbook problems as short files: each is set in three ways, and solved here by hand."""

import re
from math import exp, hypot, log, prod
from pathlib import Path
from statistics import NormalDist
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import relkit as rk
from relkit.cli import main
from relkit.course.exercises.finding import find_exercise
from relkit.course.exercises.marks import marks
from relkit.course.marking.moodle import Result
from relkit.messages import speaking

FOLDER = Path(__file__).with_name("problems")
NORMAL = NormalDist()
CHI_SQUARED_90 = {8: 13.3616, 10: 15.9872, 12: 18.5493}  # as in any table, by degrees of freedom


def standby(d):
    a, b = d.rate, d.other
    survival = f"({b}exp(-{a}t) - {a}exp(-{b}t))/({b} - {a})"
    return survival, (b * exp(-a * d.time) - a * exp(-b * d.time)) / (b - a), (a + b) / (a * b)


def tie_rod(d):
    gap = NormalDist(d.strength, d.spread) - NormalDist(d.load, d.scatter)
    return gap.mean / gap.stdev, 100 * gap.cdf(0), d.load + 3.090232 * hypot(d.spread, d.scatter)


def tyre(d):
    survival = f"exp(-{d.base}x) exp(-{d.wear / 2}x^2)"
    return survival, exp(-10 * (d.base + d.wear * (d.driven + 5)))


def mtbf_limit(d):
    total = d.units * d.hours
    return total / d.faults, 2 * total / CHI_SQUARED_90[2 * d.faults + 2]


def success_run(d):
    sample = next(n for n in range(1000) if d.target**n <= 1 - d.confidence)
    return sample, sample * d.price


def event_tree(d):
    loss = 1 - (1 - d.missed) * (1 - d.dry)
    return loss, 8 * 10 * d.fires * loss


def oven_test(d):
    hot, cool = (exp(-d.energy / (8.617e-5 * (x + 273.15))) for x in (d.hot, d.cool))
    return hot / cool, d.life * hot / cool / 8760


def apportionment(d):
    allowed = 1e6 * log(1 / d.target) / d.time
    return allowed, allowed * d.radio / (d.radio + d.computer + d.supply)


def bearings(d):
    def of(given, name):
        return given[name] if isinstance(given, dict) else given

    controller, left, right = (
        exp(-((d.time / of(d.scale, name)) ** of(d.shape, name)))
        for name in ("Controller", "Left fan", "Right fan")
    )
    cool = controller * (left + right - left * right)
    return cool, 200 * (1 - cool)


def seals(d):
    failed, running = [310, 520, 740, 1150, 1600, 2100], [400, 900, 1800, 2500]
    ages = failed + running
    survival = prod(1 - 1 / sum(x >= age for x in ages) for age in failed if age <= d.time)
    return survival, 6 / sum(ages), exp(-2 * d.time * 6 / sum(ages))


def crews(d):
    ratio = d.down_time / d.up_time
    one = [1, 3 * ratio, 6 * ratio**2, 6 * ratio**3]  # the weights of 0 to 3 down
    two = [1, 3 * ratio, 3 * ratio**2, 1.5 * ratio**3]
    with_one, with_two = (sum(each[:2]) / sum(each) for each in (one, two))
    return with_two, with_one, 8760 * (with_two - with_one)


@pytest.mark.parametrize("version", [1, 2])
def test_a_polish_exam_has_no_english_names(version, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("class.txt").write_text("100001\n")
    Path("own.toml").write_text(
        f'format = {version}\ntitle = "Drzewo"\nask = ["mocus", "top-event", "ile"]\n'
        'structures = [{ family = "fault-tree", elements = 5 }]\n[data]\nq = [0.1, 0.2]\n'
        '[questions.ile]\nprompt = "Ile to procent?"\nanswer = "100*top_event"\n'
    )
    assert main(["exam", "own.toml", "--students", "class.txt", "--language", "pl"]) == 0
    key = re.sub("<.*?>", "", Path("exam-key.html").read_text("utf-8").split("</head>")[1])
    assert "odpowiedź 2" in key and not re.search("Top|top.event", key)


def test_polish_feedback_for_moodle_counts_the_questions():
    variant = find_exercise("paths-and-cuts").variant("100001")
    with speaking("pl"):
        feedback = Result(marks(variant, {"paths": "A"}), {"paths": "A"}, 0, {}).feedback()
    assert "Pytanie 1 (0/1)" in feedback and "paths" not in feedback


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.toml")), ids=lambda path: path.stem)
class TestProblem:
    @pytest.fixture(autouse=True)
    def folder(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)

    def by_hand(self, path, student, secret=""):
        task = rk.exercise(path, student, secret=secret)
        answers = globals()[path.stem.replace("-", "_")](SimpleNamespace(**task.data))
        return dict(zip(task.questions, answers, strict=True))

    def test_it_is_short_and_passes_the_check(self, path):
        assert len(path.read_text("utf-8").splitlines()) <= 30
        assert main(["check", str(path), "--variants", "5"]) == 0

    @pytest.mark.long
    def test_it_makes_a_worksheet(self, path):
        assert main(["worksheet", str(path), "-o", "sheet.ipynb"]) == 0

    def test_the_form_takes_the_right_answers_and_no_others(self, path):
        sheet = rk.worksheet(path)
        sheet.student = "100001"
        answers = self.by_hand(path, "100001")
        for name, right in answers.items():
            is_formula = isinstance(right, str)
            assert not sheet.check(name, f"1.1({right})" if is_formula else 1.1 * right)
            assert sheet.check(name, right if is_formula else f"{right:.5g}"), name
        assert f"Score: {len(answers)} of {len(answers)}" in sheet.path.read_text("utf-8")

    def test_the_key_has_them_and_the_paper_has_its_data(self, path):
        Path("class.txt").write_text("100001\n")
        assert main(["exam", str(path), "--students", "class.txt"]) == 0
        paper, key = (Path(name).read_text("utf-8") for name in ("exam.html", "exam-key.html"))
        seen_or_heard = re.sub(' data-latex="[^"]*"', "", paper.split("<body")[1])
        assert not re.search(r"\{\w+\}|\\[a-z]", seen_or_heard)
        printed = re.findall("</td><td><b>([^<]*)</b>(?!:)", key)
        for text, right in zip(printed, self.by_hand(path, "100001").values(), strict=True):
            if not isinstance(right, str):
                assert float(text.split()[0]) == pytest.approx(right, rel=1e-4)

    def test_the_quiz_gives_them_full_marks(self, path):
        assert main(["quiz", str(path), "--variants", "1", "--secret", "heron"]) == 0
        text = ElementTree.parse("quiz.xml").findtext(".//questiontext/text")
        gaps = re.findall(r"\{\d:NUMERICAL:=([^:]+):([^#]+)#", text)
        answers = self.by_hand(path, "quiz variant 1", "heron").values()
        for (value, margin), right in zip(gaps, answers, strict=True):
            if not isinstance(right, str):
                assert abs(right - float(value)) <= float(margin) < 0.01 * right
