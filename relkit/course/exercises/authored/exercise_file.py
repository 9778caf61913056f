"""The exercise file: TOML, read as data and never run. docs/exercise-files.md has the format."""

import json
import re
import tomllib
from base64 import b64decode, b64encode
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from relkit.course.exercises.authored import format_2, givens, keys, unit_data
from relkit.course.exercises.authored.drawing import Pool, draw
from relkit.course.exercises.authored.structures import Structure, file_named, read_structure
from relkit.course.exercises.catalogue import CATALOGUE, missing
from relkit.course.exercises.questions import Entry
from relkit.course.exercises.questions.own import OwnQuestion, as_name, evaluated, names_in
from relkit.course.exercises.reading.units import unit_named
from relkit.course.exercises.variants import Exercise
from relkit.errors import RelkitError, check_choice, limits, suggestion
from relkit.files.decoding import decode, read_bytes
from relkit.messages import cache_by_language, say

FORMATS = (1, 2)
_KEYS = ["format", "title", "text", "seed", "structures", "ask", "data", "questions", "files"]
_GROUPS = {"bounds": ["lower", "upper"], "cases": ["up", "down"]}
_MOST_QUESTIONS = 50


class ExerciseFile(NamedTuple):
    exercise: Exercise
    pools: list[Pool]


def copy_of(path: Path) -> str:
    """The file's text, with the files that it names written into it, so that it stands alone."""
    raw = read_bytes(path)
    with keys.at(str(path)):
        _check_size(len(raw))
        top = _parsed(text := decode(raw, None, []))
        with keys.at("structures"):
            entries = keys.several(top.get("structures", ""))
            names = dict.fromkeys(filter(None, map(file_named, entries)))
            if "files" in top or not names:
                return text
            files = {name: b64encode(read_bytes(path.parent / name)).decode() for name in names}
    lines = [f'{json.dumps(name, ensure_ascii=False)} = "{each}"' for name, each in files.items()]
    return "\n".join([text, "[files]", *lines, ""])


def identify(copy: str) -> tuple[str, str]:
    """The title and the digest, which title, text, comments and layout do not change."""
    top = _parsed(copy)
    content = {key: value for key, value in top.items() if key not in ("title", "text", "notation")}
    return " ".join(str(top.get("title", "")).split()), _digest(content)


def early_digests(copy: str, title: str) -> set[str]:
    """Early records digested the title and the text too. They kept the title, but not the text."""
    top = _parsed(copy)
    textless = {key: value for key, value in top.items() if key != "text"}
    return {_digest(each | named) for each in (top, textless) for named in ({}, {"title": title})}


def _digest(top: Mapping[str, Any]) -> str:
    return sha256(json.dumps(top, sort_keys=True, default=str).encode()).hexdigest()[:16]


@cache_by_language(16)  # a pool keeps its objections in words
def read_exercise(copy: str) -> ExerciseFile:
    top = _parsed(copy)
    if "format" in top and (top["format"] not in FORMATS or top["format"] is True):
        raise RelkitError(
            say(
                "format: this relkit reads the formats up to {known}, not {given!r}.",
                known=FORMATS[-1],
                given=top["format"],
            )
        )
    is_first = top.get("format") == 1
    known = _KEYS if is_first else [*_KEYS, "notation"]
    keys.table(top, known)
    given = dict(_table(top, "data"))
    for key in given:
        if key in known:
            raise RelkitError(
                say("The key {key!r} belongs at the top of the file, above [data].", key=key)
            )
    for key in ("format", "title", *["structures"] * is_first, "ask"):
        keys.required(top, key)
    words = keys.texts(top, ["title", "text"])
    title, digest = identify(copy)
    seed, text = f"file\n{top.get('seed', '')}", words.get("text", "")
    with keys.at("data"):
        unit = keys.texts(given, ["unit"]).get("unit", "hours")
    given.pop("unit", None)
    structures = _structures(top) if "structures" in top else [Structure(title, lambda dice: None)]
    asks = _asks(top, _own if is_first else partial(format_2.question, data=given))
    if is_first:
        data = _data(given, asks)
    else:
        data = format_2.read_data(given, asks, text, structures if "structures" in top else [])
    _check_needs(data, asks, structures)
    pools = [Pool(structure, data, unit_named(unit) or unit, asks) for structure in structures]
    exercise = Exercise(title, title, asks, partial(draw, pools), seed, text, copy, digest)
    if not is_first:
        tell = partial(format_2.told, text)
        exercise = replace(exercise, notation=format_2.notation_of(top), tell=tell)
    return ExerciseFile(exercise, pools)


def _check_size(size: int) -> None:
    what = say("The exercise, with the files that it names, has too many bytes")
    limits.check("exercise_bytes", size, what, say("Save its structures as .csv or .txt."))


