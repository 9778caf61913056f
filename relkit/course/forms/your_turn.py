"""A working box for any system: a lesson's, the reader's own, or a sketch."""

from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from typing import Any

import traitlets

from relkit.course.exercises.tutor.marking import check_working
from relkit.course.exercises.tutor.verdicts import Checked
from relkit.course.forms import boxes
from relkit.course.forms.boxes import SCREEN, Form, Json
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.structure.system import System, as_system
from relkit.widgets.view import asset
from relkit.working.pictures import FaultTree, picture_of
from relkit.working.table import Table
from relkit.working.typeset import R


class _Box(Form):
    _esm = asset(*boxes.SCRIPTS, "course/forms/your_turn.js")
    givens, text, key = (traitlets.Unicode().tag(sync=True) for _ in range(3))
    given_at = traitlets.Int().tag(sync=True)  # counts the texts that were set from Python


class WorkingBox:
    """`text` is the working as it was last checked, and `checked` is its verdict."""

    def __init__(self, system: Any, p: Any) -> None:
        self._source, self._p = system, p
        self._form = _Box(say("Your working"), self._reply)
        with suppress(RelkitError):  # a sketch may still be empty
            self._show_givens()
            self._form.key = sha256(f"{self._system} {self._data}".encode()).hexdigest()[:16]

    @property
    def text(self) -> str:
        return self._form.text

    @text.setter
    def text(self, text: str) -> None:
        check_working(self._system, text, self._data)
        self._form.text = text
        self._form.given_at += 1

    @property
    def checked(self) -> Checked:
        return check_working(self._system, self.text, self._data)

    @property
    def _system(self) -> System:
        return as_system(getattr(self._source, "system", self._source))

    @property
    def _data(self) -> Any:
        return (getattr(self._source, "p", None) or R) if self._p is None else self._p

    def _show_givens(self) -> None:
        system, p = self._system, self._data
        html = SCREEN.shown(picture := picture_of(system))
        values: list[Any] = [
            p.get(name) if isinstance(p, Mapping) else p for name in system.elements
        ]
        if all(isinstance(each, int | float) for each in values):
            row = [say("Reliability"), *values]
            if isinstance(picture, FaultTree):  # its events are failures
                row = [say("Unreliability"), *(round(1 - each, 15) for each in values)]
            html += SCREEN.shown(Table([say("Element"), *system.elements], [row], digits=12))
        self._form.givens, self._form.picture = html, picture

    def _reply(self, request: Json) -> Json:
        self._form.text = request["text"]
        self._show_givens()  # a sketch may have changed
        return boxes.working_state(self.checked)

    def __repr__(self) -> str:
        return repr(self._form)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self._form._repr_mimebundle_(**options)


def working_box(system: Any, p: Any = None) -> WorkingBox:
    """A box in which your own working is checked line by line, as `check_working` does.

    `system` may be a sketch or a loaded model, whose reliabilities are then used. Otherwise `p`
    is the symbol R unless you give it. The box has the `text`, and its verdict `checked`.

    >>> box = rk.working_box(rk.parse("A & B"), 0.9)
    >>> box.text = "K = 0.9*0.9 = 0.81"
    >>> box.checked.finished
    True
    """
    if not hasattr(type(system), "system") and not hasattr(system, "system"):
        check_working(system, "", R if p is None else p)  # bad input is refused at once
    return WorkingBox(system, p)
