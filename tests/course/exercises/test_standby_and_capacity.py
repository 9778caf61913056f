"""The data of the questions on standby and capacity, their worksheets, and follow-through."""

from math import exp

import pytest
from course.exercises.workings.capacity import average
from course.exercises.workings.standby import lasts, mean

import relkit as rk
from relkit.course.exercises.authored.unit_data import READERS
from relkit.course.exercises.marks import marks

UNITS = "capacities = [50, 50]\nunit_availability = 0.98\n"
LEVELS = UNITS + "demand_levels = [40, 70]\n"
RUNNING = "rate = 0.001\ntime = 1000\n"


def task(ask, data, top="format = 2"):
    return rk.exercise(f'{top}\ntitle = "T"\nask = {ask.split()}\n[data]\n{data}', "1")


def statuses(given, answers):
    return [mark.status for mark in marks(given._variant, answers).values()]


def standby(data):
    rate, time = data["rate"], data["time"]
    stages = {
        "cold-spare": [rate] * 2,
        "warm-spare": [rate + data["idle_rate"], rate],
        "load-sharing": [2 * rate, data["survivor_rate"]],
    }
    return {
        **{name: lasts(*rates, time=time) for name, rates in stages.items()},
        **{f"{name}-mean": mean(*rates) for name, rates in stages.items()},
        "cold-spare-formula": f"(1 + {rate}t)exp(-{rate}t)",
        "cold-spares": lasts(*[rate] * (1 + data["spares"]), time=time),
        "imperfect-switch": lasts(rate, rate, switch=data["switch"], time=time),
    }


def capacity(data):
    def over(levels, of):
        p = [data["unit_availability"]] * len(data["capacities"])
        return average(lambda c: sum(w * of(d - c) for d, w in levels), data["capacities"], p)

    steady = [(data["demand"], 1)]
    varying = list(zip(data["demand_levels"], data["demand_shares"], strict=True))
    return {
        "capacity-row": over([(data["available"], 1)], lambda gap: gap == 0),
        "loss-of-load": over(steady, lambda gap: gap > 0),
        "shortage": over(steady, lambda gap: max(gap, 0)),
        "levels-loss-of-load": over(varying, lambda gap: gap > 0),
        "levels-shortage": over(varying, lambda gap: max(gap, 0)),
    }


@pytest.mark.parametrize("by_hand", [standby, capacity])
@pytest.mark.parametrize("student", range(3))
def test_a_worksheet_by_hand(by_hand, student):
    given = rk.exercise(by_hand.__name__, student)
    answers = by_hand(given.data)
    assert answers.keys() == given.questions.keys()
    for name, answer in answers.items():
        assert given.check(name, answer).correct, name
        solution = given.solution(name)
        assert given.check(name, solution.value).correct, name
        assert isinstance(answer, str) or f"{answer:.6g}" in str(solution), name


@pytest.mark.parametrize(
    ("ask", "ending"),
    [
        ("loss-of-load", "0.0396"),  # 1 − 0.98²
        ("shortage", "0.812"),  # 20·0.0392 + 70·0.0004
        ("levels-loss-of-load", "0.0102"),  # 0.75·0.0004 + 0.25·0.0396
        ("levels-shortage", "0.215"),  # 0.75·40·0.0004 + 0.25·0.812
    ],
)
def test_a_solution_ends_with_what_was_asked(ask, ending):
    varying = LEVELS + "demand_shares = [0.75, 0.25]"
    given = task(ask, varying if ask.startswith("levels") else UNITS + "demand = 70")
    assert str(given.solution(ask)).endswith(f"= {ending}")


def test_a_solution_says_where_the_rate_after_a_switch_comes_from():
    given = task("imperfect-switch", RUNNING + "switch = 0.9")
    assert "0.9·0.001 = 0.0009" in str(given.solution("imperfect-switch"))


def test_a_slip_is_carried_from_the_cold_spare():
    given = task("cold-spare-formula cold-spare imperfect-switch", RUNNING + "switch = 0.9")
    answers = {"cold-spare-formula": "(1 + 0.0005t)exp(-0.001t)", "cold-spare": "0.55182"}
    answers["imperfect-switch"] = f"{1.45 * exp(-1):.5f}"
    assert statuses(given, answers) == ["wrong", "carried", "carried"]


def test_a_slip_is_carried_from_a_row():
    data = LEVELS + "demand_shares = [0.75, 0.25]\navailable = 50\ndemand = 70"
    given = task("capacity-row loss-of-load shortage levels-loss-of-load levels-shortage", data)
    # The row of 50 is taken as 0.0196, for one way of the two.
    answers = dict(zip(given.questions, ["0.0196", "0.02", "0.42", "0.0053", "0.117"], strict=True))
    assert statuses(given, answers) == ["wrong", *["carried"] * 4]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("key", READERS)
def test_a_lecturers_own_datum_keeps_its_meaning(key, version):
    own = f'{key} = -2.5\n[questions.shortage]\nprompt = "Double it."\nanswer = "2*{key}"'
    given = task("shortage", own, f'format = {version}\nstructures = "A | B"')
    assert given.check("shortage", "-5").correct
    assert f"Use {key} = " in repr(given)


@pytest.mark.parametrize("key", READERS)
def test_a_lecturers_own_table_keeps_its_meaning(key):
    own = f'{key} = {{ A = -1, B = -1 }}\n[questions.x]\nprompt = "?"\nanswer = "{key} + {key}_B"'
    assert task("x", own, 'format = 2\nstructures = "A | B"').check("x", "-2").correct


def test_a_text_shows_a_row_and_a_formula_cannot_use_it():
    top = 'format = 2\ntext = "The pumps give {capacities}."'
    assert "give 50, 50." in repr(task("shortage", UNITS + "demand = 70", top))
    own = 'demand = 70\n[questions.x]\nprompt = "Double."\nanswer = "2*capacities"'
    with pytest.raises(rk.RelkitError, match="neither a datum"):
        task("shortage x", UNITS + own)


@pytest.mark.parametrize(
    ("ask", "data", "reason"),
    [
        ("capacity-row", UNITS + "available = 70", "never have exactly"),
        ("levels-shortage", LEVELS + "demand_shares = [0.5, 0.4]", "add up to 1"),
        ("levels-shortage", LEVELS + "demand_shares = [0.5, 0.4, 0.1]", "one of demand_shares"),
        ("levels-shortage", UNITS + "demand_levels = [4, 4]", "given twice"),
        ("shortage", "capacities = [5, 5]\nunit_availability = [[0.9]]\ndemand = 7", "for each of"),
        ("shortage", f"capacities = {[5] * 11}", "At most 10"),
        ("cold-spares", RUNNING + "spares = 1.5", "data.spares"),
        ("imperfect-switch", RUNNING + "switch = 90", "data.switch"),
        ("warm-spare", RUNNING, "'idle_rate' is missing"),
    ],
)
def test_bad_data_are_refused(ask, data, reason):
    with pytest.raises(rk.RelkitError, match=reason):
        task(ask, data)


def test_format_1_says_what_it_lacks():
    with pytest.raises(rk.RelkitError, match="needs format = 2"):
        task("shortage", UNITS + "demand = 70", 'format = 1\nstructures = "A"')
