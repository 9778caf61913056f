"""What the practice form shows: one question, or the map of the course."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from html import escape
from pathlib import Path
from uuid import uuid4

import traitlets

from relkit.course.exercises.authored.exercise_file import read_exercise
from relkit.course.exercises.catalogue import CATALOGUE
from relkit.course.exercises.dice import PLACEHOLDER
from relkit.course.exercises.extras import shipped_as
from relkit.course.exercises.finding import find_file
from relkit.course.exercises.questions import Question
from relkit.course.exercises.variants import Exercise, Variant
from relkit.course.forms import boxes
from relkit.course.forms.boxes import SCREEN, Form, Json
from relkit.course.forms.practice_deals import Deal
from relkit.course.forms.practice_log import HELPED, RIGHT, WRONG, Log, Try
from relkit.course.forms.practice_rules import RUN, Skill, Standing, standing
from relkit.course.publishing.setting import givens
from relkit.errors import RelkitError, limits
from relkit.libraries import IN_BROWSER
from relkit.messages import cache_by_language, phrase, say, say_count
from relkit.widgets.view import asset

TOPICS = (  # in the order of the lessons
    *("paths-and-cuts", "decomposition", "multi-state", "repair-risk", "repair-process"),
    *("importance", "fault-trees", "failure-data", "replacement", "spares", "standby", "capacity"),
)
ELSEWHERE = "elsewhere"  # the result of a question that another notebook has recorded
_OUTCOMES = {
    RIGHT: phrase("Right at the first try."),
    WRONG: phrase("Only the first try counts, but do finish this one."),
    HELPED: phrase("You have had help, so this one is only for learning."),
    ELSEWHERE: phrase("This question has been counted in another notebook already."),
}


class PracticeForm(Form):
    _esm = asset(*boxes.SCRIPTS, "course/forms/practice.js")
    turn, state = (traitlets.Dict().tag(sync=True) for _ in range(2))
    largest_file = traitlets.Int(limits.file_bytes).tag(sync=True)


@dataclass
class Turn:
    """The question in hand. `earlier` has the skill's tries as they were when it was dealt."""

    topic: str
    skill: str
    deal: Deal
    earlier: list[Try]
    is_review: bool
    result: str = ""
    is_solved: bool = False
    text: str | None = None  # the answer that was last checked
    hints: int = 0
    key: str = field(default_factory=lambda: uuid4().hex)

    @property
    def question(self) -> Question:
        return self.deal.variant.question(self.skill)

    @cached_property
    def setting(self) -> Json:
        """All that stays as it is while the question is in hand."""
        variant, notes = self.deal.variant, []
        if self.is_review:
            notes.append(say("This is a review: get it right at the first try to keep the skill."))
        if any(each.numbers == self.deal.numbers for each in self.earlier):
            notes.append(say("This question has few sets of numbers, so you have had this one."))
        if self.deal.mistake:
            notes.append(
                say(
                    "A mistake that you have made would show here too. With other data, you were "
                    "told: “{told}”",
                    told=standing(self.earlier).mistakes[self.deal.mistake],
                )
            )
        paragraphs = givens(variant)[:-1] if variant.problem.system is not None else []
        return {
            "key": self.key,
            "topic": self.topic,
            "title": variant.exercise.title,
            "notes": notes,
            "givens": "".join(map(SCREEN.step, paragraphs)) + boxes.given_html(variant),
            "lead_in": _lead_in(variant, self.skill),
            "question": boxes.prompt(self.skill, self.question),
        }

    def state(self, log: Log, today: date, to_review: Sequence[Skill] | None) -> Json:
        stands = standing(log.of(self.topic, self.skill))
        outcome = [say(_OUTCOMES[self.result])] if self.result in _OUTCOMES else []
        if self.result == RIGHT and self.deal.mistake:
            outcome.append(say("You have avoided your earlier mistake."))
        if self.is_review and not stands.due:
            outcome.append(say("This skill is to be mastered again."))
        box = boxes.box_state(self.question, self.text or "", self.text is not None, self.hints)
        card = _card(self.topic, self.deal.variant.exercise, log, today)
        if to_review is not None:
            card["score"] = say("Left to review: {count}", count=len(to_review) + (not self.result))
        return card | {
            "key": self.key,
            "box": box | {"is_solution_open": bool(self.result)},
            "outcome": " ".join([*outcome, _summary(stands, today)]),
            "is_counted": bool(self.result),
        }


