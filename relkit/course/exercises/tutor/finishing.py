"""Whether a line gives what was asked, and how that answer could be typed."""

from typing import Any

import numpy as np

from relkit.course.exercises.judges import RIGHT as CORRECT
from relkit.course.exercises.judges import Judge
from relkit.course.exercises.judges.numbers import Number
from relkit.course.exercises.tutor.checking import Chain
from relkit.course.exercises.tutor.quantities import Vocabulary
from relkit.course.exercises.tutor.rounding import agreeing
from relkit.course.exercises.tutor.subject import Subject
from relkit.course.exercises.tutor.verdicts import RIGHT
from relkit.errors import RelkitError
from relkit.messages import ENGLISH, speaking
from relkit.working.text import number


def is_answer(vocabulary: Vocabulary, chain: Chain) -> bool:
    if not (chain.truth and chain.read and 0 in chain.worlds):
        return False
    subject, true = vocabulary.subject, chain.truth.true
    is_estimate = chain.truth.quantity and chain.truth.quantity.kind == "estimate"
    doubt = 0 if is_estimate else np.minimum(true.loose, 2e-3 * abs(true.at))
    return any(0 in agreeing(true.at, x, doubt, subject.spans) for x in _asked(vocabulary))


def _asked(vocabulary: Vocabulary) -> list[Any]:
    subject = vocabulary.subject
    if subject.answer is not None:
        return [subject.only_first(subject.answer)]
    whole = vocabulary.system()
    asked = [whole.value]
    asked += [1 - whole.value] if subject.states and subject.states.is_fault_tree else []
    return asked + ([vocabulary.mean(whole).value] if subject.in_time else [])


def answer_in(subject: Subject, chain: Chain) -> str | None:
    """The last right side that needs nothing but the data, as it could be typed."""
    judge = subject.judge
    for link in chain.read[::-1]:
        reading = link.reading
        if not (reading and link.status == RIGHT and reading.is_from_data and not reading.slip):
            continue
        if not judge:
            return link.side.text
        values = np.broadcast_to(reading.stated.at, subject.alike.shape)
        with speaking(ENGLISH):
            spelt = (
                number(values[0], max(judge.working_digits, judge.digits + 1))
                if isinstance(judge, Number)
                else judge.key
            )
        for text in (link.side.text, spelt):
            if _is_right(judge, text):
                return text
        if link is chain.read[0]:
            return chain.read[-1].side.text
    return None


def _is_right(judge: Judge, text: str) -> bool:
    try:
        return judge.verdict(judge.read(text)).status == CORRECT
    except RelkitError:
        return False
