"""From what a user calls an exercise to the exercise. A built-in one needs no reader of files."""

import os
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from relkit.course.exercises.authored import keys
from relkit.course.exercises.built_in import BUILT_IN
from relkit.course.exercises.variants import Exercise
from relkit.course.files.material import MATERIAL
from relkit.errors import RelkitError, suggestion
from relkit.messages import say

if TYPE_CHECKING:
    from relkit.course.exercises.authored.exercise_file import ExerciseFile


def find_exercise(given: object) -> Exercise:
    """By a built-in name, the path of an exercise file, or such a file's text."""
    if isinstance(given, str) and given in BUILT_IN:
        return BUILT_IN[given]
    exercise, pools = find_file(given)
    with keys.at(_called(given)):
        for pool in pools:
            if objections := pool.objections(pool.lasting_flaws):
                raise RelkitError(objections[0])
    return exercise


def find_file(given: object) -> "ExerciseFile":
    """As it is written, whether its questions suit its structures or not."""
    from relkit.course.exercises.authored.exercise_file import ExerciseFile, copy_of, read_exercise

    if not isinstance(given, str | os.PathLike):
        raise RelkitError(
            say("Give an exercise's name or its file's path, not {given!r}.", given=given)
        )
    if (name := str(given)) in BUILT_IN:
        return ExerciseFile(BUILT_IN[name], [])
    if "\n" in name:
        copy = name
    elif name in (shipped := _shipped()):
        copy = copy_of(shipped[name])
    elif os.path.isfile(name) or Path(name).suffix:
        copy = copy_of(Path(name).expanduser())
    else:
        unknown = say("Unknown exercise {name!r}.", name=name)
        raise RelkitError(f"{unknown} {suggestion(name, [*BUILT_IN, *shipped])}")
    with keys.at(_called(given)):
        return read_exercise(copy)


def by_name(name: str) -> Exercise | None:
    """One that comes with relkit, by the name in a worksheet. No other file is opened."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    stem = name if name in _shipped() else _titles().get(name)
    return find_exercise(stem) if stem else None


@cache
def _titles() -> dict[str, str]:
    from relkit.course.exercises.authored.exercise_file import copy_of, identify

    return {identify(copy_of(path))[0]: stem for stem, path in _shipped().items()}


def _shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(MATERIAL.glob("exercises/*.toml"))}


def _called(given: object) -> str:
    return say("The exercise") if "\n" in str(given) else str(given)
