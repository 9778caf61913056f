"""The jobs. Each tool's function does its imports and returns the work that is to be timed."""

import random
import re
import subprocess
import tempfile
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import networkx as nx

Work = Callable[[], Any]
Tool = Callable[[], Work]
BRIDGE = {"A": "sa", "B": "sb", "C": "at", "D": "bt", "E": "ab"}


class Job(NamedTuple):
    relkit: Tool
    peers: dict[str, Tool]
    tolerance: float = 1e-9


def grid(n: int) -> nx.Graph:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(n, n))


def shuffled(graph: nx.Graph) -> nx.Graph:
    return nx.Graph(random.Random(1).sample(list(graph.edges), graph.number_of_edges()))


def ours(graph: nx.Graph, ask: Callable[[Any], Any]) -> Work:
    """Ask about the network from the first node to the last."""
    import relkit as rk

    def work() -> Any:
        try:
            return ask(rk.network(graph, 0, len(graph) - 1))
        except rk.TooLarge:
            return "refused"

    return work


def number(system: Any) -> float:
    return system.reliability(0.9)


def polynomial(system: Any) -> float:
    """Polynomials are compared by their exact value at 0.9."""
    terms = system.reliability().as_poly().terms()
    return float(sum(int(c) * Fraction(9, 10) ** power for (power,), c in terms))


def sweep(system: Any) -> float:
    import numpy

    return float(system.reliability(numpy.arange(1000) / 1000)[900])


def bridges(count: int, ask: Callable[[Any], Any]) -> Work:
    import relkit as rk

    def bridge(i: int) -> Any:
        return rk.network({f"{name}{i}": tuple(ends) for name, ends in BRIDGE.items()})

    return lambda: ask(rk.series(map(bridge, range(count))))


def simulation() -> Work:
    from relkit import examples, simulate

    return lambda: simulate(examples.bridge(), 0.9, 10**6, seed=1).value


def plant() -> Work:
    from relkit import Plant

    pairs = nx.gnm_random_graph(2000, 6000, seed=1).edges

    def work() -> list[float]:
        made = Plant([sorted(pair) for pair in pairs], range(2000))
        return [made.risk(0.01, 5), made.service_worth(0.01, 5, 50), made.entropy(0.01)]

    return work


def decomposition() -> Work:
    from relkit import decompose, examples

    return lambda: len(decompose(examples.grid(3, 3)).cases)


def working(has_slip: bool) -> Work:
    """Two bridges in series: the 31 cases of a decomposition on four elements."""
    import relkit as rk
    from relkit.course.exercises.tutor import marking  # noqa: F401

    system = bridges(2, lambda system: system)()
    p = {name: round(0.6 + 0.03 * i, 2) for i, name in enumerate(system.elements)}
    lines = []

    def split(held: dict[str, int], pivots: list[str]) -> str:
        value = f"{system.reliability(p | held):.5f}"
        case = ", ".join(f"{name} {('down', 'up')[state]}" for name, state in held.items())
        sides = [f"K({case})" if held else "K", value]
        if pivots:
            up, down = (split(held | {pivots[0]: state}, pivots[1:]) for state in (1, 0))
            sides.insert(1, f"{p[pivots[0]]}*{up} + (1 - {p[pivots[0]]})*{down}")
        lines.append(" = ".join(sides))
        return value

    split({}, ["E0", "E1", "A0", "A1"])
    if has_slip:
        lines[17] = lines[17].replace("= 0.", "= 0.1")
    return lambda: rk.check_working(system, "\n".join(lines), p).first_slip


def spares(name: str) -> Work:
    """The budget would buy five copies of each, and no element is held to five."""
    import relkit as rk

    names = [f"{letter}{i}" for i in range(2) for letter in BRIDGE]
    system = {
        "series": rk.series(names),
        "two bridges": bridges(2, lambda system: system)(),
        "2 of 10": rk.k_of_n(2, names),
        "5 of 10": rk.k_of_n(5, names),
        "5 of 10 alike": rk.k_of_n(5, names),
    }[name]
    p = {x: 0.6 + 0.03 * i for i, x in enumerate(names)}
    cost = {x: 2 + i % 4 for i, x in enumerate(names)}
    if "alike" in name:
        p, cost = dict.fromkeys(names, 0.8), dict.fromkeys(names, 1)
    return lambda: rk.allocate(system, p, cost, budget=5 * sum(cost.values())).reliability


