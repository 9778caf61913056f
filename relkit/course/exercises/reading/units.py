"""The unit of an answer: how it is shown, and how another is converted to it."""

from relkit.errors import RelkitError
from relkit.files.units import UNITS, folded
from relkit.files.units import unit_named as unit_named
from relkit.messages import cache_by_language, say, say_as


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
