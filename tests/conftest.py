import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["background-networking", "component-update", "sync", "quic"]


def program(*names):
    """An outside program's path. Without it the test skips, unless skipping is forbidden."""
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    (pytest.fail if os.environ.get("RELKIT_NO_SKIP") else pytest.skip)(f"{names[0]} is not on PATH")


@pytest.fixture(name="program", scope="session")
def program_fixture():
    return program


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=[f"--disable-{what}" for what in QUIET]
        )
