"""The exercises, one to a file. Each turns a student's dice into that student's variant."""

from relkit.course.exercises import decomposition, multi_state, paths_and_cuts, repair_risk
from relkit.course.task import Dice, Task, identity
from relkit.errors import check_choice

EXERCISES = {
    "paths-and-cuts": paths_and_cuts.variant,
    "decomposition": decomposition.variant,
    "multi-state": multi_state.variant,
    "repair-risk": repair_risk.variant,
}


def exercise(name: str, student: str | int) -> Task:
    """A student's own variant of an exercise. It is the same on every machine.

    >>> rk.exercise("paths-and-cuts", student="123456").check("cuts", "ABCDEFG").correct
    False
    """
    check_choice("exercise", name, EXERCISES)
    return Task(name, identity(student), EXERCISES[name](Dice(name, identity(student))))
