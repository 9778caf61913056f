"""A working as a file, of the kind that its name ends in."""

from html import escape
from pathlib import Path

from relkit.files import saving
from relkit.show.markdown import document
from relkit.show.markup import step_html
from relkit.show.slides.workings import powerpoint_writer, slides_of_working
from relkit.working.derivation import Derivation

_STYLE = "body { max-width: 50em; margin: 2em auto; padding: 0 1em }"


def save_working(working: Derivation, path: str | Path, overwrite: bool) -> Path:
    path = saving.checked(path, overwrite, ".pptx", ".html", ".md", ".tex")
    if (kind := path.suffix.lower()) == ".pptx":
        write = powerpoint_writer()
        return saving.save(path, write(working.title, slides_of_working(working)), overwrite)
    if kind == ".html":
        steps = "".join(step_html(f"{i}.", step) for i, step in enumerate(working.steps, 1))
        text = document(working.title, _STYLE, f"<h1>{escape(working.title)}</h1>{steps}")
    else:
        text = working.to_markdown() if kind == ".md" else working.to_latex("document")
    return saving.save(path, text.encode(errors="replace"), overwrite)
