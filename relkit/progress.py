"""Progress bars for work that lasts, on a terminal or under a notebook's cell.

Only the outermost work has a bar. Quick work shows none, and nor does a pipe, or a notebook that a
program runs. A thread moves the bar; a browser has none, and there the work moves it by `pulse`.
"""

import sys
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from relkit.libraries import IN_BROWSER, running_request
from relkit.messages import say

T = TypeVar("T")
DELAY = 1.5  # seconds of work before a bar appears
_PAUSE = 0.25  # seconds between its moves
_one_bar = threading.Lock()
_unwatched: list["_Bar"] = []  # the bar, while it has no thread


def progress(items: Collection[T], what: str) -> Iterator[T]:
    """Go through the items, with a bar that counts them.

    Use it in a `for` statement. An error in a comprehension would keep the bar alive.
    """
    with waiting(what, len(items)) as bar:
        for item in items:
            yield item
            bar.done += 1
            pulse()


@contextmanager
def waiting(what: str, total: int | None = None) -> Iterator["_Bar"]:
    """Show the time that passes, for work whose length is not known. It is also a decorator."""
    pulse()
    bar = _Bar(what, total, _screen())
    if not bar.screen or not _one_bar.acquire(blocking=False):
        yield bar
        return
    finished = threading.Event()
    watcher = threading.Thread(target=bar.follow, args=[finished], daemon=True)
    try:
        try:
            watcher.start()
        except RuntimeError:
            _unwatched.append(bar)
        yield bar
    finally:
        finished.set()
        _one_bar.release()
        if watcher.is_alive():
            watcher.join()
        if _unwatched:
            _unwatched.pop().wipe()


def pulse() -> None:
    """Let a bar that has no thread move, if it is time."""
    if _unwatched and time.time() >= _unwatched[0].due:
        _unwatched[0].move()


class _Bar:
    def __init__(self, what: str, total: int | None, screen: Any) -> None:
        self.what, self.total, self.screen, self.done = what, total, screen, 0
        self._started = time.time()
        self.due = self._started + DELAY
        self._line: Any = None

    def follow(self, finished: threading.Event) -> None:
        while not finished.wait(self.due - time.time()):
            self.move()
        self.wipe()

    def move(self) -> None:
        if self._line is None:
            self._line = self._new_line()
        self._line.n = self.done
        self._line.refresh()
        self.due = time.time() + _PAUSE

    def wipe(self) -> None:
        if self._line is not None:
            self._line.clear()
            self._line.close()

    def _new_line(self) -> Any:
        from tqdm import tqdm

        class Line(tqdm):
            monitor_interval = 0  # or tqdm would start a thread of its own

        if IN_BROWSER:  # where work cannot be interrupted
            form = say("{desc}: {elapsed} so far. To stop it, choose Kernel → Restart Kernel.")
        else:
            form = say("{desc}: {elapsed} so far. You can interrupt it.")
        options = {"bar_format": None if self.total else form, "unit": "", "smoothing": 0}
        line = Line(
            None, say(self.what), self.total, leave=False, file=self.screen, delay=DELAY, **options
        )
        line.start_t = self._started
        return line


def _screen() -> Any:
    """Where somebody would see a bar, if anywhere."""
    if request := running_request():
        # A front end with a person at it takes input; nbconvert and nbval do not.
        return _UnderCell() if request.get("content", {}).get("allow_stdin") else None
    return sys.stderr if sys.stderr and sys.stderr.isatty() else None


class _UnderCell:
    """A line for tqdm to write on. Unlike its widget, it leaves nothing in a saved notebook."""

    encoding = "utf-8"
    output: Any = None

    def write(self, text: str) -> None:
        from IPython.display import DisplayHandle

        bundle = {"text/plain": text.strip()} if text.strip() else {}
        if self.output:
            self.output.update(bundle, raw=True)
        elif bundle:
            self.output = DisplayHandle()
            self.output.display(bundle, raw=True)

    def flush(self) -> None:
        pass
