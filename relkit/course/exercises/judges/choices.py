"""The judge of a choice: among a few verdicts, or among the elements."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from relkit.course.exercises.judges import Mistake, Verdict, correct, named
from relkit.course.exercises.reading import Reading, in_words
from relkit.errors import RelkitError
from relkit.files.units import folded
from relkit.messages import say
from relkit.working.text import by_name, listing


@dataclass(frozen=True)
class Choice:
    """Each wrong option is a mistake. An answer is read as the set of options that it names.

    `phrases` has a pattern for each option, over words without accents. They are tried in order,
    and use up their words, so "not met" is not also "met". Without them the options are names.
    With them they are English words, which are shown in the user's language.
    """

    right: Collection[str]
    mistakes: Sequence[Mistake]
    phrases: Mapping[str, str] = field(default_factory=dict)

    @property
    def options(self) -> list[str]:
        return sorted([*self.right, *(each.value for each in self.mistakes)], key=by_name)

    @property
    def key(self) -> str:
        return min(self.right)

    @property
    def advice(self) -> str:
        return say("Answer with one of: {options}.", options=self._listed(self.options))

    def label(self, option: str) -> str:
        return say(option) if self.phrases else option

    def read(self, text: str) -> Reading:
        # A reason may follow the answer.
        text = re.split(r"(?i)\b(?:because|since|bo|poniewa[zż]|gdy[zż])\b", text)[0]
        if not (chosen := self._phrased(text) if self.phrases else self._named(text)):
            raise RelkitError(say("That is none of the choices."))
        return Reading(chosen, in_words(self._listed(chosen)))

    def verdict(self, answer: Reading) -> Verdict:
        return next((named(x) for x in self.mistakes if x.value in answer.value), correct())

    def agrees(self, answer: Reading, value: Any, slack: float) -> bool:
        return bool(answer.value <= set(value))

    def is_right(self, value: Any) -> bool:
        return value in self.right

    def _listed(self, options: Collection[str]) -> str:
        return listing(map(self.label, options))

    def _phrased(self, text: str) -> set[str]:
        words = " ".join(map(folded, re.findall(r"[\w'’]+", text)))
        chosen = set()
        for option, phrase in self.phrases.items():
            words, found = re.subn(rf"\b(?:{phrase})\b", "#", words)
            if found:
                chosen.add(option)
        if len(chosen) > 1 or re.search(r"\b(?:not|nie|never)\b", words):
            raise RelkitError(say("I cannot tell which choice you mean."))
        return chosen

    def _named(self, text: str) -> set[str]:
        """The names as they are written; or, if there is none, in either case."""
        text = re.sub(r"(?<=\w)\s*\(.*\)", "", text)
        for flags in (re.NOFLAG, re.I):
            rest, chosen = text, set()
            for name in sorted(self.options, key=len, reverse=True):
                rest, found = re.subn(rf"(?<!\w){re.escape(name)}(?!\w)", " ", rest, flags=flags)
                if found:
                    chosen.add(name)
            if re.search(r"(?i)\b(?:not|nie)\b", rest):
                raise RelkitError(say("I cannot tell which choice you mean."))
            if chosen:
                break
        return chosen
