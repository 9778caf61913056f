"""A saved worksheet as one HTML file to hand in."""

import re
from datetime import datetime
from html import escape
from pathlib import Path

from relkit.course.exercises.built_in import BUILT_IN
from relkit.course.exercises.calls import statements
from relkit.course.exercises.dice import PLACEHOLDER
from relkit.course.exercises.records import answers_in, is_stale, questions_in, recorded
from relkit.course.files.notebooks import Cell, Output, read_cells
from relkit.course.files.work import is_backup
from relkit.course.publishing import pages, title_table
from relkit.course.publishing.scores import score_of
from relkit.errors import RelkitError, some
from relkit.messages import ENGLISH, in_every_language, language, phrase, say
from relkit.progress import waiting

_CONCLUSIONS, _ADVICE = phrase("Conclusions"), phrase("How to answer")
PROMPT = phrase("*Double-click here, and write what you found.*")


class Report(pages.Written):
    """It also says what was found, since the notebook on the screen may not have been saved."""

    found = ""

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{self.found}"


@waiting("Report")
def report(
    notebook: str | Path, path: str | Path | None = None, *, overwrite: bool = False
) -> pages.Written:
    """Write a saved worksheet's report. The result lists the required parts that are `missing`.

    The report is one HTML file, and the result's `path` says where. By default, `lab.ipynb` gives
    `lab.html` beside it. A file that is there already is replaced only with `overwrite`.
    A form needs no report: the file that it saves is one.
    """
    notebook = Path(notebook)
    cells = read_cells(notebook)
    if form := answers_in(cells).form:
        raise RelkitError(_where_the_work_is(notebook, form))
    cells = _with_title_mended(cells)
    score = score_of(cells)
    body = _body(cells, score.answers, notebook.parent)
    body.insert(1, score.summary)  # under the title table
    if empty := _still_empty(cells):
        items = "".join(f"<li>{escape(part)}</li>" for part in empty)
        lead = say("Still empty:")
        body.insert(0, f'<div class="empty"><p><b>{lead}</b></p><ul>{items}</ul></div>')
    html = pages.document(pages.title_of(cells, notebook.stem), pages.PAPER, "\n".join(body))
    written = Report(pages.write(html, path, notebook.with_suffix(".html"), overwrite), empty)
    moment = datetime.fromtimestamp(notebook.expanduser().stat().st_mtime)
    saved = say(
        "The notebook was last saved on {day} at {time}. If you have changed it since, save it "
        "and make the report again.",
        day=moment.date().isoformat(),
        time=moment.time().isoformat("seconds"),
    )
    written.found = f"{score.title}.\n{saved}" if score.title else saved
    return written


def _where_the_work_is(notebook: Path, form: str) -> str:
    beside = notebook.expanduser().parent.glob(form.replace("…", "*"))
    files = sorted(path.name for path in beside if not is_backup(path.name))
    return say(
        "{notebook} opens a form, which saves its own report beside the notebook: {file}. Hand in "
        "that file, or press Download in the form.",
        notebook=notebook.name,
        file=some(files) if files else form,
    )


def _with_title_mended(cells: list[Cell]) -> list[Cell]:
    for i, cell in enumerate(cells):
        if cell.kind != "code" and (source := title_table.mended(cell.source)) != cell.source:
            return [*cells[:i], cell._replace(source=source), *cells[i + 1 :]]
    return cells


def _any(message: str) -> str:
    """A pattern for the message, since a worksheet may be in another language than its report."""
    return "(?:" + "|".join(map(re.escape, in_every_language(message))) + ")"


def _body(cells: list[Cell], answers: dict[str, str], folder: Path) -> list[str]:
    """Each marked answer stands where its question is first checked, in place of saved verdicts."""
    parts, unplaced, after_text = list[str](), dict(answers), False
    for cell in cells:
        if "instructions" in cell.tags:
            continue
        marked = [name for name in questions_in(cell) if name in answers]
        if cell.kind != "code" and not (marked and statements(cell)):
            parts.append(pages.text_html(re.sub(_any(PROMPT), "", cell.source), cell, folder))
            after_text = True
            continue
        if marked:
            html = "".join(unplaced.pop(name, "") for name in marked)
            for output in cell.outputs:
                is_verdict = "text/markdown" in output.data or "relkit" in output.metadata
                if not is_verdict and not is_stale(cell):
                    html += pages.output_html(output, cell, folder)
        else:
            html = "" if _is_aside(cell) else _code_html(cell, folder)
        if html:
            lead = parts.pop() if after_text and len(parts) > 1 else ""
            parts.append(f'<div class="together">{lead}{html}</div>' if lead else html)
            after_text = False
    return parts


def _code_html(cell: Cell, folder: Path) -> str:
    outputs = [pages.output_html(x, cell, folder) for x in cell.outputs if not _is_advice(x)]
    code = pages.code_html(cell) if pages.needs_code(cell) else ""
    return code + "".join(outputs)


def _is_advice(output: Output) -> bool:
    return bool(re.search(rf"\| {_any(_ADVICE)} \|", output.data.get("text/markdown", "")))


def _is_aside(cell: Cell) -> bool:
    return cell.kind == "code" and bool(re.search(r"\.(hint|report)\(", cell.source))


def _still_empty(cells: list[Cell]) -> list[str]:
    written = [cell for cell in cells if cell.kind != "code" and "instructions" not in cell.tags]
    text = "\n".join(cell.source for cell in written)
    empty = [
        say("the title table: {row}", row=say(row))
        for row in title_table.ROWS
        if not re.search(rf"^\|\W*{_any(row)}[ *]*\|[^\w\n]*\w", text, re.M)
        and (row != title_table.NUMBER or re.search(rf"^\|\W*{_any(row)}", text, re.M))
    ]
    name, student, given, *_ = answers_in(cells)
    if name:
        checked = [question for cell in cells for question in questions_in(cell)]
        asked = BUILT_IN[name].asks if name in BUILT_IN else dict.fromkeys(checked)
        if student.strip() in ("", PLACEHOLDER):
            empty.append(say("the student's number"))
        elif any(x.get("student") == PLACEHOLDER for cell in cells for x in recorded(cell)):
            empty.append(say("your own variant's outputs, not the sample's: run all and save"))
        # Names are English, so another language counts the questions.
        called = asked if language() == ENGLISH else range(1, len(asked) + 1)
        if blank := [each for key, each in zip(asked, called, strict=True) if key not in given]:
            empty.append(say("the answers to {questions}", questions=some(blank)))
    conclusions = re.search(rf"^#+ *{_any(_CONCLUSIONS)}.*\n?((?s:.*))", text, re.M)
    if not conclusions or not re.sub(_any(PROMPT), "", conclusions[1]).strip():
        empty.append(say("the conclusions"))
    return empty + pages.unfinished_cells([cell for cell in cells if not _is_aside(cell)])
