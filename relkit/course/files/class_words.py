"""What the headings, the numbers and the captions of a class list look like."""

import re

from relkit.files.tables.sheets import DATE, Row
from relkit.files.units import folded

# Headings without case, accents or spaces. Of two that fit, the earlier kind wins.
_HEADINGS = {
    "number": "idnumber|(student|matric(ulation)?|index|album|reg(istration)?|roll|enroll?ment)"
    "(id|no|nr|number)|(nr|numer)(albumu?|indeksu?|id|identyfikacyjny|studenta)|album|indeks"
    "|matrikel(nr|nummer)?",
    "some number": "id|number|numer|index",
    "first": "(first|given|fore)names?|imie|imiona|imie1|pierwszeimie",
    "last": "surname|(last|family)name|nazwisko",
    "name": "(full|student)?name|imi(e|ona)i?nazwisko"
    "|nazwiskoi?imi(e|ona)|firstname(and)?(last|sur)name|(last|sur)name(and)?(first)?name"
    "|name(and)?surname",
    "student": "students?|studen(tka|ci)",  # numbers or names
    "ordinal": "lp|no|nr",
    "other": "(adres)?email(address)?|groups?|grup[ay]|podpis|signature|ocena|grade|points|punkty"
    "|(nr|numer)?(pesel|tel(efonu?)?)|((tele)?phone|mobile)(no|number)?|(post|zip)code|kodpocztowy",
}
NUMBER = re.compile(r"[^\W\d_]{0,8}[-/]?\d[\w/-]*")  # 012345, s12345, WE-123/24, 21BCE1001
USUAL_NUMBER = re.compile(r"[a-zA-Z]?\d{5,8}")
ROUNDED = re.compile(r"\d[.,]?\d*[eE]\+\d+")  # as a spreadsheet writes a long number
NO_NUMBER = re.compile(rf"(?i)[\W_]+|#\D.*|n/?a|nan|inf|null|none|brak|{ROUNDED.pattern}")
_YEAR, _DAY = r"(19|20)\d\d", r"([0-2]?\d|3[01])"
_MONTH = (
    "(?i:jan|feb|ma[rjy]|apr|ju[nl]|aug|sep|oct|nov|dec|sty|lut|kwi|cze|li[ps]|sie|wrz|paź|gru)"
)
_DATE = re.compile(
    rf"{_YEAR}[-/.]{_DAY}[-/.]{_DAY}(T.*)?|{_DAY}[-/.]({_DAY}|[^\W\d]{{3}})[-/.](19|20)?\d\d|{DATE}"
)
_IN_TITLE = re.compile(rf"\d\d?|{_YEAR}([-/](20)?\d\d)?[LZ]?")  # group 2, 2026, 2025/26
_ORDINAL = re.compile(r"\d{1,4}[.)]?")
TOTAL = re.compile(
    r"(?i)(\d+ )?(total|razem|ogółem|łącznie|suma|count|liczba \w+|number of \w+)\b[:\s]*(\d+)?"
    r"( (students?|studentów|osób|osoby))?"
)
_CAPTION = re.compile(
    r"(?i)(grupa|group|rok|year|semestr|semester|strona|page)\b([:\s]*| (\w+ )?(\S*\d.*|[ivx]+|\w))"
    r"|(lista|(class|student|attendance) list|list of)\b.*"
)


def kinds(row: Row) -> dict[int, str]:
    """The kind of each heading that is known, by its column."""
    found = {}
    for column, cell in enumerate(row.cells[:200]):
        word = folded(cell)
        fitting = (kind for kind, words in _HEADINGS.items() if re.fullmatch(words, word))
        if kind := next(fitting, None):
            found[column] = kind
    return found


def is_date(word: str) -> bool:
    return bool(_DATE.fullmatch(word))


def dates_joined(text: str) -> str:
    """With each date that names its month, such as 5 Apr 2003, made one word like the others."""
    return re.sub(rf"\b({_DAY} ({_MONTH})\w*|({_MONTH})\w* {_DAY},?) {_YEAR}\b", DATE, text)


def is_number(word: str) -> bool:
    return bool(NUMBER.fullmatch(word)) and not is_date(word)


def is_long_number(word: str) -> bool:
    """Whether it is more like a student's number than a mark, a group or a year."""
    return is_number(word) and len(word) > 3 and not _IN_TITLE.fullmatch(word)


def fits_a_title(word: str) -> bool:
    return bool(_IN_TITLE.fullmatch(word)) or is_date(word)


def counts_rows(cells: list[str]) -> bool:
    """Whether a column goes 1, 2, 3 …, perhaps with gaps where students were struck off."""
    most = 2 * len(cells) + 9
    return all(_ORDINAL.fullmatch(cell) and int(cell.rstrip(".)")) <= most for cell in cells)


def text_of(row: Row) -> str:
    return " ".join(filter(None, (cell.replace(DATE, "") for cell in row.cells)))


def is_caption(row: Row) -> bool:
    """Whether a row says that it is no student, as "Group 2" and "Total: 24" do."""
    text = text_of(row)
    if any(map(USUAL_NUMBER.fullmatch, text.split())):
        return bool(TOTAL.fullmatch(text))
    is_labelled = text in row.cells and re.match(r"[^\W\d][^:]*:", text)
    return bool(is_labelled or TOTAL.fullmatch(text) or _CAPTION.fullmatch(text))
