"""The table [data]: what may be given, and what one student gets of it."""

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from relkit.ageing.laws import exponential
from relkit.ageing.states import MultiState
from relkit.course.exercises.authored import keys
from relkit.course.exercises.authored.families import is_series_parallel
from relkit.course.exercises.authored.numbers import INSIDE, SIZE, reader
from relkit.course.exercises.dice import Dice
from relkit.course.exercises.questions.failure_data import generated, own_records
from relkit.errors import RelkitError, check_choice, whole
from relkit.messages import say
from relkit.structure import data
from relkit.structure.system import System


def _three_states(pair: Any) -> MultiState:
    rates = [reader(SIZE)(rate) for rate in keys.several(pair)]
    if len(rates) != 2 or rates[0] >= rates[1]:
        raise RelkitError(say("Give λ(1) and a larger λ(2) in pairs, such as [[0.01, 0.03]]."))
    return MultiState([exponential(Fraction(str(rate))) for rate in rates])


READERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(["p", "q"], reader(data.PROBABILITY)),
    **dict.fromkeys(["rate", "time", "up_time", "down_time"], reader(SIZE)),
    **dict.fromkeys(["cost", "downtime_cost"], reader(SIZE)),
    **dict.fromkeys(["copy_cost", "spares_budget"], reader(SIZE)),
    **dict.fromkeys(["required", "level", "beta"], reader(INSIDE)),
    "n": lambda value: whole("n", reader(SIZE)(value), 2),
    "true_mean": reader(SIZE),
    **dict.fromkeys(["longest_life", "test_interval"], reader(SIZE)),
    **dict.fromkeys(["planned_cost", "failure_cost"], reader(SIZE)),
    "pivot": data.name_of,
    "state_rates": _three_states,
}
FOR_EACH = ("p", "q", "cost", "copy_cost", "state_rates")  # each element has its own pick
Options = list[Any] | dict[str, list[Any]]


ADDED_IN_2: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(["shape", "scale", "failures", "running"], reader(SIZE)),
    "crews": lambda value: whole("crews", reader(SIZE)(value), 1),
}
_MOST_RECORDS = 100


class Givens(NamedTuple):
    """`own` are the keys that are mere numbers, and `stated` those that the texts show."""

    options: Mapping[str, Options]
    own: frozenset[str] = frozenset()
    stated: frozenset[str] = frozenset()
    letters: Mapping[str, str] = {}  # as a Problem's


def read_in_format_2(key: str, value: Any, is_own: bool) -> Options:
    read = reader(data.ANY) if is_own else (READERS | ADDED_IN_2).get(key, reader(data.ANY))
    if is_own:
        return list(map(read, keys.several(value)))
    if key in ("failures", "running"):  # one record, or several to pick from
        is_several = value != [] and all(isinstance(x, list) for x in keys.several(value))
        records = value if is_several else [value if isinstance(value, list) else [value]]
        if max(map(len, records)) > _MOST_RECORDS:
            raise RelkitError(say("A record has at most {most} ages.", most=_MOST_RECORDS))
        if key == "failures" and not all(records):
            raise RelkitError(say("The list is empty."))
        return [sorted(map(read, each)) for each in records]
    if key in READERS and key not in ("up_time", "down_time"):
        return read_options(key, value)
    if isinstance(value, dict) and key != "crews":
        return {name: list(map(read, keys.several(each))) for name, each in value.items()}
    return list(map(read, keys.several(value)))


def read_options(key: str, value: Any) -> Options:
    """What a datum is picked from: one list, or a list for each element by name."""
    if not isinstance(value, dict):
        if key == "state_rates" and not isinstance(keys.several(value)[0], list):
            value = [value]
        return list(map(READERS.get(key, reader(data.ANY)), keys.several(value)))
    if key not in (*FOR_EACH, "rate"):
        raise RelkitError(
            say("This is one value for the whole system, and not one for each element.")
        )
    if any(isinstance(each, dict) for each in value.values()):
        raise RelkitError(say("An element's name with a dot in it needs quotes."))
    return {name: list(read_options(key, each)) for name, each in value.items()}


def picked(given: Givens, system: Any, dice: Dice) -> dict[str, Any]:
    """Each key has dice of its own, so to add or change one leaves the others as they were."""
    chosen: dict[str, Any] = {}
    for key, options in given.options.items():
        own = dice.part(key)
        if key in given.own:
            chosen[key] = own.pick(list(options))
        elif isinstance(options, dict):
            by_name = data.each(options, system.elements, f"data.{key}", lambda each, _: each)
            chosen[key] = {name: own.pick(each) for name, each in by_name.items()}
        elif key in FOR_EACH:
            chosen[key] = {name: own.pick(options) for name in system.elements}
        elif key == "pivot":
            here = [name for name in options if name in system.elements] or options
            check_choice("Unknown data.pivot {value!r}.", here[0], system.elements)
            chosen[key] = own.pick(here)
        else:
            chosen[key] = own.pick(options)
    meant = chosen.keys() - given.own
    if "failures" in meant:
        failures, running = chosen.pop("failures"), chosen.pop("running", [])
        chosen["records"] = own_records(failures, running)
    if "state_rates" in meant:
        chosen["elements"] = chosen.pop("state_rates")
    if "true_mean" in meant:
        chosen["records"] = generated(chosen.pop("true_mean"), dice.part("records"))
    return chosen


def good_pivots(system: System) -> list[str]:
    """The elements whose two cases both still depend on the others, and best merge at once."""
    paths, cuts = system.minimal_paths(), system.minimal_cuts()

    def merit(name: str) -> tuple[bool, bool, int]:
        matters = any(name in path for path in paths)
        is_open = frozenset([name]) not in (*paths, *cuts)
        merging = [is_series_parallel(*_without(name, *x)) for x in [(paths, cuts), (cuts, paths)]]
        return matters, is_open, sum(merging)

    merits = {name: merit(name) for name in system.elements}
    return [name for name in merits if merits[name] == max(merits.values())]


def _without(name: str, paths: Collection[Any], cuts: Collection[Any]) -> tuple[Any, Any]:
    """The minimal paths and cuts once this element is sure to work."""
    shorter = {path - {name} for path in paths}
    minimal = [path for path in shorter if not any(other < path for other in shorter)]
    return minimal, [cut for cut in cuts if name not in cut]
