"""A student's work on a form, held as data within its page. docs/marking.md has the format."""

import json
import re
import unicodedata
from dataclasses import asdict, dataclass, field, fields
from hashlib import sha256
from pathlib import Path
from typing import Any

from relkit.errors import RelkitError
from relkit.files.decoding import check_size
from relkit.messages import say

FORMAT = 1
LONGEST_TEXT = 20_000  # characters in any one field
TEXTS = ("authors", "performed", "handed_in", "conclusions")
# A browser that saves the page again may reorder and requote the attributes.
_OPENING = re.compile(rb"""<script\s[^<>]{0,99}\bid=["']?relkit-work\b[^<>]{0,99}>""", re.I)
_CLOSING = re.compile(rb"</script", re.I)


@dataclass
class Work:
    """`exercise` and `digest` are the exercise's `name` and `digest`. The dates are ISO's.

    `hints` counts the hints taken, and `solutions` has those opened before the answer was right.
    """

    exercise: str
    digest: str
    student: str
    authors: str = ""
    performed: str = ""
    handed_in: str = ""
    conclusions: str = ""
    answers: dict[str, str] = field(default_factory=dict)
    workings: dict[str, str] = field(default_factory=dict)
    hints: dict[str, int] = field(default_factory=dict)
    solutions: list[str] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return self == Work(self.exercise, self.digest, self.student)

    @property
    def given(self) -> dict[str, str]:
        """The answers as they are marked."""
        return {name: text.strip() for name, text in self.answers.items() if text.strip()}

    def as_html(self) -> str:
        """In ASCII and free of markup, so that no encoding, line end or text can change it."""
        data = json.dumps({"format": FORMAT, **_checked(asdict(self))}, indent=1)
        data = re.sub("[<>&]", lambda sign: f"\\u{ord(sign[0]):04x}", data)
        return f'<script type="application/json" id="relkit-work">\n{data}\n</script>'


def file_name(exercise: str, student: str) -> str:
    """A number that cannot stand in a name as it is gets a hash, which tells it from all others."""
    if not student:
        student = "…"
    elif not re.fullmatch("[a-z0-9]{1,40}", student):
        student = f"{_slug(student)}_{sha256(student.encode(errors='replace')).hexdigest()[:10]}"
    return f"{_slug(exercise) or 'worksheet'}-{student}.html"


def _slug(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    unaccented = "".join(x for x in letters if not unicodedata.combining(x))
    return re.sub("[^a-z0-9]+", "-", unaccented)[:40].strip("-")


def backup_of(path: Path, number: int) -> Path:
    return path.with_suffix(f".backup-{number}.html")


def is_backup(name: str) -> bool:
    return bool(re.search(r"\.backup-\d+\.html$", name))


def holds_work(head: bytes) -> bool:
    """Whether a file that begins so is a form's page."""
    return bool(_OPENING.search(head.replace(b"\0", b"")))  # UTF-16 has zeros


def work_in(raw: bytes) -> Work:
    check_size(len(raw))
    raw = raw.replace(b"\0", b"")
    if not (opening := _OPENING.search(raw)):
        raise RelkitError(say("It is not a page that a worksheet's form saved."))
    try:
        data = json.loads(_CLOSING.split(raw[opening.end() :], maxsplit=1)[0])
        number = data["format"]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise RelkitError(say("The saved work in it is damaged.")) from None
    if type(number) is not int or number < 1:
        raise _unfit("format")
    if number > FORMAT:
        raise RelkitError(say("It was saved by a newer relkit. Update relkit to open it."))
    return Work(**_checked(data))


def _checked(data: dict[str, Any]) -> dict[str, Any]:
    known = {each.name: data.get(each.name) for each in fields(Work)}
    for name, value in known.items():
        if name in ("answers", "workings"):
            fits = isinstance(value, dict) and all(map(_is_text, [*value, *value.values()]))
        elif name == "hints":
            fits = isinstance(value, dict) and all(
                type(x) is int and x >= 0 for x in value.values()
            )
        elif name == "solutions":
            fits = isinstance(value, list) and all(map(_is_text, value))
        else:
            fits = _is_text(value) and (
                name not in ("exercise", "student") or str(value).strip() != ""
            )
        if not fits:
            raise _unfit(name)
    return known


def _is_text(value: object) -> bool:
    return isinstance(value, str) and len(value) <= LONGEST_TEXT


def _unfit(name: str) -> RelkitError:
    return RelkitError(
        say('The field "{name}" of the work is missing, too long or of the wrong kind.', name=name)
    )
