"""Practice without end: one fresh question at a time, and a map of what is mastered."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

from relkit.course.exercises import judges
from relkit.course.exercises.extras import shipped_as
from relkit.course.exercises.finding import find_exercise
from relkit.course.exercises.reading import LONGEST, as_text
from relkit.course.exercises.task import Feedback, Task, judged
from relkit.course.exercises.tutor.of_questions import checked_for
from relkit.course.exercises.variants import Exercise
from relkit.course.forms import boxes, practice_log
from relkit.course.forms import practice_screens as screens
from relkit.course.forms.boxes import Json
from relkit.course.forms.practice_deals import deal
from relkit.course.forms.practice_log import HELPED, NOTED, RIGHT, SKIPPED, WRONG, Log, Try
from relkit.course.forms.practice_rules import Skill, next_skill, standing
from relkit.course.forms.practice_screens import Turn
from relkit.errors import RelkitError, check_choice, warn
from relkit.files.decoding import read_bytes
from relkit.messages import say
from relkit.working.symbols import written_in

_LONGEST_REMINDER = 300


class Practice:
    """The map, or one question. Whatever is done to it in Python shows in the form."""

    def __init__(
        self, topic: str | Path | None, path: str | Path, now: Callable[[], datetime] = datetime.now
    ) -> None:
        self.path = Path(path).expanduser().absolute()
        self._now, self._log = now, Log()
        self._own: dict[str, Exercise] = {}
        self._turn: Turn | None = None
        self._to_review: list[Skill] | None = None  # what is left of a review that is under way
        self._failure = self._notice = ""
        self._is_saved = True
        exercise = None if topic is None else find_exercise(topic)
        title = exercise.title if exercise else say("Your progress")
        self._form = screens.PracticeForm(title, self._reply, **screens.words())
        self._sync()
        if exercise:
            self._begin(self._adopt(exercise))
        self._show()

    @property
    def topic(self) -> str | None:
        """A worksheet's name, or "file: " and a lecturer's title. None while the map is shown."""
        return self._turn.topic if self._turn else None

    @property
    def question(self) -> str | None:
        """The name of the question in hand, which is the skill."""
        return self._turn.skill if self._turn else None

    @property
    def task(self) -> Task:
        """The variant in hand, with its `system` and `data`."""
        return Task(self._in_hand.deal.variant)

    @property
    def mastered(self) -> dict[Skill, date]:
        """The day of the next review, by topic and question."""
        skills = dict.fromkeys((each.topic, each.skill) for each in self._log.tries)
        return {skill: due for skill in skills if (due := standing(self._log.of(*skill)).due)}

    @property
    def due(self) -> list[Skill]:
        due = [skill for skill, day in self.mastered.items() if day <= self._today]
        return [(x, name) for x, name in due if (it := self._exercise(x)) and name in it.asks]

    def check(self, answer: Any, working: str = "") -> Feedback:
        """Check an answer, as the button does."""
        feedback = self.task.check(self._in_hand.skill, answer, working=working)
        if working:
            self._check_working(working)
        self._check(as_text(answer)[: LONGEST + 1])
        self._show_from_python()
        return feedback

    def next(self, question: str | None = None) -> None:
        """Deal another question, of this name if one is given. One not yet answered is skipped."""
        self._next(question)
        self._show_from_python()

    def review(self) -> None:
        """Go through all that is due, and then show the map."""
        self._review()
        self._show_from_python()

    def merge(self, path: str | Path) -> None:
        """Add the progress in another file, as the Open button does."""
        self._open(practice_log.parsed(path, read_bytes(path)))
        self._show_from_python()

    def __repr__(self) -> str:
        return repr(self._form)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self._form._repr_mimebundle_(**options)

    @property
    def _today(self) -> date:
        return self._now().date()

    @property
    def _in_hand(self) -> Turn:
        if not self._turn:
            raise RelkitError(say("No question is open. Choose a topic first."))
        return self._turn

    def _adopt(self, exercise: Exercise) -> str:
        topic = shipped_as(exercise) or f"file: {exercise.name}"
        self._own[topic] = exercise
        return topic

    def _exercise(self, topic: str) -> Exercise | None:
        return self._own.get(topic) or screens.exercise_of(topic, self._log)

    def _begin(self, topic: str, name: str | None = None) -> None:
        """Until something is recorded, the same question comes back: reloading is no way out."""
        if not (exercise := self._exercise(topic)):
            raise RelkitError(say("Unknown exercise {name!r}.", name=topic))
        if name is None:
            _, name = next_skill(self._log, [(topic, x) for x in exercise.asks], self._today)
        tries = self._log.of(topic, name)
        dealt = deal(exercise, name, tries, f"{self._today} {topic}")
        self._turn = Turn(topic, name, dealt, tries, standing(tries).is_due(self._today))

    def _next(self, name: str | None = None) -> None:
        turn = self._in_hand
        if name is not None:
            check_choice("Unknown question {value!r}.", name, turn.deal.variant.exercise.asks)
        self._record(SKIPPED)  # unless it has a result already
        if self._to_review is None or name:
            self._begin(turn.topic, name)
        else:
            self._go_on_reviewing()

    def _review(self) -> None:
        self._sync()
        self._to_review = self.due
        self._go_on_reviewing()

    def _go_on_reviewing(self) -> None:
        if left := [skill for skill in self.due if skill in (self._to_review or ())]:
            self._begin(*left[0])
            self._to_review = left[1:]
        else:
            self._turn, self._to_review, self._notice = None, None, say("The review is over.")

    def _check(self, text: str) -> None:
        """An answer that cannot be judged, or that lacks only digits or its %, costs nothing."""
        turn = self._in_hand
        turn.text = text
        with written_in(turn.deal.variant.exercise.notation):
            status, told, mistake, _ = judged(turn.question.judge, text.strip()).verdict
        if status == judges.RIGHT:
            self._record(RIGHT, turn.deal.mistake)
            turn.is_solved = True
        elif status == judges.WRONG and mistake != "percent-sign":
            self._record(WRONG, mistake or "", told)

    def _check_working(self, text: str) -> Json:
        """A wrong line is help, or else answers could be tried out in the working for free."""
        turn = self._in_hand
        checked = checked_for(turn.deal.variant, turn.skill, text)
        for line in checked.lines:
            if line.status == judges.WRONG:
                self._record(HELPED, line.mistake or "", line.message)
        return boxes.working_state(checked)

    def _record(self, result: str, mistake: str = "", told: str = "") -> None:
        """Only the first thing that happens to a question counts, in whichever notebook."""
        turn, dealt = self._in_hand, self._in_hand.deal
        self._sync()
        since = [x for x in self._log.of(turn.topic, turn.skill) if x not in turn.earlier]
        here = [each for each in since if each.numbers == dealt.numbers]
        if here and not turn.result:
            turn.result = screens.ELSEWHERE
        if turn.result:
            is_news = mistake and all(each.mistake != mistake for each in here)
            if result == RIGHT or turn.is_solved or not is_news:
                return
            result = NOTED
        turn.result = turn.result or result
        time = self._now().astimezone().replace(microsecond=0)
        told = str(told)[:_LONGEST_REMINDER] if mistake else ""
        self._log.tries.append(
            Try(time, turn.topic, turn.skill, result, dealt.numbers, dealt.answer, mistake, told)
        )
        if turn.topic not in screens.TOPICS:
            self._log.exercises[turn.topic] = dealt.variant.exercise.copy
        self._is_saved = False
        self._sync()

    def _open(self, other: Log) -> None:
        self._sync()
        count = self._log.merge(other)
        self._is_saved = self._is_saved and not count
        self._sync()
        self._notice = say(
            "That file's progress is added to yours. New tries: {count}.", count=count
        )

    def _sync(self) -> None:
        """Take in what other notebooks have saved, and write only if there is news of our own."""
        try:
            self._log.merge(practice_log.load(self.path))
        except RelkitError as error:
            self._failure = say(
                "Your progress is not being saved. {reason} That file is left as it is: saving "
                "goes on once it is moved away. Until then, press Download to keep a copy.",
                reason=error,
            )
            return
        try:
            if not self._is_saved:
                practice_log.save(self.path, self._log)
            self._is_saved, self._failure = True, ""
        except RelkitError as error:
            self._failure = say(
                "Your progress is not saved. {reason} Press Download to keep a copy.", reason=error
            )

    def _reply(self, request: Json) -> Json:
        if request["action"] == "read":
            with suppress(RelkitError):  # the question may have been left meanwhile
                judge = self._in_hand.question.judge
                return {"html": boxes.reading_html(judge, request["text"])}
            return {}
        self._notice = ""
        try:
            if "turn" not in request:
                return self._navigate(request)
            if not self._turn or request["turn"] != self._turn.key:  # a second click, or a late one
                return {}
            with written_in(self._turn.deal.variant.exercise.notation):
                return self._serve(self._turn, request["action"], request.get("text", ""))
        finally:
            self._show()

    def _navigate(self, request: Json) -> Json:
        self._sync()  # which is all that "catch_up" asks for
        match request["action"]:
            case "map":
                self._turn = self._to_review = None
            case "start":
                self._to_review = None
                self._begin(request["topic"], request.get("skill"))
            case "review":
                self._review()
            case "prompts" if exercise := self._exercise(request["topic"]):
                return {"prompts": screens.prompts(exercise)}
            case "download":
                return {"name": practice_log.NAME, "text": self._log.text()}
            case "open":
                self._open(practice_log.parsed(request["name"], bytes.fromhex(request["hex"])))
        return {}

    def _serve(self, turn: Turn, action: str, text: str) -> Json:
        if action in ("hint", "next_step", "example", "solution"):
            self._record(HELPED)
        match action:
            case "check":
                self._check(text)
            case "next":
                self._next()
            case "hint":
                turn.hints = min(turn.hints + 1, len(turn.question.hints))
            case "working":
                return self._check_working(text)
            case "example":
                return {"html": boxes.example_html(turn.deal.variant, turn.skill)}
            case "solution":
                return {"html": boxes.solution_html(turn.question)}
        return {}

    def _show_from_python(self) -> None:
        self._show()
        if self._failure:
            warn(self._failure)

    def _show(self) -> None:
        log, today, turn = self._log, self._today, self._turn
        state = {"failure": self._failure, "notice": self._notice}
        state["place"] = screens.place(self.path)
        with self._form.hold_sync():
            if turn:
                with written_in(turn.deal.variant.exercise.notation):
                    self._form.turn = turn.setting
                    self._form.state = state | turn.state(log, today, self._to_review)
            else:
                topics = dict.fromkeys([*screens.TOPICS, *log.exercises, *self._own])
                exercises = {x: each for x in topics if (each := self._exercise(x))}
                self._form.turn = {}
                self._form.state = state | screens.course_map(exercises, log, today)


def practice(topic: str | Path | None = None, *, path: str | Path | None = None) -> Practice:
    """Fresh questions without end, or with no topic the map of what is mastered and what is due.

    `topic` is a worksheet's name, or an exercise file's path or text. Progress is kept in one file
    for all notebooks, unless `path` names another.

    >>> session = rk.practice("paths-and-cuts", path="progress.json")
    >>> session.question, len(session.task.system.elements)
    ('paths', 4)
    """
    if not isinstance(path, str | Path | None):
        raise RelkitError(
            say("A file's path is needed here, not {type}.", type=type(path).__name__)
        )
    return Practice(topic, path or practice_log.usual_path())
