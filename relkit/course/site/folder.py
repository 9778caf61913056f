"""Putting a finished site in its folder. Only what relkit wrote there is ever replaced."""

import json
import os
import shutil
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from tempfile import mkdtemp

from relkit.errors import RelkitError
from relkit.messages import say

RECORD = ".relkit-site.json"  # each file that relkit wrote, with its digest
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}  # what a file manager leaves


def check_folder(folder: Path, overwrite: bool) -> set[str]:
    """Refuse a folder that cannot take a site. Returns the names in it that a new site replaces."""
    if not os.path.lexists(folder):
        if not folder.parent.is_dir():
            raise RelkitError(
                say(
                    "{path} cannot be written: there is no folder {folder}.",
                    path=folder,
                    folder=folder.parent,
                )
            )
        return set()
    if not folder.is_dir():
        raise RelkitError(say("{path} is a file. Give the name of a folder.", path=folder))
    written = _record(folder)
    if not written:
        if any(not x.name.startswith(".") and x.name not in _LITTER for x in folder.iterdir()):
            raise RelkitError(
                say("{path} holds files of yours. Give a new or empty folder.", path=folder)
            )
        return set()
    if not overwrite:
        raise RelkitError(
            say("{path} holds a site already. Replace it with --overwrite.", path=folder)
        )
    names = {place.partition("/")[0] for place in written}
    for name in sorted(names):
        for place, digest in _digests(folder, name).items():
            if written.get(place) != digest:
                raise _in_the_way(folder / place)
    return {*names, RECORD}


def put_in_place(site: Path, folder: Path, overwrite: bool) -> None:
    """All of the site or none. What lies beside it, such as .git or CNAME, stays."""
    old = check_folder(folder, overwrite)
    new = sorted(path.name for path in site.iterdir())
    for name in new:
        if name not in old and os.path.lexists(folder / name):
            raise _in_the_way(folder / name)
    written = {place: digest for name in new for place, digest in _digests(site, name).items()}
    (site / RECORD).write_text(json.dumps({"format": 1, "files": written}, indent=0), "utf-8")
    is_new = not folder.exists()
    folder.mkdir(exist_ok=True)
    try:
        _exchange(site, folder, sorted(old), [RECORD, *new])
    except BaseException:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise


def _exchange(site: Path, folder: Path, old: list[str], new: list[str]) -> None:
    """The slow copying comes first. Then only names change, and that can be undone."""
    spare = Path(mkdtemp(prefix=".relkit-", dir=folder))
    moves = [(folder / name, spare / name) for name in old]
    moves += [(spare / ".new" / name, folder / name) for name in new]
    done = []
    try:
        shutil.copytree(site, spare / ".new", copy_function=shutil.copyfile)
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.rename(source)
        shutil.rmtree(spare, ignore_errors=True)
        raise
    shutil.rmtree(spare, ignore_errors=True)


def _record(folder: Path) -> dict[str, str]:
    try:
        written = dict(json.loads((folder / RECORD).read_bytes())["files"])
    except (OSError, ValueError, LookupError, TypeError):
        return {}
    inside = {path.name for path in folder.iterdir()}
    return {place: x for place, x in written.items() if place.partition("/")[0] in inside}


def _digests(folder: Path, name: str) -> dict[str, str]:
    """Of a file, or of all the files in a sub-folder."""
    return {
        path.relative_to(folder).as_posix(): sha256(path.read_bytes()).hexdigest()
        for path in [folder / name, *sorted((folder / name).rglob("*"))]
        if path.is_file() and path.name not in _LITTER
    }


def _in_the_way(path: Path) -> RelkitError:
    return RelkitError(
        say("{path} is yours, or was changed. Move it away, or give another folder.", path=path)
    )
