"""The structure function from minimal paths and from minimal cuts: the lab's (4)–(6)."""

from dataclasses import dataclass

from relkit.messages import say, say_count
from relkit.progress import waiting
from relkit.structure.blocks import from_cuts, from_paths
from relkit.structure.data import like
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Drawing
from relkit.working.symbols import cite
from relkit.working.table import Table
from relkit.working.terms import named, product
from relkit.working.text import braces, by_name
from relkit.working.values import Value


@dataclass(frozen=True, repr=False, eq=False)
class StructureFunction(Derivation):
    by_paths: Value
    by_cuts: Value


@waiting("Working")
def structure_function(system: System) -> StructureFunction:
    """Φ in the states x of the elements, which are 1 for working and 0 for failed.

    >>> rk.structure_function(rk.parse("A & (B | C)")).by_cuts
    x_A*(-(1 - x_B)*(1 - x_C) + 1)
    """
    x = as_system(system).symbols("x")
    paths, cuts = inside(system).to_work_on("paths"), inside(system).to_work_on("cuts")
    path_states = [product(x[name] for name in sorted(path, key=by_name)) for path in paths]
    cut_states = [1 - product(1 - x[name] for name in sorted(cut, key=by_name)) for cut in cuts]
    path_names = [named(f"S_{i}", state.value) for i, state in enumerate(path_states, 1)]
    cut_names = [named(f"N_{i}", state.value) for i, state in enumerate(cut_states, 1)]
    by_paths = 1 - product(1 - state for state in path_states)
    by_cuts = product(cut_states)

    steps = (
        Step(
            say_count(
                "The system has {count:,} minimal path.",
                "The system has {count:,} minimal paths.",
                len(paths),
            )
            + " "
            + say(
                "A path works only if all its elements do, so its state is the product of "
                "theirs{source}.",
                source=cite("lab", 5),
            ),
            Table(
                ["", say("Path"), say("State")],
                list(zip(path_names, map(braces, paths), path_states, strict=True)),
            ),
        ),
        Step(
            say(
                "The system works if any path does: it is its paths in parallel{source}. "
                "Boxes with the same name are one and the same element.",
                source=cite("lab", 4, 6),
            ),
            Drawing(from_paths(paths)),
            equation("Phi", 1 - product(1 - each for each in path_names), by_paths),
        ),
        Step(
            say_count("It has {count:,} minimal cut.", "It has {count:,} minimal cuts.", len(cuts))
            + " "
            + say(
                "A cut lets the system through unless all its elements have failed{source}.",
                source=cite("lab", 5),
            ),
            Table(
                ["", say("Cut"), say("State")],
                list(zip(cut_names, map(braces, cuts), cut_states, strict=True)),
            ),
        ),
        Step(
            say(
                "The system works only if every cut lets it through: it is also its cuts in "
                "series{source}. The two forms agree whenever each x is 0 or 1.",
                source=cite("lab", 4, 6),
            ),
            Drawing(from_cuts(cuts)),
            equation("Phi", product(cut_names), by_cuts),
        ),
    )
    value = like(by_paths.value, x)
    return StructureFunction(
        say("The structure function"), steps, value, value, like(by_cuts.value, x)
    )
