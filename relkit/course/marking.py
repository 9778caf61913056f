"""Marking handed-in worksheets afresh, and the answer key for a class."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from relkit.course.exercises import exercise
from relkit.course.notebooks import answers_in, read_cells
from relkit.course.task import PLACEHOLDER
from relkit.errors import RelkitError, some
from relkit.files.saving import save_table
from relkit.working.table import Table
from relkit.working.text import by_name

_ABOUT = ["student", "file", "exercise", "status", "score", "out of"]


def grade(folder: str | Path) -> Table:
    """One row for each notebook in the folder and below it. A right answer scores 1."""
    if not (folder := Path(folder)).is_dir():
        raise RelkitError(f"{folder} is not a folder.")
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    names = [name for name in files if name.lower().endswith(".ipynb") and files[name].is_file()]
    names = [
        name
        for name in names
        if not any(part.startswith((".", "__MACOSX")) for part in name.split("/"))
    ]
    if not names:
        raise RelkitError(f"{folder} has no notebooks (.ipynb) in it.")
    rows = [{"file": name, **_marked(files[name])} for name in sorted(names, key=by_name)]

    handed_in = defaultdict(list)
    for row in rows:
        if "score" in row:
            handed_in[row["exercise"], row["student"]].append(row)
    for same in (group for group in handed_in.values() if len(group) > 1):
        for row in same:
            others = some(other["file"] for other in same if other is not row)
            row["status"] = f"duplicate of {others}; {row['status']}"

    keys = dict.fromkeys(key for row in rows for key in row if key not in _ABOUT)
    header = [*_ABOUT, *sorted(keys, key=lambda key: key.endswith(" answer"))]
    return Table(header, [[row.get(key) for key in header] for row in rows])


def _marked(path: Path) -> dict[str, Any]:
    try:
        name, student, given, others = answers_in(read_cells(path))
    except RelkitError as error:
        return {"status": f"damaged: {str(error).removeprefix(path.name + ': ')}"}
    if not name:
        return {"status": "not a worksheet"}
    if student.strip() in ("", PLACEHOLDER):
        return {"exercise": name, "status": "unfinished: no student number"}
    try:
        task = exercise(name, student)
    except RelkitError as error:
        return {"student": student, "status": f"damaged: {error}"}
    marks = {
        key: int(task.check(key, given[key]).correct) if key in given else None
        for key in task.questions
    }
    blank = [key for key in marks if key not in given]
    status = f"unfinished: no answer to {some(blank)}" if blank else "complete"
    return {
        "student": task.student,
        "exercise": name,
        "status": status + f"; also has the variant of {some(others)}" * bool(others),
        "score": sum(filter(None, marks.values())),
        "out of": len(marks),
        **marks,
        **{f"{key} answer": given.get(key) for key in marks},
    }


def answer_key(
    name: str,
    students: Iterable[str | int],
    path: str | Path | None = None,
    *,
    overwrite: bool = False,
) -> Table:
    """Every student's right answers. With a `path`, it is also saved as .csv or .xlsx."""
    if isinstance(students, str | int) or not (listed := list(students)):
        raise RelkitError('Give the class as a list, such as ["123456", "123457"].')
    tasks = [exercise(name, student) for student in listed]
    rows = [
        [str(student), *(question.judge().key for question in task._variant.questions.values())]
        for student, task in zip(listed, tasks, strict=True)
    ]
    table = Table(["student", *tasks[0].questions], rows)
    if path is not None:
        save_table(table, path, overwrite)
    return table
