"""Run notebooks and save them as they are kept: with outputs, and widgets as still pictures.

Usage: python tools/refresh_notebooks.py [NOTEBOOK ...]   (all by default)
"""

import sys
from base64 import b64decode, b64encode
from io import BytesIO
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def refresh(path: Path) -> None:
    book = nbformat.read(path, 4)
    place = {"metadata": {"path": path.parent}}
    NotebookClient(book, timeout=120, record_timing=False, resources=place).execute()
    book.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    for output in (output for cell in book.cells for output in cell.get("outputs", ())):
        bundle = output.get("data", {})
        bundle.pop("application/vnd.jupyter.widget-view+json", None)
        if "image/png" in bundle:
            bundle["image/png"] = smaller(bundle["image/png"])
    nbformat.write(book, path)


def smaller(png: str) -> str:
    """Line drawings lose nothing visible in 256 colours, and two thirds of their size."""
    Image.open(BytesIO(b64decode(png))).convert("RGB").quantize().save(out := BytesIO(), "png")
    return b64encode(out.getvalue()).decode()


if __name__ == "__main__":
    root = Path(__file__).parents[1]
    lessons = sorted([*root.glob("notebooks/*.ipynb"), *root.glob("exercises/*.ipynb")])
    for notebook in [Path(name) for name in sys.argv[1:]] or lessons:
        refresh(notebook)
