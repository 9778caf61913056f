"""The first slip in each of a page's workings, found afresh. It changes no score."""

from collections.abc import Mapping
from typing import NamedTuple

from relkit.course.exercises.variants import Variant
from relkit.messages import say


class Slip(NamedTuple):
    """`note` is for the table of marks, and so in English. `feedback` is for the student."""

    note: str
    feedback: str


def first_slips(
    variant: Variant, workings: Mapping[str, str], answers: Mapping[str, str]
) -> dict[str, Slip]:
    found = {
        name: _first_slip(variant, name, workings[name], answers.get(name, ""))
        for name in variant.questions
        if workings.get(name, "").strip()
    }
    return {name: slip for name, slip in found.items() if slip}


def _first_slip(variant: Variant, name: str, text: str, answer: str) -> Slip | None:
    from relkit.course.exercises.tutor.of_questions import checked_for

    try:
        checked = checked_for(variant, name, text, answer)
    except Exception:  # whatever one working holds, the class is still marked
        return Slip("working not checked", say("Your working could not be checked."))
    for line in checked.lines:
        if line.number == checked.first_slip:
            mistake = f" ({line.mistake})" if line.mistake else ""
            feedback = say(
                'The first slip in your working is in line {number}: "{line}". {message}',
                number=line.number,
                line=line.text.strip()[:200],
                message=line.message,
            )
            return Slip(f"first slip in line {line.number}{mistake}", feedback)
    return None
