"""Our settings and styles for JupyterLab, on a desktop and in a site."""

import json
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from relkit.messages import language

FOLDER = Path(__file__).parent


def styles() -> str:
    return "".join(path.read_text("utf-8") for path in sorted(FOLDER.glob("*.css")))


def menus() -> dict[str, Any]:
    """The setting that puts JupyterLab's own menus in our language, if its pack is installed."""
    packs = sorted(entry_points(group="jupyterlab.languagepack").names)
    pack = next((name for name in packs if name.partition("_")[0] == language()), None)
    return {"@jupyterlab/translation-extension:plugin": {"locale": pack}} if pack else {}


def settings() -> dict[str, Any]:
    return json.loads((FOLDER / "labconfig/default_setting_overrides.json").read_bytes()) | menus()
