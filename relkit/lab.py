"""Handing a student the lessons, and opening them in JupyterLab."""

import json
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from relkit.course.files.material import MATERIAL
from relkit.errors import RelkitError
from relkit.files.saving import save
from relkit.jupyter import defaults
from relkit.jupyter.stills import keep_stills
from relkit.language import VARIABLE
from relkit.messages import ENGLISH, language, say


def _material() -> dict[Path, Path]:
    """Each file to hand out, by its place in the student's folder."""
    translated = MATERIAL / "translations" / language()
    if files := sorted(translated.glob("*/*.ipynb")):
        places = {path.relative_to(translated): path for path in files}
    else:
        kinds = "notebooks/*.ipynb", "exercises/*.*", "practice/*.ipynb"
        files = sorted(path for kind in kinds for path in MATERIAL.glob(kind))
        places = {path.relative_to(MATERIAL): path for path in files if path.is_file()}
    samples = _first_lesson(places).parent / "samples"
    return places | {samples / path.name: path for path in MATERIAL.glob("notebooks/samples/*.*")}


def _first_lesson(places: Iterable[Path]) -> Path:
    return next(place for place in places if place.name.startswith("01-"))


def copy_material(folder: Path) -> tuple[int, int]:
    """Copy the course's notebooks. Returns how many were new and how many were left alone."""
    copied = kept = 0
    for place, source in _material().items():
        target = folder / place
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            text = say(
                "Cannot make the folder {path}: {why}.", path=target.parent, why=error.strerror
            )
            raise RelkitError(text) from None
        try:
            save(target, source.read_bytes(), overwrite=False)
            copied += 1
        except RelkitError:
            if not os.path.lexists(target):
                raise
            kept += 1
    return copied, kept


def jupyter_options(folder: Path, extra: Sequence[str]) -> list[str]:
    """Our options for Jupyter, less any that the user gives, followed by the user's."""
    first = _first_lesson(_material()).as_posix()
    ours = {
        ("ip",): "--ip=127.0.0.1",
        ("root_dir", "notebook-dir"): f"--ServerApp.root_dir={folder.resolve()}",
        ("default_url",): f"--LabApp.default_url=/lab/tree/{first}",
    }
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        ours["allow-root", "allow_root"] = "--allow-root"
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(os.environ):
        ours["no-browser", "open_browser", "browser"] = "--no-browser"
    given = {option.lstrip("-").partition("=")[0].rpartition(".")[2] for option in extra}
    return [*(option for names, option in ours.items() if given.isdisjoint(names)), *extra]


def open_lab(folder: Path, extra: Sequence[str]) -> None:
    from jupyter_core.paths import SYSTEM_CONFIG_PATH
    from jupyterlab.labapp import LabApp

    # Last on Jupyter's search path, so that every setting of the user's wins over ours.
    SYSTEM_CONFIG_PATH.append(str(defaults.FOLDER))
    print(say("Open the address below in a browser. Ctrl-C stops the lab."), flush=True)
    options = jupyter_options(folder, extra)
    # So that the lab's terminals find the relkit command, even if its venv is not activated.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    os.environ[VARIABLE] = language()  # for the student's own notebooks
    with TemporaryDirectory() as settings:
        _ask_for_menus(Path(settings))
        SYSTEM_CONFIG_PATH.append(settings)
        LabApp.launch_instance(options)


def _ask_for_menus(settings: Path) -> None:
    """Make our language the default for JupyterLab's own menus, if its pack is installed."""
    if choice := defaults.menus():
        (settings / "labconfig").mkdir()
        (settings / "labconfig/default_setting_overrides.json").write_text(json.dumps(choice))
    elif language() != ENGLISH:
        print(say("JupyterLab's own menus stay in English until its language pack is installed."))


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    keep_stills(server.contents_manager)
    _add_styles(server)


def _add_styles(server: Any) -> None:
    """Put our style sheets in the lab's page. Jupyter's own custom.css is left to the user."""
    from jinja2 import ChoiceLoader, DictLoader

    pages = server.web_app.settings["lab_jinja2_env"]
    page = pages.loader.get_source(pages, "index.html")[0]
    styled = page.replace("</title>", f"</title><style>{defaults.styles()}</style>", 1)
    pages.loader = ChoiceLoader([DictLoader({"index.html": styled}), pages.loader])
