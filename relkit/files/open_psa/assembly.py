"""One Open-PSA model out of several files: those of a list, and those that <include> names."""

import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from relkit.errors import RelkitError, limits
from relkit.files.decoding import check_depth, check_size, decode, parse_xml, read_bytes, reading
from relkit.files.open_psa.dialects import ROOTS, standardise
from relkit.messages import say


class Assembly:
    """`root` holds all that has been added, and `places` says where each element was written."""

    def __init__(self, encoding: str | None, notes: list[str]) -> None:
        self.root, self.places = Element("opsa-mef"), dict[Element, str]()
        self.encoding, self.notes = encoding, notes
        self.size = self.files = 0

    def add(self, root: Element, lines: dict[Element, int], path: Path | None) -> None:
        """Add a file that is already parsed. Without a path, it can include nothing."""
        self.places |= {
            element: say("Line {number}", number=line) for element, line in lines.items()
        }
        self._add(root, path)

    def add_file(self, path: Path) -> None:
        root = self._parse(path, str(path))
        if root.tag not in ROOTS:
            raise RelkitError(say("{path}: Only Open-PSA files can be read together.", path=path))
        self._add(root, path)

    def _add(self, root: Element, path: Path | None) -> None:
        if root.find(".//include") is not None:
            if path is None:
                raise RelkitError(
                    say(
                        "{place}: XInclude is followed only by rk.load and relkit solve. Put the "
                        "whole model in one file.",
                        place=self.places[next(root.iter("include"))],
                    )
                )
            path = path.expanduser()
            self._expand(root, (path.parent.resolve() / path.name,), 1)
        standardise(root)
        self.root.extend(root)

    def _parse(self, path: Path, name: str) -> Element:
        raw = read_bytes(path)
        self.size, self.files = self.size + len(raw), self.files + 1
        check_size(self.size)
        limits.check(
            "archive_files", self.files, say("The model has too many files"), say("Join them.")
        )
        with reading(name, raw):
            root, lines = parse_xml(decode(raw, self.encoding, self.notes))
        self.places |= {
            element: say("{file}, line {number}", file=name, number=line)
            for element, line in lines.items()
        }
        return root

    def _expand(self, parent: Element, chain: tuple[Path, ...], depth: int) -> None:
        """Replace each <include> below. `chain` has the files that led here, the model's first."""
        check_depth(depth)
        children = []
        for child in parent:
            if child.tag == "include":
                path = self._target(child, chain)
                root = self._parse(path, str(path.relative_to(chain[0].parent)))
                holder = Element("opsa-mef")
                holder.extend(self._chosen(child, root))
                self._expand(holder, (*chain, path), depth + 1)
                children += list(holder)
            else:
                self._expand(child, chain, depth + 1)
                children.append(child)
        parent[:] = children

    def _target(self, include: Element, chain: tuple[Path, ...]) -> Path:
        href, place = include.get("href") or include.get("file"), self.places[include]
        if not href:
            raise RelkitError(
                say('{place}: name the file, as in <include file="data.xml"/>.', place=place)
            )
        if include.get("parse", "xml") != "xml" or "xml:base" in include.attrib:
            raise RelkitError(
                say("{place}: XInclude is read only as XML, and without xml:base.", place=place)
            )
        outside = say(
            "{place}: XInclude reaches only files in the model's own folder, not {href!r}.",
            place=place,
            href=href,
        )
        relative = (unquote(href) if include.get("href") else href).replace("\\", "/")
        if ":" in relative or relative.startswith("/"):
            raise RelkitError(outside)
        try:
            path = (chain[-1].parent / relative).resolve()
            is_inside = path.is_relative_to(chain[0].parent)
            is_file = is_inside and path.is_file()
        except (OSError, ValueError, RuntimeError):  # a bad name, or links in a circle
            is_inside, is_file = True, False
        if not is_inside:
            raise RelkitError(outside)
        if not is_file:
            raise RelkitError(
                say("{place}: there is no file {href!r} to include.", place=place, href=href)
            )
        if path in chain:
            raise RelkitError(
                say("{place}: including {href!r} again would form a cycle.", place=place, href=href)
            )
        return path

    def _chosen(self, include: Element, root: Element) -> list[Element]:
        """The elements that its xpointer picks; of a whole model, its content."""
        pointer = include.get("xpointer", "element(/1)")
        document, found = Element("document"), []
        document.append(root)
        if steps := re.fullmatch(r"element\(((?:/[1-9][0-9]{0,8})+)\)", pointer):
            found = [document]
            for step in map(int, steps[1].split("/")[1:]):
                found = [child for each in found for child in each[step - 1 : step]]
        elif steps := re.fullmatch(r"xpointer\(((?:/(?:\*|[a-z][a-z-]*))+)\)", pointer.lower()):
            check_depth(steps[1].count("/"))
            found = document.findall(f".{steps[1]}")
        if not found:
            raise RelkitError(
                say(
                    "{place}: the xpointer {pointer!r} picks nothing. Write it like element(/1/2) "
                    "or xpointer(/opsa-mef/*).",
                    place=self.places[include],
                    pointer=pointer[:80],
                )
            )
        return [x for each in found for x in (each if each.tag in ROOTS else [each])]
