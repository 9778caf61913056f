"""Typed lists of sets: "AB, CD", "E, {A, F} and CDG", "A B; C D" or "s-A-C-t, s-B-D-t"."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from relkit.course.exercises.reading import Reading, in_words
from relkit.course.exercises.reading.spelling import ordinary
from relkit.errors import RelkitError, suggestion
from relkit.messages import say
from relkit.structure.inside import Sets
from relkit.working.terms import Term
from relkit.working.text import braces

# A label is "P1 =", "minimal cuts:", "R(2):" or the number of an item, "2." or "b)".
_LABEL = (
    r"(?:\b[^\W\d_]{3,} +)*\w+(?:\(\w+\))?\s*[=:]|(?:^|(?<=[\s,;]))\w{1,2}[.)]\s*(?=[^\W\d]|\{)"
)
_JOINS = r"\s*(?:-+>|=>|[-–—&*·⋅→↔∧∩>])\s*"
# Each sign parts sets more firmly than those after it.
_PARTS = (";", "|", ",", "and", " ")
_SIGNS = {"\n": ";", "+": "|", "∨": "|", "∪": "|", "/": "|", ".": ","}
_WORDS = {"i": "and", "oraz": "and", "and": "and", "or": "|", "lub": "|", "albo": "|"}
_DEEPEST = 10


class _Set(NamedTuple):
    names: frozenset[str]
    closed: bool = False  # by its own brackets, so that it joins no other


_Token = str | _Set


def read_sets(text: str, elements: Collection[str], nodes: Collection[str] = ()) -> list[Reading]:
    """Each way to read a list of sets, the likeliest first. A route may name its nodes."""
    text = ordinary(text)
    # A gap may part the sets: always one that is wide, and perhaps any that follows no comma.
    wide, every = (re.sub(rf"(?<=\w){gap}(?=\w)", ";", text) for gap in (r"(?: {2,}|\t)\s*", " "))
    found, faults = list[Sets](), []
    for spelling in dict.fromkeys([wide, text, every if "," in text else text]):
        try:
            found += _ways(spelling, elements, nodes)
        except RelkitError as fault:
            faults.append(fault)
    if not found:
        raise faults[0] if faults else RelkitError(say("It names no element."))
    return [Reading(sets, _shown(sets)) for sets in dict.fromkeys(found)]


def _ways(text: str, elements: Collection[str], nodes: Collection[str]) -> list[Sets]:
    found: list[Sets] = []
    text = re.sub(r"^[^:{\[(]*[^\W\dA-Z]{4}[^:{\[(]*:", "", text)  # "There are 8 states:"
    text = re.sub(r"\((?:razem|łącznie|total|in all|\d+ [^\W\d]{4})[^()]*\)\W*$", "", text)
    if all(map(str.isdigit, elements)):
        text = re.sub(r"(?i)e_?(?=[0-9])", "", text)  # the paper's e1, e2 …
    # Only where an element is called I, say, is there a choice between name and word.
    others = {word: sign for word, sign in _WORDS.items() if word not in map(str.lower, elements)}
    for words in [_WORDS] if others == _WORDS else [_WORDS, others]:
        tokens = list(_tokens(text, elements, nodes, words))
        ways = [_listed(tokens, merge=True)]
        if any(isinstance(token, _Set) and len(token.names) > 1 for token in tokens):
            ways.append(_listed(tokens, merge=False))
        if tokens.count("and") == 1:
            ways.append(_listed(["," if x == "and" else x for x in tokens], merge=True))
        if "+" in text and "," in text:  # 1+2 is one set, unlike AC + BD
            joined = _tokens(text.replace("+", "-"), elements, nodes, words)
            ways.insert(0, _listed(list(joined), merge=True))
        ways.append(_merged(ways[0]))
        found += [Sets({each.names for each in way}) for way in ways if way]
    return found


def by_links(text: str, links: Mapping[tuple[str, str], str]) -> str:
    """The text with each route that names only its nodes, "s-a-t", put in terms of its links."""

    def route(found: re.Match[str]) -> str:
        steps = list(pairwise(found[0].split("-") if "-" in found[0] else found[0]))
        is_route = len(steps) > 0 and all(step in links for step in steps)
        return braces(links[step] for step in steps) if is_route else found[0]

    return re.sub(r"\bs[\w-]*t\b", route, re.sub(_JOINS, "-", text))


def _shown(sets: Sets) -> Term:
    return in_words(*(", " * (i > 0) + braces(each) for i, each in enumerate(sets)))


def _tokens(
    text: str, elements: Collection[str], nodes: Collection[str], words: dict[str, str]
) -> Iterator[_Token]:
    # Names with spaces or signs in them are put out of harm's way first.
    odd = sorted((name for name in elements if not name.isalnum()), key=len, reverse=True)
    spelled = {name: name for name in elements}
    for i, name in enumerate(odd):
        spelled[stand_in := chr(0x3400 + i)] = name
        text = re.sub(rf"(?<!\w){re.escape(name)}(?!\w)", stand_in, text, flags=re.I)
    text = re.sub(_JOINS, "-", _unlabelled(re.sub("[\"'„“”$\\\\]", "", text)))
    for token in re.findall(r"[\w-]+|\s*\n\s*|\s+|.", text):
        if token.lower() in words:
            yield words[token.lower()]
        elif re.search(r"\w", token):
            yield _Set(_names(token, spelled, nodes))
        elif (sign := token.strip(" \t\r\xa0")[:1] or " ") in "([{<⟨":
            yield "{"
        elif sign in ")]}⟩":
            yield "}"
        elif (sign := _SIGNS.get(sign, sign)) in _PARTS:
            yield sign
        elif sign != "-":
            raise RelkitError(say('"{sign}" is out of place.', sign=sign))


def _unlabelled(text: str) -> str:
    def part(label: re.Match[str]) -> str:
        before = text[: label.start()]
        closes = label[0].rstrip().endswith(")") and before.count("(") > before.count(")")
        ends_set = label[0].rstrip().endswith(".") and not label[0][0].isdigit()
        return label[0] if closes or ends_set else ";"

    return re.sub(_LABEL, part, text)


def _names(word: str, spelled: dict[str, str], nodes: Collection[str]) -> frozenset[str]:
    """The elements in a word such as "ADE", "P1P2" or "s-A-a-C-t"."""
    folded = {spelling.lower(): name for spelling, name in spelled.items()}
    # Beside capitals, a small letter is the node of that name; otherwise case does not matter.
    passed = {x for x in nodes if x.lower() not in folded or any(s in word for s in spelled)}

    @cache
    def split(rest: str) -> frozenset[str] | None:
        if not (rest := rest.lstrip("-_")):
            return frozenset()
        for size in range(min(len(rest), 40), 0, -1):
            head = rest[:size]
            name = spelled.get(head) or (None if head in passed else folded.get(head.lower()))
            known = name or head in passed or head.lower() in passed
            if known and (others := split(rest[size:])) is not None:
                return others | {name} if name else others
        return None

    if len(word) > 200 or (names := split(word)) is None:
        parts = (part for part in word.split("-") if len(part) > 200 or split(part) is None)
        stranger = next(parts, word)
        if stranger.isupper() and all(len(name) == 1 for name in spelled):
            stranger = next((x for x in stranger if split(x) is None), stranger)
        hint = suggestion(stranger, sorted(set(spelled.values())))
        raise RelkitError(say('There is no element "{name}".', name=stranger[:40]) + " " + hint)
    return names


def _listed(tokens: list[_Token], merge: bool) -> list[_Set]:
    """Brackets first, from the inside out, and then the signs between what is left."""
    open_: list[list[_Token]] = [[]]
    for token in [*tokens, *["}"] * (tokens.count("{") - tokens.count("}"))]:
        if token == "{":
            open_.append([])
            if len(open_) > _DEEPEST:
                raise RelkitError(say("It is nested too deeply."))
        elif token != "}":
            open_[-1].append(token)
        elif len(open_) > 1:
            inner = _merged(_parted(open_.pop(), _PARTS, merge))
            open_[-1] += [each._replace(closed=True) for each in inner]
        else:
            open_[-1].append(";")
    return _parted([token for level in open_ for token in level], _PARTS, merge)


def _parted(tokens: list[_Token], signs: tuple[str, ...], merge: bool) -> list[_Set]:
    signs = tuple(sign for sign in signs if sign in tokens)
    if not signs:
        return [token for token in tokens if isinstance(token, _Set) and token.names]
    runs = (list(run) for is_sign, run in groupby(tokens, lambda x: x == signs[0]) if not is_sign)
    pieces = [sets for run in runs if (sets := _parted(run, signs[1:], merge))]
    merge = merge and len(pieces) > 1
    return [each for sets in pieces for each in (_merged(sets) if merge else sets)]


def _merged(sets: list[_Set]) -> list[_Set]:
    """Single bare names that stand together are one set."""
    if len(sets) < 2 or any(len(each.names) > 1 or each.closed for each in sets):
        return sets
    return [_Set(frozenset().union(*(each.names for each in sets)))]
