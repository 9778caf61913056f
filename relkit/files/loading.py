"""Telling a file's format, and handing it to the right reader."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from relkit.errors import RelkitError, TooLarge, check_choice, some
from relkit.files import notation_file
from relkit.files.decoding import decode, is_workbook, parse_xml, read_bytes, reading, without_hint
from relkit.files.graphs import epanet, gml, graphml, json_graphs
from relkit.files.model import Model
from relkit.files.open_psa import fault_trees
from relkit.files.open_psa.assembly import Assembly
from relkit.files.tables import elements, sheets
from relkit.files.tables.elements import Likeness
from relkit.messages import say
from relkit.progress import waiting
from relkit.structure.shapes import Network
from relkit.structure.system import inside

SUFFIXES = (".csv", ".tsv", ".xlsx", ".txt", ".graphml", ".gml", ".json", ".xml", ".inp")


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
    """
    if isinstance(path, list | tuple):
        if len(path) == 1:
            return load(path[0], source, sink, sheet=sheet, top=top, encoding=encoding)
        if (source, sink, sheet) != (None, None, None):
            raise RelkitError(say("A fault tree in several files has no source, sink or sheet."))
        return _from_several(path, top, encoding)
    raw = read_bytes(path)
    name = os.fspath(path) if isinstance(path, os.PathLike) else str(path)
    return from_bytes(name, raw, source, sink, sheet, top, encoding, on_disk=True)


def _from_several(paths: Sequence[Any], top: str | None, encoding: str | None) -> Model:
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise RelkitError(
            say('A list of files must hold their paths, as in ["tree.xml", "data.xml"].')
        )
    files = Assembly(encoding, [])
    for path in paths:
        files.add_file(Path(path))
    return fault_trees.read(files.root, files.places, top, files.notes)


def from_bytes(
    name: str,
    raw: bytes,
    source: Any = None,
    sink: Any = None,
    sheet: str | None = None,
    top: str | None = None,
    encoding: str | None = None,
    *,
    on_disk: bool = False,
) -> Model:
    """Only a file that is `on_disk` under this name may include others."""
    with reading(name, raw):
        if is_workbook(raw):
            model = _from_workbook(raw, source, sink, sheet)
        else:
            notes: list[str] = []
            text = decode(raw, encoding, notes)
            files, path = Assembly(encoding, notes), Path(name) if on_disk else None
            files.size = len(raw)
            model = _from_text(text, Path(name).suffix.lower(), source, sink, top, files, path)
        if (source, sink) != (None, None) and not isinstance(inside(model.system).shape, Network):
            raise RelkitError(say("It holds no network, so it has no source or sink to choose."))
    return model


def _from_workbook(raw: bytes, source: Any, sink: Any, sheet: str | None) -> Model:
    book = sheets.workbook(raw)
    if sheet is None:
        likeness = {name: elements.likeness(each) for name, each in book.items()}
        found = [name for name in book if likeness[name] >= Likeness.MATRIX]
        if len(found) > 1:
            raise RelkitError(
                say(
                    "It has tables on the sheets {sheets}. Choose one with sheet.",
                    sheets=some(found),
                )
            )
        sheet = max(book, key=likeness.__getitem__, default=None)
    check_choice("Unknown sheet {value!r}.", sheet, book)
    filled = [each for each in book.values() if each.rows]
    notes = [say("Read the sheet {sheet!r} only.", sheet=sheet)] if len(filled) > 1 else []
    return elements.read(book[str(sheet)], source, sink, notes)


def _from_text(
    text: str, suffix: str, source: Any, sink: Any, top: Any, files: Assembly, path: Path | None
) -> Model:
    notes = files.notes
    text = re.sub(r"(?m)^```\w*$", "", text)  # the fence of an example copied from the docs
    if not (start := text.lstrip()[:1]):
        raise RelkitError(say("It is empty."))
    if suffix == ".inp":
        return epanet.read(text, source, sink, notes)
    is_table = suffix in (".csv", ".tsv")
    if suffix in (".xml", ".graphml") or (start == "<" and not is_table):
        root, lines = parse_xml(text)
        if root.tag == "opsa-mef":
            files.add(root, lines, path)
            return fault_trees.read(files.root, files.places, top, notes)
        if root.tag != "graphml":
            raise RelkitError(
                say("It is XML, but <{tag}> is neither GraphML nor Open-PSA.", tag=root.tag)
            )
        graph = graphml.parse(root, lines, notes)
    elif suffix == ".gml":
        graph = gml.parse(text)
    elif suffix == ".json" or (start == "{" and not is_table):
        graph = json_graphs.parse(text, notes)
    else:
        return _table_or_notation(without_hint(text), is_table, source, sink, notes)
    from relkit.files.graphs import networks  # which loads networkx

    return networks.read(graph, source, sink, notes)


def _table_or_notation(
    text: str, is_table: bool, source: Any, sink: Any, notes: list[str]
) -> Model:
    if not is_table and text.startswith(notation_file.TITLE):  # whatever its names look like
        return notation_file.read(text, notes)
    head = "\n".join(text.split("\n", 200)[:200])[:50_000]
    delimiters = ";\t,|" if is_table else ";\t,"  # in the notation, | means parallel
    likeness = {mark: _likeness(head, mark) for mark in delimiters}
    delimiter = max(likeness, key=likeness.__getitem__)
    enough = Likeness.TABLE if re.search("[&|(]", text) else Likeness.PART_OF_A_HEADER
    if is_table or likeness[delimiter] >= enough:
        return elements.read(sheets.split(text, delimiter), source, sink, notes)
    return notation_file.read(text, notes)


def _likeness(head: str, delimiter: str) -> Likeness:
    try:
        return elements.likeness(sheets.split(head, delimiter))
    except TooLarge:
        raise
    except RelkitError:  # a stray quote: judge without them, and report it when reading
        return elements.likeness(sheets.split(head.replace('"', ""), delimiter))
