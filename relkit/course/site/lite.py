"""The live lab: JupyterLite with our defaults, and the script that gets a notebook running."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping
from hashlib import sha256
from html import escape
from pathlib import Path
from typing import Any

from relkit.course.site.interpreter import LOCK
from relkit.course.site.wheels import FRONT_ENDS, STARTUP
from relkit.errors import RelkitError
from relkit.jupyter import defaults
from relkit.language import VARIABLE
from relkit.messages import language, say

_HERE = Path(__file__).parent
_KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 3},
    # Each notebook has a Python of its own, in the page's memory.
    "@jupyterlab/notebook-extension:tracker": {"kernelShutdown": True},
}


def write_lab(
    contents: Path, python: Mapping[str, bytes], wheels: Mapping[str, Path], lab: Path, work: Path
) -> None:
    """`python` has the files of the interpreter and its libraries. `work` is an empty folder."""
    notebooks = _stamped(contents)
    (work / "jupyter-lite.json").write_text(json.dumps({"jupyter-config-data": _config(python)}))
    _build(contents, [wheels[name] for name in FRONT_ENDS], lab, work)
    (lab / "python").mkdir()
    for name, content in python.items():
        (lab / "python" / name).write_bytes(content)
    sizes = {f"../python/{name}": len(content) for name, content in python.items() if name != LOCK}
    _add_script(lab / "lab/index.html", {"notebooks": notebooks, "sizes": sizes, "texts": _texts()})


def _stamped(contents: Path) -> dict[str, dict[str, Any]]:
    """Write its edition into each notebook, by which live.js knows an outdated or changed copy."""
    notebooks = {}
    lessons = next(contents.glob("*/01-*.ipynb")).parent
    for path in sorted(contents.glob("*/*.ipynb")):
        book = json.loads(path.read_bytes())
        sources = "\0".join("".join(cell["source"]) for cell in book["cells"])
        edition = book["metadata"]["relkit_edition"] = sha256(sources.encode()).hexdigest()
        book["metadata"].setdefault("language_info", {"name": "python"})  # or a kernel is asked for
        path.write_text(json.dumps(book, ensure_ascii=False), "utf-8")
        place = path.relative_to(contents).as_posix()
        notebooks[place] = {"edition": edition, "isLesson": path.parent == lessons}
    return notebooks


def _config(python: Mapping[str, bytes]) -> dict[str, Any]:
    settings = defaults.settings()
    for plugin, more in _SETTINGS.items():
        settings[plugin] = settings.get(plugin, {}) | more
    kernel = {
        "pyodideUrl": "./python/pyodide.mjs",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {
            "lockFileURL": f"./python/{LOCK}?{sha256(python[LOCK]).hexdigest()[:8]}",
            "packages": list(json.loads(python[LOCK])["packages"]),
            "env": {VARIABLE: language(), "PYTHONSTARTUP": STARTUP},
        },
    }
    return {
        "appName": "relkit",
        "exposeAppInBrowser": True,
        "showLoadingIndicator": False,
        # A remembered layout would reopen every earlier notebook, and start a Python for each.
        "enableMemoryStorage": True,
        "workspacesStorageDrivers": ["memoryStorageDriver"],
        "settingsOverrides": settings,
        "litePluginSettings": {_KERNEL: kernel},
    }


def _build(contents: Path, front_ends: list[Path], lab: Path, work: Path) -> None:
    build = {
        "apps": ["lab"],
        "contents": [contents.name],
        "federated_extensions": [str(path) for path in front_ends],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "output_dir": str(lab),
        "disable_addons": [
            f"jupyterlite-pyodide-kernel-{x}" for x in ("lock", "piplite", "pyodide")
        ],
    }
    # Of the lecturer's own Jupyter, only the language packs are taken.
    options = {"LiteBuildConfig": build, "FederatedExtensionAddon": {"ignore_sys_prefix": True}}
    (work / "jupyter_lite_config.json").write_text(json.dumps(options))
    done = subprocess.run(
        [sys.executable, "-m", "jupyterlite_core", "build"],
        cwd=work,
        env={name: x for name, x in os.environ.items() if not name.startswith("JUPYTERLITE_")},
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        why = (done.stderr.strip() or done.stdout.strip()).rpartition("\n")[2]
        raise RelkitError(say("JupyterLite could not build the lab: {why}", why=why))


def _texts() -> dict[str, str]:
    return {
        "loading": say("Python is loading. It runs in this browser, and nothing is installed."),
        "starting": say("Python is starting."),
        "running": say("The notebook's cells are running."),
        "slow": say("Python is slow to start. If nothing happens, reload the page."),
        "failed": say("Python could not be loaded. Check the connection, and reload the page."),
        "unsaved": say(
            "Python cannot keep files here, so download your work before you leave. To have it "
            "kept, use an https address and a window that is not private."
        ),
        "renewed": say("This notebook has a new edition. Your changed copy is kept as {file}."),
        "wake": say("To wake this widget, choose Run → Run All Cells."),
        "contents": say("Contents"),
        "close": say("Close"),
    }


def _add_script(page: Path, facts: Mapping[str, Any]) -> None:
    style = defaults.styles() + (_HERE / "live.css").read_text("utf-8")
    script = "".join((_HERE / name).read_text("utf-8") for name in ("copies.js", "live.js"))
    ours = (
        f"<title>relkit</title><style>{style}</style>"
        f'<meta name="relkit" content="{escape(json.dumps(facts))}">'
        f'<script type="module">{script}</script>'
    )
    page.write_text(page.read_text("utf-8").replace("<title>JupyterLite</title>", ours), "utf-8")
