"""Simulated learners, with a calendar of their own."""

import json
import shutil
from datetime import date, datetime, timedelta
from math import exp
from pathlib import Path

import pytest
from lesson_texts import LESSONS_OF

import relkit as rk
from relkit.course.exercises.finding import find_exercise
from relkit.course.forms import practice_log, practice_screens
from relkit.course.forms.practice import Practice
from relkit.course.forms.practice_notebook import practice_notebook
from relkit.structure.system import inside

PINNED = Path(__file__).parents[2] / "released/progress/format-1.json"
PAIR = """format = 1
title = "A pair"
structures = ["A | B"]
ask = ["reliability"]
[data]
p = [0.51, 0.53, 0.57, 0.59, 0.61, 0.63, 0.67, 0.69, 0.71, 0.73, 0.77, 0.79]
"""
SKILL = "file: A pair", "reliability"
START = date(2026, 3, 2)


class Learner:
    def __init__(self, folder, topic=PAIR, name="progress.json"):
        self.time, self.topic, self.path = datetime(2026, 3, 2, 9), topic, folder / name
        self.reload()

    def reload(self):
        self.session = Practice(self.topic, self.path, lambda: self.time)

    def wait(self, days):
        self.time += timedelta(days)
        self.reload()

    @property
    def value(self):
        p = self.session.task.data["p"]
        return 1 - (1 - p["A"]) * (1 - p["B"])

    @property
    def form(self):
        return self.session._form

    @property
    def results(self):
        return [row[3] for row in json.loads(self.path.read_text())["tries"]]

    def press(self, action, **more):
        return self.session._reply({"action": action, "turn": self.form.turn["key"], **more})

    def answer(self, *pattern):
        for is_right in pattern:
            self.time += timedelta(minutes=1)
            assert (
                self.session.check(f"{self.value if is_right else 0.123:.6f}").correct == is_right
            )
            self.session.next()


@pytest.fixture
def learner(tmp_path):
    return Learner(tmp_path)


def test_mastery_takes_three_in_a_row(learner):
    learner.answer(True, True, False, True, True)
    assert learner.session.mastered == {}
    learner.answer(True)
    assert learner.session.mastered == {SKILL: START + timedelta(2)}


def test_reviews_grow_apart_and_a_failed_one_takes_the_skill_back(learner):
    learner.answer(True, True, True)
    for days in (2, 5, 14, 30, 90, 180, 180):
        learner.wait(days - 1)
        learner.answer(True)  # early practice earns nothing
        assert learner.session.due == []
        learner.wait(1)
        assert learner.session.due == [SKILL]
        learner.answer(True)
    learner.wait(400)
    learner.answer(False, True, True)
    assert learner.session.mastered == {}
    learner.answer(True)
    assert learner.session.mastered == {SKILL: learner.time.date() + timedelta(2)}


def test_a_slip_in_extra_practice_only_brings_the_review_forward(learner):
    learner.answer(True, True, True)
    learner.session.check("0.123")
    learner.session.check(1 - learner.value)  # a second mistake is no second failure
    assert learner.session.due == [SKILL]


def test_an_answer_counts_once_and_an_unreadable_or_rough_one_not_at_all(learner):
    value = learner.value
    for text in ("", "what?", f"{value:.1f}", f"{100 * value:.4f}"):
        assert not learner.session.check(text)
    assert not learner.path.exists()
    for text in (value, value, 1 - value):
        learner.session.check(text)
    learner.press("solution")
    assert learner.results == ["right"]


@pytest.mark.parametrize("action", ["hint", "example", "solution", "next_step"])
def test_help_is_on_record_before_it_is_given(learner, action):
    learner.press(action)
    assert learner.results == ["helped"]
    assert learner.session.check(learner.value)
    assert learner.results == ["helped"]


def test_a_right_working_is_no_help_but_a_wrong_line_is(learner):
    p = learner.session.task.data["p"]
    filled = learner.press("working", text=f"K = 1 - (1 - {p['A']})*(1 - {p['B']})")["answer"]
    learner.press("check", text=filled)
    learner.press("next")
    learner.press("working", text="K = 0.123")
    learner.press("check", text=str(learner.value))
    assert learner.results == ["right", "helped"]


def test_reloading_escapes_neither_a_question_nor_a_wrong_answer(learner):
    learner.answer(True, True)
    data = learner.session.task.data
    learner.reload()
    assert learner.session.task.data == data
    learner.session.check("0.123")
    learner.reload()
    assert learner.session.task.data != data
    learner.answer(True)
    assert learner.session.mastered == {}


