"""The units of tables and of answers, by their English and Polish names."""

import re
import unicodedata
from typing import NamedTuple


class Unit(NamedTuple):
    symbol: str
    measures: str
    size: float
    spellings: str


UNITS = {
    "seconds": Unit(
        "s", "time", 1 / 3600, "sec secs second sek sekunda sekundy sekund sekundę sekundach"
    ),
    "minutes": Unit("min", "time", 1 / 60, "mins minute"),
    "hours": Unit("h", "time", 1, "hr hrs hour"),
    "days": Unit("d", "time", 24, "day dn dni dnia dzień doba doby dób dobę dniach"),
    "weeks": Unit("week", "time", 168, "wk tyg tydzień tygodnie tygodnia tygodni tygodniach"),
    "years": Unit("year", "time", 8760, "y yr yrs rok roku lata lat latach"),
    "zł": Unit("zł", "money", 1, "PLN złoty złote złotych złotego złotys złotówek"),
    "gr": Unit("gr", "money", 0.01, "grosz grosze groszy"),
    "bits": Unit("bit", "information", 1, "b bity bita bitu bitów Sh"),
    "nats": Unit("nat", "information", 1.4426950408889634, "naty nata natów"),
}
_STEMS = {"godz": "hours", "minut": "minutes"}  # with any ending
_NO_UNIT = r"[-–—]*|1|fraction|probability"
_PERCENT = r"(in |w )?(%|per ?cent(age)?|pct|proc(ent\w*)?)"
_RATE = r"(?:1? ?/ ?|per )(.+)|(.+?)(?:\^?-1|⁻¹)"


def folded(text: str) -> str:
    """Letters and digits only, without case or accents."""
    plain = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return "".join(filter(str.isalnum, plain))


_NAMES = {
    folded(spelling): name
    for name, unit in UNITS.items()
    for spelling in (name, unit.symbol, *unit.spellings.split())
}


def unit_named(word: str) -> str | None:
    """The key in UNITS of the unit that this word spells."""
    for stem, name in _STEMS.items():
        if re.fullmatch(rf"\W*{stem}\w*\W*", word.casefold()):
            return name
    return _NAMES.get(folded(word))


def plain_unit(text: str) -> str:
    """One spelling for each unit in a table: h for [hours], and 1/h for h^-1."""
    unit = text.lower().strip("()[]. ")
    if re.fullmatch(_NO_UNIT, unit):
        return ""
    if symbol := _symbol(unit):
        return symbol
    rate = re.fullmatch(_RATE, unit)
    if rate and (symbol := _symbol(rate[1] or rate[2])):
        return f"1/{symbol}"
    return unit


def is_time(plain: str) -> bool:
    """Whether this result of `plain_unit` is a unit of time."""
    return any(unit.symbol == plain and unit.measures == "time" for unit in UNITS.values())


def _symbol(word: str) -> str | None:
    if re.fullmatch(_PERCENT, word):
        return "%"
    if word == "a":  # annum, but only in a table: in an exercise it is a variable or the ampere
        return UNITS["years"].symbol
    name = unit_named(word) if word.isalpha() else None  # folding would make h of %/h
    return UNITS[name].symbol if name else None
