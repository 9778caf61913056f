"""The units that an answer may come in, by their English and Polish names."""

from typing import NamedTuple

from relkit.errors import RelkitError
from relkit.files.values import folded
from relkit.messages import cache_by_language, say, say_as


class _Unit(NamedTuple):
    measures: str
    size: float
    spellings: str


_UNITS = {
    "seconds": _Unit(
        "time", 1 / 3600, "s sec secs second sek sekunda sekundy sekund sekundę sekundach"
    ),
    "minutes": _Unit("time", 1 / 60, "min mins minute minuta minuty minut minutę minutach"),
    "hours": _Unit("time", 1, "h hr hrs hour godz godzina godziny godzin godzinę godzinach"),
    "days": _Unit("time", 24, "d day dn dni dnia dzień doba doby dób dobę dniach"),
    "weeks": _Unit("time", 168, "wk week tyg tydzień tygodnie tygodnia tygodni tygodniach"),
    "years": _Unit("time", 8760, "y yr yrs year rok roku lata lat latach"),
    "zł": _Unit("money", 1, "PLN złoty złote złotych złotego złotys złotówek"),
    "gr": _Unit("money", 0.01, "grosz grosze groszy"),
    "bits": _Unit("information", 1, "b bit bity bita bitu bitów Sh"),
    "nats": _Unit("information", 1.4426950408889634, "nat naty nata natów"),
}
_NAMES = {folded(x): name for name, unit in _UNITS.items() for x in (name, *unit.spellings.split())}


def unit_named(word: str) -> str | None:
    return _NAMES.get(folded(word))


def per(unit: str, of: str = "1") -> str:
    """The unit of a rate, or of so much money in each unit of time."""
    is_time = unit in _UNITS and _UNITS[unit].measures == "time"
    return f"{of}/{unit.removesuffix('s') if is_time else unit}"


def unit_label(unit: str) -> str:
    """A unit as it is shown. One of the lecturer's own stays as it is."""
    name = unit.removeprefix("1/").removeprefix("zł/")
    return unit.removesuffix(name) + _labels().get(name, name)


@cache_by_language(4)
def _labels() -> dict[str, str]:
    return {
        # Translators: a unit is never declined. It follows a number or a colon, and the singular
        # follows "1/". Students will type it, so it must be among the spellings in this file.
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


def conversion(word: str, wanted: str) -> float:
    """What a value in the typed unit is multiplied by, to be in the wanted one."""
    if not wanted:
        raise RelkitError(say('This answer has no unit, so leave out "{word}".', word=word))
    if "/" in word:
        (top, bottom), (wanted_top, _, wanted_bottom) = word.rsplit("/", 1), wanted.partition("/")
        if not wanted_bottom or (top == "1") != (wanted_top == "1"):
            raise _inconvertible(word, wanted)
        return conversion(top, wanted_top) / conversion(bottom, wanted_bottom)
    if folded(word) in (folded(wanted), folded(wanted).removesuffix("s")) and folded(word):
        return 1
    given, asked = (_UNITS.get(unit_named(each) or "") for each in (word, wanted))
    if word != wanted and not (given and asked and given.measures == asked.measures):
        raise _inconvertible(word, wanted)
    return given.size / asked.size if given and asked else 1


def _inconvertible(word: str, wanted: str) -> RelkitError:
    return RelkitError(
        say('I cannot convert "{word}" to {unit}.', word=word, unit=unit_label(wanted))
    )
