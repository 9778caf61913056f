"""The rule by which answers recorded in format 1 were judged. They keep the marks that it gave."""

import re
from decimal import Decimal

from relkit.course.exercises.judges import Judge
from relkit.course.exercises.judges.families import Family
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.reading import LONGEST
from relkit.course.exercises.reading.formulas import read_formula
from relkit.errors import RelkitError

# A worksheet whose outputs were cleared is known by what it asked for.
INSTRUCTION = "Write numbers to four or more significant digits"


def passes(judge: Judge, text: str) -> bool:
    """Formulas and choices are judged no more strictly now, so only the others are looked at."""
    try:
        if len(text) <= LONGEST and isinstance(judge, Number):
            return _is_value(text, (judge.former or judge).value)
        return len(text) <= LONGEST and isinstance(judge, Family) and _sets(text) == {*judge.sets}
    except RelkitError:
        return False


def _is_value(text: str, right: float) -> bool:
    """Within 10⁻⁴ of it, or it rounded to three digits or more, whatever word follows."""
    text = text.replace("≈", "=").lstrip("~")
    text = re.sub(r"(?<=\d)\s*(?:[^\W\d_]{3,}|zł|[dh])?\.?$", "", text)
    slack = 1e-4 * abs(right)
    if typed := re.search(r"(?:^|=)\s*([0-9]*[.,]?[0-9]+(?:[eE]-?[0-9]{1,3})?)\s*(%?)$", text):
        _, figures, exponent = Decimal(typed[1].replace(",", ".")).as_tuple()
        if len(figures) >= 3:
            slack = max(slack, 0.505 * 10.0 ** min(int(exponent) - 2 * bool(typed[2]), 99))
    return bool(abs(read_formula(text.rpartition("=")[2], {}).value - right) <= slack)


def _sets(text: str) -> set[frozenset[str]]:
    labels = r"\w+\s*[=:]|\b\d+[.)]\s*(?=[A-Z{])|\b(?:AND|ORAZ)\b"
    text = re.sub(labels, ",", re.sub(r"\s*[-–&*·→]\s*", "", text.upper()))
    groups = [part for part in re.split(r"[][(){};|+\n]", text) if re.search(r"\w", part)]
    if len(groups) == 1 and any(len(re.findall(r"\w", part)) > 1 for part in text.split(",")):
        groups = text.split(",")
    sets: list[frozenset[str]] = []
    for words in filter(None, (re.findall(r"\w+", group) for group in groups)):
        sets += map(frozenset, words) if max(map(len, words)) > 1 else [frozenset(words)]
    return set(sets)