def _lead_in(variant: Variant, skill: str) -> str:
    """A lecturer's own question may speak of those before it."""
    asks = variant.exercise.asks
    before = list(asks)[: list(asks).index(skill)]
    if not before or asks[skill] in CATALOGUE.values() or shipped_as(variant.exercise):
        return ""
    opening = escape(say("The exercise asks these first. Here you need not type their answers."))
    items = "".join(f"<li>{SCREEN.text(variant.question(name).asks)}</li>" for name in before)
    return f"<p>{opening}</p><ol>{items}</ol>"


def exercise_of(topic: str, log: Log) -> Exercise | None:
    """None where this relkit cannot read it. Its tries stay in the file."""
    if topic in TOPICS:
        return _shipped(topic)
    with suppress(RelkitError, KeyError):
        return read_exercise(log.exercises[topic]).exercise
    return None


@cache_by_language(len(TOPICS))
def _shipped(topic: str) -> Exercise:
    return find_file(topic).exercise


def prompts(exercise: Exercise) -> list[str]:
    return [SCREEN.text(each.asks) for each in exercise.variant(PLACEHOLDER).questions.values()]


def course_map(exercises: Mapping[str, Exercise], log: Log, today: date) -> Json:
    cards = [_card(topic, exercise, log, today) for topic, exercise in exercises.items()]
    kinds = [skill["kind"] for card in cards for skill in card["skills"]]
    due = kinds.count("due")
    return {
        "cards": cards,
        "score": _score(kinds),
        "review": say("Review what is due ({count})", count=due) if due else "",
    }


def _card(topic: str, exercise: Exercise, log: Log, today: date) -> Json:
    skills: list[Json] = []
    for name in exercise.asks:
        it = standing(log.of(topic, name))
        kind = "due" if it.is_due(today) else "mastered" if it.due else "begun" if it.last else ""
        share = 0 if it.due else it.run / RUN
        skills.append({"name": name, "kind": kind, "share": share, "says": _summary(it, today)})
    score = _score([skill["kind"] for skill in skills])
    return {"topic": topic, "title": exercise.title, "skills": skills, "score": score}


def _score(kinds: Sequence[str]) -> str:
    mastered = kinds.count("mastered") + kinds.count("due")
    return say("Mastered: {mastered} of {count}", mastered=mastered, count=len(kinds))


def _summary(stands: Standing, today: date) -> str:
    if not stands.due:
        return say("Right in a row: {run} of {needed}.", run=stands.run, needed=RUN)
    if stands.is_due(today):
        return say("Due for review.")
    return say_count(
        "Mastered. Its review is in {count} day.",
        "Mastered. Its review is in {count} days.",
        (stands.due - today).days,
    )


def place(path: Path) -> str:
    if IN_BROWSER:
        return say(
            "Your progress lives in this browser only, and goes if its data are cleared. Download "
            "it to keep a copy, or to carry it to another computer."
        )
    return say("Your progress is kept in {path}, and is sent nowhere.", path=path)


def words() -> dict[str, str]:
    return {
        "map": say("Your progress"),
        "practise": say("Practise"),
        "skills": say("Skills"),
        "skip": say("Skip"),
        "skipping": say("Skipping ends your run in this skill."),
        "next": say("Next question"),
        "nothing_due": say("Nothing is due for review."),
        "legend": say("✓ mastered · ↻ due for review · partly filled: on the way"),
        "rules": say(
            "A skill is mastered after {needed} right answers in a row, each at the first try and "
            "with no help. Hints, examples, solutions and a wrong line in your working are help.",
            needed=RUN,
        ),
        "download": say("Download"),
        "open": say("Open a saved file"),
        "too_large": say("That file is too large to be saved progress."),
        "solution_warning": say("If you open the solution now, this question counts as missed."),
        "silent": say("Python is not answering, so nothing is being checked or saved."),
        "gone": say(
            "Python has stopped, so nothing is being checked or saved. To go on, click the code "
            "above the form and press Shift+Enter."
        ),
    }
