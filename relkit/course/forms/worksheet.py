"""The worksheet as a form. Its work lives in one file, and never only in a cell or a kernel."""

from base64 import b64encode
from pathlib import Path
from typing import Any

import traitlets

from relkit.course.exercises.extras import extras
from relkit.course.exercises.finding import find_exercise
from relkit.course.exercises.judges import RIGHT, WRONG
from relkit.course.exercises.marks import CARRIED, marks
from relkit.course.exercises.reading import LONGEST, as_text
from relkit.course.exercises.task import Feedback, Task
from relkit.course.exercises.tutor.of_questions import checked_for
from relkit.course.exercises.variants import Exercise
from relkit.course.files.work import LONGEST_TEXT, TEXTS
from relkit.course.forms import boxes
from relkit.course.forms import worksheet_screens as screens
from relkit.course.forms.boxes import Form, Json
from relkit.course.forms.desk import Desk
from relkit.errors import RelkitError, limits, warn
from relkit.messages import phrase, say
from relkit.widgets.view import asset
from relkit.working.symbols import written_in

_FRESH = phrase("No work is saved here under this number. If you expected some, check the number.")
_SUMMARIES = {
    "right": phrase("Question {number}: right"),
    "wrong": phrase("Question {number}: wrong"),
    "query": phrase("Question {number}: type it again"),
    "": phrase("Question {number}: no answer yet"),
}


class _Form(Form):
    _esm = asset(*boxes.SCRIPTS, "course/forms/unsaved.js", "course/forms/worksheet.js")
    variant = traitlets.Dict().tag(sync=True)
    state = traitlets.Dict().tag(sync=True)
    largest_file = traitlets.Int().tag(sync=True)


