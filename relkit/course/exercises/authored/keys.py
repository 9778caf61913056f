"""Reading the keys of an exercise file, with errors that say which key is at fault."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from relkit.errors import RelkitError, suggestion
from relkit.messages import say


@contextmanager
def at(where: str) -> Iterator[None]:
    """Say where an error lies."""
    try:
        yield
    except RelkitError as error:
        raise type(error)(f"{where}: {error}") from None


def table(value: Any, known: Collection[str] | None = None) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise RelkitError(say("A table of keys is needed here, not {value!r}.", value=value))
    for key in value:
        if known is not None and key not in known:
            raise RelkitError(
                say("Unknown key {key!r}. {suggestion}", key=key, suggestion=suggestion(key, known))
            )
    return value


def required(keys: Mapping[str, Any], key: str) -> Any:
    if key not in keys:
        raise RelkitError(say("The key {key!r} is missing.", key=key))
    return keys[key]


def text(value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise RelkitError(say("Text in quotes is needed here, not {value!r}.", value=value))
    return value.strip()


def texts(keys: Mapping[str, Any], wanted: Collection[str]) -> dict[str, str]:
    found = {}
    for key in wanted:
        if key in keys:
            with at(key):
                found[key] = text(keys[key])
    return found


def several(value: Any) -> list[Any]:
    """A list, or one value as the list of it."""
    if value == []:
        raise RelkitError(say("The list is empty."))
    return value if isinstance(value, list) else [value]
