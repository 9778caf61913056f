"""The lab's task 1 as a workbook in which everything follows from the elements' cells."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import combinations
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.styles import PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname

from relkit.errors import RelkitError, limits
from relkit.files.saving import Live, append, checked, save, workbook_bytes
from relkit.messages import phrase, say
from relkit.progress import waiting
from relkit.structure import data
from relkit.structure.inside import Sets
from relkit.structure.system import System, as_system, inside
from relkit.working.text import braces

_COLUMN = {"paths": "B", "cuts": "C"}  # of R and of Q on the sheet Data
_EXACT = {"paths": "=", "cuts": "=1-"}  # the sum over the cuts is the unreliability
_SETS = {"paths": phrase("Paths"), "cuts": phrase("Cuts")}
_BY = {"paths": phrase("Exact, by paths"), "cuts": phrase("Exact, by cuts")}
# Translators: a sheet's name has at most 31 letters.
_TERMS = {"paths": phrase("Terms by paths"), "cuts": phrase("Terms by cuts")}
_LINES = [("0072B2", "solid"), ("D55E00", "dash"), ("009E73", "sysDot")]


@waiting("Workbook")
def to_excel(system: System, path: str | Path, p: Any, *, overwrite: bool = False) -> Path:
    """Write the data, the matrices, inclusion–exclusion, the bounds and charts, all live.

    This is the lab's task 1 as a workbook of formulas, which follow any change to the reliabilities
    `p`. Returns the path. A file that is there already is replaced only with `overwrite`.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     rk.to_excel(rk.parse("A | B"), f"{folder}/pair.xlsx", p=0.9).exists()
    True
    """
    p = data.numeric(data.probabilities(p, as_system(system).elements), say("A workbook"))
    path = checked(path, overwrite, ".xlsx")
    return save(path, task_workbook(system, p), overwrite)


def task_workbook(system: System, p: Mapping[str, float]) -> bytes:
    sets = {kind: inside(system).to_work_on(kind) for kind in _COLUMN}
    if not all(sets.values()):
        raise RelkitError(
            say("This system never changes its state, so there is nothing to calculate.")
        )
    fewest = min(map(len, sets.values()))
    what = say("Inclusion–exclusion would take 2^{count} − 1 rows", count=fewest)
    limits.check("terms", 2**fewest - 1, what, say("system.reliability(p) needs none."))

    book = Workbook()
    front = book.active
    front.title = say("Data")
    row_of = {name: i for i, name in enumerate(p, 2)}
    append(front, [[say("Element"), "R", "Q = 1 − R"]])
    append(front, ([name, p[name], Live(f"=1-B{i}")] for name, i in row_of.items()))
    for i in row_of.values():
        front.cell(i, 2).fill = PatternFill("solid", start_color="FFF4CC")

    independent = {kind: _matrix(book, kind, sets[kind], row_of) for kind in sets}
    summed = {
        kind: _terms(book, kind, each, row_of)
        for kind, each in sets.items()
        if 2 ** len(each) - 1 <= limits.terms
    }
    results = [
        (say("Result"), say("Reliability")),
        (say("Lower bound (cuts)"), f"=PRODUCT({independent['cuts']})"),
        *(
            (say(_BY[kind]), f"{_EXACT[kind]}SUM({_of_terms(kind, 'F', last)})")
            for kind, last in summed.items()
        ),
        (say("Upper bound (paths)"), f"=1-PRODUCT({independent['paths']})"),
    ]
    for i, (label, formula) in enumerate(results, 1):
        front.cell(i, 5, label)
        front.cell(i, 6, formula).number_format = "0.000000000000"
    bars = BarChart()
    bars.add_data(Reference(front, 6, 2, 6, len(results)))
    bars.set_categories(Reference(front, 5, 2, 5, len(results)))
    bars.legend, bars.varyColors = None, False
    _place(bars, say("For these data"), None, front, "E8")
    _curves(book, sets, *next(iter(summed.items())))
    return workbook_bytes(book)


def _on(title: str, cells: str) -> str:
    """A reference to another sheet."""
    return f"{title if title.isalpha() else quote_sheetname(title)}!{cells}"


def _of_terms(kind: str, column: str, last: int) -> str:
    return _on(say(_TERMS[kind]), f"${column}$2:${column}${last}")


def _product(kind: str, names: Iterable[str], row_of: Mapping[str, int]) -> str:
    column = _on(say("Data"), _COLUMN[kind])
    return "*".join(f"{column}{row}" for row in sorted(row_of[name] for name in names))


def _matrix(book: Any, kind: str, sets: Sets, row_of: Mapping[str, int]) -> str:
    """The sheet of paths or of cuts. Returns the range of its last column."""
    sheet = book.create_sheet(say(_SETS[kind]))
    if kind == "paths":
        append(sheet, [[say("Path"), *row_of, say("P(works)"), "1 − P"]])
    else:
        append(sheet, [[say("Cut"), *row_of, say("P(has failed)"), "1 − P"]])
    own, last = (get_column_letter(len(row_of) + i) for i in (2, 3))
    for i, names in enumerate(sets, 1):
        chances = Live("=" + _product(kind, names, row_of)), Live(f"=1-{own}{i + 1}")
        append(sheet, [[i, *(int(name in names) for name in row_of), *chances]])
    return _on(sheet.title, f"{last}2:{last}{len(sets) + 1}")


def _terms(book: Any, kind: str, sets: Sets, row_of: Mapping[str, int]) -> int:
    """The sheet of inclusion–exclusion. Returns its last row."""
    sheet = book.create_sheet(say(_TERMS[kind]))
    row = 1
    titles = [say("Elements"), say("Size"), say("Sign"), say("Probability"), say("Term")]
    append(sheet, [[say(_SETS[kind]), *titles]])
    for order in range(1, len(sets) + 1):
        for chosen in combinations(range(len(sets)), order):
            row += 1
            names = frozenset().union(*(sets[i] for i in chosen))
            about = [", ".join(str(i + 1) for i in chosen), braces(names), len(names)]
            live = [Live("=" + _product(kind, names, row_of)), Live(f"=D{row}*E{row}")]
            append(sheet, [[*about, (-1) ** (order - 1), *live]])
    return row


def _curves(book: Any, sets: Mapping[str, Sets], kind: str, last: int) -> None:
    """The lab's figure 4, for equal elements."""
    sheet = book.create_sheet(say("Equal elements"))
    append(sheet, [[say("Common R"), say("Exact"), say("Upper bound"), say("Lower bound")]])
    sign, size = (_of_terms(kind, column, last) for column in "DC")
    for i in range(2, 23):
        base = {"paths": f"A{i}", "cuts": f"(1-A{i})"}
        none = {}
        for each in base:
            sizes = Counter(map(len, sets[each]))
            none[each] = "*".join(
                f"(1-{base[each]}^{length})^{times}" for length, times in sizes.items()
            )
        exact = Live(f"{_EXACT[kind]}SUMPRODUCT({sign}*{base[kind]}^{size})")
        upper, lower = Live(f"=1-{none['paths']}"), Live(f"={none['cuts']}")
        append(sheet, [[(i - 2) / 20, exact, upper, lower]])
    chart = ScatterChart()
    for column, (colour, dash) in enumerate(_LINES, 2):
        line = Series(
            Reference(sheet, column, 1, column, 22),
            Reference(sheet, 1, 2, 1, 22),
            title_from_data=True,
        )
        line.graphicalProperties.line.solidFill = colour
        line.graphicalProperties.line.dashStyle = dash
        line.marker.symbol = "none"
        chart.series.append(line)
    for axis in (chart.x_axis, chart.y_axis):
        axis.scaling.min, axis.scaling.max = 0, 1
    _place(
        chart,
        say("The exact reliability and its bounds"),
        say("Reliability of an element"),
        sheet,
        "F2",
    )


def _place(chart: Any, title: str, across: str | None, sheet: Any, anchor: str) -> None:
    chart.title = title
    chart.title.overlay = False
    chart.height = 9
    chart.x_axis.title = across
    chart.y_axis.title = say("Reliability of the system")
    chart.y_axis.number_format = "General"
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete = False
    sheet.add_chart(chart, anchor)
