"""Pyodide, the Python that runs in a browser."""

import shutil
import tarfile
import zlib
from http.client import HTTPException
from pathlib import Path, PurePosixPath
from tempfile import TemporaryFile
from typing import IO
from urllib.request import urlopen

from relkit.errors import RelkitError
from relkit.messages import say

VERSION = "314.0.8"  # the one that the kernel in wheels.txt was made for
PYTHON, PLATFORM = "3.14", "pyemscripten_2026_0_wasm32"
RELEASE = (
    f"https://github.com/pyodide/pyodide/releases/download/{VERSION}/pyodide-core-{VERSION}.tar.bz2"
)
LOCK = "pyodide-lock.json"
_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", LOCK)


def interpreter(archive: Path | None) -> dict[str, bytes]:
    """Its files by name, from a local archive or else from Pyodide's release."""
    if archive is None:
        with TemporaryFile() as fetched:
            _download(fetched)
            return _unpacked(fetched, RELEASE)
    if not archive.is_file():
        raise RelkitError(say("There is no archive {path}.", path=archive))
    with archive.open("rb") as opened:
        return _unpacked(opened, str(archive))


def _download(into: IO[bytes]) -> None:
    try:
        with urlopen(RELEASE, timeout=30) as response:
            shutil.copyfileobj(response, into)
    except (OSError, HTTPException) as error:
        raise RelkitError(
            say(
                "Cannot download {address} ({why}). Check the network, or name a copy with "
                "--pyodide.",
                address=RELEASE,
                why=getattr(error, "reason", error),
            )
        ) from None
    into.seek(0)


def _unpacked(archive: IO[bytes], called: str) -> dict[str, bytes]:
    files = {}
    try:
        with tarfile.open(fileobj=archive) as members:
            for member in members:
                name = PurePosixPath(member.name).name
                if name in _FILES and member.isfile() and (file := members.extractfile(member)):
                    files[name] = file.read()
    except (tarfile.TarError, EOFError, OSError, zlib.error):
        raise RelkitError(say("{path} is damaged, or is not a tar archive.", path=called)) from None
    if len(files) < len(_FILES) or f'"{VERSION}"'.encode() not in files["pyodide.mjs"]:
        raise RelkitError(
            say("{path} does not hold Pyodide {version}.", path=called, version=VERSION)
        )
    return files
