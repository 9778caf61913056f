"""A lecturer's own exercise: its file, its variants, and the worksheet that carries it."""

import re
from itertools import product
from math import prod
from pathlib import Path

import nbformat
import pytest

import relkit as rk
from relkit.cli import main
from relkit.course.exercises.authored.families import FAMILIES
from relkit.course.exercises.dice import Dice

PINNED = Path(__file__).parents[2] / "released/exercises"
PUMPS = (PINNED / "pumps.toml").read_text("utf-8")


@pytest.fixture
def write(tmp_path):
    def written(text):
        (tmp_path / "station.csv").write_bytes((PINNED / "station.csv").read_bytes())
        (path := tmp_path / "pumps.toml").write_text(text, "utf-8")
        return path

    return written


def by_listing(system, p):
    states = (dict(zip(p, ups, strict=True)) for ups in product([0, 1], repeat=len(p)))
    return sum(
        prod(p[x] if up else 1 - p[x] for x, up in state.items())
        for state in states
        if system.works([x for x in state if state[x]])
    )


@pytest.mark.parametrize("student", range(6))
def test_an_own_question_is_judged_and_diagnosed(student):
    task = rk.exercise(PINNED / "pumps.toml", student)
    one = by_listing(task.system, task.data["p"])
    assert task.check("reliability", one).correct
    assert task.check("twin", 2 * one - one**2).correct
    assert task.check("twin", one**2).message == "That is two in series."
    assert task.solution("twin").value == pytest.approx(2 * one - one**2)


def test_wording_does_not_move_a_variant_but_a_secret_or_a_seed_does(write):
    def data(text, **more):
        return [rk.exercise(write(text), student, **more).data for student in range(4)]

    assert data(PUMPS.replace("A pumping", "Our").replace("Find", "Give")) == data(PUMPS)
    assert data(PUMPS, secret="owl") != data(PUMPS) != data(f"seed = 2027\n{PUMPS}")


def test_a_variant_in_which_a_usual_mistake_passes_is_drawn_again(write):
    # With p = 0.5 the bridge's reliability is its unreliability.
    text = 'format = 1\ntitle = "T"\nstructures = "station.csv"\nask = ["availability"]\n'
    path = write(text + "[data]\nup_time = [1, 4]\ndown_time = 1")
    assert {rk.exercise(path, student).data["up_time"] for student in range(20)} == {4}


@pytest.mark.parametrize("family", ["network", "series-parallel"])
def test_a_family_gives_different_systems_of_like_difficulty(family):
    systems = [FAMILIES[family].draw(Dice("", str(i)), 8) for i in range(60)]
    assert len({system.reliability() for system in systems}) >= 45
    for system in systems:
        assert len(frozenset().union(*system.minimal_paths())) == 8
        assert 9 <= system.count_paths() + system.count_cuts() <= 15
        merges_whole = len(rk.decompose(system).cases) == 1
        assert merges_whole == (family == "series-parallel")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("structures", "structure", "Unknown key 'structure'. Did you mean 'structures'?"),
        ('"cuts"', '"cut"', "ask: Unknown question 'cut'. Did you mean 'cuts'?"),
        ('"network"', '"netwrok"', "entry 3: Unknown family 'netwrok'. Did you mean 'network'?"),
        ("elements", "element", "Did you mean 'elements'?"),
        ("[6, 7]", "[6, 70]", "elements must be from 5 to 12"),
        ("rate =", "rates =", "data: Unknown key 'rates'. Did you mean 'rate'?"),
        ("time =", "# time =", "the key 'time' is missing, and 'lifetime' needs it"),
        ("0.85", "85", "data.p: The value must be a probability"),
        ("0.85", '"0.85"', "data.p: A number, without quotes"),
        ("[100, 200]", "[]", "data.time: The list is empty"),
        ("[0.8, 0.85, 0.9]", "{ P1 = 0.9 }", "data.p has no value for"),
        ("prompt", "promt", "questions.twin: Unknown key 'promt'. Did you mean 'prompt'?"),
        ("- reliability)", "- reliabilty)", "Did you mean 'reliability'?"),
        ("- reliability)", "- paths)", "'paths' is neither a datum nor an earlier answer that"),
        ("1 - (1 -", "__import__('os') - (1 -", "questions.twin: answer"),
        ("1 - (1 -", "1/0 - (1 -", "has no finite value"),
        (', "twin"]', "]", "questions.twin: it is not in ask"),
        ('"cuts"', '"paths"', "asked twice"),
        ("station.csv", "stacja.csv", "stacja.csv: No such file"),
        ("& V &", "& & V", "structures, entry 1"),
        ("& V &", "& " + " & ".join(f"V{i}" for i in range(30)) + " &", "exercise_elements"),
        ("format = 1", "format = 3", "reads the formats up to 2, not 3"),
        ("format = 1", "", "'format' is missing"),
        ('"A pumping station"', "A pumping station", "not valid TOML"),
    ],
)
def test_a_mistake_in_the_file_is_named(write, old, new, message):
    with pytest.raises(rk.RelkitError, match=re.escape(message)) as caught:
        rk.exercise(write(PUMPS.replace(old, new)), 1)
    assert "pumps.toml: " in str(caught.value)


def test_check_reports_what_does_not_suit(write, capsys):
    head = 'format = 1\ntitle = "T"\nstructures = ["A & B | C", "station.csv"]\n'
    assert main(["check", str(write(head + 'ask = "upper"\ndata.p = 0.9')), "--variants=9"]) == 0
    said = capsys.readouterr().out
    assert "Different problems: 2." in said
    assert "'upper' suits 'A & B | C' poorly: the mistake 'exact-value'" in said
    assert "'station.csv' poorly" not in said
    assert main(["check", str(write(head + 'ask = "call-out"\ndata.q = 0.1'))]) == 2
    assert "'call-out' does not suit 'A & B | C'" in capsys.readouterr().out


def test_a_worksheet_stands_alone_and_is_marked_by_the_lecturers_file(write, tmp_path, monkeypatch):
    odd = PUMPS.replace('"A pumping station"', "'''Pompy \"\"\" \\n <b>$ż$</b>'''\n# \\")
    path, handed_in = write(odd), tmp_path / "in"
    handed_in.mkdir()
    assert main(["worksheet", str(path)]) == 0
    code = nbformat.read(tmp_path / "pumps.ipynb", 4).cells[1].source
    monkeypatch.chdir(handed_in)

    def opened(source, student):
        exec(source, names := {})
        names["sheet"].student = student
        return names["sheet"]

    honest = opened(code, 77)
    assert honest.task.data == rk.exercise(path, 77).data
    honest.check("reliability", 0.6)
    honest.check("twin", 1 - 0.4**2)
    forged = opened(code.replace("1 - (1 - reliability)^2", "0.5"), 78)
    forged.check("reliability", by_listing(forged.task.system, forged.task.data["p"]))
    forged.check("twin", 0.5)
    marks = rk.grade(handed_in, 0.5, exercise=path)
    assert (marks["reliability"], marks["twin"]) == ([0, 1], [0.5, 0])
    assert ["differs" in status for status in marks["status"]] == [False, True]
