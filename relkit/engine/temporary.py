"""A clear error for work that passes through the temporary folder."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager

from relkit.errors import RelkitError
from relkit.messages import say


class NoRoom(RelkitError):
    """The temporary folder is full, or cannot be written."""


def cut_short(cause: str = "") -> OSError:
    """The error for a file that a library left unfinished, with a cause such as "EFBIG" or none."""
    code = getattr(errno, cause, errno.ENOSPC)
    return OSError(code, os.strerror(code))


@contextmanager
def using_temporary_folder() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        text = say(
            "This work needs room in the temporary folder, which cannot be written: {reason}. "
            "Free some space, or set TMPDIR to another folder and start Python again.",
            reason=error.strerror or error,
        )
        raise NoRoom(text) from None
