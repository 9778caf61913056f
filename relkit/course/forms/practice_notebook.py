"""A notebook whose one cell opens a topic's practice, or the map of them all."""

from collections.abc import Mapping

import nbformat

from relkit.course.exercises.built_in import BUILT_IN
from relkit.course.exercises.variants import Exercise
from relkit.course.publishing.worksheets import worksheet
from relkit.messages import say
from relkit.working.text import in_markdown


def practice_notebook(
    exercise: Exercise | None, lessons: Mapping[str, str] | None = None
) -> nbformat.NotebookNode:
    """With no exercise, the map. `lessons` has each lesson's address, by its title."""
    book = worksheet(exercise or BUILT_IN["paths-and-cuts"])  # for its locked cell
    top, code = book.cells = book.cells[:2]
    before, _, call = code.source.removesuffix("\nsheet").rpartition("sheet = rk.worksheet")
    code.source = f"{before}rk.practice{call if exercise else '()'}"
    title = say("Your progress")
    if exercise:
        title = say("Practice: {title}", title=in_markdown(exercise.title))
    lines = [f"# {title}"]
    if lessons:
        links = " · ".join(f"[{name}]({address})" for name, address in lessons.items())
        lines.append(say("Read first: {links}", links=links))
    top.source = "\n\n".join([*lines, say("Click the code below, and press **Shift+Enter**.")])
    return book
