import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relkit as rk
from relkit.files.loading import from_bytes

CHAIN = """[JUNCTIONS]
a 0 0
b 0 5
t 0 5
[RESERVOIRS]
s 9
[PIPES]
1 s a 100 12 100
2 a b 100 12 100 0 Open
3 b t 100 12 100
"""
ALONE, BYPASSED = 0.729, 0.9729
BACKWARDS = "[VALVES]\nV t s 12 {} 5\n"


def read(text, source=None):
    return from_bytes("w.inp", text.encode(), source, "t")


@pytest.mark.parametrize(
    ("more", "reliability", "note"),
    [
        ("[PUMPS] ID Node1 Node2\nP s t HEAD 1", BYPASSED, "after [PUMPS] in line 11"),
        ("[ pumps ]\nP s t POWER 1 SPEED 0", BYPASSED, "the closed P"),
        ("[PUMPS]\nP t s HEAD 1\n[STATUS]\nP Open", ALONE, "one way only through P"),
        (BACKWARDS.format("PRV"), ALONE, "one way only through V"),
        (BACKWARDS.format("psv") + "[STATUS]\nV Open", BYPASSED, "both ways through V"),
        (BACKWARDS.format("PRV") + "[STATUS]\nV Open\nV 30", ALONE, "one way only"),
        (BACKWARDS.format("FCV"), BYPASSED, "flow valves V"),
        ("[VALVES]\nV t s 12 GPV CV", BYPASSED, ""),
        ("[STATUS]\n1 3 Closed\n2 Open", ALONE, "the closed 1, 3."),
        ("[STATUS]\n9 Closed", ALONE, "no link '9'"),
        ("[DEMANDS]\nb 2\nb -7", ALONE, "inflow at b."),
        ("[PATTERNS]\n1 1.0 -0.5", ALONE, "inflow at b, t."),
        ("[CONTROLS]\nLINK 1 CLOSED AT TIME 2", ALONE, "controls and rules"),
        ("[SURVEY]\ndone in May", ALONE, "sections [SURVEY]"),
        ("[END]\n[PUMPS]\nP s t HEAD 1", ALONE, "lines 12, 13"),
    ],
)
def test_everything_is_used_or_noted(more, reliability, note):
    model = read(CHAIN + more)
    assert model.system.reliability(0.9) == pytest.approx(reliability)
    assert note in " ".join(model.notes) if note else not model.notes


def test_a_negative_demand():
    text = CHAIN.replace("b 0 5", "b 0 -5")
    assert "inflow at b." in read(text).notes[0]
    assert read(text, ["s", "b"]).system.reliability(0.9) == pytest.approx(0.9)
    assert read(text + "[DEMANDS]\nb 5").notes == ()
    with pytest.raises(rk.RelkitError, match=r"No reservoir or tank.*inflow at b"):
        read(text.replace("[RESERVOIRS]", ""))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("[PUMP]\nP s t HEAD 1", "Line 11.*Did you mean 'PUMPS'"),
        ("[AGREGATY]\nP s t HEAD 1", "Line 12.*looks like a link"),
        ("[TAGS]\nPUMPS\nP s t HEAD 1", "Line 12.*needs brackets"),
        (";[PUMPS]\nP s t HEAD 1", "Line 12: 'HEAD' under"),
        (BACKWARDS.format("PVR"), "Line 12: 'PVR' under"),
        ("[STATUS]\n1 Shut", "Line 12: 'Shut' under"),
        ("[PUMPS]\n1 s t HEAD 1", "Line 12.*used twice"),
    ],
)
def test_or_else_it_is_refused_by_name(more, message):
    with pytest.raises(rk.RelkitError, match=message):
        read(CHAIN + more)


KINDS = [  # section, the fields after the nodes, the status, and whether water can flow back
    ("PIPES", "9 9 9", "", True),
    ("PIPES", "9 9 9 0 Closed", "Open", True),
    ("PIPES", "9 9 9 cv", "", False),
    ("PUMPS", "HEAD 1", "1.5", False),
    ("VALVES", "9 PRV 1", "Closed", False),
    ("VALVES", "9 PSV 1", "OPEN", True),
    ("VALVES", "9 TCV 1", "", True),
    ("VALVES", "9 GPV PRV", "", True),
]
links = st.tuples(st.permutations("sabt"), st.sampled_from(KINDS))


@settings(max_examples=75, derandomize=True, deadline=None)
@given(st.lists(links, min_size=1, max_size=5), st.randoms(use_true_random=False))
def test_generated_networks_are_right_or_refused(links, random):
    sections = [("JUNCTIONS", "a 0\nb 0\nt 0"), (random.choice(["TANKS", "RESERVOIRS"]), "s 9")]
    for i, ((u, v, *_), (section, fields, status, _)) in enumerate(links):
        sections += [(section, f" L{i}\t{u} {v} {fields} ;CV")]
        sections += [("STATUS", f"L{i} {status}")] * bool(status)
    random.shuffle(sections)
    if is_mistyped := random.random() < 0.25:
        name, body = sections.pop()
        at = random.randrange(len(name))
        sections.append((name[:at] + name[at + 1 :], body))
    titles = ["[{}]", "  [{}] ID Node1", "[{}];PUMPS"]
    text = "\r\n".join(f"{random.choice(titles).format(name)}\n{body}" for name, body in sections)
    if is_mistyped:
        with pytest.raises(rk.RelkitError, match="has no section"):
            read(text)
        return
    system = read(text).system
    for state in range(2 ** len(links)):
        graph = nx.empty_graph("sabt", nx.DiGraph)
        for i, ((u, v, *_), kind) in enumerate(links):
            graph.add_edges_from([(u, v), (v, u)][: (state >> i & 1) * (1 + kind[3])])
        p = {f"L{i}": float(state >> i & 1) for i in range(len(links))}
        assert system.reliability(p) == nx.has_path(graph, "s", "t")
