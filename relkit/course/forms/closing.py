"""A lesson's closing question: the reader commits to an answer before the explanation opens."""

import re
from typing import Any

import traitlets

from relkit.course.exercises.judges import RIGHT, ROUGH, WRONG, Verdict
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.reading import LONGEST
from relkit.course.exercises.reading.units import unit_label
from relkit.course.exercises.task import judged
from relkit.course.forms import boxes
from relkit.course.forms.boxes import SCREEN, Form, Json
from relkit.course.forms.closing_parts import CONTEXT, Entry, Part, entries, part_of
from relkit.errors import RelkitError, check_choice, suggestion
from relkit.messages import english, languages, say, say_as, speaking
from relkit.messages import language as spoken
from relkit.show import markup
from relkit.show.markdown import to_html
from relkit.widgets.view import asset

_SIGNS = {RIGHT: "✓", WRONG: "✗"}
_COMMITTED = {RIGHT, WRONG, ROUGH}


class _Box(Form):
    _esm = asset(*boxes.SCRIPTS, "course/forms/closing.js")
    _css = markup.STYLE + asset(
        "course/forms/form.css", "course/forms/closing.css", "jupyter/dark.css"
    )
    asks = traitlets.Unicode().tag(sync=True)
    parts = traitlets.List[Json]().tag(sync=True)


class ClosingQuestion:
    """A box while Python runs. Saved, it is the question with its explanation folded."""

    def __init__(self, key: str, entry: Entry) -> None:
        self._key, self._parts = key, list(map(part_of, entry["parts"]))
        self._asks = f"**{entry['number']}.** {say_as(CONTEXT, entry['asks'])}"
        self._explanation = say_as(CONTEXT, entry["explanation"])
        self._summary = say("Answer")
        self._form = _Box(
            say("Question {number}", number=entry["number"]),
            self._reply,
            explanation=say("Explanation"),
            explain=say("Show the explanation"),
            gone=say("Python has stopped. To go on, run this cell again."),
        )
        self._form.asks = to_html(self._asks)
        self._form.parts = list(map(_prompt, self._parts))

    def _reply(self, request: Json) -> Json:
        if request["action"] == "read":
            part = self._parts[request["part"]]
            return {"html": boxes.reading_html(part.judge, self._bare(part, request["text"]))}
        texts = request["texts"]
        bare = list(map(self._bare, self._parts, texts))
        verdicts = list(map(_verdict, self._parts, bare))
        states = map(_state, self._parts, bare, verdicts)
        statuses = {verdict.status for verdict in verdicts}
        is_committed = statuses <= _COMMITTED
        return {
            "parts": [state | {"text": text} for state, text in zip(states, texts, strict=True)],
            "is_right": statuses == {RIGHT},
            "explanation": to_html(self._explanation) if is_committed else "",
        }

    def _bare(self, part: Part, text: str) -> str:
        """A number without the thing that the question counts, as in "69 elements"."""
        noun = re.search(r"(?<=\d) +([^\W\d]{4})[^\W\d]*\.?$", text.rstrip()[:LONGEST])
        if not noun or not isinstance(part.judge, Number) or part.judge.unit:
            return text
        # Only the word's start is compared, since Polish declines its end.
        is_named = re.search(rf"\b{noun[1]}", f"{self._asks} {part.label}", re.I)
        return text[: noun.start()] if is_named else text

    def __repr__(self) -> str:
        return self._asks

    def _repr_mimebundle_(self, **options: Any) -> tuple[Json, Json]:
        live, _ = super(Form, self._form)._repr_mimebundle_(**options) or ({}, {})
        folded = f"<details><summary>{self._summary}</summary>\n\n{self._explanation}\n\n</details>"
        still = f"{self._asks}\n\n{folded}"
        return live | {"text/markdown": still, "text/plain": self._asks}, {"question": self._key}


def _prompt(part: Part) -> Json:
    judge = part.judge
    return {
        "prompt": SCREEN.text(part.label),
        "options": list(map(SCREEN.text, part.options)),
        "advice": judge.advice,
        "unit": unit_label(judge.unit) if isinstance(judge, Number) else "",
        "longest": LONGEST,
    }


def _verdict(part: Part, text: str) -> Verdict:
    verdict = judged(part.judge, text.strip()).verdict
    if english(verdict.message).endswith("ask for a hint."):  # and here there are none
        return Verdict(WRONG, say("That is not it. Check your working, and try again."))
    return verdict


def _state(part: Part, text: str, verdict: Verdict) -> Json:
    sign, is_read = _SIGNS.get(verdict.status, "?"), verdict.status in _COMMITTED
    return {
        "status": boxes.kind_of(verdict.status),
        "verdict": f'<b aria-hidden="true">{sign}</b> {SCREEN.text(verdict.message)}',
        "reading": boxes.reading_html(part.judge, text) if is_read else "",
    }


def question(key: str, *, language: str | None = None) -> ClosingQuestion:
    """One of the lessons' closing questions, with a box for your answer.

    The explanation opens after a right answer, and is offered after a wrong one. `language` is
    the lesson's, so that its cell can be run alone. By default it is the one that is set.

    >>> rk.question("long-chain")
    **1.** How many elements of reliability 0.99 in series bring the system below one half?
    """
    code = spoken() if language is None else language
    check_choice("Unknown language {value!r}.", code, languages())
    with speaking(code):
        if not isinstance(key, str) or key not in entries():
            unknown = say("There is no question {key!r}.", key=key)
            newer = say("If the lesson is newer than your relkit, update relkit.")
            raise RelkitError(f"{unknown} {suggestion(key, list(entries()))} {newer}")
        return ClosingQuestion(key, entries()[key])