def _parsed(text: str) -> dict[str, Any]:
    _check_size(len(text))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = say("Text needs straight quotes, and a number needs a decimal point.")
        raise RelkitError(say("It is not valid TOML: {error}.", error=error) + " " + hint) from None


def _table(top: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    with keys.at(key):
        return keys.table(top.get(key, {}))


def _structures(top: Mapping[str, Any]) -> list[Structure]:
    try:
        files = {name: b64decode(each) for name, each in _table(top, "files").items()}
    except (TypeError, ValueError):
        raise RelkitError(
            say("files: this table is damaged. `relkit worksheet` writes it.")
        ) from None
    with keys.at("structures"):
        entries = keys.several(top["structures"])
    found = []
    for i, entry in enumerate(entries, 1):
        with keys.at(say("structures, entry {number}", number=i)):
            found.append(read_structure(entry, files))
    return found


def _asks(top: Mapping[str, Any], read_own: Callable[..., Entry]) -> dict[str, Entry]:
    """A lecturer's own name comes before the catalogue's, so that the catalogue may grow."""
    own = _table(top, "questions")
    with keys.at("ask"):
        names = []
        for word in map(keys.text, keys.several(top["ask"])):
            names += _GROUPS[word] if word in _GROUPS and word not in own else [word]
        if len(names) > _MOST_QUESTIONS:
            raise RelkitError(
                say("An exercise has at most {most} questions.", most=_MOST_QUESTIONS)
            )
        for name in names:
            check_choice("Unknown question {value!r}.", name, [*own, *CATALOGUE, *_GROUPS])
            if names.count(name) > 1:
                raise RelkitError(say("The question {name!r} is asked twice.", name=name))
    for name in own:
        if name not in names:
            raise RelkitError(
                say(
                    "questions.{name}: it is not in ask. {suggestion}",
                    name=name,
                    suggestion=suggestion(name, names),
                )
            )
    asks: dict[str, Entry] = {}
    for name in names:
        with keys.at(f"questions.{name}"):
            asks[name] = read_own(name, own[name], asks) if name in own else CATALOGUE[name]
    return asks


def _own(name: str, given: Any, earlier: Mapping[str, Entry]) -> Entry:
    taken = [*givens.READERS, *map(as_name, earlier), "student", "file", "status", "score"]
    if not re.fullmatch(r"[^\W\d][\w-]*", name) or as_name(name) in [*taken, "exercise", "e"]:
        raise RelkitError(
            say("Name it by one word that is not the name of a datum or of a column.")
        )
    table = keys.table(given, ["prompt", "answer", "mistakes", "hints", "unit"])
    for key in ("prompt", "answer"):
        keys.required(table, key)
    words = keys.texts(table, ["prompt", "answer", "unit"])
    with keys.at("hints"):
        hints = list(map(keys.text, keys.several(table["hints"]))) if "hints" in table else []
    mistakes = _table(table, "mistakes")
    with keys.at("mistakes"):
        mistakes = keys.texts(mistakes, list(mistakes))
    for key, formulas in [("answer", [words["answer"]]), ("mistakes", list(mistakes.values()))]:
        with keys.at(key):
            for formula in formulas:  # only to see that it can be read
                evaluated(formula, dict.fromkeys(names_in(formula), 0.5))
    unit = words.get("unit", "")
    before = {as_name(other): entry for other, entry in earlier.items()}
    own = OwnQuestion(
        words["prompt"], words["answer"], mistakes, hints, unit_named(unit) or unit, before
    )
    return Entry(name, own, usual=len(mistakes))


def _data(given: Mapping[str, Any], asks: Mapping[str, Entry]) -> givens.Givens:
    """In format 1. Beside the usual keys, there may be any that the lecturer's formulas use."""
    for name, entry in asks.items():
        if unit_data.READERS.keys() & entry.needs:
            raise RelkitError(say("The question {name!r} needs format = 2.", name=name))
    own = [entry.make for entry in asks.values() if isinstance(entry.make, OwnQuestion)]
    used = {name for each in own for name in each.names} - {"elements", *map(as_name, asks)}
    with keys.at("data"):
        keys.table(given, [*givens.READERS, "unit", *sorted(used)])
    options = {}
    for key, value in given.items():
        with keys.at(f"data.{key}"):
            options[key] = givens.read_options(key, value)
    later = {*givens.ADDED_IN_2, *unit_data.READERS}
    return givens.Givens(options, own=frozenset(given.keys() & later))


def _check_needs(
    given: givens.Givens, asks: Mapping[str, Entry], structures: list[Structure]
) -> None:
    in_files = set.intersection(*(set(structure.data) for structure in structures))
    for name, entry in asks.items():
        for key in missing(entry, {*(given.options.keys() - given.own), *in_files, "pivot"}):
            raise RelkitError(
                say("data: the key {key!r} is missing, and {name!r} needs it.", key=key, name=name)
            )
