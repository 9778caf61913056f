"""Reading an uploaded file, with a list for each thing that it leaves the user to choose."""

from collections.abc import Iterable
from typing import Any

import ipywidgets
import traitlets

from relkit.errors import RelkitError
from relkit.files.choices import Choices
from relkit.files.loading import read
from relkit.files.model import Model
from relkit.messages import phrase, say
from relkit.widgets.view import labelled

_LABELS = {
    "encoding": phrase("Encoding"),
    "sheet": phrase("Sheet"),
    "top": phrase("Top gate"),
    "source": phrase("its source"),
    "sink": phrase("its sink"),
}
_ENDS = ("source", "sink")
_ASKED = {
    "encoding": phrase("The encoding of {name} is not known. Choose it from the list above."),
    "sheet": phrase("{name} has tables on several sheets. Choose one from the list above."),
    "top": phrase("{name} has several top gates. Choose one from the list above."),
}


class Menu(ipywidgets.Dropdown):
    """A list that is filled as the input changes, and hidden while it leaves no choice."""

    options: Any

    def fill(self, options: Iterable[tuple[str, str]], value: str) -> None:
        options = tuple((str(label), each) for label, each in options)
        show(self, len(options) > 1)
        if options != self.options:
            self.options = options
        self.value = value


class _OpenMenu(Menu):
    """A program may set a value that is not listed, such as a node's id in place of its name."""

    @traitlets.validate("value")
    def _validate_value(self, proposal: Any) -> Any:
        if proposal.value not in [None, *(value for _, value in self.options)]:
            self.options = (*self.options, (str(proposal.value), proposal.value))
        return proposal.value


def show(control: ipywidgets.Widget, applies: bool) -> None:
    control.layout.display = None if applies else "none"


class Chooser:
    """The file on show, and its `menus`. Each change of theirs reads it again."""

    def __init__(self) -> None:
        self.menus: dict[str, Menu] = {}
        self._is_filling = False
        for option, label in _LABELS.items():
            menu = _OpenMenu(layout={"width": "auto", "max_width": "340px"})
            menu.observe(lambda change, option=option: self._choose(option, change.new), "value")
            self.menus[option] = labelled(menu, say(label))
        self.open("", b"")

    def open(self, name: str, raw: bytes) -> None:
        """Nothing that was chosen for the last file holds for this one. No name means no file."""
        self.name, self._raw = name, raw
        self._read({})

    def model(self) -> Model:
        if isinstance(self._found, str):
            raise RelkitError(self._found)
        return self._found

    def _choose(self, option: str, value: str) -> None:
        if not self._is_filling:
            # Another encoding or sheet has other nodes, so what comes after it is chosen afresh.
            kept = (
                list(_LABELS) if option in _ENDS else list(_LABELS)[: list(_LABELS).index(option)]
            )
            self._read({each: self._chosen.get(each) for each in kept} | {option: value or None})

    def _read(self, chosen: dict[str, Any]) -> None:
        self._chosen, choices = chosen, Choices(**chosen)
        try:
            self._found: Model | str = read(self.name, self._raw, choices) if self.name else ""
        except RelkitError as error:
            asked = _ASKED.get(choices.lacking)
            self._found = say(asked, name=self.name) if asked else str(error)
        self._is_filling = True
        try:
            for option, menu in self.menus.items():
                value = chosen.get(option) or ""
                if value:
                    blank = say("(by default)")
                elif taken := choices.taken.get(option):
                    blank = say("{name} (by default)", name=taken)
                else:
                    blank = say("(not chosen)")
                offered = choices.offered.get(option, {})
                menu.fill([(blank, ""), *((label, key) for key, label in offered.items())], value)
        finally:
            self._is_filling = False
