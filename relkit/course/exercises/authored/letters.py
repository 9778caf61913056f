"""The symbols by which a lecturer's words call the data, as in $\\lambda = {rate}$."""

import re
from collections.abc import Collection, Iterable

from relkit.course.exercises.reading.formulas import GREEK, name_term
from relkit.working.prose import PIECE

_LETTER = rf"\\(?:{'|'.join(GREEK)})|[A-Za-z{''.join(GREEK.values())}]"
_SYMBOL = rf"(?P<head>{_LETTER})(?:_(?P<below>[A-Za-z0-9]|\{{[A-Za-z0-9]+\}}))?"
_IS = rf"{_SYMBOL}\s*=\s*\{{(?P<name>\w+)\}}"
# The symbol and the datum must each be a whole side: 1/λ = {life} gives no symbol.
_AFTER = r"\s*(?:$|[,;.]|\\(?:text|mathrm|q?quad|[,; ]))"
_IN_MATHS = re.compile(rf"(?:^|[,;]|\\q?quad)\s*{_IS}(?={_AFTER})")
_IN_WORDS = re.compile(rf"(?:^|[,;:(]\s*|[^\W\d]{{2}}\s+){_IS}(?=$|[,;.)]|\s+[^\W\d])", re.M)


def letters_in(texts: Iterable[str], taken: Collection[str]) -> dict[str, str]:
    """From a datum's name to a symbol such as "μ_S", where each goes with the other alone."""
    pairs = set()
    for text in texts:
        found = [*_IN_WORDS.finditer(PIECE.sub("…", text))]
        for piece in PIECE.finditer(text):
            found += _IN_MATHS.finditer(piece["apart"] or piece["inline"] or "")
        for each in found:
            head = GREEK.get(each["head"].lstrip("\\"), each["head"])
            below = "_" + each["below"].strip("{}") if each["below"] else ""
            pairs.add((each["name"], head + below))
    taken = {"e", *(name_term(name).text for name in taken)}
    words = [word for pair in pairs for word in pair]
    return {
        name: symbol
        for name, symbol in sorted(pairs)
        if words.count(name) == words.count(symbol) == 1 and symbol not in taken
    }
