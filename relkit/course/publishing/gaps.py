"""A judge's verdicts as the gaps of a Moodle cloze question, such as {2:NUMERICAL:=0.95:0.001}."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from html import escape
from itertools import chain, islice, zip_longest
from math import ceil, floor, isfinite, log10

import sympy

from relkit.course.exercises.dice import Dice
from relkit.course.exercises.judges import Judge, Mistake, correct
from relkit.course.exercises.judges.choices import Choice
from relkit.course.exercises.judges.families import Family
from relkit.course.exercises.judges.formulas import Expression
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.reading.units import unit_label
from relkit.course.files.emoticons import formula_without_emoticons, without_emoticons
from relkit.course.publishing.coefficients import patterns
from relkit.errors import RelkitError
from relkit.messages import phrase, say
from relkit.structure.inside import Sets
from relkit.working.prose import Prose
from relkit.working.text import braces, number, typed_math
from relkit.working.typeset import R

_WEIGHT = 2  # of a question, so that one with two gaps can give each a whole number
_NEAR_MISSES, _RIGHT_SETS = 12, 12  # the most in one gap
_DECIMALS = 12  # the most that a calculator shows
_NONE = phrase("None of these")

Option = tuple[str, str, str]  # the share of the mark, the answer, and the feedback


@lru_cache(4096, typed=True)  # a quiz says the same things for every variant
def as_text(text: str, signs: str = "{}") -> str:
    """HTML in which Moodle finds no gap, file, or emoticon, and no formula but those of Prose."""
    if isinstance(text, Prose):
        return text.written(as_text, _as_math, "<br>")
    html = without_emoticons(_hidden(text, signs))
    # MathJax pairs its delimiters only within one element.
    return re.sub(r"[\\$]", lambda sign: f"<span>&#{ord(sign[0])};</span>", html)


def _hidden(text: str, signs: str) -> str:
    return re.sub(f"[#~@{signs}]", lambda sign: f"&#{ord(sign[0])};", escape(text, quote=False))


def _as_math(latex: str, is_apart: bool) -> str:
    html = formula_without_emoticons(_hidden(typed_math(latex), "{}$"))
    return rf"\[{html}\]" if is_apart else rf"\({html}\)"


@lru_cache(4096, typed=True)
def _in_gap(text: str) -> str:
    """The importer decodes entities once, and what it is left with is HTML.

    A gap's feedback is a pop-up, made after MathJax has run, so its formulas are plain text.
    """
    html = as_text(" ".join(f"{text}".split()), signs="").replace("&", "&amp;")
    return re.sub("[#}]", r"\\\g<0>", html)  # even an entity's # would start the feedback


def _gap(kind: str, options: Iterable[Option], weight: int = _WEIGHT) -> str:
    written = (f"{share}{_in_gap(answer)}#{_in_gap(why)}" for share, answer, why in options)
    return f"{{{weight}:{kind}:{'~'.join(written)}}}"


def gaps(judge: Judge, dice: Dice) -> str:
    """How to answer, and the gaps to answer in, as HTML."""
    if isinstance(judge, Number):
        return _number(judge)
    if isinstance(judge, Family):
        return _sets(judge, dice)
    if isinstance(judge, Choice):
        return _choice(judge)
    assert isinstance(judge, Expression)
    where, spot = judge.spot_check
    coefficients = _coefficients(judge)
    asks = say("Work out your formula at {where}.", where=where)
    return coefficients + _number(spot, asks, _WEIGHT // 2 if coefficients else _WEIGHT)


def _number(judge: Number, asks: str = "", weight: int = _WEIGHT) -> str:
    """Moodle takes the first answer that fits, so the order matters."""
    if not isfinite(judge.value):
        raise RelkitError(say("Moodle cannot mark the answer {value}.", value=number(judge.value)))

    @cache
    def reach(value: float) -> float:
        """A mistake that is larger than the answer is rounded at a coarser place."""
        place = 10.0 ** (floor(log10(abs(value) or judge.place)) - judge.digits + 1)
        return judge.margin * max(1, place / judge.place)

    def option(share: str, value: float, within: float, why: str) -> Option:
        return share, f"{value:.{max(8, judge.digits + 4)}g}:{within:.3g}", why

    options = [option("=", judge.value, judge.margin, correct().message)]
    options += [option("=", x.value, x.margin, f"{correct().message} {y}") for x, y in judge.others]
    for each in judge.listed:  # two mistakes that lie close share the room between them
        apart = [abs(each.value - x.value) for x in judge.listed if x is not each]
        if apart and min(apart) < 2 * reach(each.value):
            options.append(option("%0%", each.value, min(apart) / 2, each.message))
    known: list[Mistake] = list(judge.listed)
    for miss in judge.differing(judge.near_misses):
        taken = [judge.value, *(each.value for each in known)]
        if all(abs(miss.value - x) > reach(miss.value) + reach(x) for x in taken):
            known.append(miss)
        if len(known) == len(judge.listed) + _NEAR_MISSES:
            break
    options += [option("%0%", x.value, reach(x.value), x.message) for x in known]
    options += [("=", each, correct().message) for each in _without_comma(judge, known)]
    otherwise = say(
        "That is not the value. Check its digits and unit, and that its decimal mark is that of "
        "your language in Moodle."
    )
    options.append(("%0%", "*", otherwise))
    advice = as_text(f"{asks} {judge.advice}".strip())
    unit = as_text(unit_label(judge.unit))
    return f"<p>{advice}</p><p>{_gap('NUMERICAL', options, weight)} {unit}</p>"


def _without_comma(judge: Number, mistakes: list[Mistake]) -> Iterator[str]:
    """What an English interface makes of a right answer with a decimal comma: 0,951 is 951.

    That loses the power of ten, so it counts only where the power is in no doubt: for a probability
    from 0.1 up, whose digits no known mistake shares.
    """
    value, margin = judge.value, judge.margin
    if judge.unit or not judge.is_probability or not 0.1 <= value <= 1:
        return
    shifted = (x.value * 10.0 ** round(log10(value / x.value)) for x in mistakes if x.value > 1e-99)
    if any(abs(each - value) <= margin for each in shifted):
        return
    for decimals in range(1, max(_DECIMALS, judge.digits) + 1):
        low, high = ceil((value - margin) * 10**decimals), floor((value + margin) * 10**decimals)
        if 1 < low <= high:
            yield f"{(low + high) / 2:.1f}:{(high - low) / 2:.1f}"


def _coefficients(judge: Expression) -> str:
    """One gap for them all: with a gap each, a row of zeros would earn marks."""
    if judge.formula.free_symbols != {R} or not judge.formula.is_polynomial(R):
        return ""
    rising = sympy.Poly(judge.formula, R).all_coeffs()[::-1]
    if rising[0] != 0 or not all(each.is_Integer for each in rising):
        return ""
    right, wrong = correct().message, say("Those are not the coefficients. They must add up to 1.")
    options = [
        ("=", pattern, right) if is_right else ("%0%", pattern, wrong)
        for pattern, is_right in [*patterns([str(each) for each in rising[1:]]), ("*", False)]
    ]
    advice = say(
        "Type the coefficients of R, R² and so on up to the highest power, zeros included, with "
        "commas between them. For 2R² − R⁴ you would type 0, 2, 0, -1."
    )
    return f"<p>{advice}</p><p>{_gap('SHORTANSWER', options, _WEIGHT // 2)}</p>"


def _choice(judge: Choice) -> str:
    doubts = {each.value: each.message for each in judge.mistakes}
    options = [
        ("=", judge.label(each), correct().message)
        if each in judge.right
        else ("%0%", judge.label(each), doubts[each])
        for each in judge.options
    ]
    if len(options) < 2:  # Moodle refuses a choice of one
        options.append(("%0%", say(_NONE), say("One of them is right.")))
    return f"<p>{_gap('MULTICHOICE', options)}</p>"


def _sets(judge: Family, dice: Dice) -> str:
    """The right ticks share the mark, and the wrong ones together take all of it away."""
    right = dice.shuffled(judge.sets)[:_RIGHT_SETS]
    # Were there always as many wrong as right, the length of the list would be a hint.
    count = max(3, len(right) + dice.pick([-1, 0, 1, 2]))
    wrong = list(islice(_distractors(judge, right, dice), count))
    # Whole percentages that add up to 100: Moodle shows their sum even where it is negative.
    costs = {each: f"%-{(100 + i) // len(wrong)}%" for i, each in enumerate(wrong)}
    options = [
        ("=", braces(each), correct().message)
        if each in right
        else (costs[each], braces(each), judge.objection(each).message)
        for each in Sets([*right, *wrong])
    ]
    if not wrong:
        options.append(("%-100%", say(_NONE), say("At least one of them belongs.")))
    advice = say(
        "Tick each of these sets that belongs in the list. A wrong tick costs marks, but a total "
        "below zero counts as zero."
    )
    return f"<p>{advice}</p><div>{_gap('MULTIRESPONSE', options)}</div>"


def _distractors(
    judge: Family, right: list[frozenset[str]], dice: Dice
) -> Iterator[frozenset[str]]:
    """In turn: a set from a usual mistake, and a right one made larger, smaller or different."""
    names = sorted(judge.elements)
    kinds = [
        [each for mistake in judge.mistakes for each in mistake.value],
        [each | {name} for each in right for name in names],
        [each for miss in judge.near_misses for each in miss.value],
        [each - {name} for each in right for name in sorted(each)],
        [each - {old} | {new} for each in right for old in sorted(each) for new in names],
    ]
    seen = {frozenset[str](), *judge.sets}
    pools = [dice.shuffled([x for x in dict.fromkeys(kind) if x not in seen]) for kind in kinds]
    for each in chain.from_iterable(zip_longest(*pools)):
        if each and each not in seen:
            seen.add(each)
            yield each
