"""Random life data in many layouts: the right data, a warning or an error, and nothing else."""

import csv
import warnings
from collections import Counter
from math import inf
from random import Random

import pytest

import relkit as rk
from relkit.decisions.fit_file import read

# For each role, titles that anyone would understand, and then obscure ones.
TITLES = {
    "time": (
        ["time", "Hours", "Czas [h]", "duration", "Time to failure", "km"],
        ["x", "week", "v"],
    ),
    "count": (["count", "Qty", "Liczba sztuk", "Frequency"], ["w", "n", "how many", "weight"]),
    "entry": (["entry", "Age at entry", "Wiek początkowy"], ["t0", "age", "start", "since"]),
    "failures": (["failures", "Number failed", "Liczba uszkodzeń"], ["d", "lost", "failed"]),
    "left": (["suspended", "Number censored", "Wycofane"], ["c", "gone", "sold"]),
    "from": (["from", "Od", "lower"], ["a1", "start", "seen"]),
    "to": (["to", "Do", "upper"], ["a2", "stop", "found"]),
}
FLAGS = (
    [
        ("status", "F", "S"),
        ("event", 1, 0),
        ("Censored", 0, 1),
        ("Czy uszkodzony", "tak", "nie"),
        ("event_observed", True, False),
        ("Stan", "uszkodzony", "sprawny"),
    ],
    [
        ("Censor", 1, 0),
        ("status", 2, 1),
        ("Stan", 0, 1),
        ("arrest", 1, 0),
        ("good", "no", "yes"),
        ("why", "worn", "sold"),
        ("Notes", "", "still running"),
        ("Failure mode", "crack", ""),
        ("Type", "F", "C"),
    ],
)
HARMLESS = {
    "Serial": lambda random, row: f"SN-{random.randrange(10**5)}",
    "Lp.": lambda random, row: row + 1,
    "Date": lambda random, row: f"2024-03-{random.randint(10, 28)}",
    "Operator": lambda random, row: random.choice(["AK", "JN"]),
    "Temperature (°C)": lambda random, row: random.randint(20, 90),
    "Batch": lambda random, row: random.randint(1, 3),
}
CONFUSING = {
    "age": lambda random, row: random.randint(20, 60),
    "Line": lambda random, row: random.choice("CF"),
    "Grade": lambda random, row: random.choice("CFS"),
    "treated": lambda random, row: random.randint(0, 1),
    "Frequency (Hz)": lambda random, row: random.choice([50, 60]),
    "Repair time": lambda random, row: random.randint(1, 9),
    "n": lambda random, row: row + 1,
    "Year": lambda random, row: random.randint(2015, 2024),
    "score": lambda random, row: random.random(),
}


def layout(random, is_plain):
    """Columns by their titles, and the units that they stand for."""
    size = random.randint(3, 12)

    def pick(plain, obscure):
        return random.choice(plain if is_plain or random.random() < 0.6 else obscure)

    def title(role):
        return pick(*TITLES[role])

    def counts(least):
        return [random.randint(3, 9), *(random.randint(least, 9) for _ in range(size - 1))]

    times = sorted(x / random.choice([1, 4]) for x in random.sample(range(400, 9000), size))
    shape = random.choice(["units", "units", "units", "life table", "inspections"])
    if shape == "inspections":
        starts, failures = [0, *times[:-1]], counts(0)
        columns = {title("from"): starts, title("to"): times, title("failures"): failures}
        return columns, [(a, b, n, 0) for a, b, n in zip(starts, times, failures, strict=True)]
    if shape == "life table":
        failures, left = counts(0), counts(0)
        columns = {title("time"): times, title("failures"): failures, title("left"): left}
        rows = list(zip(times, failures, left, strict=True))
        return columns, [x for t, d, c in rows for x in ((t, t, d, 0), (t, inf, c, 0))]
    columns, has_failed, many, entries = {title("time"): times}, [1] * size, [1] * size, [0] * size
    if random.random() < 0.7:
        has_failed = [1, 0, *(random.randint(0, 1) for _ in range(size - 2))]
        name, yes, no = pick(*FLAGS)
        columns[name] = [yes if each else no for each in has_failed]
    if random.random() < 0.4:
        columns[title("count")] = many = counts(1)
    if random.random() < 0.4:
        columns[title("entry")] = entries = [random.randint(0, 99) for _ in times]
    units = zip(times, has_failed, many, entries, strict=True)
    return columns, [(t, t if failed else inf, n, entry) for t, failed, n, entry in units]


def write(path, random, columns, extras):
    size = len(next(iter(columns.values())))
    for name in random.sample(sorted(extras), random.randint(0, 2)):
        columns.setdefault(name, [extras[name](random, row) for row in range(size)])
    titles = random.sample(list(columns), len(columns))
    delimiter = random.choice(",;\t")
    mark = "," if delimiter == ";" else "."
    rows = [
        [str(x).replace(".", mark) if isinstance(x, float) else x for x in row]
        for row in zip(*(columns[each] for each in titles), strict=True)
    ]
    with path.open("w", encoding=random.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="") as to:
        csv.writer(to, delimiter=delimiter).writerows([titles, *rows])


def tally(units):
    found = Counter()
    for low, high, count, entry in units:
        found[low, high, entry] += count
    return +found


def outcome(path, units):
    with warnings.catch_warnings():
        warnings.simplefilter("error", rk.RelkitWarning)
        try:
            data, _ = read(path)
        except (rk.RelkitError, rk.RelkitWarning) as doubt:
            return str(doubt)
    found = tally(zip(data.low, data.high, data.count, data.entry, strict=True))
    return "right" if found == tally(units) else "misread"


@pytest.mark.parametrize("is_plain", [True, False])
def test_no_layout_is_misread_in_silence(tmp_path, is_plain, seeds=range(600)):
    path, right = tmp_path / "log.csv", 0
    for seed in seeds:
        random = Random(seed)
        columns, units = layout(random, is_plain)
        write(path, random, columns, HARMLESS if is_plain else HARMLESS | CONFUSING)
        found = outcome(path, units)
        assert found == "right" if is_plain else found != "misread", (seed, columns, found)
        right += found == "right"
    assert right > len(seeds) / 10
