"""What a student's folder holds, told from the notebooks alone and in any language."""

import posixpath
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from urllib.parse import quote, unquote

from relkit.course.files.notebooks import Cell, read_cells
from relkit.course.publishing.pages import title_of


@dataclass(frozen=True)
class Notebook:
    place: str  # in the student's folder
    cells: list[Cell]

    @property
    def name(self) -> str:
        return PurePosixPath(self.place).stem

    @property
    def page(self) -> str:
        return f"{quote(self.name)}.html"

    @cached_property
    def title(self) -> str:
        """In Markdown."""
        return title_of(self.cells, self.name)

    @cached_property
    def links(self) -> list[str]:
        return [place for cell in self.cells for place in self.links_in(cell)]

    def links_in(self, cell: Cell) -> list[str]:
        return [self.place_of(url) for url in re.findall(r"\]\(([^)\s]+)\)", cell.source)]

    def place_of(self, url: str) -> str:
        beside = posixpath.dirname(self.place)
        return posixpath.normpath(posixpath.join(beside, unquote(url.partition("#")[0])))

    def opens(self, call: str) -> bool:
        """Whether a cell ends by showing that form. An exercise's own text comes earlier."""
        code = (cell.source.strip() for cell in self.cells if cell.kind == "code")
        return any(re.search(rf"\brk\.{call}.*(\n\w+)?\Z", source) for source in code)


class Contents:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        books = [
            Notebook(path.relative_to(folder).as_posix(), read_cells(path))
            for path in sorted(folder.rglob("*.ipynb"))
        ]
        self.worksheets = [book for book in books if book.opens(r"worksheet\(")]
        self.practice = [book for book in books if book.opens(r"practice\((?!\))")]
        self.map = next((book for book in books if book.opens(r"practice\(\)")), None)
        forms = {book.place for book in self.worksheets + self.practice}
        self.lessons = [
            book for book in books if re.match(r"\d\d-", book.name) and book.place not in forms
        ]

    def lesson_at(self, place: str) -> Notebook | None:
        return next((lesson for lesson in self.lessons if lesson.place == place), None)

    def has(self, place: str) -> bool:
        return not place.startswith(("../", "/")) and (self.folder / place).is_file()

    def of_no_lesson(self, forms: list[Notebook]) -> list[Notebook]:
        """Those are the lecturer's own."""
        taken = {form.place for lesson in self.lessons for form in going_with(lesson, forms)}
        return [form for form in forms if form.place not in taken]

    def routes(self) -> Cell:
        """The first lesson's cell that leads to the most lessons."""
        first = self.lessons[0]
        return max(first.cells, key=lambda cell: len(first.links_in(cell)))


def going_with(lesson: Notebook, forms: list[Notebook]) -> list[Notebook]:
    """The forms that say to read the lesson first, or else those to which it leads."""
    naming = [form for form in forms if lesson.place in form.links]
    return naming or [form for form in forms if form.place in lesson.links]
