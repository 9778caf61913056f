"""The ten worksheets' notebooks, and what stands around their questions."""

from io import BytesIO
from itertools import combinations
from math import exp

import nbformat
import pytest
from lesson_texts import LESSONS, LESSONS_OF, ROOT, in_english
from openpyxl import load_workbook

from relkit.course.exercises.extras import extras
from relkit.course.exercises.finding import find_exercise
from relkit.course.publishing.worksheets import worksheet
from relkit.messages import speaking


def by_listing(system, p):
    n = len(system.elements)
    working = (
        k for k in range(n + 1) for up in combinations(system.elements, k) if system.works(up)
    )
    return sum(p**k * (1 - p) ** (n - k) for k in working)


def sources(book):
    return [cell.source for cell in book.cells]


@pytest.mark.parametrize("name", LESSONS_OF)
def test_a_worksheet_is_the_templates_and_is_linked_with_its_lessons(name):
    path = ROOT / f"exercises/{name}.ipynb"
    kept = sources(nbformat.read(path, 4))
    assert kept == sources(in_english(path))
    assert f'rk.worksheet("{name}")' in kept[1]
    for lesson in (LESSONS[number - 1] for number in LESSONS_OF[name]):
        assert f"(../notebooks/{lesson.name})" in kept[0]
        assert f"(../exercises/{name}.ipynb)" in lesson.read_text("utf-8")


@pytest.mark.parametrize("name", LESSONS_OF)
def test_the_optional_part_runs_before_and_after_a_number(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    _, opening, _, exploring = sources(worksheet(find_exercise(name)))
    shown = []
    exec(f"{opening}\n{exploring}", names := {"display": shown.append})
    assert "Type your student number" in capsys.readouterr().out
    names["sheet"].student = 7
    exec(exploring, names)
    task = names["sheet"].task
    assert shown == [task.data if name in ("standby", "capacity") else task.system]


@pytest.mark.parametrize("name", LESSONS_OF)
def test_extras_stand_by_questions_that_are_asked(name):
    variant = find_exercise(name).variant(7)
    around = extras(variant)
    places = {*around.headings, *around.before, *around.after, around.workbook_before}
    assert places <= {*variant.exercise.asks, None}
    assert extras(variant) is around
    with speaking("pl"):
        assert extras(variant).guidance != around.guidance


@pytest.mark.parametrize("student", [1, 2])
def test_the_plots_and_the_workbook_are_the_variants_own(student):
    variant = find_exercise("paths-and-cuts").variant(student)
    around, system, data = extras(variant), variant.problem.system, variant.problem.data
    bounds, life = (around.after[name][0].shown[0].curves[0] for name in ("upper", "mean"))
    assert bounds.y[60] == pytest.approx(by_listing(system, bounds.x[60]))
    assert life.y[20] == pytest.approx(by_listing(system, exp(-data["rate"] * life.x[20])))
    rows = load_workbook(BytesIO(around.workbook()))["Data"]["A2:B8"]
    assert {name.value: p.value for name, p in rows} == data["p"]


def test_a_changed_copy_of_ours_is_a_lecturers_own():
    changed = (ROOT / "exercises/spares.toml").read_text("utf-8").replace("[8, 9, 10]", "[9]")
    exercise = find_exercise(changed)
    assert "spares_budget = [9]" in worksheet(exercise).cells[1].source
    assert "greedy" not in extras(exercise.variant(7)).guidance
