"""One student's work on one exercise, kept in step with its file. Nothing is ever lost from it."""

import os
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Self

from relkit.course.exercises.dice import typed_number
from relkit.course.exercises.variants import Exercise
from relkit.course.files.work import TEXTS, Work, backup_of, file_name, work_in
from relkit.course.publishing.hand_in import Page
from relkit.errors import RelkitError
from relkit.files import saving
from relkit.files.decoding import read_bytes
from relkit.messages import say, wording


class Desk:
    """Change `work`, and then `save` it. `notice` is what the student should be told."""

    def __init__(self, exercise: Exercise, number: str | int, folder: str | Path) -> None:
        self.variant = exercise.variant(typed_number(number))
        self.work = Work(exercise.name, exercise.digest, self.variant.student)
        self.path = self._usual = Path(folder).absolute() / file_name(
            exercise.name, self.work.student
        )
        self._seen = deepcopy(self.work)  # what the file held when it was last read or written
        self._has_file = False
        self._displaced = b""  # a version that must be in a backup before the file is replaced
        self._news = self._warning = ""  # news lasts only until the work is next changed
        self._pages: dict[object, Page] = {}
        raw, saved = self._find_file()
        if saved:
            self.work = replace(deepcopy(saved), exercise=exercise.name, digest=exercise.digest)
            self._seen, self._has_file = saved, True
            self._news = say("Your saved work is back.")
            if saved.digest != exercise.digest:
                self._displaced = raw
                self._news = say("The exercise has changed since you saved. Check your answers.")

    @classmethod
    def brought(cls, exercise: Exercise, raw: bytes, folder: str | Path) -> Self:
        """With the work in a file from another computer, in place of any that is here."""
        try:
            work = work_in(raw)
        except RelkitError as error:
            raise RelkitError(say("That file cannot be opened. {reason}", reason=error)) from None
        if not _is_of(work, exercise):
            raise RelkitError(
                say('That file is of another exercise, "{name}".', name=work.exercise[:200])
            )
        desk = cls(exercise, work.student, folder)
        desk._take(work)
        return desk

    @property
    def notice(self) -> str:
        return f"{self._news} {self._warning}".strip()

    @property
    def is_saved(self) -> bool:
        return self._has_file and self.work == self._seen

    def page(self) -> str:
        if wording() not in self._pages:
            self._pages[wording()] = Page(self.variant)
        return self._pages[wording()].html(self.work)

    def save(self) -> None:
        if self.work != self._seen:
            self._news = ""
        self._catch_up()
        while not self.is_saved and (self._has_file or not self.work.is_empty):
            page = self.page().encode(errors="replace")
            if self._catch_up():  # another tab saved while the page was being set
                continue
            if self._displaced:
                self._back_up()
            saving.save(self.path, page, overwrite=self._has_file)
            self._seen, self._has_file = deepcopy(self.work), True

    def _take(self, work: Work) -> None:
        work = replace(work, exercise=self.work.exercise, digest=self.work.digest)
        work.student = self.work.student
        if self._has_file and work != self.work:
            self._displaced = read_bytes(self.path)
        self.work, news = work, say("The work in that file is open.")
        try:
            self.save()
        except RelkitError as error:
            news = say("The work in that file is open, but is not saved. {reason}", reason=error)
        self._news = news

    def _read(self, path: Path) -> tuple[bytes, Work | None]:
        """With no work, unless it is this student's on this exercise."""
        with suppress(RelkitError):
            if os.path.isfile(path):
                work = work_in(raw := read_bytes(path))
                if work.student == self.work.student and _is_of(work, self.variant.exercise):
                    return raw, work
        return b"", None

    def _find_file(self) -> tuple[bytes, Work | None]:
        """The usual name, or else name-2, name-3 … where something else is in the way."""
        names = [self._usual, *(saving.beside(self._usual, str(i)) for i in range(2, 10))]
        for path in [self.path, *names]:
            raw, work = self._read(path)
            if work:
                break
        else:
            path = next((x for x in [self.path, *names] if not os.path.lexists(x)), self.path)
        if path != self.path and os.path.lexists(self.path):
            self._warning = say(
                "{file} is damaged or is not your work, so it is left alone. Your file is {other}.",
                file=self.path.name,
                other=path.name,
            )
        self.path = path
        return raw, work

    def _catch_up(self) -> bool:
        """Take in what was saved from elsewhere, and say whether there was any."""
        raw, saved = self._find_file()
        self._has_file = saved is not None
        if saved is None or saved == self._seen:
            return False
        if _merge(self.work, saved, self._seen) or saved.digest != self.work.digest:
            self._displaced = raw
        self._seen, self._news = saved, say("Changes made in another tab were brought in.")
        return True

    def _back_up(self) -> None:
        path = next(x for i in count(1) if not os.path.lexists(x := backup_of(self.path, i)))
        saving.save(path, self._displaced, overwrite=False)
        self._displaced = b""
        self._warning = say(
            "A different version of your work was saved here. It is kept in {file}.", file=path.name
        )


def _is_of(work: Work, exercise: Exercise) -> bool:
    return work.exercise == exercise.name or work.digest == exercise.digest != ""


def _merge(ours: Work, theirs: Work, before: Work) -> bool:
    """Bring their changes into ours. Says whether both changed a text, each in their own way."""
    has_clash = False

    def merged(own: str, other: str, old: str) -> str:
        nonlocal has_clash
        has_clash |= len({own, other, old}) == 3
        return other if own == old else own

    versions = ours, theirs, before
    for field in TEXTS:
        setattr(ours, field, merged(*(getattr(work, field) for work in versions)))
    for texts in ([work.answers for work in versions], [work.workings for work in versions]):
        for name in texts[0] | texts[1]:
            texts[0][name] = merged(*(each.get(name, "") for each in texts))
            if not texts[0][name]:
                del texts[0][name]
    for name, taken in theirs.hints.items():
        ours.hints[name] = max(taken, ours.hints.get(name, 0))
    ours.solutions[:] = dict.fromkeys([*theirs.solutions, *ours.solutions])
    return has_clash
