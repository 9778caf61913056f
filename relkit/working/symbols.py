"""The letters for the course's quantities: the sources' own, a textbook's, or the lecturer's."""

import re
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from itertools import combinations

from relkit.errors import RelkitError, check_choice
from relkit.messages import Notation as Notation
from relkit.messages import notation as notation
from relkit.messages import say, say_as, write_in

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
# Books do write each of these pairs with one symbol, and no formula has both.
_MAY_SHARE = (
    ("reliability", "availability"),
    ("unreliability", "unavailability"),
    ("mean_life", "up_time"),
)
_LATIN = "A-Za-zÀ-ÖØ-öø-ž"
_SYMBOL = re.compile(rf"(?:[{_LATIN}]{{1,8}}|[α-ρσ-ωΓΔΘΛΞΠΣΦΨΩ])(?:_[{_LATIN}0-9]{{1,8}})?")


def symbol(quantity: str) -> str:
    """Such as "T_p": what follows the underscore is a subscript."""
    return _symbol_in(notation(), quantity)


def _symbol_in(chosen: Notation, quantity: str) -> str:
    return dict(chosen.own).get(quantity) or _LETTERS[quantity][STYLES.index(chosen.style)]


def letter(quantity: str) -> str:
    """The symbol without a subscript that means the system: R for R_s, as in R(t) or R(b1)."""
    return re.sub("(?i)_s(ys|ystem)?$", "", symbol(quantity))


def subscripted(quantity: str, below: str) -> str:
    """An element's or a cut's own, such as R_i, T_pi or MTBF_i."""
    head = letter(quantity)
    return head + below if "_" in head else f"{head}_{below}"


def spelt(quantity: str) -> str:
    """The symbol in a sentence, where the sources write Tp and Tn."""
    return {"T_p": "Tp", "T_n": "Tn"}.get(symbol(quantity), symbol(quantity))


def with_letter(text: str, written: str = "") -> str:
    """A sentence or a formula of our own, with the reliability's letter in each R(…)."""
    return re.sub(r"\bR(?=\()", lambda _: written or letter("reliability"), text)


def read_notation(style: str, own: Mapping[str, str]) -> Notation:
    check_choice("Unknown notation {value!r}.", style, STYLES)
    for quantity, given in own.items():
        check_choice("Unknown quantity {value!r}.", quantity, _LETTERS)
        if not isinstance(given, str) or not _SYMBOL.fullmatch(given):
            raise RelkitError(
                say("A symbol is a few letters, such as MTBF or T_0, not {given!r}.", given=given)
            )
    chosen = Notation(style, tuple(sorted(own.items())))
    for one, other in combinations(_LETTERS, 2):
        shared = _symbol_in(chosen, one)
        if shared == _symbol_in(chosen, other) and (one, other) not in _MAY_SHARE:
            raise RelkitError(
                say(
                    "{symbol} cannot stand for both {one!r} and {other!r}. Set them apart.",
                    symbol=shared,
                    one=one,
                    other=other,
                )
            )
    return chosen


def set_notation(style: str = "sources", **symbols: str) -> None:
    """Write in the "sources" or the "textbook" style from now on, with any symbols of your own.

    "textbook" has A, MTTF, MTBF and MTTR, and none of the sources' equation numbers or acronyms.
    The symbols to set are `reliability`, `unreliability`, `availability`, `unavailability`,
    `required`, `mean_life`, `up_time` and `down_time`. Each call starts afresh, and what is already
    worked out keeps its letters.

    >>> rk.set_notation("textbook", mean_life="MTBF")
    >>> print(rk.exponential(2).explain_mean().steps[1].shown[0])
    MTBF = integral of R(t) dt = 1/2 = 0.5
    >>> rk.set_notation()
    """
    write_in(read_notation(style, symbols))


@contextmanager
def written_in(chosen: Notation | None) -> Iterator[None]:
    """An exercise's own notation, if it has one, for a while."""
    before = notation()
    write_in(chosen or before)
    try:
        yield
    finally:
        write_in(before)


def as_availability() -> AbstractContextManager[None]:
    """For a method that is given the elements' availabilities, and so finds the system's."""
    own = dict(notation().own)
    own |= {"reliability": symbol("availability"), "unreliability": symbol("unavailability")}
    return written_in(Notation(notation().style, tuple(sorted(own.items()))))


def borrowing() -> bool:
    """Whether the sources' acronyms are written. If not, say a sentence that names the method."""
    return notation().style == "sources"


def cite(source: str, *numbers: int | str) -> str:
    """Such as " (lab, 10)", or nothing: the field in "Add the sums{source}." """
    if not borrowing():
        return ""
    whose = say_as("source", "lab") if source == "lab" else source
    return f" ({', '.join([whose, *map(str, numbers)])})"


def acronym(letters: str) -> str:
    """Such as " (MMPN)", or nothing: the field in "Minimal-cut method{acronym}"."""
    return f" ({letters})" if borrowing() else ""
