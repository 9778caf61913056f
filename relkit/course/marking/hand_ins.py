"""The notebooks in a folder or a ZIP, and who handed each in. Nothing is unpacked to disk."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from relkit.errors import RelkitError, limits
from relkit.files.decoding import check_size, read_bytes
from relkit.messages import say
from relkit.working.text import by_name

# The default group has no ID.
_MOODLE = re.compile(r"(?:^|/)([^/]+?)(?:_(\d+))?_assignsubmission_")
_UTF_8, _ENCRYPTED = 0x800, 0x1  # a ZIP entry's flags


class Sender(NamedTuple):
    """A participant or a group, as Moodle names them in a file's path."""

    name: str
    id: str

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.id else self.name


class HandIn(NamedTuple):
    file: str
    read: Callable[[], bytes] | None  # none if it is no notebook
    size: int = 0  # what reading it will unpack

    @property
    def sender(self) -> Sender | None:
        found = _MOODLE.search(self.file)
        return Sender(found[1], found[2] or "") if found else None


@contextmanager
def hand_ins(path: Path) -> Iterator[list[HandIn]]:
    """Every notebook, and one other file of each sender who has no notebook."""
    if path.is_dir():
        yield _chosen(path, _in_folder(path))
        return
    if not path.is_file():
        raise RelkitError(say("{path} is not a folder or a ZIP.", path=path))
    try:
        archive = ZipFile(path)
    except Exception:  # zipfile passes on whatever a damaged directory makes it raise
        raise RelkitError(
            say("{path} is not a folder, and cannot be opened as a ZIP.", path=path)
        ) from None
    with archive:
        yield _chosen(path, _in_archive(archive))


def _chosen(path: Path, files: list[HandIn]) -> list[HandIn]:
    found = list[HandIn]()
    total = _checked_total(sum(each.size for each in files))
    for file in files:
        if file.read and file.file.lower().endswith(".zip"):
            inside = _in_own_archive(file.file, file.read)
            total = _checked_total(total + sum(each.size for each in inside))
            found += inside
        else:
            found.append(file)
    notebooks = [each for each in found if each.read]
    _check_files(len(notebooks))
    with_notebook = {each.sender for each in notebooks}
    others = {x.sender: x for x in reversed(found) if x.sender and x.sender not in with_notebook}
    if not notebooks:
        raise RelkitError(say("{path} has no notebooks (.ipynb) in it.", path=path))
    return sorted([*notebooks, *others.values()], key=lambda each: by_name(each.file))


def _checked_total(size: int) -> int:
    limits.check(
        "archive_bytes", size, say("The ZIP unpacks to too many bytes"), say("Mark a part of it.")
    )
    return size


def _check_files(count: int) -> None:
    limits.check(
        "archive_files", count, say("There are too many files"), say("Mark a part of them.")
    )


def _is_hidden(name: str) -> bool:
    # A student with a single name may be enrolled with a full stop for the other.
    parts = (x for x in name.split("/") if x not in (".", "..") and not x.startswith(". "))
    return any(part.startswith((".", "__MACOSX")) for part in parts)


def _is_wanted(name: str) -> bool:
    """A notebook, or a student's own ZIP. Any other ZIP may be the download, already unpacked."""
    is_own_archive = name.lower().endswith(".zip") and bool(_MOODLE.search(name))
    return is_own_archive or name.lower().endswith(".ipynb")


def _in_folder(folder: Path) -> list[HandIn]:
    files = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*"))}
    return [
        HandIn(name, partial(read_bytes, path) if _is_wanted(name) else None)
        for name, path in files.items()
        if not _is_hidden(name) and path.is_file()
    ]


def _in_archive(archive: ZipFile) -> list[HandIn]:
    _check_files(len(archive.infolist()))
    found = []
    for entry in archive.infolist():
        if _is_hidden(name := _name(entry)) or name.endswith("/"):
            continue
        if name.lower().endswith((".ipynb", ".zip")):
            size = entry.file_size if entry.file_size <= limits.file_bytes else 0
            found.append(HandIn(name, partial(_unpacked, archive, entry), size))
        else:
            found.append(HandIn(name, None))
    return found


def _in_own_archive(name: str, read: Callable[[], bytes]) -> list[HandIn]:
    """The notebooks in a student's ZIP. Whatever is wrong with it spoils only its own row."""
    try:
        raw = read()
        check_size(len(raw))
        files = _in_archive(ZipFile(BytesIO(raw)))
        inside = [each for each in files if each.file.lower().endswith(".ipynb")]
        check_size(sum(each.size for each in inside))
    except RelkitError as error:
        return [HandIn(name, partial(_refuse, error.args[0]))]
    except Exception:  # as above
        return [HandIn(name, partial(_refuse, say("It cannot be opened as a ZIP.")))]
    return [x._replace(file=f"{name}/{x.file}") for x in inside] or [HandIn(name, None)]


def _refuse(reason: str) -> bytes:
    raise RelkitError(reason)


def _name(entry: ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & _UTF_8:  # macOS writes UTF-8 unflagged, and Polish Windows cp852
        with suppress(UnicodeEncodeError):
            raw = name.encode("cp437")
            try:
                name = raw.decode()
            except UnicodeDecodeError:
                name = raw.decode("cp852")
    return unicodedata.normalize("NFC", name.replace("\\", "/"))


def _unpacked(archive: ZipFile, entry: ZipInfo) -> bytes:
    check_size(entry.file_size)
    if entry.flag_bits & _ENCRYPTED:
        raise RelkitError(say("It is locked with a password."))
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # others cannot be unpacked in part
        raise RelkitError(
            say("It is packed by an unusual method; zip it again in the ordinary way.")
        )
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except Exception:  # as above
        raise RelkitError(say("It cannot be unpacked.")) from None
