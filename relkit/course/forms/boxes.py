"""What a question's box shows, as HTML, and the widget that answers a form's requests."""

import re
from collections.abc import Callable
from contextlib import suppress
from html import escape
from typing import Any

import anywidget
import traitlets

from relkit.course.exercises.judges import BLANK, RIGHT, WRONG, Judge
from relkit.course.exercises.judges.families import Family
from relkit.course.exercises.judges.formulas import Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Question
from relkit.course.exercises.reading import LONGEST
from relkit.course.exercises.reading.units import unit_label
from relkit.course.exercises.task import judged
from relkit.course.exercises.tutor import verdicts
from relkit.course.exercises.variants import Variant
from relkit.course.publishing.setting import Setter, answer, givens
from relkit.errors import RelkitError, TooLarge, limits
from relkit.messages import language, say, speaking
from relkit.show import markup
from relkit.show.figures import bundle
from relkit.show.layouts import scene_of
from relkit.show.scene import GREY, Label, Scene, stacked
from relkit.widgets.view import asset
from relkit.working.derivation import Derivation, Step, on_screen
from relkit.working.formula import Formula
from relkit.working.pictures import Picture

Json = dict[str, Any]
SCRIPTS = ("widgets/kernel.js", "course/forms/box.js", "course/forms/working.js")
_PANE_WIDTH, _PANE_HEIGHT = 44, 260  # characters of a table, and pixels of a picture
_LONGEST_TYPESET = 300  # characters; a longer reading is slow to draw, and too wide to read


class Form(anywidget.AnyWidget):
    """A widget whose script asks for things. `reply` gets each request, and gives the answer."""

    _css = markup.STYLE + asset("course/forms/form.css", "jupyter/dark.css")
    words = traitlets.Dict().tag(sync=True)
    picture: Picture | None = None  # for its still

    def __init__(self, title: str, reply: Callable[[Json], Json], **words: str) -> None:
        super().__init__(words=_words() | {"title": title} | words)
        self._language, self._reply = language(), reply
        self.on_msg(self._answer)

    def _answer(self, _: object, request: Json, __: object) -> None:
        with speaking(self._language):
            try:
                reply = self._reply(request)
            except RelkitError as error:
                reply = {"error": str(error)}
        self.send({"id": request["id"], **reply})

    def __repr__(self) -> str:
        return say("Widget: {title}", title=self.words["title"])

    def _repr_mimebundle_(self, **options: Any) -> tuple[Json, Json]:
        wake = say("To open the form, click the code above and press Shift+Enter.")
        labels = [Label((0, 0), self.words["title"], 14, 0), Label((0, 22), wake, 10, 0, GREY)]
        scene = Scene([*labels])
        with suppress(TooLarge):
            scene = stacked([scene, scene_of(self.picture)]) if self.picture else scene
        still, metadata = bundle(scene, repr(self))
        if self.picture:  # a slide has no code above it to click
            with suppress(TooLarge):
                metadata["slides"] = bundle(scene_of(self.picture), repr(self))[1]["slides"]
        live, _ = super()._repr_mimebundle_(**options) or ({}, {})
        return live | still, metadata


def _words() -> dict[str, str]:
    return {
        "language": language(),
        "check": say("Check"),
        "hint": say("Hint"),
        "example": say("Worked example"),
        "solution": say("My solution"),
        "show_anyway": say("Show it"),
        "keep_trying": say("Keep trying"),
        "givens": say("Diagram and data"),
        "by_clicking": say("Or click a set's elements in the diagram. To start another, press"),
        "next_set": say("Next set"),
        "working": say("My working"),
        "working_example": say(
            "One step to a line, such as\nK(E up) = 1 - (1 - 0.9)^2 = 0.99\nx = 0.9 * 0.8"
        ),
        "longest_working": str(limits.working_characters),
        "check_working": say("Check the lines"),
        "next_step": say("What next?"),
        "silent": say("Python is not answering, so nothing is being checked."),
        "gone": say("Python has stopped. To go on, choose Run → Run All Cells."),
    }


class _Screen(Setter):
    """Equations are typeset in full. A table's many small terms would take too long."""

    def formula(self, formula: Formula) -> str:
        return markup.html(formula)

    def picture(self, picture: Picture) -> str:
        return f"<figure>{super().picture(picture)}</figure>"


SCREEN = _Screen()


def given_html(variant: Variant) -> str:
    """The data come before a diagram that is tall enough to push them out of sight."""
    *paragraphs, step = givens(variant, _PANE_WIDTH)
    if variant.problem.system is None:  # the problem itself stays in sight, in place of a diagram
        return "".join(map(SCREEN.step, [*paragraphs, step]))
    pictures = [each for each in step.shown if isinstance(each, Picture)]
    data = SCREEN.step(Step(step.text, *(x for x in step.shown if not isinstance(x, Picture))))
    drawn = "".join(map(SCREEN.shown, pictures))
    heights = map(int, re.findall(r'<svg[^>]* height="(\d+)"', drawn))
    return data + drawn if sum(heights) > _PANE_HEIGHT else drawn + data


