"""Which cells of a class list are a student's number and name: by the header, or by content."""

import re
from typing import NamedTuple

from relkit.course.files import class_words as words
from relkit.course.files.class_words import USUAL_NUMBER, is_date, kinds, text_of
from relkit.errors import some
from relkit.files.tables.sheets import Row
from relkit.files.units import folded
from relkit.messages import phrase, say

_WHICH = phrase(
    "The variants are picked by column {column}, which begins with {first!r}. Confirm that, or "
    "choose another, with column= (--column)."
)
_RIVAL = phrase(
    "The variants are picked by column {column}, which begins with {first!r}, but {other!r} may "
    "be a student's number too. Choose with column= (--column)."
)
_NOBODY = phrase(
    "Row {number}, {text!r}, was passed over. If it is a student, write it like the other rows."
)


class Student(NamedTuple):
    id: str  # picks the variant: the student's number if there is one, or else the name
    name: str

    def __str__(self) -> str:
        return f"{self.id} ({self.name})" if self.name not in ("", self.id) else self.id


Found = list[tuple[Row, Student]]


def by_header(
    header: Row, rows: list[Row], chosen: int | None, doubts: list[str]
) -> tuple[Found, str]:
    is_numbered = kinds(header).get(0) == "ordinal" and len(header.cells) > 1
    body = [
        row
        for row in rows
        if row.number > header.number
        and row.cells != header.cells
        and not words.is_caption(row)
        and not (is_numbered and len(row.cells) == 1 and words.counts_rows(row.cells))
    ]
    if len(header.cells) > 1:
        body = _without_titles(body, doubts, has_header=True)
    names = _name_columns(header)
    number = _number_column(header, body, names, doubts) if chosen is None else chosen
    if number in names and not any(words.is_number(row.cell(number)) for row in body):
        number = None
    found = []
    for row in body:
        name = " ".join(filter(None, (row.cell(column) for column in names if column != number)))
        found.append((row, Student(name if number is None else row.cell(number), name)))
    for row in rows:
        if row.number < header.number and USUAL_NUMBER.fullmatch(row.cell(number or 0)):
            doubts.append(say(_NOBODY, number=row.number, text=text_of(row)[:80]))
    return found, " + ".join(repr(header.cell(i)) for i in (names if number is None else [number]))


def _name_columns(header: Row) -> list[int]:
    """The first name before the last. A column "Name" stands for whichever is missing."""
    columns = {kind: column for column, kind in reversed(kinds(header).items())}
    names = [columns[kind] for kind in ("first", "last") if kind in columns]
    if "name" in columns and len(names) < 2:
        return [columns["name"], *names] if "last" in columns else [*names, columns["name"]]
    if not names and "student" in columns:
        return [columns["student"]]
    return names


def _number_column(header: Row, body: list[Row], names: list[int], doubts: list[str]) -> int | None:
    """The column whose heading and cells agree best that it holds the students' numbers."""
    kind = kinds(header)
    width = min(max(len(row.cells) for row in [header, *body]), 200)
    cells = [[row.cell(i) for row in body if row.cell(i)] for i in range(width)]

    def mostly(column: int) -> bool:
        distinct = set(filter(words.is_long_number, cells[column]))
        return 2 * len(distinct) > len(cells[column])

    def holds_numbers(column: int) -> bool:
        if names and column not in names and words.counts_rows(cells[column]):
            return False
        return bool(cells[column]) and (all(map(words.is_number, cells[column])) or mostly(column))

    order = ("number", "student", "some number", "name", "ordinal")
    headed = [i for each in order for i in kind if kind[i] == each]
    plain = [i for i in headed if kind[i] == "number" and cells[i]]
    unknown = [i for i in range(width) if i not in kind and mostly(i)]
    unknown.sort(key=lambda i: not all(map(USUAL_NUMBER.fullmatch, cells[i])))
    likely = plain or [*filter(holds_numbers, headed), *unknown]
    if not likely and (names or not body):
        return None
    best, *others = likely or headed
    about = {"column": repr(header.cell(best)), "first": body[0].cell(best)}
    if rivals := [i for i in others if mostly(i) and cells[i] != cells[best]]:
        doubts.append(say(_RIVAL, other=cells[rivals[0]][0], **about))
    elif best not in kind or not holds_numbers(best):
        doubts.append(say(_WHICH, **about))
    return best


