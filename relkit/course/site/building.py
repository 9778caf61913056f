"""From the lessons and a lecturer's exercises to a folder that any web server can serve."""

import re
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

import nbformat

from relkit.course.exercises.finding import find_exercise
from relkit.course.exercises.variants import Exercise
from relkit.course.forms.practice_notebook import practice_notebook
from relkit.course.publishing.worksheets import write_worksheet
from relkit.course.site import wheels
from relkit.course.site.folder import check_folder, put_in_place
from relkit.course.site.interpreter import interpreter
from relkit.course.site.lite import write_lab
from relkit.course.site.reading import write_pages
from relkit.course.site.reading_contents import Contents
from relkit.errors import RelkitError
from relkit.messages import say

_LAB = "live"


def write_site(
    folder: Path,
    copy_material: Callable[[Path], object],
    exercises: Sequence[Path] = (),
    pyodide: Path | None = None,
    overwrite: bool = False,
) -> None:
    """It is built elsewhere, and put in the folder only when it is whole."""
    if not (find_spec("jupyterlite_core") and find_spec("pip")):
        raise RelkitError(
            say('To write a site, run pip install ".[site]" in the folder of relkit.')
        )
    check_folder(folder, overwrite)
    own = [(path, find_exercise(path)) for path in exercises]
    python = interpreter(pyodide)
    with TemporaryDirectory() as temporary:
        work, site = Path(temporary, "work"), Path(temporary, "site")
        copy_material(contents := work / "contents")
        _add_exercises(own, contents)
        _ask_to_wait(contents)
        downloaded = wheels.download(Path(temporary, "wheels"))
        python = wheels.with_libraries(python, downloaded)
        write_lab(contents, python, downloaded, site / _LAB, work)
        write_pages(contents, site, lambda place: f"{_LAB}/lab/index.html?path={quote(place)}")
        put_in_place(site, folder, overwrite)


def _add_exercises(own: Sequence[tuple[Path, Exercise]], contents: Path) -> None:
    """A worksheet and a practice notebook for each, beside the course's own."""
    course = Contents(contents)
    sheets, practice = (contents / x[0].place for x in (course.worksheets, course.practice))
    for path, exercise in own:
        name = f"{path.stem}.ipynb"
        if sheets.with_name(name).exists() or practice.with_name(name).exists():
            raise RelkitError(
                say("The site has a notebook {name} already. Rename {path}.", name=name, path=path)
            )
        write_worksheet(exercise, sheets.with_name(name), overwrite=False)
        nbformat.write(practice_notebook(exercise), practice.with_name(name))


def _ask_to_wait(contents: Path) -> None:
    """The site runs a form's cell by itself, so the step that says to run it is replaced."""
    course, wait = Contents(contents), say("Wait for the form to open below.")
    for form in filter(None, [*course.worksheets, *course.practice, course.map]):
        book = nbformat.read(contents / form.place, 4)
        step = r"(?m)^(1\. )?[^#\n].*\*\*Shift\+Enter\*\*.*"
        book.cells[0].source = re.sub(step, rf"\g<1>{wait}", book.cells[0].source)
        nbformat.write(book, contents / form.place)