def prompt(name: str, question: Question, number: int | None = None) -> Json:
    judge = question.judge
    return {
        "name": name,
        "prompt": f"<b>{number}.</b> " * bool(number) + SCREEN.text(question.asks),
        "advice": judge.advice,
        "unit": unit_label(judge.unit) if isinstance(judge, Number) else "",
        "is_sets": isinstance(judge, Family),
        "has_working": isinstance(judge, Number | Expression),
        "longest": LONGEST,
    }


def reading_html(judge: Judge, text: str) -> str:
    """How the text is being read, or what is in the way. It gives no verdict."""
    if not text.strip():
        return ""
    try:
        shown = judge.read(text.strip()[:LONGEST]).shown
    except RelkitError as error:
        return escape(str(error))
    is_plain = len(shown.text) > _LONGEST_TYPESET or not isinstance(judge, Number | Expression)
    read = escape(shown.text) if is_plain else markup.math(shown.latex, shown.text, inline=True)
    return say("Read as:") + " " + read


def kind_of(status: str) -> str:
    """What the style sheet knows of a status."""
    return {RIGHT: "right", WRONG: "wrong", BLANK: ""}.get(status, "query")


def box_state(question: Question, text: str, is_checked: bool, hints: int) -> Json:
    judge = question.judge
    state = {"text": text, "status": "", "verdict": "", "reading": reading_html(judge, text)}
    if is_checked:
        (status, message, _, picture), reading = judged(judge, text.strip())
        sign = {RIGHT: "✓", WRONG: "✗"}.get(status, "?")
        state |= {
            "status": kind_of(status),
            "verdict": f'<b aria-hidden="true">{sign}</b> {SCREEN.text(message)}',
            "reading": state["reading"] if reading else "",  # or the verdict would say it twice
            "picture": markup.html(picture) if picture else "",
        }
    shown, count = question.hints[:hints], len(question.hints)
    label = say("Hint {stage} of {count}", stage=min(hints + 1, count), count=count)
    return state | {
        "hints": "".join(f"<p>{SCREEN.text(each)}</p>" for each in shown),
        "hint_label": label if hints < count else say("No more hints"),
        "has_more_hints": hints < count,
    }


def working_state(checked: verdicts.Checked) -> Json:
    """`summary` is what a screen reader hears after each line."""
    if line := next((x for x in checked.lines if x.status in (WRONG, verdicts.UNREAD)), None):
        summary = say("Look at line {number}.", number=line.number)
    elif checked.finished:
        summary = checked.hint
    else:
        summary = say("Right so far.") if checked.lines else ""
    lines = list(map(_line, checked.lines))
    return {"lines": lines, "summary": summary, "hint": checked.hint, "answer": checked.answer}


def _line(line: verdicts.Line) -> Json:
    sign = verdicts.SIGNS[line.status]
    kind = "" if line.status == verdicts.REMARK else kind_of(line.status)
    term, body = verdicts.typeset(line), escape(line.text)
    if term and len(term.text) <= _LONGEST_TYPESET:
        body = markup.math(term.latex, term.text)
    body = f"<div>{body}</div>" + markup.paragraph(line.message) * bool(line.message)
    body += markup.html(line.picture) if line.picture else ""
    html = f'<div data-status="{kind}"><b>{line.number} {sign}</b><div>{body}</div></div>'
    return {"number": line.number, "sign": sign, "kind": kind, "html": html}


def solution_html(question: Question) -> str:
    last = Step(say("Answer: {answer}", answer=answer(question.judge)))
    return _steps_html(question.solve()) + SCREEN.step(last)


def example_html(variant: Variant, name: str) -> str:
    """The same question on another variant, and one whose answer is not the student's own."""
    own = variant.question(name).judge.key
    others = (variant.exercise.variant(f"example {i} for {variant.student}") for i in range(12))
    for other in others:
        try:
            question = other.question(name)
        except RelkitError:  # a small structure for practice may not suit the question
            continue
        if question.judge.key != own:
            opening = Step(say("This is another student's variant. Your own answer is different."))
            asks = Step(question.asks)
            return "".join(map(SCREEN.step, [opening, *givens(other), asks])) + solution_html(
                question
            )
    return SCREEN.step(Step(say("Every variant has the same answer here, so try a hint.")))


def _steps_html(working: Derivation) -> str:
    gap = Step(say("Further steps of the same kind are left out here."))
    return "".join(SCREEN.step(gap if label == "…" else x) for label, x in on_screen(working))