def _words(row: Row) -> list[str]:
    return re.findall(r"[^\s,]+,?|,", words.dates_joined(" ".join(row.cells)))


def _without_titles(rows: list[Row], doubts: list[str], has_header: bool = False) -> list[Row]:
    """Without the lone cells of words, such as "Reliability 2026", that are unlike the rest."""

    def shape(row: Row) -> tuple[bool, bool, bool]:
        """Whether it has several cells, any words, and a number such as a title may have."""
        parts = [word.strip(",.()") for word in _words(row)]
        has_words = any(folded(word).isalpha() for word in parts)
        return sum(map(bool, row.cells)) > 1, has_words, any(map(words.fits_a_title, parts))

    shapes, kept = list(map(shape, rows)), list[Row]()
    wide, worded, dated = (sum(each[i] for each in shapes) for i in range(3))
    half = len(rows) / 2
    for row, (is_wide, has_words, is_dated) in zip(rows, shapes, strict=True):
        has_number = any(words.is_long_number(word.strip(",")) for word in _words(row))
        is_above = not has_header and not kept and (worded <= half or wide >= half)
        is_unlike = is_above or (is_dated and dated <= half)
        if is_unlike and has_words and not is_wide and not has_number:
            doubts.append(say(_NOBODY, number=row.number, text=text_of(row)[:80]))
        else:
            kept.append(row)
    return kept


def by_content(rows: list[Row], chosen: int | None, doubts: list[str]) -> tuple[Found, str]:
    """Without a header: what has digits is the number, and the words are the name."""
    rows = _without_titles([row for row in rows if not words.is_caption(row)], doubts)
    lines = list(map(_words, rows))
    is_one_line = len(lines) == 1 and chosen is None
    if is_one_line and all(re.fullmatch(r"[a-zA-Z]?\d{4,},?", word) for word in lines[0]):
        return [(rows[0], Student(word.strip(","), "")) for word in lines[0]], "1"
    if all(len(line) > 1 for line in lines) and words.counts_rows([line[0] for line in lines]):
        lines = [line[1:] for line in lines]
    numbers = [_numbers(line) for line in lines]
    found, any_numbers = [], any(numbers)
    for row, line, own in zip(rows, lines, numbers, strict=True):
        rest = (x for x in line if x.strip(",") not in own and not is_date(x.strip(",")))
        name = " ".join(word for word in rest if "@" not in word).strip(", ")
        who = next(iter(own), "") if any_numbers else name or " ".join(line)
        if chosen is not None and len(row.cells) > 1:
            who = row.cell(chosen)
        found.append((row, Student(who, name)))
    if not found:
        return found, ""
    first = found[0][1].id
    holding = [i for i, cell in enumerate(rows[0].cells, 1) if cell and cell in first]
    column = rows[0].cells.index(first) + 1 if first in rows[0].cells else some(holding) or 1
    if chosen is None and any_numbers:
        if rivals := [x for own in numbers for x in own[1:] if words.is_long_number(x)]:
            doubts.append(say(_RIVAL, column=column, first=first, other=rivals[0]))
        elif found[0][1].name and not any(words.is_long_number(x.id) for _, x in found):
            doubts.append(say(_WHICH, column=column, first=first))
    return found, str(column)


def _numbers(line: list[str]) -> list[str]:
    """The numbers in a line, the one most like a student's first."""
    bare = (word.strip(",") for word in line)
    found = (word for word in bare if words.is_number(word) or words.ROUNDED.fullmatch(word))
    return sorted(found, key=lambda word: (not USUAL_NUMBER.fullmatch(word), -len(word)))
