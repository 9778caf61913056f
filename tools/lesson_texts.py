"""The texts of the lessons and worksheets, and those notebooks made anew in another language."""

import ast
import re
from collections.abc import Callable
from pathlib import Path

import nbformat
from babel.messages import Catalog
from babel.messages.pofile import read_po
from nbformat import NotebookNode

from relkit.course.exercises.finding import find_exercise
from relkit.course.forms.practice_notebook import practice_notebook
from relkit.course.publishing.worksheets import worksheet
from relkit.messages import speaking

ROOT = Path(__file__).parents[1]
LESSONS_OF = {
    "paths-and-cuts": (3, 6),
    "decomposition": (4, 5),
    "multi-state": (7, 8),
    "repair-risk": (9, 10),
    "repair-process": (13,),
    "importance": (14,),
    "fault-trees": (16, 17),
    "failure-data": (18,),
    "replacement": (19,),
    "spares": (20,),
    "standby": (21,),
    "capacity": (22,),
}
LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
ORIGINALS = [
    *LESSONS,
    *(ROOT / f"exercises/{name}.ipynb" for name in sorted(LESSONS_OF)),
    *(ROOT / f"practice/{name}.ipynb" for name in [*sorted(LESSONS_OF), "map"]),
]
FILE_NAME = "file name"
Translate = Callable[[str, str | None], str]  # from a text and its context
_CODE = re.compile(r""""(?P<a>[^"\n]*)"|'(?P<b>[^'\n]*)'|\#[ ](?P<c>.*)""")


def catalogue_path(language: str) -> Path:
    return ROOT / "translations" / language / "lessons.po"


def read(path: Path) -> Catalog:
    with path.open("rb") as source:
        return read_po(source, abort_invalid=True)


def texts(original: Path) -> list[tuple[str, str | None]]:
    """What there is to translate in a notebook, each text with its context."""
    found: list[tuple[str, str | None]] = [(original.parent.name, FILE_NAME)]
    found.append((original.stem, FILE_NAME))
    if original in LESSONS:
        _translated(original, lambda text, context: found.append((text, context)) or text)
    return found


def in_english(original: Path) -> NotebookNode:
    """A lesson as it is written, or any other notebook made afresh."""
    if original in LESSONS:
        return nbformat.read(original, 4)
    return _made(original, lambda text, _: text)


def in_language(language: str) -> dict[Path, NotebookNode]:
    """For each original in turn, where its translation is kept, and that notebook, not yet run."""
    catalogue = read(catalogue_path(language))

    def translate(text: str, context: str | None) -> str:
        message = catalogue.get(text, context)
        return message.string if message and message.string and not message.fuzzy else text

    def renamed(link: re.Match[str]) -> str:
        folder = f"../{translate(link[1], FILE_NAME)}/" if link[1] else ""
        return f"{folder}{translate(link[2], FILE_NAME)}.ipynb"

    books = {}
    for original in ORIGINALS:
        if original not in LESSONS:
            with speaking(language):
                book = _made(original, translate)
        else:
            book = _translated(original, translate)
            first = next(cell for cell in book.cells if cell.cell_type == "code")
            imports = re.match(r"(?:(?:import|from) .*\n*)+", first.source)[0]
            rest = first.source.removeprefix(imports)
            first.source = f'{imports.strip()}\n\nrk.set_language("{language}")\n{rest}'.strip()
        for cell in book.cells:
            if cell.cell_type == "markdown":
                cell.source = re.sub(r"(?:\.\./(\w+)/)?([\w-]+)\.ipynb", renamed, cell.source)
        folder, stem = (translate(x, FILE_NAME) for x in (original.parent.name, original.stem))
        books[catalogue_path(language).parent / folder / f"{stem}.ipynb"] = book
    return books


def _made(original: Path, translate: Translate) -> NotebookNode:
    name, links = original.stem, {}
    if name == "map":
        return practice_notebook(None)
    for lesson in (LESSONS[number - 1] for number in LESSONS_OF[name]):
        heading = translate(nbformat.read(lesson, 4).cells[0].source, None).partition("\n")[0]
        links[heading.removeprefix("# ")] = f"../notebooks/{lesson.name}"
    make = practice_notebook if original.parent.name == "practice" else worksheet
    return make(find_exercise(name), links)


def _translated(original: Path, translate: Translate) -> NotebookNode:
    book = nbformat.read(original, 4)
    kept = book.metadata.pop("relkit", {}).get("code_words", [])

    def label(found: re.Match[str]) -> str:
        text = found[found.lastgroup or 0]
        if not re.search("[a-z]{2}", text) or text in kept or text.startswith("samples/"):
            return found[0]
        return found[0].replace(text, translate(text, f"code of {original.stem}"))

    for cell in book.cells:
        if cell.cell_type == "markdown":
            cell.source = translate(cell.source, None)
        else:
            cell.outputs, cell.execution_count = [], None
            cell.source = _CODE.sub(label, cell.source)
        if slide := cell.metadata.get("slideshow", {}).get("text"):
            cell.metadata.slideshow.text = translate(slide, None)
    return book


def skeleton(code: str) -> str:
    """Code without the words in its quotes and comments: what a translation may not change."""
    return ast.dump(ast.parse(_CODE.sub(lambda x: "" if x["c"] else '""', code)))
