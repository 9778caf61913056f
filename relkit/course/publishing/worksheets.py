"""One notebook to hand out, whose one cell opens the form."""

from collections.abc import Mapping
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from relkit.course.exercises.authored.checking import check
from relkit.course.exercises.authored.exercise_file import read_exercise
from relkit.course.exercises.dice import PLACEHOLDER
from relkit.course.exercises.extras import shipped_as
from relkit.course.exercises.variants import Exercise
from relkit.errors import RelkitError
from relkit.files import saving
from relkit.messages import ENGLISH, language, phrase, say
from relkit.progress import progress
from relkit.working.text import in_markdown

_STEPS = phrase(
    "1. Click the code below, and press **Shift+Enter**. A form opens under it.\n"
    "2. Click the box *Student number*, type yours, and press **Enter**.\n"
    "3. Work each question out by hand, type the answer in its box, and press **Enter**. Try as "
    "often as you like.\n"
    "4. Fill in the authors, the dates and your conclusions. Press **Download**, and hand in that "
    "one file.\n\n"
    "Your work is saved as you go. To come back to it, repeat steps 1 and 2."
)
_EXPLORING = phrase(
    "## Optional: explore in Python\n\n"
    "This part is not marked. Once the form has your number, click the code below and press "
    "Shift+Enter to get your own system. Then try on it what the lessons do on theirs: in a new "
    "cell, type `system.` and press Tab to see what it can do. `data` has your numbers."
)
_EXPLORING_DATA = phrase(
    "## Optional: explore in Python\n\n"
    "This part is not marked. Once the form has your number, click the code below and press "
    "Shift+Enter to get your own numbers in `data`. Then try on them what the lessons do on theirs."
)
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def worksheet(
    exercise: Exercise, lessons: Mapping[str, str] | None = None
) -> nbformat.NotebookNode:
    """`lessons` has the address of each lesson to read first, by its title."""
    has_system = not exercise.tell or exercise.variant(PLACEHOLDER).problem.system is not None
    top = [f"# {in_markdown(exercise.title)}"]
    if lessons:
        links = " · ".join(f"[{title}]({address})" for title, address in lessons.items())
        top.append(say("Read first: {links}", links=links))
    cells = [
        new_markdown_cell("\n\n".join([*top, say(_STEPS)])),
        _opening(exercise),
        new_markdown_cell(say(_EXPLORING if has_system else _EXPLORING_DATA)),
        new_code_cell(_exploring("system" if has_system else "data")),
    ]
    for i, cell in enumerate(cells):
        cell.id = f"cell-{i}"
    return new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})


def write_worksheet(exercise: Exercise, path: Path, overwrite: bool) -> Path:
    if not shipped_as(exercise):
        _refuse_faults(exercise)
    content = f"{nbformat.writes(worksheet(exercise))}\n".encode()
    return saving.save(path, content, overwrite, ".ipynb")


def _refuse_faults(exercise: Exercise) -> None:
    """Those that `relkit check` finds. All its students are dealt, but only a few are solved."""
    if faults := check(read_exercise(exercise.copy), 3).faults:
        raise RelkitError(faults[0])
    for student in progress(range(100_003, 100_200), "Variants"):
        exercise.variant(student)


def _opening(exercise: Exercise) -> nbformat.NotebookNode:
    """The cell is locked, so that a stray key cannot spoil it."""
    cell = new_code_cell(metadata={"editable": False, "deletable": False})
    lines = ["import relkit as rk", ""]
    if language() != ENGLISH:
        lines.append(f'rk.set_language("{language()}")')
    if name := shipped_as(exercise):
        lines.append(f'sheet = rk.worksheet("{name}")')
    else:
        # Folded, it shows only its first line.
        cell.metadata["jupyter"] = {"source_hidden": True}
        lines.insert(0, "# " + say("Click here, and press Shift+Enter."))
        lines += [_holding(exercise.copy), "sheet = rk.worksheet(EXERCISE)"]
    cell.source = "\n".join([*lines, "sheet"])
    return cell


def _exploring(shown: str) -> str:
    no_number = say("Type your student number in the form first.")
    return (
        "if sheet.student:\n"
        "    system, data = sheet.task.system, sheet.task.data\n"
        f"    display({shown})\n"
        "else:\n"
        f'    print("{no_number}")'
    )


def _holding(copy: str) -> str:
    """Code that only gives the text a name, whatever is in the text."""
    text = copy.replace("\\", "\\\\").replace('"""', r"\"\"\"").rstrip()
    body = "".join(
        sign if sign.isprintable() or sign == "\n" else ascii(sign)[1:-1] for sign in text
    )
    return f'EXERCISE = """\n{body}\n"""'