def test_skipping_ends_a_run_and_a_late_second_click_skips_nothing(learner):
    learner.answer(True, True)
    click = {"action": "next", "turn": learner.form.turn["key"]}
    learner.session._reply(click)
    learner.session._reply(click)
    learner.answer(True)
    assert learner.results == ["right", "right", "skipped", "right"]
    assert learner.session.mastered == {}


def test_a_review_goes_through_what_is_due_and_a_skipped_skill_stays_due(tmp_path):
    shutil.copy(PINNED, tmp_path / "progress.json")
    learner = Learner(tmp_path, None)
    learner.wait(7)
    learner.session.review()
    assert (learner.session.topic, learner.session.question) == ("paths-and-cuts", "paths")
    learner.session.next()
    learner.answer(True)  # the lecturer's exercise, from the progress file alone
    assert (learner.session.topic, learner.session.due) == (None, [("paths-and-cuts", "paths")])


def test_numbers_come_again_only_when_there_are_no_others(tmp_path):
    learner, dealt = Learner(tmp_path, PAIR.partition("p = ")[0] + "p = [0.6, 0.7]"), []
    while not learner.form.turn["notes"]:
        dealt.append(tuple(learner.session.task.data["p"].values()))
        learner.answer(True)
    assert len(dealt) == len(set(dealt)) == 4
    assert "you have had this one" in learner.form.turn["notes"][0]


def test_structures_grow_with_success_and_shrink_after_a_slip(tmp_path):
    session, sizes = Learner(tmp_path, "paths-and-cuts").session, []
    for is_right in (True, True, False, True):
        sizes.append(len(session.task.system.elements))
        session.check(session.task.system.minimal_paths() if is_right else "A")
        session.next("paths")
    assert sizes == [4, 5, 7, 5]


def test_a_mistake_comes_back_until_it_is_avoided(tmp_path):
    learner = Learner(tmp_path, "standby")
    session = learner.session

    def pair():
        return exp(-session.task.data["rate"] * session.task.data["time"]), session.task.data

    session.next("cold-spare")
    feedback = session.check(f"{1 - (1 - pair()[0]) ** 2:.6f}")
    assert feedback.mistake == "parallel"
    session.next("cold-spare")
    assert feedback.message in learner.form.turn["notes"][0]
    alone, data = pair()
    assert session.check(f"{alone * (1 + data['rate'] * data['time']):.6f}")
    assert "avoided" in learner.form.state["outcome"]
    session.next("cold-spare")
    assert learner.form.turn["notes"] == []


@pytest.mark.long
def test_who_overlooks_an_arrow_gets_a_network_with_one(tmp_path):
    row = ["2026-03-01T09:00:00+01:00", "paths-and-cuts", "paths", "wrong", "", "", "two-way", "!"]
    (tmp_path / "progress.json").write_text(
        json.dumps({"format": 1, "exercises": {}, "tries": [row]})
    )
    learner = Learner(tmp_path, None)
    for _ in range(3):
        learner.wait(1)
        learner.session._reply({"action": "start", "topic": "paths-and-cuts", "skill": "paths"})
        links = inside(learner.session.task.system).shape.links
        assert any(link.one_way for link in links) and learner.form.turn["notes"]


def test_a_lecturers_question_comes_with_those_that_it_leans_on(tmp_path):
    text = PAIR.replace('["reliability"]', '["reliability", "twice"]')
    text += '[questions.twice]\nprompt = "Square <it>."\nanswer = "reliability^2"\n'
    learner = Learner(tmp_path, text)
    assert learner.form.turn["lead_in"] == ""
    learner.session.next("twice")
    assert "Find the exact reliability" in learner.form.turn["lead_in"]
    assert "&lt;it&gt;" in learner.form.turn["question"]["prompt"]


def test_a_lecturers_notebook_holds_the_exercise(tmp_path, monkeypatch):
    monkeypatch.setenv("RELKIT_PROGRESS", str(tmp_path / "mine.json"))
    *before, last = practice_notebook(find_exercise(PAIR)).cells[1].source.split("\n")
    exec("\n".join([*before, f"session = {last}"]), names := {})
    assert (names["session"].topic, names["session"].path) == (SKILL[0], tmp_path / "mine.json")


