"""From the bytes of a file to its text, however it was saved."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from relkit.errors import RelkitError, limits
from relkit.messages import phrase, say

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = (
    *("Windows-1250", "ISO-8859-2", "CP852", "Mac-Latin2"),  # Central Europe
    *("Windows-1252", "CP850", "Mac-Roman"),  # Western Europe
    *("Windows-1251", "KOI8-U", "Windows-1253", "Windows-1254", "Windows-1257"),
    *("GB18030", "Shift_JIS", "EUC-KR"),
)
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how such files begin
_REASONS: dict[type, str] = {
    FileNotFoundError: phrase("No such file or directory"),
    IsADirectoryError: phrase("Is a directory"),
    PermissionError: phrase("Permission denied"),
}


@contextmanager
def reading(name: object, raw: bytes) -> Iterator[None]:
    """Refuses a file that is too large, and puts its name before whatever is wrong in it."""
    try:
        check_size(len(raw))
        yield
    except RelkitError as error:
        raise type(error)(f"{name}: {error}") from None


def read_bytes(path: Any) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise RelkitError(
            say("A file's path is needed here, not {type}.", type=type(path).__name__)
        )
    try:
        with Path(path).expanduser().open("rb") as file:
            return file.read(limits.file_bytes + 1)
    except (OSError, ValueError) as error:
        raise RelkitError(f"{path}: {_reason(error)}.") from None


def _reason(error: Exception) -> str:
    """Why a file cannot be opened. Python has the system's reasons in English only."""
    known = _REASONS.get(type(error))
    return say(known) if known else str(getattr(error, "strerror", error))


def is_workbook(raw: bytes) -> bool:
    if raw.startswith(OLD_EXCEL):
        raise RelkitError(
            say("It is an old or a locked Excel file; save it as plain .xlsx or .csv.")
        )
    return raw.startswith(ZIP)


def without_hint(text: str) -> str:
    """Without Excel's first line "sep=;", which the header makes needless."""
    return re.sub(r'(?i)\A"?sep=.?"?[^\r\n]*', "", text)


def check_size(size: int) -> None:
    limits.check("file_bytes", size, say("It holds too many bytes"), say("Load a part of it."))


def check_depth(depth: int) -> None:
    limits.check(
        "depth", depth, say("The file nests too deeply"), say("Give the inner parts names.")
    )


def _evident_encoding(raw: bytes) -> str | None:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    head = raw[:200]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        raw.decode()
    except UnicodeDecodeError:
        declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", raw, re.I)
        return declared[1].decode() if declared else None
    return "utf-8"


def encodings_of(raw: bytes) -> dict[str, str]:
    """If the encoding is in doubt: those that fit, each with one of the file's words read in it."""
    if evident := _evident_encoding(raw):
        with suppress(UnicodeError, LookupError):
            raw.decode(evident)
            return {}
    if b"\0" in raw.rstrip(b"\0"):  # no text in any code page
        return {}
    word = re.search(rb"[A-Za-z]{0,8}[\x80-\xff][A-Za-z\x80-\xff]{0,8}", raw)
    found = {}
    for name in _CODE_PAGES:
        with suppress(UnicodeError, LookupError):
            raw.decode(name)
            found[name] = f"{name}: {word[0].decode(name, 'ignore')}" if word else name
    return found


def guess_encoding(raw: bytes) -> tuple[str, bool]:
    """The likeliest encoding of a list of people, and whether it is beyond doubt."""
    if evident := _evident_encoding(raw):
        return evident, True
    central, western = (raw.decode(name, "replace").lower() for name in ("cp1250", "cp1252"))
    letters = set(re.findall(r"[^\0-\x7f\xa0–—„”“’]", central))
    if central == western:
        return "cp1250", all(map(str.isalpha, letters))
    # Polish has no ń before a vowel, where Spanish has its ñ; à and å are commoner than ŕ and ĺ.
    is_western = bool(re.search("ń[aeiouáéíóú]|[ŕĺ]", central))
    is_central = bool(re.search("[¹³¿£¥¯\ufffd]|ñ(sk|cz)|nazwisko|imiê", western))
    if is_western and not is_central:
        return "cp1252", False
    return "cp1250", is_central and not is_western and letters <= set("ąćęłńóśźżáéíöúü")


def decode(raw: bytes, encoding: str | None = None, notes: list[str] | None = None) -> str:
    """The text, with plain line ends and no invisible marks."""
    encoding = encoding or _evident_encoding(raw)
    try:
        text = raw.decode(encoding or "cp1250")
    except (UnicodeError, LookupError):
        raise RelkitError(
            say("It is not text in {encoding}.", encoding=encoding or "cp1250")
        ) from None
    if not encoding and notes is not None:
        notes.append(say("Read as Windows-1250. If names look wrong, give the encoding."))
    text = re.sub("[\ufeff\u200b]", "", text.rstrip("\x1a\0"))
    if "\0" in text:
        raise RelkitError(say("It is not a text file."))
    return unicodedata.normalize("NFC", re.sub("\r+\n|\r", "\n", text))


def parse_xml(text: str) -> tuple[Element, dict[Element, int]]:
    """The tree without its namespaces, and each element's line. Entities are never expanded."""
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    lines: dict[Element, int] = {}
    body = text.lstrip()
    skipped = text.count("\n") - body.count("\n")
    open_: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        open_.append(tag.rpartition(":")[2].lower())
        check_depth(len(open_))
        stripped = {key.lower(): value.strip() for key, value in attributes.items()}
        lines[builder.start(open_[-1], stripped)] = parser.CurrentLineNumber + skipped

    def refuse(name: str, *_: object) -> None:
        line = parser.CurrentLineNumber + skipped
        raise RelkitError(
            say(
                "Line {line}: the XML entity {name!r} is not read; write its text out.",
                line=line,
                name=name,
            )
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: builder.end(open_.pop())
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse
    parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(body.encode(), True)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        raise RelkitError(
            say(
                "Line {line}: this is not XML: {problem}.",
                line=error.lineno + skipped,
                problem=problem,
            )
        ) from None
    return builder.close(), lines
