"""What an exam and a quiz share: a variant's givens and solutions as HTML, by the hundred."""

from collections.abc import Iterator
from dataclasses import replace
from html import escape
from itertools import groupby

from relkit.course.exercises.judges import Judge
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.formulas import Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.reading.units import unit_label
from relkit.course.exercises.statement import statement
from relkit.course.exercises.variants import Variant
from relkit.errors import TooLarge
from relkit.messages import say
from relkit.show import markup
from relkit.working.derivation import Shown, Step, on_screen
from relkit.working.formula import Formula
from relkit.working.pictures import Drawing, Picture
from relkit.working.prose import Prose
from relkit.working.symbols import written_in
from relkit.working.table import Table, cells_of
from relkit.working.terms import Term
from relkit.working.text import number
from relkit.working.typeset import plain

_TABLE_WIDTH = 85  # characters that fit across a page


def givens(variant: Variant, width: int = _TABLE_WIDTH) -> list[Step]:
    """The lecturer's paragraphs, and then the statement, with its tables cut to a page's width."""
    with written_in(variant.exercise.notation):
        step, shown = statement(variant.problem), list[Shown]()
    for each in step.shown:
        shown += narrow(each, width) if isinstance(each, Table) else [each]
    paragraphs = Prose.of(variant.text).cut(r"\A\s+|\n\s*\n|\n\Z")
    return [*(Step(each) for each in paragraphs if each), Step(step.text, *shown)]


def givens_title(variant: Variant) -> str:
    return say("The problem") if variant.problem.system is None else say("Diagram and data")


def answer(judge: Judge) -> str:
    """The right answer, to be read rather than typed."""
    if isinstance(judge, Number):
        return f"{number(judge.value, max(6, judge.digits + 2))} {unit_label(judge.unit)}".strip()
    if isinstance(judge, Expression):
        where, spot = judge.spot_check
        return say(
            "{formula}, which at {where} is {value}",
            formula=plain(judge.formula),
            where=where,
            value=answer(spot),
        )
    if isinstance(judge, Choice):
        *others, last = map(judge.label, sorted(judge.right))
        return say("{others} or {last}", others=", ".join(others), last=last) if others else last
    return judge.key


def narrow(table: Table, width: int) -> Iterator[Table]:
    """The table in parts, each of which repeats the first column."""
    columns = zip(*cells_of(table, str, lambda term: term.text), strict=True)
    widths = [max(map(len, column)) + 3 for column in columns]
    parts = [[0]]
    for i in range(1, len(widths)):
        if len(parts[-1]) > 1 and sum(widths[j] for j in [*parts[-1], i]) > width:
            parts.append([0])
        parts[-1].append(i)
    for part in parts:
        rows = [[row[i] for i in part] for row in table.rows]
        yield replace(table, header=[table.header[i] for i in part], rows=rows)


class Setter:
    """Sets steps as HTML, with formulas from their plain text: typesetting would take too long."""

    def text(self, text: str) -> str:
        return markup.words(text, self.plain)

    def plain(self, text: str) -> str:
        return escape(text)

    def term(self, term: Term) -> str:
        return markup.light_math(term, self.text)

    def formula(self, formula: Formula) -> str:
        left, *lines = (markup.light_math(x, self.text) for x in (formula.left, *formula.lines))
        return f'<div class="formula"><div>{left}</div><div>{"<br>".join(lines)}</div></div>'

    def table(self, table: Table) -> str:
        return markup.table_html(table, self.text, self.term)

    def picture(self, picture: Picture) -> str:
        return markup.svg(picture)

    def shown(self, shown: Shown) -> str:
        if isinstance(shown, Table):
            return self.table(shown)
        if isinstance(shown, Formula):
            return self.formula(shown)
        try:
            return self.picture(shown)
        except TooLarge:
            return f"<p>{self.text(str(shown))}</p>"

    def step(self, step: Step) -> str:
        words = f"<p>{self.text(step.text)}</p>" if step.text.strip() else ""
        return words + "".join(map(self.shown, step.shown))

    def solutions(self, variant: Variant) -> Iterator[str]:
        """Each question's working. What an earlier one has shown is not shown again."""
        first_in: dict[object, int] = {}
        for place, question in enumerate(variant.questions.values(), 1):
            steps = []
            for label, step in on_screen(question.solve()):
                if label == "…":
                    step = Step(say("Further steps of the same kind are left out here."))
                first = first_in.setdefault(_content(step), place) if step.shown else place
                steps.append((first, step))
            parts = []
            for first, run in groupby(steps, key=lambda pair: pair[0]):
                if first < place:
                    words = say("(See question {number}.)", number=first)
                    for _, step in reversed(list(run)):
                        words = step.text + " " + words  # which keeps Prose as it is
                    parts.append(Step(words))
                else:
                    parts += [_without_highlights(step) for _, step in run]
            yield "".join(map(self.step, parts))


def _content(step: Step) -> tuple:
    """The same for steps that read the same. It is quicker than setting their tables as text."""

    def of(shown: Shown) -> object:
        if not isinstance(shown, Table):
            return str(shown)
        cells = (cell for row in (shown.header, *shown.rows) for cell in row)
        return tuple(cell.text if isinstance(cell, Term) else str(cell) for cell in cells)

    return step.text, *map(of, step.shown)


def _without_highlights(step: Step) -> Step:
    """The diagram again for each path would be most of the file."""
    kept = [each for each in step.shown if not (isinstance(each, Drawing) and each.highlight)]
    return Step(step.text, *kept)