def test_looking_writes_nothing_and_the_file_is_the_same_from_every_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("RELKIT_PROGRESS", raising=False)
    for home in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(home, str(tmp_path))
    session = rk.practice()
    assert [card["topic"] for card in session._form.state["cards"]] == [*LESSONS_OF]
    assert session.path == rk.practice(PAIR).path == tmp_path / "relkit-progress.json"
    assert list(tmp_path.iterdir()) == []
    for module in (practice_log, practice_screens):
        monkeypatch.setattr(module, "IN_BROWSER", True)
    assert practice_log.usual_path() == Path("/drive/relkit-progress.json")
    assert "this browser only" in practice_screens.place(tmp_path)


def test_two_notebooks_add_up_but_cannot_both_count_one_question(tmp_path):
    one, other = Learner(tmp_path), Learner(tmp_path)
    one.press("solution")
    other.answer(True)
    assert one.results == ["helped"]
    other.answer(True)
    one.session.next()
    one.answer(True, True)
    assert one.results == ["helped", "right", "right", "right"]
    assert other.session._reply({"action": "download"})["text"] == one.path.read_text()


def test_files_merge_either_way_and_again_without_loss(tmp_path):
    desk, site = Learner(tmp_path), Learner(tmp_path, name="site.json")
    desk.answer(True, True)
    site.wait(1)
    site.answer(True)
    (carried := tmp_path / "carried.json").write_text(
        site.session._reply({"action": "download"})["text"]
    )
    for _ in range(2):
        site.session.merge(desk.path)
        desk.session.merge(carried)
    assert desk.path.read_text() == site.path.read_text()
    assert (desk.results, desk.session.mastered) == (["right"] * 3, {SKILL: START + timedelta(3)})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"format": 2, "other": []}', "newer relkit"),
        (PINNED.read_text()[:-30], "damaged"),
        (PINNED.read_text().replace("helped", "guessed"), "damaged"),
        (PINNED.read_text().replace("+01:00", ""), "damaged"),
        (PINNED.read_text().replace('"format": 1', '"format": 1, "notes": "mine"'), "damaged"),
        ("", "damaged"),
        ("[" * 100_000, "damaged"),
    ],
    ids=range(7),
)
def test_a_file_that_cannot_be_read_is_left_alone(tmp_path, content, cause):
    (tmp_path / "progress.json").write_text(content)
    learner = Learner(tmp_path)
    assert cause in learner.form.state["failure"]
    with pytest.warns(rk.RelkitWarning, match=cause):
        learner.answer(True)
    assert learner.path.read_text() == content
    learner.path.rename(tmp_path / "moved")
    with pytest.raises(rk.RelkitError, match=cause):
        learner.session.merge(tmp_path / "moved")
    learner.answer(True)
    assert (learner.results, learner.form.state["failure"]) == (["right"] * 2, "")


def test_a_failed_save_is_said_and_made_good_later(tmp_path):
    learner = Learner(tmp_path / "gone")
    learner.press("hint")
    assert "is not saved" in learner.form.state["failure"]
    assert "helped" in learner.session._reply({"action": "download"})["text"]
    (tmp_path / "gone").mkdir()
    learner.press("next")
    learner.answer(True)
    assert learner.results == ["helped", "right"]


def test_a_released_progress_file_opens_whole(tmp_path):
    session = Learner(tmp_path, None).session
    session.merge(PINNED)
    assert json.loads(session.path.read_text()) == json.loads(PINNED.read_text())
    assert session.mastered == {
        ("paths-and-cuts", "paths"): date(2026, 3, 9),
        ("file: Dwie pompy", "reliability"): date(2026, 3, 5),
    }
    session._reply({"action": "start", "topic": "paths-and-cuts", "skill": "cuts"})
    assert "To są drogi." in session._form.turn["notes"][0]


@pytest.mark.long
@pytest.mark.parametrize("topic", LESSONS_OF)
def test_every_topic_can_be_mastered_after_one_example_of_each_skill(tmp_path, topic):
    learner = Learner(tmp_path, topic)
    session, skills, dealt = learner.session, list(find_exercise(topic).asks), []
    for _ in range(4 * len(skills)):
        name, task = session.question, session.task
        if name not in [each[0] for each in dealt]:
            assert "Your own answer is different" in learner.press("example")["html"]
        else:
            assert learner.form.turn["notes"] == []
        dealt.append((name, learner.form.turn["givens"]))
        assert session.check(task.solution(name).value)
        session.next()
    assert sorted(session.mastered) == sorted((topic, name) for name in skills)
    assert len(set(dealt)) == len(dealt)
