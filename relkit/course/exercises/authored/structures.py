"""The entries of `structures`: the notation, a file, a plant's connections or a family."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from relkit.course.exercises.authored import keys
from relkit.course.exercises.authored.families import FAMILIES, LETTERS
from relkit.course.exercises.dice import Dice
from relkit.errors import RelkitError, check_choice, limits, whole
from relkit.files.loading import SUFFIXES, from_bytes
from relkit.messages import say
from relkit.repair.plant import Plant
from relkit.structure.fault_trees import fault_tree
from relkit.structure.notation import parse
from relkit.structure.system import System

_OF_FILE = ("source", "sink", "sheet", "top", "encoding")


class Structure(NamedTuple):
    """`data` is what a file gives for its elements, by the keys of [data]."""

    label: str
    draw: Callable[[Dice], System | Plant | None]
    data: Mapping[str, Any] = {}
    elements: tuple[str, ...] = ()  # the names that every draw has


def file_named(entry: Any) -> str | None:
    if isinstance(entry, dict) and "file" in entry:
        return keys.text(entry["file"])
    return entry.strip() if isinstance(entry, str) and _is_file(entry.strip()) else None


def read_structure(entry: Any, files: Mapping[str, bytes]) -> Structure:
    if name := file_named(entry):
        return _from_file(name, entry if isinstance(entry, dict) else {}, files)
    if isinstance(entry, str):
        return _fixed(entry, parse(entry))
    if not isinstance(entry, dict):
        raise RelkitError(
            say(
                'Give the notation, a file\'s name or {{ family = "…" }}, not {entry!r}.',
                entry=entry,
            )
        )
    if "tree" in keys.table(entry, ["family", "elements", "file", "connections", "tree"]):
        gates = dict(keys.table(keys.table(entry, ["tree"])["tree"]))
        return _fixed(", ".join(gates), fault_tree(gates))
    if "connections" in entry:
        keys.table(entry, ["connections", "elements"])
        plant = Plant(keys.several(entry["connections"]), entry.get("elements", ()))
        return _fixed(", ".join(" → ".join(pair) for pair in plant.connections), plant)
    return _from_family(keys.text(keys.required(entry, "family")), keys.required(entry, "elements"))


def _is_file(entry: str) -> bool:
    return entry.lower().endswith((*SUFFIXES, ".xls", ".ods"))


def _from_file(name: str, entry: Mapping[str, Any], files: Mapping[str, bytes]) -> Structure:
    keys.table(entry, ["file", *_OF_FILE])
    if name not in files:
        raise RelkitError(say("The file {name!r} is not in this copy of the exercise.", name=name))
    words: dict[str, Any] = {key: keys.text(entry[key]) for key in _OF_FILE[2:] if key in entry}
    model = from_bytes(name, files[name], entry.get("source"), entry.get("sink"), **words)
    given: dict[str, Any] = {"p": model.p, "rate": model.failure_rate}
    return _fixed(name, model.system)._replace(data={k: x for k, x in given.items() if x})


def _fixed(label: str, system: System | Plant) -> Structure:
    smaller = say("An exercise is worked by hand, so choose a smaller structure.")
    limits.check(
        "exercise_elements", len(system.elements), say("It has too many elements"), smaller
    )
    if isinstance(system, Plant):
        sets = system.count_failure_states()
    elif not (system.works(system.elements) and not system.works([])):
        raise RelkitError(say("Whether this system works does not depend on its elements."))
    else:
        sets = system.count_paths() + system.count_cuts()
    limits.check("exercise_sets", sets, say("It has too many sets to list"), smaller)
    return Structure(label, lambda dice: system, elements=tuple(system.elements))


def _from_family(name: str, elements: Any) -> Structure:
    check_choice("Unknown family {value!r}.", name, FAMILIES)
    family = FAMILIES[name]
    ends = [whole("elements", each, 1) for each in keys.several(elements)]
    if len(ends) > 2 or ends[0] > ends[-1]:
        raise RelkitError(
            say("elements must be a number, or the least and the most, such as [6, 7].")
        )
    if not all(end in family.sizes for end in ends):
        least, most = family.sizes[0], family.sizes[-1]
        raise RelkitError(
            say(
                "elements must be from {least} to {most} in the family {name!r}.",
                least=least,
                most=most,
                name=name,
            )
        )
    # Larger sizes have far more shapes, so they come up more often and fewer students share one.
    sizes = [n for n in range(ends[0], ends[-1] + 1) for _ in range(3 ** (n - ends[0]))]
    label = f"{name} {'–'.join(map(str, ends))}"
    names = "123456789" if name == "plant" else LETTERS
    return Structure(
        label, lambda dice: family.draw(dice, dice.pick(sizes)), elements=tuple(names[: ends[0]])
    )
