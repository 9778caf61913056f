"""Headers and numbers as people type them."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from relkit.errors import RelkitError

# For each column, what it may be called, the surest name first.
_NAMES = {
    "element": "element, elements, elementy, component, link, edge, name, nazwa, id",
    "from": "from, od, from node, node 1, start, początek, source",
    "to": "to, do, to node, node 2, end, koniec, target",
    "one way": "one way, directed, jednokierunkowy, skierowany",
    "reliability": "reliability, niezawodność, availability, gotowość",
    "unreliability": "unreliability, zawodność, unavailability",
    "failure rate": "failure rate, intensywność uszkodzeń, intensywność, lambda, λ",
    "up time": "up time, mean up time, czas sprawności, czas pracy, czas zdatności, Tp, MTTF",
    "down time": "down time, mean down time, czas niesprawności, czas naprawy, Tn, MTTR",
}
QUANTITIES = ("reliability", "unreliability", "failure rate", "up time", "down time")
_UNIT = re.compile(r"[(\[](.*)[)\]]|%")
_NUMBER = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,60}|\.[0-9]{1,60})(e[+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*")


def folded(text: str) -> str:
    """Letters and digits only, without case or accents."""
    plain = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return "".join(filter(str.isalnum, plain))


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
    return Heading(*meaning, (unit[1] or unit[0]).strip().lower() if unit else "")


class Cell(NamedTuple):
    element: str
    text: str
    where: str


def _squeezed(text: str) -> str:
    return re.sub(
        r"(?<=\d)[\s'’](?=\d{3})|\s+(?=%)", "", text.strip().lstrip("'").replace("−", "-")
    )


def decimal_mark(texts: Sequence[str], usual: str) -> str:
    """The decimal mark that these numbers clearly use; else the usual one; "" if they use both."""
    clear = [x for x in map(_squeezed, texts) if not _GROUPED.fullmatch(x)]
    marks = {found[-1] for text in clear if (found := re.findall("[.,]", text))}
    return marks.pop() if len(marks) == 1 else "" if marks else usual


def numbers(
    cells: Sequence[Cell], quantity: str, unit: str = "", mark: str = "."
) -> dict[str, Decimal]:
    """One quantity's values by element. They stay decimal, so that 1 − p loses no digit."""
    chance = quantity.endswith("reliability")
    if re.search(
        r"[0-9]|^fit$|‰|ppm", unit.removeprefix("1/").removesuffix("-1").removesuffix("^")
    ) and not (chance and re.fullmatch("0.{1,3}1", unit)):
        raise RelkitError(f"The {quantity} is in units of {unit!r}; write the values out in full.")
    found = {}
    for element, text, where in cells:
        about = f"{where}: the {quantity} of {element!r}"
        value = _number(text, about, mark, chance)
        value /= 100 if "%" in text or "%" in unit else 1
        if chance and not 0 <= value <= 1:
            hint = (
                f" For a percentage write {text}%." if 1 < value <= 100 and "%" not in text else ""
            )
            raise RelkitError(f"{about} must be from 0 to 1, not {text}.{hint}")
        if not chance and not 0 < float(value) < float("inf"):
            raise RelkitError(f"{about} must be positive, not {text}.")
        found[element] = value
    bare = not any("%" in cell.text for cell in cells)
    if (
        quantity == "reliability"
        and "%" in unit
        and bare
        and max(found.values()) <= Decimal("0.01")
    ):
        raise RelkitError(
            f"{cells[0].where}: the header says %, but the values look like fractions."
        )
    return found


def _number(typed: str, about: str, mark: str, chance: bool) -> Decimal:
    text = _squeezed(typed).removesuffix("%").lower()
    if not text:
        raise RelkitError(f"{about} is empty.")
    if (grouped := _GROUPED.fullmatch(text)) and not chance:
        if not mark and not grouped[2]:
            raise RelkitError(
                f"{about}, {typed}, may be a decimal or have its thousands marked. "
                "Write it without the mark, or with a fourth decimal."
            )
        text = text.replace(grouped[1], "") if grouped[2] or grouped[1] != mark else text
    elif (both := re.fullmatch(r"([0-9.,]+)[.,]([0-9]+)", text)) and _GROUPED.fullmatch(both[1]):
        text = (
            re.sub("[.,]", "", both[1]) + "." + both[2] if len(set(text) & set(".,")) > 1 else text
        )
    if not _NUMBER.fullmatch(text := text.replace(",", ".")):
        raise RelkitError(f"{about} is not a number: {typed[:40]!r}.")
    return Decimal(text)
