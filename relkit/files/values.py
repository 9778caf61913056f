"""Headers and numbers as people type them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from relkit.errors import RelkitError, some
from relkit.files.units import folded, plain_unit
from relkit.messages import phrase, say

# For each column, what it may be called, the surest name first.
_NAMES = {
    # Translators: these nine are columns' titles. Use a word that files/values.py reads as such.
    phrase("element"): "element, elements, elementy, component, link, edge, name, nazwa, id",
    phrase("from"): "from, od, from node, node 1, start, początek, source",
    phrase("to"): "to, do, to node, node 2, end, koniec, target",
    phrase("one way"): "one way, directed, jednokierunkowy, skierowany",
    phrase("reliability"): "reliability, niezawodność, availability, gotowość",
    phrase("unreliability"): "unreliability, zawodność, unavailability",
    phrase("failure rate"): "failure rate, intensywność uszkodzeń, intensywność, lambda, λ",
    phrase("up time"): "up time, mean up time, czas sprawności, czas pracy, czas zdatności, Tp, "
    "MTTF, średni czas zdatności",
    phrase("down time"): "down time, mean down time, czas niesprawności, czas naprawy, Tn, MTTR, "
    "czas niezdatności, średni czas niezdatności",
}
QUANTITIES = ("reliability", "unreliability", "failure rate", "up time", "down time")
_UNIT = re.compile(r"[(\[](.*)[)\]]|%")
_NUMBER = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,60}|\.[0-9]{1,60})(e[+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*")

YES = {"yes", "y", "true", "1", "x", "tak", "prawda", "✓", "✔"}
NO = {"", "no", "n", "false", "0", "nie", "falsz"}
TICKS = {"x", "+", "✓", "✔", "yes", "tak"}
TRUTH_VALUES = {"true": True, "prawda": True, "false": False, "falsz": False}
NO_IN_ANY_LANGUAGE = set("no nie nein non não ne nee nej nem nu ei ні нет".split())

_SCALED = re.compile(r"[0-9‰‱]|\b(fits?|fpmh)\b|ppm|mill?(e|ion)|billion|mln|promil")
_TOTAL = re.compile("(grand|sub)?totals?|sum|suma|razem|ogolem|lacznie|average|srednia")
_SUMMARY = re.compile("mean|count|product|iloczyn|system|min|max")  # only as the whole label


def is_total(text: str) -> bool:
    """Whether this is the label of a row or a column that sums up the others."""
    whole, first = folded(text), folded(text.partition(" ")[0])
    return bool(_TOTAL.fullmatch(first) or _TOTAL.fullmatch(whole) or _SUMMARY.fullmatch(whole))


def one_unit(units: Iterable[str], quantity: str) -> str:
    found = sorted({plain_unit(unit) for unit in set(units)} - {""})
    if len(found) > 1:
        raise RelkitError(
            say(
                "The {quantity} is given in different units: {units}.",
                quantity=say(quantity),
                units=some(found),
            )
        )
    return found[0] if found else ""


def check_times(units: Mapping[str, str]) -> None:
    if len({units.get("up time", ""), units.get("down time", "")} - {""}) > 1:
        raise RelkitError(say("The up and down times must be in the same unit."))


_MEANINGS = {
    folded(name): (column, rank)
    for column, names in _NAMES.items()
    for rank, name in enumerate(names.split(", "))
}


class Heading(NamedTuple):
    column: str
    rank: int
    unit: str


def heading(text: str) -> Heading | None:
    """What a header means, and the unit in its brackets."""
    if len(text) > 100 or not (meaning := _MEANINGS.get(folded(_UNIT.sub("", text)))):
        return None
    unit = _UNIT.search(text)
    return Heading(*meaning, plain_unit(unit[1] or unit[0]) if unit else "")


def quantity_in(text: str) -> Heading | None:
    """The same, but only for a header of the elements' data."""
    found = heading(text)
    return found if found and found.column in QUANTITIES else None


class Cell(NamedTuple):
    element: str
    text: str
    where: str
    is_typed: bool = True  # or else a workbook's number, whose point is always a decimal one
    unit: str = ""  # from a workbook's number format


def _squeezed(text: str) -> str:
    return re.sub(
        r"(?<=\d)[\s'’](?=\d{3})|\s+(?=%)", "", text.strip().lstrip("'").replace("−", "-")
    )


