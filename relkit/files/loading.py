"""Telling a file's format, and handing it to the right reader.

A reader is imported when its format is read, so that no job loads them all.
"""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from relkit.errors import RelkitError, some
from relkit.files.choices import Choices
from relkit.files.decoding import (
    decode,
    encodings_of,
    is_workbook,
    parse_xml,
    read_bytes,
    reading,
    without_hint,
)
from relkit.files.model import Model
from relkit.messages import phrase, say
from relkit.progress import waiting
from relkit.structure.shapes import Network
from relkit.structure.system import inside

SUFFIXES = (".csv", ".tsv", ".xlsx", ".txt", ".graphml", ".gml", ".json", ".xml", ".inp")


class _TextFile(NamedTuple):
    text: str
    suffix: str
    path: Path | None  # if it may include other files
    size: int
    notes: list[str]


@waiting("Reading")
def load(
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    source: Any = None,
    sink: Any = None,
    *,
    sheet: str | None = None,
    top: str | None = None,
    encoding: str | None = None,
) -> Model:
    """Read a table, the notation, a graph, an Open-PSA fault tree or an EPANET network.

    `sheet` and `top` choose among a workbook's tables and a fault tree's top gates.
    A list of paths is one Open-PSA model in several files.

    `source` and `sink` are a network's ends, and `encoding` is that of a text file. Returns a model
    with the `system`, `reliability()` with the file's data, and `notes` on what was skipped or
    assumed. Its `p`, `q`, `failure_rate`, `up_time` and `down_time` are by name, or None.
    `help(rk.save)` has an example.
    """
    if isinstance(path, list | tuple):
        if len(path) == 1:
            return load(path[0], source, sink, sheet=sheet, top=top, encoding=encoding)
        if (source, sink, sheet) != (None, None, None):
            raise RelkitError(say("A fault tree in several files has no source, sink or sheet."))
        return _from_several(path, top, encoding)
    raw = read_bytes(path)
    name = os.fspath(path) if isinstance(path, os.PathLike) else str(path)
    return read(name, raw, Choices(source, sink, sheet, top, encoding), on_disk=True)


def _from_several(paths: Sequence[Any], top: str | None, encoding: str | None) -> Model:
    from relkit.files.open_psa import assembly, fault_trees

    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise RelkitError(
            say('A list of files must hold their paths, as in ["tree.xml", "data.xml"].')
        )
    files = assembly.Assembly(encoding, [])
    for path in paths:
        files.add_file(Path(path))
    return fault_trees.read(files.root, files.places, Choices(top=top), files.notes)


def from_bytes(
    name: str,
    raw: bytes,
    source: Any = None,
    sink: Any = None,
    sheet: str | None = None,
    top: str | None = None,
    encoding: str | None = None,
) -> Model:
    return read(name, raw, Choices(source, sink, sheet, top, encoding))


def read(name: str, raw: bytes, choices: Choices, *, on_disk: bool = False) -> Model:
    """Only a file that is `on_disk` under this name may include others."""
    with reading(name, raw):
        if is_workbook(raw):
            model = _from_workbook(raw, choices)
        else:
            notes: list[str] = []
            text = _decoded(raw, choices, notes)
            text = re.sub(r"(?m)^```\w*$", "", text)  # the fence of an example from the docs
            path = Path(name) if on_disk else None
            file = _TextFile(text, Path(name).suffix.lower(), path, len(raw), notes)
            model = _from_text(file, choices)
        if isinstance(shape := inside(model.system).shape, Network):
            choices.taken |= {"source": some(shape.sources, 3), "sink": some(shape.sinks, 3)}
        elif (choices.source, choices.sink) != (None, None):
            raise RelkitError(say("It holds no network, so it has no source or sink to choose."))
    return model


def _decoded(raw: bytes, choices: Choices, notes: list[str]) -> str:
    if possible := encodings_of(raw):
        choices.offer("encoding", possible)
        choices.lacking = "" if choices.encoding else "encoding"
    text = decode(raw, choices.encoding, notes)
    choices.lacking = ""
    if notes:
        choices.taken["encoding"] = "Windows-1250"
    return text


