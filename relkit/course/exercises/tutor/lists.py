"""A line that lists the minimal paths or cuts."""

import re

from relkit.course.exercises.judges import RIGHT as CORRECT
from relkit.course.exercises.questions import Problem, sets
from relkit.course.exercises.slipped_lists import cuts_of
from relkit.course.exercises.tutor.sides import Page
from relkit.course.exercises.tutor.verdicts import (
    FOLLOWS,
    REMARK,
    RIGHT,
    UNREAD,
    WRONG,
    Note,
)
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.structure.blocks import from_cuts, from_paths
from relkit.structure.system import inside

_LISTS = {
    "paths": r"path|ścież|sciez|drog|dróg|^mps$",
    "cuts": r"cut|przekr|cięci|cieci|^mcs$",
}


def note_on(page: Page, text: str, number: int) -> Note | None:
    """None if the line is no such list."""
    system = page.vocabulary.subject.system
    parts = re.fullmatch(r"([^:=]{3,60})[:=]\s*(\S[^*^]*)", text)
    kinds = [k for k, words in _LISTS.items() if parts and re.search(words, parts[1], re.I)]
    if not (parts and len(kinds) == 1 and system) or re.search(r"\d[.,]\d", text):
        return None
    if re.search(r"(?i)(?:path(?!s\b)|cut(?!s\b)|ścieżka|droga|przekrój)\s*\w{0,2}\s*$", parts[1]):
        return None  # just one of them
    [kind] = kinds
    try:
        judge = getattr(sets, kind)(Problem(system, {})).judge
        reading = judge.read(parts[2])
    except RelkitError as error:
        is_sentence = re.search("[a-ząęółśżźćń]{4} ", parts[2])
        return Note(REMARK) if is_sentence else Note(UNREAD, str(error))
    status, message, mistake, picture = judge.verdict(reading)
    if status == CORRECT:
        page.listed[kind] = reading.value
        return Note(RIGHT)
    other, line = page.mislisted.get("cuts" if kind == "paths" else "paths", ((), 0))
    if line and set(cuts_of(other)) == set(reading.value):
        return Note(
            FOLLOWS, say("This follows from your line {number}, which is wrong.", number=line)
        )
    page.mislisted[kind] = reading.value, number
    described = (from_paths if kind == "paths" else from_cuts)(reading.value)
    page.misread.append((inside(described).shape, number))
    return Note(WRONG, message, mistake, picture)
