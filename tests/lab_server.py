"""A lab started by its command, for the tests that use a browser."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager


@contextmanager
def lab(home, *options):
    """The address of a lab that is started in this folder."""
    settings = home / "settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(json.dumps({"windowingMode": "none"}))  # keep every cell on the page
    own = {"JUPYTERLAB_SETTINGS_DIR": home / "settings", "JUPYTERLAB_WORKSPACES_DIR": home / "work"}
    command = [sys.executable, "-m", "relkit", "lab", *options, "--", "--no-browser"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command += ["--LabApp.expose_app_in_browser=True", "--LabApp.news_url="]
    with (log := home / "log").open("w") as out:
        server = subprocess.Popen(command, cwd=home, env=os.environ | own, stdout=out, stderr=out)
    try:
        deadline = time.monotonic() + 60
        while not (found := re.search(r"http://127\.0\.0\.1\S+token=\w+", log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield found[0]
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:  # on a busy machine its kernels are slow to stop
            server.kill()


def opened(browser, address, lesson):
    page = browser.new_page()
    first_lesson = r"\w+/01-[\w-]+" if "/" in lesson else r"01-[\w-]+"
    at = re.sub(first_lesson, lesson, address)
    page.goto(at.replace("/lab/", f"/lab/workspaces/{lesson.rpartition('/')[2]}/"))
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status == 'idle'", timeout=90_000)
    return page
