"""The pages and notebooks in a folder or a ZIP, and their senders. Nothing is unpacked to disk."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from relkit.course.files.work import holds_work
from relkit.errors import RelkitError, limits
from relkit.files.decoding import ZIP, check_size, read_bytes
from relkit.messages import say
from relkit.working.text import by_name

# The default group has no ID.
_MOODLE = re.compile(r"(?:^|/)([^/]+?)(?:_(\d+))?_assignsubmission_")
_LITTER = re.compile(
    r"(?:^|/)(\.ipynb_checkpoints/|__MACOSX/|\._|(\.DS_Store|Thumbs\.db|desktop\.ini)$)"
)
_MARKS = re.compile(r"([^/]*-)?marks(-\d+)?(-details)?\.(csv|xlsx)")  # what marking writes
_NOTEBOOK = re.compile(rb'\W*\{\s*"(cells|metadata|nbformat|nbformat_minor)"\s*:')
_HEAD = 400  # bytes that tell what a file is
_PAGE_HEAD = 500_000  # a browser that saves a page again may put much of its own first
_DEEPEST = 2  # ZIPs opened one within another, such as the download and a student's own
_UTF_8, _ENCRYPTED = 0x800, 0x1  # a ZIP entry's flags


class Sender(NamedTuple):
    """A participant or a group, as Moodle names them in a file's path."""

    name: str
    id: str

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.id else self.name


class HandIn(NamedTuple):
    file: str
    read: Callable[[], bytes] | None  # none if it is not a form's page, a notebook or a ZIP
    size: int = 0  # what reading it will unpack
    is_archive: bool = False
    is_page: bool = False

    @property
    def sender(self) -> Sender | None:
        found = _MOODLE.search(self.file)
        return Sender(found[1], found[2] or "") if found else None


@contextmanager
def hand_ins(path: Path) -> Iterator[tuple[list[HandIn], list[str]]]:
    """What gets a row, and the names of the other files."""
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


def _chosen(path: Path, files: list[HandIn]) -> tuple[list[HandIn], list[str]]:
    found = _opened(files)
    notebooks = [each for each in found if each.read]
    _check_files(len(notebooks))
    if not notebooks:
        raise RelkitError(
            say("{path} has no notebooks (.ipynb) or forms' pages (.html) in it.", path=path)
        )
    senders = {each.sender for each in notebooks}
    stems = {PurePosixPath(each.file).with_suffix("") for each in notebooks}
    folders = Counter(folder for stem in stems for folder in stem.parents[:-1])
    rows, passed_over = list(notebooks), list[str]()
    for each in (each for each in found if not each.read):
        name = PurePosixPath(each.file)
        if each.sender:
            is_extra = each.sender in senders
            senders.add(each.sender)
        elif None not in senders:  # it is no part of Moodle's download
            is_extra = True
        else:  # a report beside its notebook, or a picture in one student's folder
            is_extra = name.with_suffix("") in stems or folders[name.parent] == 1
        if is_extra or _MARKS.fullmatch(name.name) or _is_hidden(each.file):
            passed_over.append(each.file)
        else:
            rows.append(each)
    return sorted(rows, key=lambda each: by_name(each.file)), passed_over


def _opened(files: list[HandIn]) -> list[HandIn]:
    """With each ZIP replaced by what is in it."""
    total = _checked_total(sum(each.size for each in files))
    for _ in range(_DEEPEST):
        found, names = list[HandIn](), {each.file: each for each in files}
        for file in files:
            if not file.read or not file.is_archive:
                found.append(file)
                continue
            inside = _in_own_archive(file.file, file.read)
            total = _checked_total(total + sum(each.size for each in inside))
            found += [each for each in inside if not _is_unpacked(each, file.file, names)]
        files = found
    too_deep = partial(_refuse, say("It lies within too many ZIPs; unpack it."))
    return [HandIn(each.file, too_deep) if each.is_archive else each for each in files]


def _is_unpacked(inner: HandIn, archive: str, files: dict[str, HandIn]) -> bool:
    """Whether the same file lies beside its ZIP, or in a folder of the ZIP's name."""
    name, path = inner.file.removeprefix(f"{archive}/"), PurePosixPath(archive)
    # A notebook beside a student's ZIP may be somebody else's copy of it.
    for folder in (path.with_suffix(""), *([path.parent] if _MOODLE.search(name) else [])):
        if twin := files.get(str(folder / name)):
            with suppress(RelkitError):
                return not (inner.read and twin.read) or inner.read() == twin.read()
    return False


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
    return any(part.startswith(".") for part in parts)


def _hand_in(name: str, head: bytes, read: Callable[[], bytes], size: int = 0) -> HandIn:
    """A file is told by how it begins. Its suffix only makes a damaged one count as damaged."""
    if _is_hidden(name):
        return HandIn(name, None)
    is_notebook = _NOTEBOOK.match(head.replace(b"\0", b""))  # UTF-16 has zeros
    is_archive = head.startswith(ZIP) or (name.lower().endswith(".zip") and not is_notebook)
    if not is_notebook and not head.startswith(ZIP) and holds_work(head):
        return HandIn(name, read, size, is_page=True)
    if is_archive or is_notebook or name.lower().endswith(".ipynb"):
        return HandIn(name, read, size, is_archive)
    return HandIn(name, None)


def _head(file: IO[bytes]) -> bytes:
    head = file.read(_HEAD)
    is_html = re.search(rb"(?i)<(!doctype )?html", head.replace(b"\0", b""))
    return head + file.read(_PAGE_HEAD) if is_html else head


def _in_folder(folder: Path) -> list[HandIn]:
    found = []
    for path in sorted(folder.rglob("*")):
        name, head = path.relative_to(folder).as_posix(), b""
        is_followed = path.is_dir() and not path.is_symlink()
        if _LITTER.search(name + "/" * is_followed) or _is_hidden(name.rpartition("/")[0]):
            continue
        if path.is_file():
            with suppress(OSError), path.open("rb") as file:
                head = _head(file)
            found.append(_hand_in(name, head, partial(read_bytes, path)))
        elif not is_followed or _is_hidden(name) or not any(path.glob("*")):
            found.append(HandIn(name, None))
    return found


def _in_archive(archive: ZipFile) -> list[HandIn]:
    _check_files(len(archive.infolist()))
    found = []
    for entry in archive.infolist():
        if _LITTER.search(name := _name(entry)) or name.endswith("/") or not name.strip("./"):
            continue
        head = b""
        if entry.compress_type in (ZIP_STORED, ZIP_DEFLATED):
            with suppress(Exception), archive.open(entry) as file:  # as above
                head = _head(file)
        size = entry.file_size if entry.file_size <= limits.file_bytes else 0
        found.append(_hand_in(name, head, partial(_unpacked, archive, entry), size))
    return found


def _in_own_archive(name: str, read: Callable[[], bytes]) -> list[HandIn]:
    """The files in a student's ZIP. Whatever is wrong with it spoils only its own row."""
    try:
        raw = read()
        check_size(len(raw))
        inside = _in_archive(ZipFile(BytesIO(raw)))
        check_size(sum(each.size for each in inside))
    except RelkitError as error:
        return [HandIn(name, partial(_refuse, error.args[0]))]
    except Exception:  # as above
        return [HandIn(name, partial(_refuse, say("It cannot be opened as a ZIP.")))]
    if not any(each.read for each in inside):  # a document of Word's or Excel's is a ZIP too
        return [HandIn(name, None)]
    return [each._replace(file=f"{name}/{each.file}") for each in inside]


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
