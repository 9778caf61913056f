"""The letters for the course's quantities: the sources' own, a textbook's, or the lecturer's."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from relkit.errors import RelkitError, check_choice
from relkit.messages import say, say_as

STYLES = ("sources", "textbook")
_LETTERS = {  # in each style
    "reliability": ("R_s", "R_s"),
    "unreliability": ("Q_s", "Q_s"),
    "availability": ("K", "A"),
    "unavailability": ("U", "Q"),
    "required": ("K_w", "A_req"),
    "mean_life": ("M", "MTTF"),
    "up_time": ("T_p", "MTBF"),
    "down_time": ("T_n", "MTTR"),
}


class Notation(NamedTuple):
    style: str = "sources"
    own: tuple[tuple[str, str], ...] = ()


_notation = Notation()


def notation() -> Notation:
    return _notation


def symbol(quantity: str) -> str:
    """Such as "T_p": what follows the underscore is a subscript."""
    return dict(_notation.own).get(quantity) or _LETTERS[quantity][STYLES.index(_notation.style)]


def read_notation(style: str, own: Mapping[str, str]) -> Notation:
    check_choice("Unknown notation {value!r}.", style, STYLES)
    for quantity, letter in own.items():
        check_choice("Unknown quantity {value!r}.", quantity, _LETTERS)
        if not isinstance(letter, str) or not re.fullmatch(r"[^\W\d_]{1,8}(_[^\W_]{1,8})?", letter):
            raise RelkitError(
                say("A symbol is a few letters, such as MTBF or T_0, not {given!r}.", given=letter)
            )
    return Notation(style, tuple(sorted(own.items())))


def set_notation(style: str = "sources", **symbols: str) -> None:
    """Write in the "sources" or the "textbook" style from now on, with any symbols of your own."""
    global _notation
    _notation = read_notation(style, symbols)


@contextmanager
def written_in(chosen: Notation | None) -> Iterator[None]:
    """An exercise's own notation, if it has one, for a while."""
    global _notation
    before, _notation = _notation, chosen or _notation
    try:
        yield
    finally:
        _notation = before


def borrowing() -> bool:
    """Whether the sources' acronyms are written. If not, say a sentence that names the method."""
    return _notation.style == "sources"


def cite(source: str, *numbers: int | str) -> str:
    """Such as " (lab, 10)", or nothing: the field in "Add the sums{source}." """
    if not borrowing():
        return ""
    whose = say_as("source", "lab") if source == "lab" else source
    return f" ({', '.join([whose, *map(str, numbers)])})"


def acronym(letters: str) -> str:
    """Such as " (MMPN)", or nothing: the field in "Minimal-cut method{acronym}"."""
    return f" ({letters})" if borrowing() else ""
