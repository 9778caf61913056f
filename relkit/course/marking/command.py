"""What `relkit grade` writes and says."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from relkit.course.marking.grading import grade
from relkit.course.marking.moodle import read_sheet
from relkit.errors import RelkitError
from relkit.files.saving import TABLES, beside, checked, save_table, target, together
from relkit.messages import say, say_count

_DETAILS = "details"  # the file of all the marks, beside the copy of Moodle's sheet


def mark_and_save(
    folder: Path,
    carry: float,
    exercise: str | None,
    moodle: Path | None,
    output: Path | None,
    overwrite: bool,
) -> Iterator[str]:
    """Mark a class and write the files. Gives the lines to print."""
    path = _free_path(folder.expanduser(), moodle, output, overwrite)
    if moodle:
        read_sheet(moodle)  # a wrong file is refused before the work
    table = grade(folder, carry, exercise=exercise)
    with together():
        notes = table.to_moodle(moodle, path, overwrite=overwrite) if moodle else []
        saved = save_table(table, beside(path, _DETAILS) if moodle else path, overwrite)
    yield from map(_printable, table.remarks)
    summary = replace(table.summary, header=[say(str(title)) for title in table.summary.header])
    yield f"{summary}\n"
    yield from map(_printable, notes)
    yield say_count(
        "Wrote {path}, with {count:,} hand-in.",
        "Wrote {path}, with {count:,} hand-ins.",
        len(table),
        path=saved,
    )
    if moodle:
        yield say("Wrote {path}, to upload to Moodle.", path=path)


def _printable(line: str) -> str:
    """Students' text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in line)


def _free_path(folder: Path, moodle: Path | None, output: Path | None, overwrite: bool) -> Path:
    if folder.is_dir():
        usual = folder / "marks.csv"
    elif folder.exists():
        usual = folder.with_name(f"{folder.stem}-marks.csv")
    else:
        raise RelkitError(say("{path} is not a folder or a ZIP.", path=folder))
    if not moodle:
        return checked(target(output, usual, overwrite), overwrite, *TABLES)
    path = target(output, usual, overwrite, _DETAILS).expanduser()
    for each in (path, beside(path, _DETAILS)):
        if each.resolve() == moodle.expanduser().resolve():
            raise RelkitError(
                say("{path} is the sheet from Moodle. Choose another name for the copy.", path=each)
            )
        checked(each, overwrite, ".csv")
    return path