def _from_workbook(raw: bytes, choices: Choices) -> Model:
    from relkit.files.tables import elements, opening, sheets

    def likeness(page: sheets.Sheet) -> int:
        """A table of elements has no better claim than a matrix on another sheet."""
        return min(elements.likeness(page), elements.Likeness.MATRIX)

    book = sheets.workbook(raw)
    if_several = phrase("It has tables on the sheets {sheets}. Choose one with sheet.")
    filled = [title for title, each in book.items() if each.rows]
    if len(filled) > 1:
        choices.offer("sheet", filled)
        choices.lacking = "" if choices.sheet else "sheet"
    sheet = opening.choose_sheet(book, likeness, if_several, choices.sheet)
    choices.taken["sheet"], choices.lacking = sheet, ""
    notes = [say("Read the sheet {sheet!r} only.", sheet=sheet)] if len(filled) > 1 else []
    return elements.read(book[sheet], choices, notes)


def _from_text(file: _TextFile, choices: Choices) -> Model:
    text, suffix, notes = file.text, file.suffix, file.notes
    if not (start := text.lstrip()[:1]):
        raise RelkitError(say("It is empty."))
    if suffix in (".csv", ".tsv"):
        return _from_table(without_hint(text), choices, notes)
    if suffix == ".inp":
        from relkit.files.graphs import epanet

        return epanet.read(text, choices, notes)
    if suffix in (".xml", ".graphml") or start == "<":
        root, lines = parse_xml(text)
        from relkit.files.open_psa.dialects import ROOTS

        if root.tag in ROOTS:
            return _from_fault_tree(file, root, lines, choices)
        if root.tag != "graphml":
            raise RelkitError(
                say("It is XML, but <{tag}> is neither GraphML nor Open-PSA.", tag=root.tag)
            )
        from relkit.files.graphs import graphml

        graph = graphml.parse(root, lines, notes)
    elif suffix == ".gml":
        from relkit.files.graphs import gml

        graph = gml.parse(text)
    elif suffix == ".json" or start == "{":
        from relkit.files.graphs import json_graphs

        graph = json_graphs.parse(text, notes)
    else:
        return _table_or_notation(without_hint(text), choices, notes)
    from relkit.files.graphs import networks

    return networks.read(graph, choices, notes)


def _from_fault_tree(
    file: _TextFile, root: Element, lines: dict[Element, int], choices: Choices
) -> Model:
    from relkit.files.open_psa import assembly, fault_trees

    files = assembly.Assembly(choices.encoding, file.notes)
    files.size = file.size
    files.add(root, lines, file.path)
    return fault_trees.read(files.root, files.places, choices, file.notes)


def _from_table(text: str, choices: Choices, notes: list[str]) -> Model:
    from relkit.files.tables import elements, opening, sheets

    delimiter = opening.guess_delimiter(text, elements.likeness)
    return elements.read(sheets.split(text, delimiter), choices, notes)


def _table_or_notation(text: str, choices: Choices, notes: list[str]) -> Model:
    from relkit.files import notation_file

    if text.startswith(notation_file.TITLE):  # whatever its names look like
        return notation_file.read(text, notes)
    from relkit.files.tables import elements, opening, sheets

    marks = opening.DELIMITERS.replace("|", "")  # in the notation, | means parallel
    delimiter = opening.guess_delimiter(text, elements.likeness, marks)
    # A text with the notation's signs in it is a table only if it has a whole header.
    has_signs = re.search("[&|(]", text)
    enough = elements.Likeness.TABLE if has_signs else elements.Likeness.PART_OF_A_HEADER
    if elements.likeness(opening.preview(text, delimiter)) >= enough:
        return elements.read(sheets.split(text, delimiter), choices, notes)
    return notation_file.read(text, notes)