class Worksheet:
    """A worksheet's form. Whatever is done to it in Python shows in the form, and is saved."""

    def __init__(self, exercise: Exercise) -> None:
        self._exercise, self._folder = exercise, Path.cwd()
        self._desk: Desk | None = None
        self._checked: dict[str, str] = {}  # the text that each question's verdict is about
        self._boxes: dict[str, tuple[object, Json]] = {}
        self._failure = ""
        self._form = _Form(exercise.title, self._reply, **screens.words())
        self._form.largest_file = limits.file_bytes

    @property
    def student(self) -> str | None:
        """The student's number. Setting it brings back that student's saved work."""
        return self._desk.work.student if self._desk else None

    @student.setter
    def student(self, number: str | int) -> None:
        self._sit_at(Desk(self._exercise, number, self._folder))

    @property
    def task(self) -> Task:
        """The student's variant, with its `system` and `data`."""
        return Task(self._at_desk.variant)

    @property
    def answers(self) -> dict[str, str]:
        """What is typed in each box that is not empty."""
        return dict(self._desk.work.answers) if self._desk else {}

    @property
    def path(self) -> Path | None:
        """The one file that is the saved work, the report and the hand-in."""
        return self._desk.path if self._desk else None

    @property
    def conclusions(self) -> str:
        return self._desk.work.conclusions if self._desk else ""

    @conclusions.setter
    def conclusions(self, text: str) -> None:
        self._type("conclusions", text)
        self._save_from_python()

    def check(self, question: str, answer: Any, working: str = "") -> Feedback:
        """Put an answer in its box and check it, as the button does."""
        feedback = self.task.check(question, answer, working=working)
        self._type(f"answer:{question}", as_text(answer)[:LONGEST])
        if working:
            self._type(f"working:{question}", working)
        self._checked[question] = self.answers.get(question, "")
        self._save_from_python()
        return feedback

    def __repr__(self) -> str:
        return repr(self._form)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self._form._repr_mimebundle_(**options)

    @property
    def _at_desk(self) -> Desk:
        if not self._desk:
            raise RelkitError(say("Type your student number in the form first."))
        return self._desk

    def _sit_at(self, desk: Desk) -> None:
        if self._failure and self._desk:  # one more try, before the last student's work is let go
            self._save()
        self._desk, self._checked = desk, dict(desk.work.answers)
        self._boxes, self._failure = {}, ""
        with self._form.hold_sync(), written_in(self._exercise.notation):
            self._show()
            self._form.variant = screens.sheet(desk)

    def _type(self, field: str, text: str) -> None:
        desk, (kind, _, name) = self._at_desk, field.partition(":")
        if not isinstance(text, str):
            raise RelkitError(say("Text in quotes is needed here, not {value!r}.", value=text))
        if len(text) > LONGEST_TEXT:
            raise RelkitError(
                say("A text may have at most {most:,} characters.", most=LONGEST_TEXT)
            )
        if kind in TEXTS:
            setattr(desk.work, kind, text)
        elif name in self._exercise.asks:
            texts = desk.work.answers if kind == "answer" else desk.work.workings
            texts[name] = text
            if not text:
                del texts[name]

    def _save(self) -> None:
        try:
            self._at_desk.save()
            self._failure = ""
        except RelkitError as error:
            self._failure = say(
                "Your work is not saved. {reason} What you typed is still here: press Download to "
                "keep a copy.",
                reason=error,
            )
        self._show()

    def _save_from_python(self) -> None:
        with written_in(self._exercise.notation):
            self._save()
        if self._failure:
            warn(self._failure)

    def _reply(self, request: Json) -> Json:
        with written_in(self._exercise.notation):
            return self._serve(request)

    def _serve(self, request: Json) -> Json:
        """The edits that come with a request are saved before all else."""
        action, name, text = request["action"], request.get("question", ""), request.get("text", "")
        if self.student != request.get("student") and action not in ("student", "open"):
            raise RelkitError(say("The number was changed in another tab. Type yours again."))
        if action == "read":
            return {"html": boxes.reading_html(self._at_desk.variant.question(name).judge, text)}

        is_saved = False
        if self._desk and self.student == request.get("student"):
            for field, typed in request["edits"].items():
                self._type(field, typed)
            self._note(action, name, text)
            self._save()
            is_saved = not self._failure
        try:
            return self._fetch(action, name, text) | {"is_saved": is_saved}
        except RelkitError as error:
            return {"error": str(error), "is_saved": is_saved}

    def _note(self, action: str, name: str, text: str) -> None:
        """What a button changes in the work."""
        desk = self._at_desk
        if action == "check":
            self._type(f"answer:{name}", text)
            self._checked[name] = text
        elif action == "hint":
            most = len(desk.variant.question(name).hints)
            desk.work.hints[name] = min(desk.work.hints.get(name, 0) + 1, most)
        elif action == "solution" and not self._form.state["questions"][name]["is_solution_open"]:
            desk.work.solutions.append(name)

    def _fetch(self, action: str, name: str, text: str) -> Json:
        match action:
            case "student" if text.strip():
                desk = Desk(self._exercise, text, self._folder)
                if desk.work.student != self.student:
                    self._sit_at(desk)
            case "student":
                raise RelkitError(say("Type your student number in the form first."))
            case "open":
                self._sit_at(Desk.brought(self._exercise, text.encode(), self._folder))
            case "page":
                desk = self._at_desk
                return {
                    "name": desk.path.name,
                    "html": desk.page(),
                    "note": screens.still_empty(desk),
                }
            case "workbook":
                content = b64encode(extras(self._at_desk.variant).workbook()).decode()
                return {"name": self._at_desk.path.with_suffix(".xlsx").name, "base64": content}
            case "working":
                desk = self._at_desk
                answer = desk.work.given.get(name, "")
                return boxes.working_state(checked_for(desk.variant, name, text, answer))
            case "example":
                return {"html": boxes.example_html(self._at_desk.variant, name)}
            case "solution":
                return {"html": boxes.solution_html(self._at_desk.variant.question(name))}
        return {}

    def _show(self) -> None:
        desk = self._at_desk
        work, questions = desk.work, {}
        marked = marks(desk.variant, work.given)
        for number, (name, mark) in enumerate(marked.items(), 1):
            is_right = mark.status == RIGHT
            kind = boxes.kind_of(WRONG if mark.status == CARRIED else mark.status)
            questions[name] = self._box(name) | {
                "mark": kind,
                "summary": say(_SUMMARIES[kind], number=number),
                "is_solution_open": is_right or name in work.solutions,
            }
        score = sum(mark.status == RIGHT for mark in marked.values())
        fields = screens.fields(work)
        self._form.state = {
            "student": work.student,
            "fields": fields,
            "questions": questions,
            "score": say("Score: {score} of {count}", score=score, count=len(marked)),
            "saved": screens.saved(desk) if desk.is_saved else "",
            "failure": self._failure,
            "notice": desk.notice or ("" if any(fields.values()) else say(_FRESH)),
        }

    def _box(self, name: str) -> Json:
        """Made again only for the box that has changed."""
        desk = self._at_desk
        text = desk.work.answers.get(name, "")
        shown = text, self._checked.get(name) == text, desk.work.hints.get(name, 0)
        if self._boxes.get(name, (None,))[0] != shown:
            self._boxes[name] = shown, boxes.box_state(desk.variant.question(name), *shown)
        return self._boxes[name][1]


def worksheet(name: str | Path) -> Worksheet:
    """A form that gives each student their own variant, checks it and saves it as they go.

    `name` is a worksheet's name, or an exercise file's path or text. The work is saved in the
    current folder, as one HTML page that is also the report and the hand-in.

    >>> sheet = rk.worksheet("paths-and-cuts")
    >>> sheet.student, sheet.answers
    (None, {})
    """
    return Worksheet(find_exercise(name))
