"""What stands left of the first "=": a name, perhaps after some words or a case."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relkit.course.exercises.reading import in_words
from relkit.course.exercises.reading.formulas import typeset as typeset_tree
from relkit.course.exercises.tutor.checking import Link
from relkit.course.exercises.tutor.events import DOWN, UP, Event
from relkit.course.exercises.tutor.quantities import Vocabulary
from relkit.course.exercises.tutor.sides import Page
from relkit.course.exercises.tutor.states import Case
from relkit.errors import suggestion
from relkit.messages import say
from relkit.working.terms import Piece, Term, named

_NAME = r"[^\W\d][\w.]*['*+-]*(?:\s?\((?:[^()]|\([^()]*\))*\)|\|.+)?"
_PLAIN_WORD = r"[^\W\d_][^\W\dA-Z_]+[,.]?"
_PROSE = rf"(?!(?:exp|ln|log|sqrt|plus|minus|over|by|przez|[pqr][a-z])\b){_PLAIN_WORD}"
_RELATIONS = {"≈": r"\approx", "≤": r"\le", "≥": r"\ge"}


def label_in(page: Page, text: str) -> tuple[str, Case | None]:
    """The name, or "" if the text is a formula; and the case that a heading before it gives."""
    vocabulary = page.vocabulary
    heading, text = _parted(text)
    case = case_in(vocabulary, heading)
    if text == "P" and vocabulary.meanings(_title(heading)):  # Top event: P = …
        return _title(heading), None
    words = text.split(" ")
    for i in range(len(words)):
        label = " ".join(words[i:])
        if vocabulary.meanings(label) or label in vocabulary.data:
            return label, case or case_in(vocabulary, " ".join(words[:i]))
        if re.fullmatch(_NAME, label) and not _is_product(page, label):
            is_word = re.fullmatch(_PLAIN_WORD, label) or (i and label.isalnum() and len(label) > 3)
            return text if is_word else label, case or case_in(vocabulary, " ".join(words[:i]))
        if not re.fullmatch(r"[^\W\d_]+[,.]?", words[i]):
            break
    return text if re.fullmatch(r"[^\W\d][\w\s,.']*", text) else "", case


def titled_value(vocabulary: Vocabulary, text: str) -> tuple[str, str] | None:
    """The name and the formula in "Answer: 0.9", "Gate G1 (OR): 1 - 0.9*0.8" or "AC -> 0.81"."""
    heading, value = _parted(text)
    name = _title(heading)
    if not (heading and re.match(r"[\d(.\[]", value)):
        return None
    if vocabulary.meanings(name):
        return name, value
    is_term = re.fullmatch(r"[A-Z'~]{2,}", name) and vocabulary.event(name) and ":" not in text
    return (name, value) if is_term else None


def _title(heading: str) -> str:
    return re.sub(r"(?i)\s+\(\w+(?: gate)?\)$|^(?:gate|bramka) ", "", heading.strip())


def _parted(text: str) -> tuple[str, str]:
    *heading, rest = re.split(r"(?::|->|=>|[→⇒])\s*(?![^()]*\))", text)
    return (" ".join(heading), rest.strip()) if rest.strip() else ("", " ".join(heading))


def _is_product(page: Page, label: str) -> bool:
    """R(1 − R) is no name."""
    call = re.fullmatch(r"([RQKpq])\s?\((.*[-−+*^].*)\)", label)
    return bool(call and re.search(r"\d", call[2]) and page.worth(call[1]))


def without_words(text: str) -> str:
    """The formula that follows some words, or the other cells of a table's row."""
    text = re.sub(rf"^.*(?:\b{_PROSE}|\),|\|)\s+(?=[\d(.\[])", "", _parted(text)[1])
    return re.sub(rf"^(?:(?!exp|ln|sqrt){_PLAIN_WORD}\s+)+", "", text)


def case_in(vocabulary: Vocabulary, text: str) -> Case | None:
    """The states that a few words speak of, as in "Case 1: if E works"."""
    if not (states := vocabulary.subject.states):
        return None
    name = "|".join(map(re.escape, sorted(states.elements, key=len, reverse=True)))
    names = rf"(?<!\w)(?:{name})(?:(?:,|,? and| i| oraz) ?(?:{name}))*"
    pattern = rf"{names}\s*(?:(?:is|are|has|jest|są) )?(?i:(?:{DOWN}|{UP})\b|=\s*[01](?![.,]?\d))"
    event = vocabulary.event(", ".join(re.findall(pattern, text)))
    return event.case if event else None


def is_heading(vocabulary: Vocabulary, text: str) -> bool:
    """Whether its only "=" give states, as in "Take E=1"."""
    states = re.findall(r"(\w+)\s*=\s*[01](?![.,]?\d)\s*(?=$|[,;:.)(]|[^\W\d_]{2})", text)
    elements = vocabulary.subject.p
    return 0 < len(states) == text.count("=") and all(name in elements for name in states)


def named_event(vocabulary: Vocabulary, text: str) -> tuple[str, Event] | None:
    parts = re.fullmatch(
        r"(?:(?i:case|path|cut|let|przypadek) )?([^:=]+?)\s*[:=]\s*(.+?)[.:]?", text
    )
    if not parts or not (states := vocabulary.subject.states):
        return None
    for name, meaning in (parts.groups(), parts.groups()[::-1]):
        is_new = name not in (*states.elements, *states.gates, *vocabulary.data)
        if re.fullmatch(r"[^\W\d]\w{0,11}", name) and is_new and not vocabulary.meanings(name):
            event = vocabulary.event(meaning)
            if event and (name == parts[1] or (event.is_stated and ":" in text)):
                return name, event
    return None


def unknown_element(vocabulary: Vocabulary, label: str) -> str:
    """K(Z up) is a slip of the pen, and not a name of the student's own."""
    subject = vocabulary.subject
    if subject.states and subject.is_strict and not vocabulary.meanings(label):
        for name in re.findall(rf"\b([A-Z]\w{{0,2}})\s*(?:(?:{DOWN}|{UP})\b|=[01])", label):
            if name not in (*subject.p, *vocabulary.events, "S"):
                unknown = say('There is no element "{name}".', name=name)
                return f"{unknown} {suggestion(name, subject.p)}"
    return ""


def typeset(shown: Sequence[str | Link]) -> Term | None:
    """A line's labels and sides, as they were read."""
    pieces: list[Piece] = []
    for each in shown:
        if isinstance(each, str):
            pieces += [Piece(r";\quad ", "; ")] * bool(pieces) + [*_name(each).pieces]
        else:
            sign, reading = each.side.relation, each.reading
            pieces += [Piece(f" {_RELATIONS.get(sign, sign)} ", f" {sign} ")] if sign else []
            if reading:
                pieces += typeset_tree(reading.tree, {x: _name(x) for x in reading.names}).pieces
            else:
                pieces += in_words(each.side.text).pieces
    return Term(0, tuple(pieces)) if pieces else None


def _name(text: str) -> Term:
    if call := re.fullmatch(r"(\w+)\s?\((.*)\)", text):
        term = named(call[1], of=call[2])
    else:
        is_symbol = re.fullmatch(r"(?:[A-Za-z]|MT[A-Z]{2})(?:_\w+)?", text)
        term = named(text) if is_symbol else in_words(text)
    return replace(term, value=np.float64(1))
