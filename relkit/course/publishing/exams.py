"""A printable paper for each student, and a separate key."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from math import ceil
from pathlib import Path

import numpy as np

from relkit.course.exercises.judges import Judge
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.formulas import Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.questions import Question
from relkit.course.exercises.reading.units import unit_label
from relkit.course.exercises.variants import Exercise, Variant
from relkit.course.files.class_list import Student
from relkit.course.publishing import legible, pages
from relkit.course.publishing.setting import Setter, answer, givens, narrow
from relkit.errors import TooLarge
from relkit.files import saving
from relkit.messages import local_digits, say
from relkit.progress import progress
from relkit.working.derivation import Step
from relkit.working.pictures import Picture
from relkit.working.prose import Prose
from relkit.working.symbols import symbol, written_in
from relkit.working.table import Table
from relkit.working.text import number
from relkit.working.typeset import plain

_PAGE, _PICTURE, _LINE, _QUESTION = 250, 95, 5.6, 60  # heights in millimetres
_LETTERS_A_LINE = 80
_PIECE = 30 * _LINE  # the most text that is kept together
_STYLE = """
@page { size: A4; margin: 14mm 16mm }
section { break-before: page; overflow-wrap: anywhere }
header { display: flex; justify-content: space-between; gap: 2em; font-size: 9.5pt;
  border-bottom: 1px solid #222; padding-bottom: 1mm; margin-bottom: 2mm }
header span { flex: none; max-width: 60% }
h1 { font-size: 17pt; margin: 3mm 0 2mm }
.relkit .formula { font-family: Cambria, "DejaVu Serif", serif; margin: .3em 0 .3em 1.2em;
  white-space: pre-wrap; break-inside: avoid }
.formula > :first-child { white-space: pre }
sub { line-height: 0 }
.whole { display: inline-block }
tr { break-inside: avoid }
tr:nth-child(-n + 2), p:has(+ table, + svg, + .formula) { break-after: avoid }
tr:last-child { break-before: avoid }
@media print { header a { display: none } }
@media screen {
  body.relkit { background: #ddd }
  section { width: 178mm; padding: 14mm 16mm; margin: 6mm auto; background: #fff;
    content-visibility: auto; contain-intrinsic-size: auto 178mm auto 265mm }
}
"""
_PAPER_STYLE = """
body { font-size: 10.5pt }
section { min-height: 265mm; display: flex; flex-direction: column }
.relkit svg.picture { margin: 2mm auto }
.signature { margin: 4mm 0 3mm auto; width: 70mm; border-top: 1px dotted #222; font-size: 8pt }
.question { flex: 1; display: flex; flex-direction: column; margin-top: 2mm; break-inside: avoid }
.advice { color: #555; font-size: 9.5pt }
.room { flex: 1; min-height: 30mm; border: 1px solid #bbb; display: flex; align-items: flex-end;
  justify-content: flex-end }
.answer { border: 1.5px solid #222; margin: -1px; padding: 1mm 2mm; width: 60mm; height: 11mm;
  font-size: 8pt; display: flex; justify-content: space-between }
.answer span { align-self: center; font-size: 10.5pt }
.answer.wide { flex: 1; height: 16mm }
"""
_KEY_STYLE = """
body { font-size: 9pt }
h2 { font-size: 10pt; margin: 4mm 0 1mm }
td { vertical-align: top; overflow-wrap: break-word }
.relkit :is(.answers, .worked) { width: 100%; table-layout: fixed; margin: 0 }
.relkit :is(.whose, .worked > tbody > tr > td) { padding: 0; border: 0; font-weight: normal }
:is(.answers, .worked) > tbody > tr { break-before: auto; break-after: auto }
.worked > tbody > tr { break-inside: auto }
.whose h1 { font-size: 13pt }
svg.picture { break-inside: avoid }
.answers td { padding: .4em .7em }
.answers col { width: 27% }
.answers td:nth-child(3) { font-size: 8pt; line-height: 1.3 }
"""


class _PaperSetter(Setter):
    def plain(self, text: str) -> str:
        """A datum stays on one line, and the course's symbols get their subscripts."""
        if "=" not in text and "_" not in text:  # as in most cells of a table
            return escape(text)
        html = re.sub(r"\b\w+ = [\d.,]*\d", _whole, escape(text))
        return re.sub(
            rf"\b(?={symbol('required')}\b|[ab]_n\b)([^\W_]+)_(\w+)", r"\1<sub>\2</sub>", html
        )

    def picture(self, picture: Picture) -> str:
        return legible.printed(picture, _PICTURE)


class _KeySetter(_PaperSetter):
    def picture(self, picture: Picture) -> str:
        return legible.printed(picture, 45, zoom=0.75)

    def table(self, table: Table) -> str:
        """A browser repeats a table's head on each page."""
        is_wide = len(table.header) > 8  # a browser would shrink the whole key to fit it
        parts = map(super().table, narrow(table, 100) if is_wide else [table])
        return re.sub("<table>(.*?</tr>)", r"<table><thead>\1</thead>", "".join(parts))


def _whole(found: re.Match[str]) -> str:
    return f'<span class="whole">{found[0]}</span>'


_SETTER, _KEY_SETTER = _PaperSetter(), _KeySetter()


def exam(
    exercise: Exercise, students: Sequence[Student], secret: str, path: Path | None, overwrite: bool
) -> tuple[Path, Path]:
    """Write the papers, and the key beside them. Returns both paths."""
    path = saving.target(path, Path("exam.html"), overwrite)
    path = saving.checked(path, overwrite, *saving.PAGES)
    key_path = saving.checked(saving.beside(path, "key"), overwrite)

    papers, answers, solutions = [], [], []
    for place, student in enumerate(progress(students, "Papers"), 1):
        variant = exercise.variant(student.id, secret)
        who = escape(" · ".join(dict.fromkeys(filter(None, (student.name, student.id)))))
        with written_in(exercise.notation):
            papers.append(_paper(variant, who))
            answers.append(_answers(variant, who, place))
            solutions.append(_solutions(variant, who, place))
    key_title = say("Key: {title}", title=exercise.title)
    with saving.together():
        for target, title, style, parts in (
            (path, exercise.title, _PAPER_STYLE, papers),
            (key_path, key_title, _KEY_STYLE, answers + solutions),
        ):
            html = pages.document(title, _STYLE + style, "\n".join(parts))
            pages.write(html, target, target, overwrite)
    return path, key_path


def _paper(variant: Variant, who: str) -> str:
    """An even number of pages, so that no sheet printed on both sides has two students."""
    signature = say("Signature")
    fronts = [f"<h1>{escape(variant.exercise.title)}</h1><div class='signature'>{signature}</div>"]
    header = _LINE * (len(who) // 60)
    used = header + 25 + 8 * ceil(len(variant.exercise.title) / 40)
    for step in _pieces(givens(variant)):
        height = _height(step)
        if used + height > _PAGE:
            fronts.append("")
            used = header
        fronts[-1] += f"<div>{_SETTER.step(step)}</div>"
        used += height

    questions = [_question(i, each) for i, each in enumerate(variant.questions.values(), 1)]
    longest = max(_height(Step(each.asks)) for each in variant.questions.values())
    if used + _QUESTION + longest <= _PAGE:
        fronts[-1] += questions.pop(0)
    on_a_page = max(1, (_PAGE - header) // (_QUESTION + longest))
    count = ceil(len(questions) / on_a_page)
    count += (len(fronts) + count) % 2
    more = say("More room to work.")
    spare = f'<div class="question"><p>{more}</p><div class="room"></div></div>'
    ends = [ceil(len(questions) * i / count) for i in range(1, count + 1)]
    rest = ["".join(questions[start:end]) or spare for start, end in pairwise([0, *ends])]
    return "".join(
        _section(who, say("Page {page} of {pages}", page=i, pages=len(fronts) + count), page)
        for i, page in enumerate(fronts + rest, 1)
    )


def _section(who: str, corner: str, body: str) -> str:
    return f"<section><header><b>{who}</b><span>{corner}</span></header>{body}</section>"


def _whose(who: str, title: str, corner: str = "", columns: int = 1) -> str:
    """A row for a table's head, which a browser prints on every page."""
    header = f"<header><b>{who}</b><span>{corner}</span></header><h1>{escape(title)}</h1>"
    return f'<tr><td class="whose" colspan="{columns}">{header}</td></tr>'


def _pieces(steps: list[Step]) -> Iterator[Step]:
    """The same, in pieces that each fit on a page."""
    for step in steps:
        yield from map(Step, _cut(Prose.of(step.text), "\n", " "))
        for shown in step.shown:
            parts = legible.parts(shown) if isinstance(shown, Picture) else [shown]
            yield from (Step("", each) for each in parts)


def _cut(text: Prose, *signs: str) -> Iterator[Prose]:
    """At line breaks if that is enough, and otherwise between words."""
    if not signs or _height(Step(text)) <= _PIECE:
        yield from [text] * bool(text)
        return
    piece, *rest = text.cut(signs[0])
    for part in rest:
        if _height(Step(longer := piece + signs[0] + part)) > _PIECE:
            yield from _cut(piece, *signs[1:])
            longer = part
        piece = longer
    yield from _cut(piece, *signs[1:])


def _height(step: Step) -> float:
    """A generous guess, in millimetres."""
    lines = sum(ceil(len(x) / _LETTERS_A_LINE) or 1 for x in f"{step.text}".splitlines())
    tall = re.findall(r"\$\$|\\(?:d?frac|binom|sum|prod|int|\\)", step.text)  # in a formula
    height = (lines + len(tall) / 2) * _LINE + 2
    for each in step.shown:
        if isinstance(each, Picture):
            try:
                height += legible.size(each, _PICTURE)[1] + 4
            except TooLarge:
                height += _PICTURE
        else:
            height += 7 * (len(each) + 1 if isinstance(each, Table) else len(each.lines)) + 4
    return height


def _question(place: int, question: Question) -> str:
    judge = question.judge
    unit = f"<span>{escape(unit_label(judge.unit))}</span>" if isinstance(judge, Number) else ""
    # The advice on sets and formulas is about typing, and its example may be the very answer.
    if isinstance(judge, Number | Choice):
        advice, box = escape(judge.advice), "answer"
    else:
        advice, box = "", "answer wide"
    label = say("Answer")
    return (
        f'<div class="question"><p><b>{place}.</b> {_SETTER.text(question.asks)} '
        f'<span class="advice">{advice}</span></p>'
        f'<div class="room"><div class="{box}">{label}{unit}</div></div>'
        "</div>"
    )


def _answers(variant: Variant, who: str, place: int) -> str:
    rows = "".join(
        f"<tr><td><b>{i}.</b> {_SETTER.text(question.asks)}</td><td>{_right(question.judge)}</td>"
        f"<td>{'<br>'.join(_wrong(question.judge))}</td></tr>"
        for i, question in enumerate(variant.questions.values(), 1)
    )
    link = f'<a href="#working-{place}">' + say("Worked solutions") + "</a>"
    head = _whose(who, say("Answers: {title}", title=variant.exercise.title), link, 3)
    head += pages.header_row(say("Question"), say("Answer"), say("Usual mistakes"))
    return (
        f'<section><table class="answers"><col><col><thead>{head}</thead>{rows}</table></section>'
    )


def _right(judge: Judge) -> str:
    if isinstance(judge, Expression):
        where, spot = judge.spot_check
        value = number(spot.value, max(6, spot.digits))
        return f"{_bold(plain(judge.formula))}<br>" + say(
            "At {where}: {value}", where=where, value=value
        )
    if isinstance(judge, Number) and not judge.is_whole:
        margin = np.format_float_positional(judge.margin, 2, fractional=False, trim="-")
        return f"{_bold(answer(judge))}<br>± {local_digits(margin)}"
    return _bold(answer(judge))


def _bold(value: str) -> str:
    """No line ends within a set."""
    return "<b>" + re.sub(r"\{[^{}]*\},?", _whole, escape(value)) + "</b>"


def _wrong(judge: Judge) -> list[str]:
    """A wrong formula is known only by its values, so it is listed by its value at one point."""
    if isinstance(judge, Expression):
        where, spot = judge.spot_check
        lead = say("By the formula's value at {where}:", where=where)
        return [lead, *_wrong(spot)] if spot.listed else []
    if isinstance(judge, Number):
        found = [(number(x.value, judge.digits + 1), x.message) for x in judge.listed]
    elif isinstance(judge, Choice):
        found = [
            (judge.label(x.value), x.message) for x in judge.mistakes if not judge.is_right(x.value)
        ]
    else:
        found = [(str(x.value), x.message) for x in judge.mistakes if not judge.is_right(x.value)]
    return [f"{_bold(value)}: {_SETTER.text(message)}" for value, message in found]


def _solutions(variant: Variant, who: str, place: int) -> str:
    workings = zip(variant.questions.values(), _KEY_SETTER.solutions(variant), strict=True)
    head = _whose(who, say("Worked solutions: {title}", title=variant.exercise.title))
    # The lecturer's text is needed only if the student's data are in it.
    given = givens(variant) if variant.problem.stated else givens(variant)[-1:]
    body = "".join(map(_KEY_SETTER.step, given)) + "".join(
        f"<h2>{i}. {_SETTER.text(question.asks)}</h2>{working}"
        for i, (question, working) in enumerate(workings, 1)
    )
    table = f'<table class="worked"><thead>{head}</thead><tr><td>{body}</td></tr></table>'
    return f'<section id="working-{place}">{table}</section>'
