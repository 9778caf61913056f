"""What a student would type after each named mistake, worked out apart from relkit.

A working maps "right", and the name of each mistake, to an answer or to a list of answers. Write
it from what the mistake's message says, and never from the formula in the question's source.
"""

from collections.abc import Callable
from typing import NamedTuple


class Working(NamedTuple):
    question: str
    structure: str  # as in an exercise file, or empty for none
    data: dict
    answers: Callable  # of the student's task


class Slips(list):
    """One slip, made in each place where it can be. Some give what a likelier slip gives too."""


class Coinciding(Slips):
    """Here every one of them gives the right answer, or that of a likelier mistake."""


def coinciding(answers, *names):
    return answers | {name: Coinciding(answers[name]) for name in names}


WORKINGS = {}


def works_out(question, structure, **data):
    """List a working of this question, on this structure with these data."""

    def listed(answers):
        key = f"{answers.__module__.rpartition('.')[2]}.{answers.__name__}"
        WORKINGS[key] = Working(question, structure, data, answers)
        return answers

    return listed
