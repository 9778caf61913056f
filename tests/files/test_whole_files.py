"""A file appears whole or not at all, and so do files that belong together."""

import errno
import os
import subprocess
import sys
from itertools import count
from pathlib import Path
from zipfile import ZipFile

import pytest

import relkit as rk
from relkit.files import saving

posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and links")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.fixture(params=["usual", "FAT", "bare"])
def disk(request, monkeypatch):
    for name in ("link", "chmod", "chown", "fsync"):
        if request.param == "FAT":
            code = errno.EINVAL if name == "fsync" else errno.EPERM
            monkeypatch.setattr(os, name, failing(code), raising=False)
        elif request.param == "bare":
            monkeypatch.delattr(os, name, raising=False)


def save_all(folder, names, overwrite):
    with saving.together():
        for name in names:
            saving.save(folder / name, b"new", overwrite)


@pytest.mark.parametrize("error", [OSError(errno.EIO, "Broken disk"), KeyboardInterrupt()])
@pytest.mark.parametrize("old", ["", "a", "b", "abc"])
def test_a_failure_at_any_step_changes_nothing(disk, tmp_path, monkeypatch, old, error):
    for name in old:
        (tmp_path / name).write_text(f"old {name}")
    before = contents(tmp_path)
    steps_left = 0

    def unreliable(call):
        def step(*arguments, **named):
            nonlocal steps_left
            if (steps_left := steps_left - 1) == 0:
                raise error
            return call(*arguments, **named)

        return step

    for failed_step in count(1):
        steps_left = failed_step
        try:
            with monkeypatch.context() as patch:
                patch.setattr(os, "replace", unreliable(os.replace))
                patch.setattr(Path, "open", unreliable(Path.open))
                save_all(tmp_path, "abc", overwrite=bool(old))
            break
        except (rk.RelkitError, KeyboardInterrupt) as caught:
            assert caught is error or "cannot be written: Broken disk" in str(caught)
            assert contents(tmp_path) == before
    assert failed_step > 3
    assert contents(tmp_path) == dict.fromkeys("abc", b"new")


def test_a_file_that_appears_meanwhile_is_left_alone(disk, tmp_path):
    with pytest.raises(rk.RelkitError, match="b exists already"), saving.together():
        save_all(tmp_path, "ab", overwrite=False)
        (tmp_path / "b").write_text("theirs")
    assert contents(tmp_path) == {"b": b"theirs"}


def test_a_disk_that_says_late_that_it_is_full(tmp_path, monkeypatch):
    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    with pytest.raises(rk.RelkitError, match="No space left"):
        saving.save(tmp_path / "a", b"new", True)
    assert contents(tmp_path) == {"a": b"old"}


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(tmp_path, monkeypatch):
    (tmp_path / "a").write_text("old")
    replaces = iter([os.replace])
    monkeypatch.setattr(os, "replace", lambda *paths: next(replaces, failing(errno.EIO))(*paths))
    with pytest.raises(rk.RelkitError, match="It is kept as") as caught:
        save_all(tmp_path, "ab", overwrite=True)
    assert Path(str(caught.value).partition("kept as ")[2][:-1]).read_text() == "old"


def test_a_sheet_that_was_cut_short_in_silence_is_not_saved(tmp_path, monkeypatch):
    write = ZipFile.write
    monkeypatch.setattr(ZipFile, "write", lambda *to: os.truncate(to[1], 200) or write(*to))
    with pytest.raises(rk.RelkitError, match="temporary folder"):
        rk.to_excel(rk.parse("A | B"), tmp_path / "pair.xlsx", 0.9)
    assert contents(tmp_path) == {}


@posix
def test_permissions_and_links_are_kept(tmp_path):
    real, link, usual = tmp_path / "real", tmp_path / "link", tmp_path / "usual"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to("real")
    saving.save(link, b"new", True)
    assert (link.is_symlink(), real.read_text()) == (True, "new")
    assert real.stat().st_mode & 0o777 == 0o640
    usual.touch()
    assert saving.save(tmp_path / ("x" * 255), b"", False).stat().st_mode == usual.stat().st_mode


@posix
def test_a_pipe_is_written_to_and_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        saving.save(pipe, b"new", True)
        assert (reader.read(), pipe.is_fifo()) == (b"new", True)


@posix
def test_a_full_disk_leaves_the_old_files(tmp_path):
    program = """
import resource, relkit as rk
from pathlib import Path
from relkit.lab import copy_material
system = rk.series(*(f"Pump{i}" for i in range(60)))
resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))
for write in [
    lambda: rk.save(system, "old.txt", 0.9, overwrite=True),
    lambda: rk.save(system, "new.csv", 0.9),
    lambda: rk.save(system, "old.xlsx", 0.9, overwrite=True),
    lambda: rk.to_excel(rk.parse("A | B"), "old.xlsx", 0.9, overwrite=True),
    lambda: copy_material(Path("lab")),
]:
    try:
        write()
    except rk.RelkitError as error:
        print(error)
"""
    for name in ("old.txt", "old.xlsx"):
        (tmp_path / name).write_text("old")
    run = subprocess.run(
        [sys.executable, "-B", "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    lines = run.stdout.splitlines()
    assert ["cannot be written: File too large" in line for line in lines] == [True] * 5, run
    assert "cannot hold" not in run.stdout
    assert contents(tmp_path) == {"old.txt": b"old", "old.xlsx": b"old"}
    assert not [path for path in (tmp_path / "lab").rglob("*") if path.is_file()]
