"""Putting files in place whole: each is written beside its place, and then given its name."""

import errno
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from relkit.errors import RelkitError
from relkit.messages import say

_UNSUPPORTED = OSError, AttributeError, NotImplementedError  # on FAT, Windows or in a browser
_NO_SYNC = errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP


class File(NamedTuple):
    content: bytes
    overwrite: bool


def put_in_place(files: Mapping[Path, File]) -> None:
    """Write all the files, or leave every place as it was."""
    drafts = [_Draft(path, file) for path, file in files.items()]
    try:
        for draft in drafts:
            with _explained(draft.path):
                draft.write()
        for draft in drafts:
            with _explained(draft.path):
                draft.place(undoable=len(drafts) > 1)
    except BaseException:
        stranded = [draft for draft in drafts if not draft.undo()]
        if stranded:
            text = say(
                "Writing failed, and the old {path} could not be put back. It is kept as {copy}.",
                path=stranded[0].path,
                copy=stranded[0].old,
            )
            raise RelkitError(text) from None
        raise
    for draft in drafts:
        _remove(draft.new, draft.old)


def exists_already(path: Path) -> RelkitError:
    return RelkitError(
        say(
            "{path} exists already. Choose another name, or replace it with overwrite=True "
            "(--overwrite in a terminal).",
            path=path,
        )
    )


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise exists_already(path) from None
    except OSError as error:
        raise RelkitError(
            say("{path} cannot be written: {reason}.", path=path, reason=error.strerror or error)
        ) from None


class _Draft:
    """A file on the way to its place. It is called `new` until then, and what it replaces `old`."""

    def __init__(self, path: Path, file: File) -> None:
        self.path, self.file = path, file
        self.real = Path(os.path.realpath(path)) if file.overwrite else path
        name = f".relkit-{os.urandom(6).hex()}"
        self.new, self.old = self.real.parent / f"{name}.new", self.real.parent / f"{name}.old"
        self.replaces = file.overwrite and os.path.exists(path)
        self.is_stream = self.replaces and not os.path.isfile(path)  # a pipe, or a device
        self.created = False

    def write(self) -> None:
        if self.is_stream:
            return
        with self.new.open("xb") as out:
            if self.replaces:  # first, so that a private file's content is never open to others
                _copy_permissions(self.real.stat(), self.new)
            out.write(self.file.content)
            out.flush()
            try:
                os.fsync(out.fileno())  # some disks say only now that they are full
            except _UNSUPPORTED as error:
                if isinstance(error, OSError) and error.errno not in _NO_SYNC:
                    raise

    def place(self, undoable: bool) -> None:
        if self.is_stream:
            self.path.write_bytes(self.file.content)
        elif self.replaces:
            if undoable and not _linked(self.real, self.old):
                os.replace(self.real, self.old)
            os.replace(self.new, self.real)
        elif self.file.overwrite:
            os.replace(self.new, self.real)
            self.created = True
        elif _linked(self.new, self.real):  # unlike renaming, this fails if the name is taken
            self.created = True
        else:
            self.real.open("xb").close()  # and so does this
            self.created = True
            os.replace(self.new, self.real)

    def undo(self) -> bool:
        """Says whether the old file, if there was one, is in its place."""
        _remove(self.new)
        if self.created:
            _remove(self.real)
        if os.path.exists(self.old):
            try:
                if not (self.real.exists() and self.old.samefile(self.real)):
                    os.replace(self.old, self.real)
            except OSError:
                return False
            _remove(self.old)
        return True


def _linked(file: Path, name: Path) -> bool:
    try:
        os.link(file, name)
    except _UNSUPPORTED:
        return False
    return True


def _copy_permissions(old: os.stat_result, new: Path) -> None:
    for owner, group in (-1, old.st_gid), (old.st_uid, -1):
        with suppress(*_UNSUPPORTED):
            os.chown(new, owner, group)
    with suppress(*_UNSUPPORTED):
        os.chmod(new, stat.S_IMODE(old.st_mode))


def _remove(*paths: Path) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
