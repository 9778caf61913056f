"""What a column of failure data looks like: by its title, and by its values."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from relkit.files.units import folded, is_time, plain_unit

_FAILURE = r"fail(ed|ures?|s)?|events?|deaths?|died|dead|broken?|uszkodz\w+|awari[aei]|zdarzeni[ae]"
_CENSORED = (
    r"(right)?censor\w*|cens|susp\w*|withdrawn|withdrawals?|removed|removals?|o?cenzur\w+"
    r"|uci[ae][tc]\w+|wycofan\w+"
)
_ALIVE = (
    r"(still)?(running|working|alive)|surviv(ed|ors|ing)|unfailed|notfailed|nieuszkodzon\w+"
    r"|(nadal)?((sprawn|zdatn)(y|a|e|ych)|pracuj(e|ac\w+)|dziala)"
)
_NUMBER_OF = r"(number|num|no|n|count|qty|liczba|ilosc)(of)?(units|items|sztuk|elementow)?"
_AGE = r"(times?|ages?|hours|czasy?|wiek)"

# Titles without case, accents, spaces or units. The first kind that fits wins. A title only
# proposes a role, and one that is missing here costs a warning, not a wrong result.
_KINDS = {
    "running ages": rf"({_CENSORED}){_AGE}|{_AGE}(of|at|to|do)?({_CENSORED})",
    "failures": rf"{_NUMBER_OF}({_FAILURE})|({_FAILURE})(count|qty|number|units)",
    "withdrawals": rf"{_NUMBER_OF}({_CENSORED}|{_ALIVE})|({_CENSORED})(count|qty|units)",
    "failed": rf"(is|has|czy)?({_FAILURE})(observed|occurred|flag|indicator)?|observed|uncensored",
    "running": rf"(is|czy)?({_CENSORED}|{_ALIVE})",
    "status": r"(unit|event|failure)?(status|state)|stan|fs|forsr?|outcome|result|wynik",
    "count": r"counts?|frequency|freq|quantity|qty|number(ofunits|ofitems|instate)|n|units"
    r"|liczba(sztuk|elementow|obiektow)?|ilosc(sztuk)?|licznosc|sztuki?",
    "entry": rf"{_AGE}?(at|of|on)?entry{_AGE}?|(left)?trunc(ation|ated){_AGE}?|initialage"
    rf"|{_AGE}(wejscia|poczatkowy|nawejsciu)|wejscie",
    "start": rf"(interval|{_AGE})?(from|start|begin|left|lower|od|poczatek)({_AGE}|bound)?"
    r"|last(inspect\w+|ok|good)|poczatekprzedzialu",
    "end": rf"(interval|{_AGE})?(to|end|stop|exit|right|upper|do|koniec)({_AGE}|bound)?"
    r"|koniecprzedzialu",
    "unit": r"lp|no|nr|id|sn|index|row|numer|(nr|numer)(seryjny|probki|elementu|fabryczny)"
    r"|(unit|item|serial|sample|specimen|part|device|asset|machine|pump|component|element|test"
    r"|probka|pompa|obiekt|urzadzenie)(id|no|nr|number)?",
    "label": r"(date|data)\w*|\w*date(time)?|timestamp|name|nazwa|notes?|comments?|remarks?|uwagi"
    r"|description|opis|(batch|lot|line|group|model|site|plant|shift|rig)(id|no|number)?|location"
    r"|operator|technician|supplier|vendor|manufacturer|colou?r|sex|gender|partia|seria|linia"
    r"|grupa|miejsce|lokalizacja|producent|dostawca|zmiana|failure(mode|cause)",
    "measure": r"temp(eratur[ea])?|voltage|load|stress|pressure|humidity|speed|cost|price|koszt"
    r"|cena|napiecie|obciazenie|cisnienie|wilgotnosc",
    "repair": r"repair(time|hours)|downtime|czasnaprawy",
    "time": r"t|t[tb]f|li(fe|ves)|\w*(time|hours|cycles|days|czas|godzin|trwalosc)\w*",
    "duration": r"duration|lifespan|zywotnosc",
    "age": r"ages?|wiek",
    "use": r"months|weeks|years|km|kilomet(er|re)s|miles|mileage|distance|przebieg|miesiace"
    r"|(liczba)?cykl[ei]|interval|przedzial",
    "period": r"day|week|month|year|period|inspection|dzien|tydzien|miesiac|rok|okres",
}
TIME_KINDS = ("time", "duration", "age", "use", "repair", "period")  # the likeliest first
_MEASURED = re.compile(
    r"[(\[] ?(k?hz|°? ?[cf]|k|k?v|m?a|k?[nw]|[km]?pa|bar|psi|kg|mm|rpm|%) ?[)\]]|[ _]k?hz$|°", re.I
)

NUMERIC = re.compile(r"[-−+'<>]? ?[.,]?\d[\d.,'’ ]*([eE][-+]?\d+)? ?\+?")
SPAN = re.compile(r"[(\[]?(\d[\d., ]*?) ?(?:[-–—;÷]|to|do) ?(\d[\d., ]*)[)\]]?")
_WHOLE = re.compile(r"\+?\d+([ ,.'’]\d{3})*|\d+(\.\d+)?[eE]\+?\d+")


@lru_cache(1024)
def kind_of(title: str) -> str:
    """What a title suggests, or "" for nothing."""
    bare = re.sub(r"[(\[].*", "", title[:100])
    word = folded(bare)
    kind = next((kind for kind, words in _KINDS.items() if re.fullmatch(words, word)), "")
    if kind in ("", "count") and _MEASURED.search(title[:100]):
        return "measure"
    if kind:
        return kind
    if bare.strip() == "#":
        return "unit"
    units = [bare, *re.findall(r"[(\[](.*)[)\]]", title[:100])]
    return "use" if any(len(x) > 1 or x is not bare for x in units if is_unit(x)) else ""


def is_unit(text: str) -> bool:
    """Whether a life may be measured in this."""
    unit = plain_unit(text)
    return is_time(unit) or unit in ("km", "cycles")


def code(text: str) -> str:
    """One spelling for a cell: 1 for 1.0, and failed for FAILED."""
    text = re.sub(r"(?<=\d)[.,]0+$", "", text.strip().lstrip("'"))
    return text.lower() if re.search(r"\d", text) else folded(text) or text


@dataclass(eq=False)
class Column:
    at: int
    title: str
    kind: str
    cells: list[str]
    is_titled: bool = True

    @cached_property
    def codes(self) -> set[str]:
        return set(map(code, set(self.cells))) - {""}

    @cached_property
    def has_numbers(self) -> bool:
        is_time = self.kind in TIME_KINDS
        return any(NUMERIC.fullmatch(x) or (is_time and SPAN.fullmatch(x)) for x in self.cells)

    @property
    def is_binary(self) -> bool:
        return all(x in ("0", "1") for x in self.codes if NUMERIC.fullmatch(x) or SPAN.fullmatch(x))

    @property
    def is_whole(self) -> bool:
        return self.has_numbers and all(map(_WHOLE.fullmatch, self.codes - {"-", "–"}))

    @cached_property
    def is_serial(self) -> bool:
        """Whether it numbers the rows, from 0 or from 1."""
        found = [code(cell).rstrip(".") for cell in self.cells]
        size = len(found)
        runs = (list(map(str, range(first, first + size))) for first in (0, 1))
        return size > 1 and not self.is_binary and found in runs

    @cached_property
    def sizes(self) -> list[float]:
        """The values, well enough to compare them. What is no number counts as 0."""
        texts = (re.sub(r"[ '’<>]|\+$", "", cell).replace(",", ".") for cell in self.cells)
        return [float(x) if re.fullmatch(r"-?\d*\.?\d+([eE][-+]?\d+)?", x) else 0 for x in texts]

    def share_within(self, other: "Column") -> float:
        """The share of the rows in which this column is no greater than the other."""
        return sum(a <= b for a, b in zip(self.sizes, other.sizes, strict=True)) / len(self.cells)
