"""Run notebooks and save them as they are kept: with outputs, and widgets as still pictures.

Usage: python tools/refresh_notebooks.py [--language pl] [NOTEBOOK ...]   (all by default)

Worksheets are written afresh. With a language, it makes the translations of these English
notebooks from the catalogues.
"""

from argparse import ArgumentParser
from base64 import b64decode, b64encode
from io import BytesIO
from pathlib import Path

import nbformat
from lesson_texts import ORIGINALS, in_english, in_language
from nbclient import NotebookClient
from PIL import Image

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def refresh(book: nbformat.NotebookNode, folder: Path, path: Path) -> None:
    """Run it in `folder`, where its samples are, and save it as `path`."""
    place = {"metadata": {"path": folder}}
    NotebookClient(book, timeout=120, record_timing=False, resources=place).execute()
    ours = {key: value for key, value in book.metadata.items() if key == "relkit"}
    book.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}, **ours}
    for output in (output for cell in book.cells for output in cell.get("outputs", ())):
        bundle = output.get("data", {})
        bundle.pop("application/vnd.jupyter.widget-view+json", None)
        if "image/png" in bundle:
            bundle["image/png"] = smaller(bundle["image/png"])
    path.parent.mkdir(exist_ok=True)
    nbformat.write(book, path)


def smaller(png: str) -> str:
    """Line drawings lose nothing visible in 256 colours, and two thirds of their size."""
    Image.open(BytesIO(b64decode(png))).convert("RGB").quantize().save(out := BytesIO(), "png")
    return b64encode(out.getvalue()).decode()


if __name__ == "__main__":
    parser = ArgumentParser()
    parser.add_argument("notebooks", nargs="*", type=lambda name: Path(name).resolve())
    parser.add_argument("--language")
    options = parser.parse_args()
    made = in_language(options.language).items() if options.language else ()
    translations = dict(zip(ORIGINALS, made, strict=False))
    for original in options.notebooks or ORIGINALS:
        target, notebook = translations.get(original) or (original, in_english(original))
        refresh(notebook, original.parent, target)
