"""The progress file: every try that a learner has made. Tries are only ever added to it."""

import json
import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from relkit.errors import RelkitError
from relkit.files import saving
from relkit.files.decoding import decode, read_bytes, reading
from relkit.libraries import IN_BROWSER
from relkit.messages import say

FORMAT = 1
NAME, VARIABLE = "relkit-progress.json", "RELKIT_PROGRESS"
# The first thing that happened to a question. A further mistake in it is only noted.
RESULTS = RIGHT, WRONG, HELPED, SKIPPED, NOTED = "right", "wrong", "helped", "skipped", "noted"


class Try(NamedTuple):
    """`numbers` and `answer` are digests. A right try's `mistake` is the one that it avoided."""

    time: datetime
    topic: str
    skill: str
    result: str
    numbers: str = ""
    answer: str = ""
    mistake: str = ""
    told: str = ""


@dataclass
class Log:
    """`exercises` has the text of each lecturer's exercise, so that it can be reviewed anywhere."""

    tries: list[Try] = field(default_factory=list)
    exercises: dict[str, str] = field(default_factory=dict)

    def of(self, topic: str, skill: str) -> list[Try]:
        return [each for each in self.tries if each.skill == skill and each.topic == topic]

    def merge(self, other: "Log") -> int:
        """Take in the tries that are not here yet, and count them."""
        new = list((Counter(other.tries) - Counter(self.tries)).elements())
        self.tries = sorted(self.tries + new, key=lambda each: each.time)
        self.exercises = other.exercises | self.exercises
        return len(new)

    def text(self) -> str:
        rows = ([each.time.isoformat(), *each[1:]] for each in self.tries)
        tries = ",\n".join(json.dumps(row) for row in rows)
        exercises = json.dumps(self.exercises)
        return f'{{"format": {FORMAT}, "exercises": {exercises}, "tries": [\n{tries}\n]}}\n'


def usual_path() -> Path:
    """In a browser, only the lab's own files outlast a reload."""
    return Path(os.environ.get(VARIABLE) or Path("/drive" if IN_BROWSER else "~", NAME))


def load(path: Path) -> Log:
    return parsed(path, read_bytes(path)) if os.path.lexists(path) else Log()


def save(path: Path, log: Log) -> None:
    """With whatever has been saved there meanwhile. A file that cannot be read is left alone."""
    log.merge(load(path))
    saving.save(path, log.text().encode(), overwrite=True)


def parsed(name: object, raw: bytes) -> Log:
    with reading(name, raw):
        why = say("It is damaged, or is not a file of progress in practice.")
        with suppress(ValueError, RecursionError):
            match json.loads(decode(raw)):
                case {"format": int(number)} if number > FORMAT:
                    why = say("It was written by a newer relkit. Update relkit to read it.")
                case {"format": 1, "exercises": dict(texts), "tries": list(rows), **rest}:
                    if not rest and all(isinstance(text, str) for text in texts.values()):
                        return Log(list(map(_try, rows)), texts)
        raise RelkitError(why)


def _try(row: Any) -> Try:
    is_whole = isinstance(row, list) and len(row) == len(Try._fields)
    if not (is_whole and all(isinstance(each, str) for each in row)):
        raise ValueError(row)
    found = Try(datetime.fromisoformat(row[0]), *row[1:])
    if found.result not in RESULTS or not found.time.tzinfo or not 1970 <= found.time.year < 9000:
        raise ValueError(row)
    return found
