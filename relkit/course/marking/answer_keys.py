"""The right answers for a whole class."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from relkit.course.exercises.dice import warn_of_spaces
from relkit.course.exercises.finding import find_exercise
from relkit.course.files.class_list import read_class
from relkit.errors import RelkitError
from relkit.files.saving import save_table
from relkit.messages import say
from relkit.progress import progress
from relkit.working.table import Table


def answer_key(
    name: str | Path,
    students: Iterable[str | int] | str | Path,
    path: str | Path | None = None,
    *,
    overwrite: bool = False,
    secret: str = "",
    column: str | int | None = None,
    encoding: str | None = None,
) -> Table:
    """Every student's right answers. With a `path`, it is also saved as .csv or .xlsx.

    `name` is a built-in exercise's, or an exercise file's path. `students` is a list, or the path
    of a class list. `secret` is an exam's. Where the list leaves a doubt, `column` is the heading,
    or the number from 1, of the column that picks the variants, and `encoding` is the file's.

    Returns a Table. A file that is there already is replaced only with `overwrite`.
    """
    listed: list[tuple[str | int, str]] = []
    if isinstance(students, PathLike) or (isinstance(students, str) and Path(students).suffix):
        listed += read_class(Path(students), column, encoding)
    elif isinstance(students, Iterable) and not isinstance(students, str):
        listed += [(student, "") for student in students]
    if not listed:
        raise RelkitError(
            say(
                'Give the class as a list, such as ["123456", "123457"], or as a file, such as '
                '"class.csv".'
            )
        )
    exercise = find_exercise(name)
    with_names = any(called and called != student for student, called in listed)
    rows = []
    for student, called in progress(listed, "Answer key"):
        warn_of_spaces(student)
        keys = (each.judge.key for each in exercise.variant(student, secret).questions.values())
        who = [str(student), called] if with_names else [str(student)]
        rows.append([*who, *keys])
    about = ["student", "name"] if with_names else ["student"]
    table = Table([*about, *exercise.asks], rows)
    if path is not None:
        save_table(table, path, overwrite)
    return table
