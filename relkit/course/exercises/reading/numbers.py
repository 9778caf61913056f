"""A typed number: its value in the question's unit, and how many digits it was given to."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal

import numpy as np

from relkit.course.exercises.reading import Reading, in_words
from relkit.course.exercises.reading.definitions import answers_in, with_values
from relkit.course.exercises.reading.formulas import Names, literal, typeset
from relkit.course.exercises.reading.parsing import Node, Unreadable, trees
from relkit.course.exercises.reading.prose import (
    without_opening,
    without_remarks,
    without_trimmings,
)
from relkit.course.exercises.reading.spelling import respelled
from relkit.course.exercises.reading.units import (
    conversion,
    unit_label,
    unit_named,
    without_named,
)
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.working.terms import Term, term

_ABOUT = r"[~±]|\b(?:ok|oko[lł]o|about|around|approx|circa|ca)(?![^\W\d])\.?"
_PART = r"([0-9]+(?:[.,][0-9]+)?) ?([^\W\d_]+)\.?(?: i | and | |$)"  # of "29 h 10 min"
_WORDS = r"[^\W\d_]+\.?(?: [^\W\d_]+)*|[€£$]"
_UNIT = rf"(?<=[\d)%.…])\s*(?:\[\s*({_WORDS})\s*\]|\(\s*({_WORDS})\s*\)|({_WORDS}))$"
_RATE = r"(?:[\s\[(]+1)?\s?[\[(]?(?:/\s?|per |na )([^\W\d_]+)[\])]?$"
_INVERSE = r"\s*([^\W\d_¹]+)(?:⁻¹|\^\(?[-−]1\)?)$"  # h⁻¹
_FAILURES = r"\s*(?:failures?|uszk\w*\.?|awari\w)\s*$"
_DECIMAL = r"[0-9]{1,19}[.,][0-9]{1,19}"
_THAT_IS = r"czyli|tj\.|tzn\.|to jest|i\.e\.|that is|or|lub|albo"
_AGAIN = rf"(?i)(?<=[\w%)]),?\s+(?:{_THAT_IS}),?\s+(?=\S*\s?\d)"
_RESTATED = r"(?<=[\w%])\s+\(([0-9.,]+\s*(?:%|[^\W\d_]{2,}|[hd])|(?<=% \()[0-9.,]+)\)\W*$"
_SPELLINGS = {
    r"[−–]": "-",
    r"\s*(?:procent\w*|proc\.?|per ?cent)": "%",
    r"\[\s*(%)\s*\]|\[\s*-\s*\]": r"\1",
    r"(?<=[0-9])\s*(?:\.{3}|…)": "",  # 55.714…
    r"(?<=[0-9]),\s(?=[0-9]+$)": ",",
    r"(?<![0-9])([0-9]+)(?:\s+| i | and )([0-9]+\s*/\s*[0-9]+)(?![0-9.,])": r"(\1+\2)",  # 55 5/7
    r"(?<=[0-9])[\s'’](?=[0-9]{3}(?![0-9]))": "",  # 1 234,5
    r"([.,][0-9]{3,})\s(?=[0-9]{1,2}(?![0-9.,^]))": r"\1",  # 0,998 53
    r"([.,][0-9]*)\(([0-9]+)\)$": r"\1" + r"\2" * 12,  # 55,(714285)
    r"^([0-9.,]+)\s*[*·×⋅∙•x ]\s*10-([0-9]{1,2})$": r"\1e-\2",  # its superscript was lost
    r"^([0-9.,]+)\s*e\s*([+-])\s*([0-9]{1,3})$": r"\1e\2\3",
}


def read_number(
    text: str, unit: str = "", symbols: Mapping[str, float] | None = None
) -> list[Reading]:
    """Each way to read a number, the likeliest first: 1,234 has two, and so has "0.8 < R < 0.9".

    Of a chain of equalities the last side counts, unless it only rounds the one before.
    """
    if re.fullmatch(_DECIMAL, text):  # as most answers are, and it needs no tidying
        return _readings(text, "", unit, {})
    readings: list[Reading] = []
    refusals = []
    text = without_trimmings(text)
    ways = dict.fromkeys((without_named(text, unit), text))
    for answer, defined in (each for way in ways for each in answers_in(way, symbols or {})):
        # A restatement in brackets, as in "0.978 (97.8%)", is one more side.
        answer = re.sub(_RESTATED, r"=\1", answer)
        for part in re.split(r"[<>]=?", re.sub("=>", "=", without_remarks(answer)), maxsplit=2):
            try:
                readings += _said_again(part, unit, with_values(defined, symbols or {}))
            except RelkitError as error:
                refusals.append(error)
    if not readings:
        raise refusals[-1]
    return readings


def _said_again(text: str, unit: str, symbols: Names) -> list[Reading]:
    """Of "0.5816, that is 58.2%" the finer counts, provided that they are one value."""
    ways = [_chain(each, unit, symbols) for each in re.split(_AGAIN, text, maxsplit=2)]
    finest = min(ways, key=lambda readings: readings[0].step)
    agreeing = [x for x in finest if all(any(_agree(x, y) for y in way) for way in ways)]
    if not agreeing:
        raise RelkitError(say("It gives two different values. Give one."))
    return agreeing


def _agree(first: Reading, second: Reading) -> bool:
    return abs(first.value - second.value) <= (first.step + second.step) / 2 + 1e-9 * abs(
        first.value
    )


def _chain(text: str, unit: str, symbols: Names) -> list[Reading]:
    *earlier, last = text.split("=")
    readings = _side(last, unit, symbols)
    if earlier:
        with suppress(RelkitError):
            finer, rounded = _side(earlier[-1], unit, symbols), readings[0]
            gap = abs(finer[0].value - rounded.value)
            if finer[0].step < rounded.step and gap <= rounded.step / 2:
                return finer
    return readings


def _side(text: str, unit: str, symbols: Names) -> list[Reading]:
    text = re.sub(_ABOUT, " ", without_opening(text), flags=re.I).replace(",-", "")
    text = re.sub(r"([0-9]*)\s*([¼-¾⅐-⅞])", _mixed, " ".join(text.split()).strip("\"'„“”"))
    if re.fullmatch(f"(?:{_PART}){{2,3}}", text) and all(
        unit_named(word) for _, word in re.findall(_PART, text)
    ):
        parts = [_side(" ".join(each), unit, symbols)[0] for each in re.findall(_PART, text)]
        value = sum(part.value for part in parts)
        return [Reading(value, _with(term(value), unit), parts[-1].step, digits=0)]
    text, word = _without_unit(text.rstrip(" .;!"), symbols)
    typed = tidied = respelled(text).strip()
    for spelling, usual in _SPELLINGS.items():
        tidied = re.sub(spelling, usual, tidied, flags=re.I).strip()
    if unit and tidied.endswith("%"):
        word = "%"
    readings = _readings(tidied, word, unit, symbols)
    if typed != tidied:  # which was a guess: 2 1/2 may be a product
        with suppress(RelkitError):
            readings += _readings(typed, word, unit, symbols)
    return readings


def _readings(text: str, word: str, unit: str, symbols: Names) -> list[Reading]:
    """Of a tidy number or formula, whose unit was typed as `word`."""
    scale = conversion(word, unit) if word else 1
    try:
        bare = [_bare(tree, symbols) for tree in trees(text, symbols)]
    except Unreadable as error:
        if re.fullmatch(r"(?i)\w(_\w+|[0-9]+)?|t[pn]", error.word):
            raise RelkitError(
                say('A number cannot have "{word}" in it. Put in your own value.', word=error.word)
            ) from None
        raise
    if not (finite := [each for each in bare if np.isfinite(each.value)]):
        raise RelkitError(say("That has no finite value."))
    return [_in_unit(each, word, scale, unit) for each in finite]


def _mixed(found: re.Match[str]) -> str:
    return f"({found[1] or 0}+{unicodedata.normalize('NFKC', found[2])})"


def _without_unit(text: str, symbols: Names) -> tuple[str, str]:
    if ahead := re.fullmatch(r"([€£$]|PLN|zł)\s*([0-9].*)", text):
        return ahead[2], ahead[1]
    per_time = re.sub(_INVERSE, r"/\1", re.sub(r"\bdziennie$", "/d", text))
    if (rate := re.search(_RATE, per_time)) and unit_named(rate[1]):
        amount = re.sub(_FAILURES, "", per_time[: rate.start()])
        number, money = _without_unit(amount.rstrip(), symbols)
        return (number, f"{money}/{rate[1]}") if unit_named(money) else (amount, f"1/{rate[1]}")
    found = re.search(_UNIT, re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]", "0", text))
    word = found[found.lastindex or 0] if found else ""
    is_formula = set(respelled(word).lower()) <= {"e", " ", *symbols} or word.lower().startswith(
        "proc"
    )
    is_letter = len(word) == 1 and word.isalpha() and not unit_named(word)
    if not found or is_formula or is_letter or word.lower() in ("percent", "per cent"):
        return text, ""
    return text[: found.start()], word


def _bare(tree: Node, symbols: Names) -> Reading:
    typed = typeset(tree, symbols)
    if not np.isfinite(value := float(typed.value)):
        return Reading(value, typed)
    is_complement = tree[:2] == ("+", "+-") and tree.parts[0] == Node("number", "1")
    rounded = tree.parts[1] if is_complement else tree
    if (decimal := as_decimal(rounded)) is None:
        return Reading(value, _equal(typed, term(value, 10)))
    _, figures, exponent = decimal.as_tuple()
    if is_complement or rounded.kind == "%":
        typed = _equal(typed, term(value, 14))
    else:
        value = float(decimal)
        typed = literal(f"{decimal:f}") if abs(int(exponent)) < 20 and value > 0 else typed
    return Reading(value, typed, 10.0 ** min(int(exponent), 99), len(figures))


def as_decimal(tree: Node) -> Decimal | None:
    """A single number with the digits that were typed: 0.0210, −2.10·10⁻² or 2.10%."""
    match tree:
        case Node("number", digits) if len(digits.partition("e")[2]) < 5:
            return Decimal(digits)
        case Node("+", sign, (part,)) if (inner := as_decimal(part)) is not None:
            return inner.copy_negate() if sign == "-" else inner
        case Node("%", _, (part,)) if (inner := as_decimal(part)) is not None:
            return inner.scaleb(-2)
        case Node("*", _, (part, Node("^", _, (Node("number", "10"), exponent)))):
            inner, power = as_decimal(part), as_decimal(exponent)
            if inner is not None and power is not None and abs(power) < 999 and power % 1 == 0:
                return inner.scaleb(int(power))
    return None


def _in_unit(bare: Reading, word: str, scale: float, unit: str) -> Reading:
    shown = bare.shown
    if scale != 1:
        shown = _equal(_with(shown, unit_named(word) or word), term(bare.value * scale))
    return Reading(bare.value * scale, _with(shown, unit), bare.step * scale, bare.digits, scale)


def _with(value: Term, unit: str) -> Term:
    return Term(0, value.pieces + in_words(f" {unit_label(unit)}").pieces) if unit else value


def _equal(left: Term, right: Term) -> Term:
    if left.text == right.text:
        return left
    return Term(0, (*left.pieces, right.pieces[0].after(" = ", " = "), *right.pieces[1:]))
