"""Signs of life in a terminal."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def progress(task: str) -> Iterator[None]:
    """After two seconds, keep saying on stderr that the work goes on."""
    done, start, live = threading.Event(), time.monotonic(), sys.stderr.isatty()

    def report() -> None:
        pause = 2
        while not done.wait(pause):
            line = f"Working on {task}: {time.monotonic() - start:.0f} s. Ctrl-C stops it."
            print(line, end="\r" if live else "\n", file=sys.stderr, flush=True)
            pause = 1 if live else 10
        if live and pause == 1:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)

    (thread := threading.Thread(target=report, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        thread.join()
