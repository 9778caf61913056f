"""A table of text, numbers and formulas that displays itself."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

import sympy

from relkit.errors import RelkitError, check_choice
from relkit.messages import english, say
from relkit.working.terms import Term, term
from relkit.working.text import in_latex, in_markdown

ROWS_ON_SCREEN = 32


@dataclass(frozen=True, repr=False)
class Table:
    """Rows under a header. `table["K"]` is a column's values, and `table.rows` has them all.

    It displays itself, with numbers to so many `digits` and the `note` underneath. A long table is
    abridged on screen.

    >>> rk.Table(["Method", "K"], [["exact", 0.98], ["bound", 0.97]])["K"]
    [0.98, 0.97]
    """

    header: Sequence[str | Term]
    rows: Sequence[Sequence[Any]]
    digits: int = 6
    note: str = ""
    # Titles by which programs know columns whose symbols follow the notation, and their places.
    aliases: Mapping[str, int] = field(default_factory=dict, kw_only=True, compare=False)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, column: str) -> list[Any]:
        """By its title as shown, or in English. Words come in English, whatever the language.

        A title that works in the default notation works in any.
        """
        shown = [title if isinstance(title, str) else title.text for title in self.header]
        titles = shown if column in shown else list(map(english, shown))
        places = {title: titles.index(title) for title in titles} | dict(self.aliases)
        check_choice("Unknown column {value!r}.", column, places)
        cells = (row[places[column]] for row in self.rows)
        return [cell.value if isinstance(cell, Term) else english(cell) for cell in cells]

    def to_markdown(self) -> str:
        """Every row as a Markdown table, with formulas between dollar signs, and then the note.

        >>> print(rk.Table(["Element", "Copies"], [["A", 2]]).to_markdown())
        | Element | Copies |
        | :-- | :-- |
        | A | 2 |
        """
        header, *rows = cells_of(
            self, in_markdown, lambda x: "$" + x.latex.replace(r"\frac", r"\dfrac") + "$"
        )
        lines = ["| " + " | ".join(row) + " |" for row in (header, [":--"] * len(header), *rows)]
        return "\n".join(lines) + (f"\n\n{in_markdown(self.note)}" if self.note else "")

    def to_latex(self) -> str:
        """Every row as a LaTeX `tabular`, to put in a document. The note is left out.

        >>> "A & 2" in rk.Table(["Element", "Copies"], [["A", 2]]).to_latex()
        True
        """
        header, *rows = cells_of(self, in_latex, lambda each: f"${each.latex}$")
        head, *body = (" & ".join(row) + r" \\" for row in (header, *rows))
        begin = rf"\def\arraystretch{{1.3}}\begin{{tabular}}{{{'l' * len(header)}}}"
        return "\n".join([begin, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"])

    def __str__(self) -> str:
        cells = cells_of(self, str, lambda each: each.text)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        return "\n".join([*lines, self.note]).rstrip()

    def __repr__(self) -> str:
        return str(abridged(self))

    def _repr_markdown_(self) -> str:
        return abridged(self).to_markdown()


def abridged(table: Table, most: int = ROWS_ON_SCREEN) -> Table:
    if len(table.rows) <= most:
        return table
    note = say("Abridged: the first {shown} of {rows:,} rows.", shown=most - 2, rows=len(table))
    note = f"{note} {table.note}".strip()
    return replace(table, rows=[*table.rows[: most - 2], ["…"] * len(table.header)], note=note)


def cells_of(
    table: Table, text: Callable[[str], str], math: Callable[[Term], str]
) -> list[list[str]]:
    """The header and the rows, with words and numbers set by `text` and the rest by `math`."""

    def cell(value: Any) -> str:
        if value is None or isinstance(value, str):
            return text(value or "")
        if isinstance(value, sympy.Expr) and value.is_number:
            short = value.is_Rational and (value.q == 1 or value.q < 100 > abs(value.p))
            return text(term(value if short else float(value), table.digits).text)
        if isinstance(value, Term | sympy.Basic):
            return math(term(value))
        return text(term(value, table.digits).text)

    return [[cell(value) for value in row] for row in (table.header, *table.rows)]


def side_by_side(**columns: Table | Mapping[Any, Any]) -> Table:
    """Tables next to each other, or mappings with the same keys as the columns of one table.

    Each keyword is the title of its table or column. Returns a Table.

    >>> rk.side_by_side(before={"A": 0.9, "B": 0.8}, after={"A": 0.95, "B": 0.8})["after"]
    [0.95, 0.8]
    """
    mappings = [each for each in columns.values() if isinstance(each, Mapping)]
    if len(mappings) == len(columns):
        keys = dict.fromkeys(key for each in mappings for key in each)
        return Table(["", *columns], [[str(key), *(m.get(key) for m in mappings)] for key in keys])
    header, blocks, aliases = list[str | Term](), [], dict[str, int]()
    for title, table in columns.items():
        if not isinstance(table, Table):
            raise RelkitError(say("side_by_side takes either all tables or all mappings."))
        aliases = {key: len(header) + 1 + i for key, i in table.aliases.items()} | aliases
        header += [f"{title}:", *table.header]
        blocks.append([[None, *row] for row in table.rows])
    rows = [
        [
            cell
            for row, block in zip(parts, blocks, strict=True)
            for cell in row or [None] * len(block[0])
        ]
        for parts in zip_longest(*blocks)
    ]
    return Table(header, rows, aliases=aliases)
