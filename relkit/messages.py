"""What relkit says, in the user's language. docs/translating.md has the rules for a message."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache, wraps
from numbers import Real
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple, TypeVar

from relkit.po_file import Catalogue

T = TypeVar("T")
CATALOGUES = Path(__file__).with_name("locale")
ENGLISH = "en"
# The decimal sign, and the sign between thousands. For a language not listed, babel is asked.
_SIGNS = {"pl": (",", "\N{NO-BREAK SPACE}")}
_language = ENGLISH


class Notation(NamedTuple):
    """A style, and symbols by quantity. working/symbols.py gives them their meaning."""

    style: str = "sources"
    own: tuple[tuple[str, str], ...] = ()


_notation = Notation()


def notation() -> Notation:
    return _notation


def write_in(chosen: Notation) -> None:
    global _notation
    _notation = chosen


def wording() -> tuple[str, Notation]:
    """The key under which to keep whatever holds words."""
    return _language, _notation


def language() -> str:
    return _language


def languages() -> list[str]:
    return [ENGLISH, *sorted(path.stem for path in CATALOGUES.glob("*.po"))]


def speak(code: str) -> None:
    global _language
    _language = code


@contextmanager
def speaking(code: str) -> Iterator[None]:
    before = language()
    speak(code)
    try:
        yield
    finally:
        speak(before)


def say(message: str, /, **fields: Any) -> str:
    """A whole sentence or label, with its named fields filled in."""
    return _filled(_catalogue(_language).translated(message), message, fields)


def say_as(context: str, message: str, /, **fields: Any) -> str:
    """A short message whose English serves several senses, such as "up"."""
    return _filled(_catalogue(_language).translated(message, context), message, fields)


def say_count(one: str, many: str, count: int, /, **fields: Any) -> str:
    """A message in the plural form that suits `count`, which is also one of its fields."""
    text = _catalogue(_language).counted(one, many, count)
    return _filled(text, one if count == 1 else many, fields | {"count": count})


def phrase(message: str) -> str:
    """Mark a constant for the catalogue. It stays English until it is passed to `say`."""
    return message


def english(said: Any) -> Any:
    """The English of what was said, for programs to read. Anything else comes back as it is."""
    return said.original if isinstance(said, _Translated) else said


def known_as(key: str, said: str) -> str:
    """Words that a program reads as `key`, whatever they show."""
    known = _Translated(said)
    known.original = key
    return known


def in_every_language(message: str) -> list[str]:
    """For knowing a message in a saved file, whatever its author's language was."""
    return [_catalogue(code).translated(message) for code in languages()]


def cache_by_language(size: int) -> Callable[[Callable[..., T]], Callable[..., T]]:
    """As `lru_cache`, for a function whose result holds words, symbols or written numbers."""

    def decorate(function: Callable[..., T]) -> Callable[..., T]:
        kept = lru_cache(size, typed=True)(lambda _wording, *given: function(*given))
        return wraps(function)(lambda *given: kept(wording(), *given))

    return decorate


def decimal_sign() -> str:
    return local_digits(".")


def local_digits(written: str) -> str:
    """A number as Python writes it, such as 1,234.5, with the language's own signs."""
    return written if _language == ENGLISH else written.translate(_signs(_language))


class _Translated(str):
    original: str


class _LocalNumbers(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        return local_digits(text) if isinstance(value, Real) else text


def _filled(text: str, message: str, fields: dict[str, Any]) -> str:
    """A message that is given no fields is not a template, so its braces are just braces."""
    if _language == ENGLISH:
        return message.format(**fields) if fields else message
    original = message.format(**{k: english(x) for k, x in fields.items()}) if fields else message
    try:
        said = _Translated(_LocalNumbers().format(text, **fields) if fields else text)
    except (LookupError, ValueError):  # a slip in the catalogue must not stop a calculation
        return original
    said.original = original
    return said


@cache
def _catalogue(code: str) -> Catalogue:
    if code == ENGLISH:
        return Catalogue()
    return Catalogue((CATALOGUES / f"{code}.po").read_text("utf-8-sig"))


@cache
def _signs(code: str) -> dict[int, str]:
    if code in _SIGNS:
        decimal, group = _SIGNS[code]
    else:
        from babel.numbers import get_decimal_symbol, get_group_symbol

        decimal, group = get_decimal_symbol(code), get_group_symbol(code)
    return {ord("."): decimal, ord(","): group}