def decimal_mark(texts: Sequence[str], usual: str) -> str:
    """The decimal mark that these numbers clearly use; else the usual one; "" if they use both."""
    clear = [x for x in map(_squeezed, texts) if not _GROUPED.fullmatch(x)]
    marks = {found[-1] for text in clear if (found := re.findall("[.,]", text))}
    if len(marks) > 1:
        return ""
    return marks.pop() if marks else usual


def numbers(
    cells: Sequence[Cell], quantity: str, unit: str = "", mark: str = "."
) -> dict[str, Decimal]:
    """One quantity's values by element. They stay decimal, so that 1 − p loses no digit."""
    chance = quantity.endswith("reliability")
    scale = unit.removeprefix("1/").removesuffix("-1")
    if _SCALED.search(scale) and not (chance and re.fullmatch("0.{1,3}1", unit)):
        raise RelkitError(
            say(
                "The {quantity} is in units of {unit!r}; write the values out in full.",
                quantity=say(quantity),
                unit=unit,
            )
        )
    found, first, title = dict[str, Decimal](), dict[str, str](), say(quantity)
    for element, text, where, is_typed, _ in cells:
        # A message can only quote the quantity, as the title of a column, and cannot decline it.
        about = {"where": where, "quantity": title, "element": element}
        value = _number(text, about, mark if is_typed else ".", chance)
        value /= 100 if "%" in text or "%" in unit else 1
        if chance and not 0 <= value <= 1:
            problem = say(
                "{where}: the {quantity} of {element!r} must be from 0 to 1, not {text}.",
                **about,
                text=text,
            )
            if 1 < value <= 100 and "%" not in text:
                problem += " " + say("For a percentage write {text}%.", text=text)
            raise RelkitError(problem)
        if not chance and not 0 < float(value) < float("inf"):
            raise RelkitError(
                say(
                    "{where}: the {quantity} of {element!r} must be positive, not {text}.",
                    **about,
                    text=text,
                )
            )
        placed = f"{text} ({where})"
        first.setdefault(element, placed)
        if found.setdefault(element, value) != value:
            raise RelkitError(
                say(
                    "The element {element!r} has two values of {quantity}: {first} and {second}. "
                    "Make them agree, or give two elements two names.",
                    **about,
                    first=first[element],
                    second=placed,
                )
            )
    only_header_says = "%" in unit and not any("%" in cell.text for cell in cells)
    if quantity == "reliability" and only_header_says and max(found.values()) <= Decimal("0.01"):
        raise RelkitError(
            say(
                "{where}: the header says %, but the values look like fractions.",
                where=cells[0].where,
            )
        )
    return found


def in_table(
    given: Mapping[str, Sequence[Cell]], units: Mapping[str, str], usual_mark: str
) -> dict[str, dict[str, Decimal]]:
    """A table's values by quantity, once the units of its headers and its cells agree."""
    units = {
        quantity: one_unit([units[quantity], *(cell.unit for cell in cells)], quantity)
        for quantity, cells in given.items()
    }
    check_times(units)
    typed = [cell.text for cells in given.values() for cell in cells if cell.is_typed]
    mark = decimal_mark(typed, usual_mark)
    return {
        quantity: numbers(given[quantity], quantity, units[quantity], mark) for quantity in given
    }


def _number(typed: str, about: Mapping[str, str], mark: str, chance: bool) -> Decimal:
    text = _squeezed(typed).removesuffix("%").lower()
    if not text:
        raise RelkitError(say("{where}: the {quantity} of {element!r} is empty.", **about))
    if (grouped := _GROUPED.fullmatch(text)) and not chance:
        if not mark and not grouped[2]:
            raise RelkitError(
                say(
                    "{where}: the {quantity} of {element!r}, {text}, may be a decimal or have its "
                    "thousands marked. Write it without the mark, or with a fourth decimal.",
                    **about,
                    text=typed,
                )
            )
        if grouped[2] or grouped[1] != mark:
            text = text.replace(grouped[1], "")
    elif "." in text and "," in text:  # 1,234.5 or 1.234,5
        both = re.fullmatch(r"([0-9.,]+)[.,]([0-9]+)", text)
        if both and _GROUPED.fullmatch(both[1]):
            text = re.sub("[.,]", "", both[1]) + "." + both[2]
    text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text):
        raise RelkitError(
            say(
                "{where}: the {quantity} of {element!r} is not a number: {text!r}.",
                **about,
                text=typed[:40],
            )
        )
    return Decimal(text)
