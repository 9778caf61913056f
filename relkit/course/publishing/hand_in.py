"""The page that is a student's saved work, their report and their hand-in."""

from functools import cached_property
from html import escape

from relkit.course.exercises.extras import extras
from relkit.course.exercises.judges import BLANK, RIGHT
from relkit.course.exercises.marks import Mark, marks
from relkit.course.exercises.tutor import verdicts
from relkit.course.exercises.tutor.of_questions import checked_for
from relkit.course.exercises.variants import Variant
from relkit.course.files.work import Work
from relkit.course.publishing import legible, pages, scores
from relkit.course.publishing.setting import Setter, givens, givens_title
from relkit.messages import say
from relkit.show import markup
from relkit.working.derivation import Step
from relkit.working.pictures import Picture
from relkit.working.symbols import written_in

_STYLE = """
h1 { font-size: 1.7em; margin: 0 0 .5em }
h2 { font-size: 1.25em; margin: 1.3em 0 .4em; padding-bottom: .15em; border-bottom: 1px solid }
h3 { font-size: 1.05em; margin: 1.1em 0 .3em }
.relkit .title { width: 100%; border-top: 1.5px solid #222; border-bottom: 1.5px solid #222 }
.relkit .title th { width: 11em; border-bottom: 1px solid #e2e2e2 }
.relkit .title tr:last-child > * { border: 0 }
.score h2 { border: 0 }
.relkit .marks { display: flex; flex-wrap: wrap; gap: .2em .4em }
.marks span { padding: 0 .4em; white-space: nowrap }
.relkit svg.picture { break-inside: avoid }
.asked, .guidance { break-after: avoid }
.answer, .score, .title { break-inside: avoid }
.typed { white-space: pre-wrap }
.working { border-left: 5px solid #ddd; padding: .1em .8em; margin: -.5em 0 .9em;
  break-before: avoid }
.working .typed { font-family: monospace; overflow-wrap: anywhere }
.line { display: grid; grid-template-columns: 2em 1.4em 1fr; break-inside: avoid }
.line .note { grid-column: 3 }
.guidance, .note { color: #555; font-style: italic }
"""


class _PageSetter(Setter):
    def picture(self, picture: Picture) -> str:
        return legible.printed(picture, 85)


_SETTER = _PageSetter()


class Page:
    """One variant's page, in one language. What typing cannot change is set only once."""

    def __init__(self, variant: Variant) -> None:
        self._variant, self._extras = variant, extras(variant)
        self._marked: tuple[dict[str, str], dict[str, Mark]] | None = None
        self._workings: dict[str, tuple[tuple[str, str], str]] = {}

    def html(self, work: Work) -> str:
        with written_in(self._variant.exercise.notation):
            return self._html(work)

    def _html(self, work: Work) -> str:
        data, title = work.as_html(), self._variant.exercise.title
        if not self._marked or self._marked[0] != work.given:
            self._marked = work.given, marks(self._variant, work.given)
        marked = self._marked[1]
        body = [f"<h1>{escape(title)}</h1>", _title_table(title, work), _score(marked, work)]
        body += [_heading(givens_title(self._variant)), self._givens, _heading(say("Questions"))]
        for name, (before, after) in self._questions.items():
            body += [before, _answer(name, marked[name], work), self._working(name, work), after]
        body += [
            _heading(say("Conclusions")),
            _paragraph("guidance", self._extras.guidance),
            _paragraph("typed", work.conclusions) or _paragraph("note", say("None written yet.")),
        ]
        style = pages.PAPER + _STYLE
        return pages.document(f"{title} – {work.student}", style, "\n".join(body), data=data)

    def _working(self, name: str, work: Work) -> str:
        """Checked again only when it, or its answer, has changed."""
        typed = work.workings.get(name, ""), work.given.get(name, "")
        if not typed[0].strip():
            return ""
        if self._workings.get(name, (None,))[0] != typed:
            lead = _paragraph("note asked", say("Working:"))
            self._workings[name] = typed, lead + _lines(self._variant, name, *typed)
        return f'<div class="working">{self._workings[name][1]}</div>'

    @cached_property
    def _givens(self) -> str:
        return _set(givens(self._variant))

    @cached_property
    def _questions(self) -> dict[str, tuple[str, str]]:
        """What stands before each answer, and after it."""
        around, found = self._extras, {}
        for number, (name, question) in enumerate(self._variant.questions.items(), 1):
            before = f"<h3>{escape(around.headings[name])}</h3>" if name in around.headings else ""
            if name != around.workbook_before:  # that note is about a button of the form
                before += _set(around.before.get(name, []))
            before += f'<p class="asked"><b>{number}.</b> {markup.words(question.asks)}</p>'
            found[name] = before, _set(around.after.get(name, []))
        return found


def _set(steps: list[Step]) -> str:
    return "".join(f'<div class="together">{_SETTER.step(step)}</div>' for step in steps)


def _heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def _paragraph(look: str, text: str) -> str:
    return f'<p class="{look}">{escape(text.rstrip())}</p>' if text.strip() else ""


def _title_table(title: str, work: Work) -> str:
    rows = {
        say("Exercise"): title,
        say("Authors"): work.authors,
        say("Student number"): work.student,
        say("Date performed"): work.performed,
        say("Date handed in"): work.handed_in,
    }
    cells = (f"<tr><th>{escape(x)}</th><td>{escape(text)}</td></tr>" for x, text in rows.items())
    return f'<table class="title">{"".join(cells)}</table>'


def _score(marked: dict[str, Mark], work: Work) -> str:
    right = sum(mark.status == RIGHT for mark in marked.values())
    title = say("Score: {score} of {count}", score=right, count=len(marked))
    each = "".join(
        f'<span class="{scores.look(mark)}">{number}. {scores.verdict(mark)}</span>'
        for number, mark in enumerate(marked.values(), 1)
    )
    opened = ", ".join(str(i) for i, name in enumerate(marked, 1) if name in work.solutions)
    note = markup.paragraph(say("Solutions opened: {questions}.", questions=opened)) * bool(opened)
    return f'<div class="score">{_heading(title)}<p class="marks">{each}</p>{note}</div>'


def _answer(name: str, mark: Mark, work: Work) -> str:
    typed = escape(work.answers.get(name, "").strip())
    html = f"<p>{scores.verdict(mark)} &ensp;<code>{typed}</code></p>"
    if mark.status not in (RIGHT, BLANK):
        html += markup.paragraph(mark.message)
    if name in work.solutions:
        html += _paragraph("note", say("The solution was opened before the answer was right."))
    return f'<div class="answer {scores.look(mark)}">{html}</div>'


def _lines(variant: Variant, name: str, text: str, answer: str) -> str:
    try:
        return "".join(map(_line, checked_for(variant, name, text, answer).lines))
    except Exception:  # this page is the student's saved work, so no working may keep it unwritten
        unchecked = _paragraph("note", say("Your working could not be checked."))
        return _paragraph("typed", text) + unchecked


def _line(line: verdicts.Line) -> str:
    look = {verdicts.RIGHT: " right", verdicts.WRONG: " lost"}.get(line.status, "")
    html = f"<span>{line.number}</span><b>{verdicts.SIGNS[line.status]}</b>"
    html += f'<span class="typed">{escape(line.text)}</span>'
    html += f'<span class="note">{markup.words(line.message)}</span>' * bool(line.message)
    return f'<div class="line{look}">{html}</div>'
