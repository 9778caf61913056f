"""What is saved loads back the same, and other programs read it too."""

import csv
import json
import subprocess
from fractions import Fraction
from random import Random
from xml.etree import ElementTree

import networkx as nx
import openpyxl
import pytest
from listing import subsets

import relkit as rk
from relkit.structure.shapes import ALWAYS, Link, Network
from relkit.structure.system import System, inside

GRAPHS = [".graphml", ".json"]
SUFFIXES = [".txt", ".csv", ".xlsx", *GRAPHS, ".xml"]
NAMES = [
    *["A", "a", "Pump 1", "Pump_1", " A", "A ", "A  B", "a\nb", "a\tb", "a\0", "a\u200b", "\ud800"],
    *['"', 'say "no"', "it's", "„x”", "a,b", "a;b", "a;=1", "a|b", "a\\b", "```", "x" * 600],
    *["=1+1", "'=1+1", "+1", "-", "@A", "0", "1", "007", "1.0", "1,5", "1e3", "2024-01-02", "5%"],
    *["Zawór", "Zawo\u0301r", "Łódź", "泵", "<a>", "a&b", "&amp;", "]]>", "--", "{", "_x000D_"],
    *["element", "from", "to", "reliability", "reliability:", "λ", "path", "cut", "no", "sep=;"],
    *["Total", "named Total", "suma", "# note", "#N/A", "Err:502", "TRUE", "*", "of", "a = 1"],
    *["s", "t", "S", "source", "sink", "n1", "G1", "System", "System.G1", "(x)", "unit"],
]
BRIDGE = rk.network(
    {"A": ("s", "a"), "B": ("s", "b"), "C": ("a", "t"), "D": ("b", "t"), "E": ("a", "b")}
)


def blocks(dice, names, votes, depth=2):
    if not depth or dice.random() < 0.2:
        return rk.series(dice.choice(names))
    parts = [blocks(dice, names, votes, depth - 1) for _ in range(dice.randint(2, 3))]
    if votes and dice.random() < 0.5:
        return rk.k_of_n(2, *parts)
    return dice.choice([rk.series, rk.parallel])(*parts)


def drawing(dice):
    """Any plain network, joined or not."""
    names = dice.sample(NAMES, 11)
    nodes, plain = names[6:], dice.random() < 0.5
    parts = names[:6] if plain else dice.choices([*names[:4], ALWAYS], k=dice.randint(0, 7))
    ends = (1, 2) if plain else dice.choice([(1, 2), (2, 3), (1, 3)])
    sources, sinks = tuple(nodes[: ends[0]]), tuple(nodes[ends[0] : ends[1]])
    links = [
        Link(*dice.choices(nodes, k=2), len(sinks) == 1 and dice.random() < 0.2) for _ in parts
    ]
    failing = () if plain else tuple(nodes[3 : dice.randint(3, 5)])
    at = {node: (dice.uniform(-9, 9), dice.randint(-9, 9)) for node in nodes}
    return System(Network((*parts, *failing), tuple(links), failing, sources, sinks, at))


def case(seed):
    """A system, its data, and the formats that may refuse it."""
    dice = Random(seed)
    names, kind = dice.sample(NAMES, 5), seed % 6
    if kind < 2:
        system = blocks(dice, names, votes=kind)
    elif kind == 2:
        capacities = {name: Fraction(dice.randint(2, 6), 3) for name in names}
        system = rk.weighted(capacities, Fraction(7, 3))
    elif kind == 3:
        system = dice.choice([drawing(dice).dual(), drawing(dice) | blocks(dice, names, False)])
    else:
        system = drawing(dice)
    if system.elements and dice.random() < 0.2:
        system = system.given(**{dice.choice(["up", "down"]): [system.elements[0]]})
    p = {name: dice.choice([dice.random(), 0.9, 1.0, 0.0, 1e-7]) for name in system.elements}
    may_refuse = [*GRAPHS] if kind in (1, 2, 3) else []
    if system.works([]) or not system.works(system.elements):
        may_refuse += [".txt", ".csv", ".xlsx"]
    return system, p if p and dice.random() < 0.7 else None, may_refuse


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_what_is_saved_loads_back(suffix, tmp_path):
    for seed in range(120):
        system, p, may_refuse = case(seed)
        try:
            path = rk.save(system, tmp_path / f"{seed}{suffix}", p)
        except rk.RelkitError as error:
            assert suffix in may_refuse and ".xml." in str(error), (seed, error)
            assert "read back" not in str(error) or suffix in GRAPHS, seed
            continue
        back = rk.load(path)
        assert set(back.system.elements) == set(system.elements), seed
        assert all(back.system.works(up) == system.works(up) for up in subsets(system.elements))
        assert (back.p or None) == p, seed


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_name_comes_back(suffix, tmp_path):
    p = {name: (i + 1) / 100 for i, name in enumerate(NAMES)}
    twice = rk.parallel(*NAMES) & NAMES[0]  # which makes a table a matrix
    for system in (rk.series(*NAMES), twice):
        assert rk.load(rk.save(system, tmp_path / f"a{suffix}", p, overwrite=True)).p == p


@pytest.mark.parametrize("suffix", GRAPHS)
def test_a_graph_keeps_the_whole_drawing(suffix, tmp_path):
    for seed in range(60):
        system = drawing(Random(seed))
        back = rk.load(rk.save(system, tmp_path / f"{seed}{suffix}", 0.9 if seed % 2 else None))
        assert vars(inside(back.system).shape) == vars(inside(system).shape)
        assert all(note.startswith("Links with the same name") for note in back.notes)


