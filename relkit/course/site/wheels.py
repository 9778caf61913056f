"""The libraries of the browser's Python, relkit among them, and the lock file that lists them."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping
from hashlib import sha256
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from relkit.course.files.material import MATERIAL
from relkit.course.site.interpreter import LOCK, PLATFORM, PYTHON
from relkit.errors import RelkitError
from relkit.messages import say

_PACKAGE = Path(__file__).parents[2]
_KERNEL = "jupyterlite_pyodide_kernel"
FRONT_ENDS = (_KERNEL, "jupyterlab_widgets", "anywidget")
_KERNEL_PARTS = re.compile(r"labextensions/.*/(ipykernel|piplite|pyodide_kernel)-[^/]*\.whl$")
_UNUSED = re.compile(r"(^|/)tests/|^[^/]*\.data/|\.(map|a|h)$|^numpy/.*\.pyi$")
STARTUP = f"/lib/python{PYTHON}/site-packages/relkit/startup.py"


class Wheel(NamedTuple):
    name: str
    version: str
    tags: str
    files: Mapping[str, bytes]


def download(folder: Path) -> dict[str, Path]:
    """By pip, so that the user's own index, proxy and cache are used."""
    command = [
        *(sys.executable, "-m", "pip", "download", "--quiet", "--no-input", "--retries=2"),
        *("--no-deps", "--only-binary=:all:", f"--platform={PLATFORM}"),
        *(f"--python-version={PYTHON}", f"--dest={folder}"),
        f"--requirement={Path(__file__).with_name('wheels.txt')}",
    ]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        why = done.stderr.strip().rpartition("ERROR: ")[2].partition("\n")[0]
        raise RelkitError(
            say("pip cannot download the site's libraries ({why}). Check the network.", why=why)
        )
    return {path.name.partition("-")[0]: path for path in sorted(folder.glob("*.whl"))}


def with_libraries(python: Mapping[str, bytes], wheels: Mapping[str, Path]) -> dict[str, bytes]:
    """The interpreter's files and the wheels, with a lock file that names only these."""
    files, packages = dict(python), {}
    for wheel in _libraries(wheels):
        content = _packed(wheel.files)
        digest = sha256(content).hexdigest()
        # The digest is in the name, so that no cache serves an earlier site's wheel.
        file_name = f"{wheel.name}-{wheel.version}-0{digest[:8]}-{wheel.tags}.whl"
        files[file_name] = content
        name = wheel.name.lower().replace("_", "-")
        packages[name] = {
            "name": name,
            "version": wheel.version,
            "file_name": file_name,
            "sha256": digest,
            "install_dir": "site",
            "package_type": "package",
            "imports": [],
            "depends": [],
        }
    files[LOCK] = json.dumps(json.loads(python[LOCK]) | {"packages": packages}).encode()
    return files


def _libraries(wheels: Mapping[str, Path]) -> Iterator[Wheel]:
    yield from (_read(path.name, path) for name, path in wheels.items() if name != _KERNEL)
    with ZipFile(wheels[_KERNEL]) as kernel:
        for name in filter(_KERNEL_PARTS.search, kernel.namelist()):
            yield _read(Path(name).name, BytesIO(kernel.read(name)))
    # The kernel insists on jedi, which has 5 MB. IPython completes names without it.
    yield _made("jedi", "0", {})
    yield _made("relkit", version("relkit"), _own_files())


def _read(file_name: str, source: Path | IO[bytes]) -> Wheel:
    name, release, tags = file_name.removesuffix(".whl").split("-", 2)
    with ZipFile(source) as wheel:
        files = {path: wheel.read(path) for path in wheel.namelist() if not _UNUSED.search(path)}
    return Wheel(name, release, tags, files)


def _own_files() -> dict[str, bytes]:
    """The package as it is installed. Of its material, only the exercises' files are read."""
    places = {
        path.relative_to(_PACKAGE).as_posix(): path
        for path in sorted(_PACKAGE.rglob("*"))
        if path.is_file()
    }
    left_out = re.compile(r"^(material|course/site)/|(^|/)(__pycache__/|\.)")
    places = {place: path for place, path in places.items() if not left_out.search(place)}
    places |= {f"material/exercises/{x.name}": x for x in sorted(MATERIAL.glob("exercises/*.toml"))}
    files = {f"relkit/{place}": path.read_bytes() for place, path in places.items()}
    # A line that leaves no name behind in the student's notebook.
    startup = b'get_ipython().run_line_magic("load_ext", "relkit.jupyter.browser")\n'
    return files | {"relkit/startup.py": startup}


def _made(name: str, release: str, files: dict[str, bytes]) -> Wheel:
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {release}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    info = {f"{name}-{release}.dist-info/{file}": text.encode() for file, text in about.items()}
    return Wheel(name, release, "py3-none-any", files | info)


def _packed(files: Mapping[str, bytes]) -> bytes:
    """With no dates, so that the same files give the same bytes."""
    with ZipFile(out := BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    return out.getvalue()
