"""Bring a language's two catalogues up to date with the English, and list what they lack.

Usage: python tools/catalogues.py LANGUAGE
"""

import re
import sys
import tomllib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from string import Formatter

from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import write_po
from lesson_texts import ORIGINALS, ROOT, catalogue_path, read, texts

from relkit.course.forms import closing_parts
from relkit.messages import CATALOGUES

# The functions that take a message, and its place among their arguments.
KEYWORDS = {
    **dict.fromkeys(["say", "phrase", "check_choice", "waiting"], (1,)),
    **{"say_as": ((1, "c"), 2), "say_count": (1, 2), "progress": (2,)},
}
_FORMULA = re.compile(r"\$\$.+?\$\$|\$.+?\$", re.S)


def package_template() -> Catalog:
    template = Catalog()
    for path in sorted(ROOT.glob("relkit/**/*.py")):
        found = extract_from_file("python", path, KEYWORDS, ["Translators:"], None, True)
        for _, text, comments, context in found:
            template.add(text, locations=[_place(path)], auto_comments=comments, context=context)
    for path in sorted(ROOT.glob("exercises/**/*.toml")):
        top = tomllib.loads(path.read_text("utf-8"))
        words = [top["title"], top.get("text")]
        for own in top.get("questions", {}).values():
            words += [own["prompt"], *own.get("hints", []), *own.get("mistakes", {})]
            words += [step["text"] for step in own.get("steps", [])]
        for text in filter(None, words):
            template.add(text, locations=[_place(path)], context="exercise file")
    for path in sorted(closing_parts.FOLDER.glob("*.toml")):
        for entry in tomllib.loads(path.read_text("utf-8")).values():
            for text in closing_parts.texts(entry):
                template.add(text, locations=[_place(path)], context=closing_parts.CONTEXT)
    return template


def lessons_template() -> Catalog:
    template = Catalog()
    for path in ORIGINALS:
        for text, context in texts(path):
            template.add(text, locations=[_place(path)], context=context)
    return template


def _place(path: Path) -> tuple[str, None]:
    return path.relative_to(ROOT).as_posix(), None  # line numbers would change with every edit


def catalogues(language: str) -> Iterator[tuple[Path, Catalog]]:
    """Each catalogue's file, and the English that it must cover."""
    yield CATALOGUES / f"{language}.po", package_template()
    yield catalogue_path(language), lessons_template()


def write(path: Path, catalogue: Catalog) -> None:
    for message in catalogue:
        message.flags &= {"fuzzy"}  # Babel takes a per cent sign or a formula's braces for fields
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as out:
        write_po(out, catalogue, width=100, ignore_obsolete=True, include_previous=True)


def faults(catalogue: Catalog, template: Catalog) -> Iterator[str]:
    for wanted in filter(lambda message: message.id, template):
        given = catalogue.get(wanted.id, wanted.context)
        if fault := fault_of(wanted, given):
            yield f"{wanted.locations[0][0]}: {fault}: {str(wanted.id)[:70]!r}"
    for given in catalogue:
        if given.id and not template.get(given.id, given.context):
            yield f"no longer used: {str(given.id)[:70]!r}"


def fault_of(wanted: Message, given: Message | None) -> str:
    if given is None or not all(_forms(given.string)):
        return "missing"
    if given.fuzzy or _forms(given.id) != _forms(wanted.id):
        return "stale"
    is_prose = wanted.locations[0][0].endswith(".ipynb") and not wanted.context
    is_prose |= wanted.context == closing_parts.CONTEXT
    originals = _forms(wanted.id)
    for i, text in enumerate(_forms(given.string)):
        for what, parts in (_IN_PROSE if is_prose else _IN_MESSAGES).items():
            ours, theirs = parts(originals[min(i, len(originals) - 1)]), parts(text)
            # The form for one may leave its count out in one language and not in another.
            if ours != theirs and not (wanted.pluralizable and theirs == parts(originals[-1])):
                return f"{what} differ {[*(ours - theirs), *(theirs - ours)]}"
    return ""


def _forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return list(text) if isinstance(text, tuple | list) else [text or ""]


def _fields(text: str) -> Counter[tuple[str | None, ...]]:
    try:
        return Counter({part[1:] for part in Formatter().parse(text) if part[1] is not None})
    except ValueError:
        return Counter([("an odd brace",)])


def _formulas(text: str) -> Counter[str]:
    """Less their words, spaces and closing stops, and with English decimal and list signs."""
    bare = (re.sub(r"\\text\{[^{}]*\}|\\[,;]|[\s$]", "", x) for x in _FORMULA.findall(text))
    return Counter({x.replace("{,}", ".").replace(";", ",").rstrip(".,") for x in bare})


def _decimals(text: str) -> Counter[str]:
    found = re.findall(r"\b0[.,]\d+", _FORMULA.sub("", text))
    return Counter({each.replace(",", ".") for each in found})


def _links(text: str) -> Counter[str]:
    return Counter(re.findall(r"\]\(([^)\s]+)\)", _FORMULA.sub("", text)))


_IN_MESSAGES = {"fields": _fields}
_IN_PROSE = {"formulas": _formulas, "numbers": _decimals, "links": _links}


def update(language: str) -> list[str]:
    """A changed English text keeps its old translation, marked fuzzy until somebody confirms it."""
    found = []
    for path, template in catalogues(language):
        catalogue = read(path) if path.exists() else Catalog(language, project="relkit")
        catalogue.update(template, update_creation_date=False)
        catalogue.fuzzy = False
        write(path, catalogue)
        found += faults(catalogue, template)
    return found


if __name__ == "__main__":
    print(*(update(sys.argv[1]) or ["Nothing is missing."]), sep="\n")
