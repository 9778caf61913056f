"""The unit of an answer: how it is shown, and how another is converted to it."""

import re

from relkit.course.exercises.reading.spelling import ordinary, respelled
from relkit.errors import RelkitError
from relkit.files.units import UNITS, folded
from relkit.files.units import unit_named as unit_named
from relkit.messages import cache_by_language, say, say_as

_SIGNS = (  # each group is one thing, in the ways that it is typed
    ("%", r"\%", "percent", "per cent", "procent", "procenta", "procenty", "proc."),
    ("€", "EUR", "euro", "euros"),
    ("$", "USD", "dollar", "dollars", r"\$"),
    ("£", "GBP", "pound", "pounds"),
    ("/", "per", "na"),
    ("·", "*", "⋅", "×"),
    ("²", "^2", "^(2)", "^{2}", "**2", "2"),
    ("³", "^3", "^(3)", "^{3}", "**3", "3"),
    ("⁻¹", "^-1", "^(-1)", "^{-1}"),
    ("µ", "μ", "u"),
)
_PIECE = r"\^-1|\^[23]|⁻¹|(?<=[^\W\d])[23](?![0-9])|[0-9]+|[µμ]|[^\W\d_²³¹]+|\S"
# What may follow a value: the end, another side, a remark or a condition.
_AFTER = r"(?=[\s.,;!]*$|\s*=|\s+\([^\W\d]|[,;]?\s+(?:po|dla|przy|at|for|after)\s)"


def per(unit: str, of: str = "1") -> str:
    """The unit of a rate, or of so much money in each unit of time."""
    is_time = unit in UNITS and UNITS[unit].measures == "time"
    return f"{of}/{unit.removesuffix('s') if is_time else unit}"


def unit_label(unit: str) -> str:
    """A unit as it is shown. One of the lecturer's own stays as it is."""
    name = unit.removeprefix("1/").removeprefix("zł/")
    return unit.removesuffix(name) + _labels().get(name, name)


@cache_by_language(4)
def _labels() -> dict[str, str]:
    return {
        # Translators: a unit is never declined. It follows a number or a colon, and the singular
        # follows "1/". Students will type it, so it must be spelt as in files/units.py.
        "seconds": say_as("unit", "seconds"),
        "second": say_as("unit", "second"),
        "minutes": say_as("unit", "minutes"),
        "minute": say_as("unit", "minute"),
        "hours": say_as("unit", "hours"),
        "hour": say_as("unit", "hour"),
        "days": say_as("unit", "days"),
        "day": say_as("unit", "day"),
        "weeks": say_as("unit", "weeks"),
        "week": say_as("unit", "week"),
        "years": say_as("unit", "years"),
        "year": say_as("unit", "year"),
        "bits": say_as("unit", "bits"),
        "nats": say_as("unit", "nats"),
    }


def without_named(text: str, unit: str) -> str:
    """The text without the unit that the prompt names, whatever that is, after each value."""
    if not unit.strip():
        return text
    names = [unit, unit_label(unit), respelled(unit).strip(), *re.findall("^%", unit)]
    spelt = "|".join(_spellings(each) for each in dict.fromkeys(names) if each)
    after = rf"(?<=[0-9)⁰¹²³⁴-⁹])\s*(?:{spelt}|\[(?:{spelt})\]|\((?:{spelt})\)){_AFTER}"
    text = re.sub(after, "", text, flags=re.I)
    money, _, rest = unit.partition("/")
    if re.fullmatch(r"[€$£¥]|[A-Z]{3}|(?i:euros?|dollars?|pounds?)", money := money.strip()):
        tail = rf"\s*{_spellings('/' + rest)}" if rest else ""  # €500, or €500 per year
        ahead = rf"(?<!\w){_spellings(money)}\s*([0-9][0-9.,\s]*?)(?:{tail})?{_AFTER}"
        text = re.sub(ahead, r"\1", text, flags=re.I)
    return text


def _spellings(unit: str) -> str:
    """A pattern for the unit, in which each word or sign may be any that means the same."""
    pieces = []
    for piece in re.findall(_PIECE, ordinary(unit)):
        same = {piece, *(x for signs in _SIGNS if piece in signs for x in signs)}
        if piece.isalpha() and (name := unit_named(piece)):
            same |= {name, UNITS[name].symbol, *UNITS[name].spellings.split()}
        if piece.isalpha() and len(piece) > 3:  # but ms is not the plural of m
            same |= {piece.removesuffix("s"), piece + "s"}
        pieces.append(f"(?:{'|'.join(map(re.escape, sorted(same)))})")
    # A unit such as 1000 m³ must not take its digits from the value.
    return (r"(?<![0-9.,])" if unit[0].isdigit() else "") + r"\s*".join(pieces)


def conversion(word: str, wanted: str) -> float:
    """What a value in the typed unit is multiplied by, to be in the wanted one."""
    if not wanted:
        raise RelkitError(say('This answer has no unit, so leave out "{word}".', word=word))
    if "/" in word:
        top, bottom = word.rsplit("/", 1)
        wanted_top, _, wanted_bottom = wanted.partition("/")
        if not wanted_bottom or (top == "1") != (wanted_top == "1"):
            raise _inconvertible(word, wanted)
        return conversion(top, wanted_top) / conversion(bottom, wanted_bottom)
    if word == wanted or _is_spelt_like(word, wanted):
        return 1
    given = UNITS.get(unit_named(word) or "")
    asked = UNITS.get(unit_named(wanted) or "")
    if not given or not asked or given.measures != asked.measures:
        raise _inconvertible(word, wanted)
    return given.size / asked.size


def _is_spelt_like(word: str, wanted: str) -> bool:
    """So that a unit of the lecturer's own, such as cycles, may be typed as Cycle."""
    typed, plural = folded(word), folded(wanted)
    return bool(typed) and typed in (plural, plural.removesuffix("s"))


def _inconvertible(word: str, wanted: str) -> RelkitError:
    return RelkitError(
        say('I cannot convert "{word}" to {unit}.', word=word, unit=unit_label(wanted))
    )
