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
def launch():
    """Starts Chromium. Given a folder for its profile, it gives that profile's context."""
    path = program("chromium", "chromium-browser", "google-chrome")
    usual = {"executable_path": path, "args": [f"--disable-{what}" for what in QUIET]}

    def start(profile=None, **options):
        if profile:
            return playwright.chromium.launch_persistent_context(profile, **usual, **options)
        return playwright.chromium.launch(**usual, **options)

    with sync_playwright() as playwright:
        yield start


@pytest.fixture(scope="module")
def browser(launch):
    return launch()
