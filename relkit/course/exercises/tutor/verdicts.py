"""What is said of a line, and of the whole working."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from relkit.messages import say
from relkit.working.derivation import Step, publish
from relkit.working.pictures import Picture
from relkit.working.table import Table
from relkit.working.terms import Term

# Programs read these, so they are the same in every language. The gravest is first.
WRONG, UNREAD, FOLLOWS, RIGHT, REMARK = STATUSES = (
    "wrong",
    "not understood",
    "follows",
    "right",
    "remark",
)
SIGNS = {RIGHT: "✓", WRONG: "✗", FOLLOWS: "↳", UNREAD: "?", REMARK: ""}


class Note(NamedTuple):
    status: str
    message: str = ""
    mistake: str | None = None
    picture: Picture | None = None


@dataclass(frozen=True)
class Line:
    """`number` is its place in the text, from 1. `picture` may show the case that it is about."""

    number: int
    text: str
    status: str
    message: str
    mistake: str | None
    picture: Picture | None = field(repr=False)
    _typeset: Callable[[], Term | None] = field(repr=False, compare=False)


def typeset(line: Line) -> Term | None:
    """The line as it was read, if it is an equation."""
    return line._typeset()  # noqa: SLF001


@dataclass(frozen=True, repr=False)
class Checked:
    """A working, checked. `answer` is what a finished one gives, as it could be typed."""

    lines: Sequence[Line]
    finished: bool
    hint: str
    answer: str | None = None

    @property
    def first_slip(self) -> int | None:
        """The number of the first wrong line."""
        return next((line.number for line in self.lines if line.status == WRONG), None)

    def __repr__(self) -> str:
        rows = []
        for line in self.lines:
            rows.append(f"{line.number:>2} {SIGNS[line.status]:1} {line.text.strip()}")
            rows += [f"       {line.message}"] if line.message else []
        return "\n".join([*rows, self.hint])

    def _ipython_display_(self) -> None:
        publish("", as_step(self))


def as_step(checked: Checked) -> Step:
    rows = [
        [line.number, SIGNS[line.status], typeset(line) or line.text.strip(), line.message]
        for line in checked.lines
    ]
    tables = [Table(["", "", say("Your line"), ""], rows)] if rows else []
    pictures = [line.picture for line in checked.lines if line.picture]
    return Step(checked.hint, *tables, *pictures[:1])
