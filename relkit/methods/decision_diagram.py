"""The engine's own method, shown by hand: decomposition in which equal cases are shared."""

from typing import Any

from relkit.errors import limits
from relkit.messages import say, say_as, say_count
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.system import System, as_system, inside
from relkit.working.derivation import Derivation, Step
from relkit.working.formula import equation
from relkit.working.pictures import Arrow, Graph
from relkit.working.symbols import symbol
from relkit.working.table import Table
from relkit.working.typeset import R
from relkit.working.values import tidy


@waiting("Working")
def decision_diagram(system: System, p: Any = R) -> Derivation:
    """Draw the system's decision diagram, and work its reliability out from the answers back.

    >>> rk.decision_diagram(rk.parse("A | B")).value
    -R**2 + 2*R
    """
    p = data.probabilities(p, as_system(system).elements)
    diagram = inside(system).diagram.reduced
    size = len(diagram) - 2
    what = say("The decision diagram has {size:,} nodes", size=size)
    limits.check("boxes", size, what, say("system.reliability() works through them unseen."))

    # Nodes 0 and 1 are the two answers.
    titles = {0: say_as("system", "failed"), 1: say_as("system", "works")}
    values = [data.like(0, p), data.like(1, p)]
    layers = [[1, 0]]
    arrows, rows = [], []
    for variable, nodes in diagram.levels():
        name = system.elements[variable]
        layers.insert(0, list(range(nodes.start, nodes.stop)))
        for node in layers[0]:
            low, high = int(diagram.low[node]), int(diagram.high[node])
            titles[node] = name if len(layers[0]) == 1 else f"{name} ({node - nodes.start + 1})"
            values.append(tidy(p[name] * values[high] + (1 - p[name]) * values[low]))
            arrows += [Arrow(node, high), Arrow(node, low, dashed=True)]
            rows.append((titles[node], titles[high], titles[low], values[node]))
    steps = (
        Step(
            say_count(
                "Ask about the elements in turn: solid for up, dashed for down. Histories that "
                "leave the same system meet in one box, so there is only {count:,} case.",
                "Ask about the elements in turn: solid for up, dashed for down. Histories that "
                "leave the same system meet in one box, so there are only {count:,} cases.",
                size,
            ),
            Graph(layers, arrows, {0: "failed", 1: "good"}, titles),
        ),
        Step(
            say("Work back from the answers. Each box is total probability over its two arrows."),
            Table(
                [
                    say_as("decision diagram", "Box"),
                    say("If up"),
                    say("If down"),
                    say("Reliability"),
                ],
                rows,
            ),
            equation(symbol("reliability"), values[diagram.root]),
        ),
    )
    return Derivation(say("The decision diagram"), steps, values[diagram.root])
