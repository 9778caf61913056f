"""What `relkit site` refuses, and how it treats the folder. test_live.py builds real sites."""

import socket
import tarfile
from io import BytesIO
from pathlib import Path

import pytest

from relkit.cli import main
from relkit.course.site import building, interpreter
from relkit.course.site.folder import put_in_place
from relkit.errors import RelkitError

PYODIDE = "pyodide.mjs pyodide.asm.mjs pyodide.asm.wasm python_stdlib.zip pyodide-lock.json".split()
EXERCISE = 'format = 2\ntitle = "Two"\nstructures = ["A | B"]\nask = ["cuts"]\n'


def tree(folder, files=None):
    """Writes any files given, and gives all that are there."""
    for place, text in (files or {}).items():
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        (folder / place).write_text(text)
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in found}


def archive(path, names=PYODIDE, version=interpreter.VERSION):
    content = f'version="{version}"'.encode()
    with tarfile.open(path, "w:bz2") as packed:
        for name in names:
            (member := tarfile.TarInfo(f"pyodide/{name}")).size = len(content)
            packed.addfile(member, BytesIO(content))
    return path


@pytest.fixture
def nowhere():
    """An address of our own, at which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}/pyodide.tar.bz2"


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys, nowhere):
    """Runs the command with no network. It must say one line, and leave no trace."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(building, "find_spec", bool)
    monkeypatch.setattr(interpreter, "RELEASE", nowhere)
    monkeypatch.setenv("PIP_NO_INDEX", "1")

    def refused(*options, folder="site"):
        before = sorted(tmp_path.rglob("*"))
        assert main(["site", folder, *map(str, options)]) == 2
        assert sorted(tmp_path.rglob("*")) == before
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return refused


def test_the_extra_is_named(refusal, monkeypatch):
    monkeypatch.setattr(building, "find_spec", lambda _: None)
    assert ".[site]" in refusal()


def test_with_no_network(refusal):
    assert "name a copy with --pyodide" in refusal()


@pytest.mark.long
def test_with_an_archive_but_no_network(refusal, tmp_path):
    assert "pip cannot download" in refusal("--pyodide", archive(tmp_path / "right.tar.bz2"))


def test_the_release_is_downloaded(tmp_path, monkeypatch):
    monkeypatch.setattr(interpreter, "RELEASE", archive(tmp_path / "core.tar.bz2").as_uri())
    assert list(interpreter.interpreter(None)) == PYODIDE


def test_a_bad_archive(refusal, tmp_path):
    assert "no archive" in refusal("--pyodide", "absent.tgz")
    (cut := tmp_path / "cut").write_bytes(archive(tmp_path / "whole").read_bytes()[:-40])
    assert "damaged" in refusal("--pyodide", cut)
    for wrong in archive(tmp_path / "a", PYODIDE[1:]), archive(tmp_path / "b", version="0.29.0"):
        assert "does not hold Pyodide" in refusal("--pyodide", wrong)


def test_a_bad_exercise(refusal, tmp_path):
    tree(tmp_path, {"bad.toml": "format = ", "spares.toml": EXERCISE})
    for name in ("bad.toml", "absent.toml", "spares.toml"):
        assert name in refusal("--exercise", name, "--pyodide", archive(tmp_path / "right"))


def test_a_folder_of_the_users(refusal, tmp_path):
    tree(tmp_path, {"site/index.html": "mine"})
    assert "files of yours" in refusal("--overwrite")
    assert "is a file" in refusal(folder="site/index.html")
    assert "no folder" in refusal(folder="absent/site")


@pytest.fixture
def published(tmp_path):
    """A folder with a site in it, and the next site."""
    tree(tmp_path / "first", {"index.html": "1", "old.html": "1", "live/old.js": "1"})
    tree(tmp_path / "second", {"index.html": "2", "new.html": "2", "live/new.js": "2"})
    tree(tmp_path / "site", {".git/HEAD": "mine"})
    put_in_place(tmp_path / "first", tmp_path / "site", overwrite=False)
    return tmp_path / "second", tmp_path / "site"


def test_a_site_is_replaced_and_what_lies_beside_it_stays(published):
    second, site = published
    with pytest.raises(RelkitError, match="--overwrite"):
        put_in_place(second, site, overwrite=False)
    tree(site, {"CNAME": "mine", "live/.DS_Store": ""})
    put_in_place(second, site, overwrite=True)
    assert tree(site) == tree(second) | {"CNAME": "mine", ".git/HEAD": "mine"}


@pytest.mark.parametrize("place", ["index.html", "live/notes.txt", "new.html"])
def test_a_file_of_the_users_is_never_replaced(published, place):
    second, site = published
    before = tree(site, {place: "mine"})
    with pytest.raises(RelkitError, match=f"{Path(place).name} is yours"):
        put_in_place(second, site, overwrite=True)
    assert tree(site) == before


def test_a_replacement_that_is_stopped_is_undone(published, monkeypatch):
    second, site = published
    before, rename = tree(site), Path.rename

    def stopped(source, target):
        if source.name == "new.html":
            raise KeyboardInterrupt
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", stopped)
    with pytest.raises(KeyboardInterrupt):
        put_in_place(second, site, overwrite=True)
    assert tree(site) == before
