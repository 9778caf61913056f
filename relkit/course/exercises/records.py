"""The variant and the answers that a saved worksheet holds."""

import ast
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from relkit.course.exercises import format_1
from relkit.course.exercises.reading import as_text
from relkit.course.exercises.task import RECORD_FORMAT
from relkit.course.files.notebooks import Cell
from relkit.errors import RelkitError, limits

_UNPARSED = (SyntaxError, ValueError, RecursionError, MemoryError)
_PARAMETERS = {"exercise": ("exercise", "student"), "check": ("question", "answer")}
Record = dict[str, str]


class Answers(NamedTuple):
    exercise: str
    student: str
    given: dict[str, str]
    other_students: list[str]
    in_format_1: set[str]
    digest: str  # of the worksheet's copy of an exercise file; none for a built-in exercise


def answers_in(cells: list[Cell]) -> Answers:
    """The first variant named, and the last answer to each question.

    An answer is taken as typed in its cell, or else as recorded in the cell's output.
    """
    variants: list[Record] = []
    given: dict[str, str] = {}
    in_format_1: set[str] = set()
    copy, was_old = "", _is_in_format_1(cells)
    for cell in cells:
        copy = copy_in(cell) or copy
        entries = [*_unreadable(cell), *recorded(cell), *typed(cell, copy)]
        if variant := _variant_in(entries, is_first=not variants):
            variants.append(variant)
        for question, answer in _last_answers(entries).items():
            given[question] = answer
            # An answer that was last checked by today's rule is marked by it.
            checked_in = _format_of(cell, question, answer)
            is_old = checked_in == "1" if checked_in else was_old
            in_format_1 = in_format_1 | {question} if is_old else in_format_1 - {question}

    first = variants[0] if variants else {"exercise": "", "student": ""}
    others = sorted({other["student"] for other in variants} - {first["student"]})
    digest = first.get("digest", "")
    old = set() if digest else in_format_1  # exercise files came after format 1
    return Answers(first["exercise"], first["student"], given, others, old, digest)


def _is_in_format_1(cells: list[Cell]) -> bool:
    formats = {record["format"] for cell in cells for record in recorded(cell)}
    return formats == {"1"} or any(format_1.INSTRUCTION in cell.source for cell in cells)


def _last_answers(entries: list[Record]) -> dict[str, str]:
    last = {entry["question"]: entry.get("answer") for entry in entries if "question" in entry}
    return {question: answer for question, answer in last.items() if answer}


def _format_of(cell: Cell, question: str, answer: str) -> str | None:
    """The format in which the cell last recorded this answer, if it did."""
    for record in reversed(list(recorded(cell))):
        if (record.get("question"), record.get("answer")) == (question, answer):
            return record["format"]
    return None


def _variant_in(entries: list[Record], is_first: bool) -> Record | None:
    """The variant that a cell sets. Until one is set, that of a checked answer will do."""
    setting = [entry for entry in entries if "question" not in entry]
    if is_first and not setting:
        setting = entries
    named = [_identified(entry) for entry in setting if "exercise" in entry]
    if not named:
        return None
    variant = {"student": ""} | named[-1]
    # Where the call names a file, only the record knows what was in it.
    if variant["exercise"].lower().endswith(".toml") and "digest" in named[0]:
        variant |= {key: named[0][key] for key in ("exercise", "digest")}
    return variant


def _identified(entry: Record) -> Record:
    """With the text of an exercise file replaced by its title and its digest."""
    if "\n" not in entry["exercise"]:
        return entry
    from relkit.course.exercises.authored.exercise_file import identify

    try:
        title, digest = identify(entry["exercise"])
    except RelkitError:
        title, digest = "", "unreadable"
    return entry | {"exercise": title or "?", "digest": digest}


def copy_in(cell: Cell) -> str:
    """The text that a cell gives the name EXERCISE."""
    if "EXERCISE" in cell.source:
        for node in _nodes(cell, 2 * limits.exercise_bytes):
            match node:
                case ast.Assign([ast.Name("EXERCISE")], ast.Constant(str(text))):
                    return text
    return ""


def is_stale(cell: Cell) -> bool:
    """Whether a code cell failed, or has not been run since its answer was typed."""
    answers = [entry["answer"] for entry in typed(cell) if "answer" in entry]
    shown = [record.get("answer") for record in recorded(cell)]
    return not cell.ran_well or bool(answers and answers[-1] not in shown)


def _unreadable(cell: Cell) -> Iterator[Record]:
    """What stands in a check that Python could not run, such as an answer without its quotes."""
    if cell.kind == "code" and not cell.ran_well:
        for question, rest in re.findall(
            r"""(?m)^\w+\.check\(["']([\w-]+)["'],(.*)\)""", cell.source
        ):
            yield {"question": question, "answer": rest.strip(" \"'“”„")}


def recorded(cell: Cell) -> Iterator[Record]:
    for output in cell.outputs:
        record = output.metadata.get("relkit")
        if isinstance(record, dict) and record.get("format") in (1, RECORD_FORMAT):
            yield {key: str(value) for key, value in record.items()}


def _nodes(cell: Cell, longest: int) -> list[ast.AST]:
    if cell.kind != "code" or len(cell.source) > longest:
        return []
    code = "\n".join(x for x in cell.source.split("\n") if not x.lstrip().startswith(("%", "!")))
    for source in (cell.source, code):
        with warnings.catch_warnings(), suppress(*_UNPARSED):
            warnings.simplefilter("ignore")
            return list(ast.walk(ast.parse(source)))
    return []


def typed(cell: Cell, copy: str = "") -> Iterator[Record]:
    """The calls to `exercise` and `check` whose arguments are plain values, or the `copy`."""

    def value(node: ast.expr) -> object:
        is_copy = isinstance(node, ast.Name) and node.id == "EXERCISE"
        return f"\n{copy}" if is_copy and copy else ast.literal_eval(node)

    for call in (node for node in _nodes(cell, 20_000) if isinstance(node, ast.Call)):
        function = getattr(call.func, "attr", getattr(call.func, "id", ""))
        if not (keys := _PARAMETERS.get(function)):
            continue
        arguments = dict(zip(keys, call.args, strict=False))
        for keyword in call.keywords:
            arguments["exercise" if keyword.arg == "name" else str(keyword.arg)] = keyword.value
        with suppress(ValueError, TypeError, KeyError, RecursionError):
            first, second = (value(arguments[key]) for key in keys)
            more = map(ast.literal_eval, call.args[2:])
            yield {keys[0]: str(first), keys[1]: as_text(second, *more)}
