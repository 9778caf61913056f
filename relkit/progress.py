"""Progress bars for work that lasts, on a terminal or under a notebook's cell.

Only the outermost work has a bar. Quick work shows none, and nor does a pipe, or a notebook that a
program runs, or a Python that can start no thread.
"""

import sys
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from relkit.messages import say

T = TypeVar("T")
DELAY = 1.5  # seconds of work before a bar appears
_one_bar = threading.Lock()


@dataclass
class _Count:
    done: int = 0


def progress(items: Collection[T], what: str) -> Iterator[T]:
    """Go through the items, with a bar that counts them.

    Use it in a `for` statement. An error in a comprehension would keep the bar alive.
    """
    with waiting(what, len(items)) as count:
        for item in items:
            yield item
            count.done += 1


@contextmanager
def waiting(what: str, total: int | None = None) -> Iterator[_Count]:
    """Show the time that passes, for work whose length is not known. It is also a decorator."""
    count = _Count()
    if not (screen := _screen()) or not _one_bar.acquire(blocking=False):
        yield count
        return
    finished = threading.Event()
    watcher = threading.Thread(
        target=_show, args=[what, total, count, finished, screen], daemon=True
    )
    try:
        with suppress(RuntimeError):  # a browser has no threads, and so no bar
            watcher.start()
        yield count
    finally:
        finished.set()
        _one_bar.release()
        if watcher.is_alive():
            watcher.join()


def _show(
    what: str, total: int | None, count: _Count, finished: threading.Event, screen: Any
) -> None:
    started = time.time()
    if finished.wait(DELAY):
        return
    from tqdm import tqdm

    form = None if total else say("{desc}: {elapsed} so far. You can interrupt it.")
    options = {"bar_format": form, "unit": "", "smoothing": 0, "leave": False}
    with tqdm(desc=say(what), total=total, file=screen, delay=DELAY, **options) as bar:
        bar.start_t = started
        while not finished.is_set():
            bar.n = count.done
            bar.refresh()
            finished.wait(0.25)
        bar.clear()


def _screen() -> Any:
    """Where somebody would see a bar, if anywhere."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if request := getattr(shell, "parent_header", None):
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
