"""Reading the symbols that a lecturer has set, beside the usual ones."""

import re

from relkit.working.symbols import letter, notation, symbol

USUAL = {
    "reliability": "R",
    "availability": "K",
    "unreliability": "Q",
    "unavailability": "U",
    "mean_life": "M",
}


def spellings(quantity: str) -> list[str]:
    """The symbol with its underscore, and without."""
    return list(dict.fromkeys([symbol(quantity), symbol(quantity).replace("_", "")]))


def usual(label: str) -> str:
    """The label in the usual letters: R(E up) for S(E up), if S has been set for reliability."""
    head, rest = re.split(r"(?=[\s(|]|$)", label, maxsplit=1)
    for quantity in (x for x, _ in notation().own if x in USUAL):
        if head in (*spellings(quantity), letter(quantity)):
            is_bare = head == letter(quantity) or rest
            return USUAL[quantity] + ("" if is_bare else "_s") + rest
        if head.startswith(letter(quantity) + "_") and not _is_another(head):
            return USUAL[quantity] + label.removeprefix(letter(quantity))
    return label


def _is_another(head: str) -> bool:
    return head in map(symbol, (*USUAL, "up_time", "down_time", "required"))
