"""A typed number: its value in the question's unit, and how many digits it was given to."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal

import numpy as np

from relkit.course.exercises.reading import Reading, in_words
from relkit.course.exercises.reading.formulas import Unreadable, literal, read_formula, respelled
from relkit.course.exercises.reading.prose import without_opening, without_remarks
from relkit.course.exercises.reading.units import conversion, unit_label, unit_named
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
_ROUNDED = r"(1\s*-\s*)?([+-]?[0-9]*\.?[0-9]+(?:e[+-]?[0-9]{1,3})?)\s*(%?)"
_SPELLINGS = {
    r"[−–]": "-",
    r"\s*(?:procent\w*|proc\.?|per ?cent)": "%",
    r"\[\s*(%)\s*\]|\[\s*-\s*\]": r"\1",
    r"(?<=[0-9])\s*(?:\.{3}|…)": "",  # 55.714…
    r"(?<=[0-9]),\s(?=[0-9]+$)": ",",
    r"(?<![0-9])([0-9]+)(?:\s+| i | and )([0-9]+\s*/\s*[0-9]+)(?![0-9.,])": r"(\1+\2)",  # 55 5/7
    r"(?<=[0-9])[\s'’](?=[0-9]{3}(?![0-9]))": "",  # 1 234,5
    r"([.,][0-9]{3,})\s(?=[0-9]{1,2}(?![0-9]))": r"\1",  # 0,998 53
    r"(?<=[0-9]),(?=[0-9]{3}\.[0-9])|(?<=[0-9])\.(?=[0-9]{3},[0-9])": "",  # 1,234.5
    r"([.,][0-9]*)\(([0-9]+)\)$": r"\1" + r"\2" * 12,  # 55,(714285)
    r"^([0-9.,]+)\s*[*·×⋅∙•x]\s*10\s*\^\s*[({]?\s*([+-]?)\s*([0-9]{1,3})\s*[)}]?$": r"\1e\2\3",
    r"^([0-9.,]+)\s*[*·×⋅∙•x]\s*10-([0-9]{1,2})$": r"\1e-\2",  # its superscript was lost in pasting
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
    # A restatement in brackets, as in "0.978 (97.8%)", is one more side.
    text = re.sub(r"(?<=\w)\s+\(([0-9.,]+\s*(?:%|[^\W\d_]{2,}|[hd]))\)\W*$", r"=\1", text)
    readings: list[Reading] = []
    refusals = []
    for part in re.split(r"[<>]=?", re.sub("=>", "=", without_remarks(text)), maxsplit=2):
        try:
            readings += _chain(part, unit, symbols or {})
        except RelkitError as error:
            refusals.append(error)
    if not readings:
        raise refusals[-1]
    return readings


def _chain(text: str, unit: str, symbols: Mapping[str, float]) -> list[Reading]:
    *earlier, last = text.split("=")
    readings = _side(last, unit, symbols)
    if earlier:
        with suppress(RelkitError):
            finer, rounded = _side(earlier[-1], unit, symbols), readings[0]
            gap = abs(finer[0].value - rounded.value)
            if finer[0].step < rounded.step and gap <= rounded.step / 2:
                return finer
    return readings


def _side(text: str, unit: str, symbols: Mapping[str, float]) -> list[Reading]:
    text = re.sub(_ABOUT, " ", without_opening(text), flags=re.I).replace(",-", "")
    text = re.sub(r"([0-9]*)\s*([¼-¾⅐-⅞])", _mixed, " ".join(text.split()).strip("\"'„“”"))
    if re.fullmatch(f"(?:{_PART}){{2,3}}", text) and all(
        unit_named(word) for _, word in re.findall(_PART, text)
    ):
        parts = [_side(" ".join(each), unit, symbols)[0] for each in re.findall(_PART, text)]
        value = sum(part.value for part in parts)
        return [Reading(value, _with(term(value), unit), parts[-1].step, digits=0)]
    text, word = _without_unit(text.rstrip(" .;!"), symbols)
    text = respelled(text).strip()
    for spelling, usual in _SPELLINGS.items():
        text = re.sub(spelling, usual, text).strip()
    if unit and text.endswith("%"):
        word = "%"
    return _readings(text, word, unit, symbols)


def _readings(text: str, word: str, unit: str, symbols: Mapping[str, float]) -> list[Reading]:
    """Of a tidy number or formula, whose unit was typed as `word`."""
    scale = conversion(word, unit) if word else 1
    # The mark in 1,234 may part the thousands, but only in a quantity that can be so large.
    grouped = unit and re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text)
    spellings = [text, re.sub("[.,]", "", text)] if grouped else [text]
    return [_in_unit(_bare(each, symbols), word, scale, unit) for each in spellings]


def _mixed(found: re.Match[str]) -> str:
    return f"({found[1] or 0}+{unicodedata.normalize('NFKC', found[2])})"


def _without_unit(text: str, symbols: Mapping[str, float]) -> tuple[str, str]:
    if ahead := re.fullmatch(r"([€£$]|PLN|zł)\s*([0-9].*)", text):
        return ahead[2], ahead[1]
    per_time = re.sub(_INVERSE, r"/\1", re.sub(r"\bdziennie$", "/d", text))
    if (rate := re.search(_RATE, per_time)) and unit_named(rate[1]):
        amount = re.sub(_FAILURES, "", per_time[: rate.start()])
        number, money = _without_unit(amount.rstrip(), symbols)
        return (number, f"{money}/{rate[1]}") if unit_named(money) else (amount, f"1/{rate[1]}")
    found = re.search(_UNIT, re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]", "0", text))
    word = found[found.lastindex or 0] if found else ""
    is_formula = set(respelled(word)) <= {"e", " ", *symbols} or word.lower().startswith("proc")
    is_letter = len(word) == 1 and word.isalpha() and not unit_named(word)
    if not found or is_formula or is_letter or word.lower() in ("percent", "per cent"):
        return text, ""
    return text[: found.start()], word


def _worked_out(text: str, symbols: Mapping[str, float]) -> Term:
    if re.fullmatch(_DECIMAL, text):
        return literal(text.replace(",", "."))
    try:
        typed = read_formula(text, symbols)
    except Unreadable as error:
        if re.fullmatch(r"\w(_\w+|[0-9]+)?|t[pn]", error.word):
            raise RelkitError(
                say('A number cannot have "{word}" in it. Put in your own value.', word=error.word)
            ) from None
        raise
    if not np.isfinite(typed.value):
        raise RelkitError(say("That has no finite value."))
    return typed


def _bare(text: str, symbols: Mapping[str, float]) -> Reading:
    typed = _worked_out(text, symbols)
    value = float(typed.value)
    if not (rounded := re.fullmatch(_ROUNDED, text.replace(",", "."))):
        return Reading(value, _equal(typed, term(value, 10)))
    one_minus, digits, percent = rounded.groups()
    _, figures, exponent = Decimal(digits).as_tuple()
    place = int(exponent) - 2 if percent else int(exponent)
    if one_minus or percent:
        typed = _equal(typed, term(value, 14))
    elif abs(place) < 20 and value > 0:
        typed = literal(f"{Decimal(digits):f}")
    return Reading(value, typed, 10.0 ** min(place, 99), len(figures))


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