def capacity(p: float | Fraction) -> Work:
    """A hundred units of 10 to 400 MW, and a demand of nine tenths of them all."""
    from relkit import capacity_table

    sizes = random.Random(1).choices(range(10, 401), k=100)
    return lambda: float(capacity_table(sizes, p, sum(sizes) * 9 // 10).loss_of_load)


def widget(name: str) -> Work:
    """One change of a control, or one click, with the drawing of the new frame."""
    import relkit as rk

    bridge, plant = rk.examples.bridge(), rk.Plant([(1, 2), (2, 3), (1, 4), (4, 5)])
    if name == "sketch":
        sketch = rk.widgets.sketch(rk.examples.grid(3, 3), Path(tempfile.mkdtemp()) / "a.json")
        edited = sketch.drawing | {"links": sketch.drawing["links"][1:]}
        return lambda: setattr(sketch, "drawing", edited)
    arguments, control, value = {
        "fail_elements": ([bridge], None, "A"),
        "step_through": ([rk.inclusion_exclusion(bridge)], "step", 5),
        "between_bounds": ([bridge], "r", 0.5),
        "tick_columns": ([rk.examples.eight_elements()], None, "A"),
        "wrong_decision": ([rk.examples.paper_structures()["S4"]], "up_time", 20),
        "pick_pivots": ([rk.examples.eight_elements()], None, "A"),
        "wear_out": ([bridge], "shape", 2),
        "risk_level": ([bridge], "level", 0.2),
        "approach_limit": ([lambda n: rk.large.parallel(n, rk.exponential(1))], "n", 100),
        "rewire": ([plant], "q", 0.5),
        "hunt_fault": ([plant, 0.2], None, "2"),
        "spend_budget": ([bridge, 0.9], None, "A"),
        "buy_spares": ([bridge, 0.9, 1, 8], None, "A"),
        "method_costs": ([], "size", 6),
        "share_crews": ([rk.parse("2 of (A, B, C)")], "crews", 2),
        "add_redundancy": ([], "beta", 0.1),
        "replace_early": ([], "shape", 3),
        "meet_demand": ([], "units", 20),
        "keep_spares": ([], "spares", 3),
        "life_test": ([], "units", 100),
        "sweep_grid": ([], "swept", 20),
        "explore": ([], "example", "eight elements"),
    }[name]
    view = getattr(rk.widgets, name)(*arguments)
    return lambda: setattr(view.controls[control], "value", value) if control else view.click(value)


def importing() -> Work:
    import numpy  # noqa: F401
    import sympy  # noqa: F401

    return lambda: __import__("relkit").__name__


def graphillion(graph: nx.Graph, question: str) -> Work:
    from graphillion import GraphSet

    def work() -> float:
        edges, ends = list(graph.edges), [0, len(graph) - 1]
        # The fastest of its orders "as-is", "bfs" and "greedy" for each job.
        GraphSet.set_universe(edges, "bfs" if question == "polynomial" else "as-is")
        if question == "number":
            return GraphSet.reliability(dict.fromkeys(edges, 0.9), ends)
        if question == "paths":
            return GraphSet.paths(*ends).len()
        working, m = GraphSet({}).supergraphs(GraphSet.paths(*ends)), len(edges)
        counts = [working.graph_size(k).len() for k in range(m + 1)]
        return float(Fraction(sum(count * 9**k for k, count in enumerate(counts)), 10**m))

    return work


def repyability(graph: nx.Graph) -> Work:
    from repyability import Network

    links = {f"{u}-{v}": (u, v, 0.1) for u, v in graph.edges}
    return lambda: float(Network(links, 0, len(graph) - 1).sf())


def fiabilipym() -> Work:
    import sympy
    from fiabilipym import Component, System

    def work() -> float:
        # Its blocks are one-way, so the crossing E is two arrows into one block and two out.
        system, before = System(), ["E"]
        for i in range(2):
            a, b, c, d, e = (Component(f"{name}{i}", 1) for name in "ABCDE")
            for block in before:
                system[block] = [a, b]
            system[a], system[b], system[e] = [c, e], [d, e], [c, d]
            before = [c, d]
        for block in before:
            system[block] = "S"
        time = sympy.Symbol("t", positive=True)
        return float(system.reliability(time).subs(time, -sympy.log(sympy.Rational(9, 10))))

    return work


def our_trees(folder: Path) -> Work:
    from relkit import load

    return lambda: [load(path).unreliability() for path in sorted(folder.glob("*.xml"))]


def scram(folder: Path) -> Work:
    def top_event(path: Path) -> float:
        command = ["scram", "--bdd", "--probability", "true", "--limit-order", "1", path]
        report = ElementTree.fromstring(
            subprocess.run(command, capture_output=True, check=True).stdout
        )
        return float(report.find(".//sum-of-products").get("probability"))

    return lambda: [top_event(path) for path in sorted(folder.glob("*.xml"))]


def water(path: Path, share: float) -> Work:
    """The supply of the junction that is this share of the way down the file's list."""
    from relkit import load

    text = re.split(r"(?i)\[JUNCTIONS\]", path.read_text("latin-1"))[1].partition("\n[")[0]
    junctions = re.findall(r"(?m)^[ \t]*([^\s;]+)", text)
    sink = junctions[int(share * len(junctions))]
    return lambda: number(load(path, sink=sink).system)


def jobs(trees: Path | None, towns: Path | None, widgets: bool) -> dict[str, Job]:
    def network(graph: nx.Graph, ask: Callable[[Any], Any], **peers: Tool) -> Job:
        return Job(partial(ours, graph, ask), peers)

    clique, ladder = nx.complete_graph(11), nx.ladder_graph(30)
    listed = {
        "Polynomial, two bridges in series": Job(
            partial(bridges, 2, polynomial), {"fiabilipym": fiabilipym}
        ),
        "Polynomial, 6 × 6 grid": network(grid(6), polynomial),
        "Polynomial, 7 × 7 grid": network(
            grid(7), polynomial, graphillion=partial(graphillion, grid(7), "polynomial")
        ),
        "Polynomial, 10 × 10 grid": network(grid(10), polynomial),
        **{
            f"Number, {n} × {n} grid": network(
                grid(n), number, repyability=partial(repyability, grid(n))
            )
            for n in (8, 10, 11)
        },
        "Number, 12 × 12 grid": network(grid(12), number),
        "Number, complete graph on 11 nodes": network(
            clique, number, graphillion=partial(graphillion, clique, "number")
        ),
        "Count of minimal paths, 10 × 10 grid": network(
            grid(10),
            lambda system: system.count_paths(),
            graphillion=partial(graphillion, grid(10), "paths"),
        ),
        "Number, shuffled 10 × 10 grid": network(shuffled(grid(10)), number),
        "Number, 2 × 30 ladder": network(ladder, number),
        "Number, shuffled 2 × 30 ladder": network(shuffled(ladder), number),
        "Numbers, 8 × 8 grid at 1,000 values of p": network(grid(8), sweep),
        **{
            f"Number, chain of {n:,} bridges": Job(partial(bridges, n, number), {})
            for n in (100, 1000)
        },
        **{f"Refusing a {n} × {n} grid": network(grid(n), number) for n in (13, 30)},
        "Refusing a complete graph on 40 nodes": network(nx.complete_graph(40), number),
        "Decomposing the 3 × 3 grid": Job(decomposition, {}),
        "Checking a working of 31 lines on 10 elements": Job(partial(working, False), {}),
        "Checking a working of 31 lines, one of them wrong": Job(partial(working, True), {}),
        "Simulating a million bridges": Job(simulation, {}),
        **{
            f"Spares for ten elements, {name}": Job(partial(spares, name), {})
            for name in ("series", "two bridges", "2 of 10", "5 of 10", "5 of 10 alike")
        },
        "Capacity table, 100 unlike units": Job(partial(capacity, 0.95), {}),
        "Capacity table, 100 unlike units, in fractions": Job(
            partial(capacity, Fraction(19, 20)), {}
        ),
        "Risk, worth and entropy, 2,000 elements": Job(plant, {}),
        "Importing relkit after sympy and numpy": Job(importing, {}),
    }
    if widgets:
        import relkit

        names = relkit.widgets.__all__
        return {f"Widget {name}": Job(partial(widget, name), {}) for name in names}
    if trees:
        title = f"Top events of {len(list(trees.glob('*.xml')))} fault trees"
        listed[title] = Job(partial(our_trees, trees), {"scram": partial(scram, trees)}, 1e-5)
    for path in sorted(towns.glob("*.inp")) if towns else []:
        for share in (0.25, 0.5, 0.75):
            title = f"Number, {path.stem}, the junction {share:.0%} down its list"
            listed[title] = Job(partial(water, path, share), {})
    return listed