def test_networkx_reads_our_graphs_and_we_read_them_after_it(tmp_path):
    first = nx.read_graphml(rk.save(BRIDGE, tmp_path / "a.graphml", 0.9))
    content = json.loads(rk.save(BRIDGE, tmp_path / "a.json", 0.9).read_text("utf-8"))
    for graph in (first, nx.node_link_graph(content, edges="edges")):
        assert rk.network(graph).equivalent(BRIDGE)
    nx.write_graphml(first, tmp_path / "b.graphml")
    assert rk.load(tmp_path / "b.graphml").reliability() == pytest.approx(0.97848)
    assert rk.load(tmp_path / "a.json", "a", "b").system.works(["E"])


def test_scram_agrees_on_the_value(program, tmp_path):
    every_name = rk.series(*NAMES), dict.fromkeys(NAMES, 0.99)
    for system, p, *_ in [(BRIDGE, dict.fromkeys("ABCDE", 0.9)), every_name, *map(case, range(40))]:
        p = p or dict.fromkeys(system.elements, 0.8)
        path = rk.save(system, tmp_path / "tree.xml", p, overwrite=True)
        run = subprocess.run([program("scram"), "--probability", "1", path], capture_output=True)
        assert run.returncode == 0, run.stderr
        value = ElementTree.fromstring(run.stdout).find(".//sum-of-products").get("probability")
        assert float(value) == pytest.approx(1 - float(system.reliability(p)), 1e-5, 1e-12)


def test_names_stay_text_in_spreadsheets(tmp_path):
    system = rk.series(*NAMES)
    sheet = openpyxl.load_workbook(rk.save(system, tmp_path / "a.xlsx", 0.9)).active
    assert {cell.data_type for cell in sheet["A"]} == {"s"} and sheet["D2"].value == 0.9
    assert {"=1+1", "007"} <= {cell.value for cell in sheet["A"]}
    lines = rk.save(system, tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    for delimiter in ",;":
        cells = [cell for row in csv.reader(lines, delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]


def test_names_survive_a_spreadsheet_saving_them_again(program, tmp_path):
    path = rk.save(rk.series(*NAMES), tmp_path / "a.xlsx", 0.9)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "again", path]
    subprocess.run([program("soffice"), profile, *convert], check=True, capture_output=True)
    assert rk.load(tmp_path / "again" / "a.xlsx").p == dict.fromkeys(NAMES, 0.9)


def test_a_table_is_of_links_where_it_can_be(tmp_path):
    links = rk.save(rk.parse("A & B"), tmp_path / "a.csv", 0.9).read_text("utf-8-sig")
    assert links.split() == ["element,from,to,reliability", "A,s,n1,0.9", "B,n1,t,0.9"]
    matrix = rk.save(rk.parse("2 of (A, B, C)"), tmp_path / "b.csv").read_text("utf-8-sig")
    assert matrix.split() == ["path,A,B,C", "1,1,1,0", "2,1,0,1", "3,0,1,1"]


def test_a_network_too_large_to_solve_is_saved(tmp_path):
    system = rk.network(nx.complete_graph(40), 0, 39)
    for suffix in [".csv", *GRAPHS]:
        assert len(rk.load(rk.save(system, tmp_path / f"a{suffix}")).system.elements) == 780


@pytest.mark.parametrize(
    ("system", "name", "p", "message"),
    [
        (rk.parse("2 of (A & D, B, C)"), "a.json", None, r"vote.* can: .txt, .csv, .xlsx, .xml\.$"),
        (
            rk.k_of_n(10, *"ABCDEFGHIJKLMNOPQRST"),
            "a.csv",
            None,
            r"167,960.* .txt, .graphml, .json, .xml\.$",
        ),
        (BRIDGE, "a.gml", None, "must end in .txt, .csv.* or .xml"),
        (BRIDGE, "a.csv", {"A": 0.9}, "no value for 'B'"),
        (BRIDGE, "a.csv", 1.5, "from 0 to 1"),
        (BRIDGE, "a.csv", BRIDGE.symbols(), "plain numbers"),
        ("A & B", "a.txt", None, "A System is needed"),
    ],
)
def test_a_refusal_names_the_cause_and_writes_nothing(system, name, p, message, tmp_path):
    with pytest.raises(rk.RelkitError, match=message):
        rk.save(system, tmp_path / name, p)
    assert not list(tmp_path.iterdir())


def test_a_file_is_not_overwritten_unasked(tmp_path):
    (path := tmp_path / "a.json").write_text("mine")
    with pytest.raises(rk.RelkitError, match="exists already"):
        rk.save(BRIDGE, path)
    assert path.read_text() == "mine"


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_exercise_names_a_saved_file(suffix, tmp_path):
    links = (Link("in", "a"), Link("a", "b"), Link("b", "out", True), Link("in", "out"))
    at = {"in": (0, 0), "a": (1, 1), "b": (2, 1), "out": (3, 0), "alone": (1, 2)}
    system = System(Network(("A", ALWAYS, "Pump 1", "C"), links, (), ("in",), ("out",), at))
    rk.save(system, tmp_path / f"a{suffix}", {"A": 0.9, "Pump 1": 0.8, "C": 0.7})
    text = f'format = 1\ntitle = "T"\nstructures = "a{suffix}"\nask = ["reliability"]\n'
    (tmp_path / "a.toml").write_text(text)
    task = rk.exercise(tmp_path / "a.toml", "1")
    assert task.check("reliability", 1 - (1 - 0.9 * 0.8) * 0.3).correct
