"""One notebook to hand out, with the exercise inside it."""

from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from relkit.course.exercises.dice import PLACEHOLDER
from relkit.course.exercises.variants import Exercise
from relkit.course.publishing.reports import PROMPT
from relkit.files import saving
from relkit.messages import ENGLISH, language, phrase, say
from relkit.working.text import in_markdown

_HOW = phrase(
    "**How to work.**\n\n"
    "1. Double-click the table above, fill it in between the bars, and press Shift+Enter.\n"
    "2. Below, put your student number in place of the words *your number*, and choose "
    "*Run → Run All Cells*. That picks your own variant.\n"
    "3. Work each question out by hand. Type the answer between the empty quotes, and run the "
    "cell. Try as often as you like: the answer that stays in the cell is marked.\n\n"
    "Your variant has a table of how to answer: each question's unit, and the digits that it "
    "needs. Each verdict shows how your answer was read. ✓ is right, ✗ is wrong, and ? means that "
    "it must be typed again.\n\n"
    'If you are stuck, run `task.hint("{first}")` in a new cell, with the name of your question, '
    'and then `task.hint("{first}", 2)`. `task.solution("{first}")` shows the whole working.'
)
_HAND_IN = phrase(
    "**To hand in:** choose *Run → Run All Cells*, save, and send this notebook. For a printed "
    "report, save, and then run `rk.report` with this notebook's name in a new cell."
)
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def worksheet(exercise: Exercise) -> nbformat.NotebookNode:
    aside = {"tags": ["instructions"]}
    cells = [
        new_markdown_cell(_title_table(in_markdown(exercise.title))),
        *(new_markdown_cell(in_markdown(part)) for part in exercise.text.split("\n\n") if part),
        new_markdown_cell(say(_HOW, first=next(iter(exercise.asks))), metadata=aside),
    ]
    if exercise.copy:
        folded = aside | {"jupyter": {"source_hidden": True}, "editable": False, "deletable": False}
        cells.append(new_code_cell(_holding(exercise.copy), metadata=folded))
    which = "EXERCISE" if exercise.copy else f'"{exercise.name}"'
    setting = "" if language() == ENGLISH else f'rk.set_language("{language()}")\n'
    call = f'task = rk.exercise({which}, student="{PLACEHOLDER}")\ntask'
    cells.append(new_code_cell(f"import relkit as rk\n\n{setting}{call}"))
    for i, (name, question) in enumerate(exercise.variant(PLACEHOLDER).questions.items(), 1):
        cells.append(new_markdown_cell(f"**{i}.** {in_markdown(question.asks)}"))
        cells.append(new_code_cell(f'task.check("{name}", "")'))
    cells.append(new_markdown_cell("## " + say("Conclusions") + "\n\n" + say(PROMPT)))
    cells.append(new_markdown_cell(say(_HAND_IN), metadata=aside))
    for i, cell in enumerate(cells):
        cell.id = f"cell-{i}"
    return new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})


def write_worksheet(exercise: Exercise, path: Path, overwrite: bool) -> Path:
    content = f"{nbformat.writes(worksheet(exercise))}\n".encode()
    return saving.save(path, content, overwrite, ".ipynb")


def _title_table(title: str) -> str:
    first, *blank = say("Exercise"), say("Authors"), say("Date performed"), say("Date handed in")
    rows = ["| | |", "|:--|:--|", f"| {first} | {title} |", *(f"| {row} | |" for row in blank)]
    return "\n".join([f"# {title}\n", *rows])


def _holding(copy: str) -> str:
    """Code that only gives the text a name, whatever is in the text."""
    text = copy.replace("\\", "\\\\").replace('"""', r"\"\"\"").rstrip()
    body = "".join(
        sign if sign.isprintable() or sign == "\n" else ascii(sign)[1:-1] for sign in text
    )
    comment = say("Run this cell first. It holds the exercise.")
    return f'# {comment}\nEXERCISE = """\n{body}\n"""'
